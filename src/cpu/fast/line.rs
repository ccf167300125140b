//! The textbook's lines and points, with llvmpipe's sub-pixel grid as a constant, compiled into the tile's loop.

use super::project::{SUBPIXEL_BITS, SUBPIXELS, WindowVertex};
use crate::cpu::textbook::PixelRect;
use glam::{IVec2, Vec2Swizzles};

const HALF_PIXEL: i32 = SUBPIXELS / 2;

#[inline(always)]
fn nearest_pixel(subpx: IVec2) -> IVec2 {
    IVec2::new(first_center_from(subpx.x - HALF_PIXEL), first_center_from(subpx.y - HALF_PIXEL))
}

/// The first row that a line starting at `subpx` and going up (`step` 1) or down (-1) has still to leave.
#[inline(always)]
fn first_row_ahead(subpx: IVec2, step: i32) -> i32 {
    let pixel = nearest_pixel(subpx);
    let from_center = subpx - pixel * SUBPIXELS;
    let is_past_diamond = from_center.y * step > 0 && from_center.abs().element_sum() >= HALF_PIXEL;
    pixel.y + step * i32::from(is_past_diamond)
}

/// Bresenham's line, from end points that keep their sub-pixel positions.
#[inline(always)]
pub fn line([from, to]: &[WindowVertex; 2], within: PixelRect, mut visit: impl FnMut(IVec2)) {
    // The walk goes row by row, so a shallow line is drawn with x and y exchanged.
    let extent = (to.position_px - from.position_px).abs();
    let is_shallow = extent.x >= extent.y;
    let turned = |point: IVec2| if is_shallow { point.yx() } else { point };
    let (from, to, min, end) =
        (turned(from.position_subpx), turned(to.position_subpx), turned(within.min), turned(within.end));
    let step = (to.y - from.y).signum();
    let (start_row, stop_row) = (first_row_ahead(from, step), first_row_ahead(to, step));
    let (bottom, top, rows) =
        if step > 0 { (from, to, start_row..stop_row) } else { (to, from, stop_row + 1..start_row + 1) };
    let rows = rows.start.max(min.y)..rows.end.min(end.y);
    if step == 0 || rows.is_empty() {
        return;
    }
    // The nearest centre is the first one past a copy of the line that lies half a pixel to the left.
    let shift = IVec2::new(HALF_PIXEL, 0);
    let mut walk = EdgeWalk::new(bottom - shift, top - shift, rows.start);
    for row in rows {
        if (min.x..end.x).contains(&walk.x) {
            visit(turned(IVec2::new(walk.x, row)));
        }
        walk.next_row();
    }
}

#[inline(always)]
pub fn point(point: &WindowVertex, size_px: i32, within: PixelRect) -> PixelRect {
    let min = nearest_pixel(point.position_subpx - (size_px - 1) * HALF_PIXEL);
    PixelRect { min, end: min + size_px }.intersection(within)
}

/// The first pixel centre at or after a sub-pixel coordinate.
#[inline(always)]
fn first_center_from(subpx: i32) -> i32 {
    (subpx + SUBPIXELS - 1) >> SUBPIXEL_BITS
}

/// Where an edge crosses each row of pixel centres, as a whole pixel and an exact remainder.
struct EdgeWalk {
    /// The first pixel centre on or to the right of the edge.
    x: i32,
    /// How far that centre is past the edge, in units of 1 / `denominator` pixel.
    error: i64,
    denominator: i64,
    x_per_row: i32,
    error_per_row: i64,
}

impl EdgeWalk {
    /// Starts at `row`; `top` must be higher than `bottom`.
    #[inline(always)]
    fn new(bottom: IVec2, top: IVec2, row: i32) -> Self {
        let (run, rise) = (i64::from(top.x - bottom.x), i64::from(top.y - bottom.y));
        let denominator = rise * i64::from(SUBPIXELS);
        // The edge is at x = numerator / denominator pixels.
        let numerator = i64::from(bottom.x) * rise + i64::from(row * SUBPIXELS - bottom.y) * run;
        let x = -(-numerator).div_euclid(denominator);
        let x_per_row = (top.x - bottom.x).div_euclid(top.y - bottom.y);
        let error_per_row = (run - i64::from(x_per_row) * rise) * i64::from(SUBPIXELS);
        Self { x: x as i32, error: x * denominator - numerator, denominator, x_per_row, error_per_row }
    }

    #[inline(always)]
    fn next_row(&mut self) {
        self.error -= self.error_per_row;
        let carry = self.error < 0;
        self.x += self.x_per_row + i32::from(carry);
        self.error += if carry { self.denominator } else { 0 };
    }
}
