//! Close2GL: OpenGL's pipeline on the CPU, twice over.
//!
//! | Module | Job |
//! |---|---|
//! | [`textbook`] | The pipeline, to be read. Start here |
//! | [`mistakes`] | Wrong versions of its stages |
//! | [`listeners`] | Inspect, Watch, the buffer views and the counts, which listen to its stages |
//! | [`survey`], [`bands`] | Run it over parts of the picture, on every core |
//! | [`shadow_maps`] | Runs it from each light, and remembers the depths |
//! | [`user_shader`] | Puts a user's GLSL in its two programmable stages |
//! | [`fast`] | The same picture by tiles and SIMD, and nothing else |
//!
//! This file chooses between the two.

mod bands;
mod fast;
mod listeners;
pub mod mistakes;
pub mod shadow_maps;
pub mod survey;
#[cfg(test)]
mod tests;
pub mod textbook;
pub mod user_shader;

pub use fast::simd_levels;
pub use listeners::census::{Census, census, fates};
pub use listeners::edges::edges_near;
pub use listeners::fate::Fate;
pub use listeners::inspect::{Inspection, Layer, Outcome, SampleOfPixel};
pub use listeners::playhead::{Playhead, PlayheadTriangle};
pub use listeners::samples::{Sampled, samples_within};
pub use listeners::steps::{LineStep, Step};
pub use listeners::terms::{Factor, LightAtPixel, Term};
pub use listeners::winner::{Footprint, Winner};
pub use textbook::matrices::Matrices;

use crate::scene::{AlphaMode, LoadedScene, Mode, Picture, Rasterizer, Size, Variable, View, World};
use bands::Bands;
use fearless_simd::Level;
use listeners::views::{self, Records};
use survey::Survey;
use textbook::{DriverChoices, Frame, Listener, Stages, Triangle};

/// Asked now and then during a frame; true gives the frame up.
pub type Abandon<'a> = &'a (dyn Fn() -> bool + Sync);

/// What one frame took.
#[derive(Clone, Copy, Debug, Default)]
pub struct CpuStats {
    /// The fast path skips hidden clusters, and transforms a cluster once for each tile that it touches. For the
    /// textbook it is each vertex of each copy in view, once.
    pub vertices_transformed: u64,
    pub pixels_covered: u64,
    pub sort_ms: Option<f32>,
    pub playhead_triangle: Option<PlayheadTriangle>,
    /// While a shader's variable is shown: the values that are black and white.
    pub variable_range: Option<[f32; 2]>,
}

/// The textbook's frame, as the scene's `[cpu]` table asks for it.
pub fn frame_of(loaded: &LoadedScene, size: Size) -> Frame<'_> {
    frame_showing(loaded, size, None)
}

fn frame_showing<'a>(loaded: &'a LoadedScene, size: Size, variable: Option<&Variable>) -> Frame<'a> {
    let (settings, mut stages) = (&loaded.scene.cpu, Stages::RIGHT);
    if settings.rasterizer == Rasterizer::EdgeFunctions {
        stages.fill = textbook::edge_functions::fill;
    }
    mistakes::make(&settings.mistakes, &mut stages);
    let mut frame = Frame::new(loaded, size, stages, settings.driver.unwrap_or_default());
    shadow_maps::add(&mut frame, loaded);
    user_shader::attach(&mut frame, variable);
    frame
}

/// The fast path draws only the finished, right picture, and only as llvmpipe would.
/// Its tiles look only so far beyond their borders, which limits the size of lines and points.
pub fn needs_textbook(LoadedScene { scene, world, .. }: &LoadedScene, is_watched: bool) -> bool {
    let (settings, render) = (&scene.cpu, &scene.render);
    let is_too_wide = |mode: Mode| render.stroke_px(mode) > if mode == Mode::Points { 3 } else { 1 };
    is_watched
        || world.draws.iter().any(|draw| is_too_wide(draw.mode(render)) || draw.material.shader.is_some())
        || settings.rasterizer != Rasterizer::Tiled
        || settings.view != View::Color
        || !settings.mistakes.is_empty()
        || settings.driver.is_some_and(|choices| choices != DriverChoices::LLVMPIPE)
}

/// Why the pixel at a column, and a row from the top, has its colour. `None` means outside the picture, or abandoned.
pub fn inspect(loaded: &LoadedScene, size: Size, pixel: [u32; 2], abandon: Abandon) -> Option<Inspection> {
    listeners::inspect::inspect(&frame_of(loaded, size), pixel, abandon)
}

/// The textbook's picture of any frame, on every core.
pub fn draw_frame(frame: &Frame, abandon: Abandon) -> Option<Picture> {
    let (mut bands, mut picture) = (Bands::cleared(frame, |_| ()), Picture::filled(frame.picture_size(), [0; 4]));
    bands.draw(&Survey::new(frame), u64::MAX, abandon)?;
    bands.finish(&mut picture);
    Some(picture)
}

/// For questions that no colour bears on. Only a cut-out must still be shaded, for its alpha.
fn without_colors(mut frame: Frame) -> Frame {
    frame.stages.shade_fragment = |frame, state, fragment| match state.features.alpha {
        AlphaMode::Mask => textbook::fragment::shade(frame, state, fragment),
        _ => textbook::fragment::Shaded { alpha: 1.0, ..Default::default() },
    };
    frame
}

/// The number of the triangle that shows in each pixel, top row first.
pub fn triangle_numbers(frame: &Frame, abandon: Abandon) -> Option<Vec<Option<u32>>> {
    let unshaded = without_colors(frame.clone());
    let (mut bands, mut numbers) =
        (Bands::cleared(&unshaded, Records::new), vec![None; frame.picture_size().pixel_count()]);
    bands.draw(&Survey::new(&unshaded), u64::MAX, abandon)?;
    for (pixel, record) in bands.list.iter().flat_map(|band| band.listener.rect.pixels().zip(&band.listener.pixels)) {
        numbers[frame.picture_index(pixel)] = record.winner.map(|(number, _)| number);
    }
    Some(numbers)
}

/// A picture that is drawn again and again. What was background in the last frame is not cleared for the next.
pub struct Canvas {
    picture: Picture,
    blanks: fast::Blanks,
}

impl Canvas {
    pub fn new(size: Size) -> Self {
        Self { picture: Picture::filled(size, [255; 4]), blanks: fast::Blanks::default() }
    }

    pub fn picture(&self) -> &Picture {
        &self.picture
    }
}

pub struct CpuRenderer {
    fast: fast::FastRenderer,
}

impl Default for CpuRenderer {
    fn default() -> Self {
        Self::new(rayon::current_num_threads(), Level::new())
    }
}

impl CpuRenderer {
    pub fn new(thread_count: usize, level: Level) -> Self {
        Self { fast: fast::FastRenderer::new(thread_count, level) }
    }

    pub fn render(&mut self, loaded: &LoadedScene, size: Size) -> Picture {
        let settings = &loaded.scene.cpu;
        // With one core there is nothing to share out.
        if self.fast.thread_count() == 1
            && needs_textbook(loaded, false)
            && settings.view == View::Color
            && settings.variable.is_none()
        {
            return textbook::render(&frame_of(loaded, size));
        }
        let mut picture = Picture::filled(size, [0; 4]);
        self.render_into(loaded, &mut picture, None, &|| false);
        picture
    }

    /// Does ahead of time what the first frame with these meshes would do once.
    pub fn prepare_meshes(&mut self, world: &World) {
        self.fast.prepare_meshes(world);
    }

    /// As [`Self::render_into`].
    pub fn redraw(
        &mut self,
        loaded: &LoadedScene,
        canvas: &mut Canvas,
        playhead: Option<Playhead>,
        abandon: Abandon,
    ) -> Option<CpuStats> {
        if needs_textbook(loaded, playhead.is_some()) {
            canvas.blanks = fast::Blanks::default();
            return self.render_into(loaded, &mut canvas.picture, playhead, abandon);
        }
        self.fast.render_into(loaded, &mut canvas.picture, &mut canvas.blanks, abandon)
    }

    /// Draws over `picture`, as far as the playhead if there is one. `None` means that the frame was abandoned.
    pub fn render_into(
        &mut self,
        loaded: &LoadedScene,
        picture: &mut Picture,
        playhead: Option<Playhead>,
        abandon: Abandon,
    ) -> Option<CpuStats> {
        let settings = &loaded.scene.cpu;
        if !needs_textbook(loaded, playhead.is_some()) {
            return self.fast.render_into(loaded, picture, &mut fast::Blanks::default(), abandon);
        }
        // Watch and the buffer views are about whole pixels.
        let plain = (playhead.is_some() || settings.view != View::Color).then(|| loaded.without_antialiasing());
        let frame = frame_showing(plain.as_ref().unwrap_or(loaded), picture.size, settings.variable.as_ref());
        if settings.view == View::ShadowMap {
            views::paint_shadow_maps(&frame, picture);
            return Some(CpuStats { pixels_covered: picture.size.pixel_count() as u64, ..CpuStats::default() });
        }
        if settings.view == View::Color {
            if playhead.is_none() && settings.mistakes.is_empty() {
                user_shader::skip_hidden(&frame, abandon);
            }
            let variable_range = user_shader::fit_variable(&frame, abandon);
            let mut bands = Bands::cleared(&frame, |_| ());
            let stats = draw_to_playhead(&frame, settings.rasterizer, &mut bands, playhead, abandon)?;
            bands.finish(picture);
            return Some(CpuStats { variable_range, ..stats });
        }
        let mut bands = Bands::cleared(&frame, Records::new);
        draw_to_playhead(&frame, settings.rasterizer, &mut bands, playhead, abandon)
            .inspect(|_| views::paint(&frame, &bands, settings.view, picture))
    }
}

fn draw_to_playhead(
    frame: &Frame,
    rasterizer: Rasterizer,
    bands: &mut Bands<impl Listener + Send>,
    playhead: Option<Playhead>,
    abandon: Abandon,
) -> Option<CpuStats> {
    let survey = Survey::new(frame);
    let vertices_transformed = bands.draw(&survey, playhead.map_or(u64::MAX, |at| at.triangles), abandon)?;
    let playhead_triangle = playhead.filter(|at| at.triangles < frame.world.triangle_count()).map(|playhead| {
        let triangle = Triangle::numbered(frame, survey.order.number_at(playhead.triangles as u32));
        PlayheadTriangle::new(frame, &triangle, rasterizer, playhead.steps, |shape, pixels| {
            bands.draw_pixels(&triangle, shape, pixels)
        })
    });
    let sort_ms = survey.order.sort_ms;
    Some(CpuStats {
        vertices_transformed,
        pixels_covered: bands.covered_count(),
        sort_ms,
        playhead_triangle,
        variable_range: None,
    })
}
