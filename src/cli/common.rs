//! What the subcommands share: the scene's options, and printing.

use crate::analysis::live_shaders;
use crate::error::{Error, Result, printable, refuse};
use crate::gl::GlRenderer;
use crate::import::{self, Assets};
use crate::scene::{LoadedScene, Picture, Scene, Size};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

pub enum Outcome {
    Fine,
    ImagesDisagree,
}

impl Outcome {
    pub fn from_agreement(agree: bool) -> Self {
        if agree { Self::Fine } else { Self::ImagesDisagree }
    }
}

#[derive(clap::Args)]
pub struct Settings {
    /// Change a key of the scene, such as render.mode=wireframe or objects.0.scale=2; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub list: Vec<String>,
}

impl Settings {
    /// Opens `input`, and reports its notes and warnings.
    pub fn open(&self, input: &str, size: Size) -> Result<LoadedScene> {
        let loaded = self.open_for_opengl(input, size)?;
        loaded.world.shader_error().map_or(Ok(loaded), Err)
    }

    /// The same, but it may have a shader that Close2GL cannot run.
    pub fn open_for_opengl(&self, input: &str, size: Size) -> Result<LoadedScene> {
        let opened = import::open(input, &self.list, &Scene::default(), size.aspect(), &mut Assets::default())?;
        opened.loaded.scene.render.sample_layout(size)?;
        opened.all_notes().for_each(|note| remark("note", note));
        opened.loaded.warnings().into_iter().for_each(|warning| remark("warning", warning));
        crate::cpu::user_shader::try_out(&opened.loaded, size, &|| false).transpose()?;
        Ok(opened.loaded)
    }
}

#[derive(clap::Args)]
pub struct SceneOptions {
    /// A built-in scene's name, a scene file, a model, a heightmap, a shader, or a folder of face CSVs
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    pub input: String,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "640x480")]
    pub size: Size,
    #[command(flatten)]
    pub settings: Settings,
}

impl SceneOptions {
    pub fn open(&self) -> Result<LoadedScene> {
        self.settings.open(&self.input, self.size)
    }
}

#[derive(clap::Args)]
pub struct Format {
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

impl Format {
    pub fn print(&self, json: impl serde::Serialize, text: impl FnOnce() -> String) -> Result<()> {
        let plain = || printable(&text(), &['\n']);
        print(if self.json { serde_json::to_string_pretty(&json).map_err(Error::new)? } else { plain() })
    }
}

#[derive(clap::Args)]
pub struct DeviceOption {
    /// The EGL device to draw on, by its number or a part of its name, as `close2gl driver` lists them [default: a GPU]
    #[arg(long, value_name = "DEVICE")]
    pub device: Option<String>,
}

impl DeviceOption {
    pub fn start(&self) -> Result<GlRenderer> {
        GlRenderer::on_device(self.device.as_deref())
    }
}

#[derive(clap::Args)]
pub struct GlOptions {
    /// Take the GLSL from this folder, which is first filled with the built-in shaders if it is empty
    #[arg(long, value_name = "DIR")]
    pub shaders: Option<PathBuf>,
    #[command(flatten)]
    pub device: DeviceOption,
}

impl GlOptions {
    pub fn start(&self) -> Result<GlRenderer> {
        let mut gl = self.device.start()?;
        if let Some(folder) = &self.shaders {
            gl.set_shaders(live_shaders::read(folder)?)?;
        }
        Ok(gl)
    }

    pub fn render(&self, loaded: &LoadedScene, size: Size) -> Result<Picture> {
        render_by_opengl(&mut self.start()?, loaded, size)
    }
}

/// For a scene that both renderers are to draw alike.
pub fn fit_to_driver(gl: &GlRenderer, loaded: &mut LoadedScene) {
    gl.driver
        .shortfall(&loaded.scene.render)
        .inspect(|shortfall| remark("note", format!("{shortfall} So does Close2GL here.")));
    gl.driver.fit(loaded);
}

pub fn render_by_opengl(gl: &mut GlRenderer, loaded: &LoadedScene, size: Size) -> Result<Picture> {
    gl.driver.shortfall(&loaded.scene.render).inspect(|shortfall| remark("note", shortfall));
    if gl.draw_and_finish(loaded, size)?.used_cpu_tessellation {
        remark("note", gl.why_cpu_tessellation());
    }
    gl.shader_error().cloned().map_or_else(|| gl.read_back(), Err)
}

/// Accepts an output path, so that a slip such as `-o scene.toml` cannot replace an input.
pub fn png_path(text: &str) -> Result<PathBuf> {
    if import::file::extension(Path::new(text)) != "png" {
        refuse!("images are written as PNG, so the name must end in .png");
    }
    Ok(text.into())
}

/// The same for any other kind of file.
pub fn output_path(text: &str, extension: &str) -> Result<PathBuf> {
    if import::file::extension(Path::new(text)) != extension {
        refuse!("the name must end in .{extension}");
    }
    Ok(text.into())
}

pub fn progress_bar(steps: u64) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{bar:30} {percent:>3}% {msg}").unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(steps).with_style(style).with_finish(ProgressFinish::AndClear)
}

pub fn warn_if_blank(picture: &Picture) {
    if picture.pixels.iter().all(|pixel| pixel[3] == 0) {
        remark("warning", crate::scene::NOTHING_IN_VIEW);
    }
}

/// A reader that has closed the pipe, as `head` does, has had all that it wants.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => refuse!("could not write the result: {error}"),
        _ => Ok(()),
    }
}

/// If standard error is closed there is nowhere left to say so.
pub fn remark(kind: &str, text: impl Display) {
    writeln!(std::io::stderr(), "{kind}: {}", printable(&text.to_string(), &['\n'])).ok();
}
