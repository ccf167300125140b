//! The selected object's copies, and the settings of its kind of model.

use super::Editing;
use crate::app::widgets::{self, check, choice, number, row, slider, slider_row, unless};
use crate::import;
use crate::scene::{Bounds, Normals, Object, Scene};
use crate::{builtin, scene::BUILTIN};
use eframe::egui::{self, Ui};

pub fn show(ui: &mut Ui, editing: &mut Editing) {
    let bounds = editing.draw().map(|draw| draw.model_bounds.transformed(draw.world_from_model));
    let Some(object) = editing.state.object(editing.scene) else { return };
    copies(ui, object, bounds);
    let Some(mesh) = object.mesh.clone() else { return };

    if mesh == "builtin:cylinder" {
        slider_row(
            ui,
            "Segments",
            "How many sides it has. The normals are a true cylinder's however few.",
            slider(&mut object.cylinder.segments, 3..=1000).logarithmic(true),
        );
        row(ui, "Ends", "Whether the tube is open or closed.", |ui| {
            check(ui, "Caps", "Close both ends.", &mut object.cylinder.caps)
        });
    }
    if import::is_heightmap(&mesh) {
        slider_row(
            ui,
            "Size",
            "The length of the terrain's longer side.",
            slider(&mut object.heightmap.size, 1.0..=100.0).logarithmic(true),
        );
        slider_row(ui, "Height", "How high white is.", slider(&mut object.heightmap.height, 0.0..=10.0));
    }
    snow(ui, object, bounds);
    choice(ui, "Up axis", "Which of the file's axes should point up.", &mut object.up_axis);
    choice(ui, "Normals", "Where the vertex normals come from.", &mut object.normals);
    unless(
        ui,
        (object.normals == Normals::File).then_some("The crease angle matters only to computed normals."),
        |ui| {
            let help = "Where normals are computed, faces that meet at more than this angle keep a sharp edge.";
            slider_row(ui, "Crease", help, slider(&mut object.crease_degrees, 0.0..=180.0).suffix("°").max_decimals(0));
        },
    );
    if object.morph.is_some() {
        morph(ui, editing, &mesh);
    }
}

fn copies(ui: &mut Ui, object: &mut Object, bounds: Option<Bounds>) {
    let (grid, width) = (&mut object.grid, bounds.map_or(2.0, |bounds| (bounds.max - bounds.min).max_element()));
    let count_before = grid.count;
    row(ui, "Copies", "A grid of instances along X and Z, which share one mesh.", |ui| {
        let mut is_grid = grid.count != [1, 1];
        if check(ui, "Grid", "Draw many copies of it.", &mut is_grid) {
            grid.count = if is_grid { [20, 20] } else { [1, 1] };
        }
        ui.add(number(&mut grid.count[0], 1..=1000, 0.1));
        ui.label("×");
        ui.add(number(&mut grid.count[1], 1..=1000, 0.1));
    });
    if grid.count != [1, 1] {
        // Copies all in one place would look like no change.
        if grid.spacing == 0.0 && grid.count != count_before {
            grid.spacing = 1.2 * width;
        }
        row(ui, "Spacing", "The distance from one copy to the next.", |ui| {
            ui.add(number(&mut grid.spacing, 1e-6..=1e9, width * 0.005))
        });
    }
}

fn snow(ui: &mut Ui, object: &mut Object, bounds: Option<Bounds>) {
    let (altitude, (low, high)) =
        (&mut object.material.snow_altitude, bounds.map_or((0.0, 1.0), |bounds| (bounds.min.y, bounds.max.y)));
    let (mut has_snow, help) = (
        altitude.is_some(),
        "Above this height in the world the surface is white and glossy. It is decided at each pixel.",
    );
    row(ui, "Snow", help, |ui| {
        if check(ui, "above", help, &mut has_snow) {
            *altitude = has_snow.then_some(low + 0.6 * (high - low));
        }
        altitude.as_mut().map(|altitude| {
            ui.add(number(altitude, widgets::ANY_NUMBER, (high - low).max(1e-3) * 0.005)).on_hover_text(help)
        });
    });
}

/// The same three faces are chosen for every object of this model, so that the corners and the blend stay in step.
fn choose_faces(scene: &mut Scene, mesh: &str, faces: [u32; 3]) {
    scene.for_each_object_mut(&mut |object| {
        if let Some(morph) = object.morph.as_mut().filter(|_| object.mesh.as_deref() == Some(mesh)) {
            morph.faces = faces;
        }
    });
}

fn morph(ui: &mut Ui, Editing { scene, state, .. }: &mut Editing, mesh: &str) {
    if state.face_numbers.0 != mesh {
        let numbers = if mesh.starts_with(BUILTIN) {
            (1..=builtin::faces::COUNT).collect()
        } else {
            import::available_faces(mesh.as_ref())
        };
        state.face_numbers = (mesh.to_owned(), numbers);
    }
    let Some(morph) = state.object(scene).and_then(|object| object.morph.as_mut()) else { return };
    widgets::vector(
        ui,
        "Weights",
        "How much of each face goes into the blend. They should sum to 1.",
        &mut morph.weights,
        -2.0..=3.0,
        0.005,
    );
    let mut faces = morph.faces;
    row(ui, "Faces", "Which of the model's faces stand at the red, green and blue corners.", |ui| {
        for (corner, face) in faces.iter_mut().enumerate() {
            egui::ComboBox::from_id_salt(corner).width(62.0).selected_text(face.to_string()).show_ui(ui, |ui| {
                state
                    .face_numbers
                    .1
                    .iter()
                    .for_each(|&number| drop(ui.selectable_value(face, number, number.to_string())));
            });
        }
    });
    if faces != morph.faces {
        choose_faces(scene, mesh, faces);
    }
}
