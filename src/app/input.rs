//! Keys and dropped files, as requests.

use super::commands::{Command, ENTRIES, Purpose, Request};
use crate::import;
use eframe::egui::{self, Key};
use std::path::PathBuf;

/// Of several, shaders are all taken, and otherwise the first.
pub fn dropped_files(ctx: &egui::Context, is_diagnosing: bool) -> Vec<Request> {
    let paths: Vec<PathBuf> =
        ctx.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
    let (shaders, others): (Vec<PathBuf>, Vec<PathBuf>) =
        paths.into_iter().partition(|path| import::stage_of(path).is_some());
    let other = others.into_iter().next().filter(|_| shaders.is_empty()).map(|path| {
        let is_students = is_diagnosing && import::is_heightmap(&path.to_string_lossy());
        Request::UsePath(if is_students { Purpose::StudentImage } else { Purpose::Open }, path)
    });
    shaders.into_iter().map(|path| Request::UsePath(Purpose::Shader, path)).chain(other).collect()
}

pub fn pressed_commands(ctx: &egui::Context) -> Vec<Command> {
    // The window system reports Ctrl+C as a wish to copy, not as a key.
    if ctx.input(|input| input.events.contains(&egui::Event::Copy)) {
        return vec![Command::CopyImage];
    }
    // A held key would flicker a toggle; W is often still down when flying ends.
    let is_fresh = |key: Key| {
        ctx.input(|input| input.events.iter().any(|event| matches!(event, egui::Event::Key { key: pressed, pressed: true, repeat: false, .. } if *pressed == key)))
    };
    let pressed = ENTRIES.iter().filter(|entry| {
        let may_run = matches!(entry.command, Command::Undo | Command::Redo | Command::StepOn | Command::StepBack)
            || is_fresh(entry.shortcut.logical_key);
        may_run && ctx.input_mut(|input| input.consume_shortcut(&entry.shortcut))
    });
    pressed.map(|entry| entry.command).collect()
}
