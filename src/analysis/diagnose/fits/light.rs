//! Fits the image with our own terms of light: how strong each is, how tight the highlight, and where each light lies.

use super::minimize::{Model, Numbers, Point};
use crate::analysis::diagnose::samples::Trial;
use crate::analysis::diagnose::theory::Guess;
use crate::cpu::mistakes::Stage;
use glam::Vec3;
use rayon::prelude::*;

/// Factors, then the shininess in doublings; then for each light its factor and what is added to its direction.
const AMBIENT: usize = 0;
const DIFFUSE: usize = 1;
const SPECULAR: usize = 2;
const SHININESS: usize = 3;
const FIRST_LIGHT: usize = 4;
const PER_LIGHT: usize = 4;
const MOST_FAULTS: usize = 4;

fn turned(place: glam::Vec4, nudge: &[f32]) -> glam::Vec4 {
    let moved = place.truncate() + Vec3::from_slice(nudge);
    if place.w == 0.0 { moved.normalize_or_zero() } else { moved }.extend(place.w)
}

fn applied(guess: Guess, numbers: &[f32]) -> Guess {
    let [ambient, diffuse, specular, doublings] = [AMBIENT, DIFFUSE, SPECULAR, SHININESS].map(|index| numbers[index]);
    let of_lights = numbers[FIRST_LIGHT..].to_vec();
    let guess = guess.materials(move |material| {
        material.ambient *= ambient;
        material.diffuse *= diffuse;
        material.specular *= specular;
        material.shininess *= doublings.clamp(-12.0, 12.0).exp2();
    });
    guess.frame(move |frame| {
        for (light, numbers) in frame.lights.iter_mut().zip(of_lights.chunks(PER_LIGHT)) {
            (light.color, light.place) = (light.color * numbers[0], turned(light.place, &numbers[1..]));
        }
    })
}

/// Frees one term after another, each time the one that helps most, for as long as that helps much.
pub fn fit(trial: &Trial) -> Option<Guess> {
    let places: Vec<glam::Vec4> =
        trial.samples.case.with_frame(&trial.theory, |frame| frame.lights.iter().map(|light| light.place).collect());
    let neutral: Numbers =
        [1.0, 1.0, 1.0, 0.0].into_iter().chain(places.iter().flat_map(|_| [1.0, 0.0, 0.0, 0.0])).collect();
    let model = Model { trial, guess: &|numbers| applied(Guess::fitted(Stage::Lighting, [""; 3]), numbers) };

    let mut terms: Vec<Vec<usize>> = (0..FIRST_LIGHT).map(|index| vec![index]).collect();
    for first in (0..places.len().min(4)).map(|light| FIRST_LIGHT + light * PER_LIGHT) {
        terms.extend([vec![first], (first + 1..first + PER_LIGHT).collect()]);
    }
    let (mut best, mut free) = (Point { numbers: neutral.clone(), loss: trial.loss }, Vec::new());
    for _ in 0..MOST_FAULTS {
        let with_term = |term: &Vec<usize>| {
            let start = if term.len() == 3 && free.is_empty() {
                from_all_sides(&model, &best, term[0], &places)
            } else {
                best.clone()
            };
            model.by_slopes(start, &[&free[..], term].concat(), 0.06)
        };
        let tried: Vec<Point> = terms.par_iter().map(with_term).collect();
        // A direction has three numbers to bend, so it must do better than a factor.
        let merit = |index: &usize| tried[*index].loss + if terms[*index].len() == 3 { 0.03 * best.loss } else { 0.0 };
        let Some(chosen) = (0..terms.len())
            .min_by(|a, b| merit(a).total_cmp(&merit(b)))
            .filter(|&index| tried[index].loss < 0.9 * best.loss)
        else {
            break;
        };
        free.extend(terms.swap_remove(chosen));
        best = tried[chosen].clone();
        if best.loss < 0.02 * trial.loss {
            break;
        }
    }
    for &index in &free {
        let nearest_half = (2.0 * best.numbers[index]).round() / 2.0;
        best = model.rounded(best, index, &[neutral[index], nearest_half]);
    }
    let (titles, seen): (Vec<String>, Vec<String>) = faults(&best.numbers, &places).into_iter().unzip();
    let cure = "colour = ambient light · ka + the sum over the lights of I · (kd · max(N·L, 0) + ks · cosine^shininess), with unit vectors in one space.";
    let title = if titles.len() == 1 { titles[0].clone() } else { "Terms of the lighting".into() };
    (!seen.is_empty()).then(|| {
        applied(
            Guess::fitted(Stage::Lighting, [&title, &format!("Fitted with our own terms, {}.", seen.join("; ")), cure]),
            &best.numbers,
        )
    })
}

/// The best start for a direction: towards each face, edge and corner of a cube, or mirrored on an axis.
fn from_all_sides(model: &Model, known: &Point, first: usize, places: &[glam::Vec4]) -> Point {
    let place = places[(first - FIRST_LIGHT) / PER_LIGHT];
    let round_cube =
        (0..27).map(|cell| Vec3::new((cell % 3 - 1) as f32, (cell / 3 % 3 - 1) as f32, (cell / 9 - 1) as f32));
    let directions = round_cube.filter_map(Vec3::try_normalize).map(|direction| direction * place.truncate().length());
    let mirrored = Vec3::AXES.map(|axis| place.truncate() * (1.0 - 2.0 * axis));
    let numbers = |to: Vec3| {
        let mut numbers = known.numbers.clone();
        (to - place.truncate()).write_to_slice(&mut numbers[first..]);
        numbers
    };
    model.best_of(known.clone(), directions.chain(mirrored).map(numbers).collect())
}

/// A title and a clause for each number that is not as it should be.
fn faults(numbers: &[f32], places: &[glam::Vec4]) -> Vec<(String, String)> {
    let of_factor = |name: &str, factor: f32| {
        let (title, clause) = match factor {
            1.0 => return None,
            0.0 => ("is missing", "is missing".into()),
            2.0 => ("is counted twice", "is counted twice".into()),
            ..1.0 => ("is too weak", format!("is {factor:.2} times as strong as it should be")),
            _ => ("is too strong", format!("is {factor:.2} times as strong as it should be")),
        };
        Some((format!("{name} {title}"), format!("{} {clause}", name.to_lowercase())))
    };
    let named = [("The ambient term", AMBIENT), ("The diffuse term", DIFFUSE), ("The specular term", SPECULAR)];
    let mut faults: Vec<(String, String)> =
        named.into_iter().filter_map(|(name, index)| of_factor(name, numbers[index])).collect();
    if numbers[SHININESS] != 0.0 {
        faults.push((
            "The shininess is wrong".into(),
            format!("the shininess is {:.2} times the material's", numbers[SHININESS].exp2()),
        ));
    }
    for ((numbers, &place), number) in numbers[FIRST_LIGHT..].chunks(PER_LIGHT).zip(places).zip(1..) {
        faults.extend(of_factor(&format!("Light {number}"), numbers[0]));
        let (ours, theirs) = (place.truncate(), turned(place, &numbers[1..]).truncate());
        let clause = match place.w {
            _ if numbers[1..] == [0.0; 3] => continue,
            0.0 => format!(
                "light {number} comes from {theirs:.2}, which is {:.0}° off {ours:.2}",
                theirs.angle_between(ours).to_degrees()
            ),
            _ => format!("light {number} stands at {theirs:.2}, not at {ours:.2}"),
        };
        faults.push((format!("Light {number} is misplaced"), clause));
    }
    faults
}
