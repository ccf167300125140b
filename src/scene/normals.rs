//! Vertex normals from the shape of a mesh.

use super::Mesh;
use super::buckets::Buckets;
use glam::Vec3;
use rayon::prelude::*;
use std::hash::BuildHasher;

/// The smoothing group of a face that is smoothed with its like, as far as the crease angle allows.
pub const BY_CREASE: u32 = u32::MAX;

/// Comparing all pairs of faces at a position is quadratic, so past this many they are compared in bundles.
const MOST_FACES_COMPARED_IN_PAIRS: usize = 256;

/// For each vertex, the first vertex at the same position. Texture seams split vertices, but not the surface.
pub fn weld(mesh: &Mesh) -> Vec<u32> {
    // Adding zero turns -0 into 0.
    let key = |vertex: u32| bytemuck::cast::<Vec3, [u32; 3]>(mesh.positions[vertex as usize] + Vec3::ZERO);
    // One table for millions would miss the cache at every step, so they are first dealt into piles that fit it.
    let (vertices, pile_count) = (0..mesh.positions.len() as u32, mesh.positions.len() / 4096 + 1);
    let hasher = foldhash::fast::RandomState::default();
    let pile_of = |vertex: u32| (((hasher.hash_one(key(vertex)) >> 32) * pile_count as u64) >> 32) as u32;
    let piles = Buckets::new(pile_count, vertices.clone().map(pile_of));
    let (mut first_at, mut places) = (foldhash::HashMap::default(), vertices.collect::<Vec<_>>());
    for pile in 0..pile_count {
        first_at.clear();
        for &vertex in piles.get(pile) {
            let first = *first_at.entry(key(vertex)).or_insert(vertex);
            if first != vertex {
                places[vertex as usize] = first;
            }
        }
    }
    places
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
    let corner_vertices = mesh.triangles.as_flattened();
    let ((place, by_place), faces) = rayon::join(
        || {
            let place = weld(mesh);
            let by_place = Buckets::new(place.len(), corner_vertices.iter().map(|&vertex| place[vertex as usize]));
            (place, by_place)
        },
        || mesh.triangles.iter().map(|&triangle| Face::new(mesh.area_normal(triangle))).collect::<Vec<_>>(),
    );
    let face_of = |&corner: &u32| faces[corner as usize / 3];
    let group_of = |&corner: &u32| groups.get(corner as usize / 3).copied().unwrap_or(BY_CREASE);
    // The slack keeps faces that meet at exactly the crease angle from being decided by rounding.
    let crease_cosine = crease_degrees.to_radians().cos() - 1e-6;
    // Even in one group, a face and its own back would cancel.
    let least_cosine = |corner: &u32| if group_of(corner) == BY_CREASE { crease_cosine } else { -0.99 };

    // Most places have no crease, and so one normal.
    let shared_normal = |place: usize| {
        let corners = by_place.get(place);
        let least_cosine = least_cosine(corners.first().filter(|_| corners.len() <= MOST_FACES_COMPARED_IN_PAIRS)?);
        let join = |a: &u32, b: &u32| {
            group_of(a) == group_of(b) && face_of(a).direction.dot(face_of(b).direction) >= least_cosine
        };
        let is_smooth = corners.iter().enumerate().all(|(index, a)| corners[index..].iter().all(|b| join(a, b)));
        is_smooth.then(|| unit(corners.iter().map(|corner| face_of(corner).area_normal).sum()).unwrap_or(Vec3::Y))
    };
    let shared: Vec<Option<Vec3>> = (0..place.len()).into_par_iter().map(shared_normal).collect();

    let (mut at_creases, mut sorted, mut around) = (vec![[0.0; 3]; corner_vertices.len()], Vec::new(), Vec::new());
    for creased in (0..place.len()).filter(|&place| shared[place].is_none()) {
        by_place.get(creased).clone_into(&mut sorted);
        sorted.sort_by_key(group_of);
        for corners in sorted.chunk_by(|a, b| group_of(a) == group_of(b)) {
            around.clear();
            around.extend(corners.iter().map(face_of));
            let set = |index: usize, normal: Vec3| at_creases[corners[index] as usize] = normal.to_array();
            smooth_each(&around, least_cosine(&corners[0]), set);
        }
    }
    let normal_of = |(&vertex, at_crease): (&u32, &[f32; 3])| {
        shared[place[vertex as usize] as usize].map_or_else(|| *at_crease, Vec3::into)
    };
    let (split, normals) = mesh.split_by(corner_vertices.iter().zip(&at_creases).map(normal_of));
    Mesh { normals: normals.into_iter().map(Vec3::from).collect(), ..split }
}

/// Tells `set` the normal of each of the faces that meet at a place.
fn smooth_each(around: &[Face], least_cosine: f32, mut set: impl FnMut(usize, Vec3)) {
    if around.len() <= MOST_FACES_COMPARED_IN_PAIRS {
        return around.iter().enumerate().for_each(|(index, face)| set(index, face.smoothed(around, least_cosine)));
    }
    let (bundles, bundle_of_face) = bundle(around);
    let smoothed: Vec<Vec3> = bundles.iter().map(|bundle| bundle.smoothed(&bundles, least_cosine)).collect();
    bundle_of_face.into_iter().enumerate().for_each(|(index, bundle)| set(index, smoothed[bundle]));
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
