//! The images of a model's materials: finding them, and making of each the kind of map that can be drawn.

use crate::error::Result;
use crate::import::io::{Source, images, text};
use crate::scene::{AlphaMode, SamplerWishes, color, limits};
use glam::{IVec2, UVec2, Vec3, Vec4};
use image::{Rgba, RgbaImage};
use std::sync::Arc;

#[derive(Clone)]
pub struct NamedImage {
    /// Its path, or its model's path and its number there. It tells these pixels from any others.
    pub name: String,
    pub pixels: Arc<RgbaImage>,
    pub sampler: SamplerWishes,
}

impl NamedImage {
    pub fn new(name: String, pixels: impl Into<Arc<RgbaImage>>) -> Self {
        Self { name, pixels: pixels.into(), sampler: SamplerWishes::default() }
    }

    /// Some thousands of its pixels, spread evenly, on 0 to 1.
    fn sampled(&self) -> impl Iterator<Item = Vec4> + Clone {
        let (size, count) =
            (UVec2::from(self.pixels.dimensions()), UVec2::from(self.pixels.dimensions()).min(UVec2::splat(61)));
        let places = (0..count.y).flat_map(move |y| (0..count.x).map(move |x| UVec2::new(x, y) * size / count));
        places.map(|at| Vec4::from(self.pixels[(at.x, at.y)].0.map(f32::from)) / 255.0)
    }

    pub fn mean(&self) -> Vec4 {
        self.sampled().sum::<Vec4>() / self.sampled().count() as f32
    }

    /// Of the pixels that are not black, which is how an atlas leaves its gaps.
    fn share_that(&self, is_so: impl Fn(Vec3) -> bool) -> f32 {
        let used = self.sampled().map(Vec4::truncate).filter(|color| color.max_element() > 0.03);
        (used.clone().filter(|&color| is_so(color)).count() as f32 / used.count() as f32).min(1.0)
    }

    pub fn has_alpha(&self) -> bool {
        self.pixels.pixels().any(|pixel| pixel[3] < 255)
    }

    /// An alpha that is nearly everywhere all or nothing cuts holes, and needs no sorting.
    pub fn fitting_alpha_mode(&self) -> AlphaMode {
        let partial = self.sampled().filter(|color| (0.05..0.95).contains(&color.w)).count();
        if 8 * partial < self.sampled().count() { AlphaMode::Mask } else { AlphaMode::Blend }
    }

    /// The nearest pixel to a place in an image of another size.
    fn pixel_at(&self, place: UVec2, size: UVec2) -> Rgba<u8> {
        let own = (2 * place + 1) * UVec2::from(self.pixels.dimensions()) / (2 * size);
        self.pixels[(own.x, own.y)]
    }
}

/// Each image is read or made once, however many materials use it.
#[derive(Default)]
pub struct Maps(foldhash::HashMap<String, Option<NamedImage>>);

impl Maps {
    /// A failure costs only a note.
    pub fn made(
        &mut self,
        name: String,
        notes: &mut Vec<String>,
        make: impl FnOnce(&mut Vec<String>) -> Result<RgbaImage>,
    ) -> Option<NamedImage> {
        let entry = self.0.entry(name).or_insert_with_key(|name| match make(notes) {
            Ok(pixels) => Some(NamedImage::new(name.clone(), pixels)),
            Err(error) => {
                notes.push(format!("{error}; the texture is not shown"));
                None
            }
        });
        entry.clone()
    }

    /// The image that the file `from` calls `reference`.
    pub fn referenced(&mut self, from: &Source, reference: &str, notes: &mut Vec<String>) -> Option<NamedImage> {
        let Some(source) = from.find(reference, notes) else {
            notes.push(format!("the texture \"{}\" was not found", text::unquote(reference)));
            return None;
        };
        self.made(source.path.to_string_lossy().into_owned(), notes, |notes| {
            images::read_from(&source, notes).map(images::to_bytes)
        })
    }

    /// A texture, or white, with the alpha of `mask`; or with its brightness for alpha, if it has none.
    pub fn masked(
        &mut self,
        texture: Option<&NamedImage>,
        mask: &NamedImage,
        notes: &mut Vec<String>,
    ) -> Option<NamedImage> {
        let (colors, size_of) = (texture.unwrap_or(mask), |map: &NamedImage| UVec2::from(map.pixels.dimensions()));
        let name = format!("{} with the alpha of {}", texture.map_or("white", |map| &map.name), mask.name);
        let made = self.made(name, notes, |_| {
            let (size, has_alpha) = (size_of(colors).max(size_of(mask)), mask.has_alpha());
            limits::check_memory(4 * u64::from(size.element_product()))?;
            Ok(RgbaImage::from_fn(size.x, size.y, |x, y| {
                let Rgba([red, green, blue, _]) =
                    texture.map_or(Rgba([255; 4]), |map| map.pixel_at(UVec2::new(x, y), size));
                let cut = mask.pixel_at(UVec2::new(x, y), size);
                Rgba([red, green, blue, if has_alpha { cut[3] } else { cut[0].max(cut[1]).max(cut[2]) }])
            }))
        });
        made.map(|made| NamedImage { sampler: colors.sampler, ..made })
    }

    /// A "bump map" meant heights, until exporters began to put normal maps there; and some put the colours there.
    pub fn normals_from_bump(&mut self, bump: NamedImage, notes: &mut Vec<String>) -> Option<NamedImage> {
        let is_normal =
            |color: Vec3| color.z > 0.98 || color.z > 0.5 && ((2.0 * color - 1.0).length() - 1.0).abs() < 0.15;
        if bump.share_that(|color| color.max_element() - color.min_element() < 0.04) > 0.97 {
            let made = self.made(format!("{} as heights", bump.name), notes, |_| slopes_as_normals(&bump.pixels));
            return made.map(|made| NamedImage { sampler: bump.sampler, ..made });
        }
        if bump.share_that(is_normal) > 0.75 {
            return Some(bump);
        }
        notes.push(format!(
            "{} is named as a bump map, but holds neither heights nor normals, and is not used so",
            bump.name
        ));
        None
    }
}

/// No format says how high white is. Here it is this many texels' widths.
const RELIEF_TEXELS: f32 = 4.0;

fn slopes_as_normals(heights: &RgbaImage) -> Result<RgbaImage> {
    limits::check_memory(heights.len() as u64)?;
    let last = UVec2::from(heights.dimensions()).as_ivec2() - 1;
    Ok(RgbaImage::from_fn(heights.width(), heights.height(), |x, y| {
        let slope = |step: IVec2| {
            let [from, to] = [-step, step].map(|step| (UVec2::new(x, y).as_ivec2() + step).clamp(IVec2::ZERO, last));
            let height = |at: IVec2| f32::from(heights[(at.x as u32, at.y as u32)][1]) / 255.0 * RELIEF_TEXELS;
            (height(to) - height(from)) / (to - from).abs().element_sum().max(1) as f32
        };
        // An image's rows run down, and v runs up.
        let [red, green, blue] =
            color::bytes(Vec3::new(-slope(IVec2::X), -slope(IVec2::NEG_Y), 1.0).normalize() * 0.5 + 0.5);
        Rgba([red, green, blue, 255])
    }))
}
