//! Runs the two programs of Icarus Verilog: the compiler `iverilog`, and the simulator `vvp`.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    path::Path,
    process::{Command, Output, Stdio},
};

use anyhow::{Result, anyhow, bail};

use super::{
    Verdict,
    errors::ErrorDetector,
    inputs::{Inputs, include_folders},
    positions::PositionRewriter,
    scratch::{Scratch, Waveforms},
};
use crate::disk;

/// A simulation may print without ever ending a line, so longer lines are passed on in pieces.
const MAX_LINE_BYTES: u64 = 64 << 10;

const SYSTEM_VERILOG: &str = "-g2012";
const VERILOG_2005: &str = "-g2005";

/// The compiled simulation, in the scratch folder.
const PROGRAM: &str = "sim.vvp";

pub(super) struct Compilation {
    pub(super) inputs: Inputs,
    pub(super) is_success: bool,
    /// The lines that the compiler printed.
    pub(super) messages: Vec<String>,
}

/// Compiles as SystemVerilog. Plain Verilog may use a keyword such as `logic` as a name, so after a
/// failure this tries again as Verilog-2005. If both fail, the first try's messages are kept.
pub(super) fn compile(scratch: &Scratch, inputs: Inputs) -> Result<Compilation> {
    let _span = tracing::debug_span!("iverilog").entered();
    let mut output = compile_as(SYSTEM_VERILOG, scratch, &inputs)?;
    if !output.status.success() {
        let second = compile_as(VERILOG_2005, scratch, &inputs)?;
        if second.status.success() {
            output = second;
        }
    }
    let printed = [output.stdout, output.stderr].concat();
    let messages = String::from_utf8_lossy(&printed).lines().map(str::to_owned).collect();
    Ok(Compilation { inputs, is_success: output.status.success(), messages })
}

fn compile_as(language: &str, scratch: &Scratch, inputs: &Inputs) -> Result<Output> {
    let root = &scratch.root;
    let mut command = Command::new("iverilog");
    command.current_dir(root);
    command.args([language, "-grelative-include", "-o"]).arg(scratch.folder.join(PROGRAM));
    for folder in include_folders() {
        command.args(["-I", folder]);
    }
    command.arg("-I").arg(&scratch.folder);
    for module in &inputs.top_modules {
        command.args(["-s", module]);
    }
    for path in &inputs.files_to_compile {
        // With `./` before it, no name can be mistaken for an option.
        command.arg(Path::new(".").join(path.strip_prefix(root).unwrap_or(path)));
    }
    command.output().map_err(|error| not_started("iverilog", &error))
}

/// Runs what [`compile`] left in the scratch folder.
pub(super) struct Simulator<'a> {
    pub(super) scratch: &'a Scratch,
    pub(super) working_folder: &'a Path,
    pub(super) waveforms: Option<&'a Waveforms>,
    pub(super) rewriter: &'a PositionRewriter<'a>,
}

impl Simulator<'_> {
    pub(super) fn run(&self, output: &mut dyn Write) -> Result<Verdict> {
        let _span = tracing::debug_span!("vvp").entered();
        // One pipe for both streams keeps their order.
        let (reader, writer) = io::pipe()?;
        let mut command = self.command();
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
        end_with_this_process(&mut command);
        let mut child = command.spawn().map_err(|error| not_started("vvp", &error))?;
        // The command holds our copy of the pipe's writing end, which would keep the pipe open.
        drop(command);

        let mut input = BufReader::new(reader);
        let mut errors = ErrorDetector::default();
        if let Err(error) = self.relay(&mut input, output, &mut errors) {
            child.kill()?;
            child.wait()?;
            if error.kind() != io::ErrorKind::BrokenPipe {
                bail!("cannot pass on the simulation's output: {}", disk::reason(&error));
            }
            // A reader that has seen enough, as `head` does, is no failure. But the simulation may
            // have failed before we stopped it, and said so in lines that are still in the pipe.
            self.relay(&mut input, &mut io::sink(), &mut errors)?;
            return Ok(if errors.has_error() { Verdict::Failed } else { Verdict::Passed });
        }
        Ok(match child.wait()?.code() {
            Some(0) if errors.has_error() => Verdict::Failed,
            Some(0) => Verdict::Passed,
            Some(1) | None => Verdict::Failed,
            Some(status) => Verdict::Returned(status),
        })
    }

    fn command(&self) -> Command {
        let mut command = Command::new("vvp");
        command.current_dir(self.working_folder);
        // `-i` turns off buffering, and `-N` makes `$stop` end the run with status 1.
        command.args(["-i", "-N"]).arg(self.scratch.seen_from(self.working_folder).join(PROGRAM));
        if let Some(waveforms) = self.waveforms {
            // This is how the original compiler tells a testbench where to dump.
            command.arg(format!("+vcd={}", waveforms.dump_path()));
        }
        command
    }

    /// Passes the simulation's lines on as they come, and shows them to `errors`.
    fn relay(
        &self,
        input: &mut impl BufRead,
        output: &mut dyn Write,
        errors: &mut ErrorDetector,
    ) -> io::Result<()> {
        let mut line = Vec::new();
        while input.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line)? > 0 {
            errors.read(&line);
            match str::from_utf8(&line).ok().and_then(|text| self.rewriter.rewrite(text)) {
                Some(rewritten) => {
                    errors.read_mention_of_a_source(&line);
                    output.write_all(rewritten.as_bytes())?;
                }
                None => output.write_all(&line)?,
            }
            line.clear();
        }
        output.flush()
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
