//! What a pixel is mixed from: its samples, and the layers that are blended into it.

use super::{plate, text};
use crate::app::paint::{self, color32};
use crate::app::{theme, widgets};
use crate::cpu::Inspection;
use eframe::egui::{self, Align2, Color32, Rect, Stroke, Ui};

/// Of more layers, the lowest are left to the table.
const MOST_LAYERS: usize = 6;
const ROW_PT: f32 = 24.0;

/// The pixel, large, with the edges that cross it and each sample in its colour; and beside it, who won how many.
pub fn samples(ui: &mut Ui, inspection: &Inspection, [x, y]: [u32; 2]) {
    let count = inspection.samples.len();
    if count == 0 {
        return;
    }
    let help = "Each dot is a sample, in the colour that it ended with. The pixel is their mean.";
    let (painter, rect) = plate(ui, egui::vec2(ui.available_width(), 128.0), help);
    let square = Rect::from_min_size(rect.min + egui::Vec2::splat(8.0), egui::Vec2::splat(112.0));
    let at = |px: glam::Vec2| square.lerp_inside(egui::vec2(px.x - x as f32, px.y - y as f32));
    painter.rect(square, 0.0, color32(inspection.cpu), Stroke::new(1.0, Color32::GRAY), egui::StrokeKind::Outside);
    inspection
        .edges_px
        .iter()
        .for_each(|edge| paint::line(&painter.with_clip_rect(square), edge.map(at), 1.0, Color32::WHITE));
    for one in &inspection.samples {
        paint::dot(
            &painter,
            at(one.sample.position_px),
            22.0 / (count as f32).sqrt().max(2.0),
            color32(one.sample.color),
        );
    }

    let mut winners: Vec<(Option<usize>, [u8; 3], usize)> = Vec::new();
    for one in &inspection.samples {
        match winners.iter_mut().find(|(fragment, ..)| *fragment == one.fragment) {
            Some((.., won)) => *won += 1,
            None => winners.push((one.fragment, one.sample.color, 1)),
        }
    }
    winners.sort_by_key(|&(.., won)| std::cmp::Reverse(won));
    let corner = square.right_top() + egui::vec2(12.0, 0.0);
    text(&painter, corner, Align2::LEFT_TOP, &format!("The mean of {count} samples"), Color32::WHITE);
    for (row, (fragment, color, won)) in winners.into_iter().take(4).enumerate() {
        let layer = fragment.map(|place| &inspection.fragments[place]);
        let name = layer.map_or("background".into(), |layer| format!("{} #{}", layer.name, layer.triangle));
        let left = corner + egui::vec2(7.0, 33.0 + 22.0 * row as f32);
        paint::dot(&painter, left, 6.0, color32(color));
        text(
            &painter,
            left + egui::vec2(13.0, 0.0),
            Align2::LEFT_CENTER,
            &format!("{won}/{count}  {name}"),
            Color32::from_gray(215),
        );
    }
}

/// A row for each, from the bottom up: its alpha and colour, and the pixel's colour once it is blended in.
pub fn layers(ui: &mut Ui, inspection: &Inspection) {
    let all: Vec<_> = inspection.blended_layers().collect();
    let shown = &all[all.len().saturating_sub(MOST_LAYERS)..];
    let Some((_, first)) = shown.first() else { return };
    widgets::subheading(ui, "Layers, in the order in which they were blended");
    let help = "Each layer's colour times its alpha, plus the colour so far times 1 − alpha.";
    let (painter, rect) = plate(ui, egui::vec2(ui.available_width(), ROW_PT * (shown.len() + 1) as f32 + 6.0), help);
    let middle = |row: usize| rect.top() + 3.0 + ROW_PT * (row as f32 + 0.5);
    let swatch = |x: f32, row: usize, color: [u8; 3]| {
        let square = Rect::from_center_size(egui::pos2(x, middle(row)), egui::Vec2::splat(ROW_PT - 5.0));
        painter.rect(square, 3.0, color32(color), Stroke::new(1.0, Color32::GRAY), egui::StrokeKind::Inside);
    };
    let so_far = |row: usize, color @ [red, green, blue]: [u8; 3]| {
        swatch(rect.right() - 108.0, row, color);
        text(
            &painter,
            egui::pos2(rect.right() - 94.0, middle(row)),
            Align2::LEFT_CENTER,
            &format!("{red}, {green}, {blue}"),
            Color32::WHITE,
        );
    };
    let names = painter.with_clip_rect(rect.with_max_x(rect.right() - 138.0));
    let beneath =
        if all.len() > shown.len() { format!("after {} more", all.len() - shown.len()) } else { "behind them".into() };
    text(&names, egui::pos2(rect.left() + 6.0, middle(0)), Align2::LEFT_CENTER, &beneath, Color32::from_gray(190));
    so_far(0, first.before);
    for ((layer, written), row) in shown.iter().zip(1..) {
        let left = |x: f32| egui::pos2(rect.left() + x, middle(row));
        text(&painter, left(6.0), Align2::LEFT_CENTER, &format!("{:.2} ×", layer.alpha.unwrap_or(1.0)), theme::MARK);
        swatch(rect.left() + 60.0, row, written.color);
        text(&names, left(75.0), Align2::LEFT_CENTER, &layer.name, Color32::from_gray(215));
        text(&painter, egui::pos2(rect.right() - 128.0, middle(row)), Align2::CENTER_CENTER, "→", Color32::WHITE);
        so_far(row, written.after);
    }
}
