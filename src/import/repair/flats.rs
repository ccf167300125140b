//! Flat faces in a model that has no normals.
//!
//! A chamfer meets its faces at 45°, which the crease angle smooths over, and a machined part then looks inflated. What
//! tells it from a curve is size: a curve's facets are about as large as their neighbours.

use super::edges::Edges;
use crate::scene::normals::BY_CREASE;

/// Triangles within about a tenth of a degree lie in one plane.
const SAME_PLANE_COSINE: f32 = 1.0 - 2e-6;
/// At 60°, the default crease angle, an edge is sharp anyway.
const SHARP_COSINE: f32 = 0.5 - 1e-6;
/// 25°. A smaller bend is a step of a curve.
const CHAMFER_COSINE: f32 = 0.906;

#[derive(Clone, Default)]
struct Plane {
    area: f64,
    triangle_count: usize,
    /// Of the neighbours that it would be smoothed with.
    has_any: bool,
    has_gentle: bool,
    has_peer: bool,
    has_flat: bool,
}

impl Plane {
    fn is_flat(&self) -> bool {
        self.triangle_count > 1 && self.has_any && !self.has_peer
    }
}

/// A smoothing group for each triangle: one for each flat face and each chamfer. Empty if there are none.
pub fn smoothing_groups(edges: &Edges) -> Vec<u32> {
    let (mut planes, mut plane_of) = (Vec::new(), vec![0; edges.areas.len()]);
    edges.flood(
        |first, _, (triangle, _)| edges.normals[first].dot(edges.normals[triangle]) > SAME_PLANE_COSINE,
        |piece| {
            piece.iter().for_each(|&triangle| plane_of[triangle as usize] = planes.len());
            let area = piece.iter().map(|&triangle| edges.areas[triangle as usize]).sum();
            planes.push(Plane { area, triangle_count: piece.len(), ..Plane::default() });
        },
    );
    let bends = || {
        let pairs = (0..plane_of.len()).flat_map(|one| edges.neighbours(one).map(move |(other, _)| (one, other)));
        let bends =
            pairs.map(|(one, other)| (plane_of[one], plane_of[other], edges.normals[one].dot(edges.normals[other])));
        bends.filter(|&(one, other, cosine)| one != other && cosine > SHARP_COSINE)
    };
    for (one, other, cosine) in bends() {
        let (is_gentle, other_area, plane) = (cosine > CHAMFER_COSINE, planes[other].area, &mut planes[one]);
        plane.has_any = true;
        plane.has_gentle |= is_gentle;
        plane.has_peer |= plane.area < other_area * if is_gentle { 4.0 } else { 1.3 };
    }
    if !planes.iter().any(Plane::is_flat) {
        return Vec::new();
    }
    bends().for_each(|(one, other, _)| planes[one].has_flat |= planes[other].is_flat());
    let stands_alone = |plane: &Plane| plane.is_flat() || plane.has_flat && !plane.has_gentle;
    plane_of.into_iter().map(|plane| if stands_alone(&planes[plane]) { plane as u32 } else { BY_CREASE }).collect()
}
