//! Sets OpenGL's state from the scene and issues the draw calls.

use super::calls::{Call, Calls};
use super::object::{Gl, Owned};
use super::program::{Program, Programs, Variant};
use super::resources::{OFFSET_LOCATION, Resources};
use super::target::Target;
use crate::error::Result;
use crate::scene::*;
use glam::{Mat3, Mat4, Vec2};
use glow::HasContext;

/// The state for drawing into the canvas. Dropping it restores what a window's own painter expects.
pub struct Pass<'a> {
    gl: &'a Gl,
    loaded: &'a LoadedScene,
    render: &'a Render,
    camera: Camera,
    clip_from_world: Mat4,
    size: Size,
    /// The driver cannot draw lines as wide as the scene's.
    lacks_wide_lines: bool,
    programs: &'a mut Programs,
    resources: &'a Resources,
}

impl<'a> Pass<'a> {
    pub fn begin(
        gl: &'a Gl,
        loaded: &'a LoadedScene,
        canvas: &Target,
        widest_line_px: u32,
        programs: &'a mut Programs,
        resources: &'a Resources,
    ) -> Self {
        let (camera, size) = (loaded.scene.camera.repaired().0, canvas.size());
        let render = &loaded.scene.render;
        let lacks_wide_lines = render.line_width_px > widest_line_px;
        canvas.bind();
        unsafe {
            gl.viewport(0, 0, size.width as i32, size.height as i32);
            for capability in [glow::BLEND, glow::SCISSOR_TEST, glow::DITHER, glow::FRAMEBUFFER_SRGB, glow::MULTISAMPLE]
            {
                gl.disable(capability);
            }
            gl.enable(glow::TEXTURE_CUBE_MAP_SEAMLESS);
            gl.line_width(if lacks_wide_lines { 1.0 } else { render.line_width_px as f32 });
            gl.color_mask(true, true, true, true);
            gl.depth_mask(true);
            gl.depth_range_f64(0.0, loaded.scene.render.depth_range(&camera).into());
        }
        let clip_from_world = super::matrices::clip_from_world(&camera, size);
        Self { gl, loaded, render, camera, clip_from_world, size, lacks_wide_lines, programs, resources }
    }

    /// Goes on from `next_call`. Now and then `should_pause` hears how many more triangles have been issued.
    /// Returns false if it stopped the frame before the end.
    pub fn draw(
        &mut self,
        calls: &Calls,
        next_call: &mut usize,
        mut should_pause: impl FnMut(usize) -> bool,
    ) -> Result<bool> {
        let tests_depth = self.render.visibility == Visibility::ZBuffer;
        if *next_call == 0 {
            let [red, green, blue] = self.loaded.background_bytes().map(|byte| f32::from(byte) / 255.0);
            unsafe {
                self.gl.clear_color(red, green, blue, 0.0);
                self.gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            }
            if !tests_depth {
                self.draw_sky()?;
            }
        }
        let (mut bound_draw, mut work_since_pause) = (None, 0);
        while let Some(call) = calls.list.get(*next_call) {
            if work_since_pause > 200_000 && should_pause(std::mem::take(&mut work_since_pause)) {
                return Ok(false);
            }
            let draw = &self.loaded.world.draws[call.draw];
            if bound_draw.replace(call.draw) != Some(call.draw) {
                self.bind(draw, calls)?;
            }
            if self.lacks_wide_lines && draw.mode(self.render) == Mode::Wireframe {
                self.issue_widened(draw, call, calls)?;
            } else {
                self.issue(draw, call, calls);
            }
            // A call costs about as much as a hundred triangles, and a patch as much as it is cut into.
            let per_triangle = draw.mesh.triangles.len() / calls.mesh_of(draw).0.triangles.len();
            work_since_pause += 100 + call.instances.len() * call.triangles.len() * per_triangle;
            *next_call += 1;
        }
        if tests_depth {
            // Drawn last, the sky is shaded only where nothing covers it.
            self.draw_sky()?;
        }
        Ok(true)
    }

    /// A wide line is thin ones side by side. Which axis is across it is not known here, so it is moved along both:
    /// moving it along its own length only makes its ends a little longer.
    fn issue_widened(&mut self, draw: &Draw, call: &Call, calls: &Calls) -> Result<()> {
        let program = self.programs.get(self.gl, calls.variant_of(self.loaded, draw))?;
        let width_px = self.render.line_width_px;
        for by_px in (0..width_px).map(|copy| copy as f32 - (width_px - 1) as f32 / 2.0) {
            for shift_ndc in Vec2::AXES.map(|axis| axis * 2.0 * by_px / self.size.to_vec2()) {
                program.set("clip_from_world", Mat4::from_translation(shift_ndc.extend(0.0)) * self.clip_from_world);
                self.issue(draw, call, calls);
            }
        }
        Ok(())
    }

    fn set_enabled(&self, capability: u32, is_enabled: bool) {
        unsafe { if is_enabled { self.gl.enable(capability) } else { self.gl.disable(capability) } }
    }

    fn draw_sky(&mut self) -> Result<()> {
        if self.loaded.sky().is_none() {
            return Ok(());
        }
        let program = self.programs.get(self.gl, Variant::Sky { encode_srgb: self.render.srgb })?;
        program.bind();
        let [right, up, forward] = self.camera.sky_basis(self.size.aspect());
        program.set("sky_basis", Mat3::from_cols(right, up, forward));
        self.bind_environment(&program);
        self.set_enabled(glow::DEPTH_TEST, self.render.visibility == Visibility::ZBuffer);
        unsafe {
            self.gl.depth_func(glow::LEQUAL);
            self.gl.disable(glow::CULL_FACE);
            self.gl.polygon_mode(glow::FRONT_AND_BACK, glow::FILL);
            self.gl.bind_vertex_array(Some(self.resources.empty_vertex_array.name));
            self.gl.draw_arrays(glow::TRIANGLES, 0, 3);
        }
        Ok(())
    }

    fn bind(&mut self, draw: &Draw, calls: &Calls) -> Result<()> {
        let (mesh, tessellated) = calls.mesh_of(draw);
        let lights = || self.loaded.scene.lights.iter().filter(|light| light.enabled);
        let program = self.programs.get(self.gl, calls.variant_of(self.loaded, draw))?;
        program.bind();
        program.set("clip_from_world", self.clip_from_world);
        program.set("point_size", self.render.point_size_px as f32);
        program.set("eye", self.camera.eye);
        program.set("fixed_to_eye", -self.camera.forward());
        program.set("ambient_light", self.render.ambient);
        for (index, light) in lights().enumerate() {
            program.set(&format!("lights[{index}].place"), light.place().truncate());
            program.set(&format!("lights[{index}].color"), light.color);
            program.set(&format!("lights[{index}].attenuation"), light.attenuation);
        }
        program.set("world_from_model", draw.world_from_model);
        program.set("normal_matrix", draw.normal_matrix());
        program.set("uv_inset", draw.uv_inset(self.render));
        program.set("handedness", draw.handedness());
        program.set("winding_sign", draw.world_winding().sign());
        self.bind_material(&program, &draw.material);
        if let Some(patches) = draw.patches.as_ref().filter(|_| tessellated) {
            self.bind_patches(&program, patches);
        }

        self.set_enabled(glow::DEPTH_TEST, self.render.visibility == Visibility::ZBuffer);
        self.set_enabled(glow::CULL_FACE, self.render.cull != Cull::None);
        // Only when it is needed, since a folder of edited shaders may not write the size.
        self.set_enabled(glow::PROGRAM_POINT_SIZE, self.render.point_size_px > 1);
        let polygon_mode = match draw.mode(self.render) {
            Mode::Solid => glow::FILL,
            Mode::Wireframe => glow::LINE,
            Mode::Points => glow::POINT,
        };
        let buffers = self.resources.meshes.get(mesh);
        let indices = if calls.sorted_indices.is_empty() {
            buffers.map(|buffers| &buffers.indices)
        } else {
            Some(&self.resources.sorted_indices)
        };
        unsafe {
            self.gl.depth_func(glow::LESS);
            self.gl.cull_face(if self.render.cull == Cull::Front { glow::FRONT } else { glow::BACK });
            self.gl.front_face(if draw.front_winding(self.render) == Winding::Ccw { glow::CCW } else { glow::CW });
            self.gl.polygon_mode(glow::FRONT_AND_BACK, polygon_mode);
            self.gl.bind_vertex_array(buffers.map(|buffers| buffers.vertex_array.name));
            self.gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, indices.map(|buffer| buffer.name));
            self.gl
                .bind_buffer(glow::ARRAY_BUFFER, self.resources.offsets.get(&draw.offsets).map(|buffer| buffer.name));
        }
        Ok(())
    }

    fn bind_material(&self, program: &Program, material: &Material) {
        program.set("material.ambient", material.ambient);
        program.set("material.diffuse", material.diffuse);
        program.set("material.specular", material.specular);
        program.set("material.shininess", material.shininess);
        program.set("material.reflectivity", material.reflectivity);
        program.set("material.normal_strength", material.normal_strength);
        program.set("material.snow_altitude", material.snow_altitude.unwrap_or_default());
        program.set("material.uv_scale", material.uv_scale);
        program.set("mip_tints", &color::MIP_TINTS[..]);
        let maps = [
            ("color_map", &material.texture),
            ("shininess_map", &material.shininess_map),
            ("normal_map", &material.normal_map),
        ];
        for ((name, map), unit) in maps.into_iter().zip(0..) {
            program.set(name, unit);
            let uploaded = map.as_ref().and_then(|map| self.resources.textures.get(map));
            self.bind_texture(unit, glow::TEXTURE_2D, uploaded, self.render.filter, self.render.wrap);
        }
        self.bind_environment(program);
        program.set("mip_ruler", 5);
        self.bind_texture(5, glow::TEXTURE_2D, Some(&self.resources.mip_ruler), Filter::NearestMipmap, Wrap::Repeat);
    }

    fn bind_environment(&self, program: &Program) {
        let uploaded = self.loaded.world.environment.as_ref().and_then(|cube| self.resources.cube_maps.get(cube));
        program.set("environment", 3);
        self.bind_texture(3, glow::TEXTURE_CUBE_MAP, uploaded, Filter::Bilinear, Wrap::Clamp);
    }

    fn bind_patches(&self, program: &Program, patches: &Patches) {
        program.set("inner_level", patches.settings.inner_level as f32);
        program.set("outer_level", patches.settings.outer_level as f32);
        program.set("displacement_scale", patches.settings.scale);
        program.set("is_gaussian", patches.settings.sampling == Sampling::Gaussian);
        program.set("recomputes_normals", patches.settings.recompute_normals);
        program.set("model_winding_sign", patches.mesh.winding.sign());
        program.set("displacement_map", 4);
        self.bind_texture(
            4,
            glow::TEXTURE_2D,
            self.resources.height_images.get(&patches.map),
            Filter::Bilinear,
            self.render.wrap,
        );
    }

    fn bind_texture(&self, unit: i32, target: u32, texture: Option<&Owned<glow::Texture>>, filter: Filter, wrap: Wrap) {
        let Some(texture) = texture else { return };
        let (minify, magnify) = match filter {
            Filter::Nearest => (glow::NEAREST, glow::NEAREST),
            Filter::Bilinear => (glow::LINEAR, glow::LINEAR),
            Filter::NearestMipmap => (glow::NEAREST_MIPMAP_NEAREST, glow::NEAREST),
            Filter::BilinearMipmap => (glow::LINEAR_MIPMAP_NEAREST, glow::LINEAR),
            Filter::Trilinear => (glow::LINEAR_MIPMAP_LINEAR, glow::LINEAR),
        };
        let wrap = match wrap {
            Wrap::Repeat => glow::REPEAT,
            Wrap::Mirror => glow::MIRRORED_REPEAT,
            Wrap::Clamp => glow::CLAMP_TO_EDGE,
            Wrap::Border => glow::CLAMP_TO_BORDER,
        };
        let parameters = [
            (glow::TEXTURE_MIN_FILTER, minify),
            (glow::TEXTURE_MAG_FILTER, magnify),
            (glow::TEXTURE_WRAP_S, wrap),
            (glow::TEXTURE_WRAP_T, wrap),
        ];
        unsafe {
            self.gl.active_texture(glow::TEXTURE0 + unit as u32);
            self.gl.bind_texture(target, Some(texture.name));
            for (parameter, value) in parameters {
                self.gl.tex_parameter_i32(target, parameter, value as i32);
            }
        }
    }

    fn issue(&self, draw: &Draw, call: &Call, calls: &Calls) {
        let (mesh, tessellated) = calls.mesh_of(draw);
        let is_sorted = !calls.sorted_indices.is_empty();
        let (first, count, copies) =
            (call.triangles.start as i32, call.triangles.len() as i32, call.instances.len() as i32);
        // A patch has three vertices unless told otherwise.
        let kind = if mesh.is_point_cloud {
            glow::POINTS
        } else if tessellated {
            glow::PATCHES
        } else {
            glow::TRIANGLES
        };
        unsafe {
            // OpenGL 3.3 cannot start at a later instance, but its attribute can start later in the buffer.
            self.gl.vertex_attrib_pointer_f32(
                OFFSET_LOCATION,
                3,
                glow::FLOAT,
                false,
                0,
                12 * call.instances.start as i32,
            );
            if mesh.is_point_cloud && !is_sorted {
                self.gl.draw_arrays_instanced(kind, first, count, copies);
            } else if mesh.is_soup && !is_sorted {
                self.gl.draw_arrays_instanced(kind, 3 * first, 3 * count, copies);
            } else {
                self.gl.draw_elements_instanced(kind, 3 * count, glow::UNSIGNED_INT, 12 * first, copies);
            }
        }
    }
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        unsafe {
            self.gl.polygon_mode(glow::FRONT_AND_BACK, glow::FILL);
            self.gl.disable(glow::DEPTH_TEST);
            self.gl.disable(glow::CULL_FACE);
            self.gl.active_texture(glow::TEXTURE0);
            self.gl.bind_vertex_array(None);
            self.gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        }
    }
}
