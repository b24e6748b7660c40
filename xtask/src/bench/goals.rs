//! The goals for the figures. Nearly all are ratios, so that they hold on any machine.

use std::fmt;

use super::{
    GOAL_FILES,
    figures::{Figures, Metric, Subject},
};

/// The size of a design whose edits a large one should match.
const SMALL_FILES: usize = 5;
/// What ten times the input may cost.
const SCALING: Limit = Limit::AtMost(11.0);
/// What counts as no growth. An allocator's own drift stays below this.
const FLAT: Limit = Limit::AtMost(1.1);

pub(super) struct Goal {
    pub(super) name: String,
    pub(super) limit: Limit,
    /// `None` if a figure that it needs was not measured.
    pub(super) value: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) enum Limit {
    AtLeast(f64),
    AtMost(f64),
}

impl Limit {
    pub(super) fn allows(self, value: f64) -> bool {
        match self {
            Self::AtLeast(least) => value >= least,
            Self::AtMost(most) => value <= most,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtLeast(least) => write!(f, "at least {least}"),
            Self::AtMost(most) => write!(f, "at most {most}"),
        }
    }
}

pub(super) fn goals(figures: &Figures) -> Vec<Goal> {
    let mut goals = against_the_peer(figures);
    goals.extend(at_goal_size(figures));
    goals.extend(ten_times_the_files(figures));
    for subject in figures.subjects() {
        match subject {
            Subject::Module(lines) => goals.extend(ten_times_the_lines(figures, lines)),
            Subject::SharedFile(_) => goals.extend(shared_file(figures, subject)),
            Subject::Session(_) => goals.extend(session(figures, subject)),
            Subject::Files(_) | Subject::Peer | Subject::LongFile => {}
        }
    }
    goals
}

fn ratio(numerator: Option<f64>, denominator: Option<f64>) -> Option<f64> {
    Some(numerator? / denominator?)
}

fn against_the_peer(figures: &Figures) -> Vec<Goal> {
    let ours = Subject::Files(GOAL_FILES);
    let mut goals = Vec::new();
    for (metric, factor) in [
        (Metric::Start, 20.0),
        (Metric::Edit, 15.0),
        (Metric::Hover, 15.0),
        (Metric::PeakMemory, 4.0),
    ] {
        goals.push(Goal {
            name: format!("{}: the peer over us", metric.name()),
            limit: Limit::AtLeast(factor),
            value: ratio(figures.get(Subject::Peer, metric), figures.get(ours, metric)),
        });
    }
    goals.push(Goal {
        name: "the peer's start over our `check`".to_owned(),
        limit: Limit::AtLeast(10.0),
        value: ratio(figures.get(Subject::Peer, Metric::Start), figures.get(ours, Metric::Check)),
    });
    goals
}

fn at_goal_size(figures: &Figures) -> Vec<Goal> {
    let large = Subject::Files(GOAL_FILES);
    let small = Subject::Files(SMALL_FILES);
    let mut goals = Vec::new();
    for metric in [Metric::Edit, Metric::Hover] {
        goals.push(Goal {
            name: format!("{}: {GOAL_FILES} files over {SMALL_FILES}", metric.name()),
            limit: Limit::AtMost(2.0),
            value: ratio(figures.get(large, metric), figures.get(small, metric)),
        });
    }
    goals.push(Goal {
        name: "`build` over `check`".to_owned(),
        limit: Limit::AtMost(2.0),
        value: ratio(figures.get(large, Metric::Build), figures.get(large, Metric::Check)),
    });
    goals
}

/// The metrics that are costs, which is all but the design's size.
fn costs(figures: &Figures) -> impl Iterator<Item = Metric> {
    figures.metrics().into_iter().filter(|&metric| metric != Metric::Lines)
}

/// One goal for each metric, on its worst step from some number of files to ten times as many.
fn ten_times_the_files(figures: &Figures) -> Vec<Goal> {
    let mut goals = Vec::new();
    for metric in costs(figures) {
        let mut worst: Option<Goal> = None;
        for subject in figures.subjects() {
            let Subject::Files(few) = subject else { continue };
            let many = 10 * few;
            let value =
                ratio(figures.get(Subject::Files(many), metric), figures.get(subject, metric));
            if value.is_some() && worst.as_ref().is_none_or(|worst| value >= worst.value) {
                let name = format!("{}: {many} files over {few}, the worst step", metric.name());
                worst = Some(Goal { name, limit: SCALING, value });
            }
        }
        goals.extend(worst);
    }
    goals
}

/// One goal for each metric, if a module ten times as long as `short` was measured too.
fn ten_times_the_lines(figures: &Figures, short: usize) -> Vec<Goal> {
    let long = 10 * short;
    let mut goals = Vec::new();
    for metric in costs(figures) {
        let value = ratio(
            figures.get(Subject::Module(long), metric),
            figures.get(Subject::Module(short), metric),
        );
        if value.is_some() {
            let name = format!("{}: a module of {long} lines over {short}", metric.name());
            goals.push(Goal { name, limit: SCALING, value });
        }
    }
    goals
}

/// An edit that changes nothing for a file's importers must not check them again.
fn shared_file(figures: &Figures, subject: Subject) -> Vec<Goal> {
    let body_edit = figures.get(subject, Metric::BodyEdit);
    let mut goals = Vec::new();
    for (metric, factor) in
        [(Metric::FirstEdit, 3.0), (Metric::ItemNameEdit, 1.5), (Metric::NewItem, 1.5)]
    {
        goals.push(Goal {
            name: format!("in a shared file, over a body edit: {}", metric.name()),
            limit: Limit::AtMost(factor),
            value: ratio(figures.get(subject, metric), body_edit),
        });
    }
    goals
}

fn session(figures: &Figures, subject: Subject) -> [Goal; 2] {
    let early = figures.get(subject, Metric::EarlyMemory);
    let late = figures.get(subject, Metric::LateMemory);
    let growth = Goal {
        name: format!("memory after {subject} over that after a tenth of them"),
        limit: FLAT,
        value: ratio(late, early),
    };
    let idle = Goal {
        name: format!("{} ({})", Metric::IdleCpu.name(), Metric::IdleCpu.unit()),
        limit: Limit::AtMost(0.0),
        value: figures.get(subject, Metric::IdleCpu),
    };
    [growth, idle]
}
