//! Stages 1 to 6 as a textbook runs them: one triangle at a time, in drawing order, on one core.

use super::assemble::{Primitive, assemble};
use super::frame::{DrawState, Frame};
use super::visibility::{FragmentId, PixelRect, VisibilityBuffer};
use super::{Abandon, CpuStats, edge, scanline, vertex};
use glam::{Vec2, Vec3, Vec4};

/// A triangle after stage 1.
pub struct ClipTriangle<'a> {
    pub number: u32,
    pub state: &'a DrawState<'a>,
    pub corners: [Vec4; 3],
}

/// How far a frame is drawn when it is watched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playhead {
    /// This many triangles are finished.
    pub triangles: u64,
    /// Of the next one, this many rows are, from its bottom.
    pub rows: u32,
}

/// The triangle at the playhead.
#[derive(Clone, Copy, Debug)]
pub struct PlayheadTriangle {
    pub fate: super::Fate,
    /// In pixels from the picture's bottom-left corner; `None` if it is cut or outside.
    pub corners_px: Option<[Vec2; 3]>,
    pub first_row: i32,
    pub row_count: u32,
}

/// Transforms and visits the triangles of each instance that `is_wanted`, until `visit` returns false.
/// Returns the number of vertices transformed, or `None` if the frame was abandoned.
pub fn for_each_triangle(
    frame: &Frame,
    abandon: Abandon,
    is_wanted: impl Fn(&DrawState, Vec3) -> bool,
    mut visit: impl FnMut(ClipTriangle) -> bool,
) -> Option<u64> {
    let mut transformed = 0;
    let is_time_to_stop = |turn: u32| turn.is_multiple_of(1024) && abandon();
    if let Some(painter) = &frame.painter {
        // Sorting tears meshes apart, so no transformed vertex can be shared.
        for (&number, turn) in painter.far_to_near.iter().zip(0..) {
            if is_time_to_stop(turn) {
                return None;
            }
            transformed += 3;
            if !visit(transform_one(frame, number)) {
                break;
            }
        }
        return Some(transformed);
    }

    let mut clip_positions = Vec::new();
    for state in &frame.draws {
        for (&offset, instance) in state.draw.offsets.iter().zip(0..).filter(|&(&offset, _)| is_wanted(state, offset)) {
            // Each vertex is transformed once, however many triangles use it. That is what indices are for.
            clip_positions.clear();
            clip_positions
                .extend(state.mesh.positions.iter().map(|&model| vertex::transform(frame, state, offset, model)));
            transformed += clip_positions.len() as u64;

            let first = state.draw.first_in_scene + instance * state.mesh.triangles.len() as u32;
            for (triangle, number) in state.mesh.triangles.iter().zip(first..) {
                if is_time_to_stop(number) {
                    return None;
                }
                if !visit(ClipTriangle {
                    number,
                    state,
                    corners: triangle.map(|vertex| clip_positions[vertex as usize]),
                }) {
                    return Some(transformed);
                }
            }
        }
    }
    Some(transformed)
}

/// Stage 1 for the triangle with this number alone.
pub fn transform_one<'a>(frame: &'a Frame, number: u32) -> ClipTriangle<'a> {
    let address = frame.world.locate(number);
    let state = &frame.draws[address.draw];
    let model = state.mesh.corners(state.mesh.triangles[address.triangle]);
    let corners = model.map(|model| vertex::transform(frame, state, state.draw.offsets[address.instance], model));
    ClipTriangle { number, state, corners }
}

/// Stages 2 to 6 for one triangle. `on_fragment` hears whether each fragment passed the depth test.
pub fn draw_triangle(
    frame: &Frame,
    triangle: &ClipTriangle,
    within: PixelRect,
    buffer: &mut VisibilityBuffer,
    mut on_fragment: impl FnMut(bool),
) -> super::Fate {
    assemble(frame, triangle.state, triangle.corners, &mut |primitive, turn| {
        let (depth, id) = (primitive.depth_plane(), FragmentId::new(triangle.number, turn));
        scanline::rasterize(&primitive, within, frame.mistakes, |pixel| {
            on_fragment(buffer.test_and_write(pixel, depth.at(pixel), id));
        });
    })
}

pub fn rasterize(
    frame: &Frame,
    buffer: &mut VisibilityBuffer,
    playhead: Option<Playhead>,
    abandon: Abandon,
    stats: &mut CpuStats,
) -> Option<()> {
    let (mut finished, mut current) = (0, None);
    let draw = |triangle: ClipTriangle| {
        let mut within = buffer.rect;
        if let Some(playhead) = playhead.filter(|playhead| playhead.triangles == finished) {
            let outline = current.insert(outline(frame, &triangle));
            within.end.y = within.end.y.min(outline.first_row + playhead.rows.min(outline.row_count) as i32);
        }
        draw_triangle(frame, &triangle, within, buffer, |_| {});
        finished += 1;
        current.is_none()
    };
    stats.vertices_transformed = for_each_triangle(frame, abandon, |_, _| true, draw)?;
    stats.playhead_triangle = current;
    Some(())
}

fn outline(frame: &Frame, triangle: &ClipTriangle) -> PlayheadTriangle {
    let (mut low, mut high) = (i32::MAX, 0);
    let fate = assemble(frame, triangle.state, triangle.corners, &mut |primitive, _| {
        let (corners, margin) = match &primitive {
            Primitive::Triangle(corners) => (&corners[..], 0),
            Primitive::Line(ends) => (&ends[..], 1),
            Primitive::Point(point) => (std::slice::from_ref(point), 1),
        };
        for row in corners.iter().map(|corner| edge::first_center_from(corner.position_subpx.y)) {
            (low, high) = (low.min(row - margin), high.max(row + margin));
        }
    });
    let is_inside = triangle.corners.iter().all(|&corner| super::clip::outcode(corner) == 0);
    let window_px = |corner: Vec4| frame.viewport.project(corner).position_px + 0.5;
    let first_row = low.min(high);
    PlayheadTriangle {
        fate,
        corners_px: is_inside.then(|| triangle.corners.map(window_px)),
        first_row,
        row_count: (high - first_row) as u32,
    }
}
