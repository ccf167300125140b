//! The textbook's picture, fast: tiles, clusters, SIMD and a visibility buffer. `docs/fast-path.md` tells how.
//!
//! Each tile first finds the opaque triangle that shows in each pixel ([`raster`]), and then shades each pixel once
//! ([`shade`]). Samples, cut-outs and blending come on top of that ([`composite`]). Coverage and depth equal the
//! textbook's bit for bit, under llvmpipe's choices.

mod band;
mod composite;
mod frame;
mod gather;
mod lanes;
mod layers;
mod output;
mod pairs;
mod project;
mod raster;
mod shade;
mod tile;
mod vertex;
mod worker;

pub use band::Blanks;
pub use lanes::simd_levels;

use super::textbook::depth;
use super::textbook::shadow::{self, Depths};
use super::{Abandon, CpuStats};
use crate::scene::{DriverChoices, LoadedScene, Picture, ShadowView, World};
use band::Bands;
use fearless_simd::Level;
use frame::Frame;
use pairs::PairCache;
use raster::SceneTiler;
use std::sync::{Arc, Mutex};
use worker::{Job, Worker};

pub struct FastRenderer {
    level: Level,
    workers: Vec<Worker>,
    tiler: SceneTiler,
    pairs: PairCache,
    /// Only their memory is kept from frame to frame.
    shadow_maps: Vec<Depths>,
    supersampled: (Vec<[u8; 4]>, Blanks),
}

impl FastRenderer {
    pub fn new(thread_count: usize, level: Level) -> Self {
        let workers = (0..thread_count.max(1)).map(|_| Worker::default()).collect();
        Self {
            level,
            workers,
            tiler: SceneTiler::default(),
            pairs: PairCache::default(),
            shadow_maps: Vec::new(),
            supersampled: Default::default(),
        }
    }

    pub fn thread_count(&self) -> usize {
        self.workers.len()
    }

    /// Does ahead of time what the first frame with these meshes would do once.
    pub fn prepare_meshes(&mut self, world: &World) {
        self.tiler.prepare_meshes(world);
    }

    /// `None` means that the frame was abandoned.
    pub fn render_into(
        &mut self,
        loaded: &LoadedScene,
        picture: &mut Picture,
        blanks: &mut Blanks,
        abandon: Abandon,
    ) -> Option<CpuStats> {
        self.workers.iter_mut().for_each(|worker| worker.stats = CpuStats::default());
        let (mut plain, mut spare) = (Frame::plain(loaded, picture.size), std::mem::take(&mut self.shadow_maps));
        plain.add_shadows(loaded.shadow_plans(), |view| {
            self.shadow_map(loaded, view, spare.pop().unwrap_or_default(), abandon)
        });

        let pairs = std::mem::take(&mut self.pairs).updated(&loaded.world, &loaded.scene.render);
        let (frame, (mut large, mut large_blanks)) =
            (Frame::new(plain, &pairs), std::mem::take(&mut self.supersampled));
        if frame.supersampling > 1 {
            large.resize(frame.size.pixel_count(), [0; 4]);
            self.draw(&frame, &mut large, &mut large_blanks, false, abandon);
            output::shrink(&frame, &large, picture);
            (self.supersampled, *blanks) = ((large, large_blanks), Blanks::default());
        } else {
            self.draw(&frame, &mut picture.pixels, blanks, false, abandon);
        }

        let mut stats = CpuStats { sort_ms: frame.order.sort_ms, ..Default::default() };
        for worker in &self.workers {
            stats.vertices_transformed += worker.stats.vertices_transformed;
            stats.pixels_covered += worker.stats.pixels_covered.div_ceil(frame.supersampling.pow(2) as u64);
        }
        drop(frame);
        self.pairs = pairs;
        (!abandon()).then_some(stats)
    }

    /// `depths` are written over.
    pub(super) fn shadow_map(
        &mut self,
        loaded: &LoadedScene,
        view: &ShadowView,
        mut depths: Depths,
        abandon: Abandon,
    ) -> Depths {
        let (casters, texels) = (loaded.shadow_casters(), Arc::make_mut(&mut depths));
        let no_pairs = PairCache::default();
        texels.resize(view.face_count() * view.size().pixel_count(), 0);
        for (face, texels) in texels.chunks_mut(view.size().pixel_count()).enumerate() {
            let frame = Frame::new(shadow::light_frame(&casters, view, face, DriverChoices::LLVMPIPE), &no_pairs);
            self.draw(&frame, bytemuck::cast_slice_mut(texels), &mut Blanks::default(), true, abandon);
        }
        self.shadow_maps.push(depths.clone());
        depths
    }

    fn draw(
        &mut self,
        frame: &Frame,
        pixels: &mut [[u8; 4]],
        blanks: &mut Blanks,
        keeps_depth: bool,
        abandon: Abandon,
    ) {
        self.tiler.prepare(frame);
        let job = Job { level: self.level, frame, tiler: &self.tiler, keeps_depth, abandon };
        // Window y points up, as a shadow map's rows do. A picture's run down.
        let mut rows: Vec<_> = pixels.chunks_exact_mut(frame.size.width as usize).collect();
        if !keeps_depth {
            rows.reverse();
        }
        let mut bands = Bands::new(rows, frame.size, self.workers.len());
        let background = if keeps_depth { depth::FARTHEST } else { frame.packed_background };
        let queue = Mutex::new(bands.middle_first(blanks, background).into_iter());
        let work = |worker: &mut Worker| {
            let next_band = || queue.lock().ok()?.next();
            while let Some(mut band) = next_band() {
                worker.draw_band(job, &mut band);
            }
        };
        rayon::in_place_scope(|scope| {
            let mut workers = self.workers.iter_mut();
            let own = workers.next();
            workers.for_each(|worker| scope.spawn(|_| work(worker)));
            own.map(&work);
        });
    }

    /// The visibility buffer, tile by tile: each covered pixel with its triangle's number and its depth key.
    #[cfg(test)]
    pub fn winners(&mut self, loaded: &LoadedScene, size: crate::scene::Size) -> Vec<(glam::IVec2, u32, u32)> {
        let (frame, worker) = (Frame::new(Frame::plain(loaded, size), &self.pairs), &mut self.workers[0]);
        self.tiler.prepare(&frame);
        let job = Job { level: self.level, frame: &frame, tiler: &self.tiler, keeps_depth: false, abandon: &|| false };
        let (mut picture, mut winners) = (Picture::filled(size, [0; 4]), Vec::new());
        let mut bands = Bands::new(picture.pixels.chunks_mut(size.width as usize).collect(), size, 1);
        for rect in bands.middle_first(&mut Blanks::default(), 0).iter().flat_map(band::Band::tiles) {
            worker.start_band(job, rect);
            worker.find_nearest(job, rect);
            let tile = &worker.samples[0].nearest;
            winners.extend(rect.pixels().filter(|_| !tile.is_empty).filter_map(|pixel| {
                let (block, lane) = tile::Tile::place(pixel);
                let id = tile::FragmentId(tile.ids[block].0[lane]);
                (id != tile::FragmentId::NONE).then(|| (pixel, id.triangle_number(), tile.keys[block].0[lane]))
            }));
        }
        winners
    }
}
