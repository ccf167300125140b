//! Plans a frame as a list of draw calls. No OpenGL is called here.

use super::GlStats;
use super::driver::Tessellation;
use super::program::Variant;
use crate::scene::{Draw, LoadedScene, Mesh, Visibility, painter};
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

/// Calls are kept to about this many triangles, so that a slow frame can pause between them.
const TRIANGLES_PER_CALL: usize = 400_000;

pub struct Call {
    pub draw: usize,
    pub instances: Range<usize>,
    /// In the mesh, or in `sorted_indices` when there are any.
    pub triangles: Range<usize>,
}

pub struct Calls {
    pub list: Vec<Call>,
    pub sorted_indices: Vec<[u32; 3]>,
    tessellation: Option<Tessellation>,
}

impl Calls {
    pub fn plan(loaded: &LoadedScene, tessellation: Option<Tessellation>) -> (Self, GlStats) {
        let is_sorted = loaded.scene.render.visibility == Visibility::Painter;
        let mut calls =
            Self { list: Vec::new(), sorted_indices: Vec::new(), tessellation: tessellation.filter(|_| !is_sorted) };
        let draws = &loaded.world.draws;
        let mut stats = GlStats {
            vertices_transformed: draws
                .iter()
                .map(|draw| (draw.mesh.positions.len() * draw.offsets.len()) as u64)
                .sum(),
            used_cpu_tessellation: calls.tessellation.is_none() && draws.iter().any(|draw| draw.patches.is_some()),
            sort_ms: None,
        };
        if is_sorted {
            let start = Instant::now();
            let order = painter::far_to_near(&loaded.world, &loaded.scene.camera.repaired().0);
            stats.sort_ms = Some(start.elapsed().as_secs_f32() * 1e3);
            calls.follow_order(loaded, &order);
        } else {
            draws.iter().enumerate().for_each(|(index, draw)| calls.add_draw(index, draw));
        }
        (calls, stats)
    }

    /// The mesh that OpenGL is given for a draw, and whether OpenGL is to tessellate it.
    pub fn mesh_of<'a>(&self, draw: &'a Draw) -> (&'a Arc<Mesh>, bool) {
        draw.patches
            .as_ref()
            .filter(|_| self.tessellation.is_some())
            .map_or((&draw.mesh, false), |patches| (&patches.mesh, true))
    }

    pub fn variant_of(&self, loaded: &LoadedScene, draw: &Draw) -> Variant {
        Variant::of_draw(loaded, draw, self.tessellation.filter(|_| draw.patches.is_some()))
    }

    fn add_draw(&mut self, index: usize, draw: &Draw) {
        let (given, drawn) = (self.mesh_of(draw).0.triangles.len(), draw.mesh.triangles.len());
        let steps = |count: usize, step: usize| {
            (0..count).step_by(step.max(1)).map(move |first| first..count.min(first + step.max(1)))
        };
        for instances in steps(draw.offsets.len(), TRIANGLES_PER_CALL / drawn) {
            for triangles in steps(given, TRIANGLES_PER_CALL / (drawn / given)) {
                self.list.push(Call { draw: index, instances: instances.clone(), triangles });
            }
        }
    }

    /// One call for each run of triangles from the same instance.
    fn follow_order(&mut self, loaded: &LoadedScene, order: &[u32]) {
        for (place, &number) in order.iter().enumerate() {
            let address = loaded.world.locate(number);
            self.sorted_indices.push(loaded.world.draws[address.draw].mesh.triangles[address.triangle]);
            match self.list.last_mut() {
                Some(call) if (call.draw, call.instances.start) == (address.draw, address.instance) => {
                    call.triangles.end += 1
                }
                _ => self.list.push(Call {
                    draw: address.draw,
                    instances: address.instance..address.instance + 1,
                    triangles: place..place + 1,
                }),
            }
        }
    }
}
