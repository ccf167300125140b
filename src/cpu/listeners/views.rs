//! The buffer views: each pixel's depth, overdraw or triangle, as a picture.

use crate::cpu::bands::Bands;
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{Fragment, Frame, Listener, PixelRect, Tested, Triangle, depth};
use crate::scene::{Picture, View, color};
use glam::{IVec2, Vec3};

const OVERDRAW_COLORS: [[u8; 3]; 6] =
    [[40, 70, 200], [40, 180, 90], [240, 220, 50], [250, 140, 30], [225, 40, 40], [255; 3]];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PixelRecord {
    /// The number and the depth of the triangle that shows.
    pub winner: Option<(u32, u32)>,
    pub fragment_count: u32,
}

/// Keeps a record of each pixel.
pub struct Records {
    pub rect: PixelRect,
    pub pixels: Vec<PixelRecord>,
}

impl Records {
    pub fn new(rect: PixelRect) -> Self {
        Self { rect, pixels: vec![PixelRecord::default(); rect.pixel_count()] }
    }
}

impl Listener for Records {
    fn tested(&mut self, triangle: &Triangle, fragment: &Fragment, _: &Shaded, samples: Tested) {
        let record = &mut self.pixels[self.rect.index(fragment.pixel)];
        record.fragment_count += 1;
        if samples.passed != 0 {
            record.winner = Some((triangle.number, fragment.depth()));
        }
    }
}

pub fn paint(frame: &Frame, bands: &Bands<Records>, view: View, picture: &mut Picture) {
    let records = || bands.list.iter().flat_map(|band| band.listener.rect.pixels().zip(&band.listener.pixels));
    let depths = || bands.list.iter().flat_map(|band| &band.buffer.depths).copied();
    let grey_of = depth_greys(depths(), frame.stages.depth_test.cleared_to);
    let color_of = |record: &PixelRecord, depth: u32| {
        let [red, green, blue] = match view {
            _ if record.fragment_count == 0 => return None,
            View::Overdraw => OVERDRAW_COLORS[(record.fragment_count as usize).min(OVERDRAW_COLORS.len()) - 1],
            View::TriangleId => {
                // Multiplying by 2³² over the golden ratio gives neighbouring numbers unlike colours.
                let [_, red, green, blue] = (record.winner?.0 + 1).wrapping_mul(0x9E37_79B9).to_le_bytes();
                [red, green, blue].map(|byte| 48 + byte / 4 * 3)
            }
            View::Depth | View::Color | View::ShadowMap => grey_of(depth)?,
        };
        Some([red, green, blue, 255])
    };
    for ((pixel, record), depth) in records().zip(depths()) {
        picture.pixels[frame.picture_index(pixel)] = color_of(record, depth).unwrap_or_default();
    }
}

/// Stretches the depths that were drawn, so that the nearest is white.
fn depth_greys(depths: impl Iterator<Item = u32>, cleared_to: u32) -> impl Fn(u32) -> Option<[u8; 3]> {
    let drawn = depths.filter(|&depth| depth != cleared_to);
    let (nearest, farthest) = drawn.fold((depth::FARTHEST, 0), |(low, high), depth| (low.min(depth), high.max(depth)));
    move |depth: u32| {
        let share = (depth != cleared_to).then(|| (depth - nearest) as f32 / (farthest - nearest).max(1) as f32)?;
        Some(color::bytes(Vec3::splat(1.0 - 0.85 * share)))
    }
}

/// Every face of every light's map, as large as they all fit.
pub fn paint_shadow_maps(frame: &Frame, picture: &mut Picture) {
    const EMPTY: [u8; 3] = [14, 20, 44];
    let maps: Vec<_> = frame.lights.iter().filter_map(|light| light.shadow.as_ref()).collect();
    let (count, size) =
        (maps.iter().map(|map| map.plan.view.face_count() as i32).sum(), PixelRect::of(picture.size).end);
    let grid_of = |columns: i32| IVec2::new(columns, (count + columns - 1) / columns);
    let grid = (1..=count).map(grid_of).max_by_key(|&grid| (size / grid).min_element()).unwrap_or(IVec2::ONE);
    let (cell_px, mut cells) = ((size / grid).min_element(), PixelRect { min: IVec2::ZERO, end: grid }.pixels());
    let side_px = if count > 1 { cell_px - cell_px / 64 - 1 } else { cell_px };

    picture.pixels.fill([0, 0, 0, 255]);
    for map in maps {
        let (grey_of, side) =
            (depth_greys(map.depths.iter().copied(), depth::FARTHEST), map.plan.view.resolution as i32);
        for (face, cell) in map.depths.chunks((side * side) as usize).zip(cells.by_ref()) {
            let corner = (size - grid * cell_px) / 2 + cell * cell_px;
            for step in (PixelRect { min: IVec2::ZERO, end: IVec2::splat(side_px) }).pixels() {
                let (texel, at) = (step * side / side_px, corner + step);
                let [red, green, blue] =
                    grey_of(face[((side - 1 - texel.y) * side + texel.x) as usize]).unwrap_or(EMPTY);
                picture.pixels[(at.y * size.x + at.x) as usize] = [red, green, blue, 255];
            }
        }
    }
}
