//! The few triangles that cross the frustum take the textbook's path as far as culling. So do lines and points that
//! are multisampled or not opaque.

use super::fill::{self, Points, Triangles};
use super::geometry::MeshCopy;
use super::lines::{self, Lines};
use crate::cpu::fast::frame::Frame;
use crate::cpu::fast::lanes::Vec3s;
use crate::cpu::fast::project::WindowVertex;
use crate::cpu::fast::tile::{FragmentId, SampleTile};
use crate::cpu::textbook::{self, Shape, assemble, clip, multisample, viewport};
use fearless_simd::prelude::*;
use glam::Vec3;

const SLOTS: usize = 16;

/// What was left of recent triangles, since a floor or a wall comes again in every tile.
#[derive(Default)]
pub struct Clipped {
    numbers: [Option<u32>; SLOTS],
    shapes: [Vec<(Shape, FragmentId)>; SLOTS],
}

impl Clipped {
    pub fn forget(&mut self) {
        self.numbers = [None; SLOTS];
    }

    #[inline(never)]
    pub fn draw<S: Simd>(&mut self, simd: S, frame: &Frame, copy: &MeshCopy, index: u32, samples: &mut [SampleTile]) {
        let number = copy.first_number + index;
        let slot = number as usize % SLOTS;
        if self.numbers[slot].replace(number) != Some(number) {
            clip_and_cull(frame, copy, index, &mut self.shapes[slot]);
        }
        for (shape, id) in &self.shapes[slot] {
            for tile in samples.iter_mut() {
                simd.vectorize(
                    #[inline(always)]
                    || draw_shape(simd, frame, shape, *id, tile),
                );
            }
        }
    }
}

fn clip_and_cull(frame: &Frame, copy: &MeshCopy, index: u32, shapes: &mut Vec<(Shape, FragmentId)>) {
    let MeshCopy { state, offset, first_number } = *copy;
    let in_model = state.mesh.corners(state.mesh.triangles[index as usize]);
    let polygon =
        clip::to_frustum(frame, in_model.map(|model| textbook::vertex::transform(frame, state, offset, model).1));
    shapes.clear();
    if polygon.is_empty() {
        return;
    }
    for primitive in assemble::primitives(state, &viewport::project_all(frame, &polygon)) {
        // The inverse of `corner_of`.
        let turn = match primitive.shape {
            Shape::Triangle(_) => 0,
            Shape::Line([from, _]) => (from.edge.unwrap_or(0) + 1) % 3,
            Shape::Point(point) => point.edge.unwrap_or(0) + 1,
        };
        if state.culled_winding != Some(primitive.winding) {
            let id = FragmentId::new(first_number + index, turn);
            shapes.extend(multisample::with_area(frame, primitive.shape).map(|shape| (shape, id)));
        }
    }
}

/// Corners that the textbook has assembled and culled, in every lane.
#[inline(always)]
fn in_lanes<S: Simd, const N: usize>(
    simd: S,
    corners: &[viewport::WindowVertex; N],
) -> ([Vec3s<S>; N], [Points<S>; N]) {
    let (mut points, mut snapped) = ([Vec3s::splat(simd, Vec3::ZERO); N], [Points::splat(simd, glam::IVec2::ZERO); N]);
    for (index, corner) in corners.iter().enumerate() {
        points[index] = Vec3s::splat(simd, corner.point());
        snapped[index] = Points::splat(simd, corner.snapped_subpx.as_ivec2());
    }
    (points, snapped)
}

#[inline(always)]
fn draw_shape<S: Simd>(simd: S, frame: &Frame, shape: &Shape, id: FragmentId, tile: &mut SampleTile) {
    match shape {
        Shape::Triangle(corners) => {
            let (corners, snapped) = in_lanes(simd, corners);
            if let Some(triangles) = Triangles::set_up(corners, snapped, 1, None, tile) {
                triangles.fill(frame, |_| id, tile);
            }
        }
        _ if tile.is_collecting => fill::collect_stroke(simd, frame, shape, id, tile),
        Shape::Point(point) => {
            let position_subpx = point.snapped_subpx.as_ivec2();
            let point = WindowVertex { position_px: point.position_px, depth: point.depth, position_subpx };
            lines::draw_point(frame, &point, id, &mut tile.nearest);
        }
        Shape::Line(ends) => {
            let (ends, snapped) = in_lanes(simd, ends);
            Lines::set_up(ends, snapped, 1, tile.nearest.rect).draw(frame, |_| id, &mut tile.nearest);
        }
    }
}
