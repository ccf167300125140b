//! Stage 7: a tile's winning triangles become colours, each pixel shaded once.
//!
//! | Step | File | GLSL twin |
//! |---|---|---|
//! | Find the triangles that show, and their pixels | this one | |
//! | Shade their corners | [`corners`] | `vertex.glsl`, `flat.geom` |
//! | Interpolate, with perspective correction | [`interpolate`], [`varyings`] | fixed function |
//! | Shade each pixel | [`fragment`], [`lighting`] | `mesh.frag`, `lighting.glsl` |
//! | Read images | [`sampler`], [`environment`] | `texture()`, `sky.frag` |

mod corners;
mod environment;
mod fragment;
mod interpolate;
mod lighting;
mod sampler;
mod varyings;

pub use fragment::Shaded;
pub use interpolate::weight_planes;
pub use lighting::illuminate;
pub use varyings::{Needs, Varyings};

use super::frame::Frame;
use super::lanes::{Floats, LANES, Mask, Stored, Words, block_offsets, set_bits};
use super::output::{self, Bands};
use super::visibility::{BLOCK_PX, BLOCKS_PER_ROW, BLOCKS_PER_TILE, FragmentId, Tile};
use fearless_simd::{Level, dispatch, prelude::*};
use glam::IVec2;
use interpolate::Batch;
use varyings::Strip;

/// The pixels of one block that show one triangle.
#[derive(Clone, Copy)]
struct Run {
    draw: u32,
    /// The triangle's batch times 16, plus its lane there.
    surface: u32,
    block: u16,
    lanes: u16,
}

const RECENT_IDS: usize = 1024;

pub struct TileShader {
    runs: Vec<Run>,
    /// The first `batch_count` are this tile's; the rest keep their memory for later.
    batches: Vec<Batch>,
    batch_count: usize,
    /// The surfaces of ids met before. Two ids that collide only cost a second set-up.
    recent: Box<[(u32, u32); RECENT_IDS]>,
    strip: Box<Strip>,
    colors: Box<[Stored<u32>; BLOCKS_PER_TILE]>,
}

impl Default for TileShader {
    fn default() -> Self {
        Self {
            runs: Vec::new(),
            batches: Vec::new(),
            batch_count: 0,
            recent: Box::new([(0, 0); RECENT_IDS]),
            strip: Box::default(),
            colors: Box::new([Stored::default(); BLOCKS_PER_TILE]),
        }
    }
}

/// The positions of a block's pixels.
#[inline(always)]
fn pixel_positions<S: Simd>(simd: S, tile: &Tile, block: usize) -> [Floats<S>; 2] {
    let ((columns, rows), origin) = (block_offsets(simd), tile.block_origin(block));
    [(columns + origin.x).to_float(), (rows + origin.y).to_float()]
}

/// Runs are shaded a row of blocks at a time, and one material at a time.
fn same_strip(a: &Run, b: &Run) -> bool {
    a.draw == b.draw && usize::from(a.block) / BLOCKS_PER_ROW == usize::from(b.block) / BLOCKS_PER_ROW
}

impl TileShader {
    /// Shades the tile into the picture, and returns how many of its pixels show a triangle.
    pub fn shade_into(&mut self, level: Level, frame: &Frame, tile: &Tile, bands: &Bands) -> u64 {
        let covered = self.prepare(level, frame, tile);
        let background = output::packed_background(frame);
        if covered == 0 && frame.sky.is_none() {
            dispatch!(level, _ => bands.fill(tile.rect, background));
            return 0;
        }
        if covered < (BLOCKS_PER_TILE * LANES) as u64 {
            dispatch!(level, simd => self.paint_background(simd, frame, tile, background));
        }
        dispatch!(level, simd => self.shade_runs(simd, frame, tile));
        dispatch!(level, _ => bands.copy(tile.rect, &self.colors));
        covered
    }

    fn prepare(&mut self, level: Level, frame: &Frame, tile: &Tile) -> u64 {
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
            self.batch_count += 1;
            if index == self.batches.len() {
                self.batches.push(Batch::default());
            }
            (self.batches[index].draw, self.batches[index].count) = (address.draw, 0);
        }
        (index * LANES + self.batches[index].push(address, id.edge(), pixel)) as u32
    }

    #[inline(always)]
    fn paint_background<S: Simd>(&mut self, simd: S, frame: &Frame, tile: &Tile, background: u32) {
        let Some(sky) = frame.sky else { return self.colors.fill(Stored([background; LANES])) };
        for (block, colors) in self.colors.iter_mut().enumerate() {
            if tile.is_empty || tile.ids[block].load(simd).simd_eq(FragmentId::NONE.0).any_true() {
                colors.store(output::pack(frame, environment::sky(frame, sky, pixel_positions(simd, tile, block))));
            }
        }
    }

    #[inline(always)]
    fn shade_runs<S: Simd>(&mut self, simd: S, frame: &Frame, tile: &Tile) {
        for runs in self.runs.chunk_by(same_strip) {
            let state = &frame.draws[runs[0].draw as usize];
            let first_block = usize::from(runs[0].block) / BLOCKS_PER_ROW * BLOCKS_PER_ROW;
            let (columns, coverage) = interpolate_strip(simd, frame, tile, runs, &self.batches, &mut self.strip);
            for column in set_bits(columns) {
                let color = fragment::shade(frame, state, &Varyings::new(simd, &self.strip, column)).color;
                let stored = &mut self.colors[(first_block + column) % BLOCKS_PER_TILE];
                let is_covered = Mask::from_bitmask(simd, coverage[column % BLOCKS_PER_ROW].into());
                let merged: Words<S> = is_covered.select(output::pack(frame, color), stored.load(simd));
                stored.store(merged);
            }
        }
    }

    /// The packed colour of a pixel that shows no triangle.
    #[inline(always)]
    pub fn background_at<S: Simd>(&mut self, simd: S, frame: &Frame, tile: &Tile, pixel: IVec2) -> u32 {
        self.paint_background(simd, frame, tile, output::packed_background(frame));
        let (block, lane) = Tile::place(pixel);
        self.colors[block].0[lane]
    }

    /// Shades the block that holds `pixel` just as [`Self::shade_into`] does, but keeps every term.
    #[inline(always)]
    pub fn explain<S: Simd>(
        &mut self,
        simd: S,
        frame: &Frame,
        tile: &Tile,
        pixel: IVec2,
    ) -> Option<(Varyings<'_, S>, Shaded<S>)> {
        self.prepare(simd.level(), frame, tile);
        let (block, lane) = Tile::place(pixel);
        let holds_pixel = |run: &Run| usize::from(run.block) == block && run.lanes & 1 << lane != 0;
        let runs = self.runs.chunk_by(same_strip).find(|runs| runs.iter().any(holds_pixel))?;
        interpolate_strip(simd, frame, tile, runs, &self.batches, &mut self.strip);
        let varyings = Varyings::new(simd, &self.strip, block % BLOCKS_PER_ROW);
        Some((varyings, fragment::shade(frame, &frame.draws[runs[0].draw as usize], &varyings)))
    }
}

/// Fills `strip` from the runs. Returns a bit for each column that has any, and each column's covered lanes.
#[inline(always)]
fn interpolate_strip<S: Simd>(
    simd: S,
    frame: &Frame,
    tile: &Tile,
    runs: &[Run],
    batches: &[Batch],
    strip: &mut Strip,
) -> (u64, [u16; BLOCKS_PER_ROW]) {
    let needs = &frame.draws[runs[0].draw as usize].needs;
    let (mut columns, mut coverage) = (0, [0; BLOCKS_PER_ROW]);
    for run in runs {
        let column = usize::from(run.block) % BLOCKS_PER_ROW;
        // A block's first run also fills the lanes that no triangle covers, so that they hold nothing stale.
        let written = Mask::from_bitmask(simd, (run.lanes | !coverage[column]).into());
        columns |= 1 << column;
        coverage[column] |= run.lanes;
        let (batch, lane) = (&batches[run.surface as usize / LANES], run.surface as usize % LANES);
        batch.interpolate(lane, pixel_positions(simd, tile, run.block.into()), written, needs, strip, column);
    }
    (columns, coverage)
}
