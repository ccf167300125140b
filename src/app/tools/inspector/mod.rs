//! The pixel inspector: which pixel is meant, and the panel that explains it.

mod arrows;
mod footprint;
mod formula;
mod mixing;
mod triangle;

use crate::analysis::difference::{self, PixelRulings};
use crate::analysis::report;
use crate::app::document::Document;
use crate::app::paint::Canvas;
use crate::app::renderers::{FrameState, GlSide, Pair, Renderers};
use crate::app::widgets;
use crate::app::worker::{Derived, with_patience};
use crate::cpu::{self, CpuRenderer, Inspection};
use crate::scene::{Camera, LoadedScene, Size};
use eframe::egui::{self, Key, Ui};

/// A pixel in a crowd can lie under hundreds of triangles.
const MOST_LINES: usize = 40;

pub struct Inspector {
    /// From the top left; `None` while the tool is off.
    pub pixel: Option<[u32; 2]>,
    /// The pixel as shares of the picture's size, so that it stays on its spot when the window is resized.
    spot: egui::Vec2,
    /// Of the picture in which the user chose the spot.
    spot_aspect: Option<f32>,
    is_pinned: bool,
    /// The light that is drawn; `None` is the one that gives the pixel most.
    light: Option<usize>,
    thumbnail: footprint::Thumbnail,
    answers: Derived<(FrameState, [u32; 2]), LoadedScene, Inspection>,
    rulings: Derived<(Pair, [u32; 2]), LoadedScene, PixelRulings>,
}

impl Inspector {
    pub fn new(ctx: &egui::Context) -> Self {
        let answers = Derived::spawn(ctx, move |&(state, pixel): &(FrameState, _), loaded, is_outdated| {
            cpu::inspect(&loaded, state.size, pixel, &with_patience(is_outdated))
        });
        let mut renderer = CpuRenderer::default();
        let rulings = Derived::spawn(ctx, move |(pair, pixel): &(Pair, _), loaded, is_outdated| {
            difference::rule_on_pixel(&mut renderer, &loaded, pair.pictures(), *pixel, &with_patience(is_outdated))
        });
        Self {
            pixel: None,
            spot: egui::vec2(0.5, 0.35),
            spot_aspect: None,
            is_pinned: false,
            light: None,
            thumbnail: Default::default(),
            answers,
            rulings,
        }
    }

    fn move_to(&mut self, px: egui::Vec2, size: Size) {
        let size_px = egui::vec2(size.width as f32, size.height as f32);
        let px = px.floor().clamp(egui::Vec2::ZERO, size_px - egui::Vec2::splat(1.0));
        self.pixel = Some([px.x as u32, px.y as u32]);
        (self.spot, self.spot_aspect) = ((px + egui::Vec2::splat(0.5)) / size_px, Some(size.aspect()));
    }

    pub fn start_at(&mut self, spot: glam::Vec2) {
        (self.spot, self.is_pinned, self.light) = (egui::vec2(spot.x, spot.y), true, None);
        self.spot_aspect = None;
    }

    pub fn pin(&mut self, [x, y]: [u32; 2], size: Size) {
        self.move_to(egui::vec2(x as f32, y as f32), size);
        self.is_pinned = true;
    }

    pub fn begin_pass(&mut self, ctx: &egui::Context, size: Size, camera: &Camera, is_on: bool) {
        if !is_on {
            return self.pixel = None;
        }
        let presses = |key: Key| {
            if ctx.egui_wants_keyboard_input() { 0.0 } else { ctx.input(|input| input.num_presses(key)) as f32 }
        };
        let nudge = egui::vec2(
            presses(Key::ArrowRight) - presses(Key::ArrowLeft),
            presses(Key::ArrowDown) - presses(Key::ArrowUp),
        );
        self.is_pinned = (self.is_pinned || nudge != egui::Vec2::ZERO) && presses(Key::Escape) == 0.0;
        // Unless it is nudged it keeps its exact spot, which a coarse picture would otherwise wear away.
        let chosen @ (spot, aspect) = (self.spot, self.spot_aspect);
        // A wider picture shows more at its sides.
        let narrowing = aspect.map_or(1.0, |then| camera.half_slopes(then).x / camera.half_slopes(size.aspect()).x);
        let spot = if narrowing.is_finite() { egui::vec2(0.5 + (spot.x - 0.5) * narrowing, spot.y) } else { spot };
        self.move_to(spot * egui::vec2(size.width as f32, size.height as f32) + nudge, size);
        if nudge == egui::Vec2::ZERO {
            (self.spot, self.spot_aspect) = chosen;
        }
    }

    pub fn handle(&mut self, response: &egui::Response, canvas: &Canvas) {
        if let Some(pointer) =
            response.hover_pos().filter(|_| self.pixel.is_some() && (!self.is_pinned || response.clicked()))
        {
            self.is_pinned |= response.clicked();
            self.move_to((pointer - canvas.whole.min) / canvas.pixel_pt() + egui::Vec2::splat(1e-3), canvas.size);
        }
    }

    pub fn update(&mut self, document: &Document, state: FrameState, renderers: &mut Renderers) {
        let ([_, loaded], is_judged) = (document.sides(), document.why_no_verdict().is_none());
        match self
            .pixel
            .filter(|_| is_judged)
            .and_then(|pixel| Some((renderers.pair().filter(|(shown, _)| *shown == state)?.1, pixel)))
        {
            Some(question) => self.rulings.update(question, || loaded.clone()),
            None => self.rulings.poll(),
        };
        match self.pixel {
            Some(pixel) => self.answers.update((state, pixel), || loaded.clone()),
            None => self.answers.poll(),
        };
    }

    pub fn is_busy(&self) -> bool {
        self.answers.is_busy() || self.rulings.is_busy()
    }

    /// The pixel that was last inspected, and what was found.
    pub fn latest(&self) -> Option<([u32; 2], &Inspection)> {
        self.answers.latest().map(|((_, pixel), inspection)| (*pixel, inspection))
    }

    pub fn edges_px(&self, state: FrameState) -> &[[glam::Vec2; 2]] {
        self.answers
            .latest()
            .filter(|((inspected, _), _)| *inspected == state)
            .map_or(&[], |(_, inspection)| &inspection.edges_px)
    }

    pub fn panel(&mut self, ui: &mut Ui, gl: &mut GlSide, document: &Document) {
        self.answers.poll();
        let Some(&((state, [x, y]), ref inspection)) = self.answers.latest() else { return };
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.horizontal(|ui| {
            let centre = format!("Its centre is at {x}.5, {}.5 in window coordinates, whose y points up.", state.size.height - 1 - y);
            ui.strong(format!("Pixel {x}, {y}")).on_hover_text(centre);
            ui.weak("from the top left");
            let help = "Click in a picture to pin a pixel, and nudge it with the arrow keys. Escape lets it follow the pointer.";
            widgets::check(ui, "Pinned", help, &mut self.is_pinned);
        });
        let gl_picture = gl.picture(state);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            for (name, color) in [
                ("OpenGL", gl_picture.as_ref().and_then(|picture| picture.rgb(x, y))),
                ("Close2GL", Some(inspection.cpu)),
            ] {
                color.inspect(|&color| widgets::swatch(ui, color));
                let bytes = color.map_or("not drawn".into(), |[red, green, blue]| format!("{red}, {green}, {blue}"));
                ui.small(format!("{name} {bytes} ")).on_hover_text("Red, green and blue in its colour buffer, of 255.");
            }
        });
        let is_current = |(pair, pixel): &(Pair, [u32; 2])| {
            *pixel == [x, y] && gl_picture.as_ref().is_some_and(|picture| std::sync::Arc::ptr_eq(picture, &pair.0[0]))
        };
        let ruling = self.rulings.latest().filter(|(question, _)| is_current(question));
        ui.weak(match (document.versus_labels(), ruling) {
            (Some([_, own]), _) => format!("Versus is on. This is Close2GL's pixel: {own}."),
            (None, Some(&(_, rulings))) => report::pixel_difference(rulings),
            (None, None) => {
                document.why_no_verdict().map_or(" ".into(), |reason| format!("{reason}; this is Close2GL's pixel."))
            }
        });

        mixing::samples(ui, inspection, [x, y]);
        mixing::layers(ui, inspection);
        if let Some(winner) = &inspection.winner {
            let layer = &inspection.fragments[winner.fragment];
            let is_linear = document.sides()[1].scene.render.srgb;
            let light = self.light.filter(|&light| light < winner.lights.len()).or(formula::brightest_light(winner));
            ui.horizontal_top(|ui| {
                triangle::show(ui, winner, layer, light.is_none());
                light.inspect(|&light| arrows::show(ui, &winner.lights[light]));
            });
            if winner.lights.is_empty() {
                footprint::show(ui, winner, &mut self.thumbnail);
            }
            self.light = formula::show(ui, winner, light, is_linear).or(self.light);
            if !winner.lights.is_empty() {
                footprint::show(ui, winner, &mut self.thumbnail);
            }
        } else {
            ui.label("No triangle shows here, only the background.");
        }
        ui.add_space(4.0);
        report::inspection(inspection).into_iter().for_each(|section| table(ui, section));
    }
}

fn table(ui: &mut Ui, mut section: report::Section) {
    if section.lines.len() > MOST_LINES {
        let left_out = section.lines.drain(MOST_LINES..).len();
        section.lines.push(format!("and {left_out} more; `close2gl inspect` lists all"));
    }
    egui::CollapsingHeader::new(section.title).show_unindented(ui, |ui| widgets::monospace_lines(ui, &section.lines));
}

/// A dark plate to draw a figure on.
fn plate(ui: &mut Ui, size_pt: egui::Vec2, help: &str) -> (egui::Painter, egui::Rect) {
    let (response, painter) = ui.allocate_painter(size_pt, egui::Sense::hover());
    painter.rect_filled(response.rect, 4.0, egui::Color32::from_rgb(20, 22, 27));
    (painter, response.on_hover_text(help).rect)
}

fn text(painter: &egui::Painter, at: egui::Pos2, align: egui::Align2, words: &str, color: egui::Color32) {
    painter.text(at, align, words, egui::FontId::proportional(14.0), color);
}
