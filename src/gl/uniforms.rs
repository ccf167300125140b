//! Gives a program its uniforms and its images.

use super::calls::PassPlan;
use super::object::{Gl, Owned};
use super::offscreen::ShadowMaps;
use super::program::Program;
use super::resources::Resources;
use super::{Driver, names};
use crate::scene::*;
use glam::Mat3;
use glow::HasContext;

/// Each sampler's texture unit is its place here.
const SAMPLERS: [&str; 8] = [
    "color_map",
    "shininess_map",
    "normal_map",
    "emission_map",
    "environment",
    "displacement_map",
    "mip_ruler",
    "shadow_maps",
];

#[derive(Clone, Copy)]
pub struct Binder<'a> {
    pub gl: &'a Gl,
    pub driver: &'a Driver,
    pub plan: &'a PassPlan,
    pub resources: &'a Resources,
    pub shadow_maps: Option<&'a ShadowMaps>,
}

impl Binder<'_> {
    fn camera(&self) -> Camera {
        self.plan.loaded.scene.camera.repaired().0
    }

    pub fn sky(&self, program: &Program) {
        let [right, up, forward] = self.camera().sky_basis(self.plan.size.aspect());
        program.set("sky_basis", Mat3::from_cols(right, up, forward));
        self.environment(program);
    }

    pub fn draw(&self, program: &Program, index: usize) {
        let (render, draw, camera) =
            (&self.plan.loaded.scene.render, &self.plan.loaded.world.draws[index], self.camera());
        program.set("clip_from_world", self.plan.clip_from_world);
        program.set("point_size", render.point_size_px as f32);
        program.set("eye", camera.eye);
        program.set("fixed_to_eye", -camera.forward());
        program.set("ambient_light", render.ambient);
        program.set("world_from_model", draw.world_from_model);
        program.set("normal_matrix", draw.normal_matrix());
        program.set("uv_inset", draw.uv_inset(render));
        program.set("handedness", draw.handedness());
        program.set("winding_sign", draw.world_winding().sign());
        program.set("front_sign", draw.front_winding(render).sign());
        let culled_side =
            [(Cull::Front, 1.0), (Cull::Back, -1.0)].into_iter().find(|&(side, _)| side == draw.cull(render));
        program.set("culled_side", culled_side.map_or(0.0, |(_, sign)| sign));
        self.lights(program);
        self.material(program, &draw.material);
        if let Some(patches) = draw.patches.as_ref().filter(|_| self.plan.mesh_of(index).1) {
            self.patches(program, patches);
        }
    }

    fn lights(&self, program: &Program) {
        let mut first_layer = 0;
        for (index, light) in self.plan.loaded.scene.lights.iter().filter(|light| light.enabled).enumerate() {
            program.set(&format!("lights[{index}].place"), light.place().truncate());
            program.set(&format!("lights[{index}].color"), light.color);
            program.set(&format!("lights[{index}].attenuation"), light.attenuation);
            let Some(Some(shadow)) = self.plan.shadows.get(index) else { continue };
            program.set(&format!("shadows[{index}].projection"), shadow.view.projection);
            program.set(&format!("shadows[{index}].first_layer"), first_layer);
            program.set(&format!("shadows[{index}].resolution"), shadow.view.resolution as f32);
            program.set(&format!("shadows[{index}].texel_size"), shadow.view.texel_size);
            program.set(&format!("shadows[{index}].bias"), shadow.bias);
            program.set(&format!("shadows[{index}].slope_bias_texels"), shadow.slope_bias_texels);
            first_layer += shadow.view.face_count() as i32;
        }
        // While a map is drawn it must not be bound to be read.
        let maps = self.shadow_maps.filter(|_| first_layer > 0).map(|maps| maps.depths.name);
        self.choose_unit(program, "shadow_maps");
        unsafe { self.gl.bind_texture(glow::TEXTURE_2D_ARRAY, maps) };
    }

    fn material(&self, program: &Program, material: &Material) {
        program.set("material.ambient", material.ambient);
        program.set("material.diffuse", material.diffuse);
        program.set("material.specular", material.specular);
        program.set("material.shininess", material.shininess);
        program.set("material.reflectivity", material.reflectivity);
        program.set("material.normal_strength", material.normal_strength);
        program.set("material.snow_altitude", material.snow_altitude.unwrap_or_default());
        program.set("material.uv_scale", material.uv_scale);
        program.set("opacity", material.opacity);
        program.set("alpha_cutoff", material.alpha_cutoff);
        program.set("emission", material.emission);
        program.set("mip_tints", &color::MIP_TINTS[..]);
        for (name, map) in SAMPLERS.into_iter().zip(material.maps()) {
            let sampler = |map: &Texture| map.sampler(&self.plan.loaded.scene.render);
            let uploaded = map.as_ref().and_then(|map| Some((self.resources.textures.get(map)?, sampler(map))));
            self.image(program, name, glow::TEXTURE_2D, uploaded);
        }
        self.environment(program);
        let by_level = Sampler { filter: Filter::NearestMipmap, ..Sampler::bilinear(Wrap::Repeat) };
        self.image(program, "mip_ruler", glow::TEXTURE_2D, Some((&self.resources.mip_ruler, by_level)));
    }

    fn environment(&self, program: &Program) {
        let uploaded = self.plan.loaded.world.environment.as_ref().and_then(|cube| self.resources.cube_maps.get(cube));
        self.image(program, "environment", glow::TEXTURE_CUBE_MAP, uploaded.zip(Some(Sampler::bilinear(Wrap::Clamp))));
    }

    fn patches(&self, program: &Program, patches: &Patches) {
        program.set("inner_level", patches.settings.inner_level as f32);
        program.set("outer_level", patches.settings.outer_level as f32);
        program.set("displacement_scale", patches.settings.scale);
        program.set("is_gaussian", patches.settings.sampling == Sampling::Gaussian);
        program.set("recomputes_normals", patches.settings.recompute_normals);
        program.set("model_winding_sign", patches.mesh.winding.sign());
        let (heights, wrap) = (self.resources.height_images.get(&patches.map), self.plan.loaded.scene.render.wrap());
        self.image(program, "displacement_map", glow::TEXTURE_2D, heights.zip(Some(Sampler::bilinear(wrap))));
    }

    fn choose_unit(&self, program: &Program, name: &str) {
        let unit = SAMPLERS.iter().position(|known| *known == name).unwrap_or_default();
        program.set(name, unit as i32);
        unsafe { self.gl.active_texture(glow::TEXTURE0 + unit as u32) };
    }

    fn image(&self, program: &Program, name: &str, target: u32, image: Option<(&Owned<glow::Texture>, Sampler)>) {
        self.choose_unit(program, name);
        image.into_iter().for_each(|(texture, sampler)| self.bind_image(target, texture, sampler));
    }

    /// To the active unit.
    pub fn bind_image(&self, target: u32, texture: &Owned<glow::Texture>, sampler: Sampler) {
        unsafe {
            self.gl.bind_texture(target, Some(texture.name));
            for ((parameter, _), (value, _)) in names::texture_parameters(sampler) {
                self.gl.tex_parameter_i32(target, parameter, value as i32);
            }
            if self.driver.most_anisotropy > 1 {
                self.gl.tex_parameter_f32(target, glow::TEXTURE_MAX_ANISOTROPY, sampler.anisotropy as f32);
            }
        }
    }
}
