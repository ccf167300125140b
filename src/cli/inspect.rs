//! `close2gl inspect`

use super::common::{self, Format, GlOptions, Outcome, SceneOptions};
use crate::analysis::difference::{self, PixelRulings};
use crate::analysis::{listing, report};
use crate::cpu::{self, CpuRenderer, Inspection};
use crate::error::{Result, refuse};

/// Explain why one pixel has its colour
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl inspect knot --pixel 320,100 --json")]
pub struct Arguments {
    #[command(flatten)]
    scene: SceneOptions,
    /// The pixel; 0,0 is the top left
    #[arg(long, value_name = "X,Y", value_parser = pixel)]
    pixel: [u32; 2],
    #[command(flatten)]
    gl: GlOptions,
    #[command(flatten)]
    format: Format,
}

fn pixel(text: &str) -> Result<[u32; 2]> {
    match text.split_once(',').map(|(x, y)| (x.trim().parse(), y.trim().parse())) {
        Some((Ok(x), Ok(y))) => Ok([x, y]),
        _ => refuse!("expected X,Y, such as 320,240"),
    }
}

#[derive(serde::Serialize)]
struct Report {
    pixel: [u32; 2],
    /// `None` without OpenGL.
    gl: Option<[u8; 3]>,
    /// `none`, `wrong`, or the cause that allows it.
    difference: Option<&'static str>,
    #[serde(flatten)]
    inspection: Inspection,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let (mut loaded, size, pixel @ [x, y]) = (arguments.scene.open()?, arguments.scene.size, arguments.pixel);
    let gl = arguments.gl.start().inspect(|gl| common::fit_to_driver(gl, &mut loaded));
    let Some(inspection) = cpu::inspect(&loaded, size, pixel, &|| false) else {
        refuse!("pixel {x},{y} is outside the {size} picture");
    };
    let by_gl = match gl.and_then(|mut gl| common::render_by_opengl(&mut gl, &loaded, size)) {
        Ok(picture) => Some(picture),
        Err(error) if arguments.gl.shaders.is_some() || arguments.gl.device.device.is_some() => return Err(error),
        Err(error) => {
            common::remark("warning", error);
            None
        }
    };
    let gl = by_gl.as_ref().and_then(|picture| picture.rgb(x, y));
    let rulings = by_gl.and_then(|by_gl| {
        let mut cpu = CpuRenderer::default();
        let by_cpu = cpu.render(&loaded, size);
        difference::rule_on_pixel(&mut cpu, &loaded, [&by_gl, &by_cpu], pixel, &|| false)
    });
    let report = Report { pixel, gl, difference: rulings.map(PixelRulings::key), inspection };
    arguments.format.print(&report, || {
        let gl = gl.map_or("not available".into(), |color| format!("{color:?}"));
        let mut text = format!("Pixel {x},{y}\n  OpenGL    {gl}\n  Close2GL  {:?}", report.inspection.cpu);
        text.extend(rulings.map(|rulings| format!("\n\n{}", report::pixel_difference(rulings))));
        text.extend(
            report::inspection(&report.inspection)
                .iter()
                .map(|section| format!("\n\n{}\n  {}", section.title, section.lines.join("\n  "))),
        );
        text.extend(report.inspection.traces.first().map(|trace| format!("\n\n{}", listing::of_pixel(trace))));
        text
    })?;
    Ok(Outcome::Fine)
}
