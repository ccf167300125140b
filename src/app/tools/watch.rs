//! Watch it rasterize: a playhead that moves through Close2GL's frame by triangle, or by row.

use crate::analysis::report::grouped;
use crate::app::renderers::CpuSide;
use crate::app::{theme, widgets};
use crate::cpu::{Fate, Playhead, PlayheadTriangle};
use crate::scene::LoadedScene;
use eframe::egui::{self, Color32, Rect, Stroke, Ui};

/// At normal speed a frame plays in this long, unless that would be slower than [`LEAST_TRIANGLES_PER_SECOND`].
const SECONDS_PER_FRAME: f64 = 12.0;
const LEAST_TRIANGLES_PER_SECOND: f64 = 1.5;
const ROWS_PER_SECOND: f64 = 40.0;

pub struct Watch {
    pub is_on: bool,
    pub playhead: Playhead,
    plays_by_row: bool,
    speed: f64,
    /// While playing: the time up to which steps have been taken.
    played_until: Option<f64>,
}

impl Default for Watch {
    fn default() -> Self {
        Self {
            is_on: false,
            playhead: Playhead { triangles: 0, rows: 0 },
            plays_by_row: false,
            speed: 1.0,
            played_until: None,
        }
    }
}

impl Watch {
    pub fn rewind(&mut self) {
        (self.playhead, self.played_until) = (Playhead { triangles: 0, rows: 0 }, None);
    }

    /// The triangle at the playhead, once a frame has shown it.
    fn triangle(&self, cpu: &CpuSide) -> Option<PlayheadTriangle> {
        let (_, shown, frame) = cpu.frame()?;
        frame.stats.playhead_triangle.filter(|_| shown.is_some_and(|shown| shown.triangles == self.playhead.triangles))
    }

    fn step_triangles(&mut self, step: i64) {
        self.playhead = Playhead { triangles: self.playhead.triangles.saturating_add_signed(step), rows: 0 };
    }

    fn step_rows(&mut self, step: u32, cpu: &CpuSide) {
        match self.triangle(cpu) {
            Some(triangle) if self.playhead.rows >= triangle.row_count => self.step_triangles(1),
            Some(triangle) => self.playhead.rows = (self.playhead.rows + step).min(triangle.row_count),
            None => {}
        }
    }

    /// Plays on, and returns how far Close2GL is to draw.
    pub fn advance(&mut self, ctx: &egui::Context, loaded: &LoadedScene, cpu: &CpuSide) -> Option<Playhead> {
        let total = loaded.world.triangle_count();
        if let Some(played_until) = self.played_until.filter(|_| self.is_on && !cpu.is_busy()) {
            let per_second = self.speed
                * if self.plays_by_row {
                    ROWS_PER_SECOND
                } else {
                    (total as f64 / SECONDS_PER_FRAME).max(LEAST_TRIANGLES_PER_SECOND)
                };
            let steps = ((ctx.input(|input| input.time) - played_until) * per_second).floor();
            if steps > 0.0 {
                if self.plays_by_row {
                    self.step_rows(steps as u32, cpu)
                } else {
                    self.step_triangles(steps as i64)
                }
                self.played_until = Some(played_until + steps / per_second);
            }
            ctx.request_repaint_after_secs(per_second.recip() as f32 / 2.0);
        }
        self.playhead.triangles = self.playhead.triangles.min(total);
        self.played_until.take_if(|_| !self.is_on || self.playhead.triangles == total);
        self.is_on.then_some(self.playhead)
    }

    pub fn bar(&mut self, ui: &mut Ui, loaded: &LoadedScene, cpu: &CpuSide) {
        let total = loaded.world.triangle_count();
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            let label = if self.played_until.is_some() { "Pause" } else { "Play" };
            if ui.add_sized([56.0, 20.0], egui::Button::new(label)).clicked() {
                self.played_until = self.played_until.is_none().then(|| ui.input(|input| input.time));
                if self.playhead.triangles >= total {
                    self.step_triangles(i64::MIN);
                }
            }
            widgets::check(ui, "by row", "Play each triangle scanline by scanline.", &mut self.plays_by_row);
            ui.add(widgets::number(&mut self.speed, 0.01..=100.0, 0.02).prefix("speed ").suffix("×").max_decimals(2))
                .on_hover_text("Drag to play faster or slower.");
            ui.separator();
            let state = match self.triangle(cpu) {
                _ if self.playhead.triangles >= total => "The frame is finished.".into(),
                Some(PlayheadTriangle { fate: Fate::Culled, .. }) => "This triangle is culled.".into(),
                Some(PlayheadTriangle { fate: Fate::Outside, .. }) => "This triangle is outside the view.".into(),
                Some(PlayheadTriangle { fate: Fate::Cut, row_count, .. }) => {
                    format!("This triangle is clipped, and spans {row_count} rows.")
                }
                Some(PlayheadTriangle { row_count, .. }) => format!("This triangle spans {row_count} rows."),
                None => String::new(),
            };
            ui.add(
                egui::Label::new(format!(
                    "{} of {} triangles drawn. {state}",
                    grouped(self.playhead.triangles),
                    grouped(total)
                ))
                .truncate(),
            );
        });
        ui.horizontal(|ui| {
            ui.spacing_mut().slider_width = ((ui.available_width() - 400.0) / 2.0).max(40.0);
            let mut triangles = self.playhead.triangles;
            let step = stepper(ui, "Triangle", widgets::slider(&mut triangles, 0..=total));
            if step != 0 || triangles != self.playhead.triangles {
                self.step_triangles(triangles as i64 - self.playhead.triangles as i64 + step);
            }
            ui.separator();
            let row_count = self.triangle(cpu).map_or(0, |triangle| triangle.row_count);
            match stepper(ui, "Row", widgets::slider(&mut self.playhead.rows, 0..=row_count)) {
                1 => self.step_rows(1, cpu),
                step => self.playhead.rows = self.playhead.rows.saturating_add_signed(step as i32),
            }
        });
        ui.add_space(2.0);
    }

    /// Outlines the triangle in hand, and marks its next row.
    pub fn paint_over(&self, painter: &egui::Painter, picture: Rect, cpu: &CpuSide) {
        let Some((state, Some(playhead), frame)) = cpu.frame() else { return };
        let Some(triangle) = frame.stats.playhead_triangle else { return };
        let to_screen = |px: glam::Vec2| {
            picture.left_bottom() + egui::vec2(px.x, -px.y) * picture.height() / state.size.height as f32
        };
        let color = if triangle.fate == Fate::Culled { Color32::from_rgb(255, 90, 90) } else { theme::MARK };
        if let Some([a, b, c]) = triangle.corners_px.map(|corners| corners.map(to_screen)) {
            for edge in [[a, b], [b, c], [c, a]] {
                painter.line_segment(edge, Stroke::new(1.5, color));
            }
            // A small triangle is hard to find from the back of a room.
            if Rect::from_points(&[a, b, c]).size().length() < 24.0 {
                painter.circle_stroke(a + ((b - a) + (c - a)) / 3.0, 20.0, Stroke::new(1.5, color));
            }
        }
        if playhead.rows > 0 {
            let y =
                to_screen(glam::Vec2::Y * (triangle.first_row as f32 + playhead.rows.min(triangle.row_count) as f32)).y;
            painter.hline(picture.x_range(), y, Stroke::new(1.0, color.gamma_multiply(0.7)));
        }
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
