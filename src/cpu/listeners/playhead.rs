//! Watch: how far a frame is drawn, and the triangle in hand.

use super::fate::{Fate, LastFate};
use super::steps::{self, Step};
use crate::cpu::textbook::clip::Polygon;
use crate::cpu::textbook::{self, Frame, Framebuffer, Listener, PixelRect, Primitive, Shape, Triangle};
use crate::scene::Rasterizer;
use glam::{IVec2, Vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playhead {
    /// This many triangles are finished.
    pub triangles: u64,
    /// Of the next one, this many of the rasterizer's steps are.
    pub steps: u32,
}

/// The triangle at the playhead.
#[derive(Clone, Copy, Debug)]
pub struct PlayheadTriangle {
    pub fate: Fate,
    /// In pixels from the picture's bottom-left corner; `None` if it is cut or outside.
    pub corners_px: Option<[Vec2; 3]>,
    pub step_count: u32,
    /// The last that was taken; before any, the first.
    pub step: Option<Step>,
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
    /// `draw` gets the pixels that the first `steps_taken` steps give.
    pub fn new(
        frame: &Frame,
        triangle: &Triangle,
        rasterizer: Rasterizer,
        steps_taken: u32,
        mut draw: impl FnMut(&Shape, &[IVec2]),
    ) -> Self {
        let mut heard = Shapes::default();
        textbook::draw_triangle(frame, triangle, &mut Framebuffer::cleared(frame, PixelRect::default()), &mut heard);

        let (mut step_count, mut last) = (0, None);
        for shape in &heard.drawn {
            let mut pixels = Vec::new();
            steps::of_shape(frame, shape, rasterizer, &mut |step, given| {
                step_count += 1;
                if step_count <= steps_taken.max(1) {
                    last = Some(step);
                    pixels.extend(given.iter().filter(|_| steps_taken > 0));
                }
            });
            draw(shape, &pixels);
        }
        let fate = heard.fate.get();
        let window_px = |corner| (frame.stages.to_window)(frame, corner).truncate() + 0.5 - frame.sample_position_px;
        let corners_px =
            (fate != Fate::Outside && !heard.fate.is_cut).then(|| triangle.clip_positions().map(window_px));
        Self { fate, corners_px, step_count, step: last }
    }
}
