//! `cargo xtask fuzz`

use std::{fs, path::Path};

use anyhow::{Result, ensure};

use crate::shell::{Run, Shell, project_root};

const TARGETS: [&str; 3] = ["parser", "checker", "frames"];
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
    ensure!(
        shell.find("cargo-fuzz").is_some(),
        "this needs cargo-fuzz: `cargo install --locked cargo-fuzz`"
    );
    let work = project_root().join("target/fuzz");
    for target in &options.targets {
        let corpus = work.join("corpus").join(target);
        fs::create_dir_all(&corpus)?;
        match target.as_str() {
            "frames" => fs::write(corpus.join("seed"), FRAME.repeat(2))?,
            _ => copy_sources(&project_root().join("test-data"), &corpus)?,
        }
        // The code is safe Rust, and with no sanitizer the stable compiler will do.
        let mut fuzz = shell
            .command("cargo", &["fuzz", "run", "--fuzz-dir", "xtask/fuzz", "--sanitizer", "none"]);
        fuzz.arg("--target-dir").arg(&work).arg(target).arg(corpus).args([
            "--",
            "-max_len=3000",
            "-timeout=20",
        ]);
        fuzz.arg(format!("-max_total_time={}", options.seconds)).run()?;
    }
    Ok(())
}

fn copy_sources(folder: &Path, corpus: &Path) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            copy_sources(&path, corpus)?;
        } else if path.extension().is_some_and(|extension| extension == "vir") {
            let name =
                path.strip_prefix(project_root())?.to_string_lossy().replace(['/', '\\'], "-");
            fs::copy(&path, corpus.join(name))?;
        }
    }
    Ok(())
}
