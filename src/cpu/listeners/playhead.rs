//! Watch: how far a frame is drawn, and the triangle in hand.

use super::fate::{Fate, LastFate};
use crate::cpu::textbook::clip::Polygon;
use crate::cpu::textbook::edge::first_sample_from;
use crate::cpu::textbook::{self, Frame, Framebuffer, Listener, PixelRect, Primitive, Shape, Triangle};
use glam::Vec2;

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
    pub fate: Fate,
    /// In pixels from the picture's bottom-left corner; `None` if it is cut or outside.
    pub corners_px: Option<[Vec2; 3]>,
    pub first_row: i32,
    pub row_count: u32,
}

#[derive(Default)]
struct Shapes {
    fate: LastFate,
    drawn: Vec<Shape>,
}

impl Listener for Shapes {
    fn clipped(&mut self, triangle: &Triangle, polygon: &Polygon) {
        self.fate.clipped(triangle, polygon);
    }

    fn assembled(&mut self, triangle: &Triangle, primitive: &Primitive, is_culled: bool) {
        self.fate.assembled(triangle, primitive, is_culled);
        self.drawn.extend((!is_culled).then_some(primitive.shape));
    }
}

impl PlayheadTriangle {
    pub fn new(frame: &Frame, triangle: &Triangle) -> Self {
        let mut heard = Shapes::default();
        textbook::draw_triangle(frame, triangle, &mut Framebuffer::cleared(frame, PixelRect::default()), &mut heard);

        let (mut low, mut high) = (i32::MAX, 0);
        for shape in &heard.drawn {
            let margin = i32::from(!matches!(shape, Shape::Triangle(_)));
            for row in shape.corners().iter().map(|corner| first_sample_from(&frame.choices, corner.snapped_subpx.y)) {
                (low, high) = (low.min(row - margin), high.max(row + margin));
            }
        }
        let (fate, first_row) = (heard.fate.get(), low.min(high));
        let window_px = |corner| (frame.stages.to_window)(frame, corner).truncate() + 0.5 - frame.sample_position_px;
        let is_whole = fate != Fate::Outside && !heard.fate.is_cut;
        let corners_px = is_whole.then(|| triangle.clip_positions().map(window_px));
        Self { fate, corners_px, first_row, row_count: (high - first_row) as u32 }
    }

    /// The row below which it is drawn.
    pub fn end_row(&self, playhead: Playhead) -> i32 {
        self.first_row + playhead.rows.min(self.row_count) as i32
    }
}
