//! `close2gl compare`

use super::common::{self, Format, GlOptions, Outcome, SceneOptions};
use crate::analysis::difference::{self, Comparison, DEFAULT_GAIN, Tolerance};
use crate::analysis::{report::grouped, sheet};
use crate::cpu::CpuRenderer;
use crate::error::{Result, refuse};
use crate::import::images;
use std::path::PathBuf;

/// Draw with both renderers and count the pixels that differ
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl compare floor --set cpu.mistakes=affine-interpolation -o sheet.png")]
pub struct Arguments {
    #[command(flatten)]
    scene: SceneOptions,
    /// Write both pictures and their difference, labelled
    #[arg(short, long, value_name = "SHEET.png", value_parser = common::png_path)]
    output: Option<PathBuf>,
    /// A pixel differs when a channel is off by more than this, of 255 [default: 4]
    #[arg(long, value_name = "N")]
    tolerance: Option<u8>,
    /// The share of covered pixels that may differ [default: 0.1; 0.5 with nearest filtering; 2 for lines, points and displacement]
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    max_differing: Option<f64>,
    #[command(flatten)]
    gl: GlOptions,
    #[command(flatten)]
    format: Format,
}

fn percentage(text: &str) -> Result<f64> {
    match text.trim_end_matches('%').parse() {
        Ok(percent) if (0.0..=100.0).contains(&percent) => Ok(percent),
        _ => refuse!("expected a number from 0 to 100"),
    }
}

#[derive(serde::Serialize)]
struct Report<'a> {
    gl_renderer: &'a str,
    #[serde(flatten)]
    comparison: Comparison,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let (loaded, size) = (arguments.scene.open()?, arguments.scene.size);
    let (gl, gl_renderer) = arguments.gl.render(&loaded, size)?;
    let cpu = CpuRenderer::default().render(&loaded, size);
    common::warn_if_blank(&gl);
    let usual = Tolerance::for_scene(&loaded);
    let tolerance = Tolerance {
        channel: arguments.tolerance.unwrap_or(usual.channel),
        differing_percent: arguments.max_differing.unwrap_or(usual.differing_percent),
    };
    let comparison = difference::compare(&gl, &cpu, tolerance);
    if let Some(path) = &arguments.output {
        let label = format!("Difference ×{DEFAULT_GAIN}: {} pixels", grouped(comparison.differing));
        let heat_map = difference::heat_map(&gl, &cpu, DEFAULT_GAIN);
        images::write_png(path, &sheet::side_by_side(&[("OpenGL", &gl), ("Close2GL", &cpu), (&label, &heat_map)]))?;
    }
    arguments.format.print(Report { gl_renderer: &gl_renderer, comparison }, || {
        format!(
            "{}: {} of {} covered pixels differ ({:.4}%; the limit is {}%). Largest error {}, mean {:.3}, of 255. OpenGL: {gl_renderer}",
            if comparison.agree { "agree" } else { "DISAGREE" },
            grouped(comparison.differing),
            grouped(comparison.covered),
            comparison.differing_percent,
            tolerance.differing_percent,
            comparison.max_error,
            comparison.mean_error,
        )
    })?;
    Ok(Outcome::from_agreement(comparison.agree))
}
