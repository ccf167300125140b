//! The buffer views: each pixel's depth, overdraw or triangle, as a picture.

use crate::cpu::bands::Bands;
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{Fragment, Frame, Listener, PixelRect, Triangle, depth};
use crate::scene::{Picture, View, color};
use glam::Vec3;

const OVERDRAW_COLORS: [[u8; 3]; 6] =
    [[40, 70, 200], [40, 180, 90], [240, 220, 50], [250, 140, 30], [225, 40, 40], [255; 3]];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PixelRecord {
    /// The number and the depth of the triangle that shows.
    pub winner: Option<(u32, u32)>,
    pub fragment_count: u32,
}

/// Keeps a record of each pixel.
pub struct Records {
    pub rect: PixelRect,
    pub pixels: Vec<PixelRecord>,
}

impl Records {
    pub fn new(rect: PixelRect) -> Self {
        Self { rect, pixels: vec![PixelRecord::default(); rect.pixel_count()] }
    }
}

impl Listener for Records {
    fn tested(&mut self, triangle: &Triangle, fragment: &Fragment, _: &Shaded, passes: bool) {
        let record = &mut self.pixels[self.rect.index(fragment.pixel)];
        record.fragment_count += 1;
        if passes {
            record.winner = Some((triangle.number, fragment.depth));
        }
    }
}

pub fn paint(frame: &Frame, bands: &Bands<Records>, view: View, picture: &mut Picture) {
    let records = || bands.list.iter().flat_map(|band| band.listener.rect.pixels().zip(&band.listener.pixels));
    let depths = records().filter_map(|(_, record)| Some(record.winner?.1));
    let (nearest, farthest) = depths.fold((depth::FARTHEST, 0), |(low, high), depth| (low.min(depth), high.max(depth)));
    let color_of = |record: &PixelRecord| {
        let (number, depth) = record.winner?;
        let [red, green, blue] = match view {
            View::Overdraw => OVERDRAW_COLORS[(record.fragment_count as usize).min(OVERDRAW_COLORS.len()) - 1],
            View::TriangleId => {
                // Multiplying by 2³² over the golden ratio gives neighbouring numbers unlike colours.
                let [_, red, green, blue] = (number + 1).wrapping_mul(0x9E37_79B9).to_le_bytes();
                [red, green, blue].map(|byte| 48 + byte / 4 * 3)
            }
            View::Depth | View::Color => {
                color::bytes(Vec3::splat(1.0 - 0.85 * (depth - nearest) as f32 / (farthest - nearest).max(1) as f32))
            }
        };
        Some([red, green, blue, 255])
    };
    for (pixel, record) in records() {
        picture.pixels[frame.picture_index(pixel)] = color_of(record).unwrap_or_default();
    }
}
