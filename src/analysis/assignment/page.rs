//! Marks as one HTML page, with its pictures inside it.

use super::grade::{Marked, Step, Submission};
use crate::error::Result;
use crate::import::images;
use crate::scene::Picture;
use base64::Engine;
use html_escape::encode_safe as text;

const STYLE: &str = "\
body { font: 16px/1.45 system-ui, sans-serif; max-width: 1000px; margin: 2em auto; padding: 0 1em; color: #1c1e24 }
table { border-collapse: collapse } th, td { padding: .3em .6em; border-bottom: 1px solid #ccd; text-align: right }
th { white-space: nowrap; font-size: 14px } th:first-child, td:first-child { text-align: left } .name { white-space: pre-wrap; overflow-wrap: anywhere }
.full { color: #11702f } .none { color: #b3261e } h2 { margin-top: 2em; border-bottom: 2px solid #ccd }
figure { display: inline-block; width: 32%; margin: 0 1% 0 0; vertical-align: top } figcaption { font-size: 14px; color: #556 }
figure img, figure div { display: block; width: 100%; background-size: cover; print-color-adjust: exact }
summary { cursor: pointer; margin: .4em 0; font-weight: 600 }
";

fn data_url(picture: &Picture) -> Result<String> {
    Ok(format!(
        "data:image/png;base64,{}",
        base64::engine::general_purpose::STANDARD.encode(images::png_bytes(picture)?)
    ))
}

fn class_of(step: &Marked) -> &'static str {
    match step.score {
        0.0 => "none",
        score if score == step.max_score => "full",
        _ => "part",
    }
}

/// One submission's part of the page. It is made at once, so that a class's pictures need not all be kept.
pub fn section(number: usize, submission: &Submission) -> Result<String> {
    let Submission { name, score, max_score, steps } = submission;
    let mut html =
        format!("<h2 id=\"s{number}\"><span class=\"name\">{}</span>: {score} of {max_score}</h2>\n", text(name));
    for (index, step) in steps.iter().enumerate() {
        let (class, open) = (class_of(step), if step.score < step.max_score { " open" } else { "" });
        html += &format!(
            "<details{open}><summary class=\"{class}\">{}: {} of {}</summary>\n",
            text(&step.name),
            step.score,
            step.max_score
        );
        for (picture, caption) in step.pictures.iter().zip(["Submitted", "Where it differs"]) {
            html += &format!(
                "<figure><img alt=\"{caption}\" src=\"{}\"><figcaption>{caption}</figcaption></figure>",
                data_url(picture)?
            );
            if caption == "Submitted" {
                html += &format!(
                    "<figure><div class=\"right{index}\" role=\"img\" aria-label=\"Right\"></div><figcaption>Right</figcaption></figure>"
                );
            }
        }
        html.extend(step.feedback().iter().map(|paragraph| format!("<p>{}</p>\n", text(paragraph))));
        html += "</details>\n";
    }
    Ok(html)
}

pub fn whole(steps: &[Step], submissions: &[Submission], sections: &str) -> Result<String> {
    let mut html = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>Marks</title>\n<style>\n{STYLE}"
    );
    // Each right picture is stored once, however many submissions show it.
    for (index, Step { loaded, size, .. }) in steps.iter().enumerate() {
        let url = data_url(&crate::cpu::CpuRenderer::default().render(loaded, *size))?;
        html += &format!(".right{index} {{ padding-top: {}%; background-image: url({url}) }}\n", 100.0 / size.aspect());
    }
    html += "</style>\n<h1>Marks</h1>\n<table>\n<tr><th>Submission<th>Total";
    html.extend(steps.iter().map(|step| format!("<th>{}", text(&step.name))));
    for (number, Submission { name, score, steps, .. }) in submissions.iter().enumerate() {
        html += &format!("\n<tr><td><a class=\"name\" href=\"#s{number}\">{}</a><td><b>{score}</b>", text(name));
        html.extend(steps.iter().map(|step| format!("<td class=\"{}\">{}", class_of(step), step.score)));
    }
    Ok(format!("{html}\n</table>\n{sections}</html>\n"))
}
