//! The scene as Close2GL's side draws it while Versus is on.

use super::worker::Derived;
use crate::error::{Error, Result};
use crate::import::Assets;
use crate::scene::{Camera, LoadedScene, Scene, Versus};
use eframe::egui;

pub struct OtherSide {
    /// `None` while the two sides are the same.
    pub loaded: Option<LoadedScene>,
    pub error: Option<Error>,
    /// For the few settings that are built into a world.
    worlds: Derived<Scene, (), Result<LoadedScene>>,
}

impl OtherSide {
    pub fn new(ctx: &egui::Context) -> Self {
        let mut assets = Assets::default();
        let worlds = Derived::spawn(ctx, move |scene: &Scene, (), _| Some(assets.load(scene.clone())));
        Self { loaded: None, error: None, worlds }
    }

    /// Returns whether it has changed.
    pub fn update(&mut self, versus: &Versus, this_side: &LoadedScene) -> bool {
        let scene = versus.applied(&this_side.scene);
        self.worlds.poll();
        self.error = None;
        let world = if scene.shares_world_with(&this_side.scene) {
            (scene != this_side.scene).then(|| this_side.world.clone())
        } else {
            self.worlds.update(Scene { camera: Camera::default(), ..scene.clone() }, || ());
            let Some((_, built)) = self.worlds.latest().filter(|(of, _)| of.shares_world_with(&scene)) else {
                return false;
            };
            built.as_ref().inspect_err(|&error| self.error = Some(error.clone())).ok().map(|built| built.world.clone())
        };
        let before = std::mem::replace(&mut self.loaded, world.map(|world| LoadedScene { scene, world, ..*this_side }));
        match (&before, &self.loaded) {
            (Some(before), Some(now)) => !before.is_same_as(now),
            _ => before.is_some() != self.loaded.is_some(),
        }
    }

    pub fn is_busy(&self) -> bool {
        self.worlds.is_busy()
    }
}
