//! `close2gl compare`

use super::common::{self, Format, GlOptions, Outcome, SceneOptions};
use crate::analysis::difference::{self, Comparison, Tolerance};
use crate::analysis::driver::Measurement;
use crate::analysis::maps::{self, DEFAULT_GAIN};
use crate::analysis::report::{self, grouped};
use crate::analysis::sheet;
use crate::cpu::CpuRenderer;
use crate::error::{Error, Result, refuse};
use crate::import::images;
use std::path::PathBuf;

/// Draw with both renderers and judge the pixels that differ
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl compare floor --set cpu.mistakes=affine-interpolation -o sheet.png")]
pub struct Arguments {
    #[command(flatten)]
    scene: SceneOptions,
    /// Write both pictures and their difference, labelled
    #[arg(short, long, value_name = "SHEET.png", value_parser = common::png_path)]
    output: Option<PathBuf>,
    /// Use the strict rule, in which a pixel differs when a channel is off by more than this, of 255 [default: 4]
    #[arg(long, value_name = "N")]
    tolerance: Option<u8>,
    /// Use the strict rule, in which this share of the covered pixels may differ [default: 0.1; 0.5 with nearest filtering; 2 for lines, points and displacement]
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    max_differing: Option<f64>,
    /// Measure the driver, and give its choices to Close2GL
    #[arg(long)]
    follow_driver: bool,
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
    /// In each pixel, as both were drawn.
    samples: u32,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let (mut loaded, size) = (arguments.scene.open()?, arguments.scene.size);
    let (mut gl, mut cpu) = (arguments.gl.start()?, CpuRenderer::default());
    common::fit_to_driver(&gl, &mut loaded);
    if arguments.follow_driver {
        loaded.scene.cpu.driver = Some(Measurement::of_opengl(&gl)?.choices());
    }
    let (by_gl, by_cpu) = (common::render_by_opengl(&mut gl, &loaded, size)?, cpu.render(&loaded, size));
    let pair = [&by_gl, &by_cpu];
    common::warn_if_blank(&by_gl);

    let usual = Tolerance::for_scene(&loaded);
    let strict_rule = (arguments.tolerance.is_some() || arguments.max_differing.is_some()).then_some(Tolerance {
        channel: arguments.tolerance.unwrap_or(usual.channel),
        differing_percent: arguments.max_differing.unwrap_or(usual.differing_percent),
    });
    let (comparison, rulings) = match strict_rule {
        Some(tolerance) => (difference::compare_strictly(&by_gl, &by_cpu, tolerance), None),
        None => difference::compare(&mut cpu, &loaded, pair, &|| false)
            .map(|judged| (judged.comparison, Some(judged.rulings)))
            .ok_or_else(|| Error::new("the comparison was stopped"))?,
    };
    if let Some(path) = &arguments.output {
        let mut label = format!("Difference ×{DEFAULT_GAIN}: {} pixels", grouped(comparison.differing));
        label.extend(rulings.map(|_| format!(", {} wrong", grouped(comparison.wrong))));
        let heat_map = maps::heat_map(pair, DEFAULT_GAIN);
        images::write_png(
            path,
            &sheet::side_by_side(&[("OpenGL", &by_gl), ("Close2GL", &by_cpu), (&label, &heat_map)]),
        )?;
    }
    let report = Report { gl_renderer: &gl.driver.name, samples: loaded.scene.render.sample_count(), comparison };
    arguments.format.print(&report, || report.text(strict_rule))?;
    Ok(Outcome::from_agreement(comparison.agree))
}

impl Report<'_> {
    fn text(&self, strict_rule: Option<Tolerance>) -> String {
        let found = &self.comparison;
        let limit = match strict_rule {
            Some(tolerance) => format!("; the limit is {}%)", tolerance.differing_percent),
            None if found.differing == 0 => ")".into(),
            None => format!("), and {} of them are wrong (the limit is {})", grouped(found.wrong), found.most_wrong()),
        };
        let allowed = Some(report::allowed_counts(found)).filter(|counts| !counts.is_empty());
        format!(
            "{}: {} of {} covered pixels differ ({:.4}%{limit}.{} Largest error {}, mean {:.3}, of 255. OpenGL: {}",
            if found.agree { "agree" } else { "DISAGREE" },
            grouped(found.differing),
            grouped(found.covered),
            found.differing_percent,
            allowed.map(|counts| format!(" Allowed: {counts}.")).unwrap_or_default(),
            found.max_error,
            found.mean_error,
            self.gl_renderer,
        )
    }
}
