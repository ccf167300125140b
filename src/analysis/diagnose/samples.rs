//! Tries a theory on a thousand or so pixels, which is some fifty times as quick as drawing it.

use super::case::{Assessment, Case, mean, spread};
use super::theory::{Guess, Theory};
use crate::analysis::allowed::error;
use crate::cpu::survey::{Sieve, Survey};
use crate::cpu::textbook::depth::{self, DepthPlane};
use crate::cpu::textbook::{self, Frame, Framebuffer, PixelRect, SampleMask, Shape, Triangle};
use crate::cpu::textbook::{assemble, environment, multisample, viewport};
use glam::IVec2;

/// The fragments that may show in one of the frame's pixels, in drawing order.
type Hit = Vec<(u32, Shape, SampleMask)>;

pub struct Samples<'a> {
    pub case: &'a Case<'a>,
    /// Places in the image, in rising order.
    pub indices: Vec<usize>,
}

/// A theory on the samples, ready to have more guesses tried on top of it.
pub struct Trial<'a> {
    pub samples: &'a Samples<'a>,
    pub theory: Theory,
    hits: Vec<Hit>,
    pub loss: f32,
}

impl<'a> Samples<'a> {
    /// The pixels that are still wrong show what a guess mends; the image's edges, and the rest, what it breaks.
    pub fn new(case: &'a Case<'a>, so_far: &Assessment) -> Self {
        let (image, width) = (&case.image.pixels, case.size().width as usize);
        let jump = |index: usize, step: usize| image.get(index + step).map_or(0, |&next| error(image[index], next));
        let is_at_edge = |&index: &usize| {
            [1, width].into_iter().any(|step| jump(index, step).max(jump(index.saturating_sub(step), step)) > 24)
        };
        let edges: Vec<usize> = (0..image.len()).filter(is_at_edge).collect();
        let (drawn, bare): (Vec<usize>, Vec<usize>) =
            (0..image.len()).partition(|&index| !case.is_background(image[index]));
        let mut indices = [(&so_far.some_wrong, 500), (&edges, 400), (&drawn, 400), (&bare, 100)]
            .map(|(list, most)| spread(list, most))
            .concat();
        indices.sort_unstable();
        indices.dedup();
        Self { case, indices }
    }

    pub fn trial(&'a self, theory: Theory) -> Trial<'a> {
        let hits = self.case.with_frame(&theory, |frame| self.hits(frame));
        let mut trial = Trial { samples: self, theory, hits, loss: 0.0 };
        trial.loss = self.loss(&trial.colors());
        trial
    }

    pub fn loss(&self, colors: &[[u8; 4]]) -> f32 {
        colors.iter().zip(&self.indices).map(|(&color, &index)| self.case.loss(color, index)).sum()
    }

    /// The squares of the frame's pixels that each sample is made of: one, unless a guess has enlarged the frame.
    fn squares(&self, frame: &Frame) -> Vec<PixelRect> {
        let (width, per_side) =
            (self.case.size().width as usize, (frame.picture_size().width / self.case.size().width) as i32);
        let parts = |index: &usize| {
            let min = IVec2::new((index % width) as i32, (index / width) as i32) * per_side;
            PixelRect { min, end: min + per_side }.pixels()
        };
        self.indices.iter().flat_map(parts).map(|part| frame.pixels_of(part.x, part.y)).collect()
    }

    /// The textbook's stages as far as the depth test, at the samples alone.
    fn hits(&self, frame: &Frame) -> Vec<Hit> {
        let pixels: Vec<IVec2> = self.squares(frame).into_iter().flat_map(PixelRect::pixels).collect();
        let mut rows = vec![Vec::new(); frame.size.height as usize];
        pixels.iter().enumerate().for_each(|(sample, pixel)| rows[pixel.y as usize].push((pixel.x, sample)));
        let samples_in = |rect: PixelRect| {
            let in_rows = rows[rect.min.y as usize..rect.end.y as usize].iter().flatten();
            in_rows.filter(move |(x, _)| (rect.min.x..rect.end.x).contains(x)).map(|&(_, sample)| sample)
        };

        let (mut hits, mut depths) =
            (vec![Hit::new(); pixels.len()], vec![frame.stages.depth_test.cleared_to; pixels.len()]);
        let keeps_all = frame.loaded.has_composite_pixels();
        let mut add = |number: u32, shape: Shape, sample: usize| {
            let only_pixel = PixelRect { min: pixels[sample], end: pixels[sample] + 1 };
            multisample::rasterize(frame, &shape, only_pixel, &mut |pixel, covered| {
                let depth = DepthPlane::of(&shape).at(pixel.as_vec2());
                if keeps_all {
                    hits[sample].push((number, shape, covered));
                } else if depth::test(frame, depth, depths[sample]) {
                    (hits[sample], depths[sample]) = (vec![(number, shape, covered)], depth);
                }
            });
        };
        Survey::new(frame).run(
            Sieve::MayDraw,
            &|reach| samples_in(reach).next().is_some(),
            self.case.abandon,
            |found| {
                for found in found {
                    let triangle = Triangle::numbered(frame, found.number);
                    let polygon = viewport::project_all(frame, &(frame.stages.clip)(frame, triangle.clip_positions()));
                    let mut primitives = assemble::primitives(triangle.state, &polygon);
                    primitives.retain(|primitive| !(frame.stages.is_culled)(frame, triangle.state, primitive.winding));
                    for shape in primitives.iter().flat_map(|primitive| multisample::with_area(frame, primitive.shape))
                    {
                        samples_in(found.reach).for_each(|sample| add(found.number, shape, sample));
                    }
                }
            },
        );
        hits
    }

    fn colors(&self, theory: &Theory, known_hits: Option<&[Hit]>) -> Vec<[u8; 4]> {
        self.case.with_frame(theory, |frame| {
            let found = if known_hits.is_none() { self.hits(frame) } else { Vec::new() };
            let (mut hits, mut last) = (known_hits.unwrap_or(&found).iter(), None::<Triangle>);
            let color = |square: PixelRect| {
                let mut buffer = Framebuffer::cleared(frame, square);
                for (pixel, hit) in square.pixels().zip(hits.by_ref()) {
                    for (number, shape, covered) in hit {
                        last.take_if(|triangle| triangle.number != *number);
                        let triangle = last.get_or_insert_with(|| Triangle::numbered(frame, *number));
                        let mut shader = textbook::fragment::shader(frame, triangle, shape);
                        textbook::draw_fragment(
                            frame,
                            triangle,
                            shape,
                            (pixel, *covered),
                            &mut shader,
                            &mut buffer,
                            &mut (),
                        );
                    }
                }
                environment::draw_sky(frame, &mut buffer);
                buffer.resolved(frame, square.min)
            };
            let colors: Vec<[u8; 4]> = self.squares(frame).into_iter().map(color).collect();
            let per_pixel = theory.samples_per_side().pow(2) as usize;
            colors.chunks(per_pixel).map(|samples| theory.toned(mean(samples.iter().copied()))).collect()
        })
    }
}

impl Trial<'_> {
    pub fn colors(&self) -> Vec<[u8; 4]> {
        self.samples.colors(&self.theory, Some(&self.hits))
    }

    pub fn colors_with(&self, guess: Guess) -> Vec<[u8; 4]> {
        let known_hits = (!guess.moves_geometry()).then_some(&self.hits[..]);
        self.samples.colors(&self.theory.plus(guess), known_hits)
    }

    pub fn loss_with(&self, guess: Guess) -> f32 {
        self.samples.loss(&self.colors_with(guess))
    }

    pub fn their_colors(&self) -> impl Iterator<Item = [u8; 4]> + Clone {
        self.samples.indices.iter().map(|&index| self.samples.case.image.pixels[index])
    }
}
