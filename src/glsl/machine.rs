//! Runs compiled steps on four lanes at once. Where the lanes part ways, each way is taken in turn, and only the
//! lanes that are on it may store.

use super::code::*;
use super::compile::Compiled;
use super::lookup::Images;
use super::problem::limit;
use arrayvec::ArrayVec;
use std::ops::Range;

/// Watches a shader run. `lanes` are those for which the step counts.
pub trait Observer {
    /// After a step that has no blocks; before one that has.
    fn step(&mut self, _step: &Step, _memory: &mut [Word], _lanes: Lanes) {}
    /// A turn of a loop, or a call.
    fn enter(&mut self, _scope: usize, _lanes: Lanes) {}
    fn leave(&mut self) {}
}

/// Nobody.
impl Observer for () {}

/// The line of a loop that ran past the budget.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Endless(pub u32);

/// Returns the lanes that were discarded.
pub fn run(
    shader: &Compiled,
    memory: &mut [Word],
    lanes: Lanes,
    images: &impl Images,
    observer: &mut impl Observer,
) -> Result<Lanes, Endless> {
    let mut machine = Machine { shader, memory, images, observer, state: State { wanted: lanes, ..State::default() } };
    machine.block(&shader.start, lanes);
    machine.state.endless.map_or(Ok(machine.state.discarded), Err)
}

/// The sampler, the address of the place, and the lanes.
type LookupKey = (Word, u32, Lanes);

#[derive(Default)]
struct State {
    wanted: Lanes,
    /// These run on, since their neighbours may need them for a derivative.
    discarded: Lanes,
    broken: Lanes,
    continued: Lanes,
    returned: Lanes,
    turns: u32,
    steps: u64,
    endless: Option<Endless>,
    lookups: ArrayVec<(LookupKey, [Word; 4]), 4>,
}

struct Machine<'a, I, O> {
    shader: &'a Compiled,
    memory: &'a mut [Word],
    images: &'a I,
    observer: &'a mut O,
    state: State,
}

fn indices(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl<I: Images, O: Observer> Machine<'_, I, O> {
    fn lanes_where(&self, at: u32, is_chosen: impl Fn(u32) -> bool) -> Lanes {
        self.memory[at as usize].into_iter().zip(0..).map(|(bits, lane)| u8::from(is_chosen(bits)) << lane).sum()
    }

    /// Returns the lanes that reach its end.
    fn block(&mut self, block: &[Step], mut lanes: Lanes) -> Lanes {
        self.state.steps += block.len() as u64;
        for step in block {
            if lanes == 0 {
                break;
            }
            match &step.action {
                Action::Compute(operation) => (operation.kernel)(self.memory, operation),
                Action::Show(_) => {}
                Action::Texture(call) => self.texture(call, lanes),
                action if self.moves_words(action, lanes) => {}
                action => {
                    self.observer.step(step, self.memory, lanes & !self.state.discarded);
                    lanes = self.steer(action, step.line, lanes);
                    continue;
                }
            }
            self.observer.step(step, self.memory, lanes & !self.state.discarded);
        }
        lanes
    }

    /// Carries the action out if it is one that only moves words.
    #[inline]
    fn moves_words(&mut self, action: &Action, lanes: Lanes) -> bool {
        let memory = &mut *self.memory;
        let count = match action {
            Action::Gather { to, from } => {
                from.iter().zip(*to as usize..).for_each(|(&from, to)| memory[to] = memory[from as usize]);
                from.len()
            }
            Action::Declare(range) => {
                memory[indices(range)].fill([0; 4]);
                range.len()
            }
            Action::Copy { to, from } => {
                indices(from).zip(*to as usize..).for_each(|(from, to)| memory[to] = memory[from]);
                from.len()
            }
            Action::Store { to, offset: None, from } => {
                let kept: Word = std::array::from_fn(|lane| u32::from(lanes >> lane & 1).wrapping_sub(1));
                for (from, to) in indices(from).zip(*to as usize..) {
                    let (old, new) = (memory[to], memory[from]);
                    memory[to] = std::array::from_fn(|lane| old[lane] & kept[lane] | new[lane] & !kept[lane]);
                }
                from.len()
            }
            Action::Store { to, offset: Some(offset), from } => {
                for lane in each_lane(lanes) {
                    let first = (to + memory[*offset as usize][lane]) as usize;
                    indices(from).zip(first..).for_each(|(from, to)| memory[to][lane] = memory[from][lane]);
                }
                from.len()
            }
            Action::Load { to, offset, from } => {
                for (lane, skipped) in memory[*offset as usize].into_iter().enumerate() {
                    for (from, to) in indices(from).zip(*to as usize..) {
                        memory[to][lane] = memory[from + skipped as usize][lane];
                    }
                }
                from.len()
            }
            &Action::Index { to, offset, index, length, stride } => {
                let (before, index) = (offset.map_or([0; 4], |at| memory[at as usize]), memory[index as usize]);
                memory[to as usize] = std::array::from_fn(|lane| before[lane] + index[lane].min(length - 1) * stride);
                0
            }
            _ => return false,
        };
        self.state.steps += count as u64 / 16;
        true
    }

    /// Returns the lanes that go on to the next step.
    fn steer(&mut self, action: &Action, line: u32, lanes: Lanes) -> Lanes {
        let state = &mut self.state;
        match action {
            Action::If { condition, then, otherwise } => {
                let chosen = self.lanes_where(*condition, |bits| bits != 0);
                let after_then = if lanes & chosen == 0 { 0 } else { self.block(then, lanes & chosen) };
                return after_then | if lanes & !chosen == 0 { 0 } else { self.block(otherwise, lanes & !chosen) };
            }
            Action::Loop(inner) => return self.repeat(inner, line, lanes),
            Action::Switch { value, cases } => return self.switch(*value, cases, lanes),
            Action::Call(index) => return self.call(&self.shader.functions[*index], lanes),
            Action::Break => state.broken |= lanes,
            Action::Continue => state.continued |= lanes,
            Action::Return => state.returned |= lanes,
            Action::Discard => {
                state.discarded |= lanes;
                return if state.discarded == state.wanted { 0 } else { lanes };
            }
            _ => return lanes,
        }
        0
    }

    fn call(&mut self, function: &Function, lanes: Lanes) -> Lanes {
        let outer = std::mem::take(&mut self.state.returned);
        self.observer.enter(function.scope, lanes & !self.state.discarded);
        let at_end = self.block(function.body.as_deref().unwrap_or_default(), lanes);
        self.observer.leave();
        at_end | std::mem::replace(&mut self.state.returned, outer)
    }

    fn repeat(&mut self, inner: &Loop, line: u32, mut lanes: Lanes) -> Lanes {
        let outer = (std::mem::take(&mut self.state.broken), std::mem::take(&mut self.state.continued));
        let (first_turn, mut is_tested) = (self.state.turns, inner.tests_first);
        // A loop may count on `discard` to end it.
        while lanes & !self.state.discarded != 0 && self.state.endless.is_none() {
            if is_tested {
                lanes = self.block(&inner.test, lanes);
            }
            if lanes != 0 {
                self.observer.enter(inner.scope, lanes & !self.state.discarded);
                lanes = self.block(&inner.body, lanes) | std::mem::take(&mut self.state.continued);
                lanes = self.block(&inner.next, lanes);
                self.observer.leave();
                (self.state.turns, is_tested) = (self.state.turns + 1, true);
            }
            // A short loop within an endless one is not to blame, so it ends first.
            let is_to_blame =
                self.state.turns - first_turn > 1000 || inner.most_turns.is_none() && first_turn < self.state.turns / 2;
            let share = (f64::from(self.state.turns) / f64::from(limit::TURNS))
                .max(self.state.steps as f64 / limit::STEPS as f64);
            if share > if is_to_blame { 1.0 } else { 1.1 } {
                self.state.endless.get_or_insert(Endless(line));
            }
        }
        lanes |= std::mem::replace(&mut self.state.broken, outer.0);
        self.state.continued = outer.1;
        if self.state.endless.is_some() { 0 } else { lanes }
    }

    fn switch(&mut self, value: u32, cases: &[(Option<u32>, Block)], lanes: Lanes) -> Lanes {
        let outer = std::mem::take(&mut self.state.broken);
        let mut unmatched = lanes & self.lanes_where(value, |bits| cases.iter().all(|(label, _)| *label != Some(bits)));
        let mut running = 0;
        for (label, block) in cases {
            running |= match label {
                Some(label) => lanes & self.lanes_where(value, |bits| bits == *label),
                None => std::mem::take(&mut unmatched),
            };
            running = self.block(block, running);
        }
        running | unmatched | std::mem::replace(&mut self.state.broken, outer)
    }

    /// Lighting code reads one image at one place again for each light, so the last answers are kept.
    fn texture(&mut self, call: &TextureCall, lanes: Lanes) {
        let is_plain = call.is_at_input && call.detail == Detail::Quad(None) && call.offset_texels.is_none();
        let key = (self.memory[call.sampler as usize], call.place.at, lanes);
        let known = self.state.lookups.iter().find(|(other, _)| is_plain && *other == key).map(|&(_, texels)| texels);
        let texels = known.unwrap_or_else(|| super::lookup::run(call, self.memory, lanes, self.images));
        if is_plain && known.is_none() {
            self.state.lookups.try_push((key, texels)).ok();
        }
        self.memory[call.to as usize..][..4].copy_from_slice(&texels);
    }
}
