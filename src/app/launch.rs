//! Opening the window, and what the command line asked of it: live shaders, and a screenshot.

use super::commands::Command;
use super::preferences::Preferences;
use super::renderers::Renderers;
use super::tools::SideTool;
use super::watcher::Watcher;
use super::{App, theme};
use crate::analysis::live_shaders;
use crate::error::{Error, Result};
use crate::gl::GlRenderer;
use crate::import;
use crate::scene::Size;
use eframe::egui;
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

const DEFAULT_SCENE: &str = "knot";

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Tool {
    Difference,
    Inspect,
    Pipeline,
    Watch,
    Outside,
    Presentation,
}

pub struct Launch {
    pub input: Option<String>,
    pub settings: Vec<String>,
    pub screenshot: Option<PathBuf>,
    pub size: Option<Size>,
    pub tools: Vec<Tool>,
    pub shaders: Option<PathBuf>,
}

#[derive(Default)]
pub(super) struct Session {
    /// Taken when the screenshot is asked for.
    screenshot: Option<PathBuf>,
    exits_after_screenshot: bool,
    quiet_passes: u32,
    shaders: Option<(PathBuf, Watcher)>,
    pub shader_error: Option<Error>,
    failure: Rc<RefCell<Option<Error>>>,
}

pub fn run(launch: Launch) -> Result<()> {
    let input = launch.input.clone().unwrap_or(DEFAULT_SCENE.into());
    if import::is_missing(&input) {
        // A mistyped name needs no window to say so.
        import::open(&input, &[], &Default::default(), 1.0, &mut Default::default())?;
    }
    launch.shaders.as_deref().map(live_shaders::read).transpose()?;
    // A screenshot must not depend on the remembered layout, nor change it.
    let scratch = launch.screenshot.as_ref().map(|_| tempfile::tempdir()).transpose().map_err(Error::new)?;
    let size_pt = launch.size.map_or([1280.0, 720.0], |size| [size.width as f32, size.height as f32]);
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("close2gl")
        .with_icon(theme::icon())
        .with_min_inner_size([720.0, 420.0]);
    let options = eframe::NativeOptions {
        viewport: viewport.with_inner_size(size_pt).with_drag_and_drop(true),
        persistence_path: scratch.as_ref().map(|folder| folder.path().join("settings")),
        window_builder: launch
            .size
            .map(|_| Box::new(move |window: egui::ViewportBuilder| window.with_inner_size(size_pt)) as _),
        multisampling: 0,
        dithering: false,
        ..Default::default()
    };
    let failure = Rc::new(RefCell::new(None));
    let session = Session {
        exits_after_screenshot: launch.screenshot.is_some(),
        screenshot: launch.screenshot.clone(),
        failure: failure.clone(),
        ..Session::default()
    };
    let create = |creation: &eframe::CreationContext| -> Box<dyn eframe::App> {
        let ctx = &creation.egui_ctx;
        let gl = creation
            .gl
            .clone()
            .ok_or_else(|| Error::new("the window has no OpenGL context"))
            .and_then(GlRenderer::with_context);
        let mut app = App::new(ctx, Renderers::new(ctx, gl), Preferences::load(creation.storage), session);
        app.document.open(&input, launch.settings, 1.0);
        launch.tools.iter().for_each(|&tool| app.start_with(ctx, tool));
        launch.shaders.iter().for_each(|folder| app.watch_shaders(ctx, folder));
        Box::new(app)
    };
    eframe::run_native("close2gl", options, Box::new(|creation| Ok(create(creation)))).map_err(no_window)?;
    failure.take().map_or(Ok(()), Err)
}

fn no_window(error: eframe::Error) -> Error {
    let missing = match error {
        eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => "there is no display to open a window on",
        _ => "the window needs OpenGL, and none could be started; install a graphics driver, or Mesa",
    };
    // The window library puts its own source position ahead of the cause.
    let cause = error.to_string();
    Error::new(format!(
        "{missing} ({}).\nWithout a window, `render`, `info`, `inspect`, `diagnose` and `export` still work, and so do \
         `compare` and `bench` if EGL offers OpenGL 3.3. See `close2gl --help`.",
        cause.rsplit(": ").next().unwrap_or_default()
    ))
}

impl App {
    fn start_with(&mut self, ctx: &egui::Context, tool: Tool) {
        let command = match tool {
            Tool::Difference => Command::ShowDifference,
            Tool::Inspect => Command::Side(SideTool::Inspect),
            Tool::Pipeline => Command::Side(SideTool::Pipeline),
            Tool::Watch => Command::Watch,
            Tool::Outside => Command::ShowOutside,
            Tool::Presentation => Command::Present,
        };
        if self.is_on(command) != Some(true) {
            self.run(ctx, command);
        }
    }

    fn watch_shaders(&mut self, ctx: &egui::Context, folder: &Path) {
        match Watcher::new(ctx, folder) {
            Ok(watcher) => self.session.shaders = Some((folder.to_owned(), watcher)),
            Err(error) => self.status.fail(error),
        }
        self.load_shaders(folder);
    }

    fn load_shaders(&mut self, folder: &Path) {
        self.session.shader_error =
            live_shaders::read(folder).and_then(|sources| self.renderers.set_shaders(sources)).err();
    }

    pub(super) fn reload_shaders_if_changed(&mut self) {
        if let Some((folder, _)) = self.session.shaders.as_ref().filter(|(_, watcher)| watcher.take_change()) {
            self.load_shaders(&folder.clone());
        }
    }

    /// With nobody at the window, a failure ends the run; otherwise it is shown.
    pub(super) fn report_failure(&mut self, ctx: &egui::Context, error: Error) {
        if self.session.exits_after_screenshot {
            self.session.failure.replace(Some(error));
            self.session.screenshot = None;
            return ctx.send_viewport_cmd(egui::ViewportCommand::Close);
        }
        self.status.fail(error);
    }

    pub(super) fn finish_session_if_done(&mut self, ctx: &egui::Context) {
        if let Some(outcome) = self.export.take_window_result() {
            match outcome {
                Err(error) => self.report_failure(ctx, error),
                Ok(_) if self.session.exits_after_screenshot => ctx.send_viewport_cmd(egui::ViewportCommand::Close),
                Ok(path) => self.status.succeed(format!("Saved {}", path.display())),
            }
        }
        if self.session.screenshot.is_some() {
            ctx.request_repaint_after(std::time::Duration::from_millis(30));
            // Panels take a few passes to find their sizes.
            self.session.quiet_passes = if self.is_busy() { 0 } else { self.session.quiet_passes + 1 };
            if let Some(path) = self.session.screenshot.take_if(|_| self.session.quiet_passes > 4) {
                self.export.capture_window(ctx, path);
            }
        }
    }

    /// Whether any picture or answer on screen is still to come.
    pub(super) fn is_busy(&self) -> bool {
        self.document.is_busy() || self.renderers.is_busy() || self.tools.is_busy()
    }
}
