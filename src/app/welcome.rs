//! What the first start says, where a lesson's text would be.

use super::commands::{Command, Requests, SideTool};
use eframe::egui::{self, Panel, RichText};

/// Returns whether it stays.
pub fn panel(ui: &mut egui::Ui, requests: &mut Requests) -> bool {
    let content = |ui: &mut egui::Ui| {
        ui.add_space(8.0);
        ui.heading("Welcome to close2gl");
        let words = "One scene, drawn twice: by OpenGL, and by a CPU rasterizer that can explain every pixel. \
                     Drag in either picture, and both follow.";
        ui.label(RichText::new(words).size(16.0));
        ui.add_space(4.0);
        let asked_before = requests.list.len();
        let buttons = |ui: &mut egui::Ui| {
            ui.spacing_mut().button_padding = egui::vec2(12.0, 6.0);
            let first = egui::Button::new("Start the lessons").fill(ui.visuals().selection.bg_fill);
            requests.widget(ui, Command::NextLesson, first, "Page Down steps through them.");
            requests.button(ui, Command::Side(SideTool::Inspect), "Ask a pixel");
            requests.button(ui, Command::Open, "Open a model…");
            requests.button(ui, Command::Side(SideTool::Diagnose), "Check my rasterizer");
            ui.button("Close").clicked()
        };
        let is_closed = ui.horizontal_wrapped(buttons).inner;
        ui.add_space(8.0);
        !is_closed && requests.list.len() == asked_before
    };
    Panel::bottom("welcome").resizable(false).show(ui, content).inner
}
