//! The menus and the toolbar.

use super::commands::SideTool::{Diagnose, Driver, Inspect, Pipeline};
use super::commands::{Command, Request, Requests};
use super::preferences::Preferences;
use super::theme;
use crate::builtin::scenes;
use eframe::egui::{self, Button, ThemePreference, Ui};

const TOOLBAR: [&[Command]; 3] = [
    &[Command::ShowGl, Command::ShowCpu, Command::ShowDifference, Command::ShowOutside],
    &[Command::Side(Inspect), Command::Side(Pipeline), Command::Watch, Command::Side(Diagnose), Command::Side(Driver)],
    &[Command::Spin],
];

/// Narrower than this, the toolbar takes a row of its own.
const ONE_ROW_PT: f32 = 1080.0;

pub struct Menus<'a> {
    pub preferences: &'a mut Preferences,
    /// The built-in scene or the file that is open.
    pub input: Option<&'a str>,
    pub requests: &'a mut Requests,
}

impl Menus<'_> {
    pub fn bar(&mut self, ui: &mut Ui) {
        let has_one_row = ui.available_width() >= ONE_ROW_PT;
        ui.add_space(2.0);
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 6.0;
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.menu_button("File", |ui| self.file_menu(ui));
            ui.menu_button("Edit", |ui| self.items(ui, &[&[Command::Undo, Command::Redo], &[Command::CopyImage]]));
            ui.menu_button("View", |ui| self.view_menu(ui));
            ui.menu_button("Tools", |ui| self.items(ui, &TOOLBAR[1..2]));
            ui.menu_button("Lessons", |ui| self.lessons_menu(ui));
            ui.menu_button("Help", |ui| self.items(ui, &[&[Command::Help]]));
            if has_one_row {
                ui.add_space(theme::SIDE_PANEL_PT + 2.0 - ui.cursor().left());
                self.toolbar(ui);
            }
        });
        if !has_one_row {
            ui.horizontal_wrapped(|ui| self.toolbar(ui));
        }
    }

    fn toolbar(&mut self, ui: &mut Ui) {
        ui.reset_style();
        ui.spacing_mut().item_spacing.x = 4.0;
        for (index, group) in TOOLBAR.into_iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            group.iter().for_each(|&command| self.requests.button(ui, command, command.entry().label));
        }
    }

    fn items(&mut self, ui: &mut Ui, groups: &[&[Command]]) {
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for entry in group.iter().map(|command| command.entry()) {
                let button = Button::new(entry.label);
                self.requests.widget(
                    ui,
                    entry.command,
                    button.shortcut_text(ui.ctx().format_shortcut(&entry.shortcut)),
                    entry.help,
                );
            }
        }
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        self.items(ui, &[&[Command::Open, Command::OpenFolder]]);
        super::widgets::unless(
            ui,
            self.preferences.recent.is_empty().then_some("No file has been opened yet."),
            |ui| {
                ui.menu_button("Open recent", |ui| {
                    for path in self.preferences.recent.clone() {
                        let name = std::path::Path::new(&path).file_name().unwrap_or_default().to_string_lossy();
                        if ui.button(name).on_hover_text(&path).clicked() {
                            self.requests.push(Request::Open(path.clone()));
                        }
                    }
                })
            },
        );
        ui.menu_button("Built-in models", |ui| {
            scenes::ALL[..scenes::PLAIN_COUNT].iter().for_each(|scene| self.scene_item(ui, scene, scene.summary))
        });
        ui.separator();
        self.items(
            ui,
            &[&[Command::Save, Command::SaveAs], &[Command::ExportImage, Command::ExportObj], &[Command::Quit]],
        );
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        let parts = [Command::ShowControls, Command::ShowLesson, Command::ShowStatistics];
        let scene = [Command::Wireframe, Command::Points, Command::Spin, Command::ResetCamera, Command::FrameAll];
        self.items(ui, &[TOOLBAR[0], &parts, &scene, &[Command::Present, Command::FullScreen]]);
        ui.menu_button("Theme", |ui| {
            for (choice, label) in [
                (ThemePreference::System, "As the system"),
                (ThemePreference::Dark, "Dark"),
                (ThemePreference::Light, "Light"),
            ] {
                if ui.radio_value(&mut self.preferences.theme, choice, label).clicked() {
                    theme::apply(ui.ctx(), self.preferences);
                }
            }
        });
    }

    fn lessons_menu(&mut self, ui: &mut Ui) {
        self.items(ui, &[&[Command::NextLesson, Command::PreviousLesson]]);
        ui.separator();
        egui::ScrollArea::vertical().min_scrolled_height(ui.ctx().content_rect().height() - 110.0).show(ui, |ui| {
            for (scene, number) in scenes::ALL[scenes::PLAIN_COUNT..].iter().zip(1..) {
                self.scene_item(ui, scene, &format!("{number}. {}", scene.summary));
            }
        });
    }

    fn scene_item(&mut self, ui: &mut Ui, scene: &scenes::BuiltInScene, label: &str) {
        let is_open = self.input == Some(scene.name);
        if ui.add(Button::new(label).selected(is_open).wrap_mode(egui::TextWrapMode::Extend)).clicked() {
            self.preferences.shows_lesson = true;
            self.requests.push(Request::Open(scene.name.into()));
        }
    }
}
