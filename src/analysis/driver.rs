//! Measures what a driver chooses where OpenGL leaves it free, from small test drawings.

use crate::cpu::textbook::{self, Frame, Stages, texture};
use crate::error::Result;
use crate::gl::GlRenderer;
use crate::scene::*;
use glam::{Mat2, Vec2, Vec3};
use serde::Serialize;
use std::sync::Arc;

/// Past this, a driver is taken not to snap at all.
const MOST_SUBPIXEL_BITS: u32 = 16;
/// A formula that misses the measured mip levels by more than this is not the driver's own.
const CLOSE_FIT_LEVELS: f32 = 0.03;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Measurement {
    /// `None` if vertices are not snapped.
    pub subpixel_bits: Option<u32>,
    pub left_edge_owns: bool,
    pub bottom_edge_owns: bool,
    /// 1 is none, and 16 is that or more. `None` if it leaves no trace, as it does only through the snap.
    pub guard_band: Option<f32>,
    /// The three that together come nearest to the levels that the driver took.
    pub mip_scale: MipScale,
    pub mip_log: MipLog,
    pub mip_mix_sharpness: f32,
    /// The most by which they miss.
    pub mip_fit_error_levels: f32,
    /// `None` if no steps show. Rounding to bytes hides any more than 8.
    pub filter_weight_bits: Option<u32>,
    pub filters_in_bytes: bool,
}

type Renderer<'a> = &'a mut dyn FnMut(&LoadedScene, Size) -> Result<Picture>;

impl Measurement {
    pub fn of_opengl(gl: &GlRenderer) -> Result<Self> {
        let mut gl = gl.with_built_in_shaders()?;
        Self::of(&mut |loaded, size| gl.render(loaded, size))
    }

    pub fn of_textbook(choices: DriverChoices) -> Result<Self> {
        Self::of(&mut |loaded, size| Ok(by_textbook(loaded, size, choices)))
    }

    fn of(render: Renderer) -> Result<Self> {
        let left_edge_owns = covers_center(render, Vec2::X, 0.0)?;
        let bottom_edge_owns = covers_center(render, Vec2::Y, 0.0)?;
        let subpixel_bits = subpixel_bits(render, if left_edge_owns { Vec2::X } else { Vec2::NEG_X })?;
        let (mip, mip_fit_error_levels) = mip_formula(render)?;
        let mut measured = Self {
            subpixel_bits,
            left_edge_owns,
            bottom_edge_owns,
            guard_band: None,
            mip_scale: mip.mip_scale,
            mip_log: mip.mip_log,
            mip_mix_sharpness: mip.mip_mix_sharpness,
            mip_fit_error_levels,
            filter_weight_bits: filter_weight_bits(render)?,
            // Between texels of 0 and 1 there is no byte.
            filters_in_bytes: shades_in_ramp(render, 1, 1.0)? <= 2,
        };
        if subpixel_bits == Some(measured.choices().subpixel_bits) {
            measured.guard_band = Some(guard_band(render, measured.choices())?);
        }
        Ok(measured)
    }

    /// The nearest that the textbook can come.
    pub fn choices(&self) -> DriverChoices {
        DriverChoices {
            subpixel_bits: self.subpixel_bits.unwrap_or(MOST_SUBPIXEL_BITS).clamp(4, 12),
            left_edge_owns: self.left_edge_owns,
            bottom_edge_owns: self.bottom_edge_owns,
            guard_band: self.guard_band.unwrap_or(1.0),
            mip_scale: self.mip_scale,
            mip_log: self.mip_log,
            mip_mix_sharpness: self.mip_mix_sharpness,
            filter_weight_bits: self.filter_weight_bits.unwrap_or(0),
            filters_in_bytes: self.filters_in_bytes,
            ..DriverChoices::default()
        }
    }

    /// Each choice's name, and its value in words.
    pub fn rows(&self) -> [(&'static str, String); 8] {
        let bits = |bits: Option<u32>, otherwise: &str| bits.map_or(otherwise.into(), |bits| format!("{bits} bits"));
        let (across, up) = (["right", "left"], ["top", "bottom"]);
        let owners = [across[usize::from(self.left_edge_owns)], up[usize::from(self.bottom_edge_owns)]];
        let roughly = if self.mip_fit_error_levels > CLOSE_FIT_LEVELS { ", roughly" } else { "" };
        let guard_band = match self.guard_band {
            None => "does not show".into(),
            Some(1.0) => "none".into(),
            Some(16.0) => "16× or more".into(),
            Some(factor) => format!("{factor}× the picture"),
        };
        let mix = match self.mip_mix_sharpness {
            1.0 => "even".into(),
            sharpness => format!("{sharpness:.1}× as sharp"),
        };
        [
            ("Sub-pixel grid", bits(self.subpixel_bits, "no snap")),
            ("A tie goes to", owners.join(" and ")),
            ("Guard band", guard_band),
            ("Mip level from", self.mip_scale.label().into()),
            ("Its logarithm", format!("{}{roughly}", self.mip_log.label())),
            ("Mix of levels", mix),
            ("Filter weights", bits(self.filter_weight_bits, "exact")),
            ("Filtered texels", if self.filters_in_bytes { "whole bytes" } else { "not rounded" }.into()),
        ]
    }
}

fn by_textbook(loaded: &LoadedScene, size: Size, choices: DriverChoices) -> Picture {
    textbook::render(&Frame::new(loaded, size, Stages::RIGHT, choices))
}

/// Unlit triangles, seen so that one unit is one pixel and the picture's middle is at 0, where floats are exact.
fn drawing(size: Size, corners_px: &[Vec2], uvs: Vec<Vec2>, material: Material, filter: Filter) -> LoadedScene {
    let distance = size.height as f32 / 2.0;
    let camera = Camera {
        eye: Vec3::Z * distance,
        target: Vec3::ZERO,
        projection: Projection::Orthographic,
        vfov_degrees: 90.0,
        near: distance / 2.0,
        far: distance * 2.0,
        ..Camera::default()
    };
    let render = Render { shading: Shading::Unlit, filter: Some(filter), wrap: Some(Wrap::Clamp), ..Render::default() };
    let mesh = Mesh {
        positions: corners_px.iter().map(|corner| corner.extend(0.0)).collect(),
        uvs,
        triangles: Arc::new((2..corners_px.len() as u32).map(|last| [0, last - 1, last]).collect()),
        ..Mesh::default()
    };
    let world = World { draws: vec![Draw::plain(mesh, material)], ..World::default() };
    LoadedScene::new(Scene { camera, render, ..Scene::default() }, Arc::new(world))
}

/// A texture over the whole picture.
fn textured(size: Size, material: Material, filter: Filter, middle_uv: Vec2, uv_per_px: Mat2) -> LoadedScene {
    let corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(|share| Vec2::from(share) * size.to_vec2());
    drawing(size, &corners, corners.map(|corner| middle_uv + uv_per_px * corner).to_vec(), material, filter)
}

/// Whether a triangle covers the middle pixel when an edge, whose inside lies `inward`, misses its centre by `gap_px`.
fn covers_center(render: Renderer, inward: Vec2, gap_px: f32) -> Result<bool> {
    let (size, on_edge) = (Size::new(5, 5)?, inward * gap_px);
    let corners = [on_edge + 2.0 * inward.perp(), on_edge - 2.0 * inward.perp(), 2.0 * inward];
    Ok(render(&drawing(size, &corners, Vec::new(), Material::default(), Filter::Nearest), size)?.pixels[12][3] != 0)
}

/// An edge that owns its ties takes the centre as soon as the gap is small enough to be snapped away.
fn subpixel_bits(render: Renderer, owning_inward: Vec2) -> Result<Option<u32>> {
    for bits in 0..=MOST_SUBPIXEL_BITS {
        if covers_center(render, owning_inward, 0.375 / (1 << bits) as f32)? {
            return Ok(Some(bits));
        }
    }
    Ok(None)
}

/// A cut corner is snapped like any other. That tilts a nearly level edge, which then crosses its row many pixels away.
fn guard_band(render: Renderer, choices: DriverChoices) -> Result<f32> {
    let (size, step_px) = (Size::new(65, 5)?, 1.0 / choices.subpixels() as f32);
    let mut misses = [1.0, 2.0, 4.0, 8.0, 16.0].map(|factor| (0, factor));
    for (reach, slope) in
        [1.5_f32, 3.0, 6.0, 12.0].into_iter().flat_map(|reach| [0.7, 1.3, 2.1].map(|slope| (reach, slope)))
    {
        let far_out = Vec2::new(-32.0 * reach, -step_px * (reach * slope).round());
        let corners = [far_out, Vec2::new(24.0, step_px), Vec2::new(24.0, 2.25)];
        let loaded = drawing(size, &corners, Vec::new(), Material::default(), Filter::Nearest);
        let drawn = render(&loaded, size)?;
        for (missed, guard_band) in &mut misses {
            let expected = by_textbook(&loaded, size, DriverChoices { guard_band: *guard_band, ..choices });
            *missed += drawn.pixels.iter().zip(&expected.pixels).filter(|(a, b)| a[3] != b[3]).count();
        }
    }
    Ok(misses.into_iter().min_by_key(|&(missed, _)| missed).map_or(1.0, |(_, factor)| factor))
}

/// Reads the level off a texture whose levels are plain colours, under footprints of many sizes and shapes.
/// Returns the choices that come nearest, and the most by which they miss.
fn mip_formula(render: Renderer) -> Result<(DriverChoices, f32)> {
    const SIDE: u32 = 256;
    // Green tells the level roughly, and red, which turns at each, the share of the next one finely.
    let ruler = Arc::new(Texture::with_plain_levels(SIDE, |level| [level % 2 * 255, level * 28, 0, 255]));
    let material = Material { diffuse: Vec3::ONE, texture: Some(ruler.clone()), ..Material::default() };
    let sheared = Mat2::from_cols(Vec2::X, Vec2::new(0.9, 0.3));
    let mut readings = Vec::new();
    for (shape, step) in [Mat2::IDENTITY, Mat2::from_angle(0.7), sheared]
        .into_iter()
        .flat_map(|shape| (0..12).map(move |step| (shape, step)))
    {
        let (size, uv_per_px) = (Size::new(4, 4)?, shape * (2.04 + step as f32 / 12.0).exp2() / SIDE as f32);
        let loaded = textured(size, material.clone(), Filter::Trilinear, Vec2::splat(0.5), uv_per_px);
        let [red, green, ..] = render(&loaded, size)?.pixels[5].map(f32::from);
        let (rough, from_even) = (green / 28.0, red / 255.0);
        let even = (rough / 2.0).round() * 2.0;
        readings.push((uv_per_px, even + from_even.copysign(rough - even)));
    }

    let mut best = (DriverChoices::default(), f32::INFINITY, f32::INFINITY);
    let formulas = MipScale::ALL.iter().flat_map(|&scale| MipLog::ALL.iter().map(move |&log| (scale, log)));
    for ((mip_scale, mip_log), tenths) in formulas.flat_map(|formula| (10..=30).map(move |tenths| (formula, tenths))) {
        let choices = DriverChoices { mip_scale, mip_log, mip_mix_sharpness: tenths as f32 / 10.0, ..best.0 };
        let misses = readings.iter().map(|(uv_per_px, read)| {
            let level = texture::mip_level(&choices, &ruler, [uv_per_px.x_axis, uv_per_px.y_axis]);
            (level.floor() + texture::next_level_share(&choices, level) - read).abs()
        });
        let total: f32 = misses.clone().map(|miss| miss * miss).sum();
        if total < best.1 {
            best = (choices, total, misses.fold(0.0, f32::max));
        }
    }
    Ok((best.0, (best.2 * 1e3).round() / 1e3))
}

/// How many shades there are in the first `share` of the way from a black texel to a grey one, brightened to fill the
/// range of a byte.
fn shades_in_ramp(render: Renderer, grey: u8, share: f32) -> Result<u32> {
    // No power of two, or samples would fall on the ties between steps.
    const RAMP_PX: u32 = 251;
    let size = Size::new(RAMP_PX, 2)?;
    let image = image::RgbaImage::from_fn(2, 1, |x, _| image::Rgba([grey * x as u8, 0, 0, 255]));
    let material = Material {
        diffuse: Vec3::splat(255.0 / f32::from(grey) / share),
        texture: Some(Arc::new(Texture::new(&image, false))),
        ..Material::default()
    };
    let uv_per_px = Mat2::from_diagonal(Vec2::new(0.5 * share / RAMP_PX as f32, 0.0));
    let drawn =
        render(&textured(size, material, Filter::Bilinear, Vec2::new(0.25 + 0.25 * share, 0.5), uv_per_px), size)?;
    Ok(drawn.pixels[..RAMP_PX as usize].chunk_by(|a, b| a == b).count() as u32)
}

fn filter_weight_bits(render: Renderer) -> Result<Option<u32>> {
    for share in [1.0, 1.0 / 64.0] {
        let shades = shades_in_ramp(render, 255, share)?;
        if shades <= 140 {
            return Ok(Some(((shades.max(2) - 1) as f32 / share).log2().round().max(1.0) as u32));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_choices, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn measuring_the_textbook_gives_its_choices_back(mut choices in any_choices()) {
            let measured = Measurement::of_textbook(choices).unwrap();
            if choices.filters_in_bytes && !(1..=8).contains(&choices.filter_weight_bits) {
                choices.filter_weight_bits = 8;
            }
            prop_assert_eq!(measured.choices(), choices);
        }
    }

    #[test]
    fn llvmpipe_makes_the_default_choices() {
        let measured = Measurement::of_opengl(&GlRenderer::without_window().unwrap()).unwrap();
        assert_eq!(measured.choices(), DriverChoices::default());
    }
}
