//! `virdant-ls sim`

mod icarus;
mod positions;
mod sources;

use std::{
    fs,
    path::{self, Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use virdant_hir::{Item, foreign::verilog_string};
use virdant_verilog::{Design, identifier};

use self::{icarus::Job, positions::Positions, sources::Sources};
use super::{Status, build::show_findings, target::Target, testbench};
use crate::{
    log,
    output::{Plan, failed},
    workspace::{disk, manifest},
};

/// The module that dumps waveforms beside a given testbench. Virdant cannot spell its name.
const DUMPER: &str = "virdant$dump";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A file, a project or a folder to search [default: the project around the current folder, else that folder]
    path: Option<PathBuf>,
    /// The module to simulate: `Name` or `package::Name` [default: the one that nothing instantiates]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// A Verilog or SystemVerilog testbench [default: what `testbench` prints]
    #[arg(long, value_name = "FILE")]
    testbench: Option<PathBuf>,
    /// Where to write the waveforms [default: with no testbench given, build/MODULE.vcd]
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let target = Target::load(arguments.path.as_deref())?;
    let given = arguments.testbench.as_deref().map(resolve).transpose()?;
    let status = show_findings(&target);
    if status != Status::Fine {
        return Ok(status);
    }
    let (design, top) = choose(&target, &arguments)?;
    let db = &target.workspace.db;
    let plan = Plan::new(db, std::slice::from_ref(&design), None)?;
    plan.write(db)?;

    let folder = design.files[0].folder(db);
    let root = folder.config(db).root.as_deref().context("the design is in no folder")?;
    let name = match (&given, top) {
        (None, Some(top)) => top.name(db).to_string(),
        _ => given
            .as_deref()
            .and_then(Path::file_stem)
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned(),
    };
    let scratch = Scratch::create(root, &name)?;
    let usual_vcd =
        given.is_none().then(|| root.join(manifest::OUTPUT_FOLDER).join(format!("{name}.vcd")));
    let waves =
        arguments.vcd.clone().or(usual_vcd).map(|path| Waves::new(&scratch, &path)).transpose()?;
    let dumped = waves.as_ref().map(|waves| waves.dumped.as_str());
    let bench = match (&given, top.zip(dumped)) {
        (None, Some((top, vcd))) => {
            scratch.write("testbench.v", &testbench::generate(db, &design, top, vcd))?
        }
        _ => given.clone().context("there is no testbench")?,
    };

    let mut sources = Sources::gather(db, folder, root, &plan, &bench)?;
    if let Some(vcd) = dumped.filter(|_| given.is_some()) {
        // Only the first `$dumpfile` counts, so ours comes first.
        sources.files.insert(0, scratch.write("dump.v", &dumper(vcd, &sources.roots))?);
        sources.roots.insert(0, DUMPER.to_owned());
    }
    for path in &sources.absent_includes {
        scratch.write(path, "")?;
    }
    let positions = Positions { target: &target, root, plan: &plan, known: &sources.known };
    let status =
        Job { root, scratch: &scratch.folder, sources: &sources, positions: &positions }.run()?;
    waves.map(|waves| waves.deliver(root)).transpose()?;
    match status {
        0 => Ok(Status::Fine),
        1 => {
            let items = design.files.iter().flat_map(|&file| virdant_hir::items(db, file));
            items
                .filter_map(|item| item.binding_advice(db))
                .for_each(|advice| log(format_args!("help: {advice}")));
            Ok(Status::Errors)
        }
        chosen_by_the_testbench => std::process::exit(chosen_by_the_testbench),
    }
}

fn resolve(testbench: &Path) -> Result<PathBuf> {
    disk::read(testbench, disk::MAX_RESOURCE_SIZE).map_err(failed("read", testbench))?;
    super::target::resolve(testbench).map_err(failed("read", testbench))
}

/// A given testbench names its modules itself, so it needs a top module only to tell designs apart.
fn choose(target: &Target, arguments: &Arguments) -> Result<(Design, Option<Item>)> {
    if let (Some(_), None, [only]) = (&arguments.testbench, &arguments.top, &target.designs()[..]) {
        return Ok((only.clone(), None));
    }
    let top = target.top(arguments.top.as_deref())?;
    Ok((testbench::whole_design(target, top), Some(top)))
}

fn dumper(vcd: &str, roots: &[String]) -> String {
    let path = verilog_string(vcd.as_bytes());
    let scopes: String = roots.iter().map(|root| format!(", {}", identifier(root))).collect();
    format!(
        "module {DUMPER};\n    initial begin $dumpfile({path}); $dumpvars(0{scopes}); end\nendmodule\n"
    )
}

/// The folder for one simulation's own files.
struct Scratch<'a> {
    root: &'a Path,
    /// From the root, and in plain ASCII whatever the project is called.
    folder: PathBuf,
}

impl<'a> Scratch<'a> {
    fn create(root: &'a Path, name: &str) -> Result<Scratch<'a>> {
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let folder = [manifest::OUTPUT_FOLDER, "sim", &name].iter().collect();
        let whole = root.join(&folder);
        fs::create_dir_all(&whole).map_err(failed("create", &whole))?;
        Ok(Scratch { root, folder })
    }

    fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.root.join(&self.folder).join(name);
        let write = || {
            path.parent().map(fs::create_dir_all).transpose()?;
            disk::replace(&path, text.as_bytes())
        };
        write().map_err(failed("write", &path))?;
        Ok(path)
    }
}

/// The waveform file.
struct Waves {
    wanted: PathBuf,
    /// What `$dumpfile` gets. Icarus takes only ASCII there, and some versions add an extension where there is none.
    dumped: String,
}

impl Waves {
    fn new(scratch: &Scratch<'_>, given: &Path) -> Result<Waves> {
        let wanted = path::absolute(given).map_err(failed("write", given))?;
        ensure!(!wanted.is_dir(), "cannot write {}: it is a folder", given.display());
        let is_input =
            disk::is_source(&wanted) || disk::is_verilog(&wanted) || manifest::is_manifest(&wanted);
        ensure!(
            !is_input,
            "cannot write waveforms to {}: that is the name of a source",
            given.display()
        );
        wanted.parent().map(fs::create_dir_all).transpose().map_err(failed("write", given))?;
        let short = wanted.strip_prefix(scratch.root).unwrap_or(&wanted).to_str();
        let is_taken = |path: &&str| {
            path.bytes().all(|byte| matches!(byte, b' '..=b'~')) && wanted.extension().is_some()
        };
        let detour = || scratch.folder.join("waves.vcd").display().to_string();
        Ok(Waves { dumped: short.filter(is_taken).map_or_else(detour, str::to_owned), wanted })
    }

    fn deliver(&self, root: &Path) -> Result<()> {
        let dumped = root.join(&self.dumped);
        if dumped != self.wanted && dumped.exists() {
            fs::copy(&dumped, &self.wanted)
                .and_then(|_| fs::remove_file(&dumped))
                .map_err(failed("write", &self.wanted))?;
        }
        Ok(())
    }
}
