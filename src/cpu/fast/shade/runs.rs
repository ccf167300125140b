//! Reads a tile's visibility: which triangles show in it, and at which pixels of which blocks.
//!
//! Little here can be predicted, so the loops hardly branch. Nor does the place of a store wait on a long
//! calculation, since the loads after it would have to wait too.

use super::interpolate::Batch;
use super::varyings::STRIP_BLOCKS;
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::lanes::{Ints, LANES, Words, block_offsets, set_bits};
use crate::cpu::fast::tile::{BLOCK_PX, BLOCKS_PER_ROW, BLOCKS_PER_TILE, FragmentId, Tile};
use fearless_simd::{prelude::*, u16x16};

/// The pixels of one block that show one draw.
#[derive(Clone, Copy, Default)]
pub struct Patch {
    pub draw: u32,
    pub block: u16,
    pub lanes: u16,
}

/// The pixels of a patch that show one triangle.
#[derive(Clone, Copy, Default)]
pub struct Run {
    id: u32,
    /// The triangle's batch times 16, plus its lane there.
    pub surface: u16,
    /// The patch's place in its strip.
    pub column: u16,
    /// Of one of its pixels: the block times 16, plus the lane.
    anchor: u16,
    pub lanes: u16,
}

/// No list is longer than a tile has pixels, and each has room for one entry that is not counted.
const MOST_ENTRIES: usize = 2 * BLOCKS_PER_TILE * LANES;
const RECENT_IDS: usize = 1024;

type List<T> = Box<[T; MOST_ENTRIES]>;

fn list<T: Copy + Default>() -> List<T> {
    Box::new([T::default(); MOST_ENTRIES])
}

/// What shows in a tile.
#[derive(Default)]
pub struct Patches {
    /// By draw.
    pub list: Vec<Patch>,
    pub pixel_count: u64,
    /// Where they are all of one triangle, as most of a floor's or a wall's are.
    pub sole_id: Option<FragmentId>,
}

#[inline(always)]
pub fn find_patches<S: Simd>(simd: S, frame: &Frame, tile: &Tile, found: &mut Patches) {
    let patches = &mut found.list;
    patches.clear();
    (found.pixel_count, found.sole_id) = (0, None);
    if tile.is_empty {
        return;
    }
    let ((columns, rows), mut covered) = (block_offsets(simd), 0);
    // Less one, the id of no fragment is the greatest.
    let (mut below_least_ids, mut most_ids) = (Words::splat(simd, u32::MAX), Words::splat(simd, 0));
    let has_part_blocks = (tile.rect.end.x | tile.rect.end.y) % BLOCK_PX != 0;
    for (row, blocks) in tile.ids.as_chunks::<BLOCKS_PER_ROW>().0.iter().enumerate() {
        let mut lanes = [0; BLOCKS_PER_ROW];
        for (column, ids) in blocks.iter().enumerate() {
            let ids = ids.load(simd);
            (below_least_ids, most_ids) = (below_least_ids.min(ids - 1), most_ids.max(ids));
            let mut is_covered = ids.simd_ne(FragmentId::NONE.0);
            if has_part_blocks {
                let room = tile.rect.end - tile.block_origin(row * BLOCKS_PER_ROW + column);
                is_covered &= columns.simd_lt(room.x) & rows.simd_lt(room.y);
            }
            lanes[column] = is_covered.to_bitmask() as u16;
        }
        let patch =
            |column: usize| Patch { draw: 0, block: (row * BLOCKS_PER_ROW + column) as u16, lanes: lanes[column] };
        if lanes == [u16::MAX; BLOCKS_PER_ROW] {
            patches.extend((0..BLOCKS_PER_ROW).map(patch));
            covered += (BLOCKS_PER_ROW * LANES) as u64;
            continue;
        }
        for column in set_bits(u16x16::load_array(simd, lanes).simd_ne(0).to_bitmask() as u16) {
            patches.push(patch(column));
            covered += u64::from(lanes[column].count_ones());
        }
    }
    if covered == 0 {
        return;
    }
    let [least, most] = [below_least_ids.reduce_min() + 1, most_ids.reduce_max()].map(FragmentId);
    (found.pixel_count, found.sole_id) = (covered, (least == most).then_some(most));
    if frame.draws.len() > 1 {
        match [least, most].map(|id| frame.world.locate(id.triangle_number()).draw as u32) {
            [first, last] if first == last => patches.iter_mut().for_each(|patch| patch.draw = first),
            _ => split_by_draw(simd, frame, tile, patches),
        }
    }
}

#[inline(always)]
fn split_by_draw<S: Simd>(simd: S, frame: &Frame, tile: &Tile, patches: &mut Vec<Patch>) {
    let (mut next, mut draw, mut own_ids) = (0, 0, 0..0);
    while let Some(&Patch { block, lanes, .. }) = patches.get(next) {
        let ids = &tile.ids[usize::from(block) % BLOCKS_PER_TILE];
        let first = ids.0[lanes.trailing_zeros() as usize % LANES];
        if !own_ids.contains(&first) {
            draw = frame.world.locate(FragmentId(first).triangle_number()).draw;
            let (start, count) =
                (frame.draws[draw].draw.first_in_scene, frame.draws[draw].draw.triangle_count() as u32);
            own_ids = FragmentId::new(start, 0).0..FragmentId::new(start + count, 0).0;
        }
        let own = (ids.load(simd) - own_ids.start).simd_lt(own_ids.end - own_ids.start).to_bitmask() as u16 & lanes;
        patches[next] = Patch { draw: draw as u32, block, lanes: own };
        if own != lanes {
            patches.push(Patch { draw: 0, block, lanes: lanes ^ own });
        }
        next += 1;
    }
    patches.sort_by_key(|patch| patch.draw);
}

/// The triangles of one draw that show in a tile.
pub struct VisibleSurfaces {
    /// For each strip: the first run of each of its patches, and then the others.
    runs: List<Run>,
    strip_ends: Vec<usize>,
    /// Of the first run of each surface.
    ids: List<u32>,
    anchors: List<i32>,
    /// Those past the draw's own keep their memory for later.
    batches: Vec<Batch>,
    /// The surfaces of ids met before. Two ids that collide only cost a second set-up.
    recent: Box<[(u32, u16); RECENT_IDS]>,
}

impl Default for VisibleSurfaces {
    fn default() -> Self {
        let (recent, strip_ends) = (Box::new([(FragmentId::NONE.0, 0); RECENT_IDS]), Vec::new());
        Self { runs: list(), strip_ends, ids: list(), anchors: list(), batches: Vec::new(), recent }
    }
}

#[inline(always)]
fn slot_of(id: u32) -> usize {
    (id.wrapping_mul(0x9E37_79B9) >> 22) as usize % RECENT_IDS
}

impl VisibleSurfaces {
    /// Finds the triangles of a draw's patches, and sets them up. A sole one has no runs, and is the first surface.
    #[inline(always)]
    pub fn gather<S: Simd>(
        &mut self,
        simd: S,
        frame: &Frame,
        state: &DrawState,
        tile: &Tile,
        patches: &[Patch],
        sole_id: Option<FragmentId>,
    ) {
        let count = if let Some(FragmentId(id)) = sole_id {
            (self.ids[0], self.anchors[0]) =
                (id, i32::from(patches[0].block << 4) | patches[0].lanes.trailing_zeros() as i32);
            1
        } else {
            let run_count = self.find_runs(simd, tile, patches);
            self.number_surfaces(run_count)
        };
        self.ids[..count].iter().for_each(|&id| self.recent[slot_of(id)].0 = FragmentId::NONE.0);

        let whole = count.next_multiple_of(LANES);
        let first = (self.ids[0], self.anchors[0]);
        (count..whole).for_each(|spare| (self.ids[spare], self.anchors[spare]) = first);
        self.batches.resize_with(self.batches.len().max(whole / LANES), Batch::default);
        let sixteens = self.ids[..whole].as_chunks().0.iter().zip(self.anchors.as_chunks().0);
        for (batch, (ids, anchors)) in self.batches.iter_mut().zip(sixteens) {
            let (block, lane) = (Ints::load_array_ref(simd, anchors) >> 4, Ints::load_array_ref(simd, anchors) & 15);
            let x = ((block & (BLOCKS_PER_ROW as i32 - 1)) << 2 | lane & 3) + tile.rect.min.x;
            let y = ((block >> BLOCKS_PER_ROW.ilog2()) << 2 | lane >> 2) + tile.rect.min.y;
            batch.set_up(frame, state, Words::load_array_ref(simd, ids), [x.to_float(), y.to_float()]);
        }
    }

    /// Returns how many there are.
    #[inline(always)]
    fn find_runs<S: Simd>(&mut self, simd: S, tile: &Tile, patches: &[Patch]) -> usize {
        let mut count = 0;
        self.strip_ends.clear();
        for strip in patches.chunks(STRIP_BLOCKS) {
            let (mut left, mut unfinished) = ([Patch::default(); STRIP_BLOCKS], u16::MAX >> (16 - strip.len()));
            left[..strip.len()].copy_from_slice(strip);
            // Each round takes one more triangle from each patch.
            while unfinished != 0 {
                for column in set_bits(std::mem::take(&mut unfinished)) {
                    let Patch { block, lanes: waiting, .. } = left[column];
                    let (ids, lane) =
                        (&tile.ids[usize::from(block) % BLOCKS_PER_TILE], waiting.trailing_zeros() as u16 % 16);
                    let id = ids.0[usize::from(lane)];
                    let lanes = ids.load(simd).simd_eq(id).to_bitmask() as u16 & waiting;
                    self.runs[count % MOST_ENTRIES] =
                        Run { id, surface: 0, column: column as u16, anchor: block << 4 | lane, lanes };
                    left[column].lanes = waiting ^ lanes;
                    unfinished |= u16::from(waiting != lanes) << column;
                    count += 1;
                }
            }
            self.strip_ends.push(count);
        }
        count
    }

    /// Returns how many there are.
    #[inline(always)]
    fn number_surfaces(&mut self, run_count: usize) -> usize {
        let (recent, ids, anchors, mut count) = (&mut *self.recent, &mut *self.ids, &mut *self.anchors, 0);
        for run in &mut self.runs[..run_count] {
            let known = &mut recent[slot_of(run.id)];
            let is_new = known.0 != run.id;
            run.surface = std::hint::select_unpredictable(is_new, count as u16, known.1);
            (*known, ids[count % MOST_ENTRIES], anchors[count % MOST_ENTRIES]) =
                ((run.id, run.surface), run.id, run.anchor.into());
            count += usize::from(is_new);
        }
        count
    }

    #[inline(always)]
    pub fn runs_of(&self, strip: usize) -> &[Run] {
        &self.runs[strip.checked_sub(1).map_or(0, |before| self.strip_ends[before])..self.strip_ends[strip]]
    }

    /// A sole triangle is in its first lane.
    #[inline(always)]
    pub fn first_batch(&self) -> &Batch {
        &self.batches[0]
    }

    /// A run's batch, and its lane there.
    #[inline(always)]
    pub fn surface(&self, run: &Run) -> (&Batch, usize) {
        (&self.batches[usize::from(run.surface) / LANES], usize::from(run.surface) % LANES)
    }
}
