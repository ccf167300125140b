//! The one place where what the panels ask for is carried out.

use super::commands::{Availability, Command, Purpose, Request, Requests};
use super::export::{self, Subject};
use super::lens::Lens;
use super::{App, controls, theme, widgets};
use crate::analysis;
use crate::error::Error;
use crate::import::{self, file};
use crate::scene::{Environment, Mode, Object};
use eframe::egui;
use std::path::Path;

impl App {
    pub(super) fn carry_out(&mut self, ctx: &egui::Context, request: Request) {
        // Panels that were laid out before this have yet to show what it changes.
        ctx.request_repaint();
        match request {
            Request::Open(_) | Request::Run(Command::Quit) if self.document.is_modified() => {
                self.dialogs.ask_before_leaving(request, self.document.title())
            }
            Request::Open(_) | Request::Run(Command::Quit) => self.leave(ctx, request),
            Request::Leave { by, saves: false } => self.leave(ctx, *by),
            Request::Leave { by, saves: true } => self.save(ctx, Some(*by)),
            Request::Run(command) => self.run(ctx, command),
            Request::AskForPath(purpose) => self.dialogs.ask(ctx, purpose, &self.document.title()),
            Request::UsePath(purpose, path) => {
                let before = self.document.scene.clone();
                self.use_path(ctx, purpose, &path);
                self.document.was_edited |= purpose != Purpose::SaveScene && before != self.document.scene;
            }
            Request::Inspect(pixel, size) => {
                self.tools.inspector.pin(pixel, size);
                self.view.now.inspect = true;
            }
            Request::SaveShader(stage) => self.status.report(self.tools.shader.save(&mut self.document, stage, None)),
            Request::WriteExport(path) => {
                let written = self.export.write(ctx, path, &mut self.renderers.gl, &self.document);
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
            Command::ShowLesson => preferences.shows_lesson,
            Command::ShowStatistics => preferences.shows_statistics,
            Command::Present => preferences.is_presenting,
            Command::Wireframe => mode == Mode::Wireframe,
            Command::Points => mode == Mode::Points,
            _ => *command.switch(&mut self.view.now.clone())?,
        })
    }

    fn why_not(&self, command: Command) -> Option<&'static str> {
        match command {
            Command::Undo if !self.document.history.can_undo() => Some("There is nothing to undo."),
            Command::Redo if !self.document.history.can_redo() => Some("Nothing has been undone."),
            Command::NextLesson if self.course.after(1).is_none() => Some("This is the last lesson."),
            Command::PreviousLesson if self.course.after(-1).is_none() => Some("No lesson comes before this scene."),
            Command::StepOn | Command::StepBack if !self.view.now.watch => Some("Watch is off."),
            _ => None,
        }
    }

    /// A folder of scene files opens with its first.
    pub(super) fn open(&mut self, input: &str, settings: Vec<String>) {
        let is_course = import::is_model(input) && import::available_faces(Path::new(input)).is_empty();
        let first = import::course::scene_files_in(Path::new(input)).into_iter().next().filter(|_| is_course);
        self.course.move_to(input);
        self.document.open(first.as_deref().unwrap_or(input), settings, 1.0);
    }

    fn leave(&mut self, ctx: &egui::Context, by: Request) {
        match by {
            Request::Open(input) => self.open(&input, Vec::new()),
            _ => {
                self.may_close = true;
                ctx.send_viewport_cmd(egui::ViewportCommand::Close);
            }
        }
    }

    fn save(&mut self, ctx: &egui::Context, then_leaves_by: Option<Request>) {
        self.after_saving = then_leaves_by;
        match self.document.origin.input.clone().filter(|input| file::extension(Path::new(input)) == "toml") {
            Some(path) => self.use_path(ctx, Purpose::SaveScene, Path::new(&path)),
            None => self.carry_out(ctx, Request::AskForPath(Purpose::SaveScene)),
        }
    }

    fn run(&mut self, ctx: &egui::Context, command: Command) {
        let was_on = self.is_on(command) == Some(true);
        let (preferences, window, scene) = (&mut self.preferences, &mut self.view.now, &mut self.document.scene);
        match command {
            Command::Open => self.carry_out(ctx, Request::AskForPath(Purpose::Open)),
            Command::OpenFolder => self.carry_out(ctx, Request::AskForPath(Purpose::OpenFolder)),
            Command::Save => self.save(ctx, None),
            Command::SaveAs => {
                self.after_saving = None;
                self.carry_out(ctx, Request::AskForPath(Purpose::SaveScene));
            }
            Command::ExportImage => self.export.begin(self.renderers.picture_size(), &self.document.title()),
            Command::ExportObj => self.carry_out(ctx, Request::AskForPath(Purpose::ExportObj)),
            Command::CopyImage => self.copy_image(ctx),
            Command::Undo | Command::Redo => {
                if self.document.step_history(command == Command::Redo) {
                    self.welcome_scene();
                }
            }
            Command::ShowLesson => preferences.shows_lesson = !was_on,
            Command::ShowStatistics => preferences.shows_statistics = !was_on,
            Command::Present => {
                preferences.is_presenting = !was_on;
                theme::apply(ctx, preferences);
                self.view.present(!was_on);
            }
            Command::FullScreen => ctx.send_viewport_cmd(egui::ViewportCommand::Fullscreen(
                ctx.input(|input| input.viewport().fullscreen) != Some(true),
            )),
            Command::FewerPixels => controls::pixels::step_resolution(window, -1),
            Command::MorePixels => controls::pixels::step_resolution(window, 1),
            Command::Magnify => self.view.lens.magnify(2.0, self.navigation.pointed_at.unwrap_or(Lens::MIDDLE)),
            Command::Shrink => self.view.lens.magnify(0.5, self.navigation.pointed_at.unwrap_or(Lens::MIDDLE)),
            Command::StepOn => self.tools.watch.step_within(1, &self.renderers.cpu),
            Command::StepBack => self.tools.watch.step_within(-1, &self.renderers.cpu),
            Command::Wireframe => scene.render.mode = if was_on { Mode::Solid } else { Mode::Wireframe },
            Command::Points => scene.render.mode = if was_on { Mode::Solid } else { Mode::Points },
            Command::ResetCamera => scene.camera = self.document.origin.saved.camera,
            Command::FrameAll => {
                scene.camera.frame(self.document.loaded.world.bounding_sphere(), -scene.camera.forward(), 1.0)
            }
            Command::NextLesson | Command::PreviousLesson | Command::Reopen => {
                let input = match command {
                    Command::Reopen => self.document.origin.input.as_ref(),
                    _ => self.course.after(if command == Command::NextLesson { 1 } else { -1 }),
                };
                input.cloned().into_iter().for_each(|input| self.carry_out(ctx, Request::Open(input)));
            }
            Command::Help => self.shows_help = !self.shows_help,
            _ => {
                command.switch(window).into_iter().for_each(|is_on| *is_on = !was_on);
                // Each of these is about one picture, which must then be in sight.
                window.wipe &= was_on || !matches!(command, Command::Watch | Command::ShowGl | Command::ShowCpu);
                window.close2gl |= command == Command::Watch && !was_on;
            }
        }
    }

    fn use_path(&mut self, ctx: &egui::Context, purpose: Purpose, path: &Path) {
        let (text, scene) = (file::absolute_text(&Path::new(".").join(path)), &mut self.document.scene);
        let show = scene.environment.as_ref().is_none_or(|environment| environment.show);
        match purpose {
            Purpose::Open | Purpose::OpenFolder => self.carry_out(ctx, Request::Open(text)),
            Purpose::SaveScene => {
                let saved = self.document.save(Path::new(&text), &self.view.now);
                let leaving = self.after_saving.take().filter(|_| saved.is_ok());
                self.status.report(saved.map(|()| format!("Saved {text}")));
                self.preferences.remember(self.document.origin.input.as_deref());
                leaving.into_iter().for_each(|by| self.leave(ctx, by));
            }
            Purpose::ExportObj => self.status.report(
                analysis::export::write_folder(path, &self.document.loaded, crate::scene::Size::VGA)
                    .map(|()| format!("Exported to {text}")),
            ),
            Purpose::ExportImage => self.export.path = text,
            Purpose::StudentImage => self.tools.diagnose.open(path).unwrap_or_else(|error| self.status.fail(error)),
            Purpose::AddModel => self.controls.add_object(scene, Object::with_mesh(text)),
            Purpose::Map(kind) => self.controls.set_map(scene, kind, text),
            Purpose::Shader => {
                let object = self.tools.shader.choose_object(scene, self.controls.selected_number(scene));
                let mut given = Err(Error::new("there is no object to give a shader to; open a model first"));
                object.into_iter().for_each(|number| {
                    scene.edit_object(number, |object| {
                        given = import::give_shader_file(object.shader.get_or_insert_default(), path)
                    })
                });
                self.view.now.shader |= given.is_ok();
                given.unwrap_or_else(|error| self.status.fail(error));
            }
            Purpose::SaveShader(stage) => {
                self.status.report(self.tools.shader.save(&mut self.document, stage, Some(text)))
            }
            Purpose::ShaderImage => self.tools.shader.give_image(scene, text),
            Purpose::CubeFace => scene.environment = Some(Environment { faces: vec![text], panorama: None, show }),
            Purpose::Panorama => {
                scene.environment = Some(Environment { faces: Vec::new(), panorama: Some(text), show })
            }
        }
    }

    fn copy_image(&mut self, ctx: &egui::Context) {
        let subject = match (self.view.now.opengl && self.renderers.gl.renderer.is_ok(), self.view.now.close2gl) {
            (true, true) => Subject::Both,
            (true, false) => Subject::Gl,
            (false, _) => Subject::Cpu,
        };
        let size = self.renderers.picture_size();
        let drawn = export::draw(subject, size, &mut self.renderers.gl, &self.document);
        let copied = drawn.map(|picture| ctx.copy_image(widgets::color_image(&picture)));
        self.status.report(copied.map(|()| "Copied the image to the clipboard".into()));
    }
}
