//! The window.
//!
//! Each pass of the UI lets the widgets edit the [`document`]'s scene, then hands any new state to the two renderers
//! and the [`tools`]. Whatever can be slow runs on a [`worker`] thread that takes only the newest request.
//!
//! This file lays the panels out, and lends each what it edits. For anything more a panel adds one of the
//! [`commands`] to a list, which [`execute`] carries out. No panel sees the [`App`].

mod clock;
mod commands;
mod controls;
mod course;
mod desktop;
mod dialogs;
mod document;
mod execute;
mod export;
mod help;
mod history;
mod input;
mod launch;
mod lens;
mod lesson;
mod menu;
mod navigation;
mod paint;
mod panes;
mod preferences;
mod renderers;
mod session;
mod shader_files;
mod side;
mod status;
mod template;
#[cfg(test)]
mod tests;
mod theme;
mod tools;
mod trial;
mod versus;
mod view;
mod watcher;
mod welcome;
mod widgets;
mod worker;

pub use launch::{Launch, Tool, run};

use commands::{Command, Request};
use dialogs::Dialogs;
use document::Document;
use eframe::egui::{self, Panel};
use preferences::Preferences;
use renderers::Renderers;
use tools::Tools;

struct App {
    document: Document,
    preferences: Preferences,
    view: view::View,
    course: course::Course,
    shader_files: shader_files::ShaderFiles,
    renderers: Renderers,
    tools: Tools,
    controls: controls::State,
    navigation: navigation::Navigation,
    dialogs: Dialogs,
    export: export::Export,
    status: status::Status,
    shows_help: bool,
    shows_welcome: bool,
    /// What the user was doing when they chose to save first.
    after_saving: Option<Request>,
    /// The user has been asked about any edits.
    may_close: bool,
    /// What `--screenshot` and `--shaders` asked for, and how the run has gone.
    session: session::Session,
}

impl App {
    fn new(ctx: &egui::Context, renderers: Renderers, preferences: Preferences, session: session::Session) -> Self {
        theme::apply(ctx, &preferences);
        Self {
            document: Document::new(ctx, renderers.gl.renderer.as_ref().ok().map(|gl| gl.driver.clone())),
            view: view::View::new(&preferences),
            course: Default::default(),
            shader_files: Default::default(),
            preferences,
            renderers,
            tools: Tools::new(ctx),
            controls: Default::default(),
            navigation: Default::default(),
            dialogs: Dialogs::default(),
            export: Default::default(),
            status: Default::default(),
            shows_help: false,
            shows_welcome: false,
            after_saving: None,
            may_close: false,
            session,
        }
    }

    fn show(&mut self, ui: &mut egui::Ui) {
        let ctx = ui.ctx().clone();
        self.take_news(&ctx);
        self.handle_keys_and_drops(&ctx);

        if self.preferences.is_presenting {
            theme::zoom_to_present(&ctx);
        }

        let mut requests = self.no_requests();
        let mut menus = menu::Menus {
            preferences: &mut self.preferences,
            view: &mut self.view,
            scene: &mut self.document.scene,
            course: &self.course,
            input: self.document.origin.input.as_deref(),
            requests: &mut requests,
        };
        Panel::top("menu").show(ui, |ui| menus.bar(ui));
        let shows_lesson = self.preferences.shows_lesson && self.document.scene.lesson.is_some();
        let is_only_for_news = self.preferences.is_presenting || shows_lesson && self.document.notes().is_empty();
        self.status.bar(ui, &self.document, is_only_for_news);
        if shows_lesson {
            let shown = lesson::panel(ui, &mut self.document, &mut self.view.now, &self.course, &mut requests);
            shown.unwrap_or_else(|error| self.status.fail(error));
        } else if self.shows_welcome {
            self.shows_welcome = welcome::panel(ui, &mut requests);
        }
        let mut sides = side::Sides {
            document: &mut self.document,
            controls: &mut self.controls,
            tools: &mut self.tools,
            renderers: &mut self.renderers,
            requests: &mut requests,
        };
        sides.show(ui, &mut self.view.now);
        if self.view.now.watch {
            Panel::bottom("watch").show(ui, |ui| self.tools.watch.bar(ui, &mut self.document, &self.renderers.cpu));
        }
        let mut panes = panes::Panes {
            document: &mut self.document,
            preferences: &mut self.preferences,
            view: &mut self.view,
            renderers: &mut self.renderers,
            tools: &mut self.tools,
            navigation: &mut self.navigation,
            selected_light: self.controls.selected_light,
            shader_error: self.session.shader_error.as_ref(),
        };
        let unfilled = egui::Frame::new().inner_margin(egui::Margin::symmetric(8, 2));
        egui::CentralPanel::default().frame(unfilled).show(ui, |ui| panes.show(ui));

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
        for request in input::dropped_files(ctx, self.view.now.diagnose) {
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
                self.welcome_scene();
                for command in std::mem::take(&mut self.session.tools_to_show) {
                    if self.is_on(command) != Some(true) {
                        self.carry_out(ctx, Request::Run(command));
                    }
                }
            }
            Some(document::News::Failed(error)) => self.session.report_failure(ctx, error, &mut self.status),
            None => {}
        }
        if let Some(error) = self.tools.diagnose.poll() {
            self.status.fail(error);
        }
        self.session.reload_shaders_if_changed(&mut self.renderers);
        match self.shader_files.have_changed(ctx, &self.document.loaded.scene) {
            Ok(true) => self.document.read_shaders_again(),
            Ok(false) => {}
            Err(error) => self.status.fail(error),
        }
        let gl = self.renderers.gl.renderer.as_ref().ok();
        self.document.driver_refuses_shader = gl.is_some_and(|gl| gl.user_shader_error().is_some());
        self.document.clock.is_running &= !self.session.exits_after_screenshot;
    }

    /// Readies the window for another scene, and clears away what belonged to the last.
    fn welcome_scene(&mut self) {
        let (scene, input) = (&self.document.scene, self.document.origin.input.as_deref());
        self.view.enter(scene.window.as_ref());
        self.course = course::Course::around(input.unwrap_or_default());
        self.controls.select_main_object(scene);
        self.controls.groups_to_unfold = scene.lesson.iter().flat_map(|lesson| lesson.controls.clone()).collect();
        self.tools.start_afresh(&self.document.loaded, &self.view.now);
        self.renderers.forget_times();
        self.preferences.remember(input);
        self.status.clear();
        self.shows_welcome &= !self.document.history.can_undo() && scene.lesson.is_none();
    }

    /// The window's own close button asks about edits as Quit does.
    fn guard_closing(&mut self, ctx: &egui::Context) {
        if ctx.input(|input| input.viewport().close_requested()) && !self.may_close && self.document.is_modified() {
            ctx.send_viewport_cmd(egui::ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(egui::ViewportCommand::Minimized(false));
            self.carry_out(ctx, Request::Run(Command::Quit));
        }
    }
}

impl eframe::App for App {
    /// Unlike `ui`, this runs while the window is minimized too.
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        self.guard_closing(ctx);
        self.session.fit_to_screen(ctx);
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        self.renderers.gl.register_texture(frame);
        self.show(ui);
    }

    /// What lies behind the pictures. A software driver clears many times as fast as it fills.
    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        theme::stage_color(visuals).to_normalized_gamma_f32()
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.view.remember_in(&mut self.preferences);
        self.preferences.store(storage);
    }

    /// The last moment at which the OpenGL context is current.
    fn on_exit(&mut self, _: Option<&glow::Context>) {
        self.renderers.gl.release();
    }
}
