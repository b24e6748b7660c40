//! Random well-typed designs, simulated against an evaluator that shares no code with the compiler.
//!
//! `VIRDANT_LONG=20` tries twenty times as many seeds, and `VIRDANT_SEED=7` tries only that one.

mod bits;
mod design;
mod evaluate;
mod generate;
mod machine;
mod print;
mod testbench;
mod types;

use std::panic;

use self::{design::Design, testbench::Testbench, types::Dialect};
use crate::{folder::Folder, tools};

const DIALECTS: [Dialect; 4] =
    [Dialect::Edition2024, Dialect::Edition2026, Dialect::Later, Dialect::LowerCase];

/// A design that has been built without errors.
struct Built {
    design: Design,
    seed: u64,
    folder: Folder,
    verilog: Vec<String>,
}

fn build(design: Design, seed: u64, source: &str) -> Built {
    let folder = Folder::new("");
    folder.write(
        if design.dialect == Dialect::LowerCase { "virdant.toml" } else { "Virdant.toml" },
        "",
    );
    folder.write("src/top.vir", source);
    let ran = folder.run(&["build"]);
    if ran.status != 0 {
        let diagnostics = folder.run(&["check", "--format", "json"]).stdout;
        let errors: Vec<_> =
            diagnostics.lines().filter(|line| line.contains("\"error\"")).collect();
        panic!(
            "the build failed: {}",
            if errors.is_empty() { ran.stderr } else { errors.join("\n") }
        );
    }
    let files = folder
        .list("build")
        .into_iter()
        .filter(|name| name.ends_with(".v") || name.ends_with(".sv"));
    Built { design, seed, verilog: files.map(|name| format!("build/{name}")).collect(), folder }
}

fn setting(variable: &str) -> Option<u64> {
    std::env::var(variable)
        .ok()
        .map(|value| value.parse().unwrap_or_else(|_| panic!("{variable} must be a number")))
}

/// Builds `count` designs and gives each to `test`. Of those that fail, the shortest is shown.
fn for_each_design<T>(
    dialect: Dialect,
    count: u64,
    test: impl Fn(Built) -> T + panic::RefUnwindSafe,
) -> Vec<T> {
    let seeds = setting("VIRDANT_SEED")
        .map_or(0..count * crate::tools::length_factor(), |seed| seed..seed + 1);
    let (mut results, mut failures) = (Vec::new(), Vec::new());
    for seed in seeds {
        let design = generate::design(dialect, seed);
        let source = print::source(&design, seed);
        match panic::catch_unwind(|| test(build(design, seed, &source))) {
            Ok(result) => results.push(result),
            Err(cause) => {
                eprintln!("the failure above is that of {dialect:?}, VIRDANT_SEED={seed}");
                failures.push((
                    seed,
                    source,
                    cause.downcast_ref::<String>().cloned().unwrap_or_default(),
                ));
            }
        }
    }
    if let Some((seed, source, cause)) = failures.iter().min_by_key(|(_, source, _)| source.len()) {
        panic!(
            "{} designs failed. The shortest is {dialect:?}, VIRDANT_SEED={seed}:\n{source}\n{cause}",
            failures.len()
        );
    }
    results
}

fn check_simulation(dialect: Dialect) {
    let defined = for_each_design(dialect, 25, |Built { design, seed, folder, mut verilog }| {
        let testbench = Testbench::new(&design, seed);
        folder.write("tb.v", &testbench.verilog);
        verilog.push("tb.v".to_owned());
        testbench.assert_agrees(&tools::simulate(&folder.root, "tb", &verilog))
    });
    let share = defined.iter().sum::<f64>() / defined.len() as f64;
    assert!(
        share > 0.75 || defined.len() == 1,
        "only a share of {share} of the values was defined, and so compared"
    );
}

#[test]
fn random_designs_build_without_errors() {
    for dialect in DIALECTS {
        for_each_design(dialect, 4, |built| assert!(!built.verilog.is_empty()));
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
fn the_additions_simulate_as_evaluated() {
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
        for_each_design(dialect, 2, |Built { folder, verilog, .. }| {
            // A comparison such as `x >= 0` is the design's own doing.
            let waivers = "// verilator lint_off UNSIGNED\n// verilator lint_off CMPCONST\n";
            verilog
                .iter()
                .for_each(|file| folder.write(file, waivers.to_owned() + &folder.read(file)));
            tools::lint(&folder.root, "Top", &verilog);
        });
    }
}
