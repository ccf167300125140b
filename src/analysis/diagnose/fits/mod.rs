//! Guesses that are measured from the image, and so need nobody to have listed the bug.

pub mod colors;
mod light;
mod minimize;
mod placement;
mod planes;
pub mod triangles;
mod uv;

use super::guesses::{self, is_lit, uses};
use super::samples::Trial;
use super::theory::{Freedom, Guess};
use crate::cpu;
use crate::cpu::mistakes::Stage;
use rayon::prelude::*;

/// What can be measured on top of a theory: at most one fit for each stage.
pub fn measured(trial: &Trial) -> Vec<Guess> {
    let case = trial.samples.case;
    let is_supersampled = trial.theory.samples_per_side() > 1;
    let Some(picture) =
        case.with_frame(&trial.theory, |frame| (!is_supersampled).then(|| cpu::draw_frame(frame, case.abandon))?)
    else {
        return Vec::new();
    };
    // What is in the wrong place says nothing of its colours.
    let pairs = || {
        picture
            .pixels
            .iter()
            .zip(&case.image.pixels)
            .map(|(&ours, &theirs)| (!case.is_background(ours), !case.is_background(theirs)))
    };
    let is_in_place =
        5 * pairs().filter(|(ours, theirs)| ours != theirs).count() < pairs().filter(|(ours, _)| *ours).count();

    type Fit<'a> = (Stage, bool, &'a (dyn Fn() -> Vec<Guess> + Sync));
    let fits: [Fit; 6] = [
        (Stage::Placement, true, &|| placement::fit(trial, &picture).into_iter().collect()),
        (Stage::Coverage, true, &|| {
            triangles::fit(case, &trial.theory, &picture).into_iter().chain(planes::fit(trial)).collect()
        }),
        (Stage::Texture, is_in_place && uses(case.right, |features| features.has_maps()), &|| {
            uv::fit(trial).into_iter().collect()
        }),
        (Stage::Lighting, is_in_place && is_lit(case.right), &|| light::fit(trial).into_iter().collect()),
        (Stage::Output, is_in_place, &|| {
            [colors::tone(case, &picture), colors::plain_background(case, &picture)]
                .into_iter()
                .flatten()
                .chain(guesses::output::supersampling(case))
                .chain(guesses::output::repeated_channels())
                .collect()
        }),
        (Stage::Interpolation, is_in_place, &|| {
            colors::one_for_each_triangle(case, &trial.theory).into_iter().collect()
        }),
    ];
    let is_fitted = |stage: Stage| {
        trial.theory.guesses.iter().any(|guess| guess.stage == stage && guess.freedom >= Freedom::Fitted)
    };
    fits.into_par_iter()
        .filter(|&(stage, applies, _)| applies && !is_fitted(stage))
        .flat_map_iter(|(.., fit)| fit())
        .collect()
}
