//! What every model reader produces: a model as its file has it.

use super::maps::NamedImage;
use crate::import::io::text;
use crate::scene::normals::BY_CREASE;
use crate::scene::{AlphaMode, Material};
use glam::{Affine2, DMat4, DVec3, Mat3, Vec2, Vec3, Vec4};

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
    /// Applied to the mesh's uv before that scale.
    pub uv_transform: Affine2,
    pub alpha: AlphaMode,
    pub opacity: f32,
    pub alpha_cutoff: f32,
    pub is_two_sided: bool,
    pub hides_back: bool,
    pub emission: Vec3,
    pub emission_map: Option<NamedImage>,
    pub is_unlit: bool,
    /// Its colours and its vertices' are linear light, and not what a screen is given.
    pub is_linear: bool,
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
            uv_transform: Affine2::IDENTITY,
            alpha: AlphaMode::Opaque,
            opacity: 1.0,
            alpha_cutoff: Material::DEFAULT_ALPHA_CUTOFF,
            is_two_sided: false,
            hides_back: false,
            emission: Vec3::ZERO,
            emission_map: None,
            is_unlit: false,
            is_linear: false,
        }
    }
}

impl ModelMaterial {
    /// A Phong look for a metalness and a roughness: a metal's highlight is stronger, and has the surface's colour.
    /// It keeps its diffuse colour, without which it would be black where there is nothing to mirror.
    pub fn set_finish(&mut self, metalness: f32, roughness: f32) {
        let roughness = roughness.clamp(0.2, 1.0);
        let color = self.diffuse * self.texture.as_ref().map_or(Vec3::ONE, |map| map.mean().truncate());
        let of_metal = color * (1.0 - roughness * roughness);
        self.specular = Vec3::splat(0.6 * (1.0 - roughness)).lerp(of_metal, metalness.clamp(0.0, 1.0));
        // The usual match between a microfacet roughness and a Phong exponent.
        self.shininess = (2.0 / roughness.powi(4) - 2.0).max(1.0);
    }

    pub fn maps_mut(&mut self) -> [&mut Option<NamedImage>; 4] {
        [&mut self.texture, &mut self.shininess_map, &mut self.normal_map, &mut self.emission_map]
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
    /// Each triangle's smoothing group, for the normals that are missing; empty if the file does not say.
    pub smoothing: Vec<u32>,
    /// In a text format, where the first position is that cannot be drawn.
    pub first_unusable_line: Option<usize>,
    pub notes: Vec<String>,
}

/// Adds a piece's values of one attribute. Vertices that lack it, here or earlier, get `blank`.
fn append<T: Copy>(list: &mut Vec<T>, values: impl ExactSizeIterator<Item = T>, [first, end]: [usize; 2], blank: T) {
    if values.len() > 0 || !list.is_empty() {
        list.resize(first, blank);
        list.extend(values);
        list.resize(end, blank);
    }
}

impl RawModel {
    /// For a text reader, after each position.
    pub fn heed_last_position(&mut self, line: usize) {
        if self.positions.last().is_some_and(|&position| !text::is_usable(position)) {
            self.first_unusable_line.get_or_insert(line);
        }
    }

    /// Adds a copy of `piece`, which has one material. If it `is_flat`, no normal is shared between its triangles.
    pub fn append(&mut self, piece: &Self, transform: DMat4, material: u32, is_flat: bool) {
        let vertices @ [first, _] = [self.positions.len(), self.positions.len() + piece.positions.len()];
        self.positions.extend(piece.positions.iter().map(|&position| transform.transform_point3(position)));
        let for_normals = normal_matrix(transform);
        append(&mut self.normals, piece.normals.iter().map(|&normal| for_normals * normal), vertices, Vec3::ZERO);
        append(&mut self.uvs, piece.uvs.iter().copied(), vertices, Vec2::ZERO);
        append(&mut self.colors, piece.colors.iter().copied(), vertices, Vec3::ONE);
        append(&mut self.alphas, piece.alphas.iter().copied(), vertices, 1.0);

        let triangles = [self.triangles.len(), self.triangles.len() + piece.triangles.len()];
        let is_mirrored = transform.determinant() < 0.0;
        let placed =
            |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|at| first as u32 + at);
        self.triangles.extend(piece.triangles.iter().map(placed));
        self.triangle_materials.resize(triangles[1], material);
        let own_groups = triangles[0] as u32..if is_flat { triangles[1] as u32 } else { 0 };
        append(&mut self.smoothing, own_groups, triangles, BY_CREASE);
    }
}

/// Zero for a transform that flattens.
pub fn normal_matrix(transform: DMat4) -> Mat3 {
    let inverse = glam::DMat3::from_mat4(transform).inverse();
    let largest = inverse.to_cols_array().into_iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
    if inverse.is_finite() { (inverse.transpose() / largest).as_mat3() } else { Mat3::ZERO }
}

/// For faces that have colours or texture coordinates of their own: gives each corner a copy of its vertex with those.
pub struct Splitter {
    shared: RawModel,
    copies: foldhash::HashMap<(u32, [u32; 6]), u32>,
}

impl Splitter {
    /// Takes the vertices out of `raw`.
    pub fn new(raw: &mut RawModel) -> Self {
        use std::mem::take;
        let RawModel { positions, normals, uvs, colors, alphas, .. } = raw;
        let (positions, normals, uvs, colors, alphas) =
            (take(positions), take(normals), take(uvs), take(colors), take(alphas));
        Self {
            shared: RawModel { positions, normals, uvs, colors, alphas, ..RawModel::default() },
            copies: Default::default(),
        }
    }

    /// Each of `uv` and `color` must be given for all corners, or for none.
    pub fn vertex(&mut self, raw: &mut RawModel, vertex: u32, uv: Option<Vec2>, color: Option<Vec4>) -> u32 {
        let (shared, at) = (&self.shared, vertex as usize);
        let ([u, v], [red, green, blue, alpha]) = (uv.unwrap_or_default().into(), color.unwrap_or_default().into());
        *self.copies.entry((vertex, [u, v, red, green, blue, alpha].map(f32::to_bits))).or_insert_with(|| {
            raw.positions.push(shared.positions[at]);
            raw.normals.extend(shared.normals.get(at));
            raw.uvs.extend(uv.or(shared.uvs.get(at).copied()));
            raw.colors.extend(color.map(Vec4::truncate).or(shared.colors.get(at).copied()));
            raw.alphas.extend(color.map(|color| color.w).or(shared.alphas.get(at).copied()));
            raw.positions.len() as u32 - 1
        })
    }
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
