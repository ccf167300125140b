//! Frame times from timer queries, which are read only once they are ready and so never stall.

use super::object::{Gl, Owned};
use glow::HasContext;
use std::collections::VecDeque;
use std::time::Duration;

/// With nobody collecting, frames go untimed rather than pile up.
const MOST_WAITING: usize = 8;
/// Until a GPU's speed is known: a few frames' worth for the slowest, and one part of a frame for the fastest.
const FIRST_SLICE_TRIANGLES: usize = 8_000_000;
/// The time of fewer triangles than this is mostly that of their pixels.
const LEAST_SLICE_TRIANGLES: usize = 1_000_000;

/// A part of a frame that was given to the GPU at once.
#[derive(Clone, Copy)]
pub struct Slice {
    pub triangles: usize,
    /// In a frame's first slice: the time that the frame had already spent on the CPU.
    pub starts_after: Option<Duration>,
    /// It ends a frame whose time is wanted.
    pub is_last: bool,
}

#[derive(Default)]
pub struct Timer {
    waiting: VecDeque<(Owned<glow::Query>, Slice)>,
    frame_so_far: Duration,
    triangles_per_second: Option<f64>,
    finished_ms: Vec<f32>,
}

impl Timer {
    pub fn begin(&self, gl: &Gl) -> Option<Owned<glow::Query>> {
        let query: Owned<glow::Query> = (self.waiting.len() < MOST_WAITING).then(|| gl.create().ok())??;
        unsafe { gl.begin_query(glow::TIME_ELAPSED, query.name) };
        Some(query)
    }

    pub fn end(&mut self, gl: &Gl, query: Owned<glow::Query>, slice: Slice) {
        unsafe { gl.end_query(glow::TIME_ELAPSED) };
        self.waiting.push_back((query, slice));
    }

    pub fn record(&mut self, time: Duration) {
        self.finished_ms.push(time.as_secs_f32() * 1e3);
    }

    /// Drops the time of the frame that has just been finished.
    pub fn forget_last_frame(&mut self) {
        match self.waiting.back_mut() {
            Some((_, slice)) => slice.is_last = false,
            None => drop(self.finished_ms.pop()),
        }
    }

    /// How many triangles the GPU can be expected to draw in this time.
    pub fn triangles_in(&self, time: Duration) -> usize {
        let at_known_speed = |speed: f64| ((speed * time.as_secs_f64()) as usize).max(LEAST_SLICE_TRIANGLES);
        self.triangles_per_second.map_or(FIRST_SLICE_TRIANGLES, at_known_speed)
    }

    /// Takes in the slices that the GPU has finished, and returns whether it is still at work on others.
    pub fn poll(&mut self, gl: &Gl) -> bool {
        let ask =
            |query: &Owned<glow::Query>, question: u32| unsafe { gl.get_query_parameter_u32(query.name, question) };
        while let Some((query, slice)) =
            self.waiting.pop_front_if(|(query, _)| ask(query, glow::QUERY_RESULT_AVAILABLE) != 0)
        {
            let time = Duration::from_nanos(ask(&query, glow::QUERY_RESULT).into());
            self.frame_so_far = slice.starts_after.unwrap_or(self.frame_so_far) + time;
            // A driver may answer with nonsense, so no more than doubling is believed at a time.
            if slice.triangles >= LEAST_SLICE_TRIANGLES && !time.is_zero() {
                let speed = slice.triangles as f64 / time.as_secs_f64();
                self.triangles_per_second = Some(speed.min(self.triangles_per_second.map_or(1e9, |known| 2.0 * known)));
            }
            if slice.is_last {
                self.record(self.frame_so_far);
            }
        }
        !self.waiting.is_empty()
    }

    pub fn collect(&mut self, gl: &Gl) -> (Vec<f32>, bool) {
        let is_waiting = self.poll(gl);
        (std::mem::take(&mut self.finished_ms), is_waiting)
    }
}
