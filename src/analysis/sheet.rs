//! Pictures side by side, each under a label.

use super::diagnose::Diagnosis;
use super::maps::{DEFAULT_GAIN, heat_map};
use crate::builtin::lettering;
use crate::scene::{Picture, Size};
use glam::Vec2;

const PAPER: [u8; 4] = [32, 34, 40, 255];

/// The pictures must be of one size, and there must be at least one.
pub fn side_by_side(panels: &[(&str, &Picture)]) -> Picture {
    let Size { width, height } = panels[0].1.size;
    let (header_px, gap_px) = ((width / 18).clamp(18, 120), (width / 100).clamp(2, 16));
    let size = Size { width: (width + gap_px) * panels.len() as u32 - gap_px, height: header_px + height };
    let mut sheet = Picture::filled(size, PAPER);
    let index = |x: u32, y: u32| y as usize * size.width as usize + x as usize;
    for (&(label, picture), left) in panels.iter().zip((0..).step_by((width + gap_px) as usize)) {
        for (row, y) in picture.pixels.chunks_exact(width as usize).zip(header_px..) {
            sheet.pixels[index(left, y)..][..row.len()].copy_from_slice(row);
        }
        let size_px = (header_px as f32 * 0.68).min(2.1 * width as f32 / label.len() as f32);
        lettering::draw_centered(
            label,
            size_px,
            Vec2::new(left as f32 + width as f32 / 2.0, header_px as f32 / 2.0),
            |x, y, coverage| {
                if (left..left + width).contains(&x) && y < header_px {
                    for channel in &mut sheet.pixels[index(x, y)][..3] {
                        // The root thickens the font's light strokes.
                        *channel += (f32::from(255 - *channel) * coverage.sqrt()) as u8;
                    }
                }
            },
        );
    }
    sheet
}

/// The image, the right picture, where they differ with a ring round each finding's pixel, and our imitation of it.
pub fn of_diagnosis(image: &Picture, diagnosis: &Diagnosis) -> Picture {
    let difference = evidence(image, diagnosis);
    let mut panels = vec![
        ("Your image", image),
        ("The right picture", &diagnosis.right_picture),
        (&*diagnosis.headline, &difference),
    ];
    panels.extend(diagnosis.imitation.as_ref().map(|imitation| ("Close2GL with the faults found", imitation)));
    side_by_side(&panels)
}

pub fn evidence(image: &Picture, diagnosis: &Diagnosis) -> Picture {
    let mut map = heat_map([image, &diagnosis.right_picture], DEFAULT_GAIN);
    let (width, radius_px) = (map.size.width as usize, (map.size.height as f32 / 40.0).max(4.0));
    for (index, pixel) in map.pixels.iter_mut().enumerate() {
        let at = Vec2::new((index % width) as f32, (index / width) as f32);
        for finding in &diagnosis.findings {
            match (at.distance(glam::UVec2::from(finding.pixel).as_vec2()) - radius_px).abs() {
                ..1.2 => *pixel = [60, 255, 120, 255],
                ..2.4 => *pixel = [0, 0, 0, 255],
                _ => {}
            }
        }
    }
    map
}
