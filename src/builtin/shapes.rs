//! Simple solids, with exact normals and texture coordinates. All wind counter-clockwise and are about 2 across.

use crate::scene::{Cylinder, Mesh};
use glam::{Vec2, Vec3};
use std::f32::consts::{PI, TAU};
use std::sync::Arc;

/// Adds a grid of cells over (u, v) from 0 to 1. `surface` gives the position and normal; u × v must point outwards.
pub(super) fn add_sheet(mesh: &mut Mesh, [columns, rows]: [u32; 2], surface: impl Fn(Vec2) -> (Vec3, Vec3)) {
    let first = mesh.positions.len() as u32;
    for (column, row) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (column, row))) {
        let uv = Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32);
        let (position, normal) = surface(uv);
        mesh.positions.push(position);
        mesh.normals.push(normal);
        mesh.uvs.push(uv);
    }
    for corner in (0..rows).flat_map(|row| (0..columns).map(move |column| first + row * (columns + 1) + column)) {
        let above = corner + columns + 1;
        for triangle in [[corner, corner + 1, above + 1], [corner, above + 1, above]] {
            // At a pole two corners of a cell fall together.
            let [a, b, c] = mesh.corners(triangle);
            if a != b && b != c && c != a {
                Arc::make_mut(&mut mesh.triangles).push(triangle);
            }
        }
    }
}

fn sheet(cells: [u32; 2], surface: impl Fn(Vec2) -> (Vec3, Vec3)) -> Mesh {
    let mut mesh = Mesh::default();
    add_sheet(&mut mesh, cells, surface);
    mesh
}

/// The horizontal unit vector a share of a turn round from -Z. A whole turn gives exactly the start, so seams close.
fn around(turns: f32) -> Vec3 {
    let (sine, cosine) = (turns.fract() * TAU).sin_cos();
    Vec3::new(-sine, 0.0, -cosine)
}

fn add_square(mesh: &mut Mesh, normal: Vec3, center: Vec3) {
    let up = if normal.y == 0.0 { Vec3::Y } else { Vec3::NEG_Z * normal.y };
    add_sheet(mesh, [1, 1], |uv| (center + up.cross(normal) * (2.0 * uv.x - 1.0) + up * (2.0 * uv.y - 1.0), normal));
}

pub fn square(normal: Vec3) -> Mesh {
    let mut mesh = Mesh::default();
    add_square(&mut mesh, normal, Vec3::ZERO);
    mesh
}

pub fn cube() -> Mesh {
    let mut mesh = Mesh::default();
    Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).for_each(|normal| add_square(&mut mesh, normal, normal));
    mesh
}

pub fn sphere(segments: u32) -> Mesh {
    sheet([segments, segments / 2], |uv| {
        let point = around(uv.x) * (uv.y.min(1.0 - uv.y) * PI).sin() - Vec3::Y * (uv.y * PI).cos();
        (point, point)
    })
}

pub fn torus() -> Mesh {
    sheet([64, 24], |uv| {
        let (sine, cosine) = (uv.y.fract() * TAU).sin_cos();
        let normal = around(uv.x) * cosine + Vec3::Y * sine;
        (around(uv.x) * 0.7 + normal * 0.3, normal)
    })
}

/// A tube along the curve that goes twice round a torus and three times through it.
pub fn torus_knot() -> Mesh {
    let curve = |angle: f32| {
        let radius = 0.62 + 0.27 * (3.0 * angle).cos();
        Vec3::new(radius * (2.0 * angle).sin(), radius * (2.0 * angle).cos(), 0.3 * (3.0 * angle).sin())
    };
    let mut mesh = sheet([192, 24], |uv| {
        let angle = uv.x.fract() * TAU;
        let along = (curve(angle + 0.01) - curve(angle - 0.01)).normalize();
        let side = along.cross(Vec3::Z).normalize();
        let (sine, cosine) = (uv.y.fract() * TAU).sin_cos();
        let normal = side * cosine + side.cross(along) * sine;
        (curve(angle) + normal * 0.17, normal)
    });
    // The tube is about eight times as long as it is round.
    mesh.uvs.iter_mut().for_each(|uv| uv.x *= 8.0);
    mesh
}

/// Radius 1, along Y from -1 to 1.
pub fn cylinder(Cylinder { segments, caps }: Cylinder) -> Mesh {
    let mut mesh = sheet([segments, 1], |uv| (around(uv.x) + Vec3::Y * (2.0 * uv.y - 1.0), around(uv.x)));
    if caps {
        let first = mesh.positions.len();
        add_sheet(&mut mesh, [segments, 1], |uv| (around(uv.x) * uv.y - Vec3::Y, Vec3::NEG_Y));
        add_sheet(&mut mesh, [segments, 1], |uv| (around(uv.x) * (1.0 - uv.y) + Vec3::Y, Vec3::Y));
        for (uv, position) in mesh.uvs.iter_mut().zip(&mesh.positions).skip(first) {
            *uv = Vec2::new(position.x, -position.z * position.y) / 2.0 + 0.5;
        }
    }
    mesh
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solids_are_closed_counter_clockwise_and_their_normals_point_out() {
        let solids =
            [cube(), sphere(14), torus(), torus_knot(), cylinder(Cylinder::default()), crate::builtin::die::mesh()];
        for (index, mesh) in solids.iter().enumerate() {
            let volume: f32 =
                mesh.triangles.iter().map(|&corners| mesh.area_normal(corners).dot(mesh.corners(corners)[0])).sum();
            let points_out =
                |&corners: &[u32; 3]| mesh.area_normal(corners).dot(mesh.normals[corners[0] as usize]) >= 0.0;
            assert!(volume > 0.0 && mesh.triangles.iter().all(points_out), "solid {index}");
            let opening: Vec3 = mesh.triangles.iter().map(|&triangle| mesh.area_normal(triangle)).sum();
            assert!(opening.length() < 1e-3, "solid {index}");
        }
    }

    #[test]
    fn a_cylinder_has_the_segments_asked_for_and_exact_normals() {
        let open = cylinder(Cylinder { segments: 5, caps: false });
        assert_eq!(open.triangles.len(), 10);
        assert!(open.positions.iter().zip(&open.normals).all(|(position, normal)| position.with_y(0.0) == *normal));
        assert_eq!(cylinder(Cylinder { segments: 5, caps: true }).triangles.len(), 20);
    }
}
