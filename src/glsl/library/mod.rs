//! The operators and the built-in functions: what each takes, what it does, and when GLSL leaves it undefined.

pub mod functions;
mod geometry;
pub mod operators;

use super::code::{Check, Kernel, Operation, Word};

#[derive(Clone, Copy)]
pub struct Recipe {
    pub kernel: Kernel,
    pub check: Option<Check>,
    pub is_inexact: bool,
}

impl Recipe {
    const fn new(kernel: Kernel) -> Self {
        Self { kernel, check: None, is_inexact: false }
    }

    const fn unless(self, check: Check) -> Self {
        Self { check: Some(check), ..self }
    }

    const fn inexact(self) -> Self {
        Self { is_inexact: true, ..self }
    }
}

/// What a word can hold.
trait Bits: Copy {
    fn of(bits: u32) -> Self;
    fn bits(self) -> u32;
}

macro_rules! bits {
    ($($type:ty: $of:expr, $bits:expr;)+) => {$(
        impl Bits for $type {
            #[inline]
            fn of(bits: u32) -> Self { $of(bits) }
            #[inline]
            fn bits(self) -> u32 { $bits(self) }
        }
    )+};
}
bits! {
    f32: f32::from_bits, f32::to_bits;
    i32: u32::cast_signed, i32::cast_unsigned;
    u32: u32::from, u32::from;
    bool: |bits| bits != 0, u32::from;
}

/// Applies a function of single numbers to each component of each lane.
#[inline]
fn each<const N: usize, A: Bits, R: Bits>(memory: &mut [Word], operation: &Operation, function: impl Fn([A; N]) -> R) {
    for component in 0..operation.to.count {
        let words: [Word; N] = std::array::from_fn(|index| {
            let argument = operation.arguments[index];
            memory[(argument.at + component.min(argument.count - 1)) as usize]
        });
        memory[(operation.to.at + component) as usize] =
            std::array::from_fn(|lane| function(std::array::from_fn(|index| A::of(words[index][lane]))).bits());
    }
}

/// Whether something holds for any component of the arguments.
fn any<const N: usize, A: Bits>(arguments: &[Vec<u32>], holds: impl Fn([A; N]) -> bool) -> bool {
    let of =
        |component: usize| std::array::from_fn(|index| A::of(arguments[index][component % arguments[index].len()]));
    (0..arguments.iter().map(Vec::len).max().unwrap_or(0)).any(|component| holds(of(component)))
}

/// A [`Recipe`] from a function of single numbers: `each!(f32, |x, y| x + y)`.
macro_rules! by_component {
    ($type:ty, |$($name:ident),+| $body:expr) => {
        super::Recipe::new(|memory, operation| super::each(memory, operation, |[$($name),+]: [$type; _]| $body))
    };
}
use by_component;

/// A [`Check`] from one: `when!(f32, |x| x < 0.0, "why")`.
macro_rules! when {
    ($type:ty, |$($name:pat_param),+| $body:expr, $why:literal) => {
        |arguments| super::any(arguments, |[$($name),+]: [$type; _]| $body).then_some($why)
    };
}
use when;
