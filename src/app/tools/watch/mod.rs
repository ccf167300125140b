//! Watch it rasterize: a playhead that moves through Close2GL's frame by triangle, or by the algorithm's own steps.

mod overlay;
mod words;

use crate::app::document::Document;
use crate::app::paint::Canvas;
use crate::app::renderers::CpuSide;
use crate::app::widgets;
use crate::cpu::{Playhead, PlayheadTriangle};
use crate::scene::{LoadedScene, Mode, Rasterizer, World};
use eframe::egui::{self, Ui};

/// At normal speed a frame plays in this long, and by steps a triangle does, unless that would be slower than these.
const SECONDS_TO_PLAY: f64 = 12.0;
const LEAST_TRIANGLES_PER_SECOND: f64 = 1.5;
const LEAST_STEPS_PER_SECOND: f64 = 2.5;

pub struct Watch {
    pub playhead: Playhead,
    plays_by_step: bool,
    speed: f64,
    /// While playing: the time up to which steps have been taken.
    played_until: Option<f64>,
}

impl Default for Watch {
    fn default() -> Self {
        Self { playhead: Playhead { triangles: 0, steps: 0 }, plays_by_step: false, speed: 1.0, played_until: None }
    }
}

impl Watch {
    pub fn at_start(world: &World) -> Self {
        Self { plays_by_step: world.triangle_count() <= 8, ..Self::default() }
    }

    /// The triangle at the playhead, once a frame has shown it.
    fn triangle(&self, cpu: &CpuSide) -> Option<PlayheadTriangle> {
        let (_, shown, frame) = cpu.frame()?;
        frame.stats.playhead_triangle.filter(|_| shown.is_some_and(|shown| shown.triangles == self.playhead.triangles))
    }

    fn step_triangles(&mut self, step: i64) {
        self.playhead = Playhead { triangles: self.playhead.triangles.saturating_add_signed(step), steps: 0 };
    }

    /// Past either end of the triangle, it goes on to the next or back to the last.
    pub fn step_within(&mut self, step: i32, cpu: &CpuSide) {
        match self.triangle(cpu) {
            _ if step < 0 && self.playhead.steps == 0 && self.playhead.triangles > 0 => {
                self.playhead = Playhead { triangles: self.playhead.triangles - 1, steps: u32::MAX };
            }
            Some(triangle) if step > 0 && self.playhead.steps >= triangle.step_count => self.step_triangles(1),
            Some(triangle) => {
                self.playhead.steps = self.playhead.steps.saturating_add_signed(step).min(triangle.step_count)
            }
            None => {}
        }
    }

    /// Plays on, and returns how far Close2GL is to draw.
    pub fn advance(
        &mut self,
        ctx: &egui::Context,
        loaded: &LoadedScene,
        cpu: &CpuSide,
        is_on: bool,
    ) -> Option<Playhead> {
        let (total, step_count) =
            (loaded.world.triangle_count(), self.triangle(cpu).map(|triangle| triangle.step_count));
        if let Some(played_until) = self.played_until.filter(|_| is_on && !cpu.is_busy()) {
            let (count, least_per_second) = match self.plays_by_step {
                true => (step_count.unwrap_or(0).into(), LEAST_STEPS_PER_SECOND),
                false => (total as f64, LEAST_TRIANGLES_PER_SECOND),
            };
            let per_second = self.speed * (count / SECONDS_TO_PLAY).max(least_per_second);
            let steps = ((ctx.input(|input| input.time) - played_until) * per_second).floor();
            if steps > 0.0 {
                if self.plays_by_step {
                    self.step_within(steps as i32, cpu)
                } else {
                    self.step_triangles(steps as i64)
                }
                self.played_until = Some(played_until + steps / per_second);
            }
            ctx.request_repaint_after_secs(per_second.recip() as f32 / 2.0);
        }
        self.playhead.triangles = self.playhead.triangles.min(total);
        self.playhead.steps = self.playhead.steps.min(step_count.unwrap_or(u32::MAX));
        self.played_until.take_if(|_| !is_on || self.playhead.triangles == total);
        is_on.then_some(self.playhead)
    }

    pub fn bar(&mut self, ui: &mut Ui, document: &mut Document, cpu: &CpuSide) {
        let (total, is_wide) = (document.loaded.world.triangle_count(), ui.available_width() > 980.0);
        ui.add_space(3.0);
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.horizontal(|ui| {
            self.play_buttons(ui, total, document);
            if is_wide {
                self.sliders(ui, total, cpu);
            }
        });
        if !is_wide {
            ui.horizontal(|ui| self.sliders(ui, total, cpu));
        }
        let words = words::about(self.triangle(cpu), self.playhead, total);
        ui.add(egui::Label::new(egui::RichText::new(words).size(16.0).strong()).truncate());
    }

    fn play_buttons(&mut self, ui: &mut Ui, total: u64, document: &mut Document) {
        let label = if self.played_until.is_some() { "Pause" } else { "Play" };
        if ui.add_sized([56.0, 20.0], egui::Button::new(label)).clicked() {
            self.played_until = self.played_until.is_none().then(|| ui.input(|input| input.time));
            if self.playhead.triangles >= total {
                self.step_triangles(i64::MIN);
            }
        }
        widgets::check(ui, "by step", "Play each triangle span by span, or pixel by pixel.", &mut self.plays_by_step);
        ui.add(widgets::number(&mut self.speed, 0.01..=100.0, 0.02).prefix("speed ").suffix("×").max_decimals(2))
            .on_hover_text("Drag to play faster or slower.");
        let (is_filled, rasterizer) = (document.scene.render.mode == Mode::Solid, &mut document.scene.cpu.rasterizer);
        let mut tests_pixels = *rasterizer == Rasterizer::EdgeFunctions;
        let help = "Test each pixel of the bounding box, as a GPU does, in place of filling spans.";
        if is_filled && widgets::check(ui, "edge functions", help, &mut tests_pixels) {
            *rasterizer = if tests_pixels { Rasterizer::EdgeFunctions } else { Rasterizer::default() };
        }
    }

    fn sliders(&mut self, ui: &mut Ui, total: u64, cpu: &CpuSide) {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.spacing_mut().slider_width = ((ui.available_width() - 370.0) / 2.0).max(20.0);
        let mut triangles = self.playhead.triangles;
        let step = stepper(ui, "Triangle", widgets::slider(&mut triangles, 0..=total));
        if step != 0 || triangles != self.playhead.triangles {
            self.step_triangles(triangles as i64 - self.playhead.triangles as i64 + step);
        }
        ui.add_space(8.0);
        let step_count = self.triangle(cpu).map_or(0, |triangle| triangle.step_count);
        let mut steps = self.playhead.steps.min(step_count);
        match stepper(ui, "Step", widgets::slider(&mut steps, 0..=step_count)) {
            0 if steps != self.playhead.steps.min(step_count) => self.playhead.steps = steps,
            0 => {}
            step => self.step_within(step as i32, cpu),
        }
    }

    pub fn paint_over(&self, canvas: &Canvas, cpu: &CpuSide) {
        let Some((_, Some(playhead), frame)) = cpu.frame().filter(|(state, ..)| state.size == canvas.size) else {
            return;
        };
        frame.stats.playhead_triangle.inspect(|triangle| overlay::paint(canvas, triangle, playhead.steps > 0));
    }
}

/// A slider between two step buttons. Returns -1, 0 or 1.
fn stepper(ui: &mut Ui, label: &str, slider: egui::Slider) -> i64 {
    ui.label(label);
    let back = ui.button("−").on_hover_text(format!("Back one {}", label.to_lowercase())).clicked();
    let on = ui.button("+").on_hover_text(format!("On one {}", label.to_lowercase())).clicked();
    ui.add(slider);
    i64::from(on) - i64::from(back)
}
