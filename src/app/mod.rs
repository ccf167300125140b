//! The window.
//!
//! Each pass of the UI lets the widgets edit the [`document`]'s scene, then hands any new state to the two renderers
//! and the [`tools`]. Whatever can be slow runs on a [`worker`] thread that takes only the newest request.
//!
//! This file lays the panels out, and lends each what it edits. For anything more a panel adds one of the
//! [`commands`] to a list, which [`execute`] carries out. No panel sees the [`App`].

mod commands;
mod controls;
mod dialogs;
mod document;
mod execute;
mod export;
mod help;
mod history;
mod input;
mod launch;
mod lesson;
mod menu;
mod navigation;
mod paint;
mod panes;
mod preferences;
mod renderers;
mod session;
mod status;
#[cfg(test)]
mod tests;
mod theme;
mod tools;
mod watcher;
mod widgets;
mod worker;

pub use launch::{Launch, Tool, run};

use commands::{Request, Requests, SideTool};
use dialogs::Dialogs;
use document::Document;
use eframe::egui::{self, Panel};
use preferences::Preferences;
use renderers::Renderers;
use theme::SIDE_PANEL_PT;
use tools::Tools;

/// Narrower than this, a tool shares the side panel with the controls, so that the pictures keep their room.
const WIDE_WINDOW_PT: f32 = 1600.0;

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
    session: session::Session,
}

impl App {
    fn new(ctx: &egui::Context, renderers: Renderers, preferences: Preferences, session: session::Session) -> Self {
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

        let (mut requests, input) = (self.no_requests(), self.document.origin.input.as_deref());
        let mut menus = menu::Menus { preferences: &mut self.preferences, input, requests: &mut requests };
        Panel::top("menu").show(ui, |ui| menus.bar(ui));
        self.status.bar(ui, &self.document, self.preferences.is_presenting);
        self.side_panels(ui, &mut requests);
        if let Some(lesson) = self.document.scene.lesson.as_ref().filter(|_| self.preferences.shows_lesson) {
            lesson::panel(ui, lesson, &mut requests);
        }
        if self.tools.watch.is_on {
            Panel::bottom("watch").show(ui, |ui| self.tools.watch.bar(ui, &self.document.loaded, &self.renderers.cpu));
        }
        let mut panes = panes::Panes {
            document: &mut self.document,
            preferences: &mut self.preferences,
            renderers: &mut self.renderers,
            tools: &mut self.tools,
            navigation: &mut self.navigation,
            selected_light: self.controls.selected_light,
            shader_error: self.session.shader_error.as_ref(),
        };
        egui::CentralPanel::default().frame(theme::stage_frame(ui)).show(ui, |ui| panes.show(ui));

        requests.list.extend(self.dialogs.show(&ctx));
        requests.list.extend(self.export.show(&ctx, self.dialogs.is_open()));
        self.shows_help = self.shows_help && help::show(&ctx);
        requests.list.into_iter().for_each(|request| self.carry_out(&ctx, request));
        self.document.record_history(&ctx);
        self.session.finish_if_done(&ctx, self.is_busy(), &mut self.export, &mut self.status);
    }

    /// Whether any picture or answer on screen is still to come.
    fn is_busy(&self) -> bool {
        self.document.is_busy() || self.renderers.is_busy() || self.tools.is_busy()
    }

    fn handle_keys_and_drops(&mut self, ctx: &egui::Context) {
        if let Some(request) = input::dropped_file(ctx, self.tools.in_side_panel == Some(SideTool::Diagnose)) {
            self.carry_out(ctx, request);
        }
        let is_flying = std::mem::take(&mut self.navigation.is_flying);
        if !(is_flying || ctx.text_edit_focused() || self.dialogs.is_open() || self.export.is_open) {
            input::pressed_commands(ctx).into_iter().for_each(|command| self.carry_out(ctx, Request::Run(command)));
        }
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
            Some(document::News::Failed(error)) => self.session.report_failure(ctx, error, &mut self.status),
            None => {}
        }
        if let Some(error) = self.tools.diagnose.poll() {
            self.status.fail(error);
        }
        self.session.reload_shaders_if_changed(&mut self.renderers);
    }

    fn side_panels(&mut self, ui: &mut egui::Ui, requests: &mut Requests) {
        let has_room_for_both = ui.available_width() >= WIDE_WINDOW_PT;
        let (tool, shows_controls) = (self.tools.in_side_panel, self.preferences.shows_controls);
        let panel = |panel: Panel| panel.default_size(SIDE_PANEL_PT).size_range(SIDE_PANEL_PT..=560.0);
        if let Some(tool) = tool.filter(|_| has_room_for_both) {
            panel(Panel::right("tool")).show(ui, |ui| {
                ui.add_space(6.0);
                ui.heading(tool.label());
                self.tool_panel(ui, tool, requests);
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
                Some(tool) => self.tool_panel(ui, tool, requests),
                None => {
                    let Document { scene, loaded, .. } = &mut self.document;
                    controls::panel(ui, scene, &loaded.world, &mut self.controls, requests)
                }
            }
        });
    }

    fn tool_panel(&mut self, ui: &mut egui::Ui, tool: SideTool, requests: &mut Requests) {
        let selected_object = self.controls.selected_number(&self.document.scene);
        self.tools.panel(ui, tool, &mut self.document, &mut self.renderers.gl, selected_object, requests);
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
