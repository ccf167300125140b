//! Opening the window, as the command line asked.

use super::commands::{Command, SideTool};
use super::preferences::Preferences;
use super::renderers::Renderers;
use super::session::Session;
use super::{App, theme};
use crate::analysis::live_shaders;
use crate::error::{self, Error, Result};
use crate::gl::{ExtraCalls, GlRenderer};
use crate::import;
use crate::scene::Size;
use eframe::egui;
use std::path::PathBuf;

const DEFAULT_SCENE: &str = "garden";

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Tool {
    Difference,
    Inspect,
    Pipeline,
    Watch,
    Outside,
    Presentation,
    Driver,
    Shader,
}

impl Tool {
    fn command(self) -> Command {
        match self {
            Self::Difference => Command::ShowDifference,
            Self::Inspect => Command::Side(SideTool::Inspect),
            Self::Pipeline => Command::Side(SideTool::Pipeline),
            Self::Driver => Command::Side(SideTool::Driver),
            Self::Watch => Command::Watch,
            Self::Shader => Command::Shader,
            Self::Outside => Command::ShowOutside,
            Self::Presentation => Command::Present,
        }
    }
}

pub struct Launch {
    pub input: Option<String>,
    pub settings: Vec<String>,
    pub screenshot: Option<PathBuf>,
    pub size: Option<Size>,
    pub tools: Vec<Tool>,
    pub shaders: Option<PathBuf>,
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
    let mut session = Session::new(launch.screenshot.clone());
    session.tools_to_show = launch.tools.iter().map(|tool| tool.command()).collect();
    session.must_fit_screen = launch.size.is_none();
    let failure = session.failure.clone();
    let create = |creation: &eframe::CreationContext| -> Box<dyn eframe::App> {
        let ctx = &creation.egui_ctx;
        let extra_calls =
            creation.get_proc_address.as_ref().map(|loader| ExtraCalls::load(&**loader)).unwrap_or_default();
        let gl = creation
            .gl
            .clone()
            .ok_or_else(|| Error::new("the window has no OpenGL context"))
            .and_then(|context| GlRenderer::with_context(context, extra_calls));
        let mut app = App::new(ctx, Renderers::new(ctx, gl), Preferences::load(creation.storage), session);
        super::desktop::note(ctx, creation);
        app.dialogs.blank = rfd::AsyncFileDialog::new().set_parent(creation);
        app.shows_welcome = launch.input.is_none() && !std::mem::replace(&mut app.preferences.was_welcomed, true);
        app.open(&input, launch.settings);
        if let Some(Err(error)) =
            launch.shaders.map(|folder| app.session.watch_shaders(ctx, folder, &mut app.renderers))
        {
            app.status.fail(error);
        }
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
    Error::new(format!(
        "{missing} ({}).\nWithout a window, `render`, `info`, `inspect`, `diagnose` and `export` still work, and so do \
         `compare` and `bench` if EGL offers OpenGL 3.3. See `close2gl --help`.",
        error::window_cause(error)
    ))
}
