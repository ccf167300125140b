//! Notices when a file, or anything in a folder, is saved.

use eframe::egui;
use notify::Watcher as _;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// A save is often several writes; the file is read once they have stopped for this long.
const QUIET: Duration = Duration::from_millis(120);

pub struct Watcher {
    ctx: egui::Context,
    last_change: Arc<Mutex<Option<Instant>>>,
    _watcher: notify::RecommendedWatcher,
}

impl Watcher {
    pub fn new(ctx: &egui::Context, path: &Path) -> crate::error::Result<Self> {
        let start = || -> notify::Result<Self> {
            let path = path.canonicalize()?;
            // Editors save by replacing a file, so it is its folder that is watched.
            let (folder, name) = if path.is_dir() {
                (&*path, None)
            } else {
                (path.parent().unwrap_or(&path), path.file_name().map(ToOwned::to_owned))
            };
            let last_change = Arc::new(Mutex::new(None));
            let (noted, waker) = (last_change.clone(), ctx.clone());
            let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
                let concerns_us = |event: notify::Event| {
                    !event.kind.is_access()
                        && (name.is_none() || event.paths.iter().any(|path| path.file_name() == name.as_deref()))
                };
                if let (true, Ok(mut noted)) = (event.is_ok_and(concerns_us), noted.lock()) {
                    *noted = Some(Instant::now());
                    waker.request_repaint();
                }
            })?;
            watcher.watch(folder, notify::RecursiveMode::NonRecursive)?;
            Ok(Self { ctx: ctx.clone(), last_change, _watcher: watcher })
        };
        start().map_err(|cause| {
            crate::error::Error::new(format!("changes to it cannot be watched: {cause}")).in_file(path)
        })
    }

    pub fn take_change(&self) -> bool {
        let Ok(mut last_change) = self.last_change.lock() else { return false };
        let is_settled = last_change.take_if(|time| time.elapsed() >= QUIET).is_some();
        if last_change.is_some() {
            self.ctx.request_repaint_after(QUIET);
        }
        is_settled
    }
}
