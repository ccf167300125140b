//! A node of the scene's tree, as the scene file describes it.

use super::choice::choice;
use super::{MaterialKeys, ShaderKeys};
use glam::{DAffine3, DMat3, Mat4, Vec3};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Object {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// A path or a `builtin:` name. Without one the object is only a transform.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mesh: Option<String>,
    pub visible: bool,
    pub translate: Vec3,
    #[serde(rename = "rotate")]
    pub rotate_degrees: Vec3,
    #[serde(deserialize_with = "one_or_three")]
    pub scale: Vec3,
    /// As rows. It is applied before the scale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix: Option<[[f32; 4]; 4]>,
    #[serde(skip_serializing_if = "is_default")]
    pub up_axis: UpAxis,
    /// Other places for a small mesh's vertices, in its own space.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub vertices: Vec<Vec3>,
    pub normals: Normals,
    #[serde(rename = "crease_angle")]
    pub crease_degrees: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<Role>,
    #[serde(skip_serializing_if = "is_default")]
    pub grid: Grid,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub morph: Option<Morph>,
    #[serde(skip_serializing_if = "is_default")]
    pub heightmap: Heightmap,
    #[serde(skip_serializing_if = "is_default")]
    pub cylinder: Cylinder,
    #[serde(skip_serializing_if = "is_default")]
    pub material: MaterialKeys,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub displacement: Option<Displacement>,
    /// In place of the built-in shading.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shader: Option<ShaderKeys>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub children: Vec<Object>,
}

impl Default for Object {
    fn default() -> Self {
        Self {
            name: None,
            mesh: None,
            visible: true,
            translate: Vec3::ZERO,
            rotate_degrees: Vec3::ZERO,
            scale: Vec3::ONE,
            matrix: None,
            up_axis: UpAxis::Y,
            vertices: Vec::new(),
            normals: Normals::Auto,
            crease_degrees: 60.0,
            role: None,
            grid: Grid::default(),
            morph: None,
            heightmap: Heightmap::default(),
            cylinder: Cylinder::default(),
            material: MaterialKeys::default(),
            displacement: None,
            shader: None,
            children: Vec::new(),
        }
    }
}

impl Object {
    pub fn with_mesh(mesh: impl Into<String>) -> Self {
        Self { mesh: Some(mesh.into()), ..Self::default() }
    }

    pub fn parent_from_object(&self) -> DAffine3 {
        let radians = self.rotate_degrees.as_dvec3().map(f64::to_radians);
        let placed = DAffine3::from_translation(self.translate.as_dvec3())
            * DAffine3::from_rotation_z(radians.z)
            * DAffine3::from_rotation_y(radians.y)
            * DAffine3::from_rotation_x(radians.x)
            * DAffine3::from_scale(self.scale.as_dvec3());
        self.matrix
            .map_or(placed, |rows| placed * DAffine3::from_mat4(Mat4::from_cols_array_2d(&rows).transpose().as_dmat4()))
    }

    /// The turn that stands the object's own mesh upright. Children do not inherit it.
    pub fn object_from_model(&self) -> DAffine3 {
        DAffine3::from_mat3(match self.up_axis {
            UpAxis::Y => DMat3::IDENTITY,
            UpAxis::Z => DMat3::from_cols_array(&[1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 1.0, 0.0]),
            UpAxis::X => DMat3::from_cols_array(&[0.0, 1.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0, 1.0]),
        })
    }

    /// What to call the object in the tree and in messages.
    pub fn title(&self) -> &str {
        let file_name =
            self.mesh.as_deref().and_then(|mesh| mesh.rsplit(['/', '\\', ':']).find(|part| !part.is_empty()));
        self.name.as_deref().or(file_name).unwrap_or("group")
    }
}

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn one_or_three<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Vec3, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a number, or three numbers such as [1, 2, 1]")]
    enum Scale {
        One(f32),
        Three([f32; 3]),
    }
    Ok(match Scale::deserialize(deserializer)? {
        Scale::One(factor) => Vec3::splat(factor),
        Scale::Three(factors) => factors.into(),
    })
}

choice! { UpAxis {
    Y = "y", "Y", "The file's Y axis points up, as in most OBJ and glTF files.";
    Z = "z", "Z", "The file's Z axis points up, as in most CAD and STL files.";
    X = "x", "X", "The file's X axis points up.";
}}

choice! { Normals {
    Auto = "auto", "Auto", "Use the file's normals unless they are missing or disagree with the surface.";
    File = "file", "File", "Use the file's normals even if they look wrong.";
    Recompute = "recompute", "Recompute", "Average the faces round each vertex, weighted by area, within the crease angle.";
}}

choice! {
    /// An object's part in choosing morph weights by pointing.
    Role {
    Selector = "selector", "Selector", "The triangle in which a click sets the weights.";
    Marker = "marker", "Marker", "A child of the selector, placed and coloured by the weights.";
    Blend = "blend", "Blend", "The morph whose weights are set.";
}}

/// Copies along the parent's X and Z, centred on the object's place.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Grid {
    pub count: [u32; 2],
    pub spacing: f32,
}

impl Default for Grid {
    fn default() -> Self {
        Self { count: [1, 1], spacing: 0.0 }
    }
}

impl Grid {
    /// Each copy's offset in the parent's space; X runs fastest.
    pub fn offsets(self) -> impl Iterator<Item = Vec3> {
        let along =
            move |index: u32, axis: usize| (index as f32 - (self.count[axis] as f32 - 1.0) / 2.0) * self.spacing;
        (0..self.count[1]).flat_map(move |z| (0..self.count[0]).map(move |x| Vec3::new(along(x, 0), 0.0, along(z, 1))))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Morph {
    pub faces: [u32; 3],
    pub weights: Vec3,
}

impl Default for Morph {
    fn default() -> Self {
        Self { faces: [1, 2, 3], weights: Vec3::splat(1.0 / 3.0) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Heightmap {
    /// The length of the terrain's longer side.
    pub size: f32,
    /// How high white is.
    pub height: f32,
}

impl Default for Heightmap {
    fn default() -> Self {
        Self { size: 10.0, height: 3.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Cylinder {
    pub segments: u32,
    pub caps: bool,
}

impl Default for Cylinder {
    fn default() -> Self {
        Self { segments: 32, caps: true }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Displacement {
    pub map: String,
    /// How far white moves the surface along its normal, in the model's units.
    pub scale: f32,
    #[serde(rename = "inner")]
    pub inner_level: u32,
    #[serde(rename = "outer")]
    pub outer_level: u32,
    pub sampling: Sampling,
    pub recompute_normals: bool,
}

impl Default for Displacement {
    fn default() -> Self {
        Self {
            map: String::new(),
            scale: 0.1,
            inner_level: 16,
            outer_level: 16,
            sampling: Sampling::Single,
            recompute_normals: true,
        }
    }
}

choice! { Sampling {
    Single = "single", "Single", "One bilinear sample of the map for each vertex.";
    Gaussian = "gaussian", "Gaussian", "Nine samples, weighted 1-2-1 each way, which softens jagged steps.";
}}
