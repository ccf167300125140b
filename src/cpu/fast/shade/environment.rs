//! Cube maps: the colour seen in a direction, for reflections and for the background.

use super::sampler::Blending;
use super::taps::{Images, Taps};
use crate::cpu::fast::frame::Frame;
use crate::cpu::fast::lanes::{Floats, Ints, Portable, Vec3s};
use crate::cpu::fast::pairs::Pairs;
use crate::cpu::fast::project::SAMPLE_PX;
use crate::scene::{CubeMap, Wrap};
use fearless_simd::prelude::*;

/// A cube map, and any paired copy of it.
#[derive(Clone, Copy)]
pub struct Cube<'a> {
    map: &'a CubeMap,
    pairs: Option<&'a Pairs>,
}

impl<'a> Cube<'a> {
    pub fn new(frame: &'a Frame, map: &'a CubeMap) -> Self {
        Self { map, pairs: frame.pairs.of(&map.texels) }
    }

    pub fn blending(self) -> Blending {
        Blending::new(self.map.is_srgb, true)
    }

    #[inline(always)]
    pub fn texels(self) -> &'a [[u8; 4]] {
        self.pairs.map_or(&self.map.texels, |pairs| &pairs.texels)
    }
}

/// The first half of `texture()` on a `samplerCube`: the longest component picks the face, the others the place on it.
#[inline(always)]
pub fn aim<S: Simd>(taps: &mut Taps, source @ Cube { map: cube, pairs }: Cube, direction: Vec3s<S>) {
    let (simd, Vec3s { x, y, z }, size) = (direction.x.simd, direction, direction.abs());
    let is_z = size.z.simd_ge(size.x.at_least(size.y));
    let is_y = !is_z & size.y.simd_ge(size.x);
    let major = is_z.select(z, is_y.select(y, x));
    let is_negative = major.simd_lt(0.0);
    // The inverse of `CubeMap::direction`.
    let right = is_z.select(is_negative.select(-x, x), is_y.select(x, is_negative.select(z, -z)));
    let down = is_y.select(is_negative.select(-z, z), -y);

    let framed_side = cube.framed_side() as i32;
    let [first, second] =
        pairs.map_or([0, framed_side * framed_side], |pairs| [pairs.first_texels[0], pairs.first_texels[1]]);
    let (face_texels, zero) = (Ints::splat(simd, second - first), Ints::splat(simd, 0));
    let first_texel =
        is_z.select(face_texels << 2, is_y.select(face_texels << 1, zero)) + is_negative.select(face_texels, zero);
    let scale = major.abs().recip() * (0.5 * cube.side as f32 / framed_side as f32);
    let faces = Images {
        size: [Ints::splat(simd, framed_side); 2],
        first_texel: first_texel + first,
        are_paired: pairs.is_some(),
    };
    taps.aim(faces, [right.mul_add(scale, 0.5), down.mul_add(scale, 0.5)], [Wrap::Clamp; 2], false);
    taps.prefetch(simd, source.texels());
}

/// The twin of `sky.frag`.
#[inline(always)]
pub fn sky_direction<S: Simd>(frame: &Frame, [x, y]: [Floats<S>; 2]) -> Vec3s<S> {
    let (viewport, [right, up, forward]) = (&frame.viewport, frame.sky_basis);
    let ndc_x = (x + SAMPLE_PX).mul_add(viewport.half_size.x.recip(), -1.0);
    let ndc_y = (y + SAMPLE_PX).mul_add(viewport.half_size.y.recip(), -1.0);
    Vec3s::grey(ndc_x) * right + Vec3s::grey(ndc_y) * up + forward
}
