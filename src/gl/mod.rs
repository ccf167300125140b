//! The OpenGL renderer. It asks for 3.3 core, and tessellates where the driver can.
//!
//! Every call through glow is `unsafe` for the same two reasons, met here once for the whole module: the context must
//! be current on this thread, which holds as a [`GlRenderer`] cannot be sent to another; and the objects named must
//! be alive, which holds as each is owned by an [`object::Owned`].
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "see the module's documentation")]

mod buffers;
mod calls;
mod constants;
mod context;
pub mod devices;
#[cfg(windows)]
mod discrete;
mod draw;
mod driver;
mod errors;
mod extra_calls;
pub mod matrices;
mod multisampling;
pub mod names;
mod object;
mod offscreen;
mod program;
mod resources;
mod sources;
mod target;
#[cfg(test)]
mod tests;
mod timer;
mod uniforms;
mod user_draws;
mod user_program;

pub use context::egl_devices;
pub use driver::Driver;
pub use extra_calls::ExtraCalls;
pub use sources::ShaderSources;

use crate::error::{Error, Result};
use crate::scene::{LoadedScene, Picture, SampleLayout, Size};
use calls::PassPlan;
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
    /// Displaced meshes were tessellated on the CPU, not by shaders: see [`GlRenderer::why_cpu_tessellation`].
    pub used_cpu_tessellation: bool,
}

/// A frame that has been started.
struct Job {
    passes: Vec<PassPlan>,
    next_pass: usize,
    next_call: usize,
    elapsed: Duration,
}

pub struct GlRenderer {
    gl: Gl,
    pub driver: Driver,
    /// After so many frames in which only the camera moves, a software driver gets the rest as [`constants`].
    pub frames_until_steady: u32,
    programs: program::Programs,
    resources: resources::Resources,
    buffers: buffers::Buffers,
    /// A copy of the last finished canvas, so that a window never shows one half drawn.
    shown: target::Target,
    timer: timer::Timer,
    /// Why the driver would not compile the tessellation shaders.
    tessellation_error: Option<Error>,
    job: Option<Job>,
    /// Last, so that it outlives the objects above.
    _own_context: Option<context::OwnContext>,
}

impl GlRenderer {
    /// Draws with a context that a window has made current on this thread.
    pub fn with_context(context: Arc<glow::Context>, extra_calls: ExtraCalls) -> Result<Self> {
        let gl = Gl::new(context);
        errors::clear(&gl)?;
        let driver = Driver::query(&gl, extra_calls)?;
        Self::with_driver(gl, driver)
    }

    fn with_driver(gl: Gl, driver: Driver) -> Result<Self> {
        errors::clear(&gl)?;
        Ok(Self {
            programs: program::Programs::default(),
            resources: resources::Resources::new(&gl, &driver)?,
            buffers: buffers::Buffers::new(&gl)?,
            shown: target::Target::new(&gl, false)?,
            timer: timer::Timer::default(),
            tessellation_error: None,
            job: None,
            frames_until_steady: 60,
            driver,
            _own_context: None,
            gl,
        })
    }

    /// Makes a context of its own. A thread can have one at a time.
    pub fn without_window() -> Result<Self> {
        Self::on_device(None)
    }

    /// The same, on the EGL device that `wish`, or else [`devices::VARIABLE`], names.
    pub fn on_device(wish: Option<&str>) -> Result<Self> {
        let usual = std::env::var(devices::VARIABLE).ok().filter(|name| !name.is_empty());
        let (own_context, context) = context::OwnContext::new(wish.or(usual.as_deref()))?;
        let mut renderer = Self::with_context(Arc::new(context), own_context.extra_calls)?;
        renderer._own_context = Some(own_context);
        Ok(renderer)
    }

    /// Another renderer on the same context, which no edited shader affects. It must not outlive this one.
    pub fn with_built_in_shaders(&self) -> Result<Self> {
        Self::with_driver(Gl::new(self.gl.context()), self.driver.clone())
    }

    pub fn render(&mut self, loaded: &LoadedScene, size: Size) -> Result<Picture> {
        self.draw_and_finish(loaded, size)?;
        self.read_back()
    }

    /// The frame that was drawn last.
    pub fn read_back(&self) -> Result<Picture> {
        self.buffers.canvas.read_back()
    }

    /// A whole frame from the clear to `glFinish`, with no read-back.
    pub fn draw_and_finish(&mut self, loaded: &LoadedScene, size: Size) -> Result<GlStats> {
        let stats = self.start(loaded, size)?;
        self.advance(None)?;
        unsafe { self.gl.finish() };
        errors::check(&self.gl, "finish the frame").map(|()| stats)
    }

    /// Begins a frame, giving up any that is unfinished. Uploading and compiling happen here, outside its time.
    pub fn start(&mut self, loaded: &LoadedScene, size: Size) -> Result<GlStats> {
        self.job = None;
        errors::clear(&self.gl)?;
        self.buffers.canvas.check_alive()?;
        let mut loaded = loaded.clone();
        self.driver.fit(&mut loaded);
        let (render, draws) = (&loaded.scene.render, &loaded.world.draws);
        let format = offscreen::SampleFormat { size, layout: render.sample_layout(size)?, is_srgb: render.srgb };
        let passes = self.plan(&loaded, size, format.layout)?;
        self.buffers.prepare(&self.gl, &self.driver, &passes, format)?;
        self.buffers.resolve_variant().map(|variant| self.programs.get(&self.gl, variant)).transpose()?;

        let main = &passes[passes.len() - 1];
        if self.driver.is_software {
            self.programs.follow(&self.gl, main, self.frames_until_steady);
        }
        self.resources.upload(&loaded.world, (0..draws.len()).map(|index| main.mesh_of(index).0), &self.driver)?;
        self.resources.upload_sorted_indices(&main.sorted_indices)?;
        let stats = GlStats {
            vertices_transformed: passes.iter().map(|pass| pass.loaded.world.vertex_count()).sum(),
            sort_ms: main.sort_ms,
            used_cpu_tessellation: (0..draws.len())
                .any(|index| draws[index].patches.is_some() && !main.mesh_of(index).1),
        };
        let elapsed = Duration::from_secs_f32(stats.sort_ms.unwrap_or(0.0) / 1e3);
        self.job = Some(Job { passes, next_pass: 0, next_call: 0, elapsed });
        Ok(stats)
    }

    /// Plans the frame and compiles its programs. If one that tessellates fails, the CPU's mesh serves from then on.
    fn plan(&mut self, loaded: &LoadedScene, size: Size, layout: SampleLayout) -> Result<Vec<PassPlan>> {
        let passes = calls::plan(
            loaded,
            size,
            layout,
            self.driver.tessellation.filter(|_| self.tessellation_error.is_none()),
            self.driver.has_point_mode,
        );
        self.programs.in_use.clear();
        for pass in &passes {
            if pass.loaded.sky().is_some() {
                self.programs.get(&self.gl, program::Variant::Sky { encode_srgb: pass.shader_encodes_srgb() })?;
            }
            for index in 0..loaded.world.draws.len() {
                match self.programs.get(&self.gl, pass.variant_of(index)) {
                    Err(error) if pass.mesh_of(index).1 => {
                        self.tessellation_error = Some(error);
                        return errors::clear(&self.gl).and_then(|()| self.plan(loaded, size, layout));
                    }
                    compiled => drop(compiled?),
                }
            }
        }
        Ok(passes)
    }

    /// For a frame whose [`GlStats::used_cpu_tessellation`] is set.
    pub fn why_cpu_tessellation(&self) -> String {
        let cause = match (&self.tessellation_error, self.driver.tessellation) {
            (Some(error), _) => format!("the driver would not compile the tessellation shaders ({error})"),
            (None, None) => "this driver has no tessellation shaders".into(),
            (None, Some(_)) => "the order of the triangles matters here".into(),
        };
        format!("Tessellated on the CPU, since {cause}.")
    }

    /// Draws more of the frame, and returns whether it is finished.
    ///
    /// A `budget` lets a window stay alive by taking a heavy frame in slices. A software driver draws on the caller's
    /// own cores, and is waited for. A GPU is given what it can draw in about that time, and no more until it has.
    pub fn advance(&mut self, budget: Option<Duration>) -> Result<bool> {
        let Some(mut job) = self.job.take() else { return Ok(true) };
        errors::clear(&self.gl)?;
        self.buffers.canvas.check_alive()?;
        let (is_software, is_first_slice) = (self.driver.is_software, job.next_pass + job.next_call == 0);
        if !is_software && budget.is_some() && !is_first_slice && self.timer.poll(&self.gl) {
            self.job = Some(job);
            return Ok(false);
        }

        let query = (!is_software).then(|| self.timer.begin(&self.gl)).flatten();
        let (start, mut triangles) = (Instant::now(), 0);
        let (gl, timer) = (&self.gl, &self.timer);
        let mut should_pause = |issued: usize| {
            triangles += issued;
            match budget {
                Some(budget) if is_software => {
                    unsafe { gl.finish() };
                    start.elapsed() > budget
                }
                Some(budget) => triangles >= timer.triangles_in(budget),
                None => false,
            }
        };
        let mut drawn = Ok(true);
        while let (Some(plan), Ok(true)) = (job.passes.get(job.next_pass), &drawn) {
            let (driver, resources, shadow_maps) = (&self.driver, &self.resources, self.buffers.shadow_maps.as_ref());
            let binder = uniforms::Binder { gl, driver, plan, resources, shadow_maps };
            drawn = draw::Pass::begin(binder, &self.buffers, &mut self.programs)
                .draw(&mut job.next_call, &mut should_pause);
            if drawn == Ok(true) {
                (job.next_pass, job.next_call) = (job.next_pass + 1, 0);
            }
        }
        // A frame that takes long is shown as it grows.
        if job.next_pass + 1 >= job.passes.len() {
            drawn = self.buffers.resolve(gl, &mut self.programs, &self.resources).and(drawn);
        }
        if let Some(query) = query {
            let (starts_after, is_last) = (is_first_slice.then_some(job.elapsed), drawn == Ok(true));
            self.timer.end(&self.gl, query, timer::Slice { triangles, starts_after, is_last });
        }
        if budget.is_some() {
            unsafe { if is_software { self.gl.finish() } else { self.gl.flush() } };
        }
        job.elapsed += start.elapsed();
        let is_finished = drawn?;
        errors::check(&self.gl, "draw the scene")?;
        if !is_finished {
            self.job = Some(job);
        } else if is_software && budget.is_some() {
            // A software driver's timer queries can be nonsense, and after `glFinish` the clock is exact.
            self.timer.record(job.elapsed);
        }
        Ok(is_finished)
    }

    /// Drops the time of the frame that has just been finished.
    pub fn forget_last_time(&mut self) {
        self.timer.forget_last_frame();
    }

    /// Copies what has been drawn so far to the texture that a window shows.
    pub fn present(&mut self) -> Result<()> {
        self.shown.copy_from(&self.buffers.canvas)
    }

    /// Its bottom row comes first, and its name never changes.
    pub fn shown_texture(&self) -> glow::Texture {
        self.shown.texture()
    }

    pub fn read_back_shown(&self) -> Result<Picture> {
        errors::clear(&self.gl)?;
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

    /// Why the last frame fell back on other shaders than it was given, if it did.
    pub fn shader_error(&self) -> Option<&Error> {
        self.programs.late_error.as_ref().or(self.user_shader_error())
    }

    /// The same, for the objects' own.
    pub fn user_shader_error(&self) -> Option<&Error> {
        self.resources.user.error.as_ref()
    }

    /// The OpenGL objects that this renderer holds.
    pub fn object_count(&self) -> usize {
        self.gl.object_count()
    }
}
