//! Wrong ways to cull.

use super::{Recipe, Stage};
use crate::cpu::textbook::assemble;
use crate::scene::Cull;

pub const REVERSED_CULLING: Recipe = Recipe {
    stage: Stage::Coverage,
    label: "Reversed culling",
    symptom: "The near side is missing and the inside of the far side shows.",
    cure: "Check the sign of the area, the mesh's winding, and whether your y axis points down.",
    // Right: assemble::is_culled(frame, state, winding)
    make: |stages| stages.is_culled = |frame, state, winding| assemble::is_culled(frame, state, winding.reversed()),
    why_idle: |scene, _| {
        (scene.render.cull == Cull::None).then_some("Nothing is being culled: see Cull, under Drawing.")
    },
};
