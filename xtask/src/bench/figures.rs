//! What is measured, and the results.

use std::{collections::BTreeMap, fmt};

use super::GOAL_FILES;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject {
    /// The design at this many files.
    Files(usize),
    /// The same design in Veryl.
    Peer,
    /// One module of this many lines.
    Module(usize),
    /// One file of many small modules.
    LongFile,
    /// A small design, through this many edits.
    Session(usize),
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Files(files) => write!(f, "{files} files"),
            Self::Peer => write!(f, "veryl-ls, {GOAL_FILES} files"),
            Self::Module(lines) => write!(f, "one module of {lines} lines"),
            Self::LongFile => write!(f, "one file of small modules"),
            Self::Session(edits) => write!(f, "{edits} edits"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Metric {
    Lines,
    Start,
    Edit,
    Hover,
    Completion,
    References,
    PortEdit,
    Typing,
    Check,
    Build,
    PeakMemory,
    EarlyMemory,
    LateMemory,
    IdleCpu,
}

impl Metric {
    pub(super) fn name_and_unit(self) -> (&'static str, &'static str) {
        match self {
            Self::Lines => ("size", "lines"),
            Self::Start => ("start to first diagnostic", "ms"),
            Self::Edit => ("edit to diagnostics", "ms"),
            Self::Hover => ("hover after an edit", "ms"),
            Self::Completion => ("completion after an edit", "ms"),
            Self::References => ("references to a port that every file uses", "ms"),
            Self::PortEdit => ("edit to that port, until every file shows it", "ms"),
            Self::Typing => ("keystroke to diagnostics", "ms"),
            Self::Check => ("`check`", "ms"),
            Self::Build => ("`build`", "ms"),
            Self::PeakMemory => ("peak memory, with all files checked", "MiB"),
            Self::EarlyMemory => ("memory after a tenth of the edits", "MiB"),
            Self::LateMemory => ("memory after all edits", "MiB"),
            Self::IdleCpu => ("CPU time in 5 idle seconds", "ms"),
        }
    }
}

pub(super) type Samples = Vec<(Metric, f64)>;

#[derive(Default)]
pub(super) struct Figures(BTreeMap<(Subject, Metric), Vec<f64>>);

impl Figures {
    pub(super) fn add(&mut self, subject: Subject, samples: Samples) {
        for (metric, value) in samples {
            self.0.entry((subject, metric)).or_default().push(value);
        }
    }

    pub(super) fn get(&self, subject: Subject, metric: Metric) -> Option<f64> {
        self.0.get(&(subject, metric)).map(|values| median(values.clone()))
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = (Subject, Metric)> {
        self.0.keys().copied()
    }
}

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}
