//! The widget for each kind of binding.

use crate::app::{theme, widgets};
use crate::import::bindings::{Binding, Edits, KeyedScene};
use eframe::egui::{self, RichText, Ui};

const SLIDER_PT: f32 = 100.0;
const VALUE_PT: f32 = 58.0;

/// Returns what the user has just asked for.
pub fn show(ui: &mut Ui, name: &str, binding: &Binding, now: &KeyedScene) -> Option<Edits> {
    let accent = theme::accent(ui);
    let button = |ui: &mut Ui, label: &str, is_on: bool| {
        let text = if is_on { RichText::new(label) } else { RichText::new(label).color(accent) };
        ui.add(egui::Button::new(text).selected(is_on).stroke((1.0, accent.gamma_multiply(0.7)))).clicked()
    };
    match binding {
        Binding::Switch { label, on, off } => {
            let is_on = now.has(on);
            button(ui, label, is_on).then(|| if is_on { off.clone() } else { on.clone() })
        }
        Binding::Buttons(buttons) => {
            let mut asked = None;
            for (index, (label, edits)) in buttons.iter().enumerate() {
                ui.add_space(if index > 0 { 3.0 } else { 0.0 });
                asked = button(ui, label, now.has(edits)).then(|| edits.clone()).or(asked);
            }
            asked
        }
        Binding::Slider { keys, range, is_whole, is_logarithmic, unit } => {
            let mut value = *now.numbers(&keys[0]).first()?;
            let content = |ui: &mut Ui| {
                let outline = ui.visuals().widgets.inactive.corner_radius;
                ui.painter().rect_stroke(
                    ui.max_rect(),
                    outline,
                    (1.0, accent.gamma_multiply(0.7)),
                    egui::StrokeKind::Inside,
                );
                ui.add_space(6.0);
                ui.spacing_mut().slider_width = SLIDER_PT;
                let slider = widgets::slider(&mut value, range.clone()).logarithmic(*is_logarithmic).show_value(false);
                let response = ui.add(if *is_whole { slider.integer() } else { slider });
                response.widget_info(|| egui::WidgetInfo::slider(true, value, name));
                ui.add_space(5.0);
                ui.label(
                    RichText::new(three_digits(value) + unit).font(egui::FontId::proportional(14.0)).color(accent),
                );
                response.changed()
            };
            widgets::fixed_width(ui, SLIDER_PT + VALUE_PT, content).then(|| now.edits_to(keys, &[value]))
        }
        Binding::Numbers { keys } => {
            let (mut values, mut is_changed) = (now.numbers(&keys[0]), false);
            for value in &mut values {
                let speed = 0.005 * value.abs().max(1.0) as f32;
                is_changed |= ui.add_sized([VALUE_PT, 20.0], widgets::number(value, -1e9..=1e9, speed)).changed();
                ui.add_space(3.0);
            }
            is_changed.then(|| now.edits_to(keys, &values))
        }
    }
}

fn three_digits(value: f64) -> String {
    let step = 10_f64.powf((value.abs().max(1e-9).log10().floor() - 2.0).clamp(-4.0, 0.0));
    theme::short_number((value / step).round() * step, 0)
}
