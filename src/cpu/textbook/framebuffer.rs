//! Stages 9 and 10: colours are stored as bytes, and the finished buffer becomes a picture.

use super::{Frame, Stages};
use crate::scene::{Picture, Render, Size, color};
use arrayvec::ArrayVec;
use glam::{IVec2, Vec3};

/// The pixels from `min` up to, but not including, `end`; y points up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PixelRect {
    pub min: IVec2,
    pub end: IVec2,
}

impl PixelRect {
    pub fn of(size: Size) -> Self {
        Self { min: IVec2::ZERO, end: IVec2::new(size.width as i32, size.height as i32) }
    }

    #[inline]
    pub fn contains(self, pixel: IVec2) -> bool {
        pixel.cmpge(self.min).all() && pixel.cmplt(self.end).all()
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), end: self.end.min(other.end) }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        (self.min.x >= self.end.x) | (self.min.y >= self.end.y)
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    /// Row by row, from the bottom.
    pub fn pixels(self) -> impl Iterator<Item = IVec2> {
        (self.min.y..self.end.y).flat_map(move |y| (self.min.x..self.end.x).map(move |x| IVec2::new(x, y)))
    }

    /// A pixel's place in that order.
    pub fn index(self, pixel: IVec2) -> usize {
        ((pixel.y - self.min.y) * (self.end.x - self.min.x) + pixel.x - self.min.x) as usize
    }

    pub fn pixel_count(self) -> usize {
        (self.end - self.min).max(IVec2::ZERO).element_product() as usize
    }
}

/// A byte cannot hold more than full brightness.
pub fn clamp(color: Vec3) -> Vec3 {
    color.max(Vec3::ZERO).min(Vec3::ONE)
}

/// The twin of `output.glsl`.
pub fn stored_color(stages: &Stages, render: &Render, color: Vec3) -> [u8; 3] {
    let color = (stages.clamp)(color);
    (stages.to_bytes)(if render.srgb { color.map(stages.encode_srgb) } else { color })
}

/// Window y points up, and an image's rows run down.
pub fn image_row(y: i32, size: Size) -> i32 {
    size.height as i32 - 1 - y
}

/// The colour and depth of each sample of the whole frame, or of a part of it.
pub struct Framebuffer {
    pub rect: PixelRect,
    samples_per_pixel: usize,
    /// RGBA. Alpha is not transparency: it marks the samples that were drawn on.
    colors: Vec<[u8; 4]>,
    pub depths: Vec<u32>,
}

impl Framebuffer {
    pub fn cleared(frame: &Frame, rect: PixelRect) -> Self {
        let samples_per_pixel = frame.sample_offsets_px.len();
        let ([red, green, blue], count) = (frame.background, rect.pixel_count() * samples_per_pixel);
        let (colors, depths) = (vec![[red, green, blue, 0]; count], vec![frame.stages.depth_test.cleared_to; count]);
        Self { rect, samples_per_pixel, colors, depths }
    }

    fn index(&self, pixel: IVec2, sample: usize) -> usize {
        self.rect.index(pixel) * self.samples_per_pixel + sample
    }

    /// Of each of the pixel's samples.
    pub fn colors(&self, pixel: IVec2) -> &[[u8; 4]] {
        &self.colors[self.index(pixel, 0)..][..self.samples_per_pixel]
    }

    pub fn depth(&self, pixel: IVec2, sample: usize) -> u32 {
        self.depths[self.index(pixel, sample)]
    }

    pub fn is_covered(&self, pixel: IVec2) -> bool {
        self.colors(pixel).iter().any(|color| color[3] != 0)
    }

    pub fn write_depth(&mut self, pixel: IVec2, sample: usize, depth: u32) {
        let index = self.index(pixel, sample);
        self.depths[index] = depth;
    }

    /// With an `alpha` the colour is blended with what is there. Without, it replaces it.
    pub fn write_color(&mut self, frame: &Frame, pixel: IVec2, sample: usize, color: Vec3, alpha: Option<f32>) {
        let (index, color) = (self.index(pixel, sample), stored_color(&frame.stages, frame.render, color));
        let [behind @ .., mark] = self.colors[index];
        let [red, green, blue] =
            alpha.map_or(color, |alpha| (frame.stages.blend)(color, alpha, behind, frame.render.srgb));
        let is_unseen = alpha.is_some_and(|alpha| color::byte(alpha) == 0);
        self.colors[index] = [red, green, blue, if is_unseen { mark } else { 255 }];
    }

    /// The finished colour of the picture's pixel that starts at this one of the frame.
    pub fn resolved(&self, frame: &Frame, first: IVec2) -> [u8; 4] {
        if frame.supersampling == 1 && self.samples_per_pixel == 1 {
            return self.colors(first)[0];
        }
        let square = PixelRect { min: first, end: first + frame.supersampling };
        let samples: ArrayVec<[u8; 4], 16> = square.pixels().flat_map(|pixel| self.colors(pixel)).copied().collect();
        (frame.stages.mean)(&samples, frame.render.srgb)
    }

    /// Puts the finished colours in their places in the picture.
    pub fn resolve(&self, frame: &Frame, picture: &mut Picture) {
        let step = frame.supersampling;
        for pixel in (PixelRect { min: self.rect.min / step, end: self.rect.end / step }).pixels() {
            picture.pixels[frame.picture_index(pixel * step)] = self.resolved(frame, pixel * step);
        }
    }
}
