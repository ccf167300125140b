//! A thread that always works on the newest request, so that slow work never queues up behind the user.

use crate::cpu::Abandon;
use eframe::egui;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};

pub struct Worker<Request, Answer> {
    requests: mpsc::Sender<(u64, Request)>,
    answers: mpsc::Receiver<(u64, Option<Answer>)>,
    /// The number of the newest request.
    newest: Arc<AtomicU64>,
    answered: u64,
}

impl<Request: Send + 'static, Answer: Send + 'static> Worker<Request, Answer> {
    /// `work` can ask whether a newer request has come, and give up by returning `None`.
    pub fn spawn(
        ctx: &egui::Context,
        mut work: impl FnMut(Request, Abandon) -> Option<Answer> + Send + 'static,
    ) -> Self {
        let (requests, inbox) = mpsc::channel();
        let (outbox, answers) = mpsc::channel();
        let newest = Arc::new(AtomicU64::new(0));
        let (ctx, newest_seen) = (ctx.clone(), newest.clone());
        std::thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                let (number, request) = inbox.try_iter().last().unwrap_or(first);
                let answer = work(request, &|| newest_seen.load(Ordering::Relaxed) != number);
                if outbox.send((number, answer)).is_ok() {
                    ctx.request_repaint();
                }
            }
        });
        Self { requests, answers, newest, answered: 0 }
    }

    pub fn submit(&mut self, request: Request) {
        let number = self.newest.fetch_add(1, Ordering::Relaxed) + 1;
        if self.requests.send((number, request)).is_err() {
            self.answered = number;
        }
    }

    /// The newest answer that has come since the last call.
    pub fn poll(&mut self) -> Option<Answer> {
        self.answers.try_iter().inspect(|&(number, _)| self.answered = number).filter_map(|(_, answer)| answer).last()
    }

    pub fn is_busy(&self) -> bool {
        self.answered != self.newest.load(Ordering::Relaxed)
    }
}

impl<Request, Answer> Drop for Worker<Request, Answer> {
    /// Makes work in hand look out of date, so that it stops.
    fn drop(&mut self) {
        self.newest.fetch_add(1, Ordering::Relaxed);
    }
}

/// A worker's latest answer, asked for anew whenever what it depends on changes.
pub struct Derived<Key, Request, Answer> {
    worker: Worker<(Key, Request), (Key, Answer)>,
    asked: Option<Key>,
    latest: Option<(Key, Answer)>,
}

impl<Key: Clone + PartialEq + Send + 'static, Request: Send + 'static, Answer: Send + 'static>
    Derived<Key, Request, Answer>
{
    pub fn spawn(
        ctx: &egui::Context,
        mut work: impl FnMut(&Key, Request, Abandon) -> Option<Answer> + Send + 'static,
    ) -> Self {
        let worker =
            Worker::spawn(ctx, move |(key, request), abandon| work(&key, request, abandon).map(|answer| (key, answer)));
        Self { worker, asked: None, latest: None }
    }

    /// Returns whether a new answer has come.
    pub fn update(&mut self, key: Key, request: impl FnOnce() -> Request) -> bool {
        let is_new = self.poll();
        if self.asked.as_ref() != Some(&key) {
            self.asked = Some(key.clone());
            self.worker.submit((key, request()));
        }
        is_new
    }

    /// Takes in an answer without asking for another. Returns whether one had come.
    pub fn poll(&mut self) -> bool {
        self.worker.poll().map(|answer| self.latest = Some(answer)).is_some()
    }

    /// Drops the answer, and any that has come since.
    pub fn forget(&mut self) {
        self.poll();
        (self.asked, self.latest) = (None, None);
    }

    /// It may answer an earlier question: see its key.
    pub fn latest(&self) -> Option<&(Key, Answer)> {
        self.latest.as_ref()
    }

    pub fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }
}

/// Lets work that is out of date run on for a moment. Were every frame dropped at the next mouse move, none would show.
pub fn with_patience(is_outdated: Abandon<'_>) -> impl Fn() -> bool + Sync {
    let start = std::time::Instant::now();
    move || is_outdated() && start.elapsed() > PATIENCE
}

pub const PATIENCE: std::time::Duration = std::time::Duration::from_millis(400);
