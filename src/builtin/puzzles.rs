//! A few coloured triangles, each set laid out to make one point.

use crate::scene::{Mesh, selector};
use glam::{Quat, Vec2, Vec3};
use std::f32::consts::TAU;
use std::sync::Arc;

const RED: Vec3 = Vec3::new(0.92, 0.3, 0.25);
const YELLOW: Vec3 = Vec3::new(0.98, 0.78, 0.2);
const GREEN: Vec3 = Vec3::new(0.25, 0.75, 0.4);
const BLUE: Vec3 = Vec3::new(0.25, 0.55, 0.95);

fn colored(triangles: impl IntoIterator<Item = ([Vec3; 3], Vec3)>) -> Mesh {
    let mut mesh = Mesh::default();
    for (corners @ [a, b, c], color) in triangles {
        let first = mesh.positions.len() as u32;
        mesh.positions.extend(corners);
        mesh.normals.extend([(b - a).cross(c - a).normalize(); 3]);
        mesh.uvs.extend(corners.map(|corner| corner.truncate() / 2.0 + 0.5));
        mesh.colors.extend([color; 3]);
        Arc::make_mut(&mut mesh.triangles).push([first, first + 1, first + 2]);
    }
    mesh
}

/// Red, green and blue corners: each pixel's colour is its barycentric coordinates.
pub fn color_triangle() -> Mesh {
    Mesh { colors: Vec3::AXES.to_vec(), ..colored([(selector::CORNERS, Vec3::ONE)]) }
}

/// A square in eight slices. Seen head on, some of their shared edges run exactly through pixel centres.
pub fn fan() -> Mesh {
    let rim = |step: usize| Vec2::from_angle(step as f32 * TAU / 8.0).round().extend(0.0);
    colored((0..8).map(|step| ([Vec3::ZERO, rim(step), rim(step + 1)], [RED, YELLOW, GREEN, BLUE][step % 4])))
}

/// Each of three triangles lies over the next, so no order of drawing them is right.
pub fn cycle() -> Mesh {
    let blade = [Vec3::new(1.25, -0.42, 0.3), Vec3::new(-1.0, -0.1, -0.3), Vec3::new(-1.0, -0.72, -0.3)];
    colored(
        [RED, GREEN, BLUE]
            .into_iter()
            .zip(0..)
            .map(|(color, step)| (blade.map(|corner| Quat::from_rotation_z(step as f32 * TAU / 3.0) * corner), color)),
    )
}

/// Two triangles that pass through each other.
pub fn crossing() -> Mesh {
    colored([
        ([Vec3::new(-1.0, -0.8, 0.5), Vec3::new(1.0, 0.0, -0.5), Vec3::new(-1.0, 0.8, 0.5)], YELLOW),
        ([Vec3::new(1.0, 0.8, 0.45), Vec3::new(-1.0, 0.0, -0.45), Vec3::new(1.0, -0.8, 0.45)], BLUE),
    ])
}
