//! OpenGL reports a failure only when it is asked, and goes on regardless.

use crate::error::{Error, Result};
use glow::HasContext;

/// A lost context can answer with an error for ever.
const MOST_PENDING: usize = 16;

fn pending(gl: &glow::Context) -> Vec<u32> {
    std::iter::repeat_with(|| unsafe { gl.get_error() })
        .take_while(|&code| code != glow::NO_ERROR)
        .take(MOST_PENDING)
        .collect()
}

pub fn lost_context() -> Error {
    Error::new("the OpenGL context was lost, as it is when the graphics driver resets; start close2gl again")
}

/// Forgets the errors of whoever else uses the context, unless it is lost.
pub fn clear(gl: &glow::Context) -> Result<()> {
    if pending(gl).contains(&glow::CONTEXT_LOST) { Err(lost_context()) } else { Ok(()) }
}

/// Fails if any call since the last check did. `task` follows "could not".
pub fn check(gl: &glow::Context, task: &str) -> Result<()> {
    let codes = pending(gl);
    let cause = match codes.first() {
        None => return Ok(()),
        _ if codes.contains(&glow::CONTEXT_LOST) => return Err(lost_context()),
        _ if codes.contains(&glow::OUT_OF_MEMORY) => "the driver is out of memory".into(),
        Some(&glow::INVALID_ENUM) => "GL_INVALID_ENUM".into(),
        Some(&glow::INVALID_VALUE) => "GL_INVALID_VALUE".into(),
        Some(&glow::INVALID_OPERATION) => "GL_INVALID_OPERATION".into(),
        Some(&glow::INVALID_FRAMEBUFFER_OPERATION) => "GL_INVALID_FRAMEBUFFER_OPERATION".into(),
        Some(code) => format!("error {code:#x}"),
    };
    Err(Error::new(format!("OpenGL could not {task}: {cause}")))
}
