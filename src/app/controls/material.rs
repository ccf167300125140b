//! The selected object's colours.

use super::Editing;
use crate::app::widgets::{check, choice, color_button, overriding, row, slider, slider_row, unless};
use crate::scene::{AlphaMode, Material, MaterialKeys, Shading, Specular};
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
    color(
        ui,
        "Emission",
        "Light of its own, added to the colour. It lights nothing else.",
        &mut keys.emission,
        material.emission,
    );
    let help = "Light a back face with its normal reversed, as a sheet of paper needs.";
    unless(ui, unlit, |ui| {
        row(ui, "Back faces", help, |ui| {
            overriding(&mut keys.two_sided, material.is_two_sided, |is_on| _ = check(ui, "Two-sided", help, is_on))
        })
    });
    alpha(ui, keys, material);

    let own = MaterialKeys {
        diffuse: None,
        ambient: None,
        specular: None,
        shininess: None,
        emission: None,
        two_sided: None,
        alpha: None,
        opacity: None,
        alpha_cutoff: None,
        ..keys.clone()
    };
    unless(ui, (own == *keys).then_some("These are the model's own values."), |ui| {
        if ui.button("Use the model's own").clicked() {
            *keys = own;
        }
    });
}

fn alpha(ui: &mut Ui, keys: &mut MaterialKeys, material: &Material) {
    overriding(&mut keys.alpha, material.alpha, |mode| {
        choice(ui, "Alpha", "What is done with the opacity, times the texture's alpha, times the vertex's.", mode)
    });
    let mode = keys.alpha.unwrap_or(material.alpha);
    unless(ui, (mode == AlphaMode::Opaque).then_some("Choose Cut-out or Blend first."), |ui| {
        overriding(&mut keys.opacity, material.opacity, |opacity| {
            slider_row(ui, "Opacity", "1 hides what is behind it, and 0 is not seen.", slider(opacity, 0.0..=1.0));
        })
    });
    if mode == AlphaMode::Mask {
        overriding(&mut keys.alpha_cutoff, material.alpha_cutoff, |cutoff| {
            slider_row(ui, "Cutoff", "A fragment with less alpha is discarded.", slider(cutoff, 0.0..=1.0));
        });
    }
}
