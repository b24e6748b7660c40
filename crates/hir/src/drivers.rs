//! Checks that each signal has exactly one driver, and that each is read.

use indexmap::map::Entry;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Body, Choice, ChoiceId, Code, Coverage, Db, Detail, FxIndexMap, FxIndexSet, Item, Rules,
    Signal, SignalId, SignalKind, SourceId, Statement, StatementKind, body, coverage,
    diagnostic::{Problem, Site, quoted_list},
    dialect,
};

/// Reruns only when the module's own body changes.
#[salsa::tracked]
pub(crate) fn driver_problems(db: &dyn Db, module: Item) -> Vec<Problem> {
    let _span = tracing::debug_span!("drivers").entered();
    if module.info(db).is_ext {
        return Vec::new();
    }
    let body = body(db, module);
    let rules = dialect(db, module.file(db)).rules();
    let mut check =
        DriverCheck { body, rules, coverage: coverage(db, module), problems: Vec::new() };
    let driven = check.block(&body.statements);
    for (id, signal) in body.signals.iter() {
        if signal.has_error {
            continue;
        }
        if !driven.contains_key(&id)
            && let Some(problem) = check.undriven(signal)
        {
            check.problems.push(problem.detail(Detail::Signal(id)));
        }
        if !signal.is_read
            && let Some(problem) = check.unread(signal)
        {
            check.problems.push(problem.detail(Detail::Signal(id)));
        }
    }
    check.problems
}

struct DriverCheck<'a> {
    body: &'a Body,
    rules: &'a Rules,
    coverage: &'a Coverage,
    problems: Vec<Problem>,
}

/// The signals that some statements drive, in source order, each with its first driver's target.
type Driven = FxIndexMap<SignalId, SourceId>;

/// The drivers of one list of statements, while it is walked.
struct BlockDrivers {
    driven: Driven,
    /// A link can drive several channels a second time. That is one mistake, and is reported once.
    reported: FxHashSet<SourceId>,
}

impl DriverCheck<'_> {
    /// A whole `when` or `match` counts as one driver of each signal that any of its arms drives.
    fn block(&mut self, statements: &[Statement]) -> Driven {
        let driven = Driven::with_capacity_and_hasher(statements.len(), Default::default());
        let mut block = BlockDrivers { driven, reported: FxHashSet::default() };
        for statement in statements {
            match &statement.kind {
                // A tristate line may have any number of drivers.
                StatementKind::Drive(drive) if self.body[drive.target].kind != SignalKind::Line => {
                    self.add_driver(&mut block, drive.target, drive.target_source);
                }
                StatementKind::Choice(choice) => {
                    for (signal, target) in self.choice(*choice) {
                        self.add_driver(&mut block, signal, target);
                    }
                }
                _ => {}
            }
        }
        block.driven
    }

    fn add_driver(&mut self, block: &mut BlockDrivers, signal: SignalId, target: SourceId) {
        match block.driven.entry(signal) {
            Entry::Vacant(entry) => _ = entry.insert(target),
            Entry::Occupied(first) => {
                if block.reported.insert(target) {
                    self.problems.push(driven_twice(&self.body[signal], target, *first.get()));
                }
            }
        }
    }

    fn choice(&mut self, id: ChoiceId) -> Driven {
        let choice = &self.body[id];
        let arms: Vec<Driven> =
            choice.arms.iter().map(|arm| self.block(arm.body.statements())).collect();
        let mut driven = Driven::default();
        for (&signal, &target) in arms.iter().flatten() {
            driven.entry(signal).or_insert(target);
        }
        if !choice.has_error {
            self.check_partial_drivers(id, &arms, &driven);
            if self.rules.warns_of_implicit_hold {
                self.check_implicit_holds(choice, &arms);
            }
        }
        driven
    }

    /// A wire is undefined unless every arm that can be taken drives it, and some arm is always taken.
    fn check_partial_drivers(&mut self, id: ChoiceId, arms: &[Driven], driven: &Driven) {
        let mut live_arms = 0;
        let mut driving_arms: FxHashMap<SignalId, usize> = FxHashMap::default();
        for (position, arm) in arms.iter().enumerate() {
            if self.coverage.is_never_taken(id, position) {
                continue;
            }
            live_arms += 1;
            for &signal in arm.keys() {
                *driving_arms.entry(signal).or_default() += 1;
            }
        }
        for signal in driven.keys() {
            let is_in_every_arm = driving_arms.get(signal).copied().unwrap_or(0) == live_arms;
            let signal = &self.body[*signal];
            if signal.kind.is_combinational() && (self.coverage.has_gap(id) || !is_in_every_arm) {
                let message =
                    format!("`{}` is undefined in some cases of this statement", signal.path);
                let problem = Problem::new(Code::PartialDriver, self.body[id].keyword, message);
                self.problems.push(problem.help("drive it in every arm, an `else` included"));
            }
        }
    }

    /// In `when { case a { } case b { r <= 1 } }`, `r` holds its value if both `a` and `b` are true.
    /// The original compiler lets the second arm write it, so the two tools build different hardware.
    fn check_implicit_holds(&mut self, choice: &Choice, arms: &[Driven]) {
        let body = self.body;
        // The registers that are driven by a later arm whose test could be true at the same time.
        let mut driven_later: FxIndexSet<SignalId> = FxIndexSet::default();
        for (arm, driven) in choice.arms.iter().zip(arms).rev() {
            let held = driven_later.iter().filter(|register| !driven.contains_key(*register));
            let names = quoted_list(held.map(|&register| &body[register].path));
            if !names.is_empty() {
                let message =
                    format!("when this arm is taken, the later drivers of {names} do not act");
                let help =
                    "the value holds here, but the original 0.4 compiler lets a later arm drive it";
                self.problems.push(Problem::new(Code::ImplicitHold, arm.head, message).help(help));
            }
            // The patterns of a `match` exclude each other, except for a catch-all.
            if choice.subject.is_none() || arm.test.is_catch_all() {
                driven_later
                    .extend(driven.keys().filter(|&&signal| body[signal].kind.is_register()));
            }
        }
    }

    /// `None` for a signal that needs no driver.
    fn undriven(&self, signal: &Signal) -> Option<Problem> {
        let path = &signal.path;
        let name = self.body[signal.component].name_source;
        if signal.kind.is_register() && !self.rules.registers_need_drivers {
            let message = format!("nothing drives `{path}`, so it keeps its power-up value");
            return Some(Problem::new(Code::UndrivenRegister, name, message));
        }
        let symbol = if signal.kind.is_register() {
            "<="
        } else if signal.kind.is_combinational() {
            ":="
        } else {
            return None;
        };
        let problem = Problem::new(Code::NoDriver, name, format!("`{path}` has no driver"));
        Some(problem.help(format!("add `{path} {symbol} ...`")))
    }

    /// `None` for a signal that needs no reader.
    fn unread(&self, signal: &Signal) -> Option<Problem> {
        let path = &signal.path;
        let needs_a_reader = match signal.kind {
            SignalKind::Incoming | SignalKind::Wire | SignalKind::Reg | SignalKind::Memory => true,
            // Without `unused`, nothing could mark an instance's output as unread on purpose.
            SignalKind::Source => self.rules.has_unused_statement,
            _ => false,
        };
        if !needs_a_reader {
            return None;
        }
        let help = if self.rules.has_unused_statement {
            format!("if that is intended, write `unused {path}`")
        } else if path.starts_with('_') {
            return None;
        } else {
            format!("if that is intended, name it `_{path}`")
        };
        let name = self.body[signal.component].name_source;
        Some(Problem::new(Code::UnusedSignal, name, format!("`{path}` is never read")).help(help))
    }
}

fn driven_twice(signal: &Signal, target: SourceId, first: SourceId) -> Problem {
    Problem::new(Code::MultipleDrivers, target, format!("`{}` already has a driver", signal.path))
        .help("a later driver does not override an earlier one: join them in one choice")
        .related(Site::here(first), "first driven here")
}
