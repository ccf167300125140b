//! With antialiasing and big pixels: every sample in its own colour, and how much was shaded for them.

use crate::analysis::difference::without_faults;
use crate::analysis::report::grouped;
use crate::app::document::Document;
use crate::app::paint::{self, Canvas};
use crate::app::renderers::FrameState;
use crate::app::view::View;
use crate::app::worker::{Derived, with_patience};
use crate::cpu::{Sampled, samples_within, textbook::PixelRect};
use crate::scene::{Antialiasing, LoadedScene};
use eframe::egui;

/// More could not be told apart on any screen.
const MOST_PIXELS: usize = 12_000;
/// Between neighbouring samples.
const LEAST_GAP_PT: f32 = 4.0;

/// OpenGL's side and Close2GL's, each with its samples in a pixel.
type BothSides = Vec<(Sampled, u32)>;

pub struct Samples {
    found: Derived<(FrameState, PixelRect), [LoadedScene; 2], BothSides>,
    is_shown: bool,
}

impl Samples {
    pub fn new(ctx: &egui::Context) -> Self {
        let found =
            Derived::spawn(ctx, |&(state, within): &(FrameState, PixelRect), sides: [LoadedScene; 2], is_outdated| {
                let of_side = |side: &LoadedScene| {
                    Some((
                        samples_within(side, state.size, within, &with_patience(is_outdated))?,
                        side.scene.render.sample_count(),
                    ))
                };
                sides.iter().map(of_side).collect()
            });
        Self { found, is_shown: false }
    }

    pub fn update(&mut self, document: &Document, view: &View, state: FrameState) {
        let (within, [gls, cpus]) = (view.lens.pixels(state.size), document.sides());
        let is_antialiased = [gls, cpus].iter().any(|side| side.scene.render.antialiasing != Antialiasing::Off);
        self.is_shown = view.now.samples && is_antialiased && !view.now.watch && within.pixel_count() <= MOST_PIXELS;
        if self.is_shown {
            // OpenGL keeps its samples to itself, so the textbook works them out as the driver would draw them.
            let as_opengl = || {
                let mut side = without_faults(gls);
                document.driver.iter().for_each(|driver| driver.fit(&mut side));
                side
            };
            self.found.update((state, within), || [as_opengl(), cpus.clone()]);
        } else {
            self.found.poll();
        }
    }

    pub fn is_busy(&self) -> bool {
        self.found.is_busy()
    }

    fn of_side(&self, canvas: &Canvas, is_close2gl: bool) -> Option<&(Sampled, u32)> {
        let (_, sides) = self.found.latest().filter(|((state, _), _)| self.is_shown && state.size == canvas.size)?;
        sides.get(usize::from(is_close2gl))
    }

    /// Returns whether it had them to paint.
    pub fn paint(&self, canvas: &Canvas, is_close2gl: bool) -> bool {
        let Some((sampled, count)) = self.of_side(canvas, is_close2gl) else { return false };
        let gap_pt = canvas.pixel_pt() / (*count as f32).sqrt().max(2.0);
        // Those that are just as their pixel is would only hide the grid.
        let mut colors = foldhash::HashMap::default();
        for sample in &sampled.samples {
            let first = colors.entry(sample.position_px.as_ivec2()).or_insert(Some(sample.color));
            first.take_if(|first| *first != sample.color);
        }
        for sample in sampled.samples.iter().filter(|_| gap_pt >= LEAST_GAP_PT) {
            let (center, radius_pt) = (canvas.y_down(sample.position_px), (0.19 * gap_pt).min(9.0));
            if *count == 1 || colors[&sample.position_px.as_ivec2()].is_none() {
                paint::dot(&canvas.painter, center, radius_pt, paint::color32(sample.color));
            } else {
                canvas.painter.circle_filled(center, 0.45 * radius_pt, egui::Color32::from_gray(120));
            }
        }
        true
    }

    /// Such as `212 fragments shaded for 790 samples`.
    pub fn count(&self, canvas: &Canvas, is_close2gl: bool) -> Option<String> {
        let (sampled, _) = self.of_side(canvas, is_close2gl)?;
        Some(format!(
            "{} fragments shaded for {} samples",
            grouped(sampled.fragments_shaded),
            grouped(sampled.samples_covered)
        ))
    }
}
