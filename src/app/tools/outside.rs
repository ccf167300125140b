//! The pane that shows the camera and its scene from outside.

use crate::analysis::outside::guides::{self, Guides};
use crate::analysis::outside::{self, FATE_COLORS, Spaces, Vantage, spaces};
use crate::app::paint::{self, Canvas, color32};
use crate::app::renderers::FrameState;
use crate::app::widgets;
use crate::app::worker::{Derived, with_patience};
use crate::cpu::{Abandon, Census, CpuRenderer, Fate, Matrices, fates};
use crate::scene::{LoadedScene, Picture, Size, Window, color};
use eframe::egui::{self, Align2, Color32};
use glam::{Mat4, Vec4};
use std::sync::Arc;

#[derive(Clone, PartialEq)]
struct Wish {
    state: FrameState,
    vantage: Vantage,
    size: Size,
    window: Window,
}

/// A picture, and what is drawn over it.
struct View {
    image: Arc<egui::ColorImage>,
    clip_from_shown: Mat4,
    guides: Guides,
    is_marked: bool,
}

/// Works on its own thread. Walking round needs no new mesh, and a change of space no new fates.
#[derive(Default)]
struct Painter {
    renderer: CpuRenderer,
    counted: Option<(FrameState, Option<Vec<Fate>>, f32)>,
    marked: Option<((FrameState, f32), LoadedScene)>,
}

impl Painter {
    fn view(
        &mut self,
        Wish { state, vantage, size, window }: &Wish,
        loaded: &LoadedScene,
        abandon: Abandon,
    ) -> Option<View> {
        let is_marked = loaded.world.triangle_count() <= Census::MOST_FATES;
        if self.counted.as_ref().is_none_or(|(known, ..)| known != state) {
            let fates = if is_marked { Some(fates(loaded, state.size, abandon)?) } else { None };
            self.counted = Some((*state, fates, loaded.world.bounding_sphere().radius));
        }
        let &(_, ref fates, scene_radius) = self.counted.as_ref()?;
        let spaces =
            Spaces::new(loaded.scene.camera.repaired().0, state.size, if is_marked { window.space } else { 0.0 });
        self.marked.take_if(|(known, _)| *known != (*state, spaces.space));
        let mark = || ((*state, spaces.space), outside::marked_scene(loaded, fates.as_deref(), &spaces, state.size));
        let (_, scene) = self.marked.get_or_insert_with(mark);
        let looks_closely = (window.normals || window.tangents) && spaces.space <= 1.0;
        let mut focus = if looks_closely { spaces.close_focus(scene_radius) } else { spaces.focus(scene_radius) };
        if spaces.space < 1.0 && !looks_closely {
            focus = outside::with_shadow_maps(focus, loaded, &spaces);
        }
        scene.scene.camera = outside::bystander(focus, scene_radius, *vantage, size.aspect());

        let mut picture = Picture::filled(*size, [0; 4]);
        self.renderer.render_into(scene, &mut picture, None, abandon)?;
        Some(View {
            image: Arc::new(widgets::color_image(&picture)),
            clip_from_shown: Matrices::new(&scene.scene.camera, *size).clip_from_world,
            guides: Guides::new(loaded, &spaces, window, focus.radius * vantage.zoom.min(1.0), scene.scene.camera.eye),
            is_marked,
        })
    }
}

pub struct Outside {
    pub vantage: Vantage,
    pub texture: Option<egui::TextureHandle>,
    views: Derived<Wish, LoadedScene, View>,
}

impl Outside {
    pub fn new(ctx: &egui::Context) -> Self {
        let mut painter = Painter::default();
        let views = Derived::spawn(ctx, move |wish, loaded, is_outdated| {
            painter.view(wish, &loaded, &with_patience(is_outdated))
        });
        Self { vantage: Vantage::default(), texture: None, views }
    }

    pub fn handle(&mut self, response: &egui::Response) {
        let (drag, vantage) = (response.drag_delta() * 0.008, &mut self.vantage);
        vantage.yaw_radians -= drag.x;
        vantage.pitch_radians = (vantage.pitch_radians + drag.y).clamp(-1.5, 1.5);
        if response.hovered() {
            let (scroll_pt, pinch) = response.ctx.input(|input| (input.smooth_scroll_delta.y, input.zoom_delta()));
            vantage.zoom = (vantage.zoom * (-0.002 * scroll_pt).exp() / pinch).clamp(0.02, 100.0);
        }
    }

    /// `size` is `None` while the pane is hidden.
    pub fn update(
        &mut self,
        ctx: &egui::Context,
        loaded: &LoadedScene,
        window: &Window,
        state: FrameState,
        size: Option<Size>,
    ) {
        let is_new = match size {
            Some(size) => self
                .views
                .update(Wish { state, vantage: self.vantage, size, window: window.clone() }, || loaded.clone()),
            None => self.views.poll(),
        };
        if let Some((_, view)) = self.views.latest().filter(|_| is_new) {
            widgets::upload(ctx, &mut self.texture, view.image.clone());
        }
    }

    pub fn is_busy(&self) -> bool {
        self.views.is_busy()
    }

    pub fn summary(&self) -> String {
        match self.views.latest() {
            Some((_, view)) if !view.is_marked => "too many triangles to mark, or to take to other spaces".into(),
            _ => "drag to walk round, wheel to come closer".into(),
        }
    }

    pub fn paint_over(&self, Canvas { painter, whole, .. }: &Canvas) {
        let Some((Wish { window, .. }, view)) = self.views.latest() else { return };
        let to_screen = |clip: Vec4| whole.center() + egui::vec2(clip.x, -clip.y) / clip.w * whole.size() / 2.0;
        for line in &view.guides.lines {
            match outside::visible_part(line.ends.map(|end| view.clip_from_shown * end.extend(1.0)))
                .map(|ends| ends.map(to_screen))
            {
                Some([from, to]) if from == to => _ = painter.circle_filled(from, 5.0, color32(line.color)),
                Some(ends) if line.is_arrow => paint::arrow(painter, ends, line.width_pt, color32(line.color)),
                Some(ends) => _ = painter.line_segment(ends, (line.width_pt, color32(line.color))),
                None => {}
            }
        }
        for (point, text, color) in &view.guides.labels {
            let clip = view.clip_from_shown * point.extend(1.0);
            if clip.w > 0.0 && whole.contains(to_screen(clip)) {
                paint::caption(
                    painter,
                    to_screen(clip) - egui::vec2(0.0, 6.0),
                    Align2::CENTER_BOTTOM,
                    text,
                    color32(*color),
                );
            }
        }
        if view.is_marked {
            let inside = whole.shrink(8.0);
            paint::sized_caption(
                painter,
                inside.min,
                Align2::LEFT_TOP,
                space_title(window.space),
                Color32::WHITE,
                19.0,
            );
            let mut entries =
                FATE_COLORS.map(|(_, name, fate_color)| (color::bytes(fate_color), name.to_owned())).to_vec();
            entries.extend(window.normals.then(|| (guides::NORMAL, "normal".into())));
            entries.extend(window.tangents.then(|| (guides::TANGENT, "tangent".into())));
            paint::legend(painter, inside.left_bottom(), &entries);
        }
    }

    pub fn footer(&self, ui: &mut egui::Ui, window: &mut Window) {
        ui.spacing_mut().item_spacing.x = 3.0;
        let switches = [
            (&mut window.axes, "Axes", "The axes of the space that is shown, and the camera's own."),
            (&mut window.normals, "Normals", "Each vertex's normal; of a large mesh, some."),
            (&mut window.tangents, "Tangents", "The direction in which u grows, where a mesh has texture coordinates."),
        ];
        for (is_on, label, help) in switches {
            ui.toggle_value(is_on, label).on_hover_text(help);
        }
        ui.separator();
        let has_room_for_names = ui.available_width() > 300.0;
        for (name, space) in spaces::NAMES.into_iter().zip([0.0, 1.0, 2.0, 3.0]).filter(|_| has_room_for_names) {
            ui.selectable_value(&mut window.space, space, name);
        }
        ui.spacing_mut().slider_width = (ui.available_width() - 6.0).max(20.0);
        ui.add(widgets::slider(&mut window.space, 0.0..=3.0).show_value(false))
            .on_hover_text("From the world, through view space and clip space, to the NDC cube.");
    }
}

fn space_title(space: f32) -> &'static str {
    match space {
        ..0.03 => "World space",
        ..0.97 => "World → view: the view matrix",
        ..1.03 => "View space",
        ..1.97 => "View → clip: the projection matrix",
        ..=2.0 => "Clip space",
        ..2.97 => "Clip → NDC: cut, then divide by w",
        _ => "NDC: the cube from −1 to 1",
    }
}
