//! The camera's lens, and moving it along and about its own axes.

use super::Editing;
use crate::app::commands::Command;
use crate::app::widgets::{ANY_NUMBER, check, choice, number, row, slider, slider_row, vector};
use crate::scene::Camera;
use eframe::egui::{self, Ui};
use glam::Vec3;

/// Half of a 36×24 mm frame, which is what focal lengths are quoted for.
const HALF_FRAME_MM: [f32; 2] = [18.0, 12.0];

fn field_of_view(ui: &mut Ui, label: &str, degrees: &mut f32, half_frame_mm: f32) {
    slider_row(
        ui,
        label,
        "The angle that the picture spans. A narrow one magnifies, like a long lens.",
        slider(degrees, 1.0..=170.0).suffix("°").max_decimals(1),
    );
    let mut focal_mm = half_frame_mm / (degrees.to_radians() / 2.0).tan();
    let lens = slider(&mut focal_mm, 2.0..=1000.0).logarithmic(true).suffix(" mm").max_decimals(0);
    let is_changed = ui
        .push_id(label, |ui| {
            slider_row(ui, "as a lens", "The same angle as the focal length of a lens on a 36×24 mm camera.", lens)
        })
        .inner;
    if is_changed {
        *degrees = 2.0 * (half_frame_mm / focal_mm).atan().to_degrees();
    }
}

/// Three buttons to drag sideways. Returns which one was dragged, and how far in points.
fn handles(ui: &mut Ui, label: &str, help: &str, names: [&str; 3]) -> Option<(usize, f32)> {
    row(ui, label, help, |ui| {
        let mut moved = None;
        for (axis, name) in names.into_iter().enumerate() {
            let button = ui.add_sized([62.0, 20.0], egui::Button::new(name).sense(egui::Sense::click_and_drag()));
            let button = button
                .on_hover_cursor(egui::CursorIcon::ResizeHorizontal)
                .on_hover_text(format!("{help}\nDrag sideways; or click for one step, right-click for one back."));
            let distance_pt =
                button.drag_delta().x + 20.0 * (f32::from(button.clicked()) - f32::from(button.secondary_clicked()));
            moved = moved.or((distance_pt != 0.0).then_some((axis, distance_pt)));
        }
        moved
    })
}

fn movement(ui: &mut Ui, camera: &mut Camera, keeps_target: &mut bool) {
    if let Some((axis, distance_pt)) =
        handles(ui, "Move", "Translate along the camera's own axes.", ["Right", "Up", "Ahead"])
    {
        camera.translate(
            [Vec3::X, Vec3::Y, Vec3::NEG_Z][axis] * distance_pt * 0.004 * camera.distance().max(1e-6),
            *keeps_target,
        );
    }
    if let Some((axis, distance_pt)) =
        handles(ui, "Turn", "Rotate about the camera's own axes.", ["Pitch", "Yaw", "Roll"])
    {
        camera.rotate(axis, (distance_pt / 4.0).to_radians(), *keeps_target);
    }
    let help = "On, the camera keeps looking at its target as it moves and turns. Off, it flies freely.";
    row(ui, "", help, |ui| check(ui, "Keep looking at the target", help, keeps_target));
}

pub fn show(ui: &mut Ui, editing: &mut Editing) {
    let camera = &mut editing.scene.camera;
    choice(ui, "Projection", "How the scene is flattened onto the picture.", &mut camera.projection);
    field_of_view(ui, "Vertical", &mut camera.vfov_degrees, HALF_FRAME_MM[1]);
    let (mut is_own, help) = (
        camera.hfov_degrees.is_some(),
        "Set the horizontal angle by itself. Unless it suits the picture's shape, the scene is stretched.",
    );
    if ui.push_id("own", |ui| row(ui, "", help, |ui| check(ui, "Separate horizontal angle", help, &mut is_own))).inner {
        camera.hfov_degrees = is_own.then_some(camera.vfov_degrees);
    }
    camera.hfov_degrees.iter_mut().for_each(|degrees| field_of_view(ui, "Horizontal", degrees, HALF_FRAME_MM[0]));

    let speed = camera.distance().max(1e-3) * 0.004;
    row(
        ui,
        "Near, far",
        "Only what lies between these distances is drawn. Depth is most precise when near is large.",
        |ui| {
            let far_speed = speed.max(camera.far.abs() * 0.004);
            ui.add_sized([96.0, 20.0], number(&mut camera.near, 0.0..=1e9, speed).prefix("near "));
            ui.add_sized([96.0, 20.0], number(&mut camera.far, 0.0..=1e9, far_speed).prefix("far "));
        },
    );
    vector(ui, "Eye", "Where the camera is.", &mut camera.eye, ANY_NUMBER, speed);
    vector(ui, "Target", "The point that it looks at.", &mut camera.target, ANY_NUMBER, speed);
    vector(ui, "Up", "The direction that is upright in the picture.", &mut camera.up, ANY_NUMBER, 0.01);
    movement(ui, camera, &mut editing.state.keeps_target);
    ui.horizontal(|ui| {
        for command in [Command::ResetCamera, Command::FrameAll] {
            editing.requests.button(ui, command, command.entry().label);
        }
    });
}
