//! Inside the pipeline: Close2GL's buffers, the counts in and out of each stage, the matrices and the state.

mod calls;

use crate::analysis::report::{columns, grouped};
use crate::app::document::Document;
use crate::app::renderers::FrameState;
use crate::app::widgets;
use crate::app::worker::{Derived, with_patience};
use crate::cpu::{Census, Matrices, census};
use crate::scene::{Choice, LoadedScene, Matrix, View, Window};
use eframe::egui::{self, Ui};
use glam::Mat4;

pub struct Pipeline {
    counts: Derived<FrameState, LoadedScene, Census>,
    state: Option<FrameState>,
    first_matrix: Matrix,
}

impl Pipeline {
    pub fn new(ctx: &egui::Context) -> Self {
        Self {
            counts: Derived::spawn(ctx, |state: &FrameState, loaded, is_outdated| {
                census(&loaded, state.size, &with_patience(is_outdated))
            }),
            state: None,
            first_matrix: Matrix::default(),
        }
    }

    pub fn update(&mut self, loaded: &LoadedScene, state: FrameState, window: &Window) {
        (self.state, self.first_matrix) = (Some(state), window.first_matrix);
        if window.pipeline {
            self.counts.update(state, || loaded.clone())
        } else {
            self.counts.poll()
        };
    }

    pub fn is_busy(&self) -> bool {
        self.counts.is_busy()
    }

    pub fn panel(&mut self, ui: &mut Ui, document: &mut Document, selected_object: Option<usize>) {
        let Some(state) = self.state else { return };
        let (scene, draws) = (&mut document.scene, &document.loaded.world.draws);
        let matrices = Matrices::new(&document.loaded.scene.camera.repaired().0, state.size);
        let draw = draws.iter().find(|draw| Some(draw.object) == selected_object).or(draws.first());
        let others = Matrix::ALL.iter().copied().filter(|&other| other != self.first_matrix);
        for shown in [self.first_matrix].into_iter().chain(others) {
            match (shown, draw) {
                (Matrix::Projection, _) => {
                    matrix(ui, "Projection: clip from view", matrices.clip_from_view);
                    calls::projection(ui, &mut scene.camera, state.size);
                }
                (Matrix::View, _) => {
                    matrix(ui, "View: view from world", matrices.view_from_world);
                    calls::look_at(ui, &mut scene.camera);
                }
                (Matrix::Model, Some(draw)) => {
                    let title = format!("Model: world from \"{}\"", draw.title);
                    matrix(ui, &title, Mat4::from_translation(draw.offsets[0]) * draw.world_from_model);
                    scene.edit_object(draw.object, |object| calls::model(ui, object));
                }
                (Matrix::Model, None) => {}
            }
        }
        matrix(ui, "Viewport: window from NDC", matrices.window_from_ndc);
        widgets::monospace_lines(ui, &[format!("glViewport(0, 0, {}, {});", state.size.width, state.size.height)]);
        widgets::subheading(ui, "State");
        widgets::monospace_lines(ui, &calls::state(&document.loaded, draw));

        self.counts.poll();
        widgets::subheading(ui, "Counts, in drawing order");
        match self.counts.latest() {
            Some((_, census)) => counts(ui, census, scene.render.sample_count() > 1),
            None => drop(ui.weak("Counting…")),
        }
        widgets::choice(ui, "Buffer", "Which of Close2GL's buffers its picture shows.", &mut scene.cpu.view);
        if scene.cpu.view != View::Color {
            ui.weak(scene.cpu.view.help());
        }
    }
}

fn counts(ui: &mut Ui, census: &Census, is_antialiased: bool) {
    let (in_view, facing) = (census.triangles - census.outside, census.whole + census.cut);
    let mut rows = vec![
        (
            "Transform",
            census.vertices,
            census.vertices,
            "Vertices. Each is transformed once for each copy of its mesh.".to_owned(),
        ),
        (
            "Clip",
            census.triangles,
            in_view,
            format!(
                "Triangles. {} lie wholly outside, and {} of those drawn are cut.",
                grouped(census.outside),
                grouped(census.cut)
            ),
        ),
        ("Cull", in_view, facing, "Triangles. Those that face the wrong way, or have no area, are dropped.".into()),
        (
            "Rasterize",
            facing,
            census.fragments,
            "Triangles go in, and fragments come out: one for each pixel that a triangle covers.".into(),
        ),
        (
            "Shade",
            census.fragments,
            census.fragments - census.fragments_discarded,
            "Fragments. OpenGL shades each before it tests its depth, and a cut-out discards some.".into(),
        ),
        (
            "Depth test",
            census.samples_tested,
            census.samples_passed,
            "Samples, of which a fragment has one unless it is multisampled. One passes if it is the nearest so far."
                .into(),
        ),
        (
            if is_antialiased { "Samples" } else { "Picture" },
            census.samples_passed,
            census.samples_covered,
            format!(
                "Each place keeps the last that is written, or a blend: {} were blended.",
                grouped(census.samples_blended)
            ),
        ),
    ];
    rows.extend(is_antialiased.then(|| {
        ("Resolve", census.samples_covered, census.pixels_covered, "Each pixel is the mean of its samples.".into())
    }));
    ui.monospace(format!("{:<12}{:>15}{:>15}", "stage", "in", "out"));
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for (stage, given, passed, help) in rows {
            ui.monospace(format!("{stage:<12}{:>15}{:>15}", grouped(given), grouped(passed))).on_hover_text(help);
        }
    });
}

fn matrix(ui: &mut Ui, title: &str, matrix: Mat4) {
    widgets::subheading(ui, title);
    ui.scope(|ui| {
        ui.style_mut().text_styles.insert(egui::TextStyle::Monospace, egui::FontId::monospace(14.0));
        widgets::monospace_lines(ui, &[0, 1, 2, 3].map(|row| columns(&matrix.row(row).to_array())));
    });
}
