//! A twenty-sided die and its maps. Each face has a square cell of one atlas, with its number at its centroid.

use super::lettering::{bold, soft_labels};
use super::smoothstep;
use crate::scene::{Mesh, color};
use glam::{Vec2, Vec3};
use image::{GrayImage, ImageBuffer, Luma, Pixel, Rgba, RgbaImage};
use rayon::prelude::*;
use std::sync::{Arc, LazyLock};

const CELL_PX: u32 = 256;
const COLUMNS: u32 = 5;
const ATLAS_PX: [u32; 2] = [COLUMNS * CELL_PX, 4 * CELL_PX];
/// Within a cell, with y down.
const CENTROID_PX: Vec2 = Vec2::new(128.0, 160.0);
const TO_CORNERS_PX: [Vec2; 3] = [Vec2::new(0.0, -138.0), Vec2::new(-119.5, 69.0), Vec2::new(119.5, 69.0)];

fn centroid_px(face: u32) -> Vec2 {
    Vec2::new((face % COLUMNS) as f32, (face / COLUMNS) as f32) * CELL_PX as f32 + CENTROID_PX
}

/// The faces of an icosahedron, counter-clockwise, with face `i` opposite face `19 - i`.
fn faces() -> Vec<[Vec3; 3]> {
    // The corners of three golden rectangles that stand at right angles.
    let golden = (1.0 + 5.0_f32.sqrt()) / 2.0;
    let rectangle = [(1.0, golden), (-1.0, golden), (1.0, -golden), (-1.0, -golden)];
    let corners: Vec<Vec3> = rectangle
        .iter()
        .flat_map(|&(a, b)| [Vec3::new(0.0, a, b), Vec3::new(a, b, 0.0), Vec3::new(b, 0.0, a)])
        .collect();
    let mut faces = Vec::new();
    for (i, j, k) in (0..12).flat_map(|i| (0..i).flat_map(move |j| (0..j).map(move |k| (i, j, k)))) {
        let mut face = [corners[i], corners[j], corners[k]];
        if (0..3).all(|side| face[side].distance(face[(side + 1) % 3]) < 2.1) {
            // The highest corner goes first, so that the numbers stand as upright as they can.
            face.sort_by(|a, b| b.y.total_cmp(&a.y));
            if face[0].dot(face[1].cross(face[2])) < 0.0 {
                face.swap(1, 2);
            }
            faces.push(face.map(Vec3::normalize));
        }
    }
    // Ranking along any slanted direction puts opposite faces at opposite ends.
    let rank = |face: &[Vec3; 3]| face.iter().sum::<Vec3>().dot(Vec3::new(0.31, 0.17, 1.0));
    faces.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    faces
}

pub fn mesh() -> Mesh {
    let mut mesh = Mesh::default();
    let atlas_px = Vec2::from(ATLAS_PX.map(|side| side as f32));
    for (corners, face) in faces().into_iter().zip(0..) {
        mesh.positions.extend(corners);
        mesh.normals.extend([corners.iter().sum::<Vec3>().normalize(); 3]);
        mesh.uvs.extend(
            TO_CORNERS_PX
                .map(|to_corner| (centroid_px(face) + to_corner) / atlas_px)
                .map(|at| Vec2::new(at.x, 1.0 - at.y)),
        );
        Arc::make_mut(&mut mesh.triangles).push([3 * face, 3 * face + 1, 3 * face + 2]);
    }
    mesh
}

static NUMBERS: LazyLock<GrayImage> = LazyLock::new(|| {
    // A dot tells 6 from 9.
    let text = |number: u32| if matches!(number, 6 | 9) { format!("{number}.") } else { number.to_string() };
    soft_labels(ATLAS_PX, 92.0, (0..20).map(|face| (text(face + 1), centroid_px(face))))
});

/// 1 on a thin line just inside each face's edges.
fn rim(x: u32, y: u32) -> f32 {
    static IN_A_CELL: LazyLock<Vec<f32>> = LazyLock::new(|| {
        let to_corners = TO_CORNERS_PX.map(Vec2::normalize);
        let at = |index: u32| {
            let from_centroid = Vec2::new((index % CELL_PX) as f32, (index / CELL_PX) as f32) + 0.5 - CENTROID_PX;
            let inset_px = to_corners.iter().map(|&corner| 69.0 + from_centroid.dot(corner)).fold(f32::MAX, f32::min);
            smoothstep(2.6, 1.0, (inset_px - 8.0).abs())
        };
        (0..CELL_PX * CELL_PX).map(at).collect()
    });
    IN_A_CELL[(y % CELL_PX * CELL_PX + x % CELL_PX) as usize]
}

fn atlas<P: Pixel<Subpixel = u8>>(pixel: impl Fn(u32, u32) -> P + Sync) -> ImageBuffer<P, Vec<u8>> {
    let (mut image, channels) = (ImageBuffer::new(ATLAS_PX[0], ATLAS_PX[1]), usize::from(P::CHANNEL_COUNT));
    image.par_chunks_mut(ATLAS_PX[0] as usize * channels).zip(0..ATLAS_PX[1]).for_each(|(row, y)| {
        row.chunks_exact_mut(channels).zip(0..).for_each(|(out, x)| out.copy_from_slice(pixel(x, y).channels()));
    });
    image
}

fn opaque(color: Vec3) -> Rgba<u8> {
    let [red, green, blue] = color::bytes(color);
    Rgba([red, green, blue, 255])
}

/// Zero along the faces' edges, so that displacing them opens no cracks.
fn height(x: u32, y: u32) -> f32 {
    match NUMBERS[(x.min(ATLAS_PX[0] - 1), y.min(ATLAS_PX[1] - 1))] {
        Luma([0]) => 0.0,
        Luma([ink]) => smoothstep(0.0, 130.0, ink.into()),
    }
}

pub fn color_map() -> RgbaImage {
    let (body, gold) = (Vec3::new(0.72, 0.1, 0.14), Vec3::new(1.0, 0.88, 0.55));
    atlas(|x, y| opaque(body.lerp(gold, bold(&NUMBERS, x, y).max(rim(x, y)))))
}

pub fn height_map() -> GrayImage {
    atlas(|x, y| Luma([color::byte(height(x, y))]))
}

pub fn normal_map() -> RgbaImage {
    let level = opaque(Vec3::new(0.5, 0.5, 1.0));
    let relief_px = |x: u32, y: u32| 4.0 * height(x, y) + 1.2 * rim(x, y);
    atlas(|x, y| {
        // v runs up the image, against y.
        let slope = Vec2::new(
            relief_px(x + 1, y) - relief_px(x.max(1) - 1, y),
            relief_px(x, y.max(1) - 1) - relief_px(x, y + 1),
        ) / 2.0;
        if slope == Vec2::ZERO { level } else { opaque((-slope).extend(1.0).normalize() / 2.0 + 0.5) }
    })
}

/// A polished body, with a tight highlight, and dull numbers, with a broad one.
pub fn shininess_map() -> GrayImage {
    atlas(|x, y| Luma([color::byte(1.0 - 0.96 * bold(&NUMBERS, x, y).max(rim(x, y)))]))
}

#[cfg(test)]
mod tests {
    #[test]
    fn opposite_faces_add_up_to_21() {
        let centers: Vec<glam::Vec3> = super::faces().iter().map(|face| face.iter().sum()).collect();
        assert_eq!(centers.len(), 20);
        assert!((0..20).all(|face| (centers[face] + centers[19 - face]).length() < 1e-5));
    }
}
