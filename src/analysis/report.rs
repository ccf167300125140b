//! Findings in words, the same for the command line and the window.

use super::allowed::{Ruling, TOLERANCE};
use super::diagnose::{Diagnosis, Verdict};
use super::difference::{Comparison, PixelRulings};
use crate::cpu::{Inspection, Winner};
use crate::scene::Mistake;

/// `1234567` as `1,234,567`.
pub fn grouped(count: u64) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `a, b and c`.
pub fn listed(names: &[String]) -> String {
    match names {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// About five digits, whatever the number's size.
pub fn number(value: f32) -> String {
    match value.abs() {
        size if size >= 1e6 => format!("{value:.2e}"),
        size if size >= 1000.0 => format!("{value:.1}"),
        size if size >= 10.0 => format!("{value:.2}"),
        _ => format!("{:.4}", value + 0.0),
    }
}

/// Numbers in columns.
pub fn columns(values: &[f32]) -> String {
    values.iter().map(|&value| format!("{:>8}", number(value))).collect()
}

/// A titled block of lines, for a fixed-width font.
pub struct Section {
    pub title: &'static str,
    pub lines: Vec<String>,
}

fn row(label: &str, values: &[f32]) -> String {
    format!("{label:<20}{}", columns(values))
}

pub fn inspection(inspection: &Inspection) -> Vec<Section> {
    let fragment_line = |fragment: &crate::cpu::Layer| {
        let copy = if fragment.instance > 0 { format!(" copy {}", fragment.instance) } else { String::new() };
        let outcome = format!("{:?}", fragment.outcome).to_lowercase();
        let alpha = fragment.alpha.map(|alpha| format!(", alpha {alpha:.2}")).unwrap_or_default();
        format!("{outcome:<7} depth {:.6}  {}{copy} #{}{alpha}", fragment.depth, fragment.name, fragment.triangle)
    };
    let mut lines: Vec<String> = inspection.fragments.iter().map(fragment_line).collect();
    lines.extend(lines.is_empty().then(|| "none: the background shows".into()));
    let mut sections = vec![Section { title: "Triangles over this pixel, in drawing order", lines }];
    let bytes = |[red, green, blue]: [u8; 3]| format!("{red:>4}{green:>4}{blue:>4}");
    let blended = inspection.blended_layers().map(|(layer, written)| {
        let alpha = layer.alpha.unwrap_or(1.0);
        format!(
            "{alpha:.2} ×{} over{} ={}  {}",
            bytes(written.color),
            bytes(written.before),
            bytes(written.after),
            layer.name
        )
    });
    let sample_line = |one: &crate::cpu::SampleOfPixel| {
        let winner = one.fragment.map(|place| &inspection.fragments[place]);
        let name = winner.map_or("background".into(), |layer| format!("{} #{}", layer.name, layer.triangle));
        format!(
            "{:.3}, {:.3} {}  {name}",
            one.sample.position_px.x.fract(),
            one.sample.position_px.y.fract(),
            bytes(one.sample.color)
        )
    };
    let optional = [
        Section { title: "Layers, and the colour so far", lines: blended.collect() },
        Section {
            title: "Samples, from the pixel's top left",
            lines: inspection.samples.iter().map(sample_line).collect(),
        },
    ];
    sections.extend(optional.into_iter().filter(|section| !section.lines.is_empty()));
    let Some(winner) = &inspection.winner else { return sections };
    let visible = &inspection.fragments[winner.fragment];

    let mut terms: Vec<String> = winner.terms.iter().map(|term| row(&term.name, &term.color.to_array())).collect();
    terms.push(row("= colour", &winner.color.to_array()));
    sections.push(Section { title: "Terms of the colour (red, green, blue)", lines: terms });

    let mut lines = vec![row("perspective-correct", &visible.barycentric.to_array())];
    // A corner behind the eye has no place on the screen.
    if winner.vertices.iter().all(|vertex| vertex.clip.w > 0.0) {
        lines.insert(0, row("screen barycentric", &visible.screen_barycentric.to_array()));
    }
    lines.extend(winner.normal.map(|normal| row("normal", &normal.to_array())));
    lines.extend(winner.uv.map(|uv| row("uv", &uv.to_array())));
    lines.extend(winner.mip_level.map(|level| row("mip level", &[level])));
    lines.extend(winner.tint_name.map(|name| row(name, &winner.tint.to_array())));
    sections.push(Section { title: "Interpolation", lines });
    sections.push(Section { title: "Its vertices in each space; window y points up", lines: journeys(winner) });
    sections
}

fn journeys(winner: &Winner) -> Vec<String> {
    let mut lines = Vec::from_iter(winner.clipped.then(|| "Clipping cut this triangle.".to_owned()));
    for (index, vertex) in winner.vertices.iter().enumerate() {
        let spaces: [(&str, &[f32]); 6] = [
            ("model", vertex.model.as_ref()),
            ("world", vertex.world.as_ref()),
            ("view", vertex.view.as_ref()),
            ("clip", vertex.clip.as_ref()),
            ("NDC", vertex.ndc.as_ref()),
            ("window", vertex.window.as_ref()),
        ];
        let heading = |space: &str| if space == "model" { format!("v{index}") } else { String::new() };
        let known = spaces.into_iter().take(if vertex.clip.w > 0.0 { 6 } else { 4 });
        lines.extend(known.map(|(space, values)| format!("{:<3}{space:<8}{}", heading(space), columns(values))));
        lines.extend((vertex.clip.w <= 0.0).then(|| "   behind the eye: cut off before the division".into()));
    }
    lines
}

/// Such as `1,204 mip level, 17 edge`.
pub fn allowed_counts(comparison: &Comparison) -> String {
    let counts =
        comparison.allowed.counts().into_iter().map(|(cause, count)| format!("{} {}", grouped(count), cause.label()));
    counts.collect::<Vec<_>>().join(", ")
}

/// Why the two renderers' colours in one pixel differ, and whether they may.
pub fn pixel_difference(PixelRulings { error, gl, cpu }: PixelRulings) -> String {
    match (gl, cpu) {
        _ if error == 0 => "The two are identical here.".into(),
        _ if error <= TOLERANCE => format!("The two are {error} of 255 apart, which is only rounding."),
        (Ruling::Wrong, Ruling::Wrong) => "Both are wrong here: no correct renderer gives either colour.".into(),
        (Ruling::Wrong, _) => "OpenGL is wrong here: no correct renderer gives its colour.".into(),
        (_, Ruling::Wrong) => "Close2GL is wrong here: no correct renderer gives its colour.".into(),
        (Ruling::Allowed(cause), _) => {
            format!("OpenGL {} here, and both are allowed. {}", cause.deed(), cause.freedom())
        }
        (_, Ruling::Allowed(cause)) => {
            format!("Close2GL {} here, and both are allowed. {}", cause.deed(), cause.freedom())
        }
        (Ruling::Alike, Ruling::Alike) => "The two rounded in opposite directions here, and both are allowed.".into(),
    }
}

/// How much differs, and how much of that the findings account for.
pub fn diagnosis_summary(diagnosis: &Diagnosis) -> String {
    let differing = format!("{:.3}% of the covered pixels differ from the right picture", diagnosis.differing_percent);
    let remaining = diagnosis.remaining_percent;
    match diagnosis.verdict {
        Verdict::Matches if diagnosis.differing_percent == 0.0 => "No pixel differs from the right picture.".into(),
        Verdict::Matches => format!("{differing}, in ways that OpenGL allows."),
        Verdict::Explained => format!("{differing}; {remaining:.3}% once Close2GL goes wrong in the same way."),
        Verdict::Unexplained if diagnosis.imitation.is_some() => {
            format!(
                "{differing}, and {remaining:.3}% from the nearest that Close2GL could come. This is what was measured."
            )
        }
        Verdict::Unexplained => {
            format!("{differing}, and Close2GL could not reproduce the image. This is what was measured.")
        }
    }
}

pub fn alternatives(diagnosis: &Diagnosis) -> impl Iterator<Item = String> {
    let keys = |mistakes: &Vec<Mistake>| mistakes.iter().map(|mistake| mistake.key()).collect::<Vec<_>>().join(" + ");
    diagnosis
        .alternatives
        .iter()
        .map(move |set| format!("In this scene {} looks the same; try another scene to tell them apart.", keys(set)))
}

/// The headline, then a paragraph for each thing to say.
pub fn diagnosis(diagnosis: &Diagnosis) -> String {
    let mut paragraphs = vec![diagnosis.headline.clone(), diagnosis_summary(diagnosis)];
    paragraphs.extend(diagnosis.findings.iter().map(|finding| format!("[{}] {}", finding.stage.key(), finding.text)));
    paragraphs.extend(alternatives(diagnosis));
    paragraphs.join("\n\n")
}
