//! A model from a file: the choice of reader, and the checks and repairs that follow every one of them.

use super::io::{Progress, file, text};
use super::readers::raw::{ModelMaterial, RawModel};
use super::readers::{close2gl_in, comp3811, gltf, obj, ply, stl};
use crate::error::{Result, refuse};
use crate::scene::{Mesh, limits, normals};
use glam::{DVec3, Vec2, Vec3};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

pub struct Part {
    pub triangles: Range<usize>,
    pub material: ModelMaterial,
}

pub struct Model {
    /// With the file's own normals, if any; a missing one is zero.
    pub mesh: Arc<Mesh>,
    pub parts: Vec<Part>,
    /// The stored normals disagree with the surface.
    pub has_wrong_normals: bool,
    /// What was taken off every position to bring the model near the origin.
    pub origin: DVec3,
    pub notes: Vec<String>,
}

impl Model {
    pub const WRONG_NORMALS_NOTE: &str = "the stored normals disagree with the surface, so they were recomputed";

    /// A mesh that needs no checking.
    pub fn plain(mesh: Mesh) -> Self {
        let parts = vec![Part { triangles: 0..mesh.triangles.len(), material: ModelMaterial::default() }];
        Self { mesh: Arc::new(mesh), parts, has_wrong_normals: false, origin: DVec3::ZERO, notes: Vec::new() }
    }

    pub fn read(path: &Path, progress: &Progress) -> Result<Self> {
        let mut raw = RawModel::default();
        let outcome = match file::extension(path).as_str() {
            "obj" => obj::read(path, progress, &mut raw),
            "in" => close2gl_in::read(path, progress, &mut raw),
            "comp3811bin" => comp3811::read(path, &mut raw),
            "stl" => stl::read(path, &mut raw),
            "ply" => ply::read(path, &mut raw),
            "gltf" | "glb" => gltf::read(path, &mut raw),
            _ => file::read(path).and_then(|_| {
                let (models, images) = (file::MODEL_EXTENSIONS.join(", "), file::IMAGE_EXTENSIONS.join(", "));
                refuse!("this kind of file is not read. Models: {models}. Heightmaps: {images}. Scenes: toml")
            }),
        };
        outcome.and_then(|()| raw.finish()).map_err(|error| error.in_file(path))
    }
}

impl RawModel {
    fn finish(mut self) -> Result<Model> {
        self.check()?;
        let is_point_cloud = self.triangles.is_empty();
        if is_point_cloud {
            limits::MODEL_TRIANGLES.check(self.positions.len())?;
            self.notes.push("there are no faces, so the vertices are shown as points".into());
            self.triangles = (0..self.positions.len() as u32).map(|vertex| [vertex; 3]).collect();
            (self.normals, self.triangle_materials) = (Vec::new(), Vec::new());
        }
        self.repair_attributes();
        let (origin, parts) = (self.far_origin(), self.group_by_material());
        let mut mesh = Mesh {
            positions: self.positions.into_iter().map(|position| (position - origin).as_vec3()).collect(),
            normals: self.normals,
            uvs: self.uvs,
            colors: self.colors,
            alphas: self.alphas,
            triangles: Arc::new(self.triangles),
            is_point_cloud,
            ..Mesh::default()
        };
        mesh.winding = normals::detect_winding(&mesh);
        let has_wrong_normals = !mesh.normals.is_empty() && normals::inward_share(&mesh) > 0.1;
        let mut seen = foldhash::HashSet::default();
        self.notes.retain(|note| seen.insert(note.clone()));
        Ok(Model { mesh: Arc::new(mesh), parts, has_wrong_normals, origin, notes: self.notes })
    }

    fn check(&self) -> Result<()> {
        if self.positions.is_empty() {
            refuse!("there are no vertices in it");
        }
        limits::MODEL_TRIANGLES.check(self.triangles.len())?;
        self.positions
            .iter()
            .flat_map(|position| position.to_array())
            .try_for_each(|value| text::coordinate(value).map(drop))?;
        match self.triangles.as_flattened().iter().position(|&vertex| vertex as usize >= self.positions.len()) {
            Some(corner) => refuse!(
                "triangle {} uses vertex {}, but there are only {}",
                corner / 3,
                self.triangles.as_flattened()[corner],
                self.positions.len()
            ),
            None => Ok(()),
        }
    }

    fn repair_attributes(&mut self) {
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
        if self.alphas.iter().all(|&alpha| alpha == 1.0) {
            self.alphas.clear();
        }
        for material in self.materials.iter_mut().filter(|_| self.uvs.is_empty()) {
            if [material.texture.take(), material.normal_map.take(), material.shininess_map.take()]
                .iter()
                .any(Option::is_some)
            {
                self.notes.push("the model has no texture coordinates, so its textures are not shown".into());
            }
        }
    }

    /// `f32` has seven digits. A model much farther from the origin than it is wide would lose its shape to them.
    fn far_origin(&mut self) -> DVec3 {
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

    /// Brings each material's triangles together, in order of first use.
    fn group_by_material(&mut self) -> Vec<Part> {
        if self.triangle_materials.is_empty() {
            return vec![Part { triangles: 0..self.triangles.len(), material: ModelMaterial::default() }];
        }
        let (mut used, mut groups) = (Vec::new(), vec![Vec::new(); self.materials.len()]);
        for (triangle, &material) in self.triangles.drain(..).zip(&self.triangle_materials) {
            if groups[material as usize].is_empty() {
                used.push(material as usize);
            }
            groups[material as usize].push(triangle);
        }
        let mut parts = Vec::new();
        for material in used {
            let first = self.triangles.len();
            self.triangles.extend(std::mem::take(&mut groups[material]));
            parts.push(Part { triangles: first..self.triangles.len(), material: self.materials[material].clone() });
        }
        parts
    }
}
