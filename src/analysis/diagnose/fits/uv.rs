//! The scale and shift that take our uv to theirs.

use super::minimize::{Model, Numbers};
use crate::analysis::diagnose::guesses::surface::with_uv_map;
use crate::analysis::diagnose::samples::Trial;
use crate::analysis::diagnose::theory::Guess;
use crate::cpu::mistakes::Stage;
use glam::{Affine2, Vec2};

/// The numbers are in texels: where u and v are 1 they lie this much too far, and everywhere this much more.
fn map(numbers: &[f32], size: Vec2) -> Affine2 {
    let (stretch, shift) = (Vec2::new(numbers[0], numbers[1]), Vec2::new(numbers[2], numbers[3]));
    Affine2::from_scale_angle_translation(1.0 + stretch / size, 0.0, shift / size)
}

pub fn fit(trial: &Trial) -> Option<Guess> {
    let materials = trial.samples.case.right.world.draws.iter().map(|draw| &draw.material);
    let size = materials
        .filter_map(|material| material.texture.as_ref().or(material.normal_map.as_ref()))
        .next()?
        .size()
        .as_vec2();
    let model =
        Model { trial, guess: &|numbers| with_uv_map(Guess::fitted(Stage::Texture, [""; 3]), map(numbers, size)) };

    let numbers = |scale: Vec2, shift: Vec2| -> Numbers {
        [((scale - 1.0) * size).to_array(), (shift * size).to_array()].concat()
    };
    let mut starts: Vec<Numbers> =
        (0..64).map(|cell| numbers(Vec2::ONE, Vec2::new((cell % 8 - 3) as f32, (cell / 8 - 3) as f32) / 8.0)).collect();
    for factor in [0.25, 1.0 / 3.0, 0.5, 2.0 / 3.0, 0.75, 0.9, 1.1, 1.25, 1.5, 2.0, 3.0, 4.0] {
        starts.extend(
            [Vec2::splat(factor), Vec2::new(factor, 1.0), Vec2::new(1.0, factor)]
                .map(|scale| numbers(scale, Vec2::ZERO)),
        );
    }
    starts.extend([numbers(Vec2::splat(0.5), Vec2::splat(0.5)), numbers(Vec2::splat(2.0), Vec2::NEG_ONE)]);
    let start = model.best_of(model.at(vec![0.0; 4]), starts);
    let near = model.by_steps(start, &[2, 3], size.max_element() / 24.0, 0.3);
    let mut best = model.by_slopes(near, &[0, 1, 2, 3], 0.3);
    if best.loss > 0.7 * trial.loss {
        return None;
    }
    for index in 0..4 {
        let nearest_half = (2.0 * best.numbers[index]).round() / 2.0;
        best = model.rounded(best, index, &[0.0, nearest_half]);
    }

    let found = map(&best.numbers, size);
    let (scale, shift) = (found.matrix2.diagonal(), Vec2::new(best.numbers[2], best.numbers[3]));
    let mut seen = Vec::new();
    seen.extend((scale != Vec2::ONE).then(|| format!("your u and v are {:.3} and {:.3} times ours", scale.x, scale.y)));
    seen.extend(
        (shift != Vec2::ZERO)
            .then(|| format!("you read {:+.1} texels along u and {:+.1} along v from where we do", shift.x, shift.y)),
    );
    let cure = "The texel under uv is at uv · size - 0.5, with the texture's own width and height, and v = 0 at its bottom row.";
    let words = ["Texture out of place", &format!("The image is right, but {}.", seen.join(", and ")), cure];
    (!seen.is_empty()).then(|| with_uv_map(Guess::fitted(Stage::Texture, words), found))
}
