//! The allowed range of a pixel that is more than its nearest triangle: one with samples, cut-outs or blending.
//!
//! Each sample's range is that of the opaque pieces which could show there, with the blended ones laid over it in
//! their order. One that is only perhaps there widens the range to hold both outcomes.

use super::colors::Shader;
use super::nearby::Piece;
use super::range::Range;
use super::{Cause, visible};
use crate::cpu::textbook::Frame;
use crate::scene::AlphaMode;
use glam::{DVec2, IVec2};
use std::cell::OnceCell;

/// Past this many shared edges at one sample, each side is taken as free to come or go by itself.
const MOST_SEAMS: u32 = 4;

/// What a pixel of the frame may hold.
pub struct Allowance {
    pub samples: Vec<Range>,
    /// Why it is not certain what shows in them, if it is not.
    pub doubt: Option<Cause>,
    /// A line or point must be drawn here, with nothing behind it.
    pub has_bare_stroke: bool,
}

#[derive(Clone, Copy)]
struct Layer<'a, 'b> {
    piece: &'b Piece<'a>,
    range: Range,
    /// Nothing opaque can be before it.
    is_in_front: bool,
    is_over_sample: bool,
}

/// `near` are in drawing order. No freedom of shading beyond `freedom` is taken.
pub fn allowance(frame: &Frame, shader: &Shader, pixel: IVec2, near: &[&Piece], freedom: Cause) -> Allowance {
    let ranges = vec![OnceCell::new(); near.len()];
    let range_of = |piece: &Piece| {
        let index = near.iter().position(|other| std::ptr::eq(*other, piece)).unwrap_or_default();
        *ranges[index].get_or_init(|| shader.range(piece, pixel, freedom))
    };
    // With its least alpha (0) or its most (1).
    let is_kept = |piece: &Piece, end: usize| {
        piece.alpha_mode() != AlphaMode::Mask
            || range_of(piece).alphas[end] >= piece.triangle.state.draw.material.alpha_cutoff
    };

    let mut found = Allowance { samples: Vec::new(), doubt: None, has_bare_stroke: false };
    for point in frame.sample_offsets_px.iter().map(|offset_px| (pixel.as_vec2() + offset_px).as_dvec2()) {
        let here: Vec<&Piece> =
            near.iter().copied().filter(|piece| piece.may_cover(point) && is_kept(piece, 1)).collect();
        let sight = visible::from_point(frame, point, &here, |piece| {
            piece.alpha_mode() != AlphaMode::Blend && is_kept(piece, 0)
        });
        let (mut blended, opaque): (Vec<&Piece>, Vec<&Piece>) =
            sight.solids.iter().chain(&sight.strokes).partition(|piece| piece.alpha_mode() == AlphaMode::Blend);
        blended.sort_by_key(|piece| piece.place);

        let behind = sight.may_be_background.then(|| shader.background(pixel));
        let beneath = opaque.iter().map(|piece| range_of(piece)).chain(behind).fold(Range::EMPTY, Range::union);
        let nearest = opaque.iter().map(|piece| visible::rank(frame, piece, point)[0]).fold(1.0, f64::min);
        let layer = |piece| Layer {
            piece,
            range: range_of(piece),
            is_in_front: visible::rank(frame, piece, point)[1] < nearest,
            is_over_sample: piece.is_solid() && piece.must_be_drawn && !piece.has_edge_near(point),
        };
        let layers: Vec<Layer> = blended.into_iter().map(layer).collect();
        found.samples.push(stacked(frame, point, beneath, &layers, MOST_SEAMS));

        let has_choice = opaque.len() + usize::from(sight.may_be_background) > 1;
        let doubt = match sight.strokes.first() {
            Some(stroke) => Some(Cause::of_stroke(&stroke.shape)),
            None if sight.solids.iter().any(|piece| piece.has_edge_near(point)) => Some(Cause::Edge),
            None if opaque.iter().any(|piece| !is_kept(piece, 0)) => None,
            None => (has_choice || layers.iter().any(|layer| !layer.is_in_front)).then_some(Cause::Depth),
        };
        found.doubt = found.doubt.max(doubt);
        let is_plain = |stroke: &&Piece| stroke.must_be_drawn && is_kept(stroke, 0) && stroke.covers(frame, pixel);
        found.has_bare_stroke |= sight.solids.is_empty() && sight.strokes.iter().any(is_plain);
    }
    found
}

/// A sample by an edge that two triangles share is blended by just one of them: never by both, and never by neither.
fn stacked(frame: &Frame, point: DVec2, beneath: Range, layers: &[Layer], seams_left: u32) -> Range {
    let only_edge = |layer: &Layer| {
        let mut edges = layer.piece.edges_near(point).filter(|_| layer.piece.is_solid() && layer.piece.must_be_drawn);
        edges.next().filter(|_| !layer.is_over_sample && edges.next().is_none())
    };
    let edges: Vec<_> = layers.iter().map(only_edge).collect();
    let is_seam = |&(one, other): &(usize, usize)| {
        edges[one].zip(edges[other]).is_some_and(|(one, other)| visible::is_reverse(one, other))
    };
    let mut pairs = (0..layers.len())
        .filter(|&one| seams_left > 0 && edges[one].is_some())
        .flat_map(|one| (0..one).map(move |other| (one, other)));
    if let Some((one, other)) = pairs.find(is_seam) {
        let outcomes = [(one, other), (other, one)].map(|(drawn, left_out)| {
            let mut layers = layers.to_vec();
            layers[drawn].is_over_sample = true;
            layers.remove(left_out);
            stacked(frame, point, beneath, &layers, seams_left - 1)
        });
        return outcomes[0].union(outcomes[1]);
    }
    layers.iter().fold(beneath, |behind, layer| {
        let blend = |color: [u8; 3], alpha: f32, behind: [u8; 3]| {
            Range::of((frame.stages.blend)(color, alpha, behind, frame.render.srgb), 1.0)
        };
        let ends = layer.range.alphas.map(|alpha| {
            blend(layer.range.least, alpha, behind.least).union(blend(layer.range.most, alpha, behind.most))
        });
        // Blending may round either way.
        let blended = ends[0].union(ends[1]).widened(1);
        if layer.is_in_front && layer.is_over_sample { blended } else { blended.union(behind) }
    })
}

/// The range of the samples' mean.
pub fn resolved(frame: &Frame, samples: &[Range]) -> Range {
    let mean = |end: fn(&Range) -> [u8; 3]| {
        let colors: Vec<[u8; 4]> = samples.iter().map(end).map(|[red, green, blue]| [red, green, blue, 255]).collect();
        let [color @ .., _] = (frame.stages.mean)(&colors, frame.render.srgb);
        color
    };
    Range { least: mean(|range| range.least), most: mean(|range| range.most), alphas: [1.0; 2] }
}
