//! Runs a user's GLSL 3.30 on the CPU. It knows nothing of scenes or triangles: `cpu::user_shader` brings those.
//!
//! ```text
//! text ─source─▶ syntax tree ─compile─▶ steps ─link─▶ Program ─machine─▶ values, watched by `observers`
//! ```

mod code;
mod compile;
mod library;
mod link;
pub mod lookup;
pub mod machine;
pub mod observers;
mod problem;
mod source;
#[cfg(test)]
mod tests;
mod types;

pub use code::{ALL_LANES, Lanes, Named, Word};
pub use compile::{Compiled, Interpolation};
pub use link::{Program, Uniform, Varying};
pub use problem::{Kind, Problem, Stage, limit};
pub use types::{Scalar, Shape, Type};

/// The parser's tree is as deep as the text is long, at worst, and is dropped by recursion.
const STACK_BYTES: usize = 256 << 20;

pub fn compile(stage: Stage, source: &str) -> Result<Compiled, Problem> {
    let compiled = std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || compile::compile(stage, source));
        thread.ok()?.join().ok()
    });
    let compiled =
        compiled.unwrap_or_else(|| Err(Problem::new(Kind::Unsupported, 1, "this shader: its parser failed")));
    compiled.map_err(|problem| Problem { stage, ..problem })
}
