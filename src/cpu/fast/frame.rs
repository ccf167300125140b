//! The textbook's uniforms, and what the fast path works out from them once a frame.

use super::project::Viewport;
use super::shade::Needs;
use crate::cpu::textbook::{self, DriverChoices, Stages};
use crate::scene::{LoadedScene, Size, Visibility, Winding, painter::PainterOrder};
use glam::Vec3;
use std::ops::Deref;

pub struct Frame<'a> {
    plain: textbook::Frame<'a>,
    pub viewport: Viewport,
    pub tests_depth: bool,
    pub painter: Option<PainterOrder>,
    pub sky_basis: [Vec3; 3],
    /// RGBA, with red in the lowest byte.
    pub packed_background: u32,
    pub draws: Vec<DrawState<'a>>,
}

#[derive(Clone, Copy)]
pub struct DrawState<'a> {
    plain: textbook::DrawState<'a>,
    /// Triangles that wind this way on screen are dropped.
    pub culled_winding: Option<Winding>,
    pub needs: Needs,
    /// Below this cosine the highlight is too faint to change a pixel.
    pub least_gloss_cosine: f32,
}

impl<'a> Frame<'a> {
    pub fn new(loaded: &'a LoadedScene, size: Size) -> Self {
        let plain = textbook::Frame::new(loaded, size, Stages::RIGHT, DriverChoices::LLVMPIPE);
        let (visibility, [red, green, blue]) = (plain.render.visibility, plain.background);
        Self {
            viewport: Viewport::new(&plain),
            tests_depth: visibility == Visibility::ZBuffer,
            painter: (visibility == Visibility::Painter).then(|| PainterOrder::new(plain.world, &plain.camera)),
            sky_basis: plain.camera.sky_basis(size.aspect()),
            packed_background: u32::from_le_bytes([red, green, blue, 0]),
            draws: plain.draws.iter().map(|&state| DrawState::new(&plain, state)).collect(),
            plain,
        }
    }
}

impl<'a> DrawState<'a> {
    fn new(frame: &textbook::Frame, plain: textbook::DrawState<'a>) -> Self {
        let is_culled = |winding: &Winding| textbook::assemble::is_culled(frame, &plain, *winding);
        let has_point_light = frame.lights.iter().any(|light| light.place.w != 0.0);
        Self {
            plain,
            culled_winding: [Winding::Ccw, Winding::Cw].into_iter().find(is_culled),
            needs: Needs::new(plain.features, frame.render, has_point_light),
            least_gloss_cosine: if plain.features.shininess_map {
                0.0
            } else {
                1e-4_f32.powf(plain.draw.material.shininess.abs().recip())
            },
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
