//! Deciding from a bounding box alone that its triangles can be skipped: it is outside the tile, or behind what
//! the tile already holds. Every test here errs on the side of drawing.

use super::clusters::ClusterTree;
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::lanes::{Floats, Ints, Portable, Vec3s, set_bits};
use crate::cpu::fast::tile::{BLOCK_PX, BLOCKS_PER_ROW, BLOCKS_PER_TILE, SampleTile, Tile};
use crate::cpu::textbook::PixelRect;
use crate::cpu::textbook::depth::{self, DepthPlane};
use crate::scene::{Bounds, Mode};
use fearless_simd::prelude::*;
use glam::{IVec2, Mat4, Vec2, Vec3, Vec4};

/// Lines and points reach this far past a triangle.
const MARGIN_PX: f32 = 2.0;

/// The pixels that a box can touch, and the least depth that it can have there.
#[derive(Clone, Copy)]
pub struct Footprint {
    pub rect: PixelRect,
    pub nearest_depth: u32,
}

/// A box still to be looked at: box `index` of a level of the cluster tree.
pub struct Visit {
    pub footprint: Footprint,
    pub level: usize,
    pub index: usize,
}

/// Only solid triangles under the depth test are sure to stay within their box's depths.
pub fn can_hide(frame: &Frame, state: &DrawState) -> bool {
    frame.tests_depth && state.mode == Mode::Solid
}

impl Footprint {
    #[inline(always)]
    pub fn is_hidden<S: Simd>(&self, simd: S, samples: &[SampleTile]) -> bool {
        for sample in samples {
            if !self.is_behind(simd, &sample.nearest) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn is_behind<S: Simd>(&self, simd: S, tile: &Tile) -> bool {
        let rect = self.rect.intersection(tile.rect);
        if tile.is_empty || rect.is_empty() {
            return rect.is_empty();
        }
        let (first, last) = ((rect.min - tile.rect.min) / BLOCK_PX, (rect.end - 1 - tile.rect.min) / BLOCK_PX);
        for row in first.y as usize..last.y as usize + 1 {
            for column in first.x as usize..last.x as usize + 1 {
                if tile.keys[(row * BLOCKS_PER_ROW + column) % BLOCKS_PER_TILE]
                    .load(simd)
                    .simd_ge(self.nearest_depth)
                    .any_true()
                {
                    return false;
                }
            }
        }
        true
    }
}

/// One instance's whole transform.
#[derive(Clone, Copy)]
pub struct Placement {
    /// The rows of `clip_from_model`.
    rows: [Vec4; 4],
    /// How far rounding can put a vertex's clip position from what this one matrix gives.
    slack: Vec4,
}

impl Placement {
    #[inline(always)]
    pub fn new(frame: &Frame, state: &DrawState, offset: Vec3) -> Self {
        let mut world_from_model = state.world_from_model;
        world_from_model.w_axis += offset.extend(0.0);
        let clip_from_world = frame.matrices.clip_from_world;
        let transposed = (clip_from_world * world_from_model).transpose();
        let model_reach = state.draw.model_bounds.min.abs().max(state.draw.model_bounds.max.abs());
        let world_reach = Mat4::abs(&state.world_from_model) * model_reach.extend(1.0) + offset.abs().extend(0.0);
        Self {
            rows: [transposed.x_axis, transposed.y_axis, transposed.z_axis, transposed.w_axis],
            slack: clip_from_world.abs() * world_reach * 1e-6,
        }
    }

    /// `None` if the box is outside the view.
    pub fn footprint(&self, frame: &Frame, bounds: Bounds) -> Option<Footprint> {
        let whole = PixelRect::of(frame.size);
        if self.through(frame, whole).planes.iter().any(|&plane| most_over(bounds, plane) < 0.0) {
            return None;
        }
        let least_w = -most_over(bounds, -self.rows[3]) - self.slack.w;
        if least_w <= 0.0 {
            return Some(Footprint { rect: whole, nearest_depth: 0 });
        }
        let project = |corner: Vec3| Vec4::from(self.rows.map(|row| row.dot(corner.extend(1.0)))).project();
        let ndc = Bounds::around(bounds.corners().map(project));
        let ndc_slack = (self.slack.truncate() + self.slack.w) / least_w;
        let half_size = frame.viewport.half_size;
        let (low, high) = ((ndc.min - ndc_slack + 1.0) * half_size, (ndc.max + ndc_slack + 1.0) * half_size);
        Some(Footprint {
            rect: PixelRect {
                min: (low.truncate() - MARGIN_PX).as_ivec2(),
                end: (high.truncate() + MARGIN_PX).as_ivec2(),
            },
            nearest_depth: ((low.z - 2.0 * DepthPlane::SLACK) * depth::FARTHEST as f32) as u32,
        })
    }

    /// The slice of the view frustum that `rect` sees, in the model's space.
    #[inline(always)]
    pub fn through(self, frame: &Frame, rect: PixelRect) -> Frustum {
        let ndc = |px: Vec2| px / frame.viewport.half_size.truncate() - 1.0;
        let (low, high) = (ndc(rect.min.as_vec2() - MARGIN_PX), ndc(rect.end.as_vec2() + MARGIN_PX));
        let [x, y, z, w] = self.rows;
        let slack =
            Vec4::W * (self.slack.max_element() + self.slack.w * low.abs().max(high.abs()).max_element().max(1.0));
        let planes = [x - w * low.x, w * high.x - x, y - w * low.y, w * high.y - y, w + z, w - z];
        Frustum { placement: self, planes: planes.map(|plane| plane + slack) }
    }
}

pub struct Frustum {
    placement: Placement,
    /// Positive inside.
    planes: [Vec4; 6],
}

/// The most that a linear function of position comes to over a box.
fn most_over(bounds: Bounds, function: Vec4) -> f32 {
    function.dot(bounds.center().extend(1.0)) + function.truncate().abs().dot(bounds.max - bounds.min) / 2.0
}

/// The least and the most that a linear function of position comes to over each box.
#[inline(always)]
fn range<S: Simd>(function: Vec4, slack: f32, center: Vec3s<S>, extent: Vec3s<S>) -> (Floats<S>, Floats<S>) {
    let simd = center.x.simd;
    let middle = center.dot(Vec3s::splat(simd, function.truncate())) + function.w;
    let radius = extent.dot(Vec3s::splat(simd, function.truncate().abs())) + slack;
    (middle - radius, middle + radius)
}

impl Frustum {
    /// Pushes those boxes of a group that reach into the frustum, the nearest last so that it is popped first.
    #[inline(always)]
    pub fn push_visible<S: Simd>(
        &self,
        simd: S,
        frame: &Frame,
        tree: &ClusterTree,
        level: usize,
        group: usize,
        stack: &mut Vec<Visit>,
    ) {
        let boxes = &tree.levels[level][group];
        let (center, extent) = (Vec3s::load(simd, &boxes.center), Vec3s::load(simd, &boxes.extent));
        let mut inside = (1 << boxes.count) - 1;
        for plane in self.planes {
            inside &= !range(plane, 0.0, center, extent).1.simd_lt(0.0).to_bitmask();
        }
        if inside == 0 {
            return;
        }

        let Placement { rows, slack } = self.placement;
        let (least_w, most_w) = range(rows[3], slack.w, center, extent);
        let (is_ahead, per_least_w, per_most_w) = (least_w.simd_gt(0.0), least_w.recip(), most_w.recip());
        let mut sides = [[Ints::splat(simd, 0); 2]; 2];
        for axis in 0..2 {
            let (least, most) = range(rows[axis], slack[axis], center, extent);
            let half_px = frame.viewport.half_size[axis];
            let low_px = (least * per_least_w).at_most(least * per_most_w).mul_add(half_px, half_px - MARGIN_PX);
            let high_px = (most * per_least_w).at_least(most * per_most_w).mul_add(half_px, half_px + MARGIN_PX);
            let (zero, all) = (Floats::splat(simd, 0.0), Floats::splat(simd, 2.0 * half_px));
            sides[axis] = [
                is_ahead.select(low_px.at_least(zero), zero).at_most(all).whole(),
                is_ahead.select(high_px.at_most(all), all).at_least(zero).whole(),
            ];
        }
        // z and w both grow with distance alone, so the box has its least of each at the same corner.
        let ndc_depth = (range(rows[2], slack.z + 2.0 * slack.w, center, extent).0) * per_least_w;
        let depth = ndc_depth.mul_add(0.5, 0.5 - 2.0 * DepthPlane::SLACK).at_least(0.0).at_most(1.0);
        let nearest: Ints<S> = is_ahead.select(depth * depth::FARTHEST as f32, Floats::splat(simd, 0.0)).whole();

        let first = stack.len();
        for lane in set_bits(inside as u16) {
            let corner = |side: usize| IVec2::new(sides[0][side][lane], sides[1][side][lane]);
            let footprint =
                Footprint { rect: PixelRect { min: corner(0), end: corner(1) }, nearest_depth: nearest[lane] as u32 };
            stack.push(Visit { footprint, level, index: group * 16 + lane });
        }
        stack[first..].sort_unstable_by_key(|visit| !visit.footprint.nearest_depth);
    }
}
