//! Cube maps: the colour seen in a direction, for reflections and for the background.

use super::sampler::{Images, bilinear};
use crate::cpu::frame::Frame;
use crate::cpu::lanes::{Floats, Ints, Vec3s};
use crate::scene::{CubeMap, Wrap};
use fearless_simd::prelude::*;

/// GLSL's `texture()` on a `samplerCube`: the longest component picks the face, the other two the place on it.
#[inline(never)]
pub fn environment<S: Simd>(cube: &CubeMap, direction: Vec3s<S>) -> Vec3s<S> {
    let (simd, Vec3s { x, y, z }) = (direction.x.simd, direction);
    simd.vectorize(
        #[inline(always)]
        || {
            let size = direction.abs();
            let is_z = size.z.simd_ge(size.x.max(size.y));
            let is_y = !is_z & size.y.simd_ge(size.x);
            let major = is_z.select(z, is_y.select(y, x));
            let is_negative = major.simd_lt(0.0);
            // The inverse of `CubeMap::direction`.
            let right = is_z.select(is_negative.select(-x, x), is_y.select(x, is_negative.select(z, -z)));
            let down = is_y.select(is_negative.select(-z, z), -y);
            let half_per_major = major.abs().recip() * 0.5;

            let face_texels = (cube.side * cube.side) as i32;
            let first_of_pair = is_z.select(
                Ints::splat(simd, 4 * face_texels),
                is_y.select(Ints::splat(simd, 2 * face_texels), Ints::splat(simd, 0)),
            );
            let faces = Images {
                size: [Ints::splat(simd, cube.side as i32); 2],
                first_texel: is_negative.select(first_of_pair + face_texels, first_of_pair),
            };
            bilinear(
                &cube.texels,
                cube.is_srgb,
                faces,
                [right.mul_add(half_per_major, 0.5), down.mul_add(half_per_major, 0.5)],
                Wrap::Clamp,
            )
        },
    )
}

/// The twin of `sky.frag`.
#[inline(always)]
pub fn sky<S: Simd>(frame: &Frame, cube: &CubeMap, [x, y]: [Floats<S>; 2]) -> Vec3s<S> {
    let (viewport, [right, up, forward]) = (&frame.viewport, frame.sky_basis);
    let ndc_x = (x + viewport.sample_offset_px) / viewport.half_size.x - 1.0;
    let ndc_y = (y + viewport.sample_offset_px) / viewport.half_size.y - 1.0;
    environment(cube, Vec3s::grey(ndc_x) * right + Vec3s::grey(ndc_y) * up + forward)
}
