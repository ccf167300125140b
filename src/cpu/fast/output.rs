//! Colours become bytes, and tiles are copied into the picture.

use super::frame::Frame;
use super::lanes::{Floats, Portable, Stored, Vec3s, Words, nearest_int, pow, splat};
use super::tile::{BLOCKS_PER_ROW, BLOCKS_PER_TILE, TILE_PX};
use crate::cpu::textbook::{PixelRect, blend};
use crate::scene::{Picture, Size};
use fearless_simd::{prelude::*, u32x4};
use glam::{IVec2, Vec3};
use rayon::prelude::*;

#[inline(always)]
fn srgb_from_linear<S: Simd>(linear: Floats<S>) -> Floats<S> {
    linear
        .simd_le(0.003_130_8)
        .select(linear * 12.92, pow(linear, splat(linear.simd, 1.0 / 2.4)).mul_add(1.055, -0.055))
}

#[inline(always)]
fn byte<S: Simd>(value: Floats<S>, encode_srgb: bool) -> Words<S> {
    let clamped = value.at_least(0.0).at_most(1.0);
    nearest_int(if encode_srgb { srgb_from_linear(clamped) } else { clamped } * 255.0).bitcast()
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

/// A piece of the picture, one tile high and some tiles wide, that one thread draws.
pub struct Band<'a, 'b> {
    rect: PixelRect,
    /// From the bottom up.
    rows: &'b mut [&'a mut [[u8; 4]]],
}

/// The picture's rows, cut and regrouped so that each [`Band`] borrows its own.
pub struct Bands<'a> {
    rects: Vec<PixelRect>,
    rows: Vec<&'a mut [[u8; 4]]>,
}

impl<'a> Bands<'a> {
    /// Bands are as wide as they can be, since memory is fastest in long runs, while each thread still gets several.
    /// `uncut` are the rows from the bottom up.
    pub fn new(mut uncut: Vec<&'a mut [[u8; 4]]>, size: Size, thread_count: usize) -> Self {
        let whole = PixelRect::of(size);
        let tiles = size.width.div_ceil(TILE_PX as u32) as usize;
        let pieces = (12 * thread_count).div_ceil(size.height.div_ceil(TILE_PX as u32) as usize);
        let band_px = tiles.div_ceil(pieces).min(32) as i32 * TILE_PX;

        let mut bands = Self { rects: Vec::new(), rows: Vec::new() };
        for (rows, y) in uncut.chunks_mut(TILE_PX as usize).zip((0..).step_by(TILE_PX as usize)) {
            for min in (0..whole.end.x).step_by(band_px as usize).map(|x| IVec2::new(x, y)) {
                let rect = PixelRect { min, end: min + IVec2::new(band_px, TILE_PX) }.intersection(whole);
                bands.rects.push(rect);
                bands.rows.extend(rows.iter_mut().filter_map(|row| row.split_off_mut(..(rect.end.x - min.x) as usize)));
            }
        }
        bands
    }

    /// The middle of the picture is usually the most work, so it comes first and the threads finish together.
    pub fn middle_first(&mut self) -> Vec<Band<'a, '_>> {
        let (mut rows, top) = (&mut self.rows[..], self.rects.last().map_or(0, |rect| rect.end.y));
        let band =
            |&rect: &PixelRect| Some(Band { rect, rows: rows.split_off_mut(..(rect.end.y - rect.min.y) as usize)? });
        let mut bands: Vec<Band> = self.rects.iter().filter_map(band).collect();
        bands.sort_by_key(|band| (band.rect.min.y + band.rect.end.y - top).abs());
        bands
    }
}

impl Band<'_, '_> {
    pub fn tiles(&self) -> impl Iterator<Item = PixelRect> + use<> {
        let rect = self.rect;
        let tile =
            move |x: i32| PixelRect { min: rect.min.with_x(x), end: rect.end.with_x(rect.end.x.min(x + TILE_PX)) };
        (rect.min.x..rect.end.x).step_by(TILE_PX as usize).map(tile)
    }

    /// This also brings the band into the cache in one sweep, ahead of the tiles' scattered writes.
    #[inline(always)]
    pub fn clear(&mut self, packed: u32) {
        for row in self.rows.iter_mut() {
            row.fill(packed.to_le_bytes());
        }
    }

    #[inline(always)]
    pub fn copy<S: Simd>(&mut self, simd: S, tile: PixelRect, colors: &[Stored<u32>; BLOCKS_PER_TILE]) {
        let columns = (tile.min.x - self.rect.min.x) as usize..(tile.end.x - self.rect.min.x) as usize;
        for (y, row) in self.rows.iter_mut().enumerate() {
            let (blocks, first_lane) = (&colors.as_chunks::<BLOCKS_PER_ROW>().0[y / 4 % BLOCKS_PER_ROW], y % 4 * 4);
            let (sixteens, rest) = row[columns.clone()].as_chunks_mut::<16>();
            for (out, [a, b, c, d]) in sixteens.iter_mut().zip(blocks.as_chunks().0) {
                let left = block_row(simd, a, first_lane).combine(block_row(simd, b, first_lane));
                let right = block_row(simd, c, first_lane).combine(block_row(simd, d, first_lane));
                *out = bytemuck::cast(left.combine(right).to_array());
            }
            for (pixel, x) in rest.iter_mut().zip(16 * sixteens.len()..) {
                *pixel = blocks[x / 4].0[first_lane + x % 4].to_le_bytes();
            }
        }
    }
}

#[inline(always)]
fn block_row<S: Simd>(simd: S, block: &Stored<u32>, first_lane: usize) -> u32x4<S> {
    u32x4::from_slice(simd, &block.0[first_lane..first_lane + 4])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_a_number_or_too_large_comes_out_the_same_on_every_processor() {
        for (name, level) in crate::cpu::simd_levels() {
            let found = fearless_simd::dispatch!(level, simd => [f32::NAN, -f32::NAN, f32::INFINITY, -3e9, 0.5].map(|number| {
                let lanes = splat(simd, number);
                (byte(lanes, false)[0], byte(lanes, true)[7], lanes.at_most(1.0)[3], lanes.whole()[15])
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
