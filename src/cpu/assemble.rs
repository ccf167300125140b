//! Stage 4: clip and project a triangle, cull it by its winding, and hand on the triangles, lines or points to draw.

use super::clip::{self, MOST_CORNERS, NEAR_PLANE, SIDE_PLANES};
use super::frame::{DrawState, Frame};
use super::project::{DepthPlane, WindowVertex};
use crate::scene::{Mistake, Mode, Winding};
use glam::{IVec2, Vec4};

#[derive(Clone, Copy, Debug)]
pub enum Primitive {
    /// Always counter-clockwise.
    Triangle([WindowVertex; 3]),
    Line([WindowVertex; 2]),
    Point(WindowVertex),
}

impl Primitive {
    #[inline(always)]
    pub fn depth_plane(&self) -> DepthPlane {
        match self {
            Self::Triangle(corners) => DepthPlane::of_triangle(corners),
            Self::Line(ends) => DepthPlane::of_line(ends),
            Self::Point(point) => DepthPlane::of_point(point),
        }
    }
}

/// What this stage did with a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// Wholly outside the frustum.
    Outside,
    Culled,
    /// Cut by the frustum; the rest is drawn.
    Cut,
    Whole,
}

/// Twice the signed area: positive for counter-clockwise corners.
#[inline(always)]
pub fn doubled_area(a: IVec2, b: IVec2, c: IVec2) -> i64 {
    (b - a).as_i64vec2().perp_dot((c - a).as_i64vec2())
}

/// Runs stages 2 to 4. With each primitive, `emit` gets its turn among the triangle's: see [`corner_of`].
pub fn assemble(
    frame: &Frame,
    state: &DrawState,
    mut triangle: [Vec4; 3],
    emit: &mut dyn FnMut(Primitive, u8),
) -> Fate {
    if !triangle.iter().all(|corner| corner.is_finite()) {
        return Fate::Outside;
    }
    let mut planes = !0;
    if frame.mistakes.has(Mistake::NoNearClip) && triangle.iter().any(|&corner| clip::outcode(corner) & NEAR_PLANE != 0)
    {
        // Dividing by a negative w puts a corner where its negative would go: mirrored through the picture's centre.
        triangle = triangle
            .map(|corner| corner * corner.w.signum())
            .map(|corner| corner.with_z(corner.z.min(corner.w * 0.999_999)));
        planes = SIDE_PLANES;
    }
    let [a, b, c] = triangle.map(|corner| clip::outcode(corner) & planes);
    let crossed = a | b | c;
    if a & b & c != 0 || crossed != 0 && frame.mistakes.has(Mistake::DropClippedTriangles) {
        return Fate::Outside;
    }
    if crossed == 0 {
        let corners = triangle.map(|corner| frame.viewport.project(corner));
        return if emit_piece(state, corners, WHOLE_EDGES, emit) { Fate::Whole } else { Fate::Culled };
    }

    let polygon = clip::clip_triangle(triangle, crossed);
    let corners = polygon.corners();
    if corners.len() < 3 {
        return Fate::Outside;
    }
    let mut projected = [WindowVertex::default(); MOST_CORNERS];
    for (window, corner) in projected.iter_mut().zip(corners) {
        *window = frame.viewport.project(corner.clip_position);
    }
    // A fan round corner 0. Its spokes are no edges of the triangle, so an outline leaves them out; the true edges
    // are drawn in the order that they have in a whole triangle.
    let mut is_drawn = false;
    for turn in turns(state.mode) {
        for last in 2..corners.len() {
            let closing_edge = corners[last].edge.filter(|_| last == corners.len() - 1);
            let edges = [corners[last - 1].edge, closing_edge, corners[0].edge.filter(|_| last == 2)];
            let edges = edges.map(|edge| edge.filter(|&edge| edge == corner_of(turn)));
            is_drawn |= emit_piece(state, [projected[last - 1], projected[last], projected[0]], edges, &mut *emit);
        }
    }
    if is_drawn { Fate::Cut } else { Fate::Culled }
}

/// The order in which a triangle's lines or points are drawn, which shows where they overlap. It is Mesa's.
#[inline(always)]
fn turns(mode: Mode) -> std::ops::Range<u8> {
    match mode {
        Mode::Solid => 0..1,
        Mode::Wireframe => 0..3,
        Mode::Points => 1..4,
    }
}

/// The corner at which a turn's line starts, or its point stands.
#[inline(always)]
pub fn corner_of(turn: u8) -> u8 {
    (turn + 2) % 3
}

pub const WHOLE_EDGES: [Option<u8>; 3] = [Some(0), Some(1), Some(2)];

/// Culls a projected triangle, or emits it as the drawing mode asks and returns true.
#[inline(always)]
pub fn emit_piece(
    state: &DrawState,
    corners: [WindowVertex; 3],
    edges: [Option<u8>; 3],
    mut emit: impl FnMut(Primitive, u8),
) -> bool {
    let [a, b, c] = corners;
    if state.mesh.is_point_cloud {
        emit(Primitive::Point(a), 1);
        return true;
    }
    let is_ccw = if state.mode == Mode::Solid {
        let area = doubled_area(a.position_subpx, b.position_subpx, c.position_subpx);
        if area == 0 {
            return false;
        }
        area > 0
    } else {
        // A triangle that snaps to no area still has edges and corners, so its facing is taken before the snap.
        let area = (a.position_px - c.position_px).perp_dot(b.position_px - c.position_px);
        if area == 0.0 { state.front_winding == Winding::Cw } else { area > 0.0 }
    };
    if state.culled_winding == Some(if is_ccw { Winding::Ccw } else { Winding::Cw }) {
        return false;
    }
    if state.mode == Mode::Solid {
        emit(Primitive::Triangle(if is_ccw { [a, b, c] } else { [b, a, c] }), 0);
        return true;
    }
    for turn in turns(state.mode) {
        if let Some(index) = edges.iter().position(|&edge| edge == Some(corner_of(turn))) {
            let (from, to) = (corners[index], corners[(index + 1) % 3]);
            emit(if state.mode == Mode::Points { Primitive::Point(from) } else { Primitive::Line([from, to]) }, turn);
        }
    }
    true
}
