//! The pixel inspector: which pixel is meant, and the panel that explains it.

use crate::analysis::difference::{self, PixelRulings};
use crate::analysis::report;
use crate::app::renderers::{FrameState, GlSide, Pair, Renderers};
use crate::app::widgets;
use crate::app::worker::{Derived, with_patience};
use crate::cpu::{self, CpuRenderer, Inspection};
use crate::scene::{LoadedScene, Size};
use eframe::egui::{self, Key, Ui};

/// A pixel in a crowd can lie under hundreds of triangles.
const MOST_LINES: usize = 40;

pub struct Inspector {
    /// From the top left; `None` while the tool is off.
    pub pixel: Option<[u32; 2]>,
    /// The pixel as shares of the picture's size, so that it stays on its spot when the window is resized.
    spot: egui::Vec2,
    is_pinned: bool,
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
        Self { pixel: None, spot: egui::vec2(0.5, 0.35), is_pinned: false, answers, rulings }
    }

    fn move_to(&mut self, px: egui::Vec2, size: Size) {
        let size_px = egui::vec2(size.width as f32, size.height as f32);
        let px = px.floor().clamp(egui::Vec2::ZERO, size_px - egui::Vec2::splat(1.0));
        self.pixel = Some([px.x as u32, px.y as u32]);
        self.spot = (px + egui::Vec2::splat(0.5)) / size_px;
    }

    pub fn pin(&mut self, [x, y]: [u32; 2], size: Size) {
        self.move_to(egui::vec2(x as f32, y as f32), size);
        self.is_pinned = true;
    }

    pub fn begin_pass(&mut self, ctx: &egui::Context, size: Size, is_on: bool) {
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
        self.move_to(self.spot * egui::vec2(size.width as f32, size.height as f32) + nudge, size);
    }

    pub fn handle(&mut self, response: &egui::Response, size: Size) {
        if let Some(pointer) =
            response.hover_pos().filter(|_| self.pixel.is_some() && (!self.is_pinned || response.clicked()))
        {
            self.is_pinned |= response.clicked();
            self.move_to(
                (pointer - response.rect.min) / response.rect.size()
                    * egui::vec2(size.width as f32, size.height as f32)
                    + egui::Vec2::splat(1e-3),
                size,
            );
        }
    }

    pub fn update(&mut self, loaded: &LoadedScene, state: FrameState, renderers: &mut Renderers) {
        match self.pixel.and_then(|pixel| Some((renderers.pair().filter(|(shown, _)| *shown == state)?.1, pixel))) {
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

    pub fn edges_px(&self, state: FrameState) -> &[[glam::Vec2; 2]] {
        self.answers
            .latest()
            .filter(|((inspected, _), _)| *inspected == state)
            .map_or(&[], |(_, inspection)| &inspection.edges_px)
    }

    pub fn panel(&mut self, ui: &mut Ui, gl: &mut GlSide) {
        self.answers.poll();
        let Some(&((state, [x, y]), ref inspection)) = self.answers.latest() else { return };
        ui.horizontal(|ui| {
            ui.strong(format!("Pixel {x}, {y}"));
            widgets::check(
                ui,
                "Pinned",
                "A pinned pixel stays put while you move the pointer, or the camera.",
                &mut self.is_pinned,
            );
        });
        ui.weak(if self.is_pinned {
            "Arrow keys nudge it, and Escape frees it."
        } else {
            "Point at a picture, and click to pin the pixel."
        });
        for (name, color) in
            [("OpenGL", gl.picture(state).and_then(|picture| picture.rgb(x, y))), ("Close2GL", Some(inspection.cpu))]
        {
            widgets::row(ui, name, "Red, green and blue in this renderer's colour buffer, of 255.", |ui| {
                color.inspect(|&color| widgets::swatch(ui, color));
                ui.label(color.map_or("not drawn".into(), |[red, green, blue]| format!("{red}, {green}, {blue}")));
            });
        }
        let is_current = |(pair, pixel): &(Pair, [u32; 2]), gl: &mut GlSide| {
            *pixel == [x, y] && gl.picture(state).is_some_and(|picture| std::sync::Arc::ptr_eq(&picture, &pair.0[0]))
        };
        let words = self.rulings.latest().filter(|(question, _)| is_current(question, gl));
        ui.label(words.map(|&(_, rulings)| report::pixel_difference(rulings)).unwrap_or_default());
        for mut section in report::inspection(inspection) {
            widgets::subheading(ui, section.title);
            if section.lines.len() > MOST_LINES {
                let left_out = section.lines.drain(MOST_LINES..).len();
                section.lines.push(format!("and {left_out} more; `close2gl inspect` lists all"));
            }
            widgets::monospace_lines(ui, &section.lines);
        }
    }
}
