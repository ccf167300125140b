//! Shadow maps. The scene is first drawn from the light, keeping only depth. A point is then in shadow if the light
//! saw something nearer in its direction. The twin of `shadow.glsl`.

use super::depth::FARTHEST;
use super::matrices::Matrices;
use super::uniforms::FrameLight;
use super::{DriverChoices, Frame, Stages};
use crate::scene::{LoadedScene, ShadowPlan, ShadowView};
use glam::{IVec2, Mat4, Vec3};
use std::sync::Arc;

/// A light's depths: face after face, each with its bottom row first.
pub type Depths = Arc<Vec<u32>>;

#[derive(Clone)]
pub struct ShadowMap {
    pub plan: ShadowPlan,
    pub depths: Depths,
}

/// The same pipeline, with the light for a camera. `casters` are [`LoadedScene::shadow_casters`].
pub fn light_frame<'a>(casters: &'a LoadedScene, view: &ShadowView, face: usize, choices: DriverChoices) -> Frame<'a> {
    let frame = Frame::new(casters, view.size(), Stages::RIGHT, choices);
    let matrices = Matrices::joining(Mat4::IDENTITY, view.clip_from_world(face), frame.matrices.window_from_ndc);
    Frame { matrices, ..frame }
}

/// A texel holds one depth for a whole patch of a sloping surface, and half of that patch lies behind it. Without a
/// bias the surface shadows itself in stripes; with too much, shadows come loose from what casts them.
pub fn bias(plan: &ShadowPlan, position: Vec3, facing: f32) -> f32 {
    let texel_size = plan.view.texel_size * plan.view.cube_center.map_or(1.0, |center| center.distance(position));
    let slope = ((1.0 - facing * facing).max(0.0).sqrt() / facing.max(1e-6)).min(ShadowPlan::STEEPEST);
    plan.bias + plan.slope_bias_texels * texel_size * (slope + 0.5)
}

/// The face of the map that a point falls in, and the point there: x and y in texels, and depth from 0 to 1.
pub fn in_map(view: &ShadowView, position: Vec3) -> (usize, Vec3) {
    let (face, in_face) = view.in_face(position);
    let window = (view.projection * in_face.extend(1.0)).project() * 0.5 + 0.5;
    (face, window * Vec3::new(view.resolution as f32, view.resolution as f32, 1.0))
}

/// From 0 in full shadow to 1 in full light.
pub fn lit_share(frame: &Frame, light: &FrameLight, position: Vec3, normal: Vec3, to_light: Vec3) -> f32 {
    let Some(map) = &light.shadow else { return 1.0 };
    let biased = position + to_light * (frame.stages.shadow_bias)(&map.plan, position, normal.dot(to_light));
    let (face, point) = in_map(&map.plan.view, biased);
    (frame.stages.shadow_test)(map, face, point)
}

/// The share of the texels round a point that are no nearer to the light. Outside the map, nothing is in the way.
pub fn test(ShadowMap { plan, depths }: &ShadowMap, face: usize, point: Vec3) -> f32 {
    let (side, reach) = (plan.view.resolution as i32, plan.reach);
    let is_in_map = |texel: IVec2| texel.min_element() >= 0 && texel.max_element() < side;
    let center = point.truncate().floor().as_ivec2();
    if !is_in_map(center) || !(0.0..=1.0).contains(&point.z) {
        return 1.0;
    }
    let depth_at = |texel: IVec2| depths[(face * side as usize + texel.y as usize) * side as usize + texel.x as usize];
    let is_lit = |texel: &IVec2| !is_in_map(*texel) || point.z * FARTHEST as f32 <= depth_at(*texel) as f32;
    let around = (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| center + IVec2::new(x, y)));
    around.filter(is_lit).count() as f32 / (2 * reach + 1).pow(2) as f32
}
