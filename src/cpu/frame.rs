//! Stage 0: everything that is constant for one picture, or for one draw in it. In GLSL these are the uniforms.

use super::matrices::Matrices;
use super::project::Viewport;
use super::shade::Needs;
use super::visibility::DepthTest;
use crate::scene::*;
use glam::{Mat3, Mat4, Vec3, Vec4};
use std::time::Instant;

pub struct Frame<'a> {
    pub world: &'a World,
    pub render: &'a Render,
    pub size: Size,
    pub camera: Camera,
    pub matrices: Matrices,
    pub viewport: Viewport,
    pub mistakes: Mistakes,
    pub depth_test: DepthTest,
    pub painter: Option<PainterOrder>,
    pub lights: Vec<FrameLight>,
    /// The direction to the eye, where it is the same everywhere: under an orthographic projection.
    pub fixed_to_eye: Option<Vec3>,
    pub sky: Option<&'a CubeMap>,
    pub sky_basis: [Vec3; 3],
    pub encode_srgb: bool,
    pub background: [u8; 3],
    pub draws: Vec<DrawState<'a>>,
}

#[derive(Clone, Copy)]
pub struct FrameLight {
    /// A unit direction (w = 0) or a position (w = 1).
    pub place: Vec4,
    pub color: Vec3,
    pub attenuation: Vec3,
}

pub struct PainterOrder {
    pub far_to_near: Vec<u32>,
    /// The inverse: each triangle's place in `far_to_near`.
    pub places: Vec<u32>,
    pub sort_ms: f32,
}

#[derive(Clone, Copy)]
pub struct DrawState<'a> {
    pub draw: &'a Draw,
    pub mesh: &'a Mesh,
    pub world_from_model: Mat4,
    pub normal_matrix: Mat3,
    pub mode: Mode,
    pub front_winding: Winding,
    /// Triangles that wind this way on screen are dropped.
    pub culled_winding: Option<Winding>,
    pub features: Features,
    pub needs: Needs,
    /// Below this cosine the highlight is too faint to change a pixel.
    pub least_gloss_cosine: f32,
}

impl<'a> Frame<'a> {
    pub fn new(loaded: &'a LoadedScene, size: Size) -> Self {
        let (scene, world) = (&loaded.scene, &*loaded.world);
        let camera = scene.camera.repaired().0;
        let matrices = Matrices::new(&camera, size);
        let mistakes = Mistakes::of(&scene.cpu.mistakes);
        let encode_srgb = scene.render.srgb && !mistakes.has(Mistake::NoGamma);
        let depth_test = match scene.render.visibility {
            Visibility::Painter | Visibility::None => DepthTest::Always,
            Visibility::ZBuffer if mistakes.has(Mistake::NoDepthTest) => DepthTest::Always,
            Visibility::ZBuffer if mistakes.has(Mistake::ReversedDepthTest) => DepthTest::Greater,
            Visibility::ZBuffer => DepthTest::Less,
        };
        let lights = scene.lights.iter().filter(|light| light.enabled);
        Self {
            world,
            render: &scene.render,
            size,
            camera,
            matrices,
            viewport: Viewport::new(&matrices.window_from_ndc, scene.render.depth_range(&camera), mistakes),
            mistakes,
            depth_test,
            painter: (scene.render.visibility == Visibility::Painter).then(|| PainterOrder::new(world, &camera)),
            lights: lights
                .map(|light| FrameLight { place: light.place(), color: light.color, attenuation: light.attenuation })
                .collect(),
            fixed_to_eye: (camera.projection == Projection::Orthographic).then(|| -camera.forward()),
            sky: loaded.sky().map(|sky| &**sky),
            sky_basis: camera.sky_basis(size.aspect()),
            encode_srgb,
            background: loaded.background_bytes(encode_srgb),
            draws: world.draws.iter().map(|draw| DrawState::new(draw, scene, mistakes)).collect(),
        }
    }
}

impl PainterOrder {
    fn new(world: &World, camera: &Camera) -> Self {
        let start = Instant::now();
        let far_to_near = painter::far_to_near(world, camera);
        let sort_ms = start.elapsed().as_secs_f32() * 1e3;
        let mut places = vec![0; far_to_near.len()];
        far_to_near.iter().zip(0..).for_each(|(&number, place)| places[number as usize] = place);
        Self { far_to_near, places, sort_ms }
    }
}

impl<'a> DrawState<'a> {
    fn new(draw: &'a Draw, scene: &Scene, mistakes: Mistakes) -> Self {
        let render = &scene.render;
        let mut front = draw.front_winding(render);
        if mistakes.has(Mistake::ReversedCulling) {
            front = front.reversed();
        }
        let features = draw.features(render);
        Self {
            draw,
            mesh: &draw.mesh,
            world_from_model: draw.world_from_model,
            normal_matrix: if mistakes.has(Mistake::ModelMatrixNormals) {
                Mat3::from_mat4(draw.world_from_model)
            } else {
                draw.normal_matrix()
            },
            mode: draw.mode(render),
            front_winding: front,
            culled_winding: match render.cull {
                Cull::None => None,
                Cull::Back => Some(front.reversed()),
                Cull::Front => Some(front),
            },
            features,
            needs: Needs::new(features, render, scene.lights.iter().any(|light| light.position.is_some())),
            least_gloss_cosine: if features.shininess_map {
                0.0
            } else {
                1e-4_f32.powf(draw.material.shininess.abs().recip())
            },
        }
    }
}
