//! Magnifying the pictures, all alike. It moves no camera and draws nothing anew.

use crate::cpu::textbook::PixelRect;
use crate::scene::Size;
use eframe::egui::{PointerButton, Rect, Response, Vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    zoom: f32,
    /// The top-left corner of what shows, in shares of the picture.
    corner: Vec2,
}

impl Default for Lens {
    fn default() -> Self {
        Self { zoom: 1.0, corner: Vec2::ZERO }
    }
}

impl Lens {
    pub const MOST_ZOOM: f32 = 64.0;
    pub const MIDDLE: Vec2 = Vec2::splat(0.5);

    pub fn zoom(self) -> f32 {
        self.zoom
    }

    /// Where the whole picture lies, when `pane` shows this part of it.
    pub fn whole(self, pane: Rect) -> Rect {
        Rect::from_min_size(pane.min - self.corner * pane.size() * self.zoom, pane.size() * self.zoom)
    }

    /// What shows of a picture, with y up.
    pub fn pixels(self, size: Size) -> PixelRect {
        let part = Rect::from_min_size(self.corner.to_pos2(), Vec2::splat(1.0 / self.zoom));
        let [min, end] =
            [part.left_bottom(), part.right_top()].map(|at| glam::Vec2::new(at.x, 1.0 - at.y) * size.to_vec2());
        PixelRect { min: min.as_ivec2(), end: end.ceil().as_ivec2() }
    }

    fn move_to(&mut self, corner: Vec2) {
        self.corner = corner.clamp(Vec2::ZERO, Vec2::splat(1.0 - 1.0 / self.zoom));
    }

    /// What is at `anchor`, in shares of the pane, stays there.
    pub fn magnify(&mut self, factor: f32, anchor: Vec2) {
        let held = self.corner + anchor / self.zoom;
        self.zoom = (self.zoom * factor).clamp(1.0, Self::MOST_ZOOM);
        self.move_to(held - anchor / self.zoom);
    }

    /// Returns whether the pointer was used here, and so should not move the camera.
    pub fn handle(&mut self, response: &Response) -> bool {
        let (factor, has_shift) = response.ctx.input(|input| (input.zoom_delta(), input.modifiers.shift));
        if let Some(pointer) = response.hover_pos().filter(|_| factor != 1.0) {
            self.magnify(factor, (pointer - response.rect.min) / response.rect.size());
        }
        let is_panning =
            response.dragged_by(PointerButton::Middle) || has_shift && response.dragged_by(PointerButton::Primary);
        if is_panning && self.zoom > 1.0 {
            self.move_to(self.corner - response.drag_delta() / response.rect.size() / self.zoom);
        }
        is_panning && self.zoom > 1.0
    }
}
