//! A loupe over a picture: its pixels large, with their grid, their centres and the triangles' true edges.

use crate::app::paint::{self, Canvas, Image};
use crate::app::theme;
use eframe::egui::{Color32, Rect, Stroke, StrokeKind, Vec2, pos2, vec2};

const SIDE_PX: u32 = 11;

/// A pixel that is large enough already is only marked. The loupe keeps below `top_pt`, where the labels end.
pub fn paint(canvas: &Canvas, image: Image, [x, y]: [u32; 2], edges_px: &[[glam::Vec2; 2]], top_pt: f32) {
    let (painter, picture) = (&canvas.painter, canvas.pane());
    let size_px = vec2(canvas.size.width as f32, canvas.size.height as f32);
    let center_px = vec2(x as f32, y as f32) + Vec2::splat(0.5);
    let spot = canvas.whole.min + center_px * canvas.pixel_pt();
    if canvas.pixel_pt() >= 6.0 || !picture.contains(spot) {
        return paint::frame(painter, Rect::from_center_size(spot, Vec2::splat(canvas.pixel_pt())), theme::MARK);
    }
    let cell_pt = (picture.height() * 0.32 / SIDE_PX as f32).clamp(6.0, 22.0).floor();
    let side_pt = cell_pt * SIDE_PX as f32;

    // In a top corner, where it hides least.
    let at_right = Rect::from_min_size(pos2(picture.right() - side_pt - 8.0, top_pt).round(), Vec2::splat(side_pt));
    let loupe = if at_right.expand(12.0).contains(spot) {
        at_right.translate(vec2((picture.left() + 8.0 - at_right.left()).round(), 0.0))
    } else {
        at_right
    };
    let nearest = loupe.clamp(spot);
    paint::line(painter, [spot + (nearest - spot).normalized() * 6.0, nearest], 1.0, theme::MARK);
    let in_loupe = |px: Vec2| loupe.center() + (px - center_px) * cell_pt;
    for (width, color) in [(3.0, Color32::BLACK), (1.5, theme::MARK)] {
        painter.circle_stroke(spot, 5.0, Stroke::new(width, color));
    }
    painter.rect(loupe, 0.0, Color32::from_gray(60), Stroke::new(2.0, Color32::WHITE), StrokeKind::Outside);

    let painter = painter.with_clip_rect(loupe);
    image.paint(&painter, Rect::from_min_max(in_loupe(Vec2::ZERO), in_loupe(size_px)));
    let faint = Color32::from_rgba_unmultiplied(128, 128, 128, 110);
    for line in 0..SIDE_PX {
        let offset = line as f32 * cell_pt;
        painter.hline(loupe.x_range(), loupe.top() + offset, Stroke::new(1.0, faint));
        painter.vline(loupe.left() + offset, loupe.y_range(), Stroke::new(1.0, faint));
        for column in 0..SIDE_PX {
            painter.circle_filled(
                loupe.min + vec2(column as f32 + 0.5, line as f32 + 0.5) * cell_pt,
                1.0,
                Color32::from_gray(128),
            );
        }
    }
    for (width, color) in [(2.4, Color32::from_black_alpha(150)), (1.0, Color32::WHITE)] {
        for edge in edges_px {
            painter.line_segment(edge.map(|end| in_loupe(vec2(end.x, end.y))), Stroke::new(width, color));
        }
    }
    painter.rect_stroke(
        Rect::from_center_size(loupe.center(), Vec2::splat(cell_pt)),
        0.0,
        Stroke::new(2.0, theme::MARK),
        StrokeKind::Outside,
    );
}
