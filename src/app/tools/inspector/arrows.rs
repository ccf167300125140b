//! N, L, V and R as arrows on a patch of the surface.

use super::{plate, text};
use crate::app::{paint, theme};
use crate::cpu::LightAtPixel;
use crate::scene::Specular;
use eframe::egui::{self, Align2, Color32, Stroke, Ui};
use glam::Vec3;

/// How steeply the patch is looked down on, as a sine.
const TILT: f32 = 0.3;

pub fn show(ui: &mut Ui, light: &LightAtPixel) {
    let help = "N is the normal, L points to the light and V to the eye. R is L mirrored about N, and H lies halfway between L and V.";
    let (painter, rect) = plate(ui, egui::vec2(ui.available_width(), 150.0), help);
    let (origin, length_pt) = (egui::pos2(rect.center().x, rect.bottom() - 58.0), (0.39 * rect.width()).min(70.0));
    // N points up and L lies in the page, to the left, so the angle between them is drawn true.
    let up = light.normal.normalize_or(Vec3::Y);
    let right = (-light.to_light).reject_from_normalized(up).normalize_or(up.any_orthonormal_vector());
    let tip = |direction: Vec3| {
        origin + length_pt * egui::vec2(direction.dot(right), TILT * direction.dot(right.cross(up)) - direction.dot(up))
    };
    painter.add(egui::Shape::ellipse_filled(origin, length_pt * egui::vec2(1.0, TILT), Color32::from_gray(62)));

    let (name, other, cosine) =
        if light.model == Specular::Blinn { ("H", light.normal, "N·H") } else { ("R", light.to_eye, "R·V") };
    let (highlight, orange) = (light.highlight_direction(), Color32::from_rgb(255, 150, 80));
    let arrows = [
        ("N", up, Color32::WHITE),
        ("L", light.to_light, theme::MARK),
        (name, highlight, orange),
        ("V", light.to_eye, Color32::from_rgb(110, 220, 255)),
    ];
    let mut labels: Vec<egui::Pos2> = Vec::new();
    for (name, direction, color) in arrows {
        let shadow = tip(direction.reject_from_normalized(up));
        painter.line(vec![origin, shadow, tip(direction)], Stroke::new(1.0, color.gamma_multiply(0.25)));
        paint::arrow(&painter, [origin, tip(direction)], 2.2, color);
        let mut at = tip(direction) + (tip(direction) - origin).normalized() * 10.0;
        while labels.iter().any(|other| other.distance(at) < 14.0) {
            at.x += if tip(direction).x < origin.x { -4.0 } else { 4.0 };
        }
        labels.push(at);
        text(&painter, at, Align2::CENTER_CENTER, name, color);
    }
    let products = [("N·L", up.dot(light.to_light), theme::MARK), (cosine, highlight.dot(other), orange)];
    for ((name, value, color), align) in products.into_iter().zip([Align2::LEFT_BOTTOM, Align2::RIGHT_BOTTOM]) {
        text(&painter, align.pos_in_rect(&rect.shrink(5.0)), align, &format!("{name} {value:.2}"), color);
    }
}
