//! Shipped as `close2gl.com`, which a Windows terminal prefers to `close2gl.exe`.
//!
//! A terminal does not wait for a program that has no console of its own, and so never learns its exit status. This
//! one has a console, runs that program, and waits.

use std::process::{Command, exit};

fn main() {
    let program = std::env::current_exe().map(|own| own.with_file_name("close2gl.exe"));
    match program.and_then(|program| Command::new(program).args(std::env::args_os().skip(1)).status()) {
        Ok(status) => exit(status.code().unwrap_or(2)),
        Err(error) => {
            eprintln!("error: close2gl.exe must be in the same folder as this file: {error}");
            exit(2)
        }
    }
}
