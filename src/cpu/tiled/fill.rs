//! Stages 5 and 6 in a tile: edge functions decide a 4×4 block's coverage at once.
//!
//! An edge function is linear in the pixel's position, zero on its edge and positive on the inner side. A pixel is
//! covered when none of a triangle's three is negative.

use crate::cpu::assemble::Primitive;
use crate::cpu::edge::first_center_from;
use crate::cpu::frame::Frame;
use crate::cpu::lanes::{Floats, Ints, Words, block_offsets};
use crate::cpu::line;
use crate::cpu::project::{DepthPlane, FARTHEST_DEPTH, SUBPIXEL_BITS, SUBPIXELS, WindowVertex};
use crate::cpu::visibility::{BLOCK_PX, DepthTest, FragmentId, PixelRect, Tile};
use crate::scene::Mistake;
use fearless_simd::prelude::*;
use glam::IVec2;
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
        match (frame.depth_test, &frame.painter) {
            (DepthTest::Less, _) => Self { depth_bits: !0, flipped_bits: 0 },
            (DepthTest::Greater, _) => Self { depth_bits: !0, flipped_bits: FARTHEST_DEPTH },
            // Without a test the last one drawn wins, whatever its depth.
            (DepthTest::Always, None) => Self { depth_bits: 0, flipped_bits: !id.0 },
            (DepthTest::Always, Some(painter)) => {
                let turn = painter.turns[id.triangle_number() as usize];
                Self { depth_bits: 0, flipped_bits: !FragmentId::new(turn, id.edge() as u8).0 }
            }
        }
    }

    #[inline(always)]
    fn key<T: BitAnd<u32, Output = T> + BitXor<u32, Output = T>>(self, depth: T) -> T {
        (depth & self.depth_bits) ^ self.flipped_bits
    }
}

#[inline(always)]
pub fn primitive<S: Simd>(simd: S, frame: &Frame, primitive: &Primitive, id: FragmentId, tile: &mut Tile) {
    let (depth, keying, rect) = (primitive.depth_plane(), Keying::new(frame, id), tile.rect);
    match primitive {
        Primitive::Triangle(corners) => {
            triangle(simd, corners, frame.mistakes.has(Mistake::NoFillRule), (depth, keying, id), tile)
        }
        Primitive::Line(ends) => {
            line::line(
                ends,
                rect,
                #[inline(always)]
                |pixel| plot(pixel, keying.key(depth.at(pixel)), id, tile),
            );
        }
        Primitive::Point(point) => {
            if let Some(pixel) = line::point(point, rect) {
                plot(pixel, keying.key(depth.at(pixel)), id, tile);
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

#[derive(Clone, Copy)]
struct EdgeFunction {
    at_origin: i32,
    per_px: IVec2,
}

impl EdgeFunction {
    /// For the edge of a counter-clockwise triangle, measured from the pixel `origin`.
    #[inline(always)]
    fn new(from: IVec2, to: IVec2, origin: IVec2, no_fill_rule: bool) -> Self {
        let inward = (to - from).perp();
        let is_left_or_bottom = (inward.x > 0) | (inward.x == 0) & (inward.y > 0);
        // Taking 1 off turns "≥ 0" into "> 0" for an edge that does not own the pixels on it.
        let exact = inward.as_i64vec2().dot((origin * SUBPIXELS - from).as_i64vec2())
            - i64::from(!is_left_or_bottom | no_fill_rule);
        // Samples are whole pixels apart, so the low bits never change a sign. Nor does the clamp, within one tile.
        Self { at_origin: (exact >> SUBPIXEL_BITS).clamp(-1 << 30, 1 << 30) as i32, per_px: inward }
    }

    /// The most that it comes to over `size` pixels from its origin.
    #[inline(always)]
    fn most(self, size: IVec2) -> i32 {
        self.at_origin + self.per_px.max(IVec2::ZERO).dot(size - 1)
    }

    #[inline(always)]
    fn over_first_block<S: Simd>(self, simd: S) -> Ints<S> {
        let (columns, rows) = block_offsets(simd);
        columns * self.per_px.x + rows * self.per_px.y + self.at_origin
    }
}

#[inline(always)]
fn triangle<S: Simd>(
    simd: S,
    corners: &[WindowVertex; 3],
    no_fill_rule: bool,
    (depth, keying, id): (DepthPlane, Keying, FragmentId),
    tile: &mut Tile,
) {
    let (a, b, c) = (corners[0].position_subpx, corners[1].position_subpx, corners[2].position_subpx);
    let centers =
        PixelRect { min: a.min(b).min(c).map(first_center_from), end: a.max(b).max(c).map(first_center_from) };
    let rect = centers.intersection(tile.rect);
    if rect.is_empty() {
        return;
    }
    let origin = rect.min & !(BLOCK_PX - 1);
    let size = rect.end - origin;
    let edges = [
        EdgeFunction::new(a, b, origin, no_fill_rule),
        EdgeFunction::new(b, c, origin, no_fill_rule),
        EdgeFunction::new(c, a, origin, no_fill_rule),
    ];
    if edges[0].most(size) | edges[1].most(size) | edges[2].most(size) < 0 {
        return;
    }

    let (columns, rows) = block_offsets(simd);
    let (first_x, mut y): (Floats<S>, Floats<S>) = ((columns + origin.x).to_float(), (rows + origin.y).to_float());
    let mut row_values =
        [edges[0].over_first_block(simd), edges[1].over_first_block(simd), edges[2].over_first_block(simd)];
    let (blocks, ids) = ((size + BLOCK_PX - 1) >> 2_i32, Words::splat(simd, id.0));
    for row in 0..blocks.y {
        let (mut values, mut x) = (row_values, first_x);
        let first_block = Tile::place(origin + IVec2::Y * row * BLOCK_PX).0;
        for block in first_block..first_block + blocks.x as usize {
            let block = block % tile.keys.len();
            let is_covered = (values[0] | values[1] | values[2]).simd_ge(0);
            let keys = keying.key(depth.at_lanes(x, y));
            let (stored_keys, stored_ids) = (tile.keys[block].load(simd), tile.ids[block].load(simd));
            let wins = is_covered & (keys.simd_lt(stored_keys) | keys.simd_eq(stored_keys) & ids.simd_lt(stored_ids));
            tile.keys[block].store(wins.select(keys, stored_keys));
            tile.ids[block].store(wins.select(ids, stored_ids));

            x += BLOCK_PX as f32;
            for edge in 0..3 {
                values[edge] += edges[edge].per_px.x * BLOCK_PX;
            }
        }
        y += BLOCK_PX as f32;
        for edge in 0..3 {
            row_values[edge] += edges[edge].per_px.y * BLOCK_PX;
        }
    }
}
