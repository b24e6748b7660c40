//! Runs the two programs of Icarus Verilog: the compiler `iverilog`, and the simulator `vvp`.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
};

use anyhow::{Result, anyhow, bail};

use super::{
    Streams, Verdict,
    inputs::{Inputs, include_folders},
    positions::PositionRewriter,
    scratch::Scratch,
};
use crate::disk;

/// A simulation may print without ever ending a line, so longer lines are passed on in pieces.
const MAX_LINE_BYTES: u64 = 64 << 10;

const SYSTEM_VERILOG: &str = "-g2012";
const VERILOG_2005: &str = "-g2005";

pub(super) struct Tools<'a> {
    pub(super) scratch: &'a Scratch,
    pub(super) inputs: &'a Inputs,
    pub(super) rewriter: &'a PositionRewriter<'a>,
}

impl Tools<'_> {
    pub(super) fn compile_and_run(&self, streams: Streams<'_>) -> Result<Verdict> {
        let compiled = self.compile()?;
        let messages = [compiled.stdout, compiled.stderr].concat();
        for line in String::from_utf8_lossy(&messages).lines() {
            let rewritten = self.rewriter.rewrite(line);
            // The simulation is worth running even if nobody reads the compiler's warnings.
            let _ = writeln!(streams.compiler, "{}", rewritten.as_deref().unwrap_or(line));
        }
        if !compiled.status.success() {
            return Ok(Verdict::Failed);
        }
        self.simulate(streams.simulation)
    }

    /// The compiled simulation, from the root.
    fn program(&self) -> PathBuf {
        self.scratch.folder.join("sim.vvp")
    }

    /// Plain Verilog may use SystemVerilog's keywords as names, so it gets a second try. If both
    /// fail, the first one's messages are kept.
    fn compile(&self) -> Result<Output> {
        let _span = tracing::debug_span!("iverilog").entered();
        let first = self.compile_as(SYSTEM_VERILOG)?;
        if first.status.success() {
            return Ok(first);
        }
        let second = self.compile_as(VERILOG_2005)?;
        Ok(if second.status.success() { second } else { first })
    }

    fn compile_as(&self, language: &str) -> Result<Output> {
        let root = &self.scratch.root;
        let mut command = Command::new("iverilog");
        command.current_dir(root);
        command.args([language, "-grelative-include", "-o"]).arg(self.program());
        for folder in include_folders() {
            command.args(["-I", folder]);
        }
        command.arg("-I").arg(&self.scratch.folder);
        for module in &self.inputs.top_modules {
            command.args(["-s", module]);
        }
        for path in &self.inputs.files_to_compile {
            // With `./` before it, no name can be mistaken for an option.
            command.arg(Path::new(".").join(path.strip_prefix(root).unwrap_or(path)));
        }
        command.output().map_err(|error| not_started("iverilog", &error))
    }

    fn simulate(&self, output: &mut dyn Write) -> Result<Verdict> {
        let _span = tracing::debug_span!("vvp").entered();
        // One pipe for both streams keeps their order.
        let (reader, writer) = io::pipe()?;
        let mut command = Command::new("vvp");
        // `-i` turns off buffering, and `-N` makes `$stop` end the run with status 1.
        command.current_dir(&self.scratch.root).args(["-i", "-N"]).arg(self.program());
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
        end_with_this_process(&mut command);
        let mut child = command.spawn().map_err(|error| not_started("vvp", &error))?;
        // The command holds our copy of the pipe's writing end, which would keep the pipe open.
        drop(command);

        let verdict_of_output = match self.relay(BufReader::new(reader), output) {
            Ok(verdict) => verdict,
            Err(error) => {
                child.kill()?;
                child.wait()?;
                // A reader that has seen enough, as `head` does, is no failure.
                if error.kind() == io::ErrorKind::BrokenPipe {
                    return Ok(Verdict::Passed);
                }
                bail!("cannot pass on the simulation's output: {}", disk::reason(&error));
            }
        };
        Ok(match child.wait()?.code() {
            Some(0) => verdict_of_output,
            Some(1) | None => Verdict::Failed,
            Some(status) => Verdict::Returned(status),
        })
    }

    /// Passes the simulation's lines on as they come, and looks for errors among them. Icarus exits
    /// with 0 after `$error`, and after a `$readmemb` that finds no file.
    fn relay(&self, mut input: impl BufRead, output: &mut dyn Write) -> io::Result<Verdict> {
        let mut verdict = Verdict::Passed;
        let mut line = Vec::new();
        while input.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line)? > 0 {
            match str::from_utf8(&line).ok().and_then(|text| self.rewriter.rewrite(text)) {
                Some(rewritten) => {
                    // Icarus names a place in its errors. An "ERROR: " with none is the design's
                    // own `$display`.
                    if line.starts_with(b"ERROR: ") {
                        verdict = Verdict::Failed;
                    }
                    output.write_all(rewritten.as_bytes())?;
                }
                None => output.write_all(&line)?,
            }
            line.clear();
        }
        output.flush()?;
        Ok(verdict)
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
