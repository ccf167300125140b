//! `close2gl driver`

use super::common::{DeviceOption, Format, Outcome};
use crate::analysis::driver::Measurement;
use crate::error::Result;
use crate::gl::{devices, egl_devices};
use crate::scene::DriverChoices;
use glam::Vec2;
use std::collections::BTreeMap;

/// Measure what the OpenGL driver chooses where the specification leaves it free
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl driver --json > driver.json")]
pub struct Arguments {
    #[command(flatten)]
    device: DeviceOption,
    #[command(flatten)]
    format: Format,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    gl_renderer: &'a str,
    gl_version: &'a str,
    gl_is_software: bool,
    tessellation_shaders: bool,
    /// For each count of MSAA samples that it has, where they lie.
    sample_positions: BTreeMap<u32, &'a [Vec2]>,
    most_anisotropy: u32,
    #[serde(skip)]
    abilities: String,
    close2gl_version: &'static str,
    driver: Measurement,
    close2gl: Measurement,
    /// The `[cpu.driver]` table that follows this driver.
    follow: DriverChoices,
    egl_devices: Vec<devices::Device>,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let gl = arguments.device.start()?;
    let driver = Measurement::of_opengl(&gl)?;
    let report = Report {
        gl_renderer: &gl.driver.name,
        gl_version: &gl.driver.version,
        gl_is_software: gl.driver.is_software,
        tessellation_shaders: gl.driver.tessellation.is_some(),
        sample_positions: gl
            .driver
            .multisampling
            .counts
            .iter()
            .map(|&count| (count, gl.driver.multisampling.patterns.of(count)))
            .collect(),
        most_anisotropy: gl.driver.most_anisotropy,
        abilities: gl.driver.abilities(),
        close2gl_version: env!("CARGO_PKG_VERSION"),
        driver,
        close2gl: Measurement::of_textbook(DriverChoices::default())?,
        follow: driver.choices(),
        egl_devices: egl_devices(),
    };
    arguments
        .format
        .print(&report, || format!("{}\n\nEGL devices: {}", report.table(), devices::list(&report.egl_devices)))
        .map(|()| Outcome::Fine)
}

impl Report<'_> {
    fn table(&self) -> String {
        let tessellation = if self.tessellation_shaders { "with" } else { "without" };
        let mut lines = vec![
            format!("OpenGL: {}\n        {}, {tessellation} tessellation shaders", self.gl_renderer, self.gl_version),
            format!("        {}\n", self.abilities),
            format!("  {:<18}{:<32}Close2GL", "", "This driver"),
        ];
        for ((name, theirs), (_, ours)) in self.driver.rows().into_iter().zip(self.close2gl.rows()) {
            lines.push(format!("{} {name:<18}{theirs:<32}{ours}", if theirs == ours { ' ' } else { '*' }));
        }
        lines.push(if self.driver.rows() == self.close2gl.rows() {
            "\nClose2GL makes the same choices.".into()
        } else {
            "\n* differs. `close2gl compare INPUT --follow-driver` gives this driver's choices to Close2GL.".into()
        });
        lines.join("\n")
    }
}
