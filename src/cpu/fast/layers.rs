//! Fragments that must be shaded before it is known what they do to a pixel: cut-outs, and those that are blended.
//!
//! They arrive in any order. Each pixel keeps its first few in drawing order, so a layer holds at most one fragment
//! of each pixel and is shaded like any other tile. Where a pixel has more, the tile is rasterized again for the next
//! few. So memory is fixed, however deep the scene is.

use super::lanes::{LANES, Mask, Stored, Words};
use super::tile::{BLOCKS_PER_TILE, FragmentId, Tile};
use crate::cpu::textbook::PixelRect;
use fearless_simd::prelude::*;

const MOST_LAYERS: usize = 8;
/// The rank of no fragment.
const VACANT: u32 = u32::MAX;

type Ranks = [Stored<u32>; BLOCKS_PER_TILE];

struct Layer {
    tile: Tile,
    ranks: Ranks,
}

#[derive(Default)]
pub struct Layers {
    /// The first `used` are this round's; the rest keep their memory for later.
    list: Vec<Layer>,
    pub used: usize,
    pub has_overflowed: bool,
    rect: PixelRect,
    /// After the first round: the last rank that each pixel has dealt with.
    done: Vec<Stored<u32>>,
}

impl Layers {
    pub fn start(&mut self, rect: PixelRect) {
        (self.rect, self.used, self.has_overflowed) = (rect, 0, false);
        self.done.clear();
    }

    /// A pixel that did not fill the last layer has no more to come.
    pub fn start_next_round(&mut self) {
        self.done.clear();
        match self.list[..self.used].get(MOST_LAYERS - 1) {
            Some(last) => self.done.extend(&last.ranks),
            None => self.done.resize(BLOCKS_PER_TILE, Stored([VACANT; LANES])),
        }
        (self.used, self.has_overflowed) = (0, false);
    }

    pub fn get(&self, depth: usize) -> Option<&Tile> {
        self.list[..self.used].get(depth).map(|layer| &layer.tile)
    }

    #[inline(never)]
    fn open(&mut self) {
        if self.used == self.list.len() {
            self.list.push(Layer { tile: Tile::default(), ranks: [Stored::default(); BLOCKS_PER_TILE] });
        }
        let layer = &mut self.list[self.used];
        // A key counts only beside an id, so they need no clearing.
        (layer.tile.rect, layer.tile.is_empty) = (self.rect, false);
        layer.tile.ids.fill(Stored([FragmentId::NONE.0; LANES]));
        layer.ranks.fill(Stored([VACANT; LANES]));
        self.used += 1;
    }

    /// An insertion sort in each lane. The fragment is its rank, its depth key and its id.
    #[inline(always)]
    pub fn insert<S: Simd>(&mut self, block: usize, mut is_new: Mask<S>, mut fragment: [Words<S>; 3]) {
        let (simd, block) = (fragment[0].simd, block % BLOCKS_PER_TILE);
        if let Some(done) = self.done.get(block) {
            is_new &= fragment[0].simd_gt(done.load(simd));
        }
        fragment[0] = is_new.select(fragment[0], Words::splat(simd, VACANT));
        let mut depth = 0;
        while fragment[0].simd_ne(VACANT).any_true() {
            if depth == MOST_LAYERS {
                return self.has_overflowed = true;
            }
            if depth == self.used {
                self.open();
            }
            let Layer { tile, ranks } = &mut self.list[depth];
            let goes_here = fragment[0].simd_lt(ranks[block].load(simd));
            for (moving, stored) in fragment.iter_mut().zip([ranks, &mut tile.keys, &mut tile.ids]) {
                let old = stored[block].load(simd);
                stored[block].store(goes_here.select(*moving, old));
                *moving = goes_here.select(old, *moving);
            }
            depth += 1;
        }
    }
}
