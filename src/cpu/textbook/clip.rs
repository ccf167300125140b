//! Stage 2: cut a triangle down to the view frustum (Sutherland and Hodgman's algorithm).
//!
//! This happens before the division by w, where the frustum is -w ≤ x, y, z ≤ w and edges are still straight even
//! if they reach behind the eye.

use super::Frame;
use arrayvec::ArrayVec;
use glam::{Vec3, Vec4};

/// A set of frustum planes, a bit each: right, left, top, bottom, near, far.
pub type Planes = u8;
pub const ALL_PLANES: Planes = 0b11_1111;
pub const SIDE_PLANES: Planes = 0b00_1111;
pub const NEAR_PLANE: Planes = 0b01_0000;

/// Each of the six planes adds at most one corner to a convex polygon.
pub const MOST_CORNERS: usize = 9;
pub type Polygon = ArrayVec<Corner, MOST_CORNERS>;

#[derive(Clone, Copy)]
pub struct Corner {
    pub clip_position: Vec4,
    /// How much of each of the triangle's own corners is in this one. Every varying is the same mix.
    pub weights: Vec3,
    /// Which of the triangle's edges runs from here to the next corner; `None` along a cut.
    pub edge: Option<u8>,
}

/// How far inside each plane a point is; negative is outside.
fn distances(frame: &Frame, point: Vec4) -> [f32; 6] {
    let [x, y, z, w] = point.to_array();
    let side = w * frame.choices.guard_band;
    [side - x, side + x, side - y, side + y, w + z, w - z]
}

/// The planes that a point is outside of.
pub fn outcode(frame: &Frame, point: Vec4) -> Planes {
    distances(frame, point).into_iter().zip(0..).map(|(distance, plane)| u8::from(distance < 0.0) << plane).sum()
}

/// Nothing is left of a triangle whose corners are all beyond one and the same plane.
pub fn is_outside([a, b, c]: [Planes; 3]) -> bool {
    a & b & c != 0
}

pub fn to_frustum(frame: &Frame, triangle: [Vec4; 3]) -> Polygon {
    to_planes(frame, triangle, ALL_PLANES)
}

pub fn to_planes(frame: &Frame, triangle: [Vec4; 3], planes: Planes) -> Polygon {
    let outcodes @ [a, b, c] = triangle.map(|corner| outcode(frame, corner) & planes);
    let mut polygon = Polygon::new();
    if (frame.stages.is_outside)(outcodes) || !triangle.iter().all(|corner| corner.is_finite()) {
        return polygon;
    }
    polygon.extend((0..3).map(|i| Corner { clip_position: triangle[i], weights: Vec3::AXES[i], edge: Some(i as u8) }));
    for plane in (0..6).filter(|plane| (a | b | c) & 1 << plane != 0) {
        polygon = cut(&polygon, |corner| distances(frame, corner.clip_position)[plane]);
    }
    polygon
}

/// Walks round the polygon, keeping what is inside one plane and adding a corner wherever an edge crosses it.
fn cut(polygon: &[Corner], distance: impl Fn(&Corner) -> f32) -> Polygon {
    let crossing = |inside: &Corner, outside: &Corner, edge: Option<u8>| {
        // Starting from the end nearer the plane is more exact, and the same for both triangles that share the edge.
        let (start, end) = if -distance(outside) < distance(inside) { (outside, inside) } else { (inside, outside) };
        let share = distance(start) / (distance(start) - distance(end));
        Corner {
            clip_position: start.clip_position + (end.clip_position - start.clip_position) * share,
            weights: start.weights + (end.weights - start.weights) * share,
            edge,
        }
    };
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let kept = edges.flat_map(|(from, to)| match (distance(from) >= 0.0, distance(to) >= 0.0) {
        (true, true) => [Some(*from), None],
        (true, false) => [Some(*from), Some(crossing(from, to, None))],
        (false, true) => [Some(crossing(to, from, from.edge)), None],
        (false, false) => [None, None],
    });
    // Rounding can dent a sliver, which then crosses the plane more than twice.
    kept.flatten().take(MOST_CORNERS).collect()
}
