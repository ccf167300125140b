//! When two pictures agree, and a heat map of where they do not.

use crate::scene::{Filter, LoadedScene, Mode, Picture, color};
use glam::Vec3;
use serde::Serialize;

#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// A pixel differs when a channel is off by more than this, of 255.
    pub channel: u8,
    /// Pictures agree when at most this share of the covered pixels differ.
    pub differing_percent: f64,
}

impl Tolerance {
    /// OpenGL leaves drivers more freedom with lines, points, tessellation and the edges of texels.
    pub fn for_scene(loaded: &LoadedScene) -> Self {
        let (render, draws) = (&loaded.scene.render, &loaded.world.draws);
        let differing_percent = if draws.iter().any(|draw| draw.mode(render) != Mode::Solid || draw.patches.is_some()) {
            2.0
        } else if matches!(render.filter, Filter::Nearest | Filter::NearestMipmap) {
            0.5
        } else {
            0.1
        };
        Self { channel: 4, differing_percent }
    }
}

/// How two pictures differ.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The pixels that either picture drew on.
    pub covered: u64,
    /// The pixels in which a channel is off by more than the tolerance, which is 4 of 255 unless another is asked for.
    pub differing: u64,
    /// `differing` as a share of `covered`.
    pub differing_percent: f64,
    /// The largest error in any channel of any pixel, of 255.
    pub max_error: u8,
    /// The mean over the covered pixels of each one's largest error.
    pub mean_error: f64,
    /// Whether few enough pixels differ.
    pub agree: bool,
}

fn error(a: [u8; 4], b: [u8; 4]) -> u8 {
    a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1])).max(a[2].abs_diff(b[2]))
}

/// The pictures must be of one size.
pub fn compare(a: &Picture, b: &Picture, tolerance: Tolerance) -> Comparison {
    let (mut covered, mut differing, mut max_error, mut error_sum) = (0, 0, 0, 0);
    for (&a, &b) in a.pixels.iter().zip(&b.pixels) {
        let error = error(a, b);
        // A picture from a file does not say what it covered, but a pixel that differs must have been drawn on.
        let is_covered = (a[3] | b[3] != 0) | (error > tolerance.channel);
        covered += u64::from(is_covered);
        differing += u64::from(error > tolerance.channel);
        error_sum += u64::from(error) * u64::from(is_covered);
        max_error = max_error.max(error);
    }
    let share = |count: u64| count as f64 / covered.max(1) as f64;
    let differing_percent = 100.0 * share(differing);
    Comparison {
        covered,
        differing,
        differing_percent,
        max_error,
        mean_error: share(error_sum),
        agree: differing_percent <= tolerance.differing_percent,
    }
}

/// The heat map's colour for an error from 0 to 1: through purple, red and yellow to white, always brighter.
pub fn heat(error: f32) -> [u8; 3] {
    const STOPS: [Vec3; 5] = [
        Vec3::new(0.1, 0.1, 0.16),
        Vec3::new(0.45, 0.12, 0.6),
        Vec3::new(0.92, 0.25, 0.25),
        Vec3::new(1.0, 0.8, 0.15),
        Vec3::ONE,
    ];
    let place = error.clamp(0.0, 1.0) * 4.0;
    let stop = (place as usize).min(3);
    color::bytes(STOPS[stop].lerp(STOPS[stop + 1], place - stop as f32))
}

pub const DEFAULT_GAIN: f32 = 8.0;

/// Each pixel's error times `gain`. What neither picture covered is black, so that the scene's outline shows.
pub fn heat_map(a: &Picture, b: &Picture, gain: f32) -> Picture {
    let colors: [[u8; 3]; 256] = std::array::from_fn(|error| heat(error as f32 * gain / 255.0));
    let pixel = |(&a, &b): (&[u8; 4], &[u8; 4])| {
        let [red, green, blue] = if a[3] | b[3] | error(a, b) == 0 { [0; 3] } else { colors[usize::from(error(a, b))] };
        [red, green, blue, 255]
    };
    Picture { size: a.size, pixels: a.pixels.iter().zip(&b.pixels).map(pixel).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Size;

    #[test]
    fn only_errors_past_the_tolerance_count_and_only_among_covered_pixels() {
        let picture = |pixels: [[u8; 4]; 4]| Picture { size: Size::new(4, 1).unwrap(), pixels: pixels.to_vec() };
        let a = picture([[9, 9, 9, 0], [10, 0, 0, 255], [10, 0, 0, 255], [9, 9, 9, 0]]);
        let b = picture([[9, 9, 9, 0], [14, 0, 0, 255], [10, 0, 5, 255], [9, 9, 9, 255]]);
        let result = compare(&a, &b, Tolerance { channel: 4, differing_percent: 33.0 });
        assert_eq!(
            (result.covered, result.differing, result.max_error, result.mean_error, result.agree),
            (3, 1, 5, 3.0, false)
        );
        assert!(compare(&a, &b, Tolerance { channel: 4, differing_percent: 34.0 }).agree);
    }
}
