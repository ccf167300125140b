//! The picture, cut into bands for the threads; and how a finished tile gets into it.

use super::gather::prefetch;
use super::lanes::Stored;
use super::tile::{BLOCKS_PER_ROW, BLOCKS_PER_TILE, TILE_PX};
use crate::cpu::textbook::PixelRect;
use crate::scene::Size;
use fearless_simd::{prelude::*, u32x4};
use glam::IVec2;

/// Which tiles of one picture hold nothing but the background, so that the next frame need not clear them again.
#[derive(Default)]
pub struct Blanks {
    size_and_background: Option<(Size, u32)>,
    tiles: Vec<bool>,
}

/// A piece of the picture, one tile high and up to 32 wide, that one thread draws.
pub struct Band<'a, 'b> {
    pub rect: PixelRect,
    /// From the bottom up.
    rows: &'b mut [&'a mut [[u8; 4]]],
    /// For each tile.
    blanks: &'b mut [bool],
    packed_background: u32,
}

/// The picture's rows, cut and regrouped so that each [`Band`] borrows its own.
pub struct Bands<'a> {
    size: Size,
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
        let band_px = tiles.div_ceil(pieces).min(u32::BITS as usize) as i32 * TILE_PX;

        let mut bands = Self { size, rects: Vec::new(), rows: Vec::new() };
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
    pub fn middle_first<'b>(&'b mut self, blanks: &'b mut Blanks, packed_background: u32) -> Vec<Band<'a, 'b>> {
        let tile_count = |rect: &PixelRect| ((rect.end.x - rect.min.x) as usize).div_ceil(TILE_PX as usize);
        if blanks.size_and_background.replace((self.size, packed_background)) != Some((self.size, packed_background)) {
            blanks.tiles = vec![false; self.rects.iter().map(tile_count).sum()];
        }
        let (mut rows, mut blanks, top) = (&mut self.rows[..], &mut blanks.tiles[..], self.size.height as i32);
        let band = |&rect: &PixelRect| {
            let rows = rows.split_off_mut(..(rect.end.y - rect.min.y) as usize)?;
            Some(Band { rect, rows, blanks: blanks.split_off_mut(..tile_count(&rect))?, packed_background })
        };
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

    fn columns(&self, tile: PixelRect) -> std::ops::Range<usize> {
        (tile.min.x - self.rect.min.x) as usize..(tile.end.x - self.rect.min.x) as usize
    }

    /// Clears the tiles whose bits are set, unless they are blank already. Neighbours are cleared in one sweep.
    #[inline(always)]
    pub fn clear(&mut self, mut tiles: u32) {
        for (index, is_blank) in self.blanks.iter_mut().enumerate() {
            let was_blank = std::mem::replace(is_blank, *is_blank || tiles >> index & 1 == 1);
            tiles &= !(u32::from(was_blank) << index);
        }
        while tiles != 0 {
            let first = tiles.trailing_zeros();
            let end = first + (tiles >> first).trailing_ones();
            for row in self.rows.iter_mut() {
                let [first_px, end_px] = [first, end].map(|tile| row.len().min(tile as usize * TILE_PX as usize));
                row[first_px..end_px].fill(self.packed_background.to_le_bytes());
            }
            tiles &= u32::MAX.checked_shl(end).unwrap_or(0);
        }
    }

    /// A tile's rows lie too far apart for the processor to see them coming.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S, tile: PixelRect) {
        let last = self.columns(tile).end - 1;
        for row in self.rows.iter() {
            (0..4).for_each(|line| prefetch(simd, row, last.wrapping_sub(16 * line)));
        }
    }

    #[inline(always)]
    pub fn copy<S: Simd>(&mut self, simd: S, tile: PixelRect, colors: &[Stored<u32>; BLOCKS_PER_TILE]) {
        let columns = self.columns(tile);
        self.blanks[columns.start / TILE_PX as usize] = false;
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
