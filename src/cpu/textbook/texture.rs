//! GLSL's `texture()`: choose a mip level, find the texels round the point, and blend them.

use super::{DriverChoices, Fragment, Frame};
use crate::scene::{Filter, MipLog, MipScale, Sampler, Texture, color};
use glam::{DVec2, IVec2, UVec2, Vec2, Vec4};

pub fn sample(frame: &Frame, texture: &Texture, fragment: &Fragment) -> Vec4 {
    match texture.sampler(frame.render).anisotropy {
        1 => filtered(frame, texture, fragment.varyings.uv, fragment.uv_per_px),
        most => anisotropic(frame, texture, fragment, most as f32),
    }
}

/// Seen at a slant, a pixel's footprint is long and thin, and a level that suits its length blurs its width. So this
/// cuts it into pieces that are about square, and takes the mean of a sample from each.
fn anisotropic(frame: &Frame, texture: &Texture, fragment: &Fragment, most: f32) -> Vec4 {
    let (longer, ratio) = elongation(texture, fragment.uv_per_px, most);
    let piece = longer / ratio;
    let reach = (ratio / 2.0 - 0.5).ceil() as i32;
    let weighted = |step: i32| {
        // The two outermost pieces may lie only partly within the footprint.
        let share = (ratio / 2.0 + 0.5 - step.abs() as f32).min(1.0) / ratio;
        filtered(frame, texture, fragment.varyings.uv + piece * step as f32, [piece, Vec2::ZERO]) * share
    };
    (-reach..=reach).map(weighted).sum()
}

/// The footprint's longer side, and into how many pieces it is cut: none shorter than the other side, or than a texel.
pub fn elongation(texture: &Texture, uv_per_px: [Vec2; 2], most: f32) -> (Vec2, f32) {
    let [x, y] = uv_per_px.map(|step| (step * texture.size().as_vec2()).length());
    (uv_per_px[usize::from(y > x)], (x.max(y) / x.min(y).max(1.0)).max(1.0).min(most))
}

fn filtered(frame: &Frame, texture: &Texture, uv: Vec2, uv_per_px: [Vec2; 2]) -> Vec4 {
    at_level(frame, texture, uv, || (frame.stages.mip_level)(&frame.choices, texture, uv_per_px))
}

/// GLSL's `textureLod()`. Only a filter that uses a level asks for it.
pub fn at_level(frame: &Frame, texture: &Texture, uv: Vec2, level: impl Fn() -> f32) -> Vec4 {
    let (choices, sampler) = (&frame.choices, texture.sampler(frame.render));
    let image = |level: f32| {
        let level = texture.levels[level as usize];
        let (texels, size) = (texture.level_texels(level), UVec2::new(level.width, level.height));
        Image { texels, size, is_srgb: texture.is_srgb, sampler, frame }
    };
    match sampler.filter {
        Filter::Nearest => image(0.0).nearest(uv),
        Filter::Bilinear => image(0.0).bilinear(uv),
        Filter::NearestMipmap => image(level().round_ties_even()).nearest(uv),
        Filter::BilinearMipmap => image(level().round_ties_even()).bilinear(uv),
        Filter::Trilinear => {
            let level = level();
            let (sharper, share) = (image(level.floor()), next_level_share(choices, level));
            let color = sharper.bilinear(uv);
            if share == 0.0 { color } else { sharper.mix(color, image(level.ceil()).bilinear(uv), share) }
        }
    }
}

/// Each level has half the texels a side of the one before. The one to read is where a pixel's step crosses just one.
pub fn mip_level(choices: &DriverChoices, texture: &Texture, uv_per_px: [Vec2; 2]) -> f32 {
    let [x, y] = uv_per_px.map(|step| step * texture.size().as_vec2());
    let (xx, xy, yy) = (x.dot(x), x.dot(y), y.dot(y));
    let texels_squared = match choices.mip_scale {
        MipScale::LongerSide => xx.max(yy),
        MipScale::LargestDerivative => x.abs().max(y.abs()).max_element().powi(2),
        MipScale::EllipseAxis => (xx + yy + (xx - yy).hypot(2.0 * xy)) / 2.0,
    };
    // A float's bits are its exponent and then its fraction, so read as an integer they are nearly its log₂.
    let linear_log2 = |value: f32| value.to_bits() as f32 / (1 << 23) as f32 - 127.0;
    let level = match choices.mip_log {
        MipLog::Exact => texels_squared.log2() / 2.0,
        MipLog::Linear => linear_log2(texels_squared.sqrt()),
        MipLog::LinearOfSquare => linear_log2(texels_squared) / 2.0,
    };
    level.max(0.0).min((texture.levels.len() - 1) as f32)
}

/// Trilinear filtering mixes in the next level by the level's fraction.
pub fn next_level_share(choices: &DriverChoices, level: f32) -> f32 {
    let share = ((level.fract() - 0.5) * choices.mip_mix_sharpness + 0.5).clamp(0.0, 1.0);
    weight_steps(choices).map_or(share, |steps| (share * steps).floor() / steps)
}

/// Where uv lies among the texels. A texel's colour belongs to its centre, which is half a texel in.
pub fn texel_point(uv: Vec2, size: UVec2) -> DVec2 {
    uv.as_dvec2() * size.as_dvec2() - 0.5
}

fn weight_steps(choices: &DriverChoices) -> Option<f32> {
    (choices.filter_weight_bits > 0).then(|| (1 << choices.filter_weight_bits) as f32)
}

/// One mip level, or one face of a cube.
pub struct Image<'a> {
    pub texels: &'a [[u8; 4]],
    pub size: UVec2,
    pub is_srgb: bool,
    pub sampler: Sampler,
    pub frame: &'a Frame<'a>,
}

impl Image<'_> {
    /// Light adds up in linear units, so an sRGB texel is decoded before it is blended.
    #[inline]
    pub fn texel(&self, at: IVec2) -> Vec4 {
        let [red, green, blue, alpha] = self.sampler.texel_index(at, self.size).map_or([0; 4], |at| self.texels[at]);
        let decode = |byte: u8| if self.is_srgb { color::linear_from_srgb_byte(byte) } else { f32::from(byte) / 255.0 };
        Vec4::new(decode(red), decode(green), decode(blue), f32::from(alpha) / 255.0)
    }

    pub fn nearest(&self, uv: Vec2) -> Vec4 {
        self.texel(((self.frame.stages.texel_point)(uv, self.size) + 0.5).floor().as_ivec2())
    }

    pub fn bilinear(&self, uv: Vec2) -> Vec4 {
        let mut point = (self.frame.stages.texel_point)(uv, self.size);
        if let Some(steps) = weight_steps(&self.frame.choices).map(f64::from) {
            point = (point * steps).map(f64::round_ties_even) / steps;
        }
        let (corner, shares) = (point.floor().as_ivec2(), (point - point.floor()).as_vec2());
        let texel = |x: i32, y: i32| self.texel(corner.wrapping_add(IVec2::new(x, y)));
        let lower = self.mix(texel(0, 0), texel(1, 0), shares.x);
        let upper = self.mix(texel(0, 1), texel(1, 1), shares.x);
        self.mix(lower, upper, shares.y)
    }

    fn mix(&self, from: Vec4, to: Vec4, share: f32) -> Vec4 {
        let mixed = from + (to - from) * share;
        let is_plain = !self.is_srgb && self.sampler.wraps_plainly();
        // A hair over a half, so that a tie goes up even after the division by 255 has rounded it.
        if self.frame.choices.filters_in_bytes && is_plain {
            (mixed * 255.0 + 0.501).as_ivec4().as_vec4() / 255.0
        } else {
            mixed
        }
    }
}
