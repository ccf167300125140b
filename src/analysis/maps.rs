//! Pictures of where two pictures differ: by how much, or for what cause.

use super::allowed::{Cause, Ruling, error};
use crate::scene::{Picture, color};
use glam::Vec3;

pub const DEFAULT_GAIN: f32 = 8.0;

/// Where neither picture drew. It is darker than [`IDENTICAL`], so that the scene's outline shows.
const UNCOVERED: [u8; 3] = [0; 3];
pub const IDENTICAL: [u8; 3] = [27, 27, 27];
/// Within the tolerance, but not the same.
pub const NEARLY: [u8; 3] = [40, 62, 120];
pub const WRONG: [u8; 3] = [255, 45, 45];

/// The heat map's colour for an error above 0, up to 1: from blue through purple, red and yellow to white.
pub fn heat(error: f32) -> [u8; 3] {
    const STOPS: [Vec3; 5] = [
        Vec3::new(0.13, 0.25, 0.62),
        Vec3::new(0.6, 0.2, 0.72),
        Vec3::new(0.95, 0.3, 0.28),
        Vec3::new(1.0, 0.8, 0.15),
        Vec3::ONE,
    ];
    let place = error.clamp(0.0, 1.0) * 4.0;
    let stop = (place as usize).min(3);
    color::bytes(STOPS[stop].lerp(STOPS[stop + 1], place - stop as f32))
}

/// No allowed difference is anywhere near red.
pub fn color_of(cause: Cause) -> [u8; 3] {
    match cause {
        Cause::Edge => [255, 235, 80],
        Cause::Depth => [255, 255, 255],
        Cause::MipLevel => [60, 205, 130],
        Cause::Filtering => [90, 220, 255],
        Cause::Line => [190, 165, 255],
        Cause::Point => [205, 255, 170],
        Cause::Tessellation => [0, 150, 165],
        Cause::Anisotropy => [120, 140, 255],
        Cause::Shadow => [170, 170, 150],
        Cause::Precision => [150, 190, 60],
        Cause::Undefined => [215, 215, 255],
    }
}

fn paint([a, b]: [&Picture; 2], color_of_difference: impl Fn(usize, u8) -> [u8; 3]) -> Picture {
    let pixel = |(index, (&a, &b)): (usize, (&[u8; 4], &[u8; 4]))| {
        let [red, green, blue] = match error(a, b) {
            0 if a[3] | b[3] == 0 => UNCOVERED,
            0 => IDENTICAL,
            error => color_of_difference(index, error),
        };
        [red, green, blue, 255]
    };
    Picture { size: a.size, pixels: a.pixels.iter().zip(&b.pixels).enumerate().map(pixel).collect() }
}

/// Each pixel's error times `gain`.
pub fn heat_map(pair: [&Picture; 2], gain: f32) -> Picture {
    let colors: [[u8; 3]; 256] = std::array::from_fn(|error| heat(error as f32 * gain / 255.0));
    paint(pair, |_, error| colors[usize::from(error)])
}

pub fn cause_map(pair: [&Picture; 2], rulings: &[Ruling]) -> Picture {
    paint(pair, |index, _| match rulings[index] {
        Ruling::Alike => NEARLY,
        Ruling::Allowed(cause) => color_of(cause),
        Ruling::Wrong => WRONG,
    })
}
