//! `close2gl` with no subcommand.

use super::common::{self, Outcome, Settings};
use crate::app;
use crate::error::Result;
use crate::scene::Size;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// What to open in the window [default: garden]
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    input: Option<String>,
    /// Save the whole window once both panels have drawn, then exit
    #[arg(long, value_name = "OUT.png", value_parser = common::png_path)]
    screenshot: Option<PathBuf>,
    /// The window's size, before the display's scale factor
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// Start with these tools showing
    #[arg(long, value_enum, value_name = "TOOL", value_delimiter = ',')]
    show: Vec<app::Tool>,
    #[command(flatten)]
    settings: Settings,
    /// Take the GLSL from this folder, which is first filled with the built-in shaders if it is empty
    #[arg(long, value_name = "DIR")]
    shaders: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let Arguments { input, screenshot, size, show, settings, shaders } = arguments;
    app::run(app::Launch { input, settings: settings.list, screenshot, size, tools: show, shaders })
        .map(|()| Outcome::Fine)
}
