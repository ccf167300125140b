//! A shader's source with what each line computed, as text.

use crate::cpu::user_shader::ShaderTrace;
use crate::glsl::Stage;
use crate::glsl::observers::{Fault, Trace};
use std::collections::BTreeMap;

pub fn fault(Fault { cause, values, .. }: &Fault) -> String {
    if values.is_empty() { cause.clone() } else { format!("{cause}: {values}") }
}

/// With the first turn of each loop.
fn lines(source: &str, trace: &Trace) -> String {
    let shown = trace.shown(&BTreeMap::new());
    let line = |(text, number): (&str, u32)| {
        let values = shown.values.iter().filter(|value| value.line == number).map(|value| value.text());
        let repeats =
            shown.choices.iter().filter(|&(&scope, &(_, count))| trace.scopes[scope].line == number && count > 1);
        let faults =
            trace.faults.iter().filter(|one| one.line == number).map(|one| format!("UNDEFINED: {}", fault(one)));
        let not_run = shown.lines_not_run.contains(&number).then(|| "not run".to_owned());
        let notes: Vec<String> = repeats
            .map(|(_, (_, count))| format!("the first of {count}"))
            .chain(values)
            .chain(faults)
            .chain(not_run)
            .collect();
        let mark = if notes.is_empty() { "" } else { "│ " };
        format!("{number:>5}  {:<58} {mark}{}", text.replace('\t', "    "), notes.join("; ")).trim_end().to_owned()
    };
    source.lines().zip(1..).map(line).collect::<Vec<_>>().join("\n")
}

/// The fragment's; and a vertex's only if something went wrong in it.
pub fn of_pixel(trace: &ShaderTrace) -> String {
    let source = |stage: Stage| &trace.build.sources[stage as usize].text;
    let fate = if trace.fragment.discarded { ", which it discarded" } else { "" };
    let mut parts = vec![format!(
        "{} at this pixel{fate}\n{}",
        trace.fragment_file,
        lines(source(Stage::Fragment), &trace.fragment)
    )];
    let faulty = trace.vertices.iter().enumerate().find(|(_, vertex)| !vertex.faults.is_empty());
    parts.extend(
        faulty.map(|(index, vertex)| {
            format!("{} at v{index}\n{}", trace.vertex_file, lines(source(Stage::Vertex), vertex))
        }),
    );
    parts.join("\n\n")
}
