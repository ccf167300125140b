//! `close2gl bench`

use super::common::{self, Format, Outcome, Settings};
use crate::analysis::{bench, report::grouped};
use crate::cpu::{self, CpuRenderer};
use crate::error::{Result, refuse};
use crate::scene::Size;
use serde::Serialize;
use std::path::Path;

const DEFAULT_SCENES: [&str; 7] = ["knot", "floor", "die", "volcano", "cylinders", "faces", "herd"];

/// Time both renderers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl bench teapot.obj herd --frames 50")]
pub struct Arguments {
    /// Scenes or models [default: some built-in scenes]
    #[arg(value_name = "INPUT", value_hint = clap::ValueHint::AnyPath)]
    inputs: Vec<String>,
    /// How many frames to take the median of
    #[arg(long, value_name = "N", default_value_t = 21, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: u32,
    /// Close2GL's threads; OpenGL keeps its own [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1024))]
    threads: Option<u32>,
    /// Close2GL's instruction set, such as avx2 [default: the best that there is]
    #[arg(long, value_name = "NAME")]
    simd: Option<String>,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1920x1080")]
    size: Size,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    device: common::DeviceOption,
    #[command(flatten)]
    format: Format,
}

#[derive(Serialize)]
struct Report {
    gl_renderer: String,
    gl_is_software: bool,
    size: [u32; 2],
    threads: usize,
    simd: String,
    scenes: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    name: String,
    triangles: u64,
    gl_ms: f64,
    cpu_ms: f64,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let levels = cpu::simd_levels();
    let Some((simd, level)) =
        levels.iter().find(|(name, _)| arguments.simd.as_ref().is_none_or(|wanted| wanted == name)).cloned()
    else {
        refuse!(
            "--simd: this processor runs {}",
            levels.into_iter().map(|(name, _)| name).collect::<Vec<_>>().join(", ")
        );
    };
    if let Some(threads) = arguments.threads {
        // This fails only if the pool exists already, and the renderer then still uses no more than it is given.
        rayon::ThreadPoolBuilder::new().num_threads(threads as usize).build_global().ok();
    }
    let (threads, size) =
        (arguments.threads.map_or_else(rayon::current_num_threads, |count| count as usize), arguments.size);
    let (mut gl, mut cpu) = (arguments.device.start()?, CpuRenderer::new(threads, level));
    let inputs = if arguments.inputs.is_empty() { DEFAULT_SCENES.map(String::from).to_vec() } else { arguments.inputs };

    let bar = common::progress_bar(inputs.len() as u64 * u64::from(arguments.frames));
    let mut scenes = Vec::new();
    for input in &inputs {
        let name = Path::new(input).file_stem().map_or(input.clone(), |stem| stem.to_string_lossy().into_owned());
        bar.set_message(name.clone());
        let mut loaded = bar.suspend(|| arguments.settings.open(input, size))?;
        bar.suspend(|| common::fit_to_driver(&gl, &mut loaded));
        let timing = bench::measure(&mut gl, &mut cpu, &loaded, size, arguments.frames, || bar.inc(1))?;
        scenes.push(Row { name, triangles: loaded.world.triangle_count(), gl_ms: timing.gl_ms, cpu_ms: timing.cpu_ms });
    }
    drop(bar);
    let report = Report {
        gl_renderer: gl.driver.name.clone(),
        gl_is_software: gl.driver.is_software,
        size: [size.width, size.height],
        threads,
        simd,
        scenes,
    };
    arguments.format.print(&report, || report.table()).map(|()| Outcome::Fine)
}

impl Report {
    fn table(&self) -> String {
        let software = if self.gl_is_software { ", a software driver: a real GPU is far faster" } else { "" };
        let mut lines = vec![
            format!("OpenGL:   {}{software}", self.gl_renderer),
            format!("Close2GL: {}, threads: {}, {}x{}\n", self.simd, self.threads, self.size[0], self.size[1]),
            format!("{:<24}{:>13}{:>11}{:>13}{:>10}", "scene", "triangles", "OpenGL ms", "Close2GL ms", "GL / CPU"),
        ];
        let ratio = |row: &Row| row.gl_ms / row.cpu_ms;
        lines.extend(self.scenes.iter().map(|row| {
            format!(
                "{:<24}{:>13}{:>11.2}{:>13.2}{:>10.2}",
                row.name,
                grouped(row.triangles),
                row.gl_ms,
                row.cpu_ms,
                ratio(row)
            )
        }));
        let mean_log = self.scenes.iter().map(|row| ratio(row).ln()).sum::<f64>() / self.scenes.len() as f64;
        lines.push(format!("{:<61}{:>10.2}", "geometric mean", mean_log.exp()));
        lines.join("\n")
    }
}
