//! What can be read straight off the image's colours: a tone curve, one colour for everything, or a missing sky.

use super::triangles::MOST_TRIANGLES;
use crate::analysis::diagnose::case::{Case, commonest, opaque};
use crate::analysis::diagnose::guesses::{is_lit, uses};
use crate::analysis::diagnose::theory::{Edit, Freedom, Guess, Theory, ToneCurves};
use crate::cpu;
use crate::cpu::mistakes::Stage;
use crate::cpu::textbook::fragment::Shaded;
use crate::scene::{Cull, Mesh, Mode, Picture, Shading, color};
use glam::{Vec2, Vec3};
use std::sync::Arc;

/// Fewer pixels than this say nothing of what one of our bytes becomes.
const LEAST_WITNESSES: usize = 6;

/// For each of our bytes that is common enough, the median of theirs.
fn medians(case: &Case, ours: &Picture, channel: usize) -> Vec<Vec2> {
    let mut seen = vec![Vec::new(); 256];
    for (our, their) in ours.pixels.iter().zip(&case.image.pixels).filter(|(our, _)| our[3] != 0) {
        seen[usize::from(our[channel])].push(their[channel]);
    }
    let median = |(byte, theirs): (usize, &mut Vec<u8>)| {
        let middle = theirs.len() / 2;
        (theirs.len() >= LEAST_WITNESSES)
            .then(|| Vec2::new(byte as f32, f32::from(*theirs.select_nth_unstable(middle).1)))
    };
    seen.iter_mut().enumerate().filter_map(median).collect()
}

/// Straight lines between the points, and level beyond them.
fn curve_through(points: &[Vec2]) -> [u8; 256] {
    std::array::from_fn(|byte| {
        let after = points.partition_point(|point| point.x < byte as f32).min(points.len() - 1);
        let (from, to) = (points[after.saturating_sub(1)], points[after]);
        (from.y + (to.y - from.y) * ((byte as f32 - from.x) / (to.x - from.x).max(1.0)).clamp(0.0, 1.0)).round() as u8
    })
}

/// Whether theirs is a function of ours, channel by channel.
pub fn tone(case: &Case, ours: &Picture) -> Option<Guess> {
    let points = [0, 1, 2].map(|channel| medians(case, ours, channel));
    // A few flat colours fit some curve whatever is wrong with them; and a tone curve never turns back.
    let turns_back = |points: &Vec<Vec2>| {
        let travelled: f32 = points.windows(2).map(|pair| (pair[1].y - pair[0].y).abs()).sum();
        travelled > 1.3 * (points[points.len() - 1].y - points[0].y).abs() + 8.0
    };
    if points.iter().any(|points| points.len() < 16) || points.iter().any(turns_back) {
        return None;
    }
    let curves: ToneCurves = points.each_ref().map(|points| curve_through(points));
    let seen = match points.each_ref().map(|points| in_words(points)) {
        words if words.iter().all(|words| words == "right") => return None,
        [red, green, blue] if red == green && green == blue => format!("Each of your channels is {red}."),
        [red, green, blue] => format!("Your red is {red}; your green is {green}; and your blue is {blue}."),
    };
    let cure = "The colours are right until they become bytes. Clamp to 0 to 1, encode only if the scene is sRGB, and store round(255 · c).";
    let guess = Guess::new(Stage::Output, ["Tone curve", &seen, cure]).with(Edit::Tone(Arc::new(curves)));
    Some(Guess { freedom: Freedom::Curve, ..guess })
}

fn in_words(points: &[Vec2]) -> String {
    let fits = |curve: &dyn Fn(f32) -> f32| {
        points.iter().filter(|point| (255.0 * curve(point.x / 255.0).clamp(0.0, 1.0) - point.y).abs() > 4.0).count()
            * 10
            < points.len()
    };
    let inside: Vec<Vec2> = points
        .iter()
        .filter(|point| point.min_element() > 12.0 && point.max_element() < 243.0)
        .map(|point| *point / 255.0)
        .collect();
    let middle = inside.get(inside.len() / 2).copied().unwrap_or(Vec2::splat(0.5));
    let (gain, power, offset) = (middle.y / middle.x, middle.y.ln() / middle.x.ln(), middle.y - middle.x);
    let (first, last) = (points[0], points[points.len() - 1]);
    match () {
        _ if fits(&|ours| ours) => "right".into(),
        _ if fits(&|ours| 1.0 - ours) => "ours inverted".into(),
        _ if fits(&|ours| ours * gain) => format!("{gain:.1} times ours"),
        _ if fits(&|ours| ours.powf(power)) => format!("ours to the power {power:.1}"),
        _ if fits(&|ours| ours + offset) => format!("ours {:+.0}", (51.0 * offset).round() * 5.0),
        _ => format!("a curve of ours that takes {} to {} and {} to {}", first.x, first.y, last.x, last.y),
    }
}

/// For someone who has coverage and depth, and nothing more.
fn next_step(case: &Case) -> (Stage, &'static str) {
    match () {
        _ if is_lit(case.right) => {
            (Stage::Lighting, "light each pixel: the ambient term, and each light's diffuse term by N·L")
        }
        _ if uses(case.right, |features| features.texture) => {
            (Stage::Texture, "interpolate uv and read the texture there")
        }
        _ => (Stage::Interpolation, "give each triangle its material's colour, times its vertices' colours"),
    }
}

fn linear(case: &Case, bytes: [u8; 3]) -> Vec3 {
    let stored = Vec3::from(bytes.map(f32::from)) / 255.0;
    if case.right.scene.render.srgb { stored.map(color::linear_from_srgb) } else { stored }
}

/// Each triangle has some colour of its own, which is read off the image.
pub fn one_for_each_triangle(case: &Case, theory: &Theory) -> Option<Guess> {
    let (world, varies) = (&case.right.world, |features: crate::scene::Features| {
        features.vertex_colors || features.has_maps() || matches!(features.shading, Shading::Phong | Shading::Gouraud)
    });
    if !uses(case.right, varies)
        || world.triangle_count() > MOST_TRIANGLES
        || world.draws.iter().any(|draw| draw.offsets.len() > 1)
    {
        return None;
    }
    let numbers = case.with_frame(theory, |frame| cpu::triangle_numbers(frame, case.abandon))?;
    let mut seen = vec![Vec::new(); world.triangle_count() as usize];
    numbers
        .iter()
        .zip(&case.image.pixels)
        .for_each(|(number, &theirs)| number.iter().for_each(|&number| seen[number as usize].push(theirs)));
    let found: Vec<_> = seen.iter().map(|colors| commonest(colors.iter().copied())).collect();
    let telling = || seen.iter().zip(&found).filter(|(colors, _)| colors.len() >= LEAST_WITNESSES);
    let alike: f32 = telling().map(|(colors, found)| colors.len() as f32 * found.map_or(0.0, |(_, share)| share)).sum();
    let is_drawn =
        |(_, found): (_, &Option<([u8; 3], f32)>)| found.is_some_and(|(bytes, _)| !case.is_background(opaque(bytes)));
    if alike <= 0.97 * telling().map(|(colors, _)| colors.len() as f32).sum::<f32>()
        || 10 * telling().filter(|&one| is_drawn(one)).count() < 8 * telling().count()
    {
        return None;
    }
    let painted = |draw: &crate::scene::Draw| {
        let own = &found[draw.first_in_scene as usize..][..draw.mesh.triangles.len()];
        let colors = own.iter().flat_map(|found| [linear(case, found.map_or([0; 3], |(bytes, _)| bytes)); 3]).collect();
        Arc::new(if draw.mesh.is_point_cloud { (*draw.mesh).clone() } else { Mesh { colors, ..draw.mesh.to_soup() } })
    };
    let (meshes, (stage, next)): (Vec<Arc<Mesh>>, _) = (world.draws.iter().map(painted).collect(), next_step(case));
    let words = [
        "One colour for each triangle",
        "Each triangle shows where it should, in a single colour of its own.",
        &format!("Next, {next}."),
    ];
    let guess = Guess { freedom: Freedom::Curve, ..Guess::new(stage, words) }.scene(move |loaded| {
        loaded.scene.render.shading = Shading::Unlit;
        Arc::make_mut(&mut loaded.world)
            .draws
            .iter_mut()
            .zip(&meshes)
            .for_each(|(draw, mesh)| draw.mesh = mesh.clone());
    });
    Some(guess.stages(|stages| {
        stages.shade_fragment = |_, _, fragment| Shaded { color: fragment.varyings.color, ..Shaded::default() }
    }))
}

/// Everything that is drawn has one colour: as triangles, or as only their edges or corners.
pub fn one_color(case: &Case) -> Vec<Guess> {
    let drawn = case.image.pixels.iter().copied().filter(|&pixel| !case.is_background(pixel));
    let Some((bytes, _)) = commonest(drawn).filter(|&(_, share)| share > 0.9) else { return Vec::new() };
    let (stage, next) = next_step(case);
    let diffuse = linear(case, bytes);
    let painted = move |guess: Guess| {
        let guess = guess.materials(move |material| material.diffuse = diffuse);
        guess.stages(|stages| {
            stages.shade_fragment = |_, state, _| Shaded { color: state.draw.material.diffuse, ..Shaded::default() }
        })
    };
    let seen = format!("Everything that is drawn is {bytes:?}.");
    let mut guesses = vec![painted(Guess::new(stage, ["One colour for everything", &seen, &format!("Next, {next}.")]))];
    for (mode, title) in [(Mode::Wireframe, "Only the edges"), (Mode::Points, "Only the vertices")] {
        let words = [
            title,
            &format!("Lines or points of {bytes:?} are drawn in the right places."),
            "Next, fill the triangles: take every pixel whose centre is inside.",
        ];
        let guess = painted(Guess::new(Stage::Coverage, words)).render(move |render| render.mode = mode);
        guesses.extend([guess.clone(), guess.render(|render| render.cull = Cull::None)]);
    }
    guesses
}

/// One colour where the environment should show.
pub fn plain_background(case: &Case, ours: &Picture) -> Option<Guess> {
    case.right.sky()?;
    let unlike = case.image.pixels.iter().zip(&ours.pixels).filter(|(theirs, ours)| theirs[..3] != ours[..3]);
    let (bytes, _) = commonest(unlike.map(|(theirs, _)| *theirs)).filter(|&(_, share)| share > 0.2)?;
    let seen = format!("Where nothing is drawn your image is {:?}.", &opaque(bytes)[..3]);
    let guess = Guess::new(
        Stage::Output,
        ["No environment yet", &seen, "Next, look each such pixel's ray up in the cube map."],
    );
    Some(guess.frame(move |frame| (frame.sky, frame.background) = (None, bytes)))
}
