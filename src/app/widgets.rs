//! Labelled rows and other small widgets that the panels share.
//!
//! None of them changes a value merely by showing it, even one outside its usual range.

use crate::scene::{Choice, Picture, color};
use eframe::egui::{self, Color32, DragValue, Response, Ui, emath::Numeric};
use glam::Vec3;
use std::ops::RangeInclusive;

const LABEL_PT: f32 = 84.0;

/// Typed numbers are kept within what a scene file may hold.
pub const ANY_NUMBER: RangeInclusive<f32> = -1e9..=1e9;

/// A label with a tooltip, then the widgets.
pub fn row<R>(ui: &mut Ui, label: &str, help: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    let content = |ui: &mut Ui| {
        fixed_width(ui, LABEL_PT, |ui| ui.label(label).on_hover_text(super::desktop::words(ui.ctx(), help)));
        add(ui)
    };
    ui.push_id(label, |ui| ui.horizontal(content).inner).inner
}

pub fn fixed_width<R>(ui: &mut Ui, width_pt: f32, add: impl FnOnce(&mut Ui) -> R) -> R {
    let size = egui::vec2(width_pt, ui.spacing().interact_size.y);
    let content = |ui: &mut Ui| {
        ui.set_min_size(size);
        add(ui)
    };
    ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), content).inner
}

/// Disables the widgets if there is a reason, and gives that as their tooltip.
pub fn unless<R>(ui: &mut Ui, reason: Option<&str>, add: impl FnOnce(&mut Ui) -> R) -> R {
    let is_first_reason = ui.is_enabled();
    let shown = ui.add_enabled_ui(reason.is_none(), add);
    if let Some(reason) = reason.filter(|_| is_first_reason) {
        ui.interact(shown.response.rect, shown.response.id.with("reason"), egui::Sense::hover()).on_hover_text(reason);
    }
    shown.inner
}

/// A button for each value.
pub fn choice<C: Choice>(ui: &mut Ui, label: &str, help: &str, value: &mut C) {
    buttons(ui, label, help, value, C::ALL.iter().map(|&option| (option, option.label().to_owned(), option.help())));
}

/// The same for a setting that, until it is chosen, a model's file may have its own value for.
pub fn choice_or_own<C: Choice + Default>(ui: &mut Ui, label: &str, help: &str, key: &mut Option<C>, has_own: bool) {
    if !has_own {
        return overriding(key, C::default(), |value| choice(ui, label, help, value));
    }
    let own = (None, "Model's own".to_owned(), "Each image has what the model's file asks for.");
    let named = C::ALL.iter().map(|&option| (Some(option), option.label().to_owned(), option.help()));
    buttons(ui, label, help, key, std::iter::once(own).chain(named));
}

/// The same for some numbers.
pub fn counts(ui: &mut Ui, label: &str, help: &'static str, value: &mut u32, options: &[u32]) {
    buttons(ui, label, help, value, options.iter().map(|&count| (count, format!("{count}×"), help)));
}

fn buttons<T: PartialEq>(
    ui: &mut Ui,
    label: &str,
    help: &str,
    value: &mut T,
    options: impl Iterator<Item = (T, String, &'static str)>,
) {
    row(ui, label, help, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
            for (option, label, help) in options {
                let button = egui::Button::new(label).selected(*value == option).wrap_mode(egui::TextWrapMode::Extend);
                if ui.add(button).on_hover_text(help).clicked() {
                    *value = option;
                }
            }
        })
    });
}

pub fn check(ui: &mut Ui, label: &str, help: &str, value: &mut bool) -> bool {
    ui.checkbox(value, label).on_hover_text(help).changed()
}

pub fn slider<N: Numeric>(value: &mut N, range: RangeInclusive<N>) -> egui::Slider<'_> {
    egui::Slider::new(value, range).clamping(egui::SliderClamping::Edits)
}

/// Returns whether it was changed.
pub fn slider_row(ui: &mut Ui, label: &str, help: &str, slider: egui::Slider) -> bool {
    row(ui, label, help, |ui| ui.add(slider).on_hover_text(super::desktop::words(ui.ctx(), help)).changed())
}

pub fn number<N: Numeric>(value: &mut N, range: RangeInclusive<N>, speed: f32) -> DragValue<'_> {
    // "nan" parses as a number.
    let parse = |text: &str| {
        text.trim().replace(',', ".").replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
    };
    DragValue::new(value).range(range).clamp_existing_to_range(false).speed(speed).custom_parser(parse)
}

pub fn vector(ui: &mut Ui, label: &str, help: &str, value: &mut Vec3, range: RangeInclusive<f32>, speed: f32) {
    row(ui, label, help, |ui| {
        for component in value.as_mut() {
            ui.add_sized([62.0, 20.0], number(component, range.clone(), speed)).on_hover_text(help);
        }
    });
}

/// The swatch shows the colour as it will appear, which depends on whether the scene is sRGB-encoded.
pub fn color_button(ui: &mut Ui, value: &mut Vec3, is_linear: bool) -> Response {
    let mut bytes = color::bytes(if is_linear { value.map(color::srgb_from_linear) } else { *value });
    let before = bytes;
    let mut response = ui.color_edit_button_srgb(&mut bytes);
    // A dark colour would vanish into the panel.
    ui.painter().rect_stroke(response.rect, 4.0, egui::Stroke::new(1.0, egui::Color32::GRAY), egui::StrokeKind::Inside);
    if bytes != before {
        let shown = Vec3::from(bytes.map(f32::from)) / 255.0;
        *value = if is_linear { shown.map(color::linear_from_srgb) } else { shown };
        response.mark_changed();
    }
    response
}

/// Edits a key that overrides `in_effect`. It is set only once the user changes it.
pub fn overriding<T: Copy + PartialEq>(key: &mut Option<T>, in_effect: T, edit: impl FnOnce(&mut T)) {
    let before = key.unwrap_or(in_effect);
    let mut value = before;
    edit(&mut value);
    if value != before {
        *key = Some(value);
    }
}

/// A paragraph whose first words stand out.
pub fn lead_in(ui: &mut Ui, lead: &str, rest: &str) {
    let (mut job, font) = (egui::text::LayoutJob::default(), egui::TextStyle::Body.resolve(ui.style()));
    job.append(lead, 0.0, egui::TextFormat::simple(font.clone(), super::theme::accent(ui)));
    job.append(rest, 0.0, egui::TextFormat::simple(font, ui.visuals().text_color()));
    ui.with_layout(egui::Layout::top_down(egui::Align::LEFT), |ui| ui.add(egui::Label::new(job).wrap()));
}

pub fn subheading(ui: &mut Ui, text: &str) {
    ui.add_space(4.0);
    ui.colored_label(super::theme::accent(ui), text);
}

pub fn swatch(ui: &mut Ui, [red, green, blue]: [u8; 3]) {
    let (rect, _) = ui.allocate_exact_size(egui::Vec2::splat(14.0), egui::Sense::hover());
    ui.painter().rect(
        rect,
        2.0,
        Color32::from_rgb(red, green, blue),
        ui.visuals().window_stroke,
        egui::StrokeKind::Outside,
    );
}

pub fn color_image(picture: &Picture) -> egui::ColorImage {
    let pixels = picture.pixels.iter().map(|&[red, green, blue, _]| Color32::from_rgb(red, green, blue)).collect();
    egui::ColorImage::new([picture.size.width as usize, picture.size.height as usize], pixels)
}

/// Puts an image in the texture, which is made on first use. It is sampled nearest, so that pixels stay pixels.
pub fn upload(ctx: &egui::Context, texture: &mut Option<egui::TextureHandle>, image: impl Into<egui::ImageData>) {
    match texture {
        Some(texture) => texture.set(image, egui::TextureOptions::NEAREST),
        None => *texture = Some(ctx.load_texture("picture", image, egui::TextureOptions::NEAREST)),
    }
}

/// Lines in a fixed-width font, cut short at the panel's edge.
pub fn monospace_lines(ui: &mut Ui, lines: &[String]) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for line in lines {
            ui.add(egui::Label::new(egui::RichText::new(line).monospace()).truncate());
        }
    });
}
