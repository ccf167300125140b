//! The panel of an object's own shader: its source to edit or to debug, what is wrong with it, and its uniforms.

mod debugger;
mod editor;
mod highlight;
mod uniforms;

use super::inspector::Inspector;
use crate::analysis::{listing, report::grouped};
use crate::app::commands::{Command, Purpose, Request, Requests};
use crate::app::document::Document;
use crate::app::renderers::{FrameState, Renderers};
use crate::app::widgets;
use crate::app::worker::Derived;
use crate::builtin::shaders::TEMPLATES;
use crate::cpu::user_shader::{FoundFault, find_faults};
use crate::error::{Error, Result};
use crate::glsl::Stage;
use crate::import::file;
use crate::scene::{LoadedScene, Scene, ShaderKeys, Size, UserShader, Window};
use eframe::egui::{self, Button, RichText, Ui};

pub struct Shader {
    /// The number of the object whose shader shows.
    object: Option<usize>,
    stage: Stage,
    debugger: debugger::Debugger,
    /// The sampler that a file dialog is open for.
    sampler: String,
    faults: Derived<FrameState, LoadedScene, Vec<FoundFault>>,
}

/// What the panel works on.
pub struct Lent<'a> {
    pub document: &'a mut Document,
    pub window: &'a mut Window,
    pub renderers: &'a Renderers,
    pub inspector: &'a mut Inspector,
    pub requests: &'a mut Requests,
}

fn keys_of(scene: &Scene, number: usize) -> Option<&ShaderKeys> {
    scene.keyed_objects().get(number)?.1.shader.as_ref()
}

impl Shader {
    pub fn new(ctx: &egui::Context) -> Self {
        let faults = Derived::spawn(ctx, |state: &FrameState, loaded, is_outdated| {
            find_faults(&loaded, state.size, is_outdated)
        });
        Self { object: None, stage: Stage::Fragment, debugger: Default::default(), sampler: String::new(), faults }
    }

    pub fn start_afresh(&mut self) {
        (self.object, self.stage, self.debugger) = Default::default();
        self.faults.forget();
    }

    /// The search for faults would slow a picture that is moving, so it waits until that `is_still`.
    pub fn update(&mut self, loaded: &LoadedScene, state: FrameState, window: &Window, is_still: bool) {
        if !window.shader || loaded.world.shaders().next().is_none() {
            return self.faults.forget();
        }
        self.faults.poll();
        if is_still && !window.spin {
            self.faults.update(state, || loaded.clone());
        }
    }

    pub fn is_busy(&self) -> bool {
        self.faults.is_busy()
    }

    /// The selected one, unless that has no shader and another has.
    pub fn choose_object(&mut self, scene: &Scene, selected: Option<usize>) -> Option<usize> {
        let objects = scene.keyed_objects();
        let candidates =
            || selected.into_iter().chain(0..objects.len()).filter(|&number| objects[number].1.mesh.is_some());
        let shaded = candidates().find(|&number| objects[number].1.shader.is_some());
        let was_picked = selected != self.debugger.selected.replace(selected).unwrap_or(selected);
        let kept = self.object.filter(|&number| !was_picked && candidates().any(|other| other == number));
        self.object = kept.or(if was_picked { candidates().next() } else { shaded.or(candidates().next()) });
        self.object
    }

    /// Writes a stage's text to its file, or to a new one, which it then follows.
    pub fn save(&self, document: &mut Document, stage: Stage, new_path: Option<String>) -> Result<String> {
        let nothing = || Error::new("there is no shader to save");
        let (number, world) = (self.object.ok_or_else(nothing)?, document.loaded.world.clone());
        let keys = keys_of(&document.scene, number).ok_or_else(nothing)?;
        let shown = world
            .shaders()
            .find(|(draw, _)| draw.object == number)
            .map(|(_, shader)| &shader.newest.sources[stage as usize].text);
        let text = keys.source(stage).as_ref().or(shown).ok_or_else(nothing)?;
        let path = new_path.or(keys.path(stage).clone()).ok_or_else(nothing)?;
        file::write_whole(path.as_ref(), |out| out.write_all(text.as_bytes()))?;
        document.scene.edit_object(number, |object| {
            let [file, text] = object.shader.get_or_insert_default().stage_mut(stage);
            (*file, *text) = (Some(path.clone()), None);
        });
        Ok(format!("Saved {path}"))
    }

    pub fn give_image(&self, scene: &mut Scene, path: String) {
        let give = |keys: &mut ShaderKeys| drop(keys.uniforms.insert(self.sampler.clone(), path.clone().into()));
        self.object
            .into_iter()
            .for_each(|number| scene.edit_object(number, |object| object.shader.iter_mut().for_each(give)));
    }

    pub fn panel(&mut self, ui: &mut Ui, mut lent: Lent, selected: Option<usize>) {
        ui.add_space(3.0);
        let pointed_at = lent.inspector.latest().filter(|_| lent.window.debug);
        let traced = pointed_at
            .and_then(|(_, found)| Some(found.fragments[found.traces.get(self.debugger.trace)?.layer].object));
        self.object = traced.or(self.object);
        let number = self.choose_object(&lent.document.scene, selected);
        let Some((number, mut keys)) =
            number.and_then(|number| Some((number, keys_of(&lent.document.scene, number)?.clone())))
        else {
            return self.invitation(ui, &mut lent);
        };
        let (world, before) = (lent.document.loaded.world.clone(), keys.clone());
        let shader = world.shaders().find(|(draw, _)| draw.object == number).map(|(_, shader)| shader);
        let is_kept = self.heading(ui, &mut lent, &mut keys);
        if let Some(shader) = shader {
            self.body(ui, &mut lent, &mut keys, shader);
        } else {
            ui.weak(if lent.document.is_busy() { "Compiling…" } else { "This object is hidden." });
        }
        if keys != before || !is_kept {
            lent.document.scene.edit_object(number, |object| object.shader = is_kept.then(|| keys.clone()));
            lent.document.scene.cpu.variable.take_if(|_| !is_kept);
            ui.ctx().request_repaint();
        }
    }

    fn close_button(ui: &mut Ui) -> bool {
        ui.small_button("×").on_hover_text("Close this tool.").clicked()
    }

    /// Which object is meant, where there are several.
    fn object_menu(&mut self, ui: &mut Ui, scene: &Scene) {
        for (number, (_, object)) in
            scene.keyed_objects().into_iter().enumerate().filter(|(_, (_, object))| object.mesh.is_some()).take(40)
        {
            ui.selectable_value(&mut self.object, Some(number), object.title());
        }
    }

    fn invitation(&mut self, ui: &mut Ui, lent: &mut Lent) {
        lent.window.shader &= !egui::Sides::new().show(ui, |ui| ui.heading("Shader"), Self::close_button).1;
        let Some(number) = self.object else { return drop(ui.label("Open a model first.")) };
        ui.label("Give an object GLSL of your own. OpenGL and Close2GL both run it, and Close2GL can show what each line computes.");
        widgets::row(ui, "Object", "The one that gets the shader.", |ui| {
            ui.horizontal_wrapped(|ui| self.object_menu(ui, &lent.document.scene))
        });
        widgets::row(ui, "Start from", "A short fragment shader to edit.", |ui| {
            ui.horizontal_wrapped(|ui| {
                for (_, text) in TEMPLATES
                    .into_iter()
                    .filter(|(label, _)| ui.add(Button::new(*label).wrap_mode(egui::TextWrapMode::Extend)).clicked())
                {
                    let keys = ShaderKeys { fragment_source: Some(text.into()), ..ShaderKeys::default() };
                    lent.document.scene.edit_object(number, |object| object.shader = Some(keys.clone()));
                    (self.stage, lent.window.debug) = (Stage::Fragment, false);
                }
            })
        });
        widgets::row(ui, "Or", "A vertex or a fragment shader in GLSL 3.30.", |ui| {
            if ui.button("Open a file…").clicked() {
                lent.requests.push(Request::AskForPath(Purpose::Shader));
            }
            ui.weak(crate::app::desktop::words(ui.ctx(), "You can also drop files on the window."));
        });
    }

    /// Returns whether the object is to keep its shader.
    fn heading(&mut self, ui: &mut Ui, lent: &mut Lent, keys: &mut ShaderKeys) -> bool {
        let (mut is_kept, stage) = (true, self.stage);
        let [path, text] = keys.stage_mut(stage);
        let is_unsaved = path.is_some() && text.is_some();
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for (one, label) in Stage::BOTH.into_iter().zip(["Vertex", "Fragment"]) {
                self.stage = if ui.add(Button::new(label).selected(one == stage)).clicked() { one } else { self.stage };
            }
            ui.separator();
            for (is_debug, label, help) in [
                (false, "Edit", "Both pictures follow as you type."),
                (true, "Debug", "What each line computes for a pixel."),
            ] {
                let is_clicked =
                    ui.add(Button::new(label).selected(lent.window.debug == is_debug)).on_hover_text(help).clicked();
                lent.window.debug = if is_clicked { is_debug } else { lent.window.debug };
            }
            ui.separator();
            ui.menu_button("Source ▾", |ui| {
                let asks = [("Open a file…", Purpose::Shader), ("Save to a new file…", Purpose::SaveShader(stage))];
                asks.into_iter()
                    .filter(|(label, _)| ui.button(*label).clicked())
                    .for_each(|(_, purpose)| lent.requests.push(Request::AskForPath(purpose)));
                text.take_if(|_| ui.add_enabled(is_unsaved, Button::new("Return to the file's text")).clicked());
                ui.menu_button("Another object", |ui| self.object_menu(ui, &lent.document.scene));
                is_kept = !ui.button("Remove the shader").clicked();
            });
            let is_asked = ui.ctx().text_edit_focused()
                && ui.input_mut(|input| input.consume_shortcut(&Command::Save.entry().shortcut));
            if is_unsaved && ui.button("Save").on_hover_text("Write this text to its file.").clicked() || is_asked {
                lent.requests.push(if path.is_some() {
                    Request::SaveShader(stage)
                } else {
                    Request::Run(Command::Save)
                });
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                lent.window.shader &= !Self::close_button(ui);
                let name = path.as_deref().and_then(|path| std::path::Path::new(path).file_name()?.to_str());
                let name = name.unwrap_or(if text.is_some() { "kept in the scene" } else { "built in" });
                ui.add(egui::Label::new(RichText::new(name).weak()).truncate());
            });
        });
        is_kept
    }

    fn body(&mut self, ui: &mut Ui, lent: &mut Lent, keys: &mut ShaderKeys, shader: &UserShader) {
        let source = &shader.newest.sources[self.stage as usize];
        let of_driver = lent.renderers.gl.renderer.as_ref().ok().and_then(|gl| gl.user_shader_error());
        let error = shader.newest.error().or(lent.renderers.trial.error().or(of_driver).cloned());
        let mut marked: Vec<u32> = error.iter().filter_map(|error| Some(error.line_in(&source.name)? as u32)).collect();
        let most_height = 0.4 * ui.available_height();
        let is_bare = egui::Frame::new().inner_margin(egui::Margin { top: 4, bottom: 2, ..Default::default() });
        egui::Panel::bottom("uniforms").resizable(false).frame(is_bare).show(ui, |ui| {
            egui::ScrollArea::vertical()
                .max_height(most_height)
                .min_scrolled_height(most_height)
                .auto_shrink([false, true])
                .show(ui, |ui| {
                    match &error {
                        Some(error) => drop(
                            ui.add(
                                egui::Label::new(
                                    RichText::new(error.without_folder().to_string())
                                        .color(ui.visuals().error_fg_color),
                                )
                                .wrap(),
                            ),
                        ),
                        None => marked.extend(self.list_faults(ui, lent)),
                    }
                    debugger::shown_variable(ui, &mut lent.document.scene.cpu.variable, lent.renderers);
                    if let Some(sampler) =
                        uniforms::show(ui, keys, shader, &mut lent.document.clock, !lent.window.debug)
                    {
                        self.sampler = sampler;
                        lent.requests.push(Request::AskForPath(Purpose::ShaderImage));
                    }
                });
        });
        if lent.window.debug {
            return self.debugger.show(
                ui,
                self.stage,
                shader,
                lent.inspector.latest(),
                &mut lent.document.scene.cpu.variable,
            );
        }
        let mut text = keys.source(self.stage).as_ref().unwrap_or(&source.text).clone();
        if editor::show(ui, (self.object, self.stage as usize), &mut text, &marked) {
            *keys.stage_mut(self.stage)[1] = Some(text);
        }
    }

    /// Returns their lines in the stage that shows.
    fn list_faults(&mut self, ui: &mut Ui, lent: &mut Lent) -> Vec<u32> {
        let Some((state, faults)) = self.faults.latest() else { return Vec::new() };
        let (size, own): (Size, Vec<&FoundFault>) =
            (state.size, faults.iter().filter(|found| Some(found.object) == self.object).take(3).collect());
        let lines = own.iter().filter(|found| found.stage == self.stage).map(|found| found.fault.line).collect();
        for FoundFault { stage, fault, count, pixel, .. } in own {
            ui.horizontal_top(|ui| {
                if ui.button("Show").on_hover_text("Go to the line, and to a pixel where it happens.").clicked() {
                    pixel.inspect(|&pixel| lent.inspector.pin(pixel, size));
                    (self.stage, self.debugger.line_to_show, lent.window.debug) =
                        (*stage, Some(fault.line), pixel.is_some());
                }
                let (things, of) =
                    if *stage == Stage::Vertex { ("vertices", " of the vertex shader") } else { ("pixels", "") };
                let words = format!("Line {}{of}, in {} {things}: {}", fault.line, grouped(*count as u64), fault.cause);
                ui.add(egui::Label::new(RichText::new(words).color(ui.visuals().warn_fg_color)).wrap())
                    .on_hover_text(listing::fault(fault));
            });
        }
        lines
    }
}
