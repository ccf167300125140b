//! A mesh regrouped into clusters of neighbouring triangles, under a tree of bounding boxes sixteen wide.
//! It depends on the mesh alone, so it is built once.

use crate::cpu::fast::lanes::{LANES, Stored};
use crate::scene::{Bounds, Mesh, World};
use foldhash::HashMap;
use glam::{Vec3, Vec3A};
use rayon::prelude::*;
use std::sync::Arc;

/// Even with no vertex shared, a byte can number the vertices of so many.
const MOST_TRIANGLES: usize = 64;

/// Sixteen triangles of a cluster.
#[derive(Default)]
pub struct TriangleGroup {
    /// Their places in the mesh.
    pub indices: [u32; LANES],
    /// Their first, second and third corners, among the cluster's vertices.
    pub corners: [[u8; LANES]; 3],
    /// A bit for each lane in use.
    pub lanes: u16,
}

const GROUPS_PER_CLUSTER: usize = MOST_TRIANGLES / LANES;

/// Which triangles and vertices each cluster has. A morph moves the vertices and keeps this.
struct Membership {
    /// Cluster `i` starts at `i * GROUPS_PER_CLUSTER`.
    triangles: Vec<TriangleGroup>,
    /// The mesh's vertices, sixteen to a group.
    vertex_groups: Vec<[u32; LANES]>,
    /// Each cluster's first group and number of vertices.
    vertex_spans: Vec<(u32, u32)>,
}

/// Sixteen boxes, as centres and half-sizes.
#[derive(Default)]
pub struct Boxes {
    pub center: [Stored<f32>; 3],
    pub extent: [Stored<f32>; 3],
    pub count: usize,
}

pub struct ClusterTree {
    membership: Arc<Membership>,
    positions: Vec<[Stored<f32>; 3]>,
    /// Box `i` of level 0 holds cluster `i`; box `i` of a higher level holds group `i` of the level below.
    pub levels: Vec<Vec<Boxes>>,
}

pub struct Cluster<'a> {
    pub triangles: &'a [TriangleGroup],
    pub positions: &'a [[Stored<f32>; 3]],
    pub vertex_count: u32,
}

/// Halves the set across its longest side again and again. The cuts fall on powers of two, so that every group of
/// triangles, every cluster, and every 16 clusters is one compact cell.
fn sort_into_cells(centroids: &mut [([f32; 3], u32)]) {
    if centroids.len() <= LANES {
        return;
    }
    // A few dozen tell which side is longest. An odd step does not keep to one column of a grid.
    let samples = centroids.iter().step_by((centroids.len() / 32) | 1).map(|&(centroid, _)| Vec3A::from(centroid));
    let widened = |(min, max): (Vec3A, Vec3A), point: Vec3A| (min.min(point), max.max(point));
    let (min, max) = samples.fold((Vec3A::INFINITY, Vec3A::NEG_INFINITY), widened);
    let (axis, cut) = ((max - min).max_position(), centroids.len().next_power_of_two() / 2);
    centroids.select_nth_unstable_by(cut, |a, b| a.0[axis % 3].total_cmp(&b.0[axis % 3]));
    let (low, high) = centroids.split_at_mut(cut);
    if cut > 4096 {
        rayon::join(|| sort_into_cells(low), || sort_into_cells(high));
    } else {
        [low, high].into_iter().for_each(sort_into_cells);
    }
}

impl Membership {
    fn new(mesh: &Mesh) -> Self {
        let centroid =
            |(triangle, index): (&[u32; 3], u32)| (mesh.corners(*triangle).into_iter().sum::<Vec3>().into(), index);
        let mut centroids: Vec<([f32; 3], u32)> = mesh.triangles.iter().zip(0..).map(centroid).collect();
        sort_into_cells(&mut centroids);

        let mut this = Self { triangles: Vec::new(), vertex_groups: Vec::new(), vertex_spans: Vec::new() };
        let (mut vertices, mut place_in_cluster) = (Vec::new(), vec![0_u8; mesh.positions.len()]);
        for cell in centroids.chunks(MOST_TRIANGLES) {
            vertices.clear();
            for sixteen in cell.chunks(LANES) {
                let mut group =
                    TriangleGroup { lanes: u16::MAX >> (LANES - sixteen.len()), ..TriangleGroup::default() };
                for (lane, &(_, index)) in sixteen.iter().enumerate() {
                    group.indices[lane] = index;
                    for (corners, vertex) in group.corners.iter_mut().zip(mesh.triangles[index as usize]) {
                        let place = &mut place_in_cluster[vertex as usize];
                        if vertices.get(usize::from(*place)) != Some(&vertex) {
                            *place = vertices.len() as u8;
                            vertices.push(vertex);
                        }
                        corners[lane] = *place;
                    }
                }
                this.triangles.push(group);
            }
            this.vertex_spans.push((this.vertex_groups.len() as u32, vertices.len() as u32));
            vertices.resize(vertices.len().next_multiple_of(LANES), vertices[0]);
            this.vertex_groups.extend(vertices.as_chunks::<LANES>().0);
        }
        this
    }

    fn groups(&self, cluster: usize) -> std::ops::Range<usize> {
        let (first, count) = self.vertex_spans[cluster];
        first as usize..first as usize + (count as usize).div_ceil(LANES)
    }
}

impl Boxes {
    fn new(bounds: &[Bounds]) -> Self {
        let mut boxes = Self { count: bounds.len(), ..Self::default() };
        for (lane, bounds) in bounds.iter().enumerate() {
            for axis in 0..3 {
                boxes.center[axis].0[lane] = bounds.center()[axis];
                boxes.extent[axis].0[lane] = (bounds.max[axis] - bounds.min[axis]) / 2.0;
            }
        }
        boxes
    }
}

impl ClusterTree {
    fn new(mesh: &Mesh, membership: Arc<Membership>) -> Self {
        let position = |vertex: &u32| mesh.positions[*vertex as usize];
        let by_axis = |group: &[u32; LANES]| [0, 1, 2].map(|axis| Stored(group.map(|vertex| position(&vertex)[axis])));
        let positions = membership.vertex_groups.par_iter().map(by_axis).collect();

        let around = |cluster| {
            Bounds::around(membership.vertex_groups[membership.groups(cluster)].as_flattened().iter().map(position))
        };
        let mut bounds: Vec<Bounds> = (0..membership.vertex_spans.len()).into_par_iter().map(around).collect();
        let mut levels = Vec::new();
        while levels.is_empty() || bounds.len() > 1 {
            levels.push(bounds.chunks(LANES).map(Boxes::new).collect());
            bounds =
                bounds.chunks(LANES).map(|group| group.iter().copied().fold(Bounds::EMPTY, Bounds::union)).collect();
        }
        Self { membership, positions, levels }
    }

    #[inline(always)]
    pub fn cluster(&self, index: usize) -> Cluster<'_> {
        let triangles = &self.membership.triangles[index * GROUPS_PER_CLUSTER..];
        Cluster {
            triangles: &triangles[..triangles.len().min(GROUPS_PER_CLUSTER)],
            positions: &self.positions[self.membership.groups(index)],
            vertex_count: self.membership.vertex_spans[index].1,
        }
    }
}

/// The trees of the meshes last drawn, by address. Holding each mesh keeps its address from being used again.
#[derive(Default)]
pub struct ClusterCache(HashMap<usize, (Arc<Mesh>, Arc<ClusterTree>)>);

impl ClusterCache {
    pub fn trees_for(&mut self, world: &World, trees: &mut Vec<Arc<ClusterTree>>) {
        trees.clear();
        for mesh in world.draws.iter().map(|draw| &draw.mesh) {
            let address = Arc::as_ptr(mesh) as usize;
            if !self.0.contains_key(&address) {
                let relative = self.0.values().find(|(other, _)| Arc::ptr_eq(&other.triangles, &mesh.triangles));
                let membership =
                    relative.map_or_else(|| Arc::new(Membership::new(mesh)), |(_, tree)| tree.membership.clone());
                self.0.insert(address, (mesh.clone(), Arc::new(ClusterTree::new(mesh, membership))));
            }
            trees.push(self.0[&address].1.clone());
        }
        self.0.retain(|_, (_, tree)| Arc::strong_count(tree) > 1);
    }
}
