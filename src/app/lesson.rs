//! The lesson's text, under the pictures.

use super::commands::{Command, Request, Requests};
use super::widgets;
use crate::scene::Lesson;
use eframe::egui::{self, Panel};

pub fn panel(ui: &mut egui::Ui, lesson: &Lesson, requests: &mut Requests) {
    let most_height = ui.available_height() * 0.3;
    Panel::bottom("lesson").resizable(false).show(ui, |ui| {
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.heading(&lesson.title);
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                if ui.button("Hide").on_hover_text("Give the text's room to the pictures (N).").clicked() {
                    requests.push(Request::Run(Command::ShowLesson));
                }
                requests.button(ui, Command::NextLesson, "Next");
                requests.button(ui, Command::PreviousLesson, "Previous");
            });
        });
        egui::ScrollArea::vertical().max_height(most_height).min_scrolled_height(most_height).show(ui, |ui| {
            ui.spacing_mut().item_spacing = egui::vec2(24.0, 2.0);
            ui.columns_const(|[text, tries]| {
                widgets::lead_in(text, "", &lesson.text);
                for thing in &lesson.things_to_try {
                    widgets::lead_in(tries, "Try: ", thing);
                }
            });
        });
        ui.add_space(4.0);
    });
}
