//! The pane that shows the camera and its scene from outside.

use crate::analysis::outside::{self, FATE_COLORS, Vantage};
use crate::app::renderers::FrameState;
use crate::app::worker::{Derived, with_patience};
use crate::app::{theme, widgets};
use crate::cpu::{Census, CpuRenderer, Matrices, census};
use crate::scene::{Camera, Light, LoadedScene, Picture, Sphere, color};
use eframe::egui::{self, Align2, Color32, Rect, Stroke};
use glam::{Mat4, Vec3, Vec4};
use std::sync::Arc;

/// A picture, and what is drawn over it.
struct View {
    image: Arc<egui::ColorImage>,
    clip_from_world: Mat4,
    camera: Camera,
    frustum: [Vec3; 8],
    lights: Vec<Light>,
    is_marked: bool,
}

pub struct Outside {
    pub is_on: bool,
    pub vantage: Vantage,
    pub texture: Option<egui::TextureHandle>,
    views: Derived<(FrameState, Vantage), LoadedScene, View>,
}

impl Outside {
    pub fn new(ctx: &egui::Context) -> Self {
        let mut renderer = CpuRenderer::default();
        // Walking round needs no new census.
        let mut marked: Option<(FrameState, LoadedScene, Sphere)> = None;
        let views =
            Derived::spawn(ctx, move |&(state, vantage): &(FrameState, Vantage), loaded: LoadedScene, is_outdated| {
                let (abandon, is_marked) =
                    (with_patience(is_outdated), loaded.world.triangle_count() <= Census::MOST_FATES);
                if marked.as_ref().is_none_or(|(known, ..)| *known != state) {
                    let fates = if is_marked { Some(census(&loaded, state.size, &abandon)?) } else { None };
                    marked =
                        Some((state, outside::marked_scene(&loaded, fates.as_ref()), loaded.world.bounding_sphere()));
                }
                let ((_, scene, sphere), camera) = (marked.as_mut()?, loaded.scene.camera.repaired().0);
                scene.scene.camera = outside::bystander(&camera, *sphere, vantage, state.size.aspect()).repaired().0;
                let mut picture = Picture::filled(state.size, [0; 4]);
                renderer.render_into(scene, &mut picture, None, &with_patience(is_outdated))?;
                Some(View {
                    image: Arc::new(widgets::color_image(&picture)),
                    clip_from_world: Matrices::new(&scene.scene.camera, state.size).clip_from_world,
                    camera,
                    frustum: outside::frustum_corners(&camera, state.size),
                    lights: loaded.scene.lights.clone(),
                    is_marked,
                })
            });
        Self { is_on: false, vantage: Vantage::default(), texture: None, views }
    }

    pub fn handle(&mut self, response: &egui::Response) {
        let (drag, vantage) = (response.drag_delta() * 0.008, &mut self.vantage);
        vantage.yaw_radians -= drag.x;
        vantage.pitch_radians = (vantage.pitch_radians + drag.y).clamp(-3.0, 3.0);
        if response.hovered() {
            vantage.zoom = (vantage.zoom * (-0.002 * response.ctx.input(|input| input.smooth_scroll_delta.y)).exp())
                .clamp(0.02, 100.0);
        }
    }

    pub fn update(&mut self, ctx: &egui::Context, loaded: &LoadedScene, state: FrameState) {
        let is_new =
            if self.is_on { self.views.update((state, self.vantage), || loaded.clone()) } else { self.views.poll() };
        if let Some((_, view)) = self.views.latest().filter(|_| is_new) {
            widgets::upload(ctx, &mut self.texture, view.image.clone());
        }
    }

    pub fn is_busy(&self) -> bool {
        self.views.is_busy()
    }

    pub fn paint_over(&self, painter: &egui::Painter, picture: Rect) {
        let Some((_, view)) = self.views.latest() else { return };
        let to_screen = |clip: Vec4| picture.center() + egui::vec2(clip.x, -clip.y) / clip.w * picture.size() / 2.0;
        let line = |from: Vec3, to: Vec3, stroke: Stroke| {
            if let Some(ends) = outside::visible_part([from, to].map(|end| view.clip_from_world * end.extend(1.0))) {
                painter.line_segment(ends.map(to_screen), stroke);
            }
        };
        let label = |point: Vec3, text: &str, color: Color32, radius: f32| {
            let clip = view.clip_from_world * point.extend(1.0);
            if clip.w > 0.0 {
                painter.circle_filled(to_screen(clip), radius, color);
                painter.text(
                    to_screen(clip) - egui::vec2(0.0, 5.0),
                    Align2::CENTER_BOTTOM,
                    text,
                    egui::FontId::proportional(14.0),
                    color,
                );
            }
        };
        for (corner, bit) in
            (0..8).flat_map(|corner| [1, 2, 4].map(|bit| (corner, bit))).filter(|(corner, bit)| corner & bit == 0)
        {
            line(view.frustum[corner], view.frustum[corner | bit], Stroke::new(1.5, Color32::WHITE));
        }
        view.frustum[..4]
            .iter()
            .for_each(|&corner| line(view.camera.eye, corner, Stroke::new(1.0, Color32::from_gray(110))));
        label(view.camera.eye, "eye", Color32::WHITE, 4.0);
        if view.camera.near > 0.25 * view.camera.distance() {
            label(view.frustum[2].lerp(view.frustum[3], 0.5), "near", Color32::WHITE, 0.0);
        }
        label(view.frustum[6].lerp(view.frustum[7], 0.5), "far", Color32::WHITE, 0.0);
        for (light, number) in view.lights.iter().zip(1..).filter(|(light, _)| light.enabled) {
            let along = |share: f32| view.camera.target + light.place().truncate() * view.camera.distance() * share;
            if light.position.is_none() {
                line(along(0.65), along(0.48), Stroke::new(2.0, theme::MARK));
            }
            label(light.position.unwrap_or(along(0.65)), &format!("light {number}"), theme::MARK, 4.0);
        }
    }

    pub fn footer(&self, ui: &mut egui::Ui) {
        if self.views.latest().is_some_and(|(_, view)| !view.is_marked) {
            ui.weak("There are too many triangles to mark their fates.");
            return;
        }
        for row in FATE_COLORS.chunks(if ui.available_width() > 320.0 { 4 } else { 2 }) {
            ui.horizontal(|ui| {
                for &(_, name, fate_color) in row {
                    widgets::swatch(ui, color::bytes(fate_color));
                    widgets::fixed_width(ui, 52.0, |ui| ui.label(name));
                }
            });
        }
    }
}
