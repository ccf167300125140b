//! A tile whose pixels are more than their nearest triangle: one with several samples a pixel, or with [`layers`].
//!
//! [`layers`]: super::layers

use super::frame::Frame;
use super::lanes::{LANES, Stored, Vec3s, Words, set_bits};
use super::output::{self, Shades};
use super::shade::TileShader;
use super::tile::{BLOCKS_PER_TILE, FragmentId, SampleTile, Tile};
use crate::cpu::textbook::blend;
use arrayvec::ArrayVec;
use fearless_simd::{Level, dispatch, prelude::*};

const MOST_SAMPLES: usize = 8;
const NONE: u32 = FragmentId::NONE.0;

#[derive(Default)]
pub struct Compositor {
    /// For each sample: its colours so far, and those of the layer in hand.
    stored: Vec<Shades>,
    incoming: Vec<Shades>,
    sharing: Box<Sharing>,
}

/// Shades each triangle once in a pixel, however many of its samples it has.
#[derive(Default)]
struct Sharing {
    /// The ids of each sample that have no colour yet, and the blocks that have any.
    waiting: Vec<[Stored<u32>; BLOCKS_PER_TILE]>,
    blocks: Vec<usize>,
    /// One of those for each pixel.
    turn: Tile,
    shaded: Shades,
}

impl Sharing {
    /// Returns the most pixels that one pass shaded.
    fn shade(
        &mut self,
        level: Level,
        frame: &Frame,
        shader: &mut TileShader,
        tiles: &[Option<&Tile>],
        out: &mut [Shades],
    ) -> u64 {
        if let [Some(only)] = tiles {
            return shader.shade_surfaces(level, frame, only, &mut out[0]);
        }
        self.waiting.resize(tiles.len(), [Stored::default(); BLOCKS_PER_TILE]);
        for (waiting, tile) in self.waiting.iter_mut().zip(tiles) {
            match tile.filter(|tile| !tile.is_empty) {
                Some(tile) => (*waiting, self.turn.rect) = (tile.ids, tile.rect),
                None => waiting.fill(Stored([NONE; LANES])),
            }
        }
        self.blocks.clear();
        self.blocks.extend(0..BLOCKS_PER_TILE);
        let mut most = 0;
        while dispatch!(level, simd => self.pick(simd)) {
            most = most.max(shader.shade_surfaces(level, frame, &self.turn, &mut self.shaded));
            dispatch!(level, simd => self.hand_out(simd, out));
        }
        most
    }

    /// Returns whether any is left.
    #[inline(always)]
    fn pick<S: Simd>(&mut self, simd: S) -> bool {
        let mut kept = 0;
        for index in 0..self.blocks.len() {
            let (block, mut id) = (self.blocks[index] % BLOCKS_PER_TILE, Words::splat(simd, NONE));
            for waiting in &self.waiting {
                id = id.simd_eq(NONE).select(waiting[block].load(simd), id);
            }
            self.turn.ids[block].store(id);
            self.blocks[kept] = block;
            kept += usize::from(id.simd_ne(NONE).any_true());
        }
        self.blocks.truncate(kept);
        self.turn.is_empty = kept == 0;
        kept > 0
    }

    #[inline(always)]
    fn hand_out<S: Simd>(&mut self, simd: S, out: &mut [Shades]) {
        for (waiting, out) in self.waiting.iter_mut().zip(out) {
            for block in self.blocks.iter().map(|block| block % BLOCKS_PER_TILE) {
                let id = waiting[block].load(simd);
                let is_its_turn = id.simd_eq(self.turn.ids[block].load(simd)) & id.simd_ne(NONE);
                let (color, alpha) = (&mut out.colors[block], &mut out.alphas[block]);
                color.store(is_its_turn.select(self.shaded.colors[block].load(simd), color.load(simd)));
                alpha.store(is_its_turn.select(self.shaded.alphas[block].load(simd), alpha.load(simd)));
                waiting[block].store(is_its_turn.select(Words::splat(simd, NONE), id));
            }
        }
    }
}

impl Compositor {
    pub fn start(&mut self, sample_count: usize) {
        self.stored.resize_with(sample_count, Shades::default);
        self.incoming.resize_with(sample_count, Shades::default);
    }

    /// The background and what is opaque. Returns how many pixels show a triangle.
    pub fn shade_nearest(
        &mut self,
        level: Level,
        frame: &Frame,
        shader: &mut TileShader,
        samples: &[SampleTile],
    ) -> u64 {
        // A pixel needs the background if any of its samples does, and no id is less than that of none.
        let bare = &mut self.sharing.turn;
        (bare.rect, bare.is_empty) = (samples[0].nearest.rect, samples.iter().any(|sample| sample.nearest.is_empty));
        for block in (0..BLOCKS_PER_TILE).take_while(|_| frame.sky.is_some() && !bare.is_empty) {
            let least =
                |lane: usize| samples.iter().map(|sample| sample.nearest.ids[block].0[lane]).min().unwrap_or(NONE);
            bare.ids[block].0 = std::array::from_fn(least);
        }
        if let [first, rest @ ..] = &mut self.stored[..] {
            shader.paint_background(level, frame, bare, first);
            rest.iter_mut().for_each(|other| other.colors = first.colors);
        }
        let tiles: ArrayVec<_, MOST_SAMPLES> = samples.iter().map(|sample| Some(&sample.nearest)).collect();
        self.sharing.shade(level, frame, shader, &tiles, &mut self.stored)
    }

    /// Shades the layers that have been collected, and puts each on top. Returns the most pixels in one.
    pub fn add_layers(
        &mut self,
        level: Level,
        frame: &Frame,
        shader: &mut TileShader,
        samples: &mut [SampleTile],
    ) -> u64 {
        let mut most = 0;
        for depth in 0..samples.iter().map(|sample| sample.layers.used).max().unwrap_or(0) {
            let tiles: ArrayVec<_, MOST_SAMPLES> = samples.iter().map(|sample| sample.layers.get(depth)).collect();
            most = most.max(self.sharing.shade(level, frame, shader, &tiles, &mut self.incoming));
            drop(tiles);
            for ((sample, incoming), stored) in samples.iter_mut().zip(&self.incoming).zip(&mut self.stored) {
                if let Some(layer) = sample.layers.get(depth) {
                    dispatch!(level, simd => merge(simd, frame, (layer, incoming), (&mut sample.nearest, stored)));
                }
            }
        }
        most
    }

    /// The mean of each pixel's samples.
    pub fn resolve(&mut self, level: Level, is_srgb: bool) -> &[Stored<u32>; BLOCKS_PER_TILE] {
        if self.stored.len() > 1 {
            dispatch!(level, simd => average(simd, &mut self.stored, is_srgb));
        }
        &self.stored[0].colors
    }
}

/// The depth test again, since a cut-out in an earlier layer may have won; then a write, or a blend.
#[inline(always)]
fn merge<S: Simd>(
    simd: S,
    frame: &Frame,
    (layer, incoming): (&Tile, &Shades),
    (nearest, stored): (&mut Tile, &mut Shades),
) {
    let is_srgb = frame.render.srgb;
    for block in 0..BLOCKS_PER_TILE {
        let (id, key) = (layer.ids[block].load(simd), layer.keys[block].load(simd));
        if !id.simd_ne(NONE).any_true() {
            continue;
        }
        let (old_id, old_key) = (nearest.ids[block].load(simd), nearest.keys[block].load(simd));
        let (color, alpha) = (incoming.colors[block].load(simd), incoming.alphas[block].load(simd));
        let is_nearer = key.simd_lt(old_key) | key.simd_eq(old_key) & id.simd_lt(old_id);
        let passes = id.simd_ne(NONE) & is_nearer & alpha.simd_gt(Shades::DISCARDED);
        let (replaces, behind) = (passes & alpha.simd_eq(Shades::SOLID), stored.colors[block].load(simd));
        nearest.ids[block].store(replaces.select(id, old_id));
        nearest.keys[block].store(replaces.select(key, old_key));

        let mut result = color;
        if (passes & !replaces).any_true() {
            let mixed: Vec3s<S> = output::unpack(behind, is_srgb).mix(output::unpack(color, is_srgb), alpha);
            let mixed = output::pack(frame, mixed);
            let is_unseen = (alpha * 255.0).simd_le(0.5);
            result = replaces.select(color, is_unseen.select(mixed & (behind | 0xFF_FFFF), mixed));
        }
        stored.colors[block].store(passes.select(result, behind));
    }
}

/// Leaves the mean in the first. Their number is a power of two.
#[inline(always)]
fn average<S: Simd>(simd: S, samples: &mut [Shades], is_srgb: bool) {
    const PAIR: u32 = 0x00FF_00FF;
    let (count, zero) = (samples.len() as u32, Words::splat(simd, 0));
    for block in 0..BLOCKS_PER_TILE {
        let first = samples[0].colors[block].load(simd);
        // Red and blue, and green and alpha, each with room to add up.
        let (mut low, mut high, mut unlike) = (zero + count / 2 * 0x1_0001, zero + count / 2, zero);
        for sample in samples.iter() {
            let color = sample.colors[block].load(simd);
            (low, high, unlike) = (low + (color & PAIR), high + (color >> 8 & 0xFF), unlike | color ^ first);
        }
        if is_srgb {
            for lane in set_bits(unlike.simd_ne(0).to_bitmask() as u16) {
                let colors: ArrayVec<_, MOST_SAMPLES> =
                    samples.iter().map(|one| one.colors[block].0[lane].to_le_bytes()).collect();
                samples[0].colors[block].0[lane] = u32::from_le_bytes(blend::mean(&colors, true));
            }
        } else {
            let shift = count.ilog2();
            samples[0].colors[block].store(low >> shift & PAIR | high >> shift << 8 | (first | unlike) & 0xFF00_0000);
        }
    }
}
