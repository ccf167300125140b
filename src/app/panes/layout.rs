//! Fits equal pictures into the room there is, each a whole number of physical pixels.

use crate::scene::{Size, limits};
use eframe::egui::{Rect, Vec2, pos2, vec2};

const GAP_PT: f32 = 8.0;
const HEADER_PT: f32 = 25.0;
const FOOTER_PT: f32 = 24.0;

pub struct Cell {
    pub header: Rect,
    pub picture: Rect,
    pub footer: Rect,
}

/// The outside view has much to show, and gets most of the room. Returns what is left, and its own part.
pub fn split_for_outside(room: Rect) -> (Rect, Rect) {
    if room.aspect_ratio() > 1.4 {
        let (rest, own) = room.split_left_right_at_fraction(0.34);
        (rest.with_max_x(rest.right() - GAP_PT), own)
    } else {
        room.split_top_bottom_at_fraction(0.36)
    }
}

/// Returns the cells, and the size to render at: `fixed_size` if there is one, shown larger or smaller to fit.
pub fn arrange(
    room: Rect,
    count: usize,
    has_footer: bool,
    pixels_per_point: f32,
    fixed_size: Option<Size>,
) -> (Vec<Cell>, Size) {
    let trim_pt = HEADER_PT + if has_footer { FOOTER_PT } else { GAP_PT / 2.0 };
    let picture_pt = |columns: usize| {
        let most = vec2(
            (room.width() + GAP_PT) / columns as f32 - GAP_PT,
            room.height() / count.div_ceil(columns) as f32 - trim_pt,
        )
        .max(Vec2::ZERO);
        // The vertical field of view is fixed, so a picture taller than it is wide would cut off the scene's sides.
        let (narrowest, widest) = fixed_size.map_or((1.0, 2.4), |size| (size.aspect(), size.aspect()));
        vec2(most.x.min(most.y * widest), most.y.min(most.x / narrowest))
    };
    // What counts is the height, which sets how large the scene appears; one row is preferred when it is nearly as good,
    // and a picture that is too narrow for its title is not.
    let merit = |columns: usize| match picture_pt(columns) {
        size if size.x < 200.0 => 0.6 * size.y,
        size => size.y * if columns == count { 1.1 } else { 1.0 },
    };
    let columns = (1..=count).max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(1);
    // With even sides the middle is always a pixel's corner, so what is centred lies on the pixels in the same way.
    let whole_px = (picture_pt(columns) * pixels_per_point).floor();
    let size_px = if fixed_size.is_some() { whole_px } else { (whole_px / 2.0).floor() * 2.0 }
        .clamp(Vec2::splat(1.0), Vec2::splat(limits::OUTPUT_SIDE.most as f32));
    // Big pixels are made all the same size, unless that wastes much room.
    let even_px =
        fixed_size.map(|size| (size_px.y / size.height as f32).floor() * vec2(size.width as f32, size.height as f32));
    let size_pt = even_px.filter(|even| even.y > 0.93 * size_px.y).unwrap_or(size_px) / pixels_per_point;

    let step = size_pt + vec2(GAP_PT, trim_pt);
    let corner =
        room.center() - (step * vec2(columns as f32, count.div_ceil(columns) as f32) - vec2(GAP_PT, 0.0)) / 2.0;
    let cell = |index: usize| {
        let min = corner + step * vec2((index % columns) as f32, (index / columns) as f32) + vec2(0.0, HEADER_PT);
        let picture = Rect::from_min_size((min * pixels_per_point).round() / pixels_per_point, size_pt);
        Cell {
            header: Rect::from_min_max(picture.min - vec2(0.0, HEADER_PT), picture.right_top()),
            picture,
            footer: Rect::from_min_max(
                picture.left_bottom() + vec2(0.0, 3.0),
                pos2(picture.right(), picture.bottom() + if has_footer { FOOTER_PT } else { 0.0 }),
            ),
        }
    };
    ((0..count).map(cell).collect(), fixed_size.unwrap_or(Size { width: size_px.x as u32, height: size_px.y as u32 }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pictures_are_equal_whole_pixels_inside_the_room_at_any_scale() {
        let room = Rect::from_min_size(pos2(10.3, 20.7), vec2(931.4, 540.2));
        for (count, scale) in (1..=5).flat_map(|count| [1.0, 1.25, 1.5, 2.0].map(|scale| (count, scale))) {
            let (cells, size) = arrange(room, count, true, scale, None);
            for (index, cell) in cells.iter().enumerate() {
                let (min_px, size_px) = (cell.picture.min.to_vec2() * scale, cell.picture.size() * scale);
                assert!(
                    (min_px - min_px.round()).length() < 1e-3
                        && (size_px - vec2(size.width as f32, size.height as f32)).length() < 1e-3
                );
                assert!(room.expand(1.0).contains_rect(cell.header.union(cell.footer)));
                assert!(cells[..index].iter().all(|other| !other.picture.intersects(cell.picture)));
            }
        }
    }

    #[test]
    fn no_room_still_gives_one_pixel() {
        assert_eq!(arrange(Rect::ZERO, 2, true, 1.0, None).1, Size::new(1, 1).unwrap());
    }
}
