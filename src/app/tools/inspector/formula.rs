//! The lighting formula with its numbers filled in. A colour is a column of red, green and blue, on that colour.

use crate::app::{paint, theme};
use crate::cpu::{Factor, Term, Winner};
use crate::scene::color;
use eframe::egui::{self, Align2, Color32, FontId, Ui};
use glam::Vec3;

const COLUMN_PT: f32 = 44.0;
const SIGN_PT: f32 = 12.0;
const HEIGHT_PT: f32 = 58.0;

fn of_light(winner: &Winner, light: usize) -> Vec3 {
    winner.terms.iter().filter(|term| term.light == Some(light)).map(|term| term.color).sum()
}

pub fn brightest_light(winner: &Winner) -> Option<usize> {
    (0..winner.lights.len())
        .rev()
        .max_by(|&a, &b| of_light(winner, a).element_sum().total_cmp(&of_light(winner, b).element_sum()))
}

/// Shows the terms of one light, and the sum of all. Returns another light, if the user has chosen one.
pub fn show(ui: &mut Ui, winner: &Winner, light: Option<usize>, is_linear: bool) -> Option<usize> {
    let mut chosen = None;
    if winner.lights.len() > 1 {
        ui.horizontal_wrapped(|ui| {
            for index in 0..winner.lights.len() {
                chosen = ui
                    .selectable_label(light == Some(index), format!("Light {}", index + 1))
                    .clicked()
                    .then_some(index)
                    .or(chosen);
            }
        });
    }
    let short = |term: &Term| {
        term.name.rsplit(' ').next().filter(|_| term.light.is_some()).unwrap_or(&term.name).replace("ambient and ", "")
    };
    let shown = winner.terms.iter().filter(|term| term.light.is_none() || term.light == light);
    // One light's terms first, next to its arrows.
    for term in shown.clone().filter(|term| term.light.is_some()).chain(shown.filter(|term| term.light.is_none())) {
        equation(ui, (&short(term), term.color), "×", &term.factors, is_linear);
    }
    let of_no_light = winner.terms.iter().filter(|term| term.light.is_none()).map(|term| (short(term), term.color));
    let of_lights = (0..winner.lights.len()).map(|index| (format!("light {}", index + 1), of_light(winner, index)));
    let parts: Vec<(String, Factor)> =
        of_no_light.chain(of_lights).map(|(name, color)| (name, Factor::Color(color))).collect();
    if parts.len() > 1 {
        equation(ui, ("pixel", winner.color), "+", &parts, is_linear);
    }
    chosen
}

fn equation(ui: &mut Ui, (name, result): (&str, Vec3), sign: &str, operands: &[(String, Factor)], is_linear: bool) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        operand(ui, "", (name, theme::accent(ui)), Factor::Color(result), is_linear);
        for (index, (name, factor)) in operands.iter().enumerate() {
            operand(ui, if index == 0 { "=" } else { sign }, (name, ui.visuals().text_color()), *factor, is_linear);
        }
    });
}

fn operand(ui: &mut Ui, sign: &str, (name, name_color): (&str, Color32), factor: Factor, is_linear: bool) {
    let (title, ink) =
        (ui.painter().layout_no_wrap(name.into(), FontId::proportional(13.0), name_color), ui.visuals().text_color());
    let (sign_pt, least_pt) = if sign.is_empty() { (0.0, COLUMN_PT + 8.0) } else { (SIGN_PT, COLUMN_PT) };
    let (rect, _) =
        ui.allocate_exact_size(egui::vec2(sign_pt + title.size().x.max(least_pt), HEIGHT_PT), egui::Sense::hover());
    let (painter, body) = (ui.painter(), rect.with_min_x(rect.left() + sign_pt).with_min_y(rect.top() + 16.0));
    painter.galley(egui::pos2(body.center().x - title.size().x / 2.0, rect.top()), title, name_color);
    painter.text(
        body.left_center() - egui::vec2(sign_pt / 2.0, 0.0),
        Align2::CENTER_CENTER,
        sign,
        FontId::proportional(16.0),
        ink,
    );
    match factor {
        Factor::Number(number) => {
            _ = painter.text(
                body.center(),
                Align2::CENTER_CENTER,
                format!("{number:.2}"),
                FontId::proportional(17.0),
                ink,
            )
        }
        Factor::Color(value) => {
            let shown = if is_linear { value.map(color::srgb_from_linear) } else { value };
            let swatch = egui::Rect::from_center_size(body.center(), egui::vec2(COLUMN_PT - 4.0, body.height()));
            painter.rect(
                swatch,
                3.0,
                paint::color32(color::bytes(shown)),
                (1.0, Color32::GRAY),
                egui::StrokeKind::Inside,
            );
            let ink = if theme::brightness(shown.min(Vec3::ONE)) > 0.5 { Color32::BLACK } else { Color32::WHITE };
            for (channel, row) in value.to_array().into_iter().zip([-13.0, 0.0, 13.0]) {
                let at = swatch.center() + egui::vec2(0.0, row);
                painter.text(at, Align2::CENTER_CENTER, format!("{channel:.2}"), FontId::monospace(12.0), ink);
            }
        }
    }
}
