//! Finds what is wrong with someone else's picture, stage by stage, as a teaching assistant would.
//!
//! | Step | Module |
//! |---|---|
//! | Undo a wrong layout of the bytes | [`layout`] |
//! | Measure the background, and judge the image against the right picture | [`case`] |
//! | Try common faults, and fit numbers to the image, on a sample of pixels | [`guesses`], [`fits`], [`samples`] |
//! | Carry what helps into the next step, until a theory gives the image | [`search`], [`theory`] |
//! | Of what none gives, still name the first stage that is wrong | [`describe`] |

mod case;
mod describe;
mod finding;
mod fits;
mod guesses;
mod layout;
mod noise;
mod samples;
mod search;
#[cfg(test)]
mod tests;
mod theory;

pub use finding::Finding;

use super::allowed::{TOLERANCE, error};
use super::{difference, marks};
use crate::cpu::mistakes::{Stage, recipe};
use crate::cpu::{Abandon, CpuRenderer};
use crate::scene::{LoadedScene, Mistake, Picture, Size};
use case::{Assessment, Case, opaque};
use serde::Serialize;
use theory::{Guess, Theory};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Matches,
    Explained,
    Unexplained,
}

impl Verdict {
    pub fn key(self) -> &'static str {
        match self {
            Self::Matches => "matches",
            Self::Explained => "explained",
            Self::Unexplained => "unexplained",
        }
    }
}

#[derive(Clone, Serialize)]
pub struct Diagnosis {
    pub verdict: Verdict,
    /// Those of the findings that have a switch, when the image is explained.
    pub mistakes: Vec<Mistake>,
    /// Against the right picture.
    pub differing_percent: f64,
    /// Against the picture drawn with the findings.
    pub remaining_percent: f64,
    /// Other sets, as small, that explain the image too: this scene cannot tell them apart.
    pub alternatives: Vec<Vec<Mistake>>,
    /// Left, top, right and bottom of the pixels that differ from the right picture, all included.
    pub differing_region: Option<[u32; 4]>,
    /// The earliest stage first.
    pub findings: Vec<Finding>,
    /// Of the stages that the scene uses, those that the image shows to be right.
    pub right_stages: Vec<Stage>,
    pub headline: String,
    /// Of 10.
    pub marks: u32,
    #[serde(skip)]
    pub right_picture: Picture,
    /// Close2GL's picture with the findings, if any could be drawn.
    #[serde(skip)]
    pub imitation: Option<Picture>,
}

fn region(size: Size, indices: impl Iterator<Item = usize>) -> Option<[u32; 4]> {
    let boxes = indices.map(|index| (index as u32 % size.width, index as u32 / size.width)).map(|(x, y)| [x, y, x, y]);
    boxes.reduce(|all, one| [all[0].min(one[0]), all[1].min(one[1]), all[2].max(one[2]), all[3].max(one[3])])
}

fn percent_differing(assessment: &Assessment) -> f64 {
    100.0 * assessment.differing as f64 / assessment.covered.max(1) as f64
}

/// `None` means that it was abandoned.
pub fn diagnose(cpu: &mut CpuRenderer, loaded: &LoadedScene, image: &Picture, abandon: Abandon) -> Option<Diagnosis> {
    let (right, mut right_picture) = (difference::without_faults(loaded), Picture::filled(image.size, [0; 4]));
    cpu.render_into(&right, &mut right_picture, None, abandon)?;
    let (as_it_should_be, nothing) = (Case { right: &right, image, background: None, abandon }, Theory::default());
    let plain = as_it_should_be
        .with_frame(&nothing, |frame| as_it_should_be.assess_picture(&nothing, frame, right_picture.clone()))?;
    let differs = |&index: &usize| error(image.pixels[index], right_picture.pixels[index]) > TOLERANCE;
    let mut diagnosis = Diagnosis {
        verdict: Verdict::Matches,
        mistakes: Vec::new(),
        differing_percent: percent_differing(&plain),
        remaining_percent: percent_differing(&plain),
        alternatives: Vec::new(),
        differing_region: region(image.size, (0..image.pixels.len()).filter(differs)),
        findings: Vec::new(),
        right_stages: Vec::new(),
        headline: String::new(),
        marks: 0,
        imitation: None,
        right_picture,
    };
    if !plain.agrees() {
        let layout = layout::Layout::find(image, &diagnosis.right_picture);
        let restored = layout.map(|layout| layout.undone(image, &diagnosis.right_picture));
        let a_differing = plain.some_wrong.get(plain.some_wrong.len() / 2).copied();
        diagnosis
            .findings
            .extend(layout.map(|layout| Finding::described(&layout.guess(), image.size, a_differing.unwrap_or(0))));
        investigate(&Case::new(&right, &plain.picture, restored.as_ref().unwrap_or(image), abandon), &mut diagnosis)?;
        if let Some((layout, imitation)) = layout.zip(diagnosis.imitation.as_mut()) {
            *imitation = layout.applied(imitation, image);
        }
    }
    finding::conclude(&mut diagnosis, &marks::stages_used(&right));
    diagnosis.marks = (10.0 * marks::share(&diagnosis, &marks::stages_used(&right), None)) as u32;
    Some(diagnosis)
}

fn investigate(case: &Case, diagnosis: &mut Diagnosis) -> Option<()> {
    diagnosis.verdict = Verdict::Unexplained;
    // So many bugs give a blank image that to name one would be to claim more than was measured.
    if let Some((guess, index)) = describe::blank(case, &diagnosis.right_picture) {
        diagnosis.findings.push(Finding::described(&guess, case.size(), index));
        return Some(());
    }
    let start = case.assess(&Theory::default())?;
    // A measured number is never quite theirs, so a little may be left, as long as nearly all is gone.
    let is_reproduced =
        |found: &Assessment| found.agrees() || found.wrong <= (start.wrong / 50).min(found.covered / 300);
    let best = search::best_theory(case, &start)?;
    let was_reproduced = is_reproduced(&best);
    let best = if was_reproduced { search::simplified(case, best, is_reproduced)? } else { best };
    let (found, lesser) = search::pruned(case, best, was_reproduced)?;

    for (guess, without) in found.theory.guesses.iter().zip(&lesser) {
        let mut finding = Finding::reproduced(case, guess, &found, without);
        // Many renderers leave the far plane to their depth test, and lose it when that goes wrong.
        if guess.title == guesses::NO_FAR_CLIPPING && found.theory.guesses.iter().any(|any| any.stage == Stage::Depth) {
            finding.stage = Stage::Depth;
        }
        let is_doubtful = !is_reproduced(&found) && 10 * found.differing > without.differing;
        diagnosis.findings.push(if is_doubtful { finding.doubted() } else { finding });
    }
    diagnosis.findings.extend(of_background(case, &found));
    diagnosis.remaining_percent = percent_differing(&found);
    let is_imitated = !diagnosis.findings.is_empty();
    if is_reproduced(&found) && is_imitated {
        diagnosis.verdict = Verdict::Explained;
        diagnosis.mistakes = in_order(found.theory.guesses.iter().filter_map(|guess| guess.mistake));
        diagnosis.alternatives = alternatives(case, &found)?;
    } else if !found.some_wrong.is_empty() {
        let (guess, index) = describe::remainder(case, &found)?;
        diagnosis.findings.push(Finding::described(&guess, case.size(), index));
    } else {
        diagnosis.findings.push(Finding::described(&describe::slightly_off(), case.size(), 0));
    }
    diagnosis.imitation = is_imitated.then_some(found.picture);
    Some(())
}

fn in_order(mistakes: impl Iterator<Item = Mistake> + Clone) -> Vec<Mistake> {
    Mistake::ALL.iter().copied().filter(|&known| mistakes.clone().any(|mistake| mistake == known)).collect()
}

/// Unless another finding, such as a wrong gamma, accounts for it.
fn of_background(case: &Case, found: &Assessment) -> Option<Finding> {
    let (theirs, right) = (case.background?, case.right.background_bytes());
    let index = (0..found.picture.pixels.len())
        .find(|&index| found.picture.pixels[index][3] == 0 && case.is_background(case.image.pixels[index]))?;
    let by_theory =
        found.theory.toned(opaque(found.theory.with_frame(case.right, case.size(), None, |frame| frame.background)));
    let seen = format!("Where nothing is drawn your image is {theirs:?}, and the scene's background is {right:?}.");
    let guess = Guess::new(
        Stage::Output,
        ["Background", &seen, "Clear the image to the scene's background colour before you draw."],
    );
    [opaque(right), by_theory]
        .iter()
        .all(|&known| error(known, opaque(theirs)) > TOLERANCE)
        .then(|| Finding::described(&guess, case.size(), index))
}

/// Other switches that, each in place of one that was found, give the image too.
fn alternatives(case: &Case, found: &Assessment) -> Option<Vec<Vec<Mistake>>> {
    let (guesses, mut sets) = (&found.theory.guesses, Vec::new());
    for index in (0..guesses.len()).filter(|_| found.agrees() && guesses.iter().all(|guess| guess.mistake.is_some())) {
        let samples = samples::Samples::new(case, found);
        let (own_loss, rest) = (samples.trial(found.theory.clone()).loss, samples.trial(found.theory.without(index)));
        let can_show =
            |mistake: &&Mistake| (recipe(**mistake).why_idle)(&case.right.scene, &case.right.world).is_none();
        for other in Mistake::ALL.iter().filter(can_show).map(|&mistake| Guess::of_switch(mistake)) {
            let is_new = guesses.iter().all(|guess| guess.mistake != other.mistake);
            let is_close =
                || rest.loss_with(other.clone()) <= own_loss + 0.05 * (rest.loss - own_loss) && rest.loss > own_loss;
            if is_new && is_close() && case.assess(&rest.theory.plus(other.clone()))?.agrees() {
                sets.push(in_order(rest.theory.plus(other).guesses.iter().filter_map(|guess| guess.mistake)));
            }
        }
    }
    Some(sets)
}
