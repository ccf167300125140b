//! Reads what a scene names, and remembers it, so that an edit redoes only the work that it changes.

use crate::builtin;
use crate::error::{Error, Result, refuse};
use crate::import::io::{Progress, file, images};
use crate::import::model::Model;
use crate::import::readers::cube_map;
use crate::import::readers::face_folder::{self, FaceFolder};
use crate::import::readers::maps::NamedImage;
use crate::import::spelling::nearest_name;
use crate::scene::{BUILTIN, CubeMap, Environment, HeightImage, Mesh, Object, SamplerWishes, Texture, limits};
use image::DynamicImage;
use std::any::Any;
use std::path::Path;
use std::sync::Arc;

/// For how many builds of a world an unused entry is kept.
#[derive(Clone, Copy)]
pub(super) enum Keep {
    /// Made from other entries: a slider makes a new one at every step.
    WhileUsed = 0,
    /// Read from a file, which is slow, and likely to be wanted again.
    Long = 500,
}

struct Entry {
    value: Arc<dyn Any + Send + Sync>,
    notes: Vec<String>,
    last_build: u64,
}

#[derive(Default)]
pub struct Assets {
    entries: foldhash::HashMap<String, Entry>,
    build: u64,
    /// Those of the entries used in this build.
    pub(super) notes: Vec<String>,
    pub(super) progress: Progress,
    /// The OpenGL driver's limit, where one must draw the scene.
    largest_image_side: Option<u32>,
    /// By the objects' numbers.
    pub(super) last_good_shaders: foldhash::HashMap<usize, Arc<crate::scene::Build>>,
}

fn unknown_builtin(name: &str, known: &[&str]) -> Error {
    let nearest = nearest_name(name, known.iter().copied()).unwrap_or_default();
    Error::new(format!("there is no {BUILTIN}{name}; did you mean {BUILTIN}{nearest}? There are: {}", known.join(", ")))
}

fn file_name(source: &str) -> String {
    Path::new(source).file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl Assets {
    pub fn new(progress: Progress, largest_image_side: Option<u32>) -> Self {
        Self { progress, largest_image_side, ..Self::default() }
    }

    /// `make` adds to the list what it repaired or guessed; that is reported whenever the entry is used.
    pub(super) fn cached<T: Any + Send + Sync>(
        &mut self,
        key: &str,
        keep: Keep,
        make: impl FnOnce(&mut Vec<String>) -> Result<T>,
    ) -> Result<Arc<T>> {
        let key = format!("{} {key}", std::any::type_name::<T>());
        let entry = match self.entries.entry(key) {
            std::collections::hash_map::Entry::Occupied(entry) => entry.into_mut(),
            std::collections::hash_map::Entry::Vacant(slot) => {
                let mut notes = Vec::new();
                slot.insert(Entry { value: Arc::new(make(&mut notes)?), notes, last_build: 0 })
            }
        };
        entry.last_build = self.build + keep as u64;
        self.notes.extend_from_slice(&entry.notes);
        entry.value.clone().downcast().map_err(|_| Error::new("two kinds of asset share a name"))
    }

    pub(super) fn begin_build(&mut self) {
        self.notes.clear();
        self.build += 1;
    }

    /// Forgets what is no longer used, and returns the build's notes, each once.
    pub(super) fn end_build(&mut self) -> Vec<String> {
        self.entries.retain(|_, entry| entry.last_build >= self.build);
        let mut seen = foldhash::HashSet::default();
        self.notes.drain(..).filter(|note| seen.insert(note.clone())).collect()
    }

    fn check_for_driver(&self, source: &str, side: u32) -> Result<()> {
        match self.largest_image_side.filter(|&largest| side > largest) {
            Some(largest) => {
                Err(Error::new(format!("it has a side of {side} pixels; this OpenGL driver's limit is {largest}"))
                    .in_file(source))
            }
            None => Ok(()),
        }
    }

    fn decoded(source: &str, notes: &mut Vec<String>) -> Result<DynamicImage> {
        match source.strip_prefix(BUILTIN) {
            Some(name) => builtin::image(name).ok_or_else(|| unknown_builtin(name, &builtin::IMAGES)),
            None => images::read(Path::new(source), notes),
        }
    }

    pub(super) fn image(&mut self, source: &str) -> Result<NamedImage> {
        self.progress.begin(format!("Reading {}", file_name(source)));
        let pixels = self.cached(source, Keep::Long, |notes| Self::decoded(source, notes).map(images::to_bytes))?;
        Ok(NamedImage::new(source.to_owned(), pixels))
    }

    pub(super) fn texture(&mut self, image: &NamedImage, is_srgb: bool, chosen: SamplerWishes) -> Result<Arc<Texture>> {
        self.check_for_driver(&image.name, image.pixels.width().max(image.pixels.height()))?;
        self.cached(&format!("{} {is_srgb} {:?} {chosen:?}", image.name, image.sampler), Keep::WhileUsed, |_| {
            let needed = Texture::byte_count(image.pixels.len() as u64 / 4);
            limits::check_memory(needed).map_err(|error| error.in_file(&image.name))?;
            Ok(Texture { asked: image.sampler, chosen, ..Texture::new(&image.pixels, is_srgb) })
        })
    }

    pub(super) fn displacement_map(&mut self, source: &str) -> Result<Arc<HeightImage>> {
        let map = self.cached(source, Keep::Long, |notes| Ok(images::to_heights(&Self::decoded(source, notes)?)))?;
        self.check_for_driver(source, map.width.max(map.height))?;
        Ok(map)
    }

    pub(super) fn environment(&mut self, wish: &Environment, is_srgb: bool) -> Result<Option<Arc<CubeMap>>> {
        let Some(first) = wish.panorama.as_ref().or(wish.faces.first()) else { return Ok(None) };
        self.progress.begin("Making the environment");
        let cube = self.cached(
            &format!("{:?} {:?} {is_srgb}", wish.faces, wish.panorama),
            Keep::WhileUsed,
            |notes| match first.strip_prefix(BUILTIN) {
                Some(name) => {
                    builtin::environment(name, is_srgb).ok_or_else(|| unknown_builtin(name, &builtin::ENVIRONMENTS))
                }
                None if wish.panorama.is_some() => {
                    Ok(cube_map::from_panorama(&images::to_bytes(Self::decoded(first, notes)?), is_srgb))
                }
                None => cube_map::from_faces(&wish.faces, is_srgb, notes),
            },
        )?;
        self.check_for_driver(first, cube.side)?;
        Ok(Some(cube))
    }

    /// The object's model, and a key that tells it from any other.
    pub(super) fn model(&mut self, source: &str, object: &Object) -> Result<(Arc<Model>, String)> {
        let (path, builtin_name) = (Path::new(source), source.strip_prefix(BUILTIN));
        self.progress.begin(format!("Reading {}", file_name(source)));
        let key;
        let model = if let Some(folder) = face_source(source) {
            let morph = object.morph.unwrap_or_default();
            let [a, b, c] = [
                self.face(folder, morph.faces[0])?,
                self.face(folder, morph.faces[1])?,
                self.face(folder, morph.faces[2])?,
            ];
            key = format!("{folder} {morph:?}");
            self.cached(&key, Keep::WhileUsed, |_| Ok(Model::plain(face_folder::blend([&a, &b, &c], morph.weights))))?
        } else if object.morph.is_some() {
            return Err(Error::new("`morph` needs a folder of face CSVs, and this is not one").in_file(path));
        } else if is_heightmap(source) {
            let heights = self.heightmap(source)?;
            key = format!("{source} {:?}", object.heightmap);
            self.cached(&key, Keep::WhileUsed, |_| {
                Ok(Model::plain(builtin::terrain::mesh(&heights, object.heightmap)))
            })?
        } else if let Some(name) = builtin_name {
            key = format!("{source} {:?}", object.cylinder);
            self.cached(&key, Keep::WhileUsed, |_| {
                builtin::mesh(name, object.cylinder)
                    .map(Model::plain)
                    .ok_or_else(|| unknown_builtin(name, &builtin::MESHES))
            })?
        } else {
            let progress = self.progress.clone();
            key = source.to_owned();
            self.cached(&key, Keep::Long, |notes| {
                let model = Model::read(path, &progress)?;
                notes.extend(model.notes.iter().map(|note| format!("{}: {note}", file_name(source))));
                Ok(model)
            })?
        };
        Ok((model, key))
    }

    /// What a file holds as it stands: for a face model, its mean face.
    pub fn describe(&mut self, source: &str) -> Result<(Arc<Model>, Vec<String>)> {
        let morph = face_source(source)
            .filter(|folder| !folder.starts_with(BUILTIN))
            .map(|_| crate::scene::Morph { faces: [0; 3], weights: glam::Vec3::X });
        let model = self.model(source, &Object { morph, ..Object::default() })?.0;
        let mut notes = if model.notes.is_empty() { self.end_build() } else { model.notes.clone() };
        notes.extend(model.has_wrong_normals.then(|| Model::WRONG_NORMALS_NOTE.to_owned()));
        Ok((model, notes))
    }

    fn face(&mut self, folder: &str, number: u32) -> Result<Arc<Mesh>> {
        let key = format!("{folder} face {number}");
        if folder.starts_with(BUILTIN) {
            let missing =
                || Error::new(format!("the built-in faces are numbered 1 to {}, not {number}", builtin::faces::COUNT));
            return self.cached(&key, Keep::Long, |_| builtin::faces::face(number).ok_or_else(missing));
        }
        let model = self.cached(folder, Keep::Long, |notes| {
            FaceFolder::read(Path::new(folder)).inspect(|model| notes.clone_from(&model.notes))
        })?;
        self.cached(&key, Keep::Long, |notes| model.face(number, notes))
    }

    fn heightmap(&mut self, source: &str) -> Result<Arc<HeightImage>> {
        self.cached(&format!("{source} as terrain"), Keep::Long, |notes| {
            let mut image = Self::decoded(source, notes)?;
            let (width, height, most) = (image.width(), image.height(), limits::HEIGHTMAP_SIDE);
            if width.max(height) > most {
                // In 16 bits, so that averaging adds precision instead of rounding it away.
                image =
                    DynamicImage::from(image.into_luma16()).resize(most, most, image::imageops::FilterType::Triangle);
                notes.push(format!(
                    "the {width}x{height} heightmap was scaled down to {}x{}",
                    image.width(),
                    image.height()
                ));
            }
            if image.width().min(image.height()) < 2 {
                refuse!("{source}: a heightmap needs at least 2x2 pixels");
            }
            Ok(images::to_heights(&image))
        })
    }
}

/// The face model that `source` names: a folder, or any CSV in one.
pub fn face_source(source: &str) -> Option<&str> {
    let path = Path::new(source);
    if file::extension(path) == "csv" && path.is_file() {
        return path.parent()?.to_str();
    }
    (source == "builtin:faces" || path.is_dir()).then_some(source)
}

pub fn is_heightmap(source: &str) -> bool {
    source == "builtin:volcano" || file::IMAGE_EXTENSIONS.contains(&file::extension(Path::new(source)).as_str())
}
