//! Wrong ways to interpolate.

use super::{Recipe, Stage};
use crate::cpu::textbook::{Shape, Triangle, interpolate};
use crate::scene::Projection;
use glam::{Vec2, Vec3, Vec3Swizzles};

pub const AFFINE: Recipe = Recipe {
    stage: Stage::Interpolation,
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

pub const ROTATED_WEIGHTS: Recipe = Recipe {
    stage: Stage::Interpolation,
    label: "Weights given to the wrong corners",
    symptom: "Each triangle shows its own contents turned round, so nothing joins up across an edge.",
    cure: "A corner's weight is the area opposite it: that of the point and the other two corners.",
    // Right: interpolate::weights(triangle, shape, point_px)
    make: |stages| stages.weights = |triangle, shape, point_px| interpolate::weights(triangle, shape, point_px).zxy(),
    why_idle: |_, _| None,
};
