//! Stage 8: colours become bytes, and tiles are copied into the picture.

use super::frame::Frame;
use super::lanes::{Floats, Stored, Vec3s, Words, nearest_int, pow, splat};
use super::visibility::{BLOCKS_PER_ROW, BLOCKS_PER_TILE, PixelRect, TILE_PX};
use crate::scene::{Mistake, Mistakes, Picture};
use fearless_simd::prelude::*;
use glam::IVec2;
use std::sync::{Mutex, PoisonError};

#[inline(always)]
fn srgb_from_linear<S: Simd>(linear: Floats<S>) -> Floats<S> {
    linear
        .simd_le(0.003_130_8)
        .select(linear * 12.92, pow(linear, splat(linear.simd, 1.0 / 2.4)).mul_add(1.055, -0.055))
}

#[inline(always)]
fn byte<S: Simd>(value: Floats<S>, encode_srgb: bool) -> Words<S> {
    let clamped = value.max(0.0).min(1.0);
    nearest_int(if encode_srgb { srgb_from_linear(clamped) } else { clamped } * 255.0).bitcast()
}

/// RGBA, with red in the lowest byte.
#[inline(always)]
pub fn pack<S: Simd>(frame: &Frame, color: Vec3s<S>) -> Words<S> {
    let (red, blue) = if frame.mistakes.has(Mistake::SwappedRedBlue) { (color.z, color.x) } else { (color.x, color.z) };
    byte(red, frame.encode_srgb)
        | byte(color.y, frame.encode_srgb) << 8
        | byte(blue, frame.encode_srgb) << 16
        | 0xFF00_0000
}

pub fn packed_background(frame: &Frame) -> u32 {
    let [red, green, blue] = frame.background;
    u32::from_le_bytes(if frame.mistakes.has(Mistake::SwappedRedBlue) {
        [blue, green, red, 0]
    } else {
        [red, green, blue, 0]
    })
}

/// The picture, cut into bands one tile high so that threads can write to it side by side.
pub struct Bands<'a> {
    rect: PixelRect,
    /// From y = 0 up.
    bands: Vec<Mutex<&'a mut [[u8; 4]]>>,
    /// Window y points up and a picture's rows run down, so the rows are normally turned over.
    flips: bool,
}

impl<'a> Bands<'a> {
    pub fn new(picture: &'a mut Picture, mistakes: Mistakes) -> Self {
        let (rect, flips) = (PixelRect::of(picture.size), !mistakes.has(Mistake::UpsideDown));
        let band_pixels = (rect.end.x * TILE_PX) as usize;
        let bands = if flips {
            picture.pixels.rchunks_mut(band_pixels).map(Mutex::new).collect()
        } else {
            picture.pixels.chunks_mut(band_pixels).map(Mutex::new).collect()
        };
        Self { rect, bands, flips }
    }

    /// Tiles are numbered up each column, so that threads seldom want the same band at once.
    pub fn tile_rect(&self, number: usize) -> Option<PixelRect> {
        let min = IVec2::new((number / self.bands.len()) as i32, (number % self.bands.len()) as i32) * TILE_PX;
        Some(PixelRect { min, end: min + TILE_PX }.intersection(self.rect)).filter(|rect| !rect.is_empty())
    }

    /// Hands each row of the tile to `write`, with its number from the tile's bottom.
    #[inline(always)]
    fn write_rows(&self, tile: PixelRect, mut write: impl FnMut(usize, &mut [[u8; 4]])) {
        let mut band = self.bands[(tile.min.y / TILE_PX) as usize].lock().unwrap_or_else(PoisonError::into_inner);
        let last_row = (tile.end.y - tile.min.y - 1) as usize;
        for (index, row) in band.chunks_exact_mut(self.rect.end.x as usize).enumerate() {
            write(
                if self.flips { last_row - index } else { index },
                &mut row[tile.min.x as usize..tile.end.x as usize],
            );
        }
    }

    #[inline(always)]
    pub fn fill(&self, tile: PixelRect, packed: u32) {
        self.write_rows(
            tile,
            #[inline(always)]
            |_, row| row.fill(packed.to_le_bytes()),
        );
    }

    #[inline(always)]
    pub fn copy(&self, tile: PixelRect, blocks: &[Stored<u32>; BLOCKS_PER_TILE]) {
        self.write_rows(
            tile,
            #[inline(always)]
            |y, row| {
                let (blocks, first_lane) = (&blocks[y / 4 * BLOCKS_PER_ROW..][..BLOCKS_PER_ROW], y % 4 * 4);
                let (fours, rest) = row.as_chunks_mut::<4>();
                for (four, block) in fours.iter_mut().zip(blocks) {
                    *four = std::array::from_fn(|lane| block.0[first_lane + lane].to_le_bytes());
                }
                for (lane, pixel) in rest.iter_mut().enumerate() {
                    *pixel = blocks[fours.len()].0[first_lane + lane].to_le_bytes();
                }
            },
        );
    }
}
