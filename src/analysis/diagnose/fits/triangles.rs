//! Which triangles are missing from the image, and what they have in common.

use crate::analysis::allowed::{TOLERANCE, error};
use crate::analysis::diagnose::case::Case;
use crate::analysis::diagnose::theory::{Guess, Theory};
use crate::cpu::mistakes::Stage;
use crate::cpu::textbook::{Frame, Triangle, clip, lighting, viewport};
use crate::cpu::{self, textbook::assemble};
use crate::scene::{Picture, Winding};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A rule is applied to every triangle of the scene, so it is looked for only in one of this size.
pub const MOST_TRIANGLES: u64 = 300_000;

/// Something to measure of a triangle.
#[derive(Clone, Copy, PartialEq)]
enum Trait {
    FacesAway,
    IsCut,
    IsOdd,
    Object,
    Number,
    AreaPx,
    Distance,
    AlongViewAxis,
    TowardsLight,
}

const TRAITS: [Trait; 9] = [
    Trait::FacesAway,
    Trait::IsCut,
    Trait::IsOdd,
    Trait::Object,
    Trait::Number,
    Trait::AreaPx,
    Trait::Distance,
    Trait::AlongViewAxis,
    Trait::TowardsLight,
];

fn measured(frame: &Frame, number: u32) -> [f32; TRAITS.len()] {
    let triangle = Triangle::numbered(frame, number);
    let corners = triangle.clip_positions();
    let polygon = viewport::project_all(frame, &clip::to_frustum(frame, corners));
    let fan = (2..polygon.len()).map(|last| {
        assemble::doubled_area(polygon[0].snapped_subpx, polygon[last - 1].snapped_subpx, polygon[last].snapped_subpx)
    });
    let area_px = fan.sum::<i64>() as f32 / 2.0 / frame.choices.subpixels().pow(2) as f32;
    let distance =
        |corner: usize| (triangle.corners[corner].varyings.position - frame.camera.eye).dot(frame.camera.forward());
    let [a, b, c] = triangle.corners.map(|corner| corner.varyings.position);
    let normal = (b - a).cross(c - a) * triangle.state.draw.world_winding().sign();
    TRAITS.map(|which| match which {
        Trait::FacesAway => f32::from((area_px > 0.0) != (triangle.state.front_winding == Winding::Ccw)),
        Trait::IsCut => f32::from(corners.iter().any(|&corner| clip::outcode(frame, corner) != 0)),
        Trait::IsOdd => (number % 2) as f32,
        Trait::Object => frame.world.locate(number).draw as f32,
        Trait::Number => number as f32,
        Trait::AlongViewAxis => f32::from(normal.dot(frame.camera.forward()) >= 0.0),
        Trait::TowardsLight => f32::from(
            frame.lights.first().is_none_or(|light| normal.dot(lighting::direction_to_light(frame, light, a)) > 0.0),
        ),
        Trait::AreaPx => area_px.abs(),
        Trait::Distance => (distance(0) + distance(1) + distance(2)) / 3.0,
    })
}

/// The missing triangles are those whose trait lies on one side of a bar.
#[derive(Clone, Copy)]
pub struct Rule {
    which: usize,
    bar: f32,
    is_above: bool,
    /// The share of the missing ones and of the others that it tells apart, whichever is less.
    pub accuracy: f32,
}

impl Rule {
    fn holds(&self, traits: &[f32]) -> bool {
        (traits[self.which] > self.bar) == self.is_above
    }

    /// What the missing triangles have in common, and what to check.
    pub fn words(&self) -> (String, &'static str) {
        const WINDING: &str = "Check the sign of the area in your culling and in your inside test.";
        let (side, bar) = (if self.is_above { "over" } else { "under" }, self.bar);
        let later = if self.is_above { "from" } else { "before" };
        match (TRAITS[self.which], self.is_above) {
            (Trait::FacesAway, true) => ("face away from the eye".into(), WINDING),
            (Trait::FacesAway, false) => ("face the eye".into(), WINDING),
            (Trait::IsCut, true) => (
                "cross a clipping plane".into(),
                "Cut such a triangle, or limit its bounding box to the picture. Do not drop it.",
            ),
            (Trait::IsCut, false) => (
                "need no clipping".into(),
                "A triangle that is wholly inside must pass through your clipper unchanged.",
            ),
            (Trait::AlongViewAxis, _) => (
                "are told apart by the camera's axis, not by the line to the eye".into(),
                "Cull by the sign of the area on screen: in perspective, each triangle is seen from its own direction.",
            ),
            (Trait::TowardsLight, _) => (
                "are told apart by whether they face the first light".into(),
                "Cull by the eye, not by the light: an unlit side is still drawn.",
            ),
            (Trait::IsOdd, _) => (
                "are every second one in the file".into(),
                "Check the step of your loop over faces, and how you split quads.",
            ),
            (Trait::Object, _) => (
                format!("belong to the objects {later} number {}", bar.ceil()),
                "Draw every object, and clear the buffers only once.",
            ),
            (Trait::Number, _) => (
                format!("are those {later} number {}", bar.ceil()),
                "Check the bounds of your loop over faces, and the width of your indices.",
            ),
            (Trait::AreaPx, _) => (
                format!("cover {side} {bar:.1} pixels each"),
                "Skip a triangle only if its area is exactly 0, and keep areas in a type that cannot overflow.",
            ),
            (Trait::Distance, _) => (
                format!("are {side} {bar:.2} from the eye"),
                "Check your near and far planes, and what you clear depth to.",
            ),
        }
    }
}

/// The triangles that show in our picture, each with whether it is missing from theirs. One that is partly there is left out.
fn witnesses(case: &Case, numbers: &[Option<u32>], ours: &Picture) -> Vec<(u32, bool)> {
    let mut counts = BTreeMap::<u32, [u32; 3]>::new();
    for ((number, &our), &their) in numbers.iter().zip(&ours.pixels).zip(&case.image.pixels) {
        if let Some([all, bare, unlike]) = number.map(|number| counts.entry(number).or_default()) {
            *all += 1;
            *unlike += u32::from(error(our, their) > TOLERANCE);
            *bare += u32::from(case.is_background(their) && !case.is_background(our));
        }
    }
    // Where most colours are wrong anyway, only the background tells that a triangle is gone.
    let total = |which: usize| counts.values().map(|count| count[which]).sum::<u32>();
    let sign = if 2 * (total(2) - total(1).min(total(2))) > total(0) - total(1) { 1 } else { 2 };
    let witness = |(&number, count): (&u32, &[u32; 3])| match 10 * count[sign] / count[0] {
        0 => Some((number, false)),
        8.. => Some((number, true)),
        _ => None,
    };
    counts.iter().filter_map(witness).collect()
}

/// The rule that best tells the missing triangles from the others, and how many are missing.
pub fn common_trait(case: &Case, frame: &Frame, ours: &Picture) -> Option<(Rule, usize)> {
    let witnesses = witnesses(case, &cpu::triangle_numbers(frame, case.abandon)?, ours);
    let mut known: Vec<_> =
        witnesses.iter().map(|&(number, is_missing)| (measured(frame, number), is_missing)).collect();
    let missing = known.iter().filter(|(_, is_missing)| *is_missing).count();
    let (all_missing, all_there) = (missing as f32, (known.len() - missing) as f32);
    let mut best: Option<Rule> = None;
    for which in (0..TRAITS.len()).filter(|_| missing > 0 && missing < witnesses.len()) {
        known.sort_by(|a, b| a.0[which].total_cmp(&b.0[which]));
        let mut missing_below = 0.0;
        for (index, pair) in known.windows(2).enumerate() {
            missing_below += f32::from(pair[0].1);
            let (of_missing, of_there) =
                (missing_below / all_missing, (index as f32 + 1.0 - missing_below) / all_there);
            for (is_above, accuracy) in
                [(false, of_missing.min(1.0 - of_there)), (true, of_there.min(1.0 - of_missing))]
            {
                if pair[0].0[which] < pair[1].0[which] && best.is_none_or(|best| accuracy > best.accuracy) {
                    best = Some(Rule { which, bar: (pair[0].0[which] + pair[1].0[which]) / 2.0, is_above, accuracy });
                }
            }
        }
    }
    Some((best?, missing))
}

pub fn fit(case: &Case, theory: &Theory, ours: &Picture) -> Option<Guess> {
    let world = &case.right.world;
    if world.triangle_count() > MOST_TRIANGLES || world.draws.iter().any(|draw| draw.offsets.len() > 1) {
        return None;
    }
    case.with_frame(theory, |frame| {
        let (rule, missing) = common_trait(case, frame, ours).filter(|(rule, _)| rule.accuracy > 0.85)?;
        let mut meshes = Vec::new();
        for draw in &frame.world.draws {
            // A triangle of no area draws nothing, and keeps the others' numbers.
            let kept = |(triangle, number): (&[u32; 3], u32)| {
                if rule.holds(&measured(frame, number)) { [triangle[0]; 3] } else { *triangle }
            };
            let triangles = Arc::new(draw.mesh.triangles.iter().zip(draw.first_in_scene..).map(kept).collect());
            meshes.push(Arc::new(crate::scene::Mesh { triangles, ..(*draw.mesh).clone() }));
        }
        let (common, cure) = rule.words();
        let seen = format!("{missing} of the triangles that should show are missing. They {common}.");
        Some(Guess::fitted(Stage::Coverage, ["Triangles missing", &seen, cure]).scene(move |loaded| {
            Arc::make_mut(&mut loaded.world)
                .draws
                .iter_mut()
                .zip(&meshes)
                .for_each(|(draw, mesh)| draw.mesh = mesh.clone());
        }))
    })
}
