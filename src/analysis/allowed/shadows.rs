//! The darkest and the brightest that a correct implementation's shadows can be.

use super::colors::DIAGONALS;
use crate::cpu::shadow_maps;
use crate::cpu::survey::VERTEX_SLACK_PX;
use crate::cpu::textbook::Frame;
use crate::cpu::textbook::shadow::{self, ShadowMap};
use crate::scene::ShadowView;
use glam::{Mat4, Vec2, Vec3};
use std::sync::Arc;

/// `None` if there are no shadows.
pub fn extremes<'a>(frame: &Frame<'a>) -> Option<[Frame<'a>; 2]> {
    frame.lights.iter().find(|light| light.shadow.is_some())?;
    let [mut dark, mut bright] = [frame.clone(), frame.clone()];
    dark.stages.shadow_test = |map, face, point| nudged(map, face, point, 1.0).fold(1.0, f32::min);
    bright.stages.shadow_test = |map, face, point| nudged(map, face, point, -1.0).fold(0.0, f32::max);

    let maps = dark.lights.iter_mut().zip(&mut bright.lights);
    for (dark, bright) in maps.filter_map(|(dark, bright)| dark.shadow.as_mut().zip(bright.shadow.as_mut())) {
        let (view, nearest, farthest) =
            (dark.plan.view, Arc::make_mut(&mut dark.depths), Arc::make_mut(&mut bright.depths));
        for shift_ndc in DIAGONALS.map(|side| side * 2.0 * VERTEX_SLACK_PX / view.resolution as f32) {
            let moved =
                ShadowView { projection: Mat4::from_translation(shift_ndc.extend(0.0)) * view.projection, ..view };
            let depths = shadow_maps::depths(frame.loaded, &moved, frame.choices);
            for ((nearest, farthest), &depth) in nearest.iter_mut().zip(farthest.iter_mut()).zip(depths.iter()) {
                (*nearest, *farthest) = (depth.min(*nearest), depth.max(*farthest));
            }
        }
    }
    Some([dark, bright])
}

/// The test at points that rounding could have made of this one, a depth step farther (1) or nearer (-1).
fn nudged(map: &ShadowMap, face: usize, point: Vec3, farther: f32) -> impl Iterator<Item = f32> {
    let nudge = move |side: Vec2| (side / 16.0).extend(farther * super::visible::DEPTH_STEP as f32);
    DIAGONALS.into_iter().map(move |side| shadow::test(map, face, point + nudge(side)))
}
