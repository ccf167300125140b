//! The pixel grid and the pixels' centres, drawn over a picture whose pixels are large enough.

use crate::app::paint::Canvas;
use eframe::egui::{Color32, Stroke};
use glam::Vec2;
use std::ops::RangeInclusive;

pub const LEAST_PIXEL_PT: f32 = 5.0;

/// The columns and the rows that show.
fn showing(canvas: &Canvas) -> Option<[RangeInclusive<u32>; 2]> {
    let [first, last] =
        [canvas.pane().min, canvas.pane().max].map(|corner| (corner - canvas.whole.min) / canvas.pixel_pt());
    (canvas.pixel_pt() >= LEAST_PIXEL_PT).then(|| [0, 1].map(|axis| first[axis] as u32..=last[axis] as u32))
}

pub fn paint_lines(canvas: &Canvas) {
    let Some([columns, rows]) = showing(canvas) else { return };
    let stroke = Stroke::new(1.0, Color32::from_rgba_unmultiplied(130, 135, 145, 130));
    for x in columns {
        canvas.painter.vline(canvas.y_down(Vec2::X * x as f32).x, canvas.pane().y_range(), stroke);
    }
    for y in rows {
        canvas.painter.hline(canvas.pane().x_range(), canvas.y_down(Vec2::Y * y as f32).y, stroke);
    }
}

pub fn paint_centers(canvas: &Canvas) {
    let Some([columns, rows]) = showing(canvas) else { return };
    let radius_pt = (0.085 * canvas.pixel_pt()).clamp(0.8, 4.0);
    for (x, y) in rows.flat_map(|y| columns.clone().map(move |x| (x, y))) {
        let center = canvas.y_down(Vec2::new(x as f32, y as f32) + 0.5);
        canvas.painter.circle(center, radius_pt, Color32::from_gray(235), Stroke::new(0.4 * radius_pt, Color32::BLACK));
    }
}
