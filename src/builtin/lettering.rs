//! Text as pixel coverage, for labels in generated images.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use glam::Vec2;

/// Calls `plot(x, y, coverage)` over `text`, set `size_px` high with the middle of its ink at `center_px`; y points down.
pub fn draw_centered(text: &str, size_px: f32, center_px: Vec2, mut plot: impl FnMut(u32, u32, f32)) {
    let Ok(font) = FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT) else { return };
    let (font, mut pen_x) = (font.as_scaled(size_px), 0.0);
    let mut outlines = Vec::new();
    for letter in text.chars() {
        let mut glyph = font.scaled_glyph(letter);
        glyph.position = point(pen_x, 0.0);
        pen_x += font.h_advance(glyph.id);
        outlines.extend(font.outline_glyph(glyph));
    }
    let corners = outlines
        .iter()
        .flat_map(|outline| [outline.px_bounds().min, outline.px_bounds().max])
        .map(|corner| Vec2::new(corner.x, corner.y));
    let (low, high) =
        corners.fold((Vec2::INFINITY, Vec2::NEG_INFINITY), |(low, high), corner| (low.min(corner), high.max(corner)));
    let shift = (center_px - (low + high) / 2.0).round();
    for outline in &outlines {
        let origin = Vec2::new(outline.px_bounds().min.x, outline.px_bounds().min.y) + shift;
        outline.draw(|x, y, coverage| {
            let at = origin + Vec2::new(x as f32, y as f32);
            if at.min_element() >= 0.0 {
                plot(at.x as u32, at.y as u32, coverage.min(1.0));
            }
        });
    }
}

/// Labels blurred into a soft field. A low threshold of it gives bold letters, and its slope gives them a bevel.
pub(super) fn soft_labels(
    [width, height]: [u32; 2],
    size_px: f32,
    labels: impl IntoIterator<Item = (String, Vec2)>,
) -> image::GrayImage {
    let mut ink = image::GrayImage::new(width, height);
    for (text, center_px) in labels {
        draw_centered(&text, size_px, center_px, |x, y, coverage| {
            if let Some(pixel) = ink.get_pixel_mut_checked(x, y) {
                pixel.0[0] = pixel.0[0].max((coverage * 255.0) as u8);
            }
        });
    }
    image::imageops::blur(&ink, size_px / 36.0)
}

/// How much of a pixel of [`soft_labels`] bold letters cover.
pub(super) fn bold(field: &image::GrayImage, x: u32, y: u32) -> f32 {
    super::smoothstep(30.0, 65.0, field[(x, y)].0[0].into())
}
