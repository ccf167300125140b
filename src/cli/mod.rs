//! The command line: a file for each subcommand.

mod assignment;
mod bench;
mod common;
mod compare;
mod diagnose;
mod driver;
mod export;
mod grade;
mod info;
mod inspect;
mod render;
mod scenes;
mod terminal;
mod window;

use crate::error::Result;
use clap::{CommandFactory, Parser, Subcommand};
use common::Outcome;
use std::process::ExitCode;

const EXAMPLES: &str = "\
INPUT is a built-in scene's name, a scene file (.toml), a model (OBJ, STL, PLY, glTF, .in, .comp3811bin), a heightmap \
image, a folder of face CSVs, or a folder that `export` or `assignment` wrote.

Examples:
  close2gl                                    open the window
  close2gl teapot.obj                         open it on a model
  close2gl render die -o die.png --size 1920x1080
  close2gl compare floor --set 'camera.eye=[0,1,4]' -o sheet.png
  close2gl inspect knot --pixel 320,100
  close2gl diagnose shading mine.png

Exit status: 0 fine; 1 the images disagree; 2 bad usage, bad input or no OpenGL.";

/// One scene, drawn by OpenGL and by a CPU rasterizer, side by side.
#[derive(Parser)]
#[command(name = "close2gl", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: window::Arguments,
}

#[derive(Subcommand)]
enum Command {
    Scenes(scenes::Arguments),
    Render(render::Arguments),
    Compare(compare::Arguments),
    Info(info::Arguments),
    Bench(bench::Arguments),
    Inspect(inspect::Arguments),
    Diagnose(diagnose::Arguments),
    Driver(driver::Arguments),
    Export(export::Arguments),
    Assignment(assignment::Arguments),
    Grade(grade::Arguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  close2gl completions bash > ~/.local/share/bash-completion/completions/close2gl"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Runs the `close2gl` program on this process's arguments.
pub fn run() -> ExitCode {
    let has_terminal = terminal::is_there();
    let arguments = Arguments::try_parse().unwrap_or_else(|error| {
        if !has_terminal && error.use_stderr() {
            terminal::show_failure(&error);
        }
        error.exit()
    });
    let needs_box = !has_terminal && arguments.command.is_none();
    match dispatch(arguments) {
        Ok(Outcome::Fine) => ExitCode::SUCCESS,
        Ok(Outcome::ImagesDisagree) => ExitCode::from(1),
        Err(error) => {
            common::remark("error", &error);
            if needs_box {
                terminal::show_failure(error);
            }
            ExitCode::from(2)
        }
    }
}

fn dispatch(arguments: Arguments) -> Result<Outcome> {
    match arguments.command {
        None => window::run(arguments.window),
        Some(Command::Scenes(arguments)) => scenes::run(arguments),
        Some(Command::Render(arguments)) => render::run(arguments),
        Some(Command::Compare(arguments)) => compare::run(arguments),
        Some(Command::Info(arguments)) => info::run(arguments),
        Some(Command::Bench(arguments)) => bench::run(arguments),
        Some(Command::Inspect(arguments)) => inspect::run(arguments),
        Some(Command::Diagnose(arguments)) => diagnose::run(arguments),
        Some(Command::Driver(arguments)) => driver::run(arguments),
        Some(Command::Export(arguments)) => export::run(arguments),
        Some(Command::Assignment(arguments)) => assignment::run(arguments),
        Some(Command::Grade(arguments)) => grade::run(arguments),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "close2gl", &mut script);
            common::print(String::from_utf8_lossy(&script)).map(|()| Outcome::Fine)
        }
    }
}
