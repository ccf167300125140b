//! Finds where a NaN, or a result that GLSL leaves undefined, first arises.

use crate::glsl::code::{ALL_LANES, Action, Lanes, Named, Operand, Operation, Step, Word};
use crate::glsl::compile::Compiled;
use crate::glsl::library::functions::DERIVATIVES;
use crate::glsl::machine::Observer;
use foldhash::HashMap;
use serde::Serialize;
use std::ops::Range;

/// Later ones mostly follow from the first.
const MOST_FAULTS: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Fault {
    pub line: u32,
    pub cause: String,
    /// What it happened to, in this vertex or fragment.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub values: String,
}

/// Watches one lane.
pub struct Checker<'a> {
    shader: &'a Compiled,
    lane: usize,
    /// For each word that holds no value: the word of the variable, never assigned to, that it was copied from.
    unwritten: HashMap<u32, u32>,
    pub faults: Vec<Fault>,
}

impl<'a> Checker<'a> {
    pub fn new(shader: &'a Compiled, lane: usize) -> Self {
        Self { shader, lane, unwritten: HashMap::default(), faults: Vec::new() }
    }

    pub fn has_value(&self, at: u32) -> bool {
        !self.unwritten.contains_key(&at)
    }

    fn report(&mut self, line: u32, cause: String, values: String) {
        if self.faults.len() < MOST_FAULTS
            && !self.faults.iter().any(|fault| (fault.line, &fault.cause) == (line, &cause))
        {
            self.faults.push(Fault { line, cause, values });
        }
    }

    /// The variable, or the components of it, that these words were taken from before it had a value.
    fn missing(&self, words: Range<u32>) -> Option<String> {
        let origins: Vec<u32> = words.filter_map(|at| self.unwritten.get(&at).copied()).collect();
        let first = origins.first()?;
        let variable = self.shader.variables.iter().find(|variable| variable.range().contains(first))?;
        let mut name = String::new();
        variable.ty.for_each_leaf(&variable.name, variable.at, &mut |leaf, ty, at| {
            let lacking: Vec<u32> = (0..ty.words()).filter(|word| self.unwritten.contains_key(&(at + word))).collect();
            if (at..at + ty.words()).contains(first) {
                let is_part = ty
                    .shape()
                    .is_some_and(|shape| !shape.is_matrix() && (1..shape.rows as usize).contains(&lacking.len()));
                let letters = lacking.iter().filter(|_| is_part).map(|&word| ['x', 'y', 'z', 'w'][word as usize]);
                name = leaf.chars().chain(is_part.then_some('.')).chain(letters).collect();
            }
        });
        Some(if name.contains(' ') { name } else { format!("`{name}`") })
    }

    fn check_read(&mut self, line: u32, Operand { at, count }: Operand) {
        if let Some(name) = self.missing(at..at + count) {
            self.report(line, format!("{name} is used before it has a value"), String::new());
        }
    }

    pub fn note_missing_color(&mut self) {
        self.report(self.main_line(), "the shader has no `out vec4` for its colour".into(), String::new());
    }

    fn main_line(&self) -> u32 {
        self.shader.start.last().map_or(1, |call| call.line)
    }

    /// For the first `count` words of an output, once the shader has ended.
    pub fn check_output(&mut self, output: &Named, count: u32, declared_on: u32) {
        let words = output.at..output.at + count.min(output.ty.words());
        let Some(name) = self.missing(words.clone()) else { return };
        let written_on = self.shader.first_write(&output.range());
        let is_own = words.into_iter().any(|at| self.unwritten.get(&at) == Some(&at));
        let cause = match is_own {
            true => format!("the output {name} is not written"),
            false => format!("{name} is used before it has a value"),
        };
        let line =
            written_on.filter(|_| !is_own).unwrap_or(if declared_on > 0 { declared_on } else { self.main_line() });
        self.report(line, cause, String::new());
    }

    fn carry(&mut self, to: u32, from: impl Iterator<Item = u32>) {
        for (from, to) in from.zip(to..) {
            match self.unwritten.get(&from).copied() {
                Some(origin) => self.unwritten.insert(to, origin),
                None => self.unwritten.remove(&to),
            };
        }
    }

    fn check_operation(&mut self, line: u32, operation: &Operation, memory: &[Word]) {
        operation.arguments.into_iter().for_each(|operand| self.check_read(line, operand));
        let lane = self.lane;
        let words = |Operand { at, count }: Operand| (at..at + count).map(move |at| memory[at as usize][lane]);
        let is_nan = |bits: &u32| operation.gives_floats && f32::from_bits(*bits).is_nan();
        let gives_nan = words(operation.to).any(|bits| is_nan(&bits));
        if operation.check.is_none() && !gives_nan {
            return;
        }
        let bits = |operand: Operand| words(operand).collect::<Vec<u32>>();
        let arguments: Vec<Vec<u32>> =
            operation.arguments.into_iter().filter(|operand| operand.count > 0).map(bits).collect();
        let has_nan = arguments.iter().flatten().any(is_nan);
        let made_nan = gives_nan.then(|| format!("`{}` gives NaN", operation.name));
        let cause = operation.check.and_then(|check| check(&arguments)).map(String::from).or(made_nan);
        if let Some(cause) = cause.filter(|_| !has_nan) {
            let list = |bits: &Vec<u32>| {
                bits.iter().map(|&bits| super::trace::short(f32::from_bits(bits).into())).collect::<Vec<_>>()
            };
            let argument = |bits: &Vec<u32>| {
                if bits.len() > 1 { format!("({})", list(bits).join(", ")) } else { list(bits).concat() }
            };
            let texts: Vec<String> = arguments.iter().map(argument).collect();
            let values = match operation.name {
                _ if !operation.gives_floats || arguments[0].len() > 4 => String::new(),
                name if name.starts_with(char::is_alphabetic) => format!("{name}({})", texts.join(", ")),
                sign => texts.join(&format!(" {sign} ")),
            };
            self.report(line, cause, values);
        }
    }
}

impl Observer for Checker<'_> {
    fn step(&mut self, &Step { line, ref action }: &Step, memory: &mut [Word], lanes: Lanes) {
        if lanes & 1 << self.lane == 0 {
            return;
        }
        let (lane, one) = (self.lane, |at: u32| Operand { at, count: 1 });
        let number = |at: u32| memory[at as usize][lane];
        match action {
            Action::Compute(operation) if lanes != ALL_LANES && DERIVATIVES.contains(&operation.name) => self.report(
                line,
                format!("`{}` where a neighbouring fragment has gone another way", operation.name),
                String::new(),
            ),
            Action::Compute(operation) => self.check_operation(line, operation, memory),
            Action::Declare(words) => self.unwritten.extend(words.clone().map(|at| (at, at))),
            Action::Gather { to, from } => self.carry(*to, from.iter().copied()),
            Action::Copy { to, from } => self.carry(*to, from.clone()),
            Action::Store { to, offset, from } => self.carry(to + offset.map_or(0, number), from.clone()),
            Action::Load { to, offset, from } => self.carry(*to, from.clone().map(|at| at + number(*offset))),
            &Action::Index { index, length, .. } => {
                self.check_read(line, one(index));
                if number(index) >= length {
                    let values = format!("{}, where the last is {}", number(index).cast_signed(), length - 1);
                    self.report(line, "an index out of range".into(), values);
                }
            }
            Action::Texture(call) => self.check_read(line, call.place),
            Action::If { condition: at, .. } | Action::Switch { value: at, .. } => self.check_read(line, one(*at)),
            _ => {}
        }
    }
}
