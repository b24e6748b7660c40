//! `virdant-ls sim`

use std::{
    collections::BTreeSet,
    io,
    path::{Path, PathBuf},
};

use anyhow::Result;
use virdant_project::{
    Target, ValidDesign,
    disk::{self, cannot},
    icarus::{Simulation, Streams, Testbench, Verdict, project_testbench},
    paths,
};

use super::{Status, build, load_target};
use crate::logging::eprint_line;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A file, a project or a folder to search [default: the project around the current folder,
    /// else that folder]
    path: Option<PathBuf>,
    /// The module to simulate: `Name` or `package::Name` [default: the manifest's `[prog] top`,
    /// else the one that nothing instantiates]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// A Verilog or SystemVerilog testbench [default: what `testbench` prints]
    #[arg(long, value_name = "FILE")]
    testbench: Option<PathBuf>,
    /// Where to write the waveforms; the testbench is also told with `+vcd=` [default: with no testbench given, build/MODULE.vcd]
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let target = load_target(arguments.path.as_deref())?;
    let testbench_file = arguments.testbench.as_deref().map(find_testbench).transpose()?;

    let top_name = arguments.top.as_deref();
    let (design, testbench) = match testbench_file {
        Some(path) => (design_for_own_testbench(&target, top_name)?, Testbench::File(path)),
        None => {
            mention_project_testbench(&target);
            let top = build::checked_top(&target, top_name)?;
            (
                build::validate_for(&target, target.design_around(top), top)?,
                Testbench::Generated(top),
            )
        }
    };
    let simulation = Simulation {
        design: &design,
        testbench,
        vcd: arguments.vcd.as_deref(),
        path_style: target.path_style(),
    };

    let streams = Streams { compiler: &mut io::stderr(), simulation: &mut io::stdout() };
    match simulation.run(streams)? {
        Verdict::Passed => Ok(Status::Success),
        Verdict::Failed => {
            for advice in simulation.advice() {
                eprint_line(format_args!("help: {advice}"));
            }
            Ok(Status::DesignErrors)
        }
        Verdict::Returned(code) => Ok(Status::Custom(code)),
    }
}

/// The original compiler runs `verilog/tb.sv` without being told to, so its users may take the
/// generated testbench's result for that of their own.
fn mention_project_testbench(target: &Target) {
    let db = target.db();
    let mut roots = BTreeSet::new();
    for file in target.files() {
        roots.extend(file.folder(db).config(db).root.as_deref());
    }
    for path in roots.into_iter().filter_map(project_testbench) {
        let path = target.path_style().display(&path);
        eprint_line(format_args!("note: {path} is not run unless you add `--testbench {path}`"));
    }
}

/// The testbench's absolute path. It is read here, so that a bad path fails before any work.
fn find_testbench(path: &Path) -> Result<PathBuf> {
    disk::read(path, disk::MAX_RESOURCE_SIZE).map_err(cannot("read", path))?;
    paths::resolve(path).map_err(cannot("read", path))
}

/// The user's testbench names its modules itself, so a top module only tells designs apart.
fn design_for_own_testbench<'a>(
    target: &'a Target,
    top_name: Option<&str>,
) -> Result<ValidDesign<'a>> {
    if top_name.is_none()
        && let [only] = &target.designs()[..]
    {
        build::check_target(target)?;
        return build::validate(target, only.clone());
    }
    let top = build::checked_top(target, top_name)?;
    build::validate_for(target, target.design_around(top), top)
}
