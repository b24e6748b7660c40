//! The command line. Each command has its own file.

mod build;
mod check;
mod fmt;
mod import_verilog;
mod new;
mod report;
mod sim;
mod target;
mod testbench;

use std::{
    io::{self, IsTerminal, Write},
    process::ExitCode,
};

use anyhow::{Context, Result};
use clap::{Parser, Subcommand};

use crate::{log, server, start_workers};

/// Language server, checker and Verilog exporter for Virdant.
///
/// With no command, it serves the Language Server Protocol on stdin and stdout.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
#[command(
    after_help = "Exit status: 0 fine, 1 the design has errors, 2 a wrong call or an unreadable path."
)]
struct Arguments {
    /// Serve the Language Server Protocol on stdin and stdout
    #[arg(long)]
    stdio: bool,
    /// Some editors add this to the arguments of every server.
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<u32>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Report errors and warnings
    Check(check::Arguments),
    /// Write Verilog
    Build(build::Arguments),
    /// Format source files in place
    Fmt(fmt::Arguments),
    /// Start a project
    New(new::Arguments),
    /// Print `ext mod` declarations for hand-written Verilog
    ImportVerilog(import_verilog::Arguments),
    /// Print or write a Verilog testbench to start from
    Testbench(testbench::Arguments),
    /// Build, then simulate with Icarus Verilog
    Sim(sim::Arguments),
}

impl Command {
    fn run(self) -> Result<Status> {
        match self {
            Command::Check(arguments) => check::run(arguments),
            Command::Build(arguments) => build::run(arguments),
            Command::Fmt(arguments) => fmt::run(arguments),
            Command::New(arguments) => new::run(arguments),
            Command::ImportVerilog(arguments) => import_verilog::run(arguments),
            Command::Testbench(arguments) => testbench::run(arguments),
            Command::Sim(arguments) => sim::run(arguments),
        }
    }
}

/// The exit status. A command that returns `Err` ends with `Trouble`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine = 0,
    /// The design has errors.
    Errors = 1,
    /// A wrong call, or a path that cannot be read or written.
    Trouble = 2,
}

/// Does what the process's arguments say.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        // A worker runs the command, since the main thread's stack is too small.
        Some(command) => start_workers(1..=8).and_then(|()| rayon::scope(|_| command.run())),
        None => {
            if !arguments.stdio && io::stdin().is_terminal() {
                log(
                    "virdant-ls is waiting for an editor on stdin. For its commands, run `virdant-ls --help`.",
                );
            }
            server::serve()
                .map(|was_shut_down| if was_shut_down { Status::Fine } else { Status::Errors })
        }
    };
    ExitCode::from(outcome.unwrap_or_else(|error| complain(&error)) as u8)
}

fn complain(error: &anyhow::Error) -> Status {
    log(format_args!("error: {error:#}"));
    Status::Trouble
}

/// Writes to stdout. A reader that has gone, as `head` does, is no error.
fn print(output: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(output.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to stdout"),
    }
}
