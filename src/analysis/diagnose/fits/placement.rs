//! The flip, scale, turn and shift that lay our picture on theirs, down to a fraction of a pixel.

use super::minimize::{Model, Numbers};
use crate::analysis::diagnose::case::Case;
use crate::analysis::diagnose::guesses::placement::moved;
use crate::analysis::diagnose::samples::Trial;
use crate::analysis::diagnose::theory::Guess;
use crate::cpu::mistakes::Stage;
use crate::scene::Picture;
use glam::{DVec2, Mat4, Vec2, Vec3};

/// Scales and the turn are held as the pixels that they move a point this far from the pivot, so that one step suits all.
const ARM_PX: f32 = 200.0;
const SCALE_X: usize = 0;
const SCALE_Y: usize = 1;
const SHIFT_X: usize = 2;
const SHIFT_Y: usize = 3;
const TURN: usize = 4;

/// The middle of what is drawn, in pixels from the picture's middle with y up, and its spread on each axis.
fn moments(case: &Case, picture: &Picture) -> Option<(Vec2, Vec2)> {
    let (width, middle) = (picture.size.width as usize, picture.size.to_vec2().as_dvec2() / 2.0 - 0.5);
    let drawn = picture.pixels.iter().enumerate().filter(|(_, pixel)| !case.is_background(**pixel));
    let points =
        drawn.map(|(index, _)| DVec2::new((index % width) as f64 - middle.x, middle.y - (index / width) as f64));
    let (count, sum, squares) = points
        .fold((0.0, DVec2::ZERO, DVec2::ZERO), |(count, sum, squares), at| (count + 1.0, sum + at, squares + at * at));
    (count > 8.0).then(|| {
        ((sum / count).as_vec2(), (squares / count - (sum / count).powf(2.0) + 1.0 / 12.0).map(f64::sqrt).as_vec2())
    })
}

/// About the picture's middle.
struct Move {
    scale: Vec2,
    turn_radians: f32,
    shift_px: Vec2,
}

impl Move {
    /// The numbers scale and turn about `pivot_px`, so that changing those does not call for another shift.
    fn new(numbers: &[f32], pivot_px: Vec2) -> Self {
        let (scale, turn_radians) = (Vec2::new(numbers[SCALE_X], numbers[SCALE_Y]) / ARM_PX, numbers[TURN] / ARM_PX);
        let moved_pivot = Vec2::from_angle(turn_radians).rotate(pivot_px * scale);
        Self { scale, turn_radians, shift_px: Vec2::new(numbers[SHIFT_X], numbers[SHIFT_Y]) + pivot_px - moved_pivot }
    }

    fn applied(self, guess: Guess) -> Guess {
        guess.frame(move |frame| {
            let px_from_ndc = Mat4::from_scale((frame.picture_size().to_vec2() / 2.0).extend(1.0));
            let in_px = Mat4::from_translation(self.shift_px.extend(0.0))
                * Mat4::from_rotation_z(self.turn_radians)
                * Mat4::from_scale(Vec3::from((self.scale, 1.0)));
            moved(frame, px_from_ndc.inverse() * in_px * px_from_ndc);
        })
    }
}

pub fn fit(trial: &Trial, ours: &Picture) -> Option<Guess> {
    let case = trial.samples.case;
    let ((pivot_px, our_spread), (their_middle, their_spread)) = (moments(case, ours)?, moments(case, case.image)?);
    let about = |pivot_px: Vec2| {
        move |numbers: &[f32]| Move::new(numbers, pivot_px).applied(Guess::fitted(Stage::Placement, [""; 3]))
    };
    let model = Model { trial, guess: &about(pivot_px) };

    let numbers = |scale: Vec2, shift_px: Vec2, degrees: f32| {
        vec![scale.x * ARM_PX, scale.y * ARM_PX, shift_px.x, shift_px.y, degrees.to_radians() * ARM_PX]
    };
    let (spread, onto_theirs) = (their_spread / our_spread, their_middle - pivot_px);
    let mut starts: Vec<Numbers> = [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]]
        .map(|flip| numbers(spread * Vec2::from(flip), onto_theirs, 0.0))
        .into();
    let is_far_off = (spread - 1.0).abs().max_element() > 0.02 || onto_theirs.length() > 2.0;
    // Where the picture's sides cut a scene off, its spread misleads, and sizes and places are simply tried.
    for factor in (-8..=8).map(|step| 1.12_f32.powi(step)).filter(|_| is_far_off) {
        starts.extend(
            [Vec2::splat(factor), Vec2::new(factor, 1.0)].map(|scale| numbers(scale, pivot_px * (scale - 1.0), 0.0)),
        );
    }
    let half = case.size().to_vec2() / 2.0;
    starts.extend([[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]].into_iter().filter(|_| is_far_off).flat_map(
        |side| {
            [
                numbers(Vec2::ONE, half * Vec2::from(side), 0.0),
                numbers(Vec2::splat(2.0), half * Vec2::from(side) + pivot_px, 0.0),
            ]
        },
    ));
    let size = (their_spread.length() / our_spread.length()) * Vec2::ONE;
    starts.extend((1..24).filter(|_| is_far_off).map(|step| numbers(size, onto_theirs, 15.0 * step as f32)));
    starts.push(numbers(Vec2::ONE, onto_theirs, 0.0));

    let start = model.best_of(model.at(numbers(Vec2::ONE, Vec2::ZERO, 0.0)), starts);
    let free: &[usize] =
        if is_far_off { &[SCALE_X, SCALE_Y, SHIFT_X, SHIFT_Y, TURN] } else { &[SCALE_X, SCALE_Y, SHIFT_X, SHIFT_Y] };
    let near = model.by_steps(start, free, if is_far_off { 6.0 } else { 0.5 }, 0.4);
    if near.loss > 0.85 * trial.loss {
        return None;
    }
    let found = Move::new(&model.by_steps(near, free, 0.2, 0.02).numbers, pivot_px);

    // A bug's numbers are round about the picture's middle.
    let model = Model { trial, guess: &about(Vec2::ZERO) };
    let mut best = model.at(numbers(found.scale, found.shift_px, found.turn_radians.to_degrees()));
    best = model.rounded(best, TURN, &[0.0]);
    for index in [SCALE_X, SCALE_Y] {
        let unit = ARM_PX.copysign(best.numbers[index]);
        best = model.rounded(best, index, &[unit]);
    }
    for index in [SHIFT_X, SHIFT_Y] {
        let nearest_half = (2.0 * best.numbers[index]).round() / 2.0;
        best = model.rounded(best, index, &[0.0, nearest_half]);
    }
    let found = Move::new(&best.numbers, Vec2::ZERO);
    let [title, seen, cure] = words(case, &found)?;
    Some(found.applied(Guess::fitted(Stage::Placement, [&title, &seen, &cure])))
}

fn words(case: &Case, &Move { scale, turn_radians, shift_px }: &Move) -> Option<[String; 3]> {
    let (mut titles, mut seen, mut cures) = (Vec::new(), Vec::new(), Vec::<String>::new());
    let mut say = |title: &'static str, what: String, cure: &str| {
        titles.push(title);
        seen.push(what);
        cures.push(cure.into());
    };
    if scale.x < 0.0 {
        say("mirrored", "is mirrored left to right".into(), "The camera's right is forward × up.");
    }
    if scale.y < 0.0 {
        say("upside down", "is upside down".into(), "Window y points up, and an image's rows run down.");
    }
    let size = scale.abs();
    if size != Vec2::ONE {
        let is_even = (size.x / size.y - 1.0).abs() < 0.004;
        let what = if is_even {
            format!("is {:.3} times the right size", size.y)
        } else {
            format!("is {:.3} times as wide and {:.3} times as high as it should be", size.x, size.y)
        };
        say("scaled", what, &scale_cause(case, size, is_even));
    }
    if turn_radians != 0.0 {
        let degrees = (turn_radians.to_degrees() + 180.0).rem_euclid(360.0) - 180.0;
        say(
            "turned",
            format!(
                "is turned {:.1}° {}",
                degrees.abs(),
                if degrees > 0.0 { "counter-clockwise" } else { "clockwise" }
            ),
            "Check the camera's up vector, and that x and y are not swapped.",
        );
    }
    if shift_px != Vec2::ZERO {
        let along = |px: f32, [less, more]: [&str; 2]| {
            (px != 0.0).then(|| format!("{:.2} pixels {}", px.abs(), if px < 0.0 { less } else { more }))
        };
        let ways: Vec<String> = [along(shift_px.x, ["to the left", "to the right"]), along(shift_px.y, ["down", "up"])]
            .into_iter()
            .flatten()
            .collect();
        let cure = match shift_px.abs().max_element() {
            ..0.8 => {
                "Half a pixel is the sample's place: test and interpolate at (x + 0.5, y + 0.5), and add no half anywhere else."
            }
            ..1.3 => "A whole pixel is an index off by one: the row for y is height - 1 - y.",
            _ => {
                "The viewport is x = (ndc.x + 1) · width / 2, and the same for y. Check that, and the camera's target."
            }
        };
        say("shifted", format!("lies {}", ways.join(" and ")), cure);
    }
    (!titles.is_empty()).then(|| {
        [format!("Picture {}", titles.join(" and ")), format!("Your picture {}.", seen.join(", and ")), cures.join(" ")]
    })
}

fn scale_cause(case: &Case, size: Vec2, is_even: bool) -> String {
    let (camera, aspect) = (&case.right.scene.camera, case.size().aspect());
    let is_about = |value: f32, usual: f32| (value / usual - 1.0).abs() < 0.01 || (value * usual - 1.0).abs() < 0.01;
    if ((size - 1.0) * case.size().to_vec2()).abs().max_element() < 2.5 {
        "That is about a pixel in all: the viewport spans the whole width and height, not one less or one more.".into()
    } else if !is_even && (is_about(size.x / size.y, aspect) || is_about(size.x / size.y, aspect * aspect)) {
        format!(
            "The picture's aspect ratio is {aspect:.3}: divide the projection's x scale by it once, in floating point."
        )
    } else if !is_even {
        "Check the aspect ratio, and the viewport's width and height.".into()
    } else if is_about(size.y, 2.0) {
        "NDC is 2 across, so the viewport scales by half the width and half the height.".into()
    } else {
        let fov = 2.0 * ((camera.vfov_degrees.to_radians() / 2.0).tan() / size.y).atan().to_degrees();
        format!(
            "A vertical field of view of {fov:.1}° would give that, where the scene's is {}°: the y scale is 1 / tan(vfov / 2).",
            camera.vfov_degrees
        )
    }
}
