//! Close2GL: OpenGL's pipeline on the CPU.
//!
//! | Stage | File | Takes | Gives |
//! |---|---|---|---|
//! | 0 | [`matrices`], [`frame`] | the scene | what is constant for one picture |
//! | 1 | [`vertex`] | model positions | clip positions |
//! | 2 | [`clip`] | a triangle | the polygon inside the frustum |
//! | 3 | [`project`] | clip positions | window positions and depth |
//! | 4 | [`assemble`] | a polygon | triangles, lines or points, unless it is culled |
//! | 5 | [`scanline`] or [`tiled`], and [`line`](mod@line) | a primitive | the pixels that it covers |
//! | 6 | [`visibility`] | fragments | the winning triangle at each pixel |
//! | 7 | [`shade`] | the winners | colours |
//! | 8 | [`output`] | tiles of colour | the picture |
//!
//! Everything is opaque, so all triangles pass stages 1 to 6 first and each pixel is then shaded once.
//! To learn the pipeline, start at [`in_order`], which runs those stages one triangle at a time.

mod assemble;
mod census;
mod clip;
mod edge;
mod frame;
mod in_order;
mod inspect;
mod lanes;
mod line;
mod matrices;
mod output;
mod project;
mod scanline;
mod shade;
#[cfg(test)]
mod tests;
mod tiled;
mod vertex;
mod views;
mod visibility;

pub use assemble::Fate;
pub use census::{Census, census};
pub use in_order::{Playhead, PlayheadTriangle};
pub use inspect::{Fragment, Inspection, Outcome, Winner};
pub use lanes::simd_levels;
pub use matrices::Matrices;

use crate::scene::{LoadedScene, Mistake, Picture, Rasterizer, Size, View, World};
use fearless_simd::{Level, dispatch};
use frame::Frame;
use output::{Band, Bands};
use std::sync::Mutex;
use visibility::{PixelRect, Tile, VisibilityBuffer};

/// Asked now and then during a frame; true gives the frame up.
pub type Abandon<'a> = &'a (dyn Fn() -> bool + Sync);

/// What one frame took.
#[derive(Clone, Copy, Debug, Default)]
pub struct CpuStats {
    /// The tiled rasterizer skips hidden clusters, and transforms a cluster once for each tile that it touches.
    pub vertices_transformed: u64,
    pub pixels_covered: u64,
    pub sort_ms: Option<f32>,
    pub playhead_triangle: Option<PlayheadTriangle>,
}

/// One thread's memory, kept from frame to frame.
#[derive(Default)]
struct Worker {
    tile: Box<Tile>,
    rasterizer: tiled::TileRasterizer,
    shader: shade::TileShader,
    stats: CpuStats,
}

/// Where a tile's visibility comes from.
#[derive(Clone, Copy)]
enum Source<'a> {
    Tiler(&'a tiled::SceneTiler),
    Buffer(&'a VisibilityBuffer),
}

impl Worker {
    fn draw_band(&mut self, level: Level, frame: &Frame, source: Source, band: &mut Band, abandon: Abandon) {
        dispatch!(level, _ => band.clear(output::packed_background(frame)));
        for rect in band.tiles().take_while(|_| !abandon()) {
            self.tile.start(rect, frame.depth_test);
            match source {
                Source::Tiler(tiler) => {
                    self.stats.vertices_transformed +=
                        self.rasterizer.rasterize(level, frame, tiler, &mut self.tile, abandon)
                }
                Source::Buffer(buffer) => self.tile.copy_from(buffer),
            }
            if let Some(covered) = self.shader.shade(level, frame, &self.tile) {
                self.stats.pixels_covered += covered;
                dispatch!(level, simd => band.copy(simd, rect, &self.shader.colors));
            }
        }
    }
}

pub struct CpuRenderer {
    level: Level,
    workers: Vec<Worker>,
    scene_tiler: tiled::SceneTiler,
    whole_frame: VisibilityBuffer,
}

impl Default for CpuRenderer {
    fn default() -> Self {
        Self::new(rayon::current_num_threads(), Level::new())
    }
}

impl CpuRenderer {
    pub fn single_threaded() -> Self {
        Self::new(1, Level::new())
    }

    pub fn new(thread_count: usize, level: Level) -> Self {
        let workers = (0..thread_count.max(1)).map(|_| Worker::default()).collect();
        Self { level, workers, scene_tiler: Default::default(), whole_frame: Default::default() }
    }

    pub fn render(&mut self, loaded: &LoadedScene, size: Size) -> Picture {
        let mut picture = Picture::filled(size, [0; 4]);
        self.render_into(loaded, &mut picture, None, &|| false);
        picture
    }

    /// Does ahead of time what the first frame with these meshes would do once.
    pub fn prepare_meshes(&mut self, world: &World) {
        self.scene_tiler.prepare_meshes(world);
    }

    /// Draws over `picture`, as far as the playhead if there is one. `None` means that the frame was abandoned.
    pub fn render_into(
        &mut self,
        loaded: &LoadedScene,
        picture: &mut Picture,
        playhead: Option<Playhead>,
        abandon: Abandon,
    ) -> Option<CpuStats> {
        let frame = Frame::new(loaded, picture.size);
        let settings = &loaded.scene.cpu;
        let mut stats = CpuStats { sort_ms: frame.painter.as_ref().map(|order| order.sort_ms), ..Default::default() };

        // Tiles take triangles out of order and skip hidden ones, and they cannot foresee where a negative w lands.
        let is_tiled = settings.rasterizer == Rasterizer::Tiled
            && settings.view == View::Color
            && playhead.is_none()
            && !frame.mistakes.has(Mistake::NoNearClip);
        if is_tiled {
            self.scene_tiler.prepare(&frame);
        } else {
            self.whole_frame.clear(PixelRect::of(frame.size), frame.depth_test);
            in_order::rasterize(&frame, &mut self.whole_frame, playhead, abandon, &mut stats)?;
        }
        if settings.view != View::Color {
            stats.pixels_covered = views::paint(&frame, &self.whole_frame, settings.view, picture);
            return Some(stats);
        }

        let mut bands = Bands::new(picture, frame.mistakes, self.workers.len());
        let queue = Mutex::new(bands.middle_first().into_iter());
        let source = if is_tiled { Source::Tiler(&self.scene_tiler) } else { Source::Buffer(&self.whole_frame) };
        let work = |worker: &mut Worker| {
            worker.stats = CpuStats::default();
            let next_band = || queue.lock().ok()?.next();
            while let Some(mut band) = next_band() {
                worker.draw_band(self.level, &frame, source, &mut band, abandon);
            }
        };
        rayon::in_place_scope(|scope| {
            let mut workers = self.workers.iter_mut();
            let own = workers.next();
            workers.for_each(|worker| scope.spawn(|_| work(worker)));
            own.map(&work);
        });
        for worker in &self.workers {
            stats.vertices_transformed += worker.stats.vertices_transformed;
            stats.pixels_covered += worker.stats.pixels_covered;
        }
        (!abandon()).then_some(stats)
    }

    /// Why the pixel at column `x`, row `y` from the top has its colour.
    pub fn inspect(
        &mut self,
        loaded: &LoadedScene,
        size: Size,
        [x, y]: [u32; 2],
        abandon: Abandon,
    ) -> Option<Inspection> {
        inspect::inspect(self.level, &Frame::new(loaded, size), &mut self.workers[0], [x, y], abandon)
    }
}
