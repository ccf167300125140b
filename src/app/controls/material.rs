//! The selected object's colours.

use super::Editing;
use crate::app::widgets::{color_button, overriding, row, slider, slider_row, unless};
use crate::scene::{Shading, Specular};
use eframe::egui::Ui;

pub const NO_MODEL: &str = "Select a visible object that has a model, under Objects.";

pub fn show(ui: &mut Ui, editing: &mut Editing) {
    let (draw, render) = (editing.draw(), editing.scene.render.clone());
    let (Some(draw), Some(object)) = (draw, editing.state.object(editing.scene)) else {
        return drop(ui.weak(NO_MODEL));
    };
    ui.weak(format!("Of \"{}\"", object.title()));
    let (keys, material, unlit) = (&mut object.material, &draw.material, super::drawing::why_unlit(render.shading));
    let color = |ui: &mut Ui, label: &str, help: &str, key: &mut Option<glam::Vec3>, in_effect: glam::Vec3| {
        row(ui, label, help, |ui| {
            overriding(key, in_effect, |value| drop(color_button(ui, value, render.srgb).on_hover_text(help)))
        });
    };
    unless(ui, (render.shading == Shading::Normals).then_some("Normals shading ignores the material."), |ui| {
        color(
            ui,
            "Diffuse",
            "The share of each light that is scattered evenly: the surface's own colour.",
            &mut keys.diffuse,
            material.diffuse,
        );
    });
    unless(ui, unlit, |ui| {
        color(ui, "Ambient", "The share of the ambient light that is reflected.", &mut keys.ambient, material.ambient)
    });
    unless(ui, unlit.or((render.specular == Specular::Off).then_some("Specular is off, under Shading.")), |ui| {
        color(
            ui,
            "Specular",
            "The colour of highlights. Black gives a matt surface.",
            &mut keys.specular,
            material.specular,
        );
        overriding(&mut keys.shininess, material.shininess, |value| {
            slider_row(
                ui,
                "Shininess",
                "The exponent of the highlight's cosine. A larger one gives a tighter highlight.",
                slider(value, 1.0..=1000.0).logarithmic(true).max_decimals(0),
            );
        });
    });
    let is_overridden = keys.diffuse.or(keys.ambient).or(keys.specular).is_some() || keys.shininess.is_some();
    unless(ui, (!is_overridden).then_some("These are the model's own values."), |ui| {
        if ui.button("Use the model's own").clicked() {
            (keys.diffuse, keys.ambient, keys.specular, keys.shininess) = (None, None, None, None);
        }
    });
}
