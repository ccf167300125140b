//! Wrong ways to place a vertex among the pixels.

use super::{Recipe, Stage};
use crate::cpu::textbook::{Frame, viewport};
use glam::{Vec2, Vec3, Vec4};

pub const PIXEL_CORNER: Recipe = Recipe {
    stage: Stage::Placement,
    label: "Sampling at the pixel corner",
    symptom: "The whole picture sits half a pixel up and to the right.",
    cure: "Test coverage and interpolate at (x + 0.5, y + 0.5).",
    // Right: Vec2::new(0.5, 0.5)
    make: |stages| stages.sample_position = |_| Vec2::new(0.0, 0.0),
    why_idle: |_, _| None,
};

pub const INTEGER_VERTICES: Recipe = Recipe {
    stage: Stage::Coverage,
    label: "Integer vertices",
    symptom: "Edges are ragged and jump a pixel at a time as the model moves.",
    cure: "Keep sub-pixel positions: snap to 1/256 pixel, not to whole pixels.",
    make: |stages| stages.to_window = to_whole_pixels,
    why_idle: |_, _| None,
};

fn to_whole_pixels(frame: &Frame, clip_position: Vec4) -> Vec3 {
    let Vec3 { x, y, z } = viewport::to_window(frame, clip_position);
    // Right: Vec3::new(x, y, z)
    Vec3::new(x.round_ties_even(), y.round_ties_even(), z)
}
