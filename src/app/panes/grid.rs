//! The pixel grid and the sample points, drawn over a picture whose pixels are large enough.

use crate::app::paint::Canvas;
use crate::scene::Window;
use eframe::egui::{Color32, Stroke};
use glam::Vec2;

pub const LEAST_PIXEL_PT: f32 = 5.0;

pub fn paint(canvas: &Canvas, window: &Window) {
    let (painter, pane, pixel_pt) = (&canvas.painter, canvas.pane(), canvas.pixel_pt());
    if pixel_pt < LEAST_PIXEL_PT {
        return;
    }
    let [first, last] = [pane.min, pane.max].map(|corner| (corner - canvas.whole.min) / pixel_pt);
    let [columns, rows] = [0, 1].map(|axis| first[axis] as u32..=last[axis] as u32);
    if window.grid {
        let stroke = Stroke::new(1.0, Color32::from_rgba_unmultiplied(130, 135, 145, 130));
        for x in columns.clone() {
            painter.vline(canvas.y_down(Vec2::X * x as f32).x, pane.y_range(), stroke);
        }
        for y in rows.clone() {
            painter.hline(pane.x_range(), canvas.y_down(Vec2::Y * y as f32).y, stroke);
        }
    }
    if window.samples {
        let radius_pt = (0.085 * pixel_pt).clamp(0.8, 4.0);
        for (x, y) in rows.flat_map(|y| columns.clone().map(move |x| (x, y))) {
            let center = canvas.y_down(Vec2::new(x as f32, y as f32) + 0.5);
            painter.circle(center, radius_pt, Color32::from_gray(235), Stroke::new(0.4 * radius_pt, Color32::BLACK));
        }
    }
}
