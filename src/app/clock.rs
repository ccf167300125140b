//! The time that a user's shader is given.

use crate::scene::World;
use eframe::egui;

pub struct Clock {
    pub time_s: f32,
    pub is_running: bool,
    /// The window's own time at the last tick.
    last_tick_s: Option<f64>,
}

impl Default for Clock {
    fn default() -> Self {
        Self { time_s: 0.0, is_running: true, last_tick_s: None }
    }
}

impl Clock {
    /// It stands still unless some shader reads it, so that a still picture costs nothing.
    pub fn tick(&mut self, ctx: &egui::Context, world: &World, is_held: bool) {
        let runs = self.is_running && !is_held && world.shaders().any(|(_, shader)| shader.follows_time());
        let now_s = runs.then(|| ctx.input(|input| input.time));
        if let Some((now_s, before_s)) = now_s.zip(std::mem::replace(&mut self.last_tick_s, now_s)) {
            self.time_s += (now_s - before_s).min(1.0) as f32;
        }
        if runs {
            ctx.request_repaint();
        }
    }
}
