//! `cargo xtask fuzz` runs the targets in `xtask/fuzz`, each starting from a corpus of valid input.

use std::{fs, path::Path};

use anyhow::{Result, ensure};

use crate::shell::{Run, Shell, project_root};

const TARGETS: [&str; 3] = ["parser", "checker", "frames"];
/// The seed for `frames`. Its text holds half of a surrogate pair, which editors can send.
const FRAME: &str = "Content-Length: 26\r\n\r\n{\"method\":\"\\ud83d\",\"id\":1}";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Runs only these targets
    #[arg(value_parser = TARGETS, default_values = TARGETS)]
    targets: Vec<String>,
    /// How long each target runs
    #[arg(long, default_value = "420")]
    seconds: u32,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let shell = Shell::new();
    ensure!(shell.has("cargo-fuzz"), "this needs cargo-fuzz: `cargo install --locked cargo-fuzz`");
    let work = project_root().join("target/fuzz");
    for target in &options.targets {
        let corpus = work.join("corpus").join(target);
        fs::create_dir_all(&corpus)?;
        if target == "frames" {
            fs::write(corpus.join("seed"), FRAME.repeat(2))?;
        } else {
            copy_test_data(&corpus)?;
        }

        let mut fuzz = shell.command("cargo", &["fuzz", "run", "--fuzz-dir", "xtask/fuzz"]);
        // The code is safe Rust, and with no sanitizer the stable compiler will do.
        fuzz.args(["--sanitizer", "none"]);
        fuzz.arg("--target-dir").arg(&work).arg(target).arg(corpus);
        // The rest goes to libFuzzer.
        fuzz.args(["--", "-max_len=3000", "-timeout=20"]);
        fuzz.arg(format!("-max_total_time={}", options.seconds)).run()?;
    }
    Ok(())
}

/// Copies every source in `test-data` into one flat folder: `a/b.vir` becomes `a-b.vir`.
fn copy_test_data(corpus: &Path) -> Result<()> {
    let test_data = test_support::test_data();
    for source in test_support::sources_in(&test_data) {
        let relative = source.path.strip_prefix(&test_data)?.to_string_lossy();
        fs::write(corpus.join(relative.replace(['/', '\\'], "-")), &source.text)?;
    }
    Ok(())
}
