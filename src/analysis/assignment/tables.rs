//! Marks as a spreadsheet, and as Gradescope wants them.

use super::grade::{Marked, Submission};
use crate::error::{Error, Result};
use serde_json::{Value, json};

/// A spreadsheet runs a cell that starts like a formula, quoted or not, unless an apostrophe comes first.
fn as_text(cell: &str) -> String {
    let is_risky = cell.starts_with(['\t', '\r', '\n']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
    if is_risky { format!("'{cell}") } else { cell.to_owned() }
}

/// A header, then a row for each submission: its name, its total, the most possible, and each step's marks.
pub fn csv(submissions: &[Submission]) -> Result<String> {
    let mut table = csv::Writer::from_writer(Vec::new());
    let steps = submissions.iter().take(1).flat_map(|submission| &submission.steps).map(|step| as_text(&step.name));
    table
        .write_record(["name", "score", "max_score"].map(String::from).into_iter().chain(steps))
        .map_err(Error::new)?;
    for Submission { name, score, max_score, steps } in submissions {
        let numbers = [*score, *max_score].into_iter().chain(steps.iter().map(|step| step.score));
        table
            .write_record([as_text(name)].into_iter().chain(numbers.map(|number| number.to_string())))
            .map_err(Error::new)?;
    }
    Ok(String::from_utf8_lossy(&table.into_inner().map_err(Error::new)?).into_owned())
}

/// The `results.json` of one submission.
pub fn gradescope(submission: &Submission) -> Value {
    let test = |step: &Marked| {
        json!({
            "name": step.name,
            "score": step.score,
            "max_score": step.max_score,
            "status": if step.score == step.max_score { "passed" } else { "failed" },
            "output": step.feedback().join("\n\n"),
            "output_format": "text",
            "visibility": "visible",
        })
    };
    json!({ "score": submission.score, "tests": submission.steps.iter().map(test).collect::<Vec<_>>() })
}
