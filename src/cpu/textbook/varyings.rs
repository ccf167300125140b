//! What passes from a triangle's corners to its pixels. The twin of `varyings.glsl`.

use glam::{Vec2, Vec3, Vec4};

/// What the vertex shader gives.
#[derive(Clone, Copy, Debug, Default)]
pub struct Vertex {
    /// `gl_Position`
    pub clip_position: Vec4,
    pub varyings: Varyings,
}

/// Positions and directions are in world space.
#[derive(Clone, Copy, Debug, Default)]
pub struct Varyings {
    pub uv: Vec2,
    pub position: Vec3,
    pub normal: Vec3,
    pub color: Vec3,
    pub gloss: Vec3,
    pub snow: Vec3,
    pub tangent: Vec4,
    pub alpha: f32,
}

impl Varyings {
    /// The corners' values, mixed by weights that sum to 1.
    pub fn blend(corners: &[Vertex; 3], weights: Vec3) -> Self {
        let [a, b, c] = corners.each_ref().map(|corner| &corner.varyings);
        let Vec3 { x, y, z } = weights;
        Self {
            uv: a.uv * x + b.uv * y + c.uv * z,
            position: a.position * x + b.position * y + c.position * z,
            normal: a.normal * x + b.normal * y + c.normal * z,
            color: a.color * x + b.color * y + c.color * z,
            gloss: a.gloss * x + b.gloss * y + c.gloss * z,
            snow: a.snow * x + b.snow * y + c.snow * z,
            tangent: a.tangent * x + b.tangent * y + c.tangent * z,
            alpha: a.alpha * x + b.alpha * y + c.alpha * z,
        }
    }
}
