//! Saving and copying pictures.

use super::dialogs::{Purpose, question};
use super::{App, widgets};
use crate::analysis::sheet;
use crate::cpu::CpuRenderer;
use crate::error::Result;
use crate::import::{file, images};
use crate::scene::{Picture, Size, limits};
use eframe::egui;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

#[derive(Clone, Copy, Default, PartialEq)]
enum Subject {
    Gl,
    Cpu,
    #[default]
    Both,
    Window,
}

#[derive(Default)]
pub struct Export {
    pub is_open: bool,
    pub path: String,
    subject: Subject,
    size_px: [u32; 2],
    wants_focus: bool,
    /// The file that the user is being asked about replacing.
    existing: Option<PathBuf>,
    /// A window's picture is taken a few passes later, once the dialog has gone from it.
    window_due: Option<(PathBuf, f64)>,
    window_result: Option<mpsc::Receiver<Result<PathBuf>>>,
}

impl Export {
    pub fn capture_window(&mut self, ctx: &egui::Context, path: PathBuf) {
        let ((sender, receiver), waker) = (mpsc::channel(), ctx.clone());
        self.window_result = Some(receiver);
        ctx.request_screenshot(move |image| {
            let pixels = image.pixels.iter().map(egui::Color32::to_array).collect();
            let size = Size::new(image.width() as u32, image.height() as u32);
            sender.send(size.and_then(|size| images::write_png(&path, &Picture { size, pixels })).map(|()| path)).ok();
            waker.request_repaint();
        });
        ctx.request_repaint();
    }

    pub fn take_window_result(&mut self) -> Option<Result<PathBuf>> {
        self.window_result.as_ref()?.try_recv().ok()
    }

    /// Returns whether Browse was clicked.
    fn form(&mut self, ui: &mut egui::Ui) -> bool {
        widgets::row(ui, "Picture", "What to save.", |ui| {
            for (subject, label) in [
                (Subject::Both, "Side by side"),
                (Subject::Gl, "OpenGL"),
                (Subject::Cpu, "Close2GL"),
                (Subject::Window, "Window"),
            ] {
                ui.radio_value(&mut self.subject, subject, label);
            }
        });
        widgets::unless(
            ui,
            (self.subject == Subject::Window).then_some("The window is saved at the size that it has."),
            |ui| {
                widgets::row(ui, "Size", "Of each picture, in pixels. It is drawn anew at this size.", |ui| {
                    let most = limits::OUTPUT_SIDE.most as u32;
                    ui.add(widgets::number(&mut self.size_px[0], 1..=most, 4.0));
                    ui.label("×");
                    ui.add(widgets::number(&mut self.size_px[1], 1..=most, 4.0));
                    for (label, size_px) in [("640×480", [640, 480]), ("1920×1080", [1920, 1080])] {
                        ui.selectable_value(&mut self.size_px, size_px, label);
                    }
                })
            },
        );
        widgets::row(ui, "File", "Where to write the PNG.", |ui| {
            let field = ui.add(egui::TextEdit::singleline(&mut self.path).desired_width(265.0));
            if !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus) {
                field.request_focus();
            }
            ui.button("Browse…").clicked()
        })
    }
}

impl App {
    fn picture_size(&self) -> Size {
        self.renderers
            .gl
            .shown
            .or(self.renderers.cpu.frame().map(|(state, ..)| state))
            .map_or(Size::VGA, |state| state.size)
    }

    pub(super) fn begin_export(&mut self) {
        let (size, name) = (self.picture_size(), self.suggested_name("png"));
        let export = &mut self.export;
        (export.is_open, export.wants_focus, export.size_px) = (true, true, [size.width, size.height]);
        export.path = file::absolute_text(&Path::new(&export.path).with_file_name(name));
    }

    fn draw(&mut self, subject: Subject, size: Size) -> Result<Picture> {
        let loaded = &self.document.loaded;
        let cpu = || CpuRenderer::default().render(loaded, size);
        Ok(match subject {
            Subject::Gl => self.renderers.gl.render(loaded, size)?,
            Subject::Cpu => cpu(),
            _ => sheet::side_by_side(&[("OpenGL", &self.renderers.gl.render(loaded, size)?), ("Close2GL", &cpu())]),
        })
    }

    pub(super) fn copy_image(&mut self, ctx: &egui::Context) {
        let subject =
            match (self.preferences.shows_gl && self.renderers.gl.renderer.is_ok(), self.preferences.shows_cpu) {
                (true, true) => Subject::Both,
                (true, false) => Subject::Gl,
                (false, _) => Subject::Cpu,
            };
        let copied =
            self.draw(subject, self.picture_size()).map(|picture| ctx.copy_image(widgets::color_image(&picture)));
        self.status.report(copied.map(|()| "Copied the image to the clipboard".into()));
    }

    pub(super) fn show_export(&mut self, ctx: &egui::Context) {
        let now = ctx.input(|input| input.time);
        if self.export.window_due.is_some() {
            ctx.request_repaint();
        }
        if let Some((path, _)) = self.export.window_due.take_if(|(_, due)| now >= *due) {
            self.export.capture_window(ctx, path);
        }
        if !self.export.is_open || self.dialogs.is_open() {
            return;
        }
        if let Some(path) = self.export.existing.take() {
            match question(ctx, "Replace the file?", "Replace", |ui| {
                drop(ui.label(format!("{} exists already.", path.display())))
            }) {
                None => self.export.existing = Some(path),
                Some(true) => self.write_export(ctx, path),
                Some(false) => {}
            }
            return;
        }
        let mut wants_dialog = false;
        let answer = question(ctx, "Export image", "Export", |ui| wants_dialog = self.export.form(ui));
        let mut path = PathBuf::from(self.export.path.trim());
        if file::extension(&path) != "png" {
            path.add_extension("png");
        }
        match answer {
            Some(true) if path.exists() => self.export.existing = Some(path),
            Some(true) => self.write_export(ctx, path),
            Some(false) => self.export.is_open = false,
            None if wants_dialog => self.ask_for_path(ctx, Purpose::ExportImage),
            None => {}
        }
    }

    fn write_export(&mut self, ctx: &egui::Context, path: PathBuf) {
        self.export.is_open = false;
        ctx.request_repaint();
        if self.export.subject == Subject::Window {
            self.export.window_due = Some((path, ctx.input(|input| input.time) + 0.3));
            return;
        }
        let [width, height] = self.export.size_px;
        let written = Size::new(width, height)
            .and_then(|size| self.draw(self.export.subject, size))
            .and_then(|picture| images::write_png(&path, &picture));
        self.status.report(written.map(|()| format!("Saved {}", path.display())));
    }
}
