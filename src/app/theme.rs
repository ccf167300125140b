//! Text sizes and colours, chosen to be read from the back of a room.

use super::preferences::Preferences;
use eframe::egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use eframe::egui::{self, Color32, FontId, TextStyle};

/// While presenting, the window is laid out as if it were this large, so that text grows with the screen.
const PRESENTED_PT: egui::Vec2 = egui::vec2(1060.0, 600.0);
pub const SIDE_PANEL_PT: f32 = 336.0;

/// Marks laid over the pictures.
pub const MARK: Color32 = Color32::from_rgb(255, 225, 60);

pub fn apply(ctx: &egui::Context, preferences: &Preferences) {
    ctx.set_theme(preferences.theme);
    ctx.set_zoom_factor(1.0);
    // The text font lacks arrows and subscripts, and the symbol on the colour picker's button.
    for (name, font) in
        [("signs", epaint_default_fonts::HACK_REGULAR), ("symbols", epaint_default_fonts::NOTO_EMOJI_REGULAR)]
    {
        let fallback = InsertFontFamily { family: egui::FontFamily::Proportional, priority: FontPriority::Lowest };
        ctx.add_font(FontInsert::new(name, egui::FontData::from_static(font), vec![fallback]));
    }
    ctx.all_styles_mut(|style| {
        let sizes =
            [(TextStyle::Small, 12.0), (TextStyle::Body, 14.0), (TextStyle::Button, 14.0), (TextStyle::Heading, 18.0)];
        style.text_styles.extend(sizes.map(|(name, size)| (name, FontId::proportional(size))));
        style.text_styles.insert(TextStyle::Monospace, FontId::monospace(11.5));
        style.spacing.item_spacing = egui::vec2(6.0, 5.0);
        style.spacing.button_padding = egui::vec2(6.0, 2.0);
        style.spacing.interact_size.y = 20.0;
        style.spacing.slider_width = 130.0;
        style.spacing.indent = 14.0;
        style.spacing.tooltip_width = 340.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        style.number_formatter =
            egui::style::NumberFormatter::new(|value, decimals| short_number(value, *decimals.start()));

        // egui's own greys wash out on a projector.
        let visuals = &mut style.visuals;
        let (text, weak) = if visuals.dark_mode { (222, 165) } else { (25, 90) };
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(text);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(text);
        visuals.weak_text_color = Some(Color32::from_gray(weak));
        visuals.slider_trailing_fill = true;
        if visuals.dark_mode {
            visuals.panel_fill = Color32::from_rgb(34, 36, 42);
            visuals.window_fill = Color32::from_rgb(38, 40, 47);
            visuals.selection.bg_fill = Color32::from_rgb(30, 95, 160);
            visuals.selection.stroke.color = Color32::WHITE;
            visuals.error_fg_color = Color32::from_rgb(255, 120, 110);
        } else {
            visuals.selection.stroke.color = Color32::from_rgb(0, 40, 80);
            visuals.warn_fg_color = Color32::from_rgb(160, 80, 0);
            visuals.error_fg_color = Color32::from_rgb(190, 20, 20);
        }
    });
}

/// At most five digits, or seven of a whole number, so that no field widens its panel.
pub fn short_number(value: f64, least_decimals: usize) -> String {
    if value != 0.0 && !(1e-4..1e7).contains(&value.abs()) {
        return format!("{value:.1e}");
    }
    let most_decimals = (4 - value.abs().log10().floor().max(0.0) as i32).max(0) as usize;
    let text = format!("{:.most_decimals$}", value + 0.0);
    let needed = text.split_once('.').map_or(0, |(_, decimals)| decimals.trim_end_matches('0').len());
    format!("{:.*}", needed.max(least_decimals.min(most_decimals)), value + 0.0)
}

pub fn zoom_to_present(ctx: &egui::Context) {
    let fitting = (ctx.content_rect().size() * ctx.zoom_factor() / PRESENTED_PT).min_elem();
    // In steps, so that rounding cannot make it flutter.
    ctx.set_zoom_factor(((fitting * 10.0 + 0.1).floor() / 10.0).clamp(1.0, 4.0));
}

/// How bright a colour looks.
pub fn brightness(color: glam::Vec3) -> f32 {
    color.dot(glam::Vec3::new(0.3, 0.59, 0.11))
}

pub fn accent(ui: &egui::Ui) -> Color32 {
    if ui.visuals().dark_mode { Color32::from_rgb(120, 190, 255) } else { Color32::from_rgb(10, 90, 170) }
}

/// The area behind the pictures.
pub fn stage_color(visuals: &egui::Visuals) -> Color32 {
    if visuals.dark_mode { Color32::from_rgb(44, 46, 54) } else { Color32::from_rgb(208, 211, 218) }
}

/// A triangle that is smooth on its left and made of pixels on its right.
pub fn icon() -> egui::IconData {
    const SIDE: u32 = 256;
    let pixel = |index: u32| {
        let (x, y) = (index % SIDE, index / SIDE);
        let [x, y] =
            if x < SIDE / 2 { [x, y] } else { [x, y].map(|at| at / 24 * 24 + 12) }.map(|at| at as f32 / SIDE as f32);
        let top = (0.9 - y) / 0.84;
        let right = (x - 0.04) / 0.92 - top / 2.0;
        let weights = glam::Vec3::new(1.0 - top - right, right, top);
        let [red, green, blue] = crate::scene::color::bytes(weights.max(glam::Vec3::ZERO).powf(0.5));
        [red, green, blue, if weights.min_element() >= 0.0 { 255 } else { 0 }]
    };
    egui::IconData { rgba: (0..SIDE * SIDE).flat_map(pixel).collect(), width: SIDE, height: SIDE }
}

#[cfg(test)]
mod tests {
    /// Run with `WRITE_ICON=1` to write the file anew.
    #[test]
    fn the_archives_icon_is_the_windows() {
        let (icon, path) = (super::icon(), concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/close2gl.png"));
        let drawn = image::RgbaImage::from_raw(icon.width, icon.height, icon.rgba).unwrap();
        if std::env::var_os("WRITE_ICON").is_some() {
            drawn.save(path).unwrap();
        }
        assert!(image::open(path).unwrap().into_rgba8() == drawn);
    }
}
