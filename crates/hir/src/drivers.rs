//! Each sink has exactly one driver, and each source a reader.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_syntax::TextRange;

use crate::{
    Body, Choice, ChoiceId, Code, Coverage, Db, Detail, Item, Rules, Signal, SignalId, SignalKind,
    Statement, StatementKind, body, coverage,
    diagnostic::{Problem, Site, quoted_list},
    dialect,
};

/// Reruns only when the module's own body does.
#[salsa::tracked]
pub(crate) fn driver_problems(db: &dyn Db, module: Item) -> Vec<Problem> {
    if module.info(db).is_ext {
        return Vec::new();
    }
    let body = body(db, module);
    let rules = dialect(db, module.file(db)).rules();
    let mut check = Check { body, rules, coverage: coverage(db, module), problems: Vec::new() };
    let mut is_driven = vec![false; body.signals.len()];
    for (signal, _) in check.block(&body.statements) {
        is_driven[signal.index()] = true;
    }
    for (index, signal) in body.signals.iter().enumerate().filter(|(_, signal)| !signal.is_excused)
    {
        let undriven = (!is_driven[index]).then(|| check.undriven(signal)).flatten();
        let unread = (!signal.is_read).then(|| check.unread(signal)).flatten();
        let found = undriven.into_iter().chain(unread);
        check
            .problems
            .extend(found.map(|problem| problem.detail(Detail::Signal(SignalId::new(index)))));
    }
    check.problems
}

struct Check<'a> {
    body: &'a Body,
    rules: &'a Rules,
    coverage: &'a Coverage,
    problems: Vec<Problem>,
}

/// The signals that something drives, in source order, each with the target of its first driver there.
type Driven = Vec<(SignalId, TextRange)>;

impl Check<'_> {
    fn block(&mut self, statements: &[Statement]) -> Driven {
        let mut driven = Driven::new();
        let mut first_drivers = FxHashMap::default();
        // A link can drive several channels a second time, and is still one mistake.
        let mut blamed = FxHashSet::default();
        let mut add = |check: &mut Self, signal: SignalId, range: TextRange| match first_drivers
            .get(&signal)
        {
            None => {
                first_drivers.insert(signal, range);
                driven.push((signal, range));
            }
            Some(&first) if blamed.insert(range) => check.driven_twice(signal, range, first),
            Some(_) => {}
        };
        for statement in statements {
            match &statement.kind {
                StatementKind::Drive(drive) if self.body[drive.target].kind != SignalKind::Line => {
                    add(self, drive.target, drive.target_range)
                }
                StatementKind::Choice(choice) => self
                    .choice(*choice)
                    .into_iter()
                    .for_each(|(signal, range)| add(self, signal, range)),
                _ => {}
            }
        }
        driven
    }

    fn driven_twice(&mut self, signal: SignalId, range: TextRange, first: TextRange) {
        let problem = Problem::new(
            Code::MultipleDrivers,
            range,
            format!("`{}` already has a driver", self.body[signal].path),
        );
        let problem = problem
            .help("a later driver does not override an earlier one: join them in one choice");
        self.problems.push(problem.related(Site::Here(first), "first driven here"));
    }

    fn choice(&mut self, id: ChoiceId) -> Driven {
        let choice = &self.body[id];
        let arms: Vec<Driven> =
            choice.arms.iter().map(|arm| self.block(arm.body.statements())).collect();
        let is_live = |position: &usize| !self.coverage.is_never_taken(id, *position);
        let mut driven = Driven::new();
        let mut driving_arms: FxHashMap<SignalId, usize> = FxHashMap::default();
        for (position, arm) in arms.iter().enumerate() {
            for &(signal, range) in arm {
                *driving_arms.entry(signal).or_insert_with(|| {
                    driven.push((signal, range));
                    0
                }) += usize::from(is_live(&position));
            }
        }
        if choice.is_faulty {
            return driven;
        }
        let live_arms = (0..arms.len()).filter(is_live).count();
        for (signal, _) in
            driven.iter().filter(|(signal, _)| self.body[*signal].kind.is_combinational())
        {
            if self.coverage.has_gap(id) || driving_arms[signal] < live_arms {
                let message = format!(
                    "`{}` is undefined in some cases of this statement",
                    self.body[*signal].path
                );
                self.problems.push(
                    Problem::new(Code::PartialDriver, choice.keyword, message)
                        .help("drive it in every arm, an `else` included"),
                );
            }
        }
        if self.rules.warns_of_implicit_hold {
            self.implicit_holds(choice, &arms);
        }
        driven
    }

    fn implicit_holds(&mut self, choice: &Choice, arms: &[Driven]) {
        // The registers of the later arms that could fit at the same time as the one at hand.
        let mut later = Vec::new();
        let mut is_later = FxHashSet::default();
        for (arm, driven) in choice.arms.iter().zip(arms).rev() {
            let own: FxHashSet<SignalId> = driven.iter().map(|(signal, _)| *signal).collect();
            let omitted = quoted_list(
                later
                    .iter()
                    .filter(|signal| !own.contains(signal))
                    .map(|&signal: &SignalId| &self.body[signal].path),
            );
            if !omitted.is_empty() {
                let message =
                    format!("when this arm is taken, the later drivers of {omitted} do not act");
                let help =
                    "the value holds here, but the original 0.4 compiler lets a later arm drive it";
                self.problems.push(Problem::new(Code::ImplicitHold, arm.head, message).help(help));
            }
            if choice.subject.is_none() || arm.test.is_catch_all() {
                let registers = driven
                    .iter()
                    .map(|(signal, _)| *signal)
                    .filter(|signal| self.body[*signal].kind.is_register());
                later.extend(registers.filter(|signal| is_later.insert(*signal)));
            }
        }
    }

    fn undriven(&self, signal: &Signal) -> Option<Problem> {
        let (path, range) = (&signal.path, self.body[signal.component].name_range);
        let symbol = match signal.kind {
            kind if kind.is_combinational() => ":=",
            kind if kind.is_register() && self.rules.registers_need_drivers => "<=",
            kind if kind.is_register() => {
                let message = format!("nothing drives `{path}`, so it keeps its power-up value");
                return Some(Problem::new(Code::UndrivenRegister, range, message));
            }
            _ => return None,
        };
        Some(
            Problem::new(Code::NoDriver, range, format!("`{path}` has no driver"))
                .help(format!("add `{path} {symbol} ...`")),
        )
    }

    fn unread(&self, signal: &Signal) -> Option<Problem> {
        let path = &signal.path;
        let is_own = matches!(
            signal.kind,
            SignalKind::Incoming | SignalKind::Wire | SignalKind::Reg | SignalKind::Memory
        );
        let help = match self.rules.has_unused_statement {
            true if is_own || signal.kind == SignalKind::Source => {
                format!("if that is intended, write `unused {path}`")
            }
            false if is_own && !path.starts_with('_') => {
                format!("if that is intended, name it `_{path}`")
            }
            _ => return None,
        };
        Some(
            Problem::new(
                Code::UnusedSignal,
                self.body[signal.component].name_range,
                format!("`{path}` is never read"),
            )
            .help(help),
        )
    }
}
