//! Wrong ways to clip.

use super::{Recipe, Stage};
use crate::cpu::textbook::Frame;
use crate::cpu::textbook::clip::{self, NEAR_PLANE, Polygon, SIDE_PLANES};
use glam::{Vec3, Vec4};

pub const NO_NEAR_CLIP: Recipe = Recipe {
    stage: Stage::Coverage,
    label: "No near clipping",
    symptom: "Triangles that reach behind the eye flip across the screen.",
    cure: "Clip against z = -w in clip space, before dividing by w.",
    make: |stages| stages.clip = without_near_plane,
    why_idle: |_, _| None,
};

fn without_near_plane(frame: &Frame, triangle: [Vec4; 3]) -> Polygon {
    if triangle.iter().all(|&corner| clip::outcode(frame, corner) & NEAR_PLANE == 0) {
        return clip::to_frustum(frame, triangle);
    }
    // Dividing by a negative w puts a corner where its negative would go: mirrored through the picture's centre.
    let mirrored = triangle.map(|corner| corner * corner.w.signum());
    let short_of_far = mirrored.map(|corner| corner.with_z(corner.z.min(corner.w * 0.999_999)));
    // Right: clip::to_planes(frame, triangle, ALL_PLANES)
    let mut polygon = clip::to_planes(frame, short_of_far, SIDE_PLANES);
    // Its varyings are divided by that negative w too.
    let signs = Vec3::from(triangle.map(|corner| corner.w.signum()));
    polygon.iter_mut().for_each(|corner| corner.weights *= signs);
    polygon
}

pub const DROP_CLIPPED: Recipe = Recipe {
    stage: Stage::Coverage,
    label: "Dropping clipped triangles",
    symptom: "Triangles vanish as soon as one corner leaves the view.",
    cure: "Discard a triangle only when all its corners are outside one plane; cut the rest.",
    // Right: a & b & c != 0
    make: |stages| stages.is_outside = |[a, b, c]| a | b | c != 0,
    why_idle: |_, _| None,
};
