//! The camera's matrices from a library, as an OpenGL program usually gets them.

use crate::scene::{Camera, Projection, Size};
use glam::Mat4;
use glam::camera::rh::{proj::opengl, view};

/// `camera` must be one that can form a picture: see [`Camera::repaired`].
pub fn clip_from_world(camera: &Camera, size: Size) -> Mat4 {
    let slopes = camera.half_slopes(size.aspect());
    let clip_from_view = match camera.projection {
        Projection::Perspective => {
            let half = slopes * camera.near;
            opengl::frustum(-half.x, half.x, -half.y, half.y, camera.near, camera.far)
        }
        Projection::Orthographic => {
            let half = slopes * camera.distance();
            opengl::orthographic(-half.x, half.x, -half.y, half.y, camera.near, camera.far)
        }
    };
    clip_from_view * view::look_at_mat4(camera.eye, camera.target, camera.up)
}
