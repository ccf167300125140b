//! The scene as a bystander sees it: the camera's frustum, and each triangle coloured by what became of it.

pub mod guides;
pub mod spaces;

pub use spaces::Spaces;

use crate::cpu::textbook::clip;
use crate::cpu::{Fate, frame_of};
use crate::scene::*;
use glam::{Vec3, Vec4};
use std::sync::Arc;

pub const FATE_COLORS: [(Fate, &str, Vec3); 4] = [
    (Fate::Whole, "drawn", Vec3::new(0.35, 0.8, 0.45)),
    (Fate::Cut, "clipped", Vec3::new(1.0, 0.78, 0.15)),
    (Fate::Culled, "culled", Vec3::new(0.9, 0.3, 0.3)),
    (Fate::Outside, "outside", Vec3::new(0.5, 0.54, 0.62)),
];

/// Where the bystander stands. It keeps its bearing, so that the scene's camera can be seen to move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vantage {
    pub yaw_radians: f32,
    pub pitch_radians: f32,
    pub zoom: f32,
}

impl Default for Vantage {
    fn default() -> Self {
        Self { yaw_radians: 1.15, pitch_radians: 0.35, zoom: 1.0 }
    }
}

impl Vantage {
    /// On the side from which this camera is seen most nearly in profile.
    pub fn beside(camera: &Camera) -> Self {
        let (usual, forward) = (Self::default(), camera.forward());
        Self { yaw_radians: usual.yaw_radians * if forward.x * forward.z > 0.25 { -1.0 } else { 1.0 }, ..usual }
    }
}

/// The part of a line in clip space that lies within the picture's four sides.
pub fn visible_part([from, to]: [Vec4; 2]) -> Option<[Vec4; 2]> {
    let (mut start, mut end) = (0.0_f32, 1.0_f32);
    for plane in [Vec4::X, Vec4::NEG_X, Vec4::Y, Vec4::NEG_Y].map(|side| side + Vec4::W) {
        let (at_from, at_to) = (plane.dot(from), plane.dot(to));
        match (at_from < 0.0, at_to < 0.0) {
            (true, true) => return None,
            (true, false) => start = start.max(at_from / (at_from - at_to)),
            (false, true) => end = end.min(at_from / (at_from - at_to)),
            (false, false) => {}
        }
    }
    (start < end).then(|| [start, end].map(|share| from.lerp(to, share)))
}

/// `focus`, grown to hold most of the directional lights' maps too.
pub fn with_shadow_maps(focus: Sphere, loaded: &LoadedScene, spaces: &Spaces) -> Sphere {
    let views = loaded.shadow_plans().into_iter().flatten().map(|plan| plan.view).filter(|view| view.face_count() == 1);
    let corners = views.flat_map(|view| spaces::frustum_corners(view.clip_from_world(0)));
    let reach = corners.map(|corner| spaces.point(corner).distance(focus.center)).fold(0.0, f32::max);
    Sphere { radius: focus.radius.max(0.72 * reach), ..focus }
}

/// A camera that sees `focus`, of a scene with this radius.
pub fn bystander(focus: Sphere, scene_radius: f32, vantage: Vantage, aspect: f32) -> Camera {
    let mut bystander = Camera { vfov_degrees: 30.0, ..Camera::default() };
    bystander.frame(focus, Vec3::Z, aspect);
    bystander.orbit(vantage.yaw_radians, vantage.pitch_radians);
    bystander.zoom(vantage.zoom);
    bystander.fit_depth_range(Sphere { radius: focus.radius + scene_radius, ..focus });
    bystander.repaired().0
}

/// The scene's triangles in their fates' colours, in one of the spaces. Without fates it is the scene as it is.
pub fn marked_scene(loaded: &LoadedScene, fates: Option<&[Fate]>, spaces: &Spaces, size: Size) -> LoadedScene {
    let render = Render {
        shading: Shading::Flat,
        specular: Specular::Off,
        ambient: Vec3::splat(0.45),
        background: Vec3::new(0.07, 0.08, 0.1),
        ..Render::default()
    };
    let light = |direction: Vec3| Light { direction, color: Vec3::splat(0.45), ..Light::default() };
    let scene = Scene {
        render,
        lights: vec![light(Vec3::new(0.5, 1.0, 0.7)), light(Vec3::new(-0.8, 0.4, -0.5))],
        ..Scene::default()
    };
    let Some(fates) = fates.filter(|_| !loaded.world.draws.is_empty()) else {
        return LoadedScene::new(scene, loaded.world.clone());
    };
    let (mut mesh, right) = (Mesh::default(), super::difference::without_faults(loaded));
    let frame = frame_of(&right, size);
    let mut fates = fates.iter();
    for draw in &loaded.world.draws {
        let is_ccw = draw.world_winding() == Winding::Ccw;
        for (offset, &triangle) in
            draw.offsets.iter().flat_map(|offset| draw.mesh.triangles.iter().map(move |triangle| (offset, triangle)))
        {
            let [a, b, c] =
                draw.mesh.corners(triangle).map(|corner| draw.world_from_model.transform_point3(corner) + offset);
            let fate = fates.next();
            let color =
                FATE_COLORS.iter().find(|(known, ..)| Some(known) == fate).map_or(Vec3::ONE, |(.., color)| *color);
            let corners @ [a, b, c] = if is_ccw { [a, b, c] } else { [a, c, b] };
            let first = mesh.positions.len() as u32;
            if spaces.is_clipped() {
                let kept = clip::to_frustum(
                    &frame,
                    corners.map(|corner| spaces.matrices.clip_from_world * corner.extend(1.0)),
                );
                mesh.positions
                    .extend(kept.iter().map(|corner| spaces.point(glam::Mat3::from_cols(a, b, c) * corner.weights)));
            } else {
                mesh.positions.extend(corners.map(|corner| spaces.point(corner)));
            }
            mesh.colors.resize(mesh.positions.len(), color);
            let fan = (first + 2..mesh.positions.len() as u32).map(|last| [first, last - 1, last]);
            Arc::make_mut(&mut mesh.triangles).extend(fan);
        }
    }
    mesh.normals = vec![Vec3::Y; mesh.positions.len()];
    mesh.is_point_cloud = loaded.world.draws.iter().all(|draw| draw.mesh.is_point_cloud);
    let draw = Draw::plain(mesh, Material { diffuse: Vec3::ONE, ambient: Vec3::ONE, ..Material::default() });
    let draws = Vec::from_iter((draw.triangle_count() > 0).then_some(draw));
    LoadedScene::new(scene, Arc::new(World { draws, ..World::default() }))
}
