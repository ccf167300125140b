//! The one place where what the panels ask for is carried out.

use super::commands::{Availability, Command, Purpose, Request, Requests, SideTool};
use super::export::{self, Subject};
use super::{App, theme, widgets};
use crate::analysis;
use crate::builtin::scenes;
use crate::import::{self, file};
use crate::scene::{Environment, Mode, Object};
use eframe::egui;
use std::path::Path;

impl App {
    pub(super) fn carry_out(&mut self, ctx: &egui::Context, request: Request) {
        // Panels that were laid out before this have yet to show what it changes.
        ctx.request_repaint();
        match request {
            Request::Run(command) => self.run(ctx, command),
            Request::Open(input) => self.open(&input),
            Request::AskForPath(purpose) => self.dialogs.ask(ctx, purpose, &self.document.title()),
            Request::UsePath(purpose, path) => self.use_path(purpose, &path),
            Request::Inspect(pixel, size) => {
                self.tools.inspector.pin(pixel, size);
                (self.tools.in_side_panel, self.tools.is_in_front) = (Some(SideTool::Inspect), true);
            }
            Request::WriteExport(path) => {
                let written = self.export.write(ctx, path, &mut self.renderers.gl, &self.document.loaded);
                written.into_iter().for_each(|outcome| self.status.report(outcome));
            }
        }
    }

    pub(super) fn no_requests(&self) -> Requests {
        Requests::new(|command| Availability {
            is_on: self.is_on(command) == Some(true),
            why_not: self.why_not(command),
        })
    }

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

    fn why_not(&self, command: Command) -> Option<&'static str> {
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

    fn run(&mut self, ctx: &egui::Context, command: Command) {
        let was_on = self.is_on(command) == Some(true);
        let (preferences, scene) = (&mut self.preferences, &mut self.document.scene);
        match command {
            Command::Open => self.carry_out(ctx, Request::AskForPath(Purpose::Open)),
            Command::OpenFolder => self.carry_out(ctx, Request::AskForPath(Purpose::OpenFolder)),
            Command::Save => match self
                .document
                .origin
                .input
                .clone()
                .filter(|input| import::file::extension(Path::new(input)) == "toml")
            {
                Some(path) => self.use_path(Purpose::SaveScene, Path::new(&path)),
                None => self.carry_out(ctx, Request::AskForPath(Purpose::SaveScene)),
            },
            Command::SaveAs => self.carry_out(ctx, Request::AskForPath(Purpose::SaveScene)),
            Command::ExportImage => self.export.begin(self.renderers.picture_size(), &self.document.title()),
            Command::ExportObj => self.carry_out(ctx, Request::AskForPath(Purpose::ExportObj)),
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

    fn use_path(&mut self, purpose: Purpose, path: &Path) {
        let (text, scene) = (file::absolute_text(&Path::new(".").join(path)), &mut self.document.scene);
        let show = scene.environment.as_ref().is_none_or(|environment| environment.show);
        match purpose {
            Purpose::Open | Purpose::OpenFolder => self.open(&text),
            Purpose::SaveScene => {
                self.status.report(self.document.save(Path::new(&text)).map(|()| format!("Saved {text}")));
                self.preferences.remember(self.document.origin.input.as_deref());
            }
            Purpose::ExportObj => self.status.report(
                analysis::export::write_folder(path, &self.document.loaded, crate::scene::Size::VGA)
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

    fn copy_image(&mut self, ctx: &egui::Context) {
        let subject =
            match (self.preferences.shows_gl && self.renderers.gl.renderer.is_ok(), self.preferences.shows_cpu) {
                (true, true) => Subject::Both,
                (true, false) => Subject::Gl,
                (false, _) => Subject::Cpu,
            };
        let size = self.renderers.picture_size();
        let drawn = export::draw(subject, size, &mut self.renderers.gl, &self.document.loaded);
        let copied = drawn.map(|picture| ctx.copy_image(widgets::color_image(&picture)));
        self.status.report(copied.map(|()| "Copied the image to the clipboard".into()));
    }
}
