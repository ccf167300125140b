//! Dragging a small mesh's vertices in the pictures.

use crate::app::document::Document;
use crate::app::navigation::ndc_of;
use crate::app::paint::Canvas;
use crate::app::theme;
use crate::cpu::Matrices;
use crate::scene::{LoadedScene, limits};
use eframe::egui::{self, Color32, Pos2};

const RADIUS_PT: f32 = 7.0;

/// Which of the world's handles, and which of its vertices.
type Vertex = (usize, usize);

#[derive(Default)]
pub struct Handles {
    held: Option<Vertex>,
}

fn on_screen(canvas: &Canvas, loaded: &LoadedScene) -> Vec<(Vertex, Pos2)> {
    let clip_from_world = Matrices::new(&loaded.scene.camera.repaired().0, canvas.size).clip_from_world;
    let mut found = Vec::new();
    for (mesh, handles) in loaded.world.handles.iter().enumerate() {
        let in_clip =
            handles.in_model.iter().map(|point| clip_from_world * handles.world_from_model * point.extend(1.0));
        for (vertex, clip) in in_clip.enumerate().filter(|(_, clip)| clip.z.abs() <= clip.w) {
            found.push(((mesh, vertex), canvas.y_up((clip.project().truncate() + 1.0) / 2.0 * canvas.size.to_vec2())));
        }
    }
    found
}

impl Handles {
    /// Returns whether the pointer was used here, and so should not move the camera.
    pub fn handle(
        &mut self,
        response: &egui::Response,
        canvas: &Canvas,
        document: &mut Document,
        is_close2gl: bool,
    ) -> bool {
        let loaded = document.sides()[usize::from(is_close2gl)];
        let near = |point: Pos2| {
            let nearest = on_screen(canvas, loaded)
                .into_iter()
                .min_by(|a, b| a.1.distance(point).total_cmp(&b.1.distance(point)));
            nearest.filter(|(_, at)| at.distance(point) < 2.5 * RADIUS_PT).map(|(vertex, _)| vertex)
        };
        if response.hover_pos().and_then(near).is_some() {
            response.ctx.set_cursor_icon(egui::CursorIcon::Grab);
        }
        let Some(pointer) = response.interact_pointer_pos() else { return false };
        let pressed_at = response.ctx.input(|input| input.pointer.any_pressed().then(|| input.pointer.press_origin()));
        if let Some(origin) = pressed_at {
            self.held =
                near(origin.unwrap_or(pointer)).filter(|_| response.ctx.input(|input| input.pointer.primary_pressed()));
        }
        let Some((handles, vertex)) =
            self.held.and_then(|(mesh, vertex)| Some((loaded.world.handles.get(mesh)?, vertex)))
        else {
            return false;
        };
        let (camera, mut vertices, number) =
            (loaded.scene.camera.repaired().0, handles.in_model.clone(), handles.object);
        let Some(place) = vertices.get_mut(vertex).filter(|_| response.dragged() || response.drag_stopped()) else {
            return true;
        };

        // It moves in the plane that faces the eye, so it stays under the pointer and keeps its depth.
        let (origin, direction) = camera.ray(ndc_of(canvas.pane().clamp(pointer), canvas.whole), canvas.size.aspect());
        let depth = (handles.world_from_model.transform_point3(*place) - origin).dot(camera.forward());
        *place = handles.world_from_model.inverse().transform_point3(origin + direction * depth);
        // An object with a scale of zero gives no number.
        if place.abs().cmplt(glam::Vec3::splat(limits::LARGEST_NUMBER as f32)).all() {
            document.scene.edit_object(number, |object| object.vertices.clone_from(&vertices));
        }
        true
    }

    pub fn paint(&self, canvas: &Canvas, loaded: &LoadedScene) {
        for (_, at) in on_screen(canvas, loaded) {
            canvas.painter.circle_stroke(at, RADIUS_PT, (5.0, Color32::BLACK));
            canvas.painter.circle_stroke(at, RADIUS_PT + 1.0, (3.0, theme::MARK));
        }
    }
}
