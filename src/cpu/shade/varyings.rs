//! The values that pass from a triangle's corners to its pixels.

use crate::cpu::lanes::{Floats, Stored, Vec3s};
use crate::cpu::visibility::BLOCKS_PER_ROW;
use crate::scene::{Features, Render, Shading};
use fearless_simd::prelude::*;

/// Where each varying's first component is kept.
pub mod slot {
    /// The sum of the weights: 1/w, up to a factor. Every other slot is stored times this.
    pub const INV_W: usize = 0;
    pub const UV: usize = 1;
    pub const POSITION: usize = 3;
    pub const NORMAL: usize = 6;
    pub const COLOR: usize = 9;
    pub const GLOSS: usize = 12;
    pub const SNOW: usize = 15;
    /// Three components and the bitangent's sign.
    pub const TANGENT: usize = 18;
    /// How the first three slots change per pixel in x, then in y.
    pub const SLOPES: usize = 22;
    pub const COUNT: usize = 32;
}

/// The varyings that a draw's shading reads. The others are neither computed nor interpolated.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub uv: bool,
    pub position: bool,
    pub normal: bool,
    pub color: bool,
    pub gloss: bool,
    pub snow: bool,
    pub tangent: bool,
    pub slopes: bool,
    slots: [u8; slot::SLOPES],
    slot_count: usize,
}

impl Needs {
    pub fn new(features: Features, render: &Render) -> Self {
        let lit_at_corners = matches!(features.shading, Shading::Gouraud | Shading::Flat);
        let uv = features.texture || features.normal_map || features.shininess_map;
        let mut needs = Self {
            uv,
            position: features.shading == Shading::Phong || features.reflection || features.snow,
            normal: matches!(features.shading, Shading::Phong | Shading::Normals) || features.reflection,
            color: lit_at_corners || features.vertex_colors && features.shading != Shading::Normals,
            gloss: lit_at_corners,
            snow: lit_at_corners && features.snow,
            tangent: features.normal_map,
            slopes: uv && render.filter.uses_mipmaps() || features.mip_tint,
            ..Self::default()
        };
        let components =
            [true, needs.uv, needs.position, needs.normal, needs.color, needs.gloss, needs.snow, needs.tangent];
        let starts = [
            slot::INV_W,
            slot::UV,
            slot::POSITION,
            slot::NORMAL,
            slot::COLOR,
            slot::GLOSS,
            slot::SNOW,
            slot::TANGENT,
            slot::SLOPES,
        ];
        for (_, range) in components.into_iter().zip(starts.windows(2)).filter(|&(is_needed, _)| is_needed) {
            for slot in range[0]..range[1] {
                needs.slots[needs.slot_count] = slot as u8;
                needs.slot_count += 1;
            }
        }
        needs
    }

    /// The slots to interpolate.
    #[inline(always)]
    pub fn slots(&self) -> impl Iterator<Item = usize> {
        self.slots[..self.slot_count].iter().map(|&slot| usize::from(slot) % slot::COUNT)
    }
}

/// Every slot for a row of blocks.
#[derive(Default)]
pub struct Strip(pub [[Stored<f32>; BLOCKS_PER_ROW]; slot::COUNT]);

/// One block's varyings: the fragment shader's `in` variables.
#[derive(Clone, Copy)]
pub struct Varyings<'a, S: Simd> {
    pub simd: S,
    strip: &'a Strip,
    column: usize,
    /// Multiplying by this finishes the perspective correction: (attribute / w) / (1 / w).
    w: Floats<S>,
}

impl<'a, S: Simd> Varyings<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, strip: &'a Strip, column: usize) -> Self {
        let column = column % BLOCKS_PER_ROW;
        Self { simd, strip, column, w: strip.0[slot::INV_W][column].load(simd).recip() }
    }

    #[inline(always)]
    fn raw(&self, slot: usize) -> Floats<S> {
        self.strip.0[slot][self.column].load(self.simd)
    }

    #[inline(always)]
    pub fn float(&self, slot: usize) -> Floats<S> {
        self.raw(slot) * self.w
    }

    #[inline(always)]
    pub fn vec3(&self, slot: usize) -> Vec3s<S> {
        Vec3s { x: self.float(slot), y: self.float(slot + 1), z: self.float(slot + 2) }
    }

    #[inline(always)]
    pub fn uv(&self) -> [Floats<S>; 2] {
        [self.float(slot::UV), self.float(slot::UV + 1)]
    }

    /// The uv that each pixel's own triangle has this many pixels away, even where that is outside the triangle.
    #[inline(always)]
    fn uv_at(&self, dx: Floats<S>, dy: Floats<S>) -> [Floats<S>; 2] {
        let mut moved = [dx; 3];
        for (slot, value) in moved.iter_mut().enumerate() {
            *value = self
                .raw(slot::SLOPES + slot)
                .mul_add(dx, self.raw(slot::SLOPES + 3 + slot).mul_add(dy, self.raw(slot)));
        }
        let w = moved[slot::INV_W].recip();
        [moved[slot::UV] * w, moved[slot::UV + 1] * w]
    }

    /// GLSL's `dFdx(uv)` and `dFdy(uv)`: differences within each 2×2 quad of pixels, from its bottom-left one.
    #[inline(always)]
    pub fn uv_derivatives(&self) -> [[Floats<S>; 2]; 2] {
        let (columns, rows) = crate::cpu::lanes::block_offsets(self.simd);
        let (left, bottom): (Floats<S>, Floats<S>) = ((-(columns & 1)).to_float(), (-(rows & 1)).to_float());
        let (corner, right, above) =
            (self.uv_at(left, bottom), self.uv_at(left + 1.0, bottom), self.uv_at(left, bottom + 1.0));
        [[right[0] - corner[0], right[1] - corner[1]], [above[0] - corner[0], above[1] - corner[1]]]
    }
}
