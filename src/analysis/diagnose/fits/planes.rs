//! The distances at which the image's scene is cut off.

use super::minimize::Model;
use crate::analysis::diagnose::samples::Trial;
use crate::analysis::diagnose::theory::Guess;
use crate::cpu::mistakes::Stage;
use crate::scene::Camera;

/// The number is the share of the way from the near plane to the far, in hundredths, on a logarithmic scale.
fn distance(camera: &Camera, number: f32) -> f32 {
    camera.near * (camera.far / camera.near).powf(number.clamp(0.1, 99.9) / 100.0)
}

pub fn fit(trial: &Trial) -> Vec<Guess> {
    let camera = trial.samples.case.right.scene.camera.repaired().0;
    let fit_one = |is_far: bool| {
        let cut = |guess: Guess, number: f32| {
            let at = distance(&camera, number);
            guess.scene(move |loaded| {
                *if is_far { &mut loaded.scene.camera.far } else { &mut loaded.scene.camera.near } = at
            })
        };
        let model = Model { trial, guess: &|numbers| cut(Guess::fitted(Stage::Coverage, [""; 3]), numbers[0]) };
        let start = model.best_of(
            model.at(vec![if is_far { 100.0 } else { 0.0 }]),
            (1..12).map(|step| vec![step as f32 * 100.0 / 12.0]).collect(),
        );
        let best = Some(start)
            .filter(|start| start.loss < 0.9 * trial.loss)
            .map(|start| model.by_steps(start, &[0], 4.0, 0.01))?;
        let (title, side, own) = if is_far {
            ("Cut off too soon", "farther", camera.far)
        } else {
            ("Cut off too far out", "nearer", camera.near)
        };
        let seen = format!(
            "What is {side} than {:.2} from the eye is missing, where the scene's plane is at {own}.",
            distance(&camera, best.numbers[0])
        );
        Some(cut(
            Guess::fitted(
                Stage::Coverage,
                [title, &seen, "Check your near and far planes, the range of your depths, and what you clear them to."],
            ),
            best.numbers[0],
        ))
    };
    [true, false].into_iter().filter_map(fit_one).collect()
}
