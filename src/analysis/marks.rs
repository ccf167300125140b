//! Marks for an image, by how far down the pipeline it is right.

use super::diagnose::Diagnosis;
use crate::cpu::mistakes::Stage;
use crate::scene::{Features, LoadedScene, Shading};

/// A stage that is right only once an earlier fault is allowed for earns this share of its marks.
const AFTER_A_FAULT: f64 = 0.25;

/// The stages that the scene's picture depends on.
pub fn stages_used(loaded: &LoadedScene) -> Vec<Stage> {
    let uses = |is_used: fn(Features) -> bool| {
        loaded.world.draws.iter().any(|draw| is_used(draw.features(&loaded.scene.render)))
    };
    let is_lit = uses(|features| features.shading != Shading::Unlit);
    let is_used = |stage: &Stage| match stage {
        Stage::Interpolation => is_lit || uses(|features| features.vertex_colors || features.has_maps()),
        Stage::Texture => uses(|features| features.has_maps()),
        Stage::Lighting => is_lit,
        Stage::Placement | Stage::Coverage | Stage::Depth | Stage::Output => true,
    };
    Stage::ALL.into_iter().filter(is_used).collect()
}

/// From 0 to 1. The stages weigh the same, save that an exercise's `topic` weighs as much as all the others together.
pub fn share(diagnosis: &Diagnosis, stages: &[Stage], topic: Option<Stage>) -> f64 {
    let Some(first_fault) = diagnosis.findings.first().map(|finding| finding.stage) else { return 1.0 };
    let weight = |stage: &Stage| if Some(*stage) == topic { stages.len() as f64 - 1.0 } else { 1.0 };
    let earned = |stage: &Stage| weight(stage) * if *stage < first_fault { 1.0 } else { AFTER_A_FAULT };
    let right = stages.iter().filter(|stage| diagnosis.right_stages.contains(stage));
    // A fault in a stage that the scene should not even have still costs something.
    (right.map(earned).sum::<f64>() / stages.iter().map(weight).sum::<f64>()).min(0.95) + 0.0
}
