//! Times both renderers on one scene, turn about, so that whatever else the machine is doing slows both alike.

use crate::cpu::{Canvas, CpuRenderer};
use crate::error::Result;
use crate::gl::GlRenderer;
use crate::scene::{LoadedScene, Size};
use std::time::{Duration, Instant};

pub struct Timing {
    pub gl_ms: f64,
    pub cpu_ms: f64,
}

/// Warming up takes three frames, or fewer once it has taken this long.
const ENOUGH_WARM_UP: Duration = Duration::from_secs(2);

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// The medians of `frames` frames, at least one. `on_frame` is called after each pair.
pub fn measure(
    gl: &mut GlRenderer,
    cpu: &mut CpuRenderer,
    loaded: &LoadedScene,
    size: Size,
    frames: u32,
    mut on_frame: impl FnMut(),
) -> Result<Timing> {
    // OpenGL is timed at its best, so the warm-up compiles what a window would after a while.
    gl.frames_until_steady = 0;
    let mut canvas = Canvas::new(size);
    let mut both = || -> Result<(f64, f64)> {
        let start = Instant::now();
        gl.draw_and_finish(loaded, size)?;
        let gl_time = start.elapsed();
        cpu.redraw(loaded, &mut canvas, None, &|| false);
        Ok((gl_time.as_secs_f64() * 1e3, (start.elapsed() - gl_time).as_secs_f64() * 1e3))
    };
    let start = Instant::now();
    for _ in (0..3).take_while(|_| start.elapsed() < ENOUGH_WARM_UP) {
        both()?;
    }
    let (gl_times, cpu_times) = (0..frames.max(1)).map(|_| both().inspect(|_| on_frame())).collect::<Result<_>>()?;
    Ok(Timing { gl_ms: median(gl_times), cpu_ms: median(cpu_times) })
}
