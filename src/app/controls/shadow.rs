//! The selected light's shadow map.

use crate::app::widgets::{ANY_NUMBER, check, choice, number, row, slider, slider_row, vector};
use crate::scene::{Bounds, Scene, Shading, Shadow, View};
use eframe::egui::Ui;

/// `bounds` are the scene's.
pub fn show(ui: &mut Ui, scene: &mut Scene, index: usize, bounds: Bounds) {
    let Some(light) = scene.lights.get_mut(index) else { return };
    let (mut casts, help) =
        (light.shadow.is_some(), "Draw the scene's depths from the light first, and test each point against them.");
    if row(ui, "Shadow", help, |ui| check(ui, "Casts a shadow", help, &mut casts)) {
        light.shadow = casts.then(Shadow::default);
    }
    let Some(shadow) = &mut light.shadow else { return };
    if matches!(scene.render.shading, Shading::Gouraud | Shading::Flat) {
        ui.weak("Only Phong shading lights each pixel, so only it gives shadows their shape.");
    }
    slider_row(
        ui,
        "Resolution",
        "Texels along the map's side.",
        slider(&mut shadow.resolution, 16..=4096).logarithmic(true),
    );
    choice(ui, "Edges", "How many of the map's texels are tested.", &mut shadow.filter);

    let radius = Some(bounds.min.distance(bounds.max) / 2.0).filter(|radius| radius.is_normal()).unwrap_or(1.0);
    let help = "How far behind the map's depth a point may lie and still be lit. Too little gives acne, and too much lifts shadows off their feet.";
    let mut is_automatic = shadow.bias.is_none();
    if row(ui, "Bias", help, |ui| check(ui, "Suit the texel and the slope", help, &mut is_automatic)) {
        shadow.bias = (!is_automatic).then_some(0.01 * radius);
    }
    if let Some(bias) = &mut shadow.bias {
        slider_row(
            ui,
            "",
            help,
            slider(bias, 0.0..=0.5 * radius).logarithmic(true).smallest_positive(1e-4 * f64::from(radius)),
        );
    }
    if light.position.is_none() {
        let (mut is_fitted, help) = (
            shadow.center.is_none() && shadow.radius.is_none(),
            "The ball that the map holds. A smaller one gets finer texels.",
        );
        if row(ui, "Covers", help, |ui| check(ui, "The whole scene", help, &mut is_fitted)) {
            (shadow.center, shadow.radius) = (!is_fitted).then_some((bounds.center(), radius)).unzip();
        }
        if let Some(center) = &mut shadow.center {
            vector(ui, "Centre", help, center, ANY_NUMBER, 0.005 * radius);
        }
        shadow.radius.as_mut().map(|own| row(ui, "Radius", help, |ui| ui.add(number(own, 1e-6..=1e9, 0.005 * radius))));
    }
    let (mut is_shown, help) = (scene.cpu.view == View::ShadowMap, "Show the shadow maps in Close2GL's picture.");
    if row(ui, "Map", help, |ui| check(ui, "Show it", help, &mut is_shown)) {
        scene.cpu.view = if is_shown { View::ShadowMap } else { View::Color };
    }
}
