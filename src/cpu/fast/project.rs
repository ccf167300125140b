//! The textbook's viewport and depth planes, sixteen at a time. Each step rounds as the textbook's does.

use super::lanes::{Floats, Portable, Vec3s, Words, splat};
use crate::cpu::textbook::depth::{self, DepthPlane};
use crate::cpu::textbook::{self, DriverChoices};
use fearless_simd::prelude::*;
use glam::{IVec2, Vec2, Vec3};

pub const SUBPIXEL_BITS: u32 = DriverChoices::LLVMPIPE.subpixel_bits;
pub const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;
/// Where in its pixel the sample lies, on both axes.
pub const SAMPLE_PX: f32 = DriverChoices::LLVMPIPE.sample_position.x;

#[derive(Clone, Copy, Debug, Default)]
pub struct WindowVertex {
    pub position_px: Vec2,
    pub depth: f32,
    pub position_subpx: IVec2,
}

impl WindowVertex {
    #[inline(always)]
    pub fn new(position_px: Vec2, depth: f32) -> Self {
        Self {
            position_px,
            depth,
            position_subpx: (position_px * SUBPIXELS as f32).map(f32::round_ties_even).as_ivec2(),
        }
    }

    #[inline(always)]
    pub fn point(&self) -> Vec3 {
        self.position_px.extend(self.depth)
    }
}

#[derive(Clone, Copy)]
pub struct Viewport {
    /// The viewport matrix only scales and shifts, and by the same three numbers.
    pub half_size: Vec3,
}

impl Viewport {
    pub fn new(frame: &textbook::Frame) -> Self {
        Self { half_size: frame.matrices.window_from_ndc.w_axis.truncate() * Vec3::new(1.0, 1.0, frame.depth_range) }
    }

    /// For vertices inside the frustum, short of the snap: x and y in pixels, and depth.
    #[inline(always)]
    pub fn project_lanes<S: Simd>(&self, [x, y, z, w]: [Floats<S>; 4]) -> Vec3s<S> {
        let window = Vec3s { x, y, z } * w.recip() * self.half_size + self.half_size;
        Vec3s { x: window.x - SAMPLE_PX, y: window.y - SAMPLE_PX, z: window.z }
    }
}

/// [`DepthPlane::at`] for sixteen pixels.
#[inline(always)]
pub fn depths_at<S: Simd>(plane: &DepthPlane, x: Floats<S>, y: Floats<S>) -> Words<S> {
    let depth = y.mul_add_precise(plane.per_px.y, x.mul_add_precise(plane.per_px.x, plane.at_origin));
    let scaled = (depth.at_least(plane.least).at_most(1.0) * depth::FARTHEST as f32).round_ties_even();
    scaled.whole().bitcast()
}

/// Sixteen of [`DepthPlane`].
pub struct DepthPlanes<S: Simd> {
    at_origin: Floats<S>,
    per_px: [Floats<S>; 2],
    least: Floats<S>,
}

impl<S: Simd> DepthPlanes<S> {
    /// The textbook's plane of a triangle, step for step. Corners are x and y in pixels, and depth.
    #[inline(always)]
    pub fn of_triangles([a, b, c]: [Vec3s<S>; 3]) -> Self {
        let (to_b, to_c, zero) = (b - a, c - b, splat(a.x.simd, 0.0));
        let per_area = to_b.cross(to_c).z.recip();
        let per_x = to_c.y * per_area * to_b.z - to_b.y * per_area * to_c.z;
        let per_y = to_b.x * per_area * to_c.z - to_c.x * per_area * to_b.z;
        let is_sane = (per_x.abs() + per_y.abs()).simd_lt(DepthPlane::STEEPEST);
        let per_px = [is_sane.select(per_x, zero), is_sane.select(per_y, zero)];
        Self {
            at_origin: b.z - (per_px[0] * b.x + per_px[1] * b.y),
            per_px,
            least: (a.z.at_most(b.z).at_most(c.z) - DepthPlane::SLACK).at_least(zero),
        }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> DepthPlane {
        DepthPlane {
            at_origin: self.at_origin[lane],
            per_px: Vec2::new(self.per_px[0][lane], self.per_px[1][lane]),
            least: self.least[lane],
        }
    }
}
