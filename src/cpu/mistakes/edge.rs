//! Wrong ways to decide which pixels a triangle covers.

use super::{Recipe, Stage};
use crate::cpu::textbook::{Frame, PixelRect, edge_functions};
use crate::scene::{Mode, Scene, World};
use glam::{I64Vec2, IVec2};

pub const NO_FILL_RULE: Recipe = Recipe {
    stage: Stage::Coverage,
    label: "No fill rule",
    symptom: "Pinholes and cracks open where a shared edge runs exactly through pixel centres.",
    cure: "Give a pixel that lies exactly on a left or bottom edge to that triangle.",
    // Right: true for just one of the two triangles that share the edge.
    make: |stages| stages.owns_edge = |_, _| false,
    why_idle: without_solids,
};

pub const SHORT_BOUNDING_BOX: Recipe = Recipe {
    stage: Stage::Coverage,
    label: "Bounding box too short",
    symptom: "Short cracks open along the right and the top of triangles.",
    cure: "Loop up to and including floor(max x), and the same for y.",
    make: |stages| stages.fill = in_short_box,
    why_idle: without_solids,
};

fn in_short_box(frame: &Frame, corners @ [a, b, c]: [I64Vec2; 3], within: PixelRect, visit: &mut dyn FnMut(IVec2)) {
    let sample_subpx = (frame.sample_position_px * frame.choices.subpixels() as f32).as_i64vec2();
    let last = ((a.max(b).max(c) + sample_subpx) >> frame.choices.subpixel_bits).as_ivec2();
    // Right: end: last + 1
    edge_functions::fill(frame, corners, within.intersection(PixelRect { min: IVec2::ZERO, end: last }), visit);
}

fn without_solids(scene: &Scene, _: &World) -> Option<&'static str> {
    (scene.render.mode != Mode::Solid).then_some("This is about filling triangles: see Mode, under Drawing.")
}
