//! A shader's text to type in, with its lines numbered.

use super::highlight::{self, FONT};
use eframe::egui::{self, Ui};

pub const GUTTER_PT: f32 = 32.0;

/// Returns whether the text was changed. The `marked` lines have something wrong with them.
pub fn show(ui: &mut Ui, id: (Option<usize>, usize), text: &mut String, marked: &[u32]) -> bool {
    ui.painter().rect_filled(ui.available_rect_before_wrap(), 4.0, ui.visuals().extreme_bg_color);
    let room = ui.available_size();
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, _: f32| {
        let job = highlight::job(ui, &highlight::pieces(text.as_str()), 1.0);
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let content = |ui: &mut Ui| {
        let left = ui.cursor().left();
        ui.add_space(GUTTER_PT);
        let edit = egui::TextEdit::multiline(text).id_salt(id).code_editor().font(FONT).layouter(&mut layouter);
        let output =
            edit.frame(egui::Frame::new().inner_margin(4)).min_size(room - egui::vec2(GUTTER_PT + 12.0, 12.0)).show(ui);
        for (row, number) in output.galley.rows.iter().zip(1_u32..) {
            let rows = row.rect().translate(output.galley_pos.to_vec2()).y_range();
            let whole = egui::Rect::from_x_y_ranges(left..=output.response.rect.right(), rows);
            if !ui.is_rect_visible(whole) {
                continue;
            }
            if marked.contains(&number) {
                ui.painter().rect_filled(whole, 0.0, ui.visuals().error_fg_color.gamma_multiply(0.25));
            }
            let corner = egui::pos2(left + GUTTER_PT - 4.0, rows.min);
            ui.painter().text(
                corner,
                egui::Align2::RIGHT_TOP,
                number,
                FONT,
                ui.visuals().weak_text_color().gamma_multiply(0.7),
            );
        }
        output.response.changed()
    };
    egui::ScrollArea::both().id_salt(id).auto_shrink(false).show(ui, |ui| ui.horizontal_top(content).inner).inner
}
