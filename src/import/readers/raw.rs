//! What every model reader produces: a model as its file has it.

use crate::scene::{AlphaMode, Material};
use glam::{DVec3, Vec2, Vec3};
use image::RgbaImage;
use std::sync::Arc;

#[derive(Clone)]
pub struct NamedImage {
    /// Its path, or its model's path and its number there.
    pub name: String,
    pub pixels: Arc<RgbaImage>,
}

#[derive(Clone)]
pub struct ModelMaterial {
    /// `None` where the file gives no material.
    pub name: Option<String>,
    pub diffuse: Vec3,
    /// `None` follows the diffuse colour.
    pub ambient: Option<Vec3>,
    pub specular: Vec3,
    pub shininess: f32,
    pub texture: Option<NamedImage>,
    pub shininess_map: Option<NamedImage>,
    pub normal_map: Option<NamedImage>,
    pub normal_strength: f32,
    pub uv_scale: Vec2,
    pub alpha: AlphaMode,
    pub opacity: f32,
    pub alpha_cutoff: f32,
    pub is_two_sided: bool,
    pub emission: Vec3,
    pub emission_map: Option<NamedImage>,
    pub is_unlit: bool,
}

impl Default for ModelMaterial {
    fn default() -> Self {
        Self {
            name: None,
            diffuse: Material::DEFAULT_DIFFUSE,
            ambient: None,
            specular: Vec3::ZERO,
            shininess: Material::DEFAULT_SHININESS,
            texture: None,
            shininess_map: None,
            normal_map: None,
            normal_strength: 1.0,
            uv_scale: Vec2::ONE,
            alpha: AlphaMode::Opaque,
            opacity: 1.0,
            alpha_cutoff: Material::DEFAULT_ALPHA_CUTOFF,
            is_two_sided: false,
            emission: Vec3::ZERO,
            emission_map: None,
            is_unlit: false,
        }
    }
}

/// A model as its file has it. Each attribute list is empty or as long as `positions`.
#[derive(Default)]
pub struct RawModel {
    pub positions: Vec<DVec3>,
    /// Zero where missing.
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec3>,
    pub alphas: Vec<f32>,
    pub triangles: Vec<[u32; 3]>,
    /// An index into `materials` for each triangle; empty if there are none.
    pub triangle_materials: Vec<u32>,
    pub materials: Vec<ModelMaterial>,
    pub notes: Vec<String>,
}

/// Gives equal corners one vertex, for formats that write every corner out.
#[derive(Default)]
pub struct Welder(foldhash::HashMap<([u64; 3], [u32; 5]), u32>);

impl Welder {
    pub fn vertex(&mut self, raw: &mut RawModel, position: DVec3, normal: Option<Vec3>, uv: Option<Vec2>) -> u32 {
        let (plain_normal, plain_uv) = (normal.unwrap_or_default(), uv.unwrap_or_default());
        let rest = [plain_normal.x, plain_normal.y, plain_normal.z, plain_uv.x, plain_uv.y];
        *self.0.entry((position.to_array().map(f64::to_bits), rest.map(f32::to_bits))).or_insert_with(|| {
            raw.positions.push(position);
            raw.normals.extend(normal);
            raw.uvs.extend(uv);
            raw.positions.len() as u32 - 1
        })
    }
}
