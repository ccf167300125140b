//! Everything that a menu item, a toolbar button or a key can do.

use super::dialogs::Purpose;
use super::tools::SideTool;
use super::{App, theme};
use crate::builtin::scenes;
use crate::import;
use crate::scene::Mode;
use eframe::egui::{self, Key, KeyboardShortcut, Modifiers};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Open,
    OpenFolder,
    Save,
    SaveAs,
    ExportImage,
    ExportObj,
    CopyImage,
    Quit,
    Undo,
    Redo,
    ShowGl,
    ShowCpu,
    ShowDifference,
    ShowOutside,
    Side(SideTool),
    Watch,
    ShowControls,
    ShowLesson,
    ShowStatistics,
    Present,
    FullScreen,
    Spin,
    Wireframe,
    Points,
    ResetCamera,
    FrameAll,
    NextLesson,
    PreviousLesson,
    Help,
}

pub struct Entry {
    pub command: Command,
    pub label: &'static str,
    pub shortcut: KeyboardShortcut,
    pub help: &'static str,
}

const fn entry(command: Command, label: &'static str, modifiers: Modifiers, key: Key, help: &'static str) -> Entry {
    Entry { command, label, shortcut: KeyboardShortcut::new(modifiers, key), help }
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// A shortcut with Shift comes before the same one without, which would otherwise take its key press.
#[rustfmt::skip]
pub const ENTRIES: [Entry; 31] = [
    entry(Command::OpenFolder, "Open face folder…", CTRL_SHIFT, Key::O, "Open a folder of face CSVs."),
    entry(Command::Open, "Open…", CTRL, Key::O, "Open a model, a heightmap or a scene file. You can also drop one on the window."),
    entry(Command::SaveAs, "Save scene as…", CTRL_SHIFT, Key::S, "Write the scene to a new file."),
    entry(Command::Save, "Save scene", CTRL, Key::S, "Write the scene, with its camera and settings, to its file."),
    entry(Command::ExportObj, "Export for students…", CTRL_SHIFT, Key::E, "Write the scene as OBJ, with its textures, matrices and lights."),
    entry(Command::ExportImage, "Export image…", CTRL, Key::E, "Save either picture, both, or the window as a PNG."),
    entry(Command::CopyImage, "Copy image", CTRL, Key::C, "Put the pictures that are showing on the clipboard."),
    entry(Command::Quit, "Quit", CTRL, Key::Q, "Close the window."),
    entry(Command::Redo, "Redo", CTRL_SHIFT, Key::Z, "Make the edit that was undone again."),
    entry(Command::Undo, "Undo", CTRL, Key::Z, "Take back the last edit, or return to the scene before this one."),
    entry(Command::ShowGl, "OpenGL", PLAIN, Key::Num1, "The picture drawn by OpenGL. Hidden, it costs nothing."),
    entry(Command::ShowCpu, "Close2GL", PLAIN, Key::Num2, "The picture drawn by the CPU rasterizer. Hidden, it costs nothing."),
    entry(Command::ShowDifference, "Difference", PLAIN, Key::Num3, "Where the two pictures differ, and by how much."),
    entry(Command::ShowOutside, "Outside view", PLAIN, Key::Num4, "The camera's frustum seen from outside, with culled and clipped triangles marked."),
    entry(Command::Side(SideTool::Inspect), "Inspect", PLAIN, Key::I, "Magnify any pixel, and see why it has its colour."),
    entry(Command::Side(SideTool::Pipeline), "Pipeline", PLAIN, Key::L, "Close2GL's buffers, its matrices, and the counts in and out of each stage."),
    entry(Command::Side(SideTool::Diagnose), "Diagnose", PLAIN, Key::G, "Find the mistakes in an image from your own renderer."),
    entry(Command::Watch, "Watch", PLAIN, Key::T, "Step through Close2GL's frame by triangle, and through a triangle by row."),
    entry(Command::ShowControls, "Controls", PLAIN, Key::C, "The scene's controls, at the side."),
    entry(Command::ShowLesson, "Lesson text", PLAIN, Key::N, "The lesson's text, under the pictures."),
    entry(Command::ShowStatistics, "Statistics", PLAIN, Key::M, "Each picture's time and counts."),
    entry(Command::Present, "Presentation mode", PLAIN, Key::F5, "Large text, and the room of the controls for the pictures."),
    entry(Command::FullScreen, "Full screen", PLAIN, Key::F11, "Fill the screen."),
    entry(Command::Spin, "Spin", PLAIN, Key::Space, "Keep circling the target."),
    entry(Command::Wireframe, "Wireframe", PLAIN, Key::W, "Draw only the triangles' edges."),
    entry(Command::Points, "Points", PLAIN, Key::P, "Draw only the triangles' corners."),
    entry(Command::ResetCamera, "Reset camera", PLAIN, Key::R, "Return to the camera that the scene opened with."),
    entry(Command::FrameAll, "Frame all", PLAIN, Key::F, "Move the camera, and its near and far planes, to hold the whole scene."),
    entry(Command::NextLesson, "Next lesson", PLAIN, Key::PageDown, "Open the next lesson."),
    entry(Command::PreviousLesson, "Previous lesson", PLAIN, Key::PageUp, "Open the lesson before this one."),
    entry(Command::Help, "Mouse and keys", PLAIN, Key::F1, "What the mouse and the keys do."),
];

impl Command {
    pub fn entry(self) -> &'static Entry {
        ENTRIES.iter().find(|entry| entry.command == self).unwrap_or(&ENTRIES[0])
    }
}

impl App {
    /// For a command that toggles something: whether that is on.
    pub(super) fn is_on(&self, command: Command) -> Option<bool> {
        let (preferences, mode) = (&self.preferences, self.document.scene.render.mode);
        Some(match command {
            Command::ShowGl => preferences.shows_gl,
            Command::ShowCpu => preferences.shows_cpu,
            Command::ShowDifference => preferences.shows_difference,
            Command::ShowControls => preferences.shows_controls,
            Command::ShowLesson => preferences.shows_lesson,
            Command::ShowStatistics => preferences.shows_statistics,
            Command::Present => preferences.is_presenting,
            Command::ShowOutside => self.tools.outside.is_on,
            Command::Side(tool) => self.tools.in_side_panel == Some(tool),
            Command::Watch => self.tools.watch.is_on,
            Command::Spin => self.navigation.spin_time.is_some(),
            Command::Wireframe => mode == Mode::Wireframe,
            Command::Points => mode == Mode::Points,
            _ => return None,
        })
    }

    pub(super) fn why_not(&self, command: Command) -> Option<&'static str> {
        match command {
            Command::Undo if !self.document.history.can_undo() => Some("There is nothing to undo."),
            Command::Redo if !self.document.history.can_redo() => Some("Nothing has been undone."),
            Command::NextLesson if self.lesson_after(1).is_none() => Some("This is the last lesson."),
            Command::PreviousLesson if self.lesson_after(-1).is_none() => Some("No lesson comes before this scene."),
            _ => None,
        }
    }

    /// From a scene that is no built-in lesson, the next one is the first.
    fn lesson_after(&self, step: isize) -> Option<&'static str> {
        let lessons = &scenes::ALL[scenes::PLAIN_COUNT..];
        let present = lessons.iter().position(|lesson| Some(lesson.name) == self.document.origin.input.as_deref());
        Some(lessons.get(usize::try_from(present.map_or(-1, |index| index as isize) + step).ok()?)?.name)
    }

    pub(super) fn open(&mut self, input: &str) {
        self.document.open(input, Vec::new(), 1.0);
    }

    pub(super) fn run(&mut self, ctx: &egui::Context, command: Command) {
        let was_on = self.is_on(command) == Some(true);
        let (preferences, scene) = (&mut self.preferences, &mut self.document.scene);
        match command {
            Command::Open => self.ask_for_path(ctx, Purpose::Open),
            Command::OpenFolder => self.ask_for_path(ctx, Purpose::OpenFolder),
            Command::Save => match self
                .document
                .origin
                .input
                .clone()
                .filter(|input| import::file::extension(Path::new(input)) == "toml")
            {
                Some(path) => self.use_path(Purpose::SaveScene, Path::new(&path)),
                None => self.ask_for_path(ctx, Purpose::SaveScene),
            },
            Command::SaveAs => self.ask_for_path(ctx, Purpose::SaveScene),
            Command::ExportImage => self.begin_export(),
            Command::ExportObj => self.ask_for_path(ctx, Purpose::ExportObj),
            Command::CopyImage => self.copy_image(ctx),
            Command::Quit => ctx.send_viewport_cmd(egui::ViewportCommand::Close),
            Command::Undo | Command::Redo => self.document.step_history(command == Command::Redo),
            Command::ShowGl => preferences.shows_gl = !was_on,
            Command::ShowCpu => preferences.shows_cpu = !was_on,
            Command::ShowDifference => preferences.shows_difference = !was_on,
            Command::ShowControls => preferences.shows_controls = !was_on,
            Command::ShowLesson => preferences.shows_lesson = !was_on,
            Command::ShowStatistics => preferences.shows_statistics = !was_on,
            Command::ShowOutside => self.tools.outside.is_on = !was_on,
            Command::Side(tool) => {
                (self.tools.in_side_panel, self.tools.is_in_front) = ((!was_on).then_some(tool), true)
            }
            Command::Watch => {
                self.tools.watch.is_on = !was_on;
                preferences.shows_cpu |= !was_on;
            }
            Command::Present => {
                (preferences.is_presenting, preferences.shows_controls) = (!was_on, was_on);
                theme::apply(ctx, preferences);
            }
            Command::FullScreen => ctx.send_viewport_cmd(egui::ViewportCommand::Fullscreen(
                ctx.input(|input| input.viewport().fullscreen) != Some(true),
            )),
            Command::Spin => self.navigation.spin_time = (!was_on).then(|| ctx.input(|input| input.time)),
            Command::Wireframe => scene.render.mode = if was_on { Mode::Solid } else { Mode::Wireframe },
            Command::Points => scene.render.mode = if was_on { Mode::Solid } else { Mode::Points },
            Command::ResetCamera => scene.camera = self.document.origin.home,
            Command::FrameAll => {
                scene.camera.frame(self.document.loaded.world.bounding_sphere(), -scene.camera.forward(), 1.0)
            }
            Command::NextLesson => self.lesson_after(1).into_iter().for_each(|name| self.open(name)),
            Command::PreviousLesson => self.lesson_after(-1).into_iter().for_each(|name| self.open(name)),
            Command::Help => self.shows_help = !self.shows_help,
        }
    }

    pub(super) fn handle_keys_and_drops(&mut self, ctx: &egui::Context) {
        if let Some(path) = ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            let is_students =
                self.tools.in_side_panel == Some(SideTool::Diagnose) && import::is_heightmap(&path.to_string_lossy());
            self.use_path(if is_students { Purpose::StudentImage } else { Purpose::Open }, &path);
        }
        let is_flying = std::mem::take(&mut self.navigation.is_flying);
        if is_flying || ctx.text_edit_focused() || self.dialogs.is_open() || self.export.is_open {
            return;
        }
        // The window system reports Ctrl+C as a wish to copy, not as a key.
        if ctx.input(|input| input.events.contains(&egui::Event::Copy)) {
            return self.run(ctx, Command::CopyImage);
        }
        // A held key would flicker a toggle; W is often still down when flying ends.
        let is_fresh = |key: Key| {
            ctx.input(|input| input.events.iter().any(|event| matches!(event, egui::Event::Key { key: pressed, pressed: true, repeat: false, .. } if *pressed == key)))
        };
        for entry in &ENTRIES {
            let may_run =
                matches!(entry.command, Command::Undo | Command::Redo) || is_fresh(entry.shortcut.logical_key);
            if may_run && ctx.input_mut(|input| input.consume_shortcut(&entry.shortcut)) {
                self.run(ctx, entry.command);
            }
        }
    }
}
