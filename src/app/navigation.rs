//! What the mouse and the flying keys do over a picture.

use super::document::Document;
use crate::scene::{Camera, Light, selector};
use eframe::egui::{self, Key, PointerButton, Response};
use glam::{Quat, Vec2, Vec3};

const RADIANS_PER_PT: f32 = 0.008;
const SPIN_RADIANS_PER_SECOND: f32 = 0.5;

#[derive(Default)]
pub struct Navigation {
    /// While the right button is held, W, A, S, D, Q and E fly.
    pub is_flying: bool,
    is_setting_weights: bool,
    /// While spinning: the time of the last step.
    spin_time: Option<f64>,
    /// Where the pointer is, in shares of the pane that it is over.
    pub pointed_at: Option<egui::Vec2>,
}

/// A point of the picture, with its edges at ±1 and y up.
pub fn ndc_of(point: egui::Pos2, picture: egui::Rect) -> Vec2 {
    let share = (point - picture.min) / picture.size();
    Vec2::new(2.0 * share.x - 1.0, 1.0 - 2.0 * share.y)
}

/// Swings a light round the camera's target, as if it were dragged across the screen.
pub fn aim_light(light: &mut Light, camera: &Camera, drag_radians: egui::Vec2) {
    let [right, up, _] = camera.axes();
    let turn = Quat::from_axis_angle(up, drag_radians.x) * Quat::from_axis_angle(right, drag_radians.y);
    match &mut light.position {
        Some(position) => *position = camera.target + turn * (*position - camera.target),
        None => light.direction = turn * light.direction,
    }
}

impl Navigation {
    /// `picture` is where the whole of it lies, if it is magnified.
    pub fn handle(&mut self, response: &Response, picture: egui::Rect, document: &mut Document, selected_light: usize) {
        let aspect = picture.aspect_ratio();
        let input = response.ctx.input(|input| {
            (input.modifiers, input.smooth_scroll_delta, input.pointer.primary_pressed(), input.pointer.press_origin())
        });
        let (modifiers, scroll_pt, was_pressed, press_origin) = input;
        let pick = |point: egui::Pos2| selector::pick(&document.loaded, ndc_of(point, picture), aspect);
        if let Some(pointer) = response.interact_pointer_pos() {
            if was_pressed {
                self.is_setting_weights = modifiers.is_none() && pick(press_origin.unwrap_or(pointer)).is_some();
            }
            if self.is_setting_weights && (was_pressed || response.ctx.input(|input| input.pointer.primary_down())) {
                return pick(pointer)
                    .into_iter()
                    .for_each(|weights| selector::set_weights(&mut document.scene, weights));
            }
        }

        let (drag, scene) = (response.drag_delta(), &mut document.scene);
        let is_left = response.dragged_by(PointerButton::Primary) && drag != egui::Vec2::ZERO;
        if is_left && modifiers.shift || response.dragged_by(PointerButton::Middle) {
            // What lies in the target's plane stays under the pointer.
            let units_per_pt = 2.0 * scene.camera.half_slopes(aspect) * scene.camera.distance()
                / Vec2::new(response.rect.width(), response.rect.height());
            scene.camera.translate((Vec2::new(-drag.x, drag.y) * units_per_pt).extend(0.0), false);
        } else if is_left && modifiers.command {
            scene
                .lights
                .get_mut(selected_light)
                .into_iter()
                .for_each(|light| aim_light(light, &scene.camera, drag * RADIANS_PER_PT));
        } else if is_left {
            scene.camera.orbit(-drag.x * RADIANS_PER_PT, drag.y * RADIANS_PER_PT);
        } else if response.dragged_by(PointerButton::Secondary) && drag != egui::Vec2::ZERO {
            scene.camera.look_around(-drag.x * RADIANS_PER_PT / 2.0, -drag.y * RADIANS_PER_PT / 2.0);
        }
        if response.hovered() && scroll_pt.y.abs() > scroll_pt.x.abs() {
            scene.camera.zoom((-scroll_pt.y * 0.002).exp());
        } else if response.hovered() && scroll_pt.x != 0.0 {
            scene.camera.orbit(-scroll_pt.x * RADIANS_PER_PT / 2.0, 0.0);
        }
        if response.is_pointer_button_down_on() && response.ctx.input(|input| input.pointer.secondary_down()) {
            self.is_flying = true;
            fly(&response.ctx, &mut scene.camera);
        }
    }

    /// Turns by the time since the last step, so that the speed is the same however long frames take.
    pub fn spin(&mut self, ctx: &egui::Context, camera: &mut Camera, is_on: bool) {
        let now = ctx.input(|input| input.time);
        let last_time = std::mem::replace(&mut self.spin_time, is_on.then_some(now)).unwrap_or(now);
        if is_on {
            camera.orbit(-SPIN_RADIANS_PER_SECOND * (now - last_time).min(0.5) as f32, 0.0);
            ctx.request_repaint();
        }
    }
}

fn fly(ctx: &egui::Context, camera: &mut Camera) {
    let step = ctx.input(|input| {
        let axis = |plus: Key, minus: Key| f32::from(input.key_down(plus)) - f32::from(input.key_down(minus));
        Vec3::new(axis(Key::D, Key::A), axis(Key::E, Key::Q), axis(Key::S, Key::W))
            * input.stable_dt.min(0.1)
            * if input.modifiers.shift { 2.5 } else { 0.7 }
    });
    if step != Vec3::ZERO {
        camera.translate(step * camera.distance(), false);
        ctx.request_repaint();
    }
}
