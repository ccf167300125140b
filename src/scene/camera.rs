//! The camera's settings and the ways it moves. Each renderer makes its own matrices from them.

use super::Sphere;
use super::choice::choice;
use glam::{Quat, Vec2, Vec3};
use serde::{Deserialize, Serialize};

choice! { Projection {
    Perspective = "perspective", "Perspective", "Rays meet at the eye, so far things are small.";
    Orthographic = "orthographic", "Orthographic", "Rays are parallel. It shows what perspective shows in the target's plane.";
}}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Camera {
    pub eye: Vec3,
    pub target: Vec3,
    pub up: Vec3,
    pub projection: Projection,
    #[serde(rename = "vfov")]
    pub vfov_degrees: f32,
    /// When absent it follows the picture's aspect ratio.
    #[serde(rename = "hfov", skip_serializing_if = "Option::is_none")]
    pub hfov_degrees: Option<f32>,
    pub near: f32,
    pub far: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            eye: Vec3::new(0.0, 0.0, 5.0),
            target: Vec3::ZERO,
            up: Vec3::Y,
            projection: Projection::Perspective,
            vfov_degrees: 45.0,
            hfov_degrees: None,
            near: 0.1,
            far: 100.0,
        }
    }
}

impl Camera {
    /// The nearest camera that can form a picture, and what was wrong with this one.
    pub fn repaired(mut self) -> (Self, Vec<&'static str>) {
        let mut problems = Vec::new();
        if (self.target - self.eye).try_normalize().is_none() {
            problems.push("The eye is on its target, so there is no view direction. Looking along -Z instead.");
            self.target = self.eye - Vec3::Z * (self.eye.z.abs() * 1e-3).max(1.0);
        }
        let forward = self.forward();
        if forward.cross(self.up.normalize_or_zero()).length() < 1e-5 {
            problems.push("The view runs along the up vector, so no way is up. Using another axis as up.");
            self.up = if forward.y.abs() > 0.9 { Vec3::NEG_Z } else { Vec3::Y };
        }
        if self.near > self.far {
            problems.push("The near plane lies past the far plane. Drawing with the two exchanged.");
            std::mem::swap(&mut self.near, &mut self.far);
        }
        if self.projection == Projection::Perspective && self.near <= 0.0 {
            problems.push("A perspective near plane must lie in front of the eye. Using a small distance instead.");
            self.far = if self.far > 0.0 { self.far } else { self.distance() * 10.0 };
            self.near = self.far * 1e-4;
        }
        if self.near >= self.far {
            problems.push("The near and far planes coincide. Drawing with the far plane moved back.");
            self.far = self.near + (self.near.abs() + self.distance()) * 10.0;
        }
        (self, problems)
    }

    pub fn distance(&self) -> f32 {
        self.eye.distance(self.target)
    }

    pub fn forward(&self) -> Vec3 {
        (self.target - self.eye).normalize_or(Vec3::NEG_Z)
    }

    /// The camera's own right, up and backward directions in the world.
    pub fn axes(&self) -> [Vec3; 3] {
        let forward = self.forward();
        let right = forward.cross(self.up).try_normalize().unwrap_or_else(|| forward.any_orthonormal_vector());
        [right, right.cross(forward), -forward]
    }

    /// Half the view's width and height at distance 1: the tangents of half of each field of view.
    pub fn half_slopes(&self, aspect: f32) -> Vec2 {
        let slope = |degrees: f32| (degrees.to_radians() / 2.0).tan();
        let vertical = slope(self.vfov_degrees);
        Vec2::new(self.hfov_degrees.map_or(vertical * aspect, slope), vertical)
    }

    /// The origin and direction of the ray through a point of the picture, whose edges are at ±1.
    pub fn ray(&self, ndc: Vec2, aspect: f32) -> (Vec3, Vec3) {
        let [right, up, backward] = self.axes();
        let slopes = ndc * self.half_slopes(aspect);
        let sideways = right * slopes.x + up * slopes.y;
        match self.projection {
            Projection::Perspective => (self.eye, sideways - backward),
            Projection::Orthographic => (self.eye + sideways * self.distance(), -backward),
        }
    }

    /// The direction to the background at the picture's centre, and its change to the right and top edges.
    /// Parallel rays would all see one texel, so the background is in perspective under either projection.
    pub fn sky_basis(&self, aspect: f32) -> [Vec3; 3] {
        let ([right, up, backward], slopes) = (self.axes(), self.half_slopes(aspect));
        [right * slopes.x, up * slopes.y, -backward]
    }

    /// Aims at `sphere` from `towards_eye`, just far enough away to see all of it.
    pub fn frame(&mut self, sphere: Sphere, towards_eye: Vec3, aspect: f32) {
        let half_angle = self.half_slopes(aspect).min_element().atan();
        self.target = sphere.center;
        self.eye = self.target + towards_eye.normalize_or(Vec3::Z) * (1.04 * sphere.radius / half_angle.sin());
        self.fit_depth_range(sphere);
    }

    /// Sets near and far planes that hold `sphere`, with room to move.
    pub fn fit_depth_range(&mut self, sphere: Sphere) {
        let reach = self.eye.distance(sphere.center) + sphere.radius;
        (self.near, self.far) = (0.02 * self.distance().max(reach * 0.01), 5.0 * reach);
    }

    /// Circles the target: about the up vector, then over the top, stopping short of the poles.
    pub fn orbit(&mut self, yaw_radians: f32, pitch_radians: f32) {
        self.eye = self.target + self.swung(self.eye - self.target, yaw_radians, pitch_radians);
    }

    /// Turns the head and leaves the eye where it is.
    pub fn look_around(&mut self, yaw_radians: f32, pitch_radians: f32) {
        self.target = self.eye + self.swung(self.target - self.eye, yaw_radians, pitch_radians);
    }

    fn swung(&self, arm: Vec3, yaw_radians: f32, pitch_radians: f32) -> Vec3 {
        let Some(direction) = arm.try_normalize() else { return arm };
        let up = self.up.normalize_or(Vec3::Y);
        let from_pole = direction.angle_between(up);
        let rise = from_pole - (from_pole - pitch_radians).clamp(0.01, std::f32::consts::PI - 0.01);
        let hinge = direction.cross(up).try_normalize().unwrap_or_else(|| up.any_orthonormal_vector());
        Quat::from_axis_angle(up, yaw_radians) * Quat::from_axis_angle(hinge, rise) * arm
    }

    /// Moves along the camera's own axes, either freely or while it keeps looking at the target.
    pub fn translate(&mut self, step_in_view: Vec3, keep_target: bool) {
        let [right, up, backward] = self.axes();
        // Stepping through the target would turn the view round.
        let back = if keep_target { step_in_view.z.max(-0.9 * self.distance()) } else { step_in_view.z };
        let step = right * step_in_view.x + up * step_in_view.y + backward * back;
        self.eye += step;
        if !keep_target {
            self.target += step;
        }
    }

    /// Rotates about the camera's own axis 0, 1 or 2 (pitch, yaw, roll), placed at the target or at the eye.
    pub fn rotate(&mut self, axis: usize, radians: f32, keep_target: bool) {
        let axes = self.axes();
        let turn = Quat::from_axis_angle(axes[axis], radians);
        if keep_target {
            self.eye = self.target + turn * (self.eye - self.target);
        } else {
            self.target = self.eye + turn * (self.target - self.eye);
        }
        self.up = turn * axes[1];
    }

    /// Multiplies the distance to the target, within what `f32` can still tell apart.
    pub fn zoom(&mut self, factor: f32) {
        let least = (self.target.abs().max_element() * 1e-4).max(1e-9);
        self.eye = self.target - self.forward() * (self.distance() * factor).max(least).min(1e14);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orbit_keeps_its_distance_and_stops_short_of_the_pole() {
        let mut camera = Camera::default();
        camera.orbit(std::f32::consts::FRAC_PI_2, 0.0);
        assert!(camera.eye.abs_diff_eq(Vec3::X * 5.0, 1e-4), "{}", camera.eye);
        camera.orbit(0.0, 10.0);
        assert!((camera.distance() - 5.0).abs() < 1e-4 && camera.eye.y > 4.99);
        assert!(camera.repaired().1.is_empty());
    }

    #[test]
    fn free_moves_carry_the_target_and_look_at_moves_keep_it() {
        let (mut free, mut looking) = (Camera::default(), Camera::default());
        free.translate(Vec3::X, false);
        looking.translate(Vec3::X, true);
        assert_eq!((free.target, looking.target, looking.eye), (Vec3::X, Vec3::ZERO, free.eye));
        free.rotate(2, std::f32::consts::FRAC_PI_2, false);
        assert!(free.up.abs_diff_eq(Vec3::NEG_X, 1e-6));
    }
}
