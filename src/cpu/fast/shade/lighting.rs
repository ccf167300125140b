//! The Phong and Blinn lighting models, in world space: the twin of `lighting.glsl`.

use super::shadow;
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::lanes::{Floats, Portable, Vec3s, pow, splat};
use crate::cpu::textbook::FrameLight;
use crate::scene::{Material, Specular};
use fearless_simd::prelude::*;
use glam::Vec3;

pub struct SurfaceColors<S: Simd> {
    pub lit: Vec3s<S>,
    pub gloss: Vec3s<S>,
    pub snow: Vec3s<S>,
}

#[inline(always)]
pub fn direction_to_eye<S: Simd>(frame: &Frame, position: Vec3s<S>) -> Vec3s<S> {
    match frame.fixed_to_eye {
        Some(direction) => Vec3s::splat(position.x.simd, direction),
        None => (Vec3s::splat(position.x.simd, frame.camera.eye) - position).unit(),
    }
}

/// GLSL's `reflect(-away, normal)`: the mirror image of a direction that points away from the surface.
#[inline(always)]
pub fn mirrored<S: Simd>(away: Vec3s<S>, normal: Vec3s<S>) -> Vec3s<S> {
    normal * (normal.dot(away) * 2.0) - away
}

/// The direction to a light, and the share of it that gets here past distance and shadows.
#[inline(always)]
pub fn incoming<S: Simd>(light: &FrameLight, position: Vec3s<S>, normal: Vec3s<S>) -> (Vec3s<S>, Floats<S>) {
    let simd = position.x.simd;
    let (mut to_light, mut share) = (Vec3s::splat(simd, light.place.truncate()), splat(simd, 1.0));
    if light.place.w != 0.0 {
        to_light = to_light - position;
        let (distance, fading) = (to_light.dot(to_light).at_least(1e-36).sqrt(), light.attenuation);
        to_light = to_light * distance.recip();
        share = distance.mul_add(fading.z, fading.y).mul_add(distance, fading.x).at_least(1.0).recip();
    }
    if let Some(map) = &light.shadow {
        share *= shadow::lit_share(map, position, to_light, normal.dot(to_light));
    }
    (to_light, share)
}

/// What the shininess is the power of; zero where there is no highlight, or too faint a one to change a pixel.
#[inline(always)]
pub fn gloss_cosine<S: Simd>(state: &DrawState, normal: Vec3s<S>, to_light: Vec3s<S>, to_eye: Vec3s<S>) -> Floats<S> {
    let facing = normal.dot(to_light);
    let cosine = if state.features.specular == Specular::Blinn {
        let half = to_light + to_eye;
        normal.dot(half) / half.dot(half).at_least(1e-36).sqrt()
    } else {
        (facing + facing).mul_sub(normal.dot(to_eye), to_light.dot(to_eye))
    };
    (facing.simd_gt(0.0) & cosine.simd_gt(state.least_gloss_cosine)).select(cosine, splat(facing.simd, 0.0))
}

#[inline(always)]
pub fn gloss<S: Simd>(cosine: Floats<S>, shininess: Floats<S>) -> Floats<S> {
    cosine.simd_gt(0.0).select(pow(cosine, shininess), splat(cosine.simd, 0.0))
}

/// For corners. Pixels take the same steps a strip at a time, in [`super::fragment`].
#[inline(always)]
pub fn surface_colors<S: Simd>(
    frame: &Frame,
    state: &DrawState,
    position: Vec3s<S>,
    normal: Vec3s<S>,
) -> SurfaceColors<S> {
    let (simd, material, to_eye) = (position.x.simd, &state.draw.material, direction_to_eye(frame, position));
    let [mut diffuse, mut specular] = [Vec3s::splat(simd, Vec3::ZERO); 2];
    for light in &frame.lights {
        let (to_light, share) = incoming(light, position, normal);
        let arriving = Vec3s::grey(share) * light.color;
        diffuse = arriving.mul_add(normal.dot(to_light).at_least(0.0), diffuse);
        if state.features.specular != Specular::Off {
            let cosine = gloss_cosine(state, normal, to_light, to_eye);
            specular = arriving.mul_add(gloss(cosine, splat(simd, material.shininess)), specular);
        }
    }
    let ambient_light = frame.render.ambient;
    SurfaceColors {
        lit: diffuse * material.diffuse + ambient_light * material.ambient,
        gloss: specular * material.specular,
        snow: (diffuse + ambient_light) * Vec3::splat(Material::SNOW_DIFFUSE)
            + specular * Vec3::splat(Material::SNOW_SPECULAR),
    }
}
