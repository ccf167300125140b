//! Reads a tile's visibility: which triangles show in it, and at which pixels of which blocks.

use super::interpolate::Batch;
use crate::cpu::fast::frame::Frame;
use crate::cpu::fast::lanes::{LANES, block_offsets};
use crate::cpu::fast::tile::{BLOCK_PX, BLOCKS_PER_ROW, FragmentId, Tile, corner_of};
use fearless_simd::{Level, dispatch, prelude::*};
use glam::IVec2;

/// The pixels of one block that show one triangle.
#[derive(Clone, Copy)]
pub struct Run {
    pub draw: u32,
    /// The triangle's batch times 16, plus its lane there.
    pub surface: u32,
    pub block: u16,
    pub lanes: u16,
}

const RECENT_IDS: usize = 1024;

pub struct VisibleSurfaces {
    runs: Vec<Run>,
    /// The first `batch_count` are this tile's; the rest keep their memory for later.
    pub batches: Vec<Batch>,
    batch_count: usize,
    /// The surfaces of ids met before. Two ids that collide only cost a second set-up.
    recent: Box<[(u32, u32); RECENT_IDS]>,
}

impl Default for VisibleSurfaces {
    fn default() -> Self {
        Self { runs: Vec::new(), batches: Vec::new(), batch_count: 0, recent: Box::new([(0, 0); RECENT_IDS]) }
    }
}

impl VisibleSurfaces {
    /// Finds the tile's triangles and sets them up. Returns how many pixels they cover.
    pub fn gather(&mut self, level: Level, frame: &Frame, tile: &Tile) -> u64 {
        self.runs.clear();
        self.batch_count = 0;
        if tile.is_empty {
            return 0;
        }
        let covered = dispatch!(level, simd => self.find_runs(simd, frame, tile));
        if frame.draws.len() > 1 {
            self.runs.sort_unstable_by_key(|run| (run.draw, run.block));
        }
        for batch in &mut self.batches[..self.batch_count] {
            dispatch!(level, simd => batch.set_up(simd, frame));
        }
        covered
    }

    /// The runs, a row of blocks at a time and one material at a time.
    #[inline(always)]
    pub fn strips(&self) -> impl Iterator<Item = &[Run]> {
        self.runs.chunk_by(|a, b| a.draw == b.draw && usize::from(a.block ^ b.block) < BLOCKS_PER_ROW)
    }

    #[inline(always)]
    fn find_runs<S: Simd>(&mut self, simd: S, frame: &Frame, tile: &Tile) -> u64 {
        self.recent.fill((FragmentId::NONE.0, 0));
        let (columns, rows) = block_offsets(simd);
        let has_part_blocks = (tile.rect.end.x | tile.rect.end.y) % BLOCK_PX != 0;
        let mut covered = 0;
        for (block, stored) in tile.ids.iter().enumerate() {
            let (ids, origin) = (stored.load(simd), tile.block_origin(block));
            let mut waiting = ids.simd_ne(FragmentId::NONE.0).to_bitmask();
            if has_part_blocks {
                waiting &= (columns.simd_lt(tile.rect.end.x - origin.x) & rows.simd_lt(tile.rect.end.y - origin.y))
                    .to_bitmask();
            }
            covered += u64::from(waiting.count_ones());
            while waiting != 0 {
                let lane = waiting.trailing_zeros() as usize % LANES;
                let id = stored.0[lane];
                let lanes = ids.simd_eq(id).to_bitmask() & waiting;
                waiting ^= lanes;

                let slot = (id.wrapping_mul(0x9E37_79B9) >> 22) as usize % RECENT_IDS;
                if self.recent[slot].0 != id {
                    let pixel = origin + IVec2::new(lane as i32 % BLOCK_PX, lane as i32 / BLOCK_PX);
                    self.recent[slot] = (id, self.add_surface(frame, FragmentId(id), pixel));
                }
                let surface = self.recent[slot].1;
                let draw = self.batches[surface as usize / LANES].draw as u32;
                self.runs.push(Run { draw, surface, block: block as u16, lanes: lanes as u16 });
            }
        }
        covered
    }

    /// Gives the triangle a lane in a batch of its draw. `pixel` is one that it covers.
    #[inline(always)]
    fn add_surface(&mut self, frame: &Frame, id: FragmentId, pixel: IVec2) -> u32 {
        let address = frame.world.locate(id.triangle_number());
        let latest = self.batches[..self.batch_count].iter().rposition(|batch| batch.draw == address.draw);
        let index = latest.filter(|&index| self.batches[index].count < LANES).unwrap_or(self.batch_count);
        if index == self.batch_count {
            self.open_batch(address.draw);
        }
        (index * LANES + self.batches[index].push(address, corner_of(id.turn()).into(), pixel)) as u32
    }

    #[inline(never)]
    fn open_batch(&mut self, draw: usize) {
        if self.batch_count == self.batches.len() {
            self.batches.push(Batch::default());
        }
        let batch = &mut self.batches[self.batch_count];
        (batch.draw, batch.count) = (draw, 0);
        self.batch_count += 1;
    }
}
