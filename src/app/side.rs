//! The side panels. The controls and each open tool get a column, or a share of one where the window is narrow.

use super::commands::{Command, Request, Requests, SideTool};
use super::controls;
use super::document::Document;
use super::renderers::Renderers;
use super::theme::SIDE_PANEL_PT;
use super::tools::{Tools, shader};
use crate::glsl::Stage;
use crate::scene::{Object, Window};
use eframe::egui::{self, Panel, Ui};

/// Of the window's width, this much is kept for the pictures.
const PICTURES_SHARE: f32 = 0.36;

pub struct Sides<'a> {
    pub document: &'a mut Document,
    pub controls: &'a mut controls::State,
    pub tools: &'a mut Tools,
    pub renderers: &'a mut Renderers,
    pub requests: &'a mut Requests,
}

fn is_open(tool: SideTool, window: &Window) -> bool {
    Command::Side(tool).switch(&mut window.clone()).is_some_and(|is_on| *is_on)
}

impl Sides<'_> {
    pub fn show(&mut self, ui: &mut Ui, window: &mut Window) {
        if window.shader {
            self.shader_column(ui, window);
        }
        // `None` is the controls.
        let mut sections: Vec<Option<SideTool>> =
            SideTool::ALL.into_iter().filter(|&tool| is_open(tool, window)).map(Some).collect();
        let mut columns = ((ui.available_width() * (1.0 - PICTURES_SHARE) / SIDE_PANEL_PT) as usize).max(1);
        if window.controls && columns > 1 {
            self.column(ui, Panel::left("controls"), &[None]);
            columns -= 1;
        } else if window.controls {
            sections.insert(0, None);
            return self.column(ui, Panel::left("controls"), &sections);
        }
        for (sharing, id) in sections.chunks(sections.len().div_ceil(columns).max(1)).rev().zip(["a", "b", "c", "d"]) {
            self.column(ui, Panel::right(id), sharing);
        }
    }

    /// Lines of code need more room than any other tool.
    fn shader_column(&mut self, ui: &mut Ui, window: &mut Window) {
        let width = ui.available_width();
        let has_neighbour = window.controls || SideTool::ALL.iter().any(|&tool| is_open(tool, window));
        let widest = 0.75 * width - if has_neighbour { SIDE_PANEL_PT } else { 0.0 };
        let panel = Panel::right("shader")
            .default_size((0.44 * width).min(760.0))
            .size_range(SIDE_PANEL_PT..=SIDE_PANEL_PT.max(widest));
        let (selected, before) =
            (self.controls.selected_number(&self.document.scene), self.document.scene.objects.clone());
        let Tools { shader, inspector, .. } = self.tools;
        panel.show(ui, |ui| {
            let lent = shader::Lent {
                document: self.document,
                window,
                renderers: self.renderers,
                inspector,
                requests: self.requests,
            };
            shader.panel(ui, lent, selected)
        });
        // What a lesson invites is play, but typed text would be missed.
        let texts =
            |objects: &[Object]| {
                Vec::from_iter(objects.iter().map(|object| {
                    object.shader.as_ref().map(|keys| Stage::BOTH.map(|stage| keys.source(stage).clone()))
                }))
            };
        self.document.was_edited |= texts(&before) != texts(&self.document.scene.objects);
    }

    fn column(&mut self, ui: &mut Ui, panel: Panel, sections: &[Option<SideTool>]) {
        let widest = (ui.available_width() * (1.0 - PICTURES_SHARE)).clamp(SIDE_PANEL_PT, 560.0);
        panel.default_size(SIDE_PANEL_PT).size_range(SIDE_PANEL_PT..=widest).show(ui, |ui| {
            for (index, &section) in sections.iter().enumerate() {
                if index > 0 {
                    ui.separator();
                }
                ui.add_space(3.0);
                let room = egui::vec2(ui.available_width(), ui.available_height() / (sections.len() - index) as f32);
                ui.allocate_ui(room.max(egui::Vec2::ZERO), |ui| self.section(ui, section));
            }
        });
    }

    fn section(&mut self, ui: &mut Ui, section: Option<SideTool>) {
        let Some(tool) = section else {
            let Document { scene, loaded, .. } = self.document;
            let before = scene.clone();
            controls::panel(ui, scene, &loaded.world, self.controls, self.requests);
            self.document.was_edited |= before != self.document.scene;
            return;
        };
        let close = |ui: &mut Ui| ui.small_button("×").on_hover_text("Close this tool.").clicked();
        if egui::Sides::new().show(ui, |ui| ui.heading(tool.label()), close).1 {
            self.requests.push(Request::Run(Command::Side(tool)));
        }
        let selected_object = self.controls.selected_number(&self.document.scene);
        self.tools.panel(ui, tool, self.document, &mut self.renderers.gl, selected_object, self.requests);
    }
}
