//! Icarus Verilog, Verilator and Yosys. A test that calls these is ignored by plain `cargo test`.

use std::{
    ffi::OsStr,
    path::{Path, PathBuf},
    process::Command,
};

/// What these report is the design's own doing, or the language's: one file for each package, the user's own names.
const VERILATOR_ALLOWS: [&str; 4] =
    ["-Wno-DECLFILENAME", "-Wno-UNUSED", "-Wno-MULTITOP", "-Wno-SYMRSVDWORD"];

/// The repository's `test-data`.
pub(crate) fn test_data() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-data")
}

/// How many times longer than usual the seeded tests run.
pub(crate) fn length_factor() -> u64 {
    std::env::var("VIRDANT_LONG")
        .map_or(1, |factor| factor.parse().expect("VIRDANT_LONG is a number"))
}

/// Returns the program's stdout, and panics unless it succeeds.
pub(crate) fn run(
    program: &str,
    arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    folder: &Path,
) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| {
        panic!("cannot start {program} ({error}); `cargo xtask test` installs it")
    });
    let (stdout, stderr) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{program} failed:\n{stderr}{stdout}");
    stdout.into_owned()
}

fn with<'a>(options: &[&'a str], sources: &'a [impl AsRef<str>]) -> Vec<&'a str> {
    options.iter().copied().chain(sources.iter().map(AsRef::as_ref)).collect()
}

/// Runs the module `top` as SystemVerilog, and returns what it prints. Paths count from `folder`.
pub(crate) fn simulate(folder: &Path, top: &str, sources: &[impl AsRef<str>]) -> String {
    run("iverilog", with(&["-g2012", "-s", top, "-o", "simulation"], sources), folder);
    run("vvp", ["-n", "simulation"], folder)
}

/// Requires plain Verilog-2005 that Verilator does not warn of, and in which Yosys finds no loop or undriven wire.
pub(crate) fn lint(folder: &Path, top: &str, sources: &[impl AsRef<str>]) {
    run("iverilog", with(&["-g2005", "-t", "null"], sources), folder);
    run(
        "verilator",
        with(&[&["--lint-only", "-Wall"][..], &VERILATOR_ALLOWS].concat(), sources),
        folder,
    );
    let script = format!("hierarchy -check -top {top}; proc; flatten; check -assert");
    run("yosys", with(&["-q", "-p", &script], sources), folder);
}
