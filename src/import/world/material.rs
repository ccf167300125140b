//! A draw's material: its model's own, under the object's keys and the scene's switches.

use super::assets::Assets;
use crate::error::Result;
use crate::import::readers::maps::NamedImage;
use crate::import::readers::raw::ModelMaterial;
use crate::scene::{Material, MaterialKeys, Render, SamplerWishes, color};
use glam::Vec3;

impl Assets {
    pub(super) fn material(&mut self, keys: &MaterialKeys, own: &ModelMaterial, render: &Render) -> Result<Material> {
        // Without sRGB a colour goes to the screen as it is, so one that is linear light must be encoded first.
        let shown =
            |light: Vec3| if own.is_linear && !render.srgb { light.map(color::srgb_from_linear) } else { light };
        let diffuse = keys.untextured.filter(|_| !render.maps.texture).or(keys.diffuse).unwrap_or(shown(own.diffuse));
        let strength = keys.normal_strength.unwrap_or(own.normal_strength);
        let mut map = |is_on: bool, given: &Option<String>, own: &Option<NamedImage>, is_srgb: bool| {
            let image = match given.as_deref() {
                _ if !is_on => None,
                Some("") => None,
                Some(source) => Some(self.image(source)?),
                None => own.clone(),
            };
            image
                .map(|image| self.texture(&image, is_srgb, SamplerWishes { filter: keys.filter, wrap: keys.wrap }))
                .transpose()
        };
        Ok(Material {
            diffuse,
            ambient: keys.ambient.or(own.ambient).unwrap_or(diffuse),
            specular: keys.specular.unwrap_or(own.specular),
            shininess: keys.shininess.unwrap_or(own.shininess),
            reflectivity: keys.reflectivity.filter(|_| render.maps.reflection).unwrap_or(0.0),
            // Only colours are sRGB-encoded; the other maps hold plain numbers.
            texture: map(render.maps.texture, &keys.texture, &own.texture, render.srgb)?,
            shininess_map: map(render.maps.shininess, &keys.shininess_map, &own.shininess_map, false)?,
            normal_map: map(render.maps.normal, &keys.normal_map, &own.normal_map, false)?,
            normal_strength: if keys.normal_inverted == Some(true) { -strength } else { strength },
            uv_scale: keys.uv_scale.unwrap_or(own.uv_scale),
            snow_altitude: keys.snow_altitude,
            alpha: keys.alpha.unwrap_or(own.alpha),
            opacity: keys.opacity.unwrap_or(own.opacity),
            alpha_cutoff: keys.alpha_cutoff.unwrap_or(own.alpha_cutoff),
            is_two_sided: keys.two_sided.unwrap_or(own.is_two_sided),
            hides_back: keys.hides_back.unwrap_or(own.hides_back),
            emission: keys.emission.unwrap_or(shown(own.emission)),
            emission_map: map(true, &keys.emission_map, &own.emission_map, render.srgb)?,
            is_unlit: keys.unlit.unwrap_or(own.is_unlit),
            shader: None,
        })
    }
}
