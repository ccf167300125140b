//! Stages 9 and 10, where colours are mixed: a fragment with what is behind it, and a pixel's samples with each other.
//!
//! Both mix light, so with sRGB the stored bytes are decoded first, and the result is encoded again.

use crate::scene::{AlphaMode, color};
use glam::{UVec4, Vec3};

fn decoded(bytes: [u8; 3], is_srgb: bool) -> Vec3 {
    bytes.map(|byte| if is_srgb { color::linear_from_srgb_byte(byte) } else { f32::from(byte) / 255.0 }).into()
}

fn encoded(light: Vec3, is_srgb: bool) -> [u8; 3] {
    color::bytes(if is_srgb { light.map(color::srgb_from_linear) } else { light })
}

/// `glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)`. The order matters: the last one counts for most.
pub fn over(color: [u8; 3], alpha: f32, behind: [u8; 3], is_srgb: bool) -> [u8; 3] {
    encoded(alpha * decoded(color, is_srgb) + (1.0 - alpha) * decoded(behind, is_srgb), is_srgb)
}

/// `glDepthMask`. What can be seen through must not hide what is drawn after it.
pub fn writes_depth(mode: AlphaMode) -> bool {
    mode != AlphaMode::Blend
}

/// One pixel from its samples: the twin of `resolve.frag`. It counts as drawn on if any of them was.
#[inline]
pub fn mean(samples: &[[u8; 4]], is_srgb: bool) -> [u8; 4] {
    let (count, drawn) = (samples.len() as u32, samples.iter().fold(0, |drawn, sample| drawn | sample[3]));
    let [red, green, blue] = if is_srgb && samples.iter().any(|sample| *sample != samples[0]) {
        let light: Vec3 = samples.iter().map(|&[red, green, blue, _]| decoded([red, green, blue], true)).sum();
        encoded(light / count as f32, true)
    } else {
        let sum: UVec4 = samples.iter().map(|sample| UVec4::from(sample.map(u32::from))).sum();
        ((sum + count / 2) / count).truncate().to_array().map(|channel| channel as u8)
    };
    [red, green, blue, drawn]
}
