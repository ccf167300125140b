//! Stages 1 to 4 for one cluster: its vertices sixteen at a time, then the triangles that can matter to the tile.

use super::clusters::{Cluster, MOST_VERTICES};
use super::fill;
use crate::cpu::assemble::{WHOLE_EDGES, assemble, doubled_area, emit_piece};
use crate::cpu::edge::first_center_from;
use crate::cpu::frame::{DrawState, Frame};
use crate::cpu::lanes::{Floats, Ints, LANES, Vec3s, set_bits};
use crate::cpu::project::{SUBPIXELS, WindowVertex};
use crate::cpu::vertex;
use crate::cpu::visibility::{FragmentId, PixelRect, Tile};
use crate::scene::{Mode, Winding};
use fearless_simd::prelude::*;
use glam::{IVec2, Vec2, Vec3};

/// One instance of a draw.
pub struct MeshCopy<'a> {
    pub state: &'a DrawState<'a>,
    pub offset: Vec3,
    pub first_number: u32,
}

/// A byte indexes these without a bounds check.
const SLOTS: usize = 256;
const _: () = assert!(MOST_VERTICES <= SLOTS);

/// In place of the x of a vertex that is outside the frustum, and so has no window position.
const OUTSIDE: i32 = -(1 << 29);

/// A cluster's vertices after stage 3, a list for each field of [`WindowVertex`].
#[repr(C, align(64))]
pub struct ClusterVertices {
    x_px: [f32; SLOTS],
    y_px: [f32; SLOTS],
    depth: [f32; SLOTS],
    x_subpx: [i32; SLOTS],
    y_subpx: [i32; SLOTS],
}

impl Default for ClusterVertices {
    fn default() -> Self {
        Self { x_px: [0.0; SLOTS], y_px: [0.0; SLOTS], depth: [0.0; SLOTS], x_subpx: [0; SLOTS], y_subpx: [0; SLOTS] }
    }
}

impl ClusterVertices {
    #[inline(always)]
    fn transform<S: Simd>(&mut self, simd: S, frame: &Frame, copy: &MeshCopy, cluster: &Cluster) {
        for (group, positions) in cluster.positions.iter().enumerate() {
            let model = Vec3s::load(simd, positions).to_array();
            let world =
                vertex::world_position::<Floats<S>, f32>(&copy.state.world_from_model, copy.offset.into(), model);
            let clip @ [x, y, z, w] = vertex::clip_position(&frame.matrices.clip_from_world, world);
            let is_inside =
                x.abs().simd_le(w) & y.abs().simd_le(w) & z.abs().simd_le(w) & w.simd_gt(1e-30) & w.simd_lt(f32::MAX);
            let window = frame.viewport.project_lanes(clip);
            let x_subpx: Ints<S> = (window.x * SUBPIXELS as f32).round_ties_even().to_int();
            let y_subpx: Ints<S> = (window.y * SUBPIXELS as f32).round_ties_even().to_int();

            let lanes = group * LANES..(group + 1) * LANES;
            window.x.store_slice(&mut self.x_px[lanes.clone()]);
            window.y.store_slice(&mut self.y_px[lanes.clone()]);
            window.z.store_slice(&mut self.depth[lanes.clone()]);
            is_inside.select(x_subpx, Ints::splat(simd, OUTSIDE)).store_slice(&mut self.x_subpx[lanes.clone()]);
            is_inside.select(y_subpx, Ints::splat(simd, 0)).store_slice(&mut self.y_subpx[lanes]);
        }
    }

    #[inline(always)]
    fn position_subpx(&self, vertex: u8) -> IVec2 {
        IVec2::new(self.x_subpx[usize::from(vertex)], self.y_subpx[usize::from(vertex)])
    }

    #[inline(always)]
    fn get(&self, vertex: u8) -> WindowVertex {
        let slot = usize::from(vertex);
        WindowVertex {
            position_px: Vec2::new(self.x_px[slot], self.y_px[slot]),
            depth: self.depth[slot],
            position_subpx: self.position_subpx(vertex),
        }
    }

    /// A bit for each triangle that may draw in `tile` as it is, and one for each that must be clipped first.
    /// Most triangles are neither, and this loop finds that out without a branch to mispredict.
    #[inline(always)]
    fn sift(&self, state: &DrawState, cluster: &Cluster, tile: PixelRect) -> (u64, u64) {
        let is_solid = state.mode == Mode::Solid;
        let margin_subpx = if is_solid { 0 } else { 2 * SUBPIXELS };
        let keeps = |winding: Winding| !is_solid || state.culled_winding != Some(winding);
        let (keeps_ccw, keeps_cw) = (keeps(Winding::Ccw), keeps(Winding::Cw));
        let (mut to_draw, mut to_clip) = (0, 0);
        for (bit, triangle) in cluster.triangles.iter().enumerate() {
            let [a, b, c] = triangle.corners;
            let (a, b, c) = (self.position_subpx(a), self.position_subpx(b), self.position_subpx(c));
            let (low, high) = (a.min(b).min(c), a.max(b).max(c));
            let centers = PixelRect {
                min: (low - margin_subpx).map(first_center_from),
                end: (high + margin_subpx).map(first_center_from),
            };
            let faces_right_way = if doubled_area(a, b, c) > 0 { keeps_ccw } else { keeps_cw };
            to_draw |= u64::from(faces_right_way & !centers.intersection(tile).is_empty()) << bit;
            to_clip |= u64::from(low.x == OUTSIDE) << bit;
        }
        (to_draw & !to_clip, to_clip)
    }
}

#[inline(always)]
pub fn draw_cluster<S: Simd>(
    simd: S,
    frame: &Frame,
    copy: &MeshCopy,
    cluster: &Cluster,
    vertices: &mut ClusterVertices,
    tile: &mut Tile,
) {
    vertices.transform(simd, frame, copy, cluster);
    let (to_draw, to_clip) = vertices.sift(copy.state, cluster, tile.rect);
    if to_draw | to_clip != 0 {
        tile.ready_for_writing();
    }
    for bit in set_bits(to_draw) {
        let triangle = cluster.triangles[bit];
        let [a, b, c] = triangle.corners;
        let number = copy.first_number + triangle.index;
        let corners = [vertices.get(a), vertices.get(b), vertices.get(c)];
        emit_piece(
            copy.state,
            corners,
            WHOLE_EDGES,
            #[inline(always)]
            |primitive, edge| {
                fill::primitive(simd, frame, &primitive, FragmentId::new(number, edge), tile);
            },
        );
    }
    for bit in set_bits(to_clip) {
        draw_clipped(simd, frame, copy, cluster.triangles[bit].index, tile);
    }
}

/// The few triangles that cross the frustum take the textbook's path.
#[inline(never)]
fn draw_clipped<S: Simd>(simd: S, frame: &Frame, copy: &MeshCopy, index: u32, tile: &mut Tile) {
    let MeshCopy { state, offset, first_number } = *copy;
    let model = state.mesh.corners(state.mesh.triangles[index as usize]);
    assemble(
        frame,
        state,
        model.map(|model| vertex::transform(frame, state, offset, model)),
        &mut |primitive, edge| {
            let id = FragmentId::new(first_number + index, edge);
            simd.vectorize(
                #[inline(always)]
                || fill::primitive(simd, frame, &primitive, id, tile),
            );
        },
    );
}
