//! Sixteen values at a time: a 4×4 block of pixels, or sixteen vertices, triangles or boxes.
//!
//! `S` names the instruction set, chosen at run time. Functions over lanes are `#[inline(always)]` so that they are
//! compiled inside a caller that has those instructions enabled.

use fearless_simd::{Level, f32x16, i16x32, i32x16, mask32x16, prelude::*, u32x16};
use glam::{Mat3, Vec3};
use std::ops::{Add, Mul, Sub};

pub const LANES: usize = 16;

pub type Floats<S> = f32x16<S>;
pub type Ints<S> = i32x16<S>;
pub type Words<S> = u32x16<S>;
pub type Mask<S> = mask32x16<S>;

/// The instruction sets that this processor can run, by name, best first.
pub fn simd_levels() -> Vec<(String, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let lesser =
        [best.as_avx2().map(Level::Avx2), best.as_sse4_2().map(Level::Sse4_2), best.as_sse2().map(Level::Sse2)];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let lesser: [Option<Level>; 0] = [];
    let named = |level: Level| {
        (format!("{level:?}").split('(').next().unwrap_or_default().to_lowercase().replace('_', "."), level)
    };
    let mut levels: Vec<_> = std::iter::once(best).chain(lesser.into_iter().flatten()).map(named).collect();
    levels.dedup_by(|a, b| a.0 == b.0);
    levels
}

/// One value per lane, in memory: exactly one cache line.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Stored<T>(pub [T; LANES]);

impl Stored<f32> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Floats<S> {
        Floats::load_array_ref(simd, &self.0)
    }
}

impl Stored<u32> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Words<S> {
        Words::load_array_ref(simd, &self.0)
    }
}

impl<T> Stored<T> {
    #[inline(always)]
    pub fn store(&mut self, lanes: impl Into<[T; LANES]>) {
        self.0 = lanes.into();
    }
}

/// Writes some lanes of a store, while the others keep what they hold.
///
/// The compiler makes a masked store of any select that it can see through. Before AVX-512 those take several times as
/// long as a plain load and store on AMD processors, so there the old lanes pass through a zero that it cannot see.
#[derive(Clone, Copy)]
pub struct MaskedWriter(u32);

impl MaskedWriter {
    /// This is a barrier to the compiler, so it belongs outside a loop.
    #[inline(always)]
    pub fn new() -> Self {
        Self(std::hint::black_box(0))
    }

    #[inline(always)]
    pub fn write<S: Simd, T: bytemuck::Pod>(self, mask: Mask<S>, stored: &mut Stored<T>, value: Words<S>) {
        let words: &mut [u32] = bytemuck::cast_slice_mut(&mut stored.0);
        let old = Words::from_slice(value.simd, words);
        mask.select(value, if S::f32s::LEN < LANES { old ^ self.0 } else { old }).store_slice(words);
    }
}

/// Each lane's column and row within its 4×4 block.
#[inline(always)]
pub fn block_offsets<S: Simd>(simd: S) -> (Ints<S>, Ints<S>) {
    (
        Ints::load_array(simd, [0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3]),
        Ints::load_array(simd, [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3]),
    )
}

/// The indices of the set bits, lowest first.
#[inline(always)]
pub fn set_bits(mut bits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        index
    })
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Floats<S> {
    Floats::splat(simd, value)
}

const IS_X86: bool = cfg!(any(target_arch = "x86", target_arch = "x86_64"));

/// `max`, `min` and `to_int` differ between processors at a NaN, or past an int's range: NEON's `max` keeps a NaN, which
/// would then pass through every clamp. These do everywhere what x86 does. `clippy.toml` bars the library's `to_int`.
pub trait Portable<S: Simd> {
    /// A NaN becomes the bound.
    fn at_least(self, bound: impl SimdInto<Floats<S>, S>) -> Floats<S>;
    fn at_most(self, bound: impl SimdInto<Floats<S>, S>) -> Floats<S>;
    /// Towards zero. What no int can hold becomes `i32::MIN`.
    fn whole(self) -> Ints<S>;
}

impl<S: Simd> Portable<S> for Floats<S> {
    #[inline(always)]
    fn at_least(self, bound: impl SimdInto<Self, S>) -> Self {
        let bound = bound.simd_into(self.simd);
        if IS_X86 { self.max(bound) } else { self.simd_gt(bound).select(self, bound) }
    }

    #[inline(always)]
    fn at_most(self, bound: impl SimdInto<Self, S>) -> Self {
        let bound = bound.simd_into(self.simd);
        if IS_X86 { self.min(bound) } else { self.simd_lt(bound).select(self, bound) }
    }

    #[inline(always)]
    #[allow(clippy::disallowed_methods, reason = "this is its portable form")]
    fn whole(self) -> Ints<S> {
        let cut: Ints<S> = self.to_int();
        if IS_X86 { cut } else { self.abs().simd_lt(2_147_483_648.0).select(cut, Ints::splat(self.simd, i32::MIN)) }
    }
}

/// The nearest integer, for magnitudes below 2²². Adding 1.5·2²³ pushes the fraction out of the mantissa.
#[inline(always)]
pub fn nearest_int<S: Simd>(value: Floats<S>) -> Ints<S> {
    const SHIFTER: f32 = 12_582_912.0;
    (value + SHIFTER).bitcast::<Ints<S>>() - SHIFTER.to_bits() as i32
}

/// `a · b / 32768`, rounded, in 16-bit lanes. x86 has one instruction for it, which the portable form does not become.
#[inline(always)]
pub fn fixed_point_product<S: Simd>(a: i16x32<S>, b: i16x32<S>) -> i16x32<S> {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{__m256i, __m512i, _mm256_mulhrs_epi16, _mm512_mulhrs_epi16};
        fearless_simd::kernel!(
            #[inline(always)]
            fn widest(avx512: Avx512, a: __m512i, b: __m512i) -> __m512i {
                _mm512_mulhrs_epi16(a, b)
            }
        );
        fearless_simd::kernel!(
            #[inline(always)]
            fn wide(avx2: Avx2, a: [__m256i; 2], b: [__m256i; 2]) -> [__m256i; 2] {
                [_mm256_mulhrs_epi16(a[0], b[0]), _mm256_mulhrs_epi16(a[1], b[1])]
            }
        );
        use bytemuck::cast;
        if let Some(avx512) = a.simd.level().as_avx512() {
            let (x, y) = (i16x32::load_array(avx512, a.to_array()), i16x32::load_array(avx512, b.to_array()));
            return i16x32::load_array(
                a.simd,
                i16x32::simd_from(avx512, widest(avx512, x.into(), y.into())).to_array(),
            );
        }
        if let Some(avx2) = a.simd.level().as_avx2() {
            return i16x32::load_array(a.simd, cast(wide(avx2, cast(a.to_array()), cast(b.to_array()))));
        }
    }
    let (low, high) = a.widening_mul(b);
    ((low + 0x4000) >> 15).narrow((high + 0x4000) >> 15)
}

/// `base` to the power `exponent`, for a positive base, to about four digits.
#[inline(always)]
pub fn pow<S: Simd>(base: Floats<S>, exponent: Floats<S>) -> Floats<S> {
    // log₂: split off the power of two that leaves m near 1, then sum the series in s = (m - 1) / (m + 1).
    let bits: Ints<S> = base.bitcast();
    let octaves = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let m: Floats<S> = (bits - (octaves << 23)).bitcast();
    let s = (m - 1.0) / (m + 1.0);
    let s2 = s * s;
    let log2 = s2.mul_add(0.5898, 0.961_63).mul_add(s2, 2.885_39).mul_add(s, octaves.to_float::<Floats<S>>());
    // 2ˣ: the whole part goes into the float's exponent, and a Taylor series gives the rest.
    let x = (log2 * exponent).at_least(-60.0).at_most(60.0);
    let whole = nearest_int(x);
    let f = x - whole.to_float::<Floats<S>>();
    let rest = f.mul_add(0.009_618, 0.055_8).mul_add(f, 0.240_227).mul_add(f, 0.693_13).mul_add(f, 1.0);
    (rest.bitcast::<Ints<S>>() + (whole << 23)).bitcast()
}

/// Sixteen of GLSL's `vec3`.
#[derive(Clone, Copy)]
pub struct Vec3s<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub z: Floats<S>,
}

impl<S: Simd> Vec3s<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Vec3) -> Self {
        Self { x: splat(simd, value.x), y: splat(simd, value.y), z: splat(simd, value.z) }
    }

    #[inline(always)]
    pub fn grey(value: Floats<S>) -> Self {
        Self { x: value, y: value, z: value }
    }

    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: &[Stored<f32>; 3]) -> Self {
        Self { x: x.load(simd), y: y.load(simd), z: z.load(simd) }
    }

    #[inline(always)]
    pub fn store(self, [x, y, z]: &mut [Stored<f32>; 3]) {
        x.store(self.x);
        y.store(self.y);
        z.store(self.z);
    }

    #[inline(always)]
    pub fn to_array(self) -> [Floats<S>; 3] {
        [self.x, self.y, self.z]
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x.mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    /// The unit vector, or zero for zero, like `unit` in the shaders.
    #[inline(always)]
    pub fn unit(self) -> Self {
        self * self.dot(self).at_least(1e-36).sqrt().recip()
    }

    /// `self * factor + addend`
    #[inline(always)]
    pub fn mul_add(self, factor: Floats<S>, addend: Self) -> Self {
        Self {
            x: self.x.mul_add(factor, addend.x),
            y: self.y.mul_add(factor, addend.y),
            z: self.z.mul_add(factor, addend.z),
        }
    }

    #[inline(always)]
    pub fn mix(self, other: Self, share: Floats<S>) -> Self {
        (other - self).mul_add(share, self)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { x: self.x.abs(), y: self.y.abs(), z: self.z.abs() }
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, chosen: Self, other: Self) -> Self {
        Self { x: mask.select(chosen.x, other.x), y: mask.select(chosen.y, other.y), z: mask.select(chosen.z, other.z) }
    }

    #[inline(always)]
    pub fn transformed(self, matrix: &Mat3) -> Self {
        let simd = self.x.simd;
        let along_z = Self::splat(simd, matrix.z_axis) * self.z;
        Self::splat(simd, matrix.x_axis).mul_add(self.x, Self::splat(simd, matrix.y_axis).mul_add(self.y, along_z))
    }
}

macro_rules! componentwise {
    ($($operator:ident $method:ident),+) => {$(
        impl<S: Simd> $operator for Vec3s<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { x: self.x.$method(other.x), y: self.y.$method(other.y), z: self.z.$method(other.z) }
            }
        }

        impl<S: Simd> $operator<Vec3> for Vec3s<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Vec3) -> Self {
                self.$method(Self::splat(self.x.simd, other))
            }
        }

        impl<S: Simd> $operator<Floats<S>> for Vec3s<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Floats<S>) -> Self {
                self.$method(Self::grey(other))
            }
        }
    )+};
}
componentwise!(Add add, Sub sub, Mul mul);
