//! Sets OpenGL's state from the scene and issues the draw calls.

use super::buffers::Buffers;
use super::calls::{Call, Destination, PassPlan};
use super::names;
use super::object::Gl;
use super::program::{Programs, Variant};
use super::resources::OFFSET_LOCATION;
use super::uniforms::Binder;
use super::user_draws::UserDraw;
use crate::error::Result;
use crate::scene::*;
use glam::{Mat4, Vec2};
use glow::HasContext;

/// The state for one pass. Dropping it restores what a window's own painter expects.
pub struct Pass<'a> {
    gl: &'a Gl,
    plan: &'a PassPlan,
    render: &'a Render,
    binder: Binder<'a>,
    programs: &'a mut Programs,
}

impl<'a> Pass<'a> {
    pub fn begin(binder @ Binder { gl, plan, .. }: Binder<'a>, buffers: &Buffers, programs: &'a mut Programs) -> Self {
        let (render, camera) = (&plan.loaded.scene.render, plan.loaded.scene.camera.repaired().0);
        let pass = Self { gl, plan, render, binder, programs };
        buffers.bind(plan.destination);
        pass.set_enabled(glow::MULTISAMPLE, buffers.is_multisampled(plan.destination));
        unsafe {
            gl.viewport(0, 0, plan.size.width as i32, plan.size.height as i32);
            for capability in [glow::BLEND, glow::SCISSOR_TEST, glow::DITHER, glow::FRAMEBUFFER_SRGB] {
                gl.disable(capability);
            }
            gl.enable(glow::TEXTURE_CUBE_MAP_SEAMLESS);
            gl.line_width(if pass.lacks_wide_lines() { 1.0 } else { render.line_width_px as f32 });
            gl.color_mask(true, true, true, true);
            gl.depth_mask(true);
            gl.depth_range_f64(0.0, render.depth_range(&camera).into());
            // Stored alpha only marks what has been drawn on.
            gl.blend_equation(glow::FUNC_ADD);
            gl.blend_func_separate(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA, glow::ONE, glow::ONE);
        }
        pass
    }

    fn lacks_wide_lines(&self) -> bool {
        self.render.line_width_px > self.binder.driver.widest_line_px
    }

    /// Goes on from `next_call`. Now and then `should_pause` hears how many more triangles have been issued.
    /// Returns false if it stopped the pass before the end.
    pub fn draw(&mut self, next_call: &mut usize, mut should_pause: impl FnMut(usize) -> bool) -> Result<bool> {
        let (plan, draws) = (self.plan, &self.plan.loaded.world.draws);
        if *next_call == 0 {
            let [red, green, blue] = plan.loaded.background_bytes().map(|byte| f32::from(byte) / 255.0);
            unsafe {
                self.gl.clear_color(red, green, blue, 0.0);
                self.gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            }
        }
        self.set_enabled(glow::FRAMEBUFFER_SRGB, self.render.srgb && plan.destination == Destination::Samples);
        // Drawn after all that is opaque, the sky is shaded only where nothing covers it.
        let before_sky = match self.render.visibility {
            Visibility::ZBuffer => {
                plan.calls.partition_point(|call| draws[call.draw].material.alpha != AlphaMode::Blend)
            }
            _ => 0,
        };
        let (mut bound_draw, mut work_since_pause) = (None, 0);
        loop {
            let is_left = *next_call < plan.calls.len();
            if work_since_pause > 200_000 && is_left && should_pause(std::mem::take(&mut work_since_pause)) {
                return Ok(false);
            }
            if *next_call == before_sky {
                self.draw_sky()?;
                bound_draw = None;
            }
            let Some(call) = plan.calls.get(*next_call) else { return self.mark_covered().map(|()| true) };
            let draw = &draws[call.draw];
            if bound_draw.replace(call.draw) != Some(call.draw) {
                self.bind(draw, call.draw)?;
            }
            let is_too_wide = self.lacks_wide_lines() && draw.mode(self.render) == Mode::Wireframe;
            if let Some(user) = self.binder.resources.user.of(draw) {
                self.issue_by_copy(&user, call, is_too_wide);
            } else if is_too_wide {
                self.issue_widened(call)?;
            } else {
                self.issue_instanced(call);
            }
            // A call costs about as much as a hundred triangles, and a patch as much as it is cut into.
            let per_triangle = draw.mesh.triangles.len() / plan.mesh_of(call.draw).0.triangles.len();
            work_since_pause += 100 + call.instances.len() * call.triangles.len() * per_triangle;
            *next_call += 1;
        }
    }

    /// A wide line is thin ones side by side. Which axis is across it is not known here, so it is moved along both:
    /// moving it along its own length only makes its ends a little longer.
    fn issue_widened(&mut self, call: &Call) -> Result<()> {
        let program = self.programs.of_draw(self.gl, self.plan, call.draw)?;
        let width_px = self.render.line_width_px;
        for by_px in (0..width_px).map(|copy| copy as f32 - (width_px - 1) as f32 / 2.0) {
            for shift_ndc in Vec2::AXES.map(|axis| axis * 2.0 * by_px / self.plan.size.to_vec2()) {
                program
                    .set("clip_from_world", Mat4::from_translation(shift_ndc.extend(0.0)) * self.plan.clip_from_world);
                self.issue_instanced(call);
            }
        }
        Ok(())
    }

    /// A user's shader knows of no instances, so each copy is a call with a model matrix of its own. Nor can its
    /// matrices be trusted to move a line, so thin ones are set side by side by moving the viewport.
    fn issue_by_copy(&self, user: &UserDraw, call: &Call, is_too_wide: bool) {
        let (Size { width, height }, width_px) =
            (self.plan.size, if is_too_wide { self.render.line_width_px as i32 } else { 1 });
        let shifts_px =
            (0..width_px).map(|copy| copy - width_px / 2).filter(|&by| by != 0).flat_map(|by| [[by, 0], [0, by]]);
        for copy in call.instances.clone() {
            user.set_uniforms(&self.binder, copy, copy == call.instances.start);
            for [x, y] in shifts_px.clone().chain([[0, 0]]) {
                unsafe { self.gl.viewport(x, y, width as i32, height as i32) };
                self.issue(call, 1);
            }
        }
    }

    /// Stored alpha marks what has been drawn on, and a user's shader may write any. So it writes none, and the
    /// pixels that have a depth are marked afterwards.
    fn mark_covered(&mut self) -> Result<()> {
        if self.plan.loaded.world.shaders().next().is_some() {
            self.programs.get(self.gl, Variant::Covered)?.bind();
            self.set_enabled(glow::DEPTH_TEST, true);
            unsafe { self.gl.color_mask(false, false, false, true) };
            self.draw_far_plane(glow::GREATER);
        }
        Ok(())
    }

    fn set_enabled(&self, capability: u32, is_enabled: bool) {
        unsafe { if is_enabled { self.gl.enable(capability) } else { self.gl.disable(capability) } }
    }

    fn draw_sky(&mut self) -> Result<()> {
        if self.plan.loaded.sky().is_none() {
            return Ok(());
        }
        let program = self.programs.get(self.gl, Variant::Sky { encode_srgb: self.plan.shader_encodes_srgb() })?;
        program.bind();
        self.binder.sky(&program);
        self.set_enabled(glow::DEPTH_TEST, self.render.visibility == Visibility::ZBuffer);
        unsafe { self.gl.color_mask(true, true, true, true) };
        self.draw_far_plane(glow::LEQUAL);
        Ok(())
    }

    /// It leaves the depth as it is, for whatever is blended over it.
    fn draw_far_plane(&self, depth_function: u32) {
        unsafe {
            self.gl.depth_mask(false);
            self.gl.depth_func(depth_function);
            self.gl.disable(glow::CULL_FACE);
            self.gl.polygon_mode(glow::FRONT_AND_BACK, glow::FILL);
            self.gl.bind_vertex_array(Some(self.binder.resources.empty_vertex_array.name));
            self.gl.draw_arrays(glow::TRIANGLES, 0, 3);
        }
    }

    fn bind(&mut self, draw: &Draw, index: usize) -> Result<()> {
        let (resources, has_z_buffer) = (self.binder.resources, self.render.visibility == Visibility::ZBuffer);
        let (buffers, user) = (resources.meshes.get(self.plan.mesh_of(index).0), resources.user.of(draw));
        if let Some(user) = &user {
            user.bind(&self.binder);
        } else {
            let program = self.programs.of_draw(self.gl, self.plan, index)?;
            program.bind();
            self.binder.draw(&program, index);
            unsafe { self.gl.bind_vertex_array(buffers.map(|buffers| buffers.vertex_array.name)) };
        }

        let is_blended = draw.material.alpha == AlphaMode::Blend;
        self.set_enabled(glow::BLEND, is_blended);
        self.set_enabled(glow::DEPTH_TEST, has_z_buffer || user.is_some());
        self.set_enabled(glow::CULL_FACE, draw.cull(self.render) != Cull::None);
        // Only when it is needed, since a folder of edited shaders may not write the size.
        self.set_enabled(glow::PROGRAM_POINT_SIZE, self.render.point_size_px > 1 && user.is_none());
        self.binder.driver.extra_calls.set_point_size(if user.is_some() { self.render.point_size_px } else { 1 });
        let mode = match draw.mode(self.render) {
            Mode::Points if !self.binder.driver.has_point_mode => Mode::Solid,
            mode => mode,
        };
        let indices =
            if self.plan.is_sorted(index) { Some(&resources.sorted_indices) } else { buffers.map(|own| &own.indices) };
        unsafe {
            self.gl.depth_mask(!is_blended);
            self.gl.depth_func(if has_z_buffer { glow::LESS } else { glow::ALWAYS });
            self.gl.color_mask(true, true, true, user.is_none() || is_blended);
            self.gl.cull_face(if draw.cull(self.render) == Cull::Front { glow::FRONT } else { glow::BACK });
            self.gl.front_face(if draw.front_winding(self.render) == Winding::Ccw { glow::CCW } else { glow::CW });
            self.gl.polygon_mode(glow::FRONT_AND_BACK, names::polygon_mode(mode).0);
            self.gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, indices.map(|buffer| buffer.name));
            self.gl.bind_buffer(glow::ARRAY_BUFFER, resources.offsets.get(&draw.offsets).map(|buffer| buffer.name));
        }
        Ok(())
    }

    fn issue_instanced(&self, call: &Call) {
        // OpenGL 3.3 cannot start at a later instance, but its attribute can start later in the buffer.
        unsafe {
            self.gl.vertex_attrib_pointer_f32(
                OFFSET_LOCATION,
                3,
                glow::FLOAT,
                false,
                0,
                12 * call.instances.start as i32,
            )
        };
        self.issue(call, call.instances.len() as i32);
    }

    fn issue(&self, call: &Call, copies: i32) {
        let ((mesh, tessellated), is_sorted) = (self.plan.mesh_of(call.draw), self.plan.is_sorted(call.draw));
        let (first, count) = (call.triangles.start as i32, call.triangles.len() as i32);
        let first_byte = if is_sorted { 4 * first } else { 12 * first };
        let draw = &self.plan.loaded.world.draws[call.draw];
        // A user's program has no geometry shader to make them, so its points are never culled.
        let is_corners = self.plan.makes_points(draw) && self.binder.resources.user.of(draw).is_some();
        let kind = match (mesh.is_point_cloud || is_corners, tessellated) {
            (true, _) => glow::POINTS,
            // A patch has three vertices unless told otherwise.
            (false, true) => glow::PATCHES,
            (false, false) => glow::TRIANGLES,
        };
        unsafe {
            if mesh.is_point_cloud && !is_sorted {
                self.gl.draw_arrays_instanced(kind, first, count, copies);
            } else if mesh.is_point_cloud {
                self.gl.draw_elements_instanced(kind, count, glow::UNSIGNED_INT, first_byte, copies);
            } else if mesh.is_soup && !is_sorted {
                self.gl.draw_arrays_instanced(kind, 3 * first, 3 * count, copies);
            } else {
                self.gl.draw_elements_instanced(kind, 3 * count, glow::UNSIGNED_INT, first_byte, copies);
            }
        }
    }
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        unsafe {
            self.gl.polygon_mode(glow::FRONT_AND_BACK, glow::FILL);
            for capability in
                [glow::DEPTH_TEST, glow::CULL_FACE, glow::BLEND, glow::FRAMEBUFFER_SRGB, glow::MULTISAMPLE]
            {
                self.gl.disable(capability);
            }
            self.gl.depth_mask(true);
            self.gl.color_mask(true, true, true, true);
            self.gl.active_texture(glow::TEXTURE0);
            self.gl.bind_vertex_array(None);
            self.gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        }
    }
}
