//! How far a load has come, for another thread to show.

use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<(String, Option<f32>)>>);

impl Progress {
    pub fn begin(&self, step: impl Into<String>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = (step.into(), None);
    }

    pub fn reach(&self, done: usize, total: usize) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).1 = Some(done as f32 / total.max(1) as f32);
    }

    /// The step in hand, and the share of it that is done if that is known.
    pub fn get(&self) -> (String, Option<f32>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
