//! The textbook's lines and points in a tile. Sixteen lines are set up at once, and each is walked sixteen rows at a time.

use super::fill::Points;
use crate::cpu::fast::frame::Frame;
use crate::cpu::fast::lanes::{Floats, Ints, LANES, Mask, Vec3s, block_offsets, nearest_int, set_bits, splat};
use crate::cpu::fast::project::{SUBPIXEL_BITS, SUBPIXELS, WindowVertex, depths_at};
use crate::cpu::fast::tile::{FragmentId, TILE_PX, Tile};
use crate::cpu::textbook::PixelRect;
use crate::cpu::textbook::depth::DepthPlane;
use fearless_simd::prelude::*;
use glam::{IVec2, Vec2};

const HALF_PIXEL: i32 = SUBPIXELS / 2;

/// The first row that a line starting at `subpx` and going up (`step` 1) or down (-1) has still to leave.
#[inline(always)]
fn first_row_ahead<S: Simd>(subpx: Points<S>, step: Ints<S>) -> Ints<S> {
    let (column, row) = ((subpx.x + (HALF_PIXEL - 1)) >> SUBPIXEL_BITS, (subpx.y + (HALF_PIXEL - 1)) >> SUBPIXEL_BITS);
    let (x, y) = (subpx.x - (column << SUBPIXEL_BITS), subpx.y - (row << SUBPIXEL_BITS));
    ((y * step).simd_gt(0) & (x.max(-x) + y.max(-y)).simd_ge(HALF_PIXEL)).select(row + step, row)
}

/// Sixteen lines, ready to be drawn into one tile. The walk goes row by row, so shallow ones have x and y exchanged.
pub struct Lines<S: Simd> {
    /// Those that may have a pixel there.
    lanes: u16,
    is_shallow: u16,
    /// A pixel near the line in its first row within the tile, and the row after its last.
    first: Points<S>,
    end_row: Ints<S>,
    /// Each row takes the first pixel where this is not negative. It grows by `rise` a column, and falls by `run` a row.
    at_first: Ints<S>,
    run: Ints<S>,
    rise: Ints<S>,
    per_rise: Floats<S>,
    depth_at_origin: Floats<S>,
    depth_per_row: Floats<S>,
}

impl<S: Simd> Lines<S> {
    /// Takes the ends as x and y in pixels, and depth; and the same ends snapped.
    #[inline(always)]
    pub fn set_up([a, b]: [Vec3s<S>; 2], [from, to]: [Points<S>; 2], lanes: u16, tile: PixelRect) -> Self {
        let (simd, along) = (a.x.simd, a - b);
        let (is_shallow, zero) = (along.x.abs().simd_ge(along.y.abs()), Ints::splat(simd, 0));
        let (from, to) = (from.turned(is_shallow), to.turned(is_shallow));
        let (min, end) =
            (Points::splat(simd, tile.min).turned(is_shallow), Points::splat(simd, tile.end).turned(is_shallow));

        let is_upwards = to.y.simd_gt(from.y);
        let step = is_upwards.select(zero + 1, zero - 1);
        let (start_row, stop_row) = (first_row_ahead(from, step), first_row_ahead(to, step));
        let first_row = is_upwards.select(start_row, stop_row + 1).max(min.y);
        let end_row = is_upwards.select(stop_row, start_row + 1).min(end.y);
        let is_near = ((from.x.max(to.x) >> SUBPIXEL_BITS) + 3).simd_ge(min.x)
            & ((from.x.min(to.x) >> SUBPIXEL_BITS) - 3).simd_lt(end.x);
        let lanes = lanes & (to.y.simd_ne(from.y) & first_row.simd_lt(end_row) & is_near).to_bitmask() as u16;

        // The nearest centre is the first one past a copy of the line that lies half a pixel to the left.
        let (bottom, top) = (Points::select(is_upwards, from, to), Points::select(is_upwards, to, from));
        let (run, rise, left) = (top.x - bottom.x, top.y - bottom.y, bottom.x - HALF_PIXEL);
        let per_rise = rise.to_float::<Floats<S>>().recip();
        let above: Floats<S> = ((first_row << SUBPIXEL_BITS) - bottom.y).to_float();
        let rough_subpx = (above * per_rise).mul_add(run.to_float::<Floats<S>>(), left.to_float::<Floats<S>>());
        let first = Points { x: nearest_int(rough_subpx * (1.0 / SUBPIXELS as f32)), y: first_row };
        // In two parts, as a triangle's edge function is. The products may wrap round, since their difference is small.
        let whole = (first.x - (left >> SUBPIXEL_BITS)) * rise - (first.y - (bottom.y >> SUBPIXEL_BITS)) * run;
        let fraction = (bottom.y & (SUBPIXELS - 1)) * run - (left & (SUBPIXELS - 1)) * rise;

        // `DepthPlane::of_line`, step for step.
        let (longer, shorter) = (is_shallow.select(along.x, along.y), is_shallow.select(along.y, along.x));
        let slope = shorter / longer;
        let per_row = along.z * (longer * (slope * slope + 1.0)) * (along.x * along.x + along.y * along.y).recip();
        let depth_per_row = per_row.abs().simd_lt(DepthPlane::STEEPEST).select(per_row, splat(simd, 0.0));
        Self {
            lanes,
            is_shallow: is_shallow.to_bitmask() as u16,
            first,
            end_row,
            at_first: whole + (fraction >> SUBPIXEL_BITS),
            run,
            rise,
            per_rise,
            depth_at_origin: a.z - depth_per_row * is_shallow.select(a.x, a.y),
            depth_per_row,
        }
    }

    #[inline(always)]
    pub fn draw(&self, frame: &Frame, id_of_lane: impl Fn(usize) -> FragmentId, tile: &mut Tile) {
        let (simd, (columns, rows)) = (self.run.simd, block_offsets(self.run.simd));
        if self.lanes != 0 {
            tile.ready_for_writing();
        }
        for lane in set_bits(self.lanes) {
            let (id, is_shallow) = (id_of_lane(lane), Mask::splat(simd, self.is_shallow >> lane & 1 == 1));
            let per_px = Vec2::new(0.0, self.depth_per_row[lane]);
            let depth = DepthPlane { at_origin: self.depth_at_origin[lane], per_px, least: 0.0 };
            for start in (0..self.end_row[lane] - self.first.y[lane]).step_by(LANES) {
                let steps = (rows << 2) + columns + start;
                let (value, row) = (steps * -self.run[lane] + self.at_first[lane], steps + self.first.y[lane]);
                // Floats come within one of the quotient, and integers settle it.
                let across = nearest_int(value.to_float::<Floats<S>>() * -self.per_rise[lane]);
                let across = (value + across * self.rise[lane]).simd_lt(0).select(across + 1, across);
                let pixel = Points { x: across + self.first.x[lane], y: row }.turned(is_shallow);
                let (x, y, size) =
                    (pixel.x - tile.rect.min.x, pixel.y - tile.rect.min.y, tile.rect.end - tile.rect.min);
                let is_drawn =
                    row.simd_lt(self.end_row[lane]) & (x | y).simd_ge(0) & x.simd_lt(size.x) & y.simd_lt(size.y);

                let places = ((y & !3) * TILE_PX + ((x & !3 | y & 3) << 2 | x & 3)).to_array();
                let keys = frame.keys(id, depths_at(&depth, splat(simd, 0.0), row.to_float())).to_array();
                for step in set_bits(is_drawn.to_bitmask() as u16) {
                    tile.plot((places[step] as usize / LANES, places[step] as usize % LANES), keys[step], id);
                }
            }
        }
    }
}

#[inline(always)]
pub fn draw_point(frame: &Frame, point: &WindowVertex, id: FragmentId, tile: &mut Tile) {
    let size_px = frame.render.point_size_px as i32;
    let min = (point.position_subpx - size_px * HALF_PIXEL + (SUBPIXELS - 1)) >> SUBPIXEL_BITS;
    let square = PixelRect { min, end: min + size_px }.intersection(tile.rect);
    if !square.is_empty() {
        let key = frame.key(id, DepthPlane::through(point.point(), Vec2::ZERO, 0.0).at(Vec2::ZERO));
        tile.ready_for_writing();
        for y in square.min.y..square.end.y {
            for x in square.min.x..square.end.x {
                tile.plot(Tile::place(IVec2::new(x, y)), key, id);
            }
        }
    }
}
