//! The image in question, and how well a theory's whole picture fits it.

use super::noise;
use super::theory::{Theory, ToneCurves};
use crate::analysis::allowed::{self, Ruling, TOLERANCE, error};
use crate::cpu::textbook::Frame;
use crate::cpu::{self, Abandon};
use crate::scene::{LoadedScene, Picture, Size};
use foldhash::HashMap;

/// Judging is slow where nearly everything is wrong, so at first only this many pixels are judged.
const FIRST_JUDGED: usize = 1500;

pub struct Case<'a> {
    /// The scene, with no mistakes.
    pub right: &'a LoadedScene,
    pub image: &'a Picture,
    /// The colour that the image was cleared to, which every theory is given. `None` under an environment.
    pub background: Option<[u8; 3]>,
    pub abandon: Abandon<'a>,
}

/// A theory with its whole picture.
#[derive(Clone)]
pub struct Assessment {
    pub theory: Theory,
    pub picture: Picture,
    /// The pixels that either this or the image covers.
    pub covered: usize,
    pub differing: usize,
    /// Some of the pixels that are wrong, evenly spread; and how many there are in all, estimated if they are many.
    pub some_wrong: Vec<usize>,
    pub wrong: usize,
    /// Those that just one of the two covers.
    pub outline_misses: usize,
    pub loss: f32,
}

impl Assessment {
    /// By the rule of `compare`.
    pub fn agrees(&self) -> bool {
        self.wrong <= self.most_wrong()
    }

    pub fn most_wrong(&self) -> usize {
        (self.covered / 10_000).max(4)
    }
}

/// At most `most` of the items, spread over the list with no stride that could fall in step with a pattern in it.
pub fn spread<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.to_vec();
    }
    let share = |turn: usize| turn as f64 + (turn as f64 * 0.618_033_988_75).fract();
    (0..most).map(|turn| items[(share(turn) * items.len() as f64 / most as f64) as usize]).collect()
}

/// The commonest colour, and its share.
pub fn commonest(colors: impl Iterator<Item = [u8; 4]>) -> Option<([u8; 3], f32)> {
    let (mut counts, mut total) = (HashMap::<[u8; 3], usize>::default(), 0);
    for [red, green, blue, _] in colors {
        *counts.entry([red, green, blue]).or_default() += 1;
        total += 1;
    }
    counts
        .into_iter()
        .max_by_key(|&(color, count)| (count, color))
        .map(|(color, count)| (color, count as f32 / total as f32))
}

pub fn opaque([red, green, blue]: [u8; 3]) -> [u8; 4] {
    [red, green, blue, 255]
}

impl<'a> Case<'a> {
    /// Measures the background first, since a wrong one would hide everything else.
    pub fn new(right: &'a LoadedScene, right_picture: &Picture, image: &'a Picture, abandon: Abandon<'a>) -> Self {
        let own = right.background_bytes();
        let bare = || {
            image.pixels.iter().zip(&right_picture.pixels).filter(|(_, ours)| ours[3] == 0).map(|(theirs, _)| *theirs)
        };
        let has_own = bare().filter(|&theirs| error(theirs, opaque(own)) <= 1).count() * 10 > bare().count();
        let theirs = commonest(bare()).filter(|&(_, share)| share > 0.3 && !has_own).map_or(own, |(color, _)| color);
        Self { right, image, background: right.sky().is_none().then_some(theirs), abandon }
    }

    pub fn size(&self) -> Size {
        self.image.size
    }

    pub fn with_frame<T>(&self, theory: &Theory, work: impl FnOnce(&Frame) -> T) -> T {
        theory.with_frame(self.right, self.size(), self.background, work)
    }

    /// An image does not say what it covered, so this is asked of colours alone.
    pub fn is_background(&self, color: [u8; 4]) -> bool {
        self.background.is_some_and(|background| error(color, opaque(background)) <= 2)
    }

    pub fn drawn_count(&self) -> usize {
        self.image.pixels.iter().filter(|&&pixel| !self.is_background(pixel)).count()
    }

    /// What one pixel counts against a theory. It grows slowly with the error, so that a fault which is still unknown
    /// does not drown the others; and a miss of the outline counts again, since no fault of colour can excuse it.
    pub fn loss(&self, predicted: [u8; 4], index: usize) -> f32 {
        let theirs = self.image.pixels[index];
        let of_color = match error(predicted, theirs) {
            0 | 1 => return 0.0,
            error => f32::from(error).log2() / 8.0,
        };
        of_color + f32::from(self.is_background(predicted) != self.is_background(theirs))
    }

    /// `None` means that it was abandoned.
    pub fn assess(&self, theory: &Theory) -> Option<Assessment> {
        self.with_frame(theory, |frame| self.assess_picture(theory, frame, cpu::draw_frame(frame, self.abandon)?))
    }

    /// `drawn` is the picture that `frame` gives.
    pub fn assess_picture(&self, theory: &Theory, frame: &Frame, drawn: Picture) -> Option<Assessment> {
        let untoned = shrunk(drawn, theory.samples_per_side());
        let picture =
            Picture { size: untoned.size, pixels: untoned.pixels.iter().map(|&pixel| theory.toned(pixel)).collect() };
        let all = || 0..picture.pixels.len();
        let differing: Vec<usize> =
            all().filter(|&index| error(picture.pixels[index], self.image.pixels[index]) > TOLERANCE).collect();
        let mut assessment = Assessment {
            theory: theory.clone(),
            covered: all().filter(|&index| picture.pixels[index][3] != 0).count()
                + differing.iter().filter(|&&index| picture.pixels[index][3] == 0).count(),
            differing: differing.len(),
            some_wrong: Vec::new(),
            wrong: 0,
            outline_misses: differing
                .iter()
                .filter(|&&index| {
                    self.is_background(picture.pixels[index]) != self.is_background(self.image.pixels[index])
                })
                .count(),
            loss: all().map(|index| f64::from(self.loss(picture.pixels[index], index))).sum::<f64>() as f32,
            picture,
        };

        // OpenGL's rules are for one sample a pixel, in a file that keeps every byte.
        if theory.is_noisy() || theory.samples_per_side() > 1 {
            let wrong = match theory.is_noisy() {
                true => noise::beyond_noise(&assessment.picture, self.image, &differing),
                false => differing
                    .into_iter()
                    .filter(|&index| error(assessment.picture.pixels[index], self.image.pixels[index]) > 3 * TOLERANCE)
                    .collect(),
            };
            return Some(Assessment { wrong: wrong.len(), some_wrong: spread(&wrong, FIRST_JUDGED), ..assessment });
        }
        let theirs = theory.tone().map(|curves| self.before_tone(curves, &untoned, &differing));
        for judged in [spread(&differing, FIRST_JUDGED), differing.clone()] {
            let rulings =
                allowed::judge(frame, &untoned, theirs.as_ref().unwrap_or(self.image), &judged, self.abandon)?;
            let wrong: Vec<usize> = judged
                .iter()
                .zip(rulings)
                .filter(|&(_, ruling)| ruling == Ruling::Wrong)
                .map(|(&index, _)| index)
                .collect();
            (assessment.wrong, assessment.some_wrong) =
                (wrong.len() * differing.len() / judged.len().max(1), spread(&wrong, FIRST_JUDGED));
            if judged.len() == differing.len() || wrong.len() >= 30 && assessment.wrong > 4 * assessment.most_wrong() {
                break;
            }
        }
        Some(assessment)
    }

    /// The image as it was before the curves: of the bytes that they take nearest to each of theirs, the one nearest ours.
    fn before_tone(&self, curves: &ToneCurves, ours: &Picture, differing: &[usize]) -> Picture {
        let sources: Vec<Vec<Vec<u8>>> = curves
            .iter()
            .map(|curve| {
                (0..=255)
                    .map(|theirs: u8| {
                        (0..=255).filter(|&ours: &u8| curve[usize::from(ours)].abs_diff(theirs) <= 2).collect()
                    })
                    .collect()
            })
            .collect();
        let mut before = ours.clone();
        for &index in differing {
            let (theirs, ours) = (self.image.pixels[index], ours.pixels[index]);
            let source = |channel: usize| {
                let nearest = sources[channel][usize::from(theirs[channel])]
                    .iter()
                    .min_by_key(|source| source.abs_diff(ours[channel]));
                // Nothing of ours becomes this byte, so it is made plainly wrong.
                nearest.copied().unwrap_or(ours[channel] ^ 0x80)
            };
            before.pixels[index] = if self.is_background(theirs) { theirs } else { opaque([0, 1, 2].map(source)) };
        }
        before
    }
}

pub fn mean(colors: impl Iterator<Item = [u8; 4]>) -> [u8; 4] {
    let (sum, count) = colors
        .fold((glam::UVec4::ZERO, 0), |(sum, count), color| (sum + glam::UVec4::from(color.map(u32::from)), count + 1));
    ((sum + count / 2) / count.max(1)).to_array().map(|channel| channel as u8)
}

fn shrunk(picture: Picture, factor: u32) -> Picture {
    if factor == 1 {
        return picture;
    }
    let size = Size { width: picture.size.width / factor, height: picture.size.height / factor };
    let at = |x: u32, y: u32| picture.pixels[y as usize * picture.size.width as usize + x as usize];
    let pixel = |(x, y): (u32, u32)| {
        mean((0..factor * factor).map(|sample| at(x * factor + sample % factor, y * factor + sample / factor)))
    };
    Picture { size, pixels: (0..size.height).flat_map(|y| (0..size.width).map(move |x| (x, y))).map(pixel).collect() }
}
