//! What a diagnosis tells the student.

use super::case::{Assessment, Case};
use super::theory::Guess;
use super::{Diagnosis, Verdict};
use crate::analysis::allowed::{TOLERANCE, error};
use crate::analysis::report::{grouped, listed};
use crate::cpu::mistakes::Stage;
use crate::scene::{Mistake, Size};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    pub stage: Stage,
    /// All of the rest, in sentences.
    pub text: String,
    pub title: String,
    /// What was measured.
    pub seen: String,
    pub cure: String,
    /// One that shows it, from the top left.
    pub pixel: [u32; 2],
    pub mistake: Option<Mistake>,
}

impl Finding {
    /// Unfinished work gets no cure, but what comes next.
    pub fn is_next_step(&self) -> bool {
        self.cure.starts_with("Next")
    }

    pub(super) fn described(guess: &Guess, size: Size, index: usize) -> Self {
        Self {
            stage: guess.stage,
            text: String::new(),
            title: guess.title.clone(),
            seen: guess.seen.clone(),
            cure: guess.cure.clone(),
            pixel: [index as u32 % size.width, index as u32 / size.width],
            mistake: guess.mistake,
        }
    }

    /// For a guess that comes nearer to the image, but not near.
    pub(super) fn doubted(self) -> Self {
        let seen = format!("This explains only a part of your image, so another fault may look like it. {}", self.seen);
        Self { title: format!("{} (perhaps)", self.title), seen, ..self }
    }

    /// `without` is the theory that was `found`, less this guess.
    pub(super) fn reproduced(case: &Case, guess: &Guess, found: &Assessment, without: &Assessment) -> Self {
        let off_by =
            |picture: &Assessment, index: usize| error(picture.picture.pixels[index], case.image.pixels[index]);
        let clearest = without
            .some_wrong
            .iter()
            .copied()
            .max_by_key(|&index| (off_by(found, index) <= TOLERANCE, off_by(without, index)));
        let mut finding = Self::described(guess, case.size(), clearest.unwrap_or(0));
        if without.differing > found.differing {
            let [before, after] = [without, found].map(|picture| grouped(picture.differing as u64));
            finding.seen += &format!(
                " With the same fault in Close2GL, the pixels that differ from yours fall from {before} to {after}."
            );
        }
        finding
    }
}

fn in_a_sentence(title: &str) -> String {
    let is_a_name = ["Blinn", "Phong", "Gouraud", "JPEG", "RGB", "sRGB"].iter().any(|name| title.starts_with(name));
    title.split_at_checked(1).filter(|_| !is_a_name).map_or(title.into(), |(first, rest)| first.to_lowercase() + rest)
}

/// Puts the findings in the pipeline's order, and says what is right.
pub(super) fn conclude(diagnosis: &mut Diagnosis, stages_used: &[Stage]) {
    diagnosis.findings.sort_by_key(|finding| finding.stage);
    let findings = &diagnosis.findings;
    // A stage after a fault is known to be right only if the fault was reproduced, and left something of it to see.
    let hides_the_rest = |finding: &Finding| diagnosis.verdict == Verdict::Unexplained || finding.is_next_step();
    let is_right = |stage: &&Stage| {
        findings.iter().all(|finding| **stage < finding.stage || **stage > finding.stage && !hides_the_rest(finding))
    };
    diagnosis.right_stages = stages_used.iter().filter(is_right).copied().collect();

    let name = |finding: &Finding| {
        finding.mistake.map_or_else(|| in_a_sentence(&finding.title), |mistake| mistake.key().into())
    };
    let mut names: Vec<String> = diagnosis.mistakes.iter().map(|mistake| mistake.key().into()).collect();
    names.extend(findings.iter().filter(|finding| finding.mistake.is_none()).map(name));
    diagnosis.headline = match diagnosis.verdict {
        Verdict::Matches => "The image matches".into(),
        Verdict::Explained => format!("Explained by {}", names.join(" + ")),
        Verdict::Unexplained => "Unexplained".into(),
    };

    let already_right = diagnosis.already_right();
    for (index, finding) in diagnosis.findings.iter_mut().enumerate() {
        let Finding { title, seen, cure, pixel: [x, y], .. } = &*finding;
        let praise =
            already_right.as_ref().filter(|_| index == 0).map(|sentence| format!(" {sentence}")).unwrap_or_default();
        finding.text = format!(
            "{title}. {seen} {}{cure} Inspect pixel {x},{y}.{praise}",
            if finding.is_next_step() { "" } else { "Cure: " }
        );
    }
}

impl Diagnosis {
    pub fn already_right(&self) -> Option<String> {
        let names: Vec<String> = self.right_stages.iter().map(|stage| stage.key()).collect();
        (!names.is_empty()).then(|| format!("Already right: {}.", listed(&names)))
    }
}
