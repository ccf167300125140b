//! Which triangles lie side by side, and which back to back.

use crate::scene::{Mesh, buckets::Buckets, normals};
use glam::Vec3;

const NONE: u32 = u32::MAX;
/// Two triangles on one edge whose planes are this nearly the same, and which lie on one side of it, overlap.
const OVERLAP_COSINE: f32 = 0.95;
/// Comparing all pairs on an edge is quadratic.
const MOST_ON_AN_EDGE: usize = 8;

pub struct Edges {
    /// For each triangle's three sides: the triangle beyond it, times 2, plus 1 if that one winds the other way.
    beyond: Vec<[u32; 3]>,
    /// Of each triangle, if its corners run counter-clockwise: a unit vector or zero, and its area.
    pub normals: Vec<Vec3>,
    pub areas: Vec<f64>,
    /// Another triangle lies against it, and faces the other way.
    pub is_doubled: Vec<bool>,
}

impl Edges {
    pub fn of(mesh: &Mesh) -> Self {
        let face = |&triangle: &[u32; 3]| {
            let [a, b, c] = mesh.corners(triangle).map(Vec3::as_dvec3);
            let normal = (b - a).cross(c - a);
            (normal.normalize_or_zero().as_vec3(), normal.length() / 2.0)
        };
        let (place, (normals, areas)) = rayon::join(|| normals::weld(mesh), || mesh.triangles.iter().map(face).unzip());
        let count = mesh.triangles.len();
        let mut edges = Self { beyond: vec![[NONE; 3]; count], normals, areas, is_doubled: vec![false; count] };

        let places = |triangle: &[u32; 3]| triangle.map(|vertex| place[vertex as usize]);
        let lower_ends = mesh.triangles.iter().map(places).flat_map(|[a, b, c]| [a.min(b), b.min(c), c.min(a)]);
        let (by_lower_end, mut sides) = (Buckets::new(place.len(), lower_ends), Vec::new());
        // A side's higher end; then its number, times 2, plus 1 if it runs from there.
        let side = |&number: &u32| {
            let corners = &mesh.triangles[number as usize / 3];
            let [from, to] = [number % 3, (number + 1) % 3].map(|corner| place[corners[corner as usize] as usize]);
            (from.max(to), 2 * number + u32::from(from > to))
        };
        for lower in 0..place.len() {
            sides.clear();
            sides.extend(by_lower_end.get(lower).iter().map(side));
            sides.sort_unstable_by_key(|&(higher, _)| higher);
            let shared = sides.chunk_by(|a, b| a.0 == b.0);
            for on_edge in shared.filter(|sides| sides[0].0 as usize != lower && sides.len() <= MOST_ON_AN_EDGE) {
                for (index, one) in on_edge.iter().enumerate() {
                    on_edge[..index].iter().for_each(|other| edges.meet(one.1, other.1, on_edge.len() == 2));
                }
            }
        }
        edges
    }

    fn meet(&mut self, one: u32, other: u32, are_alone: bool) {
        let ([a, b], run_alike) = ([one, other].map(|side| side as usize / 6), (one ^ other) & 1 == 0);
        let cosine = self.normals[a].dot(self.normals[b]);
        if !run_alike && cosine < -OVERLAP_COSINE {
            (self.is_doubled[a], self.is_doubled[b]) = (true, true);
        }
        let is_a_copy = run_alike && cosine > OVERLAP_COSINE;
        if are_alone && !is_a_copy && a != b {
            self.beyond[a][one as usize / 2 % 3] = 2 * b as u32 + u32::from(run_alike);
            self.beyond[b][other as usize / 2 % 3] = 2 * a as u32 + u32::from(run_alike);
        }
    }

    /// The triangles that share an edge with this one alone, and whether each winds the other way.
    pub fn neighbours(&self, triangle: usize) -> impl Iterator<Item = (usize, bool)> + use<> {
        let known = self.beyond[triangle].into_iter().filter(|&entry| entry != NONE);
        known.map(|entry| (entry as usize / 2, entry & 1 == 1))
    }

    /// Cuts the mesh into connected pieces. `joins` hears a piece's first triangle, one in it, and a neighbour of that
    /// with its winding. `visit` gets each piece's triangles.
    pub fn flood(&self, mut joins: impl FnMut(usize, usize, (usize, bool)) -> bool, mut visit: impl FnMut(&[u32])) {
        let (mut is_taken, mut piece) = (vec![false; self.beyond.len()], Vec::new());
        for first in 0..self.beyond.len() {
            if std::mem::replace(&mut is_taken[first], true) {
                continue;
            }
            piece.clear();
            piece.push(first as u32);
            let mut next = 0;
            while let Some(&from) = piece.get(next) {
                next += 1;
                for neighbour @ (triangle, _) in self.neighbours(from as usize) {
                    if !is_taken[triangle] && joins(first, from as usize, neighbour) {
                        is_taken[triangle] = true;
                        piece.push(triangle as u32);
                    }
                }
            }
            visit(&piece);
        }
    }
}
