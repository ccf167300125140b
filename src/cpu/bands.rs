//! Runs the textbook on every core, from outside: the picture is cut into bands of rows, and each band is a small
//! picture of its own that gets the triangles which reach it.

use super::Abandon;
use super::survey::{Sieve, Survey};
use super::textbook::{self, Frame, Framebuffer, Listener, PixelRect, Shape, Triangle, environment};
use crate::scene::Picture;
use glam::IVec2;
use rayon::prelude::*;

/// A triangle is set up again in each band that it reaches, and the threads finish together only if bands are many.
const BAND_ROWS: i32 = 16;

pub struct Band<L> {
    pub buffer: Framebuffer,
    /// It hears every fragment in the band, but not the triangles that the survey kept from it.
    pub listener: L,
    waiting: Vec<u32>,
}

pub struct Bands<'a, L> {
    frame: &'a Frame<'a>,
    /// Of the frame, in each band: whole rows of the picture.
    rows: i32,
    pub list: Vec<Band<L>>,
}

impl<'a, L: Listener + Send> Bands<'a, L> {
    pub fn cleared(frame: &'a Frame<'a>, new_listener: impl Fn(PixelRect) -> L + Sync) -> Self {
        let (whole, rows) = (PixelRect::of(frame.size), BAND_ROWS * frame.supersampling);
        let band = |y: i32| {
            let rect = PixelRect { min: IVec2::new(0, y), end: whole.end.with_y(y + rows) }.intersection(whole);
            Band { buffer: Framebuffer::cleared(frame, rect), listener: new_listener(rect), waiting: Vec::new() }
        };
        Self { frame, rows, list: (0..whole.end.y).into_par_iter().step_by(rows as usize).map(band).collect() }
    }

    /// Draws the first `count` triangles of the drawing order.
    /// Returns how many vertices the survey transformed, or `None` if the frame was abandoned.
    pub fn draw(&mut self, survey: &Survey, count: u64, abandon: Abandon) -> Option<u64> {
        let frame = self.frame;
        survey.run(Sieve::MayDraw, &|_| true, abandon, |found| {
            for found in found.iter().filter(|found| u64::from(survey.order.place_of(found.number)) < count) {
                for band in found.reach.min.y / self.rows..=(found.reach.end.y - 1) / self.rows {
                    self.list[band as usize].waiting.push(found.number);
                }
            }
            self.list.par_iter_mut().with_max_len(1).for_each(|Band { buffer, listener, waiting }| {
                for number in waiting.drain(..).take_while(|_| !abandon()) {
                    textbook::draw_triangle(frame, &Triangle::numbered(frame, number), buffer, listener);
                }
            });
        })
    }

    /// Draws a part of one more triangle.
    pub fn draw_pixels(&mut self, triangle: &Triangle, shape: &Shape, pixels: &[IVec2]) {
        self.list.par_iter_mut().for_each(|Band { buffer, listener, .. }| {
            let (rect, mut shader) = (buffer.rect, textbook::fragment::shader(self.frame, triangle, shape));
            for &pixel in pixels.iter().filter(|&&pixel| rect.contains(pixel)) {
                textbook::draw_fragment(self.frame, triangle, shape, (pixel, 1), &mut shader, buffer, listener);
            }
        });
    }

    pub fn covered_count(&self) -> u64 {
        let covered = |buffer: &Framebuffer| buffer.rect.pixels().filter(|&pixel| buffer.is_covered(pixel)).count();
        self.list.iter().map(|band| covered(&band.buffer) as u64).sum()
    }

    /// Adds the sky, and puts the bands together.
    pub fn finish(mut self, picture: &mut Picture) {
        self.list.par_iter_mut().for_each(|band| environment::draw_sky(self.frame, &mut band.buffer));
        self.list.iter().for_each(|band| band.buffer.resolve(self.frame, picture));
    }
}
