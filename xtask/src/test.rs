//! `cargo xtask test` runs every lint and test, in stages. CI runs the same.

use std::{collections::BTreeSet, env::consts::EXE_SUFFIX, fs, time::Instant};

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::{
    package::{self, npm},
    shell::{Run, Shell, project_root},
    tools::{self, Tool},
};

/// A design that uses a library package, which an installed server must have inside its binary.
const BOARD_DESIGN: &str = "\
import ice40

export mod Top for ice40::IceStick {
    outgoing led1 : Bit
    led1 := true
}
";

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Stage {
    /// rustfmt and clippy
    Lint,
    /// The Rust tests, with those that need Icarus Verilog, Verilator or Yosys
    Rust,
    /// An installed server, away from the checkout
    Install,
    /// luacheck, and the plugin in headless Neovim
    Nvim,
    /// The extension's lints and unit tests, and its package in VS Code
    Vscode,
}

impl Stage {
    /// The name that the command line knows the stage by.
    fn name(self) -> String {
        self.to_possible_value().expect("no stage is hidden").get_name().to_owned()
    }

    fn tools(self) -> &'static [Tool] {
        match self {
            Self::Lint | Self::Install => &[],
            Self::Rust => &[Tool::Icarus, Tool::Verilator, Tool::Yosys],
            Self::Nvim => &[Tool::Icarus, Tool::Luacheck, Tool::Neovim],
            Self::Vscode => &[Tool::Icarus, Tool::Chromium, Tool::Fonts, Tool::Iproute, Tool::Node],
        }
    }

    fn run(self, shell: &Shell) -> Result<()> {
        match self {
            Self::Lint => lint(shell),
            Self::Rust => rust_tests(shell),
            Self::Install => installed_server(shell),
            Self::Nvim => neovim(shell),
            Self::Vscode => vscode(shell),
        }
    }
}

/// Runs every stage even if one fails, so that one run shows all that is wrong.
pub(crate) fn run(chosen: &[Stage]) -> Result<()> {
    let stages = if chosen.is_empty() { Stage::value_variants() } else { chosen };
    let mut needed = BTreeSet::new();
    for stage in stages {
        needed.extend(stage.tools());
    }
    let shell = tools::provide(&Vec::from_iter(needed))?;

    let mut summary = String::new();
    let mut failures = 0;
    for stage in stages {
        let name = stage.name();
        eprintln!("\n== {name}");
        let start = Instant::now();
        let verdict = match stage.run(&shell) {
            Ok(()) => "ok".to_owned(),
            Err(error) => {
                failures += 1;
                format!("FAILED: {error:#}")
            }
        };
        summary += &format!("{name:8}{:5} s  {verdict}\n", start.elapsed().as_secs());
    }
    eprint!("\n{summary}");
    ensure!(failures == 0, "{failures} of {} stages failed", stages.len());
    Ok(())
}

/// Runs clippy even if the formatting is wrong.
fn lint(shell: &Shell) -> Result<()> {
    tools::provide_rust_lints(shell)?;
    let formatting = shell.command("cargo", &["fmt", "--all", "--check"]).run();
    let mut clippy = shell.command("cargo", &["clippy", "--locked", "--workspace"]);
    clippy.args(["--all-targets", "--", "--deny", "warnings"]).run()?;
    formatting
}

fn rust_tests(shell: &Shell) -> Result<()> {
    let mut test = shell.command("cargo", &["test", "--locked", "--workspace", "--no-fail-fast"]);
    // The ignored tests are those that need another tool.
    test.args(["--", "--include-ignored"]).run()
}

fn installed_server(shell: &Shell) -> Result<()> {
    let temporary = tempfile::tempdir()?;
    let folder = temporary.path();
    package::cargo_install(shell, Some(folder))?.arg("--debug").run()?;
    fs::write(folder.join("top.vir"), BOARD_DESIGN)?;

    let server = folder.join(format!("bin/virdant-ls{EXE_SUFFIX}"));
    let calls: [&[&str]; 3] =
        [&["--version"], &["check", "top.vir", "--deny-warnings"], &["build", "top.vir"]];
    for arguments in calls {
        let mut command = shell.command(&server, arguments);
        command.env_remove("CARGO_MANIFEST_DIR").current_dir(folder).run()?;
    }
    let verilog = fs::read_to_string(folder.join("build/top.sv"))?;
    ensure!(
        verilog.contains("uart_tx"),
        "the installed server left out the board's ports:\n{verilog}"
    );
    Ok(())
}

fn neovim(shell: &Shell) -> Result<()> {
    let plugin = project_root().join("editors/nvim");
    shell.command("luacheck", &["--quiet", "."]).current_dir(&plugin).run()?;

    let server = shell.build_server("dev")?;
    // Neovim writes its logs here instead of the user's own folder.
    let state = tempfile::tempdir()?;
    let mut nvim = shell.command("nvim", &["--clean", "--headless", "-n", "-l", "test/run.lua"]);
    nvim.env("VIRDANT_LS", server).env("XDG_STATE_HOME", state.path());
    nvim.current_dir(plugin).run()
}

fn vscode(shell: &Shell) -> Result<()> {
    package::build_vsix(shell, &shell.build_server("dev")?)?;
    for script in ["lint", "test", "e2e"] {
        npm(shell, &["run", script]).run()?;
    }
    Ok(())
}
