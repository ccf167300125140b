//! The values that pass from a triangle's corners to its pixels.

use super::constants::{Constants, is_uniform};
use crate::cpu::fast::lanes::{Floats, Stored, Vec3s, block_offsets};
use crate::cpu::textbook::{DrawState, Frame};
use crate::scene::{Mode, Shading, Specular};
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
    pub const ALPHA: usize = 22;
    /// How the first three slots change per pixel in x, then in y.
    pub const SLOPES: usize = 23;
    pub const COUNT: usize = 29;
}

/// The varyings that a draw's shading reads. The others are neither computed nor interpolated.
#[derive(Clone, Copy)]
pub struct Needs {
    /// 1/w, without which the others give only directions.
    pub w: bool,
    pub uv: bool,
    pub position: bool,
    pub normal: bool,
    pub color: bool,
    pub gloss: bool,
    pub snow: bool,
    pub tangent: bool,
    pub alpha: bool,
    pub slopes: bool,
    /// The way to the eye. Without a position it is found from the pixel's own ray, on which a triangle's fragment lies.
    pub to_eye: bool,
}

impl Needs {
    pub fn new(frame: &Frame, &DrawState { draw, features, mode, .. }: &DrawState, constants: Constants) -> Self {
        let light_varies = !frame.lights.iter().all(is_uniform);
        let lit_at_corners = matches!(features.shading, Shading::Gouraud | Shading::Flat);
        let uv = features.has_maps();
        let to_eye = features.reflection || features.shading == Shading::Phong && features.specular != Specular::Off;
        let position =
            features.shading == Shading::Phong && light_varies || to_eye && mode != Mode::Solid || features.snow;
        let color = lit_at_corners || features.vertex_colors && features.shading != Shading::Normals;
        Self {
            w: uv || position || color || features.vertex_alphas,
            uv,
            position,
            to_eye,
            normal: (matches!(features.shading, Shading::Phong | Shading::Normals) || features.reflection)
                && constants.normal.is_none(),
            color,
            gloss: lit_at_corners && features.specular != Specular::Off,
            snow: lit_at_corners && features.snow,
            tangent: features.normal_map,
            alpha: features.vertex_alphas,
            slopes: draw.maps_in_use(features).any(|map| map.sampler(frame.render).filter.uses_mipmaps())
                || features.mip_tint,
        }
    }

    /// The others come only with one of these.
    pub fn any(&self) -> bool {
        self.w || self.normal || self.to_eye
    }

    /// Visits the slots to interpolate. Spelled out like this, each visit is compiled for its own slot.
    #[inline(always)]
    pub fn for_each_slot(&self, mut visit: impl FnMut(usize)) {
        macro_rules! varying {
            ($is_needed:expr, $first:ident + [$($component:literal),+]) => {
                if $is_needed {
                    $(visit(slot::$first + $component);)+
                }
            };
        }
        varying!(self.w, INV_W + [0]);
        varying!(self.uv, UV + [0, 1]);
        varying!(self.position, POSITION + [0, 1, 2]);
        varying!(self.normal, NORMAL + [0, 1, 2]);
        varying!(self.color, COLOR + [0, 1, 2]);
        varying!(self.gloss, GLOSS + [0, 1, 2]);
        varying!(self.snow, SNOW + [0, 1, 2]);
        varying!(self.tangent, TANGENT + [0, 1, 2, 3]);
        varying!(self.alpha, ALPHA + [0]);
    }
}

/// A strip is up to so many blocks of one draw, from anywhere in a tile. Each is a *column* of it.
pub const STRIP_BLOCKS: usize = 16;

/// Every slot for a strip.
#[derive(Default)]
pub struct Strip(pub [[Stored<f32>; STRIP_BLOCKS]; slot::COUNT]);

/// A colour for each pixel of a strip.
pub type Colors = [[Stored<f32>; 3]; STRIP_BLOCKS];
pub type Alphas = [Stored<f32>; STRIP_BLOCKS];

/// One block's varyings: the fragment shader's `in` variables.
#[derive(Clone, Copy)]
pub struct Varyings<'a, S: Simd> {
    simd: S,
    strip: &'a Strip,
    column: usize,
    /// Multiplying by this finishes the perspective correction: (attribute / w) / (1 / w).
    w: Floats<S>,
}

impl<'a, S: Simd> Varyings<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, strip: &'a Strip, column: usize) -> Self {
        let column = column % STRIP_BLOCKS;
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

    /// `unit(self.vec3(slot))`. Normalising cancels w, so this need not wait for it.
    #[inline(always)]
    pub fn direction(&self, slot: usize) -> Vec3s<S> {
        self.raw3(slot).unit()
    }

    /// The unit vector from here to a point, which need not wait for w either.
    #[inline(always)]
    pub fn direction_to(&self, point: glam::Vec3) -> Vec3s<S> {
        (Vec3s::grey(self.raw(slot::INV_W)) * point - self.raw3(slot::POSITION)).unit()
    }

    #[inline(always)]
    pub fn uv(&self) -> [Floats<S>; 2] {
        [self.float(slot::UV), self.float(slot::UV + 1)]
    }

    #[inline(always)]
    pub fn position(&self) -> Vec3s<S> {
        self.vec3(slot::POSITION)
    }

    /// GLSL's `dFdx(uv)` and `dFdy(uv)`: differences within each 2×2 quad of pixels, from its bottom-left one.
    /// They come from each pixel's own triangle, even where the rest of the quad is outside it.
    #[inline(always)]
    pub fn uv_derivatives(&self) -> [[Floats<S>; 2]; 2] {
        let (columns, rows) = block_offsets(self.simd);
        let (left, bottom): (Floats<S>, Floats<S>) = ((-(columns & 1)).to_float(), (-(rows & 1)).to_float());
        // x is 1/w, y is u/w and z is v/w.
        let (per_x, per_y) = (self.raw3(slot::SLOPES), self.raw3(slot::SLOPES + 3));
        let corner = per_x.mul_add(left, per_y.mul_add(bottom, self.raw3(slot::INV_W)));
        // a'/b' - a/b over a common denominator, so that one division serves all four.
        let (right, above) = (corner.x + per_x.x, corner.x + per_y.x);
        let per_product = (corner.x * right * above).recip();
        let (for_x, for_y) = (above * per_product, right * per_product);
        [
            [
                per_x.y.mul_sub(corner.x, corner.y * per_x.x) * for_x,
                per_x.z.mul_sub(corner.x, corner.z * per_x.x) * for_x,
            ],
            [
                per_y.y.mul_sub(corner.x, corner.y * per_y.x) * for_y,
                per_y.z.mul_sub(corner.x, corner.z * per_y.x) * for_y,
            ],
        ]
    }

    #[inline(always)]
    fn raw3(&self, slot: usize) -> Vec3s<S> {
        Vec3s { x: self.raw(slot), y: self.raw(slot + 1), z: self.raw(slot + 2) }
    }
}
