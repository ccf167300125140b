//! The bar along the bottom: the scene's name, progress, errors and notes.

use super::document::Document;
use crate::error::Error;
use eframe::egui::{self, Ui};
use std::time::{Duration, Instant};

/// An edit that loads faster than this shows no progress, which would only flicker.
const NOTICEABLE: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Status {
    /// Stays until it is dismissed or something else is opened.
    pub error: Option<Error>,
    pub success: Option<String>,
    busy_since: Option<Instant>,
    window_title: String,
}

impl Status {
    pub fn fail(&mut self, error: Error) {
        (self.error, self.success) = (Some(error), None);
    }

    pub fn succeed(&mut self, message: String) {
        (self.error, self.success) = (None, Some(message));
    }

    pub fn clear(&mut self) {
        (self.error, self.success) = (None, None);
    }

    pub fn report(&mut self, outcome: Result<String, Error>) {
        match outcome {
            Ok(message) => self.succeed(message),
            Err(error) => self.fail(error),
        }
    }

    /// `is_only_for_news` gives its room to the pictures while it has none.
    pub fn bar(&mut self, ui: &mut Ui, document: &Document, is_only_for_news: bool) {
        let title = document.title() + if document.is_modified() { " (edited)" } else { "" };
        if self.window_title != title {
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::Title(format!("{title} - close2gl")));
            self.window_title.clone_from(&title);
        }
        self.busy_since = document.is_busy().then(|| self.busy_since.unwrap_or_else(Instant::now));
        self.busy_since.inspect(|_| ui.ctx().request_repaint_after(Duration::from_millis(100)));
        let is_slow_to_open =
            document.is_opening() && self.busy_since.is_some_and(|since| since.elapsed() > NOTICEABLE);
        let has_news = self.error.is_some() || self.success.is_some() || is_slow_to_open || document.is_modified();
        if is_only_for_news && !has_news {
            return;
        }
        egui::Panel::bottom("status").show(ui, |ui| {
            if let Some(error) = self.error.clone() {
                ui.add_space(2.0);
                ui.horizontal_top(|ui| {
                    if ui.button("Dismiss").clicked() {
                        self.clear();
                    }
                    ui.add(
                        egui::Label::new(egui::RichText::new(error.to_string()).color(ui.visuals().error_fg_color))
                            .wrap()
                            .selectable(true),
                    );
                });
            }
            ui.horizontal(|ui| {
                ui.label(title).on_hover_text(document.origin.input.as_deref().unwrap_or_default());
                Self::notes_button(ui, document);
                ui.separator();
                self.activity(ui, document);
            });
        });
    }

    fn notes_button(ui: &mut Ui, document: &Document) {
        let notes = document.notes();
        if notes.is_empty() {
            return;
        }
        let label = egui::RichText::new(format!("{} note{}", notes.len(), if notes.len() == 1 { "" } else { "s" }))
            .color(ui.visuals().warn_fg_color);
        let list = |ui: &mut Ui| {
            ui.set_width(520.0);
            ui.weak("What was repaired, guessed or skipped:");
            egui::ScrollArea::vertical()
                .max_height(300.0)
                .show(ui, |ui| notes.iter().take(200).for_each(|note| drop(ui.add(egui::Label::new(*note).wrap()))));
        };
        ui.menu_button(label, list).response.on_hover_text("What was repaired, guessed or skipped in the files.");
    }

    fn activity(&mut self, ui: &mut Ui, document: &Document) {
        if let Some(since) = self.busy_since.filter(|since| since.elapsed() > NOTICEABLE) {
            let (step, share) = document.progress.get();
            match share {
                Some(share) => ui.add(egui::ProgressBar::new(share).desired_width(160.0).show_percentage()),
                None => ui.weak(format!("{:.1} s", since.elapsed().as_secs_f32())),
            };
            ui.label(format!("{step}…"));
            return;
        }
        let hint = "Drag to orbit, Shift+drag to pan, wheel to zoom. F1 lists the keys.";
        let first_note = document.notes().first().map(|note| note.as_str());
        ui.add(
            egui::Label::new(egui::RichText::new(self.success.as_deref().or(first_note).unwrap_or(hint)).weak())
                .truncate(),
        );
    }
}
