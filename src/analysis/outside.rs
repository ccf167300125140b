//! The scene as a bystander sees it: the camera's frustum, and each triangle coloured by what became of it.

use crate::cpu::{Census, Fate, Matrices};
use crate::scene::*;
use glam::{Vec3, Vec4};
use std::sync::Arc;

pub const FATE_COLORS: [(Fate, &str, Vec3); 4] = [
    (Fate::Whole, "drawn", Vec3::new(0.35, 0.8, 0.45)),
    (Fate::Cut, "clipped", Vec3::new(1.0, 0.78, 0.15)),
    (Fate::Culled, "culled", Vec3::new(0.9, 0.3, 0.3)),
    (Fate::Outside, "outside", Vec3::new(0.5, 0.54, 0.62)),
];

/// Where the bystander stands, relative to the scene's own camera.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vantage {
    pub yaw_radians: f32,
    pub pitch_radians: f32,
    pub zoom: f32,
}

impl Default for Vantage {
    fn default() -> Self {
        Self { yaw_radians: 1.35, pitch_radians: 0.25, zoom: 1.0 }
    }
}

/// The frustum's corners in the world: bit 0 is right, bit 1 top and bit 2 far.
pub fn frustum_corners(camera: &Camera, size: Size) -> [Vec3; 8] {
    let world_from_clip = Matrices::new(camera, size).clip_from_world.as_dmat4().inverse();
    Bounds { min: Vec3::NEG_ONE, max: Vec3::ONE }
        .corners()
        .map(|ndc| world_from_clip.project_point3(ndc.as_dvec3()).as_vec3())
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

/// A camera that sees both the scene and the eye that looks at it.
pub fn bystander(camera: &Camera, scene_sphere: Sphere, vantage: Vantage, aspect: f32) -> Camera {
    // Only what is near the target matters: a floor may reach to the horizon.
    let reach = scene_sphere.radius.min(camera.distance());
    let sphere = Sphere {
        center: camera.eye.lerp(camera.target + camera.forward() * reach, 0.5),
        radius: 0.56 * (camera.distance() + reach),
    };
    let mut bystander = Camera { up: camera.up, vfov_degrees: 35.0, ..Camera::default() };
    bystander.frame(sphere, -camera.forward(), aspect);
    bystander.orbit(vantage.yaw_radians, vantage.pitch_radians);
    bystander.zoom(vantage.zoom);
    bystander.fit_depth_range(Sphere { radius: sphere.radius + scene_sphere.radius, ..sphere });
    bystander
}

/// The scene's triangles in their fates' colours. Without a census it is the scene as it is.
pub fn marked_scene(loaded: &LoadedScene, census: Option<&Census>) -> LoadedScene {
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
    let Some(census) = census.filter(|_| !loaded.world.draws.is_empty()) else {
        return LoadedScene { scene, world: loaded.world.clone() };
    };
    let mut mesh = Mesh::default();
    let mut fates = census.fates.iter();
    for draw in &loaded.world.draws {
        for (offset, &triangle) in
            draw.offsets.iter().flat_map(|offset| draw.mesh.triangles.iter().map(move |triangle| (offset, triangle)))
        {
            let [a, b, c] =
                draw.mesh.corners(triangle).map(|corner| draw.world_from_model.transform_point3(corner) + offset);
            let fate = fates.next();
            let color =
                FATE_COLORS.iter().find(|(known, ..)| Some(known) == fate).map_or(Vec3::ONE, |(.., color)| *color);
            let vertex = mesh.positions.len() as u32;
            mesh.positions.extend(if draw.world_winding() == Winding::Ccw { [a, b, c] } else { [a, c, b] });
            mesh.colors.extend([color; 3]);
            Arc::make_mut(&mut mesh.triangles).push([vertex, vertex + 1, vertex + 2]);
        }
    }
    mesh.normals = vec![Vec3::Y; mesh.positions.len()];
    mesh.is_point_cloud = loaded.world.draws.iter().all(|draw| draw.mesh.is_point_cloud);
    let draw = Draw::plain(mesh, Material { diffuse: Vec3::ONE, ambient: Vec3::ONE, ..Material::default() });
    LoadedScene { scene, world: Arc::new(World { draws: vec![draw], ..World::default() }) }
}
