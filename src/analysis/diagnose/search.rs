//! Looks for the smallest theory that gives the image. Each guess that helps is carried into the next step.

use super::case::{Assessment, Case};
use super::samples::{Samples, Trial};
use super::theory::{Edit, Freedom, Guess, Theory};
use super::{fits, guesses, noise};
use crate::cpu::mistakes::Stage;
use rayon::prelude::*;

/// Each round takes new samples of what is still wrong, and can add three guesses.
const MOST_ROUNDS: usize = 3;
/// A guess is followed up only if it leaves at most this share of the loss.
const HELPS: f32 = 0.97;
/// A theory's whole picture is drawn only if it leaves at most this share.
const PROMISING: f32 = 0.6;

#[derive(Clone)]
struct Lead {
    theory: Theory,
    /// Its loss on the samples, and a little more for each guess, so that the simplest of equals comes first.
    score: f32,
}

struct Round<'a> {
    samples: &'a Samples<'a>,
    listed: &'a [Guess],
    start: &'a Assessment,
    start_loss: f32,
    /// The best whose whole picture has been drawn.
    best: Option<(f32, Assessment)>,
}

/// `start` is the scene as it should be. `None` means that the search was abandoned.
pub fn best_theory(case: &Case, start: &Assessment) -> Option<Assessment> {
    let (listed, mut best) = (guesses::listed(case), start.clone());
    for number in 0..MOST_ROUNDS {
        best = with_noise_if_any(case, best)?;
        if best.agrees() {
            break;
        }
        let samples = Samples::new(case, &best);
        let first = samples.trial(best.theory.clone());
        let mut round = Round { samples: &samples, listed: &listed, start: &best, start_loss: first.loss, best: None };
        round.run(&first, number == 0);
        let is_better =
            |found: &Assessment| found.agrees() || found.loss < 0.85 * best.loss || 2 * found.wrong < best.wrong;
        match round.best.map(|(_, found)| found).filter(is_better) {
            Some(found) => best = found,
            None => break,
        }
    }
    with_noise_if_any(case, best).filter(|_| !(case.abandon)())
}

fn with_noise_if_any(case: &Case, so_far: Assessment) -> Option<Assessment> {
    if so_far.agrees() || so_far.theory.is_noisy() || !noise::rings(&so_far.picture, case.image) {
        return Some(so_far);
    }
    let words = [
        "JPEG noise",
        "Plain areas ripple near edges, while the mean of each 8×8 block is right: the image has been through JPEG.",
        "Write a PNG, PPM, TGA or BMP straight from your buffer. Converting a JPEG brings nothing back.",
    ];
    let noisy = case.assess(&so_far.theory.plus(Guess::new(Stage::Output, words).with(Edit::Noise)))?;
    Some(if 4 * noisy.wrong < so_far.wrong { noisy } else { so_far })
}

impl<'a> Round<'a> {
    /// Listed guesses are cheap and exact, so they come first, alone and in pairs. Then numbers are measured, both on
    /// the theory so far and on its likeliest next step. Stops as soon as a theory gives the image.
    fn run(&mut self, first: &Trial, is_thorough: bool) -> Option<()> {
        let width = if is_thorough { 3 } else { 1 };
        let singles = self.leads(first, self.listed.to_vec());
        self.check(&singles)?;
        let pairs = self.follow(&singles, width + 1, |_| self.listed.to_vec());
        self.check(&pairs)?;

        let mut fitted = self.leads(first, fits::measured(first));
        self.check(&fitted)?;
        let fitted_later = self.follow(&singles, width.min(2), fits::measured);
        self.check(&fitted_later)?;
        fitted.extend(fitted_later);
        fitted.sort_by(|a, b| a.score.total_cmp(&b.score));

        let mut last = self.follow(&fitted, width.min(2), |_| self.listed.to_vec());
        last.extend(self.follow(&pairs, 1, |_| self.listed.to_vec()));
        last.sort_by(|a, b| a.score.total_cmp(&b.score));
        self.check(&last)?;
        // A fault that is still unknown can keep even a true guess from looking promising.
        let likeliest = [singles, pairs, fitted].into_iter().filter_map(|leads| leads.into_iter().next());
        match likeliest.min_by(|a, b| a.score.total_cmp(&b.score)) {
            Some(lead) if self.best.is_none() => self.assess(&lead),
            _ => Some(()),
        }
    }

    /// The guesses that help, the best first. Of those that give the same samples, only the first is kept.
    fn leads(&self, trial: &Trial, guesses: Vec<Guess>) -> Vec<Lead> {
        let is_new = |guess: &Guess| trial.theory.guesses.iter().all(|made| made.title != guess.title);
        let tried = guesses.into_par_iter().with_max_len(1).filter(is_new).filter(|_| !(self.samples.case.abandon)());
        let mut helping: Vec<(f32, Guess)> = tried.map(|guess| (trial.loss_with(guess.clone()), guess)).collect();
        helping.retain(|(loss, _)| *loss < HELPS * trial.loss);
        helping.sort_by(|a, b| a.0.total_cmp(&b.0));
        helping.dedup_by(|a, b| a.0 == b.0);

        let cost = |guess: &Guess| match guess.freedom {
            Freedom::Switch => 0.01,
            Freedom::Listed => 0.015,
            Freedom::Fitted => 0.04,
            Freedom::Curve => 0.08,
        };
        let lead = |(loss, guess): (f32, Guess)| {
            let theory = trial.theory.plus(guess);
            let added = &theory.guesses[self.start.theory.guesses.len()..];
            Lead { score: loss + self.start_loss * added.iter().map(cost).sum::<f32>(), theory }
        };
        let mut leads: Vec<Lead> = helping.into_iter().map(lead).collect();
        leads.sort_by(|a, b| a.score.total_cmp(&b.score));
        leads
    }

    fn follow(&self, leads: &[Lead], count: usize, next: impl Fn(&Trial) -> Vec<Guess>) -> Vec<Lead> {
        let trials = leads.iter().take(count).map(|lead| self.samples.trial(lead.theory.clone()));
        let mut further: Vec<Lead> = trials.flat_map(|trial| self.leads(&trial, next(&trial))).collect();
        further.sort_by(|a, b| a.score.total_cmp(&b.score));
        further
    }

    /// Draws the best lead whole, if it is the best so far. `None` ends the round: it gave the image, or was abandoned.
    fn check(&mut self, leads: &[Lead]) -> Option<()> {
        let bar = self.best.as_ref().map_or(PROMISING * self.start_loss, |(score, _)| *score);
        leads.first().filter(|lead| lead.score < bar).map_or(Some(()), |lead| self.assess(lead))
    }

    fn assess(&mut self, lead: &Lead) -> Option<()> {
        let found = self.samples.case.assess(&lead.theory)?;
        // What is left may be too little for these samples to see, and is then the next round's work.
        let is_nearly_done = found.agrees() || 20 * found.wrong < self.start.wrong;
        self.best = Some((lead.score, found));
        (!is_nearly_done).then_some(())
    }
}

/// Two guesses in one stage are often a single fault that was reached the long way round. With the other stages now
/// right, that one is looked for again.
pub fn simplified(
    case: &Case,
    mut found: Assessment,
    is_reproduced: impl Fn(&Assessment) -> bool,
) -> Option<Assessment> {
    for stage in Stage::ALL {
        let (own, others): (Vec<Guess>, Vec<Guess>) =
            found.theory.guesses.iter().cloned().partition(|guess| guess.stage == stage);
        if own.len() < 2 || own.iter().all(|guess| guess.freedom < Freedom::Fitted) && own.len() < 3 {
            continue;
        }
        let rest = case.assess(&Theory { guesses: others })?;
        let samples = Samples::new(case, &rest);
        let trial = samples.trial(rest.theory.clone());
        let round = Round { samples: &samples, listed: &[], start: &rest, start_loss: trial.loss, best: None };
        if let Some(lead) = round.leads(&trial, [guesses::listed(case), fits::measured(&trial)].concat()).first() {
            found = Some(case.assess(&lead.theory)?).filter(&is_reproduced).unwrap_or(found);
        }
    }
    Some(found)
}

/// Takes out each guess that does not earn its place, so that none is blamed for mending a little by chance.
/// Returns what is left, with how it fares without each of its guesses.
pub fn pruned(case: &Case, mut found: Assessment, is_reproduced: bool) -> Option<(Assessment, Vec<Assessment>)> {
    loop {
        let count = found.theory.guesses.len();
        let mut lesser =
            (0..count).map(|index| case.assess(&found.theory.without(index))).collect::<Option<Vec<_>>>()?;
        let earns_place = |index: &usize| {
            let (guess, without) = (&found.theory.guesses[*index], &lesser[*index]);
            let mends_pixels = without.wrong >= 2 * found.wrong && !without.agrees();
            let mends_outline =
                guess.moves_geometry() && without.outline_misses > (4 * found.outline_misses).max(found.covered / 500);
            // Unless it gives the image, one that could bend to anything must leave little.
            let least_gain = if guess.freedom >= Freedom::Fitted { 2.5 } else { 1.8 };
            // Moving things out of sight mends an outline too, so a placement must leave one that fits.
            let is_misplaced = guess.stage == Stage::Placement && 5 * found.outline_misses > case.drawn_count();
            let is_measured = mends_pixels || mends_outline || without.loss >= least_gain * found.loss;
            if is_reproduced { mends_pixels } else { is_measured && !is_misplaced }
        };
        match (0..count).filter(|index| !earns_place(index)).min_by(|&a, &b| lesser[a].loss.total_cmp(&lesser[b].loss))
        {
            Some(idle) => found = lesser.swap_remove(idle),
            None => return Some((found, lesser)),
        }
    }
}
