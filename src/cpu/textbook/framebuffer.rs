//! Stages 9 and 10: colours are stored as bytes, and the finished buffer becomes a picture.

use super::{Frame, Stages};
use crate::scene::{Picture, Render, Size};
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

/// The colours and depths of the whole picture, or of a part of it.
pub struct Framebuffer {
    pub rect: PixelRect,
    /// RGBA. Alpha is not transparency: it marks the pixels that were drawn on.
    colors: Vec<[u8; 4]>,
    depths: Vec<u32>,
}

impl Framebuffer {
    pub fn cleared(frame: &Frame, rect: PixelRect) -> Self {
        let ([red, green, blue], count) = (frame.background, rect.pixel_count());
        let (colors, depths) = (vec![[red, green, blue, 0]; count], vec![frame.stages.depth_test.cleared_to; count]);
        Self { rect, colors, depths }
    }

    pub fn color(&self, pixel: IVec2) -> [u8; 4] {
        self.colors[self.rect.index(pixel)]
    }

    pub fn depth(&self, pixel: IVec2) -> u32 {
        self.depths[self.rect.index(pixel)]
    }

    pub fn is_covered(&self, pixel: IVec2) -> bool {
        self.color(pixel)[3] != 0
    }

    /// Everything is opaque, so a fragment is not blended with what is there: it replaces it.
    pub fn write(&mut self, frame: &Frame, pixel: IVec2, depth: u32, color: Vec3) {
        let (index, [red, green, blue]) = (self.rect.index(pixel), stored_color(&frame.stages, frame.render, color));
        (self.colors[index], self.depths[index]) = ([red, green, blue, 255], depth);
    }

    /// Copies the colours to their places in the picture.
    pub fn resolve(&self, frame: &Frame, picture: &mut Picture) {
        let width = (self.rect.end.x - self.rect.min.x) as usize;
        for (colors, y) in self.colors.chunks(width).zip(self.rect.min.y..) {
            picture.pixels[frame.picture_index(self.rect.min.with_y(y))..][..width].copy_from_slice(colors);
        }
    }
}
