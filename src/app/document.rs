//! The open scene: what the widgets edit, the last version of it that loaded, and its history.

use super::clock::Clock;
use super::history::History;
use super::template;
use super::versus::OtherSide;
use super::worker::Worker;
use crate::error::{Error, Result};
use crate::gl::Driver;
use crate::import::{self, Assets, Opened, Progress};
use crate::scene::{Camera, LoadedScene, Scene, Versus, View, Window};
use eframe::egui;
use std::path::Path;

/// Where the scene came from.
#[derive(Clone, Default, PartialEq)]
pub struct Origin {
    /// A built-in scene's name or an absolute path.
    pub input: Option<String>,
    /// The scene as it was opened, or last saved.
    pub saved: Scene,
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
    pub other_side: OtherSide,
    /// OpenGL's, if there is one.
    pub driver: Option<Driver>,
    pub driver_refuses_shader: bool,
    pub clock: Clock,
    /// Goes up whenever either side changes.
    pub revision: u64,
    pub origin: Origin,
    /// By more than what a lesson invites, which is play and is not worth saving.
    pub was_edited: bool,
    pub progress: Progress,
    pub history: History<(Scene, Origin)>,
    loader: Worker<Job, Done>,
    is_opening: bool,
    being_loaded: Option<Scene>,
    ctx: egui::Context,
}

/// `scene`, seen from where `camera` stands.
fn with_pose(scene: &Scene, camera: &Camera) -> Scene {
    Scene { camera: Camera { eye: camera.eye, target: camera.target, up: camera.up, ..scene.camera }, ..scene.clone() }
}

impl Document {
    pub fn new(ctx: &egui::Context, driver: Option<Driver>) -> Self {
        let largest_image_side = driver.as_ref().map(|driver| driver.largest_side_px);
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
                    let mut opened =
                        import::open(&input, &settings, &template, aspect, &mut fresh).inspect(|_| assets = fresh);
                    if let Some(opened) = opened.as_mut().ok().filter(|_| import::is_model(&input)) {
                        template::set_off(&mut opened.loaded);
                    }
                    Done::Opened(input, opened)
                }
            })
        });
        let (scene, loaded, origin, history) = Default::default();
        Self {
            scene,
            loaded,
            other_side: OtherSide::new(ctx),
            driver,
            driver_refuses_shader: false,
            clock: Clock::default(),
            revision: 0,
            origin,
            was_edited: false,
            ctx: ctx.clone(),
            progress,
            history,
            loader,
            is_opening: false,
            being_loaded: None,
        }
    }

    /// A model takes over the user's settings; a scene brings its own.
    pub fn open(&mut self, input: &str, settings: Vec<String>, aspect: f32) {
        let is_builtin = crate::builtin::scenes::find(input).is_some() || !Path::new(input).exists();
        let input =
            if is_builtin { input.to_owned() } else { import::file::absolute_text(&Path::new(".").join(input)) };
        let is_bare_model = self.origin.input.as_deref().is_some_and(import::is_model);
        let template = template::after(&self.scene, (!is_bare_model).then_some(&self.origin.saved));
        self.loader.submit(Job::Open { input, settings, template, aspect });
        (self.is_opening, self.being_loaded) = (true, None);
    }

    /// Unlike models and images, they are read anew whenever a world is built.
    pub fn read_shaders_again(&mut self) {
        if !self.is_opening {
            self.other_side = OtherSide::new(&self.ctx);
            self.loader.submit(Job::Reload(self.scene.clone()));
        }
    }

    pub fn is_busy(&self) -> bool {
        self.loader.is_busy() || self.other_side.is_busy()
    }

    /// Whether leaving the scene would lose an edit. Moving the camera is not one.
    pub fn is_modified(&self) -> bool {
        (self.was_edited || self.scene.lesson.is_none())
            && with_pose(&self.origin.saved, &self.scene.camera) != self.scene
    }

    /// What OpenGL draws, and what Close2GL does.
    pub fn sides(&self) -> [&LoadedScene; 2] {
        [&self.loaded, self.other_side.loaded.as_ref().unwrap_or(&self.loaded)]
    }

    /// Why the two pictures are not meant to agree, if they are not.
    pub fn why_no_verdict(&self) -> Option<&'static str> {
        let cpu = &self.loaded.scene.cpu;
        let shows_a_buffer = (cpu.view != View::Color).then_some("Close2GL shows another buffer");
        let shows_a_buffer = shows_a_buffer.or(cpu.variable.as_ref().map(|_| "Close2GL shows a variable"));
        let is_broken = self.driver_refuses_shader || self.loaded.world.shader_error().is_some();
        let is_lacking = self.shortfall().map(|_| "OpenGL lacks a setting");
        self.other_side
            .loaded
            .as_ref()
            .map(|_| "Versus is on")
            .or(shows_a_buffer)
            .or(is_lacking)
            .or(is_broken.then_some("a shader does not compile"))
    }

    /// What OpenGL's side asks for that the driver lacks.
    pub fn shortfall(&self) -> Option<String> {
        self.driver.as_ref()?.shortfall(&self.loaded.scene.render)
    }

    /// While the two sides differ: what each has that the other has not.
    pub fn versus_labels(&self) -> Option<[String; 2]> {
        self.other_side.loaded.as_ref().map(|_| Versus::labels(self.sides().map(|side| &side.scene)))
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

    fn show(&mut self, mut loaded: LoadedScene) {
        loaded.sample_patterns = self.driver.as_ref().map(|driver| driver.multisampling.patterns).unwrap_or_default();
        loaded.time_s = self.clock.time_s;
        if !loaded.is_same_as(&self.loaded) {
            self.loaded = loaded;
            self.revision += 1;
        }
    }

    pub fn poll(&mut self) -> Option<News> {
        let done = self.loader.poll()?;
        self.is_opening &= self.loader.is_busy();
        match done {
            Done::Opened(input, Ok(Opened { loaded, notes })) => {
                self.origin = Origin { input: Some(input), saved: loaded.scene.clone(), notes };
                (self.was_edited, self.other_side) = (false, OtherSide::new(&self.ctx));
                self.clock = Clock::default();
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

    /// Passes the widgets' edits on to both sides: at once if they need nothing read or rebuilt.
    pub fn apply_edits(&mut self, versus: &Versus) {
        self.apply_to_this_side();
        self.revision += u64::from(self.revision > 0 && self.other_side.update(versus, &self.loaded));
    }

    fn apply_to_this_side(&mut self) {
        let (scene, world) = (&self.scene, self.loaded.world.clone());
        if scene.shares_world_with(&self.loaded.scene) {
            self.being_loaded = None;
            return self.show(LoadedScene::new(scene.clone(), world));
        }
        if !self.is_opening && !self.being_loaded.as_ref().is_some_and(|loading| loading.shares_world_with(scene)) {
            self.being_loaded = Some(scene.clone());
            self.loader.submit(Job::Reload(scene.clone()));
        }
        self.show(LoadedScene::new(with_pose(&self.loaded.scene, &self.scene.camera), world));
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

    /// Returns whether that led to another scene.
    pub fn step_history(&mut self, is_redo: bool) -> bool {
        let Some((scene, origin)) = (if is_redo { self.history.redo() } else { self.history.undo() }) else {
            return false;
        };
        let is_another = origin.input != self.origin.input;
        self.scene = if is_another { scene.clone() } else { with_pose(scene, &self.scene.camera) };
        // What is in the file stays so, however far back the scene is taken.
        if is_another {
            self.origin = origin.clone();
        } else if let Some((_, origin)) = self.history.present() {
            origin.clone_from(&self.origin);
        }
        is_another
    }

    /// A lesson is saved with the view that it has now, and so is any scene that the view is a part of.
    pub fn save(&mut self, path: &Path, window: &Window) -> Result<()> {
        let is_staged = window.fixed_size().is_some() || window.versus != Versus::default();
        let keeps_view = is_staged || self.scene.lesson.is_some() || self.scene.window.is_some();
        let scene = Scene { window: keeps_view.then(|| window.clone()), ..self.scene.clone() };
        import::scene_file::write(path, &scene)?;
        (self.scene, self.was_edited) = (scene, false);
        self.origin =
            Origin { input: Some(import::file::absolute_text(path)), saved: self.scene.clone(), notes: Vec::new() };
        if let Some((_, origin)) = self.history.present() {
            origin.clone_from(&self.origin);
        }
        Ok(())
    }
}
