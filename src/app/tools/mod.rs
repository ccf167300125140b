//! The teaching tools. Each asks its worker for an answer only while it is showing.

mod diagnose;
mod difference;
mod driver;
mod inspector;
mod outside;
mod pipeline;
mod watch;

use super::commands::{Requests, SideTool};
use super::document::Document;
use super::renderers::{FrameState, GlSide, Renderers};
use crate::scene::LoadedScene;
use difference::Difference;
use eframe::egui;

pub struct Tools {
    pub in_side_panel: Option<SideTool>,
    /// Where the tool shares a panel with the controls: whether its tab is the one showing.
    pub is_in_front: bool,
    pub difference: Difference,
    driver: driver::Driver,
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
            difference: Difference::new(ctx),
            driver: driver::Driver::default(),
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

    pub fn update(&mut self, ctx: &egui::Context, loaded: &LoadedScene, state: FrameState, renderers: &mut Renderers) {
        self.inspector.update(loaded, state, renderers);
        self.pipeline.update(loaded, state, self.in_side_panel == Some(SideTool::Pipeline));
        self.outside.update(ctx, loaded, state);
        self.diagnose.update(ctx, loaded, state);
    }

    pub fn is_busy(&self) -> bool {
        self.difference.is_busy()
            || self.inspector.is_busy()
            || self.pipeline.is_busy()
            || self.outside.is_busy()
            || self.diagnose.is_busy()
    }

    pub fn panel(
        &mut self,
        ui: &mut egui::Ui,
        tool: SideTool,
        document: &mut Document,
        gl: &mut GlSide,
        selected_object: Option<usize>,
        requests: &mut Requests,
    ) {
        egui::ScrollArea::vertical().id_salt(tool.label()).auto_shrink(false).show(ui, |ui| match tool {
            SideTool::Inspect => self.inspector.panel(ui, gl),
            SideTool::Pipeline => self.pipeline.panel(ui, document, selected_object),
            SideTool::Driver => self.driver.panel(ui, gl, &mut document.scene.cpu),
            SideTool::Diagnose => self.diagnose.panel(ui, document, requests),
        });
    }
}
