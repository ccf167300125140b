//! Stage 5 for lines and points.
//!
//! ```text
//!   +--/\--+     A line takes one pixel in each row, or column, of its longer
//!   | /  \ |     axis. At the ends OpenGL's diamond-exit rule decides: a pixel
//!   | \  / |     is drawn if the line leaves the diamond round its centre. So
//!   +--\/--+     where two lines join, just the second draws the shared pixel.
//! ```

use super::edge::{EdgeWalk, first_sample_from};
use super::viewport::WindowVertex;
use super::{DriverChoices, Frame, PixelRect};
use glam::{I64Vec2, IVec2, Vec2Swizzles};

fn nearest_pixel(choices: &DriverChoices, subpx: I64Vec2) -> IVec2 {
    subpx.to_array().map(|at| first_sample_from(choices, at - choices.subpixels() / 2)).into()
}

/// The first row that a line starting at `subpx` and going up (`step` 1) or down (-1) has still to leave.
fn first_row_ahead(choices: &DriverChoices, subpx: I64Vec2, step: i64) -> i32 {
    let pixel = nearest_pixel(choices, subpx);
    let from_center = subpx - pixel.as_i64vec2() * choices.subpixels();
    let is_past_diamond = from_center.y * step > 0 && from_center.abs().element_sum() >= choices.subpixels() / 2;
    if is_past_diamond { pixel.y + step as i32 } else { pixel.y }
}

/// Whether x is the longer axis.
pub fn is_shallow([from, to]: &[WindowVertex; 2]) -> bool {
    let extent = (to.position_px - from.position_px).abs();
    extent.x >= extent.y
}

/// Bresenham's line, from end points that keep their sub-pixel positions.
pub fn line(frame: &Frame, ends: &[WindowVertex; 2], within: PixelRect, visit: &mut dyn FnMut(IVec2)) {
    // The walk goes row by row, so a shallow line is drawn with x and y exchanged.
    let (choices, is_shallow) = (&frame.choices, is_shallow(ends));
    let turned = |pixel: IVec2| if is_shallow { pixel.yx() } else { pixel };
    let [from, to] = ends.map(|end| if is_shallow { end.snapped_subpx.yx() } else { end.snapped_subpx });

    let step = (to.y - from.y).signum();
    let (start_row, stop_row) = (first_row_ahead(choices, from, step), first_row_ahead(choices, to, step));
    let (upwards, rows) =
        if step > 0 { ([from, to], start_row..stop_row) } else { ([to, from], stop_row + 1..start_row + 1) };
    let rows = rows.start.max(turned(within.min).y)..rows.end.min(turned(within.end).y);
    if step == 0 || rows.is_empty() {
        return;
    }
    // The nearest samples start with the first one past a copy of the line that lies half its width to the left.
    let width_px = frame.render.line_width_px as i32;
    let shifted = upwards.map(|end| end - I64Vec2::X * (i64::from(width_px) * choices.subpixels() / 2));
    let mut walk = EdgeWalk::new(choices, shifted, rows.start, false);
    for row in rows {
        let pixels = (walk.x..walk.x + width_px).map(|x| turned(IVec2::new(x, row)));
        pixels.filter(|&pixel| within.contains(pixel)).for_each(&mut *visit);
        walk.next_row();
    }
}

/// A point is a square.
pub fn point(frame: &Frame, point: &WindowVertex, within: PixelRect, visit: &mut dyn FnMut(IVec2)) {
    let (choices, size_px) = (&frame.choices, frame.render.point_size_px as i32);
    let min = nearest_pixel(choices, point.snapped_subpx - i64::from(size_px - 1) * choices.subpixels() / 2);
    PixelRect { min, end: min + size_px }.intersection(within).pixels().for_each(visit);
}
