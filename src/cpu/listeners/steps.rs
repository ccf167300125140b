//! A rasterizer's work on one shape, cut into the steps that a lecturer would point at.
//!
//! The pixels are those that the textbook visits. Points are measured from the picture's bottom-left corner.

use crate::cpu::textbook::assemble::doubled_area;
use crate::cpu::textbook::viewport::WindowVertex;
use crate::cpu::textbook::{self, Frame, PixelRect, Shape, edge_functions, line};
use crate::scene::Rasterizer;
use glam::{IVec2, Vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// One row of a triangle, whose corners are sorted from the bottom up.
    Span {
        corners_px: [Vec2; 3],
        first: IVec2,
        last: IVec2,
    },
    /// One pixel of the bounding box. Edge `i` runs from corner `i` to the next.
    Test {
        corners_px: [Vec2; 3],
        bounding_box: PixelRect,
        pixel: IVec2,
        edge_functions: [f32; 3],
        is_inside: bool,
    },
    Line(LineStep),
    Point {
        center_px: Vec2,
    },
}

/// One step along a line's longer axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineStep {
    pub ends_px: [Vec2; 2],
    /// 0 is x, and 1 is y.
    pub longer_axis: usize,
    /// The middle of the pixels that it draws.
    pub center_px: Vec2,
    /// What each step adds to the error.
    pub slope: f32,
    /// How far the true line is from `center_px` along the shorter axis: within half a pixel.
    pub error_px: f32,
    /// The move along the shorter axis that kept it so: -1, 0 or 1. `None` for the first step.
    pub carry: Option<i32>,
}

/// `take` gets each step, and the pixels that it gives.
pub fn of_shape(frame: &Frame, shape: &Shape, rasterizer: Rasterizer, take: &mut dyn FnMut(Step, &[IVec2])) {
    let (whole, mut pixels) = (PixelRect::of(frame.size), Vec::new());
    textbook::rasterize(frame, shape, whole, &mut |pixel| pixels.push(pixel));
    let subpixels = frame.choices.subpixels();
    let place = |corner: WindowVertex| corner.snapped_subpx.as_vec2() / subpixels as f32 + 0.5;
    match *shape {
        Shape::Triangle(corners) if rasterizer == Rasterizer::EdgeFunctions => {
            let snapped @ [a, b, c] = corners.map(|corner| corner.snapped_subpx);
            let bounding_box = edge_functions::bounding_box(frame, snapped).intersection(whole);
            for pixel in bounding_box.pixels() {
                let is_inside = pixels.binary_search_by_key(&(pixel.y, pixel.x), |other| (other.y, other.x)).is_ok();
                let area = |(from, to)| doubled_area(from, to, pixel.as_i64vec2() * subpixels) as f32;
                let edge_functions = [(a, b), (b, c), (c, a)].map(|edge| area(edge) / subpixels.pow(2) as f32);
                let step =
                    Step::Test { corners_px: corners.map(place), bounding_box, pixel, edge_functions, is_inside };
                take(step, &[pixel][..usize::from(is_inside)]);
            }
        }
        Shape::Triangle(corners) => {
            let mut corners_px = corners.map(place);
            corners_px.sort_by(|a, b| a.y.total_cmp(&b.y));
            for span in pixels.chunk_by(|a, b| a.y == b.y) {
                take(Step::Span { corners_px, first: span[0], last: span[span.len() - 1] }, span);
            }
        }
        Shape::Line(ends) => {
            let (ends_px @ [from, to], longer_axis) = (ends.map(place), usize::from(!line::is_shallow(&ends)));
            let (shorter_axis, mut before) = (1 - longer_axis, None);
            let slope = (to - from)[shorter_axis] / (to - from)[longer_axis];
            for across in pixels.chunk_by(|a, b| a[longer_axis] == b[longer_axis]) {
                let center_px = (across[0] + across[across.len() - 1]).as_vec2() / 2.0 + 0.5;
                let error_px = (from - center_px)[shorter_axis] + slope * (center_px - from)[longer_axis];
                let carry = before.replace(center_px).map(|last: Vec2| (center_px - last)[shorter_axis].round() as i32);
                take(Step::Line(LineStep { ends_px, longer_axis, center_px, slope, error_px, carry }), across);
            }
        }
        Shape::Point(point) => take(Step::Point { center_px: place(point) }, &pixels),
    }
}
