//! Keys and dropped files, as requests.

use super::commands::{Command, ENTRIES, Purpose, Request};
use crate::import;
use eframe::egui::{self, Key};

pub fn dropped_file(ctx: &egui::Context, is_diagnosing: bool) -> Option<Request> {
    let path = ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()))?;
    let is_students = is_diagnosing && import::is_heightmap(&path.to_string_lossy());
    Some(Request::UsePath(if is_students { Purpose::StudentImage } else { Purpose::Open }, path))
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
