//! Runs Icarus Verilog, Verilator and Yosys. Plain `cargo test` ignores the tests that need them.
//!
//! Each tool runs in `folder`, and the paths in `files` count from there.

use std::{path::Path, process::Command};

use crate::folder::CommandOutput;

/// Warnings of Verilator that say nothing about the quality of the generated Verilog.
const VERILATOR_WAIVERS: [&str; 4] = [
    // A file is named after its package, and holds all of that package's modules.
    "-Wno-DECLFILENAME",
    "-Wno-MULTITOP",
    // The design itself leaves a signal unread, or gives it a name that C++ reserves.
    "-Wno-UNUSED",
    "-Wno-SYMRSVDWORD",
];

/// Runs a tool, whether or not it succeeds.
pub(crate) fn try_run(
    folder: &Path,
    program: &str,
    options: &[&str],
    files: &[impl AsRef<str>],
) -> CommandOutput {
    let mut command = Command::new(program);
    command.current_dir(folder).args(options).args(files.iter().map(AsRef::as_ref));
    match command.output() {
        Ok(output) => output.into(),
        Err(error) => panic!("cannot start {program} ({error}); `cargo xtask test` installs it"),
    }
}

/// Runs a tool that must succeed, and returns its stdout.
pub(crate) fn run(
    folder: &Path,
    program: &str,
    options: &[&str],
    files: &[impl AsRef<str>],
) -> String {
    let output = try_run(folder, program, options, files);
    assert!(output.status == 0, "{program} failed:\n{}{}", output.stderr, output.stdout);
    output.stdout
}

/// Runs the module `top` as SystemVerilog, and returns what it prints.
pub(crate) fn simulate(folder: &Path, top: &str, files: &[impl AsRef<str>]) -> String {
    run(folder, "iverilog", &["-g2012", "-s", top, "-o", "simulation"], files);
    run(folder, "vvp", &["-n"], &["simulation"])
}

/// Requires that all three tools accept the Verilog without complaint.
pub(crate) fn lint(folder: &Path, top: &str, files: &[String]) {
    lint_with_icarus_and_yosys(folder, top, files);
    if let Err(messages) = lint_with_verilator(folder, &[], files) {
        panic!("verilator failed:\n{messages}");
    }
}

/// Icarus must read the files as plain Verilog-2005. Yosys must find no loop and no undriven wire.
pub(crate) fn lint_with_icarus_and_yosys(folder: &Path, top: &str, files: &[String]) {
    run(folder, "iverilog", &["-g2005", "-t", "null"], files);
    let script = format!("hierarchy -check -top {top}; proc; flatten; check -assert");
    run(folder, "yosys", &["-q", "-p", &script], files);
}

/// Returns Verilator's messages if it has any warning or error.
pub(crate) fn lint_with_verilator(
    folder: &Path,
    more_waivers: &[&str],
    files: &[String],
) -> Result<(), String> {
    let options = [&["--lint-only", "-Wall"], &VERILATOR_WAIVERS[..], more_waivers].concat();
    let output = try_run(folder, "verilator", &options, files);
    if output.status != 0 {
        return Err(output.stderr + &output.stdout);
    }
    Ok(())
}
