//! The fragment shader, for a 4×4 block of pixels: the twin of `mesh.frag`.

use super::lighting::{direction_to_eye, illuminate, mirrored, surface_colors};
use super::varyings::{Alphas, Colors, Varyings, slot};
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::lanes::{Floats, Portable, Vec3s, splat};
use crate::cpu::fast::output::Shades;
use crate::scene::{AlphaMode, Material, Shading, Texture, color::MIP_TINTS};
use fearless_simd::prelude::*;
use glam::Vec3;

/// What `texture(map, v.uv)` gives for each map, already sampled for the whole strip.
#[derive(Default)]
pub struct Texels {
    pub color_map: Colors,
    pub shininess_map: Colors,
    pub normal_map: Colors,
    pub emission_map: Colors,
    /// The colour map's, if they are used.
    pub alphas: Alphas,
}

#[inline(always)]
fn texture<S: Simd>(map: &Colors, v: &Varyings<S>) -> Vec3s<S> {
    Vec3s::load(v.simd, &map[v.column])
}

/// A pixel's colour before any reflection, and the normal about which to reflect.
#[derive(Clone, Copy)]
pub struct Shaded<S: Simd> {
    pub color: Vec3s<S>,
    pub normal: Vec3s<S>,
}

#[inline(always)]
fn surface_normal<S: Simd>(state: &DrawState, v: &Varyings<S>, texels: &Texels) -> Vec3s<S> {
    let normal = v.direction(slot::NORMAL);
    let material = &state.draw.material;
    if !state.features.normal_map {
        return normal;
    }

    let tangent = v.vec3(slot::TANGENT);
    let bitangent = normal.cross(tangent) * v.float(slot::TANGENT + 3);
    let bump = texture(&texels.normal_map, v) * Vec3::splat(2.0) - Vec3::ONE;
    tangent
        .mul_add(
            bump.x * material.normal_strength,
            bitangent.mul_add(bump.y * material.normal_strength, normal * bump.z),
        )
        .unit()
}

#[inline(always)]
fn mip_tint<S: Simd>(image: &Texture, v: &Varyings<S>) -> Vec3s<S> {
    let level = (v.mip_level(image) + 0.5).floor();
    let cycle = level - (level / MIP_TINTS.len() as f32).floor() * MIP_TINTS.len() as f32;
    let mut tint = Vec3s::splat(v.simd, MIP_TINTS[0]);
    for (index, &color) in MIP_TINTS.iter().enumerate() {
        tint = Vec3s::select(cycle.simd_eq(index as f32), Vec3s::splat(v.simd, color), tint);
    }
    tint
}

#[inline(always)]
pub fn shade<S: Simd, const SHADOWS: bool>(
    frame: &Frame,
    state: &DrawState,
    v: &Varyings<S>,
    texels: &Texels,
) -> Shaded<S> {
    let (simd, material, features) = (v.simd, &state.draw.material, &state.features);
    let (zero, one) = (Vec3s::splat(simd, Vec3::ZERO), Vec3s::splat(simd, Vec3::ONE));

    let mut tint = one;
    if let (true, Some(image)) = (features.texture && features.shading != Shading::Normals, &material.texture) {
        tint = texture(&texels.color_map, v);
        if features.mip_tint {
            tint = tint.mix(mip_tint(image, v), splat(simd, 0.5));
        }
    }
    let normal = if state.needs.normal { surface_normal(state, v, texels) } else { zero };

    let mut shininess = splat(simd, material.shininess);
    let (mut lit, mut gloss, snow) = match features.shading {
        Shading::Phong => {
            if features.shininess_map {
                shininess = texture(&texels.shininess_map, v).x.mul_add(material.shininess - 1.0, 1.0);
            }
            let colors = surface_colors(
                frame,
                material,
                illuminate::<S, SHADOWS>(frame, state, v.position(), normal, shininess),
            );
            (colors.lit, colors.gloss, colors.snow)
        }
        // The corners were lit, and their vertex colours are already in `lit`.
        Shading::Gouraud | Shading::Flat => (v.vec3(slot::COLOR), v.vec3(slot::GLOSS), v.vec3(slot::SNOW)),
        Shading::Unlit => (one * material.diffuse, zero, one * Vec3::splat(Material::SNOW_DIFFUSE)),
        Shading::Normals => (normal.abs(), zero, zero),
    };
    if features.vertex_colors && matches!(features.shading, Shading::Phong | Shading::Unlit) {
        tint = tint * v.vec3(slot::COLOR);
    }
    if let (true, Some(altitude)) = (features.snow, material.snow_altitude) {
        let is_snow = v.position().y.simd_gt(altitude);
        (tint, lit, gloss) =
            (Vec3s::select(is_snow, one, tint), Vec3s::select(is_snow, snow, lit), Vec3s::select(is_snow, zero, gloss));
    }

    Shaded { color: tint * lit + gloss, normal }
}

/// The direction in which the environment is looked up.
#[inline(always)]
pub fn mirrored_view<S: Simd>(frame: &Frame, v: &Varyings<S>, shaded: &Shaded<S>) -> Vec3s<S> {
    mirrored(direction_to_eye(frame, v.position()), shaded.normal)
}

#[inline(always)]
pub fn with_reflection<S: Simd>(state: &DrawState, color: Vec3s<S>, reflected: Vec3s<S>) -> Vec3s<S> {
    color.mix(reflected, splat(color.x.simd, state.draw.material.reflectivity))
}

#[inline(always)]
pub fn with_emission<S: Simd>(state: &DrawState, color: Vec3s<S>, texels: &Texels, column: usize) -> Vec3s<S> {
    match (state.features.emission, state.features.emission_map) {
        (false, _) => color,
        (true, false) => color + state.draw.material.emission,
        (true, true) => color + Vec3s::load(color.x.simd, &texels.emission_map[column]) * state.draw.material.emission,
    }
}

/// As [`Shades`] keeps it.
#[inline(always)]
pub fn alpha<S: Simd>(state: &DrawState, v: &Varyings<S>, texels: &Texels) -> Floats<S> {
    let (simd, material) = (v.simd, &state.draw.material);
    let mut alpha = splat(simd, material.opacity);
    if state.features.texture {
        alpha *= texels.alphas[v.column].load(simd);
    }
    if state.features.vertex_alphas {
        alpha *= v.float(slot::ALPHA);
    }
    if state.features.alpha == AlphaMode::Mask {
        return alpha.simd_lt(material.alpha_cutoff).select(splat(simd, Shades::DISCARDED), splat(simd, Shades::SOLID));
    }
    alpha.at_least(0.0).at_most(1.0)
}
