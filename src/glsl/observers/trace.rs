//! A record of all that one vertex or fragment computed, and the choice of one turn of each loop to look at.

use super::{Checker, Fault};
use crate::glsl::code::{Action, Block, Lanes, Named, Scope, Step, Word};
use crate::glsl::compile::{Compiled, Role};
use crate::glsl::machine::Observer;
use crate::glsl::types::{Scalar, Type};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

/// Values and runs together. A ray marcher would make millions.
const MOST_ENTRIES: usize = 20_000;
/// Of a large array or struct, only so many numbers are kept.
const MOST_WORDS: u32 = 64;

#[derive(Clone, Default, Serialize)]
pub struct Trace {
    /// In the order in which they were computed, after the inputs and uniforms.
    pub values: Vec<Traced>,
    /// The first is the shader as a whole.
    pub runs: Vec<Run>,
    pub lines_not_run: Vec<u32>,
    pub faults: Vec<Fault>,
    pub discarded: bool,
    /// It ran on, past the most entries that are kept.
    pub cut_short: bool,
    #[serde(skip)]
    pub scopes: Vec<Scope>,
    #[serde(skip)]
    lines_with_steps: BTreeSet<u32>,
}

#[derive(Clone, Serialize)]
pub struct Traced {
    pub line: u32,
    /// What was assigned to; or `if`, `switch` or `return`.
    pub name: String,
    #[serde(rename = "type")]
    pub type_name: String,
    /// A matrix is a list of columns. What is not finite is a string, and what has no value yet is null.
    pub value: serde_json::Value,
    /// Its place among the runs.
    pub run: usize,
}

/// One call of a function, or one turn of a loop.
#[derive(Clone, Default, Serialize)]
pub struct Run {
    /// Of the function or the loop.
    pub line: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub function: Option<String>,
    pub within: Option<usize>,
    #[serde(skip)]
    scope: Option<usize>,
    #[serde(skip)]
    lines: BTreeSet<u32>,
}

/// Four digits, which is as many as can be read at a glance.
pub fn short(number: f64) -> String {
    match number.abs() {
        size if !size.is_finite() => number.to_string(),
        size if size != 0.0 && !(1e-4..1e7).contains(&size) => format!("{number:.2e}"),
        size => {
            let text = format!("{:.*}", (3.0 - size.log10().floor().max(-1.0)).clamp(0.0, 4.0) as usize, number + 0.0);
            if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
        }
    }
}

impl Traced {
    pub fn text(&self) -> String {
        fn text(value: &serde_json::Value) -> String {
            match value {
                serde_json::Value::Null => "?".into(),
                serde_json::Value::String(words) => words.clone(),
                serde_json::Value::Number(number) if number.is_f64() => short(number.as_f64().unwrap_or_default()),
                serde_json::Value::Array(items) => {
                    format!("({})", items.iter().map(text).collect::<Vec<_>>().join(", "))
                }
                serde_json::Value::Object(fields) => {
                    format!(
                        "{{{}}}",
                        fields
                            .iter()
                            .map(|(name, item)| format!("{name}: {}", text(item)))
                            .collect::<Vec<_>>()
                            .join(", ")
                    )
                }
                other => other.to_string(),
            }
        }
        match self.name.as_str() {
            "if" | "switch" | "return" => format!("→ {}", text(&self.value)),
            name => format!("{name} = {}", text(&self.value)),
        }
    }
}

/// A trace with one run of each loop and function chosen.
pub struct Shown<'a> {
    pub values: Vec<&'a Traced>,
    pub lines_not_run: BTreeSet<u32>,
    /// For each scope that ran: which of its runs is shown, and of how many.
    pub choices: BTreeMap<usize, (usize, usize)>,
}

impl Trace {
    /// `wished` has the run that is wanted of some scopes. The others show their first.
    pub fn shown(&self, wished: &BTreeMap<usize, usize>) -> Shown<'_> {
        let (mut choices, mut chosen) = (BTreeMap::new(), vec![None; self.scopes.len()]);
        let mut runs_of = vec![Vec::new(); self.scopes.len()];
        self.runs
            .iter()
            .enumerate()
            .for_each(|(index, run)| run.scope.into_iter().for_each(|scope| runs_of[scope].push(index)));
        // A scope can be settled once every scope that it runs within is.
        let mut open: Vec<usize> = (0..self.scopes.len()).filter(|&scope| !runs_of[scope].is_empty()).collect();
        let outer = |run: usize| self.runs[run].within.and_then(|outer| Some((outer, self.runs[outer].scope?)));
        let is_ready = |scope: usize, open: &[usize]| {
            runs_of[scope].iter().filter_map(|&run| outer(run)).all(|(_, scope)| !open.contains(&scope))
        };
        while let Some(place) = open.iter().position(|&scope| is_ready(scope, &open)) {
            let scope = open.remove(place);
            let is_reached = |run: &&usize| outer(**run).is_none_or(|(outer, scope)| chosen[scope] == Some(outer));
            let reached: Vec<usize> = runs_of[scope].iter().filter(is_reached).copied().collect();
            if let Some(last) = reached.len().checked_sub(1) {
                let choice = wished.get(&scope).map_or(0, |&wish| wish.min(last));
                chosen[scope] = Some(reached[choice]);
                choices.insert(scope, (choice, reached.len()));
            }
        }
        let is_shown = |run: usize| self.runs[run].scope.is_none_or(|scope| chosen[scope] == Some(run));
        let mut lines_not_run = self.lines_with_steps.clone();
        for run in (0..self.runs.len()).filter(|&run| is_shown(run)) {
            lines_not_run.retain(|line| !self.runs[run].lines.contains(line));
        }
        Shown { values: self.values.iter().filter(|value| is_shown(value.run)).collect(), lines_not_run, choices }
    }
}

impl Compiled {
    pub fn lines_with_steps(&self) -> BTreeSet<u32> {
        let (mut lines, mut waiting) = (BTreeSet::new(), Vec::<&Block>::new());
        waiting.extend(self.functions.iter().filter_map(|function| function.body.as_ref()));
        while let Some(block) = waiting.pop() {
            lines.extend(block.iter().map(|step| step.line));
            waiting.extend(block.iter().flat_map(|step| step.action.blocks()));
        }
        lines
    }
}

/// Watches one lane.
pub struct Tracer<'a> {
    pub checker: Checker<'a>,
    lane: usize,
    trace: Trace,
    /// The runs in hand, the innermost last. `None` is one that is not recorded.
    within: Vec<Option<usize>>,
}

impl<'a> Tracer<'a> {
    /// The inputs and uniforms must be in the memory already.
    pub fn new(shader: &'a Compiled, memory: &[Word], lane: usize) -> Self {
        let (scopes, lines_with_steps) = (shader.scopes.clone(), shader.lines_with_steps());
        let trace = Trace { runs: vec![Run::default()], scopes, lines_with_steps, ..Trace::default() };
        let mut tracer = Self { checker: Checker::new(shader, lane), lane, trace, within: vec![Some(0)] };
        for global in shader.globals.iter().filter(|global| global.role != Role::Out) {
            // GLSL's own are shown where they are first read.
            let line = if global.line > 0 { Some(global.line) } else { shader.first_read(&global.named.range()) };
            line.into_iter().for_each(|line| tracer.record(line, &global.named, memory, 0));
        }
        tracer
    }

    fn json(&self, ty: &Type, at: u32, memory: &[Word]) -> serde_json::Value {
        let list = |ty: &Type, count: u32| {
            let kept = count.min(MOST_WORDS.div_ceil(ty.words()));
            (0..kept)
                .map(|index| self.json(ty, at + index * ty.words(), memory))
                .chain((kept < count).then(|| "…".into()))
                .collect()
        };
        match ty {
            Type::Numbers(shape) if shape.is_matrix() => list(&Type::floats(shape.rows), shape.columns),
            Type::Numbers(shape) if shape.rows > 1 => list(&Type::vector(shape.scalar, 1), shape.rows),
            Type::Array(element, length) => list(element, *length),
            Type::Struct(definition) => {
                let starts = definition
                    .fields
                    .iter()
                    .scan(at, |next, (_, ty)| Some(std::mem::replace(next, *next + ty.words())));
                let fields = definition.fields.iter().zip(starts).take_while(|(_, start)| start - at < MOST_WORDS);
                fields.map(|((name, ty), start)| (name.clone(), self.json(ty, start, memory))).collect()
            }
            _ if !self.checker.has_value(at) => serde_json::Value::Null,
            Type::Numbers(shape) => match (shape.scalar, shape.scalar.number(memory[at as usize][self.lane])) {
                (Scalar::Bool, number) => (number != 0.0).into(),
                (Scalar::Int | Scalar::Uint, number) => (number as i64).into(),
                // By way of its shortest text, or 0.1 would become 0.10000000149.
                (_, number) if number.is_finite() => (number as f32).to_string().parse().unwrap_or(number).into(),
                (_, number) => number.to_string().into(),
            },
            _ => if memory[at as usize][self.lane] == 0 { "no image" } else { "an image" }.into(),
        }
    }

    fn record(&mut self, line: u32, named: &Named, memory: &[Word], run: usize) {
        let value = self.json(&named.ty, named.at, memory);
        self.trace.values.push(Traced { line, name: named.name.clone(), type_name: named.ty.to_string(), value, run });
    }

    fn has_room(&mut self, is_outermost: bool) -> bool {
        // What `main` does after a long loop is what matters most.
        let has_room = is_outermost || self.trace.values.len() + self.trace.runs.len() < MOST_ENTRIES;
        self.trace.cut_short |= !has_room;
        has_room
    }

    pub fn finish(mut self, discarded: bool) -> Trace {
        let is_run = |line: &u32| self.trace.cut_short || self.trace.runs.iter().any(|run| run.lines.contains(line));
        self.trace.lines_not_run = self.trace.lines_with_steps.iter().copied().filter(|line| !is_run(line)).collect();
        Trace { faults: self.checker.faults, discarded, ..self.trace }
    }
}

impl Observer for Tracer<'_> {
    fn step(&mut self, step: &Step, memory: &mut [Word], lanes: Lanes) {
        self.checker.step(step, memory, lanes);
        let Some(run) = self.within.last().copied().flatten().filter(|_| lanes & 1 << self.lane != 0) else { return };
        self.trace.runs[run].lines.insert(step.line);
        if let Action::Show(named) = &step.action
            && self.has_room(self.within.len() <= 2)
        {
            self.record(step.line, named, memory, run);
        }
    }

    fn enter(&mut self, scope: usize, lanes: Lanes) {
        let within =
            self.within.last().copied().flatten().filter(|_| lanes & 1 << self.lane != 0 && self.has_room(false));
        self.within.push(within.map(|_| self.trace.runs.len()));
        let Scope { line, function } = self.trace.scopes[scope].clone();
        self.trace.runs.extend(within.map(|_| Run {
            line,
            function,
            within,
            scope: Some(scope),
            lines: BTreeSet::new(),
        }));
    }

    fn leave(&mut self) {
        self.within.pop();
    }
}
