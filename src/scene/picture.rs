//! A finished image, and its size.

use super::limits;
use crate::error::{Error, Result, refuse};
use std::{fmt, str::FromStr};

/// A picture's width and height in pixels; neither is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub(crate) width: u32,
    pub(crate) height: u32,
}

impl Size {
    pub(crate) const VGA: Self = Self { width: 640, height: 480 };

    /// Refuses a side of zero, or of more than 16,384 pixels.
    pub fn new(width: u32, height: u32) -> Result<Self> {
        if width == 0 || height == 0 {
            refuse!("a picture needs at least 1x1 pixels, not {width}x{height}");
        }
        limits::OUTPUT_SIDE.check(width.max(height))?;
        Ok(Self { width, height })
    }

    /// Pixels in a row.
    pub fn width(self) -> u32 {
        self.width
    }

    /// Pixels in a column.
    pub fn height(self) -> u32 {
        self.height
    }

    pub(crate) fn aspect(self) -> f32 {
        self.width as f32 / self.height as f32
    }

    pub(crate) fn to_vec2(self) -> glam::Vec2 {
        glam::Vec2::new(self.width as f32, self.height as f32)
    }

    pub(crate) fn pixel_count(self) -> usize {
        self.width as usize * self.height as usize
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once(['x', 'X', '×']).map(|(width, height)| (width.trim().parse(), height.trim().parse())) {
            Some((Ok(width), Ok(height))) => Self::new(width, height),
            _ => refuse!("expected WIDTHxHEIGHT, such as 640x480"),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// What a renderer drew, 8 bits a channel.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub(crate) size: Size,
    /// RGBA, top row first. Alpha is not transparency: it is 0 where the plain background shows, else 255.
    pub(crate) pixels: Vec<[u8; 4]>,
}

impl Picture {
    pub(crate) fn filled(size: Size, pixel: [u8; 4]) -> Self {
        Self { size, pixels: vec![pixel; size.pixel_count()] }
    }

    /// The width and height.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Red, green and blue at a pixel, where (0, 0) is the top left; `None` outside the picture.
    pub fn rgb(&self, x: u32, y: u32) -> Option<[u8; 3]> {
        (x < self.size.width && y < self.size.height).then(|| {
            let [red, green, blue, _] = self.pixels[y as usize * self.size.width as usize + x as usize];
            [red, green, blue]
        })
    }

    /// Three bytes a pixel, top row first.
    pub fn to_rgb_bytes(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect()
    }

    pub(crate) fn flip_rows(&mut self) {
        let mut rows = self.pixels.chunks_exact_mut(self.size.width as usize);
        while let (Some(top), Some(bottom)) = (rows.next(), rows.next_back()) {
            top.swap_with_slice(bottom);
        }
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Picture({})", self.size)
    }
}
