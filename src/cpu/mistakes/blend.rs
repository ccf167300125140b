//! Wrong ways to mix colours.

use super::{Recipe, Stage};
use crate::cpu::textbook::blend;
use crate::scene::{AlphaMode, Antialiasing, Scene, World};

pub const WRITES_DEPTH: Recipe = Recipe {
    stage: Stage::Depth,
    label: "Writing depth while blending",
    symptom: "A see-through surface hides those that are drawn after it, so parts behind it go missing.",
    cure: "Test a blended fragment's depth, but do not store it: glDepthMask(GL_FALSE).",
    // Right: mode != AlphaMode::Blend
    make: |stages| stages.writes_depth = |_| true,
    why_idle: |scene, world| without_blending(world).or(super::depth::without_z_buffer(scene, world)),
};

pub const BLEND_ENCODED: Recipe = Recipe {
    stage: Stage::Output,
    label: "Blending encoded colours",
    symptom: "Where a see-through surface differs much from what is behind it, the mix is too dark.",
    cure: "Decode the stored sRGB colour, blend in linear light, and encode the result.",
    // Right: blend::over(color, alpha, behind, is_srgb)
    make: |stages| stages.blend = |color, alpha, behind, _| blend::over(color, alpha, behind, false),
    why_idle: |scene, world| without_blending(world).or(without_srgb(scene)),
};

pub const AVERAGE_ENCODED: Recipe = Recipe {
    stage: Stage::Output,
    label: "Averaging encoded colours",
    symptom: "Smoothed edges are too dark, so that a thin bright line looks like a twisted rope.",
    cure: "Decode each sRGB sample, take the mean in linear light, and encode that.",
    // Right: blend::mean(samples, is_srgb)
    make: |stages| stages.mean = |samples, _| blend::mean(samples, false),
    why_idle: |scene, _| {
        let is_off = scene.render.antialiasing == Antialiasing::Off;
        is_off.then_some("There is one sample a pixel: see Antialiasing, under Drawing.").or(without_srgb(scene))
    },
};

fn without_blending(world: &World) -> Option<&'static str> {
    let is_used = world.draws.iter().any(|draw| draw.material.alpha == AlphaMode::Blend);
    (!is_used).then_some("Nothing is blended: see Alpha, under Material.")
}

pub(super) fn without_srgb(scene: &Scene) -> Option<&'static str> {
    (!scene.render.srgb).then_some("The scene is not sRGB: see Colours, under Shading.")
}
