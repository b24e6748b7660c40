//! What is measured, and the results.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

use super::GOAL_FILES;

/// A design that is measured. It is a column in the report.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject {
    /// A tree of this many files.
    Files(usize),
    /// The same tree in Veryl, for Veryl's server.
    Peer,
    /// One module of this many lines.
    Module(usize),
    /// One file of many small modules.
    LongFile,
    /// One file that this many others import.
    SharedFile(usize),
    /// A small tree, through this many edits.
    Session(usize),
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Files(files) => write!(f, "{files} files"),
            Self::Peer => write!(f, "veryl-ls, {GOAL_FILES} files"),
            Self::Module(lines) => write!(f, "one module of {lines} lines"),
            Self::LongFile => write!(f, "one file of small modules"),
            Self::SharedFile(importers) => write!(f, "a file that {importers} others import"),
            Self::Session(edits) => write!(f, "{edits} edits"),
        }
    }
}

/// What is measured about a subject. It is a row in the report.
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
    BodyEdit,
    FirstEdit,
    ItemNameEdit,
    NewItem,
    EarlyMemory,
    LateMemory,
    IdleCpu,
}

impl Metric {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Lines => "size",
            Self::Start => "start to first diagnostic",
            Self::Edit => "edit to diagnostics",
            Self::Hover => "hover after an edit",
            Self::Completion => "completion after an edit",
            Self::References => "references to a port that every file uses",
            Self::PortEdit => "edit to that port, until every file shows it",
            Self::Typing => "keystroke to diagnostics",
            Self::Check => "`check`",
            Self::Build => "`build`",
            Self::PeakMemory => "peak memory, with all files checked",
            Self::BodyEdit => "an edit in a module's body",
            Self::FirstEdit => "the first such edit after the start",
            Self::ItemNameEdit => "a letter typed into an unused item's name",
            Self::NewItem => "a new item at the top",
            Self::EarlyMemory => "memory after a tenth of the edits",
            Self::LateMemory => "memory after all edits",
            Self::IdleCpu => "CPU time in 5 idle seconds",
        }
    }

    pub(super) fn unit(self) -> &'static str {
        match self {
            Self::Lines => "lines",
            Self::PeakMemory | Self::EarlyMemory | Self::LateMemory => "MiB",
            Self::BodyEdit | Self::FirstEdit | Self::ItemNameEdit | Self::NewItem => "ms of CPU",
            _ => "ms",
        }
    }
}

/// The values from one run on one subject.
pub(super) type Samples = Vec<(Metric, f64)>;

/// The values from all runs.
#[derive(Default)]
pub(super) struct Figures {
    values: BTreeMap<(Subject, Metric), Vec<f64>>,
}

impl Figures {
    pub(super) fn add(&mut self, subject: Subject, samples: Samples) {
        for (metric, value) in samples {
            self.values.entry((subject, metric)).or_default().push(value);
        }
    }

    /// The median over the runs, if this was measured.
    pub(super) fn get(&self, subject: Subject, metric: Metric) -> Option<f64> {
        let values = self.values.get(&(subject, metric))?;
        Some(median(values.clone()))
    }

    pub(super) fn subjects(&self) -> BTreeSet<Subject> {
        self.values.keys().map(|&(subject, _)| subject).collect()
    }

    pub(super) fn metrics(&self) -> BTreeSet<Metric> {
        self.values.keys().map(|&(_, metric)| metric).collect()
    }
}

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    // With an odd count, these two are the same value.
    let lower_middle = values[(values.len() - 1) / 2];
    let upper_middle = values[values.len() / 2];
    lower_middle.midpoint(upper_middle)
}
