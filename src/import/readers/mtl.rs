//! Wavefront MTL. Nothing wrong with it stops the model from opening: an odd line is skipped with a note.

use super::maps::Maps;
use super::mtl_map::MapLine;
use super::raw::ModelMaterial;
use crate::error::{Result, refuse};
use crate::import::io::Source;
use crate::import::io::text::{self, NumberReader};
use crate::scene::AlphaMode;
use glam::{Affine2, DVec3, Vec2, Vec3};

/// A material's lines.
#[derive(Default)]
struct Entry {
    name: String,
    /// Its place among the library's files.
    file: usize,
    diffuse: Option<Vec3>,
    specular: Option<Vec3>,
    emission: Option<Vec3>,
    shininess: Option<f32>,
    /// `d` and `Tr`.
    opacity: Option<f32>,
    transparency: Option<f32>,
    metalness: Option<f32>,
    roughness: Option<f32>,
    texture: Option<MapLine>,
    bump_map: Option<MapLine>,
    alpha_map: Option<MapLine>,
    emission_map: Option<MapLine>,
    shininess_map: Option<MapLine>,
}

#[derive(Default)]
pub struct Library<'a> {
    files: Vec<Source<'a>>,
    entries: Vec<Entry>,
    by_name: foldhash::HashMap<String, usize>,
    maps: Maps,
}

/// Reads the files on a model's `mtllib` lines; failing those, if `is_needed`, the one named like the model.
pub fn read_libraries<'a>(
    model: &Source<'a>,
    lines: &[String],
    is_needed: bool,
    notes: &mut Vec<String>,
) -> Library<'a> {
    let mut files = Vec::new();
    for line in lines.iter().collect::<std::collections::BTreeSet<_>>() {
        // One name with spaces or a `#` in it, or several names.
        let is_one = |name: &&str| {
            name.to_lowercase().matches(".mtl").count() < 2 && model.find(name, &mut Vec::new()).is_some()
        };
        let whole = [line, text::without_comment(line)].map(text::unquote).into_iter().find(is_one);
        for name in whole.map_or_else(|| names_on(text::without_comment(line)), |name| vec![name]) {
            match model.find(name, notes) {
                Some(file) => files.push(file),
                None => notes.push(format!("the material file \"{name}\" was not found")),
            }
        }
    }
    if files.is_empty() && is_needed {
        let namesake = std::path::Path::new(&model.file_name()).with_extension("mtl");
        files.extend(model.find(&namesake.to_string_lossy(), &mut Vec::new()));
        notes.extend(files.first().map(|file| format!("materials were taken from {}", file.path.display())));
    }
    let mut library = Library::default();
    for file in files {
        match file.text(notes) {
            Ok(text) => library.read(file, &text, notes),
            Err(error) => notes.push(error.to_string()),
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

/// The ways to take a name, the most exact first. 3ds Max writes `Material #25`, and people write comments.
fn readings(name: &str) -> [String; 4] {
    let (whole, uncommented) = (text::unquote(name), text::unquote(text::without_comment(name)));
    [whole.into(), whole.to_lowercase(), uncommented.into(), uncommented.to_lowercase()]
}

impl Entry {
    fn read_line(&mut self, keyword: &str, rest: &str, numbers: &mut NumberReader) -> Result<()> {
        let mut values = |count: usize| match *numbers.list(text::without_comment(rest).trim_start_matches("-halo"))? {
            ref found if !found.iter().all(|value| value.abs() < 1e6) => refuse!("a number is out of range"),
            [grey] => Ok(Vec3::splat(grey as f32)),
            [red, green, blue] | [red, green, blue, _] if count == 3 => Ok(DVec3::new(red, green, blue).as_vec3()),
            ref found => refuse!("{keyword} needs {count} numbers, and has {}", found.len()),
        };
        let map = || match text::without_comment(rest).is_empty() {
            true => refuse!("no image is named"),
            false => Ok(Some(MapLine::parse(rest))),
        };
        match keyword.to_ascii_lowercase().as_str() {
            "kd" => self.diffuse = Some(values(3)?),
            "ks" => self.specular = Some(values(3)?),
            "ke" => self.emission = Some(values(3)?),
            "ns" => self.shininess = Some(values(1)?.x),
            "d" => self.opacity = Some(values(1)?.x),
            "tr" => self.transparency = Some(values(3)?.x),
            "pm" => self.metalness = Some(values(1)?.x),
            "pr" => self.roughness = Some(values(1)?.x),
            "map_kd" => self.texture = map()?,
            "map_ns" => self.shininess_map = map()?,
            "map_ke" => self.emission_map = map()?,
            "map_d" | "map_opacity" => self.alpha_map = map()?,
            "norm" | "map_kn" | "map_bump" | "bump" => self.bump_map = map()?,
            // Exporters write these whatever the material is.
            "ka" | "ni" | "tf" | "illum" | "sharpness" | "map_ka" | "ps" | "pc" | "pcr" | "aniso" | "anisor" => {}
            _ => refuse!("\"{}\" is not used", text::excerpt(keyword)),
        }
        Ok(())
    }

    /// `d` wins, since `Tr` is written both as transparency and as opacity.
    fn opacity(&self, notes: &mut Vec<String>) -> f32 {
        let name = &self.name;
        match (self.opacity, self.transparency) {
            (Some(..=0.0), _) if self.alpha_map.is_some() => return 1.0,
            (Some(..=0.0), _) => notes.push(format!("\"{name}\" has d 0, and so cannot be seen")),
            (None, Some(1.0..)) => {
                notes.push(format!("\"{name}\" has Tr 1, which was taken as opaque, as MeshLab means it"))
            }
            _ => {}
        }
        self.opacity
            .or(self.transparency.filter(|&share| share < 1.0).map(|share| 1.0 - share))
            .unwrap_or(1.0)
            .clamp(0.0, 1.0)
    }
}

impl<'a> Library<'a> {
    fn read(&mut self, file: Source<'a>, text: &str, notes: &mut Vec<String>) {
        let (mut numbers, mut skipped, first) = (NumberReader::default(), 0, self.entries.len());
        for (line, number) in text.lines().zip(1..) {
            let (keyword, rest) = text::keyword(line);
            if keyword.eq_ignore_ascii_case("newmtl") {
                self.add_entry(rest);
            } else if let Some(entry) =
                self.entries[first..].last_mut().filter(|_| !text::without_comment(keyword).is_empty())
                && let Err(error) = entry.read_line(keyword, rest, &mut numbers)
            {
                skipped += 1;
                let error = error.on_line(number).in_file(file.file_name());
                notes.extend((skipped <= 10).then(|| format!("{error}; the line was skipped")));
            }
        }
        notes.extend(
            (skipped > 10).then(|| format!("{} more lines of {} were skipped", skipped - 10, file.file_name())),
        );
        numbers.add_notes(notes);
        self.files.push(file);
    }

    fn add_entry(&mut self, name: &str) {
        let [exact, looser @ ..] = readings(name);
        self.by_name.insert(exact, self.entries.len());
        for reading in looser {
            self.by_name.entry(reading).or_insert(self.entries.len());
        }
        let shown = text::unquote(name.split(" # ").next().unwrap_or_default());
        let name = if shown.is_empty() { "(no name)" } else { shown }.to_owned();
        self.entries.push(Entry { name, file: self.files.len(), ..Entry::default() });
    }

    /// Which material a `usemtl` line means.
    pub fn find(&self, name: &str) -> Option<usize> {
        // What is left of `Material #27` is not the name of `Material #25`.
        let is_numbered = name.rsplit_once('#').is_some_and(|(_, number)| number.parse::<u32>().is_ok());
        let tried = readings(name).into_iter().take(if is_numbered { 2 } else { 4 });
        tried.into_iter().find_map(|reading| self.by_name.get(&reading).copied())
    }

    pub fn material(&mut self, index: usize, notes: &mut Vec<String>) -> ModelMaterial {
        let (entry @ Entry { name, .. }, maps) = (&self.entries[index], &mut self.maps);
        let lines = [&entry.texture, &entry.bump_map, &entry.alpha_map, &entry.emission_map, &entry.shininess_map];
        let [texture, bump_map, alpha_map, emission_map, shininess_map] =
            lines.map(|line| line.as_ref()?.image(&self.files[entry.file], maps, notes));
        let mut material =
            ModelMaterial { name: Some(name.clone()), texture, emission_map, shininess_map, ..Default::default() };
        material.normal_map = bump_map.and_then(|map| maps.normals_from_bump(map, notes));
        material.normal_strength = entry.bump_map.as_ref().map_or(1.0, |map| map.strength);

        let mut placings = lines.into_iter().flatten().map(|line| (line.scale, line.offset));
        if let Some(first @ (scale, offset)) = placings.next() {
            material.uv_scale = scale;
            material.uv_transform =
                Affine2::from_translation(Vec2::select(scale.cmpeq(Vec2::ZERO), Vec2::ZERO, offset / scale));
            notes.extend(
                placings
                    .any(|other| other != first)
                    .then(|| format!("all maps of \"{name}\" have the first one's -s and -o")),
            );
        }

        let untinted = if material.texture.is_some() { Vec3::ONE } else { material.diffuse };
        material.diffuse =
            entry.diffuse.filter(|&color| color != Vec3::ZERO || entry.texture.is_none()).unwrap_or(untinted);
        if material.diffuse.max_element() > 2.0 {
            notes.push(format!("the colour of \"{name}\" was read as 0 to 255"));
            material.diffuse /= 255.0;
        }
        if let Some(roughness) = entry.roughness.filter(|_| entry.shininess.is_none()) {
            material.set_finish(entry.metalness.unwrap_or(0.0), roughness);
        } else if entry.shininess.is_none_or(|shininess| shininess > 0.0) {
            material.specular = entry.specular.unwrap_or_default();
            material.shininess = entry.shininess.map_or(material.shininess, |shininess| shininess.min(10_000.0));
        }
        let of_map_alone = if material.emission_map.is_some() { Vec3::ONE } else { Vec3::ZERO };
        let is_shown =
            |color: &Vec3| *color != Vec3::ZERO && entry.emission_map.is_some() == material.emission_map.is_some();
        material.emission = entry.emission.filter(is_shown).unwrap_or(of_map_alone);

        material.opacity = entry.opacity(notes);
        if let Some(masked) = alpha_map.and_then(|mask| maps.masked(material.texture.as_ref(), &mask, notes)) {
            (material.alpha, material.texture) = (masked.fitting_alpha_mode(), Some(masked));
        } else if material.opacity == 1.0 && material.texture.as_ref().is_some_and(|map| map.mean().w < 0.99) {
            notes.push(format!(
                "the texture of \"{name}\" has alpha, but no map_d asks for it; `alpha = \"mask\"` shows it"
            ));
        }
        if material.opacity < 1.0 {
            material.alpha = AlphaMode::Blend;
        }
        // Leaves and glass are sheets, seen from either side.
        material.is_two_sided = material.alpha != AlphaMode::Opaque;
        material
    }
}
