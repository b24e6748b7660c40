//! `cargo xtask bench`

mod client;
mod figures;
mod measure;
mod report;
mod workload;

use std::path::{self, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{builder::RangedU64ValueParser, builder::TypedValueParser};

use self::{
    figures::{Figures, Subject},
    measure::Bench,
    workload::{Edition, Language},
};
use crate::shell::Shell;

/// The size at which the goals are set, and the only one at which the peer runs.
const GOAL_FILES: usize = 500;
const MODULE_LINES: [usize; 2] = [1_000, 10_000];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The sizes of the design, in files
    #[arg(long, value_delimiter = ',', default_value = "5,50,500,5000", value_parser = at_least(2))]
    sizes: Vec<usize>,
    /// The edition that the design is written in
    #[arg(long, default_value = "2026")]
    edition: Edition,
    /// How many runs each figure is the median of
    #[arg(long, default_value = "5", value_parser = at_least(1))]
    runs: usize,
    /// How many edits the test of memory growth makes
    #[arg(long, default_value = "10000", value_parser = at_least(10))]
    edits: usize,
    /// The server to measure [default: a release build]
    #[arg(long, value_name = "PATH")]
    server: Option<PathBuf>,
    /// Veryl's language server, to compare with at 500 files [default: veryl-ls, if it is on PATH]
    #[arg(long, value_name = "PATH")]
    peer: Option<PathBuf>,
}

fn at_least(least: u64) -> impl TypedValueParser<Value = usize> {
    RangedU64ValueParser::<usize>::new().range(least..)
}

pub(crate) fn run(options: &Options) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "the benchmark reads memory and CPU time from /proc, so it needs Linux"
    );
    let shell = Shell::new();
    let program = |path: &PathBuf| {
        shell
            .find(path::absolute(path)?)
            .with_context(|| format!("{} is not a program", path.display()))
    };
    let peer = options.peer.as_ref().map(program).transpose()?.or_else(|| shell.find("veryl-ls"));
    let server = options.server.as_ref().map_or_else(|| shell.build_server("release"), program)?;
    let ours = Bench { program: server, language: Language::Virdant(options.edition) };
    let peer = peer.map(|program| Bench { program, language: Language::Veryl });

    let mut figures = Figures::default();
    // Each run covers everything, so that a slow spell of the machine does not fall on one side of a ratio.
    for run in 1..=options.runs {
        let mut measure = |subject: Subject, bench: &Bench| {
            eprintln!("run {run} of {}: {subject}", options.runs);
            let samples =
                bench.measure(subject).with_context(|| format!("cannot measure {subject}"))?;
            figures.add(subject, samples);
            anyhow::Ok(())
        };
        for &files in &options.sizes {
            measure(Subject::Files(files), &ours)?;
            if let Some(peer) = peer.as_ref().filter(|_| files == GOAL_FILES) {
                measure(Subject::Peer, peer)?;
            }
        }
        for subject in MODULE_LINES.map(Subject::Module).into_iter().chain([Subject::LongFile]) {
            measure(subject, &ours)?;
        }
        if run == 1 {
            measure(Subject::Session(options.edits), &ours)?;
        }
    }
    let cores = std::thread::available_parallelism()?;
    println!(
        "Edition {}, {cores} cores, medians of {} runs.\n",
        options.edition.year(),
        options.runs
    );
    print!("{}", report::markdown(&figures));
    Ok(())
}
