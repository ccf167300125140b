//! A shader's source, with the values that each line computed for one pixel, or for one of its triangle's vertices.

use super::editor::GUTTER_PT;
use super::highlight::{self, FONT, Kind};
use crate::analysis::listing;
use crate::app::renderers::Renderers;
use crate::app::widgets;
use crate::cpu::{Inspection, Outcome};
use crate::glsl::observers::{Shown, Trace, Traced};
use crate::glsl::{Compiled, Stage};
use crate::scene::{UserShader, Variable, color};
use eframe::egui::{self, Button, Color32, RichText, Ui};
use std::collections::BTreeMap;

const STEPPER_PT: f32 = 175.0;

#[derive(Default)]
pub struct Debugger {
    /// Which of the pixel's traces shows, and which of its vertices.
    pub trace: usize,
    vertex: usize,
    /// For each stage: the turn of each loop, and the call of each function, that is wanted.
    runs: [BTreeMap<usize, usize>; 2],
    pub line_to_show: Option<u32>,
    /// The controls' selected object, as it was last seen.
    pub selected: Option<Option<usize>>,
}

/// One stage, as it is listed.
struct Listing<'a> {
    stage: Stage,
    compiled: &'a Compiled,
    /// `None` where the shader does not reach the pixel.
    traced: Option<(&'a Trace, Shown<'a>)>,
    runs: &'a mut BTreeMap<usize, usize>,
    variable: &'a mut Option<Variable>,
    right_pt: f32,
}

fn value_color(ui: &Ui) -> Color32 {
    if ui.visuals().dark_mode { crate::app::theme::MARK } else { Color32::from_rgb(120, 80, 0) }
}

impl Debugger {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        stage: Stage,
        shader: &UserShader,
        found: Option<([u32; 2], &Inspection)>,
        variable: &mut Option<Variable>,
    ) {
        let traces = found.map_or(&[][..], |(_, found)| &found.traces);
        self.trace = if self.trace < traces.len() { self.trace } else { 0 };
        ui.horizontal_wrapped(|ui| self.subject(ui, stage, found));
        let trace = traces.get(self.trace);
        let Some((build, Ok(program))) =
            trace.map(|trace| &trace.build).or(shader.running.as_ref()).map(|build| (build, &build.program))
        else {
            return drop(ui.weak("The shader must compile before it can be debugged."));
        };
        let runs = &mut self.runs[stage as usize];
        let trace =
            trace.map(|trace| if stage == Stage::Vertex { &trace.vertices[self.vertex] } else { &trace.fragment });
        let (traced, right_pt) = (trace.map(|trace| (trace, trace.shown(runs))), ui.max_rect().right() - 12.0);
        let mut listing = Listing { stage, compiled: program.stage(stage), traced, runs, variable, right_pt };

        ui.painter().rect_filled(ui.available_rect_before_wrap(), 4.0, ui.visuals().extreme_bg_color);
        let text = build.sources[stage as usize].text.replace('\t', "    ");
        egui::ScrollArea::both().id_salt(stage.key()).auto_shrink(false).show(ui, |ui| {
            (ui.spacing_mut().item_spacing, ui.spacing_mut().interact_size.y) = (egui::vec2(5.0, 0.0), 16.0);
            ui.spacing_mut().button_padding = egui::vec2(4.0, 0.0);
            ui.add_space(4.0);
            for (pieces, number) in
                highlight::pieces(&text).split_inclusive(|(piece, _)| piece.ends_with('\n')).zip(1..)
            {
                let row = ui.scope(|ui| listing.line(ui, number, pieces)).response;
                if self.line_to_show.take_if(|line| *line == number).is_some() {
                    row.scroll_to_me(Some(egui::Align::Center));
                }
            }
        });
    }

    /// Which pixel it is, and a choice among its fragments and vertices.
    fn subject(&mut self, ui: &mut Ui, stage: Stage, found: Option<([u32; 2], &Inspection)>) {
        let Some(([x, y], found)) = found.filter(|(_, found)| !found.traces.is_empty()) else {
            return drop(ui.label("Click a pixel of an object that has a shader."));
        };
        ui.strong(format!("Pixel {x}, {y}"));
        widgets::swatch(ui, found.cpu);
        ui.spacing_mut().item_spacing.x = 3.0;
        for (index, trace) in found.traces.iter().enumerate() {
            let label = match found.fragments[trace.layer].outcome {
                Outcome::Discarded => "discarded",
                Outcome::Blended => "blended",
                _ if found.traces.len() == 1 => continue,
                _ => "visible",
            };
            self.trace =
                if ui.add(Button::new(label).selected(index == self.trace)).clicked() { index } else { self.trace };
        }
        for vertex in (0..3).filter(|_| stage == Stage::Vertex) {
            let button = ui.add(Button::new(format!("v{vertex}")).selected(vertex == self.vertex));
            self.vertex =
                if button.on_hover_text("A corner of the pixel's triangle.").clicked() { vertex } else { self.vertex };
        }
        let is_cut_short = found.traces[self.trace].fragment.cut_short;
        ui.weak(if is_cut_short {
            " Later turns were not recorded."
        } else {
            " Click a variable to see it as a picture."
        });
    }
}

impl Listing<'_> {
    fn line(&mut self, ui: &mut Ui, number: u32, pieces: &[(&str, Kind)]) {
        let pieces: Vec<(&str, Kind)> =
            pieces.iter().map(|&(piece, kind)| (piece.trim_end_matches('\n'), kind)).collect();
        let is_run = self.traced.as_ref().is_none_or(|(_, shown)| !shown.lines_not_run.contains(&number));
        let values: Vec<&Traced> = self
            .traced
            .iter()
            .flat_map(|(_, shown)| &shown.values)
            .filter(|value| value.line == number)
            .copied()
            .collect();
        let faults: Vec<String> = self
            .traced
            .iter()
            .flat_map(|(trace, _)| &trace.faults)
            .filter(|fault| fault.line == number)
            .map(listing::fault)
            .collect();
        let letter_pt = ui.fonts_mut(|fonts| fonts.glyph_width(&FONT, 'm'));
        let indent_pt =
            GUTTER_PT + letter_pt * (2 + pieces.iter().take_while(|(piece, _)| *piece == " ").count()) as f32;
        let width_of = |value: &Traced| letter_pt * value.text().chars().count() as f32 + 26.0;

        let (mut waiting, mut repeats, right_pt) = (values.iter().peekable(), self.repeats_on(number), self.right_pt);
        ui.horizontal(|ui| {
            let label = RichText::new(format!("{number:>3}"))
                .font(FONT)
                .color(ui.visuals().weak_text_color().gamma_multiply(0.7));
            widgets::fixed_width(ui, GUTTER_PT - 1.0, |ui| ui.label(label));
            let code = ui.add(
                egui::Label::new(highlight::job(ui, &pieces, if is_run { 1.0 } else { 0.35 }))
                    .extend()
                    .sense(egui::Sense::click()),
            );
            self.handle_names(ui, &code, number, &pieces, letter_pt);
            ui.add_space(8.0);
            if ui.cursor().left() + STEPPER_PT < self.right_pt {
                self.steppers(ui, std::mem::take(&mut repeats));
            }
            while let Some(value) = waiting.next_if(|value| ui.cursor().left() + width_of(value) < self.right_pt) {
                show_value(ui, value);
                ui.add_space(10.0);
            }
            if !faults.is_empty() {
                ui.painter().rect_filled(
                    code.rect.expand2(egui::vec2(3.0, 0.0)),
                    2.0,
                    ui.visuals().error_fg_color.gamma_multiply(0.25),
                );
            }
        });
        // What does not fit beside the line goes beneath it.
        let beneath = |ui: &mut Ui, add: &mut dyn FnMut(&mut Ui)| {
            ui.horizontal_top(|ui| {
                ui.add_space(indent_pt);
                let room = egui::vec2((right_pt - ui.cursor().left()).max(200.0), 16.0);
                ui.allocate_ui_with_layout(
                    room,
                    egui::Layout::left_to_right(egui::Align::Center).with_main_wrap(true),
                    add,
                );
            });
        };
        if !repeats.is_empty() {
            beneath(ui, &mut |ui| self.steppers(ui, std::mem::take(&mut repeats)));
        }
        while let Some(first) = waiting.next() {
            beneath(ui, &mut |ui| {
                show_value(ui, first);
                while let Some(value) = waiting.next_if(|value| ui.cursor().left() + width_of(value) < right_pt) {
                    ui.add_space(10.0);
                    show_value(ui, value);
                }
            });
        }
        for fault in faults {
            beneath(ui, &mut |ui| drop(ui.colored_label(ui.visuals().error_fg_color, format!("Undefined: {fault}"))));
        }
    }

    /// A variable is underlined under the pointer, and while it is the picture.
    fn handle_names(&mut self, ui: &Ui, code: &egui::Response, line: u32, pieces: &[(&str, Kind)], letter_pt: f32) {
        if !code.hovered()
            && self.variable.as_ref().is_none_or(|variable| (variable.stage, variable.line) != (self.stage, line))
        {
            return;
        }
        let mut left = code.rect.left();
        for (index, &(word, kind)) in pieces.iter().enumerate() {
            let span = left..=left + letter_pt * word.chars().count() as f32;
            left = *span.end();
            // A word can be a member of several things in one line, so those are told apart by their order.
            let earlier = pieces[..index].iter().filter(|(other, _)| *other == word).count();
            let mentions = self
                .compiled
                .mentions
                .iter()
                .filter(|mention| kind == Kind::Name && mention.line == line && mention.word == word);
            let Some(mention) = mentions.take(earlier + 1).last() else { continue };
            let this = Variable { name: mention.value.name.clone(), line, stage: self.stage, range: None };
            let is_shown = self
                .variable
                .as_ref()
                .is_some_and(|shown| (&shown.name, shown.line, shown.stage) == (&this.name, line, this.stage));
            let is_hovered =
                code.hover_pos().or(code.interact_pointer_pos()).is_some_and(|pointer| span.contains(&pointer.x));
            if is_shown || is_hovered {
                ui.painter().hline(span, code.rect.bottom() - 1.0, (2.0, value_color(ui)));
            }
            if is_hovered {
                ui.ctx().set_cursor_icon(egui::CursorIcon::PointingHand);
                *self.variable = if code.clicked() { (!is_shown).then_some(this) } else { self.variable.take() };
            }
        }
    }

    /// The loops and functions that start on a line, and ran more than once.
    fn repeats_on(&self, line: u32) -> Vec<usize> {
        let Some((trace, shown)) = &self.traced else { return Vec::new() };
        let repeated =
            shown.choices.iter().filter(|&(&scope, &(_, count))| trace.scopes[scope].line == line && count > 1);
        repeated.map(|(&scope, _)| scope).collect()
    }

    fn steppers(&mut self, ui: &mut Ui, scopes: Vec<usize>) {
        let Some((trace, shown)) = &self.traced else { return };
        for (scope, (chosen, count)) in scopes.into_iter().map(|scope| (scope, shown.choices[&scope])) {
            let (noun, mut number) = (if trace.scopes[scope].function.is_some() { "call" } else { "turn" }, chosen + 1);
            ui.spacing_mut().item_spacing.x = 2.0;
            number -= usize::from(
                ui.add_enabled(number > 1, Button::new("←")).on_hover_text(format!("The {noun} before.")).clicked(),
            );
            // As wide as it can get, so that the arrow after it stays under the pointer.
            let size = [68.0 + 16.0 * count.to_string().len() as f32, ui.spacing().interact_size.y];
            let field = widgets::number(&mut number, 1..=count, 0.1);
            ui.add_sized(size, field.prefix(format!("{noun} ")).suffix(format!(" of {count}")));
            number += usize::from(
                ui.add_enabled(number < count, Button::new("→")).on_hover_text(format!("The next {noun}.")).clicked(),
            );
            ui.spacing_mut().item_spacing.x = 5.0;
            if number != chosen + 1 {
                self.runs.insert(scope, number.saturating_sub(1));
                ui.ctx().request_repaint();
            }
        }
    }
}

fn show_value(ui: &mut Ui, value: &Traced) {
    let text = value.text();
    let ink = if text.contains("NaN") || text.contains('?') { ui.visuals().error_fg_color } else { value_color(ui) };
    ui.label(RichText::new(text).font(FONT).color(ink)).on_hover_text(format!("{} {}", value.type_name, value.value));
    let channels = value
        .value
        .as_array()
        .filter(|_| ["vec3", "vec4"].contains(&value.type_name.as_str()) && super::uniforms::is_color(&value.name));
    if let Some(channels) = channels {
        widgets::swatch(
            ui,
            [0, 1, 2].map(|channel| color::byte(channels[channel].as_f64().unwrap_or_default().clamp(0.0, 1.0) as f32)),
        );
    }
}

/// What Close2GL's picture means while it shows a variable, and the way back.
pub fn shown_variable(ui: &mut Ui, variable: &mut Option<Variable>, renderers: &Renderers) {
    let Some(shown) = variable else { return };
    let fitted = renderers.cpu.frame().and_then(|(.., frame)| frame.stats.variable_range);
    let mut is_ended = false;
    ui.horizontal_wrapped(|ui| {
        is_ended = ui.button("Back to colour").clicked();
        let help = "One number is a grey, and more are red, green and blue. Magenta is not a number; dark blue never reached the line.";
        ui.colored_label(value_color(ui), format!("Close2GL shows {}", shown.name)).on_hover_text(help);
        let Some(range) = shown.range.or(fitted) else { return };
        widgets::overriding(&mut shown.range, range, |[black, white]| {
            let speed = 0.005 * (*white - *black).abs().max(1e-6);
            ui.add(widgets::number(black, widgets::ANY_NUMBER, speed).prefix("black "));
            ui.add(widgets::number(white, widgets::ANY_NUMBER, speed).prefix("white "));
        });
    });
    variable.take_if(|_| is_ended);
}
