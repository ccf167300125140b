//! The camera's matrices from a library, as an OpenGL program usually gets them.

use crate::scene::{Camera, Projection, Size};
use glam::Mat4;
use glam::camera::rh::{proj::opengl, view};

/// `camera` must be one that can form a picture: see [`Camera::repaired`].
pub fn clip_from_world(camera: &Camera, size: Size) -> Mat4 {
    clip_from_view(camera, size) * view_from_world(camera)
}

pub fn view_from_world(camera: &Camera) -> Mat4 {
    view::look_at_mat4(camera.eye, camera.target, camera.up)
}

pub fn clip_from_view(camera: &Camera, size: Size) -> Mat4 {
    let slopes = camera.half_slopes(size.aspect());
    match camera.projection {
        Projection::Perspective => {
            let half = slopes * camera.near;
            opengl::frustum(-half.x, half.x, -half.y, half.y, camera.near, camera.far)
        }
        Projection::Orthographic => {
            let half = slopes * camera.distance();
            opengl::orthographic(-half.x, half.x, -half.y, half.y, camera.near, camera.far)
        }
    }
}
