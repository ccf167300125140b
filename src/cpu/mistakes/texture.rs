//! Wrong ways to read an image.

use super::vertex::without_images;
use super::{Recipe, Stage};
use crate::cpu::textbook::{Fragment, Frame, texture};
use crate::scene::Texture;
use glam::{Vec2Swizzles, Vec4};

pub const HALF_TEXEL: Recipe = Recipe {
    stage: Stage::Texture,
    label: "Half a texel off",
    symptom: "The image sits half a texel too far left and down, which shows where it is magnified.",
    cure: "Texel centres are at (i + 0.5) / size: blend round uv · size - 0.5, or take floor(uv · size) for the nearest.",
    // Right: uv.as_dvec2() * size.as_dvec2() - 0.5
    make: |stages| stages.texel_point = |uv, size| uv.as_dvec2() * size.as_dvec2(),
    why_idle: without_images,
};

pub const NO_MIPMAPS: Recipe = Recipe {
    stage: Stage::Texture,
    label: "No mipmaps",
    symptom: "Distant textures sparkle and break into moiré.",
    cure: "Build the mip levels, and read the one at log₂ of the texels that a pixel's step crosses.",
    // Right: texture::mip_level(choices, texture, uv_per_px)
    make: |stages| stages.mip_level = |_, _, _| 0.0,
    why_idle: |scene, world| {
        without_images(scene, world)
            .or((!scene.render.filter().uses_mipmaps()).then_some("This filter reads no mip levels: see Mapping."))
    },
};

pub const SWAPPED_UV: Recipe = Recipe {
    stage: Stage::Texture,
    label: "u and v swapped",
    symptom: "Images are mirrored about their diagonal.",
    cure: "u picks the column and v the row: read image[row][column].",
    make: |stages| stages.texture = with_u_as_row,
    why_idle: without_images,
};

fn with_u_as_row(frame: &Frame, image: &Texture, fragment: &Fragment) -> Vec4 {
    let mut swapped = *fragment;
    // Right: uv.xy()
    (swapped.varyings.uv, swapped.uv_per_px) = (fragment.varyings.uv.yx(), fragment.uv_per_px.map(|step| step.yx()));
    texture::sample(frame, image, &swapped)
}
