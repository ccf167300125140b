//! The ranges of a scene's numbers. Settings that are only degenerate, such as an eye on its target, pass: they are
//! drawn with a warning.

use super::{Antialiasing, Light, Object, Render, Scene, limits};
use std::fmt::Display;
use std::ops::RangeInclusive;

/// A value out of range, by its key in the scene file.
#[derive(Debug)]
pub struct Invalid {
    pub key: String,
    pub cause: String,
}

fn within<T: PartialOrd + Display>(table: &str, key: &str, value: T, range: RangeInclusive<T>) -> Result<(), Invalid> {
    if range.contains(&value) {
        return Ok(());
    }
    let cause = format!("{value} is out of range: it must be from {} to {}", range.start(), range.end());
    Err(Invalid { key: format!("{table}.{key}"), cause })
}

impl Scene {
    pub fn validate(&self) -> Result<(), Invalid> {
        let invalid = |key: &str, cause: String| Invalid { key: key.to_owned(), cause };
        within("camera", "vfov", self.camera.vfov_degrees, 0.01..=179.0)?;
        within("camera", "hfov", self.camera.hfov_degrees.unwrap_or(45.0), 0.01..=179.0)?;
        within("render", "line_width", self.render.line_width_px, 1..=Render::WIDEST_STROKE_PX)?;
        within("render", "point_size", self.render.point_size_px, 1..=Render::WIDEST_STROKE_PX)?;
        within("render", "anisotropy", self.render.anisotropy, 1..=Render::MOST_ANISOTROPY)?;
        validate_samples("render", self.render.antialiasing, self.render.samples)?;
        if let Some(window) = &self.window {
            window.resolution.iter().try_for_each(|&side| within("window", "resolution", side, 0..=2048))?;
            window.inspected_spot.to_array().iter().try_for_each(|&at| within("window", "spot", at, 0.0..=1.0))?;
            within("window", "space", window.space, 0.0..=3.0)?;
            within("window.versus", "anisotropy", window.versus.anisotropy.unwrap_or(1), 1..=Render::MOST_ANISOTROPY)?;
            let method = window.versus.antialiasing.unwrap_or(Antialiasing::Off);
            window.versus.samples.map_or(Ok(()), |count| validate_samples("window.versus", method, count))?;
        }
        if let Some(choices) = &self.cpu.driver {
            within("cpu.driver", "subpixel_bits", choices.subpixel_bits, 4..=12)?;
            within("cpu.driver", "guard_band", choices.guard_band, 1.0..=16.0)?;
            within("cpu.driver", "mip_mix_sharpness", choices.mip_mix_sharpness, 1.0..=3.0)?;
            within("cpu.driver", "filter_weight_bits", choices.filter_weight_bits, 0..=16)?;
        }
        limits::LIGHTS.check(self.lights.len()).map_err(|error| invalid("lights", error.to_string()))?;
        for (index, light) in self.lights.iter().enumerate() {
            if light.attenuation.min_element() < 0.0 {
                return Err(invalid(&format!("lights.{index}.attenuation"), "no term may be negative".into()));
            }
            if let Some(shadow) = &light.shadow {
                let table = format!("lights.{index}.shadow");
                within(&table, "resolution", shadow.resolution, 16..=8192)?;
                within(&table, "radius", shadow.radius.unwrap_or(1.0), 1e-6..=1e12)?;
                within(&table, "bias", shadow.bias.unwrap_or(0.0), 0.0..=1e12)?;
                let texels = shadow_texels(&self.lights[..=index]);
                limits::SHADOW_TEXELS.check(texels).map_err(|error| invalid(&table, error.to_string()))?;
            }
        }
        if let Some(environment) = &self.environment {
            if !matches!(environment.faces.len(), 0 | 1 | 6) {
                return Err(invalid(
                    "environment.faces",
                    "give six images (+X, -X, +Y, -Y, +Z, -Z), or one of them".into(),
                ));
            }
            if !environment.faces.is_empty() && environment.panorama.is_some() {
                return Err(invalid("environment.panorama", "give either faces or a panorama, not both".into()));
            }
        }
        for (key, object) in self.keyed_objects() {
            let depth = key.matches("children").count() + 1;
            limits::NESTING.check(depth).map_err(|error| invalid(&key, error.to_string()))?;
            validate_object(&key, object)?;
        }
        Ok(())
    }
}

fn validate_samples(table: &str, method: Antialiasing, count: u32) -> Result<(), Invalid> {
    if method.sample_counts().contains(&count) {
        return Ok(());
    }
    let cause = format!("there cannot be {count} samples: msaa takes 2, 4 or 8, and ssaa 4, 9 or 16");
    Err(Invalid { key: format!("{table}.samples"), cause })
}

/// Of the lights that are off too, so that switching one on cannot fail.
pub fn shadow_texels(lights: &[Light]) -> u64 {
    let casting = lights.iter().filter_map(|light| Some((light.shadow?.resolution, light.position.map_or(1, |_| 6))));
    let (side, faces) = casting.fold((0, 0), |(most, sum), (side, faces)| (side.max(most), sum + faces));
    u64::from(side).pow(2) * faces
}

fn validate_object(key: &str, object: &Object) -> Result<(), Invalid> {
    within(key, "crease_angle", object.crease_degrees, 0.0..=180.0)?;
    within(key, "cylinder.segments", object.cylinder.segments, 3..=1_000_000)?;
    within(key, "heightmap.size", object.heightmap.size, 1e-6..=1e9)?;
    within(key, "material.shininess", object.material.shininess.unwrap_or(1.0), 0.0..=10_000.0)?;
    within(key, "material.reflectivity", object.material.reflectivity.unwrap_or(0.0), 0.0..=1.0)?;
    within(key, "material.opacity", object.material.opacity.unwrap_or(1.0), 0.0..=1.0)?;
    within(key, "material.alpha_cutoff", object.material.alpha_cutoff.unwrap_or(0.0), 0.0..=1.0)?;
    if object.matrix.is_some_and(|rows| rows[3] != [0.0, 0.0, 0.0, 1.0]) {
        return Err(Invalid {
            key: format!("{key}.matrix"),
            cause: "give it as rows, of which the last is [0, 0, 0, 1]".into(),
        });
    }
    for count in object.grid.count {
        within(key, "grid.count", u64::from(count), 1..=limits::INSTANCES.most)?;
    }
    if let Some(displacement) = &object.displacement {
        within(key, "displacement.inner", displacement.inner_level, 1..=64)?;
        within(key, "displacement.outer", displacement.outer_level, 1..=64)?;
    }
    Ok(())
}
