//! Marks a submission: a folder with an image for each step. Only images are read, and nothing in it is run.

use super::steps;
use crate::analysis::diagnose::{Finding, Verdict, diagnose};
use crate::analysis::{marks, sheet};
use crate::cpu::CpuRenderer;
use crate::cpu::mistakes::Stage;
use crate::error::{Error, Result, refuse};
use crate::import::{self, exported, file, images::Rendering};
use crate::scene::{LoadedScene, Picture, Scene, Size};
use serde::Serialize;
use std::path::{Path, PathBuf};

const MARKS_PER_STEP: f64 = 10.0;
const EXTENSIONS: [&str; 4] = ["png", "ppm", "tga", "bmp"];

pub struct Step {
    pub name: String,
    pub loaded: LoadedScene,
    pub size: Size,
    /// A course's own steps have none.
    topic: Option<Stage>,
}

#[derive(Serialize)]
pub struct Submission {
    pub name: String,
    pub score: f64,
    pub max_score: f64,
    pub steps: Vec<Marked>,
}

#[derive(Serialize)]
pub struct Marked {
    pub name: String,
    pub score: f64,
    pub max_score: f64,
    /// One of `diagnose`'s, or `missing` or `unreadable`.
    pub verdict: &'static str,
    pub findings: Vec<Finding>,
    /// The diagnosis's headline, or why there is none.
    pub summary: String,
    /// The image, and where it is wrong if it is.
    #[serde(skip)]
    pub pictures: Vec<Picture>,
}

/// The steps in an assignment's folder, in the order of their names: each folder there that `export` could have written.
pub fn read_steps(folder: &Path) -> Result<Vec<Step>> {
    let read = |place: PathBuf| {
        let name = place.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let size = exported::picture_size(&place)?;
        let opened =
            import::open(&place.to_string_lossy(), &[], &Scene::default(), size.aspect(), &mut Default::default())?;
        let topic =
            steps::with(&steps::OPTIONAL.map(|(extra, _)| extra)).find(|step| step.name == name).map(|step| step.topic);
        Ok(Step { name, loaded: opened.loaded, size, topic })
    };
    let places = exported::folders_in(folder)?;
    if places.is_empty() {
        return Err(Error::new("there are no steps in it; `close2gl assignment -o DIR` writes them").in_file(folder));
    }
    places.into_iter().map(read).collect()
}

impl Submission {
    pub fn new(name: String, steps: Vec<Marked>) -> Self {
        let total = |of: fn(&Marked) -> f64| (10.0 * steps.iter().map(of).sum::<f64>()).round() / 10.0;
        Self { name, score: total(|step| step.score), max_score: total(|step| step.max_score), steps }
    }
}

impl Step {
    /// Whatever goes wrong with the image costs this step alone.
    pub fn mark(&self, cpu: &mut CpuRenderer, submission: &Path) -> Marked {
        let nothing = |verdict: &'static str, summary: String| Marked {
            name: self.name.clone(),
            score: 0.0,
            max_score: MARKS_PER_STEP,
            verdict,
            findings: Vec::new(),
            summary,
            pictures: Vec::new(),
        };
        let found = EXTENSIONS
            .iter()
            .filter_map(|extension| file::entry_ignoring_case(submission, &format!("{}.{extension}", self.name)));
        let readings: Vec<Result<Picture>> = found.map(|path| self.read(&path)).collect();
        let image = match readings.iter().find(|reading| reading.is_ok()).or(readings.first()) {
            None => return nothing("missing", format!("There is no {}.png, .ppm, .tga or .bmp.", self.name)),
            Some(Err(error)) => return nothing("unreadable", error.to_string()),
            Some(Ok(image)) => image,
        };
        let Some(diagnosis) = diagnose(cpu, &self.loaded, image, &|| false) else {
            return nothing("unreadable", "The diagnosis was stopped.".into());
        };
        let share = marks::share(&diagnosis, &marks::stages_used(&self.loaded), self.topic);
        let evidence = (diagnosis.verdict != Verdict::Matches).then(|| sheet::evidence(image, &diagnosis));
        Marked {
            score: (10.0 * MARKS_PER_STEP * share).round() / 10.0,
            pictures: [image.clone()].into_iter().chain(evidence).collect(),
            findings: diagnosis.findings,
            ..nothing(diagnosis.verdict.key(), diagnosis.headline)
        }
    }

    fn read(&self, path: &Path) -> Result<Picture> {
        // A link could point at the reference picture, on the marker's own machine.
        if path.is_symlink() {
            refuse!("{}: it is a link, not an image", path.display());
        }
        let image = Rendering::read(path)?.over(self.loaded.background_bytes());
        if image.size != self.size {
            refuse!("{}: the image is {}, not {}", path.display(), image.size, self.size);
        }
        Ok(image)
    }
}

impl Marked {
    /// What to tell the student.
    pub fn feedback(&self) -> Vec<String> {
        let findings = self.findings.iter().map(|finding| format!("{}: {}", finding.stage.label(), finding.text));
        [self.summary.clone()].into_iter().chain(findings).collect()
    }
}
