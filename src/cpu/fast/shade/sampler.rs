//! GLSL's `texture()`, for a strip: wrap the coordinates, choose mip levels, and filter.

use super::taps::{Images, Taps, fraction};
use super::varyings::{Alphas, Colors, STRIP_BLOCKS, Strip, Varyings};
use crate::cpu::fast::lanes::{Floats, Ints, Portable, Stored, Vec3s, nearest_int, set_bits, splat};
use crate::cpu::fast::pairs::{PairCache, Pairs};
use crate::cpu::textbook::{DrawState, Frame};
use crate::scene::{self, Filter, Texture, Wrap};
use fearless_simd::prelude::*;
use std::sync::Arc;

/// What choosing a mip level needs to know of an image.
#[derive(Clone, Copy)]
pub struct Levels {
    size: glam::Vec2,
    last: f32,
}

impl Levels {
    #[inline(always)]
    pub fn of(image: &Texture) -> Self {
        Self { size: image.size().as_vec2(), last: (image.levels.len() - 1) as f32 }
    }

    /// log₂ of how many texels one step of a pixel crosses, kept within the levels.
    #[inline(always)]
    pub fn choose<S: Simd>(self, [per_x, per_y]: [[Floats<S>; 2]; 2]) -> Floats<S> {
        let (width, height) = self.size.into();
        let [ux, vx, uy, vy] = [per_x[0] * width, per_x[1] * height, per_y[0] * width, per_y[1] * height];
        let longer_squared = ux.mul_add(ux, vx * vx).at_least(uy.mul_add(uy, vy * vy));
        // A float's bits, read as an integer, are a piecewise linear log₂. OpenGL allows that, and Mesa uses it.
        let half_log2 =
            longer_squared.bitcast::<Ints<S>>().to_float::<Floats<S>>().mul_add(0.5 / (1 << 23) as f32, -63.5);
        half_log2.at_least(0.0).at_most(self.last)
    }
}

#[inline(always)]
fn level_images<S: Simd>(Source { image, pairs, .. }: Source, level: Ints<S>) -> Images<S> {
    let (simd, full, are_paired) = (level.simd, image.levels[0], pairs.is_some());
    let first_texels = pairs.map_or(&image.first_texels, |pairs| &pairs.first_texels);
    if let Some(only) = image.levels.get(level[0] as usize)
        && level.simd_eq(level[0]).all_true()
    {
        let size = [Ints::splat(simd, only.width as i32), Ints::splat(simd, only.height as i32)];
        return Images { size, first_texel: Ints::splat(simd, first_texels[level[0] as usize % 16]), are_paired };
    }
    let size = [
        (Ints::splat(simd, full.width as i32) >> level).max(1),
        (Ints::splat(simd, full.height as i32) >> level).max(1),
    ];
    // A table look-up in registers: lane i takes the four bytes of entry `level[i]`.
    let bytes = (level * 0x0404_0404 + 0x0302_0100).to_bytes();
    Images { size, first_texel: Ints::load_array_ref(simd, first_texels).swizzle_dyn(bytes), are_paired }
}

/// Brings a coordinate onto 0 to 1, or just beyond where the border shows.
#[inline(always)]
fn wrapped<S: Simd>(coordinate: Floats<S>, wrap: Wrap) -> Floats<S> {
    match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Mirror => (coordinate - (coordinate * 0.5).round_ties_even() * 2.0).abs(),
        Wrap::Clamp => coordinate.at_least(0.0).at_most(1.0),
        Wrap::Border => coordinate.at_least(-1.0).at_most(2.0),
    }
}

/// The arithmetic in which texels are blended. OpenGL leaves it open; this follows Mesa.
#[derive(Clone, Copy, PartialEq)]
pub enum Blending {
    Bytes,
    Floats,
    Srgb,
}

impl Blending {
    pub fn new(is_srgb: bool, wraps_plainly: bool) -> Self {
        match (is_srgb, wraps_plainly) {
            (true, _) => Self::Srgb,
            (false, true) => Self::Bytes,
            (false, false) => Self::Floats,
        }
    }
}

/// An image, and how it is read.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    image: &'a Texture,
    sampler: scene::Sampler,
    pairs: Option<&'a Pairs>,
}

/// Those that a draw's shading reads.
#[derive(Clone, Copy)]
pub struct Maps<'a> {
    pub color: Option<Source<'a>>,
    pub shininess: Option<Source<'a>>,
    pub normal: Option<Source<'a>>,
    pub emission: Option<Source<'a>>,
}

impl<'a> Maps<'a> {
    pub fn new(frame: &Frame, &DrawState { draw, features, .. }: &DrawState<'a>, pairs: &'a PairCache) -> Self {
        let source = |is_used: bool, image: &'a Option<Arc<Texture>>| {
            let image = image.as_deref().filter(|_| is_used)?;
            let sampler = image.sampler(frame.render);
            Some(Source {
                image,
                sampler,
                pairs: pairs.of(&image.texels).filter(|_| !sampler.wrap.contains(&Wrap::Border)),
            })
        };
        Self {
            color: source(features.texture, &draw.material.texture),
            shininess: source(features.shininess_map, &draw.material.shininess_map),
            normal: source(features.normal_map, &draw.material.normal_map),
            emission: source(features.emission_map, &draw.material.emission_map),
        }
    }
}

impl<'a> Source<'a> {
    /// Whether a sample's texels are at the same places in both, as they mostly are in one material's maps.
    #[inline(always)]
    pub fn has_taps_of(self, other: Self) -> bool {
        self.sampler == other.sampler
            && self.sampler.anisotropy == 1
            && self.image.size() == other.image.size()
            && self.pairs.is_some() == other.pairs.is_some()
    }

    #[inline(always)]
    fn blending(self) -> Blending {
        Blending::new(self.image.is_srgb, self.sampler.wraps_plainly())
    }

    #[inline(always)]
    fn texels(self) -> &'a [[u8; 4]] {
        self.pairs.map_or(&self.image.texels, |pairs| &pairs.texels)
    }
}

/// Samples in the making, for each block of a strip.
#[derive(Default)]
pub struct Sampler {
    uv_and_level: [[Stored<f32>; 3]; STRIP_BLOCKS],
    pub taps: [Taps; STRIP_BLOCKS],
    /// Trilinear filtering blends in the next mip level, by these 256ths.
    next_level_taps: [Taps; STRIP_BLOCKS],
    next_level_shares: [Stored<u32>; STRIP_BLOCKS],
    two_level_columns: u16,
    /// For anisotropic filtering: u, v, the step in each from piece to piece, and the number of pieces.
    pieces: [[Stored<f32>; 5]; STRIP_BLOCKS],
}

impl Sampler {
    /// Samples an image at the strip's uv, for the blocks whose bits are set in `columns`.
    #[inline(never)]
    pub fn texture<S: Simd>(
        &mut self,
        simd: S,
        source @ Source { image, sampler, .. }: Source,
        strip: &Strip,
        columns: u16,
        colors: &mut Colors,
        alphas: Option<&mut Alphas>,
    ) {
        if sampler.anisotropy > 1 {
            return simd.vectorize(
                #[inline(always)]
                || self.anisotropic(simd, source, strip, columns, colors, alphas),
            );
        }
        // Loops of their own, since a processor overlaps one block's divisions with the next only if both fit its window.
        simd.vectorize(
            #[inline(always)]
            || {
                for column in set_bits(columns) {
                    let [s, t] = Varyings::new(simd, strip, column).uv();
                    Vec3s { x: wrapped(s, sampler.wrap[0]), y: wrapped(t, sampler.wrap[1]), z: splat(simd, 0.0) }
                        .store(&mut self.uv_and_level[column]);
                }
                let levels = Levels::of(image);
                for column in set_bits(if sampler.filter.uses_mipmaps() { columns } else { 0 }) {
                    self.uv_and_level[column][2]
                        .store(levels.choose(Varyings::new(simd, strip, column).uv_derivatives()));
                }
            },
        );
        self.read(simd, source, columns, colors, alphas);
    }

    /// The textbook's pieces, each read for all the blocks that have it.
    #[inline(always)]
    fn anisotropic<S: Simd>(
        &mut self,
        simd: S,
        source @ Source { image, sampler, .. }: Source,
        strip: &Strip,
        columns: u16,
        colors: &mut Colors,
        mut alphas: Option<&mut Alphas>,
    ) {
        let (size, zero, mut reaches) = (image.size().as_vec2(), splat(simd, 0.0), [-1; STRIP_BLOCKS]);
        for column in set_bits(columns) {
            let varyings = Varyings::new(simd, strip, column);
            let ([u, v], [per_x, per_y]) = (varyings.uv(), varyings.uv_derivatives());
            let [ux, vx, uy, vy] = [per_x[0] * size.x, per_x[1] * size.y, per_y[0] * size.x, per_y[1] * size.y];
            let (x, y) = (ux.mul_add(ux, vx * vx).sqrt(), uy.mul_add(uy, vy * vy).sqrt());
            let ratio = (x.at_least(y) / x.at_most(y).at_least(1.0)).at_most(sampler.anisotropy as f32);
            let ratio = ratio.simd_gt(1.0).select(ratio, zero + 1.0);
            let piece =
                [y.simd_gt(x).select(per_y[0], per_x[0]) / ratio, y.simd_gt(x).select(per_y[1], per_x[1]) / ratio];
            for (stored, value) in self.pieces[column].iter_mut().zip([u, v, piece[0], piece[1], ratio]) {
                stored.store(value);
            }
            self.uv_and_level[column][2].store(Levels::of(image).choose([piece, [zero; 2]]));
            reaches[column] = (ratio.to_array().into_iter().fold(1.0, f32::max) / 2.0 - 0.5).ceil() as i32;
        }

        let (reach, mut sums) = (reaches.into_iter().max().unwrap_or(0), [(Vec3s::grey(zero), zero); STRIP_BLOCKS]);
        for step in -reach..=reach {
            let with_piece: u16 =
                set_bits(columns).map(|column| u16::from(reaches[column] >= step.abs()) << column).sum();
            for column in set_bits(with_piece) {
                for (axis, wrap) in sampler.wrap.into_iter().enumerate() {
                    let [at, piece] = [self.pieces[column][axis].load(simd), self.pieces[column][2 + axis].load(simd)];
                    self.uv_and_level[column][axis].store(wrapped(piece.mul_add(step as f32, at), wrap));
                }
            }
            self.read(simd, source, with_piece, colors, alphas.as_deref_mut());
            for column in set_bits(with_piece) {
                let (ratio, (color, alpha)) = (self.pieces[column][4].load(simd), &mut sums[column]);
                let share = ratio.mul_add(0.5, 0.5 - step.abs() as f32).at_least(0.0).at_most(1.0) / ratio;
                *color = Vec3s::load(simd, &colors[column]).mul_add(share, *color);
                if let Some(alphas) = &alphas {
                    *alpha = alphas[column].load(simd).mul_add(share, *alpha);
                }
            }
        }
        for column in set_bits(columns) {
            sums[column].0.store(&mut colors[column]);
            if let Some(alphas) = &mut alphas {
                alphas[column].store(sums[column].1);
            }
        }
    }

    /// Filters at `self.uv_and_level`.
    #[inline(never)]
    fn read<S: Simd>(
        &mut self,
        simd: S,
        source: Source,
        columns: u16,
        colors: &mut Colors,
        alphas: Option<&mut Alphas>,
    ) {
        self.two_level_columns = simd.vectorize(
            #[inline(always)]
            || self.aim(simd, source, columns),
        );
        self.finish(simd, source.texels(), source.blending(), [columns, self.two_level_columns], colors, alphas);
    }

    /// Samples another image with the taps of the last.
    #[inline(always)]
    pub fn texture_again<S: Simd>(
        &mut self,
        simd: S,
        source: Source,
        columns: u16,
        colors: &mut Colors,
        alphas: Option<&mut Alphas>,
    ) {
        for (columns, taps) in [(columns, &self.taps), (self.two_level_columns, &self.next_level_taps)] {
            for column in set_bits(columns) {
                taps[column].prefetch(simd, source.texels());
            }
        }
        self.finish(simd, source.texels(), source.blending(), [columns, self.two_level_columns], colors, alphas);
    }

    /// Returns the columns that need a second level.
    #[inline(always)]
    fn aim<S: Simd>(&mut self, simd: S, source: Source, columns: u16) -> u16 {
        let Source { image, sampler: scene::Sampler { filter, wrap, .. }, .. } = source;
        let is_nearest = matches!(filter, Filter::Nearest | Filter::NearestMipmap);
        let full_size = level_images(source, Ints::splat(simd, 0));
        let mut two_level_columns = 0;
        for column in set_bits(columns) {
            let Vec3s { x, y, z: exact_level } = Vec3s::load(simd, &self.uv_and_level[column]);
            let uv = [x, y];
            if !exact_level.simd_gt(0.0).any_true() {
                self.taps[column].aim(full_size, uv, wrap, is_nearest);
            } else if filter != Filter::Trilinear {
                self.taps[column].aim(level_images(source, nearest_int(exact_level)), uv, wrap, is_nearest);
            } else {
                let in_256ths: Ints<S> = (exact_level * 256.0).whole();
                let (level, last_level) = (in_256ths >> 8, image.levels.len() as i32 - 1);
                self.taps[column].aim(level_images(source, level), uv, wrap, false);
                self.next_level_taps[column].aim(level_images(source, (level + 1).min(last_level)), uv, wrap, false);
                self.next_level_shares[column].store((in_256ths & 0xFF).cast_unsigned());
                self.next_level_taps[column].prefetch(simd, source.texels());
                two_level_columns |= 1 << column;
            }
            self.taps[column].prefetch(simd, source.texels());
        }
        two_level_columns
    }

    /// Fetches and blends the samples that have been aimed: in the given columns, and in those with two levels.
    #[inline(never)]
    pub fn finish<S: Simd>(
        &mut self,
        simd: S,
        texels: &[[u8; 4]],
        blending: Blending,
        [columns, two_level_columns]: [u16; 2],
        colors: &mut Colors,
        mut alphas: Option<&mut Alphas>,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                for (columns, taps) in [(columns, &mut self.taps), (two_level_columns, &mut self.next_level_taps)] {
                    for column in set_bits(columns) {
                        taps[column].fetch(simd, texels);
                    }
                }
                if blending != Blending::Bytes {
                    return self.blend_floats(
                        simd,
                        blending == Blending::Srgb,
                        [columns, two_level_columns],
                        colors,
                        alphas,
                    );
                }
                for column in set_bits(columns) {
                    let mut blended = self.taps[column].blend(simd);
                    if two_level_columns & 1 << column != 0 {
                        blended = blended
                            .mix(self.next_level_taps[column].blend(simd), self.next_level_shares[column].load(simd));
                    }
                    blended.decoded(false).store(&mut colors[column]);
                    if let Some(alphas) = &mut alphas {
                        alphas[column].store(blended.alpha());
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn blend_floats<S: Simd>(
        &self,
        simd: S,
        is_srgb: bool,
        [columns, two_level_columns]: [u16; 2],
        colors: &mut Colors,
        mut alphas: Option<&mut Alphas>,
    ) {
        for (columns, taps, is_second) in
            [(columns, &self.taps, false), (two_level_columns, &self.next_level_taps, true)]
        {
            for column in set_bits(columns) {
                let (share, color) =
                    (fraction(self.next_level_shares[column].load(simd)), taps[column].blend_floats(simd, is_srgb));
                if is_second { Vec3s::load(simd, &colors[column]).mix(color, share) } else { color }
                    .store(&mut colors[column]);
                if let Some(alphas) = &mut alphas {
                    let (first, alpha) = (alphas[column].load(simd), taps[column].blend_alpha_floats(simd));
                    alphas[column].store(if is_second { (alpha - first).mul_add(share, first) } else { alpha });
                }
            }
        }
    }
}
