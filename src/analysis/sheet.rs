//! Pictures side by side, each under a label.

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
