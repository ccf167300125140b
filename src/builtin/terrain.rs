//! A mesh from a heightmap, and the heightmap of a volcano.

use super::smoothstep;
use crate::scene::{HeightImage, Heightmap, Mesh};
use glam::{IVec2, Vec2, Vec3};
use image::{ImageBuffer, Luma};
use std::sync::Arc;

/// A vertex for each pixel, with the image's top row farthest along -Z. The image must be at least 2×2.
pub fn mesh(image: &HeightImage, settings: Heightmap) -> Mesh {
    let (width, height) = (image.width, image.height);
    let spacing = settings.size / width.max(height) as f32;
    let position = |column: u32, row: u32| {
        let grey = image.greys[((height - 1 - row) * width + column) as usize];
        Vec3::new(
            (column as f32 - width as f32 / 2.0) * spacing,
            settings.height * grey,
            (row as f32 - height as f32 / 2.0) * spacing,
        )
    };
    let normal = |column: u32, row: u32| {
        if column == 0 || row == 0 || column == width - 1 || row == height - 1 {
            return Vec3::Y;
        }
        let (along_x, along_z) = (
            position(column + 1, row) - position(column - 1, row),
            position(column, row + 1) - position(column, row - 1),
        );
        along_z.cross(along_x).normalize_or(Vec3::Y)
    };
    let pixels = |width: u32, height: u32| (0..height).flat_map(move |row| (0..width).map(move |column| (column, row)));
    let cell = |(column, row): (u32, u32)| {
        let corner = row * width + column;
        [[corner, corner + width, corner + width + 1], [corner, corner + width + 1, corner + 1]]
    };
    Mesh {
        positions: pixels(width, height).map(|(column, row)| position(column, row)).collect(),
        normals: pixels(width, height).map(|(column, row)| normal(column, row)).collect(),
        uvs: pixels(width, height)
            .map(|(column, row)| {
                Vec2::new((column as f32 + 0.5) / width as f32, 1.0 - (row as f32 + 0.5) / height as f32)
            })
            .collect(),
        triangles: Arc::new(pixels(width - 1, height - 1).flat_map(cell).collect()),
        ..Mesh::default()
    }
}

/// Smooth noise from -1 to 1, with features about one unit wide.
fn noise(point: Vec2) -> f32 {
    let at_corner = |corner: IVec2| {
        let mixed = (corner.x as u32).wrapping_mul(0x9E37_79B1) ^ (corner.y as u32).wrapping_mul(0x85EB_CA77);
        ((mixed ^ mixed >> 15).wrapping_mul(0x2C1B_3C6D) >> 8) as f32 / (1 << 23) as f32 - 1.0
    };
    let (corner, share) = (point.floor().as_ivec2(), (point - point.floor()).map(|t| smoothstep(0.0, 1.0, t)));
    let row = |dy: i32| {
        at_corner(corner + IVec2::new(0, dy)) * (1.0 - share.x) + at_corner(corner + IVec2::new(1, dy)) * share.x
    };
    row(0) * (1.0 - share.y) + row(1) * share.y
}

/// 128×128: a cone with a crater, gullies down its flanks and low hills round it.
pub fn volcano() -> ImageBuffer<Luma<u16>, Vec<u16>> {
    ImageBuffer::from_fn(128, 128, |x, y| {
        let point = Vec2::new(x as f32, y as f32) / 63.5 - 1.0;
        let radius = point.length() * (1.0 + 0.08 * noise(point * 2.5));
        let cone = 1.35 * (-2.7 * radius.max(0.15)).exp();
        let crater = 0.26 * smoothstep(0.18, 0.04, radius);
        // Noise that changes round the mountain and hardly along its slope makes ridges that run downhill.
        let around = point.normalize_or_zero() * 5.0 + point * 1.5;
        let ridges = noise(around).abs() + 0.5 * noise(around * 2.1 + 7.0).abs();
        let gullies = 0.085 * (0.55 - ridges) * smoothstep(0.12, 0.3, radius) * smoothstep(1.1, 0.45, radius);
        let hills = 0.03 * noise(point * 4.0 + 3.0) + 0.012 * noise(point * 11.0) + 0.005 * noise(point * 25.0);
        Luma([((cone - crater - gullies + hills + 0.03).clamp(0.0, 1.0) * 65535.0) as u16])
    })
}
