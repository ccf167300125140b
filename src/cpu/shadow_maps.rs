//! The textbook's shadow maps, drawn on every core and remembered, since tools ask for many frames of one scene.

use super::bands::Bands;
use super::survey::Survey;
use super::textbook::shadow::{self, Depths};
use super::textbook::{DriverChoices, Frame};
use crate::scene::{LoadedScene, Render, ShadowView, World, limits};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// All that a map depends on.
struct Key {
    world: Weak<World>,
    rest: (ShadowView, Render, DriverChoices),
}

/// The latest first.
static KEPT: Mutex<Vec<(Key, Depths)>> = Mutex::new(Vec::new());

/// Gives the frame's lights the shadows of `loaded`.
pub fn add(frame: &mut Frame, loaded: &LoadedScene) {
    let choices = frame.choices;
    frame.add_shadows(loaded.shadow_plans(), |view| depths(loaded, view, choices));
}

pub fn depths(loaded: &LoadedScene, view: &ShadowView, choices: DriverChoices) -> Depths {
    let casters = loaded.shadow_casters();
    let key = Key { world: Arc::downgrade(&loaded.world), rest: (*view, casters.scene.render.clone(), choices) };
    // The lock is not held while drawing: a thread that waits for its bands takes other work, which may come here.
    let kept = || KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, depths)) = kept().iter().find(|(known, _)| known.world.ptr_eq(&key.world) && known.rest == key.rest)
    {
        return depths.clone();
    }
    let mut depths = Vec::with_capacity(view.face_count() * view.size().pixel_count());
    for face in 0..view.face_count() {
        let frame = shadow::light_frame(&casters, view, face, choices);
        let mut bands = Bands::cleared(&frame, |_| ());
        bands.draw(&Survey::new(&frame), u64::MAX, &|| false);
        bands.list.iter().for_each(|band| depths.extend(&band.buffer.depths));
    }
    let (depths, mut kept) = (Arc::new(depths), kept());
    kept.insert(0, (key, depths.clone()));
    let (mut count, mut texels) = (0, 0);
    kept.retain(|(known, depths)| {
        (count, texels) = (count + 1, texels + depths.len());
        known.world.strong_count() > 0 && limits::LIGHTS.check(count).and(limits::SHADOW_TEXELS.check(texels)).is_ok()
    });
    depths
}
