//! Painting pictures, and captions over them.

use eframe::egui::{self, Color32, Rect};

/// A texture, and which way up it is stored.
#[derive(Clone, Copy)]
pub struct Image {
    pub texture: egui::TextureId,
    pub is_bottom_up: bool,
}

impl Image {
    pub fn top_down(texture: &egui::TextureHandle) -> Self {
        Self { texture: texture.id(), is_bottom_up: false }
    }

    /// Paints the `part` of the image, in shares of its size from its top left, over `rect`.
    pub fn paint(self, painter: &egui::Painter, rect: Rect, part: Rect) {
        let stored = |point: egui::Pos2| egui::pos2(point.x, if self.is_bottom_up { 1.0 - point.y } else { point.y });
        painter.image(self.texture, rect, Rect { min: stored(part.min), max: stored(part.max) }, Color32::WHITE);
    }
}

pub const WHOLE: Rect = Rect { min: egui::Pos2::ZERO, max: egui::pos2(1.0, 1.0) };

/// Text on a dark plate, readable over any picture. Returns where the next one may go.
pub fn caption(painter: &egui::Painter, at: egui::Pos2, align: egui::Align2, text: &str, color: Color32) -> Rect {
    let galley =
        painter.layout(text.to_owned(), egui::FontId::proportional(14.0), color, painter.clip_rect().width() - 28.0);
    let plate = align.anchor_size(at, galley.size() + egui::vec2(12.0, 6.0));
    painter.rect_filled(plate, 4.0, Color32::from_black_alpha(215));
    painter.galley(plate.min + egui::vec2(6.0, 3.0), galley, color);
    plate
}

/// Colours and what they mean, on a dark plate whose bottom-left corner is `at`.
pub fn legend(painter: &egui::Painter, at: egui::Pos2, entries: &[([u8; 3], String)]) {
    const ROW_PT: f32 = 18.0;
    let layout = |text: &String| painter.layout_no_wrap(text.clone(), egui::FontId::proportional(14.0), Color32::WHITE);
    let galleys: Vec<_> = entries.iter().map(|(_, text)| layout(text)).collect();
    let width = galleys.iter().map(|galley| galley.size().x).fold(0.0, f32::max);
    let plate =
        egui::Align2::LEFT_BOTTOM.anchor_size(at, egui::vec2(width + 30.0, ROW_PT * entries.len() as f32 + 6.0));
    painter.rect_filled(plate, 4.0, Color32::from_black_alpha(215));
    for (row, (&([red, green, blue], _), galley)) in entries.iter().zip(galleys).enumerate() {
        let corner = plate.min + egui::vec2(6.0, 4.0 + ROW_PT * row as f32);
        let (swatch, outline) =
            (Rect::from_min_size(corner + egui::vec2(0.0, 2.0), egui::Vec2::splat(12.0)), Color32::GRAY);
        painter.rect(swatch, 2.0, Color32::from_rgb(red, green, blue), (1.0, outline), egui::StrokeKind::Outside);
        painter.galley(corner + egui::vec2(18.0, 0.0), galley, Color32::WHITE);
    }
}
