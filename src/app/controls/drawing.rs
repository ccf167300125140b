//! What is drawn, and how it is lit.

use super::Editing;
use crate::app::widgets::{check, choice, color_button, counts, row, unless};
use crate::scene::{AlphaMode, Antialiasing, Cull, Mode, Shading, Visibility};
use eframe::egui::Ui;

pub fn drawing(ui: &mut Ui, editing: &mut Editing) {
    let render = &mut editing.scene.render;
    choice(ui, "Mode", "What each triangle becomes on screen.", &mut render.mode);
    if render.mode == Mode::Wireframe {
        super::pixels::line_width(ui, render);
    }
    if editing.world.draws.iter().any(|draw| draw.mode(render) == Mode::Points) {
        super::pixels::point_size(ui, render);
    }
    choice(ui, "Cull", "Which side's triangles are dropped before they are rasterized.", &mut render.cull);
    unless(
        ui,
        (render.cull == Cull::None && !editing.world.draws.iter().any(|draw| draw.material.is_two_sided))
            .then_some("Which side is the front matters only for culling and two-sided lighting."),
        |ui| {
            choice(
                ui,
                "Front face",
                "Which order of corners, as seen on screen, counts as facing the eye.",
                &mut render.front_face,
            );
        },
    );
    choice(ui, "Visibility", "How it is decided which triangle shows where several overlap.", &mut render.visibility);
    if editing.world.draws.iter().any(|draw| draw.material.alpha == AlphaMode::Blend) {
        let reason =
            (render.visibility == Visibility::Painter).then_some("The painter's algorithm sorts every triangle.");
        unless(ui, reason, |ui| {
            choice(ui, "Blending", "The order in which see-through triangles are drawn.", &mut render.transparency)
        });
    }
    choice(ui, "Antialiasing", "Smooths edges by taking several samples in each pixel.", &mut render.antialiasing);
    render.fit_samples();
    if render.antialiasing != Antialiasing::Off {
        counts(
            ui,
            "Samples",
            "How many samples each pixel has.",
            &mut render.samples,
            render.antialiasing.sample_counts(),
        );
    }
    choice(
        ui,
        "Rasterizer",
        "How Close2GL finds a triangle's pixels. All three give the same picture. Mistakes and Watch always use the textbook pipeline.",
        &mut editing.scene.cpu.rasterizer,
    );
    let help = "With indices, a vertex that several triangles share is stored and transformed once. Without, each triangle has its own three: a triangle soup.";
    row(ui, "Vertices", help, |ui| check(ui, "Indexed", help, &mut render.indexed));
}

/// Why the lights have no effect, if they have none.
pub fn why_unlit(shading: Shading) -> Option<&'static str> {
    matches!(shading, Shading::Unlit | Shading::Normals)
        .then_some("Unlit and Normals shading use no lights. Choose another under Shading.")
}

pub fn shading(ui: &mut Ui, editing: &mut Editing) {
    let has_sky = editing.scene.environment.as_ref().is_some_and(|environment| environment.show);
    let (render, draws) = (&mut editing.scene.render, &editing.world.draws);
    let why_unused = (!draws.is_empty() && draws.iter().all(|draw| draw.material.shader.is_some()))
        .then_some("Every object has a shader of its own.");
    unless(ui, why_unused, |ui| choice(ui, "Shading", "Where the lighting formula is evaluated.", &mut render.shading));
    unless(ui, why_unused.or(why_unlit(render.shading)), |ui| {
        choice(ui, "Specular", "The formula for highlights.", &mut render.specular);
        row(ui, "Ambient", "Light that reaches every surface alike, standing in for all that bounces round.", |ui| {
            color_button(ui, &mut render.ambient, render.srgb)
        });
    });
    unless(ui, has_sky.then_some("The environment is the background. Turn that off under Mapping."), |ui| {
        row(ui, "Background", "The colour that the picture is cleared to.", |ui| {
            color_button(ui, &mut render.background, render.srgb)
        });
    });
    let help = "Decode colour images to linear light before shading, and encode the result for the screen.";
    row(ui, "Colours", help, |ui| check(ui, "sRGB", help, &mut render.srgb));
}
