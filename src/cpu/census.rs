//! Counts what enters and leaves each stage.

use super::frame::Frame;
use super::in_order::{ClipTriangle, draw_triangle, for_each_triangle};
use super::visibility::{FragmentId, PixelRect, VisibilityBuffer};
use super::{Abandon, Fate};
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
    pub pixels_shaded: u64,
    /// By triangle number, for the first [`Self::MOST_FATES`].
    pub fates: Vec<Fate>,
}

impl Census {
    pub const MOST_FATES: u64 = 500_000;
}

/// Runs the pipeline in drawing order, where no triangle is skipped unseen.
pub fn census(loaded: &LoadedScene, size: Size, abandon: Abandon) -> Option<Census> {
    let frame = Frame::new(loaded, size);
    let mut buffer = VisibilityBuffer::default();
    buffer.clear(PixelRect::of(size), frame.depth_test);
    let triangles = frame.world.triangle_count();
    let mut census = Census {
        triangles,
        fates: vec![Fate::Outside; triangles.min(Census::MOST_FATES) as usize],
        ..Census::default()
    };
    let count = |triangle: ClipTriangle| {
        let fate = draw_triangle(&frame, &triangle, buffer.rect, &mut buffer, |passed| {
            census.fragments += 1;
            census.fragments_passed += u64::from(passed);
        });
        *match fate {
            Fate::Outside => &mut census.outside,
            Fate::Culled => &mut census.culled,
            Fate::Cut => &mut census.cut,
            Fate::Whole => &mut census.whole,
        } += 1;
        if let Some(slot) = census.fates.get_mut(triangle.number as usize) {
            *slot = fate;
        }
        true
    };
    census.vertices = for_each_triangle(&frame, abandon, |_, _| true, count)?;
    census.pixels_shaded =
        buffer.rect.pixels().filter(|&pixel| buffer.sample(pixel).winner != FragmentId::NONE).count() as u64;
    Some(census)
}
