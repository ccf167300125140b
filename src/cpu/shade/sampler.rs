//! GLSL's `texture()`: choose a mip level, wrap the coordinates, and filter.
//!
//! Like a GPU it places a sample to 1/256 of a texel and blends in whole numbers.

use super::varyings::Varyings;
use crate::cpu::lanes::{Floats, Ints, LANES, Vec3s, Words, nearest_int, pow, splat};
use crate::scene::{Filter, Render, Texture, Wrap};
use fearless_simd::{prelude::*, u16x32};

/// log₂ of how many texels one step of a pixel crosses, kept within the texture's levels.
#[inline(always)]
pub fn mip_level<S: Simd>(image: &Texture, [per_x, per_y]: [[Floats<S>; 2]; 2]) -> Floats<S> {
    let (width, height) = (image.levels[0].width as f32, image.levels[0].height as f32);
    let [ux, vx, uy, vy] = [per_x[0] * width, per_x[1] * height, per_y[0] * width, per_y[1] * height];
    let longer_squared = ux.mul_add(ux, vx * vx).max(uy.mul_add(uy, vy * vy));
    // A float's bits, read as an integer, are a piecewise linear log₂. OpenGL allows that, and Mesa uses it.
    let log2 = longer_squared.bitcast::<Ints<S>>().to_float::<Floats<S>>().mul_add(1.0 / (1 << 23) as f32, -127.0);
    (log2 * 0.5).max(0.0).min((image.levels.len() - 1) as f32)
}

/// Where each lane's image lies in a list of texels.
#[derive(Clone, Copy)]
pub struct Images<S: Simd> {
    pub size: [Ints<S>; 2],
    pub first_texel: Ints<S>,
}

impl<S: Simd> Images<S> {
    #[inline(always)]
    fn at_level(image: &Texture, level: Ints<S>) -> Self {
        let simd = level.simd;
        let (width, height) =
            (Ints::splat(simd, image.levels[0].width as i32), Ints::splat(simd, image.levels[0].height as i32));
        // A table look-up in registers: lane i takes the four bytes of entry `level[i]`.
        let bytes = (level * 0x0404_0404 + 0x0302_0100).to_bytes();
        Self {
            size: [(width >> level).max(1), (height >> level).max(1)],
            first_texel: Ints::load_array_ref(simd, &image.first_texels).swizzle_dyn(bytes),
        }
    }
}

/// Brings a coordinate onto 0 to 1, or just beyond where the border shows.
#[inline(always)]
fn wrapped<S: Simd>(coordinate: Floats<S>, wrap: Wrap) -> Floats<S> {
    match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Mirror => (coordinate - (coordinate * 0.5).round_ties_even() * 2.0).abs(),
        Wrap::Clamp => coordinate.max(0.0).min(1.0),
        Wrap::Border => coordinate.max(-1.0).min(2.0),
    }
}

/// Far enough below zero to keep any index that it is added to negative, which [`gather`] turns into the border.
const OFF_IMAGE: i32 = -(1 << 30);

/// The distance into the texel list of column or row `texel`, which may be one beyond either end.
#[inline(always)]
fn texel_offset<S: Simd>(texel: Ints<S>, size: Ints<S>, stride: Option<Ints<S>>, wrap: Wrap) -> Ints<S> {
    let (is_before, is_after) = (texel.simd_lt(0), texel.simd_ge(size));
    let inside = match wrap {
        Wrap::Repeat => is_before.select(size - 1, is_after.select(Ints::splat(texel.simd, 0), texel)),
        _ => texel.max(0).min(size - 1),
    };
    let offset = if let Some(stride) = stride { inside * stride } else { inside };
    if wrap == Wrap::Border {
        (is_before | is_after).select(Ints::splat(texel.simd, OFF_IMAGE), offset)
    } else {
        offset
    }
}

/// An index out of range reads the last texel, which in a texture is the border.
#[inline(always)]
fn gather<S: Simd>(texels: &[[u8; 4]], indices: Ints<S>) -> Words<S> {
    let simd = indices.simd;
    let Some(last) = texels.len().checked_sub(1) else { return Words::splat(simd, 0) };
    let (indices, mut found) = (indices.bitcast::<Words<S>>().to_array(), [0; LANES]);
    for (found, index) in found.iter_mut().zip(indices) {
        *found = u32::from_le_bytes(texels[(index as usize).min(last)]);
    }
    Words::load_array(simd, found)
}

/// Filtered texels: red and blue in one set of words, green in the other, 16 bits to a channel with 255 as full.
#[derive(Clone, Copy)]
struct Channels<S: Simd>([u16x32<S>; 2]);

impl<S: Simd> Channels<S> {
    #[inline(always)]
    fn unpack(texels: Words<S>) -> Self {
        let pairs: u16x32<S> = texels.bitcast();
        Self([pairs & 0xFF, pairs >> 8])
    }

    /// `share` is in 256ths.
    #[inline(always)]
    fn mix(self, other: Self, share: Ints<S>) -> Self {
        let share: u16x32<S> = (share | share << 16).bitcast();
        // The difference may wrap round, but the whole sum always lands within 16 bits.
        Self([
            ((self.0[0] << 8) + (other.0[0] - self.0[0]) * share + 128) >> 8,
            ((self.0[1] << 8) + (other.0[1] - self.0[1]) * share + 128) >> 8,
        ])
    }

    #[inline(always)]
    fn to_floats(self) -> Vec3s<S> {
        let (red_blue, green): (Ints<S>, Ints<S>) = (self.0[0].bitcast(), self.0[1].bitcast());
        Vec3s { x: (red_blue & 0xFF).to_float(), y: (green & 0xFF).to_float(), z: (red_blue >> 16).to_float() }
            * glam::Vec3::splat(1.0 / 255.0)
    }
}

#[inline(always)]
fn linear_from_srgb<S: Simd>(encoded: Floats<S>) -> Floats<S> {
    encoded.simd_le(0.040_45).select(encoded / 12.92, pow((encoded + 0.055) / 1.055, splat(encoded.simd, 2.4)))
}

#[inline(always)]
fn decode<S: Simd>(texels: Words<S>, is_srgb: bool) -> Vec3s<S> {
    let color = Channels::unpack(texels).to_floats();
    if is_srgb {
        Vec3s { x: linear_from_srgb(color.x), y: linear_from_srgb(color.y), z: linear_from_srgb(color.z) }
    } else {
        color
    }
}

#[inline(always)]
fn nearest<S: Simd>(texels: &[[u8; 4]], is_srgb: bool, images: Images<S>, uv: [Floats<S>; 2], wrap: Wrap) -> Vec3s<S> {
    let mut index = images.first_texel;
    for axis in 0..2 {
        let size = images.size[axis];
        let texel: Ints<S> = (uv[axis] * size.to_float::<Floats<S>>()).floor().to_int();
        // A tiny negative coordinate wraps to exactly 1, which belongs to the last texel.
        let texel = if wrap == Wrap::Repeat { texel.min(size - 1) } else { texel };
        index += texel_offset(texel, size, (axis == 1).then_some(images.size[0]), wrap);
    }
    decode(gather(texels, index), is_srgb)
}

/// Blends the four texels whose centres surround `uv`, which is already [`wrapped`].
#[inline(always)]
pub fn bilinear<S: Simd>(
    texels: &[[u8; 4]],
    is_srgb: bool,
    images: Images<S>,
    uv: [Floats<S>; 2],
    wrap: Wrap,
) -> Vec3s<S> {
    let [width, height] = images.size;
    let x: Ints<S> = (uv[0] * (width << 8).to_float::<Floats<S>>() - 128.0).round_ties_even().to_int();
    let y: Ints<S> = (uv[1] * (height << 8).to_float::<Floats<S>>() - 128.0).round_ties_even().to_int();
    let (left, right) = (texel_offset(x >> 8, width, None, wrap), texel_offset((x >> 8) + 1, width, None, wrap));
    let low = images.first_texel + texel_offset(y >> 8, height, Some(width), wrap);
    let high = images.first_texel + texel_offset((y >> 8) + 1, height, Some(width), wrap);
    let corners = [
        gather(texels, low + left),
        gather(texels, low + right),
        gather(texels, high + left),
        gather(texels, high + right),
    ];
    let (across, up) = (x & 0xFF, y & 0xFF);
    if is_srgb {
        // Light adds up in linear units, so these are decoded first, and a byte cannot hold the result.
        let (across, up) = (across.to_float::<Floats<S>>() / 256.0, up.to_float::<Floats<S>>() / 256.0);
        let mut colors = [Vec3s::grey(across); 4];
        for (color, corner) in colors.iter_mut().zip(corners) {
            *color = decode(corner, true);
        }
        return colors[0].mix(colors[1], across).mix(colors[2].mix(colors[3], across), up);
    }
    let low_row = Channels::unpack(corners[0]).mix(Channels::unpack(corners[1]), across);
    low_row.mix(Channels::unpack(corners[2]).mix(Channels::unpack(corners[3]), across), up).to_floats()
}

/// Several maps call this, and one copy of it is enough.
#[inline(never)]
pub fn texture<S: Simd>(render: &Render, image: &Texture, v: &Varyings<S>) -> Vec3s<S> {
    v.simd.vectorize(
        #[inline(always)]
        || {
            let (filter, wrap, [s, t]) = (render.filter, render.wrap, v.uv());
            let uv = [wrapped(s, wrap), wrapped(t, wrap)];
            let exact_level = if filter.uses_mipmaps() { v.mip_level(image) } else { splat(v.simd, 0.0) };
            let level = nearest_int(if filter == Filter::Trilinear { exact_level.floor() } else { exact_level });
            if matches!(filter, Filter::Nearest | Filter::NearestMipmap) {
                return nearest(&image.texels, image.is_srgb, Images::at_level(image, level), uv, wrap);
            }
            let sharper = bilinear(&image.texels, image.is_srgb, Images::at_level(image, level), uv, wrap);
            let share = exact_level - exact_level.floor();
            if filter != Filter::Trilinear || !share.simd_gt(0.0).any_true() {
                return sharper;
            }
            let next_level = (level + 1).min(image.levels.len() as i32 - 1);
            sharper.mix(bilinear(&image.texels, image.is_srgb, Images::at_level(image, next_level), uv, wrap), share)
        },
    )
}
