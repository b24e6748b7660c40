//! Random well-typed designs, simulated against an evaluator that shares no code with the compiler.
//!
//! ```text
//! seed -> generate -> Design -> print -> virdant-ls build -> Icarus Verilog
//!                       |                                          |
//!                       +-> machine, evaluate -> testbench: compare every signal in every cycle
//! ```
//!
//! `VIRDANT_LONG=20` tries twenty times as many seeds, and `VIRDANT_SEED=7` tries only that one.

mod bits;
mod design;
mod evaluate;
mod generate;
mod layout;
mod machine;
mod print;
mod testbench;
mod types;

use std::panic::{self, RefUnwindSafe};

use self::{design::Design, testbench::Testbench, types::Dialect};
use crate::{folder::Folder, tools};

const DIALECTS: [Dialect; 4] =
    [Dialect::Edition2024, Dialect::Edition2026, Dialect::Later, Dialect::LowerCase];

/// The design of one seed, and its text.
struct Sample {
    seed: u64,
    design: Design,
    source: String,
}

/// A project that has been built without errors.
struct Project {
    folder: Folder,
    verilog_files: Vec<String>,
}

struct Failure {
    sample: Sample,
    message: String,
}

fn build(dialect: Dialect, source: &str) -> Project {
    let folder = Folder::empty();
    let manifest = if dialect == Dialect::LowerCase { "virdant.toml" } else { "Virdant.toml" };
    folder.write(manifest, "");
    folder.write("src/top.vir", source);
    let output = folder.run(&["build"]);
    if output.status != 0 {
        // A random design has many warnings, among which the errors are hard to find.
        let mut errors = folder.run(&["check", "--format", "json"]).diagnostics();
        errors.retain(|diagnostic| diagnostic.is_error());
        assert!(errors.is_empty(), "the design has errors: {errors:#?}");
        panic!("the build failed: {}", output.stderr);
    }
    let verilog_files = folder.list("build").iter().map(|name| format!("build/{name}")).collect();
    Project { folder, verilog_files }
}

/// Runs `test` on `count` designs, or on more in a long run, and returns its results.
///
/// If any fail, the shortest is shown, since that is the easiest to debug.
fn for_each_design<T>(
    dialect: Dialect,
    count: u64,
    test: impl Fn(&Sample) -> T + RefUnwindSafe,
) -> Vec<T> {
    let mut results = Vec::new();
    let mut failures = Vec::new();
    for seed in test_support::seeds(0..count) {
        let design = generate::design(dialect, seed);
        let source = print::source(&design, seed);
        let sample = Sample { seed, design, source };
        match panic::catch_unwind(|| test(&sample)) {
            Ok(result) => results.push(result),
            Err(payload) => {
                eprintln!("the failure above is that of {dialect:?}, VIRDANT_SEED={seed}");
                let message = payload.downcast_ref::<String>().cloned().unwrap_or_default();
                failures.push(Failure { sample, message });
            }
        }
    }
    let shortest = failures.iter().min_by_key(|failure| failure.sample.source.len());
    if let Some(Failure { sample, message }) = shortest {
        panic!(
            "{} designs failed. The shortest is {dialect:?}, VIRDANT_SEED={}:\n{}\n{message}",
            failures.len(),
            sample.seed,
            sample.source,
        );
    }
    results
}

/// Returns the share of the design's values that were defined, and so could be compared.
fn simulate(sample: &Sample) -> f64 {
    let Project { folder, verilog_files: mut files } = build(sample.design.dialect, &sample.source);
    let testbench = Testbench::new(&sample.design, sample.seed);
    folder.write("tb.v", &testbench.verilog);
    files.push("tb.v".to_owned());
    testbench.assert_agrees(&tools::simulate(&folder.root, "tb", &files))
}

fn check_simulation(dialect: Dialect) {
    let shares = for_each_design(dialect, 25, simulate);
    // Designs that were mostly undefined would pass while testing little. One design alone, as
    // `VIRDANT_SEED` picks it, may well be like that.
    if shares.len() > 1 {
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        assert!(mean > 0.75, "only a share of {mean} of the values was defined, and so compared");
    }
}

fn lint(sample: &Sample) {
    let dialect = sample.design.dialect;
    let project = build(dialect, &sample.source);
    tools::lint_with_icarus_and_yosys(&project.folder.root, "Top", &project.verilog_files);
    let Err(messages) = lint_with_verilator(&project) else { return };

    // Verilator 5.006 stops at a shift whose distance folds to a constant of 2^32 or more, although
    // that is valid Verilog. Its message does not mention the shift, and other faults could hide
    // behind it. So the same design must pass once its shifts are replaced with another operator.
    let is_about_a_wide_constant = messages.contains("Value too wide for 32-bits expected");
    assert!(is_about_a_wide_constant, "verilator failed:\n{messages}");
    let without_shifts = sample.source.replace("->sll(", "->xor(").replace("->srl(", "->xor(");
    if let Err(messages) = lint_with_verilator(&build(dialect, &without_shifts)) {
        panic!("verilator failed, even with `xor` in place of each shift:\n{messages}");
    }
}

fn lint_with_verilator(project: &Project) -> Result<(), String> {
    // A random design has comparisons such as `x >= 0`, whose result is constant.
    let waivers = ["-Wno-UNSIGNED", "-Wno-CMPCONST"];
    tools::lint_with_verilator(&project.folder.root, &waivers, &project.verilog_files)
}

#[test]
fn random_designs_build_without_errors() {
    for dialect in DIALECTS {
        for_each_design(dialect, 4, |sample| {
            assert!(!build(dialect, &sample.source).verilog_files.is_empty());
        });
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn edition_2024_simulates_as_evaluated() {
    check_simulation(Dialect::Edition2024);
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn edition_2026_simulates_as_evaluated() {
    check_simulation(Dialect::Edition2026);
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn the_later_forms_simulate_as_evaluated() {
    check_simulation(Dialect::Later);
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn lower_case_projects_simulate_as_evaluated() {
    check_simulation(Dialect::LowerCase);
}

#[test]
#[ignore = "needs Icarus Verilog, Verilator and Yosys; run by `cargo xtask test`"]
fn random_designs_pass_lint() {
    for dialect in DIALECTS {
        for_each_design(dialect, 2, lint);
    }
}
