//! Keeps each renderer's picture up to date with the scene, and does nothing while nothing changes.

use super::widgets;
use super::worker::{Derived, PATIENCE, with_patience};
use crate::cpu::{CpuRenderer, CpuStats, Playhead};
use crate::error::{Error, Result};
use crate::gl::{GlRenderer, GlStats, ShaderSources};
use crate::scene::{LoadedScene, Picture, Size};
use eframe::egui;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// What a frame shows. Two pictures may be compared only if theirs are equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrameState {
    pub revision: u64,
    pub size: Size,
}

/// The milliseconds of the latest frames, oldest first.
#[derive(Default)]
pub struct Times(pub VecDeque<f32>);

impl Times {
    pub const KEPT: usize = 90;

    fn push(&mut self, ms: f32) {
        self.0.push_back(ms);
        if self.0.len() > Self::KEPT {
            self.0.pop_front();
        }
    }

    /// The median of the last few, which flickers less than the last one.
    pub fn typical_ms(&self) -> Option<f32> {
        let mut last: Vec<f32> = self.0.iter().rev().take(5).copied().collect();
        last.sort_by(f32::total_cmp);
        last.get(last.len().checked_sub(1)? / 2).copied()
    }
}

pub struct Renderers {
    pub gl: GlSide,
    pub cpu: CpuSide,
}

impl Renderers {
    pub fn new(ctx: &egui::Context, gl: Result<GlRenderer>) -> Self {
        let gl = GlSide {
            renderer: gl,
            texture: None,
            error: None,
            drawing: None,
            shown: None,
            stats: GlStats::default(),
            times: Times::default(),
            read_back: None,
        };
        Self { gl, cpu: CpuSide::new(ctx) }
    }

    pub fn is_busy(&self) -> bool {
        self.gl.drawing.is_some() || self.cpu.frames.is_busy()
    }

    pub fn forget_times(&mut self) {
        (self.gl.times, self.cpu.times) = Default::default();
    }

    pub fn set_shaders(&mut self, sources: ShaderSources) -> Result<()> {
        self.gl.renderer.as_mut().map_or(Ok(()), |renderer| renderer.set_shaders(sources))?;
        self.gl.invalidate();
        Ok(())
    }
}

pub struct GlSide {
    pub renderer: Result<GlRenderer>,
    pub texture: Option<egui::TextureId>,
    pub error: Option<Error>,
    /// The frame in hand, and when it was begun.
    pub drawing: Option<(FrameState, Instant)>,
    pub shown: Option<FrameState>,
    pub stats: GlStats,
    pub times: Times,
    read_back: Option<Arc<Picture>>,
}

/// How long a software driver may hold up the window at a time.
const SLICE: Duration = Duration::from_millis(40);

impl GlSide {
    pub fn largest_side_px(&self) -> Option<u32> {
        Some(self.renderer.as_ref().ok()?.driver.largest_side_px)
    }

    pub fn register_texture(&mut self, frame: &mut eframe::Frame) {
        if let (None, Ok(renderer)) = (self.texture, &self.renderer) {
            self.texture = Some(frame.register_native_glow_texture(renderer.shown_texture()));
        }
    }

    pub fn release(&mut self) {
        self.renderer = Err(Error::new("the window has closed"));
    }

    fn invalidate(&mut self) {
        (self.drawing, self.shown, self.read_back) = (None, None, None);
    }

    /// `wanted` is `None` while the picture is not needed.
    pub fn update(&mut self, ctx: &egui::Context, loaded: &LoadedScene, wanted: Option<FrameState>) {
        let Some(wanted) = wanted else { return self.drawing = None };
        if let Err(error) = self.draw(loaded, wanted) {
            (self.error, self.drawing, self.shown) = (Some(error), None, Some(wanted));
        }
        let Ok(renderer) = &mut self.renderer else { return };
        let (times, is_timing) = renderer.collect_times();
        times.into_iter().for_each(|ms| self.times.push(ms));
        if self.shown != Some(wanted) {
            ctx.request_repaint();
        } else if is_timing {
            ctx.request_repaint_after(Duration::from_millis(30));
        }
    }

    fn draw(&mut self, loaded: &LoadedScene, wanted: FrameState) -> Result<()> {
        let Ok(renderer) = &mut self.renderer else { return Ok(()) };
        let should_start = self
            .drawing
            .map_or(self.shown != Some(wanted), |(state, start)| state != wanted && start.elapsed() > PATIENCE);
        if should_start {
            self.stats = renderer.start(loaded, wanted.size)?;
            (self.drawing, self.error) = (Some((wanted, Instant::now())), None);
        }
        let Some((state, start)) = self.drawing else { return Ok(()) };
        let is_finished = renderer.advance(Some(SLICE))?;
        // A frame that takes long is shown as it grows.
        if is_finished || start.elapsed() > PATIENCE {
            renderer.present()?;
            (self.shown, self.read_back) = (is_finished.then_some(state), None);
        }
        self.drawing.take_if(|_| is_finished);
        Ok(())
    }

    /// The picture on screen, if it is finished and shows `state`.
    pub fn picture(&mut self, state: FrameState) -> Option<Arc<Picture>> {
        let renderer = self.renderer.as_ref().ok().filter(|_| self.shown == Some(state) && self.error.is_none())?;
        Some(self.read_back.get_or_insert_with(|| Arc::new(renderer.read_back_shown())).clone())
    }

    /// A picture at any size, for export. It borrows the canvas, so a frame in hand starts again.
    pub fn render(&mut self, loaded: &LoadedScene, size: Size) -> Result<Picture> {
        self.drawing = None;
        self.renderer.as_mut().map_err(|error| error.clone())?.render(loaded, size)
    }
}

pub struct CpuFrame {
    pub picture: Picture,
    pub stats: CpuStats,
    image: Arc<egui::ColorImage>,
    ms: f32,
}

pub struct CpuSide {
    frames: Derived<(FrameState, Option<Playhead>), LoadedScene, CpuFrame>,
    pub texture: Option<egui::TextureHandle>,
    pub times: Times,
    /// When the frame now awaited was first missed.
    pub busy_since: Option<Instant>,
}

impl CpuSide {
    fn new(ctx: &egui::Context) -> Self {
        let mut renderer = CpuRenderer::default();
        let frames =
            Derived::spawn(ctx, move |&(state, playhead): &(FrameState, _), loaded: LoadedScene, is_outdated| {
                let mut picture = Picture::filled(state.size, [255; 4]);
                // Like OpenGL's uploads, this is done once for a mesh and is not part of a frame's time.
                renderer.prepare_meshes(&loaded.world);
                let start = Instant::now();
                let stats = renderer.render_into(&loaded, &mut picture, playhead, &with_patience(is_outdated))?;
                Some(CpuFrame {
                    ms: start.elapsed().as_secs_f32() * 1e3,
                    image: Arc::new(widgets::color_image(&picture)),
                    picture,
                    stats,
                })
            });
        Self { frames, texture: None, times: Times::default(), busy_since: None }
    }

    /// `wanted` is `None` while the picture is not needed.
    pub fn update(
        &mut self,
        ctx: &egui::Context,
        loaded: &LoadedScene,
        wanted: Option<FrameState>,
        playhead: Option<Playhead>,
    ) {
        if wanted.is_some_and(|wanted| self.frames.update((wanted, playhead), || loaded.clone())) {
            self.take_frame(ctx);
        }
        self.busy_since = self.frames.is_busy().then(|| self.busy_since.unwrap_or_else(Instant::now));
    }

    pub fn poll(&mut self, ctx: &egui::Context) {
        if self.frames.poll() {
            self.take_frame(ctx);
        }
    }

    fn take_frame(&mut self, ctx: &egui::Context) {
        if let Some((_, frame)) = self.frames.latest() {
            widgets::upload(ctx, &mut self.texture, frame.image.clone());
            self.times.push(frame.ms);
            self.busy_since = None;
        }
    }

    pub fn is_busy(&self) -> bool {
        self.frames.is_busy()
    }

    /// The frame on screen.
    pub fn frame(&self) -> Option<(FrameState, Option<Playhead>, &CpuFrame)> {
        self.frames.latest().map(|&((state, playhead), ref frame)| (state, playhead, frame))
    }
}
