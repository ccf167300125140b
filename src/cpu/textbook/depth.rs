//! Stage 8: the z-buffer. Each pixel keeps the depth of what it shows, and takes a fragment only if that is nearer.

use super::{Frame, Shape};
use crate::scene::Visibility;
use glam::{Vec2, Vec3};

/// The largest value of a 24-bit depth buffer.
pub const FARTHEST: u32 = (1 << 24) - 1;

/// `glClearDepth` and `glDepthFunc`.
#[derive(Clone, Copy)]
pub struct Test {
    pub cleared_to: u32,
    pub passes: fn(u32, u32) -> bool,
}

/// Of two fragments at the same depth, the first stays.
pub const LESS: Test = Test { cleared_to: FARTHEST, passes: |depth, stored| depth < stored };

pub fn test(frame: &Frame, depth: u32, stored: u32) -> bool {
    frame.render.visibility != Visibility::ZBuffer || (frame.stages.depth_test.passes)(depth, stored)
}

/// Depth over the screen. Unlike the varyings it needs no perspective correction: z/w is linear in window space.
///
/// Points here are x and y in pixels, and depth. The arithmetic is Mesa's, so that near ties fall the same way.
#[derive(Clone, Copy, Debug, Default)]
pub struct DepthPlane {
    pub at_origin: f32,
    pub per_px: Vec2,
    /// A sliver's plane is too steep to trust at a snapped edge, so no fragment may come nearer than this.
    pub least: f32,
}

impl DepthPlane {
    /// How far [`Self::least`] lies before the nearest corner: a few rounding errors.
    pub const SLACK: f32 = 1e-6;
    /// A steeper slope comes from dividing by no area at all, and the plane is taken as level instead.
    pub const STEEPEST: f32 = 1e6;

    pub fn of(shape: &Shape) -> Self {
        match shape {
            Shape::Triangle(corners) => Self::of_triangle(corners.map(|corner| corner.point())),
            Shape::Line(ends) => Self::of_line(ends.map(|end| end.point())),
            Shape::Point(point) => Self::through(point.point(), Vec2::ZERO, 0.0),
        }
    }

    fn of_triangle([a, b, c]: [Vec3; 3]) -> Self {
        let (first, second) = ((b - a).truncate(), (c - b).truncate());
        let per_area = first.perp_dot(second).recip();
        let per_px = (first * per_area).perp() * (c.z - b.z) - (second * per_area).perp() * (b.z - a.z);
        Self::through(b, per_px, a.z.min(b.z).min(c.z) - Self::SLACK)
    }

    /// Depth changes along a line's longer axis, and not across it.
    #[inline]
    pub fn of_line([a, b]: [Vec3; 2]) -> Self {
        let along = (a - b).truncate();
        let on_axis = if along.x.abs() >= along.y.abs() {
            Vec2::new(along.x * (1.0 + (along.y / along.x).powi(2)), 0.0)
        } else {
            Vec2::new(0.0, along.y * (1.0 + (along.x / along.y).powi(2)))
        };
        Self::through(a, (a.z - b.z) * on_axis * along.length_squared().recip(), 0.0)
    }

    #[inline]
    pub fn through(point: Vec3, per_px: Vec2, least: f32) -> Self {
        let per_px = if per_px.abs().element_sum() < Self::STEEPEST { per_px } else { Vec2::ZERO };
        Self { at_origin: point.z - per_px.dot(point.truncate()), per_px, least: least.max(0.0) }
    }

    /// The 24-bit depth at a sample.
    #[inline]
    pub fn at(&self, point_px: Vec2) -> u32 {
        let depth = self.per_px.y.mul_add(point_px.y, self.per_px.x.mul_add(point_px.x, self.at_origin));
        (depth.max(self.least).min(1.0) * FARTHEST as f32).round_ties_even() as u32
    }
}
