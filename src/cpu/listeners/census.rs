//! Counts what enters and leaves each stage.

use super::fate::{Fate, LastFate};
use crate::cpu::textbook::clip::Polygon;
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{
    self, Fragment, Frame, Framebuffer, Listener, PixelRect, Primitive, Tested, Triangle, vertex,
};
use crate::cpu::{Abandon, frame_of, without_colors};
use crate::scene::{AlphaMode, LoadedScene, Size};
use glam::IVec2;
use std::cell::Cell;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Census {
    pub vertices: u64,
    pub triangles: u64,
    pub outside: u64,
    pub culled: u64,
    pub cut: u64,
    pub whole: u64,
    pub fragments: u64,
    pub fragments_discarded: u64,
    /// Of the fragments that were not discarded.
    pub samples_tested: u64,
    pub samples_passed: u64,
    pub samples_blended: u64,
    /// Each sample that was drawn on, once.
    pub samples_covered: u64,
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

    fn tested(&mut self, triangle: &Triangle, _: &Fragment, shaded: &Shaded, samples: Tested) {
        let (census, passed) = (&mut self.census, u64::from(samples.passed.count_ones()));
        census.fragments += 1;
        census.fragments_discarded += u64::from(shaded.is_discarded);
        census.samples_tested += if shaded.is_discarded { 0 } else { samples.covered.count_ones().into() };
        census.samples_passed += passed;
        census.samples_blended += if triangle.state.features.alpha == AlphaMode::Blend { passed } else { 0 };
    }
}

/// Runs the textbook whole, so that no triangle is skipped unseen.
pub fn census(loaded: &LoadedScene, size: Size, abandon: Abandon) -> Option<Census> {
    let frame = Frame { sky: None, ..without_colors(frame_of(loaded, size)) };
    let mut buffer = Framebuffer::cleared(&frame, PixelRect::of(frame.size));
    let census = count(&frame, &mut buffer, abandon)?;
    let samples = buffer.rect.pixels().flat_map(|pixel| buffer.colors(pixel));
    let samples_covered = samples.filter(|color| color[3] != 0).count() as u64;
    let is_covered = |&index: &usize| frame.pixels_at(index).pixels().any(|pixel| buffer.is_covered(pixel));
    let pixels_covered = (0..size.pixel_count()).filter(is_covered).count() as u64;
    Some(Census { samples_covered, pixels_covered, ..census })
}

/// A census's `fates` alone. They are settled before the rasterizer, so it is given just one pixel.
pub fn fates(loaded: &LoadedScene, size: Size, abandon: Abandon) -> Option<Vec<Fate>> {
    let frame = Frame { sky: None, ..without_colors(frame_of(loaded, size)) };
    let mut buffer = Framebuffer::cleared(&frame, PixelRect { min: IVec2::ZERO, end: IVec2::ONE });
    count(&frame, &mut buffer, abandon).map(|census| census.fates)
}

fn count(frame: &Frame, buffer: &mut Framebuffer, abandon: Abandon) -> Option<Census> {
    let triangles = frame.world.triangle_count();
    let fates = vec![Fate::Outside; triangles.min(Census::MOST_FATES) as usize];
    let mut counter = Counter { census: Census { triangles, fates, ..Census::default() }, fate: LastFate::default() };

    let vertices = Cell::new(0);
    for (turn, triangle) in vertex::triangles(frame, |count| vertices.set(vertices.get() + count as u64)).enumerate() {
        if turn.is_multiple_of(64) && abandon() {
            return None;
        }
        textbook::draw_triangle(frame, &triangle, buffer, &mut counter);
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
    Some(Census { vertices: vertices.get(), ..counter.census })
}

#[test]
fn fates_need_no_pixels() {
    let (loaded, size) = (crate::testing::open("look-at", &["render.cull=back"]), crate::testing::size(90, 60));
    let found = fates(&loaded, size, &|| false).unwrap();
    assert_eq!(found, census(&loaded, size, &|| false).unwrap().fates);
    assert!([Fate::Whole, Fate::Cut, Fate::Culled].iter().all(|fate| found.contains(fate)));
}
