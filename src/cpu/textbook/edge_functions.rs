//! Stage 5 as a GPU does it: ask of every pixel in the triangle's bounding box whether it is inside all three edges.
//!
//! An edge function is twice the area of the triangle that the edge makes with the sample: positive on the inner side,
//! and zero on the edge. No pixel depends on another, so hardware asks of many at once. The pixels are the spans' own.

use super::assemble::doubled_area;
use super::edge::first_sample_from;
use super::{Frame, PixelRect};
use glam::{I64Vec2, IVec2};

pub fn bounding_box(frame: &Frame, [a, b, c]: [I64Vec2; 3]) -> PixelRect {
    let first_pixel_from =
        |subpx: I64Vec2| IVec2::from(subpx.to_array().map(|at| first_sample_from(&frame.choices, at)));
    PixelRect { min: first_pixel_from(a.min(b).min(c)), end: first_pixel_from(a.max(b).max(c) + 1) }
}

pub fn fill(frame: &Frame, [a, b, c]: [I64Vec2; 3], within: PixelRect, visit: &mut dyn FnMut(IVec2)) {
    let choices = &frame.choices;
    for pixel in bounding_box(frame, [a, b, c]).intersection(within).pixels() {
        let sample_subpx = pixel.as_i64vec2() * choices.subpixels();
        let is_inside = |(from, to): (I64Vec2, I64Vec2)| match doubled_area(from, to, sample_subpx) {
            0 => (frame.stages.owns_edge)(choices, (to - from).perp()),
            edge_function => edge_function > 0,
        };
        if [(a, b), (b, c), (c, a)].into_iter().all(is_inside) {
            visit(pixel);
        }
    }
}
