//! Running the built program.
#![allow(dead_code, reason = "each test file uses its own part of this")]

use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON; standard error has: {}", self.stderr))
    }
}

/// The program, with no display.
pub fn program() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_close2gl"));
    // Windows has no EGL, so Wine must keep its own.
    if !cfg!(windows) {
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    }
    command
}

pub fn run(arguments: &[&str]) -> Run {
    Run::of(program().args(arguments))
}

pub fn in_project(path: &str) -> PathBuf {
    // Built on Linux and run under Wine, the folder has no drive yet.
    std::path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

pub fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}
