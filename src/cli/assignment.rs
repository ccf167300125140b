//! `close2gl assignment`

use super::common::{self, Outcome};
use crate::analysis::assignment;
use crate::error::Result;
use std::path::PathBuf;

/// Write a rasterizer assignment: a handout, starters in Python and C++, and a scene for each step
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  close2gl assignment -o for-students\n  close2gl assignment -o for-marking --seed 4711 --with antialiasing,blending"
)]
pub struct Arguments {
    /// A new or empty folder
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Another number gives other cameras, models and colours
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Add these optional steps
    #[arg(long = "with", value_enum, value_name = "STEP", value_delimiter = ',')]
    extras: Vec<assignment::Extra>,
}

pub fn run(Arguments { output, seed, extras }: Arguments) -> Result<Outcome> {
    let steps = assignment::write(&output, seed, &extras)?;
    common::print(format!("Wrote {}. The handout is {}", steps.join(", "), output.join("README.md").display()))?;
    Ok(Outcome::Fine)
}
