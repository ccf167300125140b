//! A user's samplers read images through the textbook's own filters.

use super::Running;
use crate::cpu::textbook::varyings::Varyings;
use crate::cpu::textbook::{Fragment, Frame, environment, texture};
use crate::glsl::lookup::{Images, Level, Lookup};
use crate::scene::{Filter, Image, Sampler, Texture, Wrap};
use glam::{IVec2, UVec2, Vec2, Vec4};

/// How another driver might differ. The default is not at all.
#[derive(Clone, Copy, Default)]
pub struct Leeway {
    /// The triangle lies this much the other way.
    pub shift_px: Vec2,
    pub mip_bias: f32,
    pub nudge_texels: Vec2,
    /// For where the derivatives are undefined.
    pub unsure_level: Option<f32>,
    /// Unless it is 0, a seed for [`crate::glsl::observers::Wobble`].
    pub wobble: u32,
}

pub struct Bound<'a> {
    pub running: &'a Running,
    pub frame: &'a Frame<'a>,
    pub leeway: Leeway,
}

impl Bound<'_> {
    fn image(&self, sampler: u32) -> Option<&Image> {
        self.running.images.get(sampler.wrapping_sub(1) as usize)
    }

    fn filtered(&self, image: &Texture, uv: Vec2, level: Level, offset_texels: IVec2) -> Vec4 {
        let (frame, Leeway { mip_bias, nudge_texels, unsure_level, .. }) = (self.frame, self.leeway);
        // Far out, or at a NaN, no texel is more right than another.
        let sane = |uv: Vec2| uv.max(Vec2::splat(-1e4)).min(Vec2::splat(1e4));
        let has_levels = image.sampler(frame.render).filter.uses_mipmaps();
        let texel_size = |level: f32| level_size(image, if has_levels { level as i32 } else { 0 }).as_vec2().recip();
        let level = match (level, unsure_level) {
            (Level::Given(level), _) | (Level::ByUnsureSlopes(_), Some(level)) => level,
            (Level::BySlopes(slopes) | Level::ByUnsureSlopes(slopes), _) => {
                let scale = if mip_bias == 0.0 { 1.0 } else { mip_bias.exp2() };
                let uv_per_px = [sane(slopes[0] * scale), sane(slopes[1] * scale)];
                let level = || texture::mip_level(&frame.choices, image, uv_per_px);
                if offset_texels == IVec2::ZERO {
                    let uv = if nudge_texels == Vec2::ZERO {
                        sane(uv)
                    } else {
                        sane(uv) + nudge_texels * texel_size(level())
                    };
                    let varyings = Varyings { uv, ..Varyings::default() };
                    return (frame.stages.texture)(
                        frame,
                        image,
                        &Fragment { varyings, uv_per_px, ..Fragment::default() },
                    );
                }
                level()
            }
        };
        let level = level.max(0.0).min((image.levels.len() - 1) as f32);
        let moved = |level: f32| sane(uv + (offset_texels.as_vec2() + nudge_texels) * texel_size(level));
        if offset_texels == IVec2::ZERO {
            return texture::at_level(frame, image, moved(level), || level);
        }
        // An offset counts the texels of whichever level is read.
        let whole = |level: f32| texture::at_level(frame, image, moved(level), || level);
        match image.sampler(frame.render).filter {
            Filter::Trilinear => whole(level.floor()).lerp(whole(level.ceil()), level.fract()),
            _ => whole(level.round_ties_even()),
        }
    }
}

fn level_size(image: &Texture, level: i32) -> UVec2 {
    (image.size() >> level.clamp(0, 31)).max(UVec2::ONE)
}

impl Images for Bound<'_> {
    fn read(&self, sampler: u32, lookup: Lookup) -> Vec4 {
        let (frame, nudge_texels) = (self.frame, self.leeway.nudge_texels);
        match (self.image(sampler), lookup) {
            (Some(Image::Flat(image)), Lookup::Filtered { place, level, offset_texels }) => {
                self.filtered(image, place.truncate(), level, offset_texels)
            }
            (Some(Image::Flat(image)), Lookup::Texel { texel, level }) => {
                image.levels.get(level as usize).map_or(Vec4::ZERO, |&level| {
                    let (texels, size, sampler) = (
                        image.level_texels(level),
                        UVec2::new(level.width, level.height),
                        Sampler::bilinear(Wrap::Border),
                    );
                    texture::Image { texels, size, is_srgb: image.is_srgb, sampler, frame }.texel(texel)
                })
            }
            (Some(Image::Cube(cube)), Lookup::Filtered { place: direction, .. }) => {
                let nudge =
                    nudge_texels.extend(nudge_texels.x) * 2.0 * direction.abs().max_element() / cube.side as f32;
                let is_usable = direction.is_finite() && direction.abs().max_element().is_normal();
                environment::sample(frame, cube, if is_usable { direction + nudge } else { glam::Vec3::X }).extend(1.0)
            }
            _ => Vec4::W,
        }
    }

    fn size(&self, sampler: u32, level: i32) -> IVec2 {
        match self.image(sampler) {
            Some(Image::Flat(image)) => level_size(image, level).as_ivec2(),
            Some(Image::Cube(cube)) => IVec2::splat(cube.side as i32),
            None => IVec2::ONE,
        }
    }
}
