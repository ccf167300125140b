//! The fragment shader, for a 4×4 block of pixels: the twin of `mesh.frag`.

use super::environment::environment;
use super::lighting::{direction_to_eye, illuminate, mirrored, surface_colors};
use super::sampler::{mip_level, texture};
use super::varyings::{Varyings, slot};
use crate::cpu::frame::{DrawState, Frame};
use crate::cpu::lanes::{Floats, Vec3s, splat};
use crate::scene::{Material, Mistake, Shading, Texture, color::MIP_TINTS};
use fearless_simd::prelude::*;
use glam::Vec3;

/// A pixel's colour, `mix(tint · lit + gloss, reflected, reflectivity)`, and the terms that made it.
#[derive(Clone, Copy)]
pub struct Shaded<S: Simd> {
    pub color: Vec3s<S>,
    pub tint: Vec3s<S>,
    pub lit: Vec3s<S>,
    pub gloss: Vec3s<S>,
    pub reflected: Vec3s<S>,
    pub normal: Vec3s<S>,
    pub shininess: Floats<S>,
}

impl<S: Simd> Varyings<'_, S> {
    #[inline(always)]
    pub fn position(&self) -> Vec3s<S> {
        self.vec3(slot::POSITION)
    }

    #[inline(always)]
    pub fn mip_level(&self, image: &Texture) -> Floats<S> {
        mip_level(image, self.uv_derivatives())
    }
}

#[inline(always)]
fn surface_normal<S: Simd>(frame: &Frame, state: &DrawState, v: &Varyings<S>) -> Vec3s<S> {
    let interpolated = v.vec3(slot::NORMAL);
    let normal = if frame.mistakes.has(Mistake::UnnormalizedNormals) { interpolated } else { interpolated.unit() };
    let material = &state.draw.material;
    let (true, Some(normal_map)) = (state.features.normal_map, &material.normal_map) else { return normal };

    let tangent = v.vec3(slot::TANGENT);
    let bitangent = normal.cross(tangent) * v.float(slot::TANGENT + 3);
    let bump = texture(frame.render, normal_map, v) * Vec3::splat(2.0) - Vec3::ONE;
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
pub fn shade<S: Simd>(frame: &Frame, state: &DrawState, v: &Varyings<S>) -> Shaded<S> {
    let (simd, material, features) = (v.simd, &state.draw.material, &state.features);
    let (zero, one) = (Vec3s::splat(simd, Vec3::ZERO), Vec3s::splat(simd, Vec3::ONE));

    let mut tint = one;
    if let (true, Some(image)) = (features.texture, &material.texture) {
        tint = texture(frame.render, image, v);
        if features.mip_tint {
            tint = tint.mix(mip_tint(image, v), splat(simd, 0.5));
        }
    }
    let normal = if state.needs.normal { surface_normal(frame, state, v) } else { zero };

    let mut shininess = splat(simd, material.shininess);
    let (mut lit, mut gloss, mut snow) = (one, zero, zero);
    match features.shading {
        Shading::Phong => {
            if let (true, Some(image)) = (features.shininess_map, &material.shininess_map) {
                shininess = texture(frame.render, image, v).x.mul_add(material.shininess - 1.0, 1.0);
            }
            let colors = surface_colors(
                frame,
                material,
                illuminate(frame, state, &frame.lights, v.position(), normal, shininess),
            );
            (lit, gloss, snow) = (colors.lit, colors.gloss, colors.snow);
        }
        // The corners were lit, and their vertex colours are already in `lit`.
        Shading::Gouraud | Shading::Flat => {
            (lit, gloss, snow) = (v.vec3(slot::COLOR), v.vec3(slot::GLOSS), v.vec3(slot::SNOW))
        }
        Shading::Unlit => {
            (lit, snow) =
                (Vec3s::splat(simd, material.diffuse), Vec3s::splat(simd, Vec3::splat(Material::SNOW_DIFFUSE)))
        }
        Shading::Normals => lit = normal.abs(),
    }
    if features.vertex_colors && matches!(features.shading, Shading::Phong | Shading::Unlit) {
        tint = tint * v.vec3(slot::COLOR);
    }
    if let (true, Some(altitude)) = (features.snow, material.snow_altitude) {
        let is_snow = v.position().y.simd_gt(altitude);
        (tint, lit, gloss) =
            (Vec3s::select(is_snow, one, tint), Vec3s::select(is_snow, snow, lit), Vec3s::select(is_snow, zero, gloss));
    }

    let mut color = tint * lit + gloss;
    let mut reflected = zero;
    if let (true, Some(surroundings)) = (features.reflection, &frame.world.environment) {
        reflected = environment(surroundings, mirrored(direction_to_eye(frame, v.position()), normal));
        color = color.mix(reflected, splat(simd, material.reflectivity));
    }
    Shaded { color, tint, lit, gloss, reflected, normal, shininess }
}
