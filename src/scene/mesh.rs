//! Indexed triangle meshes, and the boxes that bound them.

use glam::{Mat4, Vec2, Vec3, Vec4};
use serde::Serialize;
use std::sync::Arc;

/// Which way a triangle's corners run, seen from outside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Winding {
    #[default]
    Ccw,
    Cw,
}

impl Winding {
    /// What turns `(b - a) × (c - a)` outwards.
    pub fn sign(self) -> f32 {
        if self == Self::Ccw { 1.0 } else { -1.0 }
    }

    pub fn reversed(self) -> Self {
        if self == Self::Ccw { Self::Cw } else { Self::Ccw }
    }
}

/// Each corner of a polygon, with the next one round it.
pub fn sides<T: Copy>(corners: &[T]) -> impl Iterator<Item = [T; 2]> {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// Every attribute list is either empty or as long as `positions`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec3>,
    pub alphas: Vec<f32>,
    /// Along +u; w is the sign that makes `normal × tangent` follow +v.
    pub tangents: Vec<Vec4>,
    /// Shared, so that renderers can tell that a morphed mesh kept its connectivity.
    pub triangles: Arc<Vec<[u32; 3]>>,
    pub winding: Winding,
    /// A model without faces: "triangle" `i` is `[i, i, i]`, drawn as one point.
    pub is_point_cloud: bool,
    /// Triangle `i` is `[3i, 3i + 1, 3i + 2]`, so it can be drawn without indices.
    pub is_soup: bool,
}

impl Mesh {
    #[inline]
    pub fn corners(&self, [a, b, c]: [u32; 3]) -> [Vec3; 3] {
        [self.positions[a as usize], self.positions[b as usize], self.positions[c as usize]]
    }

    /// The outward normal, twice as long as the triangle's area.
    #[inline]
    pub fn area_normal(&self, triangle: [u32; 3]) -> Vec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a) * self.winding.sign()
    }

    pub fn area(&self) -> f64 {
        self.triangles.iter().map(|&triangle| self.area_normal(triangle).as_dvec3().length() / 2.0).sum()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.positions.iter().copied())
    }

    /// The bytes that the vertices and indices take.
    pub fn byte_count(&self) -> usize {
        let floats = 3 * (self.positions.len() + self.normals.len() + self.colors.len())
            + self.alphas.len()
            + 2 * self.uvs.len()
            + 4 * self.tangents.len();
        4 * floats + if self.is_soup { 0 } else { 12 * self.triangles.len() }
    }

    /// A mesh whose vertex `i` is a copy of this one's vertex `sources[i]`.
    pub fn reindexed(&self, sources: &[u32], triangles: Vec<[u32; 3]>) -> Self {
        fn pick<T: Copy>(values: &[T], sources: &[u32]) -> Vec<T> {
            if values.is_empty() { Vec::new() } else { sources.iter().map(|&source| values[source as usize]).collect() }
        }
        Self {
            positions: pick(&self.positions, sources),
            normals: pick(&self.normals, sources),
            uvs: pick(&self.uvs, sources),
            colors: pick(&self.colors, sources),
            alphas: pick(&self.alphas, sources),
            tangents: pick(&self.tangents, sources),
            triangles: Arc::new(triangles),
            winding: self.winding,
            is_point_cloud: self.is_point_cloud,
            is_soup: false,
        }
    }

    /// The same triangles with no vertex shared.
    pub fn to_soup(&self) -> Self {
        if self.is_point_cloud {
            return self.clone();
        }
        let triangles = (0..self.triangles.len() as u32).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect();
        Self { is_soup: true, ..self.reindexed(self.triangles.as_flattened(), triangles) }
    }

    /// A run of the triangles, with just the vertices that they use.
    pub fn part(&self, range: std::ops::Range<usize>) -> Self {
        let (mut sources, mut renumbered) = (Vec::new(), foldhash::HashMap::default());
        let mut renumber = |vertex: u32| {
            *renumbered.entry(vertex).or_insert_with(|| {
                sources.push(vertex);
                sources.len() as u32 - 1
            })
        };
        let triangles = self.triangles[range].iter().map(|triangle| triangle.map(&mut renumber)).collect();
        self.reindexed(&sources, triangles)
    }

    /// Splits each vertex whose corners were given different values. Returns the mesh and a value per vertex.
    pub fn split_by<const N: usize>(&self, corner_values: impl IntoIterator<Item = [f32; N]>) -> (Self, Vec<[f32; N]>) {
        // Most corners agree with the first one at their vertex, so only the others need the hash map.
        let mut values: Vec<Option<[f32; N]>> = vec![None; self.positions.len()];
        let mut sources: Vec<u32> = (0..self.positions.len() as u32).collect();
        let mut copies = foldhash::HashMap::default();
        let mut triangles = self.triangles.to_vec();
        for (vertex, value) in triangles.as_flattened_mut().iter_mut().zip(corner_values) {
            if *values[*vertex as usize].get_or_insert(value) != value {
                *vertex = *copies.entry((*vertex, value.map(f32::to_bits))).or_insert_with(|| {
                    sources.push(*vertex);
                    values.push(Some(value));
                    sources.len() as u32 - 1
                });
            }
        }
        (self.reindexed(&sources, triangles), values.into_iter().map(|value| value.unwrap_or([0.0; N])).collect())
    }
}

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { min: point, max: point }))
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn is_empty(self) -> bool {
        self.min.x > self.max.x
    }

    pub fn center(self) -> Vec3 {
        if self.is_empty() { Vec3::ZERO } else { (self.min + self.max) / 2.0 }
    }

    pub fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|i| Vec3::select(glam::BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min))
    }

    pub fn transformed(self, matrix: Mat4) -> Self {
        if self.is_empty() { self } else { Self::around(self.corners().map(|corner| matrix.transform_point3(corner))) }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Sphere {
    pub center: Vec3,
    pub radius: f32,
}
