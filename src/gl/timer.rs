//! Frame times from timer queries, which are read only once they are ready and so never stall.

use super::object::{Gl, Owned};
use glow::HasContext;
use std::collections::VecDeque;
use std::time::Duration;

/// With nobody collecting, frames go untimed rather than pile up.
const MOST_WAITING: usize = 8;

#[derive(Default)]
pub struct Timer {
    /// Each with the time that its frame had already spent on the CPU.
    waiting: VecDeque<(Owned<glow::Query>, Duration)>,
    finished_ms: Vec<f32>,
}

impl Timer {
    pub fn begin(&self, gl: &Gl) -> Option<Owned<glow::Query>> {
        let query: Owned<glow::Query> = (self.waiting.len() < MOST_WAITING).then(|| gl.create().ok())??;
        unsafe { gl.begin_query(glow::TIME_ELAPSED, query.name) };
        Some(query)
    }

    pub fn end(&mut self, gl: &Gl, query: Owned<glow::Query>, cpu_time: Duration) {
        unsafe { gl.end_query(glow::TIME_ELAPSED) };
        self.waiting.push_back((query, cpu_time));
    }

    pub fn record(&mut self, time: Duration) {
        self.finished_ms.push(time.as_secs_f32() * 1e3);
    }

    pub fn collect(&mut self, gl: &Gl) -> (Vec<f32>, bool) {
        let ask =
            |query: &Owned<glow::Query>, question: u32| unsafe { gl.get_query_parameter_u32(query.name, question) };
        while let Some((query, cpu_time)) =
            self.waiting.pop_front_if(|(query, _)| ask(query, glow::QUERY_RESULT_AVAILABLE) != 0)
        {
            self.record(cpu_time + Duration::from_nanos(ask(&query, glow::QUERY_RESULT).into()));
        }
        (std::mem::take(&mut self.finished_ms), !self.waiting.is_empty())
    }
}
