//! Big pixels: the resolution, what is drawn over the pixels, and magnifying them.

use crate::app::commands::{Command, Requests};
use crate::app::lens::Lens;
use crate::app::view::View;
use crate::app::widgets::{row, slider, slider_row};
use crate::scene::{Render, Window};
use eframe::egui::{self, Ui};

const OF_THE_SCREEN: [u32; 2] = [0, 0];
const RESOLUTIONS: [[u32; 2]; 9] =
    [[16, 16], [24, 16], [36, 24], [48, 32], [72, 48], [144, 96], [320, 240], [640, 480], OF_THE_SCREEN];

/// To the next lower or higher of the usual resolutions.
pub fn step_resolution(window: &mut Window, step: isize) {
    let pixels = |[width, height]: [u32; 2]| (width * height).wrapping_sub(1);
    let (mut usual, present) = (RESOLUTIONS.into_iter(), pixels(window.resolution));
    let next = if step < 0 {
        usual.rfind(|&other| pixels(other) < present)
    } else {
        usual.find(|&other| pixels(other) > present)
    };
    window.resolution = next.unwrap_or(window.resolution);
}

pub fn show(ui: &mut Ui, view: &mut View, render: &mut Render, requests: &mut Requests) {
    row(ui, "Resolution", "How many pixels both renderers draw. [ and ] step through these.", |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
            for resolution @ [width, height] in RESOLUTIONS {
                let label = if resolution == OF_THE_SCREEN { "Full".into() } else { format!("{width}×{height}") };
                let button = egui::Button::new(label).selected(view.now.resolution == resolution);
                if ui.add(button.wrap_mode(egui::TextWrapMode::Extend)).clicked() {
                    view.now.resolution = resolution;
                }
            }
        })
    });
    let mut zoom = view.lens.zoom();
    let magnify = slider(&mut zoom, 1.0..=Lens::MOST_ZOOM).logarithmic(true).suffix("×").max_decimals(1);
    if slider_row(
        ui,
        "Magnify",
        "Or Z and Shift+Z, or Ctrl+wheel in a picture. Shift+drag then moves about in it.",
        magnify,
    ) {
        view.lens.magnify(zoom / view.lens.zoom(), Lens::MIDDLE);
    }
    for (label, commands) in
        [("Draw over it", [Command::Grid, Command::Samples]), ("", [Command::Edges, Command::Vertices])]
    {
        row(ui, label, "What is drawn over the pictures.", |ui| {
            commands.into_iter().for_each(|command| requests.button(ui, command, command.entry().label))
        });
    }
    line_width(ui, render);
    point_size(ui, render);
}

pub fn line_width(ui: &mut Ui, render: &mut Render) {
    let width = slider(&mut render.line_width_px, 1..=Render::WIDEST_STROKE_PX).suffix(" px");
    slider_row(ui, "Line width", "Of a wireframe's lines (W).", width);
}

pub fn point_size(ui: &mut Ui, render: &mut Render) {
    let size = slider(&mut render.point_size_px, 1..=Render::WIDEST_STROKE_PX).suffix(" px");
    slider_row(ui, "Point size", "The side of each point's square (P).", size);
}
