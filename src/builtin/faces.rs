//! Three cartoon heads with the same vertices, so that they can be blended.
//!
//! Each feature is painted at the same place of the grid in all three, and the grid is then bent into shape. That
//! is what makes a blend one face, and not three laid over each other.

use super::shapes::add_sheet;
use super::smoothstep;
use crate::scene::Mesh;
use glam::{Vec2, Vec3};
use std::f32::consts::PI;

pub const COUNT: u32 = 3;

struct Look {
    size: Vec3,
    /// How much wider the jaw is than the brow.
    jaw: f32,
    nose_length: f32,
    smile: f32,
    mouth_opening: f32,
    eye_size: f32,
    /// Positive lowers the brows' inner ends.
    frown: f32,
    hair_height: f32,
    skin: Vec3,
    hair: Vec3,
}

#[rustfmt::skip]
const LOOKS: [Look; COUNT as usize] = [
    Look { size: Vec3::new(0.95, 0.88, 0.8), jaw: 0.1, nose_length: 0.14, smile: 0.17, mouth_opening: 0.5, eye_size: 0.1, frown: -0.1, hair_height: 0.05, skin: Vec3::new(1.0, 0.6, 0.42), hair: Vec3::new(0.62, 0.16, 0.06) },
    Look { size: Vec3::new(0.7, 0.98, 0.75), jaw: 0.28, nose_length: 0.42, smile: -0.13, mouth_opening: -0.3, eye_size: -0.25, frown: 0.42, hair_height: -0.03, skin: Vec3::new(0.48, 0.8, 0.42), hair: Vec3::new(0.08, 0.16, 0.1) },
    Look { size: Vec3::new(0.72, 1.0, 0.78), jaw: -0.3, nose_length: 0.07, smile: -0.01, mouth_opening: 1.7, eye_size: 0.75, frown: -0.4, hair_height: 0.2, skin: Vec3::new(0.52, 0.68, 1.0), hair: Vec3::new(0.92, 0.92, 1.0) },
];

/// Places on the front of a unit sphere; only the side with positive x is given.
const EYE: Vec2 = Vec2::new(0.34, 0.15);
const BROW: Vec2 = Vec2::new(0.35, 0.38);
const NOSE: Vec2 = Vec2::new(0.0, -0.1);
const MOUTH: Vec2 = Vec2::new(0.0, -0.45);

/// A point of the unit sphere, with the grid's lines crowded onto the face.
fn on_sphere(uv: Vec2) -> Vec3 {
    let across = 2.0 * uv.x - 1.0;
    let (sine, cosine) = (PI * (0.4 * across + 0.6 * across.powi(5))).sin_cos();
    let radius = (uv.y.min(1.0 - uv.y) * PI).sin();
    Vec3::new(if across.abs() < 1.0 { radius * sine } else { 0.0 }, -(uv.y * PI).cos(), radius * cosine)
}

/// The squared distance from a feature, in units of its radii; far for any point on the back of the head.
fn spread(point: Vec3, center: Vec2, radii: [f32; 2]) -> f32 {
    ((Vec2::new(point.x.abs(), point.y) - center) / Vec2::from(radii)).length_squared() + 100.0 * (-point.z).max(0.0)
}

fn hairiness(point: Vec3) -> f32 {
    smoothstep(-0.03, 0.03, point.y - 0.2 - 0.6 * point.z + 0.03 * (point.x * 14.0).cos() * point.z)
}

impl Look {
    fn position(&self, point: Vec3) -> Vec3 {
        let near = |center: Vec2, radii: [f32; 2]| (-spread(point, center, radii)).exp();
        let mut moved = point * (1.0 + (0.06 + self.hair_height * point.y.max(0.0)) * hairiness(point));
        moved.z += self.nose_length * near(NOSE, [0.12, 0.15])
            + 0.05 * near(BROW, [0.2, 0.08])
            + 0.03 * near(EYE, [0.13, 0.11]);
        moved.y += self.smile * (point.x / 0.3).powi(2) * near(MOUTH, [0.55, 0.3]) * 1.2;
        moved.y += self.mouth_opening * (point.y - MOUTH.y) * near(MOUTH, [0.25, 0.13]);
        moved.y += self.frown * (point.x.abs() - BROW.x) * near(BROW, [0.35, 0.2]);
        let from_eye = Vec2::new(point.x - EYE.x * point.x.signum(), point.y - EYE.y);
        moved += (from_eye * self.eye_size * near(EYE, [0.17, 0.16])).extend(0.0);
        moved.x *= 1.0 - self.jaw * point.y;
        moved * self.size
    }

    fn color(&self, point: Vec3) -> Vec3 {
        let within = |center: Vec2, radii: [f32; 2]| smoothstep(1.2, 0.8, spread(point, center, radii));
        let blush = 0.3 * (-spread(point, Vec2::new(0.52, -0.16), [0.17, 0.14])).exp();
        let layers = [
            (Vec3::new(1.0, 0.35, 0.35), blush),
            (Vec3::ONE, within(EYE, [0.15, 0.11])),
            (Vec3::splat(0.05), within(EYE, [0.065, 0.07])),
            (self.hair, within(BROW, [0.19, 0.04]).max(hairiness(point))),
            (Vec3::new(0.4, 0.05, 0.08), within(MOUTH, [0.3, 0.055])),
        ];
        layers.into_iter().fold(self.skin, |color, (paint, share)| color.lerp(paint, share))
    }
}

/// Face 1, 2 or 3, without normals.
pub fn face(number: u32) -> Option<Mesh> {
    let look = LOOKS.get(number.checked_sub(1)? as usize)?;
    let mut sphere = Mesh::default();
    add_sheet(&mut sphere, [112, 112], |uv| (on_sphere(uv), Vec3::ZERO));
    Some(Mesh {
        positions: sphere.positions.iter().map(|&point| look.position(point)).collect(),
        colors: sphere.positions.iter().map(|&point| look.color(point)).collect(),
        normals: Vec::new(),
        ..sphere
    })
}
