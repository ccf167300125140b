//! Which of the pieces near a pixel could show in it.
//!
//! Moving vertices cannot open a hole between triangles that share an edge. So a sample is *sealed* by a triangle
//! over it if every edge that passes close by has another triangle on its far side, and so on for that one. Nothing
//! behind a seal can show, and the background shows only where there is none.

use super::nearby::Piece;
use crate::cpu::textbook::Frame;
use crate::cpu::textbook::depth::DepthPlane;
use crate::scene::Visibility;
use glam::DVec2;

/// The coarsest depth buffer that OpenGL allows has 16 bits.
pub const DEPTH_STEP: f64 = 1.0 / 65_535.0;
/// Two triangles' copies of a corner that clipping made can be this far apart.
const SAME_PLACE_PX: f64 = 1.0 / 512.0;

pub struct Sight<'a, 'b> {
    pub solids: Vec<&'b Piece<'a>>,
    /// Lines and points.
    pub strokes: Vec<&'b Piece<'a>>,
    pub may_be_background: bool,
}

/// The least and the most that a piece can have at a sample, of whatever decides which shows. The lowest does.
pub fn rank(frame: &Frame, piece: &Piece, point: DVec2) -> [f64; 2] {
    let passes = frame.stages.depth_test.passes;
    let (nearer_wins, farther_wins) = (passes(1, 2), passes(2, 1));
    if frame.render.visibility != Visibility::ZBuffer || nearer_wins && farther_wins {
        return [-f64::from(piece.place); 2];
    }
    let plane = DepthPlane::of(&piece.shape);
    let (corner, per_px) = (piece.shape.corners()[0], plane.per_px.as_dvec2());
    let depth = f64::from(corner.depth) + per_px.dot(point - corner.position_px.as_dvec2());
    let spread = f64::from(piece.slack_px) * per_px.abs().element_sum();
    let [mut least, mut most] = [depth - spread, depth + spread];
    if piece.outline_px.len() <= 3 {
        // A sliver's plane is too steep to trust beyond its own corners.
        let depths = piece.shape.corners().iter().map(|corner| f64::from(corner.depth));
        let (nearest, farthest) = (depths.clone().fold(f64::MAX, f64::min), depths.fold(f64::MIN, f64::max));
        [least, most] = [least, most].map(|depth| depth.max(nearest).min(farthest));
    }
    let written = super::user_shader::depths(frame, piece, point.round().as_ivec2());
    let [least, most] = written.unwrap_or([least, most]).map(|depth| depth.clamp(0.0, 1.0));
    if nearer_wins { [least, most + DEPTH_STEP] } else { [-most, DEPTH_STEP - least] }
}

/// `hides` tells whether a piece is surely opaque there.
pub fn from_point<'a, 'b>(
    frame: &Frame,
    point: DVec2,
    near: &[&'b Piece<'a>],
    hides: impl Fn(&Piece) -> bool,
) -> Sight<'a, 'b> {
    let ranked: Vec<(&Piece, [f64; 2])> = near.iter().map(|&piece| (piece, rank(frame, piece, point))).collect();
    let mut sure: Vec<_> =
        ranked.iter().filter(|(piece, _)| piece.is_solid() && piece.must_be_drawn && hides(piece)).copied().collect();
    sure.sort_by(|a, b| a.1[1].total_cmp(&b.1[1]));

    let mut horizon = f64::INFINITY;
    for (first, (piece, [_, most])) in sure.iter().enumerate() {
        if *most < horizon && piece.is_within(point, SAME_PLACE_PX) {
            horizon = horizon.min(seal(&sure, first, point));
        }
    }
    let showing = ranked.into_iter().filter(|(_, [least, _])| *least <= horizon).map(|(piece, _)| piece);
    let (solids, strokes) = showing.partition(|piece| piece.is_solid());
    // The cleared depth is a surface too.
    Sight { solids, strokes, may_be_background: horizon >= 1.0 }
}

fn is_same(a: DVec2, b: DVec2) -> bool {
    a.abs_diff_eq(b, SAME_PLACE_PX)
}

/// Outlines all run counter-clockwise, so a neighbour on an edge's far side has that edge the other way round.
pub fn is_reverse([start, end]: [DVec2; 2], [from, to]: [DVec2; 2]) -> bool {
    is_same(start, to) && is_same(end, from)
}

/// The highest rank in the seal that grows from one piece, or infinity if it leaks.
fn seal(sure: &[(&Piece, [f64; 2])], first: usize, point: DVec2) -> f64 {
    let (mut members, mut next) = (vec![first], 0);
    while let Some(&member) = members.get(next) {
        next += 1;
        // Two corners that fall together have no edge between them.
        for [from, to] in sure[member].0.edges_near(point).filter(|&[from, to]| !is_same(from, to)) {
            let has_far_side =
                |&other: &usize| other != member && sure[other].0.edges().any(|edge| is_reverse(edge, [from, to]));
            match (0..sure.len()).find(has_far_side) {
                Some(neighbour) if members.contains(&neighbour) => {}
                Some(neighbour) => members.push(neighbour),
                None => return f64::INFINITY,
            }
        }
    }
    let is_a_speck = sure[first].0.edges().all(|[from, to]| is_same(from, to));
    if is_a_speck { f64::INFINITY } else { members.iter().map(|&member| sure[member].1[1]).fold(f64::MIN, f64::max) }
}
