//! Shadow maps: the `[lights.shadow]` table, and the light's view of the scene that follows from it.

use super::choice::choice;
use super::*;
use glam::camera::rh::{proj::opengl, view};
use glam::{Mat3, Mat4, Vec3};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Shadow {
    /// Texels along the map's side. A point light has six such maps.
    pub resolution: u32,
    /// With `radius`, the ball that a directional light's map holds. `None` is fitted to the scene.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub center: Option<Vec3>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<f32>,
    /// In world units. `None` suits the texel's size and the surface's slope.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bias: Option<f32>,
    pub filter: ShadowFilter,
}

impl Default for Shadow {
    fn default() -> Self {
        Self { resolution: 1024, center: None, radius: None, bias: None, filter: ShadowFilter::default() }
    }
}

choice! { ShadowFilter {
    Pcf = "pcf", "Filtered", "Percentage-closer filtering: the mean of the test over 3×3 texels.";
    Hard = "hard", "Hard", "One texel decides, so the shadow's edge shows the map's steps.";
}}

/// Where a light's map lies in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadowView {
    pub resolution: u32,
    /// A point light's position. It looks along each of the six axes.
    pub cube_center: Option<Vec3>,
    /// A directional light's whole matrix from the world; a point light's projection from a face's view space.
    pub projection: Mat4,
    /// A texel's width in the world; for a point light, at a distance of 1.
    pub texel_size: f32,
}

/// All that a shader needs to read a light's map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadowPlan {
    pub view: ShadowView,
    /// How many texels to each side are tested.
    pub reach: i32,
    pub bias: f32,
    /// More bias, in texels' widths for each unit of the surface's slope to the light.
    pub slope_bias_texels: f32,
}

impl ShadowPlan {
    /// Past this slope, more bias would part a shadow from what casts it.
    pub const STEEPEST: f32 = 6.0;
}

impl ShadowView {
    fn of_sun(towards_sun: Vec3, Sphere { center, radius }: Sphere, resolution: u32) -> Self {
        let up = if towards_sun.y.abs() > 0.999_999 { Vec3::Z } else { Vec3::Y };
        let view_from_world = view::look_to_mat4(center + towards_sun * radius, -towards_sun, up);
        let projection = opengl::orthographic(-radius, radius, -radius, radius, 0.0, 2.0 * radius) * view_from_world;
        Self { resolution, cube_center: None, projection, texel_size: 2.0 * radius / resolution as f32 }
    }

    /// Each face sees a little more than its share, so that a filter never reaches past its side.
    fn of_lamp(position: Vec3, scene: Sphere, resolution: u32) -> Self {
        let far = position.distance(scene.center) + scene.radius;
        let near = (position.distance(scene.center) - scene.radius).max(far / 500.0) / 2.0;
        let half = near * resolution as f32 / (resolution as f32 - 4.0);
        let projection = opengl::frustum(-half, half, -half, half, near, far);
        Self { resolution, cube_center: Some(position), projection, texel_size: 2.0 / (resolution as f32 - 4.0) }
    }

    pub fn face_count(&self) -> usize {
        if self.cube_center.is_some() { 6 } else { 1 }
    }

    /// The face that sees a point, and the point as [`Self::projection`] takes it.
    pub fn in_face(&self, world: Vec3) -> (usize, Vec3) {
        let Some(center) = self.cube_center else { return (0, world) };
        let (away, size) = (world - center, (world - center).abs());
        let axis = if size.x >= size.y.max(size.z) { 0 } else { 1 + usize::from(size.y < size.z) };
        (2 * axis + usize::from(away[axis] < 0.0), Vec3::new(away[(axis + 1) % 3], away[(axis + 2) % 3], -size[axis]))
    }

    pub fn clip_from_world(&self, face: usize) -> Mat4 {
        let Some(center) = self.cube_center else { return self.projection };
        let [forward, right, up] = [0, 1, 2].map(|turn| Vec3::AXES[(face / 2 + turn) % 3]);
        let axes = Mat3::from_cols(right, up, if face.is_multiple_of(2) { -forward } else { forward });
        self.projection * Mat4::from_mat3(axes.transpose()) * Mat4::from_translation(-center)
    }

    pub fn size(&self) -> Size {
        Size { width: self.resolution, height: self.resolution }
    }
}

impl Light {
    /// `bounds` are the scene's, and are asked for only if they are needed.
    fn shadow_plan(&self, bounds: impl Fn() -> Bounds) -> Option<ShadowPlan> {
        let shadow = self.shadow.filter(|_| self.enabled)?;
        let around = |center: Option<Vec3>| {
            let (bounds, reach) = (bounds(), |bounds: Bounds| bounds.min.distance(bounds.max) / 2.0);
            let center = center.unwrap_or(bounds.center());
            let radius = 1.01 * (center.distance(bounds.center()) + reach(bounds));
            Sphere { center, radius: if radius.is_normal() { radius.max(1e-9) } else { 1.0 } }
        };
        let view = match (self.position, shadow.center.zip(shadow.radius)) {
            (Some(position), _) => ShadowView::of_lamp(position, around(None), shadow.resolution),
            (None, given) => {
                let ball = given.map_or_else(|| around(shadow.center), |(center, radius)| Sphere { center, radius });
                let ball = Sphere { radius: shadow.radius.unwrap_or(ball.radius), ..ball };
                ShadowView::of_sun(self.direction.try_normalize()?, ball, shadow.resolution)
            }
        };
        let reach = i32::from(shadow.filter == ShadowFilter::Pcf);
        // The farthest texel that is tested has its centre this far off, along a diagonal.
        let slope_bias_texels = if shadow.bias.is_some() { 0.0 } else { 1.5 * (reach as f32 + 0.5) };
        Some(ShadowPlan { view, reach, bias: shadow.bias.unwrap_or(0.0), slope_bias_texels })
    }
}

impl LoadedScene {
    /// One for each light that is on; `None` where it casts no shadow, or nothing is lit.
    pub fn shadow_plans(&self) -> Vec<Option<ShadowPlan>> {
        let is_lit = self.scene.render.shading.is_lit() && !self.world.draws.is_empty();
        let lights = self.scene.lights.iter().filter(|light| light.enabled);
        lights.map(|light| light.shadow_plan(|| self.world.bounds()).filter(|_| is_lit)).collect()
    }

    /// The scene as a shadow map has it: solid, unculled and unlit, with only the images that cut holes.
    /// What is blended writes no depth, and so casts no shadow. No user's shader is run.
    pub fn shadow_casters(&self) -> Self {
        let Render { filter, wrap, anisotropy, .. } = self.scene.render;
        let render = Render { shading: Shading::Unlit, filter, wrap, anisotropy, ..Render::default() };
        let caster = |draw: &Draw| match draw.material.alpha {
            AlphaMode::Mask => {
                Draw { material: Material { hides_back: false, shader: None, ..draw.material.clone() }, ..draw.clone() }
            }
            mode => Draw {
                material: Material { uv_scale: draw.material.uv_scale, ..Material::default() },
                offsets: if mode == AlphaMode::Blend { Arc::default() } else { draw.offsets.clone() },
                ..draw.clone()
            },
        };
        let world = World { draws: self.world.draws.iter().map(caster).collect(), ..World::default() };
        Self::new(Scene { render, lights: Vec::new(), ..Scene::default() }, Arc::new(world))
    }
}
