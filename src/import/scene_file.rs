//! Reading and writing scene files.

use super::io::{file, shares, text};
use super::{bindings, scene_keys};
use crate::error::{Error, Result};
use crate::scene::{Scene, limits};
use std::path::Path;
use toml::de::{DeTable, DeValue};

pub struct SceneFile {
    /// Its paths are absolute.
    pub scene: Scene,
    /// The keys given under `[camera]`. The others are chosen to frame the scene.
    pub camera_keys: Vec<String>,
    pub notes: Vec<String>,
}

pub fn read(path: &Path) -> Result<SceneFile> {
    let mut notes = Vec::new();
    let text = text::decode(file::read_within(path, limits::SCENE_FILE_BYTES)?, &mut notes);
    text.and_then(|text| parse(text, path.parent().unwrap_or(Path::new("")), notes))
        .map_err(|error| error.in_file(path))
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// The line of a dotted key, or of as much of it as the file has.
fn line_of_key(text: &str, key: &str) -> usize {
    let Ok(root) = DeTable::parse(text) else { return 1 };
    let root = DeValue::Table(root.into_inner());
    let (mut value, mut offset) = (&root, 0);
    for part in key.split('.') {
        let Some(inner) = part.parse::<usize>().map_or_else(|_| value.get(part), |index| value.get(index)) else {
            break;
        };
        (value, offset) = (inner.get_ref(), inner.span().start);
    }
    line_at(text, offset)
}

fn toml_error(text: &str, error: &toml::de::Error) -> Error {
    error
        .span()
        .into_iter()
        .fold(scene_keys::explain(error.message()), |explained, span| explained.on_line(line_at(text, span.start)))
}

/// In TOML `"maps\new.png"` holds a line break, which nobody means.
fn with_forward_slashes(text: &str) -> String {
    let names_file = |quoted: &str| {
        let extension = file::extension(Path::new(quoted));
        !quoted.contains("\\\\")
            && file::MODEL_EXTENSIONS
                .iter()
                .chain(&file::IMAGE_EXTENSIONS)
                .chain(&super::SHADER_EXTENSIONS)
                .any(|known| *known == extension)
    };
    let mend_line = |line: &str| {
        let is_mesh = line.trim_start().starts_with("mesh") && !line.contains("\\\\") && !line.contains("\\\"");
        let mend = |(index, piece): (usize, &str)| {
            if index % 2 == 1 && (is_mesh || names_file(piece)) { piece.replace('\\', "/") } else { piece.to_owned() }
        };
        line.split('"').enumerate().map(mend).collect::<Vec<_>>().join("\"")
    };
    text.split('\n').map(mend_line).collect::<Vec<_>>().join("\n")
}

/// Reads the scene, mending in `text` the names that are wrong only in letter case or in `-` for `_`.
fn deserialize(text: &mut String, notes: &mut Vec<String>) -> Result<Scene> {
    const MOST_MENDS: usize = 200;
    let loose = |name: &str| name.trim().to_lowercase().replace('-', "_");
    loop {
        let error = match toml::from_str(text) {
            Ok(scene) => return Ok(scene),
            Err(error) => error,
        };
        let slip = scene_keys::misspelling(error.message())
            .filter(|(given, known)| loose(given) == loose(known) && notes.len() < MOST_MENDS);
        let place =
            slip.zip(error.span()).and_then(|((given, _), span)| Some(span.start + text.get(span)?.find(given)?));
        let (Some((given, known)), Some(start)) = (slip, place) else { return Err(toml_error(text, &error)) };
        notes.push(format!("line {}: `{given}` was read as `{known}`", line_at(text, start)));
        text.replace_range(start..start + given.len(), known);
    }
}

/// Paths in the text are relative to `folder`.
pub fn parse(text: String, folder: &Path, mut notes: Vec<String>) -> Result<SceneFile> {
    let mut text = with_forward_slashes(&text);
    if DeTable::parse(&text).is_err() {
        // Only now, since a lesson's prose may have curly quotes of its own.
        text = with_forward_slashes(&text::plain_punctuation(text));
        notes.push("typographic quotes, spaces or minus signs were read as plain ones".into());
    }
    let tree = |text: &str| toml::from_str::<toml::Value>(text).map_err(|error| toml_error(text, &error));
    // First, as a later version may have keys that this one does not know.
    let version = tree(&text)?.get("version").and_then(toml::Value::as_integer).unwrap_or(1);
    scene_keys::check_version(version).map_err(|error| error.on_line(line_of_key(&text, "version")))?;

    let mut scene = deserialize(&mut text, &mut notes)?;
    let given = tree(&text)?;
    scene_keys::check(&given, &scene).and_then(|()| bindings::check(&scene, &mut notes)).map_err(|invalid| {
        Error::new(format!("{}: {}", invalid.key, invalid.cause)).on_line(line_of_key(&text, &invalid.key))
    })?;

    let mut missing = None;
    scene.for_each_path_mut(|path| match file::find_referenced(folder, path, &mut notes) {
        Some(found) => *path = file::absolute_text(&found),
        None => drop(missing.get_or_insert(path.clone())),
    });
    if let Some(path) = missing {
        let cause = match shares::share_of(&path).filter(|_| cfg!(windows) && !shares::is_chosen(&path)) {
            Some(share) => {
                format!("it is on {share}, which you have not used here; open any model on that share first")
            }
            None => "no such file or folder".into(),
        };
        return Err(Error::new(format!("\"{path}\": {cause}")).on_line(line_at(&text, text.find(&path).unwrap_or(0))));
    }
    let camera_keys = given
        .get("camera")
        .and_then(toml::Value::as_table)
        .into_iter()
        .flat_map(|camera| camera.keys().cloned())
        .collect();
    Ok(SceneFile { scene, camera_keys, notes })
}

/// Paths are written relative to the file, so that a folder of scenes and models can be moved whole.
pub fn write(path: &Path, scene: &Scene) -> Result<()> {
    let (mut scene, absolute) = (scene.clone(), file::absolute_text(&Path::new(".").join(path)));
    let folder = Path::new(&absolute).parent().unwrap_or(Path::new(""));
    scene.for_each_path_mut(|path| {
        shares::choose(path);
        if let Some(relative) = pathdiff::diff_paths(&path, folder).filter(|relative| folder.join(relative).exists()) {
            let slashed = relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
            *path = if slashed.is_empty() { ".".into() } else { slashed };
        }
    });
    let text = toml::to_string(&scene_keys::to_tree(&scene)?).map_err(Error::new)?;
    file::write_whole(path, |out| out.write_all(text.as_bytes()))
}
