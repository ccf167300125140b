//! Reading a shadow map: the twin of `shadow.glsl`.

use crate::cpu::fast::gather::four_words;
use crate::cpu::fast::lanes::{Floats, Ints, Portable, Vec3s, set_bits, splat};
use crate::cpu::fast::vertex;
use crate::cpu::textbook::depth::FARTHEST;
use crate::cpu::textbook::shadow::{self, ShadowMap};
use crate::scene::ShadowPlan;
use fearless_simd::prelude::*;
use glam::Vec3;

/// From 0 in full shadow to 1 in full light, where the surface faces the light.
#[inline(never)]
pub fn lit_share<S: Simd>(map: &ShadowMap, position: Vec3s<S>, to_light: Vec3s<S>, facing: Floats<S>) -> Floats<S> {
    facing.simd.vectorize(
        #[inline(always)]
        || {
            let lanes = facing.simd_gt(0.0).to_bitmask() as u16;
            if lanes == 0 {
                return splat(facing.simd, 1.0);
            }
            let (face, point) = in_map(&map.plan, to_light.mul_add(bias(&map.plan, position, facing), position));
            test(map, face, point, lanes)
        },
    )
}

#[inline(always)]
fn bias<S: Simd>(plan: &ShadowPlan, position: Vec3s<S>, facing: Floats<S>) -> Floats<S> {
    let mut texel_size = splat(facing.simd, plan.view.texel_size);
    if plan.slope_bias_texels == 0.0 {
        return splat(facing.simd, plan.bias);
    }
    if let Some(center) = plan.view.cube_center {
        texel_size *= (position - center).dot(position - center).sqrt();
    }
    let slope = ((-(facing * facing) + 1.0).at_least(0.0).sqrt() / facing.at_least(1e-6)).at_most(ShadowPlan::STEEPEST);
    (texel_size * plan.slope_bias_texels).mul_add(slope + 0.5, plan.bias)
}

#[inline(always)]
fn in_map<S: Simd>(ShadowPlan { view, .. }: &ShadowPlan, mut point: Vec3s<S>) -> (Ints<S>, Vec3s<S>) {
    let mut face = Ints::splat(point.x.simd, 0);
    if let Some(center) = view.cube_center {
        let (away @ Vec3s { x, y, z }, size) = (point - center, (point - center).abs());
        let (is_x, is_y) = (size.x.simd_ge(size.y.at_least(size.z)), size.y.simd_ge(size.z));
        let turned =
            Vec3s::select(is_x, Vec3s { x: y, y: z, z: x }, Vec3s::select(is_y, Vec3s { x: z, y: x, z: y }, away));
        face = is_x.select(face, is_y.select(face + 2, face + 4)) + turned.z.simd_lt(0.0).select(face + 1, face);
        point = Vec3s { z: -turned.z.abs(), ..turned };
    }
    let [x, y, z, w] = vertex::clip_position(&view.projection, point.to_array());
    let window = Vec3s { x: x / w, y: y / w, z: z / w } * Vec3::splat(0.5) + Vec3::splat(0.5);
    (face, window * Vec3::new(view.resolution as f32, view.resolution as f32, 1.0))
}

#[inline(always)]
fn test<S: Simd>(map: &ShadowMap, face: Ints<S>, point: Vec3s<S>, lanes: u16) -> Floats<S> {
    let (simd, side, reach) = (face.simd, map.plan.view.resolution as i32, map.plan.reach);
    let (low, high) = (point.x.at_most(point.y), point.x.at_least(point.y));
    let is_in_map = low.simd_ge(0.0) & high.simd_lt(side as f32) & point.z.simd_ge(0.0) & point.z.simd_le(1.0);
    let is_well_in =
        is_in_map & point.x.simd_ge(reach as f32) & point.y.simd_ge(reach as f32) & high.simd_lt((side - reach) as f32);
    let at_rim = lanes & (is_in_map & !is_well_in).to_bitmask() as u16;

    let (zero, mut lit_count) = (Ints::splat(simd, 0), Ints::splat(simd, 0));
    let first = is_well_in.select((face * side + point.y.whole() - reach) * side + point.x.whole() - reach, zero);
    // A whole depth is at least this just when it is at least the point's.
    let (least, width) = ((point.z * FARTHEST as f32).ceil().whole(), 2 * reach + 1);
    for row in 0..width {
        let depths = four_words(bytemuck::cast_slice(&map.depths), (first + row * side).cast_unsigned());
        for (column, depth) in (0..3).zip(depths) {
            lit_count += depth.cast_signed().simd_ge(least).select(zero + i32::from(column < width), zero);
        }
    }
    let mut shares = is_well_in.select(lit_count.to_float::<Floats<S>>() / (width * width) as f32, splat(simd, 1.0));
    for lane in set_bits(at_rim) {
        shares[lane] = shadow::test(map, face[lane] as usize, Vec3::new(point.x[lane], point.y[lane], point.z[lane]));
    }
    shares
}
