//! What to draw, as plain data.
//!
//! A [`Scene`] is the whole truth: widgets edit it and the scene file stores it. It names its models and images.
//! A [`World`] is those names read and the object tree flattened. Both renderers draw the pair, a [`LoadedScene`].

mod antialiasing;
pub mod buckets;
mod camera;
mod choice;
pub mod color;
pub mod displace;
mod driver_choices;
mod lesson;
mod light;
pub mod limits;
mod material;
mod mesh;
mod mistake;
pub mod normals;
mod object;
mod order;
mod picture;
pub mod selector;
mod settings;
mod shader_keys;
mod shadow;
pub mod tangents;
mod tessellate;
mod texture;
mod user_shader;
mod validate;
pub mod vertices;
mod window;
mod world;

pub use antialiasing::{Antialiasing, SampleLayout, SamplePatterns};
pub use camera::{Camera, Projection};
pub use choice::Choice;
pub use driver_choices::{DriverChoices, MipLog, MipScale};
pub use lesson::{ControlGroup, Lesson, Piece, Widget};
pub use light::Light;
pub use material::{AlphaMode, Material, MaterialKeys};
pub use mesh::{Bounds, Mesh, Sphere, Winding, sides};
pub use mistake::Mistake;
pub use object::*;
pub use order::DrawingOrder;
pub use picture::{Picture, Size};
pub use settings::*;
pub use shader_keys::{Attribute, ShaderKeys, Supplied, Variable, split_element};
pub use shadow::{Shadow, ShadowFilter, ShadowPlan, ShadowView};
pub use tessellate::Diagonals;
pub use texture::{CubeMap, HeightImage, MipLevel, Sampler, SamplerWishes, Texture};
pub use user_shader::{Build, Image, Source, Supplies, UserShader};
pub use validate::{Invalid, shadow_texels};
pub use window::{Matrix, Versus, Window};
pub use world::{Draw, Features, Handles, LoadedScene, Patches, World};

use serde::{Deserialize, Serialize};

/// The newest scene file format that this release reads, and the one it writes.
pub const FORMAT_VERSION: u32 = 1;

/// The prefix of generated meshes and images, where a path would otherwise stand.
pub const BUILTIN: &str = "builtin:";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scene {
    pub version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lesson: Option<Lesson>,
    /// Without one, the window stays as the user had it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<Window>,
    pub camera: Camera,
    pub render: Render,
    pub cpu: Cpu,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub environment: Option<Environment>,
    pub lights: Vec<Light>,
    pub objects: Vec<Object>,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            version: FORMAT_VERSION,
            lesson: None,
            window: None,
            camera: Camera::default(),
            render: Render::default(),
            cpu: Cpu::default(),
            environment: None,
            lights: vec![Light::default()],
            objects: Vec::new(),
        }
    }
}

impl Scene {
    /// Visits every object, parents before their children.
    pub fn for_each_object_mut(&mut self, visit: &mut impl FnMut(&mut Object)) {
        fn walk(objects: &mut [Object], visit: &mut impl FnMut(&mut Object)) {
            for object in objects {
                visit(object);
                walk(&mut object.children, visit);
            }
        }
        walk(&mut self.objects, visit);
    }

    /// By its number in that order.
    pub fn edit_object(&mut self, number: usize, mut edit: impl FnMut(&mut Object)) {
        let mut numbers = 0..;
        self.for_each_object_mut(&mut |object| {
            if numbers.next() == Some(number) {
                edit(object);
            }
        });
    }

    /// Every object with its key in the scene file, such as `objects.0.children.2`; parents come first.
    pub fn keyed_objects(&self) -> Vec<(String, &Object)> {
        fn walk<'a>(list_key: &str, objects: &'a [Object], found: &mut Vec<(String, &'a Object)>) {
            for (index, object) in objects.iter().enumerate() {
                found.push((format!("{list_key}.{index}"), object));
                walk(&format!("{list_key}.{index}.children"), &object.children, found);
            }
        }
        let mut found = Vec::new();
        walk("objects", &self.objects, &mut found);
        found
    }

    /// Visits every reference to a file, leaving out the built-in names.
    pub fn for_each_path_mut(&mut self, mut visit: impl FnMut(&mut String)) {
        let mut visit = |path: &mut String| {
            if !path.is_empty() && !path.starts_with(BUILTIN) {
                visit(path);
            }
        };
        if let Some(environment) = &mut self.environment {
            environment.faces.iter_mut().chain(&mut environment.panorama).for_each(&mut visit);
        }
        self.for_each_object_mut(&mut |object| {
            let material = &mut object.material;
            object.mesh.iter_mut().chain(material.maps_mut().into_iter().flatten()).for_each(&mut visit);
            object.displacement.iter_mut().for_each(|displacement| visit(&mut displacement.map));
            object.shader.iter_mut().for_each(|shader| shader.for_each_path_mut(&mut visit));
        });
    }

    /// Whether a [`World`] built for `other` also serves this scene.
    pub fn shares_world_with(&self, other: &Self) -> bool {
        let baked = |render: &Render| {
            (render.srgb, render.wrap(), render.indexed, render.maps, render.visibility, render.transparency)
        };
        self.objects == other.objects
            && self.environment == other.environment
            && baked(&self.render) == baked(&other.render)
    }
}

/// What surrounds the scene: six images, or one panorama.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Environment {
    /// +X, -X, +Y, -Y, +Z, -Z; or any one of them, whose name leads to the rest.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faces: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub panorama: Option<String>,
    /// Also draw it as the background.
    pub show: bool,
}

impl Default for Environment {
    fn default() -> Self {
        Self { faces: Vec::new(), panorama: None, show: true }
    }
}

/// Said in place of a blank picture.
pub const NOTHING_IN_VIEW: &str = "Nothing is in view. Check the camera, its near and far planes, and culling.";
