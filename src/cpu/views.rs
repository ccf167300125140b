//! The visibility buffer itself as a picture: depth, overdraw or triangle.

use super::frame::Frame;
use super::project::FARTHEST_DEPTH;
use super::visibility::{FragmentId, Sample, VisibilityBuffer};
use crate::scene::{Picture, View, color};
use glam::Vec3;

const OVERDRAW_COLORS: [[u8; 3]; 6] =
    [[40, 70, 200], [40, 180, 90], [240, 220, 50], [250, 140, 30], [225, 40, 40], [255; 3]];

/// Returns the number of covered pixels.
pub fn paint(frame: &Frame, buffer: &VisibilityBuffer, view: View, picture: &mut Picture) -> u64 {
    let samples = || buffer.rect.pixels().map(|pixel| buffer.sample(pixel));
    let covered = || samples().filter(|sample| sample.winner != FragmentId::NONE);
    let (nearest, farthest) =
        covered().fold((FARTHEST_DEPTH, 0), |(low, high), sample| (low.min(sample.depth), high.max(sample.depth)));
    let color_of = |sample: Sample| match view {
        View::Overdraw => OVERDRAW_COLORS[(sample.fragment_count as usize).min(OVERDRAW_COLORS.len()) - 1],
        View::TriangleId => {
            // Multiplying by 2³² over the golden ratio gives neighbouring numbers unlike colours.
            let [_, red, green, blue] = (sample.winner.triangle_number() + 1).wrapping_mul(0x9E37_79B9).to_le_bytes();
            [red, green, blue].map(|byte| 48 + byte / 4 * 3)
        }
        View::Depth | View::Color => {
            color::bytes(Vec3::splat(1.0 - 0.85 * (sample.depth - nearest) as f32 / (farthest - nearest).max(1) as f32))
        }
    };
    for (pixel, sample) in picture.pixels.iter_mut().zip(samples()) {
        *pixel = [0; 4];
        if sample.winner != FragmentId::NONE {
            let [red, green, blue] = color_of(sample);
            *pixel = [red, green, blue, 255];
        }
    }
    if !frame.mistakes.has(crate::scene::Mistake::UpsideDown) {
        picture.flip_rows();
    }
    covered().count() as u64
}
