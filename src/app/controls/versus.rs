//! Choosing the settings in which Close2GL's side differs.

use crate::app::commands::{Command, Requests};
use crate::app::widgets::{check, choice, counts, row};
use crate::scene::{Antialiasing, Choice, Scene, Versus};
use eframe::egui::{self, Ui};

const HELP: &str = "What Close2GL's side draws with. Choose OpenGL's own value to make the two the same again.";

/// Choosing what the other side has is choosing nothing.
fn edit<T: Copy + PartialEq>(own: &mut Option<T>, other_sides: T, widget: impl FnOnce(&mut T)) {
    let before = own.unwrap_or(other_sides);
    let mut value = before;
    widget(&mut value);
    if value != before {
        *own = (value != other_sides).then_some(value);
    }
}

fn of_choice<C: Choice>(ui: &mut Ui, label: &str, own: &mut Option<C>, other_sides: C) {
    edit(own, other_sides, |value| choice(ui, label, HELP, value));
}

pub fn show(ui: &mut Ui, versus: &mut Versus, Scene { camera, render, .. }: &Scene, requests: &mut Requests) {
    ui.weak("Choose other settings for Close2GL's side. OpenGL keeps the scene's.");
    of_choice(ui, "Shading", &mut versus.shading, render.shading);
    of_choice(ui, "Specular", &mut versus.specular, render.specular);
    of_choice(ui, "Filter", &mut versus.filter, render.filter());
    edit(&mut versus.anisotropy, render.anisotropy, |most| {
        counts(ui, "Anisotropy", HELP, most, &super::mapping::ANISOTROPIES)
    });
    of_choice(ui, "Wrap", &mut versus.wrap, render.wrap());
    of_choice(ui, "Mode", &mut versus.mode, render.mode);
    of_choice(ui, "Cull", &mut versus.cull, render.cull);
    of_choice(ui, "Visibility", &mut versus.visibility, render.visibility);
    of_choice(ui, "Blending", &mut versus.transparency, render.transparency);
    of_choice(ui, "Antialiasing", &mut versus.antialiasing, render.antialiasing);
    let method = versus.antialiasing.unwrap_or(render.antialiasing);
    versus.samples.take_if(|count| !method.sample_counts().contains(count));
    if method != Antialiasing::Off {
        let usual = Some(render.samples).filter(|count| method.sample_counts().contains(count));
        edit(&mut versus.samples, usual.unwrap_or(Antialiasing::USUAL_SAMPLES), |count| {
            counts(ui, "Samples", HELP, count, method.sample_counts())
        });
    }
    of_choice(ui, "Projection", &mut versus.projection, camera.projection);
    row(ui, "Colours", HELP, |ui| edit(&mut versus.srgb, render.srgb, |is_on| _ = check(ui, "sRGB", HELP, is_on)));
    ui.separator();
    ui.horizontal(|ui| {
        requests.button(ui, Command::Wipe, "Wipe between them");
        if ui.add_enabled(*versus != Versus::default(), egui::Button::new("Make both the same")).clicked() {
            *versus = Versus::default();
        }
    });
}
