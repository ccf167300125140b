//! The colours that a user's shader may give. Nothing is known of how they follow from its inputs, so each freedom is
//! taken at a few places across its range.

use super::Cause;
use super::colors::DIAGONALS;
use super::nearby::Piece;
use super::range::Range;
use crate::cpu::textbook::depth::FARTHEST;
use crate::cpu::textbook::{Frame, framebuffer};
use crate::cpu::user_shader::{Leeway, Running};
use glam::{IVec2, Vec2};
use std::ops::ControlFlow;

/// A rough measure of the footprint moves the level by up to a half, and an uneven mix of two by a third more.
const MIP_BIASES: [f32; 6] = [-0.3, 0.3, -0.6, 0.6, -0.9, 0.9];
const ANYTHING: Range = Range { least: [0; 3], most: [255; 3], alphas: [0.0, 1.0] };
/// Colours this far apart under approximate arithmetic are noise, as from `fract(sin(x) * 43758.5)`.
const NOISY: u8 = 16;

pub fn shade(running: &Running, frame: &Frame, piece: &Piece, pixel: IVec2, leeway: Leeway) -> Range {
    match running.shade_with(frame, &piece.triangle, &piece.shape, pixel, leeway) {
        shaded if shaded.is_discarded => Range { alphas: [0.0; 2], ..Range::EMPTY },
        shaded => Range::of(framebuffer::stored_color(&frame.stages, frame.render, shaded.color), shaded.alpha),
    }
}

/// Hands `add` the colours of ever greater freedoms. `exact` is the frame with filters that round nothing.
pub fn search<B>(
    running: &Running,
    [frame, exact]: [&Frame; 2],
    piece: &Piece,
    pixel: IVec2,
    mut add: impl FnMut(Range, Cause) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let (plain, with) = (Leeway::default(), |leeway: Leeway| shade(running, exact, piece, pixel, leeway));
    let nudges = |texels: f32| DIAGONALS.into_iter().filter(|_| running.has_images()).map(move |side| side * texels);
    add(shade(running, frame, piece, pixel, plain), Cause::Filtering)?;
    add(with(plain), Cause::Filtering)?;
    nudges(1.0 / 16.0)
        .try_for_each(|nudge_texels| add(with(Leeway { nudge_texels, ..plain }).widened(1), Cause::Filtering))?;

    // The inputs' last digits differ too.
    let hair_px = |seed: u32| Vec2::from_angle(2.4 * seed as f32) / 512.0;
    let wobbled: Vec<Range> =
        (1..=24).map(|wobble| with(Leeway { wobble, shift_px: hair_px(wobble), ..plain })).collect();
    let spread = wobbled.iter().copied().fold(Range::EMPTY, Range::union);
    let is_wide = (0..3).any(|channel| spread.most[channel].saturating_sub(spread.least[channel]) > NOISY);
    // A hard step gives just two colours.
    let is_varied = wobbled.iter().filter(|one| one.least != spread.least && one.least != spread.most).count() > 2;
    add(if is_wide && is_varied { Range { alphas: spread.alphas, ..ANYTHING } } else { spread }, Cause::Precision)?;
    if running.is_undefined(frame, &piece.triangle, &piece.shape, pixel) {
        add(ANYTHING, Cause::Undefined)?;
    }
    for level in (0..15).filter(|_| running.has_images()) {
        add(with(Leeway { unsure_level: Some(level as f32), ..plain }), Cause::Undefined)?;
    }

    let biases = || MIP_BIASES.into_iter().filter(|_| running.has_images());
    let mut levels = biases()
        .flat_map(|mip_bias| nudges(1.0 / 16.0).map(move |nudge_texels| Leeway { mip_bias, nudge_texels, ..plain }));
    levels.try_for_each(|leeway| add(with(leeway).widened(1), Cause::MipLevel))?;
    for texels in [0.5, 1.0, 1.5].into_iter().filter(|_| frame.render.anisotropy > 1) {
        for (mip_bias, nudge_texels) in
            [-1.0, 0.0, 1.0, 2.0].into_iter().flat_map(|bias| nudges(texels).map(move |nudge| (bias, nudge)))
        {
            add(with(Leeway { mip_bias, nudge_texels, ..plain }), Cause::Anisotropy)?;
        }
    }
    for shift_px in shifts(piece) {
        add(with(Leeway { shift_px, ..plain }), Cause::Edge)?;
        biases()
            .skip(2)
            .take(2)
            .try_for_each(|mip_bias| add(with(Leeway { shift_px, mip_bias, ..plain }), Cause::Edge))?;
    }
    ControlFlow::Continue(())
}

fn shifts(piece: &Piece) -> impl Iterator<Item = Vec2> + use<> {
    let sides = DIAGONALS.into_iter().chain([Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y]);
    let slack_px = piece.slack_px;
    sides.flat_map(move |side| [0.3, 1.0].map(|share| side * share * slack_px))
}

/// The least and the most that the shader writes to `gl_FragDepth`, if it does.
pub fn depths(frame: &Frame, piece: &Piece, pixel: IVec2) -> Option<[f64; 2]> {
    let running = Running::of(piece.triangle.state).filter(|running| running.program().depth.is_some())?;
    let depth = |shift_px: Vec2| {
        running.shade_with(frame, &piece.triangle, &piece.shape, pixel, Leeway { shift_px, ..Leeway::default() }).depth
    };
    let all = DIAGONALS
        .into_iter()
        .filter_map(|side| depth(side * piece.slack_px))
        .map(|depth| f64::from(depth) / f64::from(FARTHEST));
    Some(all.fold([1.0, 0.0], |[least, most]: [f64; 2], depth| [least.min(depth), most.max(depth)]))
}
