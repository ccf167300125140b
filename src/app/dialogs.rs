//! Asking for a path. Where the system has no file dialog, the path is typed.

use super::commands::{Purpose, Request};
use crate::import::{IMAGE_EXTENSIONS, MODEL_EXTENSIONS, SHADER_EXTENSIONS, file};
use eframe::egui;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

impl Purpose {
    fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a model, heightmap or scene",
            Self::OpenFolder => "Open a course, a folder of face CSVs or an exported folder",
            Self::SaveScene => "Save the scene",
            Self::ExportObj => "Name a new folder for the OBJ, textures and matrices",
            Self::ExportImage => "Name the image",
            Self::StudentImage => "Open an image to diagnose",
            Self::AddModel => "Add a model",
            Self::Map(_) | Self::ShaderImage => "Choose an image",
            Self::CubeFace => "Choose any one of a cube map's six images",
            Self::Panorama => "Choose a panorama",
            Self::Shader => "Choose a vertex or fragment shader",
            Self::SaveShader(_) => "Save the shader",
        }
    }
}

/// Nobody cancels a dialog this fast: it never opened.
const TOO_QUICK: Duration = Duration::from_millis(600);

#[derive(Default)]
pub struct Dialogs {
    /// It has the window for its parent, so that none opens behind that.
    pub blank: rfd::AsyncFileDialog,
    /// The system's dialog, and when it was asked for.
    system: Option<(Purpose, Instant, mpsc::Receiver<Option<PathBuf>>)>,
    typed: Option<(Purpose, String)>,
    /// A file that exists already.
    to_replace: Option<(Purpose, PathBuf)>,
    /// What would lose the edits to the scene of this title.
    leaving: Option<(Request, String)>,
}

impl Dialogs {
    pub fn is_open(&self) -> bool {
        self.typed.is_some() || self.to_replace.is_some() || self.leaving.is_some()
    }

    pub fn ask_before_leaving(&mut self, by: Request, title: String) {
        self.leaving = Some((by, title));
    }

    /// `title` is the scene's, from which a new file's name is suggested.
    pub fn ask(&mut self, ctx: &egui::Context, purpose: Purpose, title: &str) {
        if self.system.is_some() {
            return;
        }
        let dialog = self.blank.clone().set_title(purpose.title());
        // Some systems match extensions by letter case.
        let filtered = |name: &str, lists: &[&[&str]]| {
            let extensions: Vec<String> = lists
                .concat()
                .into_iter()
                .flat_map(|extension| [extension.to_owned(), extension.to_uppercase()])
                .collect();
            let dialog = dialog.clone().add_filter(name, &extensions);
            // macOS joins all filters into one list of extensions, and would take `*` for one of them.
            if cfg!(target_os = "macos") { dialog } else { dialog.add_filter("All files", &["*"]) }
        };
        let chosen: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match purpose {
            Purpose::Open => Box::pin(
                filtered("Models, heightmaps and scenes", &[&MODEL_EXTENSIONS, &IMAGE_EXTENSIONS, &["toml"]])
                    .pick_file(),
            ),
            Purpose::AddModel => {
                Box::pin(filtered("Models and heightmaps", &[&MODEL_EXTENSIONS, &IMAGE_EXTENSIONS]).pick_file())
            }
            Purpose::Shader => Box::pin(filtered("Shaders", &[&SHADER_EXTENSIONS]).pick_file()),
            Purpose::SaveShader(stage) => {
                Box::pin(dialog.set_file_name(suggested_name(title, &stage.key()[..4])).save_file())
            }
            Purpose::OpenFolder => Box::pin(dialog.pick_folder()),
            Purpose::SaveScene => {
                Box::pin(filtered("Scenes", &[&["toml"]]).set_file_name(suggested_name(title, "toml")).save_file())
            }
            Purpose::ExportImage => {
                Box::pin(filtered("PNG images", &[&["png"]]).set_file_name(suggested_name(title, "png")).save_file())
            }
            Purpose::ExportObj => Box::pin(dialog.set_file_name(suggested_name(title, "")).save_file()),
            _ => Box::pin(filtered("Images", &[&IMAGE_EXTENSIONS]).pick_file()),
        };
        let ((sender, receiver), ctx) = (mpsc::channel(), ctx.clone());
        self.system = Some((purpose, Instant::now(), receiver));
        std::thread::spawn(move || {
            sender.send(pollster::block_on(chosen).map(|file| file.path().to_owned())).ok();
            ctx.request_repaint();
        });
    }

    pub fn show(&mut self, ctx: &egui::Context) -> Option<Request> {
        if let Some((purpose, start, receiver)) = self.system.take() {
            match receiver.try_recv() {
                Err(mpsc::TryRecvError::Empty) => self.system = Some((purpose, start, receiver)),
                Ok(Some(path)) => return self.take_chosen(purpose, path, true),
                _ if start.elapsed() < TOO_QUICK => self.typed = Some((purpose, String::new())),
                _ => {}
            }
        }
        if let Some((purpose, mut text)) = self.typed.take() {
            let answer = question(ctx, purpose.title(), "OK", |ui| {
                ui.weak("This system offers no file dialog. Type the path:");
                ui.add(egui::TextEdit::singleline(&mut text).desired_width(f32::INFINITY)).request_focus();
            });
            match answer {
                None => self.typed = Some((purpose, text)),
                Some(true) if !text.trim().is_empty() => return self.take_chosen(purpose, text.trim().into(), false),
                Some(_) => {}
            }
        } else if let Some((purpose, path)) = self.to_replace.take() {
            match may_replace(ctx, &path) {
                None => self.to_replace = Some((purpose, path)),
                Some(is_agreed) => return is_agreed.then_some(Request::UsePath(purpose, path)),
            }
        } else if let Some((by, title)) = self.leaving.take() {
            let body = |ui: &mut egui::Ui| drop(ui.label(format!("{title} has edits that are not saved.")));
            match choose(ctx, "Save the scene first?", &["Save", "Don't save"], body) {
                None => self.leaving = Some((by, title)),
                Some(chosen) => return chosen.map(|index| Request::Leave { by: Box::new(by), saves: index == 0 }),
            }
        }
        None
    }

    /// A system dialog has already asked about replacing the very name that it returns, but about no other.
    fn take_chosen(&mut self, purpose: Purpose, mut path: PathBuf, mut may_replace: bool) -> Option<Request> {
        if purpose == Purpose::SaveScene && file::extension(&path) != "toml" {
            may_replace = false;
            path.add_extension("toml");
        }
        if matches!(purpose, Purpose::SaveScene | Purpose::SaveShader(_)) && path.exists() && !may_replace {
            self.to_replace = Some((purpose, path));
            return None;
        }
        Some(Request::UsePath(purpose, path))
    }
}

pub fn suggested_name(title: &str, extension: &str) -> String {
    Path::new(title).with_extension(extension).to_string_lossy().into_owned()
}

/// `None` while it is unanswered.
pub fn may_replace(ctx: &egui::Context, path: &Path) -> Option<bool> {
    question(ctx, "Replace the file?", "Replace", |ui| drop(ui.label(format!("{} exists already.", path.display()))))
}

/// A modal box with two buttons. Enter agrees and Escape cancels; `None` while it is unanswered.
pub fn question(ctx: &egui::Context, title: &str, yes: &str, body: impl FnOnce(&mut egui::Ui)) -> Option<bool> {
    choose(ctx, title, &[yes], body).map(|chosen| chosen.is_some())
}

/// The same with several answers, of which Enter gives the first. `Some(None)` is Cancel.
fn choose(
    ctx: &egui::Context,
    title: &str,
    answers: &[&str],
    body: impl FnOnce(&mut egui::Ui),
) -> Option<Option<usize>> {
    let modal = egui::Modal::new(egui::Id::unique(title)).show(ctx, |ui| {
        ui.set_width(440.0);
        ui.heading(title);
        body(ui);
        ui.add_space(6.0);
        let buttons = |ui: &mut egui::Ui| {
            let is_entered = ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Enter));
            let clicked: Vec<bool> =
                answers.iter().chain(&["Cancel"]).map(|answer| ui.button(*answer).clicked()).collect();
            let chosen = clicked.iter().position(|&is_clicked| is_clicked).or(is_entered.then_some(0));
            chosen.map(|index| (index < answers.len()).then_some(index))
        };
        ui.horizontal(buttons).inner
    });
    modal.inner.or(modal.should_close().then_some(None))
}
