//! The sRGB transfer curve, and colours as bytes.

use glam::Vec3;
use std::sync::LazyLock;

pub fn srgb_from_linear(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

pub fn linear_from_srgb(encoded: f32) -> f32 {
    if encoded <= 0.040_45 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

pub fn linear_from_srgb_byte(byte: u8) -> f32 {
    static TABLE: LazyLock<[f32; 256]> =
        LazyLock::new(|| std::array::from_fn(|byte| linear_from_srgb(byte as f32 / 255.0)));
    TABLE[usize::from(byte)]
}

/// The nearest byte to a value on 0 to 1.
#[inline]
pub fn byte(value: f32) -> u8 {
    // Adding 2²³ rounds as `round_ties_even` does, which is a slow call before SSE 4.1.
    const SHIFTER: f32 = 8_388_608.0;
    (value * 255.0 + SHIFTER - SHIFTER) as u8
}

#[inline]
pub fn bytes(color: Vec3) -> [u8; 3] {
    color.to_array().map(byte)
}

/// The colours of mip levels 0 to 5 when they are tinted; later levels start again.
pub const MIP_TINTS: [Vec3; 6] = [
    Vec3::new(1.0, 0.1, 0.1),
    Vec3::new(1.0, 0.8, 0.0),
    Vec3::new(0.1, 0.9, 0.1),
    Vec3::new(0.0, 0.9, 1.0),
    Vec3::new(0.2, 0.2, 1.0),
    Vec3::new(1.0, 0.1, 1.0),
];

#[test]
fn a_byte_is_the_nearest_and_ties_go_to_the_even_one() {
    let odd = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -1e9, 1e9];
    for value in (-600..3000).map(|eighths| eighths as f32 / 8.0 / 255.0).chain(odd) {
        assert_eq!(byte(value), (value * 255.0).round_ties_even() as u8, "{value}");
    }
}
