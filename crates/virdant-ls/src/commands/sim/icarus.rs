//! Runs Icarus Verilog.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
};

use anyhow::{Result, anyhow};

use super::{
    positions::Positions,
    sources::{Sources, include_folders},
};
use crate::{log, workspace::disk};

/// The most of one line that is held back, in bytes.
const MAX_LINE: u64 = 64 << 10;

pub(super) struct Job<'a> {
    /// The tools run here, so that `$readmemb` and `` `include `` find the project's files.
    pub(super) root: &'a Path,
    pub(super) scratch: &'a Path,
    pub(super) sources: &'a Sources,
    pub(super) positions: &'a Positions<'a>,
}

impl Job<'_> {
    /// Compiles and simulates. Returns the exit status.
    pub(super) fn run(&self) -> Result<i32> {
        let mut compiled = self.compile("-g2012")?;
        // Plain Verilog may use SystemVerilog's keywords as names.
        if !compiled.status.success() {
            compiled = Some(self.compile("-g2005")?)
                .filter(|plain| plain.status.success())
                .unwrap_or(compiled);
        }
        for line in String::from_utf8_lossy(&[compiled.stdout, compiled.stderr].concat()).lines() {
            log(self.positions.rewrite(line).as_deref().unwrap_or(line));
        }
        if compiled.status.success() { self.simulate() } else { Ok(1) }
    }

    fn program(&self) -> PathBuf {
        self.scratch.join("sim.vvp")
    }

    fn compile(&self, generation: &str) -> Result<Output> {
        let mut command = Command::new("iverilog");
        command
            .current_dir(self.root)
            .args([generation, "-grelative-include", "-o"])
            .arg(self.program());
        for folder in include_folders().map(PathBuf::from).chain([self.scratch.to_owned()]) {
            command.arg("-I").arg(folder);
        }
        for root in &self.sources.roots {
            command.args(["-s", root]);
        }
        // With `./` before it, no name can pass for an option.
        command.args(
            self.sources
                .files
                .iter()
                .map(|path| Path::new(".").join(path.strip_prefix(self.root).unwrap_or(path))),
        );
        command.output().map_err(|error| not_started("iverilog", &error))
    }

    fn simulate(&self) -> Result<i32> {
        // One pipe for both streams keeps their order.
        let (reader, writer) = io::pipe()?;
        let mut command = Command::new("vvp");
        command.current_dir(self.root).args(["-i", "-N"]).arg(self.program());
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
        end_with_this_process(&mut command);
        let mut child = command.spawn().map_err(|error| not_started("vvp", &error))?;
        drop(command);
        let relayed = self.relay(BufReader::new(reader));
        if relayed.is_err() {
            child.kill()?;
        }
        let status = child.wait()?;
        match relayed {
            Ok(has_errors) if status.success() => Ok(has_errors.into()),
            Ok(_) => Ok(status.code().unwrap_or(1)),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(0),
            Err(error) => {
                Err(anyhow!("cannot pass on the simulation's output: {}", disk::reason(&error)))
            }
        }
    }

    /// Passes the output on as it comes. Returns whether it reports an error: Icarus exits with 0 after `$error`, and
    /// after a `$readmemb` that finds no file.
    fn relay(&self, mut output: impl BufRead) -> io::Result<bool> {
        let (mut line, mut has_errors) = (Vec::new(), false);
        while output.by_ref().take(MAX_LINE).read_until(b'\n', &mut line)? > 0 {
            let rewritten =
                str::from_utf8(&line).ok().and_then(|text| self.positions.rewrite(text));
            has_errors |= rewritten.is_some() && line.starts_with(b"ERROR: ");
            io::stdout().write_all(rewritten.as_ref().map_or(&line[..], String::as_bytes))?;
            line.clear();
        }
        io::stdout().flush().map(|()| has_errors)
    }
}

fn not_started(program: &str, error: &io::Error) -> anyhow::Error {
    if error.kind() != io::ErrorKind::NotFound {
        return anyhow!("cannot start `{program}`: {}", disk::reason(error));
    }
    anyhow!(
        "`sim` needs Icarus Verilog, but `{program}` is not on the PATH. To install it:\n  \
         Debian, Ubuntu  sudo apt install iverilog\n  \
         Fedora          sudo dnf install iverilog\n  \
         macOS           brew install icarus-verilog\n  \
         Windows         pacman -S mingw-w64-x86_64-iverilog, in MSYS2"
    )
}

/// A testbench may never finish, and must not be left running when an editor stops the command.
#[cfg(target_os = "linux")]
fn end_with_this_process(command: &mut Command) {
    use std::os::unix::process::CommandExt;

    use rustix::process::{Signal, set_parent_process_death_signal};

    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe { command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::TERM))?)) };
}

#[cfg(not(target_os = "linux"))]
fn end_with_this_process(_: &mut Command) {}
