//! What no theory reproduces is still measured: the first stage at which the image parts from ours, and how.

use super::case::{Assessment, Case};
use super::fits::triangles;
use super::guesses::{is_lit, uses};
use super::theory::{Guess, Words};
use crate::analysis::allowed::{TOLERANCE, error};
use crate::cpu::mistakes::Stage;
use crate::cpu::textbook::depth;
use crate::cpu::{self, textbook::Frame};
use crate::scene::Picture;

/// The wrong pixels of one kind, as a finding's words and one of them.
pub type Description = (Guess, usize);

struct Evidence<'a> {
    case: &'a Case<'a>,
    frame: &'a Frame<'a>,
    found: &'a Assessment,
    /// The triangle that shows in each of our pixels.
    numbers: Vec<Option<u32>>,
}

pub fn blank(case: &Case, right: &Picture) -> Option<Description> {
    let first = case.image.pixels[0];
    let is_plain = |picture: &Picture, color: [u8; 4]| picture.pixels.iter().all(|&pixel| error(pixel, color) <= 1);
    let words = [
        "Nothing is drawn",
        &format!(
            "The whole image is {:?}, so no triangle reached it, and it cannot show which step is at fault.",
            &first[..3]
        ),
        "Print one vertex in each space and hold it against the inspector's. The usual causes are matrices in the wrong order or transposed, \
         a camera that looks along +z, depth cleared to 0, and colours from 0 to 1 cast to bytes.",
    ];
    let covered: Vec<usize> = (0..right.pixels.len()).filter(|&index| right.pixels[index][3] != 0).collect();
    (is_plain(case.image, first) && !is_plain(right, right.pixels[0]))
        .then(|| (Guess::new(Stage::Placement, words), covered.get(covered.len() / 2).copied().unwrap_or(0)))
}

/// For an image that is wrong, and yet right once its own background is taken, which is too close to ours to name.
pub fn slightly_off() -> Guess {
    Guess::new(
        Stage::Output,
        [
            "Background",
            "The background is a little off the scene's.",
            "Clear the image to the scene's background colour, rounded to bytes.",
        ],
    )
}

/// `found` must have wrong pixels. `None` means that the work was abandoned.
pub fn remainder(case: &Case, found: &Assessment) -> Option<Description> {
    // Each pixel has one triangle only without supersampling.
    let mut theory = found.theory.clone();
    theory.guesses.retain(|guess| guess.stage != Stage::Output || !guess.moves_geometry());
    case.with_frame(&theory, |frame| {
        let evidence = Evidence { case, frame, found, numbers: cpu::triangle_numbers(frame, case.abandon)? };
        Some(
            evidence
                .edges()
                .or_else(|| evidence.outline())
                .or_else(|| evidence.depth())
                .unwrap_or_else(|| evidence.colors()),
        )
    })
}

fn luma([red, green, blue, _]: [u8; 4]) -> f32 {
    0.3 * f32::from(red) + 0.59 * f32::from(green) + 0.11 * f32::from(blue)
}

impl Evidence<'_> {
    fn ours(&self, index: usize) -> [u8; 4] {
        self.found.picture.pixels[index]
    }

    fn theirs(&self, index: usize) -> [u8; 4] {
        self.case.image.pixels[index]
    }

    /// The pixel and those round it.
    fn around(&self, index: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let (width, height) = (self.case.size().width as usize, self.case.size().height as usize);
        let (x, y) = (index % width, index / width);
        (y.saturating_sub(1)..height.min(y + 2))
            .flat_map(move |y| (x.saturating_sub(1)..width.min(x + 2)).map(move |x| y * width + x))
    }

    /// The share of the wrong pixels of which this is true, and one of them.
    fn share(&self, is_so: impl Fn(usize) -> bool) -> (f32, usize) {
        let such: Vec<usize> = self.found.some_wrong.iter().copied().filter(|&index| is_so(index)).collect();
        (such.len() as f32 / self.found.some_wrong.len().max(1) as f32, such.get(such.len() / 2).copied().unwrap_or(0))
    }

    fn is_missing(&self, index: usize) -> bool {
        self.numbers[index].is_some() && self.case.is_background(self.theirs(index))
    }

    fn is_extra(&self, index: usize) -> bool {
        self.numbers[index].is_none() && self.case.background.is_some()
    }

    /// Whether our picture jumps here from one surface to another.
    fn is_at_edge(&self, index: usize) -> bool {
        self.around(index).any(|other| {
            self.numbers[other] != self.numbers[index] && error(self.ours(other), self.ours(index)) > 2 * TOLERANCE
        })
    }

    /// Everything is right but the pixels along edges.
    fn edges(&self) -> Option<Description> {
        let (at_edges, example) = self.share(|index| self.is_at_edge(index));
        let is_neighbours =
            |index: usize| self.around(index).any(|other| error(self.ours(other), self.theirs(index)) <= TOLERANCE);
        let is_between = |index: usize| {
            let channel = |channel: usize| self.around(index).map(move |other| self.ours(other)[channel]);
            (0..3).all(|which| {
                let theirs = self.theirs(index)[which];
                channel(which).any(|ours| ours <= theirs.saturating_add(TOLERANCE))
                    && channel(which).any(|ours| ours >= theirs.saturating_sub(TOLERANCE))
            })
        };
        if at_edges < 0.7 || 4 * self.found.wrong > self.found.covered {
            return None;
        }
        let (blended, _) = self.share(|index| self.is_at_edge(index) && is_between(index) && !is_neighbours(index));
        let (stage, words): (Stage, Words) = match blended > 0.6 * at_edges {
            true => (
                Stage::Output,
                [
                    "Edges are smoothed",
                    "The wrong pixels lie along edges, and have colours between those on the two sides.",
                    "Turn antialiasing off, and do not resize the image: this scene asks for one sample, at each pixel's centre.",
                ],
            ),
            false => (
                Stage::Coverage,
                [
                    "Edges are off",
                    "The wrong pixels lie along edges, within a pixel of where one surface should give way to the next.",
                    "Take a pixel only if its centre, (x + 0.5, y + 0.5), is inside the triangle. Keep the vertices' fractions, and add no margin.",
                ],
            ),
        };
        Some((Guess::new(stage, words), example))
    }

    /// Left, top, right and bottom of what is drawn.
    fn extent(&self, picture: &Picture) -> Option<[u32; 4]> {
        super::region(
            picture.size,
            (0..picture.pixels.len()).filter(|&index| !self.case.is_background(picture.pixels[index])),
        )
    }

    fn outline(&self) -> Option<Description> {
        let ((missing, a_missing), (extra, an_extra)) =
            (self.share(|index| self.is_missing(index)), self.share(|index| self.is_extra(index)));
        let pixels = |share: f32| (share * self.found.wrong as f32) as usize;
        // Wrong lighting can make a few pixels as dark as the background.
        if missing + extra < 0.25
            && pixels(extra) < self.found.covered / 200
            && pixels(missing) < self.found.covered / 12
        {
            return None;
        }
        let example = if missing > extra { a_missing } else { an_extra };
        let in_both = || {
            (0..self.numbers.len())
                .filter(|&index| self.numbers[index].is_some() && !self.case.is_background(self.theirs(index)))
        };
        let has_right_colors =
            5 * in_both().filter(|&index| error(self.ours(index), self.theirs(index)) <= TOLERANCE).count()
                > 2 * in_both().count();
        let (ours, theirs) =
            (self.extent(&self.found.picture).unwrap_or_default(), self.extent(self.case.image).unwrap_or_default());
        let has_same_extent = ours.iter().zip(theirs).all(|(ours, theirs)| ours.abs_diff(theirs) <= 4);
        let bare = self.numbers.iter().filter(|number| number.is_none()).count();
        let counts = match (pixels(missing), pixels(extra)) {
            (missing, 0) => format!("About {missing} pixels that should be drawn are not."),
            (0, extra) => format!("About {extra} pixels are drawn that should not be."),
            (missing, extra) => {
                format!(
                    "About {missing} pixels that should be drawn are not, and about {extra} are drawn that should not be."
                )
            }
        };

        let guess = if has_right_colors && 10 * pixels(extra) > 8 * bare && missing < 0.01 {
            Guess::new(
                Stage::Output,
                [
                    "Background is not plain",
                    "What is drawn is right, and the background is not one colour.",
                    "Clear the whole image to the scene's background first.",
                ],
            )
        } else if has_right_colors || has_same_extent {
            let rule = triangles::common_trait(self.case, self.frame, &self.found.picture)
                .filter(|(rule, _)| rule.accuracy > 0.85 && missing > extra);
            let (common, cure) = match rule.map(|(rule, _)| rule.words()) {
                Some((common, cure)) => (format!(" Most of the missing triangles {common}."), cure),
                None if missing > extra => (
                    String::new(),
                    "Check your inside test and your loops' bounds: each pixel whose centre is inside, or on a left or bottom edge, is the triangle's.",
                ),
                None => (
                    String::new(),
                    "Check your inside test and your clipping: no pixel whose centre is outside the triangle may be drawn.",
                ),
            };
            Guess::new(
                Stage::Coverage,
                [
                    if missing > extra { "Pixels are missing" } else { "Extra pixels are drawn" },
                    &(counts + &common),
                    cure,
                ],
            )
        } else {
            let spans = |[left, top, right, bottom]: [u32; 4]| format!("({left}, {top}) to ({right}, {bottom})");
            let seen = format!(
                "{counts} Your drawing spans {}, and ours {}. No flip, scale or shift lays one on the other.",
                spans(theirs),
                spans(ours)
            );
            Guess::new(
                Stage::Placement,
                [
                    "Things are in the wrong place",
                    &seen,
                    "Print one vertex in each space and hold it against the inspector's: the first that differs has the wrong matrix.",
                ],
            )
        };
        Some((guess, example))
    }

    /// The wrong pixels have the colours of surfaces that should be hidden.
    fn depth(&self) -> Option<Description> {
        let tests = [
            depth::Test { cleared_to: 0, passes: |depth, stored| depth > stored },
            depth::Test { cleared_to: 0, passes: |_, _| true },
        ];
        let mut others = Vec::new();
        for test in tests.into_iter().chain([depth::Test { cleared_to: 0, passes: |_, stored| stored == 0 }]) {
            let mut frame = self.frame.clone();
            frame.stages.depth_test = test;
            others.push(cpu::draw_frame(&frame, self.case.abandon)?);
        }
        let (hidden, example) =
            self.share(|index| others.iter().any(|other| error(other.pixels[index], self.theirs(index)) <= 2));
        let seen = format!(
            "{:.0}% of the wrong pixels have the colour of a surface that lies behind the one that should show.",
            100.0 * hidden
        );
        let cure = "Interpolate z/w to each pixel with the screen's weights, keep it in a float, and draw only what is nearer. If that is so, the nearer triangle has holes.";
        (hidden > 0.6).then(|| (Guess::new(Stage::Depth, ["Hidden surfaces show", &seen, cure]), example))
    }

    /// Over neighbouring pixels that pass the filter: the brightness steps of ours and of theirs.
    fn steps(&self, is_wanted: impl Fn(usize, usize) -> bool) -> Vec<(f32, f32)> {
        let width = self.case.size().width as usize;
        let pairs = (0..self.numbers.len().saturating_sub(width))
            .flat_map(|index| [(index, index + 1), (index, index + width)]);
        let drawn = pairs.filter(|&(a, b)| self.numbers[a].is_some() && self.numbers[b].is_some() && is_wanted(a, b));
        drawn
            .map(|(a, b)| (luma(self.ours(b)) - luma(self.ours(a)), luma(self.theirs(b)) - luma(self.theirs(a))))
            .collect()
    }

    fn colors(&self) -> Description {
        let (right, (_, example)) = (self.case.right, self.share(|_| true));
        let has_texture = |index: usize| {
            self.numbers[index]
                .is_some_and(|number| self.frame.draws[self.frame.world.locate(number).draw].features.texture)
        };
        let is_smooth = |a: usize, b: usize| error(self.ours(a), self.ours(b)) <= TOLERANCE;
        let jumps = |steps: Vec<(f32, f32)>| {
            steps.iter().filter(|(_, theirs)| theirs.abs() > 6.0).count() as f32 / steps.len().max(1) as f32
        };
        let [across_edges, within] = [false, true].map(|is_same| {
            jumps(self.steps(|a, b| (self.numbers[a] == self.numbers[b]) == is_same && is_smooth(a, b)))
        });

        let detail = self.steps(|a, b| self.numbers[a] == self.numbers[b] && has_texture(a));
        let sum = |term: fn(&(f32, f32)) -> f32| detail.iter().map(term).sum::<f32>();
        let likeness = sum(|(ours, theirs)| ours * theirs)
            / (sum(|(ours, _)| ours * ours) * sum(|(_, theirs)| theirs * theirs)).sqrt().max(1e-6);
        let is_textured = self.share(has_texture).0 > 0.7;
        let is_only_in_detail = self.share(|index| self.around(index).any(|other| !is_smooth(index, other))).0 > 0.85;

        let (stage, words): (Stage, Words) = match () {
            _ if across_edges > 0.15 + 2.0 * within => (
                Stage::Interpolation,
                [
                    "Triangles do not join up",
                    "The outline is right, but colours jump at edges between triangles where they should run on smoothly.",
                    "Mix all three corners' values at each pixel, each by the area opposite it.",
                ],
            ),
            _ if is_textured && likeness < 0.6 => (
                Stage::Texture,
                [
                    "The texture's pattern is wrong",
                    "The outline is right, but the texture's detail is not where it should be.",
                    "Hold your uv at this pixel against the inspector's. If that is right, check how you index the image: its width, its rows and three bytes a texel.",
                ],
            ),
            _ if is_textured && is_only_in_detail => (
                Stage::Texture,
                [
                    "The texture is filtered wrongly",
                    "The texture is in place and its plain areas are right; it differs where it changes from texel to texel.",
                    "Hold your mip level and your four texels at this pixel against the inspector's.",
                ],
            ),
            _ if is_lit(right) => (
                Stage::Lighting,
                [
                    "The shading is wrong",
                    "The outline is right and the right surfaces show, but no strength or direction of our own terms gives their colours.",
                    "Hold your normal and each term at this pixel against the inspector's: the first that differs is the fault.",
                ],
            ),
            _ if is_textured => (
                Stage::Texture,
                [
                    "The texture's colours are wrong",
                    "The texture's pattern is in place, and its colours are not ours.",
                    "An unlit colour is the diffuse colour times the texel, each from 0 to 1.",
                ],
            ),
            _ if uses(right, |features| features.vertex_colors) => (
                Stage::Interpolation,
                [
                    "Colours are mixed wrongly",
                    "The outline is right, and the colours within it are not.",
                    "Hold your three weights at this pixel against the inspector's.",
                ],
            ),
            _ => (
                Stage::Output,
                [
                    "The colours are wrong",
                    "The outline is right, and the colours within it are not.",
                    "An unlit surface has its material's diffuse colour, stored as round(255 · c).",
                ],
            ),
        };
        (Guess::new(stage, words), example)
    }
}
