//! A course: the scenes that Page Down steps through.

use super::io::file;
use crate::builtin::scenes;
use std::path::Path;

/// A folder's scene files, in the order of their names, with `2-a` before `10-b`.
pub fn scene_files_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let is_hidden = |entry: &std::fs::DirEntry| entry.file_name().to_string_lossy().starts_with('.');
    let paths = entries.filter(|entry| !is_hidden(entry)).map(|entry| entry.path());
    let mut files: Vec<String> = paths
        .filter(|path| file::extension(path) == "toml" && path.is_file())
        .map(|path| file::absolute_text(&path))
        .collect();
    files.sort_by_cached_key(|path| {
        let runs = path.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let padded = |run: &[u8]| match String::from_utf8_lossy(run) {
            digits if run[0].is_ascii_digit() => format!("{digits:0>20}"),
            text => text.to_lowercase(),
        };
        runs.map(padded).collect::<String>()
    });
    files
}

/// For a scene file, those in its folder, if it has company. Otherwise the built-in lessons.
pub fn around(input: &str) -> Vec<String> {
    let folder = Path::new(input).parent().filter(|_| file::extension(Path::new(input)) == "toml");
    let built_in = || scenes::ALL[scenes::PLAIN_COUNT..].iter().map(|lesson| lesson.name.to_owned()).collect();
    folder.map(scene_files_in).filter(|files| files.len() > 1).unwrap_or_else(built_in)
}
