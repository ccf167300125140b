//! The teaching tools. Each asks its worker for an answer only while it is showing.

mod diagnose;
mod inspector;
mod outside;
mod pipeline;
mod watch;

use super::App;
use super::panes::Difference;
use super::renderers::FrameState;
use crate::scene::LoadedScene;
use eframe::egui;

/// The tools that need a side panel; one shows at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SideTool {
    Inspect,
    Pipeline,
    Diagnose,
}

impl SideTool {
    pub fn label(self) -> &'static str {
        match self {
            Self::Inspect => "Pixel inspector",
            Self::Pipeline => "Inside the pipeline",
            Self::Diagnose => "Diagnose an image",
        }
    }
}

pub struct Tools {
    pub in_side_panel: Option<SideTool>,
    /// Where the tool shares a panel with the controls: whether its tab is the one showing.
    pub is_in_front: bool,
    pub difference: Difference,
    pub inspector: inspector::Inspector,
    pub pipeline: pipeline::Pipeline,
    pub outside: outside::Outside,
    pub watch: watch::Watch,
    pub diagnose: diagnose::Diagnose,
}

impl Tools {
    pub fn new(ctx: &egui::Context) -> Self {
        Self {
            in_side_panel: None,
            is_in_front: true,
            difference: Difference::default(),
            inspector: inspector::Inspector::new(ctx),
            pipeline: pipeline::Pipeline::new(ctx),
            outside: outside::Outside::new(ctx),
            watch: watch::Watch::default(),
            diagnose: diagnose::Diagnose::new(ctx),
        }
    }

    /// For a newly opened scene.
    pub fn start_afresh(&mut self) {
        self.watch.rewind();
        self.outside.vantage = Default::default();
    }

    pub fn update(&mut self, ctx: &egui::Context, loaded: &LoadedScene, state: FrameState) {
        self.inspector.update(loaded, state);
        self.pipeline.update(loaded, state, self.in_side_panel == Some(SideTool::Pipeline));
        self.outside.update(ctx, loaded, state);
        self.diagnose.update(ctx, loaded, state);
    }

    pub fn is_busy(&self) -> bool {
        self.inspector.is_busy() || self.pipeline.is_busy() || self.outside.is_busy() || self.diagnose.is_busy()
    }
}

impl App {
    pub(super) fn tool_panel(&mut self, ui: &mut egui::Ui, tool: SideTool) {
        let selected_object = self.controls.selected_number(&self.document.scene);
        egui::ScrollArea::vertical().id_salt(tool.label()).auto_shrink(false).show(ui, |ui| match tool {
            SideTool::Inspect => self.tools.inspector.panel(ui, &mut self.renderers.gl),
            SideTool::Pipeline => self.tools.pipeline.panel(ui, &mut self.document, selected_object),
            SideTool::Diagnose => self.diagnose_panel(ui),
        });
    }
}

/// Lines in a fixed-width font, cut short at the panel's edge.
fn monospace_lines(ui: &mut egui::Ui, lines: &[String]) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for line in lines {
            ui.add(egui::Label::new(egui::RichText::new(line).monospace()).truncate());
        }
    });
}
