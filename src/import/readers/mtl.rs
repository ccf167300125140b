//! Wavefront MTL. Nothing wrong with it stops the model from opening: an odd line is skipped with a note.

use super::raw::{ModelMaterial, NamedImage};
use crate::error::{Result, refuse};
use crate::import::io::text::{self, NumberReader};
use crate::import::io::{file, images};
use glam::{DVec3, Vec2, Vec3};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Default)]
pub struct Library {
    /// Each with the folder that its maps are relative to.
    materials: Vec<(tobj::Material, PathBuf)>,
    by_name: foldhash::HashMap<String, usize>,
    images: RefCell<foldhash::HashMap<PathBuf, NamedImage>>,
}

/// Reads the files on a model's `mtllib` lines; failing those, if `is_needed`, the one named like the model.
pub fn read_libraries(model: &Path, lines: &[String], is_needed: bool, notes: &mut Vec<String>) -> Library {
    let folder = model.parent().unwrap_or(Path::new(""));
    let mut paths = Vec::new();
    for line in lines.iter().collect::<std::collections::BTreeSet<_>>() {
        // One name with spaces in it, or several names.
        if let Some(path) = file::find_referenced(folder, text::unquote(line), &mut Vec::new())
            .filter(|_| line.to_lowercase().matches(".mtl").count() < 2)
        {
            paths.push(file::find_referenced(folder, text::unquote(line), notes).unwrap_or(path));
            continue;
        }
        for name in names_on(line) {
            match file::find_referenced(folder, name, notes) {
                Some(path) => paths.push(path),
                None => notes.push(format!("the material file \"{name}\" was not found")),
            }
        }
    }
    let namesake = model
        .with_extension("mtl")
        .file_name()
        .and_then(|name| file::entry_ignoring_case(folder, &name.to_string_lossy()));
    if let Some(path) = namesake.filter(|_| paths.is_empty() && is_needed) {
        notes.push(format!("materials were taken from {}", path.display()));
        paths.push(path);
    }
    let mut library = Library::default();
    for path in paths {
        if let Err(error) = library.read(&path, notes) {
            notes.push(error.in_file(&path).to_string());
        }
    }
    library
}

/// Names may hold spaces, so each is taken to end with its `.mtl`.
fn names_on(line: &str) -> Vec<&str> {
    let (lower, mut start, mut names) = (line.to_ascii_lowercase(), 0, Vec::new());
    for end in lower.match_indices(".mtl").map(|(at, _)| at + 4).chain([line.len()]) {
        names.push(line[start..end].trim_matches([' ', '\t', '"', '\'', ',']));
        start = end;
    }
    names.retain(|name| !name.is_empty());
    names
}

/// A line as tobj wants it, or `None` for one that is not used.
fn tidy(line: &str, numbers: &mut NumberReader) -> Result<Option<String>> {
    let (keyword, rest) = text::keyword(text::without_comment(line));
    let mut values = |keyword: &str, count: usize| match *numbers.list(rest)? {
        ref found if !found.iter().all(|value| value.abs() < 1e6) => refuse!("a number is out of range"),
        [grey] => Ok(format!("{keyword}{}", format!(" {grey}").repeat(count))),
        [red, green, blue] | [red, green, blue, _] if count == 3 => Ok(format!("{keyword} {red} {green} {blue}")),
        ref found => refuse!("{keyword} needs {count} numbers, and has {}", found.len()),
    };
    Ok(Some(match keyword.to_ascii_lowercase().as_str() {
        "newmtl" => {
            format!("newmtl {}", Some(text::unquote(rest)).filter(|name| !name.is_empty()).unwrap_or("(no name)"))
        }
        "kd" => values("Kd", 3)?,
        "ks" => values("Ks", 3)?,
        "ns" => values("Ns", 1)?,
        "map_kd" | "map_ns" | "norm" | "map_bump" | "bump" if rest.is_empty() => refuse!("no image is named"),
        "map_kd" => format!("map_Kd {rest}"),
        "map_ns" => format!("map_Ns {rest}"),
        "norm" | "map_bump" | "bump" => format!("map_Bump {rest}"),
        "d" | "tr" if numbers.list(rest).is_ok_and(|found| found.iter().any(|&value| value > 0.0 && value < 1.0)) => {
            refuse!("everything is drawn opaque")
        }
        "" | "ka" | "ke" | "ni" | "d" | "tr" | "tf" | "illum" | "sharpness" | "map_ka" | "pr" | "pm" | "ps" | "pc"
        | "pcr" | "aniso" | "anisor" => return Ok(None),
        _ => refuse!("\"{}\" is not used", text::excerpt(keyword)),
    }))
}

/// What follows a map's keyword: options, then a name that may hold spaces.
struct MapLine<'a> {
    name: &'a str,
    scale: Vec2,
    strength: f32,
    has_offset: bool,
}

impl<'a> MapLine<'a> {
    fn parse(mut rest: &'a str) -> Self {
        let (mut map, mut numbers) =
            (Self { name: "", scale: Vec2::ONE, strength: 1.0, has_offset: false }, NumberReader::default());
        while let (option, after) = text::keyword(rest)
            && option.starts_with('-')
            && !after.is_empty()
        {
            rest = after;
            let mut values = Vec::new();
            while let (word, after) = text::keyword(rest)
                && !after.is_empty()
                && let Ok(value) = numbers.one(word)
                && value.abs() < 1e6
            {
                values.push(value as f32);
                rest = after;
            }
            match (option.to_ascii_lowercase().as_str(), &values[..]) {
                ("-s", &[u, ref more @ ..]) => map.scale = Vec2::new(u, more.first().copied().unwrap_or(1.0)),
                ("-bm", &[strength, ..]) => map.strength = strength,
                ("-o", offset) => map.has_offset = offset.iter().any(|&value| value != 0.0),
                // The others take one word, such as `-clamp off`.
                (_, []) => rest = text::keyword(rest).1,
                _ => {}
            }
        }
        Self { name: text::unquote(rest), ..map }
    }
}

impl Library {
    fn read(&mut self, path: &Path, notes: &mut Vec<String>) -> Result<()> {
        let (text, mut numbers, mut tidied) = (text::read(path, notes)?, NumberReader::default(), String::new());
        let mut skipped = 0;
        for (line, number) in text.lines().zip(1..) {
            match tidy(line, &mut numbers) {
                Ok(line) => tidied.extend(line.map(|line| line + "\n")),
                Err(error) => {
                    skipped += 1;
                    notes.extend((skipped <= 10).then(|| {
                        format!(
                            "{}; the line was skipped",
                            error.on_line(number).in_file(path.file_name().unwrap_or_default())
                        )
                    }));
                }
            }
        }
        notes.extend((skipped > 10).then(|| format!("{} more lines of {} were skipped", skipped - 10, path.display())));
        numbers.add_notes(notes);
        for material in tobj::load_mtl_buf(&mut tidied.as_bytes()).map_err(crate::error::Error::new)?.0 {
            self.by_name.insert(material.name.clone(), self.materials.len());
            self.by_name.entry(material.name.to_lowercase()).or_insert(self.materials.len());
            self.materials.push((material, path.parent().unwrap_or(Path::new("")).to_owned()));
        }
        Ok(())
    }

    fn image(&self, folder: &Path, map: &MapLine, notes: &mut Vec<String>) -> Option<NamedImage> {
        let Some(path) = file::find_referenced(folder, map.name, notes) else {
            notes.push(format!("the texture \"{}\" was not found", map.name));
            return None;
        };
        if map.has_offset {
            notes.push(format!("the offset of \"{}\" is not applied", map.name));
        }
        if !self.images.borrow().contains_key(&path) {
            let image = images::read(&path, notes)
                .map_err(|error| notes.push(format!("{error}; the texture is not shown")))
                .ok()?;
            let named =
                NamedImage { name: path.to_string_lossy().into_owned(), pixels: Arc::new(images::to_bytes(image)) };
            self.images.borrow_mut().insert(path.clone(), named);
        }
        self.images.borrow().get(&path).cloned()
    }

    pub fn material(&self, name: &str, notes: &mut Vec<String>) -> ModelMaterial {
        let Some((found, folder)) = self
            .by_name
            .get(name)
            .or_else(|| self.by_name.get(&name.to_lowercase()))
            .map(|&index| &self.materials[index])
        else {
            notes.push(format!("the material \"{name}\" is not defined; the default is used"));
            return ModelMaterial::default();
        };
        let mut material = ModelMaterial { name: Some(found.name.clone()), ..ModelMaterial::default() };
        let [texture, shininess, bump] = [&found.diffuse_texture, &found.shininess_texture, &found.normal_texture]
            .map(|line| line.as_deref().map(MapLine::parse));
        [material.texture, material.shininess_map, material.normal_map] =
            [&texture, &shininess, &bump].map(|map| self.image(folder, map.as_ref()?, notes));
        material.uv_scale = texture.as_ref().or(bump.as_ref()).map_or(Vec2::ONE, |map| map.scale);
        material.normal_strength = bump.map_or(1.0, |map| map.strength);
        // `bump` meant a height image, until exporters began to put normal maps there.
        if let Some(heights) =
            material.normal_map.take_if(|map| map.pixels.pixels().all(|pixel| pixel[0].abs_diff(pixel[2]) < 8))
        {
            notes.push(format!("{} is a grey bump map, not a normal map, and is not shown", heights.name));
        }

        let color = |values: [f64; 3]| DVec3::from_array(values).as_vec3();
        let untinted = if material.texture.is_some() { Vec3::ONE } else { material.diffuse };
        material.diffuse =
            found.diffuse.map(color).filter(|&diffuse| diffuse != Vec3::ZERO || texture.is_none()).unwrap_or(untinted);
        if material.diffuse.max_element() > 2.0 {
            notes.push(format!("the colour of \"{name}\" was read as 0 to 255"));
            material.diffuse /= 255.0;
        }
        if found.shininess.is_none_or(|shininess| shininess > 0.0) {
            material.specular = found.specular.map(color).unwrap_or_default();
            material.shininess = found.shininess.map_or(material.shininess, |shininess| shininess.min(10_000.0) as f32);
        }
        material
    }
}
