//! `close2gl diagnose`

use super::common::{self, Format, Outcome, Settings};
use crate::analysis::diagnose::{Verdict, diagnose};
use crate::analysis::{report, sheet};
use crate::cpu::CpuRenderer;
use crate::error::{Error, Result};
use crate::import::{exported, images};
use crate::scene::Size;
use std::path::{Path, PathBuf};

/// Find what is wrong with a student's image of a scene, stage by stage
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl diagnose shading mine.ppm -o sheet.png")]
pub struct Arguments {
    /// The scene that the image is meant to show: any INPUT, or a folder that `export` or `assignment` wrote
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    input: String,
    /// A PNG, PPM, TGA or BMP; the scene is drawn at its size
    image: PathBuf,
    /// Write the image, the right picture, their difference and our imitation, labelled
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
    // Of a whole assignment, the step that the image is named after.
    let step = Path::new(&arguments.input).join(arguments.image.file_stem().unwrap_or_default());
    let input =
        if exported::numbers_file(&step).is_some() { step.to_string_lossy().into_owned() } else { arguments.input };
    let loaded = arguments.settings.open(&input, image.size)?;
    let image = rendering.over(loaded.background_bytes());
    let diagnosis = diagnose(&mut CpuRenderer::default(), &loaded, &image, &|| false)
        .ok_or_else(|| Error::new("the search was stopped"))?;
    if let Some(path) = &arguments.output {
        images::write_png(path, &sheet::of_diagnosis(&image, &diagnosis))?;
    }
    arguments.format.print(&diagnosis, || report::diagnosis(&diagnosis))?;
    Ok(Outcome::from_agreement(diagnosis.verdict == Verdict::Matches))
}
