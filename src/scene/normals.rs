//! Vertex normals from the shape of a mesh.

use super::Mesh;
use glam::Vec3;
use rayon::prelude::*;

/// The smoothing group of a face that is smoothed with its like, as far as the crease angle allows.
pub const BY_CREASE: u32 = u32::MAX;

/// Comparing all pairs of faces at a position is quadratic, so past this many they are compared in bundles.
const MOST_FACES_COMPARED_IN_PAIRS: usize = 256;

/// For each vertex, the first vertex at the same position. Texture seams split vertices, but not the surface.
pub fn weld(mesh: &Mesh) -> Vec<u32> {
    let mut first_at = foldhash::HashMap::default();
    first_at.reserve(mesh.positions.len());
    // Adding zero turns -0 into 0.
    let key = |position: &Vec3| bytemuck::cast::<Vec3, [u32; 3]>(*position + Vec3::ZERO);
    mesh.positions.iter().zip(0..).map(|(position, vertex)| *first_at.entry(key(position)).or_insert(vertex)).collect()
}

/// Area normals of very large or very small triangles overflow when squared in `f32`.
pub fn unit(vector: Vec3) -> Option<Vec3> {
    if vector.length_squared().is_normal() {
        Some(vector.normalize())
    } else {
        vector.as_dvec3().try_normalize().map(|unit| unit.as_vec3())
    }
}

/// Gives each corner the sum of the area-weighted normals of the faces that meet at its position and lie within
/// `crease_degrees` of its own face. Vertices on a crease are split.
///
/// `groups` is empty, or has each face's smoothing group. A face joins all those of its own group, and no others.
pub fn recomputed(mesh: &Mesh, crease_degrees: f32, groups: &[u32]) -> Mesh {
    if crease_degrees >= 180.0 && groups.is_empty() {
        return Mesh { normals: smooth_normals(mesh), ..mesh.clone() };
    }
    let place = weld(mesh);
    let faces: Vec<Face> = mesh.triangles.par_iter().map(|&triangle| Face::new(mesh.area_normal(triangle))).collect();
    let corner_vertices = mesh.triangles.as_flattened();
    let group_of = |corner: u32| groups.get(corner as usize / 3).copied().unwrap_or(BY_CREASE);
    let mut by_place: Vec<(u32, u32)> = corner_vertices.iter().map(|&vertex| place[vertex as usize]).zip(0..).collect();
    by_place.par_sort_unstable_by_key(|&(place, corner)| (place, group_of(corner), corner));

    // The slack keeps faces that meet at exactly the crease angle from being decided by rounding.
    let crease_cosine = crease_degrees.to_radians().cos() - 1e-6;
    let mut corner_normals = vec![[0.0; 3]; corner_vertices.len()];
    let mut around = Vec::new();
    for corners in by_place.chunk_by(|a, b| a.0 == b.0 && group_of(a.1) == group_of(b.1)) {
        // Even in one group, a face and its own back would cancel.
        let least_cosine = if group_of(corners[0].1) == BY_CREASE { crease_cosine } else { -0.99 };
        around.clear();
        around.extend(corners.iter().map(|&(_, corner)| faces[corner as usize / 3]));
        let mut set = |index: usize, normal: Vec3| corner_normals[corners[index].1 as usize] = normal.to_array();
        if around.len() <= MOST_FACES_COMPARED_IN_PAIRS {
            around.iter().enumerate().for_each(|(index, face)| set(index, face.smoothed(&around, least_cosine)));
        } else {
            let (bundles, bundle_of_face) = bundle(&around);
            let smoothed: Vec<Vec3> = bundles.iter().map(|bundle| bundle.smoothed(&bundles, least_cosine)).collect();
            bundle_of_face.into_iter().enumerate().for_each(|(index, bundle)| set(index, smoothed[bundle]));
        }
    }
    let (split, normals) = mesh.split_by(&corner_normals);
    Mesh { normals: normals.into_iter().map(Vec3::from).collect(), ..split }
}

/// With no creases, every face counts. A morph needs this at each mouse move, so its two halves run side by side.
fn smooth_normals(mesh: &Mesh) -> Vec<Vec3> {
    let sum_at_vertices = || {
        let mut sums = vec![Vec3::ZERO; mesh.positions.len()];
        for &triangle in mesh.triangles.iter() {
            let normal = mesh.area_normal(triangle);
            triangle.iter().for_each(|&vertex| sums[vertex as usize] += normal);
        }
        sums
    };
    let (place, mut sums) = rayon::join(|| weld(mesh), sum_at_vertices);
    for (vertex, &first) in place.iter().enumerate().filter(|&(vertex, &first)| vertex != first as usize) {
        let sum = sums[vertex];
        sums[first as usize] += sum;
    }
    place.iter().map(|&first| unit(sums[first as usize]).unwrap_or(Vec3::Y)).collect()
}

#[derive(Clone, Copy)]
struct Face {
    area_normal: Vec3,
    /// Zero for a face with no area.
    direction: Vec3,
}

impl Face {
    fn new(area_normal: Vec3) -> Self {
        Self { area_normal, direction: unit(area_normal).unwrap_or(Vec3::ZERO) }
    }

    fn smoothed(&self, around: &[Self], least_cosine: f32) -> Vec3 {
        let joins = |other: &&Self| self.direction == Vec3::ZERO || self.direction.dot(other.direction) >= least_cosine;
        unit(around.iter().filter(joins).map(|other| other.area_normal).sum()).unwrap_or(Vec3::Y)
    }
}

/// Merges faces whose directions agree to about two degrees. Returns the bundles, and each face's bundle.
fn bundle(faces: &[Face]) -> (Vec<Face>, Vec<usize>) {
    let (mut sums, mut cells) = (Vec::new(), foldhash::HashMap::default());
    let mut bundle_of_face = Vec::with_capacity(faces.len());
    for face in faces {
        let bundle = *cells.entry((face.direction * 24.0).round().as_ivec3()).or_insert(sums.len());
        sums.resize(sums.len().max(bundle + 1), Vec3::ZERO);
        sums[bundle] += face.area_normal;
        bundle_of_face.push(bundle);
    }
    (sums.into_iter().map(Face::new).collect(), bundle_of_face)
}
