//! `close2gl scenes`

use super::common::{Format, Outcome};
use crate::builtin::scenes::ALL;
use crate::error::Result;

/// List the built-in scenes
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    format: Format,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let json: Vec<_> =
        ALL.iter().map(|scene| serde_json::json!({ "name": scene.name, "summary": scene.summary })).collect();
    let text = || ALL.iter().map(|scene| format!("{:<24}{}", scene.name, scene.summary)).collect::<Vec<_>>().join("\n");
    arguments.format.print(json, text).map(|()| Outcome::Fine)
}
