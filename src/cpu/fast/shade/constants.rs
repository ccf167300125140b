//! What is the same all over a draw, and so is worked out once a frame. Floors, walls and leaves fill much of a picture.

use crate::cpu::textbook::{DrawState, Frame, FrameLight, uniforms::unit};
use crate::scene::{Shading, Specular};
use glam::Vec3;

/// A larger mesh is seldom flat, and would take too long to look through in every frame.
const MOST_VERTICES: usize = 1024;

#[derive(Clone, Copy)]
pub struct Constants {
    /// In world space.
    pub normal: Option<Vec3>,
    /// Where the whole shader comes to this, times any texture.
    pub color: Option<Vec3>,
}

impl Constants {
    pub fn new(frame: &Frame, state: &DrawState) -> Self {
        let (features, material, normals) = (state.features, &state.draw.material, &state.mesh.normals);
        let is_flat = |first: &&Vec3| normals.len() <= MOST_VERTICES && normals.iter().all(|normal| normal == *first);
        let may_be_flat = features.shading == Shading::Phong && !features.two_sided && !features.normal_map;
        let normal = normals.first().filter(|_| may_be_flat).filter(is_flat);
        // Once at the vertex, and once at the fragment.
        let normal = normal.map(|&normal| unit(unit(state.normal_matrix * normal)));

        let is_lit_evenly = features.specular == Specular::Off && frame.lights.iter().all(is_uniform);
        let lit = |normal: Vec3| {
            frame.lights.iter().fold(frame.render.ambient * material.ambient, |sum, light| {
                sum + light.color * material.diffuse * normal.dot(light.place.truncate()).max(0.0)
            })
        };
        let color = match features.shading {
            _ if features.snow
                || features.vertex_colors
                || features.mip_tint
                || features.reflection
                || features.emission =>
            {
                None
            }
            Shading::Unlit => Some(material.diffuse),
            _ => normal.filter(|_| is_lit_evenly).map(lit),
        };
        Self { normal, color }
    }
}

/// Whether it comes from one direction, and as strongly, everywhere.
#[inline(always)]
pub fn is_uniform(light: &FrameLight) -> bool {
    light.place.w == 0.0 && light.shadow.is_none()
}
