//! The overlay that lists the mouse's actions and the keys.

use super::commands::ENTRIES;
use super::widgets;
use eframe::egui;

const MOUSE: [(&str, &str); 12] = [
    ("Drag", "Orbit"),
    ("Shift+drag, middle drag", "Pan"),
    ("Wheel, two fingers", "Zoom"),
    ("Two fingers sideways", "Orbit"),
    ("Ctrl+wheel, pinch", "Magnify the pixels"),
    ("Shift+drag, magnified", "Move in the picture"),
    ("Right drag", "Look around"),
    ("Right button + W A S D", "Fly"),
    ("Right button + Q E", "Fly down, up"),
    ("Ctrl+drag", "Aim the light"),
    ("Click, in Inspect", "Pin a pixel"),
    ("Arrows, Escape", "Move, free the pin"),
];

fn table<'a>(ui: &mut egui::Ui, heading: &str, rows: impl Iterator<Item = (String, &'a str)>) {
    ui.vertical(|ui| {
        widgets::subheading(ui, heading);
        egui::Grid::new(heading).spacing([12.0, 1.0]).show(ui, |ui| {
            for (keys, action) in rows {
                ui.weak(keys);
                ui.label(action);
                ui.end_row();
            }
        });
    });
}

/// Returns whether it stays open.
pub fn show(ctx: &egui::Context) -> bool {
    let modal = egui::Modal::new(egui::Id::unique("help")).show(ctx, |ui| {
        ui.set_max_width(840.0_f32.min(ctx.content_rect().width() - 40.0));
        ui.heading(concat!("close2gl ", env!("CARGO_PKG_VERSION")));
        ui.label("One scene, drawn by OpenGL and by a CPU rasterizer. Point at any control to learn what it does, or start with the Lessons menu.");
        let most_height = ctx.content_rect().height() - 140.0;
        egui::ScrollArea::both().max_height(most_height).min_scrolled_height(most_height).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                ui.spacing_mut().item_spacing.x = 28.0;
                let keys = |is_file: bool| ENTRIES.iter().filter(move |entry| entry.shortcut.modifiers.command == is_file).map(|entry| (entry.keys(ctx), entry.label));
                ui.vertical(|ui| {
                    table(ui, "Over a picture", MOUSE.into_iter().map(|(keys, action)| (super::desktop::words(ctx, keys), action)));
                    table(ui, "Files and edits", keys(true));
                });
                let half = keys(false).count().div_ceil(2);
                table(ui, "Views and tools", keys(false).take(half));
                table(ui, "Pixels, camera and lessons", keys(false).skip(half));
            });
        });
        ui.button("Close").clicked()
    });
    !(modal.inner || modal.should_close())
}
