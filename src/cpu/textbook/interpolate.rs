//! Stage 6: a covered pixel becomes a fragment, with its own depth and its own mix of the corners' varyings.

use super::depth::DepthPlane;
use super::varyings::Varyings;
use super::{Frame, Shape, Triangle, line};
use glam::{DVec2, IVec2, Vec2, Vec3};

#[derive(Clone, Copy, Debug, Default)]
pub struct Fragment {
    pub pixel: IVec2,
    pub depth_plane: DepthPlane,
    /// `gl_FrontFacing`
    pub is_front: bool,
    /// Of the triangle's three corners.
    pub weights: Vec3,
    pub varyings: Varyings,
    /// GLSL's `dFdx(uv)` and `dFdy(uv)`, where there is an image to read.
    pub uv_per_px: [Vec2; 2],
}

impl Fragment {
    /// At the pixel's centre.
    pub fn depth(&self) -> u32 {
        self.depth_plane.at(self.pixel.as_vec2())
    }
}

pub fn fragment(frame: &Frame, triangle: &Triangle, shape: &Shape, pixel: IVec2) -> Fragment {
    let weights = (frame.stages.weights)(triangle, shape, pixel.as_vec2());
    let has_maps = triangle.state.features.has_maps();
    Fragment {
        pixel,
        depth_plane: DepthPlane::of(shape),
        is_front: triangle.is_front,
        weights,
        varyings: Varyings::blend(&triangle.corners, weights),
        uv_per_px: if has_maps { uv_per_px(frame, triangle, shape, pixel) } else { [Vec2::ZERO; 2] },
    }
}

/// A GPU shades pixels in 2×2 quads, even those outside the triangle, so that it can take their differences.
pub fn uv_per_px(frame: &Frame, triangle: &Triangle, shape: &Shape, pixel: IVec2) -> [Vec2; 2] {
    let weights_at = |step: IVec2| (frame.stages.weights)(triangle, shape, ((pixel & !1) + step).as_vec2());
    let at_quad = weights_at(IVec2::ZERO);
    [IVec2::X, IVec2::Y].map(|step| uv_change(triangle, weights_at(step) - at_quad))
}

/// How far uv moves when the weights change by this much.
pub fn uv_change(triangle: &Triangle, weight_change: Vec3) -> Vec2 {
    let [a, b, c] = triangle.corners.each_ref().map(|corner| corner.varyings.uv);
    (b - a) * weight_change.y + (c - a) * weight_change.z
}

/// The share of each of the triangle's corners in the point of its surface that is seen at `point_px`.
///
/// Equal steps across the screen are not equal steps across a surface that recedes. What is linear on screen is
/// anything divided by w, so the weights are mixed in that form, and then brought back to a sum of 1.
pub fn weights(_triangle: &Triangle, shape: &Shape, point_px: Vec2) -> Vec3 {
    let mut over_w = glam::DVec3::ZERO;
    for (corner, share) in shape.corners().iter().zip(screen_shares(shape, point_px.as_dvec2())) {
        over_w += corner.weights.as_dvec3() * (share / f64::from(corner.w));
    }
    let weights = (over_w / over_w.element_sum()).as_vec3();
    // A shape of no extent has no inside.
    if weights.is_finite() { weights } else { shape.corners()[0].weights }
}

/// Barycentric coordinates on the screen, up to a common factor.
fn screen_shares(shape: &Shape, point_px: DVec2) -> [f64; 3] {
    match shape {
        // A corner's share is the area of the triangle that the point makes with the other two.
        Shape::Triangle(corners) => {
            let [a, b, c] = corners.map(|corner| corner.position_px.as_dvec2() - point_px);
            [b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)]
        }
        // An end's share is the distance to the other end, along the longer axis.
        Shape::Line(ends) => {
            let axis = usize::from(!line::is_shallow(ends));
            let [from, to] = ends.map(|end| f64::from(end.position_px[axis]) - point_px[axis]);
            [to, -from, 0.0]
        }
        Shape::Point(_) => [1.0, 0.0, 0.0],
    }
}
