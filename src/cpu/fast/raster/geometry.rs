//! From one cluster to its triangles, lines or points: its vertices sixteen at a time, then its triangles sixteen at a time.

use super::clusters::{Cluster, TriangleGroup};
use super::fill::{self, Triangles};
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::lanes::{Floats, LANES, Stored, Vec3s, look_up, set_bits, splat};
use crate::cpu::fast::project::WindowVertex;
use crate::cpu::fast::tile::{FragmentId, SampleTile, corner_of};
use crate::cpu::fast::vertex;
use crate::cpu::textbook::{self, PixelRect, Shape, assemble, clip, multisample, viewport};
use crate::scene::{Mode, Winding};
use fearless_simd::prelude::*;
use glam::Vec3;

/// One instance of a draw.
pub struct MeshCopy<'a> {
    pub state: &'a DrawState<'a>,
    pub offset: Vec3,
    pub first_number: u32,
}

/// In place of the x of a vertex that is outside the frustum, and so has no window position.
const OUTSIDE_PX: f32 = -100.0;

/// A cluster's vertices in the window: x and y in pixels, and depth.
#[derive(Default)]
pub struct ClusterVertices {
    components: [[Stored<f32>; 256 / LANES]; 3],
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
            let window = frame.viewport.project_lanes(clip);
            self.components[0][group].store(is_inside.select(window.x, splat(simd, OUTSIDE_PX)));
            self.components[1][group].store(window.y);
            self.components[2][group].store(window.z);
        }
    }

    /// One corner of each of the group's triangles.
    #[inline(always)]
    fn corner<S: Simd>(&self, simd: S, group: &TriangleGroup, corner: usize) -> Vec3s<S> {
        let [x, y, z] = look_up(simd, &self.components, self.group_count, &group.corners[corner]);
        Vec3s { x, y, z }
    }

    #[inline(always)]
    fn get(&self, vertex: u8) -> WindowVertex {
        let (group, lane) = (usize::from(vertex) / LANES, usize::from(vertex) % LANES);
        let [x, y, depth] = &self.components;
        WindowVertex::new(glam::Vec2::new(x[group].0[lane], y[group].0[lane]), depth[group].0[lane])
    }
}

#[inline(always)]
pub fn draw_cluster<S: Simd>(
    simd: S,
    frame: &Frame,
    copy: &MeshCopy,
    cluster: &Cluster,
    vertices: &mut ClusterVertices,
    samples: &mut [SampleTile],
) {
    vertices.transform(simd, frame, copy, cluster);
    for group in cluster.triangles {
        let corners @ [a, b, c] =
            [vertices.corner(simd, group, 0), vertices.corner(simd, group, 1), vertices.corner(simd, group, 2)];
        let mut to_clip = group.lanes & a.x.min(b.x).min(c.x).simd_eq(OUTSIDE_PX).to_bitmask() as u16;
        let whole = group.lanes & !to_clip;
        if copy.state.mode == Mode::Solid {
            for tile in samples.iter_mut() {
                if let Some(triangles) = Triangles::set_up(corners, whole, copy.state.culled_winding, tile) {
                    for lane in set_bits(triangles.lanes) {
                        triangles.fill(frame, lane, FragmentId::new(copy.first_number + group.indices[lane], 0), tile);
                    }
                }
            }
        } else if samples.len() > 1 || samples[0].is_collecting {
            to_clip |= whole & outlines_that_may_show(copy.state, corners, samples[0].nearest.rect);
        } else {
            let tile = &mut samples[0];
            for lane in set_bits(whole & outlines_that_may_show(copy.state, corners, tile.nearest.rect)) {
                let corners = [
                    vertices.get(group.corners[0][lane]),
                    vertices.get(group.corners[1][lane]),
                    vertices.get(group.corners[2][lane]),
                ];
                draw_outline(frame, copy.state, corners, copy.first_number + group.indices[lane], tile);
            }
        }
        for lane in set_bits(to_clip) {
            draw_clipped(simd, frame, copy, group.indices[lane], samples);
        }
    }
}

/// The lanes whose triangles are near enough to the tile, and not plainly culled.
#[inline(always)]
fn outlines_that_may_show<S: Simd>(state: &DrawState, [a, b, c]: [Vec3s<S>; 3], tile: PixelRect) -> u16 {
    let (low, high) = (tile.min.as_vec2() - 2.0, tile.end.as_vec2() + 1.0);
    let is_near = a.x.max(b.x).max(c.x).simd_ge(low.x)
        & a.x.min(b.x).min(c.x).simd_le(high.x)
        & a.y.max(b.y).max(c.y).simd_ge(low.y)
        & a.y.min(b.y).min(c.y).simd_le(high.y);
    let area = (a - c).cross(b - c).z;
    (is_near & (area * state.culled_winding.map_or(0.0, Winding::sign)).simd_le(0.0)).to_bitmask() as u16
}

/// The lines or points of a triangle that needs no clipping, as the textbook assembles and culls them.
#[inline(always)]
fn draw_outline(
    frame: &Frame,
    state: &DrawState,
    corners @ [a, b, c]: [WindowVertex; 3],
    number: u32,
    SampleTile { nearest: tile, .. }: &mut SampleTile,
) {
    let area = (a.position_px - c.position_px).perp_dot(b.position_px - c.position_px);
    let is_ccw = if area == 0.0 { state.front_winding == Winding::Cw } else { area > 0.0 };
    if state.culled_winding == Some(if is_ccw { Winding::Ccw } else { Winding::Cw }) {
        return;
    }
    if state.mode == Mode::Wireframe {
        for turn in 0..3 {
            let from = usize::from(corner_of(turn));
            fill::draw_line(frame, &[corners[from], corners[(from + 1) % 3]], FragmentId::new(number, turn), tile);
        }
    } else {
        for turn in 1..if state.mesh.is_point_cloud { 2 } else { 4 } {
            fill::draw_point(frame, &corners[usize::from(corner_of(turn))], FragmentId::new(number, turn), tile);
        }
    }
}

/// The few triangles that cross the frustum take the textbook's path as far as culling. So do lines and points that
/// are multisampled or not opaque.
#[inline(never)]
fn draw_clipped<S: Simd>(simd: S, frame: &Frame, copy: &MeshCopy, index: u32, samples: &mut [SampleTile]) {
    let MeshCopy { state, offset, first_number } = *copy;
    let in_model = state.mesh.corners(state.mesh.triangles[index as usize]);
    let polygon =
        clip::to_frustum(frame, in_model.map(|model| textbook::vertex::transform(frame, state, offset, model).1));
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
        let (id, is_drawn) =
            (FragmentId::new(first_number + index, turn), state.culled_winding != Some(primitive.winding));
        for shape in multisample::with_area(frame, primitive.shape).filter(|_| is_drawn) {
            for tile in samples.iter_mut() {
                simd.vectorize(
                    #[inline(always)]
                    || draw_shape(simd, frame, &shape, id, tile),
                );
            }
        }
    }
}

#[inline(always)]
fn draw_shape<S: Simd>(simd: S, frame: &Frame, shape: &Shape, id: FragmentId, tile: &mut SampleTile) {
    let own = |corner: &viewport::WindowVertex| WindowVertex {
        position_px: corner.position_px,
        depth: corner.depth,
        position_subpx: corner.snapped_subpx.as_ivec2(),
    };
    match shape {
        Shape::Triangle([a, b, c]) => {
            if let Some(triangles) = Triangles::set_up_one(simd, [own(a), own(b), own(c)], tile) {
                triangles.fill(frame, 0, id, tile);
            }
        }
        _ if tile.is_collecting => fill::collect_stroke(simd, frame, shape, id, tile),
        Shape::Point(point) => fill::draw_point(frame, &own(point), id, &mut tile.nearest),
        Shape::Line([from, to]) => fill::draw_line(frame, &[own(from), own(to)], id, &mut tile.nearest),
    }
}
