//! `close2gl grade`

use super::common::{self, Format, Outcome};
use crate::analysis::assignment::grade::{self, Submission};
use crate::analysis::assignment::{page, tables};
use crate::cpu::CpuRenderer;
use crate::error::{Result, refuse};
use crate::import::file;
use std::path::{Path, PathBuf};

/// Mark submissions against an assignment, as CSV
#[derive(clap::Args)]
#[command(after_help = "Example:\n  close2gl grade for-marking submissions/* --html marks.html > marks.csv")]
pub struct Arguments {
    /// A folder that `assignment` wrote
    #[arg(value_name = "DIR")]
    assignment: PathBuf,
    /// Folders with an image NN-name.png, .ppm, .tga or .bmp for each step
    #[arg(value_name = "SUBMISSION", required = true)]
    submissions: Vec<PathBuf>,
    /// Also write one page with the marks, the pictures and the findings
    #[arg(long, value_name = "PAGE.html", value_parser = |text: &str| common::output_path(text, "html"))]
    html: Option<PathBuf>,
    /// Also write Gradescope's results, for a single submission
    #[arg(long, value_name = "results.json", value_parser = |text: &str| common::output_path(text, "json"))]
    gradescope: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

/// Each folder's own name; or its whole path, where two have the same.
fn names(folders: &[PathBuf]) -> Vec<String> {
    let own = |folder: &Path| {
        let whole =
            if folder.file_name().is_some() { folder.to_owned() } else { folder.canonicalize().unwrap_or_default() };
        whole.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().into_owned()
    };
    let all: Vec<String> = folders.iter().map(|folder| own(folder)).collect();
    let name = |(name, folder): (&String, &PathBuf)| match all.iter().filter(|other| *other == name).count() {
        1 => name.clone(),
        _ => folder.to_string_lossy().into_owned(),
    };
    all.iter().zip(folders).map(name).collect()
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    if arguments.gradescope.is_some() && arguments.submissions.len() > 1 {
        refuse!("--gradescope writes one submission's results, and {} were given", arguments.submissions.len());
    }
    let (steps, mut cpu) = (grade::read_steps(&arguments.assignment)?, CpuRenderer::default());
    let bar = common::progress_bar((steps.len() * arguments.submissions.len()) as u64);
    let (mut submissions, mut sections) = (Vec::new(), String::new());
    for (name, folder) in names(&arguments.submissions).into_iter().zip(&arguments.submissions) {
        if !folder.is_dir() {
            bar.suspend(|| {
                common::remark("warning", format!("{}: this is not a folder, so it gets no marks", folder.display()))
            });
        }
        let marked = steps.iter().map(|step| step.mark(&mut cpu, folder)).inspect(|_| bar.inc(1));
        let mut submission = Submission::new(name, marked.collect());
        if arguments.html.is_some() {
            sections += &page::section(submissions.len(), &submission)?;
        }
        submission.steps.iter_mut().for_each(|step| step.pictures.clear());
        submissions.push(submission);
    }
    drop(bar);

    // The marks come first, so that a file which cannot be written does not lose them.
    let table = tables::csv(&submissions)?;
    arguments.format.print(serde_json::json!({ "submissions": submissions }), || table.trim_end().into())?;
    if let Some(path) = &arguments.gradescope {
        file::write_whole(path, |out| writeln!(out, "{:#}", tables::gradescope(&submissions[0])))?;
    }
    if let Some(path) = &arguments.html {
        let html = page::whole(&steps, &submissions, &sections)?;
        file::write_whole(path, |out| out.write_all(html.as_bytes()))?;
    }
    Ok(Outcome::Fine)
}
