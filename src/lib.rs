//! One scene, drawn by OpenGL and by Close2GL, a CPU rasterizer written to be read.
//!
//! The library loads a [`Scene`], edits it, renders it and compares the pictures:
//!
//! ```
//! use close2gl::{CpuRenderer, GlRenderer, Scene, Size};
//!
//! let size = Size::new(320, 240)?;
//! let mut scene = Scene::open("knot", size)?; // or a scene file, or a model
//! scene.set("render.shading", "gouraud")?;
//!
//! let opengl = GlRenderer::new()?.render(&scene, size)?;
//! let mut cpu = CpuRenderer::new();
//! assert!(scene.compare(&opengl, &cpu.render(&scene, size))?.agree);
//!
//! scene.set("cpu.mistakes", "upside-down")?;
//! assert!(!scene.compare(&opengl, &cpu.render(&scene, size))?.agree);
//! # Ok::<(), close2gl::Error>(())
//! ```
//!
//! To learn how the rasterizer works, read `docs/pipeline.md` beside the source in `src/cpu/textbook`.

mod analysis;
mod api;
mod app;
mod builtin;
mod cli;
mod cpu;
mod error;
mod gl;
mod glsl;
mod import;
mod scene;
#[cfg(test)]
mod testing;

pub use analysis::difference::{Allowed, Comparison};
pub use api::{CpuRenderer, GlRenderer, Scene};
pub use cli::run;
pub use error::Error;
pub use scene::{Picture, Size};
