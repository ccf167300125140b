//! Perspective-correct interpolation.
//!
//! An attribute is not linear across the screen, but attribute / w is, and so is 1 / w. Both come from three
//! *weights*: each corner's screen barycentric divided by that corner's w. The weights can be had straight from the
//! clip positions, with no division, so they hold for a triangle that was clipped or reaches behind the eye.

use super::corners::{self, Corner};
use super::varyings::{Needs, STRIP_BLOCKS, Strip, slot};
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::lanes::{Floats, LANES, Portable, Stored, Vec3s, Words, splat};
use crate::cpu::fast::project::SAMPLE_PX;
use crate::cpu::fast::tile::FragmentId;
use crate::scene::Mode;
use fearless_simd::prelude::*;
use glam::Vec3;

/// Up to sixteen visible triangles of one draw, set up together.
#[derive(Default)]
pub struct Batch {
    pub instances: Stored<u32>,
    pub triangles: Stored<u32>,
    /// A pixel of each triangle. Planes are measured from it, which keeps their numbers small and exact.
    anchors: [Stored<f32>; 2],
    /// For each slot: its change per pixel in x and in y, and its value at the anchor.
    planes: [[Stored<f32>; 3]; slot::SLOPES],
}

/// The three weights, each as a plane: change per pixel in x and in y, and value at `anchor`, where they sum to 1.
///
/// `edge` is the edge or corner that a line or point was drawn from.
#[inline(always)]
fn weight_planes<S: Simd>(
    frame: &Frame,
    mode: Mode,
    clip: &[[Floats<S>; 4]; 3],
    edge: Words<S>,
    anchor: [Floats<S>; 2],
) -> [Vec3s<S>; 3] {
    let simd = anchor[0].simd;
    let zero = Vec3s::splat(simd, Vec3::ZERO);
    let at_corner = Vec3s::splat(simd, Vec3::Z);
    // Only ratios matter; this keeps products in range whatever the scene's units.
    let scale = clip[0][3].abs().at_least(clip[1][3].abs()).at_least(clip[2][3].abs()).recip();
    let mut corners = [zero; 3];
    for (corner, &clip) in corners.iter_mut().zip(clip) {
        *corner = homogeneous_pixel(frame, clip, anchor) * scale;
    }

    let mut weights = [zero; 3];
    for index in 0..3 {
        let (next, previous) = ((index + 1) % 3, (index + 2) % 3);
        if mode == Mode::Solid {
            // The cross product of two points is the line through them: zero on the opposite edge.
            weights[index] = corners[next].cross(corners[previous]);
            continue;
        }
        let (from, to) = if mode == Mode::Points {
            let along = entry_share(clip[index], clip[next]);
            (at_corner * (-along + 1.0), at_corner * along)
        } else {
            line_weights(corners[index], corners[next], frame.is_multisampled())
        };
        let is_this_edge = edge.simd_eq(index as u32);
        weights[index] = Vec3s::select(is_this_edge, from, weights[index]);
        weights[next] = Vec3s::select(is_this_edge, to, weights[next]);
    }

    let per_total = (weights[0].z + weights[1].z + weights[2].z).recip();
    let is_degenerate = !per_total.abs().simd_lt(1e30);
    for (weight, fallback) in weights.iter_mut().zip([at_corner, zero, zero]) {
        *weight = Vec3s::select(is_degenerate, fallback, *weight * per_total);
    }
    weights
}

/// (x·w, y·w, w), with x and y in pixels from `anchor`.
#[inline(always)]
fn homogeneous_pixel<S: Simd>(frame: &Frame, [x, y, _, w]: [Floats<S>; 4], anchor: [Floats<S>; 2]) -> Vec3s<S> {
    let viewport = &frame.viewport;
    let center = viewport.half_size - SAMPLE_PX;
    Vec3s {
        x: x * viewport.half_size.x - (anchor[0] - center.x) * w,
        y: y * viewport.half_size.y - (anchor[1] - center.y) * w,
        z: w,
    }
}

/// How far along an edge it enters the frustum. A point stands there: at the corner itself, if that is inside.
#[inline(always)]
fn entry_share<S: Simd>(from: [Floats<S>; 4], to: [Floats<S>; 4]) -> Floats<S> {
    let mut share = splat(from[0].simd, 0.0);
    for plane in 0..6 {
        let (axis, sign) = (plane / 2, [-1.0, 1.0][plane % 2]);
        let (start, end) = (from[3] + from[axis] * sign, to[3] + to[axis] * sign);
        share = start.simd_lt(0.0).select(share.at_least(start / (start - end)), share);
    }
    share
}

/// Each end's weight falls to zero at the other end: along the line's longer axis, or along a rectangle's length.
#[inline(always)]
fn line_weights<S: Simd>(from: Vec3s<S>, to: Vec3s<S>, is_rectangle: bool) -> (Vec3s<S>, Vec3s<S>) {
    let (along_x, along_y) = (to.x * from.z - from.x * to.z, to.y * from.z - from.y * to.z);
    let (is_shallow, zero) = (along_x.abs().simd_ge(along_y.abs()), splat(along_x.simd, 0.0));
    let (along_x, along_y) = if is_rectangle {
        (along_x, along_y)
    } else {
        (is_shallow.select(along_x, zero), is_shallow.select(zero, along_y))
    };
    (
        Vec3s { x: -along_x * to.z, y: -along_y * to.z, z: along_x * to.x + along_y * to.y },
        Vec3s { x: along_x * from.z, y: along_y * from.z, z: -(along_x * from.x + along_y * from.y) },
    )
}

impl Batch {
    /// Shades the corners of the fragments' triangles, and turns each varying into a plane over the screen.
    #[inline(always)]
    pub fn set_up<S: Simd>(&mut self, frame: &Frame, state: &DrawState, ids: Words<S>, anchors: [Floats<S>; 2]) {
        let (simd, (numbers, edges)) = (ids.simd, FragmentId::numbers_and_corners(ids));
        self.triangles.store(numbers - state.draw.first_in_scene);
        if state.draw.offsets.len() > 1 {
            let per_copy = state.mesh.triangles.len() as u32;
            for (instance, triangle) in self.instances.0.iter_mut().zip(&mut self.triangles.0) {
                (*instance, *triangle) = (*triangle / per_copy, *triangle % per_copy);
            }
        }
        self.anchors[0].store(anchors[0]);
        self.anchors[1].store(anchors[1]);
        let mut shaded = [Corner::new(simd); 3];
        corners::shade(simd, frame, state, self, &mut shaded);
        let clip = [shaded[0].clip_position, shaded[1].clip_position, shaded[2].clip_position];
        let weights = weight_planes(frame, state.mode, &clip, edges, anchors);
        let [a, b, c] = &shaded;
        state.needs.for_each_slot(
            #[inline(always)]
            |slot| {
                weights[0]
                    .mul_add(a.varyings[slot], weights[1].mul_add(b.varyings[slot], weights[2] * c.varyings[slot]))
                    .store(&mut self.planes[slot]);
            },
        );
    }

    /// Evaluates one triangle's planes at a block's pixels, and gives each slot's values to `write`.
    #[inline(always)]
    pub fn interpolate<S: Simd>(
        &self,
        lane: usize,
        [x, y]: [Floats<S>; 2],
        needs: &Needs,
        mut write: impl FnMut(usize, Floats<S>),
    ) {
        let (dx, dy) = (x - self.anchors[0].0[lane], y - self.anchors[1].0[lane]);
        needs.for_each_slot(
            #[inline(always)]
            |slot| {
                let [per_x, per_y, at_anchor] = &self.planes[slot];
                write(slot, dx.mul_add(per_x.0[lane], dy.mul_add(per_y.0[lane], at_anchor.0[lane])));
            },
        );
        if needs.slopes {
            for index in 0..6 {
                write(slot::SLOPES + index, splat(x.simd, self.planes[index % 3][index / 3].0[lane]));
            }
        }
    }

    /// The same for a whole strip of the first triangle, a slot at a time.
    #[inline(always)]
    pub fn interpolate_first<S: Simd>(&self, simd: S, pixels: &[[Stored<f32>; 2]], needs: &Needs, strip: &mut Strip) {
        let [anchor_x, anchor_y] = [self.anchors[0].0[0], self.anchors[1].0[0]];
        needs.for_each_slot(
            #[inline(always)]
            |slot| {
                let [per_x, per_y, at_anchor] = self.planes[slot].each_ref().map(|of_all| of_all.0[0]);
                for (values, [x, y]) in strip.0[slot].iter_mut().zip(pixels) {
                    let (dx, dy) = (x.load(simd) - anchor_x, y.load(simd) - anchor_y);
                    values.store(dx.mul_add(per_x, dy.mul_add(per_y, at_anchor)));
                }
            },
        );
    }

    /// The first triangle's slopes, which hold for every strip of it.
    #[inline(always)]
    pub fn spread_first_slopes(&self, strip: &mut Strip) {
        for index in 0..6 {
            strip.0[slot::SLOPES + index] = [Stored([self.planes[index % 3][index / 3].0[0]; LANES]); STRIP_BLOCKS];
        }
    }
}
