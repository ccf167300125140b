//! A student's image in a pane of its own, read again whenever it is saved, and what is wrong with it.

use crate::analysis::diagnose::{Diagnosis, Verdict, diagnose};
use crate::analysis::maps::{DEFAULT_GAIN, heat_map};
use crate::analysis::report;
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

struct StudentImage {
    path: PathBuf,
    rendering: Arc<Rendering>,
    watcher: Watcher,
}

pub struct Diagnose {
    ctx: egui::Context,
    image: Option<StudentImage>,
    /// Goes up each time an image is read.
    readings: u64,
    texture: Option<egui::TextureHandle>,
    heat_map: Option<egui::TextureHandle>,
    shows_heat_map: bool,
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
            heat_map: None,
            shows_heat_map: false,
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

    pub fn update(&mut self, ctx: &egui::Context, loaded: &LoadedScene, state: FrameState) {
        let Some(image) = &self.image else {
            self.diagnoses.poll();
            return;
        };
        if self.diagnoses.update((state.revision, self.readings), || (loaded.clone(), image.rendering.clone())) {
            ctx.request_repaint();
            if let Some((_, diagnosis)) = self.diagnoses.latest().filter(|((_, reading), _)| *reading == self.readings)
            {
                widgets::upload(
                    ctx,
                    &mut self.heat_map,
                    widgets::color_image(&heat_map([&image.rendering.picture, &diagnosis.right_picture], DEFAULT_GAIN)),
                );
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

    pub fn file_name(&self) -> String {
        self.image.as_ref().and_then(|image| image.path.file_name()).unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn texture(&self) -> Option<&egui::TextureHandle> {
        self.heat_map.as_ref().filter(|_| self.shows_heat_map).or(self.texture.as_ref())
    }

    pub fn footer(&mut self, ui: &mut Ui) {
        let headline = self
            .diagnosis()
            .map_or("Trying the classic mistakes…".into(), |diagnosis| report::diagnosis(diagnosis).0);
        ui.add(egui::Label::new(egui::RichText::new(headline).strong()).truncate());
        ui.horizontal(|ui| {
            widgets::check(
                ui,
                "Show where it differs",
                "A heat map of your image against the right picture.",
                &mut self.shows_heat_map,
            );
            if ui.button("Close").on_hover_text("Stop watching this image.").clicked() {
                self.image = None;
            }
        });
    }

    pub fn panel(&self, ui: &mut Ui, document: &mut Document, requests: &mut Requests) {
        widgets::lead_in(ui, "1. ", "Export this scene, and draw it with your own renderer, in any language.");
        requests.button(ui, Command::ExportObj, Command::ExportObj.entry().label);
        widgets::lead_in(
            ui,
            "2. ",
            "Open your PNG, PPM, TGA or BMP, or drop it on the window. It is read again whenever you save it.",
        );
        if ui.button("Open your image…").clicked() {
            requests.push(Request::AskForPath(Purpose::StudentImage));
        }
        if self.image.is_none() {
            return;
        }
        ui.separator();
        let Some(diagnosis) = self.diagnosis() else {
            return drop(ui.weak("Trying the classic mistakes…"));
        };
        let (headline, paragraphs) = report::diagnosis(diagnosis);
        ui.heading(headline);
        paragraphs.into_iter().for_each(|paragraph| drop(ui.label(paragraph)));
        let (verdict, mistakes) = (diagnosis.verdict, diagnosis.mistakes.clone());
        if verdict == Verdict::Explained && ui.button("Make the same mistakes in Close2GL").clicked() {
            document.scene.cpu.mistakes = mistakes;
        }
        if verdict == Verdict::Unexplained && document.scene.camera != document.origin.home {
            ui.colored_label(ui.visuals().warn_fg_color, "The camera has moved since the scene was opened.");
            requests.button(ui, Command::ResetCamera, "Reset camera");
        }
    }
}
