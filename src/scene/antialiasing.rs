//! More than one sample a pixel: how many, and where they lie.

use super::choice::choice;
use super::{Render, Size, limits};
use crate::error::{Error, Result};
use glam::Vec2;

choice! { Antialiasing {
    Off = "off", "Off", "One sample, at each pixel's centre.";
    Msaa = "msaa", "MSAA", "Multisampling: coverage and depth at several samples, but one colour for each triangle in a pixel.";
    Ssaa = "ssaa", "SSAA", "Supersampling: draw a larger picture and average it. Every sample is shaded.";
}}

impl Antialiasing {
    /// The one count that both methods have.
    pub const USUAL_SAMPLES: u32 = 4;

    /// What `samples` may be. While it is not used, it may wait for either method.
    pub fn sample_counts(self) -> &'static [u32] {
        match self {
            Self::Off => &[2, 4, 8, 9, 16],
            Self::Msaa => &[2, 4, 8],
            Self::Ssaa => &[4, 9, 16],
        }
    }
}

/// How a picture is sampled. At most one of the two is more than 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleLayout {
    /// The picture is drawn this many times as wide and as high.
    pub supersampling: u32,
    /// Samples in each pixel that is drawn.
    pub multisamples: u32,
}

impl SampleLayout {
    pub const SINGLE: Self = Self { supersampling: 1, multisamples: 1 };

    pub fn drawn_size(self, size: Size) -> Size {
        Size { width: size.width * self.supersampling, height: size.height * self.supersampling }
    }
}

impl Render {
    /// In each pixel of the finished picture.
    pub fn sample_count(&self) -> u32 {
        if self.antialiasing == Antialiasing::Off { 1 } else { self.samples }
    }

    /// After a change of method, which may not have the count that the last one had.
    pub fn fit_samples(&mut self) {
        if !self.antialiasing.sample_counts().contains(&self.samples) {
            self.samples = Antialiasing::USUAL_SAMPLES;
        }
    }

    /// Such as `4× MSAA`.
    pub fn antialiasing_label(&self) -> String {
        match self.antialiasing {
            Antialiasing::Off => "No antialiasing".into(),
            method => format!("{}× {}", self.sample_count(), super::Choice::label(method)),
        }
    }

    /// Refuses a picture whose samples would take more memory than the largest plain one does.
    pub fn sample_layout(&self, size: Size) -> Result<SampleLayout> {
        let count = self.sample_count();
        let layout = match self.antialiasing {
            Antialiasing::Ssaa => SampleLayout { supersampling: count.isqrt(), multisamples: 1 },
            _ => SampleLayout { supersampling: 1, multisamples: count },
        };
        let checked = limits::SAMPLES.check(size.pixel_count() as u64 * u64::from(count));
        let checked = checked.and(limits::OUTPUT_SIDE.check(size.width.max(size.height) * layout.supersampling));
        checked
            .map(|()| layout)
            .map_err(|error| Error::new(format!("{} at {size} needs {error}", self.antialiasing_label())))
    }
}

/// Where MSAA's samples lie in their pixel, from its bottom-left corner. OpenGL leaves that to the driver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SamplePatterns([Vec2; 16]);

impl SamplePatterns {
    /// The pattern of `n` samples starts at place `n`.
    pub fn of(&self, count: u32) -> &[Vec2] {
        &self.0[count as usize..2 * count as usize]
    }

    /// `positions` must number 2, 4 or 8. They are kept to the 16ths of a pixel that every driver uses.
    pub fn set(&mut self, positions: &[Vec2]) {
        for (kept, position) in self.0[positions.len()..].iter_mut().zip(positions) {
            *kept = (position.max(Vec2::ZERO).min(Vec2::ONE) * 16.0).round() / 16.0;
        }
    }
}

impl Default for SamplePatterns {
    /// The standard patterns of Vulkan and Direct3D. No two samples share a row or a column.
    fn default() -> Self {
        #[rustfmt::skip]
        let sixteenths: [[u8; 2]; 16] = [
            [0, 0],
            [8, 8],
            [12, 12], [4, 4],
            [6, 2], [14, 6], [2, 10], [10, 14],
            [9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1],
        ];
        Self(sixteenths.map(|position| Vec2::from(position.map(f32::from)) / 16.0))
    }
}
