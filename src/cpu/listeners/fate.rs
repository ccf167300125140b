//! What became of one triangle.

use crate::cpu::textbook::clip::Polygon;
use crate::cpu::textbook::{Listener, Primitive, Triangle};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// Wholly outside the frustum.
    Outside,
    /// It faces the wrong way, or has no area.
    Culled,
    /// Cut by the frustum; the rest is drawn.
    Cut,
    Whole,
}

/// Knows the fate of the triangle that was drawn last.
#[derive(Default)]
pub struct LastFate {
    is_in_view: bool,
    pub is_cut: bool,
    is_drawn: bool,
}

impl LastFate {
    pub fn get(&self) -> Fate {
        match self {
            Self { is_in_view: false, .. } => Fate::Outside,
            Self { is_drawn: false, .. } => Fate::Culled,
            Self { is_cut: true, .. } => Fate::Cut,
            _ => Fate::Whole,
        }
    }
}

impl Listener for LastFate {
    fn clipped(&mut self, _: &Triangle, polygon: &Polygon) {
        let is_cut = polygon.iter().any(|corner| corner.edge.is_none());
        *self = Self { is_in_view: polygon.len() >= 3, is_cut, is_drawn: false };
    }

    fn assembled(&mut self, _: &Triangle, _: &Primitive, is_culled: bool) {
        self.is_drawn |= !is_culled;
    }
}
