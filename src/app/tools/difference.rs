//! The pane that compares the two pictures: by how much they differ, by why, with a wipe, or by flipping between them.

use crate::analysis::allowed::{Cause, TOLERANCE};
use crate::analysis::difference::{self, Comparison};
use crate::analysis::maps;
use crate::analysis::report::grouped;
use crate::app::document::Document;
use crate::app::paint::{self, Canvas, Image, caption, legend, sized_caption};
use crate::app::preferences::{DifferenceStyle, Preferences};
use crate::app::renderers::{Pair, Renderers};
use crate::app::widgets;
use crate::app::worker::{Derived, with_patience};
use crate::cpu::CpuRenderer;
use crate::scene::LoadedScene;
use eframe::egui::{self, Align2, Color32, Rect, Ui};
use std::sync::Arc;

/// It keeps its own copies of a matching pair, since the renderers' own pictures can be a frame apart.
pub struct Difference {
    /// What the textures were made from, with the heat map's gain.
    made_from: Option<(Pair, f32)>,
    /// The heat map is made at once. The verdict and the map of causes follow from a worker.
    judgements: Derived<Pair, LoadedScene, (Comparison, Arc<egui::ColorImage>)>,
    heat_map: Option<egui::TextureHandle>,
    cause_map: Option<egui::TextureHandle>,
    gl: Option<egui::TextureHandle>,
    cpu: Option<egui::TextureHandle>,
    /// From -0.5, the left edge, to 0.5.
    wipe: f32,
    is_flipped: bool,
}

impl Difference {
    pub fn new(ctx: &egui::Context) -> Self {
        let mut renderer = CpuRenderer::default();
        let judgements = Derived::spawn(ctx, move |pair: &Pair, loaded: LoadedScene, is_outdated| {
            let judged = difference::compare(&mut renderer, &loaded, pair.pictures(), &with_patience(is_outdated))?;
            Some((
                judged.comparison,
                Arc::new(widgets::color_image(&maps::cause_map(pair.pictures(), &judged.rulings))),
            ))
        });
        let (made_from, heat_map, cause_map, gl, cpu) = Default::default();
        Self { made_from, judgements, heat_map, cause_map, gl, cpu, wipe: 0.0, is_flipped: false }
    }

    pub fn update(
        &mut self,
        ctx: &egui::Context,
        renderers: &mut Renderers,
        document: &Document,
        gain: f32,
        wants_verdict: bool,
    ) {
        let (found, is_judged) = (renderers.pair(), wants_verdict && document.why_no_verdict().is_none());
        // A pair is judged against the scene that it shows, so one that an edit has overtaken is not.
        let is_new = match found.as_ref().filter(|(state, _)| is_judged && state.revision == document.revision) {
            Some((_, pair)) => self.judgements.update(pair.clone(), || document.loaded.clone()),
            None => self.judgements.poll(),
        };
        if let Some((_, (_, image))) = self.judgements.latest().filter(|_| is_new || self.cause_map.is_none()) {
            widgets::upload(ctx, &mut self.cause_map, image.clone());
        }
        let Some(made_from) = found.map(|(_, pair)| (pair, gain)).filter(|new| self.made_from.as_ref() != Some(new))
        else {
            return;
        };
        let pair @ [gl, cpu] = made_from.0.pictures();
        widgets::upload(ctx, &mut self.heat_map, widgets::color_image(&maps::heat_map(pair, gain)));
        widgets::upload(ctx, &mut self.gl, widgets::color_image(gl));
        widgets::upload(ctx, &mut self.cpu, widgets::color_image(cpu));
        self.made_from = Some(made_from);
    }

    /// While the pane is hidden.
    pub fn rest(&mut self) {
        if self.judgements.poll() {
            self.cause_map = None;
        }
    }

    pub fn is_busy(&self) -> bool {
        self.judgements.is_busy()
    }

    pub fn comparison(&self) -> Option<&Comparison> {
        self.judgements.latest().map(|(_, (comparison, _))| comparison)
    }

    pub fn summary(&self) -> String {
        match self.comparison() {
            None if self.is_busy() => "judging…".into(),
            None => "needs both renderers".into(),
            Some(found) if found.differing == 0 => "agree: no pixel differs".into(),
            Some(found) if found.wrong == 0 => format!("agree: all {} allowed", grouped(found.differing)),
            Some(found) if found.agree => format!("agree: {} of {} wrong", found.wrong, grouped(found.differing)),
            Some(found) => format!("DISAGREE: {} wrong", grouped(found.wrong)),
        }
    }

    pub fn image(&self, style: DifferenceStyle) -> Option<Image> {
        let texture = match style {
            DifferenceStyle::HeatMap => &self.heat_map,
            DifferenceStyle::Causes => &self.cause_map,
            DifferenceStyle::Flip if self.is_flipped => &self.cpu,
            DifferenceStyle::Flip | DifferenceStyle::Wipe => &self.gl,
        };
        texture.as_ref().map(Image::top_down)
    }

    fn causes(&self) -> Vec<([u8; 3], String)> {
        let mut entries =
            vec![(maps::IDENTICAL, "identical".into()), (maps::NEARLY, format!("within {TOLERANCE} of 255"))];
        if let Some(found) = self.comparison() {
            let allowed = found.allowed.counts().into_iter();
            entries.extend(
                allowed.map(|(cause, count)| (maps::color_of(cause), format!("{} {}", cause.label(), grouped(count)))),
            );
            entries.push((maps::WRONG, format!("wrong {}", grouped(found.wrong))));
        }
        entries
    }

    /// Returns whether the pointer was used here, and so should not move the camera.
    pub fn handle(&mut self, response: &egui::Response, style: DifferenceStyle) -> bool {
        let is_plain = response.ctx.input(|input| input.modifiers.is_none() && input.pointer.primary_down());
        match (style, response.interact_pointer_pos().filter(|_| is_plain)) {
            (DifferenceStyle::Wipe, Some(pointer)) => {
                self.wipe = ((pointer.x - response.rect.center().x) / response.rect.width()).clamp(-0.5, 0.5)
            }
            (DifferenceStyle::Flip, _) if response.clicked() => self.is_flipped ^= true,
            _ => return false,
        }
        true
    }

    /// The part of a wipe that shows Close2GL's picture, and that picture.
    pub fn close2gls_part(&self, pane: Rect, style: DifferenceStyle) -> Option<(Rect, Image)> {
        let cpu = self.cpu.as_ref().filter(|_| style == DifferenceStyle::Wipe)?;
        Some((pane.with_min_x(pane.center().x + self.wipe * pane.width()), Image::top_down(cpu)))
    }

    pub fn paint_wipe(&self, Canvas { painter, whole, .. }: &Canvas, style: DifferenceStyle) {
        let pane = painter.clip_rect();
        let Some((part, image)) = self.close2gls_part(pane, style) else { return };
        let x = part.left();
        image.paint(&painter.with_clip_rect(part), *whole);
        paint::line(painter, [pane.top(), pane.bottom()].map(|y| egui::pos2(x, y)), 1.5, Color32::WHITE);
        caption(painter, egui::pos2(x, pane.bottom() - 8.0), Align2::CENTER_BOTTOM, "←→", Color32::WHITE);
    }

    /// Returns the height below which the picture is free of them.
    pub fn paint_words(&self, canvas: &Canvas, style: DifferenceStyle, gain: f32, versus: Option<[String; 2]>) -> f32 {
        let (painter, inside) = (&canvas.painter, canvas.pane().shrink(8.0));
        let name = |side: usize, align: Align2| {
            let settings = versus.as_ref().map(|labels| format!("\n{}", labels[side])).unwrap_or_default();
            let (text, size_pt) =
                (["OpenGL", "Close2GL"][side].to_owned() + &settings, (inside.width() / 30.0).clamp(13.0, 21.0));
            sized_caption(painter, align.pos_in_rect(&inside), align, &text, Color32::WHITE, size_pt).bottom()
        };
        match style {
            DifferenceStyle::Wipe => return name(0, Align2::LEFT_TOP).max(name(1, Align2::RIGHT_TOP)),
            DifferenceStyle::Flip => return name(usize::from(self.is_flipped), Align2::LEFT_TOP),
            DifferenceStyle::Causes => legend(painter, inside.left_bottom(), &self.causes()),
            DifferenceStyle::HeatMap => heat_legend(painter, inside, gain),
        }
        inside.top()
    }

    pub fn footer(&mut self, ui: &mut Ui, preferences: &mut Preferences) {
        ui.spacing_mut().item_spacing.x = 3.0;
        let styles = [
            (
                DifferenceStyle::HeatMap,
                "Heat",
                "Each pixel's largest channel error. A pixel is counted as differing when that is over 4 of 255.",
            ),
            (
                DifferenceStyle::Causes,
                "Causes",
                "Why each pixel differs: the freedom in OpenGL's specification that allows it, or red if none does.",
            ),
            (
                DifferenceStyle::Wipe,
                "Wipe",
                "OpenGL on the left of a line, Close2GL on its right. Drag in the picture to move it.",
            ),
            (
                DifferenceStyle::Flip,
                "Flip",
                "One picture at a time, in the same place. Click it to flip: the eye catches any change.",
            ),
        ];
        let present =
            styles.iter().find(|(style, ..)| *style == preferences.difference_style).map_or("", |style| style.1);
        let mut buttons = |ui: &mut Ui| {
            for (style, label, help) in styles {
                ui.selectable_value(&mut preferences.difference_style, style, label).on_hover_text(help);
            }
        };
        if ui.available_width() > 390.0 {
            buttons(ui);
        } else {
            egui::ComboBox::from_id_salt("style").width(70.0).selected_text(present).show_ui(ui, buttons);
        }
        ui.spacing_mut().slider_width = (ui.available_width() - 90.0).clamp(20.0, 160.0);
        match preferences.difference_style {
            DifferenceStyle::HeatMap => {
                let gain = widgets::slider(&mut preferences.difference_gain, 1.0..=255.0)
                    .logarithmic(true)
                    .max_decimals(0)
                    .text("gain");
                ui.add(gain).on_hover_text("Errors are multiplied by this, so that small ones show.")
            }
            DifferenceStyle::Causes => {
                let freedoms = Cause::ALL.map(|cause| format!("{}: {}", cause.label(), cause.freedom()));
                ui.add(egui::Label::new(egui::RichText::new("Only red is wrong. What is allowed?").weak()).truncate())
                    .on_hover_text(freedoms.join("\n\n"))
            }
            DifferenceStyle::Wipe => ui.add(widgets::slider(&mut self.wipe, -0.5..=0.5).show_value(false).text("wipe")),
            DifferenceStyle::Flip => ui.checkbox(&mut self.is_flipped, "Close2GL"),
        };
    }
}

fn heat_legend(painter: &egui::Painter, inside: Rect, gain: f32) {
    let low = caption(painter, inside.left_bottom(), Align2::LEFT_BOTTOM, "error 1", Color32::WHITE);
    legend(painter, low.left_top() - egui::vec2(0.0, 3.0), &[(maps::IDENTICAL, "identical".into())]);
    let bar = Rect::from_min_size(
        low.right_top() + egui::vec2(2.0, 5.0),
        egui::vec2((inside.width() - 140.0).clamp(16.0, 128.0), low.height() - 10.0),
    );
    for step in 0..32 {
        let [red, green, blue] = maps::heat(step as f32 / 31.0);
        painter.rect_filled(
            bar.with_min_x(bar.left() + bar.width() * step as f32 / 32.0),
            0.0,
            Color32::from_rgb(red, green, blue),
        );
    }
    caption(
        painter,
        egui::pos2(bar.right() + 2.0, inside.bottom()),
        Align2::LEFT_BOTTOM,
        &format!("{:.0} of 255", 255.0 / gain),
        Color32::WHITE,
    );
}
