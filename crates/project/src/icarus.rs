//! Simulates a design's Verilog with Icarus Verilog.

mod cell_models;
mod errors;
mod inputs;
mod positions;
mod project_testbench;
mod scratch;
mod tools;

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use virdant_hir::{Item, foreign::verilog_string};
use virdant_verilog::identifier;

pub use self::project_testbench::project_testbench;
use self::{
    cell_models::add_cell_models,
    inputs::{AvailableFiles, Inputs},
    positions::PositionRewriter,
    project_testbench::working_folder,
    scratch::{Scratch, Waveforms},
    tools::{Compilation, Simulator},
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
        let available = AvailableFiles::new(db, folder, root, &plan);
        let working_folder = match &self.testbench {
            Testbench::File(path) => working_folder(&available, root, path)?,
            Testbench::Generated(_) => root.to_owned(),
        };
        let waveforms = match self.vcd_path(root) {
            Some(path) => Some(Waveforms::new(&scratch, &working_folder, &path)?),
            None => None,
        };

        if let Some(waveforms) = &waveforms {
            waveforms.keep_other_content(streams.compiler)?;
        }
        let testbench = match &self.testbench {
            Testbench::File(path) => path.clone(),
            Testbench::Generated(top) => {
                let waveforms = waveforms.as_ref().expect("a generated testbench always dumps");
                let text = self.design.testbench(*top, waveforms.dump_path());
                scratch.keep_edited_testbench(&text, streams.compiler)?;
                scratch.write_testbench(&text)?
            }
        };

        let compilation = self.compile(available, &testbench, &scratch, waveforms.as_ref())?;
        let rewriter = PositionRewriter {
            db,
            path_style: self.path_style,
            root,
            plan: &plan,
            known_files: &compilation.inputs.all_files,
        };
        for line in &compilation.messages {
            let rewritten = rewriter.rewrite(line);
            // The simulation is worth running even if nobody reads the compiler's warnings.
            let _ = writeln!(streams.compiler, "{}", rewritten.as_deref().unwrap_or(line));
        }
        if !compilation.is_success {
            return Ok(Verdict::Failed);
        }

        let simulator = Simulator {
            scratch: &scratch,
            working_folder: &working_folder,
            waveforms: waveforms.as_ref(),
            rewriter: &rewriter,
        };
        let verdict = simulator.run(streams.simulation)?;
        if let Some(waveforms) = waveforms {
            waveforms.move_into_place()?;
        }
        Ok(verdict)
    }

    /// Compiles the testbench with the project's Verilog. If that fails, it tries again with the
    /// files beside the testbench and with Yosys's models.
    ///
    /// The extra files wait for a second try, because we only guess from a file's tokens which
    /// modules it uses. A call of the task `check` would bring in a neighbour's `module check`, and
    /// could break a good design.
    fn compile(
        &self,
        mut available: AvailableFiles<'_>,
        testbench: &Path,
        scratch: &Scratch,
        waveforms: Option<&Waveforms>,
    ) -> Result<Compilation> {
        let inputs = self.gather_inputs(&available, testbench, scratch, waveforms)?;
        let mut compilation = tools::compile(scratch, inputs)?;
        if compilation.is_success {
            return Ok(compilation);
        }

        if let Testbench::File(_) = self.testbench {
            available.add_files_beside(testbench);
        }
        let mut inputs = self.gather_inputs(&available, testbench, scratch, waveforms)?;
        let messages_on_cells = add_cell_models(&mut inputs, scratch)?;
        if inputs.files_to_compile != compilation.inputs.files_to_compile {
            compilation = tools::compile(scratch, inputs)?;
        }
        compilation.messages.extend(messages_on_cells);
        Ok(compilation)
    }

    /// The files that `testbench` leads to, and those that we write to go with them.
    fn gather_inputs(
        &self,
        available: &AvailableFiles<'_>,
        testbench: &Path,
        scratch: &Scratch,
        waveforms: Option<&Waveforms>,
    ) -> Result<Inputs> {
        let mut inputs = Inputs::gather(available, testbench)?;
        if let Testbench::File(_) = self.testbench
            && let Some(waveforms) = waveforms
        {
            add_dump_module(&mut inputs, scratch, waveforms)?;
        }
        // The scratch folder is on the include path, so an empty file there satisfies the compiler.
        for include in &inputs.missing_includes {
            scratch.write(include, "")?;
        }
        Ok(inputs)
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
