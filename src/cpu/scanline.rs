//! Stage 5, the textbook way: sort the corners by y, split at the middle one, walk the edges and fill the spans.
//!
//! ```text
//!        top
//!        /|           A pixel belongs to a triangle if its centre is inside.
//!       / |           A centre exactly on an edge belongs to it if that is a
//! middle--+ long      left or a bottom edge, so two triangles that share the
//!       \ | edge      edge never both take it, and never both leave it.
//!        \|           Ranges that include their start and not their end,
//!       bottom        in x and in y, are that rule.
//! ```

use super::assemble::{Primitive, doubled_area};
use super::edge::{EdgeWalk, first_center_from};
use super::line;
use super::visibility::PixelRect;
use crate::scene::{Mistake, Mistakes};
use glam::IVec2;

/// Visits the pixels of `primitive` that lie in `within`.
pub fn rasterize(primitive: &Primitive, within: PixelRect, mistakes: Mistakes, mut visit: impl FnMut(IVec2)) {
    match primitive {
        Primitive::Triangle(corners) => {
            triangle(corners.map(|corner| corner.position_subpx), within, mistakes.has(Mistake::NoFillRule), visit);
        }
        Primitive::Line(ends) => line::line(ends, within, visit),
        Primitive::Point(point) => line::point(point, within).into_iter().for_each(&mut visit),
    }
}

fn triangle(mut corners_subpx: [IVec2; 3], within: PixelRect, no_fill_rule: bool, mut visit: impl FnMut(IVec2)) {
    corners_subpx.sort_by_key(|corner| corner.y);
    let [bottom, middle, top] = corners_subpx;
    let long_edge_is_left = doubled_area(bottom, middle, top) > 0;
    let first_row = first_center_from(bottom.y + i32::from(no_fill_rule)).max(within.min.y);

    for short_edge in [(bottom, middle), (middle, top)] {
        let rows =
            first_center_from(short_edge.0.y).max(first_row)..first_center_from(short_edge.1.y).min(within.end.y);
        if rows.is_empty() {
            continue;
        }
        let (left, right) = if long_edge_is_left { ((bottom, top), short_edge) } else { (short_edge, (bottom, top)) };
        let mut left = EdgeWalk::new(left.0, left.1, rows.start, no_fill_rule);
        let mut right = EdgeWalk::new(right.0, right.1, rows.start, false);
        for y in rows {
            for x in left.x.max(within.min.x)..right.x.min(within.end.x) {
                visit(IVec2::new(x, y));
            }
            left.next_row();
            right.next_row();
        }
    }
}
