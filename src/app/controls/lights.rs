//! The list of lights, and the selected one's settings.

use super::Editing;
use crate::app::navigation::aim_light;
use crate::app::theme;
use crate::app::widgets::{ANY_NUMBER, color_button, row, unless, vector};
use crate::scene::{Camera, Light, limits, shadow_texels};
use eframe::egui::{self, Color32, Ui};
use glam::Vec3;

pub fn show(ui: &mut Ui, editing: &mut Editing) {
    unless(ui, super::drawing::why_unlit(editing.scene.render.shading), |ui| {
        let before = editing.scene.lights.clone();
        list(ui, editing);
        if let Some(light) = editing.scene.lights.get_mut(editing.state.selected_light) {
            settings(ui, light, &editing.scene.camera);
        }
        super::shadow::show(ui, editing.scene, editing.state.selected_light, editing.world.bounds());
        if let Err(error) = limits::SHADOW_TEXELS.check(shadow_texels(&editing.scene.lights)) {
            editing.scene.lights = before;
            ui.colored_label(ui.visuals().error_fg_color, format!("That would make {error}."));
        }
    });
}

fn list(ui: &mut Ui, Editing { scene, state, .. }: &mut Editing) {
    let mut removed = None;
    for (index, light) in scene.lights.iter_mut().enumerate() {
        ui.horizontal(|ui| {
            ui.checkbox(&mut light.enabled, "On").on_hover_text("Switch this light on or off.");
            color_button(ui, &mut light.color, scene.render.srgb).on_hover_text("Its colour and brightness.");
            let kind = if light.position.is_some() { "point" } else { "directional" };
            ui.selectable_value(&mut state.selected_light, index, format!("Light {}, {kind}", index + 1));
            if ui.button("Remove").clicked() {
                removed = Some(index);
            }
        });
    }
    removed.map(|index| scene.lights.remove(index));
    unless(
        ui,
        limits::LIGHTS.check(scene.lights.len() + 1).is_err().then_some("A scene can have eight lights."),
        |ui| {
            if ui.button("Add light").clicked() {
                state.selected_light = scene.lights.len();
                let [right, up, backward] = scene.camera.axes();
                scene.lights.push(Light {
                    direction: right + up * 0.3 + backward,
                    color: Vec3::splat(0.5),
                    ..Light::default()
                });
            }
        },
    );
    state.selected_light = state.selected_light.min(scene.lights.len().saturating_sub(1));
}

fn settings(ui: &mut Ui, light: &mut Light, camera: &Camera) {
    row(ui, "Kind", "Whether the light has only a direction, or a place.", |ui| {
        let is_point = light.position.is_some();
        if ui
            .add(egui::Button::new("Directional").selected(!is_point))
            .on_hover_text("Infinitely far, like the sun: the same from everywhere.")
            .clicked()
        {
            light.direction = light
                .position
                .take()
                .map_or(light.direction, |position| (position - camera.target).normalize_or(Vec3::Y));
        }
        if ui
            .add(egui::Button::new("Point").selected(is_point))
            .on_hover_text("A lamp in the scene, whose light spreads and can fade.")
            .clicked()
        {
            light
                .position
                .get_or_insert(camera.target + light.direction.normalize_or(Vec3::Y) * camera.distance() * 0.7);
        }
    });
    match &mut light.position {
        Some(position) => {
            vector(ui, "Position", "Where the light is.", position, ANY_NUMBER, camera.distance().max(1e-3) * 0.004)
        }
        None => vector(ui, "Direction", "Towards the light.", &mut light.direction, ANY_NUMBER, 0.01),
    }
    unless(ui, light.position.is_none().then_some("Only a point light fades with distance."), |ui| {
        let help = "Constant, linear and quadratic: the light is divided by a₀ + a₁·d + a₂·d² wherever that is over 1.";
        row(ui, "Attenuation", help, |ui| {
            for (term, power) in light.attenuation.as_mut().iter_mut().zip(0..) {
                let speed = 0.02 / camera.distance().max(1e-3).powi(power);
                ui.add_sized([62.0, 20.0], crate::app::widgets::number(term, 0.0..=1e9, speed)).on_hover_text(help);
            }
        });
    });
    row(ui, "Aim", "Drag the dot, or Ctrl+drag in a picture. The ball is the scene as the camera sees it.", |ui| {
        ball(ui, light, camera)
    });
}

fn ball(ui: &mut Ui, light: &mut Light, camera: &Camera) {
    const RADIUS_PT: f32 = 36.0;
    let (rect, response) = ui.allocate_exact_size(egui::Vec2::splat(2.0 * RADIUS_PT + 12.0), egui::Sense::drag());
    if response.drag_delta() != egui::Vec2::ZERO {
        aim_light(light, camera, response.drag_delta() / RADIUS_PT);
    }
    let towards = light.position.map_or(light.direction, |position| position - camera.target).normalize_or_zero();
    let [right, up, backward] = camera.axes().map(|axis| axis.dot(towards));
    let (painter, dot) = (ui.painter(), rect.center() + egui::vec2(right, -up) * RADIUS_PT);
    painter.circle(rect.center(), RADIUS_PT, Color32::from_gray(70), ui.visuals().window_stroke);
    painter.line_segment([rect.center(), dot], egui::Stroke::new(1.0, Color32::from_gray(170)));
    // Hollow when the light is behind the scene.
    painter.circle(
        dot,
        5.0,
        if backward >= 0.0 { theme::MARK } else { Color32::TRANSPARENT },
        egui::Stroke::new(1.5, theme::MARK),
    );
    response
        .on_hover_cursor(egui::CursorIcon::Grab)
        .on_hover_text("Drag to swing the light round the target. A hollow dot is behind it.");
}
