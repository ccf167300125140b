//! From one cluster to its triangles, lines or points: its vertices sixteen at a time, then its triangles sixteen at a time.

use super::clipped::Clipped;
use super::clusters::{Cluster, TriangleGroup};
use super::fill::{Points, Triangles};
use super::lines::{self, Lines};
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::gather::PointTable;
use crate::cpu::fast::lanes::{Floats, Ints, Portable, Vec3s, set_bits, splat};
use crate::cpu::fast::project::WindowVertex;
use crate::cpu::fast::tile::{FragmentId, SampleTile, corner_of};
use crate::cpu::fast::vertex;
use crate::cpu::textbook::PixelRect;
use crate::scene::{Mode, Winding};
use fearless_simd::prelude::*;
use glam::Vec3;

/// One instance of a draw.
pub struct MeshCopy<'a> {
    pub state: &'a DrawState<'a>,
    pub offset: Vec3,
    pub first_number: u32,
}

/// In place of the x of a vertex that is outside the frustum, and so has no window position. Its y is its outcode.
const OUTSIDE_PX: f32 = -100.0;

/// A bit for each of the frustum's planes that a vertex is beyond.
#[inline(always)]
fn outcodes<S: Simd>([x, y, z, w]: [Floats<S>; 4]) -> Ints<S> {
    let mut codes = Ints::splat(w.simd, 0);
    for (plane, along) in [x, -x, y, -y, -z, z].into_iter().enumerate() {
        codes = along.simd_gt(w).select(codes | 1 << plane, codes);
    }
    codes
}

/// A cluster's vertices in the window: x and y in pixels, and depth.
#[derive(Default)]
pub struct ClusterVertices {
    table: PointTable,
    group_count: usize,
}

impl ClusterVertices {
    #[inline(always)]
    fn transform<S: Simd>(&mut self, simd: S, frame: &Frame, copy: &MeshCopy, cluster: &Cluster) {
        self.group_count = cluster.positions.len();
        for (group, positions) in cluster.positions.iter().enumerate() {
            let model = Vec3s::load(simd, positions).to_array();
            let world =
                vertex::world_position::<Floats<S>, f32>(&copy.state.world_from_model, copy.offset.into(), model);
            let clip @ [x, y, z, w] = vertex::clip_position(&frame.matrices.clip_from_world, world);
            let is_inside =
                x.abs().simd_le(w) & y.abs().simd_le(w) & z.abs().simd_le(w) & w.simd_gt(1e-30) & w.simd_lt(f32::MAX);
            let mut window = frame.viewport.project_lanes(clip);
            if !is_inside.all_true() {
                window.x = is_inside.select(window.x, splat(simd, OUTSIDE_PX));
                window.y = is_inside.select(window.y, outcodes(clip).to_float());
            }
            self.table.set(group, window);
        }
    }

    /// One corner of each of the group's triangles.
    #[inline(always)]
    fn corner<S: Simd>(&self, simd: S, group: &TriangleGroup, corner: usize) -> Vec3s<S> {
        self.table.look_up(simd, self.group_count, &group.corners[corner])
    }
}

#[inline(always)]
pub fn draw_cluster<S: Simd>(
    simd: S,
    frame: &Frame,
    copy: &MeshCopy,
    cluster: &Cluster,
    vertices: &mut ClusterVertices,
    clipped: &mut Clipped,
    samples: &mut [SampleTile],
) {
    vertices.transform(simd, frame, copy, cluster);
    for group in cluster.triangles {
        let corners @ [a, b, c] =
            [vertices.corner(simd, group, 0), vertices.corner(simd, group, 1), vertices.corner(simd, group, 2)];
        let mut to_clip = group.lanes & a.x.min(b.x).min(c.x).simd_eq(OUTSIDE_PX).to_bitmask() as u16;
        let whole = group.lanes & !to_clip;
        if to_clip != 0 {
            let is_beyond_one_plane =
                a.x.max(b.x).max(c.x).simd_eq(OUTSIDE_PX) & (a.y.whole() & b.y.whole() & c.y.whole()).simd_ne(0);
            to_clip &= !is_beyond_one_plane.to_bitmask() as u16;
        }
        let snapped = [Points::snapped(a), Points::snapped(b), Points::snapped(c)];
        let id = |lane: usize, turn: u8| FragmentId::new(copy.first_number + group.indices[lane], turn);
        if copy.state.mode == Mode::Solid {
            for tile in samples.iter_mut() {
                if let Some(triangles) = Triangles::set_up(corners, snapped, whole, copy.state.culled_winding, tile) {
                    triangles.fill(frame, |lane| id(lane, 0), tile);
                }
            }
        } else {
            let lanes = whole & outlines_that_may_show(copy.state, corners, samples[0].nearest.rect);
            match samples {
                [SampleTile { is_collecting: false, nearest: tile, .. }] if copy.state.mode == Mode::Points => {
                    for turn in 1..if copy.state.mesh.is_point_cloud { 2 } else { 4 } {
                        let Vec3s { x, y, z } = corners[usize::from(corner_of(turn))];
                        for lane in set_bits(lanes) {
                            let point = WindowVertex::new(glam::Vec2::new(x[lane], y[lane]), z[lane]);
                            lines::draw_point(frame, &point, id(lane, turn), tile);
                        }
                    }
                }
                [SampleTile { is_collecting: false, nearest: tile, .. }] if lanes != 0 => {
                    for turn in 0..3 {
                        let (from, to) = (usize::from(corner_of(turn)), usize::from(corner_of(turn + 1)));
                        Lines::set_up([corners[from], corners[to]], [snapped[from], snapped[to]], lanes, tile.rect)
                            .draw(frame, |lane| id(lane, turn), tile);
                    }
                }
                _ => to_clip |= lanes,
            }
        }
        for lane in set_bits(to_clip) {
            clipped.draw(simd, frame, copy, group.indices[lane], samples);
        }
    }
}

/// The lanes whose triangles are near enough to the tile, and not culled as the textbook culls their lines and points.
#[inline(always)]
fn outlines_that_may_show<S: Simd>(state: &DrawState, [a, b, c]: [Vec3s<S>; 3], tile: PixelRect) -> u16 {
    let (low, high) = (tile.min.as_vec2() - 2.0, tile.end.as_vec2() + 1.0);
    let is_near = a.x.max(b.x).max(c.x).simd_ge(low.x)
        & a.x.min(b.x).min(c.x).simd_le(high.x)
        & a.y.max(b.y).max(c.y).simd_ge(low.y)
        & a.y.min(b.y).min(c.y).simd_le(high.y);
    let area = (a - c).cross(b - c).z;
    let is_ccw = if state.front_winding == Winding::Cw { area.simd_ge(0.0) } else { area.simd_gt(0.0) };
    let may_show = match state.culled_winding {
        None => is_near,
        Some(Winding::Ccw) => is_near & !is_ccw,
        Some(Winding::Cw) => is_near & is_ccw,
    };
    may_show.to_bitmask() as u16
}
