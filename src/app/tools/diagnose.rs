//! A student's image in a pane of its own, read again whenever it is saved, and what is wrong with it.

use crate::analysis::diagnose::{Diagnosis, Finding, Verdict, diagnose};
use crate::analysis::{report, sheet};
use crate::app::commands::{Command, Purpose, Request, Requests};
use crate::app::document::Document;
use crate::app::renderers::FrameState;
use crate::app::watcher::Watcher;
use crate::app::widgets;
use crate::app::worker::Derived;
use crate::cpu::CpuRenderer;
use crate::error::{Error, Result, refuse};
use crate::import::images::Rendering;
use crate::scene::{LoadedScene, Picture};
use eframe::egui::{self, Ui};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MEASURING: &str = "Measuring your image…";

struct StudentImage {
    path: PathBuf,
    rendering: Arc<Rendering>,
    watcher: Watcher,
}

#[derive(Clone, Copy, PartialEq)]
enum Showing {
    Image,
    Evidence,
    Imitation,
}

pub struct Diagnose {
    ctx: egui::Context,
    image: Option<StudentImage>,
    /// Goes up each time an image is read.
    readings: u64,
    texture: Option<egui::TextureHandle>,
    evidence: Option<egui::TextureHandle>,
    imitation: Option<egui::TextureHandle>,
    showing: Showing,
    diagnoses: Derived<(u64, u64), (LoadedScene, Arc<Rendering>), Diagnosis>,
}

impl Diagnose {
    pub fn new(ctx: &egui::Context) -> Self {
        let mut renderer = CpuRenderer::default();
        let diagnoses =
            Derived::spawn(ctx, move |_, (loaded, rendering): (LoadedScene, Arc<Rendering>), is_outdated| {
                diagnose(&mut renderer, &loaded, &rendering.over(loaded.background_bytes()), is_outdated)
            });
        Self {
            ctx: ctx.clone(),
            image: None,
            readings: 0,
            texture: None,
            evidence: None,
            imitation: None,
            showing: Showing::Image,
            diagnoses,
        }
    }

    fn read(&mut self, path: &Path) -> Result<Arc<Rendering>> {
        let rendering = Rendering::read(path)?;
        let (picture, most) = (&rendering.picture, self.ctx.input(|input| input.max_texture_side));
        if picture.size.width.max(picture.size.height) as usize > most {
            refuse!(
                "{}: the window cannot show an image over {most} pixels a side; `close2gl diagnose` can take it",
                path.display()
            );
        }
        widgets::upload(&self.ctx, &mut self.texture, widgets::color_image(picture));
        self.readings += 1;
        Ok(Arc::new(rendering))
    }

    pub fn open(&mut self, path: &Path) -> Result<()> {
        self.image = Some(StudentImage {
            rendering: self.read(path)?,
            watcher: Watcher::new(&self.ctx, path)?,
            path: path.to_owned(),
        });
        Ok(())
    }

    /// Reads the image again if it was saved. If that fails the last good one stays, and the error is returned.
    pub fn poll(&mut self) -> Option<Error> {
        let path = self.image.as_ref().filter(|image| image.watcher.take_change())?.path.clone();
        self.read(&path).map(|read| self.image.iter_mut().for_each(|image| image.rendering = read.clone())).err()
    }

    pub fn update(&mut self, ctx: &egui::Context, loaded: &LoadedScene, state: FrameState, is_on: bool) {
        let Some(image) = self.image.as_ref().filter(|_| is_on) else {
            self.diagnoses.poll();
            return;
        };
        if self.diagnoses.update((state.revision, self.readings), || (loaded.clone(), image.rendering.clone())) {
            ctx.request_repaint();
            if let Some((_, diagnosis)) = self.diagnoses.latest().filter(|((_, reading), _)| *reading == self.readings)
            {
                let image = image.rendering.over(loaded.background_bytes());
                widgets::upload(ctx, &mut self.evidence, widgets::color_image(&sheet::evidence(&image, diagnosis)));
                let imitation = diagnosis.imitation.as_ref().unwrap_or(&diagnosis.right_picture);
                widgets::upload(ctx, &mut self.imitation, widgets::color_image(imitation));
            }
        }
    }

    pub fn is_busy(&self) -> bool {
        self.diagnoses.is_busy()
    }

    /// Only an answer about this very image and scene.
    pub fn diagnosis(&self) -> Option<&Diagnosis> {
        self.diagnoses.latest().filter(|_| self.image.is_some() && !self.is_busy()).map(|(_, diagnosis)| diagnosis)
    }

    pub fn image(&self) -> Option<&Picture> {
        Some(&self.image.as_ref()?.rendering.picture)
    }

    pub fn summary(&self) -> String {
        let name = self.image.as_ref().and_then(|image| image.path.file_name()).unwrap_or_default();
        format!("{}: {}", name.to_string_lossy(), self.diagnosis().map_or(MEASURING, |diagnosis| &diagnosis.headline))
    }

    pub fn texture(&self) -> Option<&egui::TextureHandle> {
        let of_diagnosis = match self.showing {
            Showing::Image => &None,
            Showing::Evidence => &self.evidence,
            Showing::Imitation => &self.imitation,
        };
        of_diagnosis.as_ref().filter(|_| self.diagnosis().is_some()).or(self.texture.as_ref())
    }

    pub fn footer(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.x = 2.0;
        let views = [
            (Showing::Image, "Yours", "Your image."),
            (
                Showing::Evidence,
                "Errors",
                "A heat map of your image against the right picture. Each finding's pixel is ringed.",
            ),
            (Showing::Imitation, "Imitation", "Close2GL's picture with the faults that were found."),
        ];
        for (view, label, help) in views {
            ui.selectable_value(&mut self.showing, view, label).on_hover_text(help);
        }
    }

    pub fn panel(&self, ui: &mut Ui, document: &mut Document, requests: &mut Requests) {
        if self.image.is_none() {
            widgets::lead_in(ui, "1. ", "Export this scene, and draw it with your own renderer, in any language.");
            requests.button(ui, Command::ExportObj, Command::ExportObj.entry().label);
            widgets::lead_in(
                ui,
                "2. ",
                &crate::app::desktop::words(
                    ui.ctx(),
                    "Open your PNG, PPM, TGA or BMP. You can also drop it on the window. It is read again whenever you save it.",
                ),
            );
        }
        if ui.button("Open your image…").clicked() {
            requests.push(Request::AskForPath(Purpose::StudentImage));
        }
        let Some(image) = self.image() else { return };
        ui.separator();
        let Some(diagnosis) = self.diagnosis() else { return drop(ui.weak(MEASURING)) };
        ui.heading(&diagnosis.headline);
        ui.weak(report::diagnosis_summary(diagnosis));
        diagnosis.already_right().filter(|_| !diagnosis.findings.is_empty()).map(|sentence| ui.label(sentence));
        for finding @ Finding { pixel: [x, y], .. } in &diagnosis.findings {
            ui.separator();
            ui.label(egui::RichText::new(format!("{}: {}", finding.stage.label(), finding.title)).strong().size(16.0));
            widgets::lead_in(ui, "Seen: ", &finding.seen);
            widgets::lead_in(ui, if finding.is_next_step() { "" } else { "Cure: " }, &finding.cure);
            if ui
                .button(format!("Inspect pixel {x}, {y}"))
                .on_hover_text("See how this pixel should come by its colour.")
                .clicked()
            {
                requests.push(Request::Inspect(finding.pixel, image.size));
            }
        }
        report::alternatives(diagnosis).for_each(|sentence| drop(ui.weak(sentence)));
        let verdict = diagnosis.verdict;
        if !diagnosis.mistakes.is_empty() && ui.button("Make the same mistakes in Close2GL").clicked() {
            document.scene.cpu.mistakes.clone_from(&diagnosis.mistakes);
        }
        if verdict != Verdict::Matches && document.scene.camera != document.origin.saved.camera {
            ui.colored_label(ui.visuals().warn_fg_color, "The camera has moved since the scene was opened.");
            requests.button(ui, Command::ResetCamera, "Reset camera");
        }
    }
}
