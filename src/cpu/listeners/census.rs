//! Counts what enters and leaves each stage.

use super::fate::{Fate, LastFate};
use crate::cpu::textbook::clip::Polygon;
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{self, Fragment, Framebuffer, Listener, PixelRect, Primitive, Triangle, vertex};
use crate::cpu::{Abandon, frame_of};
use crate::scene::{LoadedScene, Size};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Census {
    pub vertices: u64,
    pub triangles: u64,
    pub outside: u64,
    pub culled: u64,
    pub cut: u64,
    pub whole: u64,
    pub fragments: u64,
    pub fragments_passed: u64,
    pub pixels_covered: u64,
    /// By triangle number, for the first [`Self::MOST_FATES`].
    pub fates: Vec<Fate>,
}

impl Census {
    pub const MOST_FATES: u64 = 500_000;
}

struct Counter {
    census: Census,
    fate: LastFate,
}

impl Listener for Counter {
    fn clipped(&mut self, triangle: &Triangle, polygon: &Polygon) {
        self.fate.clipped(triangle, polygon);
    }

    fn assembled(&mut self, triangle: &Triangle, primitive: &Primitive, is_culled: bool) {
        self.fate.assembled(triangle, primitive, is_culled);
    }

    fn tested(&mut self, _: &Triangle, _: &Fragment, _: &Shaded, passes: bool) {
        self.census.fragments += 1;
        self.census.fragments_passed += u64::from(passes);
    }
}

/// Runs the textbook whole, so that no triangle is skipped unseen.
pub fn census(loaded: &LoadedScene, size: Size, abandon: Abandon) -> Option<Census> {
    let mut frame = frame_of(loaded, size);
    // No count depends on a colour.
    frame.stages.shade_fragment = |_, _, _| Shaded::default();
    let mut buffer = Framebuffer::cleared(&frame, PixelRect::of(size));
    let triangles = frame.world.triangle_count();
    let fates = vec![Fate::Outside; triangles.min(Census::MOST_FATES) as usize];
    let mut counter = Counter { census: Census { triangles, fates, ..Census::default() }, fate: LastFate::default() };

    let mut vertices = 0;
    for (turn, triangle) in vertex::triangles(&frame, |count| vertices += count as u64).enumerate() {
        if turn.is_multiple_of(64) && abandon() {
            return None;
        }
        textbook::draw_triangle(&frame, &triangle, &mut buffer, &mut counter);
        let (census, fate) = (&mut counter.census, counter.fate.get());
        *match fate {
            Fate::Outside => &mut census.outside,
            Fate::Culled => &mut census.culled,
            Fate::Cut => &mut census.cut,
            Fate::Whole => &mut census.whole,
        } += 1;
        if let Some(slot) = census.fates.get_mut(triangle.number as usize) {
            *slot = fate;
        }
    }
    let pixels_covered = buffer.rect.pixels().filter(|&pixel| buffer.is_covered(pixel)).count() as u64;
    Some(Census { vertices, pixels_covered, ..counter.census })
}
