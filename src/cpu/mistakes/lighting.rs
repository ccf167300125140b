//! Wrong lines in the lighting formula.

use super::{Recipe, Stage};
use crate::cpu::textbook::lighting::{self, Illumination, SurfaceColors};
use crate::cpu::textbook::{DrawState, Frame};
use crate::scene::{Scene, Shading, World};

pub const UNCLAMPED_DIFFUSE: Recipe = Recipe {
    stage: Stage::Lighting,
    label: "Diffuse not clamped",
    symptom: "The side away from a light goes darker than the ambient light allows.",
    cure: "Use max(N·L, 0): a light behind the surface adds nothing.",
    // Right: normal.dot(to_light).max(0.0)
    make: |stages| stages.diffuse_share = |directions| directions.normal.dot(directions.to_light),
    why_idle: without_lights,
};

pub const REVERSED_LIGHT: Recipe = Recipe {
    stage: Stage::Lighting,
    label: "Light reversed",
    symptom: "The side that faces the light is dark, and the far side is lit.",
    cure: "L points from the surface towards the light, and N points out of the surface.",
    // Right: lighting::direction_to_light(frame, light, position)
    make: |stages| {
        stages.direction_to_light = |frame, light, position| -lighting::direction_to_light(frame, light, position)
    },
    why_idle: without_lights,
};

pub const LIGHT_IN_WRONG_SPACE: Recipe = Recipe {
    stage: Stage::Lighting,
    label: "Light in the wrong space",
    symptom: "The lights follow the camera round.",
    cure: "Put N, L and V in one space: all in the world's, or all through the view matrix.",
    // Right: no matrix. A normal in view space against a light in the world comes to this.
    make: |stages| {
        stages.direction_to_light = |frame, light, position| {
            frame
                .matrices
                .view_from_world
                .transpose()
                .transform_vector3(lighting::direction_to_light(frame, light, position))
        }
    },
    why_idle: without_lights,
};

pub const CONSTANT_VIEW: Recipe = Recipe {
    stage: Stage::Lighting,
    label: "One view direction for all pixels",
    symptom: "Highlights sit in slightly wrong places, the more so towards the sides.",
    cure: "V is normalize(eye - position), which differs from pixel to pixel.",
    // Right: unit(frame.camera.eye - position)
    make: |stages| stages.direction_to_eye = |frame, _| -frame.camera.forward(),
    why_idle: without_lights,
};

pub const AMBIENT_PER_LIGHT: Recipe = Recipe {
    stage: Stage::Lighting,
    label: "Ambient added for each light",
    symptom: "Shadowed sides are too bright, and more so with every light.",
    cure: "Add the ambient term once, outside the loop over the lights.",
    make: |stages| stages.surface_colors = with_ambient_in_the_loop,
    why_idle: |scene, world| {
        without_lights(scene, world).or((scene.lights.iter().filter(|light| light.enabled).count() == 1)
            .then_some("With one light, once for each light is right."))
    },
};

fn with_ambient_in_the_loop(frame: &Frame, state: &DrawState, light: Illumination) -> SurfaceColors {
    let (material, ambient_light) = (&state.draw.material, frame.render.ambient * frame.lights.len() as f32);
    // Right: frame.render.ambient, once.
    let lit = light.diffuse * material.diffuse + ambient_light * material.ambient;
    SurfaceColors { lit, ..lighting::surface_colors(frame, state, light) }
}

pub(super) fn without_lights(scene: &Scene, _: &World) -> Option<&'static str> {
    matches!(scene.render.shading, Shading::Unlit | Shading::Normals)
        .then_some("Unlit and Normals shading use no lights. Choose another under Shading.")
}
