//! Follows every call, to refuse recursion and what is too large, and to find whether the budget is surely enough.

use super::*;

#[derive(Clone, Copy, Default)]
struct Cost {
    /// With every call written out.
    size: f64,
    depth: u32,
    /// At worst; infinite where a loop's turns are not known.
    steps: f64,
    turns: f64,
}

#[derive(Clone, Copy)]
enum Progress {
    Untouched,
    Begun,
    Known(Cost),
}

struct Tally<'a> {
    shader: &'a Compiled,
    functions: Vec<Progress>,
}

pub fn is_bounded(shader: &Compiled) -> Result<bool> {
    let cost =
        Tally { shader, functions: vec![Progress::Untouched; shader.functions.len()] }.block(&shader.start, 0)?;
    Ok(cost.steps <= limit::STEPS as f64 && cost.turns <= limit::TURNS.into())
}

impl Tally<'_> {
    fn block(&mut self, block: &Block, depth: u32) -> Result<Cost> {
        let mut sum = Cost::default();
        for Step { line, action } in block {
            let too_deep =
                || fail!(TooLarge, *line, "over {} levels of calls and blocks within each other", limit::NESTING);
            if depth > limit::NESTING {
                return too_deep();
            }
            let mut parts =
                action.blocks().into_iter().map(|inner| self.block(inner, depth + 1)).collect::<Result<Vec<_>>>()?;
            let (turns, words) = match action {
                Action::Call(index) => {
                    parts.push(self.function(*index, *line, depth + 1)?);
                    (None, 0)
                }
                Action::Loop(inner) => (Some(inner.most_turns.map_or(f64::INFINITY, f64::from)), 0),
                Action::Gather { from, .. } => (None, from.len()),
                Action::Declare(from)
                | Action::Copy { from, .. }
                | Action::Store { from, .. }
                | Action::Load { from, .. } => (None, from.len()),
                _ => (None, 0),
            };
            let total = |of: fn(&Cost) -> f64| parts.iter().map(of).sum::<f64>();
            let own_steps = (1 + words / 16) as f64;
            sum.size += own_steps + total(|part| part.size);
            sum.steps += turns.map_or(1.0, |turns| turns + 1.0) * (own_steps + total(|part| part.steps));
            sum.turns += turns.map_or(total(|part| part.turns), |turns| turns * (1.0 + total(|part| part.turns)));
            sum.depth = parts.iter().map(|part| part.depth + 1).fold(sum.depth, u32::max);
            if depth + sum.depth > limit::NESTING {
                return too_deep();
            }
            if sum.size > limit::INLINED_STEPS as f64 {
                fail!(
                    TooLarge,
                    *line,
                    "with every call written out, the shader is over {} steps long",
                    limit::INLINED_STEPS
                );
            }
        }
        Ok(sum)
    }

    fn function(&mut self, index: usize, line: u32, depth: u32) -> Result<Cost> {
        let function = &self.shader.functions[index];
        let name = self.shader.scopes[function.scope].function.as_deref().unwrap_or_default();
        match (self.functions[index], &function.body) {
            (Progress::Known(cost), _) => Ok(cost),
            (Progress::Begun, _) => fail!(Invalid, line, "`{name}` calls itself, and GLSL has no recursion"),
            (_, None) => fail!(Invalid, line, "`{name}` is declared, but has no body"),
            (Progress::Untouched, Some(body)) => {
                self.functions[index] = Progress::Begun;
                self.block(body, depth).inspect(|&cost| self.functions[index] = Progress::Known(cost))
            }
        }
    }
}
