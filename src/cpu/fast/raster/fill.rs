//! Coverage and depth in a tile: edge functions decide a 4×4 block's coverage at once.
//!
//! An edge function is linear in the pixel's position, zero on its edge and positive on the inner side. A pixel is
//! covered when none of a triangle's three is negative.

use crate::cpu::fast::frame::Frame;
use crate::cpu::fast::lanes::{Floats, Ints, LANES, Mask, Portable, Vec3s, Words, WriteMask, block_offsets};
use crate::cpu::fast::line;
use crate::cpu::fast::project::{DepthPlanes, SUBPIXEL_BITS, SUBPIXELS, WindowVertex, depths_at};
use crate::cpu::fast::tile::{BLOCK_PX, BLOCKS_PER_ROW, BLOCKS_PER_TILE, FragmentId, SampleTile, Tile};
use crate::cpu::textbook::depth::DepthPlane;
use crate::cpu::textbook::{self, Shape};
use crate::scene::Winding;
use fearless_simd::prelude::*;
use glam::{IVec2, Vec2};
use std::ops::{BitAnd, BitXor};

/// Turns a depth into the tile's key, which is lowest for the fragment that the depth test would leave standing.
#[derive(Clone, Copy)]
struct Keying {
    depth_bits: u32,
    flipped_bits: u32,
}

impl Keying {
    #[inline(always)]
    fn new(frame: &Frame, id: FragmentId) -> Self {
        // Without a test the last one drawn wins, whatever its depth.
        if frame.tests_depth {
            Self { depth_bits: !0, flipped_bits: 0 }
        } else {
            Self { depth_bits: 0, flipped_bits: !frame.rank(id) }
        }
    }

    #[inline(always)]
    fn key<T: BitAnd<u32, Output = T> + BitXor<u32, Output = T>>(self, depth: T) -> T {
        (depth & self.depth_bits) ^ self.flipped_bits
    }
}

#[inline(always)]
pub fn draw_line(frame: &Frame, ends @ [from, to]: &[WindowVertex; 2], id: FragmentId, tile: &mut Tile) {
    let (depth, keying, rect) = (DepthPlane::of_line([from.point(), to.point()]), Keying::new(frame, id), tile.rect);
    tile.ready_for_writing();
    line::line(
        ends,
        rect,
        #[inline(always)]
        |pixel| plot(pixel, keying.key(depth.at(pixel.as_vec2())), id, tile),
    );
}

#[inline(always)]
pub fn draw_point(frame: &Frame, point: &WindowVertex, id: FragmentId, tile: &mut Tile) {
    let square = line::point(point, frame.render.point_size_px as i32, tile.rect);
    if !square.is_empty() {
        let key = Keying::new(frame, id).key(DepthPlane::through(point.point(), Vec2::ZERO, 0.0).at(Vec2::ZERO));
        tile.ready_for_writing();
        for y in square.min.y..square.end.y {
            for x in square.min.x..square.end.x {
                plot(IVec2::new(x, y), key, id, tile);
            }
        }
    }
}

#[inline(always)]
fn plot(pixel: IVec2, key: u32, id: FragmentId, tile: &mut Tile) {
    let (block, lane) = Tile::place(pixel);
    let (stored_key, stored_id) = (&mut tile.keys[block].0[lane], &mut tile.ids[block].0[lane]);
    let joined = |key: u32, id: u32| u64::from(key) << 32 | u64::from(id);
    let winner = joined(key, id.0).min(joined(*stored_key, *stored_id));
    (*stored_key, *stored_id) = ((winner >> 32) as u32, winner as u32);
}

/// A line or point that is not opaque, a pixel at a time.
#[inline(never)]
pub fn collect_stroke<S: Simd>(simd: S, frame: &Frame, shape: &Shape, id: FragmentId, tile: &mut SampleTile) {
    let (depth, keying, rank) = (DepthPlane::of(shape), Keying::new(frame, id), frame.rank(id));
    tile.nearest.ready_for_writing();
    textbook::rasterize(frame, shape, tile.nearest.rect, &mut |pixel| {
        let ((block, lane), key) = (Tile::place(pixel), keying.key(depth.at(pixel.as_vec2())));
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
struct Points<S: Simd> {
    x: Ints<S>,
    y: Ints<S>,
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    fn snapped(position_px: Vec3s<S>) -> Self {
        Self {
            x: (position_px.x * SUBPIXELS as f32).round_ties_even().whole(),
            y: (position_px.y * SUBPIXELS as f32).round_ties_even().whole(),
        }
    }

    #[inline(always)]
    fn select(mask: Mask<S>, chosen: Self, other: Self) -> Self {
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
    pub lanes: u16,
    /// The corner of the first block that each touches, and the distance from there to its last pixel.
    origin: Points<S>,
    reach: Points<S>,
    edges: [EdgeFunctions<S>; 3],
    depth: DepthPlanes<S>,
}

impl<S: Simd> Triangles<S> {
    /// Takes corners as x and y in pixels, and depth. `None` means that there is nothing to fill.
    #[inline(always)]
    pub fn set_up(
        corners @ [a, b, c]: [Vec3s<S>; 3],
        lanes: u16,
        culled: Option<Winding>,
        tile: &SampleTile,
    ) -> Option<Self> {
        Self::of_snapped(corners, [Points::snapped(a), Points::snapped(b), Points::snapped(c)], lanes, culled, tile)
    }

    /// One that the textbook has assembled and culled, in the first lane.
    #[inline(always)]
    pub fn set_up_one(simd: S, corners: [WindowVertex; 3], tile: &SampleTile) -> Option<Self> {
        let zero = Ints::splat(simd, 0);
        let (mut lanes, mut snapped) = ([Vec3s::splat(simd, glam::Vec3::ZERO); 3], [Points { x: zero, y: zero }; 3]);
        for (index, corner) in corners.iter().enumerate() {
            lanes[index] = Vec3s::splat(simd, corner.point());
            snapped[index] = Points { x: zero + corner.position_subpx.x, y: zero + corner.position_subpx.y };
        }
        Self::of_snapped(lanes, snapped, 1, None, tile)
    }

    #[inline(always)]
    fn of_snapped(
        [a, b, c]: [Vec3s<S>; 3],
        mut snapped: [Points<S>; 3],
        lanes: u16,
        culled: Option<Winding>,
        SampleTile { nearest: Tile { rect: tile, .. }, offset_px, .. }: &SampleTile,
    ) -> Option<Self> {
        let offset_subpx = (offset_px * SUBPIXELS as f32).as_ivec2();
        for corner in &mut snapped {
            *corner = Points { x: corner.x - offset_subpx.x, y: corner.y - offset_subpx.y };
        }
        let [p, q, r] = snapped;
        let first_x = ((p.x.min(q.x).min(r.x) + (SUBPIXELS - 1)) >> SUBPIXEL_BITS).max(tile.min.x);
        let first_y = ((p.y.min(q.y).min(r.y) + (SUBPIXELS - 1)) >> SUBPIXEL_BITS).max(tile.min.y);
        let last_x = ((p.x.max(q.x).max(r.x) - 1) >> SUBPIXEL_BITS).min(tile.end.x - 1);
        let last_y = ((p.y.max(q.y).max(r.y) - 1) >> SUBPIXEL_BITS).min(tile.end.y - 1);
        let area = saturating_dot(q.x - p.x, r.y - p.y, p.y - q.y, r.x - p.x);
        let faces_right_way = match culled {
            None => area.simd_ne(0),
            Some(Winding::Cw) => area.simd_gt(0),
            Some(Winding::Ccw) => area.simd_lt(0),
        };
        let lanes = lanes & (faces_right_way & first_x.simd_le(last_x) & first_y.simd_le(last_y)).to_bitmask() as u16;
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
    pub fn fill(&self, frame: &Frame, lane: usize, id: FragmentId, tile: &mut SampleTile) {
        let SampleTile { nearest, offset_px, is_collecting, layers } = tile;
        let (simd, keying) = (self.origin.x.simd, Keying::new(frame, id));
        let ids = Words::splat(simd, id.0);
        nearest.ready_for_writing();
        if *is_collecting {
            let ranks = Words::splat(simd, frame.rank(id));
            return self.for_each_block(
                lane,
                *offset_px,
                #[inline(always)]
                |block, is_covered, depths| {
                    let keys = keying.key(depths);
                    layers.insert(block, is_covered & wins(nearest, block, keys, ids), [ranks, keys, ids]);
                },
            );
        }
        self.for_each_block(
            lane,
            *offset_px,
            #[inline(always)]
            |block, is_covered, depths| {
                let keys = keying.key(depths);
                let written = WriteMask::new(is_covered & wins(nearest, block, keys, ids));
                written.write(&mut nearest.keys[block], keys);
                written.write(&mut nearest.ids[block], ids);
            },
        );
    }

    /// Visits the blocks that one of the triangles may cover, with its coverage and its depths there.
    #[inline(always)]
    fn for_each_block(&self, lane: usize, offset_px: Vec2, mut visit: impl FnMut(usize, Mask<S>, Words<S>)) {
        let (simd, lane) = (self.origin.x.simd, lane % LANES);
        let depth = self.depth.lane(lane);
        let (origin, (columns, rows)) = (IVec2::new(self.origin.x[lane], self.origin.y[lane]), block_offsets(simd));
        let first_x = (columns + origin.x).to_float::<Floats<S>>() + offset_px.x;
        let mut y = (rows + origin.y).to_float::<Floats<S>>() + offset_px.y;
        let (mut row_values, mut per_column, mut per_row) = ([columns; 3], [columns; 3], [columns; 3]);
        for (index, edge) in self.edges.iter().enumerate() {
            let (per_x, per_y) = (Ints::splat(simd, edge.per_px.x[lane]), Ints::splat(simd, edge.per_px.y[lane]));
            row_values[index] = columns * per_x + rows * per_y + edge.at_origin[lane];
            (per_column[index], per_row[index]) = (per_x * BLOCK_PX, per_y * BLOCK_PX);
        }

        let (column_count, row_count) = (self.reach.x[lane] as usize / 4 + 1, self.reach.y[lane] as usize / 4 + 1);
        // Skipping empty blocks costs a branch that is hard to predict, which pays only in a wide triangle.
        let is_wide = column_count > 4;
        let mut first_block = Tile::place(origin).0;
        for _ in 0..row_count {
            let (mut values, mut x) = (row_values, first_x);
            for block in first_block..first_block + column_count {
                let is_covered = (values[0] | values[1] | values[2]).simd_ge(0);
                if !is_wide || is_covered.any_true() {
                    visit(block % BLOCKS_PER_TILE, is_covered, depths_at(&depth, x, y));
                }
                x += BLOCK_PX as f32;
                values = [values[0] + per_column[0], values[1] + per_column[1], values[2] + per_column[2]];
            }
            y += BLOCK_PX as f32;
            row_values = [row_values[0] + per_row[0], row_values[1] + per_row[1], row_values[2] + per_row[2]];
            first_block += BLOCKS_PER_ROW;
        }
    }
}
