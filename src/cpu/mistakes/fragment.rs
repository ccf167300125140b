//! Wrong lines in the fragment shader.

use super::{Recipe, Stage};
use crate::scene::Shading;

pub const UNNORMALIZED_NORMALS: Recipe = Recipe {
    stage: Stage::Lighting,
    label: "Normals not normalised",
    symptom: "Light dims between vertices and highlights break into spots.",
    cure: "Normalise the normal again at each pixel: a blend of unit vectors is shorter than 1.",
    // Right: unit(interpolated)
    make: |stages| stages.pixel_normal = |interpolated| interpolated,
    why_idle: |scene, _| {
        (!matches!(scene.render.shading, Shading::Phong | Shading::Normals))
            .then_some("Only Phong and Normals shading interpolate the normal.")
    },
};
