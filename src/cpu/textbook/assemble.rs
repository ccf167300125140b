//! Stage 4: the clipped polygon becomes triangles, lines or points, and those that face the wrong way are culled.

use super::viewport::WindowVertex;
use super::{DrawState, Frame};
use crate::scene::{Cull, Mode, Winding};
use glam::I64Vec2;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Always counter-clockwise.
    Triangle([WindowVertex; 3]),
    Line([WindowVertex; 2]),
    Point(WindowVertex),
}

#[derive(Clone, Copy, Debug)]
pub struct Primitive {
    pub shape: Shape,
    /// Which way round the triangle that it came from runs on screen.
    pub winding: Winding,
}

/// Twice the signed area: positive for counter-clockwise corners.
pub fn doubled_area(a: I64Vec2, b: I64Vec2, c: I64Vec2) -> i64 {
    (b - a).perp_dot(c - a)
}

/// A triangle faces the eye when its corners run the agreed way round. A point cloud has no faces to cull.
pub fn is_culled(frame: &Frame, state: &DrawState, winding: Winding) -> bool {
    let side = if winding == state.front_winding { Cull::Front } else { Cull::Back };
    side == state.draw.cull(frame.render) && !state.mesh.is_point_cloud
}

pub fn primitives(state: &DrawState, polygon: &[WindowVertex]) -> Vec<Primitive> {
    // What was cut becomes a fan round corner 0, whose spokes are no edges of the triangle.
    let is_cut = polygon.iter().any(|corner| corner.edge.is_none());
    let fan = (2..polygon.len()).map(|last| {
        if !is_cut {
            return [polygon[0], polygon[1], polygon[2]];
        }
        let mut piece = [polygon[last - 1], polygon[last], polygon[0]];
        piece[1].edge = piece[1].edge.filter(|_| last == polygon.len() - 1);
        piece[2].edge = piece[2].edge.filter(|_| last == 2);
        piece
    });
    // Where a triangle's lines or points overlap, their order shows. This one is Mesa's.
    let edge_order: &[u8] = match state.mode {
        Mode::Solid => return fan.filter_map(filled).collect(),
        Mode::Wireframe => &[2, 0, 1],
        Mode::Points if state.mesh.is_point_cloud => &[0],
        Mode::Points => &[0, 1, 2],
    };
    edge_order.iter().flat_map(|&edge| fan.clone().filter_map(move |piece| outlined(state, piece, edge))).collect()
}

/// `None` if it has no area.
pub fn filled([a, b, c]: [WindowVertex; 3]) -> Option<Primitive> {
    match doubled_area(a.snapped_subpx, b.snapped_subpx, c.snapped_subpx) {
        0 => None,
        1.. => Some(Primitive { shape: Shape::Triangle([a, b, c]), winding: Winding::Ccw }),
        _ => Some(Primitive { shape: Shape::Triangle([b, a, c]), winding: Winding::Cw }),
    }
}

/// The line along one of the triangle's edges, or the point at its start, if this piece has that edge.
fn outlined(state: &DrawState, piece @ [a, b, c]: [WindowVertex; 3], edge: u8) -> Option<Primitive> {
    let start = piece.iter().position(|corner| corner.edge == Some(edge))?;
    let (from, to) = (piece[start], piece[(start + 1) % 3]);
    // A triangle that snaps to no area still has edges and corners, so its facing is taken before the snap.
    let winding = match (a.position_px - c.position_px).perp_dot(b.position_px - c.position_px) {
        0.0 => state.front_winding.reversed(),
        0.0.. => Winding::Ccw,
        _ => Winding::Cw,
    };
    let shape = if state.mode == Mode::Points { Shape::Point(from) } else { Shape::Line([from, to]) };
    Some(Primitive { shape, winding })
}

impl Shape {
    pub fn corners(&self) -> &[WindowVertex] {
        match self {
            Self::Triangle(corners) => corners,
            Self::Line(ends) => ends,
            Self::Point(point) => std::slice::from_ref(point),
        }
    }
}
