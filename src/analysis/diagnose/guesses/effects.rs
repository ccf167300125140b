//! Faults of antialiasing, transparency and shadows, and what it looks like to have left them out.

use super::uses;
use crate::analysis::diagnose::theory::{Guess, Words};
use crate::cpu::mistakes::Stage;
use crate::cpu::textbook::{Frame, Stages, blend, shadow};
use crate::scene::*;
use glam::Vec3;
use std::sync::Arc;

pub fn guesses(right: &LoadedScene) -> Vec<Guess> {
    let mut guesses = of_antialiasing(&right.scene.render);
    if uses(right, |features| features.alpha == AlphaMode::Mask) {
        guesses.extend(of_cut_outs());
    }
    if uses(right, |features| features.alpha == AlphaMode::Blend) {
        guesses.extend(of_blending(right));
    }
    if uses(right, |features| features.alpha != AlphaMode::Opaque) {
        guesses.extend(of_alpha(right));
    }
    if right.shadow_plans().iter().any(Option::is_some) {
        guesses.extend(of_shadows());
    }
    if uses(right, |features| features.two_sided) {
        let words = [
            "One-sided lighting",
            "Back faces are lit as their fronts are.",
            "Reverse the normal where a two-sided triangle faces away.",
        ];
        guesses.push(Guess::new(Stage::Lighting, words).materials(|material| material.is_two_sided = false));
    }
    if uses(right, |features| features.emission) {
        let words = [
            "No emission",
            "What should glow is only lit.",
            "Add the material's emission to the colour, whatever the lights.",
        ];
        guesses.push(Guess::new(Stage::Lighting, words).materials(|material| material.emission = Vec3::ZERO));
    }
    if right.scene.render.anisotropy > 1 {
        let words = [
            "No anisotropy",
            "Surfaces seen at a slant are blurred.",
            "Next: take several samples along the footprint's longer side.",
        ];
        guesses.push(Guess::new(Stage::Texture, words).render(|render| render.anisotropy = 1));
    }
    guesses
}

fn of_antialiasing(own: &Render) -> Vec<Guess> {
    if own.antialiasing == Antialiasing::Off {
        return Vec::new();
    }
    let asked = own.antialiasing_label();
    let next = format!(
        "Next: this scene asks for {asked}. Keep a colour and a depth for each sample, and average them at the end."
    );
    let none = Guess::new(
        Stage::Coverage,
        ["No antialiasing", "Edges are stepped: each pixel has one sample, at its centre.", &next],
    );
    let mut guesses = vec![none.render(|render| render.antialiasing = Antialiasing::Off)];
    for (antialiasing, samples) in
        [(Antialiasing::Msaa, 4), (Antialiasing::Ssaa, 4), (Antialiasing::Ssaa, 9), (Antialiasing::Ssaa, 16)]
    {
        let taken = Render { antialiasing, samples, ..own.clone() }.antialiasing_label();
        let words = [
            "Other samples",
            &format!("Edges are smoothed as {taken} smooths them."),
            &format!("This scene asks for {asked}."),
        ];
        let guess = Guess::new(Stage::Coverage, words)
            .render(move |render| (render.antialiasing, render.samples) = (antialiasing, samples));
        guesses.extend((taken != asked).then_some(guess));
    }
    const PLACES: &str =
        "Put the samples where `sample_positions` has them: from the pixel's bottom-left corner, with y up.";
    if own.antialiasing == Antialiasing::Msaa {
        let mirrored = |frame: &mut Frame| frame.sample_offsets_px.iter_mut().for_each(|offset| offset.y = -offset.y);
        guesses.push(
            Guess::new(Stage::Coverage, ["Samples upside down", "The pattern of samples is mirrored.", PLACES])
                .frame(mirrored),
        );
        let squared =
            |frame: &mut Frame| frame.sample_offsets_px.iter_mut().for_each(|offset| *offset = offset.signum() / 4.0);
        guesses.push(
            Guess::new(
                Stage::Coverage,
                ["Samples on a square grid", "Nearly level edges have too few shades.", PLACES],
            )
            .frame(squared),
        );
    }
    let first_only = [
        "One sample of each pixel",
        "Edges are stepped, and a little out of place.",
        "Each pixel is the mean of all its samples.",
    ];
    guesses.push(Guess::new(Stage::Output, first_only).stages(|stages| stages.mean = |samples, _| samples[0]));
    guesses
}

fn with_mode(from: AlphaMode, to: AlphaMode) -> impl Fn(&mut Material) + Send + Sync {
    move |material| material.alpha = if material.alpha == from { to } else { material.alpha }
}

fn of_cut_outs() -> Vec<Guess> {
    let words = [
        "No cut-outs",
        "Shapes that should have holes are whole.",
        "Next: discard a fragment whose alpha is below the cutoff.",
    ];
    vec![Guess::new(Stage::Coverage, words).materials(with_mode(AlphaMode::Mask, AlphaMode::Opaque))]
}

fn of_alpha(right: &LoadedScene) -> Vec<Guess> {
    const PRODUCT: &str = "Alpha is the material's opacity, times the texture's alpha, times the vertex's.";
    let mut guesses = vec![
        Guess::new(Stage::Output, ["Opacity ignored", "The material's opacity has no effect.", PRODUCT])
            .materials(|material| material.opacity = 1.0),
        Guess::new(Stage::Texture, ["Texture's alpha ignored", "The image's clear parts are not clear.", PRODUCT])
            .stages(|stages| {
                stages.texture =
                    |frame, image, fragment| crate::cpu::textbook::texture::sample(frame, image, fragment).with_w(1.0)
            }),
    ];
    if uses(right, |features| features.vertex_alphas) {
        let guess = Guess::new(
            Stage::Interpolation,
            ["Vertex alpha ignored", "Alpha does not change from corner to corner.", PRODUCT],
        );
        guesses.push(guess.draws(|draw| Arc::make_mut(&mut draw.mesh).alphas.clear()));
    }
    guesses
}

fn of_blending(right: &LoadedScene) -> Vec<Guess> {
    const FORMULA: &str = "Store alpha · colour + (1 − alpha) · what is there.";
    let formula = |words: Words, edit: fn(&mut Stages)| Guess::new(Stage::Output, words).stages(edit);
    let opaque = [
        "No blending",
        "What should be seen through is opaque.",
        "Next: draw the blended triangles last, and mix each with what is there.",
    ];
    let mut guesses = vec![
        Guess::new(Stage::Depth, opaque).materials(with_mode(AlphaMode::Blend, AlphaMode::Opaque)),
        formula(["Alpha reversed", "What should be faint is strong, and the other way round.", FORMULA], |stages| {
            stages.blend = |color, alpha, behind, is_srgb| blend::over(color, 1.0 - alpha, behind, is_srgb)
        }),
        formula(["Colour not scaled by alpha", "See-through surfaces are too bright.", FORMULA], |stages| {
            stages.blend = |color, alpha, behind, is_srgb| added(color, blend::over([0; 3], alpha, behind, is_srgb))
        }),
        formula(["Added, not blended", "See-through surfaces only brighten what is behind them.", FORMULA], |stages| {
            stages.blend = |color, alpha, behind, is_srgb| added(blend::over(color, alpha, [0; 3], is_srgb), behind)
        }),
        formula(
            ["Blended with black", "See-through surfaces are dim, and hide what is behind them.", FORMULA],
            |stages| stages.blend = |color, alpha, _, is_srgb| blend::over(color, alpha, [0; 3], is_srgb),
        ),
    ];
    guesses.push(match right.scene.render.transparency {
        Transparency::Sorted => {
            let words = [
                "Blended in file order",
                "Where see-through surfaces overlap, a far one can lie over a near one.",
                "Sort the blended triangles far to near, by their centroids' view depth.",
            ];
            Guess::new(Stage::Depth, words).render(|render| render.transparency = Transparency::InOrder)
        }
        Transparency::InOrder => {
            let words = [
                "Sorted",
                "The see-through triangles are blended far to near.",
                "That is no bug, but this scene asks for the order of its files.",
            ];
            Guess::new(Stage::Depth, words).render(|render| render.transparency = Transparency::Sorted)
        }
    });
    guesses
}

fn added(one: [u8; 3], other: [u8; 3]) -> [u8; 3] {
    [0, 1, 2].map(|channel| one[channel].saturating_add(other[channel]))
}

fn of_shadows() -> Vec<Guess> {
    let guess = |words: Words, edit: fn(&mut Stages)| Guess::new(Stage::Lighting, words).stages(edit);
    let with_reach = |words: Words, reach: i32| {
        Guess::new(Stage::Lighting, words).frame(move |frame| {
            frame.lights.iter_mut().filter_map(|light| light.shadow.as_mut()).for_each(|map| map.plan.reach = reach)
        })
    };
    let too_large = (0..8).map(|step| {
        let words = [
            "Shadow bias too large",
            "Shadows start some way from what casts them: peter-panning.",
            "Take only as much bias as removes the acne, a few texels' widths, in world units.",
        ];
        Guess::new(Stage::Lighting, words).frame(move |frame| {
            for ShadowPlan { view, bias, slope_bias_texels, .. } in
                frame.lights.iter_mut().filter_map(|light| Some(&mut light.shadow.as_mut()?.plan))
            {
                (*bias, *slope_bias_texels) =
                    (0.015 * 1.5_f32.powi(step) * view.texel_size * view.resolution as f32, 0.0);
            }
        })
    });
    let named = [
        guess(
            [
                "No shadows",
                "Light reaches what should be in shadow.",
                "Next: draw the depths that the light sees, and test each point against them.",
            ],
            |stages| stages.shadow_test = |_, _, _| 1.0,
        ),
        guess(
            [
                "Shadow test reversed",
                "The shadows are lit, and the rest is dark.",
                "A point is lit if its depth is at most the map's.",
            ],
            |stages| stages.shadow_test = |map, face, point| 1.0 - shadow::test(map, face, point),
        ),
        guess(
            [
                "Shadow map upside down",
                "Shadows fall in mirrored places.",
                "Read the map's rows in the order in which you wrote them.",
            ],
            |stages| {
                stages.shadow_test =
                    |map, face, point| shadow::test(map, face, point.with_y(map.plan.view.resolution as f32 - point.y))
            },
        ),
        guess(
            [
                "Shadow bias the wrong way",
                "Every surface shadows itself.",
                "Take the bias off the point's depth; do not add it.",
            ],
            |stages| stages.shadow_bias = |plan, position, facing| -shadow::bias(plan, position, facing),
        ),
        guess(
            [
                "Shadow bias not in world units",
                "Shadows are missing near what casts them.",
                "Divide the bias by the map's depth, 2 · radius, before you take it off a depth from 0 to 1.",
            ],
            |stages| {
                stages.shadow_bias = |plan, position, facing| {
                    shadow::bias(plan, position, facing) * plan.view.texel_size * plan.view.resolution as f32
                }
            },
        ),
        with_reach(
            ["Hard shadows", "The shadows' edges are stepped.", "Next: take the mean of the test over 3×3 texels."],
            0,
        ),
        with_reach(
            [
                "Filtered shadows",
                "The shadows' edges are softened.",
                "That is no bug, but this scene asks for one texel's test.",
            ],
            1,
        ),
    ];
    named.into_iter().chain(too_large).collect()
}
