//! The textbook's picture, fast: tiles, clusters, SIMD and a visibility buffer. `docs/fast-path.md` tells how.
//!
//! Everything is opaque, so each tile first finds the triangle that shows in each pixel ([`raster`]), and then shades
//! each pixel once ([`shade`]). Coverage and depth equal the textbook's bit for bit, under llvmpipe's choices.

mod frame;
mod lanes;
mod line;
mod output;
mod project;
mod raster;
mod shade;
mod tile;
mod vertex;

pub use lanes::simd_levels;

use super::{Abandon, CpuStats};
use crate::scene::{LoadedScene, Picture, World};
use fearless_simd::{Level, dispatch};
use frame::Frame;
use output::{Band, Bands};
use raster::SceneTiler;
use std::sync::Mutex;
use tile::Tile;

/// One thread's memory, kept from frame to frame.
#[derive(Default)]
struct Worker {
    tile: Box<Tile>,
    rasterizer: raster::TileRasterizer,
    shader: shade::TileShader,
    stats: CpuStats,
}

impl Worker {
    fn draw_band(&mut self, level: Level, frame: &Frame, tiler: &SceneTiler, band: &mut Band, abandon: Abandon) {
        dispatch!(level, _ => band.clear(frame.packed_background));
        for rect in band.tiles().take_while(|_| !abandon()) {
            self.tile.start(rect, frame.tests_depth);
            self.stats.vertices_transformed += self.rasterizer.rasterize(level, frame, tiler, &mut self.tile, abandon);
            if let Some(covered) = self.shader.shade(level, frame, &self.tile) {
                self.stats.pixels_covered += covered;
                dispatch!(level, simd => band.copy(simd, rect, &self.shader.colors));
            }
        }
    }
}

pub struct FastRenderer {
    level: Level,
    workers: Vec<Worker>,
    tiler: SceneTiler,
}

impl FastRenderer {
    pub fn new(thread_count: usize, level: Level) -> Self {
        let workers = (0..thread_count.max(1)).map(|_| Worker::default()).collect();
        Self { level, workers, tiler: SceneTiler::default() }
    }

    pub fn thread_count(&self) -> usize {
        self.workers.len()
    }

    /// Does ahead of time what the first frame with these meshes would do once.
    pub fn prepare_meshes(&mut self, world: &World) {
        self.tiler.prepare_meshes(world);
    }

    /// `None` means that the frame was abandoned.
    pub fn render_into(&mut self, loaded: &LoadedScene, picture: &mut Picture, abandon: Abandon) -> Option<CpuStats> {
        let frame = Frame::new(loaded, picture.size);
        self.tiler.prepare(&frame);

        let mut bands = Bands::new(picture, self.workers.len());
        let queue = Mutex::new(bands.middle_first().into_iter());
        let work = |worker: &mut Worker| {
            worker.stats = CpuStats::default();
            let next_band = || queue.lock().ok()?.next();
            while let Some(mut band) = next_band() {
                worker.draw_band(self.level, &frame, &self.tiler, &mut band, abandon);
            }
        };
        rayon::in_place_scope(|scope| {
            let mut workers = self.workers.iter_mut();
            let own = workers.next();
            workers.for_each(|worker| scope.spawn(|_| work(worker)));
            own.map(&work);
        });

        let mut stats = CpuStats { sort_ms: frame.painter.as_ref().map(|order| order.sort_ms), ..Default::default() };
        for worker in &self.workers {
            stats.vertices_transformed += worker.stats.vertices_transformed;
            stats.pixels_covered += worker.stats.pixels_covered;
        }
        (!abandon()).then_some(stats)
    }

    /// The visibility buffer, tile by tile: each covered pixel with its triangle's number and its depth key.
    #[cfg(test)]
    pub fn winners(&mut self, loaded: &LoadedScene, size: crate::scene::Size) -> Vec<(glam::IVec2, u32, u32)> {
        let (frame, Worker { tile, rasterizer, .. }) = (Frame::new(loaded, size), &mut self.workers[0]);
        self.tiler.prepare(&frame);
        let mut winners = Vec::new();
        for rect in Bands::new(&mut Picture::filled(size, [0; 4]), 1).middle_first().iter().flat_map(Band::tiles) {
            tile.start(rect, frame.tests_depth);
            rasterizer.rasterize(self.level, &frame, &self.tiler, tile, &|| false);
            winners.extend(rect.pixels().filter(|_| !tile.is_empty).filter_map(|pixel| {
                let (block, lane) = Tile::place(pixel);
                let id = tile::FragmentId(tile.ids[block].0[lane]);
                (id != tile::FragmentId::NONE).then(|| (pixel, id.triangle_number(), tile.keys[block].0[lane]))
            }));
        }
        winners
    }
}
