//! A folder that `export` or `assignment` wrote, read back as the scene that a student is given.

use super::io::{file, text};
use super::scene_file::SceneFile;
use crate::error::{Error, Result};
use crate::scene::*;
use glam::Vec3;
use serde::Deserialize;
use std::path::{Path, PathBuf};

const NUMBERS_FILE: &str = "scene.json";

#[derive(Deserialize)]
struct Numbers {
    size: [u32; 2],
    camera: Camera,
    render: Render,
    lights: Vec<Light>,
    environment: Environment,
    objects: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    name: String,
    model: String,
    world_from_model: Vec<[[f32; 4]; 4]>,
    material: MaterialKeys,
    #[serde(default)]
    is_unlit: bool,
    #[serde(default)]
    front_face: FrontFace,
}

/// The `scene.json` that `input` is, or that it holds.
pub fn numbers_file(input: &Path) -> Option<PathBuf> {
    let is_itself = input.file_name().is_some_and(|name| name == NUMBERS_FILE);
    Some(if is_itself { input.to_owned() } else { input.join(NUMBERS_FILE) }).filter(|path| path.is_file())
}

/// The exported scenes directly within `folder`, in the order of their names.
pub fn folders_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().map_err(|error| file::io_error(error).in_file(folder))?;
    let mut found: Vec<PathBuf> =
        entries.flatten().map(|entry| entry.path()).filter(|path| path.join(NUMBERS_FILE).is_file()).collect();
    found.sort();
    Ok(found)
}

fn parse(path: &Path) -> Result<Numbers> {
    serde_json::from_str(&text::read(path, &mut Vec::new())?).map_err(|error| {
        let cause = error.to_string();
        super::scene_keys::explain(cause.rsplit_once(" at line ").map_or(&cause, |(cause, _)| cause))
            .on_line(error.line())
            .in_file(path)
    })
}

pub fn picture_size(folder: &Path) -> Result<Size> {
    let path = folder.join(NUMBERS_FILE);
    let [width, height] = parse(&path)?.size;
    Size::new(width, height).map_err(|error| error.in_file(path))
}

pub(super) fn read(path: &Path) -> Result<SceneFile> {
    let Numbers { camera, mut render, lights, environment, objects, .. } = parse(path)?;
    // The files' faces are all counter-clockwise from outside, whichever way the scene's own ran.
    if objects.first().is_some_and(|entry| entry.front_face == FrontFace::Cw) {
        render.cull = match render.cull {
            Cull::Back => Cull::Front,
            Cull::Front => Cull::Back,
            Cull::None => Cull::None,
        };
    }
    (render.front_face, render.maps) = (FrontFace::Auto, Maps::default());
    let environment = Some(environment).filter(|environment| !environment.faces.is_empty());
    let mut scene = Scene {
        camera,
        render,
        lights,
        environment,
        objects: objects.into_iter().flat_map(copies).collect(),
        ..Scene::default()
    };
    scene.for_each_path_mut(|name| *name = file::absolute_text(&path.with_file_name(&*name)));
    let refused = |invalid: Invalid| Error::new(format!("{}: {}", invalid.key, invalid.cause)).in_file(path);
    super::scene_keys::check(&super::scene_keys::to_tree(&scene)?, &scene).map_err(refused)?;
    Ok(SceneFile { scene, camera_keys: ["eye", "target", "near", "far"].map(String::from).into(), notes: Vec::new() })
}

fn copies(mut entry: Entry) -> impl Iterator<Item = Object> {
    for map in entry.material.maps_mut() {
        map.get_or_insert_default();
    }
    let object = Object {
        name: Some(entry.name),
        normals: Normals::File,
        material: MaterialKeys { uv_scale: Some(Vec3::ONE.truncate()), ..entry.material },
        // A selector is the one kind of object that not even Normals shading changes.
        role: entry.is_unlit.then_some(Role::Selector),
        ..Object::with_mesh(entry.model)
    };
    entry.world_from_model.into_iter().map(move |rows| Object { matrix: Some(rows), ..object.clone() })
}
