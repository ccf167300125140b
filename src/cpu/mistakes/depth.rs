//! Wrong depth tests.

use super::{Recipe, Stage};
use crate::cpu::textbook::depth::Test;
use crate::scene::{Scene, Visibility, World};

pub const NO_TEST: Recipe = Recipe {
    stage: Stage::Depth,
    label: "No depth test",
    symptom: "Far parts show through near ones, depending on the order in the file.",
    cure: "Keep a depth per pixel, and write only fragments nearer than it.",
    // Right: depth < stored
    make: |stages| stages.depth_test.passes = |_, _| true,
    why_idle: without_z_buffer,
};

pub const REVERSED_TEST: Recipe = Recipe {
    stage: Stage::Depth,
    label: "Reversed depth test",
    symptom: "The farthest surface wins, so the scene looks turned inside out.",
    cure: "Clear depth to 1 and keep the smaller value: window depth grows with distance.",
    // Right: Test { cleared_to: FARTHEST, passes: |depth, stored| depth < stored }
    make: |stages| stages.depth_test = Test { cleared_to: 0, passes: |depth, stored| depth > stored },
    why_idle: without_z_buffer,
};

pub(super) fn without_z_buffer(scene: &Scene, _: &World) -> Option<&'static str> {
    (scene.render.visibility != Visibility::ZBuffer)
        .then_some("The z-buffer is not in use: see Visibility, under Drawing.")
}
