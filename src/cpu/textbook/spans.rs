//! Stage 5 by scanlines: sort the corners by y, split at the middle one, walk the edges and fill the spans between.
//!
//! ```text
//!        top
//!        /|           A pixel belongs to a triangle if its sample is inside.
//!       / |           Each row's span runs from the first sample past the
//! middle--+ long      left edge up to, but not including, the first sample
//!       \ | edge      past the right one. The next triangle's span starts
//!        \|           just there, so no pixel is missed or drawn twice.
//!       bottom
//! ```

use super::assemble::doubled_area;
use super::edge::{EdgeWalk, first_sample_from};
use super::{Frame, PixelRect};
use glam::{I64Vec2, IVec2};

pub fn fill(frame: &Frame, mut corners_subpx: [I64Vec2; 3], within: PixelRect, visit: &mut dyn FnMut(IVec2)) {
    let choices = &frame.choices;
    let owns = |inward: I64Vec2| (frame.stages.owns_edge)(choices, inward);
    corners_subpx.sort_by_key(|corner| corner.y);
    let [bottom, middle, top] = corners_subpx;
    let long_edge_is_left = doubled_area(bottom, middle, top) > 0;

    let first_row = first_sample_from(choices, bottom.y + i64::from(!owns(I64Vec2::Y))).max(within.min.y);
    let end_row = first_sample_from(choices, top.y + i64::from(owns(I64Vec2::NEG_Y))).min(within.end.y);
    // Where the top edge is level, the lower half is the whole triangle.
    let split_row = if middle.y == top.y { end_row } else { first_sample_from(choices, middle.y) };

    for (short_edge, rows) in
        [([bottom, middle], first_row..split_row.min(end_row)), ([middle, top], split_row.max(first_row)..end_row)]
    {
        if rows.is_empty() {
            continue;
        }
        let (left, right) = if long_edge_is_left { ([bottom, top], short_edge) } else { (short_edge, [bottom, top]) };
        let mut left = EdgeWalk::new(choices, left, rows.start, !owns(I64Vec2::X));
        let mut right = EdgeWalk::new(choices, right, rows.start, owns(I64Vec2::NEG_X));
        for y in rows {
            for x in left.x.max(within.min.x)..right.x.min(within.end.x) {
                visit(IVec2::new(x, y));
            }
            left.next_row();
            right.next_row();
        }
    }
}
