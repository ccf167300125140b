//! Wrong ways to interpolate.

use super::Recipe;
use crate::cpu::textbook::{Shape, Triangle, interpolate};
use crate::scene::Projection;
use glam::{Vec2, Vec3};

pub const AFFINE: Recipe = Recipe {
    label: "Affine interpolation",
    symptom: "Textures bend along each triangle's diagonal and swim as the camera moves.",
    cure: "Interpolate attribute/w and 1/w, and divide one by the other at each pixel.",
    make: |stages| stages.weights = as_on_screen,
    why_idle: |scene, _| {
        (scene.camera.projection == Projection::Orthographic)
            .then_some("Without perspective w is 1 everywhere, and affine interpolation is right.")
    },
};

/// The barycentric coordinates of the point in the flat triangle on screen, as if no corner were farther than another.
fn as_on_screen(triangle: &Triangle, shape: &Shape, point_px: Vec2) -> Vec3 {
    let on_surface = interpolate::weights(triangle, shape, point_px);
    // Right: on_surface
    triangle.screen_weights(on_surface)
}
