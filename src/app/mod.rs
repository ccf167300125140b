//! The window.
//!
//! Each pass of the UI lets the widgets edit the [`document`]'s scene, then hands any new state to the two renderers
//! and the [`tools`]. Whatever can be slow runs on a [`worker`] thread that takes only the newest request.

mod commands;
mod controls;
mod dialogs;
mod document;
mod export;
mod help;
mod history;
mod launch;
mod menu;
mod navigation;
mod panes;
mod preferences;
mod renderers;
mod status;
#[cfg(test)]
mod tests;
mod theme;
mod tools;
mod watcher;
mod widgets;
mod worker;

pub use launch::{Launch, Tool, run};

use dialogs::Dialogs;
use document::Document;
use eframe::egui::{self, Panel};
use preferences::Preferences;
use renderers::Renderers;
use tools::Tools;

/// Narrower than this, a tool shares the side panel with the controls, so that the pictures keep their room.
const WIDE_WINDOW_PT: f32 = 1600.0;
const SIDE_PANEL_PT: f32 = 336.0;

struct App {
    document: Document,
    preferences: Preferences,
    renderers: Renderers,
    tools: Tools,
    controls: controls::State,
    navigation: navigation::Navigation,
    dialogs: Dialogs,
    export: export::Export,
    status: status::Status,
    shows_help: bool,
    /// What `--screenshot` and `--shaders` asked for, and how the run has gone.
    session: launch::Session,
}

impl App {
    fn new(ctx: &egui::Context, renderers: Renderers, preferences: Preferences, session: launch::Session) -> Self {
        theme::apply(ctx, &preferences);
        Self {
            document: Document::new(ctx, renderers.gl.largest_side_px()),
            preferences,
            renderers,
            tools: Tools::new(ctx),
            controls: Default::default(),
            navigation: Default::default(),
            dialogs: Dialogs::default(),
            export: Default::default(),
            status: Default::default(),
            shows_help: false,
            session,
        }
    }

    fn show(&mut self, ui: &mut egui::Ui) {
        let ctx = ui.ctx().clone();
        self.take_news(&ctx);
        self.handle_keys_and_drops(&ctx);

        Panel::top("menu").show(ui, |ui| self.menu_bar(ui));
        self.status_bar(ui);
        self.side_panels(ui);
        self.lesson_panel(ui);
        if self.tools.watch.is_on {
            Panel::bottom("watch").show(ui, |ui| self.tools.watch.bar(ui, &self.document.loaded, &self.renderers.cpu));
        }
        egui::CentralPanel::default().frame(theme::stage_frame(ui)).show(ui, |ui| self.panes(ui));

        self.show_dialogs(&ctx);
        self.show_export(&ctx);
        self.show_help(&ctx);
        self.document.record_history(&ctx);
        self.finish_session_if_done(&ctx);
    }

    /// Takes in what other threads have finished.
    fn take_news(&mut self, ctx: &egui::Context) {
        match self.document.poll() {
            Some(document::News::Opened) => {
                self.controls.select_main_object(&self.document.scene);
                self.controls.groups_to_unfold =
                    self.document.scene.lesson.iter().flat_map(|lesson| lesson.controls.clone()).collect();
                self.tools.start_afresh();
                self.renderers.forget_times();
                self.preferences.remember(self.document.origin.input.as_deref());
                self.status.clear();
            }
            Some(document::News::Failed(error)) => self.report_failure(ctx, error),
            None => {}
        }
        if let Some(error) = self.tools.diagnose.poll() {
            self.status.fail(error);
        }
        self.reload_shaders_if_changed();
    }

    fn side_panels(&mut self, ui: &mut egui::Ui) {
        let has_room_for_both = ui.available_width() >= WIDE_WINDOW_PT;
        let (tool, shows_controls) = (self.tools.in_side_panel, self.preferences.shows_controls);
        let panel = |panel: Panel| panel.default_size(SIDE_PANEL_PT).size_range(SIDE_PANEL_PT..=560.0);
        if let Some(tool) = tool.filter(|_| has_room_for_both) {
            panel(Panel::right("tool")).show(ui, |ui| {
                ui.add_space(6.0);
                ui.heading(tool.label());
                self.tool_panel(ui, tool);
            });
        }
        let sharing_tool = tool.filter(|_| !has_room_for_both);
        if !shows_controls && sharing_tool.is_none() {
            return;
        }
        panel(Panel::left("side")).show(ui, |ui| {
            ui.add_space(4.0);
            if let Some(tool) = sharing_tool.filter(|_| shows_controls) {
                ui.horizontal(|ui| {
                    ui.selectable_value(&mut self.tools.is_in_front, false, "Scene controls");
                    ui.selectable_value(&mut self.tools.is_in_front, true, tool.label());
                });
                ui.separator();
            }
            match sharing_tool.filter(|_| self.tools.is_in_front || !shows_controls) {
                Some(tool) => self.tool_panel(ui, tool),
                None => self.controls_panel(ui),
            }
        });
    }

    fn lesson_panel(&mut self, ui: &mut egui::Ui) {
        let Some(lesson) = self.document.scene.lesson.clone().filter(|_| self.preferences.shows_lesson) else { return };
        let most_height = ui.available_height() * 0.3;
        Panel::bottom("lesson").resizable(false).show(ui, |ui| {
            ui.add_space(4.0);
            ui.horizontal(|ui| {
                ui.heading(&lesson.title);
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| self.lesson_buttons(ui));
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
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        self.renderers.gl.register_texture(frame);
        self.show(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.preferences.store(storage);
    }

    /// The last moment at which the OpenGL context is current.
    fn on_exit(&mut self, _: Option<&glow::Context>) {
        self.renderers.gl.release();
    }
}
