//! A tile's visibility buffer: which triangle has won each pixel so far.

use super::lanes::{LANES, Stored, Words};
use super::layers::Layers;
use crate::cpu::textbook::{PixelRect, depth};
use fearless_simd::prelude::*;
use glam::{IVec2, Vec2};

/// A triangle's number in drawing order, and the turn of its line or point that made the fragment. Ids rise with that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FragmentId(pub u32);

impl FragmentId {
    pub const NONE: Self = Self(0);

    #[inline(always)]
    pub fn new(triangle_number: u32, turn: u8) -> Self {
        Self((triangle_number + 1) << 2 | u32::from(turn))
    }

    #[inline(always)]
    pub fn triangle_number(self) -> u32 {
        (self.0 >> 2) - 1
    }

    /// [`Self::triangle_number`] and [`corner_of`] its turn, for sixteen.
    #[inline(always)]
    pub fn numbers_and_corners<S: Simd>(ids: Words<S>) -> (Words<S>, Words<S>) {
        let turns = ids & 3;
        ((ids >> 2) - 1, turns.simd_eq(0).select(turns + 2, turns - 1))
    }

    #[inline(always)]
    pub fn turn(self) -> u8 {
        self.0 as u8 & 3
    }
}

/// The corner at which a turn's line starts, or its point stands. Lines take turns 0 to 2, and points 1 to 3.
#[inline(always)]
pub fn corner_of(turn: u8) -> u8 {
    (turn + 2) % 3
}

/// A tile's side in pixels. Its depths and ids together fit a core's nearest cache.
pub const TILE_PX: i32 = 64;
pub const BLOCK_PX: i32 = 4;
pub const BLOCKS_PER_ROW: usize = (TILE_PX / BLOCK_PX) as usize;
pub const BLOCKS_PER_TILE: usize = BLOCKS_PER_ROW * BLOCKS_PER_ROW;

/// One tile's visibility, stored as 4×4 blocks so that a block is one set of lanes.
///
/// Triangles may arrive in any order. The fragment with the lowest key wins, and among equal keys the lowest id,
/// which is what the depth test gives in drawing order.
pub struct Tile {
    pub rect: PixelRect,
    pub keys: [Stored<u32>; BLOCKS_PER_TILE],
    pub ids: [Stored<u32>; BLOCKS_PER_TILE],
    /// Most tiles of most pictures get no triangle, so the buffers are cleared only when one comes.
    pub is_empty: bool,
    clear_key: u32,
}

/// What the rasterizer fills for one sample of each of a tile's pixels.
#[derive(Default)]
pub struct SampleTile {
    pub nearest: Tile,
    /// From the pixels' centres.
    pub offset_px: Vec2,
    /// While cut-outs and blended triangles are drawn, what passes the depth test goes here, and not to `nearest`.
    pub is_collecting: bool,
    pub layers: Layers,
}

impl Default for Tile {
    fn default() -> Self {
        let blocks = [Stored::default(); BLOCKS_PER_TILE];
        Self { rect: PixelRect::default(), keys: blocks, ids: blocks, is_empty: true, clear_key: 0 }
    }
}

impl Tile {
    pub fn start(&mut self, rect: PixelRect, tests_depth: bool) {
        (self.rect, self.is_empty) = (rect, true);
        self.clear_key = if tests_depth { depth::FARTHEST } else { u32::MAX };
    }

    #[inline(always)]
    pub fn ready_for_writing(&mut self) {
        if std::mem::take(&mut self.is_empty) {
            self.keys.fill(Stored([self.clear_key; LANES]));
            self.ids.fill(Stored([FragmentId::NONE.0; LANES]));
        }
    }

    /// The depth test and the write, for one fragment.
    #[inline(always)]
    pub fn plot(&mut self, (block, lane): (usize, usize), key: u32, id: FragmentId) {
        let block = block % BLOCKS_PER_TILE;
        let (stored_key, stored_id) = (&mut self.keys[block].0[lane], &mut self.ids[block].0[lane]);
        let joined = |key: u32, id: u32| u64::from(key) << 32 | u64::from(id);
        let winner = joined(key, id.0).min(joined(*stored_key, *stored_id));
        (*stored_key, *stored_id) = ((winner >> 32) as u32, winner as u32);
    }

    /// The block and lane of a pixel of the picture.
    #[inline(always)]
    pub fn place(pixel: IVec2) -> (usize, usize) {
        let (x, y) = ((pixel.x & (TILE_PX - 1)) as usize, (pixel.y & (TILE_PX - 1)) as usize);
        (y / 4 * BLOCKS_PER_ROW + x / 4, y % 4 * 4 + x % 4)
    }

    /// The bottom-left pixel of a block.
    #[inline(always)]
    pub fn block_origin(&self, block: usize) -> IVec2 {
        self.rect.min + IVec2::new((block % BLOCKS_PER_ROW) as i32, (block / BLOCKS_PER_ROW) as i32) * BLOCK_PX
    }
}
