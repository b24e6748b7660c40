//! Prints the figures as Markdown tables.

use super::{
    figures::{Figures, Metric, Subject},
    goals::goals,
};

/// The most that a figure may be of the baseline's before it counts as worse.
const TOLERATED_RATIO: f64 = 1.1;

/// Subjects that have the same metrics share a table.
#[derive(Clone, Copy, PartialEq)]
enum Table {
    ManyFiles,
    OneFile,
    SharedFile,
    Session,
}

impl Table {
    fn of(subject: Subject) -> Self {
        match subject {
            Subject::Files(_) | Subject::Peer => Self::ManyFiles,
            Subject::Module(_) | Subject::LongFile => Self::OneFile,
            Subject::SharedFile(_) => Self::SharedFile,
            Subject::Session(_) => Self::Session,
        }
    }
}

pub(super) fn figures_and_goals(figures: &Figures) -> String {
    let subjects = Vec::from_iter(figures.subjects());
    let mut text = String::new();
    for columns in subjects.chunk_by(|&a, &b| Table::of(a) == Table::of(b)) {
        text += &figure_table(figures, columns);
        text += "\n";
    }
    text + &goal_table(figures)
}

fn figure_table(figures: &Figures, columns: &[Subject]) -> String {
    let mut table = row("Measure", columns.iter().map(Subject::to_string));
    table += &row("---", columns.iter().map(|_| "---:".to_owned()));
    for metric in figures.metrics() {
        let values: Vec<_> = columns.iter().map(|&subject| figures.get(subject, metric)).collect();
        if values.iter().any(Option::is_some) {
            table += &row(&label(metric), values.into_iter().map(number_or_blank));
        }
    }
    table
}

fn goal_table(figures: &Figures) -> String {
    let mut table = "| Goal | Needs | Measured | Result |\n".to_owned();
    table += "| --- | --- | ---: | --- |\n";
    for goal in goals(figures) {
        let result = match goal.value {
            Some(value) if goal.limit.allows(value) => "met",
            Some(_) => "**missed**",
            None => "not measured",
        };
        let cells = [goal.limit.to_string(), number_or_blank(goal.value), result.to_owned()];
        table += &row(&goal.name, cells);
    }
    table
}

/// One row for each figure that both builds have. Every figure is a cost, so less is better.
pub(super) fn comparison(figures: &Figures, baseline: &Figures) -> String {
    let mut text = format!("Against the baseline. A ratio above {TOLERATED_RATIO} is in bold.\n\n");
    text += "| Measure | On | Baseline | This build | Ratio |\n";
    text += "| --- | --- | ---: | ---: | ---: |\n";
    for metric in figures.metrics() {
        if metric == Metric::Lines {
            continue;
        }
        for subject in figures.subjects() {
            let Some(old) = baseline.get(subject, metric) else { continue };
            let Some(new) = figures.get(subject, metric) else { continue };
            let cells = [subject.to_string(), number(old), number(new), ratio_cell(new, old)];
            text += &row(&label(metric), cells);
        }
    }
    text
}

fn ratio_cell(new: f64, old: f64) -> String {
    // Idle time is zero on both sides, which must not give NaN.
    let ratio = if new == old { 1.0 } else { new / old };
    if ratio > TOLERATED_RATIO { format!("**{ratio:.2}**") } else { format!("{ratio:.2}") }
}

fn row(first: &str, others: impl IntoIterator<Item = String>) -> String {
    let mut line = format!("| {first} |");
    for cell in others {
        line += &format!(" {cell} |");
    }
    line + "\n"
}

fn label(metric: Metric) -> String {
    format!("{} ({})", metric.name(), metric.unit())
}

/// About three digits: `0.55`, `24.0`, `163`.
fn number(value: f64) -> String {
    let decimals = match value {
        ..10.0 => 2,
        10.0..100.0 => 1,
        _ => 0,
    };
    format!("{value:.decimals$}")
}

fn number_or_blank(value: Option<f64>) -> String {
    value.map(number).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::{Metric::*, *};

    #[test]
    fn goals_are_met_missed_or_not_measured() {
        let mut figures = Figures::default();
        figures.add(Subject::Files(5), vec![(Start, 4.0), (Edit, 1.0)]);
        figures.add(Subject::Files(50), vec![(Start, 8.0)]);
        figures.add(
            Subject::Files(500),
            vec![(Start, 900.0), (Start, 100.0), (Start, 90.0), (Edit, 2.0), (Edit, 3.0)],
        );
        figures.add(Subject::Peer, vec![(Start, 2000.0), (Edit, 30.0)]);
        figures.add(
            Subject::Session(100),
            vec![(EarlyMemory, 10.0), (LateMemory, 12.0), (IdleCpu, 0.0)],
        );
        figures.add(
            Subject::SharedFile(500),
            vec![(BodyEdit, 4.0), (FirstEdit, 36.0), (ItemNameEdit, 5.0), (NewItem, 6.0)],
        );
        expect![[r#"
            | Measure | 5 files | 50 files | 500 files | veryl-ls, 500 files |
            | --- | ---: | ---: | ---: | ---: |
            | start to first diagnostic (ms) | 4.00 | 8.00 | 100 | 2000 |
            | edit to diagnostics (ms) | 1.00 |  | 2.50 | 30.0 |

            | Measure | a file that 500 others import |
            | --- | ---: |
            | an edit in a module's body (ms of CPU) | 4.00 |
            | the first such edit after the start (ms of CPU) | 36.0 |
            | a letter typed into an unused item's name (ms of CPU) | 5.00 |
            | a new item at the top (ms of CPU) | 6.00 |

            | Measure | 100 edits |
            | --- | ---: |
            | memory after a tenth of the edits (MiB) | 10.0 |
            | memory after all edits (MiB) | 12.0 |
            | CPU time in 5 idle seconds (ms) | 0.00 |

            | Goal | Needs | Measured | Result |
            | --- | --- | ---: | --- |
            | start to first diagnostic: the peer over us | at least 20 | 20.0 | met |
            | edit to diagnostics: the peer over us | at least 15 | 12.0 | **missed** |
            | hover after an edit: the peer over us | at least 15 |  | not measured |
            | peak memory, with all files checked: the peer over us | at least 4 |  | not measured |
            | the peer's start over our `check` | at least 10 |  | not measured |
            | edit to diagnostics: 500 files over 5 | at most 2 | 2.50 | **missed** |
            | hover after an edit: 500 files over 5 | at most 2 |  | not measured |
            | `build` over `check` | at most 2 |  | not measured |
            | start to first diagnostic: 500 files over 50, the worst step | at most 11 | 12.5 | **missed** |
            | in a shared file, over a body edit: the first such edit after the start | at most 3 | 9.00 | **missed** |
            | in a shared file, over a body edit: a letter typed into an unused item's name | at most 1.5 | 1.25 | met |
            | in a shared file, over a body edit: a new item at the top | at most 1.5 | 1.50 | met |
            | memory after 100 edits over that after a tenth of them | at most 1.1 | 1.20 | **missed** |
            | CPU time in 5 idle seconds (ms) | at most 0 | 0.00 | met |
        "#]]
        .assert_eq(&figures_and_goals(&figures));
    }

    #[test]
    fn a_comparison_marks_the_figures_that_got_worse() {
        let mut figures = Figures::default();
        figures.add(Subject::Files(5), vec![(Lines, 864.0), (Start, 2.0), (Edit, 1.5)]);
        figures.add(Subject::Peer, vec![(Start, 2000.0)]);
        figures.add(Subject::Session(100), vec![(LateMemory, 10.5), (IdleCpu, 0.0)]);
        let mut baseline = Figures::default();
        baseline.add(Subject::Files(5), vec![(Lines, 864.0), (Start, 4.0), (Edit, 1.0)]);
        baseline.add(Subject::Session(100), vec![(LateMemory, 10.0), (IdleCpu, 0.0)]);
        expect![[r#"
            Against the baseline. A ratio above 1.1 is in bold.

            | Measure | On | Baseline | This build | Ratio |
            | --- | --- | ---: | ---: | ---: |
            | start to first diagnostic (ms) | 5 files | 4.00 | 2.00 | 0.50 |
            | edit to diagnostics (ms) | 5 files | 1.00 | 1.50 | **1.50** |
            | memory after all edits (MiB) | 100 edits | 10.0 | 10.5 | 1.05 |
            | CPU time in 5 idle seconds (ms) | 100 edits | 0.00 | 0.00 | 1.00 |
        "#]]
        .assert_eq(&comparison(&figures, &baseline));
    }
}
