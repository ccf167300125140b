//! Painting pictures, and captions over them.

use crate::scene::Size;
use eframe::egui::{self, Color32, Pos2, Rect, Stroke};
use glam::{IVec2, Vec2};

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

    pub fn paint(self, painter: &egui::Painter, rect: Rect) {
        let top = f32::from(self.is_bottom_up);
        painter.image(
            self.texture,
            rect,
            Rect { min: egui::pos2(0.0, top), max: egui::pos2(1.0, 1.0 - top) },
            Color32::WHITE,
        );
    }
}

/// A picture on the screen.
pub struct Canvas {
    /// It is clipped to the pane.
    pub painter: egui::Painter,
    /// Where all of the picture lies. Magnified, it is larger than the pane.
    pub whole: Rect,
    pub size: Size,
}

impl Canvas {
    pub fn pane(&self) -> Rect {
        self.painter.clip_rect()
    }

    /// How large one of the picture's pixels is.
    pub fn pixel_pt(&self) -> f32 {
        self.whole.height() / self.size.height as f32
    }

    /// For a point in pixels from the picture's top-left corner.
    pub fn y_down(&self, px: Vec2) -> Pos2 {
        self.whole.min + egui::vec2(px.x, px.y) * self.pixel_pt()
    }

    /// For one from its bottom-left corner.
    pub fn y_up(&self, px: Vec2) -> Pos2 {
        self.y_down(Vec2::new(px.x, self.size.height as f32 - px.y))
    }

    /// The pixels from `first` to `last`, with y up.
    pub fn pixels(&self, first: IVec2, last: IVec2) -> Rect {
        Rect::from_two_pos(self.y_up(first.as_vec2()), self.y_up(last.as_vec2() + 1.0))
    }
}

/// A line with a dark border, which shows on any colour.
pub fn line(painter: &egui::Painter, ends: [Pos2; 2], width_pt: f32, color: Color32) {
    painter.line_segment(ends, Stroke::new(width_pt + 2.0, Color32::from_black_alpha(170)));
    painter.line_segment(ends, Stroke::new(width_pt, color));
}

/// The same, round a rectangle.
pub fn frame(painter: &egui::Painter, rect: Rect, color: Color32) {
    for stroke in [Stroke::new(4.5, Color32::from_black_alpha(170)), Stroke::new(2.5, color)] {
        painter.rect_stroke(rect, 0.0, stroke, egui::StrokeKind::Middle);
    }
}

/// A disc in a white and a black ring, so that it shows even on its own colour.
pub fn dot(painter: &egui::Painter, center: Pos2, radius_pt: f32, color: Color32) {
    let ring_pt = (0.16 * radius_pt).clamp(0.5, 1.3);
    painter.circle_filled(center, radius_pt + 2.0 * ring_pt, Color32::from_black_alpha(200));
    painter.circle(center, radius_pt, color, Stroke::new(ring_pt, Color32::from_gray(235)));
}

pub fn arrow(painter: &egui::Painter, [tail, tip]: [Pos2; 2], width_pt: f32, color: Color32) {
    let back = (tail - tip).normalized() * (4.0 * width_pt).min(tip.distance(tail));
    painter.line_segment([tail, tip + back], Stroke::new(width_pt, color));
    let head = vec![tip, tip + back + back.rot90() * 0.45, tip + back - back.rot90() * 0.45];
    painter.add(egui::Shape::convex_polygon(head, color, Stroke::NONE));
}

pub fn color32([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// Text on a dark plate, readable over any picture. Returns where the next one may go.
pub fn caption(painter: &egui::Painter, at: egui::Pos2, align: egui::Align2, text: &str, color: Color32) -> Rect {
    sized_caption(painter, at, align, text, color, 15.0)
}

/// It is moved as far as it takes to keep it within the pane.
pub fn sized_caption(
    painter: &egui::Painter,
    at: Pos2,
    align: egui::Align2,
    text: &str,
    color: Color32,
    size_pt: f32,
) -> Rect {
    let pane = painter.clip_rect();
    let galley = painter.layout(text.to_owned(), egui::FontId::proportional(size_pt), color, pane.width() - 28.0);
    let plate = align.anchor_size(at, galley.size() + egui::vec2(12.0, 6.0));
    let plate = Rect::from_min_size(plate.min.min(pane.max - plate.size()).max(pane.min), plate.size());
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
    for (row, (&(color, _), galley)) in entries.iter().zip(galleys).enumerate() {
        let corner = plate.min + egui::vec2(6.0, 4.0 + ROW_PT * row as f32);
        let (swatch, outline) =
            (Rect::from_min_size(corner + egui::vec2(0.0, 2.0), egui::Vec2::splat(12.0)), Color32::GRAY);
        painter.rect(swatch, 2.0, color32(color), (1.0, outline), egui::StrokeKind::Outside);
        painter.galley(corner + egui::vec2(18.0, 0.0), galley, Color32::WHITE);
    }
}
