//! Stage 6: the depth test, and the buffers that record which triangle won each pixel.

use super::lanes::{LANES, Stored};
use super::project::FARTHEST_DEPTH;
use crate::scene::Size;
use glam::IVec2;

/// The pixels from `min` up to, but not including, `end`; y points up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PixelRect {
    pub min: IVec2,
    pub end: IVec2,
}

impl PixelRect {
    pub fn of(size: Size) -> Self {
        Self { min: IVec2::ZERO, end: IVec2::new(size.width as i32, size.height as i32) }
    }

    #[inline(always)]
    pub fn contains(self, pixel: IVec2) -> bool {
        pixel.cmpge(self.min).all() && pixel.cmplt(self.end).all()
    }

    #[inline(always)]
    pub fn intersection(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), end: self.end.min(other.end) }
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        (self.min.x >= self.end.x) | (self.min.y >= self.end.y)
    }

    pub fn pixels(self) -> impl Iterator<Item = IVec2> {
        (self.min.y..self.end.y).flat_map(move |y| (self.min.x..self.end.x).map(move |x| IVec2::new(x, y)))
    }
}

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

    #[inline(always)]
    pub fn turn(self) -> u8 {
        self.0 as u8 & 3
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DepthTest {
    #[default]
    Less,
    Greater,
    Always,
}

/// The whole picture's visibility, row by row, as the scanline rasterizer fills it.
#[derive(Default)]
pub struct VisibilityBuffer {
    pub rect: PixelRect,
    test: DepthTest,
    samples: Vec<Sample>,
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub depth: u32,
    pub winner: FragmentId,
    pub fragment_count: u32,
}

impl VisibilityBuffer {
    pub fn clear(&mut self, rect: PixelRect, test: DepthTest) {
        let depth = if test == DepthTest::Greater { 0 } else { FARTHEST_DEPTH };
        (self.rect, self.test) = (rect, test);
        self.samples.clear();
        self.samples.resize(
            (rect.end - rect.min).element_product() as usize,
            Sample { depth, winner: FragmentId::NONE, fragment_count: 0 },
        );
    }

    fn index(&self, pixel: IVec2) -> usize {
        let within = pixel - self.rect.min;
        (within.y * (self.rect.end.x - self.rect.min.x) + within.x) as usize
    }

    pub fn sample(&self, pixel: IVec2) -> Sample {
        self.samples[self.index(pixel)]
    }

    /// The z-buffer algorithm. Returns whether the fragment passed.
    pub fn test_and_write(&mut self, pixel: IVec2, depth: u32, id: FragmentId) -> bool {
        let index = self.index(pixel);
        let sample = &mut self.samples[index];
        sample.fragment_count += 1;
        let passes = match self.test {
            DepthTest::Less => depth < sample.depth,
            DepthTest::Greater => depth > sample.depth,
            DepthTest::Always => true,
        };
        if passes {
            (sample.depth, sample.winner) = (depth, id);
        }
        passes
    }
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

impl Default for Tile {
    fn default() -> Self {
        let blocks = [Stored::default(); BLOCKS_PER_TILE];
        Self { rect: PixelRect::default(), keys: blocks, ids: blocks, is_empty: true, clear_key: 0 }
    }
}

impl Tile {
    pub fn start(&mut self, rect: PixelRect, test: DepthTest) {
        (self.rect, self.is_empty) = (rect, true);
        self.clear_key = if test == DepthTest::Always { u32::MAX } else { FARTHEST_DEPTH };
    }

    #[inline(always)]
    pub fn ready_for_writing(&mut self) {
        if std::mem::take(&mut self.is_empty) {
            self.keys.fill(Stored([self.clear_key; LANES]));
            self.ids.fill(Stored([FragmentId::NONE.0; LANES]));
        }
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

    pub fn copy_from(&mut self, buffer: &VisibilityBuffer) {
        self.ready_for_writing();
        for pixel in self.rect.pixels() {
            let (block, lane) = Self::place(pixel);
            self.ids[block].0[lane] = buffer.sample(pixel).winner.0;
        }
    }
}
