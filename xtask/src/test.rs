//! `cargo xtask test`

use std::{env::consts::EXE_SUFFIX, fs, time::Instant};

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::{
    package::{self, npm},
    shell::{Run, Shell, project_root},
    tools::{self, Tool},
};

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
            Self::Rust => cargo(
                shell,
                &["test", "--locked", "--workspace", "--no-fail-fast", "--", "--include-ignored"],
            ),
            Self::Install => installed_server(shell),
            Self::Nvim => neovim(shell),
            Self::Vscode => vscode(shell),
        }
    }
}

/// Runs every stage even if one fails, so that one run shows all that is wrong.
pub(crate) fn run(chosen: &[Stage]) -> Result<()> {
    let stages = if chosen.is_empty() { Stage::value_variants() } else { chosen };
    let mut needed: Vec<Tool> = stages.iter().flat_map(|stage| stage.tools()).copied().collect();
    needed.sort();
    needed.dedup();
    let shell = tools::provide(&needed)?;

    let mut summary = String::new();
    let mut failures = 0;
    for stage in stages {
        let name =
            stage.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        eprintln!("\n== {name}");
        let start = Instant::now();
        let result = stage.run(&shell);
        failures += usize::from(result.is_err());
        let verdict =
            result.map_or_else(|error| format!("FAILED: {error:#}"), |()| "ok".to_owned());
        summary += &format!("{name:8}{:5} s  {verdict}\n", start.elapsed().as_secs());
    }
    eprint!("\n{summary}");
    ensure!(failures == 0, "{failures} of {} stages failed", stages.len());
    Ok(())
}

fn cargo(shell: &Shell, arguments: &[&str]) -> Result<()> {
    shell.command("cargo", arguments).run()
}

fn lint(shell: &Shell) -> Result<()> {
    tools::provide_rust_lints(shell)?;
    let formatted = cargo(shell, &["fmt", "--all", "--check"]);
    cargo(
        shell,
        &["clippy", "--locked", "--workspace", "--all-targets", "--", "--deny", "warnings"],
    )
    .and(formatted)
}

/// The design uses a library package, which must be inside the binary.
fn installed_server(shell: &Shell) -> Result<()> {
    const DESIGN: &str = "import ice40\n\nexport mod Top for ice40::IceStick {\n    outgoing led1 : Bit\n    led1 := true\n}\n";
    let folder = tempfile::tempdir()?;
    package::cargo_install(shell, Some(folder.path()))?.arg("--debug").run()?;
    fs::write(folder.path().join("top.vir"), DESIGN)?;
    let server = folder.path().join(format!("bin/virdant-ls{EXE_SUFFIX}"));
    for arguments in
        [&["--version"][..], &["check", "top.vir", "--deny-warnings"], &["build", "top.vir"]]
    {
        shell
            .command(&server, arguments)
            .env_remove("CARGO_MANIFEST_DIR")
            .current_dir(&folder)
            .run()?;
    }
    let verilog = fs::read_to_string(folder.path().join("build/top.sv"))?;
    ensure!(
        verilog.contains("uart_tx"),
        "the installed server left out the board's ports:\n{verilog}"
    );
    Ok(())
}

fn neovim(shell: &Shell) -> Result<()> {
    let plugin = project_root().join("editors/nvim");
    shell.command("luacheck", &["--quiet", "."]).current_dir(&plugin).run()?;
    let state = tempfile::tempdir()?;
    let mut nvim = shell.command("nvim", &["--clean", "--headless", "-n", "-l", "test/run.lua"]);
    nvim.env("VIRDANT_LS", shell.build_server("dev")?)
        .env("XDG_STATE_HOME", state.path())
        .current_dir(plugin)
        .run()
}

fn vscode(shell: &Shell) -> Result<()> {
    package::vsix(shell, &shell.build_server("dev")?)?;
    ["lint", "test", "e2e"].into_iter().try_for_each(|script| npm(shell, &["run", script]).run())
}
