//! The OpenGL renderer. It asks for 3.3 core, and for 4.0 only to tessellate.
//!
//! Every call through glow is `unsafe` for the same two reasons, met here once for the whole module: the context must
//! be current on this thread, which holds as a [`GlRenderer`] cannot be sent to another; and the objects named must
//! be alive, which holds as each is owned by an [`object::Owned`].
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "see the module's documentation")]

mod calls;
mod context;
mod draw;
mod driver;
pub mod matrices;
mod object;
mod program;
mod resources;
mod sources;
mod target;
mod timer;

pub use driver::Driver;
pub use sources::ShaderSources;

use crate::error::{Error, Result};
use crate::scene::{LoadedScene, Picture, Size};
use calls::Calls;
use glow::HasContext;
use object::Gl;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// What one frame took.
#[derive(Clone, Copy, Debug, Default)]
pub struct GlStats {
    /// The least that the vertex shader can have run: a driver's cache forgets some shared vertices.
    pub vertices_transformed: u64,
    pub sort_ms: Option<f32>,
    /// Displaced meshes were tessellated on the CPU, for want of OpenGL 4.0 or to sort their triangles.
    pub used_cpu_tessellation: bool,
}

/// A frame that has been started.
struct Job {
    loaded: LoadedScene,
    calls: Calls,
    next_call: usize,
    elapsed: Duration,
}

pub struct GlRenderer {
    gl: Gl,
    pub driver: Driver,
    programs: program::Programs,
    resources: resources::Resources,
    canvas: target::Target,
    /// A copy of the last finished canvas, so that a window never shows one half drawn.
    shown: target::Target,
    timer: timer::Timer,
    job: Option<Job>,
    /// Last, so that it outlives the objects above.
    _own_context: Option<context::OwnContext>,
}

impl GlRenderer {
    /// Draws with a context that a window has made current on this thread.
    pub fn with_context(context: Arc<glow::Context>) -> Result<Self> {
        let gl = Gl::new(context);
        Ok(Self {
            driver: Driver::query(&gl)?,
            programs: program::Programs::default(),
            resources: resources::Resources::new(&gl)?,
            canvas: target::Target::new(&gl, true)?,
            shown: target::Target::new(&gl, false)?,
            timer: timer::Timer::default(),
            job: None,
            _own_context: None,
            gl,
        })
    }

    /// Makes a context of its own. A thread can have one at a time.
    pub fn without_window() -> Result<Self> {
        let (own_context, context) = context::OwnContext::new()?;
        let mut renderer = Self::with_context(Arc::new(context))?;
        renderer._own_context = Some(own_context);
        Ok(renderer)
    }

    pub fn render(&mut self, loaded: &LoadedScene, size: Size) -> Result<Picture> {
        self.draw_and_finish(loaded, size)?;
        Ok(self.canvas.read_back())
    }

    /// A whole frame from the clear to `glFinish`, with no read-back.
    pub fn draw_and_finish(&mut self, loaded: &LoadedScene, size: Size) -> Result<()> {
        self.start(loaded, size)?;
        self.advance(None)?;
        unsafe { self.gl.finish() };
        Ok(())
    }

    /// Begins a frame, giving up any that is unfinished.
    pub fn start(&mut self, loaded: &LoadedScene, size: Size) -> Result<GlStats> {
        self.job = None;
        self.driver.check_size(size.width.max(size.height), "picture")?;
        self.canvas.resize(size)?;
        let (calls, stats) = Calls::plan(loaded, &self.driver);
        self.resources.upload(
            &loaded.world,
            loaded.world.draws.iter().map(|draw| calls.mesh_of(draw).0),
            &self.driver,
        )?;
        self.resources.upload_sorted_indices(&calls.sorted_indices);
        let elapsed = Duration::from_secs_f32(stats.sort_ms.unwrap_or(0.0) / 1e3);
        self.job = Some(Job { loaded: loaded.clone(), calls, next_call: 0, elapsed });
        Ok(stats)
    }

    /// Draws more of the frame, and returns whether it is finished.
    ///
    /// A software driver draws on the caller's own cores, so there a `budget` lets a window stay alive by taking a
    /// heavy frame in slices. A GPU is given everything at once.
    pub fn advance(&mut self, budget: Option<Duration>) -> Result<bool> {
        let Some(mut job) = self.job.take() else { return Ok(true) };
        let budget = budget.filter(|_| self.driver.is_software);
        let mut pass = draw::Pass::begin(&self.gl, &job.loaded, &self.canvas, &mut self.programs, &self.resources);
        let query = (!self.driver.is_software).then(|| self.timer.begin(&self.gl)).flatten();
        let start = Instant::now();
        let drawn = pass.draw(&job.calls, &mut job.next_call, || {
            budget.is_some_and(|budget| {
                unsafe { self.gl.finish() };
                start.elapsed() > budget
            })
        });
        drop(pass);
        if let Some(query) = query {
            self.timer.end(&self.gl, query, job.elapsed);
        }
        if budget.is_some() {
            unsafe { self.gl.finish() };
        }
        job.elapsed += start.elapsed();
        let is_finished = drawn?;
        if !is_finished {
            self.job = Some(job);
        } else if budget.is_some() {
            // A software driver's timer queries can be nonsense, and after `glFinish` the clock is exact.
            self.timer.record(job.elapsed);
        }
        Ok(is_finished)
    }

    /// Copies what has been drawn so far to the texture that a window shows.
    pub fn present(&mut self) -> Result<()> {
        self.shown.copy_from(&self.canvas)
    }

    /// Its bottom row comes first, and its name never changes.
    pub fn shown_texture(&self) -> glow::Texture {
        self.shown.texture()
    }

    pub fn read_back_shown(&self) -> Picture {
        self.shown.read_back()
    }

    /// The milliseconds of the frames whose timing has come in since the last call, and whether more is to come.
    pub fn collect_times(&mut self) -> (Vec<f32>, bool) {
        self.timer.collect(&self.gl)
    }

    /// Changes to other GLSL. If that does not compile, the programs in use stay.
    pub fn set_shaders(&mut self, sources: ShaderSources) -> Result<()> {
        self.programs.replace_sources(&self.gl, sources)
    }

    /// Why the last frame fell back on the built-in shaders, if it did.
    pub fn shader_error(&self) -> Option<&Error> {
        self.programs.late_error.as_ref()
    }

    /// The OpenGL objects that this renderer holds.
    pub fn object_count(&self) -> usize {
        self.gl.object_count()
    }
}
