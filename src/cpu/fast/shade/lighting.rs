//! The Phong and Blinn lighting models, in world space: the twin of `lighting.glsl`.

use super::shadow;
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::lanes::{Floats, Portable, Vec3s, pow, splat};
use crate::scene::{Material, Specular};
use fearless_simd::prelude::*;
use glam::Vec3;

/// The light that arrives at a point, before the material colours it.
#[derive(Clone, Copy)]
pub struct Illumination<S: Simd> {
    pub diffuse: Vec3s<S>,
    pub specular: Vec3s<S>,
}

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

/// Without `SHADOWS` there is no call in it, round which every register would have to be saved.
#[inline(always)]
pub fn illuminate<S: Simd, const SHADOWS: bool>(
    frame: &Frame,
    state: &DrawState,
    position: Vec3s<S>,
    normal: Vec3s<S>,
    shininess: Floats<S>,
) -> Illumination<S> {
    let simd = shininess.simd;
    let zero = Vec3s::splat(simd, Vec3::ZERO);
    let to_eye = if state.features.specular == Specular::Off { zero } else { direction_to_eye(frame, position) };
    let mut sum = Illumination { diffuse: zero, specular: zero };
    for light in &frame.lights {
        let mut to_light = Vec3s::splat(simd, light.place.truncate());
        let mut arriving = Vec3s::splat(simd, light.color);
        if light.place.w != 0.0 {
            to_light = to_light - position;
            let distance = to_light.dot(to_light).at_least(1e-36).sqrt();
            to_light = to_light * distance.recip();
            arriving = arriving
                * distance
                    .mul_add(light.attenuation.z, light.attenuation.y)
                    .mul_add(distance, light.attenuation.x)
                    .at_least(1.0)
                    .recip();
        }

        let facing = normal.dot(to_light);
        if let (true, Some(map)) = (SHADOWS, &light.shadow) {
            arriving = arriving * shadow::lit_share(map, position, to_light, facing);
        }
        sum.diffuse = arriving.mul_add(facing.at_least(0.0), sum.diffuse);

        let cosine = match state.features.specular {
            Specular::Off => continue,
            Specular::Phong => mirrored(to_light, normal).dot(to_eye),
            Specular::Blinn => normal.dot((to_light + to_eye).unit()),
        };
        let has_gloss = facing.simd_gt(0.0) & cosine.simd_gt(state.least_gloss_cosine);
        if has_gloss.any_true() {
            sum.specular = arriving.mul_add(has_gloss.select(pow(cosine, shininess), splat(simd, 0.0)), sum.specular);
        }
    }
    sum
}

#[inline(always)]
pub fn surface_colors<S: Simd>(frame: &Frame, material: &Material, light: Illumination<S>) -> SurfaceColors<S> {
    let ambient_light = frame.render.ambient;
    SurfaceColors {
        lit: light.diffuse * material.diffuse + ambient_light * material.ambient,
        gloss: light.specular * material.specular,
        snow: (light.diffuse + ambient_light) * Vec3::splat(Material::SNOW_DIFFUSE)
            + light.specular * Vec3::splat(Material::SNOW_SPECULAR),
    }
}
