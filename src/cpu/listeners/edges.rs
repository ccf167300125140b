//! The triangles' true edges, to be drawn over the pixels that stand for them.

use crate::cpu::survey::Survey;
use crate::cpu::textbook::{Frame, PixelRect, Triangle, assemble, viewport};
use crate::cpu::{Abandon, frame_of};
use crate::scene::{LoadedScene, Size, sides};
use glam::Vec2;

/// More would hide the picture, and hold the window up.
const MOST_TRIANGLES: usize = 20_000;

/// A point of the frame, in pixels of the picture from its top-left corner.
pub fn from_top_left(frame: &Frame, point_px: Vec2) -> Vec2 {
    let [row_0, row_1] = [0, 1].map(|y| (frame.stages.image_row)(y, frame.size) as f32);
    (Vec2::new(point_px.x, row_0 + (row_1 - row_0) * point_px.y) + 0.5) / frame.supersampling as f32
}

/// Of these triangles, those edges that clipping and culling leave, measured from the picture's top-left corner.
pub fn of_triangles(frame: &Frame, numbers: impl IntoIterator<Item = u32>) -> Vec<[Vec2; 2]> {
    let mut edges = Vec::new();
    for triangle in numbers.into_iter().map(|number| Triangle::numbered(frame, number)) {
        let polygon = viewport::project_all(frame, &(frame.stages.clip)(frame, triangle.clip_positions()));
        let primitives = assemble::primitives(triangle.state, &polygon);
        if primitives.iter().any(|primitive| !(frame.stages.is_culled)(frame, triangle.state, primitive.winding)) {
            let own = sides(&polygon).filter(|[from, _]| from.edge.is_some());
            edges.extend(own.map(|ends| ends.map(|end| from_top_left(frame, end.position_px))));
        }
    }
    edges
}

/// Those of every triangle near `within`, hidden ones too. `None` means too many, or abandoned.
pub fn edges_near(loaded: &LoadedScene, size: Size, within: PixelRect, abandon: Abandon) -> Option<Vec<[Vec2; 2]>> {
    let plain = loaded.without_antialiasing();
    let frame = frame_of(&plain, size);
    let numbers = Survey::new(&frame).all_near(&|reach| reach.overlaps(within), abandon)?;
    (numbers.len() <= MOST_TRIANGLES).then(|| of_triangles(&frame, numbers))
}
