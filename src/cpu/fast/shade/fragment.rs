//! The fragment shader, for a strip: the twin of `mesh.frag`.
//!
//! Each step is a short loop over the whole strip. So a material pays only for the steps that it has, a loop's values
//! fit the registers, and the processor works on several blocks at once.

use super::constants::is_uniform;
use super::lighting::{gloss, gloss_cosine, incoming, mirrored};
use super::sampler::Levels;
use super::varyings::{Alphas, Colors, STRIP_BLOCKS, Strip, Varyings, slot};
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::lanes::{Floats, Portable, Stored, Vec3s, set_bits, splat};
use crate::cpu::fast::output::Shades;
use crate::cpu::textbook::FrameLight;
use crate::scene::{AlphaMode, Material, Shading, Specular, color::MIP_TINTS};
use fearless_simd::prelude::*;
use glam::Vec3;

/// What `texture(map, v.uv)` gives for each map, already sampled for the whole strip.
#[derive(Default)]
pub struct Texels {
    pub color_map: Colors,
    pub shininess_map: Colors,
    pub normal_map: Colors,
    pub emission_map: Colors,
    /// The colour map's, if they are used.
    pub alphas: Alphas,
}

/// All that the shader reads.
#[derive(Clone, Copy)]
pub struct Inputs<'a, S: Simd> {
    pub simd: S,
    pub frame: &'a Frame<'a>,
    pub state: &'a DrawState<'a>,
    pub varyings: &'a Strip,
    /// For each column: its pixels' x and y.
    pub pixels: &'a [[Stored<f32>; 2]; STRIP_BLOCKS],
    pub texels: &'a Texels,
    pub block_count: usize,
}

impl<'a, S: Simd> Inputs<'a, S> {
    #[inline(always)]
    pub fn columns(&self) -> std::ops::Range<usize> {
        0..self.block_count.min(STRIP_BLOCKS)
    }

    #[inline(always)]
    fn at(&self, column: usize) -> Varyings<'a, S> {
        Varyings::new(self.simd, self.varyings, column)
    }

    #[inline(always)]
    fn load(&self, values: &Colors, column: usize) -> Vec3s<S> {
        Vec3s::load(self.simd, &values[column])
    }

    #[inline(always)]
    fn back_along_ray(&self, column: usize) -> Vec3s<S> {
        let ([x, y], [per_x, per_y, at_origin]) = (&self.pixels[column], self.frame.to_eye_plane);
        let along_y = Vec3s::splat(self.simd, per_y).mul_add(y.load(self.simd), Vec3s::splat(self.simd, at_origin));
        Vec3s::splat(self.simd, per_x).mul_add(x.load(self.simd), along_y).unit()
    }

    /// As [`Shades`] keeps it.
    #[inline(always)]
    pub fn alpha(&self, column: usize) -> Floats<S> {
        let (simd, material, features) = (self.simd, &self.state.draw.material, &self.state.features);
        let mut alpha = splat(simd, material.opacity);
        if features.texture {
            alpha *= self.texels.alphas[column].load(simd);
        }
        if features.vertex_alphas {
            alpha *= self.at(column).float(slot::ALPHA);
        }
        if features.alpha == AlphaMode::Mask {
            return alpha
                .simd_lt(material.alpha_cutoff)
                .select(splat(simd, Shades::DISCARDED), splat(simd, Shades::SOLID));
        }
        alpha.at_least(0.0).at_most(1.0)
    }
}

/// The shader's own variables.
#[derive(Default)]
pub struct Fragments {
    pub colors: Colors,
    normals: Colors,
    to_eye: Colors,
    /// Of the light in hand, where it is not the same everywhere.
    to_light: Colors,
    light_shares: Alphas,
    gloss_cosines: Alphas,
    /// Only of the columns that have a bit in `glossy`.
    gloss: Colors,
    glossy: u16,
    snow: Colors,
}

/// `for column in … { target[column] = value }`. A closure would be compiled without the instruction set.
macro_rules! each {
    ($column:ident in $columns:expr => $target:expr, $value:expr) => {
        for $column in $columns {
            $value.store(&mut $target[$column]);
        }
    };
}

impl Fragments {
    /// Leaves the surface's own colours, before any reflection or emission.
    #[inline(always)]
    pub fn shade<S: Simd>(&mut self, v: Inputs<S>) {
        let (material, features) = (&v.state.draw.material, &v.state.features);
        self.find_directions(v);
        let snow_altitude = material.snow_altitude.filter(|_| features.snow);
        let is_lit_at_corners = matches!(features.shading, Shading::Gouraud | Shading::Flat);

        // Snow is a material of its own, so it is lit first, and put aside.
        for is_snow in [true, false].into_iter().skip(usize::from(snow_altitude.is_none())) {
            let (ambient, diffuse, specular) = match is_snow {
                true => {
                    [Material::SNOW_DIFFUSE, Material::SNOW_DIFFUSE, Material::SNOW_SPECULAR].map(Vec3::splat).into()
                }
                false => (material.ambient, material.diffuse, material.specular),
            };
            let lit = if is_snow { slot::SNOW } else { slot::COLOR };
            self.glossy = 0;
            match features.shading {
                Shading::Phong => self.illuminate(v, ambient, diffuse, specular),
                // The corners' vertex colours are already in it.
                Shading::Gouraud | Shading::Flat => each!(at in v.columns() => self.colors, v.at(at).vec3(lit)),
                Shading::Unlit => each!(at in v.columns() => self.colors, Vec3s::splat(v.simd, diffuse)),
                Shading::Normals => each!(at in v.columns() => self.colors, v.load(&self.normals, at).abs()),
            }
            if !is_snow {
                self.tint(v);
            }
            each!(at in set_bits(self.glossy) => self.colors, v.load(&self.colors, at) + v.load(&self.gloss, at));
            if is_snow {
                self.snow = self.colors;
            }
        }
        if is_lit_at_corners && features.specular != Specular::Off {
            each!(at in v.columns() => self.colors, v.load(&self.colors, at) + v.at(at).vec3(slot::GLOSS));
        }
        if let Some(altitude) = snow_altitude {
            each!(at in v.columns() => self.colors,
                Vec3s::select(v.at(at).position().y.simd_gt(altitude), v.load(&self.snow, at), v.load(&self.colors, at)));
        }
    }

    #[inline(always)]
    fn find_directions<S: Simd>(&mut self, v: Inputs<S>) {
        let features = &v.state.features;
        if v.state.needs.normal {
            each!(at in v.columns() => self.normals, v.at(at).direction(slot::NORMAL));
        } else if let Some(normal) = v.state.constants.normal {
            each!(at in v.columns() => self.normals, Vec3s::splat(v.simd, normal));
        }
        if features.normal_map {
            let strength = v.state.draw.material.normal_strength;
            for at in v.columns() {
                let (normal, tangent) = (v.load(&self.normals, at), v.at(at).vec3(slot::TANGENT));
                let bitangent = normal.cross(tangent) * v.at(at).float(slot::TANGENT + 3);
                let bump = v.load(&v.texels.normal_map, at) * Vec3::splat(2.0) - Vec3::ONE;
                tangent
                    .mul_add(bump.x * strength, bitangent.mul_add(bump.y * strength, normal * bump.z))
                    .store(&mut self.normals[at]);
            }
            each!(at in v.columns() => self.normals, v.load(&self.normals, at).unit());
        }
        if v.state.needs.to_eye {
            match v.frame.fixed_to_eye {
                Some(direction) => each!(at in v.columns() => self.to_eye, Vec3s::splat(v.simd, direction)),
                None if v.state.needs.position => {
                    each!(at in v.columns() => self.to_eye, v.at(at).direction_to(v.frame.camera.eye))
                }
                None => each!(at in v.columns() => self.to_eye, v.back_along_ray(at)),
            }
        }
    }

    #[inline(always)]
    fn illuminate<S: Simd>(&mut self, v: Inputs<S>, ambient: Vec3, diffuse: Vec3, specular: Vec3) {
        let ambient = Vec3s::splat(v.simd, v.frame.render.ambient * ambient);
        if v.frame.lights.is_empty() {
            each!(at in v.columns() => self.colors, ambient);
        }
        for (index, light) in v.frame.lights.iter().enumerate() {
            let (direction, color) = (Vec3s::splat(v.simd, light.place.truncate()), light.color * diffuse);
            let is_uniform = is_uniform(light);
            if !is_uniform {
                for at in v.columns() {
                    let (to_light, share) = incoming(light, v.at(at).position(), v.load(&self.normals, at));
                    to_light.store(&mut self.to_light[at]);
                    self.light_shares[at].store(share);
                }
            }
            for at in v.columns() {
                let normal = v.load(&self.normals, at);
                let share = match is_uniform {
                    true => normal.dot(direction).at_least(0.0),
                    false => normal.dot(v.load(&self.to_light, at)).at_least(0.0) * self.light_shares[at].load(v.simd),
                };
                let so_far = if index == 0 { ambient } else { v.load(&self.colors, at) };
                Vec3s::splat(v.simd, color).mul_add(share, so_far).store(&mut self.colors[at]);
            }
            if v.state.features.specular != Specular::Off {
                self.add_gloss(v, light, is_uniform, light.color * specular);
            }
        }
    }

    /// Most blocks have no highlight, and are spared its power.
    #[inline(always)]
    fn add_gloss<S: Simd>(&mut self, v: Inputs<S>, light: &FrameLight, is_uniform: bool, color: Vec3) {
        let (simd, material, mut glossy) = (v.simd, &v.state.draw.material, 0);
        for at in v.columns() {
            let to_light =
                if is_uniform { Vec3s::splat(simd, light.place.truncate()) } else { v.load(&self.to_light, at) };
            let cosine = gloss_cosine(v.state, v.load(&self.normals, at), to_light, v.load(&self.to_eye, at));
            self.gloss_cosines[at].store(cosine);
            glossy |= u16::from(cosine.simd_gt(0.0).any_true()) << at;
        }
        each!(at in set_bits(glossy & !self.glossy) => self.gloss, Vec3s::splat(simd, Vec3::ZERO));
        for at in set_bits(glossy) {
            let mut shininess = splat(simd, material.shininess);
            if v.state.features.shininess_map {
                shininess = v.texels.shininess_map[at][0].load(simd).mul_add(material.shininess - 1.0, 1.0);
            }
            let mut share = gloss(self.gloss_cosines[at].load(simd), shininess);
            if !is_uniform {
                share *= self.light_shares[at].load(simd);
            }
            Vec3s::splat(simd, color).mul_add(share, v.load(&self.gloss, at)).store(&mut self.gloss[at]);
        }
        self.glossy |= glossy;
    }

    #[inline(always)]
    fn tint<S: Simd>(&mut self, v: Inputs<S>) {
        let (features, texels) = (&v.state.features, &v.texels.color_map);
        match &v.state.draw.material.texture {
            Some(image) if features.mip_tint => each!(at in v.columns() => self.colors,
                v.load(&self.colors, at) * v.load(texels, at).mix(mip_tint(Levels::of(image).choose(v.at(at).uv_derivatives())), splat(v.simd, 0.5))),
            Some(_) if features.texture && features.shading != Shading::Normals => {
                each!(at in v.columns() => self.colors, v.load(&self.colors, at) * v.load(texels, at));
            }
            _ => {}
        }
        if features.vertex_colors && matches!(features.shading, Shading::Phong | Shading::Unlit) {
            each!(at in v.columns() => self.colors, v.load(&self.colors, at) * v.at(at).vec3(slot::COLOR));
        }
    }

    /// The direction in which the environment is looked up.
    #[inline(always)]
    pub fn mirrored_view<S: Simd>(&self, v: Inputs<S>, column: usize) -> Vec3s<S> {
        mirrored(v.load(&self.to_eye, column), v.load(&self.normals, column))
    }

    #[inline(always)]
    pub fn add_reflection<S: Simd>(&mut self, v: Inputs<S>, reflected: &Colors) {
        let share = splat(v.simd, v.state.draw.material.reflectivity);
        each!(at in v.columns() => self.colors, v.load(&self.colors, at).mix(v.load(reflected, at), share));
    }

    #[inline(always)]
    pub fn add_emission<S: Simd>(&mut self, v: Inputs<S>) {
        let emission = v.state.draw.material.emission;
        if v.state.features.emission_map {
            each!(at in v.columns() => self.colors, v.load(&self.colors, at) + v.load(&v.texels.emission_map, at) * emission);
        } else if v.state.features.emission {
            each!(at in v.columns() => self.colors, v.load(&self.colors, at) + emission);
        }
    }
}

#[inline(always)]
fn mip_tint<S: Simd>(exact_level: Floats<S>) -> Vec3s<S> {
    let (simd, level) = (exact_level.simd, (exact_level + 0.5).floor());
    let cycle = level - (level / MIP_TINTS.len() as f32).floor() * MIP_TINTS.len() as f32;
    let mut tint = Vec3s::splat(simd, MIP_TINTS[0]);
    for (index, &color) in MIP_TINTS.iter().enumerate() {
        tint = Vec3s::select(cycle.simd_eq(index as f32), Vec3s::splat(simd, color), tint);
    }
    tint
}
