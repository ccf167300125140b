//! Coverage and depth in a tile: edge functions decide a 4×4 block's coverage at once.
//!
//! An edge function is linear in the pixel's position, zero on its edge and positive on the inner side. A pixel is
//! covered when none of a triangle's three is negative.

use crate::cpu::fast::frame::Frame;
use crate::cpu::fast::lanes::{
    Floats, Ints, LANES, Mask, MaskedWriter, Portable, Vec3s, Words, block_offsets, set_bits,
};
use crate::cpu::fast::project::{DepthPlanes, SUBPIXEL_BITS, SUBPIXELS, depths_at};
use crate::cpu::fast::tile::{BLOCK_PX, BLOCKS_PER_ROW, BLOCKS_PER_TILE, FragmentId, SampleTile, Tile};
use crate::cpu::textbook::depth::DepthPlane;
use crate::cpu::textbook::{self, Shape};
use crate::scene::Winding;
use fearless_simd::prelude::*;
use glam::{IVec2, Vec2};

/// A line or point that is not opaque, a pixel at a time.
#[inline(never)]
pub fn collect_stroke<S: Simd>(simd: S, frame: &Frame, shape: &Shape, id: FragmentId, tile: &mut SampleTile) {
    let (depth, rank) = (DepthPlane::of(shape), frame.rank(id));
    tile.nearest.ready_for_writing();
    textbook::rasterize(frame, shape, tile.nearest.rect, &mut |pixel| {
        let ((block, lane), key) = (Tile::place(pixel), frame.key(id, depth.at(pixel.as_vec2())));
        simd.vectorize(
            #[inline(always)]
            || {
                let (keys, ids) = (Words::splat(simd, key), Words::splat(simd, id.0));
                let passes = Mask::from_bitmask(simd, 1 << lane) & wins(&tile.nearest, block, keys, ids);
                tile.layers.insert(block, passes, [Words::splat(simd, rank), keys, ids]);
            },
        );
    });
}

/// The depth test, for fragments that come in any order.
#[inline(always)]
fn wins<S: Simd>(tile: &Tile, block: usize, keys: Words<S>, ids: Words<S>) -> Mask<S> {
    let (old_keys, old_ids) = (tile.keys[block].load(keys.simd), tile.ids[block].load(keys.simd));
    keys.simd_lt(old_keys) | keys.simd_eq(old_keys) & ids.simd_lt(old_ids)
}

/// `a·b + c·d` where that is within ±2³⁰, and else ±2³⁰. No edge function changes by so much across a tile.
///
/// 32-bit sums wrap round but stay right in their low bits; floats are rough but tell when that is not enough.
#[inline(always)]
fn saturating_dot<S: Simd>(a: Ints<S>, b: Ints<S>, c: Ints<S>, d: Ints<S>) -> Ints<S> {
    const LIMIT: f32 = (1 << 30) as f32;
    let rough = a
        .to_float::<Floats<S>>()
        .mul_add(b.to_float::<Floats<S>>(), c.to_float::<Floats<S>>() * d.to_float::<Floats<S>>());
    rough.abs().simd_lt(LIMIT).select(a * b + c * d, rough.at_least(-LIMIT).at_most(LIMIT).whole())
}

#[derive(Clone, Copy)]
pub struct Points<S: Simd> {
    pub x: Ints<S>,
    pub y: Ints<S>,
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    pub fn splat(simd: S, point: IVec2) -> Self {
        Self { x: Ints::splat(simd, point.x), y: Ints::splat(simd, point.y) }
    }

    /// With x and y exchanged in some lanes.
    #[inline(always)]
    pub fn turned(self, lanes: Mask<S>) -> Self {
        Self::select(lanes, Self { x: self.y, y: self.x }, self)
    }

    #[inline(always)]
    pub fn snapped(position_px: Vec3s<S>) -> Self {
        Self {
            x: (position_px.x * SUBPIXELS as f32).round_ties_even().whole(),
            y: (position_px.y * SUBPIXELS as f32).round_ties_even().whole(),
        }
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, chosen: Self, other: Self) -> Self {
        Self { x: mask.select(chosen.x, other.x), y: mask.select(chosen.y, other.y) }
    }
}

#[derive(Clone, Copy)]
struct EdgeFunctions<S: Simd> {
    at_origin: Ints<S>,
    per_px: Points<S>,
}

impl<S: Simd> EdgeFunctions<S> {
    /// For an edge of a counter-clockwise triangle, measured from the pixel `origin`.
    #[inline(always)]
    fn new(from: Points<S>, to: Points<S>, origin: Points<S>) -> Self {
        let inward = Points { x: from.y - to.y, y: to.x - from.x };
        let is_left_or_bottom = inward.x.simd_gt(0) | inward.x.simd_eq(0) & inward.y.simd_gt(0);
        // Taking 1 off turns "≥ 0" into "> 0" for an edge that does not own the pixels on it.
        let bias = is_left_or_bottom.select(Ints::splat(from.x.simd, 0), Ints::splat(from.x.simd, 1));
        // inward · (origin - from), in two parts. Samples are whole pixels apart, so the low bits never change a sign.
        let whole = saturating_dot(
            inward.x,
            origin.x - (from.x >> SUBPIXEL_BITS),
            inward.y,
            origin.y - (from.y >> SUBPIXEL_BITS),
        );
        let fraction = inward.x * (from.x & (SUBPIXELS - 1)) + inward.y * (from.y & (SUBPIXELS - 1));
        Self { at_origin: whole + ((-fraction - bias) >> SUBPIXEL_BITS), per_px: inward }
    }

    /// The most that each comes to up to `reach` pixels from its origin.
    #[inline(always)]
    fn most(&self, reach: Points<S>) -> Ints<S> {
        self.at_origin + self.per_px.x.max(0) * reach.x + self.per_px.y.max(0) * reach.y
    }
}

/// Sixteen triangles, ready to be filled into one tile.
pub struct Triangles<S: Simd> {
    /// Those that may cover a pixel there.
    lanes: u16,
    /// The corner of the first block that each touches, and the distance from there to its last pixel.
    origin: Points<S>,
    reach: Points<S>,
    edges: [EdgeFunctions<S>; 3],
    depth: DepthPlanes<S>,
}

impl<S: Simd> Triangles<S> {
    /// Takes corners as x and y in pixels, and depth; and the same corners snapped. `None` means that there is nothing to fill.
    #[inline(always)]
    pub fn set_up(
        [a, b, c]: [Vec3s<S>; 3],
        mut snapped: [Points<S>; 3],
        lanes: u16,
        culled: Option<Winding>,
        SampleTile { nearest: Tile { rect: tile, .. }, offset_px, .. }: &SampleTile,
    ) -> Option<Self> {
        if *offset_px != Vec2::ZERO {
            let offset_subpx = (offset_px * SUBPIXELS as f32).as_ivec2();
            for corner in &mut snapped {
                *corner = Points { x: corner.x - offset_subpx.x, y: corner.y - offset_subpx.y };
            }
        }
        let [p, q, r] = snapped;
        let first_x = ((p.x.min(q.x).min(r.x) + (SUBPIXELS - 1)) >> SUBPIXEL_BITS).max(tile.min.x);
        let first_y = ((p.y.min(q.y).min(r.y) + (SUBPIXELS - 1)) >> SUBPIXEL_BITS).max(tile.min.y);
        let last_x = ((p.x.max(q.x).max(r.x) - 1) >> SUBPIXEL_BITS).min(tile.end.x - 1);
        let last_y = ((p.y.max(q.y).max(r.y) - 1) >> SUBPIXEL_BITS).min(tile.end.y - 1);
        let lanes = lanes & (first_x.simd_le(last_x) & first_y.simd_le(last_y)).to_bitmask() as u16;
        if lanes == 0 {
            return None;
        }
        let area = saturating_dot(q.x - p.x, r.y - p.y, p.y - q.y, r.x - p.x);
        let faces_right_way = match culled {
            None => area.simd_ne(0),
            Some(Winding::Cw) => area.simd_gt(0),
            Some(Winding::Ccw) => area.simd_lt(0),
        };
        let lanes = lanes & faces_right_way.to_bitmask() as u16;
        if lanes == 0 {
            return None;
        }

        let is_ccw = area.simd_gt(0);
        let (a, b) = (Vec3s::select(is_ccw, a, b), Vec3s::select(is_ccw, b, a));
        let (p, q) = (Points::select(is_ccw, p, q), Points::select(is_ccw, q, p));
        let origin = Points { x: first_x & !(BLOCK_PX - 1), y: first_y & !(BLOCK_PX - 1) };
        let reach = Points { x: last_x - origin.x, y: last_y - origin.y };
        let edges =
            [EdgeFunctions::new(p, q, origin), EdgeFunctions::new(q, r, origin), EdgeFunctions::new(r, p, origin)];
        let lanes =
            lanes & (edges[0].most(reach) | edges[1].most(reach) | edges[2].most(reach)).simd_ge(0).to_bitmask() as u16;
        Some(Self { lanes, origin, reach, edges, depth: DepthPlanes::of_triangles([a, b, c]) })
    }

    #[inline(always)]
    pub fn fill(&self, frame: &Frame, id_of_lane: impl Fn(usize) -> FragmentId, tile: &mut SampleTile) {
        let SampleTile { nearest, offset_px, is_collecting, layers } = tile;
        let (simd, writer) = (self.origin.x.simd, MaskedWriter::new());
        if self.lanes != 0 {
            nearest.ready_for_writing();
        }
        if *is_collecting {
            return self.for_each_block(
                *offset_px,
                #[inline(always)]
                |lane| (id_of_lane(lane), frame.rank(id_of_lane(lane))),
                #[inline(always)]
                |(id, rank), block, is_covered, depths| {
                    let (keys, ids) = (frame.keys(id, depths), Words::splat(simd, id.0));
                    let passes = is_covered & wins(nearest, block, keys, ids);
                    layers.insert(block, passes, [Words::splat(simd, rank), keys, ids]);
                },
            );
        }
        self.for_each_block(
            *offset_px,
            id_of_lane,
            #[inline(always)]
            |id, block, is_covered, depths| {
                let (keys, ids) = (frame.keys(id, depths), Words::splat(simd, id.0));
                let passes = is_covered & wins(nearest, block, keys, ids);
                writer.write(passes, &mut nearest.keys[block], keys);
                writer.write(passes, &mut nearest.ids[block], ids);
            },
        );
    }

    /// How much each of a triangle's edge functions grows from a block's corner to each of its pixels.
    #[inline(always)]
    fn across_block(&self, lane: usize) -> [Ints<S>; 3] {
        let (columns, rows) = block_offsets(self.origin.x.simd);
        let mut growth = [columns; 3];
        for (growth, edge) in growth.iter_mut().zip(&self.edges) {
            *growth = columns * edge.per_px.x[lane] + rows * edge.per_px.y[lane];
        }
        growth
    }

    /// Visits the blocks that each triangle may cover, with its coverage and its depths there.
    #[inline(always)]
    fn for_each_block<Id: Copy>(
        &self,
        offset_px: Vec2,
        id_of_lane: impl Fn(usize) -> Id,
        mut visit: impl FnMut(Id, usize, Mask<S>, Words<S>),
    ) {
        let (simd, [a, b, c]) = (self.origin.x.simd, &self.edges);
        let (columns, rows) = block_offsets(simd);
        let (in_block_x, in_block_y) =
            (columns.to_float::<Floats<S>>() + offset_px.x, rows.to_float::<Floats<S>>() + offset_px.y);

        // A loop's end is a branch that cannot be predicted, so those within one block come first, without one.
        let within_a_block = self.lanes & (self.reach.x | self.reach.y).simd_lt(BLOCK_PX).to_bitmask() as u16;
        for lane in set_bits(within_a_block) {
            let (growth, origin) = (self.across_block(lane), IVec2::new(self.origin.x[lane], self.origin.y[lane]));
            let values =
                (growth[0] + a.at_origin[lane]) | (growth[1] + b.at_origin[lane]) | (growth[2] + c.at_origin[lane]);
            let depths = depths_at(&self.depth.lane(lane), in_block_x + origin.x as f32, in_block_y + origin.y as f32);
            visit(id_of_lane(lane), Tile::place(origin).0, values.simd_ge(0), depths);
        }

        // The others are tried on a square of sixteen blocks at once, a block to a lane.
        const SQUARE_PX: usize = 4 * BLOCK_PX as usize;
        for lane in set_bits(self.lanes & !within_a_block) {
            let (id, growth, depth) = (id_of_lane(lane), self.across_block(lane), self.depth.lane(lane));
            let (origin, reach) = (
                IVec2::new(self.origin.x[lane], self.origin.y[lane]),
                IVec2::new(self.reach.x[lane], self.reach.y[lane]),
            );
            for bottom in (0..reach.y + 1).step_by(SQUARE_PX) {
                for left in (0..reach.x + 1).step_by(SQUARE_PX) {
                    // Negative for a block that lies beyond the box, or wholly outside an edge.
                    let mut least = (-(columns << 2) + (reach.x - left)) | (-(rows << 2) + (reach.y - bottom));
                    let mut at_blocks = [[0; LANES]; 3];
                    for (index, edge) in self.edges.iter().enumerate() {
                        let (per_x, per_y) = (edge.per_px.x[lane], edge.per_px.y[lane]);
                        let values = (growth[index] << 2) + edge.at_origin[lane] + (per_x * left + per_y * bottom);
                        least |= values + (BLOCK_PX - 1) * (per_x.max(0) + per_y.max(0));
                        at_blocks[index] = values.to_array();
                    }
                    let corner = origin + IVec2::new(left, bottom);
                    let (x, y, first_block) =
                        (in_block_x + corner.x as f32, in_block_y + corner.y as f32, Tile::place(corner).0);
                    for block in set_bits(least.simd_ge(0).to_bitmask() as u16) {
                        const STEPS_PX: [f32; 4] = [0.0, 4.0, 8.0, 12.0];
                        let values = (growth[0] + at_blocks[0][block])
                            | (growth[1] + at_blocks[1][block])
                            | (growth[2] + at_blocks[2][block]);
                        let depths = depths_at(&depth, x + STEPS_PX[block % 4], y + STEPS_PX[block / 4]);
                        let place = first_block + block / 4 * BLOCKS_PER_ROW + block % 4;
                        visit(id, place % BLOCKS_PER_TILE, values.simd_ge(0), depths);
                    }
                }
            }
        }
    }
}
