//! A folder of GLSL that stands in for the built-in shaders.

use crate::error::Result;
use crate::gl::ShaderSources;
use crate::import::{file, read_text};
use std::path::Path;

/// Reads the shaders in `folder`. One that is missing or empty is first filled with the built-in ones.
pub fn read(folder: &Path) -> Result<ShaderSources> {
    let in_folder = |error: std::io::Error| file::io_error(error).in_file(folder);
    std::fs::create_dir_all(folder).map_err(in_folder)?;
    let names = || -> Result<Vec<String>> {
        let names = folder
            .read_dir()
            .map_err(in_folder)?
            .flatten()
            .map(|entry| entry.file_name().to_string_lossy().into_owned());
        Ok(names.filter(|name| !name.starts_with('.')).collect())
    };
    if names()?.is_empty() {
        for (name, text) in ShaderSources::built_in() {
            file::write_whole(&folder.join(name), |out| out.write_all(text.as_bytes()))?;
        }
    }
    let is_shader = |name: &String| {
        ["glsl", "vert", "frag", "geom", "tesc", "tese"].contains(&file::extension(name.as_ref()).as_str())
    };
    let edited = names()?
        .into_iter()
        .filter(is_shader)
        .map(|name| Ok((name.clone(), read_text(&folder.join(name), &mut Vec::new())?)));
    Ok(ShaderSources::edited(folder, edited.collect::<Result<Vec<_>>>()?))
}
