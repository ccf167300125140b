//! Test patterns for texture mapping.

use super::lettering::{bold, soft_labels};
use crate::scene::color;
use glam::{Vec2, Vec3};
use image::{Rgb, RgbImage};

/// Eight squares a side.
pub fn checker() -> RgbImage {
    RgbImage::from_fn(256, 256, |x, y| Rgb(if (x / 32 + y / 32) % 2 == 0 { [240, 236, 225] } else { [38, 58, 96] }))
}

/// Four lettered squares a side, redder along u and greener along v, so that any flip or wrap shows.
pub fn labelled_grid() -> RgbImage {
    const CELL_PX: u32 = 128;
    let label = |cell: u32| {
        (
            format!("{}{}", char::from(b'A' + (cell % 4) as u8), 4 - cell / 4),
            (Vec2::new((cell % 4) as f32, (cell / 4) as f32) + 0.5) * CELL_PX as f32,
        )
    };
    let letters = soft_labels([4 * CELL_PX; 2], 76.0, (0..16).map(label));
    RgbImage::from_fn(4 * CELL_PX, 4 * CELL_PX, |x, y| {
        let (column, row) = (x / CELL_PX, y / CELL_PX);
        let hue = Vec3::new(0.2 + 0.25 * column as f32, 0.8 - 0.18 * row as f32, 0.85 - 0.2 * column as f32);
        let (paper, ink) = if (column + row) % 2 == 0 {
            (hue.lerp(Vec3::ONE, 0.6), Vec3::splat(0.08))
        } else {
            (hue * 0.7, Vec3::ONE)
        };
        Rgb(color::bytes(paper.lerp(ink, bold(&letters, x, y))))
    })
}
