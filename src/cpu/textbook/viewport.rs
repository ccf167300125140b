//! Stage 3: divide by w, stretch over the picture, and snap to the sub-pixel grid.
//!
//! From here on y points up and positions are measured from the sample of the bottom-left pixel, so that every
//! pixel's sample has whole coordinates.

use super::clip::{Corner, MOST_CORNERS};
use super::{DriverChoices, Frame};
use arrayvec::ArrayVec;
use glam::{I64Vec2, Vec2, Vec3, Vec4};

#[derive(Clone, Copy, Debug)]
pub struct WindowVertex {
    pub position_px: Vec2,
    /// Coverage is decided from these whole numbers, with no rounding, which is why it leaves no cracks.
    pub snapped_subpx: I64Vec2,
    /// From 0 at the near plane to 1 at the far one.
    pub depth: f32,
    pub w: f32,
    /// As in [`Corner`].
    pub weights: Vec3,
    pub edge: Option<u8>,
}

/// x and y in pixels from the picture's bottom-left corner, and depth.
pub fn to_window(frame: &Frame, clip_position: Vec4) -> Vec3 {
    let ndc = clip_position.truncate() * clip_position.w.recip();
    let window = frame.matrices.window_from_ndc.transform_point3(ndc);
    window.with_z(window.z * frame.depth_range)
}

/// A pixel is a little square, but only one point of it is looked at: its centre.
pub fn sample_position(choices: &DriverChoices) -> Vec2 {
    choices.sample_position
}

pub fn project(frame: &Frame, &Corner { clip_position, weights, edge }: &Corner) -> WindowVertex {
    let window = (frame.stages.to_window)(frame, clip_position);
    // A cut corner can miss its plane by a rounding error, and by any amount where w is nearly 0.
    let middle_px = frame.size.to_vec2() / 2.0;
    let [low, high] = [-1.0, 1.0].map(|side| middle_px + side * (middle_px * frame.choices.guard_band + 1.0));
    let window_px = Vec2::new(window.x.max(low.x), window.y.max(low.y)).min(high);

    let position_px = window_px - frame.sample_position_px;
    let snapped_subpx = (position_px * frame.choices.subpixels() as f32).map(f32::round_ties_even).as_i64vec2();
    WindowVertex { position_px, snapped_subpx, depth: window.z, w: clip_position.w, weights, edge }
}

pub fn project_all(frame: &Frame, polygon: &[Corner]) -> ArrayVec<WindowVertex, MOST_CORNERS> {
    polygon.iter().map(|corner| project(frame, corner)).collect()
}

impl WindowVertex {
    /// x and y in pixels, and depth.
    pub fn point(&self) -> Vec3 {
        self.position_px.extend(self.depth)
    }
}
