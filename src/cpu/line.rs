//! Stage 5 for lines and points, shared by both rasterizers.
//!
//! ```text
//!   +--/\--+     A line takes one pixel in each row, or column, of its longer
//!   | /  \ |     axis. At the ends OpenGL's diamond-exit rule decides: a pixel
//!   | \  / |     is drawn if the line leaves the diamond round its centre. So
//!   +--\/--+     where two lines join, just the second draws the shared pixel.
//! ```

use super::edge::{EdgeWalk, first_center_from};
use super::project::{SUBPIXELS, WindowVertex};
use super::visibility::PixelRect;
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
    let mut walk = EdgeWalk::new(bottom - shift, top - shift, rows.start, false);
    for row in rows {
        if (min.x..end.x).contains(&walk.x) {
            visit(turned(IVec2::new(walk.x, row)));
        }
        walk.next_row();
    }
}

#[inline(always)]
pub fn point(point: &WindowVertex, within: PixelRect) -> Option<IVec2> {
    Some(nearest_pixel(point.position_subpx)).filter(|&pixel| within.contains(pixel))
}
