//! What watches a shader run: for undefined results, for a debugger's trace, or for one variable.

mod faults;
mod trace;

pub use faults::{Checker, Fault};
pub use trace::{Shown, Trace, Traced, Tracer};

use super::code::{Action, Lanes, Named, Step, Word, each_lane};
use super::machine::Observer;

/// Keeps a value as it stood after a line last ran.
pub struct Probe<'a> {
    value: &'a Named,
    line: u32,
    /// For each lane that has reached the line.
    found: [Option<[f32; 4]>; 4],
}

impl<'a> Probe<'a> {
    /// The value is a scalar or a vector.
    pub fn new(value: &'a Named, line: u32) -> Self {
        Self { value, line, found: [None; 4] }
    }

    fn take(&mut self, memory: &[Word], lanes: Lanes) {
        let Some(shape) = self.value.ty.shape() else { return };
        for lane in each_lane(lanes) {
            let number =
                |component: u32| shape.scalar.number(memory[(self.value.at + component) as usize][lane]) as f32;
            self.found[lane] =
                Some([0, 1, 2, 3].map(|component| if component < shape.rows { number(component) } else { 0.0 }));
        }
    }

    /// Line 0 is the shader's end.
    pub fn finish(mut self, memory: &[Word], lanes: Lanes) -> [Option<[f32; 4]>; 4] {
        self.take(memory, if self.line == 0 { lanes } else { 0 });
        self.found
    }
}

impl Observer for Probe<'_> {
    fn step(&mut self, step: &Step, memory: &mut [Word], lanes: Lanes) {
        if step.line == self.line {
            self.take(memory, lanes);
        }
    }
}

/// Stands in for another driver, by moving each result that GLSL lets one approximate, and by taking one
/// derivative for the whole quad. It holds a seed.
pub struct Wobble(pub u32);

impl Wobble {
    /// In units of a float's last place. GLSL gives no figure for `sin`; it allows a division 2.5, and `exp` more.
    const REACH: i32 = 8;
}

impl Observer for Wobble {
    fn step(&mut self, step: &Step, memory: &mut [Word], _: Lanes) {
        let Action::Compute(operation) = &step.action else { return };
        if super::library::functions::DERIVATIVES.contains(&operation.name) {
            let words = &mut memory[operation.to.at as usize..][..operation.to.count as usize];
            words.iter_mut().for_each(|word| *word = [word[self.0 as usize % 4]; 4]);
        }
        for at in (operation.to.at..operation.to.at + operation.to.count).filter(|_| operation.is_inexact) {
            self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let by = (self.0 >> 16) as i32 % (2 * Self::REACH + 1) - Self::REACH;
            let moved = |bits: u32| if f32::from_bits(bits).is_normal() { bits.wrapping_add_signed(by) } else { bits };
            // A sine is as far off near 0 as near 1.
            let shifted = |bits: u32| (f32::from_bits(bits) + by as f32 * f32::EPSILON / 2.0).to_bits();
            let is_wave = matches!(operation.name, "sin" | "cos");
            memory[at as usize] = memory[at as usize].map(|bits| if is_wave { shifted(bits) } else { moved(bits) });
        }
    }
}
