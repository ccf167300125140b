//! Finds the triangle that shows in each pixel of a tile.
//!
//! Each thread takes a 64×64 tile and finds what lies in it, nearest first:
//!
//! 1. the instances whose bounds touch the tile (this file);
//! 2. in each, the clusters of triangles that are in the tile and not yet hidden ([`clusters`], [`traverse`]);
//! 3. in each, the triangles that face the right way and can cover a pixel centre ([`geometry`]);
//! 4. their pixels, by edge functions over 4×4 blocks ([`fill`]); or those of their [`lines`].
//!
//! A triangle that crosses the frustum is [`clipped`] on the way.
//!
//! No list of transformed triangles is ever stored, so memory does not grow with the number of copies.

mod clipped;
mod clusters;
mod fill;
mod geometry;
mod lines;
mod traverse;

use super::frame::Frame;
use super::tile::{SampleTile, TILE_PX};
use super::worker::Job;
use crate::cpu::textbook::PixelRect;
use crate::scene::AlphaMode;
use clusters::{ClusterCache, ClusterTree};
use fearless_simd::{dispatch, prelude::*};
use rayon::prelude::*;
use std::sync::Arc;
use traverse::{Footprint, Placement, Visit};

/// What all tiles of a frame share.
#[derive(Default)]
pub struct SceneTiler {
    cache: ClusterCache,
    /// One for each draw.
    trees: Vec<Arc<ClusterTree>>,
    /// Those in view, nearest first.
    pub opaque: Vec<Instance>,
    /// The same of the cut-outs and the blended ones.
    pub layered: Vec<Instance>,
}

#[derive(Clone, Copy)]
pub struct Instance {
    footprint: Footprint,
    draw: u32,
    index: u32,
}

/// The instances that touch one band, so that a tile need not look at all of the scene's.
#[derive(Default)]
pub struct Bins {
    instances: Vec<Instance>,
    /// For each, a bit for each of the band's tiles that it touches.
    tiles: Vec<u32>,
    left_px: i32,
}

impl Bins {
    pub fn fill(&mut self, all: &[Instance], band: PixelRect) {
        self.instances.clear();
        self.instances.extend(all.iter().filter(|instance| instance.footprint.rect.overlaps(band)));
        self.left_px = band.min.x;
        self.tiles.clear();
        self.tiles.extend(self.instances.iter().map(|Instance { footprint: Footprint { rect, .. }, .. }| {
            let tile = |x: i32| (x.clamp(band.min.x, band.end.x - 1) - band.min.x) / TILE_PX;
            u32::MAX << tile(rect.min.x) & u32::MAX >> (31 - tile(rect.end.x - 1))
        }));
    }

    pub fn touching(&self, tile: PixelRect) -> impl Iterator<Item = &Instance> {
        let bit = 1 << ((tile.min.x - self.left_px) / TILE_PX);
        self.instances.iter().zip(&self.tiles).filter(move |(_, tiles)| *tiles & bit != 0).map(|(instance, _)| instance)
    }
}

impl SceneTiler {
    pub fn prepare_meshes(&mut self, world: &crate::scene::World) {
        self.cache.trees_for(world, &mut self.trees);
    }

    pub fn prepare(&mut self, frame: &Frame) {
        self.prepare_meshes(frame.world);
        self.opaque.clear();
        self.layered.clear();
        for (state, draw) in frame.draws.iter().zip(0..) {
            let list = if state.features.alpha == AlphaMode::Opaque { &mut self.opaque } else { &mut self.layered };
            list.par_extend(state.draw.offsets.par_iter().enumerate().with_min_len(1024).filter_map(
                |(index, &offset)| {
                    let footprint = Placement::new(frame, state, offset).footprint(frame, state.draw.model_bounds)?;
                    Some(Instance { footprint, draw, index: index as u32 })
                },
            ));
        }
        for list in [&mut self.opaque, &mut self.layered] {
            list.par_sort_unstable_by_key(|instance| instance.footprint.nearest_depth);
        }
    }
}

#[derive(Default)]
pub struct TileRasterizer {
    to_visit: Vec<Visit>,
    vertices: Box<geometry::ClusterVertices>,
    pub clipped: clipped::Clipped,
}

impl TileRasterizer {
    /// Fills a tile's `samples`, and returns the number of vertices transformed for it.
    pub fn rasterize(&mut self, job: Job, bins: &Bins, samples: &mut [SampleTile]) -> u64 {
        let Job { level, frame, tiler: scene, abandon, .. } = job;
        let (rect, mut transformed) = (samples[0].nearest.rect, 0);
        for (instance, turn) in bins.touching(rect).zip(1_u32..) {
            if turn.is_multiple_of(64) && abandon() {
                break;
            }
            let tree = &scene.trees[instance.draw as usize];
            transformed += dispatch!(level, simd => self.rasterize_instance(simd, frame, tree, instance, samples));
        }
        transformed
    }

    #[inline(always)]
    fn rasterize_instance<S: Simd>(
        &mut self,
        simd: S,
        frame: &Frame,
        tree: &ClusterTree,
        instance: &Instance,
        samples: &mut [SampleTile],
    ) -> u64 {
        let state = &frame.draws[instance.draw as usize];
        let can_hide = traverse::can_hide(frame, state);
        if can_hide && instance.footprint.is_hidden(simd, samples) {
            return 0;
        }
        let offset = state.draw.offsets[instance.index as usize];
        let first_number = state.draw.first_in_scene + instance.index * state.mesh.triangles.len() as u32;
        let copy = geometry::MeshCopy { state, offset, first_number };
        let frustum = Placement::new(frame, state, offset).through(frame, samples[0].nearest.rect);

        let mut transformed = 0;
        frustum.push_visible(simd, frame, tree, tree.levels.len() - 1, 0, &mut self.to_visit);
        while let Some(visit) = self.to_visit.pop() {
            if can_hide && visit.footprint.is_hidden(simd, samples) {
                continue;
            }
            if visit.level > 0 {
                frustum.push_visible(simd, frame, tree, visit.level - 1, visit.index, &mut self.to_visit);
            } else {
                let cluster = tree.cluster(visit.index);
                transformed += u64::from(cluster.vertex_count);
                geometry::draw_cluster(simd, frame, &copy, &cluster, &mut self.vertices, &mut self.clipped, samples);
            }
        }
        transformed
    }
}
