//! Where the pixel lies on its texture: in the whole image, among the texels that are read, and in the mip pyramid.

use super::{plate, text};
use crate::app::{paint, theme, widgets};
use crate::cpu::{Footprint, Winner};
use crate::scene::{Picture, Size, Texture, sides};
use eframe::egui::{self, Align2, Color32, Pos2, Rect, Stroke, Ui};
use glam::{IVec2, Vec2};
use std::sync::Arc;

const TITLE_PT: f32 = 20.0;

/// A square, and a painter that is clipped to it.
type Figure = (egui::Painter, Rect);

/// The image last shown.
#[derive(Default)]
pub struct Thumbnail {
    of: Option<Arc<Texture>>,
    texture: Option<egui::TextureHandle>,
}

pub fn show(ui: &mut Ui, winner: &Winner, thumbnail: &mut Thumbnail) {
    let (Some(footprint), Some(uv), Some(level)) = (&winner.footprint, winner.uv, winner.mip_level) else { return };
    let side_pt = (ui.available_width() - 8.0) / 3.0;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let mut figure = |title: &str, help: &str| {
            let (painter, rect) = plate(ui, egui::vec2(side_pt, side_pt + TITLE_PT), help);
            text(&painter, rect.center_top() + egui::vec2(0.0, 2.0), Align2::CENTER_TOP, title, Color32::WHITE);
            let square = rect.with_min_y(rect.top() + TITLE_PT).shrink(2.0);
            (painter.with_clip_rect(square), square)
        };
        let overview =
            figure(&format!("uv {:.2}, {:.2}", uv.x, uv.y), "The whole image, with u to the right and v up.");
        whole_image(&overview, footprint, uv, thumbnail);
        let help =
            "The texels of the level that is read. The yellow outline is the pixel's square, as it lies on them.";
        texels(&figure("Footprint", help), footprint, uv, level);
        let title =
            if footprint.sampler.filter.uses_mipmaps() { format!("Mip level {level:.2}") } else { "No mipmaps".into() };
        pyramid(&figure(&title, "Each level has half the texels a side of the one below."), footprint, level);
    });
}

fn whole_image(
    &(ref painter, rect): &Figure,
    Footprint { image, sampler, .. }: &Footprint,
    uv: Vec2,
    thumbnail: &mut Thumbnail,
) {
    let small = image.levels.iter().find(|level| level.width.max(level.height) <= 128);
    if let Some(&level) = small.filter(|_| !thumbnail.of.as_ref().is_some_and(|known| Arc::ptr_eq(known, image))) {
        let picture = Picture {
            size: Size { width: level.width, height: level.height },
            pixels: image.level_texels(level).to_vec(),
        };
        widgets::upload(painter.ctx(), &mut thumbnail.texture, widgets::color_image(&picture));
        thumbnail.of = Some(image.clone());
    }
    let size = image.size();
    if let Some(texture) = &thumbnail.texture {
        paint::Image { texture: texture.id(), is_bottom_up: true }.paint(painter, rect);
    }
    let texel = (uv * size.as_vec2()).floor().as_ivec2();
    if let Some((x, y)) = sampler.wrap[0].texel(texel.x, size.x).zip(sampler.wrap[1].texel(texel.y, size.y)) {
        let at = rect.lerp_inside(egui::vec2((x as f32 + 0.5) / size.x as f32, 1.0 - (y as f32 + 0.5) / size.y as f32));
        paint::frame(painter, Rect::from_center_size(at, egui::Vec2::splat(9.0)), theme::MARK);
    }
}

fn texels(&(ref painter, rect): &Figure, Footprint { image, uv_per_px, sampler }: &Footprint, uv: Vec2, level: f32) {
    let Some(&level) = image.levels.get(level as usize) else { return };
    let size = Vec2::new(level.width as f32, level.height as f32);
    let (center, [right, up]) = (uv * size, uv_per_px.map(|step| step * size));
    let count = (1.3 * (right.abs() + up.abs()).max_element()).clamp(5.0, 40.0);
    let reach = count as i32 / 2 + 1;
    let on_screen =
        |from_center: Vec2| rect.center() + egui::vec2(from_center.x, -from_center.y) * rect.width() / count;
    for step in (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| IVec2::new(x, y))) {
        let (texel, corner) = (center.floor().as_ivec2().saturating_add(step), step.as_vec2() - center.fract_gl());
        let index = sampler.texel_index(texel, size.as_uvec2());
        let [red, green, blue, _] = index.map_or([0; 4], |index| image.level_texels(level)[index]);
        let cell = Rect::from_two_pos(on_screen(corner), on_screen(corner + 1.0)).shrink(if count < 16.0 {
            0.5
        } else {
            -0.3
        });
        painter.rect_filled(cell, 0.0, Color32::from_rgb(red, green, blue));
    }
    let corners: [Pos2; 4] = [right + up, up - right, -right - up, right - up].map(|corner| on_screen(corner / 2.0));
    sides(&corners).for_each(|side| paint::line(painter, side, 2.0, theme::MARK));
    painter.circle(rect.center(), 2.5, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
}

/// The levels that are read are lit up, each by its share.
fn pyramid(&(ref painter, rect): &Figure, Footprint { image, sampler, .. }: &Footprint, level: f32) {
    let count = image.levels.len() as f32;
    let read = if sampler.filter == crate::scene::Filter::Trilinear { level } else { level.round_ties_even() };
    let height_of = |level: f32| rect.bottom() - (level + 0.5) * rect.height() / count;
    for number in (0..image.levels.len()).map(|number| number as f32) {
        let size = egui::vec2(0.62 * rect.width() * 0.78_f32.powf(number), rect.height() / count - 1.5);
        let share = (1.0 - (number - read).abs()).max(0.0);
        let center = egui::pos2(rect.left() + 0.33 * rect.width(), height_of(number));
        painter.rect_filled(
            Rect::from_center_size(center, size),
            1.0,
            Color32::from_gray(85).lerp_to_gamma(theme::MARK, share),
        );
    }
    let width = image.levels.get(read.round() as usize).map_or(1, |level| level.width);
    let at = egui::pos2(rect.right(), height_of(read).clamp(rect.top() + 7.0, rect.bottom() - 7.0));
    text(painter, at, Align2::RIGHT_CENTER, &width.to_string(), theme::MARK);
}
