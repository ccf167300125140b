//! `close2gl diagnose`

use super::common::{self, Format, Outcome, Settings};
use crate::analysis::diagnose::{Verdict, diagnose};
use crate::analysis::maps::{DEFAULT_GAIN, heat_map};
use crate::analysis::{report, sheet};
use crate::cpu::CpuRenderer;
use crate::error::{Error, Result};
use crate::import::images;
use crate::scene::Size;
use std::path::PathBuf;

/// Find the classic mistakes that explain a student's image of a scene
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl diagnose shading mine.ppm -o sheet.png")]
pub struct Arguments {
    /// The scene that the image is meant to show
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    input: String,
    /// A PNG, PPM, TGA or BMP; the scene is drawn at its size
    image: PathBuf,
    /// Write the image, the right picture and their difference, labelled
    #[arg(short, long, value_name = "SHEET.png", value_parser = common::png_path)]
    output: Option<PathBuf>,
    /// Refuse an image of any other size
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    format: Format,
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let rendering = images::Rendering::read(&arguments.image)?;
    let image = &rendering.picture;
    if let Some(size) = arguments.size.filter(|&size| size != image.size) {
        return Err(Error::new(format!("the image is {}, not {size}", image.size)).in_file(&arguments.image));
    }
    let loaded = arguments.settings.open(&arguments.input, image.size)?;
    let image = rendering.over(loaded.background_bytes());
    let diagnosis = diagnose(&mut CpuRenderer::default(), &loaded, &image, &|| false)
        .ok_or_else(|| Error::new("the search was stopped"))?;
    let (headline, paragraphs) = report::diagnosis(&diagnosis);
    if let Some(path) = &arguments.output {
        let difference = heat_map([&image, &diagnosis.right_picture], DEFAULT_GAIN);
        let panels =
            [("Your image", &image), ("The right picture", &diagnosis.right_picture), (&*headline, &difference)];
        images::write_png(path, &sheet::side_by_side(&panels))?;
    }
    arguments.format.print(&diagnosis, || format!("{headline}\n\n{}", paragraphs.join("\n\n")))?;
    Ok(Outcome::from_agreement(diagnosis.verdict == Verdict::Matches))
}
