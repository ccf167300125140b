//! The menus and the toolbar.

use super::commands::SideTool::{Diagnose, Driver, Inspect, Pipeline};
use super::commands::{Command, Request, Requests};
use super::course::Course;
use super::preferences::Preferences;
use super::view::View;
use super::{controls, theme};
use crate::builtin::scenes;
use crate::scene::{Scene, Versus};
use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{self, Button, ThemePreference, Ui};
use std::path::Path;

const PICTURES: [Command; 5] =
    [Command::ShowGl, Command::ShowCpu, Command::ShowDifference, Command::ShowOutside, Command::Wipe];
const TOOLS: [Command; 6] = [
    Command::Side(Inspect),
    Command::Side(Pipeline),
    Command::Watch,
    Command::Shader,
    Command::Side(Diagnose),
    Command::Side(Driver),
];

/// Narrower than the first, the toolbar leaves its rarer buttons to the menus; than the second, it takes its own row.
const FULL_TOOLBAR_PT: f32 = 1245.0;
const ONE_ROW_PT: f32 = 1040.0;

pub struct Menus<'a> {
    pub preferences: &'a mut Preferences,
    pub view: &'a mut View,
    pub scene: &'a mut Scene,
    pub course: &'a Course,
    /// The built-in scene or the file that is open.
    pub input: Option<&'a str>,
    pub requests: &'a mut Requests,
}

impl Menus<'_> {
    pub fn bar(&mut self, ui: &mut Ui) {
        let width = ui.available_width();
        ui.add_space(2.0);
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 6.0;
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.menu_button("File", |ui| self.file_menu(ui));
            ui.menu_button("Edit", |ui| self.items(ui, &[&[Command::Undo, Command::Redo], &[Command::CopyImage]]));
            ui.menu_button("View", |ui| self.view_menu(ui));
            ui.menu_button("Tools", |ui| self.items(ui, &[&TOOLS, &[Command::StepOn, Command::StepBack]]));
            ui.menu_button("Lessons", |ui| self.lessons_menu(ui));
            ui.menu_button("Help", |ui| self.items(ui, &[&[Command::Help]]));
            if width >= ONE_ROW_PT {
                ui.add_space(10.0);
                self.toolbar(ui, width >= FULL_TOOLBAR_PT);
            }
        });
        if width < ONE_ROW_PT {
            ui.horizontal_wrapped(|ui| self.toolbar(ui, false));
        }
    }

    fn buttons(&mut self, ui: &mut Ui, commands: &[Command]) {
        commands.iter().for_each(|&command| self.requests.button(ui, command, command.entry().label));
    }

    fn toolbar(&mut self, ui: &mut Ui, is_full: bool) {
        ui.reset_style();
        ui.spacing_mut().item_spacing.x = 3.0;
        self.buttons(ui, &[Command::ShowControls]);
        ui.separator();
        self.buttons(ui, &PICTURES[..4]);
        ui.separator();
        let is_coarse = self.view.now.fixed_size().is_some() || self.view.lens.zoom() > 1.0;
        drop_down(ui, "Pixels", "Big pixels, and what is drawn over them.", is_coarse, |ui| {
            controls::pixels::show(ui, self.view, &mut self.scene.render, self.requests)
        });
        let is_on = self.view.now.versus != Versus::default();
        drop_down(ui, "Versus", "Let the two sides differ in chosen settings.", is_on, |ui| {
            controls::versus::show(ui, &mut self.view.now.versus, self.scene, self.requests)
        });
        ui.separator();
        self.buttons(ui, &TOOLS[..if is_full { 6 } else { 3 }]);
        if is_full {
            ui.separator();
            self.buttons(ui, &[Command::Spin]);
        }
    }

    fn items(&mut self, ui: &mut Ui, groups: &[&[Command]]) {
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for entry in group.iter().map(|command| command.entry()) {
                let button = Button::new(entry.label);
                self.requests.widget(ui, entry.command, button.shortcut_text(entry.keys(ui.ctx())), entry.help);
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
                        let name = Path::new(&path).file_name().unwrap_or_default().to_string_lossy();
                        if ui.button(name).on_hover_text(&path).clicked() {
                            self.requests.push(Request::Open(path.clone()));
                        }
                    }
                })
            },
        );
        ui.menu_button("Built-in models", |ui| {
            scenes::ALL[..scenes::PLAIN_COUNT].iter().for_each(|scene| self.scene_item(ui, scene.name, scene.summary))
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
        self.items(ui, &[&PICTURES, &parts, &scene, &[Command::Present, Command::FullScreen]]);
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
        self.items(ui, &[&[Command::NextLesson, Command::PreviousLesson, Command::Reopen]]);
        ui.separator();
        egui::ScrollArea::vertical().min_scrolled_height(ui.ctx().content_rect().height() - 130.0).show(ui, |ui| {
            for path in self.course.scenes.iter().filter(|input| scenes::find(input).is_none()) {
                self.scene_item(ui, path, &Path::new(path).file_stem().unwrap_or_default().to_string_lossy());
            }
            for (scene, number) in scenes::ALL[scenes::PLAIN_COUNT..].iter().zip(1..) {
                self.scene_item(ui, scene.name, &format!("{number}. {}", scene.summary));
            }
        });
    }

    fn scene_item(&mut self, ui: &mut Ui, input: &str, label: &str) {
        let is_open = self.input == Some(input);
        if ui.add(Button::new(label).selected(is_open).wrap_mode(egui::TextWrapMode::Extend)).clicked() {
            self.preferences.shows_lesson = true;
            self.requests.push(Request::Open(input.into()));
        }
    }
}

/// A toolbar button with a panel that stays open while it is used.
fn drop_down(ui: &mut Ui, label: &str, help: &str, is_on: bool, content: impl FnOnce(&mut Ui)) {
    let config = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    let button = MenuButton::from_button(Button::new(format!("{label} ▾")).selected(is_on)).config(config);
    let shown = button.ui(ui, |ui| {
        ui.reset_style();
        ui.set_width(400.0);
        ui.with_layout(egui::Layout::top_down(egui::Align::LEFT), content);
    });
    shown.0.on_hover_text(help);
}
