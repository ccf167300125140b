//! Wrong ways to read a shadow map.

use super::{Recipe, Stage};

pub const NO_BIAS: Recipe = Recipe {
    stage: Stage::Lighting,
    label: "No shadow bias",
    symptom: "Lit surfaces are striped with their own shadow: acne.",
    cure: "Take a small bias off the point's depth before you compare it with the map's.",
    // Right: shadow::bias(plan, position, facing)
    make: |stages| stages.shadow_bias = |_, _, _| 0.0,
    why_idle: |scene, world| {
        let has_shadows = scene.lights.iter().any(|light| light.enabled && light.shadow.is_some());
        super::lighting::without_lights(scene, world)
            .or((!has_shadows).then_some("No light casts a shadow: see Lights."))
    },
};
