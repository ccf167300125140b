//! The lesson's text under the pictures, with its controls in its sentences.

mod bound;

use super::commands::{Command, Request, Requests};
use super::course::Course;
use super::document::Document;
use super::theme;
use crate::error::Result;
use crate::import::bindings::{Edits, KeyedScene};
use crate::scene::{Lesson, Piece, Scene, Window};
use eframe::egui::{self, Panel, RichText, Ui};
use std::path::Path;

/// The pictures get the rest of the window's height.
const MOST_SHARE: f32 = 0.29;

struct Page<'a> {
    lesson: &'a Lesson,
    as_saved: KeyedScene,
    now: KeyedScene,
    edits: Edits,
}

/// Fails if a control has been used that the scene, as it now is, cannot obey.
pub fn panel(
    ui: &mut Ui,
    document: &mut Document,
    window: &mut Window,
    course: &Course,
    requests: &mut Requests,
) -> Result<()> {
    let (scene, origin) = (&document.scene, &document.origin);
    let Some(lesson) = &scene.lesson else { return Ok(()) };
    let mut page = Page {
        lesson,
        as_saved: KeyedScene::new(&origin.saved, &origin.saved.window.clone().unwrap_or_default())?,
        now: KeyedScene::new(scene, window)?,
        edits: Edits::new(),
    };
    let most_height = ui.ctx().content_rect().height() * MOST_SHARE;
    Panel::bottom("lesson").resizable(false).show(ui, |ui| {
        let area = egui::ScrollArea::vertical()
            .id_salt(&lesson.title)
            .max_height(most_height)
            .min_scrolled_height(most_height);
        area.show(ui, |ui| {
            ui.add_space(4.0);
            page.show(ui, course, requests);
            ui.add_space(2.0);
        });
    });
    if !page.edits.is_empty() {
        let folder = Path::new(origin.input.as_deref().unwrap_or_default()).parent().unwrap_or(Path::new(""));
        let mut edited = page.now.edited(&page.edits, folder)?;
        *window = edited.window.take().unwrap_or_default();
        document.scene = Scene { lesson: Some(lesson.clone()), window: scene.window.clone(), ..edited };
        ui.ctx().request_repaint();
    }
    Ok(())
}

impl Page<'_> {
    fn show(&mut self, ui: &mut Ui, course: &Course, requests: &mut Requests) {
        let (lesson, width) = (self.lesson, ui.available_width());
        ui.style_mut().override_font_id = Some(egui::FontId::proportional((width / 78.0).round().clamp(15.0, 17.0)));
        ui.spacing_mut().interact_size.y = 23.0;
        let text_width = if lesson.things_to_try.is_empty() { width } else { 0.37 * width };
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(text_width);
                heading(ui, &lesson.title, course, requests);
                self.paragraph(ui, &lesson.text);
            });
            ui.add_space(10.0);
            ui.vertical(|ui| {
                for (thing, number) in lesson.things_to_try.iter().zip(1..) {
                    ui.horizontal_top(|ui| {
                        let number = RichText::new(format!("Try {number}")).color(theme::accent(ui));
                        super::widgets::fixed_width(ui, 40.0, |ui| ui.label(number));
                        ui.vertical(|ui| self.paragraph(ui, thing));
                    });
                }
            });
        });
    }

    fn paragraph(&mut self, ui: &mut Ui, text: &str) {
        let pieces = self.lesson.pieces(text);
        if pieces.len() == 1 {
            return drop(ui.add(egui::Label::new(text).wrap()));
        }
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(0.0, 2.0);
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            for piece in pieces {
                match piece {
                    // A label for each word, so that the words line up with the widgets in every row.
                    Piece::Words(words) => words.split_inclusive(' ').for_each(|word| drop(ui.label(word))),
                    Piece::Widget(name) => match self.as_saved.bind(name, &self.lesson.widgets[name]) {
                        Ok(binding) => {
                            self.edits.extend(bound::show(ui, name, &binding, &self.now).unwrap_or_default())
                        }
                        Err(error) => drop(ui.weak(name).on_hover_text(error.to_string())),
                    },
                }
            }
        });
    }
}

fn heading(ui: &mut Ui, title: &str, course: &Course, requests: &mut Requests) {
    egui::Sides::new().shrink_left().truncate().show(
        ui,
        |ui| ui.label(RichText::new(title).font(egui::FontId::proportional(19.0)).strong()),
        |ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.style_mut().override_font_id = None;
            if ui.button("Hide").on_hover_text("Give the text's room to the pictures (N).").clicked() {
                requests.push(Request::Run(Command::ShowLesson));
            }
            requests.button(ui, Command::Reopen, "Reset");
            requests.button(ui, Command::NextLesson, "→");
            course.place.map(|place| ui.weak(format!("{}/{}", place + 1, course.scenes.len())));
            requests.button(ui, Command::PreviousLesson, "←");
        },
    );
}
