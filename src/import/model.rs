//! A model from a file: the choice of reader, and the order of the repairs that follow.

use super::io::{Archive, Progress, Source, file};
use super::readers::raw::{ModelMaterial, RawModel};
use super::readers::{close2gl_in, collada, comp3811, gltf, obj, off, ply, stl};
use super::repair::{edges::Edges, flats, winding};
use crate::error::{Result, printable, refuse};
use crate::scene::{Mesh, limits};
use glam::{DVec3, Vec3};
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
    /// Each triangle's smoothing group, for the normals that are missing; or empty.
    pub smoothing: Vec<u32>,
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
        Self {
            mesh: Arc::new(mesh),
            parts,
            smoothing: Vec::new(),
            has_wrong_normals: false,
            origin: DVec3::ZERO,
            notes: Vec::new(),
        }
    }

    pub fn read(path: &Path, progress: &Progress) -> Result<Self> {
        let mut raw = RawModel::default();
        let outcome = match file::extension(path).as_str() {
            // COLLADA's own kind of archive is a zip.
            "zip" | "zae" => {
                Archive::open(path).and_then(|zip| read_into(&zip.model(&mut raw.notes)?, progress, &mut raw))
            }
            _ => read_into(&Source::on_disk(path), progress, &mut raw),
        };
        outcome.and_then(|()| raw.finish()).map_err(|error| error.in_file(path))
    }
}

fn read_into(source: &Source, progress: &Progress, raw: &mut RawModel) -> Result<()> {
    let outcome = match file::extension(&source.path).as_str() {
        "obj" => obj::read(source, progress, raw),
        "in" => close2gl_in::read(source, progress, raw),
        "comp3811bin" => comp3811::read(source, raw),
        "stl" => stl::read(source, raw),
        "ply" => ply::read(source, raw),
        "off" => off::read(source, raw),
        "dae" => collada::read(source, raw),
        "gltf" | "glb" => gltf::read(source, raw),
        _ => source.bytes().and_then(|_| {
            let (models, images) = (file::MODEL_EXTENSIONS.join(", "), file::IMAGE_EXTENSIONS.join(", "));
            refuse!("this kind of file is not read. Models: {models}. Heightmaps: {images}. Scenes: toml")
        }),
    };
    let checked = outcome.and_then(|()| raw.check_indices()).and_then(|()| raw.drop_unusable_positions());
    checked.map_err(|error| error.in_file(&source.path))
}

impl RawModel {
    fn finish(mut self) -> Result<Model> {
        let is_point_cloud = self.triangles.is_empty();
        if is_point_cloud {
            limits::MODEL_TRIANGLES.check(self.positions.len())?;
            self.notes.push("there are no faces, so the vertices are shown as points".into());
            self.triangles = (0..self.positions.len() as u32).map(|vertex| [vertex; 3]).collect();
            (self.normals, self.triangle_materials) = (Vec::new(), Vec::new());
        }
        self.repair_attributes();
        let (origin, mut parts) = (self.far_origin(), self.group_by_material());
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
        let mut has_wrong_normals = false;
        if !is_point_cloud {
            let mut edges = Edges::of(&mesh);
            has_wrong_normals = winding::settle(&mut mesh, &mut edges, &mut parts, &mut self.notes);
            if self.smoothing.is_empty() && (mesh.normals.is_empty() || mesh.normals.contains(&Vec3::ZERO)) {
                self.smoothing = flats::smoothing_groups(&edges);
            }
        }
        let mut seen = foldhash::HashSet::default();
        let notes = self.notes.iter().filter(|note| seen.insert(*note)).map(|note| printable(note, &[])).collect();
        Ok(Model { mesh: Arc::new(mesh), parts, smoothing: self.smoothing, has_wrong_normals, origin, notes })
    }

    /// Brings each material's triangles together, in order of first use.
    fn group_by_material(&mut self) -> Vec<Part> {
        if self.triangle_materials.is_empty() {
            let material = self.materials.first().cloned().unwrap_or_default();
            return vec![Part { triangles: 0..self.triangles.len(), material }];
        }
        let (mut used, mut groups) = (Vec::new(), vec![Vec::new(); self.materials.len()]);
        for (&material, triangle) in self.triangle_materials.iter().zip(0_u32..) {
            if groups[material as usize].is_empty() {
                used.push(material as usize);
            }
            groups[material as usize].push(triangle);
        }
        let order = || used.iter().flat_map(|&material| &groups[material]).map(|&triangle| triangle as usize);
        self.triangles = order().map(|triangle| self.triangles[triangle]).collect();
        self.smoothing = order().filter_map(|triangle| self.smoothing.get(triangle).copied()).collect();
        let part = |end: &mut usize, &material: &usize| {
            let first = std::mem::replace(end, *end + groups[material].len());
            Some(Part { triangles: first..*end, material: self.materials[material].clone() })
        };
        used.iter().scan(0, part).collect()
    }
}
