//! A graded series of scenes for a course to set, and the marking of what comes back.

mod builder;
pub mod grade;
pub mod page;
mod steps;
pub mod tables;
#[cfg(test)]
mod tests;

pub use steps::Extra;

use super::export;
use crate::error::Result;
use crate::import::{file, images};
use crate::scene::Size;
use std::path::Path;

const FOR_STUDENTS: [(&str, &str); 3] = [
    ("README.md", include_str!("../../../assets/assignment/README.md")),
    ("starter.py", include_str!("../../../assets/assignment/starter.py")),
    ("starter.cpp", include_str!("../../../assets/assignment/starter.cpp")),
];

/// Writes the handout, the starters and a folder for each step. `folder` must be new or empty.
/// Returns the steps' names.
pub fn write(folder: &Path, seed: u64, extras: &[Extra]) -> Result<Vec<&'static str>> {
    file::write_folder(folder, |draft| {
        for (name, text) in FOR_STUDENTS {
            file::write_whole(&draft.join(name), |out| out.write_all(text.as_bytes()))?;
        }
        for step in steps::with(extras) {
            let (place, loaded) = (draft.join(step.name), step.scene(seed));
            std::fs::create_dir(&place).map_err(|error| file::io_error(error).in_file(folder))?;
            export::write_files(&place, &loaded, Size::VGA)?;
            // Any language can read a PPM with no library.
            for (number, draw) in loaded.world.draws.iter().enumerate() {
                if let Some(texture) = &draw.material.texture {
                    images::write_ppm(&place.join(format!("texture-{number}.ppm")), &texture.to_image())?;
                }
            }
        }
        Ok(())
    })?;
    Ok(steps::with(extras).map(|step| step.name).collect())
}
