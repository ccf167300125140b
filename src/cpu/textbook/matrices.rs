//! Stage 0: the camera's matrices, from their formulas.
//!
//! A name reads right to left, so a product checks itself: `clip_from_view * view_from_world` is `clip_from_world`.

use crate::scene::{Camera, Projection, Size};
use glam::{Mat4, Vec2, Vec3};

#[derive(Clone, Copy, Debug)]
pub struct Matrices {
    pub view_from_world: Mat4,
    pub clip_from_view: Mat4,
    pub clip_from_world: Mat4,
    pub window_from_ndc: Mat4,
}

impl Matrices {
    /// `camera` must be one that can form a picture: see [`Camera::repaired`].
    pub fn new(camera: &Camera, size: Size) -> Self {
        let view_from_world = look_at(camera.eye, camera.target, camera.up);
        let slopes = camera.half_slopes(size.aspect());
        let clip_from_view = match camera.projection {
            Projection::Perspective => perspective(slopes * camera.near, camera.near, camera.far),
            Projection::Orthographic => orthographic(slopes * camera.distance(), camera.near, camera.far),
        };
        Self::joining(view_from_world, clip_from_view, viewport(size))
    }

    pub fn joining(view_from_world: Mat4, clip_from_view: Mat4, window_from_ndc: Mat4) -> Self {
        Self { view_from_world, clip_from_view, clip_from_world: clip_from_view * view_from_world, window_from_ndc }
    }
}

/// Lets the matrices below be written as they are on paper.
fn from_rows(rows: [[f32; 4]; 4]) -> Mat4 {
    Mat4::from_cols_array_2d(&rows).transpose()
}

/// The rows are the camera's axes, so the product measures a point along each, from the eye. The view is along -Z.
#[rustfmt::skip]
fn look_at(eye: Vec3, target: Vec3, up: Vec3) -> Mat4 {
    let forward = (target - eye).normalize();
    let right = forward.cross(up).normalize();
    let up = right.cross(forward);
    from_rows([
        [   right.x,    right.y,    right.z, -right.dot(eye)],
        [      up.x,       up.y,       up.z,    -up.dot(eye)],
        [-forward.x, -forward.y, -forward.z, forward.dot(eye)],
        [       0.0,        0.0,        0.0,              1.0],
    ])
}

/// The last row copies the distance into w, so that the division by w shrinks far things.
/// The third sends the near plane to z/w = -1 and the far plane to +1.
#[rustfmt::skip]
fn perspective(half_size_at_near: Vec2, near: f32, far: f32) -> Mat4 {
    let scale = near * half_size_at_near.recip();
    let per_depth = (far - near).recip();
    from_rows([
        [scale.x,     0.0,                       0.0,                             0.0],
        [    0.0, scale.y,                       0.0,                             0.0],
        [    0.0,     0.0, -(far + near) * per_depth, -(2.0 * far * near) * per_depth],
        [    0.0,     0.0,                      -1.0,                             0.0],
    ])
}

/// Scales and shifts the viewed box onto the cube from -1 to 1; w stays 1.
#[rustfmt::skip]
fn orthographic(half_size: Vec2, near: f32, far: f32) -> Mat4 {
    let scale = half_size.recip();
    let per_depth = (far - near).recip();
    from_rows([
        [scale.x,     0.0,              0.0,                       0.0],
        [    0.0, scale.y,              0.0,                       0.0],
        [    0.0,     0.0, -2.0 * per_depth, -(far + near) * per_depth],
        [    0.0,     0.0,              0.0,                       1.0],
    ])
}

/// Stretches the cube from -1 to 1 over the pixels, with y up, and over depths from 0 to 1.
#[rustfmt::skip]
fn viewport(size: Size) -> Mat4 {
    let half = Vec2::new(size.width as f32, size.height as f32) / 2.0;
    from_rows([
        [half.x,    0.0, 0.0, half.x],
        [   0.0, half.y, 0.0, half.y],
        [   0.0,    0.0, 0.5,    0.5],
        [   0.0,    0.0, 0.0,    1.0],
    ])
}
