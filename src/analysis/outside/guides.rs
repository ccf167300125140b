//! The lines and words that are drawn over the outside view.

use super::Spaces;
use super::spaces::frustum_corners;
use crate::scene::{Draw, LoadedScene, ShadowView, Window, tangents};
use glam::Vec3;

/// More would hide the surface.
const MOST_ARROWS: u64 = 500;
/// Tangents are worked out for the view, where the scene has no use for them.
const MOST_TRIANGLES_FOR_TANGENTS: usize = 100_000;

const WHITE: [u8; 3] = [255; 3];
const YELLOW: [u8; 3] = [255, 225, 60];
pub const NORMAL: [u8; 3] = [110, 220, 255];
pub const TANGENT: [u8; 3] = [255, 130, 255];
const AXES: [[u8; 3]; 3] = [[255, 110, 100], [140, 255, 140], [120, 170, 255]];

#[derive(Clone, Copy)]
pub struct Line {
    pub ends: [Vec3; 2],
    pub color: [u8; 3],
    pub width_pt: f32,
    pub is_arrow: bool,
}

/// In the space that is shown.
#[derive(Default)]
pub struct Guides {
    pub lines: Vec<Line>,
    pub labels: Vec<(Vec3, String, [u8; 3])>,
}

impl Guides {
    /// `radius` is that of what is in sight, and `bystander` is where it is seen from.
    pub fn new(loaded: &LoadedScene, spaces: &Spaces, window: &Window, radius: f32, bystander: Vec3) -> Self {
        let mut guides = Self::default();
        guides.frustum(spaces);
        if spaces.space <= 1.0 && !window.normals && !window.tangents {
            guides.lights(loaded, spaces);
            loaded.shadow_plans().iter().flatten().for_each(|plan| guides.shadow_frusta(&plan.view, spaces));
        }
        if window.axes {
            guides.axes(spaces, 0.32 * radius);
        }
        let stride = loaded.world.vertex_count().div_ceil(MOST_ARROWS) as usize;
        for draw in loaded.world.draws.iter().filter(|_| window.normals || window.tangents) {
            guides.vectors(draw, spaces, window, stride, (0.11 * radius, bystander));
        }
        guides
    }

    fn line(&mut self, ends: [Vec3; 2], color: [u8; 3], width_pt: f32, is_arrow: bool) {
        self.lines.push(Line { ends, color, width_pt, is_arrow });
    }

    /// A corner's number has a bit for each axis.
    fn cuboid(&mut self, corners: [Vec3; 8], color: [u8; 3], width_pt: f32) {
        for (corner, bit) in
            (0..8).flat_map(|corner| [1, 2, 4].map(|bit| (corner, bit))).filter(|(corner, bit)| corner & bit == 0)
        {
            self.line([corners[corner], corners[corner | bit]], color, width_pt, false);
        }
    }

    /// What a light's map holds: a box for a directional light, and six frusta for a point light.
    fn shadow_frusta(&mut self, view: &ShadowView, spaces: &Spaces) {
        for face in 0..view.face_count() {
            let corners = frustum_corners(view.clip_from_world(face)).map(|corner| spaces.point(corner));
            self.cuboid(corners, YELLOW, if view.face_count() > 1 { 0.8 } else { 1.5 });
            let (label, at) = if view.face_count() > 1 { ("six shadow maps", 6) } else { ("shadow map", 2) };
            self.labels.extend((face == 0).then(|| (corners[at].midpoint(corners[at + 1]), label.into(), YELLOW)));
        }
    }

    fn frustum(&mut self, spaces: &Spaces) {
        let (camera, corners) =
            (&spaces.camera, frustum_corners(spaces.matrices.clip_from_world).map(|corner| spaces.point(corner)));
        self.cuboid(corners, WHITE, 1.8);
        if !spaces.is_clipped() {
            let eye = spaces.point(camera.eye);
            corners[..4].iter().for_each(|&corner| self.line([eye, corner], [120; 3], 1.0, false));
            self.labels.push((eye, "eye".into(), WHITE));
        }
        if spaces.is_clipped() || camera.near > 0.2 * camera.distance() {
            self.labels.push((corners[2].midpoint(corners[3]), "near".into(), WHITE));
        }
        self.labels.push((corners[6].midpoint(corners[7]), "far".into(), WHITE));
    }

    fn lights(&mut self, loaded: &LoadedScene, spaces: &Spaces) {
        let is_lit = loaded.scene.render.shading.is_lit();
        for (light, number) in loaded.scene.lights.iter().zip(1..).filter(|(light, _)| light.enabled && is_lit) {
            let along = |share: f32| {
                spaces.point(spaces.camera.target + light.place().truncate() * spaces.camera.distance() * share)
            };
            let place = light.position.map_or(along(0.6), |position| spaces.point(position));
            self.line([place, if light.position.is_some() { place } else { along(0.45) }], YELLOW, 2.0, true);
            self.labels.push((place, format!("light {number}"), YELLOW));
        }
    }

    /// Those of the nearest space; and in the world, the camera's own too.
    fn axes(&mut self, spaces: &Spaces, length: f32) {
        let mut add = |origin: Vec3, directions: [Vec3; 3], names: [&str; 3]| {
            for ((direction, name), color) in directions.into_iter().zip(names).zip(AXES) {
                let tip = origin + direction.normalize_or_zero() * length;
                self.line([origin, tip], color, 2.8, true);
                self.labels.push((tip, name.into(), color));
            }
        };
        let moved = |origin: Vec3, axes: [Vec3; 3]| {
            axes.map(|axis| spaces.point(origin + axis * length) - spaces.point(origin))
        };
        let (eye, xyz) = (spaces.camera.eye, ["x", "y", "z"]);
        match spaces.space {
            ..0.9 => {
                add(spaces.point(Vec3::ZERO), moved(Vec3::ZERO, Vec3::AXES), xyz);
                add(spaces.point(eye), moved(eye, spaces.camera.axes()), ["right", "up", "back"]);
            }
            ..1.5 => add(Vec3::ZERO, Vec3::AXES, xyz),
            _ => add(Vec3::ZERO, [Vec3::X, Vec3::Y, Vec3::NEG_Z], xyz),
        }
    }

    /// At every `stride`th vertex, where it faces the bystander.
    fn vectors(
        &mut self,
        draw: &Draw,
        spaces: &Spaces,
        window: &Window,
        stride: usize,
        (length, bystander): (f32, Vec3),
    ) {
        let can_compute = draw.mesh.tangents.is_empty() && !draw.mesh.uvs.is_empty() && !draw.mesh.is_point_cloud;
        let computed = (window.tangents && can_compute && draw.mesh.triangles.len() <= MOST_TRIANGLES_FOR_TANGENTS)
            .then(|| tangents::with_tangents(&draw.mesh));
        let (mesh, normal_matrix) = (computed.as_ref().unwrap_or(&draw.mesh), draw.normal_matrix());
        let (count, step) = (mesh.normals.len(), 0.01 * spaces.camera.distance());
        for (copy, vertex) in
            (0..draw.offsets.len() * count).step_by(stride.max(1)).map(|index| (index / count, index % count))
        {
            let world = draw.world_from_model.transform_point3(mesh.positions[vertex]) + draw.offsets[copy];
            let (foot, clip) = (spaces.point(world), spaces.matrices.clip_from_world * world.extend(1.0));
            let shown = |direction: Vec3| {
                (spaces.point(world + direction.normalize_or_zero() * step) - foot).normalize_or_zero()
            };
            let normal = shown(normal_matrix * mesh.normals[vertex]);
            let is_cut_off = spaces.is_clipped() && clip.truncate().abs().max_element() > clip.w;
            if is_cut_off || normal.dot((bystander - foot).normalize_or_zero()) < -0.2 {
                continue;
            }
            if window.normals {
                self.line([foot, foot + normal * length], NORMAL, 1.2, true);
            }
            if let Some(tangent) = mesh.tangents.get(vertex).filter(|_| window.tangents) {
                self.line(
                    [foot, foot + shown(draw.world_from_model.transform_vector3(tangent.truncate())) * length],
                    TANGENT,
                    1.2,
                    true,
                );
            }
        }
    }
}
