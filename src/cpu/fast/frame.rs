//! The textbook's uniforms, and what the fast path works out from them once a frame.

use super::lanes::Words;
use super::pairs::PairCache;
use super::project::{SAMPLE_PX, Viewport};
use super::shade::{Constants, Maps, Needs};
use super::tile::FragmentId;
use crate::cpu::textbook::{self, DriverChoices, Stages};
use crate::scene::{DrawingOrder, LoadedScene, Size, Visibility, Winding};
use fearless_simd::prelude::*;
use glam::Vec3;
use std::ops::Deref;

pub struct Frame<'a> {
    plain: textbook::Frame<'a>,
    pub viewport: Viewport,
    pub tests_depth: bool,
    pub order: DrawingOrder,
    /// RGBA, with red in the lowest byte.
    pub packed_background: u32,
    /// The way back along a pixel's ray: its change per pixel in x and in y, and its value at the first pixel.
    pub to_eye_plane: [Vec3; 3],
    pub draws: Vec<DrawState<'a>>,
    pub pairs: &'a PairCache,
}

#[derive(Clone)]
pub struct DrawState<'a> {
    plain: textbook::DrawState<'a>,
    /// Triangles that wind this way on screen are dropped.
    pub culled_winding: Option<Winding>,
    pub constants: Constants,
    pub needs: Needs,
    pub maps: Maps<'a>,
    /// Below this cosine the highlight is too faint to change a pixel.
    pub least_gloss_cosine: f32,
}

impl<'a> Frame<'a> {
    pub fn plain(loaded: &'a LoadedScene, size: Size) -> textbook::Frame<'a> {
        textbook::Frame::new(loaded, size, Stages::RIGHT, DriverChoices::LLVMPIPE)
    }

    /// It rises with a fragment's place in drawing order.
    #[inline(always)]
    pub fn rank(&self, id: FragmentId) -> u32 {
        FragmentId::new(self.order.place_of(id.triangle_number()), id.turn()).0
    }

    /// It is lowest for the fragment that the depth test would leave standing. Without a test that is the last one drawn.
    #[inline(always)]
    pub fn key(&self, id: FragmentId, depth: u32) -> u32 {
        if self.tests_depth { depth } else { !self.rank(id) }
    }

    #[inline(always)]
    pub fn keys<S: Simd>(&self, id: FragmentId, depths: Words<S>) -> Words<S> {
        if self.tests_depth { depths } else { Words::splat(depths.simd, self.key(id, 0)) }
    }

    pub fn new(plain: textbook::Frame<'a>, pairs: &'a PairCache) -> Self {
        let (visibility, [red, green, blue]) = (plain.render.visibility, plain.background);
        let (viewport, [right, up, forward]) = (Viewport::new(&plain), plain.sky_basis);
        let (per_x, per_y) = (-right / viewport.half_size.x, -up / viewport.half_size.y);
        Self {
            viewport,
            to_eye_plane: [per_x, per_y, right + up - forward + (per_x + per_y) * SAMPLE_PX],
            tests_depth: visibility == Visibility::ZBuffer,
            order: DrawingOrder::new(plain.world, plain.render, &plain.camera),
            packed_background: u32::from_le_bytes([red, green, blue, 0]),
            draws: plain.draws.iter().map(|state| DrawState::new(&plain, state.clone(), pairs)).collect(),
            pairs,
            plain,
        }
    }
}

impl<'a> DrawState<'a> {
    fn new(frame: &textbook::Frame, plain: textbook::DrawState<'a>, pairs: &'a PairCache) -> Self {
        let constants = Constants::new(frame, &plain);
        let is_culled = |winding: &Winding| textbook::assemble::is_culled(frame, &plain, *winding);
        Self {
            culled_winding: [Winding::Ccw, Winding::Cw].into_iter().find(is_culled),
            constants,
            needs: Needs::new(frame, &plain, constants),
            maps: Maps::new(frame, &plain, pairs),
            least_gloss_cosine: if plain.features.shininess_map {
                0.0
            } else {
                1e-4_f32.powf(plain.draw.material.shininess.abs().recip())
            },
            plain,
        }
    }
}

impl<'a> Deref for Frame<'a> {
    type Target = textbook::Frame<'a>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.plain
    }
}

impl<'a> Deref for DrawState<'a> {
    type Target = textbook::DrawState<'a>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.plain
    }
}
