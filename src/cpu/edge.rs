//! Walking along an edge without rounding error: Bresenham's idea, started from sub-pixel end points.

use super::project::SUBPIXELS;
use glam::IVec2;

/// The first pixel centre at or after a sub-pixel coordinate.
#[inline(always)]
pub fn first_center_from(subpx: i32) -> i32 {
    (subpx + SUBPIXELS - 1) >> super::project::SUBPIXEL_BITS
}

/// Where an edge crosses each row of pixel centres, as a whole pixel and an exact remainder.
pub struct EdgeWalk {
    /// The first pixel centre on or to the right of the edge.
    pub x: i32,
    /// How far that centre is past the edge, in units of 1 / `denominator` pixel.
    error: i64,
    denominator: i64,
    x_per_row: i32,
    error_per_row: i64,
}

impl EdgeWalk {
    /// Starts at `row`; `top` must be higher than `bottom`. When `strictly` is set, a centre that lies exactly on the
    /// edge counts as left of it.
    #[inline(always)]
    pub fn new(bottom: IVec2, top: IVec2, row: i32, strictly: bool) -> Self {
        let (run, rise) = (i64::from(top.x - bottom.x), i64::from(top.y - bottom.y));
        let denominator = rise * i64::from(SUBPIXELS);
        // The edge is at x = numerator / denominator pixels.
        let numerator = i64::from(bottom.x) * rise + i64::from(row * SUBPIXELS - bottom.y) * run + i64::from(strictly);
        let x = -(-numerator).div_euclid(denominator);
        let x_per_row = (top.x - bottom.x).div_euclid(top.y - bottom.y);
        let error_per_row = (run - i64::from(x_per_row) * rise) * i64::from(SUBPIXELS);
        Self { x: x as i32, error: x * denominator - numerator, denominator, x_per_row, error_per_row }
    }

    #[inline(always)]
    pub fn next_row(&mut self) {
        self.error -= self.error_per_row;
        let carry = self.error < 0;
        self.x += self.x_per_row + i32::from(carry);
        self.error += if carry { self.denominator } else { 0 };
    }
}
