//! The pixel's triangle, with the point in it. Each corner's weight is the share of the area across from it.

use super::{plate, text};
use crate::app::{theme, widgets};
use crate::cpu::{Layer, Winner};
use crate::scene::sides;
use eframe::egui::{self, Align2, Color32, Pos2, Rect, Shape, Stroke, Ui};
use glam::{Vec2, Vec3};

const COLORS: [Color32; 3] =
    [Color32::from_rgb(255, 120, 110), Color32::from_rgb(120, 230, 120), Color32::from_rgb(120, 170, 255)];

/// Its shape on the screen; or in its own plane, where clipping has left it none on the screen.
fn shape(winner: &Winner) -> [Vec2; 3] {
    if !winner.clipped {
        return winner.vertices.map(|vertex| vertex.window.truncate());
    }
    let [a, b, c] = winner.vertices.map(|vertex| vertex.world);
    let (along, up) = ((b - a).normalize_or_zero(), (c - a).reject_from(b - a).normalize_or_zero());
    [a, b, c].map(|corner| Vec2::new((corner - a).dot(along), (corner - a).dot(up)))
}

fn fitted(corners: [Vec2; 3], room: Rect) -> [Pos2; 3] {
    let points = corners.map(|corner| egui::pos2(corner.x, -corner.y));
    let bounds = Rect::from_points(&points);
    let scale = (room.size() / bounds.size().max(egui::Vec2::splat(1e-20))).min_elem();
    points.map(|point| room.center() + (point - bounds.center()) * scale)
}

/// With `has_room`, its numbers stand beside it.
pub fn show(ui: &mut Ui, winner: &Winner, layer: &Layer, has_room: bool) {
    let help = if winner.clipped {
        "The triangle in its own plane. Clipping kept only the part that is outlined in yellow."
    } else {
        "The triangle as it lies on the screen. Each corner's weight is the share of the area in its colour."
    };
    let (painter, rect) = plate(ui, egui::vec2(0.49 * ui.available_width(), 150.0), help);
    let corners = fitted(shape(winner), rect.shrink2(egui::vec2(30.0, 30.0)).translate(egui::vec2(0.0, 10.0)));
    let at = |weights: Vec3| (0..3).fold(Pos2::ZERO, |sum, corner| sum + corners[corner].to_vec2() * weights[corner]);
    let weights = if winner.clipped { layer.barycentric } else { layer.screen_barycentric };
    let (point, middle) = (at(weights), at(Vec3::splat(1.0 / 3.0)));
    let mut areas = egui::Mesh::default();
    for (corner, color) in COLORS.into_iter().enumerate() {
        let across = [point, corners[(corner + 1) % 3], corners[(corner + 2) % 3]];
        across.into_iter().for_each(|vertex| areas.colored_vertex(vertex, color.gamma_multiply(0.55)));
        areas.add_triangle(3 * corner as u32, 3 * corner as u32 + 1, 3 * corner as u32 + 2);
        let outwards = (corners[corner] - middle).normalized() * egui::vec2(19.0, 12.0);
        let label = rect.shrink2(egui::vec2(17.0, 9.0)).clamp(corners[corner] + outwards);
        text(&painter, label, Align2::CENTER_CENTER, &format!("{:.2}", weights[corner]), color);
    }
    painter.add(Shape::mesh(areas));
    let outline =
        |corners: &[Pos2], stroke: Stroke| sides(corners).for_each(|side| _ = painter.line_segment(side, stroke));
    outline(&corners, Stroke::new(1.2, Color32::from_gray(220)));
    if winner.clipped {
        outline(&winner.kept.iter().map(|&weights| at(weights)).collect::<Vec<_>>(), Stroke::new(2.0, theme::MARK));
    }
    painter.circle(point, 3.5, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
    let (title, color) =
        if winner.clipped { ("Clipped triangle", theme::MARK) } else { ("Weights on screen", Color32::WHITE) };
    text(&painter, rect.min + egui::vec2(6.0, 3.0), Align2::LEFT_TOP, title, color);
    if has_room {
        ui.vertical(|ui| numbers(ui, winner, layer));
    }
}

fn numbers(ui: &mut Ui, winner: &Winner, layer: &Layer) {
    ui.add(egui::Label::new(format!("Triangle {} of {}", layer.triangle, layer.name)).truncate());
    let on_screen = (!winner.clipped).then_some(("Weights on screen", layer.screen_barycentric));
    for (name, weights) in on_screen.into_iter().chain([("Perspective-correct", layer.barycentric)]) {
        widgets::subheading(ui, name);
        ui.horizontal(|ui| {
            for (weight, color) in weights.to_array().into_iter().zip(COLORS) {
                let color = if ui.visuals().dark_mode { color } else { color.lerp_to_gamma(Color32::BLACK, 0.5) };
                ui.label(egui::RichText::new(format!("{weight:.2}")).size(18.0).color(color));
            }
        });
    }
    if winner.clipped {
        ui.weak("Clipping kept only the part in yellow.");
    }
}
