//! The `[window]` table: what the window shows of a scene. Nothing in it changes what `render` draws.

use super::choice::choice;
use super::*;
use glam::Vec2;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Window {
    pub opengl: bool,
    pub close2gl: bool,
    /// One large picture, cut by a line, in place of those two.
    pub wipe: bool,
    pub difference: bool,
    pub outside: bool,
    pub controls: bool,
    pub inspect: bool,
    pub pipeline: bool,
    pub diagnose: bool,
    pub driver: bool,
    pub watch: bool,
    /// The shader's source at the side; and whether that shows the inspected pixel's values, or can be edited.
    pub shader: bool,
    pub debug: bool,
    pub spin: bool,
    /// Of both pictures. With a 0 in it, they have as many pixels as the screen gives them.
    pub resolution: [u32; 2],
    pub grid: bool,
    pub samples: bool,
    pub edges: bool,
    /// Handles to drag a small mesh's vertices by.
    pub vertices: bool,
    /// Where the inspector starts, in shares of the picture from its top left.
    #[serde(rename = "spot")]
    pub inspected_spot: Vec2,
    /// The outside view's space: 0 is the world, 1 view space, 2 clip space and 3 NDC.
    pub space: f32,
    pub axes: bool,
    pub normals: bool,
    pub tangents: bool,
    pub first_matrix: Matrix,
    pub versus: Versus,
}

choice! {
    /// The one that Pipeline shows at its top.
    Matrix {
    Projection = "projection", "Projection", "Clip from view.";
    View = "view", "View", "View from world.";
    Model = "model", "Model", "World from model.";
}}

impl Default for Window {
    fn default() -> Self {
        Self {
            opengl: true,
            close2gl: true,
            wipe: false,
            difference: false,
            outside: false,
            controls: false,
            inspect: false,
            pipeline: false,
            diagnose: false,
            driver: false,
            watch: false,
            shader: false,
            debug: false,
            spin: false,
            resolution: [0; 2],
            grid: false,
            samples: false,
            edges: false,
            vertices: false,
            inspected_spot: Vec2::new(0.5, 0.35),
            space: 0.0,
            axes: false,
            normals: false,
            tangents: false,
            first_matrix: Matrix::default(),
            versus: Versus::default(),
        }
    }
}

impl Window {
    pub fn fixed_size(&self) -> Option<Size> {
        Size::new(self.resolution[0], self.resolution[1]).ok()
    }
}

/// The settings in which Close2GL's picture is to differ from OpenGL's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Versus {
    pub projection: Option<Projection>,
    pub mode: Option<Mode>,
    pub cull: Option<Cull>,
    pub visibility: Option<Visibility>,
    pub shading: Option<Shading>,
    pub specular: Option<Specular>,
    pub filter: Option<Filter>,
    pub wrap: Option<Wrap>,
    pub srgb: Option<bool>,
    pub antialiasing: Option<Antialiasing>,
    pub samples: Option<u32>,
    pub anisotropy: Option<u32>,
    pub transparency: Option<Transparency>,
}

impl Versus {
    /// The scene as Close2GL's side draws it.
    pub fn applied(&self, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        let (camera, render) = (&mut scene.camera, &mut scene.render);
        camera.projection = self.projection.unwrap_or(camera.projection);
        render.mode = self.mode.unwrap_or(render.mode);
        render.cull = self.cull.unwrap_or(render.cull);
        render.visibility = self.visibility.unwrap_or(render.visibility);
        render.shading = self.shading.unwrap_or(render.shading);
        render.specular = self.specular.unwrap_or(render.specular);
        render.filter = self.filter.or(render.filter);
        render.wrap = self.wrap.or(render.wrap);
        render.srgb = self.srgb.unwrap_or(render.srgb);
        render.antialiasing = self.antialiasing.unwrap_or(render.antialiasing);
        render.samples = self.samples.unwrap_or(render.samples);
        render.fit_samples();
        render.anisotropy = self.anisotropy.unwrap_or(render.anisotropy);
        render.transparency = self.transparency.unwrap_or(render.transparency);
        scene
    }

    /// For each of two sides, the settings in which it differs from the other.
    pub fn labels(sides: [&Scene; 2]) -> [String; 2] {
        let settings = sides.map(|Scene { camera, render, .. }| {
            [
                camera.projection.label().to_owned(),
                render.mode.label().to_owned(),
                format!("Cull: {}", render.cull.key()),
                format!("Visibility: {}", render.visibility.label()),
                format!("{} shading", render.shading.label()),
                format!("Highlight: {}", render.specular.label()),
                format!("Filter: {}", render.filter().label()),
                format!("Wrap: {}", render.wrap().label()),
                format!("sRGB {}", if render.srgb { "on" } else { "off" }),
                render.antialiasing_label(),
                format!("Anisotropy {}×", render.anisotropy),
                format!("Blending: {}", render.transparency.label().to_lowercase()),
            ]
        });
        [0, 1].map(|side| {
            let unlike = settings[side].iter().zip(&settings[1 - side]).filter(|(own, other)| own != other);
            unlike.map(|(own, _)| own.as_str()).collect::<Vec<_>>().join(" · ")
        })
    }
}
