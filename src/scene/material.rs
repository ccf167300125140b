//! How a surface answers light: as the scene file overrides it, and as the renderers get it.

use super::choice::choice;
use super::{Filter, Texture, UserShader, Wrap};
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
    pub alpha: Option<AlphaMode>,
    pub opacity: Option<f32>,
    pub alpha_cutoff: Option<f32>,
    pub two_sided: Option<bool>,
    pub emission: Option<Vec3>,
    pub emission_map: Option<String>,
    pub unlit: Option<bool>,
    pub hides_back: Option<bool>,
    /// For this object's images, in place of the scene's. The wrap is along u, and along v.
    pub filter: Option<Filter>,
    pub wrap: Option<[Wrap; 2]>,
}

impl MaterialKeys {
    pub fn maps_mut(&mut self) -> [&mut Option<String>; 4] {
        [&mut self.texture, &mut self.shininess_map, &mut self.normal_map, &mut self.emission_map]
    }
}

choice! {
    /// What a fragment's alpha does. Alpha is the opacity times the texture's alpha times the vertex's.
    AlphaMode {
    Opaque = "opaque", "Opaque", "Alpha is ignored.";
    Mask = "mask", "Cut-out", "A fragment whose alpha is below the cutoff is discarded, and the rest are opaque.";
    Blend = "blend", "Blend", "Each fragment is mixed with what is behind it, after everything opaque is drawn.";
}}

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
    pub alpha: AlphaMode,
    pub opacity: f32,
    pub alpha_cutoff: f32,
    /// A back face is lit with its normal reversed.
    pub is_two_sided: bool,
    /// Back faces are culled even where the scene culls nothing, since another face lies back to back with each.
    pub hides_back: bool,
    /// Added to the colour.
    pub emission: Vec3,
    /// Multiplies the emission.
    pub emission_map: Option<Arc<Texture>>,
    /// Whatever the scene's shading, no light falls on it.
    pub is_unlit: bool,
    /// With one, only `alpha` and `hides_back` count. If it can discard, it makes a cut-out.
    pub shader: Option<Arc<UserShader>>,
}

impl Material {
    pub const DEFAULT_DIFFUSE: Vec3 = Vec3::splat(0.8);
    pub const DEFAULT_SHININESS: f32 = 32.0;
    pub const SNOW_DIFFUSE: f32 = 0.95;
    pub const SNOW_SPECULAR: f32 = 0.5;
    pub const DEFAULT_ALPHA_CUTOFF: f32 = 0.5;

    pub fn maps(&self) -> [&Option<Arc<Texture>>; 4] {
        [&self.texture, &self.shininess_map, &self.normal_map, &self.emission_map]
    }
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
            alpha: AlphaMode::Opaque,
            opacity: 1.0,
            alpha_cutoff: Self::DEFAULT_ALPHA_CUTOFF,
            is_two_sided: false,
            hides_back: false,
            emission: Vec3::ZERO,
            emission_map: None,
            is_unlit: false,
            shader: None,
        }
    }
}
