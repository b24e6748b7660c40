//! The figures, and the goals that they meet or miss, as Markdown.

use std::collections::BTreeSet;

use super::{
    GOAL_FILES, MODULE_LINES,
    figures::{Figures, Metric, Metric::*, Subject},
};

const SMALL_FILES: usize = 5;
/// What ten times the input may cost.
const SCALING: Limit = Limit::AtMost(11.0);
/// An allocator's own drift stays below this.
const FLAT: Limit = Limit::AtMost(1.1);

#[derive(Clone, Copy)]
enum Limit {
    AtLeast(f64),
    AtMost(f64),
}

pub(super) fn markdown(figures: &Figures) -> String {
    let mut tables = vec![
        figure_table(figures, |subject| matches!(subject, Subject::Files(_) | Subject::Peer)),
        figure_table(figures, |subject| matches!(subject, Subject::Module(_) | Subject::LongFile)),
        figure_table(figures, |subject| matches!(subject, Subject::Session(_))),
    ];
    let mut goals = Goals {
        figures,
        table: "| Goal | Needs | Measured | Result |\n| --- | --- | ---: | --- |\n".into(),
    };
    goals.at_goal_size();
    goals.scaling();
    goals.session();
    tables.push(goals.table);
    tables.retain(|table| !table.is_empty());
    tables.join("\n")
}

fn figure_table(figures: &Figures, includes: fn(Subject) -> bool) -> String {
    let (subjects, metrics): (BTreeSet<_>, BTreeSet<_>) =
        figures.keys().filter(|key| includes(key.0)).unzip();
    if subjects.is_empty() {
        return String::new();
    }
    let row = |first: &str, cell: &dyn Fn(Subject) -> String| {
        format!(
            "| {first} |{}\n",
            subjects.iter().map(|subject| format!(" {} |", cell(*subject))).collect::<String>()
        )
    };
    let mut table =
        row("Measure", &|subject| subject.to_string()) + &row("---", &|_| "---:".to_owned());
    for metric in metrics {
        let (name, unit) = metric.name_and_unit();
        let cell = |subject| figures.get(subject, metric).map(number).unwrap_or_default();
        table += &row(&format!("{name} ({unit})"), &cell);
    }
    table
}

fn number(value: f64) -> String {
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{value:.decimals$}")
}

fn name(metric: Metric) -> &'static str {
    metric.name_and_unit().0
}

struct Goals<'f> {
    figures: &'f Figures,
    table: String,
}

impl Goals<'_> {
    fn at_goal_size(&mut self) {
        let ours = Subject::Files(GOAL_FILES);
        for (metric, factor) in [(Start, 20.0), (Edit, 15.0), (Hover, 15.0), (PeakMemory, 4.0)] {
            let goal = format!("{}: the peer over us", name(metric));
            self.ratio(&goal, (Subject::Peer, metric), (ours, metric), Limit::AtLeast(factor));
        }
        self.ratio(
            "the peer's start over our `check`",
            (Subject::Peer, Start),
            (ours, Check),
            Limit::AtLeast(10.0),
        );
        for metric in [Edit, Hover] {
            let goal = format!("{}: {GOAL_FILES} files over {SMALL_FILES}", name(metric));
            self.ratio(
                &goal,
                (ours, metric),
                (Subject::Files(SMALL_FILES), metric),
                Limit::AtMost(2.0),
            );
        }
        self.ratio("`build` over `check`", (ours, Build), (ours, Check), Limit::AtMost(2.0));
    }

    /// One row for each metric: its worst step to ten times the files, and its step to ten times the lines.
    fn scaling(&mut self) {
        let figures = self.figures;
        let metrics: BTreeSet<_> =
            figures.keys().map(|key| key.1).filter(|metric| *metric != Lines).collect();
        for &metric in &metrics {
            let steps = figures.keys().filter_map(|(subject, _)| {
                let Subject::Files(files) = subject else { return None };
                Some((
                    files,
                    figures.get(Subject::Files(10 * files), metric)?
                        / figures.get(subject, metric)?,
                ))
            });
            if let Some((files, worst)) = steps.max_by(|a, b| a.1.total_cmp(&b.1)) {
                let goal =
                    format!("{}: {} files over {files}, the worst step", name(metric), 10 * files);
                self.row(&goal, Some(worst), SCALING);
            }
        }
        let [short, long] = MODULE_LINES;
        for metric in metrics
            .into_iter()
            .filter(|metric| figures.get(Subject::Module(long), *metric).is_some())
        {
            let goal = format!("{}: a module of {long} lines over {short}", name(metric));
            self.ratio(
                &goal,
                (Subject::Module(long), metric),
                (Subject::Module(short), metric),
                SCALING,
            );
        }
    }

    fn session(&mut self) {
        let Some((session, _)) =
            self.figures.keys().find(|key| matches!(key.0, Subject::Session(_)))
        else {
            return;
        };
        let goal = format!("memory after {session} over that after a tenth of them");
        self.ratio(&goal, (session, LateMemory), (session, EarlyMemory), FLAT);
        self.row(
            &format!("{} (ms)", name(IdleCpu)),
            self.figures.get(session, IdleCpu),
            Limit::AtMost(0.0),
        );
    }

    fn ratio(
        &mut self,
        goal: &str,
        above: (Subject, Metric),
        below: (Subject, Metric),
        limit: Limit,
    ) {
        let both = self.figures.get(above.0, above.1).zip(self.figures.get(below.0, below.1));
        self.row(goal, both.map(|(above, below)| above / below), limit);
    }

    fn row(&mut self, goal: &str, value: Option<f64>, limit: Limit) {
        let (needs, is_met) = match limit {
            Limit::AtLeast(least) => {
                (format!("at least {least}"), value.map(|value| value >= least))
            }
            Limit::AtMost(most) => (format!("at most {most}"), value.map(|value| value <= most)),
        };
        let result =
            is_met.map_or("not measured", |is_met| if is_met { "met" } else { "**missed**" });
        self.table += &format!(
            "| {goal} | {needs} | {} | {result} |\n",
            value.map(number).unwrap_or_default()
        );
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;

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
        expect![[r#"
            | Measure | 5 files | 50 files | 500 files | veryl-ls, 500 files |
            | --- | ---: | ---: | ---: | ---: |
            | start to first diagnostic (ms) | 4.00 | 8.00 | 100 | 2000 |
            | edit to diagnostics (ms) | 1.00 |  | 2.50 | 30.0 |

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
            | memory after 100 edits over that after a tenth of them | at most 1.1 | 1.20 | **missed** |
            | CPU time in 5 idle seconds (ms) | at most 0 | 0.00 | met |
        "#]]
        .assert_eq(&markdown(&figures));
    }
}
