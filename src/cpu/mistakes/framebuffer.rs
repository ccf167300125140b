//! Wrong ways to store the picture.

use super::{Recipe, Stage};
use crate::scene::color;
use glam::Vec3Swizzles;

pub const UPSIDE_DOWN: Recipe = Recipe {
    stage: Stage::Placement,
    label: "Upside down",
    symptom: "The picture is mirrored top to bottom.",
    cure: "Window y points up and image rows run down: write row height - 1 - y.",
    // Right: size.height - 1 - y
    make: |stages| stages.image_row = |y, _| y,
    why_idle: |_, _| None,
};

pub const SWAPPED_RED_BLUE: Recipe = Recipe {
    stage: Stage::Output,
    label: "Red and blue swapped",
    symptom: "Warm colours turn cold, while greys and greens look right.",
    cure: "Write the channels in the order that the image format expects. BMP and TGA store blue first.",
    // Right: color::bytes(color)
    make: |stages| stages.to_bytes = |color| color::bytes(color.zyx()),
    why_idle: |_, _| None,
};

pub const NO_GAMMA: Recipe = Recipe {
    stage: Stage::Output,
    label: "No gamma encoding",
    symptom: "An sRGB scene is too dark, with harsh shadows.",
    cure: "Light in linear units, then encode the result with the sRGB curve.",
    // Right: color::srgb_from_linear(linear)
    make: |stages| stages.encode_srgb = |linear| linear,
    why_idle: |scene, _| super::blend::without_srgb(scene),
};

pub const WRAPPED_BYTES: Recipe = Recipe {
    stage: Stage::Output,
    label: "Bytes that wrap round",
    symptom: "The brightest places turn to dark or garish blotches.",
    cure: "Clamp each channel to 0 to 1 before it becomes a byte.",
    // Right: color.clamp(0, 1)
    make: |stages| stages.clamp = |color| (color * 255.0).round().rem_euclid(glam::Vec3::splat(256.0)) / 255.0,
    why_idle: |_, _| None,
};

pub const EXTRA_GAMMA: Recipe = Recipe {
    stage: Stage::Output,
    label: "Gamma encoded once too often",
    symptom: "The picture is pale and washed out.",
    cure: "Encode only where the scene is sRGB, and then only once.",
    // Right: color::bytes(color)
    make: |stages| stages.to_bytes = |color| color::bytes(color.map(color::srgb_from_linear)),
    why_idle: |_, _| None,
};
