//! What each sample of some pixels ended up with, and how much shading that took.

use crate::cpu::bands::Bands;
use crate::cpu::survey::Survey;
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{Fragment, Frame, Framebuffer, Listener, PixelRect, Tested, Triangle, environment};
use crate::cpu::{Abandon, frame_of};
use crate::scene::{LoadedScene, Size};
use glam::Vec2;
use serde::Serialize;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Sample {
    /// In pixels of the picture, from its top-left corner.
    #[serde(rename = "position")]
    pub position_px: Vec2,
    pub color: [u8; 3],
}

#[derive(Clone, Debug, Default)]
pub struct Sampled {
    pub samples: Vec<Sample>,
    /// In the whole picture: how often the fragment shader ran, and how many samples those fragments covered.
    pub fragments_shaded: u64,
    pub samples_covered: u64,
}

impl Listener for Sampled {
    fn tested(&mut self, _: &Triangle, _: &Fragment, _: &Shaded, samples: Tested) {
        self.fragments_shaded += 1;
        self.samples_covered += u64::from(samples.covered.count_ones());
    }
}

/// Those of the frame's pixels in `rect`, which the buffer must hold.
pub fn of_buffer(frame: &Frame, buffer: &Framebuffer, rect: PixelRect) -> impl Iterator<Item = Sample> {
    rect.pixels().flat_map(move |pixel| {
        let colors = frame.sample_offsets_px.iter().zip(buffer.colors(pixel));
        colors.map(move |(offset_px, &[color @ .., _])| Sample {
            position_px: super::edges::from_top_left(frame, pixel.as_vec2() + offset_px),
            color,
        })
    })
}

/// `within` is in the picture's pixels, with y up. `None` means abandoned.
pub fn samples_within(loaded: &LoadedScene, size: Size, within: PixelRect, abandon: Abandon) -> Option<Sampled> {
    let frame = frame_of(loaded, size);
    let within = PixelRect { min: within.min * frame.supersampling, end: within.end * frame.supersampling };
    let (mut bands, mut all) = (Bands::cleared(&frame, |_| Sampled::default()), Sampled::default());
    bands.draw(&Survey::new(&frame), u64::MAX, abandon)?;
    for band in &mut bands.list {
        let shown = band.buffer.rect.intersection(within);
        shown.pixels().for_each(|pixel| environment::draw_sky_at(&frame, &mut band.buffer, pixel));
        all.samples.extend(of_buffer(&frame, &band.buffer, shown));
        all.fragments_shaded += band.listener.fragments_shaded;
        all.samples_covered += band.listener.samples_covered;
    }
    Some(all)
}
