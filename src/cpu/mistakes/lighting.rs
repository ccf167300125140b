//! Wrong lines in the lighting formula.

use super::Recipe;
use crate::scene::{Scene, Shading, World};

pub const UNCLAMPED_DIFFUSE: Recipe = Recipe {
    label: "Diffuse not clamped",
    symptom: "The side away from a light goes darker than the ambient light allows.",
    cure: "Use max(N·L, 0): a light behind the surface adds nothing.",
    // Right: normal.dot(to_light).max(0.0)
    make: |stages| stages.diffuse_share = |directions| directions.normal.dot(directions.to_light),
    why_idle: without_lights,
};

fn without_lights(scene: &Scene, _: &World) -> Option<&'static str> {
    matches!(scene.render.shading, Shading::Unlit | Shading::Normals)
        .then_some("Unlit and Normals shading use no lights. Choose another under Shading.")
}
