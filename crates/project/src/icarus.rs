//! Simulates a design's Verilog with Icarus Verilog.

mod inputs;
mod positions;
mod scratch;
mod tools;

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use virdant_hir::{Item, foreign::verilog_string};
use virdant_verilog::identifier;

use self::{
    inputs::Inputs,
    positions::PositionRewriter,
    scratch::{Scratch, Waveforms},
    tools::Tools,
};
use crate::{
    Plan, ValidDesign, manifest,
    paths::{self, PathStyle},
};

/// The module that dumps waveforms beside a given testbench. No Virdant module can have its name.
const DUMP_MODULE: &str = "virdant$dump";

pub enum Testbench {
    /// The one that [`ValidDesign::testbench`] gives for this module.
    Generated(Item),
    /// A Verilog or SystemVerilog file, by its absolute path.
    File(PathBuf),
}

pub struct Simulation<'a> {
    pub design: &'a ValidDesign<'a>,
    pub testbench: Testbench,
    /// Where the waveforms go. By default a generated testbench writes `build/MODULE.vcd`, and one
    /// from a file does as it likes.
    pub vcd: Option<&'a Path>,
    /// How the tools' messages spell paths, once they are rewritten.
    pub path_style: &'a PathStyle,
}

/// Where the tools' messages go. Places in generated Verilog are rewritten to places in `.vir`
/// files on the way.
pub struct Streams<'a> {
    pub compiler: &'a mut dyn Write,
    /// Gets each line as soon as the simulation prints it.
    pub simulation: &'a mut dyn Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    /// The Verilog did not compile, or the simulation reported an error.
    Failed,
    /// The testbench called `$finish_and_return` with this status, which is neither 0 nor 1.
    Returned(i32),
}

impl Simulation<'_> {
    /// Writes the design's Verilog to `build/`, compiles it with the testbench, and runs it.
    pub fn run(&self, streams: Streams<'_>) -> Result<Verdict> {
        let db = self.design.db();
        let plan = Plan::new(vec![self.design.emit()?], None)?;
        plan.write(streams.compiler)?;

        let folder = self.design.design().files[0].folder(db);
        let root = folder.config(db).root.as_deref().context("the design is in no folder")?;
        let scratch = Scratch::create(root, &self.name())?;
        let waveforms = match self.vcd_path(root) {
            Some(path) => Some(Waveforms::new(&scratch, &path)?),
            None => None,
        };

        let testbench = match &self.testbench {
            Testbench::File(path) => path.clone(),
            Testbench::Generated(top) => {
                let waveforms = waveforms.as_ref().expect("a generated testbench always dumps");
                scratch.write("testbench.v", &self.design.testbench(*top, waveforms.dump_path()))?
            }
        };
        let mut inputs = Inputs::gather(db, folder, root, &plan, &testbench)?;
        if let Testbench::File(_) = self.testbench
            && let Some(waveforms) = &waveforms
        {
            add_dump_module(&mut inputs, &scratch, waveforms)?;
        }
        // The scratch folder is on the include path, so an empty file there satisfies the compiler.
        for include in &inputs.missing_includes {
            scratch.write(include, "")?;
        }

        let rewriter = PositionRewriter {
            db,
            path_style: self.path_style,
            root,
            plan: &plan,
            known_files: &inputs.all_files,
        };
        let tools = Tools { scratch: &scratch, inputs: &inputs, rewriter: &rewriter };
        let verdict = tools.compile_and_run(streams)?;
        if let Some(waveforms) = waveforms {
            waveforms.move_into_place(root)?;
        }
        Ok(verdict)
    }

    /// What the simulation's own files are named after.
    fn name(&self) -> String {
        match &self.testbench {
            Testbench::Generated(top) => top.name(self.design.db()).to_string(),
            Testbench::File(path) => paths::stem(path),
        }
    }

    fn vcd_path(&self, root: &Path) -> Option<PathBuf> {
        match (self.vcd, &self.testbench) {
            (Some(path), _) => Some(path.to_owned()),
            (None, Testbench::Generated(_)) => {
                Some(root.join(manifest::OUTPUT_FOLDER).join(format!("{}.vcd", self.name())))
            }
            (None, Testbench::File(_)) => None,
        }
    }

    /// Hints to show after a failure, on `ext` modules whose Verilog may be why it failed.
    pub fn advice(&self) -> Vec<String> {
        let db = self.design.db();
        let files = self.design.design().files.iter();
        let items = files.flat_map(|&file| virdant_hir::queries::items(db, file));
        items.filter_map(|item| item.binding_advice(db)).collect()
    }
}

/// Adds a module that dumps the waveforms of the whole testbench.
fn add_dump_module(inputs: &mut Inputs, scratch: &Scratch, waveforms: &Waveforms) -> Result<()> {
    let path = verilog_string(waveforms.dump_path().as_bytes());
    let mut scopes = String::new();
    for module in &inputs.top_modules {
        scopes += &format!(", {}", identifier(module));
    }
    let statements = format!("$dumpfile({path}); $dumpvars(0{scopes});");
    let text = format!("module {DUMP_MODULE};\n    initial begin {statements} end\nendmodule\n");

    // Only the first `$dumpfile` counts, so ours must come before the testbench's own.
    inputs.files_to_compile.insert(0, scratch.write("dump.v", &text)?);
    inputs.top_modules.insert(0, DUMP_MODULE.to_owned());
    Ok(())
}
