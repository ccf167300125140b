//! Wrong ways to decide which pixels a triangle covers.

use super::Recipe;
use crate::scene::Mode;

pub const NO_FILL_RULE: Recipe = Recipe {
    label: "No fill rule",
    symptom: "Pinholes and cracks open where a shared edge runs exactly through pixel centres.",
    cure: "Give a pixel that lies exactly on a left or bottom edge to that triangle.",
    // Right: true for just one of the two triangles that share the edge.
    make: |stages| stages.owns_edge = |_, _| false,
    why_idle: |scene, _| (scene.render.mode != Mode::Solid).then_some("The fill rule is for solid triangles."),
};
