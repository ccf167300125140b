//! Stage 0: everything that is constant for one picture, or for one draw in it. The twin of `uniforms.glsl`.

use super::matrices::Matrices;
use super::shadow::{Depths, ShadowMap};
use super::{DriverChoices, PixelRect, Program, Stages, framebuffer};
use crate::scene::*;
use glam::{Affine2, IVec2, Mat3, Mat4, Vec2, Vec3, Vec4};
use std::sync::Arc;

#[derive(Clone)]
pub struct Frame<'a> {
    pub stages: Stages,
    pub choices: DriverChoices,
    pub loaded: &'a LoadedScene,
    pub world: &'a World,
    pub render: &'a Render,
    /// Of what is drawn. Supersampling (SSAA) draws a picture that is this many times as wide and as high.
    pub size: Size,
    pub supersampling: i32,
    pub camera: Camera,
    pub matrices: Matrices,
    /// `glDepthRange(0, depth_range)`
    pub depth_range: f32,
    /// Where in its pixel a fragment is shaded: the centre.
    pub sample_position_px: Vec2,
    /// From there to each of the pixel's samples. Without multisampling there is one, and it lies just there.
    pub sample_offsets_px: Vec<Vec2>,
    pub lights: Vec<FrameLight>,
    /// The direction to the eye, where it is the same everywhere: under an orthographic projection.
    pub fixed_to_eye: Option<Vec3>,
    /// `glClearColor`, as the framebuffer stores it.
    pub background: [u8; 3],
    pub sky: Option<&'a CubeMap>,
    /// Right, up and forward, as long as the view is wide and high.
    pub sky_basis: [Vec3; 3],
    pub draws: Vec<DrawState<'a>>,
}

#[derive(Clone)]
pub struct FrameLight {
    /// A unit direction (w = 0) or a position (w = 1).
    pub place: Vec4,
    pub color: Vec3,
    pub attenuation: Vec3,
    pub shadow: Option<ShadowMap>,
}

#[derive(Clone)]
pub struct DrawState<'a> {
    pub draw: &'a Draw,
    pub mesh: &'a Mesh,
    pub world_from_model: Mat4,
    pub normal_matrix: Mat3,
    /// -1 when `world_from_model` mirrors.
    pub handedness: f32,
    pub uv_from_mesh: Affine2,
    pub mode: Mode,
    pub front_winding: Winding,
    pub features: Features,
    /// `None` is the built-in shading.
    pub program: Option<Arc<dyn Program>>,
}

impl<'a> Frame<'a> {
    /// A picture that is too large for its samples gets one a pixel. There are no shadows until [`Self::add_shadows`].
    pub fn new(loaded: &'a LoadedScene, picture_size: Size, stages: Stages, choices: DriverChoices) -> Self {
        let (scene, render) = (&loaded.scene, &loaded.scene.render);
        let camera = scene.camera.repaired().0;
        let layout = render.sample_layout(picture_size).unwrap_or(SampleLayout::SINGLE);
        let (size, pattern) = (layout.drawn_size(picture_size), loaded.sample_patterns.of(layout.multisamples));
        let light = |light: &Light| FrameLight {
            place: light.place(),
            color: light.color,
            attenuation: light.attenuation,
            shadow: None,
        };
        let draw_state = |draw: &'a Draw| DrawState {
            draw,
            mesh: &draw.mesh,
            world_from_model: draw.world_from_model,
            normal_matrix: (stages.normal_matrix)(draw),
            handedness: draw.handedness(),
            uv_from_mesh: draw.uv_from_mesh(render),
            mode: draw.mode(render),
            front_winding: draw.front_winding(render),
            features: draw.features(render),
            program: None,
        };
        Self {
            stages,
            choices,
            loaded,
            world: &loaded.world,
            render,
            size,
            supersampling: layout.supersampling as i32,
            camera,
            matrices: (stages.matrices)(&camera, size),
            depth_range: render.depth_range(&camera),
            sample_position_px: (stages.sample_position)(&choices),
            sample_offsets_px: pattern.iter().map(|position| position - 0.5).collect(),
            lights: scene.lights.iter().filter(|light| light.enabled).map(light).collect(),
            fixed_to_eye: (camera.projection == Projection::Orthographic).then(|| -camera.forward()),
            background: framebuffer::stored_color(&stages, render, render.background),
            sky: loaded.sky().map(|sky| &**sky),
            sky_basis: camera.sky_basis(size.aspect()),
            draws: loaded.world.draws.iter().map(draw_state).collect(),
        }
    }

    /// `plans` has an entry for each light, and `draw` gives a light's depths.
    pub fn add_shadows(&mut self, plans: Vec<Option<ShadowPlan>>, mut draw: impl FnMut(&ShadowView) -> Depths) {
        for (light, plan) in self.lights.iter_mut().zip(plans) {
            light.shadow = plan.map(|plan| ShadowMap { depths: draw(&plan.view), plan });
        }
    }

    pub fn is_multisampled(&self) -> bool {
        self.sample_offsets_px.len() > 1
    }

    pub fn picture_size(&self) -> Size {
        let step = self.supersampling as u32;
        Size { width: self.size.width / step, height: self.size.height / step }
    }

    /// Where a pixel of the frame goes among the picture's, which run from its top left.
    pub fn picture_index(&self, pixel: IVec2) -> usize {
        let IVec2 { x, y: row } = pixel.with_y((self.stages.image_row)(pixel.y, self.size)) / self.supersampling;
        row as usize * self.picture_size().width as usize + x as usize
    }

    /// The pixels of the frame that make one of the picture. Turning the rows over twice puts them back, so one stage
    /// serves both ways.
    pub fn pixels_of(&self, column: i32, row: i32) -> PixelRect {
        let min = IVec2::new(column, (self.stages.image_row)(row, self.picture_size())) * self.supersampling;
        PixelRect { min, end: min + self.supersampling }
    }

    /// The same, for a place in the picture's list of pixels.
    pub fn pixels_at(&self, index: usize) -> PixelRect {
        let width = self.picture_size().width as usize;
        self.pixels_of((index % width) as i32, (index / width) as i32)
    }
}

/// Like `normalize()`, but zero stays zero.
pub fn unit(v: Vec3) -> Vec3 {
    v / v.dot(v).max(1e-36).sqrt()
}
