//! `close2gl render`

use super::common::{self, Format, GlOptions, Outcome, SceneOptions};
use crate::cpu::CpuRenderer;
use crate::error::Result;
use crate::import::images;
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Renderer {
    Cpu,
    Gl,
}

/// Draw one image
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl render teapot.obj -o teapot.png --set render.mode=wireframe")]
pub struct Arguments {
    #[command(flatten)]
    scene: SceneOptions,
    /// The image to write
    #[arg(short, long, value_name = "OUT.png", value_parser = common::png_path)]
    output: PathBuf,
    /// cpu needs no display and no OpenGL
    #[arg(long, value_enum, default_value = "cpu")]
    renderer: Renderer,
    #[command(flatten)]
    gl: GlOptions,
    #[command(flatten)]
    format: Format,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let SceneOptions { input, size, settings } = arguments.scene;
    let (loaded, picture) = match arguments.renderer {
        Renderer::Cpu => settings.open(&input, size).map(|loaded| {
            let picture = CpuRenderer::default().render(&loaded, size);
            (loaded, picture)
        })?,
        Renderer::Gl => {
            let loaded = settings.open_for_opengl(&input, size)?;
            let picture = arguments.gl.render(&loaded, size)?;
            (loaded, picture)
        }
    };
    common::warn_if_blank(&picture);
    images::write_png(&arguments.output, &picture)?;
    if arguments.format.json {
        let output = arguments.output.to_string_lossy();
        let json = serde_json::json!({ "output": output, "renderer": arguments.renderer, "size": [size.width, size.height], "triangles": loaded.world.triangle_count() });
        arguments.format.print(json, String::new)?;
    }
    Ok(Outcome::Fine)
}
