//! Opens any input as a scene: a built-in's name, a scene file, or a bare model, which is framed and lit.

use super::io::{file, shares};
use super::readers::face_folder::available_faces;
use super::scene_file::{self, SceneFile};
use super::spelling::nearest_name;
use super::world::assets::{self, Assets};
use super::{exported, face_layout, scene_keys};
use crate::builtin::scenes;
use crate::error::{Error, Result};
use crate::scene::{BUILTIN, Camera, LoadedScene, Object, Role, Scene};
use glam::Vec3;
use std::path::Path;

pub struct Opened {
    pub loaded: LoadedScene,
    /// What was mended in the scene file. The models' and images' notes are the world's.
    pub notes: Vec<String>,
}

impl Opened {
    pub fn all_notes(&self) -> impl Iterator<Item = &String> {
        self.notes.iter().chain(&self.loaded.world.notes)
    }
}

/// Whether `input` is only geometry, with no settings of its own.
pub fn is_model(input: &str) -> bool {
    scenes::find(input).is_none()
        && file::extension(Path::new(input)) != "toml"
        && exported::numbers_file(Path::new(input)).is_none()
}

/// Whether `input` names nothing at all.
pub fn is_missing(input: &str) -> bool {
    scenes::find(input).is_none() && !input.starts_with(BUILTIN) && !Path::new(input).exists()
}

/// `settings` are `key=value` edits. A bare model takes all but its objects and its viewpoint from `template`.
pub fn open(input: &str, settings: &[String], template: &Scene, aspect: f32, assets: &mut Assets) -> Result<Opened> {
    let path = Path::new(input);
    shares::choose(&file::absolute_text(path));
    let mut towards_eye = Vec3::new(0.25, 0.25, 1.0);
    let SceneFile { mut scene, mut camera_keys, notes } = if let Some(built_in) = scenes::find(input) {
        scene_file::parse(built_in.text.into(), Path::new(""), Vec::new())?
    } else if let Some(numbers) = exported::numbers_file(path) {
        exported::read(&numbers)?
    } else if let Some(step) = exported::folders_in(path).unwrap_or_default().first() {
        return Err(
            Error::new(format!("this is a whole assignment; name one step, such as {}", step.display())).in_file(input)
        );
    } else if !is_model(input) {
        scene_file::read(path)?
    } else if !path.exists() && path.extension().is_none() && !input.contains(['/', '\\', ':']) {
        let nearest = nearest_name(input, scenes::ALL.iter().map(|scene| scene.name)).unwrap_or_default();
        return Err(Error::new(format!(
            "no such file or built-in scene; did you mean `{nearest}`? `close2gl scenes` lists them"
        ))
        .in_file(input));
    } else {
        let source =
            if input.starts_with(BUILTIN) { input.to_owned() } else { file::absolute_text(&Path::new(".").join(path)) };
        let camera = Camera { up: Vec3::Y, ..template.camera };
        let objects = bare_objects(&source, &mut towards_eye, assets)?;
        SceneFile {
            scene: Scene { camera, objects, lesson: None, window: None, ..template.clone() },
            camera_keys: Vec::new(),
            notes: Vec::new(),
        }
    };
    for setting in settings {
        scene = scene_keys::apply_setting(&scene, setting)?;
        camera_keys.extend(
            setting.trim().strip_prefix("camera.").and_then(|key| key.split(['=', '.', ' ']).next()).map(String::from),
        );
    }
    let mut loaded = assets.load(scene).map_err(|error| error.in_file(input))?;
    frame_absent_keys(&mut loaded, &camera_keys, towards_eye, aspect);
    Ok(Opened { loaded, notes })
}

fn bare_objects(source: &str, towards_eye: &mut Vec3, assets: &mut Assets) -> Result<Vec<Object>> {
    if super::stage_of(Path::new(source)).is_some() {
        let mut object = Object::with_mesh("builtin:knot");
        super::give_shader_file(object.shader.insert(Default::default()), Path::new(source))?;
        return Ok(vec![object]);
    }
    let model = assets.describe(source)?.0;
    if let Some(folder) = assets::face_source(source) {
        let available = if folder.starts_with(BUILTIN) { vec![1, 2, 3] } else { available_faces(Path::new(folder)) };
        let faces = [0, 1, 2].map(|index| available.get(index).copied().unwrap_or(0));
        *towards_eye = Vec3::Z;
        return Ok(face_layout::objects(folder, faces, model.mesh.bounds()));
    }
    // Something flat is best seen from well above.
    let extent = model.mesh.bounds().max - model.mesh.bounds().min;
    if extent.y < 0.35 * extent.x.min(extent.z) {
        towards_eye.y = 0.8;
    }
    let mut object = Object::with_mesh(source);
    if model.parts.iter().all(|part| part.material.name.is_none()) {
        object.material.specular = Some(Vec3::splat(if assets::is_heightmap(source) { 0.1 } else { 0.3 }));
        object.material.diffuse = (!model.mesh.colors.is_empty()).then_some(Vec3::ONE);
    }
    Ok(vec![object])
}

fn frame_absent_keys(loaded: &mut LoadedScene, given_keys: &[String], towards_eye: Vec3, aspect: f32) {
    let is_given = |key: &str| given_keys.iter().any(|given| given == key);
    if loaded.world.draws.is_empty() || ["eye", "target", "near", "far"].into_iter().all(is_given) {
        return;
    }
    let (camera, mut sphere) = (&mut loaded.scene.camera, loaded.world.bounding_sphere());
    let given = *camera;
    if is_given("target") {
        (sphere.radius, sphere.center) = (sphere.radius + sphere.center.distance(given.target), given.target);
    }
    // The morph selector's layout is flat and seen head on, so the sphere round it is mostly empty.
    if loaded.world.draws[0].role == Some(Role::Selector) {
        sphere.radius *= 0.8;
    }
    camera.frame(sphere, towards_eye, aspect);
    if is_given("eye") {
        camera.eye = given.eye;
        camera.fit_depth_range(sphere);
    }
    match (is_given("near"), is_given("far")) {
        (true, true) => (camera.near, camera.far) = (given.near, given.far),
        (true, false) => (camera.near, camera.far) = (given.near, camera.far.max(given.near * 2.0)),
        (false, true) => (camera.near, camera.far) = (camera.near.min(given.far / 100.0), given.far),
        (false, false) => {}
    }
}
