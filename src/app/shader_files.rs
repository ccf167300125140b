//! Watches the files of the scene's shaders, so that both pictures follow a save in any editor.

use super::watcher::Watcher;
use crate::error::Result;
use crate::scene::Scene;
use eframe::egui;
use std::collections::{BTreeMap, BTreeSet};

/// `None` is one that cannot be watched, which has been said once.
#[derive(Default)]
pub struct ShaderFiles(BTreeMap<String, Option<Watcher>>);

impl ShaderFiles {
    pub fn have_changed(&mut self, ctx: &egui::Context, scene: &Scene) -> Result<bool> {
        let objects = scene.keyed_objects();
        let shaders = objects.iter().filter_map(|(_, object)| object.shader.as_ref());
        let paths: BTreeSet<&String> = shaders.flat_map(|keys| keys.vertex.iter().chain(&keys.fragment)).collect();
        self.0.retain(|path, _| paths.contains(path));
        for path in paths {
            if !self.0.contains_key(path) {
                let watcher = self.0.entry(path.clone()).or_default();
                *watcher = Some(Watcher::new(ctx, path.as_ref())?);
            }
        }
        Ok(self.0.values().flatten().filter(|watcher| watcher.take_change()).count() > 0)
    }
}
