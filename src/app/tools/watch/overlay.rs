//! The algorithm at work, drawn over Close2GL's picture.

use crate::app::paint::{self, Canvas, caption};
use crate::app::theme::MARK;
use crate::cpu::textbook::PixelRect;
use crate::cpu::{Fate, LineStep, PlayheadTriangle, Step};
use crate::scene::sides;
use eframe::egui::{self, Align2, Color32, Pos2, Rect, Stroke};
use glam::{IVec2, Vec2};

const GUIDE: Color32 = Color32::from_rgb(110, 220, 255);
const OUTSIDE: Color32 = Color32::from_rgb(255, 110, 100);
const INSIDE: Color32 = Color32::from_rgb(130, 255, 140);
/// A smaller triangle has no room for labels, and is hard to find from the back of a room.
const SMALL_PT: f32 = 70.0;

/// `has_begun` is false before the first step.
pub fn paint(canvas: &Canvas, triangle: &PlayheadTriangle, has_begun: bool) {
    let painter = &canvas.painter;
    if let Some(corners) = triangle.corners_px.map(|corners| corners.map(|corner| canvas.y_up(corner))) {
        let color = if triangle.fate == Fate::Culled { OUTSIDE } else { MARK };
        let bounds = Rect::from_points(&corners);
        let is_small = bounds.size().length() < SMALL_PT;
        if is_small || triangle.step.is_none() {
            sides(&corners).for_each(|side| paint::line(painter, side, 1.5, color));
        }
        if is_small {
            painter.circle_stroke(bounds.center(), bounds.size().length() / 2.0 + 14.0, Stroke::new(2.0, color));
            return;
        }
    }
    match triangle.step {
        Some(Step::Span { corners_px, first, last }) => {
            split(canvas, corners_px);
            has_begun.then(|| paint::frame(painter, canvas.pixels(first, last), MARK));
        }
        Some(Step::Test { corners_px, bounding_box, pixel, is_inside, .. }) => {
            if has_begun {
                signs(canvas, corners_px, bounding_box, pixel);
            }
            edges_in_box(canvas, corners_px, bounding_box);
            let tested = canvas.pixels(pixel, pixel);
            let mark = tested.union(Rect::from_center_size(tested.center(), egui::Vec2::splat(8.0)));
            has_begun.then(|| paint::frame(painter, mark, if is_inside { INSIDE } else { OUTSIDE }));
        }
        Some(Step::Line(step)) => line(canvas, step, has_begun),
        Some(Step::Point { center_px }) => drop(painter.circle_stroke(canvas.y_up(center_px), 12.0, (2.0, MARK))),
        None => {}
    }
}

fn dashed(canvas: &Canvas, path: &[Pos2], color: Color32) {
    canvas.painter.line(path.to_vec(), Stroke::new(3.5, Color32::from_black_alpha(170)));
    canvas.painter.extend(egui::Shape::dashed_line(path, Stroke::new(2.0, color), 8.0, 6.0));
}

/// Beside a point of the triangle, on the side away from its middle.
fn label(canvas: &Canvas, corners: [Pos2; 3], at: Pos2, text: &str, color: Color32) {
    let outwards = (at - corners[0].lerp(corners[1], 0.5).lerp(corners[2], 1.0 / 3.0)).normalized();
    let reach = egui::vec2(14.0 + 4.5 * text.len() as f32, 24.0);
    caption(&canvas.painter, at + outwards * reach, Align2::CENTER_CENTER, text, color);
}

fn split(canvas: &Canvas, corners_px: [Vec2; 3]) {
    let corners @ [bottom, middle, top] = corners_px.map(|corner| canvas.y_up(corner));
    for (side, color) in sides(&corners).zip([Color32::WHITE, Color32::WHITE, GUIDE]) {
        paint::line(&canvas.painter, side, 2.0, color);
    }
    dashed(canvas, &[middle, bottom.lerp(top, (middle.y - bottom.y) / (top.y - bottom.y).min(-1e-3))], GUIDE);
    for (corner, name) in corners.into_iter().zip(["bottom", "middle", "top"]) {
        label(canvas, corners, corner, name, Color32::WHITE);
    }
    label(canvas, corners, bottom.lerp(top, 0.5), "long edge", GUIDE);
}

fn edges_in_box(canvas: &Canvas, corners_px: [Vec2; 3], bounding_box: PixelRect) {
    let (rect, corners) =
        (canvas.pixels(bounding_box.min, bounding_box.end - 1), corners_px.map(|corner| canvas.y_up(corner)));
    dashed(
        canvas,
        &[rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom(), rect.left_top()],
        GUIDE,
    );
    for (side @ [from, to], number) in sides(&corners).zip(0..) {
        paint::line(&canvas.painter, side, 2.0, Color32::WHITE);
        label(canvas, corners, from.lerp(to, 0.5), &format!("E{number}"), Color32::WHITE);
    }
}

/// In each pixel that has been tested, the three edge functions' signs from left to right.
fn signs(canvas: &Canvas, corners_px: [Vec2; 3], bounding_box: PixelRect, last: IVec2) {
    let (painter, pixel_pt) = (&canvas.painter, canvas.pixel_pt());
    let tested = bounding_box.pixels().take(if pixel_pt < 14.0 { 0 } else { bounding_box.index(last) + 1 });
    for (pixel, rect) in
        tested.map(|pixel| (pixel, canvas.pixels(pixel, pixel))).filter(|(_, rect)| rect.intersects(canvas.pane()))
    {
        painter.rect_filled(
            Rect::from_center_size(rect.center(), egui::vec2(0.86, 0.4) * pixel_pt),
            2.0,
            Color32::from_black_alpha(210),
        );
        for ([from, to], place) in sides(&corners_px).zip([-0.27, 0.0, 0.27]) {
            let value = (to - from).perp_dot(pixel.as_vec2() + 0.5 - from);
            let (at, arm) = (rect.center() + egui::vec2(place * pixel_pt, 0.0), 0.105 * pixel_pt);
            let stroke = Stroke::new(0.065 * pixel_pt, if value < 0.0 { OUTSIDE } else { INSIDE });
            if value == 0.0 {
                painter.circle_stroke(at, 0.7 * arm, stroke);
                continue;
            }
            painter.hline(at.x - arm..=at.x + arm, at.y, stroke);
            (value > 0.0).then(|| painter.vline(at.x, at.y - arm..=at.y + arm, stroke));
        }
    }
}

fn line(canvas: &Canvas, LineStep { ends_px, longer_axis, center_px, error_px, .. }: LineStep, has_begun: bool) {
    let painter = &canvas.painter;
    paint::line(painter, ends_px.map(|end| canvas.y_up(end)), 2.0, GUIDE);
    if has_begun {
        let across = Vec2::AXES[1 - longer_axis];
        let (center, pixel_pt) = (canvas.y_up(center_px), canvas.pixel_pt().max(8.0));
        paint::frame(painter, Rect::from_center_size(center, egui::Vec2::splat(pixel_pt)), MARK);
        paint::line(painter, [center, canvas.y_up(center_px + across * error_px)], 4.0, OUTSIDE);
        let beside = center + egui::vec2(across.x * (pixel_pt + 46.0), -across.y * (pixel_pt + 12.0));
        caption(painter, beside, Align2::CENTER_CENTER, &format!("error {error_px:+.2}"), OUTSIDE);
    }
}
