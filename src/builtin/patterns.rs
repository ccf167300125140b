//! Test patterns for texture mapping.

use super::lettering::{bold, soft_labels};
use super::smoothstep;
use crate::scene::color;
use glam::{Vec2, Vec3};
use image::{Rgb, RgbImage, Rgba, RgbaImage};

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

fn with_alpha(paint: impl Fn(Vec2) -> (Vec3, f32)) -> RgbaImage {
    RgbaImage::from_fn(256, 256, |x, y| {
        let (color, alpha) = paint((Vec2::new(x as f32, 255.0 - y as f32) + 0.5) / 128.0 - 1.0);
        let [red, green, blue] = color::bytes(color);
        Rgba([red, green, blue, color::byte(alpha)])
    })
}

/// A framed garden lattice, clear between its laths.
pub fn lattice() -> RgbaImage {
    with_alpha(|at| {
        let [rising, falling] = [at.x - at.y, at.x + at.y].map(|across| ((2.0 * across).rem_euclid(1.0) - 0.5).abs());
        let [over, under] = [rising, falling].map(|from_lath| smoothstep(0.19, 0.13, from_lath));
        let frame = smoothstep(0.87, 0.9, at.abs().max_element());
        let wood = Vec3::new(0.93, 0.8, 0.6) * (0.8 + 0.2 * over.max(frame));
        (wood.lerp(Vec3::new(0.72, 0.5, 0.32), frame), over.max(under).max(frame))
    })
}

/// A leaf on a clear ground. Its alpha fades towards its rim, so that the cutoff changes its shape.
pub fn leaf() -> RgbaImage {
    with_alpha(|at| {
        let teeth = 0.035 * (38.0 * (at.y - 0.6 * at.x.abs())).sin();
        let half_width = 0.68 * (1.0 - at.y * at.y) * (1.0 - 0.3 * at.y) + teeth;
        let side_vein = ((4.0 * (at.y - 0.8 * at.x.abs())).rem_euclid(1.0) - 0.5).abs();
        let vein = smoothstep(0.03, 0.012, at.x.abs()).max(0.6 * smoothstep(0.06, 0.02, side_vein));
        let green = Vec3::new(0.2, 0.55, 0.16).lerp(Vec3::new(0.5, 0.72, 0.2), 0.5 + 0.5 * at.y);
        (green.lerp(Vec3::new(0.8, 0.9, 0.5), vein), smoothstep(-0.06, 0.2, half_width - at.x.abs()))
    })
}
