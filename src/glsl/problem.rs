//! Why a shader cannot be run, and the limits that it must keep to.

use serde::{Deserialize, Serialize};

/// The limits. Each has its reason beside it.
pub mod limit {
    pub const SOURCE_BYTES: usize = 128 << 10;
    /// Macros that use each other can double the text at every step.
    pub const EXPANDED_TOKENS: u64 = 200_000;
    /// Of brackets, operators, blocks and calls together. The compiler and the machine follow them on the stack.
    pub const NESTING: u32 = 250;
    /// Numbers in all of one stage's variables, constants and intermediate results.
    pub const WORDS: u32 = 1 << 17;
    /// Numbers that pass from the vertex shader to the fragment shader.
    pub const VARYING_WORDS: u32 = 128;
    /// With every call written out, as a driver's compiler does.
    pub const INLINED_STEPS: u64 = 200_000;
    /// For one vertex or fragment, over all its loops. Mesa itself gives up after as many.
    pub const TURNS: u32 = 65_535;
    pub const STEPS: u64 = 4_000_000;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    Vertex,
    #[default]
    Fragment,
}

impl Stage {
    pub const BOTH: [Self; 2] = [Self::Vertex, Self::Fragment];

    pub fn key(self) -> &'static str {
        ["vertex", "fragment"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It is not GLSL.
    Invalid,
    /// It may be, and OpenGL may still draw it.
    Unsupported,
    /// It is past a limit, and must not reach the driver either.
    TooLarge,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub kind: Kind,
    pub stage: Stage,
    pub line: u32,
    pub cause: String,
}

pub type Result<T> = std::result::Result<T, Problem>;

impl Problem {
    /// Its stage is filled in by whoever compiles the stage.
    pub fn new(kind: Kind, line: u32, cause: impl std::fmt::Display) -> Self {
        let cause = match kind {
            Kind::Unsupported => format!("Close2GL does not support {cause}"),
            _ => cause.to_string(),
        };
        Self { kind, stage: Stage::Fragment, line, cause }
    }
}

/// Returns early with a formatted [`Problem`].
macro_rules! fail {
    ($kind:ident, $line:expr, $($cause:tt)*) => {
        return Err($crate::glsl::Problem::new($crate::glsl::Kind::$kind, $line, format_args!($($cause)*)))
    };
}
pub(super) use fail;
