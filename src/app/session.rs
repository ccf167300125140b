//! What the command line asked of a running window: live shaders, and a screenshot.

use super::commands::Command;
use super::export::Export;
use super::renderers::Renderers;
use super::status::Status;
use super::watcher::Watcher;
use crate::analysis::live_shaders;
use crate::error::{Error, Result};
use eframe::egui;
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

#[derive(Default)]
pub struct Session {
    /// Taken when the screenshot is asked for.
    screenshot: Option<PathBuf>,
    pub exits_after_screenshot: bool,
    quiet_passes: u32,
    /// Turned on once the first scene has set its own view.
    pub tools_to_show: Vec<Command>,
    /// No size was asked for, and the window's has yet to be checked.
    pub must_fit_screen: bool,
    shaders: Option<(PathBuf, Watcher)>,
    pub shader_error: Option<Error>,
    /// What ended the run. It outlives the window.
    pub failure: Rc<RefCell<Option<Error>>>,
}

fn load_shaders(folder: &Path, renderers: &mut Renderers) -> Option<Error> {
    live_shaders::read(folder).and_then(|sources| renderers.set_shaders(sources)).err()
}

impl Session {
    pub fn new(screenshot: Option<PathBuf>) -> Self {
        Self { exits_after_screenshot: screenshot.is_some(), screenshot, ..Self::default() }
    }

    /// Only once the window is open is it known how large its frame is, and on which screen.
    pub fn fit_to_screen(&mut self, ctx: &egui::Context) {
        let window = ctx.input(|input| input.viewport().clone());
        let (true, Some(outer), Some(screen)) = (self.must_fit_screen, window.outer_rect, window.monitor_size) else {
            return;
        };
        self.must_fit_screen = ctx.cumulative_pass_nr() < 5;
        let is_managed = window.maximized == Some(true) || window.fullscreen == Some(true);
        if !is_managed && screen.min_elem() > 1.0 && (outer.size() - screen).max_elem() > 1.0 {
            // This leaves room for a title bar and a task bar.
            ctx.send_viewport_cmd(egui::ViewportCommand::InnerSize(outer.size().min(screen - egui::vec2(16.0, 88.0))));
            self.must_fit_screen = false;
        }
    }

    pub fn watch_shaders(&mut self, ctx: &egui::Context, folder: PathBuf, renderers: &mut Renderers) -> Result<()> {
        let watcher = Watcher::new(ctx, &folder);
        self.shader_error = load_shaders(&folder, renderers);
        self.shaders = Some((folder, watcher?));
        Ok(())
    }

    pub fn reload_shaders_if_changed(&mut self, renderers: &mut Renderers) {
        if let Some((folder, _)) = self.shaders.as_ref().filter(|(_, watcher)| watcher.take_change()) {
            self.shader_error = load_shaders(folder, renderers);
        }
    }

    /// With nobody at the window, a failure ends the run; otherwise it is shown.
    pub fn report_failure(&mut self, ctx: &egui::Context, error: Error, status: &mut Status) {
        if self.exits_after_screenshot {
            self.failure.replace(Some(error));
            self.screenshot = None;
            return ctx.send_viewport_cmd(egui::ViewportCommand::Close);
        }
        status.fail(error);
    }

    pub fn finish_if_done(&mut self, ctx: &egui::Context, is_busy: bool, export: &mut Export, status: &mut Status) {
        if let Some(outcome) = export.take_window_result() {
            match outcome {
                Err(error) => self.report_failure(ctx, error, status),
                Ok(_) if self.exits_after_screenshot => ctx.send_viewport_cmd(egui::ViewportCommand::Close),
                Ok(path) => status.succeed(format!("Saved {}", path.display())),
            }
        }
        if self.screenshot.is_some() {
            // Work in hand asks for its own pass when it is done, and a software driver's passes would slow it.
            ctx.request_repaint_after(std::time::Duration::from_millis(if is_busy { 500 } else { 30 }));
            // Panels take a few passes to find their sizes.
            self.quiet_passes = if is_busy { 0 } else { self.quiet_passes + 1 };
            if let Some(path) = self.screenshot.take_if(|_| self.quiet_passes > 4) {
                export.capture_window(ctx, path);
            }
        }
    }
}
