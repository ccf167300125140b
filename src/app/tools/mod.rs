//! The teaching tools. Each asks its worker for an answer only while it is showing.

mod diagnose;
mod difference;
mod driver;
mod edges;
mod handles;
mod inspector;
mod outside;
mod pipeline;
mod samples;
pub mod shader;
mod watch;

use super::commands::{Requests, SideTool};
use super::document::Document;
use super::renderers::{FrameState, GlSide, Renderers};
use super::view::View;
use crate::scene::{LoadedScene, Size, Window};
use difference::Difference;
use eframe::egui;

pub struct Tools {
    pub edges: edges::Edges,
    pub samples: samples::Samples,
    pub handles: handles::Handles,
    pub difference: Difference,
    driver: driver::Driver,
    pub inspector: inspector::Inspector,
    pub pipeline: pipeline::Pipeline,
    pub outside: outside::Outside,
    pub watch: watch::Watch,
    pub shader: shader::Shader,
    pub diagnose: diagnose::Diagnose,
}

impl Tools {
    pub fn new(ctx: &egui::Context) -> Self {
        Self {
            edges: edges::Edges::new(ctx),
            samples: samples::Samples::new(ctx),
            handles: Default::default(),
            difference: Difference::new(ctx),
            driver: driver::Driver::default(),
            inspector: inspector::Inspector::new(ctx),
            pipeline: pipeline::Pipeline::new(ctx),
            outside: outside::Outside::new(ctx),
            watch: watch::Watch::default(),
            shader: shader::Shader::new(ctx),
            diagnose: diagnose::Diagnose::new(ctx),
        }
    }

    /// For a newly opened scene.
    pub fn start_afresh(&mut self, loaded: &LoadedScene, window: &Window) {
        self.watch = watch::Watch::at_start(&loaded.world);
        self.shader.start_afresh();
        self.outside.vantage = crate::analysis::outside::Vantage::beside(&loaded.scene.camera);
        if loaded.scene.window.is_some() {
            self.inspector.start_at(window.inspected_spot);
        }
    }

    /// `outside_size` is that of the outside view's picture, while it shows.
    pub fn update(
        &mut self,
        ctx: &egui::Context,
        document: &Document,
        view: &View,
        state: FrameState,
        outside_size: Option<Size>,
        renderers: &mut Renderers,
    ) {
        let [_, cpus] = document.sides();
        self.inspector.update(document, state, renderers);
        self.edges.update(document, view, state);
        self.shader.update(cpus, state, &view.now, !renderers.is_drawing());
        self.samples.update(document, view, state);
        self.pipeline.update(cpus, state, &view.now);
        self.outside.update(ctx, &document.loaded, &view.now, state, outside_size);
        self.diagnose.update(ctx, &document.loaded, state, view.now.diagnose);
    }

    pub fn is_busy(&self) -> bool {
        self.difference.is_busy()
            || self.edges.is_busy()
            || self.shader.is_busy()
            || self.samples.is_busy()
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
            SideTool::Inspect => self.inspector.panel(ui, gl, document),
            SideTool::Pipeline => self.pipeline.panel(ui, document, selected_object),
            SideTool::Driver => self.driver.panel(ui, gl, &mut document.scene.cpu),
            SideTool::Diagnose => self.diagnose.panel(ui, document, requests),
        });
    }
}
