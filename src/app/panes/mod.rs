//! The pictures in the middle of the window, each with a title above and a few lines below.

mod layout;
mod magnifier;
mod statistics;

use super::commands::SideTool;
use super::document::Document;
use super::navigation::Navigation;
use super::paint::{Image, WHOLE, caption};
use super::preferences::Preferences;
use super::renderers::{FrameState, Renderers};
use super::theme;
use super::tools::Tools;
use super::worker::PATIENCE;
use crate::cpu::{mistakes::recipe, needs_textbook};
use crate::error::Error;
use crate::scene::{Choice, NOTHING_IN_VIEW, Rasterizer, View};
use eframe::egui::{self, Color32, Ui};
use layout::Cell;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Pane {
    Gl,
    Cpu,
    Difference,
    Student,
    Outside,
}

pub struct Panes<'a> {
    /// The pointer moves its camera and its lights.
    pub document: &'a mut Document,
    pub preferences: &'a mut Preferences,
    pub renderers: &'a mut Renderers,
    pub tools: &'a mut Tools,
    pub navigation: &'a mut Navigation,
    pub selected_light: usize,
    pub shader_error: Option<&'a Error>,
}

impl Panes<'_> {
    fn visible_panes(&self) -> Vec<Pane> {
        let (preferences, tools) = (&self.preferences, &self.tools);
        let panes = [
            (Pane::Gl, preferences.shows_gl),
            (Pane::Cpu, preferences.shows_cpu),
            (Pane::Student, tools.diagnose.image().is_some()),
            (Pane::Difference, preferences.shows_difference),
            (Pane::Outside, tools.outside.is_on),
        ];
        panes.into_iter().filter_map(|(pane, is_shown)| is_shown.then_some(pane)).collect()
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let panes = self.visible_panes();
        let has_footer =
            self.preferences.shows_statistics || panes.iter().any(|pane| !matches!(pane, Pane::Gl | Pane::Cpu));
        // A student's image sets the size, so that every pane shows the same pixels.
        let fixed_size = self.tools.diagnose.image().map(|picture| picture.size);
        let (cells, size) =
            layout::arrange(ui.max_rect(), panes.len().max(1), has_footer, ui.pixels_per_point(), fixed_size);

        let responses: Vec<_> = panes
            .iter()
            .zip(&cells)
            .map(|(pane, cell)| {
                ui.interact(cell.picture, ui.scope_id().with(format!("{pane:?}")), egui::Sense::click_and_drag())
            })
            .collect();
        self.tools.inspector.begin_pass(ui.ctx(), size, self.tools.in_side_panel == Some(SideTool::Inspect));
        for (&pane, response) in panes.iter().zip(&responses) {
            response.widget_info(|| {
                egui::WidgetInfo::labeled(egui::Role::Image, true, format!("{} picture", self.title(pane).0))
            });
            if pane == Pane::Outside {
                self.tools.outside.handle(response);
                continue;
            }
            self.tools.inspector.handle(response, size);
            if !(pane == Pane::Difference && self.tools.difference.handle(response, self.preferences)) {
                self.navigation.handle(response, self.document, size.aspect(), self.selected_light);
            }
        }
        let state = self.bring_up_to_date(ui.ctx(), size);

        if panes.is_empty() {
            ui.centered_and_justified(|ui| {
                ui.label("Both pictures are hidden. Press 1 for OpenGL, or 2 for Close2GL.")
            });
        }
        for (&pane, cell) in panes.iter().zip(&cells) {
            self.show_pane(ui, pane, cell, state);
        }
    }

    /// Hands this pass's edits to whatever is showing.
    fn bring_up_to_date(&mut self, ctx: &egui::Context, size: crate::scene::Size) -> FrameState {
        let (compares, renderers) = (self.preferences.shows_difference, &mut *self.renderers);
        renderers.cpu.poll(ctx);
        if compares {
            self.tools.difference.update(ctx, renderers, self.document, self.preferences);
        }
        // Spinning on regardless would abandon every slow frame, and leave no two of the same state to compare.
        let cpu_is_slow =
            renderers.cpu.busy_since.is_some() && renderers.cpu.times.typical_ms().is_none_or(|ms| ms > 100.0);
        if renderers.gl.drawing.is_none() && !(renderers.cpu.is_busy() && (compares || cpu_is_slow)) {
            self.navigation.spin(ctx, &mut self.document.scene.camera);
        }
        self.document.apply_edits();

        let (state, loaded) = (FrameState { revision: self.document.revision, size }, &self.document.loaded);
        let playhead = self.tools.watch.advance(ctx, loaded, &renderers.cpu);
        let wanted = |is_shown: bool| ((is_shown || compares) && state.revision > 0).then_some(state);
        // OpenGL first: a software driver would otherwise share the cores with Close2GL, and spoil both their times.
        renderers.gl.update(ctx, loaded, wanted(self.preferences.shows_gl));
        renderers.cpu.update(ctx, loaded, wanted(self.preferences.shows_cpu), playhead);
        if compares {
            self.tools.difference.update(ctx, renderers, self.document, self.preferences);
        } else {
            self.tools.difference.rest();
        }
        self.tools.update(ctx, loaded, state, renderers);
        state
    }

    /// A name, and a few words about it.
    fn title(&self, pane: Pane) -> (&'static str, String) {
        let cpu = &self.document.scene.cpu;
        match pane {
            Pane::Gl => match &self.renderers.gl.renderer {
                Ok(gl) if gl.driver.is_software => ("OpenGL", format!("software driver: {}", gl.driver.name)),
                Ok(gl) => ("OpenGL", gl.driver.name.clone()),
                Err(_) => ("OpenGL", String::new()),
            },
            Pane::Cpu if cpu.view != View::Color => ("Close2GL", format!("{} buffer", cpu.view.label().to_lowercase())),
            Pane::Cpu if !needs_textbook(cpu, self.tools.watch.is_on) => ("Close2GL", "on the CPU, tiled".into()),
            Pane::Cpu if cpu.rasterizer == Rasterizer::EdgeFunctions => ("Close2GL", "textbook, edge functions".into()),
            Pane::Cpu => ("Close2GL", "textbook, scanline".into()),
            Pane::Difference => ("Difference", self.tools.difference.summary()),
            Pane::Student => ("Your image", self.tools.diagnose.file_name()),
            Pane::Outside => ("Outside view", "drag to walk round".into()),
        }
    }

    fn image(&self, pane: Pane) -> Option<Image> {
        match pane {
            Pane::Gl => Some(Image { texture: self.renderers.gl.texture?, is_bottom_up: true }),
            Pane::Cpu => self.renderers.cpu.texture.as_ref().map(Image::top_down),
            Pane::Difference => self.tools.difference.image(self.preferences),
            Pane::Student => self.tools.diagnose.texture().map(Image::top_down),
            Pane::Outside => self.tools.outside.texture.as_ref().map(Image::top_down),
        }
    }

    /// What must be said on the picture, since it is not what the settings alone would lead one to expect.
    fn remarks(&self, pane: Pane, state: FrameState) -> Vec<String> {
        let (gl, cpu, loaded) = (&self.renderers.gl, &self.renderers.cpu, &self.document.loaded);
        let mut remarks = Vec::new();
        if pane == Pane::Gl {
            let shader_error = self.shader_error.or(gl.renderer.as_ref().ok().and_then(|gl| gl.shader_error()));
            remarks.extend(
                gl.renderer.as_ref().err().map(|error| format!("{error}. Close2GL and its tools work without it.")),
            );
            remarks.extend(gl.error.iter().map(ToString::to_string));
            remarks.extend(shader_error.map(|error| format!("{error}\nThe last shaders that compiled are drawing.")));
            remarks.extend(
                gl.renderer.iter().filter(|_| gl.stats.used_cpu_tessellation).map(|gl| gl.why_cpu_tessellation()),
            );
            remarks.extend(gl.drawing.filter(|(_, start)| start.elapsed() > PATIENCE).map(|_| "Drawing…".into()));
        }
        if pane == Pane::Cpu {
            remarks
                .extend(loaded.scene.cpu.mistakes.iter().map(|mistake| format!("Mistake: {}", recipe(*mistake).label)));
            remarks.extend(loaded.scene.cpu.driver.map(|_| "Following a driver's choices".into()));
            remarks.extend(cpu.busy_since.filter(|start| start.elapsed() > PATIENCE).map(|_| "Drawing…".into()));
        }
        if matches!(pane, Pane::Gl | Pane::Cpu) {
            remarks.extend(loaded.warnings());
            let is_blank = cpu.frame().is_some_and(|(shown, playhead, frame)| {
                shown == state && playhead.is_none() && frame.stats.pixels_covered == 0
            });
            remarks.extend(
                (is_blank && (pane == Pane::Cpu || loaded.scene.cpu.mistakes.is_empty()))
                    .then(|| NOTHING_IN_VIEW.into()),
            );
            remarks.extend((state.revision == 0).then(|| {
                if self.document.is_opening() {
                    "Opening…"
                } else {
                    "Open a model from the File menu, or pick a lesson."
                }
                .into()
            }));
        }
        remarks
    }

    fn show_pane(&mut self, ui: &mut Ui, pane: Pane, cell: &Cell, state: FrameState) {
        let (name, detail) = self.title(pane);
        let header =
            egui::UiBuilder::new().max_rect(cell.header).layout(egui::Layout::left_to_right(egui::Align::Center));
        let mut header = ui.new_child(header.id_salt((name, "header")));
        header.heading(name);
        header.add(egui::Label::new(egui::RichText::new(detail).weak()).truncate());

        let (painter, image) = (ui.painter_at(cell.picture), self.image(pane));
        painter.rect_filled(cell.picture, 0.0, Color32::BLACK);
        image.inspect(|image| image.paint(&painter, cell.picture, WHOLE));
        match pane {
            Pane::Cpu => self.tools.watch.paint_over(&painter, cell.picture, &self.renderers.cpu),
            Pane::Difference => self.tools.difference.paint_over(&painter, cell.picture, self.preferences),
            Pane::Outside => self.tools.outside.paint_over(&painter, cell.picture),
            Pane::Gl | Pane::Student => {}
        }
        let mut at = cell.picture.min + egui::vec2(8.0, 8.0);
        for remark in self.remarks(pane, state) {
            at.y = caption(&painter, at, egui::Align2::LEFT_TOP, &remark, theme::MARK).bottom() + 4.0;
        }
        if self.renderers.cpu.is_busy() {
            ui.ctx().request_repaint_after(PATIENCE);
        }
        if let (Some(image), Some(pixel), false) = (image, self.tools.inspector.pixel, pane == Pane::Outside) {
            magnifier::paint(&painter, cell.picture, image, state.size, pixel, self.tools.inspector.edges_px(state));
        }

        let mut footer = ui.new_child(egui::UiBuilder::new().max_rect(cell.footer).id_salt((name, "footer")));
        footer.set_clip_rect(cell.footer.expand(2.0));
        footer.spacing_mut().item_spacing.y = 1.0;
        match pane {
            Pane::Gl if self.preferences.shows_statistics => {
                statistics::of_gl(&mut footer, &self.renderers.gl, &self.document.loaded.world)
            }
            Pane::Cpu if self.preferences.shows_statistics => {
                statistics::of_cpu(&mut footer, &self.renderers.cpu, &self.document.loaded.world)
            }
            Pane::Difference => self.tools.difference.footer(&mut footer, self.preferences),
            Pane::Student => self.tools.diagnose.footer(&mut footer),
            Pane::Outside => self.tools.outside.footer(&mut footer),
            Pane::Gl | Pane::Cpu => {}
        }
    }
}
