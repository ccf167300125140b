//! The faults that renderers commonly have, and the settings that they commonly ignore, as guesses to try.
//!
//! A list names a cause exactly, where it has it. What it lacks is left to the measurements in [`super::fits`].

mod coverage;
mod effects;
mod lighting;
pub mod output;
pub mod placement;
pub mod surface;

use super::case::Case;
use super::theory::{Guess, Theory};
use crate::cpu::mistakes::{Stage, recipe};
use crate::scene::{Features, LoadedScene, Mistake};

pub const NO_FAR_CLIPPING: &str = "No far clipping";

/// Those that could change this scene's picture.
pub fn listed(case: &Case) -> Vec<Guess> {
    let right = case.right;
    let can_show = |mistake: &&Mistake| (recipe(**mistake).why_idle)(&right.scene, &right.world).is_none();
    let mut guesses: Vec<Guess> =
        Mistake::ALL.iter().filter(can_show).map(|&mistake| Guess::of_switch(mistake)).collect();
    guesses.extend(effects::guesses(right));
    // Of guesses that give the same picture the first is named, and a missing object is no evidence of a wrong matrix.
    guesses.extend(coverage::guesses(right));
    guesses.extend(placement::guesses());
    guesses.extend(coverage::of_depth());
    guesses.extend(surface::of_interpolation());
    if uses(right, |features| features.has_maps()) {
        guesses.extend(surface::of_texture(right));
    }
    if is_lit(right) {
        guesses.extend(lighting::guesses(right));
    }
    guesses.extend(lighting::unfinished());
    guesses.extend(output::guesses(case));
    guesses.extend(super::fits::colors::one_color(case));
    // A fault of output that has left the background alone is less likely than another with the same picture.
    let spares_background = |guess: &Guess| {
        let its_own =
            Theory::default().plus(guess.clone()).with_frame(right, case.size(), None, |frame| frame.background);
        case.background == Some(right.background_bytes()) && its_own != right.background_bytes()
    };
    guesses.sort_by_cached_key(|guess| guess.stage == Stage::Output && spares_background(guess));
    guesses
}

pub fn uses(loaded: &LoadedScene, is_used: impl Fn(Features) -> bool) -> bool {
    loaded.world.draws.iter().any(|draw| is_used(draw.features(&loaded.scene.render)))
}

pub fn is_lit(loaded: &LoadedScene) -> bool {
    uses(loaded, |features| features.shading.is_lit())
}
