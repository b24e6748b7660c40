//! `cargo xtask bench` measures a server from outside, on generated designs.
//!
//! `workload` writes the designs, `scenarios` drives the server through `client`, `figures` keeps
//! the results, and `report` prints them with the goals that they meet or miss.

mod client;
mod document;
mod figures;
mod goals;
mod process;
mod report;
mod scenarios;
mod workload;

use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{
    ValueEnum,
    builder::{RangedU64ValueParser, TypedValueParser},
};

use self::{
    figures::{Figures, Subject},
    scenarios::Bench,
    workload::{Edition, Language},
};
use crate::shell::Shell;

/// The size at which the goals are set, and the only one at which the peer runs.
const GOAL_FILES: usize = 500;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Measures only these parts
    #[arg(long, value_delimiter = ',', value_name = "PARTS")]
    only: Vec<Part>,
    /// The sizes of the design, in files
    #[arg(long, value_delimiter = ',', default_value = "5,50,500,5000")]
    #[arg(value_parser = at_least(2))]
    sizes: Vec<usize>,
    /// The sizes of the long module, in lines
    #[arg(long, value_delimiter = ',', default_value = "1000,10000")]
    #[arg(value_parser = at_least(20))]
    module_lines: Vec<usize>,
    /// How many files import the shared file
    #[arg(long, default_value = "500", value_parser = at_least(2))]
    importers: usize,
    /// How many edits the test of memory growth makes
    #[arg(long, default_value = "10000", value_parser = at_least(10))]
    edits: usize,
    /// The edition that the design is written in
    #[arg(long, default_value = "2026")]
    edition: Edition,
    /// How many runs each figure is the median of
    #[arg(long, default_value = "5", value_parser = at_least(1))]
    runs: usize,
    /// The server to measure [default: a release build]
    #[arg(long, value_name = "BINARY")]
    server: Option<PathBuf>,
    /// Another build of the server. It takes turns with the first, and each figure gets a ratio
    #[arg(long, value_name = "BINARY")]
    baseline: Option<PathBuf>,
    /// Veryl's language server, to compare with at 500 files [default: veryl-ls, if it is on PATH]
    #[arg(long, value_name = "BINARY")]
    peer: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// A design of many files, at each of --sizes
    Files,
    /// One module, at each of --module-lines
    Module,
    /// One long file of small modules
    LongFile,
    /// Edits to a file that all others import
    SharedFile,
    /// Memory over many edits, and CPU time when idle
    Session,
}

fn at_least(least: u64) -> impl TypedValueParser<Value = usize> {
    RangedU64ValueParser::<usize>::new().range(least..)
}

impl Options {
    fn includes(&self, part: Part) -> bool {
        self.only.is_empty() || self.only.contains(&part)
    }

    /// What a run measures, counting runs from 1. Each run covers everything, so that a slow spell
    /// of the machine does not fall on just one side of a ratio.
    fn subjects(&self, run: usize) -> Vec<Subject> {
        let mut subjects = Vec::new();
        if self.includes(Part::Files) {
            subjects.extend(self.sizes.iter().copied().map(Subject::Files));
        }
        if self.includes(Part::Module) {
            subjects.extend(self.module_lines.iter().copied().map(Subject::Module));
        }
        if self.includes(Part::LongFile) {
            subjects.push(Subject::LongFile);
        }
        if self.includes(Part::SharedFile) {
            subjects.push(Subject::SharedFile(self.importers));
        }
        // The session is long, and its figures do not depend on the machine's load.
        if self.includes(Part::Session) && run == 1 {
            subjects.push(Subject::Session(self.edits));
        }
        subjects
    }
}

pub(crate) fn run(options: &Options) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "the benchmark reads memory and CPU time from /proc, so it needs Linux"
    );
    let Servers { ours, baseline, peer } = Servers::find(options)?;

    let mut figures = Figures::default();
    let mut baseline_figures = Figures::default();
    for run in 1..=options.runs {
        for subject in options.subjects(run) {
            eprintln!("run {run} of {}: {subject}", options.runs);
            let mut turns = vec![(&ours, &mut figures)];
            if let Some(baseline) = &baseline {
                turns.push((baseline, &mut baseline_figures));
            }
            // Going second may help or hurt, so the two builds swap places from run to run.
            if run % 2 == 0 {
                turns.reverse();
            }
            for (bench, figures) in turns {
                figures.add(subject, bench.measure(subject)?);
            }

            if let Some(peer) = &peer
                && subject == Subject::Files(GOAL_FILES)
            {
                eprintln!("run {run} of {}: {}", options.runs, Subject::Peer);
                figures.add(Subject::Peer, peer.measure(Subject::Peer)?);
            }
        }
    }

    let year = options.edition.year();
    let cores = std::thread::available_parallelism()?;
    println!("Edition {year}, {cores} cores, medians of {} runs.\n", options.runs);
    print!("{}", report::figures_and_goals(&figures));
    if baseline.is_some() {
        print!("\n{}", report::comparison(&figures, &baseline_figures));
    }
    Ok(())
}

struct Servers {
    ours: Bench,
    baseline: Option<Bench>,
    peer: Option<Bench>,
}

impl Servers {
    /// Checks the paths that were given before it builds anything, since a build takes minutes.
    fn find(options: &Options) -> Result<Self> {
        let shell = Shell::new();
        let baseline = match &options.baseline {
            Some(path) => Some(require_program(&shell, path)?),
            None => None,
        };
        let peer = match &options.peer {
            Some(path) => Some(require_program(&shell, path)?),
            None => shell.find("veryl-ls"),
        };
        let ours = match &options.server {
            Some(path) => require_program(&shell, path)?,
            None => shell.build_server("release")?,
        };
        let virdant = Language::Virdant(options.edition);
        Ok(Self {
            ours: Bench { program: ours, language: virdant },
            baseline: baseline.map(|program| Bench { program, language: virdant }),
            peer: peer.map(|program| Bench { program, language: Language::Veryl }),
        })
    }
}

fn require_program(shell: &Shell, path: &Path) -> Result<PathBuf> {
    let program = shell.find(path::absolute(path)?);
    program.with_context(|| format!("{} is not a program", path.display()))
}
