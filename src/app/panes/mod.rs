//! The pictures in the middle of the window: which there are, what the pointer does in them, and keeping them fresh.

mod grid;
mod layout;
mod magnifier;
mod pane;
mod remarks;
mod statistics;

use super::document::Document;
use super::navigation::Navigation;
use super::paint::Canvas;
use super::preferences::{DifferenceStyle, Preferences};
use super::renderers::{FrameState, Renderers};
use super::tools::Tools;
use super::view::View;
use crate::error::Error;
use crate::scene::Size;
use eframe::egui::{self, Ui};
use layout::Cell;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Pane {
    Gl,
    Cpu,
    Wipe,
    Difference,
    Student,
    Outside,
}

pub struct Panes<'a> {
    /// The pointer moves its camera, its lights and its vertices.
    pub document: &'a mut Document,
    pub preferences: &'a mut Preferences,
    pub view: &'a mut View,
    pub renderers: &'a mut Renderers,
    pub tools: &'a mut Tools,
    pub navigation: &'a mut Navigation,
    pub selected_light: usize,
    pub shader_error: Option<&'a Error>,
}

/// Where a pane is, and how many pixels its picture has.
struct Placed {
    pane: Pane,
    cell: Cell,
    size: Size,
}

impl Panes<'_> {
    /// Also returns the size to render at.
    fn place(&self, ui: &Ui) -> (Vec<Placed>, Size) {
        let (window, scale) = (&self.view.now, ui.pixels_per_point());
        let students = self.tools.diagnose.image().filter(|_| window.diagnose);
        let shown = [
            (Pane::Gl, window.opengl && !window.wipe),
            (Pane::Cpu, window.close2gl && !window.wipe),
            (Pane::Wipe, window.wipe),
            (Pane::Student, students.is_some()),
            (Pane::Difference, window.difference),
        ];
        let panes: Vec<Pane> = shown.into_iter().filter_map(|(pane, is_shown)| is_shown.then_some(pane)).collect();
        let (room, outside_room) = if window.outside && !panes.is_empty() {
            layout::split_for_outside(ui.max_rect())
        } else {
            (ui.max_rect(), ui.max_rect())
        };
        let has_footer =
            self.preferences.shows_statistics && !window.outside || window.difference || students.is_some();
        // A student's image sets the size, so that every pane shows the same pixels.
        let fixed_size = students.map(|picture| picture.size).or(window.fixed_size());
        let (cells, size) = layout::arrange(room, panes.len().max(1), has_footer, scale, fixed_size);

        let mut placed: Vec<Placed> =
            panes.into_iter().zip(cells).map(|(pane, cell)| Placed { pane, cell, size }).collect();
        if window.outside {
            let (cells, size) = layout::arrange(outside_room, 1, true, scale, None);
            placed.extend(cells.into_iter().map(|cell| Placed { pane: Pane::Outside, cell, size }));
        }
        (placed, size)
    }

    fn canvas(&self, ui: &Ui, Placed { pane, cell, size }: &Placed) -> Canvas {
        let whole = if *pane == Pane::Outside { cell.picture } else { self.view.lens.whole(cell.picture) };
        Canvas { painter: ui.painter_at(cell.picture), whole, size: *size }
    }

    /// How a pane that compares the two pictures does so.
    fn style(&self, pane: Pane) -> Option<DifferenceStyle> {
        match (pane, self.preferences.difference_style) {
            (Pane::Wipe, _) => Some(DifferenceStyle::Wipe),
            (Pane::Difference, DifferenceStyle::Causes) if self.document.why_no_verdict().is_some() => {
                Some(DifferenceStyle::HeatMap)
            }
            (pane, style) => (pane == Pane::Difference).then_some(style),
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let (placed, size) = self.place(ui);
        self.tools.inspector.begin_pass(
            ui.ctx(),
            size,
            &self.document.scene.camera,
            self.view.now.inspect || self.view.now.shader && self.view.now.debug,
        );
        self.navigation.pointed_at = None;
        placed.iter().for_each(|one| self.handle_pointer(ui, one));
        let state = self.bring_up_to_date(ui.ctx(), size);
        let outside_size = placed.iter().find(|one| one.pane == Pane::Outside).map(|one| one.size);
        self.tools.update(ui.ctx(), self.document, self.view, state, outside_size, self.renderers);
        let timed = Some(state).filter(|_| self.preferences.shows_statistics && state.revision > 0);
        self.renderers.retime(ui.ctx(), &self.document.loaded, timed, !self.tools.is_busy());

        if placed.is_empty() {
            ui.centered_and_justified(|ui| {
                ui.label("Both pictures are hidden. Press 1 for OpenGL, or 2 for Close2GL.")
            });
        }
        placed.iter().for_each(|one| self.show_pane(ui, one, state));
    }

    fn handle_pointer(&mut self, ui: &mut Ui, placed @ &Placed { pane, .. }: &Placed) {
        let canvas = self.canvas(ui, placed);
        let response =
            ui.interact(placed.cell.picture, ui.scope_id().with(format!("{pane:?}")), egui::Sense::click_and_drag());
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::Image, true, format!("{} picture", self.title(pane).0))
        });
        if pane == Pane::Outside {
            return self.tools.outside.handle(&response);
        }
        if let Some(pointer) = response.hover_pos() {
            self.navigation.pointed_at = Some((pointer - response.rect.min) / response.rect.size());
        }
        self.tools.inspector.handle(&response, &canvas);
        let is_used = self.view.lens.handle(&response)
            || self.view.now.vertices
                && self.tools.handles.handle(&response, &canvas, self.document, pane == Pane::Cpu)
            || self.style(pane).is_some_and(|style| self.tools.difference.handle(&response, style));
        if !is_used {
            self.navigation.handle(&response, canvas.whole, self.document, self.selected_light);
        }
    }

    /// Hands this pass's edits to the two renderers.
    fn bring_up_to_date(&mut self, ctx: &egui::Context, size: Size) -> FrameState {
        let (window, renderers) = (&self.view.now, &mut *self.renderers);
        let (compares, gain) = (window.difference || window.wipe, self.preferences.difference_gain);
        renderers.cpu.poll(ctx);
        if compares {
            self.tools.difference.update(ctx, renderers, self.document, gain, window.difference);
        }
        // Spinning on regardless would abandon every slow frame, and leave no two of the same state to compare.
        let cpu_is_slow =
            renderers.cpu.busy_since.is_some() && renderers.cpu.times.typical_ms().is_none_or(|ms| ms > 100.0);
        if renderers.gl.drawing.is_none()
            && !renderers.trial.is_busy()
            && !(renderers.cpu.is_busy() && (compares || cpu_is_slow))
        {
            self.navigation.spin(ctx, &mut self.document.scene.camera, window.spin);
            // A pixel's values could not be read while they ran.
            let is_held = window.shader && window.debug || renderers.trial.error().is_some();
            if !renderers.cpu.is_busy() {
                self.document.clock.tick(ctx, &self.document.loaded.world, is_held);
            }
        }
        self.document.apply_edits(&window.versus);

        let (state, sides) = (FrameState { revision: self.document.revision, size }, self.document.sides());
        let playhead = self.tools.watch.advance(ctx, sides[1], &renderers.cpu, window.watch);
        let admitted = renderers.trial.admit(state, sides).filter(|_| state.revision > 0);
        let [gls, cpus] = admitted.map_or(sides, |(_, sides)| sides);
        let wanted = |is_shown: bool| admitted.map(|(state, _)| state).filter(|_| is_shown || compares);
        // OpenGL first: a software driver would otherwise share the cores with Close2GL, and spoil both their times.
        renderers.gl.update(ctx, gls, wanted(window.opengl));
        renderers.cpu.update(ctx, cpus, wanted(window.close2gl), playhead);
        if compares {
            self.tools.difference.update(ctx, renderers, self.document, gain, window.difference);
        } else {
            self.tools.difference.rest();
        }
        state
    }
}
