//! Project tasks: test, install, dist, bench and fuzz.

mod bench;
mod fuzz;
mod package;
mod shell;
mod test;
mod tools;

use std::{path::PathBuf, process::ExitCode};

use clap::Parser;

/// Tasks for working on virdant-ls.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Runs every lint and test, first installing the tools that they need
    Test {
        /// Runs only these stages
        stages: Vec<test::Stage>,
    },
    /// Installs the server, and the extension if VS Code is on PATH
    Install {
        /// Puts the server in DIR/bin instead of Cargo's own folder
        #[arg(long, value_name = "DIR")]
        root: Option<PathBuf>,
    },
    /// Writes an archive of the server, and a .vsix that contains it, to target/dist
    Dist,
    /// Measures the server from outside, and prints the figures and goals as Markdown
    Bench(bench::Options),
    /// Runs cargo-fuzz on the parser, the checker and the frame reader
    Fuzz(fuzz::Options),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Test { stages } => test::run(&stages),
        Task::Install { root } => package::install(root.as_deref()),
        Task::Dist => package::dist(),
        Task::Bench(options) => bench::run(&options),
        Task::Fuzz(options) => fuzz::run(&options),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
