//! The pane that compares the two pictures: as a heat map, with a wipe, or by flipping between them.

use crate::analysis::difference::{self, Comparison, Tolerance};
use crate::analysis::report::grouped;
use crate::app::paint::{Image, WHOLE, caption};
use crate::app::preferences::{DifferenceStyle, Preferences};
use crate::app::renderers::Renderers;
use crate::app::widgets;
use crate::cpu::Playhead;
use crate::scene::{LoadedScene, Picture};
use eframe::egui::{self, Align2, Color32, Rect, Ui};
use std::sync::Arc;

/// It keeps its own copies of a matching pair, since the renderers' own pictures can be a frame apart.
#[derive(Default)]
pub struct Difference {
    /// What the textures were made from. A new OpenGL picture of the same state means new shaders.
    made_from: Option<(Arc<Picture>, Option<Playhead>, f32)>,
    pub comparison: Option<Comparison>,
    heat_map: Option<egui::TextureHandle>,
    gl: Option<egui::TextureHandle>,
    cpu: Option<egui::TextureHandle>,
    /// From -0.5, the left edge, to 0.5.
    wipe: f32,
    is_flipped: bool,
}

impl Difference {
    pub fn update(&mut self, ctx: &egui::Context, renderers: &mut Renderers, loaded: &LoadedScene, gain: f32) {
        let Some((state, playhead, frame)) = renderers.cpu.frame() else { return };
        let Some(gl) = renderers.gl.picture(state) else { return };
        if self.made_from.as_ref().is_some_and(|made| Arc::ptr_eq(&made.0, &gl) && (made.1, made.2) == (playhead, gain))
        {
            return;
        }
        self.comparison = Some(difference::compare(&gl, &frame.picture, Tolerance::for_scene(loaded)));
        widgets::upload(
            ctx,
            &mut self.heat_map,
            widgets::color_image(&difference::heat_map(&gl, &frame.picture, gain)),
        );
        widgets::upload(ctx, &mut self.gl, widgets::color_image(&gl));
        widgets::upload(ctx, &mut self.cpu, widgets::color_image(&frame.picture));
        self.made_from = Some((gl, playhead, gain));
    }

    pub fn summary(&self) -> String {
        self.comparison.map_or("needs both renderers".into(), |found| {
            format!("{} pixels ({:.2}%)", grouped(found.differing), found.differing_percent)
        })
    }

    pub fn image(&self, preferences: &Preferences) -> Option<Image> {
        let texture = match preferences.difference_style {
            DifferenceStyle::HeatMap => &self.heat_map,
            DifferenceStyle::Flip if self.is_flipped => &self.cpu,
            DifferenceStyle::Flip | DifferenceStyle::Wipe => &self.gl,
        };
        texture.as_ref().map(Image::top_down)
    }

    /// Returns whether the pointer was used here, and so should not move the camera.
    pub fn handle(&mut self, response: &egui::Response, preferences: &Preferences) -> bool {
        match (preferences.difference_style, response.interact_pointer_pos()) {
            (DifferenceStyle::Wipe, Some(pointer)) => {
                self.wipe = ((pointer.x - response.rect.center().x) / response.rect.width()).clamp(-0.5, 0.5)
            }
            (DifferenceStyle::Flip, _) if response.clicked() => self.is_flipped ^= true,
            _ => return false,
        }
        true
    }

    pub fn paint_over(&self, painter: &egui::Painter, picture: Rect, preferences: &Preferences) {
        let inside = picture.shrink(8.0);
        match (preferences.difference_style, &self.cpu) {
            (DifferenceStyle::Wipe, Some(cpu)) => {
                let x = picture.center().x + self.wipe * picture.width();
                Image::top_down(cpu).paint(&painter.with_clip_rect(picture.with_min_x(x)), picture, WHOLE);
                painter.vline(x, picture.y_range(), egui::Stroke::new(1.5, Color32::WHITE));
                caption(painter, inside.left_top(), Align2::LEFT_TOP, "OpenGL", Color32::WHITE);
                caption(painter, inside.right_top(), Align2::RIGHT_TOP, "Close2GL", Color32::WHITE);
            }
            (DifferenceStyle::Flip, _) => {
                caption(
                    painter,
                    inside.left_top(),
                    Align2::LEFT_TOP,
                    if self.is_flipped { "Close2GL" } else { "OpenGL" },
                    Color32::WHITE,
                );
            }
            (DifferenceStyle::HeatMap, _) => legend(painter, inside, preferences.difference_gain),
            (DifferenceStyle::Wipe, None) => {}
        }
    }

    pub fn footer(&mut self, ui: &mut Ui, preferences: &mut Preferences) {
        ui.horizontal(|ui| {
            let styles = [
                (
                    DifferenceStyle::HeatMap,
                    "Heat map",
                    "Each pixel's largest channel error. A pixel is counted as differing when that is over 4 of 255.",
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
            for (style, label, help) in styles {
                ui.selectable_value(&mut preferences.difference_style, style, label).on_hover_text(help);
            }
        });
        ui.spacing_mut().slider_width = (ui.available_width() - 110.0).clamp(40.0, 160.0);
        ui.horizontal(|ui| match preferences.difference_style {
            DifferenceStyle::HeatMap => {
                let gain = widgets::slider(&mut preferences.difference_gain, 1.0..=255.0)
                    .logarithmic(true)
                    .max_decimals(0)
                    .text("gain");
                ui.add(gain).on_hover_text("Errors are multiplied by this, so that small ones show.")
            }
            DifferenceStyle::Wipe => ui.add(widgets::slider(&mut self.wipe, -0.5..=0.5).show_value(false).text("wipe")),
            DifferenceStyle::Flip => ui.checkbox(&mut self.is_flipped, "Show Close2GL"),
        });
    }
}

fn legend(painter: &egui::Painter, inside: Rect, gain: f32) {
    let low = caption(painter, inside.left_bottom(), Align2::LEFT_BOTTOM, "error 0", Color32::WHITE);
    let bar = Rect::from_min_size(
        low.right_top() + egui::vec2(2.0, 5.0),
        egui::vec2((inside.width() - 140.0).clamp(16.0, 128.0), low.height() - 10.0),
    );
    for step in 0..32 {
        let [red, green, blue] = difference::heat(step as f32 / 31.0);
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
