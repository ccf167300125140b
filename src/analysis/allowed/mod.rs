//! Whether a correct implementation could have drawn a pixel, and which of OpenGL's freedoms it would have used.
//!
//! For each pixel in question, [`nearby`] finds the triangles, lines and points that could reach it; [`visible`] finds
//! those of them that could show; and [`colors`] has the textbook shade each with everything that may vary, varied.
//! Where a pixel is made of several samples or layers, [`composite`] puts their ranges together.
//! Khronos's conformance tests judge drivers in the same way.

mod cause;
mod colors;
mod composite;
mod nearby;
mod range;
mod shadows;
#[cfg(test)]
mod tests;
mod user_shader;
mod visible;

pub use cause::{Cause, Ruling};

use crate::cpu::Abandon;
use crate::cpu::textbook::{DrawState, Frame, PixelRect, Shape};
use crate::scene::{Diagonals, Mesh, Picture, displace};
use colors::Shader;
use glam::IVec2;
use nearby::{Cells, Piece};
use rayon::prelude::*;

/// A pixel differs from another when a channel is off by more than this, of 255.
pub const TOLERANCE: u8 = 4;

/// The largest difference in red, green or blue.
pub fn error(a: [u8; 4], b: [u8; 4]) -> u8 {
    a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1])).max(a[2].abs_diff(b[2]))
}

/// Rules on the pixels of `theirs` at these indices, in their order. `ours` is the picture that `frame` gives.
/// `None` means that the work was abandoned.
pub fn judge(
    frame: &Frame,
    ours: &Picture,
    theirs: &Picture,
    indices: &[usize],
    abandon: Abandon,
) -> Option<Vec<Ruling>> {
    let first_look = |&index: &usize| match error(ours.pixels[index], theirs.pixels[index]) {
        0..=TOLERANCE => Ruling::Alike,
        _ => Ruling::Wrong,
    };
    let mut rulings: Vec<Ruling> = indices.iter().map(first_look).collect();
    Court::new(std::slice::from_ref(frame), ours, theirs).hear(indices, &mut rulings, None, abandon)?;
    if let Some(extremes) = rulings.contains(&Ruling::Wrong).then(|| shadows::extremes(frame)).flatten() {
        Court::new(&extremes, ours, theirs).hear(indices, &mut rulings, Some(Cause::Shadow), abandon)?;
    }

    for diagonals in [Diagonals::Leading, Diagonals::Trailing] {
        if !rulings.contains(&Ruling::Wrong) || frame.draws.iter().all(|state| state.draw.patches.is_none()) {
            break;
        }
        let meshes: Vec<Option<Mesh>> =
            frame.draws.iter().map(|state| cut_otherwise(frame, state, diagonals)).collect();
        let mut other = frame.clone();
        for (state, mesh) in other.draws.iter_mut().zip(&meshes) {
            state.mesh = mesh.as_ref().unwrap_or(state.mesh);
        }
        let frames = shadows::extremes(&other).map_or(vec![other], Vec::from);
        Court::new(&frames, ours, theirs).hear(indices, &mut rulings, Some(Cause::Tessellation), abandon)?;
    }
    Some(rulings)
}

fn cut_otherwise(frame: &Frame, state: &DrawState, diagonals: Diagonals) -> Option<Mesh> {
    let (patches, uv_scale) = (state.draw.patches.as_ref()?, state.draw.material.uv_scale);
    displace::displaced_mesh(patches, uv_scale, frame.render.wrap(), diagonals).ok()
}

struct Court<'a> {
    frame: &'a Frame<'a>,
    shader: Shader<'a>,
    ours: &'a Picture,
    theirs: &'a Picture,
}

impl<'a> Court<'a> {
    /// The frames differ only in their shadows.
    fn new(frames: &'a [Frame<'a>], ours: &'a Picture, theirs: &'a Picture) -> Self {
        Self { frame: &frames[0], shader: Shader::new(frames), ours, theirs }
    }

    /// Looks for a cause for each pixel that has none yet. One that is found is put down to `blamed`, if that is given.
    fn hear(&self, indices: &[usize], rulings: &mut [Ruling], blamed: Option<Cause>, abandon: Abandon) -> Option<()> {
        if self.frame.loaded.has_composite_pixels() {
            // A range takes long to find, and most pixels need little of it.
            let freedoms =
                [Cause::Filtering, Cause::Precision, Cause::Undefined, Cause::MipLevel, Cause::Anisotropy, Cause::Edge]
                    .into_iter();
            let mut freedoms = freedoms.filter(|&freedom| match freedom {
                Cause::Edge => true,
                _ if blamed.is_some() => false,
                Cause::Precision | Cause::Undefined => self.frame.draws.iter().any(|state| state.program.is_some()),
                _ => {
                    (freedom == Cause::Anisotropy) == (self.frame.render.anisotropy > 1) || freedom == Cause::Filtering
                }
            });
            return freedoms.try_for_each(|freedom| self.hear_composite(indices, rulings, freedom, blamed, abandon));
        }
        let cells = self.cells(indices, rulings, abandon)?;
        let rule_on_cell = |cell: &nearby::Cell| {
            let mut found = Vec::new();
            cell.for_each_pixel(self.frame, abandon, |case, pixel, near| {
                found.extend(self.cause(pixel, near).map(|cause| (case, blamed.unwrap_or(cause))));
            });
            found
        };
        for (case, cause) in cells.list.par_iter().flat_map_iter(rule_on_cell).collect::<Vec<_>>() {
            rulings[case] = Ruling::Allowed(cause);
        }
        (!abandon()).then_some(())
    }

    /// Each of the frame's pixels that a pixel in question is made of.
    fn cells(&self, indices: &[usize], rulings: &[Ruling], abandon: Abandon) -> Option<Cells> {
        let open = (0..indices.len()).filter(|&case| rulings[case] == Ruling::Wrong);
        let pixels = open.flat_map(|case| self.frame.pixels_at(indices[case]).pixels().map(move |pixel| (case, pixel)));
        Cells::gather(self.frame, pixels, abandon)
    }

    fn hear_composite(
        &self,
        indices: &[usize],
        rulings: &mut [Ruling],
        freedom: Cause,
        blamed: Option<Cause>,
        abandon: Abandon,
    ) -> Option<()> {
        let (frame, cells) = (self.frame, self.cells(indices, rulings, abandon)?);
        let of_cell = |cell: &nearby::Cell| {
            let mut found = Vec::new();
            cell.for_each_pixel(frame, abandon, |case, pixel, near| {
                found.push((case, pixel, composite::allowance(frame, &self.shader, pixel, near, freedom)));
            });
            found
        };
        let mut allowances: Vec<_> = cells.list.par_iter().flat_map_iter(of_cell).collect();
        allowances.sort_by_key(|&(case, ..)| case);
        for parts in allowances.chunk_by(|a, b| a.0 == b.0) {
            let (case, pixel, _) = parts[0];
            let samples: Vec<_> = parts.iter().flat_map(|(.., part)| part.samples.iter().copied()).collect();
            // A line may stray from a pixel, but it may not vanish.
            let has_vanished =
                parts.iter().any(|(.., part)| part.has_bare_stroke) && !self.shows_beside(pixel, &[], true);
            if composite::resolved(frame, &samples).admits(self.theirs.pixels[indices[case]]) && !has_vanished {
                let doubt = parts.iter().filter_map(|(.., part)| part.doubt).max();
                rulings[case] = Ruling::Allowed(blamed.or(doubt).unwrap_or(freedom));
            }
        }
        (!abandon()).then_some(())
    }

    fn color_at(&self, picture: &Picture, pixel: IVec2) -> Option<[u8; 4]> {
        PixelRect::of(self.frame.size).contains(pixel).then(|| picture.pixels[self.frame.picture_index(pixel)])
    }

    fn cause(&self, pixel: IVec2, near: &[&Piece]) -> Option<Cause> {
        let (ours, theirs) = (self.color_at(self.ours, pixel)?, self.color_at(self.theirs, pixel)?);
        let sight = visible::from_point(self.frame, pixel.as_dvec2(), near, |_| true);

        // A line may stray from a pixel, but it may not vanish.
        let mut strayed = None;
        for stroke in sight.strokes.iter().filter(|stroke| stroke.must_be_drawn && stroke.covers(self.frame, pixel)) {
            strayed = Some(Cause::of_stroke(&stroke.shape));
            if !self.shows_beside(pixel, &sight.strokes, sight.solids.is_empty()) {
                return None;
            }
        }
        let by_stroke =
            |stroke: &&Piece| self.shader.cause(stroke, pixel, theirs).map(|_| Cause::of_stroke(&stroke.shape));
        let beneath = self.cause_among_solids(pixel, &sight, [ours, theirs]).map(|cause| strayed.unwrap_or(cause));
        beneath.or_else(|| sight.strokes.iter().find_map(by_stroke))
    }

    /// Whether their picture has any of these lines or points at this pixel or beside it.
    fn shows_beside(&self, pixel: IVec2, strokes: &[&Piece], has_only_background_behind: bool) -> bool {
        let mut neighbours =
            (-1..=1).flat_map(|y| (-1..=1).map(move |x| pixel + IVec2::new(x, y) * self.frame.supersampling));
        neighbours.any(|neighbour| match self.color_at(self.theirs, neighbour) {
            // It may have strayed off the picture.
            None => true,
            Some(color) => {
                has_only_background_behind && !self.shader.background(neighbour).admits(color)
                    || strokes.iter().any(|stroke| self.shader.cause(stroke, pixel, color).is_some())
            }
        })
    }

    fn cause_among_solids(&self, pixel: IVec2, sight: &visible::Sight, [ours, theirs]: [[u8; 4]; 2]) -> Option<Cause> {
        if sight.may_be_background && self.shader.background(pixel).admits(theirs) {
            return Some(match () {
                _ if !sight.solids.is_empty() => Cause::Edge,
                _ => sight.strokes.first().map_or(Cause::Filtering, |stroke| Cause::of_stroke(&stroke.shape)),
            });
        }
        // The one that our picture shows comes first, since it needs no freedom of coverage or depth.
        let mut solids = sight.solids.clone();
        if solids.len() > 1 {
            solids.sort_by_cached_key(|solid| error(self.shader.plain_color(solid, pixel), ours));
        }
        solids.iter().enumerate().find_map(|(rank, solid)| {
            let cause = self.shader.cause(solid, pixel, theirs)?;
            Some(match rank {
                0 if ours[3] != 0 && !sight.may_be_background => cause,
                _ if solid.has_edge_near(pixel.as_dvec2()) || solids[0].has_edge_near(pixel.as_dvec2()) => Cause::Edge,
                0 => cause,
                _ => Cause::Depth,
            })
        })
    }
}

impl Cause {
    fn of_stroke(shape: &Shape) -> Self {
        if matches!(shape, Shape::Point(_)) { Self::Point } else { Self::Line }
    }
}
