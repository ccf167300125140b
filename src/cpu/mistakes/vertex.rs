//! Wrong lines in the vertex shader.

use super::{Recipe, Stage};
use crate::cpu::textbook::varyings::Vertex;
use crate::cpu::textbook::{DrawState, Frame, vertex};
use crate::scene::{Scene, Shading, World};
use glam::{Mat3, Vec3};

pub const MODEL_MATRIX_NORMALS: Recipe = Recipe {
    stage: Stage::Lighting,
    label: "Normals through the model matrix",
    symptom: "A stretched or squashed object is lit as if it were stretched the other way.",
    cure: "Transform normals by the inverse transpose of the model matrix.",
    // Right: Mat3::from_mat4(draw.world_from_model).inverse().transpose()
    make: |stages| stages.normal_matrix = |draw| Mat3::from_mat4(draw.world_from_model),
    why_idle: |scene, _| {
        matches!(scene.render.shading, Shading::Flat | Shading::Unlit)
            .then_some("Flat and Unlit shading use no vertex normals.")
    },
};

pub const FLIPPED_TEXTURE: Recipe = Recipe {
    stage: Stage::Texture,
    label: "Flipped texture",
    symptom: "Images are upside down on the surface, or land on the wrong parts of it.",
    cure: "v = 0 is the image's bottom row, and files store the top row first: use 1 - v.",
    make: |stages| stages.shade_vertex = with_v_from_the_top,
    why_idle: without_images,
};

fn with_v_from_the_top(frame: &Frame, state: &DrawState, offset: Vec3, index: usize) -> Vertex {
    let mut vertex = vertex::shade(frame, state, offset, index);
    // Right: v as it is.
    vertex.varyings.uv.y = 1.0 - vertex.varyings.uv.y;
    vertex
}

pub(super) fn without_images(scene: &Scene, world: &World) -> Option<&'static str> {
    let has_images = world.draws.iter().any(|draw| draw.features(&scene.render).has_maps());
    (!has_images).then_some("No image is mapped: see Mapping.")
}
