//! Checks that each signal has exactly one driver, and that each is read.

mod guards;
mod holds;

use indexmap::map::Entry;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Body, ChoiceId, Code, Coverage, Db, Detail, FxIndexMap, Item, Rules, Signal, SignalId,
    SignalKind, SourceId, Statement, StatementKind, Ty, body, coverage,
    diagnostic::{Problem, Site},
    is_later, rules,
};

/// Reruns only when the module's own body changes.
#[salsa::tracked]
pub(crate) fn driver_problems(db: &dyn Db, module: Item) -> Vec<Problem> {
    let _span = tracing::debug_span!("drivers").entered();
    if module.info(db).is_ext {
        return Vec::new();
    }
    let body = body(db, module);
    let rules = rules(db, module.file(db));
    let mut check =
        DriverCheck { body, rules, coverage: coverage(db, module), problems: Vec::new() };
    let driven = check.block(&body.statements);
    let with_dependson = signals_with_dependson(body);
    for (id, signal) in body.signals.iter() {
        if signal.has_error {
            continue;
        }
        if !driven.contains_key(&id)
            && let Some(problem) = check.undriven(id, &with_dependson)
        {
            check.problems.push(problem.detail(Detail::Signal(id)));
        }
        if !signal.is_read
            && let Some(problem) = check.unread(signal)
        {
            check.problems.push(problem.detail(Detail::Signal(id)));
        }
    }
    // The 0.4 compiler cannot build a later file, so what it would make of one does not matter.
    check.problems.retain(|it| it.code != Code::ImplicitHold || !is_later(db, module.file(db)));
    check.problems
}

fn signals_with_dependson(body: &Body) -> FxHashSet<SignalId> {
    let mut signals = FxHashSet::default();
    for statement in &body.statements {
        if let StatementKind::Depend(signal, _) = statement.kind {
            signals.insert(signal);
        }
    }
    signals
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
                self.problems.extend(holds::implicit_holds(self.body, choice, &arms));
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

    /// `None` for a signal that needs no driver.
    fn undriven(&self, id: SignalId, with_dependson: &FxHashSet<SignalId>) -> Option<Problem> {
        let signal = &self.body[id];
        let path = &signal.path;
        let name = self.body[signal.component].name_source;
        if signal.kind.is_register() && !self.rules.registers_need_drivers {
            let message = format!("nothing drives `{path}`, so it keeps its power-up value");
            return Some(Problem::new(Code::UndrivenRegister, name, message));
        }
        let is_output = matches!(signal.kind, SignalKind::Outgoing | SignalKind::OutgoingWire);
        let is_new_clock = is_output && signal.ty == Ty::Clock && !with_dependson.contains(&id);
        if is_new_clock && self.rules.allows_undriven_clocks {
            let message =
                format!("nothing drives the clock `{path}`, so in the Verilog it never ticks");
            let help =
                "drive it, or declare the module as `ext` if Verilog of your own makes the clock";
            return Some(Problem::new(Code::UndrivenClock, name, message).help(help));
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
