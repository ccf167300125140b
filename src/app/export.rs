//! Saving and copying pictures.

use super::commands::{Purpose, Request};
use super::dialogs::{may_replace, question, suggested_name};
use super::document::Document;
use super::renderers::GlSide;
use super::widgets;
use crate::analysis::sheet;
use crate::cpu::CpuRenderer;
use crate::error::Result;
use crate::import::{file, images};
use crate::scene::{Picture, Size, limits};
use eframe::egui;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Subject {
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

    pub fn begin(&mut self, size: Size, title: &str) {
        (self.is_open, self.wants_focus, self.size_px) = (true, true, [size.width, size.height]);
        self.path = file::absolute_text(&Path::new(&self.path).with_file_name(suggested_name(title, "png")));
    }

    /// `is_covered` says that another dialog is open over this one.
    pub fn show(&mut self, ctx: &egui::Context, is_covered: bool) -> Option<Request> {
        let now = ctx.input(|input| input.time);
        if self.window_due.is_some() {
            ctx.request_repaint();
        }
        if let Some((path, _)) = self.window_due.take_if(|(_, due)| now >= *due) {
            self.capture_window(ctx, path);
        }
        if !self.is_open || is_covered {
            return None;
        }
        if let Some(path) = self.existing.take() {
            match may_replace(ctx, &path) {
                None => self.existing = Some(path),
                Some(is_agreed) => return is_agreed.then_some(Request::WriteExport(path)),
            }
            return None;
        }
        let mut wants_dialog = false;
        let answer = question(ctx, "Export image", "Export", |ui| wants_dialog = self.form(ui));
        let mut path = PathBuf::from(self.path.trim());
        if file::extension(&path) != "png" {
            path.add_extension("png");
        }
        match answer {
            Some(true) if path.exists() => self.existing = Some(path),
            Some(true) => return Some(Request::WriteExport(path)),
            Some(false) => self.is_open = false,
            None => {}
        }
        wants_dialog.then_some(Request::AskForPath(Purpose::ExportImage))
    }

    /// Returns what to report, unless that has to wait for a picture of the window.
    pub fn write(
        &mut self,
        ctx: &egui::Context,
        path: PathBuf,
        gl: &mut GlSide,
        document: &Document,
    ) -> Option<Result<String>> {
        self.is_open = false;
        if self.subject == Subject::Window {
            self.window_due = Some((path, ctx.input(|input| input.time) + 0.3));
            return None;
        }
        let [width, height] = self.size_px;
        let written = Size::new(width, height)
            .and_then(|size| draw(self.subject, size, gl, document))
            .and_then(|picture| images::write_png(&path, &picture));
        Some(written.map(|()| format!("Saved {}", path.display())))
    }
}

pub fn draw(subject: Subject, size: Size, gl: &mut GlSide, document: &Document) -> Result<Picture> {
    let [loaded, other_side] = document.sides();
    let cpu = || CpuRenderer::default().render(other_side, size);
    let [gl_label, cpu_label] = match document.versus_labels() {
        Some([gl, cpu]) => [format!("OpenGL: {gl}"), format!("Close2GL: {cpu}")],
        None => ["OpenGL", "Close2GL"].map(String::from),
    };
    Ok(match subject {
        Subject::Gl => gl.render(loaded, size)?,
        Subject::Cpu => cpu(),
        _ => sheet::side_by_side(&[(&gl_label, &gl.render(loaded, size)?), (&cpu_label, &cpu())]),
    })
}
