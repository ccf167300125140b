//! Finds, from positions alone, which triangles come near which pixels.
//!
//! The textbook takes every triangle in turn. With this, whoever runs it over a part of the picture hands it only
//! those that can matter there. The survey asks the frame's own stages where a vertex lands and what is clipped or
//! culled, so it holds for a pipeline with mistakes in it too.

use super::Abandon;
use super::textbook::assemble::doubled_area;
use super::textbook::clip::{self, Corner};
use super::textbook::edge::first_sample_from;
use super::textbook::{DrawState, Frame, PixelRect, vertex, viewport};
use crate::scene::{DrawingOrder, Mode, Winding};
use glam::{I64Vec2, IVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

/// Instances are taken about this many triangles at a time, which bounds the memory for their lists.
const TRIANGLES_PER_BATCH: usize = 1 << 20;
/// Less work than this is not worth sharing between threads.
const LEAST_SHARE: usize = 1 << 13;
/// How far a thin line, a small point or a legal rounding can reach past a triangle.
const MARGIN_PX: i32 = 2;
/// OpenGL lets a vertex move by 1/16 pixel, and our own snap is a little more.
pub const VERTEX_SLACK_PX: f32 = 1.0 / 16.0 + 1.0 / 256.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Sieve {
    /// The triangles that may give a fragment.
    MayDraw,
    /// Those that may if their vertices move by [`VERTEX_SLACK_PX`].
    MayDrawIfMoved,
    /// Also those that are culled, that fall between the samples, or that lie before the near plane or past the far.
    AllNear,
}

/// A triangle, and pixels beyond which it draws nothing.
#[derive(Clone, Copy)]
pub struct Found {
    pub number: u32,
    pub reach: PixelRect,
}

pub struct Survey<'a> {
    frame: &'a Frame<'a>,
    pub order: DrawingOrder,
    drops_what_is_behind: bool,
    margin_px: i32,
}

/// A vertex after stages 1 to 3.
#[derive(Clone, Copy)]
struct Landing {
    clip_position: Vec4,
    /// `None` if it is outside the frustum.
    snapped_subpx: Option<IVec2>,
}

impl<'a> Survey<'a> {
    pub fn new(frame: &'a Frame<'a>) -> Self {
        let behind_eye = [Vec2::ZERO, Vec2::X, Vec2::Y].map(|corner| (corner / 2.0).extend(-2.0).extend(-1.0));
        Self {
            frame,
            order: DrawingOrder::new(frame.world, frame.render, &frame.camera),
            margin_px: MARGIN_PX + frame.render.line_width_px.max(frame.render.point_size_px) as i32 / 2,
            drops_what_is_behind: (frame.stages.clip)(frame, behind_eye).is_empty(),
        }
    }

    /// Hands `take` the triangles whose reach `is_wanted`, in drawing order, some at a time.
    /// Returns how many vertices were transformed, or `None` if the work was abandoned.
    pub fn run(
        &self,
        sieve: Sieve,
        is_wanted: &(impl Fn(PixelRect) -> bool + Sync),
        abandon: Abandon,
        mut take: impl FnMut(Vec<Found>),
    ) -> Option<u64> {
        let copies = |state: &'a DrawState<'a>| (0..state.draw.offsets.len()).map(move |copy| (state, copy));
        let mut instances = (self.frame.draws.iter().flat_map(copies))
            .filter(|&(state, copy)| self.instance_reach(state, state.draw.offsets[copy]).is_some_and(is_wanted));
        let mut transformed = 0;
        loop {
            let (mut batch, mut triangle_count) = (Vec::new(), 0);
            // A sorted order runs through all its instances at once, and they come last.
            let mut is_sorted = false;
            while (triangle_count < TRIANGLES_PER_BATCH || is_sorted)
                && let Some((state, copy)) = instances.next()
            {
                is_sorted = state.draw.first_in_scene >= self.order.first_sorted;
                batch.push((state, copy));
                triangle_count += state.mesh.triangles.len();
                transformed += state.mesh.positions.len() as u64;
            }
            if abandon() || batch.is_empty() {
                return (!abandon()).then_some(transformed);
            }
            let sift = |&(state, copy): &(&DrawState, usize)| self.sift_instance(state, copy, sieve, is_wanted);
            let mut found = batch.par_iter().map(sift).collect::<Vec<_>>().concat();
            if is_sorted {
                found.par_sort_unstable_by_key(|found| self.order.place_of(found.number));
            }
            take(found);
        }
    }

    /// Everything that [`Sieve::AllNear`] finds.
    pub fn all_near(&self, is_wanted: &(impl Fn(PixelRect) -> bool + Sync), abandon: Abandon) -> Option<Vec<u32>> {
        let mut numbers = Vec::new();
        self.run(Sieve::AllNear, is_wanted, abandon, |found| numbers.extend(found.iter().map(|found| found.number)))?;
        Some(numbers)
    }

    fn sift_instance(
        &self,
        state: &DrawState,
        copy: usize,
        sieve: Sieve,
        is_wanted: &(impl Fn(PixelRect) -> bool + Sync),
    ) -> Vec<Found> {
        let (frame, mesh) = (self.frame, state.mesh);
        let land = |(index, &model): (usize, &Vec3)| {
            let clip_position = match &state.program {
                Some(program) => program.clip_position(copy, index),
                None => vertex::transform(frame, state, state.draw.offsets[copy], model).1,
            };
            let corner = Corner { clip_position, weights: Vec3::ZERO, edge: None };
            let is_inside = clip::outcode(frame, clip_position) == 0;
            let snapped_subpx = is_inside.then(|| viewport::project(frame, &corner).snapped_subpx.as_ivec2());
            Landing { clip_position, snapped_subpx }
        };
        let landings: Vec<Landing> =
            mesh.positions.par_iter().with_min_len(LEAST_SHARE).enumerate().map(land).collect();

        let first_number = state.draw.first_in_scene + (copy * mesh.triangles.len()) as u32;
        let sift = |(index, vertices): (usize, &[u32; 3])| {
            let reach = self.triangle_reach(state, vertices.map(|vertex| &landings[vertex as usize]), sieve)?;
            let reach = reach.intersection(PixelRect::of(frame.size));
            (!reach.is_empty() && is_wanted(reach)).then(|| Found { number: first_number + index as u32, reach })
        };
        mesh.triangles.par_iter().with_min_len(LEAST_SHARE).enumerate().filter_map(sift).collect()
    }

    fn triangle_reach(&self, state: &DrawState, corners: [&Landing; 3], sieve: Sieve) -> Option<PixelRect> {
        let [Some(a), Some(b), Some(c)] = corners.map(|corner| corner.snapped_subpx) else {
            return self.reach_of_points(&corners.map(|corner| corner.clip_position));
        };
        let (frame, [a, b, c]) = (self.frame, [a, b, c].map(|corner| corner.as_i64vec2()));
        let pixel_from = |subpx: I64Vec2| IVec2::from(subpx.to_array().map(|at| first_sample_from(&frame.choices, at)));
        let slack_px = if sieve == Sieve::MayDrawIfMoved { VERTEX_SLACK_PX } else { 0.0 };
        let slack_subpx = (slack_px * frame.choices.subpixels() as f32) as i64 + i64::from(slack_px > 0.0);
        let (low, high) = (a.min(b).min(c) - slack_subpx, a.max(b).max(c) + slack_subpx);
        let spread_subpx = if frame.is_multisampled() { frame.choices.subpixels() / 2 } else { 0 };
        let samples = PixelRect { min: pixel_from(low - spread_subpx), end: pixel_from(high + spread_subpx + 1) };
        if sieve == Sieve::AllNear || state.mode != Mode::Solid {
            return Some(PixelRect { min: samples.min - self.margin_px, end: samples.end + self.margin_px });
        }
        if samples.is_empty() {
            return None;
        }
        let area = doubled_area(a, b, c);
        let may_turn_over = area.abs() <= 2 * slack_subpx * (high - low).element_sum();
        let winding = if area > 0 { Winding::Ccw } else { Winding::Cw };
        (may_turn_over || !(frame.stages.is_culled)(frame, state, winding)).then_some(samples)
    }

    fn instance_reach(&self, state: &DrawState, offset: Vec3) -> Option<PixelRect> {
        // A user's vertex shader can put a vertex anywhere.
        if state.program.is_some() {
            return Some(PixelRect::of(self.frame.size));
        }
        let in_clip_space = |model: Vec3| vertex::transform(self.frame, state, offset, model).1;
        let reach = self.reach_of_points(&state.draw.model_bounds.corners().map(in_clip_space))?;
        Some(reach.intersection(PixelRect::of(self.frame.size))).filter(|reach| !reach.is_empty())
    }

    /// The reach of anything that lies between these points.
    fn reach_of_points(&self, clip_positions: &[Vec4]) -> Option<PixelRect> {
        let frame = self.frame;
        if self.drops_what_is_behind && clip_positions.iter().all(|position| position.w < 0.0) {
            return None;
        }
        let (mut low, mut high) = (Vec2::INFINITY, Vec2::NEG_INFINITY);
        for &position in clip_positions {
            let window_px = (frame.stages.to_window)(frame, position).truncate();
            if position.w <= 0.0 || !window_px.is_finite() {
                return Some(PixelRect::of(frame.size));
            }
            (low, high) = (low.min(window_px), high.max(window_px));
        }
        // Where a far-flung edge is cut, rounding moves it by a share of its length.
        let margin_px = self.margin_px as f32 + 1e-5 * low.abs().max(high.abs());
        let on_picture = |px: Vec2| px.clamp(Vec2::NEG_ONE, frame.size.to_vec2()).as_ivec2();
        Some(PixelRect { min: on_picture(low - margin_px), end: on_picture(high + margin_px) })
    }
}
