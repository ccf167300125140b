//! The tree of objects: select, hide, add, remove and transform.

use super::Editing;
use crate::app::commands::{Purpose, Request};
use crate::app::widgets::{ANY_NUMBER, check, unless, vector};
use crate::builtin;
use crate::scene::{BUILTIN, Object};
use eframe::egui::{self, Ui};

fn rows(ui: &mut Ui, list_key: &str, objects: &mut [Object], depth: usize, selected: &mut String) {
    for (index, object) in objects.iter_mut().enumerate() {
        let key = format!("{list_key}.{index}");
        ui.horizontal(|ui| {
            ui.add_space(14.0 * depth.min(12) as f32);
            let shown = ui
                .add(egui::Checkbox::without_text(&mut object.visible))
                .on_hover_text("Show or hide it, with its children.");
            shown.widget_info(|| {
                egui::WidgetInfo::selected(
                    egui::Role::CheckBox,
                    true,
                    object.visible,
                    format!("Show {}", object.title()),
                )
            });
            if ui.add(egui::Button::selectable(*selected == key, object.title()).truncate()).clicked() {
                selected.clone_from(&key);
            }
        });
        rows(ui, &format!("{key}.children"), &mut object.children, depth + 1, selected);
    }
}

fn add_menu(ui: &mut Ui, editing: &mut Editing) {
    if ui.button("Model from a file…").clicked() {
        editing.requests.push(Request::AskForPath(Purpose::AddModel));
    }
    if ui.button("Empty group").on_hover_text("Only a transform, for its children.").clicked() {
        editing.state.add_object(editing.scene, Object::default());
    }
    ui.separator();
    for name in builtin::MESHES {
        if ui.button(name).clicked() {
            editing.state.add_object(editing.scene, Object::with_mesh(format!("{BUILTIN}{name}")));
        }
    }
}

pub fn show(ui: &mut Ui, editing: &mut Editing) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        rows(ui, "objects", &mut editing.scene.objects, 0, &mut editing.state.selected);
    });
    let no_selection = editing.state.object(editing.scene).is_none().then_some("No object is selected.");
    ui.horizontal(|ui| {
        ui.menu_button("Add", |ui| add_menu(ui, editing));
        unless(ui, no_selection, |ui| {
            check(
                ui,
                "as a child",
                "Put new objects under the selected one, so that they move with it.",
                &mut editing.state.adds_as_child,
            );
            if ui.button("Remove object").on_hover_text("Remove the selected object and its children.").clicked() {
                editing.state.siblings(editing.scene).map(|(list, index)| list.remove(index));
                editing.state.select_main_object(editing.scene);
            }
        });
    });

    let speed = editing.scene.camera.distance().max(1e-3) * 0.003;
    let Some(object) = editing.state.object(editing.scene) else { return };
    vector(ui, "Translate", "Its place in its parent's space.", &mut object.translate, ANY_NUMBER, speed);
    vector(ui, "Rotate", "Degrees about X, then Y, then Z.", &mut object.rotate_degrees, -3600.0..=3600.0, 0.5);
    let scale_speed = object.scale.abs().max_element().max(1e-9) * 0.005;
    vector(
        ui,
        "Scale",
        "Along its own X, Y and Z. Its children are scaled too.",
        &mut object.scale,
        ANY_NUMBER,
        scale_speed,
    );
    super::model::show(ui, editing);
}
