#![cfg_attr(feature = "windows-archive", windows_subsystem = "windows")]

fn main() -> std::process::ExitCode {
    close2gl::run()
}
