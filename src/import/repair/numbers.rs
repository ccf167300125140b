//! Numbers that cannot be drawn with.

use crate::error::{Error, Result, refuse};
use crate::import::io::text;
use crate::import::readers::raw::RawModel;
use crate::scene::{AlphaMode, limits};
use glam::{DVec3, Vec2, Vec3};

/// `list` is empty, or as long as `is_kept`.
fn keep<T>(list: &mut Vec<T>, is_kept: &[bool]) {
    let mut flags = is_kept.iter();
    list.retain(|_| flags.next() == Some(&true));
}

impl RawModel {
    pub fn check_indices(&self) -> Result<()> {
        if self.positions.is_empty() {
            refuse!("there are no vertices in it");
        }
        limits::MODEL_TRIANGLES.check(self.triangles.len())?;
        let (corners, count) = (self.triangles.as_flattened(), self.positions.len());
        match corners.iter().position(|&vertex| vertex as usize >= count) {
            Some(corner) => {
                refuse!("triangle {} uses vertex {}, but there are only {count}", corner / 3, corners[corner])
            }
            None => Ok(()),
        }
    }

    /// Scanners write NaN where they saw nothing. Such vertices go, with their triangles, if anything is left then.
    pub fn drop_unusable_positions(&mut self) -> Result<()> {
        let is_usable: Vec<bool> = self.positions.iter().map(|&position| text::is_usable(position)).collect();
        let dropped = is_usable.iter().filter(|&&is_usable| !is_usable).count();
        if dropped == 0 {
            return Ok(());
        }
        let is_whole: Vec<bool> =
            self.triangles.iter().map(|corners| corners.iter().all(|&at| is_usable[at as usize])).collect();
        let rule = format!("finite and within ±{:e}", limits::LARGEST_NUMBER);
        if !if is_whole.is_empty() { &is_usable } else { &is_whole }.contains(&true) {
            let cause =
                Error::new(format!("a coordinate must be {rule}, and nothing is left without those that are not"));
            return Err(self.first_unusable_line.into_iter().fold(cause, Error::on_line));
        }
        let (lost, line) = (is_whole.iter().filter(|&&is_whole| !is_whole).count(), self.first_unusable_line);
        self.notes.push(format!(
            "{dropped} vertices that are not {rule} were left out{}{}",
            if lost > 0 { format!(", with {lost} triangles") } else { String::new() },
            line.map(|line| format!(" (the first on line {line})")).unwrap_or_default(),
        ));
        keep(&mut self.positions, &is_usable);
        keep(&mut self.normals, &is_usable);
        keep(&mut self.uvs, &is_usable);
        keep(&mut self.colors, &is_usable);
        keep(&mut self.alphas, &is_usable);
        keep(&mut self.triangles, &is_whole);
        keep(&mut self.triangle_materials, &is_whole);
        keep(&mut self.smoothing, &is_whole);
        let before = |count: &mut u32, &is_usable: &bool| Some(std::mem::replace(count, *count + u32::from(is_usable)));
        let numbers: Vec<u32> = is_usable.iter().scan(0, before).collect();
        self.triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        Ok(())
    }

    pub fn repair_attributes(&mut self) {
        self.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        let missing = self.normals.iter().filter(|&&normal| normal == Vec3::ZERO).count();
        if missing > 0 {
            self.notes.push(format!(
                "{missing} of {} vertices have no usable normal; theirs were computed",
                self.normals.len()
            ));
        }
        if missing == self.normals.len() {
            self.normals.clear();
        }
        let unusable_uvs =
            self.uvs.iter_mut().filter(|uv| !uv.abs().cmplt(Vec2::splat(1e9)).all()).map(|uv| *uv = Vec2::ZERO).count();
        let unusable_colors =
            self.colors.iter_mut().filter(|color| !color.is_finite()).map(|color| *color = Vec3::ONE).count();
        if unusable_uvs + unusable_colors > 0 {
            self.notes.push(format!(
                "{} texture coordinates or colours are not usable numbers, and were reset",
                unusable_uvs + unusable_colors
            ));
        }
        if self.colors.iter().any(|color| color.max_element() > 2.0) {
            self.notes.push("vertex colours were read as 0 to 255".into());
            // Exactly 1 is the white of a vertex that had no colour.
            self.colors
                .iter_mut()
                .filter(|color| **color != Vec3::ONE)
                .for_each(|color| *color = (*color / 255.0).min(Vec3::ONE));
        }
        let full = if self.alphas.iter().any(|&alpha| alpha > 2.0) { 255.0 } else { 1.0 };
        self.alphas.iter_mut().for_each(|alpha| *alpha = if *alpha < full { alpha.max(0.0) / full } else { 1.0 });
        // Some writers leave the alpha that they do not use at 0.
        let is_asked_for = self.materials.iter().any(|material| material.alpha != AlphaMode::Opaque);
        let is_all = |value: f32| self.alphas.iter().all(|&alpha| alpha == value);
        if is_all(1.0) || is_all(0.0) && !is_asked_for {
            self.alphas.clear();
        } else if self.materials.iter().all(|material| material.name.is_none()) {
            self.notes.push("the vertices have alpha, which `alpha = \"blend\"` shows".into());
        }
        for material in self.materials.iter_mut().filter(|_| self.uvs.is_empty()) {
            if material.emission_map.is_some() {
                material.emission = Vec3::ZERO;
            }
            if material.maps_mut().map(Option::take).iter().any(Option::is_some) {
                self.notes.push("the model has no texture coordinates, so its textures are not shown".into());
            }
        }
    }

    /// `f32` has seven digits. A model much farther from the origin than it is wide would lose its shape to them.
    pub fn far_origin(&mut self) -> DVec3 {
        let (low, high) = self
            .positions
            .iter()
            .fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), &point| (low.min(point), high.max(point)));
        let center = (low + high) / 2.0;
        if low == high || center.length() < 500.0 * low.distance(high) {
            return DVec3::ZERO;
        }
        self.notes.push(format!(
            "the model lies far from the origin; its centre {center} was moved there to keep its precision"
        ));
        center
    }
}
