//! Reading sixteen records from scattered places. Whole records are loaded and transposed, since the processors' own
//! gather instructions are slower than that.

use super::lanes::{Floats, LANES, Stored, Vec3s, Words, splat};
use fearless_simd::prelude::*;

/// Asks for `items[index]` to be brought into the cache, if it exists, and does not wait.
#[inline(always)]
pub fn prefetch<S: Simd, T>(simd: S, items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        fearless_simd::kernel!(
            #[inline(always)]
            fn ask(sse2: Sse2, place: *const i8) {
                std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(place)
            }
        );
        ask(sse2, items.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, items, index);
}

/// Each of the four fields of sixteen records.
#[inline(always)]
fn transposed<S: Simd>(simd: S, record_of_lane: impl Fn(usize) -> [u32; 4]) -> [Words<S>; 4] {
    let mut fields = [[0; LANES]; 4];
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        use std::arch::x86_64::*;
        fearless_simd::kernel!(
            #[inline(always)]
            fn eight(avx2: Avx2, records: [__m128; 8]) -> [__m256; 4] {
                let (a, b) = (_mm256_set_m128(records[4], records[0]), _mm256_set_m128(records[5], records[1]));
                let (c, d) = (_mm256_set_m128(records[6], records[2]), _mm256_set_m128(records[7], records[3]));
                let low = [_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d)];
                let high = [_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d)];
                [
                    _mm256_shuffle_ps::<0x44>(low[0], low[1]),
                    _mm256_shuffle_ps::<0xEE>(low[0], low[1]),
                    _mm256_shuffle_ps::<0x44>(high[0], high[1]),
                    _mm256_shuffle_ps::<0xEE>(high[0], high[1]),
                ]
            }
        );
        let mut records: [[__m128; 8]; 2] = bytemuck::Zeroable::zeroed();
        for (lane, record) in records.as_flattened_mut().iter_mut().enumerate() {
            *record = bytemuck::cast(record_of_lane(lane));
        }
        let (first, second) = (eight(avx2, records[0]), eight(avx2, records[1]));
        for (index, field) in fields.iter_mut().enumerate() {
            *field = bytemuck::cast([first[index], second[index]]);
        }
        return load_four(simd, fields);
    }
    for lane in 0..LANES {
        for (field, value) in fields.iter_mut().zip(record_of_lane(lane)) {
            field[lane] = value;
        }
    }
    load_four(simd, fields)
}

#[inline(always)]
fn load_four<S: Simd>(simd: S, [a, b, c, d]: [[u32; LANES]; 4]) -> [Words<S>; 4] {
    [Words::load_array(simd, a), Words::load_array(simd, b), Words::load_array(simd, c), Words::load_array(simd, d)]
}

/// The four words from each of `starts` on. Past the end they are zero.
#[inline(always)]
pub fn four_words<S: Simd>(words: &[[u8; 4]], starts: Words<S>) -> [Words<S>; 4] {
    #[cold]
    #[inline(never)]
    fn near_the_end(words: &[[u8; 4]], starts: [u32; LANES]) -> [[u32; LANES]; 4] {
        [0, 1, 2, 3].map(|field| {
            starts.map(|start| words.get(start as usize + field).map_or(0, |&word| u32::from_ne_bytes(word)))
        })
    }
    let (simd, last) = (starts.simd, words.len().saturating_sub(4));
    if words.len() < 4 || starts.simd_gt(last.min(u32::MAX as usize) as u32).any_true() {
        return load_four(simd, near_the_end(words, starts.to_array()));
    }
    let starts = starts.to_array();
    transposed(
        simd,
        #[inline(always)]
        #[allow(unsafe_code, reason = "checking each lane again makes a textured frame 13 to 27% slower")]
        |lane| {
            // SAFETY: no start is past `last`, from which four words are left.
            unsafe { words.as_ptr().add(starts[lane] as usize).cast::<[u32; 4]>().read_unaligned() }
        },
    )
}

/// The components of `items[indices]`, which have at most four.
#[inline(always)]
pub fn components<S: Simd, T: bytemuck::Pod>(items: &[T], indices: Words<S>) -> [Floats<S>; 4] {
    let [x, y, z, w] = four_words(bytemuck::cast_slice(items), indices * (size_of::<T>() / 4) as u32);
    [x.bitcast(), y.bitcast(), z.bitcast(), w.bitcast()]
}

/// Up to 256 points, in the form that each instruction set looks up fastest.
#[derive(Default)]
pub struct PointTable {
    /// For each sixteen: their x, y and z; or with narrower registers, their records one after another.
    groups: [[Stored<f32>; 4]; 256 / LANES],
}

impl PointTable {
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, group: usize, Vec3s { x, y, z }: Vec3s<S>) {
        let mut values = [x, y, z, z];
        if S::f32s::LEN < LANES {
            let (x_and_z, y_and_z) = (x.interleave(z), y.interleave(z));
            let (first, second) = (x_and_z.0.interleave(y_and_z.0), x_and_z.1.interleave(y_and_z.1));
            values = [first.0, first.1, second.0, second.1];
        }
        for (stored, value) in self.groups[group].iter_mut().zip(values) {
            stored.store(value);
        }
    }

    /// The first `group_count` groups are in use.
    #[inline(always)]
    pub fn look_up<S: Simd>(&self, simd: S, group_count: usize, indices: &[u8; LANES]) -> Vec3s<S> {
        if S::f32s::LEN < LANES {
            let [x, y, z, _] = transposed(
                simd,
                #[inline(always)]
                |lane| {
                    let index = usize::from(indices[lane]);
                    bytemuck::cast(self.groups.as_flattened()[index / 4].0.as_chunks::<4>().0[index % 4])
                },
            );
            return Vec3s { x: x.bitcast(), y: y.bitcast(), z: z.bitcast() };
        }
        // With registers this wide, one shuffle picks among 32 entries: far faster than sixteen loads.
        let indices = Words::from_fn(
            simd,
            #[inline(always)]
            |lane| indices[lane].into(),
        );
        let (bytes, mut found) = (((indices & 31) * 0x0404_0404 + 0x0302_0100).to_bytes(), [splat(simd, 0.0); 3]);
        for first in (0..group_count.min(16)).step_by(2) {
            let is_here = indices.simd_ge((first * LANES) as u32);
            for (axis, found) in found.iter_mut().enumerate() {
                let (low, high) = (self.groups[first][axis].load(simd), self.groups[first + 1][axis].load(simd));
                *found = is_here.select(low.concat_swizzle_dyn(high, bytes), *found);
            }
        }
        Vec3s { x: found[0], y: found[1], z: found[2] }
    }
}
