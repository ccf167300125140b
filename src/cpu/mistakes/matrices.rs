//! Wrong matrices.

use super::{Recipe, Stage};
use crate::cpu::textbook::matrices::Matrices;
use crate::scene::{Camera, Size};
use glam::{Mat4, Vec3};

pub const INTEGER_ASPECT: Recipe = Recipe {
    stage: Stage::Placement,
    label: "Aspect ratio in integers",
    symptom: "The picture is stretched sideways: by 1.33 at 640×480.",
    cure: "Divide width by height in floating point, and divide the projection's x by that.",
    make: |stages| stages.matrices = with_integer_aspect,
    why_idle: |_, _| None,
};

fn with_integer_aspect(camera: &Camera, size: Size) -> Matrices {
    // Right: size.width as f32 / size.height as f32
    let aspect = (size.width / size.height).max(1) as f32;
    scaled(Matrices::new(camera, size), size.aspect() / aspect, 1.0)
}

pub const FOV_IN_DEGREES: Recipe = Recipe {
    stage: Stage::Placement,
    label: "Field of view in degrees",
    symptom: "Everything is the wrong size, and may be turned over.",
    cure: "tan() takes radians: multiply the angle by π/180.",
    make: |stages| stages.matrices = with_tangent_of_degrees,
    why_idle: |_, _| None,
};

fn with_tangent_of_degrees(camera: &Camera, size: Size) -> Matrices {
    let right_slope = (camera.vfov_degrees.to_radians() / 2.0).tan();
    let slope = (camera.vfov_degrees / 2.0).tan();
    scaled(Matrices::new(camera, size), right_slope / slope, right_slope / slope)
}

pub const VIEWPORT_ONE_SHORT: Recipe = Recipe {
    stage: Stage::Placement,
    label: "Viewport one pixel short",
    symptom: "The picture is a pixel too narrow and too low, which shows only along edges.",
    cure: "Map -1 to 0 and +1 to the width, not width - 1. Pixel x covers x to x + 1.",
    make: |stages| stages.matrices = with_short_viewport,
    why_idle: |_, _| None,
};

fn with_short_viewport(camera: &Camera, size: Size) -> Matrices {
    let right = Matrices::new(camera, size);
    // Right: size.to_vec2()
    let extent_px = size.to_vec2() - 1.0;
    Matrices {
        window_from_ndc: Mat4::from_scale((extent_px / size.to_vec2()).extend(1.0)) * right.window_from_ndc,
        ..right
    }
}

fn scaled(right: Matrices, x: f32, y: f32) -> Matrices {
    let clip_from_view = Mat4::from_scale(Vec3::new(x, y, 1.0)) * right.clip_from_view;
    Matrices::joining(right.view_from_world, clip_from_view, right.window_from_ndc)
}
