//! `close2gl export`

use super::common::{Outcome, SceneOptions};
use crate::analysis::export;
use crate::error::Result;
use std::path::PathBuf;

/// Write a scene as OBJ, with its textures, matrices and lights, for another renderer to draw
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl export shading -o assignment-1")]
pub struct Arguments {
    #[command(flatten)]
    scene: SceneOptions,
    /// A new or empty folder
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    export::write_folder(&arguments.output, &arguments.scene.open()?, arguments.scene.size).map(|()| Outcome::Fine)
}
