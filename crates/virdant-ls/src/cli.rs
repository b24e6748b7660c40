//! The command line. Each command has its own file.

mod build;
mod check;
mod fix;
mod fmt;
mod import_verilog;
mod in_place;
mod new;
mod report;
mod sim;
mod testbench;

use std::{
    io::{self, IsTerminal, Write},
    mem::ManuallyDrop,
    path::Path,
    process::{self, ExitCode},
};

use anyhow::{Context, Result};
use clap::{Parser, Subcommand};
use virdant_project::Target;

use crate::{
    logging::{self, eprint_line},
    server::{self, Ending},
    worker_pool,
};

const EXIT_STATUS_HELP: &str =
    "Exit status: 0 fine, 1 the design has errors, 2 a wrong call or an unreadable path.";

/// Language server, checker and Verilog exporter for Virdant.
///
/// With no command, it serves the Language Server Protocol on stdin and stdout.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, after_help = EXIT_STATUS_HELP)]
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
    /// Rewrite old spellings, and apply the other fixes that cannot change the hardware
    Fix(fix::Arguments),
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
        let _span = tracing::info_span!("command").entered();
        match self {
            Command::Check(arguments) => check::run(arguments),
            Command::Build(arguments) => build::run(arguments),
            Command::Fmt(arguments) => fmt::run(arguments),
            Command::Fix(arguments) => fix::run(arguments),
            Command::New(arguments) => new::run(arguments),
            Command::ImportVerilog(arguments) => import_verilog::run(arguments),
            Command::Testbench(arguments) => testbench::run(arguments),
            Command::Sim(arguments) => sim::run(arguments),
        }
    }
}

/// How a command ends, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    DesignErrors,
    /// A wrong call, or a path that cannot be read or written. Most `Err`s end so.
    CannotRun,
    /// A testbench chose this exit status.
    Custom(i32),
}

impl Status {
    fn exit_code(self) -> ExitCode {
        match self {
            Status::Success => ExitCode::from(0),
            Status::DesignErrors => ExitCode::from(1),
            Status::CannotRun => ExitCode::from(2),
            // An `ExitCode` holds only a byte, and Windows allows more.
            Status::Custom(code) => process::exit(code),
        }
    }
}

/// An error that ends a command with this status. The user has been told why, so it is not printed.
#[derive(Debug)]
struct AlreadyReported(Status);

impl std::fmt::Display for AlreadyReported {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the design has errors")
    }
}

impl std::error::Error for AlreadyReported {}

/// Does what the process's arguments say.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    logging::init();
    let outcome = match arguments.command {
        Some(command) => run_on_a_worker(command),
        None => {
            if !arguments.stdio && io::stdin().is_terminal() {
                eprint_line(
                    "virdant-ls is waiting for an editor on stdin. \
                     For its commands, run `virdant-ls --help`.",
                );
            }
            serve()
        }
    };
    outcome.unwrap_or_else(|error| report_error(&error)).exit_code()
}

/// The main thread's stack is too small for queries.
fn run_on_a_worker(command: Command) -> Result<Status> {
    worker_pool(1..=8).build_global().context("cannot start threads")?;
    rayon::scope(|_| command.run())
}

fn serve() -> Result<Status> {
    match server::serve()? {
        Ending::AfterShutdown => Ok(Status::Success),
        // The protocol asks for exit status 1 here.
        Ending::WithoutShutdown => Ok(Status::Custom(1)),
    }
}

fn report_error(error: &anyhow::Error) -> Status {
    if let Some(AlreadyReported(status)) = error.downcast_ref() {
        return *status;
    }
    eprint_line(format_args!("error: {error:#}"));
    if error.is::<in_place::Refusal>() { Status::DesignErrors } else { Status::CannotRun }
}

/// For the commands that make Verilog. The target is never freed: the process ends soon, and
/// freeing a large database takes time.
fn load_target(path: Option<&Path>) -> Result<ManuallyDrop<Target>> {
    let (target, left_out) = Target::load_for_build(path)?;
    for path in left_out {
        eprint_line(format_args!(
            "warning: {} is left out, since the design has errors with it; `check` shows them",
            target.path_style().display(&path)
        ));
    }
    Ok(ManuallyDrop::new(target))
}

/// Writes to stdout. A reader that has seen enough, as `head` does, is no error.
fn print(output: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(output.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to stdout"),
    }
}
