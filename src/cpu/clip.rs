//! Stage 2: cut a triangle down to the view frustum (Sutherland and Hodgman's algorithm).
//!
//! This happens before the division by w, where the frustum is -w ≤ x, y, z ≤ w and edges are still straight even
//! if they reach behind the eye. Only positions are cut: shading finds any pixel's attributes from the whole triangle.

use glam::Vec4;

/// A set of frustum planes, a bit each: right, left, top, bottom, near, far.
pub type Planes = u8;
pub const SIDE_PLANES: Planes = 0b00_1111;
pub const NEAR_PLANE: Planes = 0b01_0000;

/// How far inside each plane a point is; negative is outside.
#[inline(always)]
fn distances(point: Vec4) -> [f32; 6] {
    let [x, y, z, w] = point.to_array();
    [w - x, w + x, w - y, w + y, w + z, w - z]
}

/// The planes that a point is outside of.
#[inline(always)]
pub fn outcode(point: Vec4) -> Planes {
    let outside = distances(point).into_iter().enumerate().map(|(plane, distance)| u8::from(distance < 0.0) << plane);
    outside.sum()
}

#[derive(Clone, Copy, Default)]
pub struct Corner {
    pub clip_position: Vec4,
    /// Which of the triangle's edges runs from here to the next corner; `None` along a cut.
    pub edge: Option<u8>,
}

/// Each of the six planes adds at most one corner to a convex polygon.
pub const MOST_CORNERS: usize = 9;

#[derive(Clone, Copy, Default)]
pub struct Polygon {
    corners: [Corner; MOST_CORNERS],
    count: usize,
}

impl Polygon {
    pub fn corners(&self) -> &[Corner] {
        &self.corners[..self.count]
    }

    fn push(&mut self, clip_position: Vec4, edge: Option<u8>) {
        // Rounding can dent a sliver, which then crosses a plane more than twice.
        if self.count < MOST_CORNERS {
            self.corners[self.count] = Corner { clip_position, edge };
            self.count += 1;
        }
    }

    /// Walks round the polygon, keeping what is inside the plane and adding a corner wherever an edge crosses it.
    fn cut(&self, plane: usize) -> Self {
        let mut kept = Self::default();
        for (index, from) in self.corners().iter().enumerate() {
            let to = &self.corners[(index + 1) % self.count];
            let ends = [from, to].map(|corner| (corner.clip_position, distances(corner.clip_position)[plane]));
            match (ends[0].1 >= 0.0, ends[1].1 >= 0.0) {
                (true, true) => kept.push(from.clip_position, from.edge),
                (true, false) => {
                    kept.push(from.clip_position, from.edge);
                    kept.push(crossing(ends[0], ends[1]), None);
                }
                (false, true) => kept.push(crossing(ends[1], ends[0]), from.edge),
                (false, false) => {}
            }
        }
        kept
    }
}

/// Starts from the end nearer the plane. That is the more exact, and the same for both triangles that share the edge.
fn crossing(inside: (Vec4, f32), outside: (Vec4, f32)) -> Vec4 {
    let ((start, start_distance), (end, end_distance)) =
        if -outside.1 < inside.1 { (outside, inside) } else { (inside, outside) };
    start + (end - start) * (start_distance / (start_distance - end_distance))
}

pub fn clip_triangle(triangle: [Vec4; 3], planes: Planes) -> Polygon {
    let mut polygon = Polygon::default();
    for (corner, edge) in triangle.into_iter().zip(0..) {
        polygon.push(corner, Some(edge));
    }
    (0..6).filter(|plane| planes & 1 << plane != 0).fold(polygon, |polygon, plane| polygon.cut(plane))
}
