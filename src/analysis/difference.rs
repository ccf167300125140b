//! When two pictures agree: by what OpenGL allows, or strictly, by a count of the pixels that differ.

use super::allowed::{self, Cause, Ruling, TOLERANCE, error};
use crate::cpu::textbook::Frame;
use crate::cpu::{self, Abandon, CpuRenderer};
use crate::scene::{Cpu, Filter, LoadedScene, Mode, Picture};
use serde::Serialize;

/// The strict rule. It holds between renderers that make the same choices, as Close2GL and llvmpipe do.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// A pixel differs when a channel is off by more than this, of 255.
    pub channel: u8,
    /// Pictures agree when at most this share of the covered pixels differ.
    pub differing_percent: f64,
}

impl Tolerance {
    /// OpenGL leaves drivers more freedom with lines, points, tessellation and the edges of texels. A user's
    /// shader may have hard steps of its own.
    pub fn for_scene(loaded: &LoadedScene) -> Self {
        let (render, draws) = (&loaded.scene.render, &loaded.world.draws);
        let is_nearest = |filter: Filter| matches!(filter, Filter::Nearest | Filter::NearestMipmap);
        let maps = draws.iter().flat_map(|draw| draw.material.maps()).flatten();
        let differing_percent = if draws.iter().any(|draw| draw.mode(render) != Mode::Solid || draw.patches.is_some()) {
            2.0
        } else if loaded.world.shaders().next().is_some()
            || is_nearest(render.filter())
            || maps.map(|map| map.sampler(render).filter).any(is_nearest)
        {
            0.5
        } else {
            0.1
        };
        Self { channel: TOLERANCE, differing_percent }
    }
}

/// How two pictures differ.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The pixels that either picture drew on.
    pub covered: u64,
    /// The pixels in which a channel is off by more than the tolerance, which is 4 of 255 unless another is asked for.
    pub differing: u64,
    /// `differing` as a share of `covered`.
    pub differing_percent: f64,
    /// The largest error in any channel of any pixel, of 255.
    pub max_error: u8,
    /// The mean over the covered pixels of each one's largest error.
    pub mean_error: f64,
    /// Whether few enough pixels are wrong.
    pub agree: bool,
    /// The differing pixels that no correct implementation would draw. Under the strict rule that is all of them.
    pub wrong: u64,
    /// The other differing pixels, by the freedom that explains them.
    pub allowed: Allowed,
}

/// How many differing pixels each of OpenGL's freedoms explains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Allowed {
    /// A vertex moved by up to 1/16 pixel, or a centre on an edge went to the other triangle.
    pub edge: u64,
    /// The other of two surfaces within a 16-bit depth step won.
    pub depth: u64,
    /// Another mip level, or another mix of two, was taken.
    pub mip_level: u64,
    /// A texture filter rounded differently.
    pub filtering: u64,
    /// A line lies up to a pixel off.
    pub line: u64,
    /// A point lies up to a pixel off.
    pub point: u64,
    /// A patch was cut along other diagonals.
    pub tessellation: u64,
    /// An anisotropic filter weighed its texels differently.
    pub anisotropy: u64,
    /// An edge in a shadow map moved by up to 1/16 texel.
    pub shadow: u64,
    /// A user's shader rounded its arithmetic differently.
    pub precision: u64,
    /// A user's shader did something whose result GLSL leaves undefined.
    pub undefined: u64,
}

impl Allowed {
    fn count_mut(&mut self, cause: Cause) -> &mut u64 {
        match cause {
            Cause::Edge => &mut self.edge,
            Cause::Depth => &mut self.depth,
            Cause::MipLevel => &mut self.mip_level,
            Cause::Filtering => &mut self.filtering,
            Cause::Line => &mut self.line,
            Cause::Point => &mut self.point,
            Cause::Tessellation => &mut self.tessellation,
            Cause::Anisotropy => &mut self.anisotropy,
            Cause::Shadow => &mut self.shadow,
            Cause::Precision => &mut self.precision,
            Cause::Undefined => &mut self.undefined,
        }
    }

    /// The causes that occur, the commonest first.
    pub(crate) fn counts(mut self) -> Vec<(Cause, u64)> {
        let mut counts = Cause::ALL.map(|cause| (cause, *self.count_mut(cause))).to_vec();
        counts.retain(|&(_, count)| count > 0);
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}

impl Comparison {
    /// The most wrong pixels with which two pictures still agree: 0.01% of those covered, or else 4.
    pub(crate) fn most_wrong(&self) -> u64 {
        (self.covered / 10_000).max(4)
    }
}

/// A comparison, and what was said of each pixel.
#[derive(Clone)]
pub struct Judgement {
    pub comparison: Comparison,
    pub rulings: Vec<Ruling>,
}

/// The scene as a correct renderer draws it.
pub fn without_faults(loaded: &LoadedScene) -> LoadedScene {
    let mut right = loaded.clone();
    right.scene.cpu = Cpu::default();
    right
}

/// Compares two pictures of a scene by what OpenGL allows. They must be of one size. `None` means abandoned.
pub fn compare(
    cpu: &mut CpuRenderer,
    loaded: &LoadedScene,
    pair: [&Picture; 2],
    abandon: Abandon,
) -> Option<Judgement> {
    let (right, mut picture) = (without_faults(loaded), Picture::filled(pair[0].size, [0; 4]));
    if !differing_indices(pair).is_empty() {
        cpu.render_into(&right, &mut picture, None, abandon)?;
    }
    compare_with(&cpu::frame_of(&right, picture.size), &picture, pair, abandon)
}

/// The same, taking `frame` as what is right. `ours` is its picture.
pub fn compare_with(
    frame: &Frame,
    ours: &Picture,
    pair @ [a, b]: [&Picture; 2],
    abandon: Abandon,
) -> Option<Judgement> {
    let indices = differing_indices(pair);
    let [of_a, of_b] = pair.map(|theirs| allowed::judge(frame, ours, theirs, &indices, abandon));
    let mut comparison = compare_strictly(a, b, Tolerance { channel: TOLERANCE, differing_percent: 0.0 });
    let mut rulings = vec![Ruling::Alike; a.pixels.len()];
    for (index, (of_a, of_b)) in indices.into_iter().zip(of_a?.into_iter().zip(of_b?)) {
        rulings[index] = joint_ruling(of_a, of_b);
        if let Ruling::Allowed(cause) = rulings[index] {
            *comparison.allowed.count_mut(cause) += 1;
            comparison.wrong -= 1;
        }
    }
    comparison.agree = comparison.wrong <= comparison.most_wrong();
    Some(Judgement { comparison, rulings })
}

/// What is said of one pixel in OpenGL's picture and in Close2GL's, each against the right one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelRulings {
    /// Between the two, of 255.
    pub error: u8,
    pub gl: Ruling,
    pub cpu: Ruling,
}

impl PixelRulings {
    pub fn key(self) -> &'static str {
        match joint_ruling(self.gl, self.cpu) {
            Ruling::Allowed(cause) if self.error > TOLERANCE => cause.key(),
            Ruling::Wrong if self.error > TOLERANCE => "wrong",
            _ => "none",
        }
    }
}

/// The pixel counts from the top left. `None` means outside the pictures, or abandoned.
pub fn rule_on_pixel(
    cpu: &mut CpuRenderer,
    loaded: &LoadedScene,
    pair @ [by_gl, by_cpu]: [&Picture; 2],
    [x, y]: [u32; 2],
    abandon: Abandon,
) -> Option<PixelRulings> {
    let index = by_gl.rgb(x, y).map(|_| y as usize * by_gl.size.width as usize + x as usize)?;
    let error = error(by_gl.pixels[index], by_cpu.pixels[index]);
    if error <= TOLERANCE {
        return Some(PixelRulings { error, gl: Ruling::Alike, cpu: Ruling::Alike });
    }
    let (right, mut ours) = (without_faults(loaded), Picture::filled(by_gl.size, [0; 4]));
    cpu.render_into(&right, &mut ours, None, abandon)?;
    let frame = cpu::frame_of(&right, ours.size);
    let [gl, cpu] = pair.map(|theirs| allowed::judge(&frame, &ours, theirs, &[index], abandon));
    Some(PixelRulings { error, gl: gl?[0], cpu: cpu?[0] })
}

/// For a pixel that differs. Two that are each like ours have rounded to opposite sides of it.
fn joint_ruling(one: Ruling, other: Ruling) -> Ruling {
    one.max(other).max(Ruling::Allowed(Cause::Filtering))
}

fn differing_indices([a, b]: [&Picture; 2]) -> Vec<usize> {
    (0..a.pixels.len()).filter(|&index| error(a.pixels[index], b.pixels[index]) > TOLERANCE).collect()
}

/// The pictures must be of one size.
pub fn compare_strictly(a: &Picture, b: &Picture, tolerance: Tolerance) -> Comparison {
    let (mut covered, mut differing, mut max_error, mut error_sum) = (0, 0, 0, 0);
    for (&a, &b) in a.pixels.iter().zip(&b.pixels) {
        let error = error(a, b);
        // A picture from a file does not say what it covered, but a pixel that differs must have been drawn on.
        let is_covered = (a[3] | b[3] != 0) | (error > tolerance.channel);
        covered += u64::from(is_covered);
        differing += u64::from(error > tolerance.channel);
        error_sum += u64::from(error) * u64::from(is_covered);
        max_error = max_error.max(error);
    }
    let share = |count: u64| count as f64 / covered.max(1) as f64;
    let differing_percent = 100.0 * share(differing);
    Comparison {
        covered,
        differing,
        differing_percent,
        max_error,
        mean_error: share(error_sum),
        agree: differing_percent <= tolerance.differing_percent,
        wrong: differing,
        allowed: Allowed::default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Size;

    #[test]
    fn only_errors_past_the_tolerance_count_and_only_among_covered_pixels() {
        let picture = |pixels: [[u8; 4]; 4]| Picture { size: Size::new(4, 1).unwrap(), pixels: pixels.to_vec() };
        let a = picture([[9, 9, 9, 0], [10, 0, 0, 255], [10, 0, 0, 255], [9, 9, 9, 0]]);
        let b = picture([[9, 9, 9, 0], [14, 0, 0, 255], [10, 0, 5, 255], [9, 9, 9, 255]]);
        let result = compare_strictly(&a, &b, Tolerance { channel: 4, differing_percent: 33.0 });
        assert_eq!(
            (result.covered, result.differing, result.max_error, result.mean_error, result.agree),
            (3, 1, 5, 3.0, false)
        );
        assert!(compare_strictly(&a, &b, Tolerance { channel: 4, differing_percent: 34.0 }).agree);
    }
}
