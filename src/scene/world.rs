//! A scene with its files read and its tree flattened into a list of draws.

use super::*;
use glam::{Affine2, DAffine3, DMat3, Mat3, Mat4, Vec2, Vec3};
use std::sync::Arc;

/// Everything that a renderer needs.
#[derive(Clone, Default)]
pub struct LoadedScene {
    pub scene: Scene,
    pub world: Arc<World>,
    /// The standard ones, unless the OpenGL driver that draws beside Close2GL has told its own.
    pub sample_patterns: SamplePatterns,
    /// For users' shaders. Only the window lets it run.
    pub time_s: f32,
}

impl LoadedScene {
    pub fn new(scene: Scene, world: Arc<World>) -> Self {
        Self { scene, world, sample_patterns: SamplePatterns::default(), time_s: 0.0 }
    }

    pub fn without_antialiasing(&self) -> Self {
        let mut plain = self.clone();
        plain.scene.render.antialiasing = Antialiasing::Off;
        plain
    }

    /// Whether a pixel can be more than the colour of the nearest triangle over its centre.
    pub fn has_composite_pixels(&self) -> bool {
        self.scene.render.antialiasing != Antialiasing::Off
            || self.world.draws.iter().any(|draw| draw.material.alpha != AlphaMode::Opaque)
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        self.scene == other.scene && self.time_s == other.time_s && Arc::ptr_eq(&self.world, &other.world)
    }

    /// The environment, if it is drawn as the background.
    pub fn sky(&self) -> Option<&Arc<CubeMap>> {
        self.world.environment.as_ref().filter(|_| self.scene.environment.as_ref().is_some_and(|wish| wish.show))
    }

    /// The background as the colour buffer stores it.
    pub fn background_bytes(&self) -> [u8; 3] {
        let Render { background, srgb, .. } = self.scene.render;
        color::bytes(if srgb { background.map(color::srgb_from_linear) } else { background })
    }

    /// Settings that cannot be drawn as they stand, and what is drawn instead.
    pub fn warnings(&self) -> Vec<String> {
        let camera_problems = self.scene.camera.repaired().1.into_iter().map(String::from);
        camera_problems.chain(self.world.warnings.iter().cloned()).collect()
    }
}

#[derive(Clone, Default)]
pub struct World {
    /// In drawing order, in which the blended ones come last.
    pub draws: Vec<Draw>,
    pub environment: Option<Arc<CubeMap>>,
    /// What was repaired, guessed or skipped in the files.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub handles: Vec<Handles>,
}

/// The vertices of a mesh that is small enough for them to be dragged.
#[derive(Clone)]
pub struct Handles {
    /// As in [`Draw`].
    pub object: usize,
    /// Of its first copy.
    pub world_from_model: Mat4,
    pub in_model: Vec<Vec3>,
}

/// One mesh with one material, at one or more places.
#[derive(Clone)]
pub struct Draw {
    /// The object's number in the scene, counting parents before their children.
    pub object: usize,
    pub title: String,
    pub role: Option<Role>,
    /// With normals; already tessellated and displaced.
    pub mesh: Arc<Mesh>,
    pub model_bounds: Bounds,
    /// What `mesh` was tessellated from, for a renderer that can do that itself.
    pub patches: Option<Patches>,
    pub material: Material,
    pub world_from_model: Mat4,
    /// Each instance's shift in world space, after `world_from_model`.
    pub offsets: Arc<Vec<Vec3>>,
    /// The number of the first triangle among the object's, which has a draw per material.
    pub first_in_object: u32,
    /// The number of the first triangle in the whole scene's drawing order.
    pub first_in_scene: u32,
}

#[derive(Clone)]
pub struct Patches {
    pub mesh: Arc<Mesh>,
    pub map: Arc<HeightImage>,
    pub settings: Displacement,
}

/// One triangle of one instance of one draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TriangleAddress {
    pub draw: usize,
    pub instance: usize,
    pub triangle: usize,
}

impl World {
    pub fn triangle_count(&self) -> u64 {
        self.draws.iter().map(Draw::triangle_count).sum()
    }

    /// Each vertex of each copy.
    pub fn vertex_count(&self) -> u64 {
        self.draws.iter().map(|draw| draw.mesh.positions.len() as u64 * draw.offsets.len() as u64).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.draws.iter().map(Draw::world_bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// A sphere round everything. It is never a mere point, so that it can always be framed.
    pub fn bounding_sphere(&self) -> Sphere {
        let center = self.bounds().center();
        let reach = |draw: &Draw| {
            let farthest = |most: f32, point: Vec3| most.max(point.distance(center));
            match draw.offsets[..] {
                [offset] => draw
                    .mesh
                    .positions
                    .iter()
                    .map(|&point| draw.world_from_model.transform_point3(point) + offset)
                    .fold(0.0, farthest),
                _ => draw.world_bounds().corners().into_iter().fold(0.0, farthest),
            }
        };
        let radius = self.draws.iter().map(reach).fold(0.0, f32::max);
        Sphere { center, radius: if radius > 1e-15 { radius } else { center.length().max(1.0) } }
    }

    /// The bytes of vertices and indices, counting a mesh once however often it is drawn.
    pub fn mesh_byte_count(&self) -> usize {
        let mut seen = foldhash::HashSet::default();
        self.draws.iter().filter(|draw| seen.insert(Arc::as_ptr(&draw.mesh))).map(|draw| draw.mesh.byte_count()).sum()
    }

    /// Finds a triangle by its number in drawing order.
    #[inline]
    pub fn locate(&self, number: u32) -> TriangleAddress {
        let draw = self.draws.partition_point(|draw| draw.first_in_scene <= number) - 1;
        let (within, count) = (number - self.draws[draw].first_in_scene, self.draws[draw].mesh.triangles.len() as u32);
        TriangleAddress { draw, instance: (within / count) as usize, triangle: (within % count) as usize }
    }
}

impl Draw {
    /// One copy of a mesh, where it stands, as a world's only draw.
    pub fn plain(mesh: Mesh, material: Material) -> Self {
        Self {
            object: 0,
            title: String::new(),
            role: None,
            model_bounds: mesh.bounds(),
            mesh: Arc::new(mesh),
            patches: None,
            material,
            world_from_model: Mat4::IDENTITY,
            offsets: Arc::new(vec![Vec3::ZERO]),
            first_in_object: 0,
            first_in_scene: 0,
        }
    }

    pub fn triangle_count(&self) -> u64 {
        self.mesh.triangles.len() as u64 * self.offsets.len() as u64
    }

    pub fn world_bounds(&self) -> Bounds {
        let (one, spread) =
            (self.model_bounds.transformed(self.world_from_model), Bounds::around(self.offsets.iter().copied()));
        Bounds { min: one.min + spread.min, max: one.max + spread.max }
    }

    fn linear_part(&self) -> DMat3 {
        DAffine3::from_mat4(self.world_from_model.as_dmat4()).matrix3
    }

    /// -1 when the transform mirrors the model, else 1.
    pub fn handedness(&self) -> f32 {
        if self.linear_part().determinant() < 0.0 { -1.0 } else { 1.0 }
    }

    /// The winding of outward faces in world space: a mirror reverses it.
    pub fn world_winding(&self) -> Winding {
        if self.handedness() < 0.0 { self.mesh.winding.reversed() } else { self.mesh.winding }
    }

    /// The winding that counts as front-facing on screen.
    pub fn front_winding(&self, render: &Render) -> Winding {
        match render.front_face {
            FrontFace::Auto => self.world_winding(),
            FrontFace::Ccw => Winding::Ccw,
            FrontFace::Cw => Winding::Cw,
        }
    }

    pub fn cull(&self, render: &Render) -> Cull {
        if self.material.hides_back && render.cull == Cull::None { Cull::Back } else { render.cull }
    }

    /// The inverse transpose, up to a positive factor. Built from cross products, it exists even at zero scale.
    pub fn normal_matrix(&self) -> Mat3 {
        let DMat3 { x_axis, y_axis, z_axis } = self.linear_part();
        let cofactors = DMat3::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis));
        let largest =
            cofactors.to_cols_array().into_iter().fold(f64::MIN_POSITIVE, |most, entry| most.max(entry.abs()));
        (cofactors * (f64::from(self.handedness()) / largest)).as_mat3()
    }

    /// A model without faces can only be points.
    pub fn mode(&self, render: &Render) -> Mode {
        if self.mesh.is_point_cloud { Mode::Points } else { render.mode }
    }

    /// A line or point often lies exactly between two texels, where rounding would choose anew at every pixel. Moving
    /// its uv this share of the way to [`Self::UV_INSET_TARGET`] settles that.
    pub fn uv_inset(&self, render: &Render) -> f32 {
        if self.mode(render) == Mode::Solid { 0.0 } else { 1.0 / 8192.0 }
    }

    /// The material's scale, and then the inset.
    pub fn uv_from_mesh(&self, render: &Render) -> Affine2 {
        let inset = self.uv_inset(render);
        let shift = Vec2::splat(Self::UV_INSET_TARGET * inset);
        Affine2::from_scale_angle_translation(self.material.uv_scale * (1.0 - inset), 0.0, shift)
    }

    /// Near the image's middle, and on no usual texel boundary.
    pub const UV_INSET_TARGET: f32 = 0.37;

    /// Points without a surface cannot be lit, and the morph selector's colours are a legend that light would spoil.
    pub fn shading(&self, render: &Render) -> Shading {
        let is_never_lit = self.mesh.is_point_cloud || matches!(self.role, Some(Role::Selector | Role::Marker));
        if is_never_lit || self.material.is_unlit && render.shading.is_lit() { Shading::Unlit } else { render.shading }
    }

    /// The images that the shading reads at the draw's uv, the one that shows most first.
    pub fn maps_in_use(&self, features: Features) -> impl Iterator<Item = &Arc<Texture>> {
        let maps = [
            (features.texture, &self.material.texture),
            (features.normal_map, &self.material.normal_map),
            (features.shininess_map, &self.material.shininess_map),
            (features.emission_map, &self.material.emission_map),
        ];
        maps.into_iter().filter_map(|(is_used, map)| map.as_ref().filter(|_| is_used))
    }

    /// What the draw's shading really uses, so that both renderers leave out the same work.
    pub fn features(&self, render: &Render) -> Features {
        let (material, shading) = (&self.material, self.shading(render));
        let (is_lit, uses_alpha) = (shading.is_lit(), material.alpha != AlphaMode::Opaque);
        let emission = material.emission != Vec3::ZERO && shading != Shading::Normals;
        let has_gloss = material.specular != Vec3::ZERO || material.snow_altitude.is_some();
        let specular = if is_lit && has_gloss { render.specular } else { Specular::Off };
        let texture = material.texture.is_some() && (shading != Shading::Normals || uses_alpha);
        Features {
            shading,
            specular,
            vertex_colors: !self.mesh.colors.is_empty(),
            texture,
            mip_tint: texture && render.tint_mip_levels && shading != Shading::Normals,
            shininess_map: material.shininess_map.is_some() && shading == Shading::Phong && specular != Specular::Off,
            normal_map: material.normal_map.is_some() && matches!(shading, Shading::Phong | Shading::Normals),
            reflection: is_lit && material.reflectivity > 0.0,
            snow: material.snow_altitude.is_some() && shading != Shading::Normals,
            alpha: material.alpha,
            vertex_alphas: uses_alpha && !self.mesh.alphas.is_empty(),
            two_sided: is_lit && material.is_two_sided,
            emission,
            emission_map: emission && material.emission_map.is_some(),
        }
    }
}

/// The parts of the shading model that one draw needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Features {
    pub shading: Shading,
    pub specular: Specular,
    pub vertex_colors: bool,
    pub texture: bool,
    pub mip_tint: bool,
    pub shininess_map: bool,
    pub normal_map: bool,
    pub reflection: bool,
    pub snow: bool,
    pub alpha: AlphaMode,
    pub vertex_alphas: bool,
    pub two_sided: bool,
    pub emission: bool,
    pub emission_map: bool,
}

impl Features {
    /// Whether any image is read at the draw's uv.
    pub fn has_maps(&self) -> bool {
        self.texture || self.shininess_map || self.normal_map || self.emission_map
    }
}
