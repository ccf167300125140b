//! A bilinear sample in three steps: find its four texels, fetch them, and blend them.
//!
//! Each step is run over a whole strip before the next, so that no block waits on its own loads.
//! Like a GPU, this places a sample to 1/256 of a texel and blends in whole numbers.

use crate::cpu::fast::lanes::{Floats, Ints, LANES, Portable, Stored, Vec3s, Words, fixed_point_product, splat};
use crate::cpu::fast::{
    gather::{four_words, prefetch},
    output,
};
use crate::scene::Wrap;
use fearless_simd::{i16x32, prelude::*, u16x32};

/// Where each lane's image lies in a list of texels.
#[derive(Clone, Copy)]
pub struct Images<S: Simd> {
    pub size: [Ints<S>; 2],
    pub first_texel: Ints<S>,
    /// The list is that of a [`Pairs`](crate::cpu::fast::pairs::Pairs), which has no black border.
    pub are_paired: bool,
}

/// The four texels round each of sixteen samples.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Taps {
    /// Once fetched: the lower row's left and right texel, then the upper row's.
    texels: [[Stored<u32>; 2]; 2],
    /// The left texel of each row. A paired image needs only the lower one.
    indices: [Stored<u32>; 2],
    /// From a left texel to its right one: 1, except at an image's edge.
    to_right: Stored<u32>,
    /// How far the sample is from the lower left texel, across and up, in 256ths.
    shares: [Stored<u32>; 2],
    layout: Layout,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Layout {
    /// Some of the texels lie across an edge of the image.
    #[default]
    Scattered,
    TwoRows,
    Paired,
}

/// Far enough below zero to leave any index that it is added to out of range. Such a texel is black.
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

/// Brings a place in 256ths of a texel to where a paired image has the colour that [`texel_offset`] would find.
#[inline(always)]
fn within_frame<S: Simd>(place: Ints<S>, size: Ints<S>, wrap: Wrap) -> Ints<S> {
    match wrap {
        // Only what was not a number is so far out.
        Wrap::Repeat => place.simd_gt(size << 8).select(Ints::splat(place.simd, 0), place),
        _ => place.max(0).min((size - 1) << 8),
    }
}

impl Taps {
    /// `uv` is on 0 to 1, unless the border shows. A nearest sample is a bilinear one moved to its texel's centre.
    #[inline(always)]
    pub fn aim<S: Simd>(&mut self, images: Images<S>, uv: [Floats<S>; 2], wrap: [Wrap; 2], is_nearest: bool) {
        let [width, height] = images.size;
        let mut from_first_center = [width; 2];
        for axis in 0..2 {
            let texels = uv[axis] * images.size[axis].to_float::<Floats<S>>();
            from_first_center[axis] = if is_nearest {
                // A tiny negative coordinate repeats to exactly 1, which belongs to the last texel.
                let texel: Ints<S> = texels.floor().whole();
                (if wrap[axis] == Wrap::Repeat { texel.min(images.size[axis] - 1) } else { texel }) << 8
            } else {
                (texels * 256.0).round_ties_even().whole() - 128
            };
            if images.are_paired {
                from_first_center[axis] = within_frame(from_first_center[axis], images.size[axis], wrap[axis]);
            }
            self.shares[axis].store((from_first_center[axis] & 0xFF).cast_unsigned());
        }
        let (column, row) = (from_first_center[0] >> 8, from_first_center[1] >> 8);
        if images.are_paired {
            self.layout = Layout::Paired;
            return self.indices[0].store((images.first_texel + ((row * (width + 2) + column) << 1)).cast_unsigned());
        }
        let is_inside = column.cast_unsigned().simd_lt((width - 1).cast_unsigned())
            & row.cast_unsigned().simd_lt((height - 1).cast_unsigned());
        self.layout = if is_inside.all_true() { Layout::TwoRows } else { Layout::Scattered };
        if self.layout == Layout::TwoRows {
            let lower = images.first_texel + row * width + column;
            self.indices[0].store(lower.cast_unsigned());
            self.indices[1].store((lower + width).cast_unsigned());
            return;
        }
        let left = texel_offset(column, width, None, wrap[0]);
        self.to_right.store((texel_offset(column + 1, width, None, wrap[0]) - left).cast_unsigned());
        self.indices[0]
            .store((images.first_texel + texel_offset(row, height, Some(width), wrap[1]) + left).cast_unsigned());
        self.indices[1]
            .store((images.first_texel + texel_offset(row + 1, height, Some(width), wrap[1]) + left).cast_unsigned());
    }

    /// A large image is not in the cache. The block's corners and middle tell nearly all the lines that it will read.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S, texels: &[[u8; 4]]) {
        const CACHED_TEXELS: usize = 1 << 18;
        if texels.len() > CACHED_TEXELS {
            for lane in [0, 3, 5, 10, 12, 15] {
                prefetch(simd, texels, self.indices[0].0[lane] as usize);
                if self.layout != Layout::Paired {
                    prefetch(simd, texels, self.indices[1].0[lane] as usize);
                }
            }
        }
    }

    #[inline(always)]
    pub fn fetch<S: Simd>(&mut self, simd: S, texels: &[[u8; 4]]) {
        match self.layout {
            Layout::Scattered => self.fetch_at_an_edge(texels),
            Layout::TwoRows => {
                for (row, indices) in self.texels.iter_mut().zip(&self.indices) {
                    let [left, right, ..] = four_words(texels, indices.load(simd));
                    *row = [Stored(left.to_array()), Stored(right.to_array())];
                }
            }
            Layout::Paired => {
                for (index, words) in four_words(texels, self.indices[0].load(simd)).into_iter().enumerate() {
                    self.texels[index % 2][index / 2].store(words);
                }
            }
        }
    }

    #[inline(never)]
    fn fetch_at_an_edge(&mut self, texels: &[[u8; 4]]) {
        let texel = |index: u32| texels.get(index as usize).map_or(0, |&texel| u32::from_le_bytes(texel));
        for ([left, right], indices) in self.texels.iter_mut().zip(&self.indices) {
            for lane in 0..LANES {
                left.0[lane] = texel(indices.0[lane]);
                right.0[lane] = texel(indices.0[lane].wrapping_add(self.to_right.0[lane]));
            }
        }
    }

    /// The left and the right texels of a row.
    #[inline(always)]
    fn row<S: Simd>(&self, simd: S, row: usize) -> [Channels<S>; 2] {
        [Channels::unpack(self.texels[row][0].load(simd)), Channels::unpack(self.texels[row][1].load(simd))]
    }

    #[inline(always)]
    pub fn blend<S: Simd>(&self, simd: S) -> Channels<S> {
        let (lower, upper, across) = (self.row(simd, 0), self.row(simd, 1), self.shares[0].load(simd));
        lower[0].mix(lower[1], across).mix(upper[0].mix(upper[1], across), self.shares[1].load(simd))
    }

    /// Without rounding to bytes. Light adds up in linear units, so sRGB texels are decoded before they are blended.
    #[inline(always)]
    pub fn blend_floats<S: Simd>(&self, simd: S, is_srgb: bool) -> Vec3s<S> {
        let mut rows = [Vec3s::grey(splat(simd, 0.0)); 2];
        for (index, blended) in rows.iter_mut().enumerate() {
            let [left, right] = self.row(simd, index);
            *blended = left.decoded(is_srgb).mix(right.decoded(is_srgb), fraction(self.shares[0].load(simd)));
        }
        rows[0].mix(rows[1], fraction(self.shares[1].load(simd)))
    }

    /// The same of alpha, which is never encoded.
    #[inline(always)]
    pub fn blend_alpha_floats<S: Simd>(&self, simd: S) -> Floats<S> {
        let mut rows = [splat(simd, 0.0); 2];
        for (index, blended) in rows.iter_mut().enumerate() {
            let [left, right] = self.row(simd, index);
            *blended = (right.alpha() - left.alpha()).mul_add(fraction(self.shares[0].load(simd)), left.alpha());
        }
        (rows[1] - rows[0]).mul_add(fraction(self.shares[1].load(simd)), rows[0])
    }
}

/// From 256ths.
#[inline(always)]
pub fn fraction<S: Simd>(share: Words<S>) -> Floats<S> {
    share.cast_signed().to_float::<Floats<S>>() * (1.0 / 256.0)
}

/// Colours as bytes with room to multiply: red and blue in one set of 16-bit lanes, green and alpha in the other.
#[derive(Clone, Copy)]
pub struct Channels<S: Simd>([i16x32<S>; 2]);

impl<S: Simd> Channels<S> {
    #[inline(always)]
    fn unpack(texels: Words<S>) -> Self {
        let pairs: u16x32<S> = texels.bitcast();
        Self([(pairs & 0xFF).bitcast(), (pairs >> 8).bitcast()])
    }

    /// `share` is in 256ths.
    #[inline(always)]
    pub fn mix(self, other: Self, share: Words<S>) -> Self {
        let share: i16x32<S> = (share << 7 | share << 23).bitcast();
        Self([
            self.0[0] + fixed_point_product(other.0[0] - self.0[0], share),
            self.0[1] + fixed_point_product(other.0[1] - self.0[1], share),
        ])
    }

    #[inline(always)]
    pub fn decoded(self, is_srgb: bool) -> Vec3s<S> {
        let (red_blue, green): (Words<S>, Words<S>) = (self.0[0].bitcast(), self.0[1].bitcast());
        output::decoded([red_blue & 0xFF, green & 0xFF, red_blue >> 16], is_srgb)
    }

    #[inline(always)]
    pub fn alpha(self) -> Floats<S> {
        (self.0[1].bitcast::<Ints<S>>() >> 16).to_float::<Floats<S>>() / 255.0
    }
}
