//! Colours become bytes, and bytes colours.

use super::frame::Frame;
use super::lanes::{Floats, Portable, Stored, Vec3s, Words, pow, splat};
use super::tile::BLOCKS_PER_TILE;
use crate::cpu::textbook::blend;
use crate::scene::Picture;
use fearless_simd::prelude::*;
use glam::Vec3;
use rayon::prelude::*;

#[inline(always)]
fn srgb_from_linear<S: Simd>(linear: Floats<S>) -> Floats<S> {
    linear
        .simd_le(0.003_130_8)
        .select(linear * 12.92, pow(linear, splat(linear.simd, 1.0 / 2.4)).mul_add(1.055, -0.055))
}

/// In the lowest eight bits. Adding 2²³ rounds it there, and leaves the next sixteen clear.
#[inline(always)]
fn byte<S: Simd>(value: Floats<S>, encode_srgb: bool) -> Words<S> {
    let clamped = value.at_least(0.0).at_most(1.0);
    (if encode_srgb { srgb_from_linear(clamped) } else { clamped } * 255.0 + 8_388_608.0).bitcast()
}

/// RGBA, with red in the lowest byte.
#[inline(always)]
pub fn pack<S: Simd>(frame: &Frame, color: Vec3s<S>) -> Words<S> {
    let is_srgb = frame.render.srgb;
    byte(color.x, is_srgb) | byte(color.y, is_srgb) << 8 | byte(color.z, is_srgb) << 16 | 0xFF00_0000
}

#[inline(always)]
fn linear_from_srgb<S: Simd>(encoded: Floats<S>) -> Floats<S> {
    encoded
        .simd_le(0.040_45)
        .select(encoded * (1.0 / 12.92), pow((encoded + 0.055) * (1.0 / 1.055), splat(encoded.simd, 2.4)))
}

/// Red, green and blue from their bytes, in linear light.
#[inline(always)]
pub fn decoded<S: Simd>([x, y, z]: [Words<S>; 3], is_srgb: bool) -> Vec3s<S> {
    let bytes = Vec3s { x: x.cast_signed().to_float(), y: y.cast_signed().to_float(), z: z.cast_signed().to_float() };
    let color = bytes * Vec3::splat(1.0 / 255.0);
    if !is_srgb {
        return color;
    }
    Vec3s { x: linear_from_srgb(color.x), y: linear_from_srgb(color.y), z: linear_from_srgb(color.z) }
}

#[inline(always)]
pub fn unpack<S: Simd>(packed: Words<S>, is_srgb: bool) -> Vec3s<S> {
    decoded([packed & 0xFF, packed >> 8 & 0xFF, packed >> 16 & 0xFF], is_srgb)
}

/// What a tile's fragments were shaded to, by 4×4 blocks.
pub struct Shades {
    /// Packed.
    pub colors: [Stored<u32>; BLOCKS_PER_TILE],
    /// Only of those that are not opaque: from 0 to 1 for one that is blended, or what became of a cut-out's.
    pub alphas: [Stored<f32>; BLOCKS_PER_TILE],
}

impl Shades {
    pub const DISCARDED: f32 = -1.0;
    pub const SOLID: f32 = 2.0;
}

impl Default for Shades {
    fn default() -> Self {
        Self { colors: [Stored::default(); BLOCKS_PER_TILE], alphas: [Stored::default(); BLOCKS_PER_TILE] }
    }
}

/// From a supersampled frame's pixels to the picture's.
pub fn shrink(frame: &Frame, large: &[[u8; 4]], picture: &mut Picture) {
    let (step, width, is_srgb) = (frame.supersampling as usize, frame.size.width as usize, frame.render.srgb);
    picture.pixels.par_chunks_mut(width / step).zip(large.par_chunks(width * step)).for_each(|(row, rows)| {
        // A size that is known when it is compiled is several times as fast.
        match step {
            2 => shrink_row::<2>(row, rows, is_srgb),
            3 => shrink_row::<3>(row, rows, is_srgb),
            _ => shrink_row::<4>(row, rows, is_srgb),
        }
    });
}

fn shrink_row<const STEP: usize>(row: &mut [[u8; 4]], rows: &[[u8; 4]], is_srgb: bool) {
    let (width, runs) = (row.len(), rows.as_chunks::<STEP>().0);
    for (x, pixel) in row.iter_mut().enumerate() {
        let square: [[[u8; 4]; STEP]; STEP] = std::array::from_fn(|y| runs[y * width + x]);
        *pixel = blend::mean(square.as_flattened(), is_srgb);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_a_number_or_too_large_comes_out_the_same_on_every_processor() {
        for (name, level) in crate::cpu::simd_levels() {
            let found = fearless_simd::dispatch!(level, simd => [f32::NAN, -f32::NAN, f32::INFINITY, -3e9, 0.5].map(|number| {
                let lanes = splat(simd, number);
                (byte(lanes, false)[0] & 0xFF_FFFF, byte(lanes, true)[7] & 0xFF_FFFF, lanes.at_most(1.0)[3], lanes.whole()[15])
            }));
            let of_nan = (0, 0, 1.0, i32::MIN);
            assert_eq!(
                found,
                [of_nan, of_nan, (255, 255, 1.0, i32::MIN), (0, 0, -3e9, i32::MIN), (128, 188, 0.5, 0)],
                "{name}"
            );
        }
    }
}
