//! How a surface answers light: as the scene file overrides it, and as the renderers get it.

use super::Texture;
use glam::{Vec2, Vec3};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The `[objects.material]` table. Each key that is given overrides the model's own; an empty path removes its map.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MaterialKeys {
    pub diffuse: Option<Vec3>,
    /// In place of `diffuse` while textures are switched off. Without its texture, a white surface burns out.
    pub untextured: Option<Vec3>,
    pub ambient: Option<Vec3>,
    pub specular: Option<Vec3>,
    pub shininess: Option<f32>,
    pub reflectivity: Option<f32>,
    pub texture: Option<String>,
    pub shininess_map: Option<String>,
    pub normal_map: Option<String>,
    pub normal_strength: Option<f32>,
    /// Turns the normal map's bumps into cavities.
    pub normal_inverted: Option<bool>,
    pub uv_scale: Option<Vec2>,
    pub snow_altitude: Option<f32>,
}

#[derive(Clone)]
pub struct Material {
    pub diffuse: Vec3,
    pub ambient: Vec3,
    pub specular: Vec3,
    pub shininess: f32,
    /// Zero when the scene has no environment to reflect.
    pub reflectivity: f32,
    pub texture: Option<Arc<Texture>>,
    /// Its red channel runs the specular exponent from 1 up to `shininess`.
    pub shininess_map: Option<Arc<Texture>>,
    pub normal_map: Option<Arc<Texture>>,
    /// Scales the normal map's x and y; negative for cavities.
    pub normal_strength: f32,
    pub uv_scale: Vec2,
    /// Above this world height the surface is white and glossy.
    pub snow_altitude: Option<f32>,
}

impl Material {
    pub const DEFAULT_DIFFUSE: Vec3 = Vec3::splat(0.8);
    pub const DEFAULT_SHININESS: f32 = 32.0;
    pub const SNOW_DIFFUSE: f32 = 0.95;
    pub const SNOW_SPECULAR: f32 = 0.5;
}

impl Default for Material {
    fn default() -> Self {
        Self {
            diffuse: Self::DEFAULT_DIFFUSE,
            ambient: Self::DEFAULT_DIFFUSE,
            specular: Vec3::ZERO,
            shininess: Self::DEFAULT_SHININESS,
            reflectivity: 0.0,
            texture: None,
            shininess_map: None,
            normal_map: None,
            normal_strength: 1.0,
            uv_scale: Vec2::ONE,
            snow_altitude: None,
        }
    }
}
