//! Stage 5 with several samples in each pixel (MSAA).
//!
//! ```text
//!   +---------+     Each sample has its own coverage, depth and stored colour.
//!   |     o / |     But a triangle is shaded only once in a pixel, at the
//!   | o    /  |     centre, even if that lies outside it. So edges are smoothed
//!   |     / x |     for little more shading, while textures and cut-outs, whose
//!   |  x /    |     edges come from the shader, are not.
//!   +---------+
//! ```

use super::viewport::WindowVertex;
use super::{Frame, PixelRect, Shape, assemble, edge_functions};
use glam::{I64Vec2, IVec2, Vec2};

/// A bit for each of a pixel's samples.
pub type SampleMask = u8;

/// Visits each pixel in which `shape` covers any sample, with those that it covers.
pub fn rasterize(frame: &Frame, shape: &Shape, within: PixelRect, visit: &mut dyn FnMut(IVec2, SampleMask)) {
    let (Shape::Triangle(corners), true) = (shape, frame.is_multisampled()) else {
        return super::rasterize(frame, shape, within, &mut |pixel| visit(pixel, 1));
    };
    let corners_subpx = corners.map(|corner| corner.snapped_subpx);
    let centers = edge_functions::bounding_box(frame, corners_subpx);
    let reach = PixelRect { min: centers.min - 1, end: centers.end + 1 }.intersection(within);

    let mut covered: Vec<SampleMask> = vec![0; reach.pixel_count()];
    for (sample, &offset_px) in frame.sample_offsets_px.iter().enumerate() {
        // To move the sample one way is to move the triangle the other.
        let moved = corners_subpx.map(|corner| corner - in_subpixels(frame, offset_px));
        (frame.stages.fill)(frame, moved, reach, &mut |pixel| covered[reach.index(pixel)] |= 1 << sample);
    }
    reach.pixels().zip(covered).filter(|&(_, mask)| mask != 0).for_each(|(pixel, mask)| visit(pixel, mask));
}

fn in_subpixels(frame: &Frame, offset_px: Vec2) -> I64Vec2 {
    (offset_px * frame.choices.subpixels() as f32).map(f32::round_ties_even).as_i64vec2()
}

/// Among samples, a line is a true rectangle and a point a true square. Each is filled as two triangles.
pub fn with_area(frame: &Frame, shape: Shape) -> impl Iterator<Item = Shape> + use<> {
    let moved = |corner: WindowVertex, by_px: Vec2| WindowVertex {
        position_px: corner.position_px + by_px,
        snapped_subpx: corner.snapped_subpx + in_subpixels(frame, by_px),
        ..corner
    };
    let [a, b, c, d] = match shape {
        Shape::Line([from, to]) if frame.is_multisampled() => {
            let across = (to.position_px - from.position_px).normalize_or_zero().perp();
            let half = across * (frame.render.line_width_px as f32 / 2.0);
            [moved(from, -half), moved(to, -half), moved(to, half), moved(from, half)]
        }
        Shape::Point(point) if frame.is_multisampled() => {
            let sides = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(Vec2::from);
            sides.map(|side| moved(point, side * frame.render.point_size_px as f32))
        }
        _ => return [Some(shape), None].into_iter().flatten(),
    };
    [[a, b, c], [a, c, d]].map(|half| assemble::filled(half).map(|primitive| primitive.shape)).into_iter().flatten()
}
