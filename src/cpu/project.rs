//! Stage 3: divide by w, stretch over the viewport, and snap to the sub-pixel grid.
//!
//! From here on y points up and positions are measured from the centre of the bottom-left pixel, so every pixel's
//! sample point has whole coordinates.

use super::lanes::{Floats, Ints, Vec3s, Words, splat};
use crate::scene::{Mistake, Mistakes};
use fearless_simd::prelude::*;
use glam::{IVec2, Mat4, Vec2, Vec3, Vec4};

/// Positions snap to 1/256 pixel. Coverage is then decided in whole numbers, which leaves no cracks.
pub const SUBPIXEL_BITS: u32 = 8;
pub const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// The largest value of a 24-bit depth buffer.
pub const FARTHEST_DEPTH: u32 = (1 << 24) - 1;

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
}

#[derive(Clone, Copy)]
pub struct Viewport {
    /// The viewport matrix only scales and shifts, and by the same three numbers.
    pub half_size: Vec3,
    /// Where in its pixel the sample point lies.
    pub sample_offset_px: f32,
    pub rounds_to_pixels: bool,
}

impl Viewport {
    pub fn new(window_from_ndc: &Mat4, depth_range: f32, mistakes: Mistakes) -> Self {
        Self {
            half_size: window_from_ndc.w_axis.truncate() * Vec3::new(1.0, 1.0, depth_range),
            sample_offset_px: if mistakes.has(Mistake::PixelCorner) { 0.0 } else { 0.5 },
            rounds_to_pixels: mistakes.has(Mistake::IntegerVertices),
        }
    }

    #[inline(always)]
    pub fn project(&self, clip_position: Vec4) -> WindowVertex {
        let ndc = clip_position.truncate() * clip_position.w.recip();
        let window = ndc * self.half_size + self.half_size;
        // A cut corner can miss its plane by a rounding error, and by any amount where w is nearly 0.
        let mut window_px =
            Vec2::new(window.x.max(-1.0), window.y.max(-1.0)).min(2.0 * self.half_size.truncate() + 1.0);
        if self.rounds_to_pixels {
            window_px = window_px.map(f32::round_ties_even);
        }
        WindowVertex::new(window_px - self.sample_offset_px, window.z)
    }

    /// [`Self::project`] for sixteen vertices inside the frustum, short of the snap: x and y in pixels, and depth.
    #[inline(always)]
    pub fn project_lanes<S: Simd>(&self, [x, y, z, w]: [Floats<S>; 4]) -> Vec3s<S> {
        let mut window = Vec3s { x, y, z } * w.recip() * self.half_size + self.half_size;
        if self.rounds_to_pixels {
            (window.x, window.y) = (window.x.round_ties_even(), window.y.round_ties_even());
        }
        Vec3s { x: window.x - self.sample_offset_px, y: window.y - self.sample_offset_px, z: window.z }
    }
}

/// Depth over the screen. Unlike other attributes it needs no perspective correction: z/w is linear in window space.
#[derive(Clone, Copy)]
pub struct DepthPlane {
    at_origin: f32,
    per_px: Vec2,
    /// A sliver's plane is too steep to trust at a snapped edge, so no fragment may come nearer than this.
    least: f32,
}

impl DepthPlane {
    /// How far [`Self::least`] lies before the nearest corner: a few rounding errors.
    pub const SLACK: f32 = 1e-6;
    /// A steeper slope comes from dividing by no area at all, and the plane is taken as level instead.
    const STEEPEST: f32 = 1e6;

    /// `a`, `b` and `c` run counter-clockwise.
    #[inline(always)]
    pub fn of_triangle([a, b, c]: &[WindowVertex; 3]) -> Self {
        let (to_b, to_c) = (b.position_px - a.position_px, c.position_px - b.position_px);
        let per_area = to_b.perp_dot(to_c).recip();
        let (rise_to_b, rise_to_c) = (b.depth - a.depth, c.depth - b.depth);
        let per_px = (to_b * per_area).perp() * rise_to_c - (to_c * per_area).perp() * rise_to_b;
        Self::through(b, per_px, a.depth.min(b.depth).min(c.depth) - Self::SLACK)
    }

    /// Depth changes along a line's longer axis, and not across it.
    #[inline(always)]
    pub fn of_line([a, b]: &[WindowVertex; 2]) -> Self {
        let along = a.position_px - b.position_px;
        let on_axis = if along.x.abs() >= along.y.abs() {
            Vec2::new(along.x * (1.0 + (along.y / along.x).powi(2)), 0.0)
        } else {
            Vec2::new(0.0, along.y * (1.0 + (along.x / along.y).powi(2)))
        };
        Self::through(a, (a.depth - b.depth) * on_axis * along.length_squared().recip(), 0.0)
    }

    #[inline(always)]
    pub fn of_point(point: &WindowVertex) -> Self {
        Self::through(point, Vec2::ZERO, 0.0)
    }

    #[inline(always)]
    fn through(vertex: &WindowVertex, per_px: Vec2, least: f32) -> Self {
        let per_px = if per_px.abs().element_sum() < Self::STEEPEST { per_px } else { Vec2::ZERO };
        Self { at_origin: vertex.depth - per_px.dot(vertex.position_px), per_px, least: least.max(0.0) }
    }

    /// The 24-bit depth at a pixel.
    #[inline(always)]
    pub fn at(&self, pixel: IVec2) -> u32 {
        let depth = self.per_px.y.mul_add(pixel.y as f32, self.per_px.x.mul_add(pixel.x as f32, self.at_origin));
        (depth.max(self.least).min(1.0) * FARTHEST_DEPTH as f32).round_ties_even() as u32
    }

    /// [`Self::at`] for sixteen pixels, with the same rounding.
    #[inline(always)]
    pub fn at_lanes<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Words<S> {
        let depth = y.mul_add_precise(self.per_px.y, x.mul_add_precise(self.per_px.x, self.at_origin));
        let scaled = (depth.max(self.least).min(1.0) * FARTHEST_DEPTH as f32).round_ties_even();
        scaled.to_int::<Ints<S>>().bitcast()
    }
}

/// Sixteen of [`DepthPlane`].
pub struct DepthPlanes<S: Simd> {
    at_origin: Floats<S>,
    per_px: [Floats<S>; 2],
    least: Floats<S>,
}

impl<S: Simd> DepthPlanes<S> {
    /// [`DepthPlane::of_triangle`], step for step. Corners are x and y in pixels, and depth.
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
            least: (a.z.min(b.z).min(c.z) - DepthPlane::SLACK).max(zero),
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
