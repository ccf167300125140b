//! The Phong and Blinn lighting models, in world space. The twin of `lighting.glsl`.

use super::shadow;
use super::uniforms::{DrawState, Frame, FrameLight, unit};
use crate::scene::{Material, Specular};
use glam::Vec3;

/// The light that arrives at a point, before the material colours it.
#[derive(Clone, Copy, Default)]
pub struct Illumination {
    pub diffuse: Vec3,
    pub specular: Vec3,
}

pub struct SurfaceColors {
    pub lit: Vec3,
    pub gloss: Vec3,
    pub snow: Vec3,
}

/// N, L and V. All point away from the surface.
pub struct Directions {
    pub normal: Vec3,
    pub to_light: Vec3,
    pub to_eye: Vec3,
}

pub fn direction_to_eye(frame: &Frame, position: Vec3) -> Vec3 {
    frame.fixed_to_eye.unwrap_or_else(|| unit(frame.camera.eye - position))
}

pub fn direction_to_light(_frame: &Frame, light: &FrameLight, position: Vec3) -> Vec3 {
    if light.place.w == 0.0 { light.place.truncate() } else { unit(light.place.truncate() - position) }
}

/// GLSL's `reflect(-away, normal)`.
pub fn mirrored(away: Vec3, normal: Vec3) -> Vec3 {
    normal * (2.0 * normal.dot(away)) - away
}

/// Light that falls at a slant is spread thinner, and light from behind does not arrive.
pub fn diffuse_share(&Directions { normal, to_light, .. }: &Directions) -> f32 {
    normal.dot(to_light).max(0.0)
}

pub fn specular_share(&Directions { normal, to_light, to_eye }: &Directions, model: Specular, shininess: f32) -> f32 {
    let cosine = match model {
        Specular::Phong => mirrored(to_light, normal).dot(to_eye),
        Specular::Blinn => normal.dot(unit(to_light + to_eye)),
        Specular::Off => 0.0,
    };
    if normal.dot(to_light) > 0.0 && cosine > 0.0 { cosine.powf(shininess) } else { 0.0 }
}

/// A point light fades with distance.
pub fn arriving(light: &FrameLight, position: Vec3) -> Vec3 {
    let distance = light.place.truncate().distance(position);
    let fading = light.attenuation.dot(Vec3::new(1.0, distance, distance * distance)).max(1.0);
    if light.place.w == 0.0 { light.color } else { light.color / fading }
}

pub fn illuminate(frame: &Frame, state: &DrawState, position: Vec3, normal: Vec3, shininess: f32) -> Illumination {
    let to_eye = (frame.stages.direction_to_eye)(frame, position);
    let mut sum = Illumination::default();
    for light in &frame.lights {
        let to_light = (frame.stages.direction_to_light)(frame, light, position);
        let arriving = arriving(light, position) * shadow::lit_share(frame, light, position, normal, to_light);
        let directions = Directions { normal, to_light, to_eye };
        sum.diffuse += arriving * (frame.stages.diffuse_share)(&directions);
        sum.specular += arriving * (frame.stages.specular_share)(&directions, state.features.specular, shininess);
    }
    sum
}

pub fn surface_colors(frame: &Frame, state: &DrawState, light: Illumination) -> SurfaceColors {
    let (material, ambient_light) = (&state.draw.material, frame.render.ambient);
    SurfaceColors {
        lit: light.diffuse * material.diffuse + ambient_light * material.ambient,
        gloss: light.specular * material.specular,
        snow: (light.diffuse + ambient_light) * Material::SNOW_DIFFUSE + light.specular * Material::SNOW_SPECULAR,
    }
}
