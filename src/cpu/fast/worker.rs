//! One thread's work: each tile of a band, from its triangles to its place in the picture.

use super::band::Band;
use super::composite::Compositor;
use super::frame::Frame;
use super::output::Shades;
use super::raster::{Bins, SceneTiler, TileRasterizer};
use super::shade::TileShader;
use super::tile::SampleTile;
use crate::cpu::textbook::PixelRect;
use crate::cpu::{Abandon, CpuStats};
use fearless_simd::{Level, dispatch};

/// What is drawn, and what is wanted of it.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub level: Level,
    pub frame: &'a Frame<'a>,
    pub tiler: &'a SceneTiler,
    /// For a shadow map: each pixel gets its depth, in place of its colour.
    pub keeps_depth: bool,
    pub abandon: Abandon<'a>,
}

/// Its memory is kept from frame to frame.
#[derive(Default)]
pub struct Worker {
    pub samples: Vec<SampleTile>,
    /// Of the band in hand.
    opaque: Bins,
    layered: Bins,
    rasterizer: TileRasterizer,
    shader: TileShader,
    shades: Box<Shades>,
    compositor: Compositor,
    pub stats: CpuStats,
}

impl Worker {
    pub fn draw_band(&mut self, job @ Job { level, frame, .. }: Job, band: &mut Band) {
        self.start_band(job, band.rect);
        let mut bare_tiles = 0;
        for (index, rect) in band.tiles().enumerate().take_while(|_| !(job.abandon)()) {
            self.find_nearest(job, rect);
            let has_layers = self.layered.touching(rect).next().is_some();
            let is_empty = self.samples.iter().all(|sample| sample.nearest.is_empty);
            if has_layers || !is_empty || frame.sky.is_some() {
                dispatch!(level, simd => band.prefetch(simd, rect));
            }
            let finished = if job.keeps_depth {
                has_layers.then(|| self.add_layers(job));
                Some(&self.samples[0].nearest).filter(|tile| !tile.is_empty).map(|tile| &tile.keys)
            } else if has_layers || self.samples.len() > 1 && !is_empty {
                let covered = self.compositor.shade_nearest(level, frame, &mut self.shader, &self.samples);
                self.stats.pixels_covered += covered.max(if has_layers { self.add_layers(job) } else { 0 });
                Some(self.compositor.resolve(level, frame.render.srgb))
            } else {
                let covered = self.shader.shade(level, frame, &self.samples[0].nearest, &mut self.shades);
                self.stats.pixels_covered += covered.unwrap_or(0);
                covered.map(|_| &self.shades.colors)
            };
            match finished {
                Some(blocks) => dispatch!(level, simd => band.copy(simd, rect, blocks)),
                None => bare_tiles |= 1 << index,
            }
        }
        dispatch!(level, _ => band.clear(bare_tiles));
    }

    pub fn start_band(&mut self, job: Job, rect: PixelRect) {
        self.rasterizer.clipped.forget();
        self.opaque.fill(&job.tiler.opaque, rect);
        self.layered.fill(&job.tiler.layered, rect);
    }

    /// Of what is opaque.
    pub fn find_nearest(&mut self, job @ Job { frame, .. }: Job, rect: PixelRect) {
        self.samples.resize_with(frame.sample_offsets_px.len(), SampleTile::default);
        self.compositor.start(self.samples.len());
        for (sample, &offset_px) in self.samples.iter_mut().zip(&frame.sample_offsets_px) {
            (sample.offset_px, sample.is_collecting) = (offset_px, false);
            sample.nearest.start(rect, frame.tests_depth);
        }
        self.stats.vertices_transformed += self.rasterizer.rasterize(job, &self.opaque, &mut self.samples);
    }

    /// Returns how many pixels, at least, they cover.
    fn add_layers(&mut self, job: Job) -> u64 {
        for sample in &mut self.samples {
            sample.is_collecting = true;
            sample.layers.start(sample.nearest.rect);
        }
        let mut covered = 0;
        loop {
            self.stats.vertices_transformed += self.rasterizer.rasterize(job, &self.layered, &mut self.samples);
            covered =
                covered.max(self.compositor.add_layers(job.level, job.frame, &mut self.shader, &mut self.samples));
            if (job.abandon)() || !self.samples.iter().any(|sample| sample.layers.has_overflowed) {
                return covered;
            }
            self.samples.iter_mut().for_each(|sample| sample.layers.start_next_round());
        }
    }
}
