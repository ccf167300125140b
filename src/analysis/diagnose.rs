//! Finds the classic mistakes behind someone else's picture, by making them and comparing.

use super::difference::{self, Comparison, Tolerance};
use crate::cpu::{self, Abandon, CpuRenderer};
use crate::scene::{Cpu, LoadedScene, Mistake, Picture};
use serde::Serialize;
use std::collections::BTreeMap;

/// Every single mistake and every pair is tried. Larger sets grow from the few best of the size before.
const MOST_MISTAKES: usize = 4;
const BEST_KEPT: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Matches,
    Explained,
    Unexplained,
}

#[derive(Clone, Serialize)]
pub struct Diagnosis {
    pub verdict: Verdict,
    pub mistakes: Vec<Mistake>,
    /// Against the right picture.
    pub differing_percent: f64,
    /// Against the picture drawn with `mistakes`.
    pub remaining_percent: f64,
    /// Other sets, as small, that explain the image too: this scene cannot tell them apart.
    pub alternatives: Vec<Vec<Mistake>>,
    /// Left, top, right and bottom of the pixels that differ from the right picture, all included.
    pub differing_region: Option<[u32; 4]>,
    #[serde(skip)]
    pub right_picture: Picture,
}

/// A set of mistakes, a bit for each.
type Set = u32;

fn members(set: Set) -> Vec<Mistake> {
    Mistake::ALL.iter().copied().filter(|&mistake| set & 1 << mistake as u32 != 0).collect()
}

struct Trials<'a> {
    cpu: &'a mut CpuRenderer,
    loaded: LoadedScene,
    image: &'a Picture,
    canvas: Picture,
    results: BTreeMap<Set, Comparison>,
    abandon: Abandon<'a>,
}

impl Trials<'_> {
    fn result(&mut self, set: Set) -> Option<Comparison> {
        if !self.results.contains_key(&set) {
            self.loaded.scene.cpu = Cpu { mistakes: members(set), ..Cpu::default() };
            self.cpu.render_into(&self.loaded, &mut self.canvas, None, self.abandon)?;
            let mut result = difference::compare_strictly(&self.canvas, self.image, Tolerance::for_scene(&self.loaded));
            // Judging costs more than drawing, and is spent only on a set that clears most of what differs.
            result.agree = false;
            if self.results.get(&0).is_none_or(|plain| 2 * result.differing <= plain.differing) {
                let (frame, pair) = (cpu::frame_of(&self.loaded, self.image.size), [&self.canvas, self.image]);
                result = difference::compare_with(&frame, &self.canvas, pair, self.abandon)?.comparison;
            }
            self.results.insert(set, result);
        }
        self.results.get(&set).copied()
    }

    /// The picture must agree, and each mistake must earn its place by clearing most of what differs without it.
    /// Otherwise one that happens to mend a few pixels of rounding noise would be blamed.
    fn explains(&mut self, set: Set) -> Option<bool> {
        let result = self.result(set)?;
        let mut explains = result.agree;
        for mistake in members(set) {
            explains = explains && self.result(set & !(1 << mistake as u32))?.differing >= 2 * result.differing;
        }
        Some(explains)
    }
}

/// `None` means that it was abandoned.
pub fn diagnose(cpu: &mut CpuRenderer, loaded: &LoadedScene, image: &Picture, abandon: Abandon) -> Option<Diagnosis> {
    let canvas = Picture::filled(image.size, [0; 4]);
    let mut trials = Trials { cpu, loaded: loaded.clone(), image, canvas, results: BTreeMap::new(), abandon };
    let plain = trials.result(0)?;
    let mut diagnosis = Diagnosis {
        verdict: if plain.agree { Verdict::Matches } else { Verdict::Unexplained },
        mistakes: Vec::new(),
        differing_percent: plain.differing_percent,
        remaining_percent: plain.differing_percent,
        alternatives: Vec::new(),
        differing_region: differing_region(&trials.canvas, image, Tolerance::for_scene(loaded)),
        right_picture: trials.canvas.clone(),
    };
    let mut sets = vec![0];
    for size in (1..=MOST_MISTAKES).filter(|_| !plain.agree) {
        if size > 2 {
            sets.truncate(BEST_KEPT);
        }
        let grown = sets.iter().flat_map(|set: &Set| (0..Mistake::ALL.len()).map(move |bit| set | 1 << bit));
        sets = grown
            .filter(|set| set.count_ones() as usize == size)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect();
        let mut explaining = Vec::new();
        for &set in &sets {
            explaining.extend(trials.explains(set)?.then_some(set));
        }
        let closeness = |set: &Set| (trials.results[set].differing, trials.results[set].mean_error.to_bits());
        sets.sort_by_key(closeness);
        explaining.sort_by_key(closeness);
        if let Some((best, others)) = explaining.split_first() {
            diagnosis.verdict = Verdict::Explained;
            diagnosis.mistakes = members(*best);
            diagnosis.remaining_percent = trials.results[best].differing_percent;
            diagnosis.alternatives = others.iter().map(|&set| members(set)).collect();
            break;
        }
    }
    Some(diagnosis)
}

fn differing_region(a: &Picture, b: &Picture, tolerance: Tolerance) -> Option<[u32; 4]> {
    let differs =
        |(a, b): (&[u8; 4], &[u8; 4])| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > tolerance.channel);
    let places = a.pixels.iter().zip(&b.pixels).zip(0..).filter(|&(pair, _)| differs(pair));
    let boxes =
        places.map(|(_, index): (_, u32)| (index % a.size.width, index / a.size.width)).map(|(x, y)| [x, y, x, y]);
    boxes.reduce(|all, one| [all[0].min(one[0]), all[1].min(one[1]), all[2].max(one[2]), all[3].max(one[3])])
}
