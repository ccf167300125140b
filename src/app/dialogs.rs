//! Asking for a path, and using it. Where the system has no file dialog, the path is typed.

use super::App;
use super::controls::MapKind;
use crate::analysis::export;
use crate::import::{IMAGE_EXTENSIONS, MODEL_EXTENSIONS, file};
use crate::scene::{Environment, Object};
use eframe::egui;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Open,
    OpenFolder,
    SaveScene,
    ExportObj,
    ExportImage,
    StudentImage,
    AddModel,
    Map(MapKind),
    CubeFace,
    Panorama,
}

impl Purpose {
    fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a model, heightmap or scene",
            Self::OpenFolder => "Open a folder of face CSVs",
            Self::SaveScene => "Save the scene",
            Self::ExportObj => "Name a new folder for the OBJ, textures and matrices",
            Self::ExportImage => "Name the image",
            Self::StudentImage => "Open an image to diagnose",
            Self::AddModel => "Add a model",
            Self::Map(_) => "Choose an image",
            Self::CubeFace => "Choose any one of a cube map's six images",
            Self::Panorama => "Choose a panorama",
        }
    }
}

/// Nobody cancels a dialog this fast: it never opened.
const TOO_QUICK: Duration = Duration::from_millis(600);

#[derive(Default)]
pub struct Dialogs {
    /// The system's dialog, and when it was asked for.
    system: Option<(Purpose, Instant, mpsc::Receiver<Option<PathBuf>>)>,
    typed: Option<(Purpose, String)>,
    /// A scene file that exists already.
    to_replace: Option<PathBuf>,
}

impl Dialogs {
    pub fn is_open(&self) -> bool {
        self.typed.is_some() || self.to_replace.is_some()
    }
}

impl App {
    pub(super) fn suggested_name(&self, extension: &str) -> String {
        Path::new(&self.document.title()).with_extension(extension).to_string_lossy().into_owned()
    }

    pub(super) fn ask_for_path(&mut self, ctx: &egui::Context, purpose: Purpose) {
        if self.dialogs.system.is_some() {
            return;
        }
        let dialog = rfd::AsyncFileDialog::new().set_title(purpose.title());
        // Some systems match extensions by letter case.
        let filtered = |name: &str, lists: &[&[&str]]| {
            let extensions: Vec<String> = lists
                .concat()
                .into_iter()
                .flat_map(|extension| [extension.to_owned(), extension.to_uppercase()])
                .collect();
            dialog.clone().add_filter(name, &extensions).add_filter("All files", &["*"])
        };
        let chosen: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match purpose {
            Purpose::Open => Box::pin(
                filtered("Models, heightmaps and scenes", &[&MODEL_EXTENSIONS, &IMAGE_EXTENSIONS, &["toml"]])
                    .pick_file(),
            ),
            Purpose::AddModel => {
                Box::pin(filtered("Models and heightmaps", &[&MODEL_EXTENSIONS, &IMAGE_EXTENSIONS]).pick_file())
            }
            Purpose::OpenFolder => Box::pin(dialog.pick_folder()),
            Purpose::SaveScene => {
                Box::pin(filtered("Scenes", &[&["toml"]]).set_file_name(self.suggested_name("toml")).save_file())
            }
            Purpose::ExportImage => {
                Box::pin(filtered("PNG images", &[&["png"]]).set_file_name(self.suggested_name("png")).save_file())
            }
            Purpose::ExportObj => Box::pin(dialog.set_file_name(self.suggested_name("")).save_file()),
            _ => Box::pin(filtered("Images", &[&IMAGE_EXTENSIONS]).pick_file()),
        };
        let ((sender, receiver), ctx) = (mpsc::channel(), ctx.clone());
        self.dialogs.system = Some((purpose, Instant::now(), receiver));
        std::thread::spawn(move || {
            sender.send(pollster::block_on(chosen).map(|file| file.path().to_owned())).ok();
            ctx.request_repaint();
        });
    }

    pub(super) fn show_dialogs(&mut self, ctx: &egui::Context) {
        if let Some((purpose, start, receiver)) = self.dialogs.system.take() {
            match receiver.try_recv() {
                Err(mpsc::TryRecvError::Empty) => self.dialogs.system = Some((purpose, start, receiver)),
                Ok(Some(path)) => self.take_chosen(purpose, path, true),
                _ if start.elapsed() < TOO_QUICK => self.dialogs.typed = Some((purpose, String::new())),
                _ => {}
            }
        }
        if let Some((purpose, mut text)) = self.dialogs.typed.take() {
            let answer = question(ctx, purpose.title(), "OK", |ui| {
                ui.weak("This system offers no file dialog. Type the path:");
                ui.add(egui::TextEdit::singleline(&mut text).desired_width(f32::INFINITY)).request_focus();
            });
            match answer {
                None => self.dialogs.typed = Some((purpose, text)),
                Some(true) if !text.trim().is_empty() => self.take_chosen(purpose, text.trim().into(), false),
                Some(_) => {}
            }
        } else if let Some(path) = self.dialogs.to_replace.take() {
            match question(ctx, "Replace the file?", "Replace", |ui| {
                drop(ui.label(format!("{} exists already.", path.display())))
            }) {
                None => self.dialogs.to_replace = Some(path),
                Some(true) => self.use_path(Purpose::SaveScene, &path),
                Some(false) => {}
            }
        }
    }

    /// A system dialog has already asked about replacing the very name that it returns, but about no other.
    fn take_chosen(&mut self, purpose: Purpose, mut path: PathBuf, mut may_replace: bool) {
        if purpose == Purpose::SaveScene && file::extension(&path) != "toml" {
            may_replace = false;
            path.add_extension("toml");
        }
        if purpose == Purpose::SaveScene && path.exists() && !may_replace {
            self.dialogs.to_replace = Some(path);
        } else {
            self.use_path(purpose, &path);
        }
    }

    pub(super) fn use_path(&mut self, purpose: Purpose, path: &Path) {
        let (text, scene) = (file::absolute_text(&Path::new(".").join(path)), &mut self.document.scene);
        let show = scene.environment.as_ref().is_none_or(|environment| environment.show);
        match purpose {
            Purpose::Open | Purpose::OpenFolder => self.open(&text),
            Purpose::SaveScene => {
                self.status.report(self.document.save(Path::new(&text)).map(|()| format!("Saved {text}")));
                self.preferences.remember(self.document.origin.input.as_deref());
            }
            Purpose::ExportObj => self.status.report(
                export::write_folder(path, &self.document.loaded, crate::scene::Size::VGA)
                    .map(|()| format!("Exported to {text}")),
            ),
            Purpose::ExportImage => self.export.path = text,
            Purpose::StudentImage => self.tools.diagnose.open(path).unwrap_or_else(|error| self.status.fail(error)),
            Purpose::AddModel => self.controls.add_object(scene, Object::with_mesh(text)),
            Purpose::Map(kind) => self.controls.set_map(scene, kind, text),
            Purpose::CubeFace => scene.environment = Some(Environment { faces: vec![text], panorama: None, show }),
            Purpose::Panorama => {
                scene.environment = Some(Environment { faces: Vec::new(), panorama: Some(text), show })
            }
        }
    }
}

/// A modal box with two buttons. Enter agrees and Escape cancels; `None` while it is unanswered.
pub fn question(ctx: &egui::Context, title: &str, yes: &str, body: impl FnOnce(&mut egui::Ui)) -> Option<bool> {
    let modal = egui::Modal::new(egui::Id::unique(title)).show(ctx, |ui| {
        ui.set_width(440.0);
        ui.heading(title);
        body(ui);
        ui.add_space(6.0);
        let buttons = |ui: &mut egui::Ui| {
            let is_entered = ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Enter));
            let (is_agreed, is_cancelled) = (ui.button(yes).clicked(), ui.button("Cancel").clicked());
            (is_agreed || is_cancelled || is_entered).then_some(!is_cancelled)
        };
        ui.horizontal(buttons).inner
    });
    modal.inner.or(modal.should_close().then_some(false))
}
