//! The open scene: what the widgets edit, the last version of it that loaded, and its history.

use super::history::History;
use super::worker::Worker;
use crate::error::{Error, Result};
use crate::import::{self, Assets, Opened, Progress};
use crate::scene::{Camera, Cpu, LoadedScene, Render, Scene};
use eframe::egui;
use std::path::Path;
use std::sync::Arc;

/// Where the scene came from.
#[derive(Clone, Default, PartialEq)]
pub struct Origin {
    /// A built-in scene's name or an absolute path.
    pub input: Option<String>,
    pub home: Camera,
    pub notes: Vec<String>,
}

enum Job {
    Open { input: String, settings: Vec<String>, template: Scene, aspect: f32 },
    Reload(Scene),
}

enum Done {
    Opened(String, Result<Opened>),
    Reloaded(Box<Scene>, Result<LoadedScene>),
}

pub enum News {
    Opened,
    Failed(Error),
}

pub struct Document {
    pub scene: Scene,
    /// What is drawn. It lags `scene` only while an edit is being loaded.
    pub loaded: LoadedScene,
    /// Goes up whenever `loaded` changes.
    pub revision: u64,
    pub origin: Origin,
    pub progress: Progress,
    pub history: History<(Scene, Origin)>,
    loader: Worker<Job, Done>,
    is_opening: bool,
    being_loaded: Option<Scene>,
}

/// `scene`, seen from where `camera` stands.
fn with_pose(scene: &Scene, camera: &Camera) -> Scene {
    Scene { camera: Camera { eye: camera.eye, target: camera.target, up: camera.up, ..scene.camera }, ..scene.clone() }
}

impl Document {
    pub fn new(ctx: &egui::Context, largest_image_side: Option<u32>) -> Self {
        let progress = Progress::default();
        let reporter = progress.clone();
        let fresh_assets = move || Assets::new(reporter.clone(), largest_image_side);
        let mut assets = fresh_assets();
        let loader = Worker::spawn(ctx, move |job, _| {
            Some(match job {
                Job::Reload(scene) => Done::Reloaded(Box::new(scene.clone()), assets.load(scene)),
                Job::Open { input, settings, template, aspect } => {
                    // Files are read anew, since they may have changed; the old ones stay in case this fails.
                    let mut fresh = fresh_assets();
                    let opened =
                        import::open(&input, &settings, &template, aspect, &mut fresh).inspect(|_| assets = fresh);
                    Done::Opened(input, opened)
                }
            })
        });
        let (scene, loaded, origin, history) = Default::default();
        Self { scene, loaded, revision: 0, origin, progress, history, loader, is_opening: false, being_loaded: None }
    }

    /// A model takes over the present settings; a scene brings its own.
    pub fn open(&mut self, input: &str, settings: Vec<String>, aspect: f32) {
        let is_builtin = crate::builtin::scenes::find(input).is_some() || !Path::new(input).exists();
        let input =
            if is_builtin { input.to_owned() } else { import::file::absolute_text(&Path::new(".").join(input)) };
        // Switches that a lesson left off would hide the new model's own maps, and its point lights are in its units.
        let mut template =
            Scene { render: Render { maps: Default::default(), ..self.scene.render.clone() }, ..self.scene.clone() };
        for light in &mut template.lights {
            light.direction =
                light.position.take().map_or(light.direction, |position| position - self.scene.camera.target);
        }
        template.cpu = Cpu { view: Default::default(), ..template.cpu };
        self.loader.submit(Job::Open { input, settings, template, aspect });
        (self.is_opening, self.being_loaded) = (true, None);
    }

    pub fn is_busy(&self) -> bool {
        self.loader.is_busy()
    }

    pub fn is_opening(&self) -> bool {
        self.is_opening
    }

    pub fn title(&self) -> String {
        Path::new(self.origin.input.as_deref().unwrap_or("untitled"))
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub fn notes(&self) -> Vec<&String> {
        self.origin.notes.iter().chain(&self.loaded.world.notes).collect()
    }

    fn show(&mut self, loaded: LoadedScene) {
        if loaded.scene != self.loaded.scene || !Arc::ptr_eq(&loaded.world, &self.loaded.world) {
            self.loaded = loaded;
            self.revision += 1;
        }
    }

    pub fn poll(&mut self) -> Option<News> {
        let done = self.loader.poll()?;
        self.is_opening &= self.loader.is_busy();
        match done {
            Done::Opened(input, Ok(Opened { loaded, notes })) => {
                self.origin = Origin { input: Some(input), home: loaded.scene.camera, notes };
                self.scene = loaded.scene.clone();
                self.show(loaded);
                Some(News::Opened)
            }
            Done::Opened(_, Err(error)) => Some(News::Failed(error)),
            Done::Reloaded(_, Ok(loaded)) => {
                self.show(loaded);
                None
            }
            // The edit that failed is taken back, unless the user has already gone on from it.
            Done::Reloaded(tried, Err(error)) => self.scene.shares_world_with(&tried).then(|| {
                (self.scene, self.being_loaded) = (with_pose(&self.loaded.scene, &self.scene.camera), None);
                News::Failed(error)
            }),
        }
    }

    /// Passes the widgets' edits on to `loaded`: at once if they need nothing read or rebuilt.
    pub fn apply_edits(&mut self) {
        let (scene, world) = (&self.scene, self.loaded.world.clone());
        if scene.shares_world_with(&self.loaded.scene) {
            self.being_loaded = None;
            return self.show(LoadedScene { scene: scene.clone(), world });
        }
        if !self.is_opening && !self.being_loaded.as_ref().is_some_and(|loading| loading.shares_world_with(scene)) {
            self.being_loaded = Some(scene.clone());
            self.loader.submit(Job::Reload(scene.clone()));
        }
        self.show(LoadedScene { scene: with_pose(&self.loaded.scene, &self.scene.camera), world });
    }

    /// One step for each finished edit. Moving the camera is not an edit.
    pub fn record_history(&mut self, ctx: &egui::Context) {
        let is_settled =
            !ctx.input(|input| input.pointer.any_down()) && !ctx.text_edit_focused() && self.scene == self.loaded.scene;
        if !is_settled || self.origin.input.is_none() {
            return;
        }
        match self.history.present() {
            Some((scene, origin)) if *origin == self.origin && with_pose(scene, &self.scene.camera) == self.scene => {
                scene.camera = self.scene.camera
            }
            _ => self.history.record((self.scene.clone(), self.origin.clone())),
        }
    }

    pub fn step_history(&mut self, is_redo: bool) {
        if let Some((scene, origin)) = if is_redo { self.history.redo() } else { self.history.undo() } {
            self.scene = if *origin == self.origin { with_pose(scene, &self.scene.camera) } else { scene.clone() };
            self.origin = origin.clone();
        }
    }

    pub fn save(&mut self, path: &Path) -> Result<()> {
        import::scene_file::write(path, &self.scene)?;
        self.origin =
            Origin { input: Some(import::file::absolute_text(path)), home: self.scene.camera, notes: Vec::new() };
        if let Some((_, origin)) = self.history.present() {
            origin.clone_from(&self.origin);
        }
        Ok(())
    }
}
