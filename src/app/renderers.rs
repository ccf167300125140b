//! Keeps each renderer's picture up to date with the scene, and does nothing while nothing changes.

use super::trial::Trial;
use super::widgets;
use super::worker::{Derived, PATIENCE, with_patience};
use crate::cpu::{Canvas, CpuRenderer, CpuStats, Playhead};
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

/// A frame that comes alone finds cold caches and sleeping cores. So a still picture is drawn this many times more.
pub const RETAKES: usize = 5;
/// A picture is still once it has not changed for this long.
const STILL: Duration = Duration::from_millis(200);

/// The milliseconds of the latest frames, oldest first.
#[derive(Default)]
pub struct Times {
    pub ms: VecDeque<f32>,
    /// When the last frame came, and how many had come in quick succession by then.
    burst: Option<(Instant, usize)>,
}

impl Times {
    pub const KEPT: usize = 55;

    fn push(&mut self, ms: f32) {
        self.ms.push_back(ms);
        if self.ms.len() > Self::KEPT {
            self.ms.pop_front();
        }
        let earlier = self.burst.filter(|(time, _)| time.elapsed() < PATIENCE).map_or(0, |(_, count)| count);
        self.burst = Some((Instant::now(), earlier + 1));
    }

    fn is_quick(&self) -> bool {
        self.ms.back().is_some_and(|&ms| ms < 150.0)
    }

    /// The median of the last few frames, if they came one after another. Otherwise the last frame's.
    pub fn typical_ms(&self) -> Option<f32> {
        let mut last: Vec<f32> =
            self.ms.iter().rev().take(if self.burst?.1 >= RETAKES { RETAKES } else { 1 }).copied().collect();
        last.sort_by(f32::total_cmp);
        last.get(last.len() / 2).copied()
    }
}

/// OpenGL's picture and Close2GL's. Two pairs are equal only if they are the very same pictures.
#[derive(Clone)]
pub struct Pair(pub [Arc<Picture>; 2]);

impl Pair {
    pub fn pictures(&self) -> [&Picture; 2] {
        self.0.each_ref().map(Arc::as_ref)
    }
}

impl PartialEq for Pair {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(one, other)| Arc::ptr_eq(one, other))
    }
}

pub struct Renderers {
    pub gl: GlSide,
    pub cpu: CpuSide,
    pub trial: Trial,
    /// What has yet to be timed again, since when it has been still, and how often OpenGL has drawn it again.
    to_retime: Option<(FrameState, Instant, usize)>,
    last_retimed: Option<FrameState>,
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
            warm_for: String::new(),
            is_warming_up: false,
            is_behind: false,
        };
        Self { gl, cpu: CpuSide::new(ctx), trial: Trial::new(ctx), to_retime: None, last_retimed: None }
    }

    pub fn is_busy(&self) -> bool {
        self.gl.is_behind || self.cpu.frames.is_busy() || self.trial.is_busy() || self.to_retime.is_some()
    }

    /// With a picture that is yet to be shown.
    pub fn is_drawing(&self) -> bool {
        self.gl.is_behind || self.cpu.is_busy() || self.trial.is_busy()
    }

    /// Finds the steady cost of a still picture: first OpenGL's and then Close2GL's, so that they do not share the cores.
    /// `state` is `None` while no time is shown.
    pub fn retime(&mut self, ctx: &egui::Context, loaded: &LoadedScene, state: Option<FrameState>, is_quiet: bool) {
        let Some(state) = state.filter(|state| self.last_retimed != Some(*state)) else { return self.to_retime = None };
        let is_settled = is_quiet && !self.trial.is_busy() && !self.gl.is_behind && !self.cpu.frames.is_busy();
        self.to_retime.take_if(|(timed, ..)| *timed != state || !is_settled);
        let (_, since, gl_retakes) = self.to_retime.get_or_insert((state, Instant::now(), 0));
        ctx.request_repaint_after(STILL.saturating_sub(since.elapsed()));
        if since.elapsed() < STILL {
            return;
        }
        if *gl_retakes < RETAKES && self.gl.retake(loaded, state) {
            *gl_retakes += 1;
            return;
        }
        self.cpu.to_retake = self.cpu.times.is_quick().then_some(state);
        (self.to_retime, self.last_retimed) = (None, Some(state));
    }

    /// That of the pictures on screen.
    pub fn picture_size(&self) -> Size {
        self.gl.shown.or(self.cpu.frame().map(|(state, ..)| state)).map_or(Size::VGA, |state| state.size)
    }

    /// The two pictures, if both are finished and show the same state.
    pub fn pair(&mut self) -> Option<(FrameState, Pair)> {
        let (state, _, frame) = self.cpu.frame()?;
        Some((state, Pair([self.gl.picture(state)?, frame.picture.clone()])))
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
    is_behind: bool,
    pub stats: GlStats,
    pub times: Times,
    read_back: Option<Arc<Picture>>,
    /// The settings last drawn with, of those that make a driver compile code.
    warm_for: String,
    /// The frame in hand includes that compiling, so it is drawn once more for a fair time.
    is_warming_up: bool,
}

/// How long the driver may hold up the window at a time.
const SLICE: Duration = Duration::from_millis(40);

fn compiled_settings(loaded: &LoadedScene) -> String {
    let (scene, render) = (&loaded.scene, &loaded.scene.render);
    let lights: Vec<_> = scene
        .lights
        .iter()
        .map(|light| (light.enabled, light.position.is_some(), light.shadow.map(|shadow| shadow.filter)))
        .collect();
    let draws: Vec<_> = loaded.world.draws.iter().map(|draw| (draw.features(render), draw.patches.is_some())).collect();
    let state = (render.mode, render.visibility, render.filter, render.wrap, render.srgb, scene.camera.projection);
    let sampling = (render.antialiasing, render.samples, render.anisotropy > 1);
    let shaders: Vec<_> = loaded.world.shaders().map(|(_, shader)| Arc::as_ptr(&shader.newest)).collect();
    format!("{state:?} {sampling:?} {lights:?} {draws:?} {shaders:?} {}", loaded.sky().is_some())
}

impl GlSide {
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
        self.warm_for.clear();
    }

    /// `wanted` is `None` while the picture is not needed.
    pub fn update(&mut self, ctx: &egui::Context, loaded: &LoadedScene, wanted: Option<FrameState>) {
        let Some(wanted) = wanted else { return (self.drawing, self.is_behind) = (None, false) };
        if let Err(error) = self.draw(loaded, wanted) {
            (self.error, self.drawing, self.shown) = (Some(error), None, Some(wanted));
        }
        let Ok(renderer) = &mut self.renderer else { return };
        let (times, is_timing) = renderer.collect_times();
        times.into_iter().for_each(|ms| self.times.push(ms));
        self.is_behind = self.shown != Some(wanted);
        if self.is_behind {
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
            let settings = compiled_settings(loaded);
            self.is_warming_up = std::mem::replace(&mut self.warm_for, settings.clone()) != settings;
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
        if is_finished && self.is_warming_up && start.elapsed() < 10 * PATIENCE {
            renderer.forget_last_time();
            self.shown = None;
        }
        Ok(())
    }

    /// Draws the picture on screen again, only for its time. Returns whether it did.
    fn retake(&mut self, loaded: &LoadedScene, state: FrameState) -> bool {
        let is_due = self.shown == Some(state) && self.error.is_none() && self.times.is_quick();
        let renderer = self.renderer.as_mut().ok().filter(|_| is_due);
        renderer.is_some_and(|renderer| {
            renderer.start(loaded, state.size).and_then(|_| renderer.advance(Some(PATIENCE))).is_ok()
        })
    }

    /// The picture on screen, if it is finished and shows `state`.
    pub fn picture(&mut self, state: FrameState) -> Option<Arc<Picture>> {
        let renderer = self.renderer.as_ref().ok().filter(|_| self.shown == Some(state) && self.error.is_none())?;
        if self.read_back.is_none() {
            match renderer.read_back_shown() {
                Ok(picture) => self.read_back = Some(Arc::new(picture)),
                Err(error) => self.error = Some(error),
            }
        }
        self.read_back.clone()
    }

    /// A picture at any size, for export. It borrows the canvas, so a frame in hand starts again.
    pub fn render(&mut self, loaded: &LoadedScene, size: Size) -> Result<Picture> {
        self.drawing = None;
        crate::cpu::user_shader::try_out(loaded, size, &|| false).transpose()?;
        self.renderer.as_mut().map_err(|error| error.clone())?.render(loaded, size)
    }
}

#[derive(Clone)]
pub struct CpuFrame {
    pub picture: Arc<Picture>,
    pub stats: CpuStats,
    image: Arc<egui::ColorImage>,
    /// Of each time that it was drawn.
    ms: Vec<f32>,
}

/// The last says that the frame is there already, and is only to be timed again.
type CpuKey = (FrameState, Option<Playhead>, bool);

pub struct CpuSide {
    frames: Derived<CpuKey, (LoadedScene, Option<CpuFrame>), CpuFrame>,
    to_retake: Option<FrameState>,
    is_retaking: bool,
    pub texture: Option<egui::TextureHandle>,
    pub times: Times,
    /// When the frame now awaited was first missed.
    pub busy_since: Option<Instant>,
}

impl CpuSide {
    fn new(ctx: &egui::Context) -> Self {
        let (mut renderer, mut kept) = (CpuRenderer::default(), None::<Canvas>);
        let frames = Derived::spawn(
            ctx,
            move |&(state, playhead, _): &CpuKey, (loaded, drawn): (LoadedScene, Option<CpuFrame>), is_outdated| {
                kept.take_if(|canvas| canvas.picture().size != state.size);
                let canvas = kept.get_or_insert_with(|| Canvas::new(state.size));
                if let Some(drawn) = drawn {
                    // A software driver is still painting the window, on the same cores.
                    (0..20).take_while(|_| !is_outdated()).for_each(|_| std::thread::sleep(Duration::from_millis(4)));
                    let time = |_| {
                        let start = Instant::now();
                        renderer.redraw(&loaded, canvas, None, is_outdated).map(|_| start.elapsed().as_secs_f32() * 1e3)
                    };
                    return Some(CpuFrame { ms: (0..RETAKES).map(time).collect::<Option<_>>()?, ..drawn });
                }
                // Like OpenGL's uploads, this is done once for a mesh and is not part of a frame's time.
                renderer.prepare_meshes(&loaded.world);
                let start = Instant::now();
                let stats = renderer.redraw(&loaded, canvas, playhead, &with_patience(is_outdated))?;
                Some(CpuFrame {
                    ms: vec![start.elapsed().as_secs_f32() * 1e3],
                    image: Arc::new(widgets::color_image(canvas.picture())),
                    picture: Arc::new(canvas.picture().clone()),
                    stats,
                })
            },
        );
        Self { frames, to_retake: None, is_retaking: false, texture: None, times: Times::default(), busy_since: None }
    }

    /// `wanted` is `None` while the picture is not needed.
    pub fn update(
        &mut self,
        ctx: &egui::Context,
        loaded: &LoadedScene,
        wanted: Option<FrameState>,
        playhead: Option<Playhead>,
    ) {
        if let Some(wanted) = wanted {
            let is_due = |&(state, shown, _): &(FrameState, Option<Playhead>, &CpuFrame)| {
                state == wanted && self.to_retake == Some(wanted) && shown.or(playhead).is_none()
            };
            let drawn = self.frame().filter(is_due).map(|(.., frame)| frame.clone());
            self.is_retaking = drawn.is_some();
            if self.frames.update((wanted, playhead, self.is_retaking), || (loaded.clone(), drawn)) {
                self.take_frame(ctx);
            }
        }
        self.busy_since = self.is_busy().then(|| self.busy_since.unwrap_or_else(Instant::now));
    }

    pub fn poll(&mut self, ctx: &egui::Context) {
        if self.frames.poll() {
            self.take_frame(ctx);
        }
    }

    fn take_frame(&mut self, ctx: &egui::Context) {
        if let Some((_, frame)) = self.frames.latest() {
            widgets::upload(ctx, &mut self.texture, frame.image.clone());
            frame.ms.iter().for_each(|&ms| self.times.push(ms));
            self.busy_since = None;
        }
    }

    /// With a picture that is yet to be shown.
    pub fn is_busy(&self) -> bool {
        self.frames.is_busy() && !self.is_retaking
    }

    /// The frame on screen.
    pub fn frame(&self) -> Option<(FrameState, Option<Playhead>, &CpuFrame)> {
        self.frames.latest().map(|&((state, playhead, _), ref frame)| (state, playhead, frame))
    }
}
