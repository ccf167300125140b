//! Faults between a finished colour and the file.

use crate::analysis::diagnose::case::Case;
use crate::analysis::diagnose::noise::LUMA;
use crate::analysis::diagnose::theory::{Edit, Guess, Words};
use crate::cpu::mistakes::Stage;
use crate::cpu::textbook::Stages;
use crate::scene::{Antialiasing, Mistake, color, limits};
use glam::{Vec3, Vec3Swizzles};

fn guess(words: Words, edit: fn(&mut Stages)) -> Guess {
    Guess::new(Stage::Output, words).stages(edit)
}

pub fn guesses(case: &Case) -> Vec<Guess> {
    const ORDER: Words = [
        "Channels out of order",
        "Every colour has another hue.",
        "Write red, green and blue in that order, three bytes a pixel, starting right after the header.",
    ];
    const DARK: Words = [
        "Gamma the wrong way",
        "The picture is too dark, with deep colours.",
        "To encode, raise to about 1/2.2; and only where the scene is sRGB.",
    ];
    const CLAMP: &str = "Clamp each channel to 0 to 1, and change nothing else.";
    let pale = |seen: &str, edit: fn(&mut Stages)| Guess::like(Mistake::ExtraGamma, seen).stages(edit);
    let mut guesses = vec![
        guess(ORDER, |stages| stages.to_bytes = |color| color::bytes(color.yzx())),
        guess(ORDER, |stages| stages.to_bytes = |color| color::bytes(color.zxy())),
        guess(ORDER, |stages| stages.to_bytes = |color| color::bytes(color.yxz())),
        guess(ORDER, |stages| stages.to_bytes = |color| color::bytes(color.xzy())),
        guess(
            [
                "One channel for all",
                "The picture is grey: it has only the red channel.",
                "Keep red, green and blue apart.",
            ],
            |stages| stages.to_bytes = |color| color::bytes(color.xxx()),
        ),
        guess(["Grey", "The picture has its brightness, and no hue.", "Keep red, green and blue apart."], |stages| {
            stages.to_bytes = |color| color::bytes(Vec3::splat(color.dot(LUMA)));
        }),
        pale("The picture is pale: it was raised to the power 1/2.2.", |stages| {
            stages.to_bytes = |color| color::bytes(color.powf(1.0 / 2.2))
        }),
        pale("The picture is pale: its square root was taken.", |stages| {
            stages.to_bytes = |color| color::bytes(color.powf(0.5))
        }),
        guess(
            [
                "Cast before the scaling",
                "Every channel is 0, or 255 where it reaches full brightness.",
                "Multiply by 255 first, and then round to an integer.",
            ],
            |stages| {
                stages.to_bytes = |color| color::bytes(color.floor());
            },
        ),
        guess(DARK, |stages| stages.to_bytes = |color| color::bytes(color.powf(2.2))),
        guess(DARK, |stages| stages.to_bytes = |color| color::bytes(color.map(color::linear_from_srgb))),
        Guess::like(Mistake::WrappedBytes, "The brightest places turn to dark or garish blotches.").stages(|stages| {
            stages.clamp = |color| (color * 255.0).floor().rem_euclid(Vec3::splat(256.0)) / 255.0;
        }),
        Guess::like(Mistake::WrappedBytes, "Channels at full brightness turn black: 1 was scaled to 256.").stages(
            |stages| {
                stages.clamp =
                    |color| (color.clamp(Vec3::ZERO, Vec3::ONE) * 256.0).floor().rem_euclid(Vec3::splat(256.0)) / 255.0;
            },
        ),
        guess(["Tone mapped", "The picture is dim and flat, as c / (1 + c) makes it.", CLAMP], |stages| {
            stages.clamp = |color| color.max(Vec3::ZERO) / (1.0 + color.max(Vec3::ZERO))
        }),
        guess(
            [
                "Scaled instead of clamped",
                "The brightest places keep their hue, where they should go towards white.",
                CLAMP,
            ],
            |stages| {
                stages.clamp = |color| color.max(Vec3::ZERO) / color.max_element().max(1.0);
            },
        ),
    ];
    if case.right.scene.render.srgb {
        const CURVE: &str = "Use sRGB's own curve: 12.92 c up to 0.0031308, and then 1.055 c^(1/2.4) - 0.055.";
        guesses.extend([
            guess(["Gamma 2.2 for sRGB", "The darkest shades are a little too bright.", CURVE], |stages| {
                stages.encode_srgb = |linear| linear.powf(1.0 / 2.2)
            }),
            guess(["Gamma 2 for sRGB", "The picture is a little too dark.", CURVE], |stages| {
                stages.encode_srgb = f32::sqrt
            }),
            guess(DARK, |stages| stages.encode_srgb = |linear| linear.powf(2.2)),
        ]);
    }
    guesses
}

pub fn repeated_channels() -> Vec<Guess> {
    const WORDS: Words = [
        "A channel written twice",
        "Hues are wrong: one channel stands in for another.",
        "Write red, green and blue, each once.",
    ];
    let ways: [fn(&mut Stages); 6] = [
        |stages| stages.to_bytes = |color| color::bytes(color.xyy()),
        |stages| stages.to_bytes = |color| color::bytes(color.xyx()),
        |stages| stages.to_bytes = |color| color::bytes(color.xxz()),
        |stages| stages.to_bytes = |color| color::bytes(color.xzz()),
        |stages| stages.to_bytes = |color| color::bytes(color.yyz()),
        |stages| stages.to_bytes = |color| color::bytes(color.zyz()),
    ];
    ways.map(|edit| guess(WORDS, edit)).into()
}

/// These cost many samples each, so they are tried only when no listed guess has done.
pub fn supersampling(case: &Case) -> Vec<Guess> {
    let fits = |count: &u32| {
        case.right.scene.render.antialiasing == Antialiasing::Off
            && limits::OUTPUT_SIDE.check(2 * count * case.size().width.max(case.size().height)).is_ok()
    };
    let guess = |count: u32| {
        let seen = format!("Edges are smoothed: each pixel is the mean of {count}×{count} samples.");
        Guess::new(
            Stage::Output,
            ["Supersampled", &seen, "That is no bug, but this scene asks for one sample, at each pixel's centre."],
        )
        .with(Edit::Supersample(count))
    };
    (2..=4).filter(fits).map(guess).collect()
}
