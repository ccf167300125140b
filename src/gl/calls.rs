//! Plans a frame as passes, each a list of draw calls. No OpenGL is called here.

use super::driver::Tessellation;
use super::program::Variant;
use crate::scene::*;
use glam::Mat4;
use std::ops::Range;
use std::sync::Arc;

/// Calls are kept to about this many triangles, so that a slow frame can pause between them.
const TRIANGLES_PER_CALL: usize = 400_000;

pub struct Call {
    pub draw: usize,
    pub instances: Range<usize>,
    /// In the mesh. If the draw is sorted, they start at this place in `sorted_indices`.
    pub triangles: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    /// The finished picture.
    Canvas,
    /// A buffer that is resolved into the canvas: for antialiasing, and to encode sRGB after blending or a user's shader.
    Samples,
    /// A layer of the shadow maps.
    Shadow(i32),
}

/// The whole scene, drawn once: from a light, or from the camera.
pub struct PassPlan {
    pub loaded: LoadedScene,
    pub destination: Destination,
    pub size: Size,
    pub clip_from_world: Mat4,
    /// One for each light that is on.
    pub shadows: Vec<Option<ShadowPlan>>,
    pub calls: Vec<Call>,
    pub sorted_indices: Vec<u32>,
    pub sort_ms: Option<f32>,
    has_point_mode: bool,
    first_sorted_draw: usize,
    /// For each draw.
    tessellations: Vec<Option<Tessellation>>,
}

/// The shadow maps' passes, and last the camera's.
pub fn plan(
    loaded: &LoadedScene,
    size: Size,
    layout: SampleLayout,
    tessellation: Option<Tessellation>,
    has_point_mode: bool,
) -> Vec<PassPlan> {
    let (render, draws) = (&loaded.scene.render, &loaded.world.draws);
    let first_sorted_draw = loaded.world.first_sorted_draw(render);
    // OpenGL does not say in which order a patch's triangles come.
    let is_order_free = |index: usize| index < first_sorted_draw && draws[index].material.alpha != AlphaMode::Blend;
    let tessellations: Vec<_> = (0..draws.len())
        .map(|index| tessellation.filter(|_| draws[index].patches.is_some() && is_order_free(index)))
        .collect();

    let (shadows, mut passes) = (loaded.shadow_plans(), Vec::new());
    for ShadowPlan { view, .. } in shadows.iter().flatten() {
        for face in 0..view.face_count() {
            let (layer, casters) = (Destination::Shadow(passes.len() as i32), loaded.shadow_casters());
            passes.push(PassPlan::new(
                casters,
                layer,
                (view.size(), view.clip_from_world(face)),
                tessellations.clone(),
            ));
        }
    }
    let is_linear = |draw: &Draw| draw.material.alpha == AlphaMode::Blend || draw.material.shader.is_some();
    let buffer_encodes = render.srgb && draws.iter().any(is_linear);
    let destination =
        if layout == SampleLayout::SINGLE && !buffer_encodes { Destination::Canvas } else { Destination::Samples };
    let (size, camera) = (layout.drawn_size(size), loaded.scene.camera.repaired().0);
    let view = (size, super::matrices::clip_from_world(&camera, size));
    passes.push(PassPlan {
        shadows,
        has_point_mode,
        ..PassPlan::new(loaded.clone(), destination, view, tessellations)
    });
    passes
}

impl PassPlan {
    fn new(
        loaded: LoadedScene,
        destination: Destination,
        (size, clip_from_world): (Size, Mat4),
        tessellations: Vec<Option<Tessellation>>,
    ) -> Self {
        let (world, scene) = (loaded.world.clone(), &loaded.scene);
        let order = DrawingOrder::new(&world, &scene.render, &scene.camera.repaired().0);
        let first_sorted_draw = world.first_sorted_draw(&scene.render);
        let (shadows, calls, sorted_indices, sort_ms) = (Vec::new(), Vec::new(), Vec::new(), order.sort_ms);
        let mut plan = Self {
            loaded,
            destination,
            size,
            clip_from_world,
            shadows,
            calls,
            sorted_indices,
            sort_ms,
            has_point_mode: true,
            first_sorted_draw,
            tessellations,
        };
        (0..first_sorted_draw).for_each(|index| plan.add_draw(index));
        order.far_to_near.iter().for_each(|&number| plan.add_sorted(&world, number));
        plan
    }

    pub fn is_sorted(&self, draw: usize) -> bool {
        draw >= self.first_sorted_draw
    }

    /// Whether the draw's triangles must be turned into points by other means than the polygon mode.
    pub fn makes_points(&self, draw: &Draw) -> bool {
        !self.has_point_mode && draw.mode(&self.loaded.scene.render) == Mode::Points && !draw.mesh.is_point_cloud
    }

    /// Unless the framebuffer does that itself, as it must if it is to mix colours.
    pub fn shader_encodes_srgb(&self) -> bool {
        self.loaded.scene.render.srgb && self.destination == Destination::Canvas
    }

    /// The mesh that OpenGL is given for a draw, and whether OpenGL is to tessellate it.
    pub fn mesh_of(&self, index: usize) -> (&Arc<Mesh>, bool) {
        let draw = &self.loaded.world.draws[index];
        let patches = draw.patches.as_ref().filter(|_| self.tessellations[index].is_some());
        patches.map_or((&draw.mesh, false), |patches| (&patches.mesh, true))
    }

    pub fn variant_of(&self, index: usize) -> Variant {
        Variant::of_draw(self, &self.loaded.world.draws[index], self.tessellations[index])
    }

    fn add_draw(&mut self, index: usize) {
        let draw = &self.loaded.world.draws[index];
        let (given, drawn) = (self.mesh_of(index).0.triangles.len(), draw.mesh.triangles.len());
        let steps = |count: usize, step: usize| {
            (0..count).step_by(step.max(1)).map(move |first| first..count.min(first + step.max(1)))
        };
        for instances in steps(draw.offsets.len(), TRIANGLES_PER_CALL / drawn) {
            for triangles in steps(given, TRIANGLES_PER_CALL / (drawn / given)) {
                self.calls.push(Call { draw: index, instances: instances.clone(), triangles });
            }
        }
    }

    /// There is one call for each run of triangles from the same instance.
    fn add_sorted(&mut self, world: &World, number: u32) {
        let (address, place) = (world.locate(number), self.sorted_indices.len());
        let mesh = &world.draws[address.draw].mesh;
        self.sorted_indices.extend(&mesh.triangles[address.triangle][..if mesh.is_point_cloud { 1 } else { 3 }]);
        match self.calls.last_mut() {
            Some(call) if (call.draw, call.instances.start) == (address.draw, address.instance) => {
                call.triangles.end += 1
            }
            _ => self.calls.push(Call {
                draw: address.draw,
                instances: address.instance..address.instance + 1,
                triangles: place..place + 1,
            }),
        }
    }
}
