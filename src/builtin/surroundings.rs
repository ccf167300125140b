//! Generated cube maps: a room, and a cube whose faces say which they are.

use super::lettering::{bold, soft_labels};
use super::smoothstep;
use crate::scene::{CubeMap, color};
use glam::{Vec2, Vec3, Vec3Swizzles};

/// 1 inside a rectangle, with a soft edge.
fn inside(point: Vec2, center: Vec2, half_size: Vec2) -> f32 {
    smoothstep(0.015, -0.015, ((point - center).abs() - half_size).max_element())
}

/// Where a coordinate lies within its repeat, measured from that repeat's middle.
fn repeated(point: Vec2, period: Vec2) -> Vec2 {
    point - (point / period).round() * period
}

/// `at` is along the wall and up from eye level.
fn wall(at: Vec2, paint: Vec3, has_windows: bool) -> Vec3 {
    let mut color = paint * (0.85 + 0.1 * at.y);
    color = color.lerp(Vec3::new(0.22, 0.15, 0.1), smoothstep(-1.25, -1.28, at.y));
    let bay = Vec2::new(at.x.abs() - 1.9, at.y - 0.45);
    if bay.abs().cmpgt(Vec2::new(0.84, 1.04)).any() {
        return color;
    }
    if has_windows {
        color = color.lerp(Vec3::splat(0.85), inside(bay, Vec2::ZERO, Vec2::new(0.82, 1.02)));
        let hills = smoothstep(0.02, -0.02, bay.y + 0.45 - 0.12 * (at.x * 2.3).sin());
        let outdoors = Vec3::new(0.95, 0.97, 1.0)
            .lerp(Vec3::new(0.4, 0.65, 1.0), smoothstep(-0.5, 1.0, bay.y))
            .lerp(Vec3::new(0.4, 0.62, 0.35), hills);
        color.lerp(outdoors, inside(bay.abs(), Vec2::new(0.39, 0.49), Vec2::new(0.36, 0.46)))
    } else {
        color = color.lerp(Vec3::new(0.12, 0.09, 0.06), inside(bay, Vec2::ZERO, Vec2::new(0.75, 0.55)));
        let canvas = Vec3::new(0.95, 0.6, 0.2).lerp(Vec3::new(0.2, 0.45, 0.7), smoothstep(0.28, 0.31, bay.length()));
        color.lerp(canvas, inside(bay, Vec2::ZERO, Vec2::new(0.67, 0.47)))
    }
}

/// A tiled floor, ceiling lamps, windows on two walls and pictures on the others.
pub fn room(is_srgb: bool) -> CubeMap {
    CubeMap::from_directions(512, is_srgb, |direction| {
        let to_planes = Vec3::new(4.0, if direction.y > 0.0 { 2.2 } else { 1.5 }, 4.0) / direction.abs();
        let point = direction * to_planes.min_element();
        let color = match to_planes.min_position() {
            0 => wall(point.zy(), Vec3::new(0.5, 0.42, 0.34), true),
            2 => wall(point.xy(), Vec3::new(0.24, 0.33, 0.38), point.z > 0.0),
            _ if direction.y > 0.0 => Vec3::splat(0.45).lerp(
                Vec3::ONE * 1.3,
                inside(repeated(point.xz() + 1.25, Vec2::splat(2.5)), Vec2::ZERO, Vec2::new(0.6, 0.25)),
            ),
            _ => {
                let squares = (point.x * std::f32::consts::PI).sin() * (point.z * std::f32::consts::PI).sin();
                Vec3::new(0.2, 0.17, 0.15).lerp(Vec3::new(0.42, 0.37, 0.31), smoothstep(-0.03, 0.03, squares))
            }
        };
        // Corners are darker, as in a real room.
        color * (1.0 - 0.3 * smoothstep(4.0, 6.0, point.length()))
    })
}

/// Red, green and blue for +X, +Y and +Z; their complements for the opposite faces.
pub fn labelled_cube(is_srgb: bool) -> CubeMap {
    const SIDE: u32 = 256;
    let mut texels = Vec::new();
    for (face, name) in ["+X", "-X", "+Y", "-Y", "+Z", "-Z"].into_iter().enumerate() {
        let letters = soft_labels([SIDE; 2], 110.0, [(name.to_owned(), Vec2::splat(SIDE as f32 / 2.0))]);
        let axis = Vec3::AXES[face / 2];
        let paper = if face % 2 == 0 { axis } else { 1.0 - axis } * 0.5 + 0.15;
        for (x, y) in (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y))) {
            let is_frame = x.min(y).min(SIDE - 1 - x.max(y)) < 4;
            // OpenGL's faces read rightly from outside the cube, and this one is seen from within.
            let [red, green, blue] =
                color::bytes(paper.lerp(Vec3::ONE, if is_frame { 1.0 } else { bold(&letters, SIDE - 1 - x, y) }));
            texels.push([red, green, blue, 255]);
        }
    }
    CubeMap::new(SIDE, &texels, is_srgb)
}
