//! Spares the fragment shader what a draw hides of itself, by finding its depths first. A GPU's early depth test does
//! as much, and likewise only where the shader can neither discard nor write a depth.

use super::Running;
use crate::cpu::Abandon;
use crate::cpu::textbook::depth::DepthPlane;
use crate::cpu::textbook::{self, DrawState, Frame, PixelRect, Program, assemble, viewport};
use crate::scene::{AlphaMode, Visibility};
use glam::IVec2;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The least depth that any of these draws gives each pixel.
pub struct Nearest {
    rect: PixelRect,
    depths: Vec<AtomicU32>,
}

impl Nearest {
    /// Whether a fragment at this depth could show.
    pub fn admits(&self, pixel: IVec2, depth: u32) -> bool {
        self.rect.contains(pixel) && depth <= self.depths[self.rect.index(pixel)].load(Relaxed)
    }

    fn add(&self, frame: &Frame, state: &DrawState, running: &Running, abandon: Abandon) {
        let copies = (0..state.draw.offsets.len()).into_par_iter().filter(|_| !abandon());
        let triangles = copies
            .flat_map(|copy| state.mesh.triangles.par_iter().with_min_len(256).map(move |indices| (copy, indices)));
        triangles.for_each(|(copy, indices)| {
            let polygon = (frame.stages.clip)(frame, indices.map(|index| running.clip_position(copy, index as usize)));
            let primitives = assemble::primitives(state, &viewport::project_all(frame, &polygon));
            for primitive in
                primitives.iter().filter(|primitive| !(frame.stages.is_culled)(frame, state, primitive.winding))
            {
                let plane = DepthPlane::of(&primitive.shape);
                textbook::rasterize(frame, &primitive.shape, self.rect, &mut |pixel| {
                    self.depths[self.rect.index(pixel)].fetch_min(plane.at(pixel.as_vec2()), Relaxed);
                });
            }
        });
    }
}

/// Only for a frame of which nothing is wanted but the finished, right picture.
pub fn skip_hidden(frame: &Frame, abandon: Abandon) {
    let is_plain = |(state, running): &(&DrawState, &Running)| {
        state.features.alpha == AlphaMode::Opaque && running.program().depth.is_none()
    };
    let draws: Vec<_> =
        frame.draws.iter().filter_map(|state| Some((state, Running::of(state)?))).filter(is_plain).collect();
    if draws.is_empty() || frame.is_multisampled() || frame.render.visibility != Visibility::ZBuffer {
        return;
    }
    let rect = PixelRect::of(frame.size);
    let nearest = std::sync::Arc::new(Nearest {
        rect,
        depths: (0..rect.pixel_count()).map(|_| AtomicU32::new(u32::MAX)).collect(),
    });
    draws.iter().for_each(|(state, running)| nearest.add(frame, state, running, abandon));
    draws.iter().for_each(|(_, running)| drop(running.nearest.set(nearest.clone())));
}
