//! The way from the world to the NDC cube, as one smooth change.
//!
//! | `space` | Is |
//! |---|---|
//! | 0 to 1 | The world turns and moves until the eye is at the origin |
//! | 1 to 2 | The projection matrix stretches it into clip space |
//! | 2 to 3 | What is left after clipping is divided by w |
//!
//! Clip space has z pointing away from the eye. It is shown so, with its z axis reversed, in place of mirroring the scene.

use crate::cpu::Matrices;
use crate::scene::{Camera, Projection, Size, Sphere};
use glam::{Mat4, Quat, Vec3};

pub const NAMES: [&str; 4] = ["world", "view", "clip", "NDC"];

/// In the world: bit 0 is right, bit 1 top and bit 2 far.
pub fn frustum_corners(clip_from_world: Mat4) -> [Vec3; 8] {
    let world_from_clip = clip_from_world.as_dmat4().inverse();
    let cube = crate::scene::Bounds { min: Vec3::NEG_ONE, max: Vec3::ONE };
    cube.corners().map(|ndc| world_from_clip.project_point3(ndc.as_dvec3()).as_vec3())
}

pub struct Spaces {
    pub space: f32,
    pub camera: Camera,
    pub matrices: Matrices,
    /// The part of the view matrix that has been applied so far.
    turned_from_world: Mat4,
}

impl Spaces {
    pub fn new(camera: Camera, size: Size, space: f32) -> Self {
        let (matrices, share) = (Matrices::new(&camera, size), space.min(1.0));
        let turn = Quat::IDENTITY.slerp(Quat::from_mat4(&matrices.view_from_world).normalize(), share);
        let turned_from_world =
            Mat4::from_rotation_translation(turn, camera.eye * (1.0 - share)) * Mat4::from_translation(-camera.eye);
        Self { space, camera, matrices, turned_from_world }
    }

    /// From here on only what is inside the frustum has a place.
    pub fn is_clipped(&self) -> bool {
        self.space > 2.0
    }

    pub fn point(&self, world: Vec3) -> Vec3 {
        let (turned, clip) =
            (self.turned_from_world.transform_point3(world), self.matrices.clip_from_world * world.extend(1.0));
        let stretched = turned.lerp(Vec3::new(clip.x, clip.y, -clip.z), (self.space - 1.0).clamp(0.0, 1.0));
        // A power of w, so that far things shrink as steadily as near ones.
        if self.is_clipped() { stretched / clip.w.max(1e-9).powf(self.space - 2.0) } else { stretched }
    }

    /// The target and what is round it, for a look at the surfaces.
    pub fn close_focus(&self, scene_radius: f32) -> Sphere {
        Sphere { center: self.point(self.camera.target), radius: scene_radius.min(0.4 * self.camera.distance()) }
    }

    /// What a bystander should keep in sight: the eye and what is near its target, and in the end the whole cube.
    pub fn focus(&self, scene_radius: f32) -> Sphere {
        let camera = &self.camera;
        let depths = [
            camera.near * (self.space - 1.0).clamp(0.0, 1.0),
            camera.distance() + scene_radius.min(0.6 * camera.distance()),
        ];
        let [start, end] = depths.map(|depth| self.point(camera.eye + camera.forward() * depth));
        let cube_from = if camera.projection == Projection::Perspective { 2.0 } else { 1.0 };
        let cube_share = (self.space - cube_from).clamp(0.0, 1.0);
        // Clip space is as wide as it is deep.
        let reach = (0.4 + 0.5 * (self.space - 1.0).clamp(0.0, 1.0) * (1.0 - cube_share)) * start.distance(end);
        Sphere { center: start.midpoint(end) * (1.0 - cube_share), radius: reach.max(1.75 * cube_share).max(1e-9) }
    }
}
