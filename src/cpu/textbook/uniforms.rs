//! Stage 0: everything that is constant for one picture, or for one draw in it. The twin of `uniforms.glsl`.

use super::matrices::Matrices;
use super::{DriverChoices, Stages, framebuffer};
use crate::scene::*;
use glam::{Affine2, IVec2, Mat3, Mat4, Vec2, Vec3, Vec4};

#[derive(Clone)]
pub struct Frame<'a> {
    pub stages: Stages,
    pub choices: DriverChoices,
    pub world: &'a World,
    pub render: &'a Render,
    pub size: Size,
    pub camera: Camera,
    pub matrices: Matrices,
    /// `glDepthRange(0, depth_range)`
    pub depth_range: f32,
    /// Where in its pixel the sample lies.
    pub sample_position_px: Vec2,
    pub lights: Vec<FrameLight>,
    /// The direction to the eye, where it is the same everywhere: under an orthographic projection.
    pub fixed_to_eye: Option<Vec3>,
    /// `glClearColor`, as the framebuffer stores it.
    pub background: [u8; 3],
    pub sky: Option<&'a CubeMap>,
    pub draws: Vec<DrawState<'a>>,
}

#[derive(Clone, Copy)]
pub struct FrameLight {
    /// A unit direction (w = 0) or a position (w = 1).
    pub place: Vec4,
    pub color: Vec3,
    pub attenuation: Vec3,
}

#[derive(Clone, Copy)]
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
}

impl<'a> Frame<'a> {
    pub fn new(loaded: &'a LoadedScene, size: Size, stages: Stages, choices: DriverChoices) -> Self {
        let (scene, render) = (&loaded.scene, &loaded.scene.render);
        let camera = scene.camera.repaired().0;
        let light =
            |light: &Light| FrameLight { place: light.place(), color: light.color, attenuation: light.attenuation };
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
        };
        Self {
            stages,
            choices,
            world: &loaded.world,
            render,
            size,
            camera,
            matrices: (stages.matrices)(&camera, size),
            depth_range: render.depth_range(&camera),
            sample_position_px: (stages.sample_position)(&choices),
            lights: scene.lights.iter().filter(|light| light.enabled).map(light).collect(),
            fixed_to_eye: (camera.projection == Projection::Orthographic).then(|| -camera.forward()),
            background: framebuffer::stored_color(&stages, render, render.background),
            sky: loaded.sky().map(|sky| &**sky),
            draws: loaded.world.draws.iter().map(draw_state).collect(),
        }
    }

    /// Where a pixel goes among a picture's, which run from its top left.
    pub fn picture_index(&self, pixel: IVec2) -> usize {
        (self.stages.image_row)(pixel.y, self.size) as usize * self.size.width as usize + pixel.x as usize
    }

    /// The y of a picture's row. Turning the rows over twice puts them back, so one stage serves both ways.
    pub fn window_y(&self, row: i32) -> i32 {
        (self.stages.image_row)(row, self.size)
    }
}

/// Like `normalize()`, but zero stays zero.
pub fn unit(v: Vec3) -> Vec3 {
    v / v.dot(v).max(1e-36).sqrt()
}
