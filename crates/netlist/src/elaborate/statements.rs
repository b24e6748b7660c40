//! A module's statements. One statement may drive wires, registers and tristate lines at once, and each sort needs
//! its own kind of Verilog, so a statement is split by what it drives.
//!
//! Each wire gets logic of its own. A block that set several would tie them together, and tools would see loops
//! that the design does not have.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{
    self as hir, ChoiceId, ComponentKind, Drive, DriveSymbol, ExprKind as Hir, SignalKind,
    StatementKind,
};

use super::{Elaborator, decisions::Decision};
use crate::{BinaryOp, Expr, ExprKind, NetId, Origin, Part, Statement};

/// What some statements do.
#[derive(Default)]
struct Effects {
    wires: Vec<(NetId, Logic)>,
    clocked: Vec<(Expr, Vec<Statement>)>,
    lines: Vec<LineDriver>,
}

/// The statements for one wire.
struct Logic {
    body: Vec<Statement>,
    reach: Reach,
}

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// It gives a value in every case.
    Total,
    /// It is one `if` or `case`, and would be total with an `else`.
    LacksElse,
    Partial,
}

struct LineDriver {
    target: NetId,
    enable: Expr,
    value: Expr,
    is_weak: bool,
    origin: Origin,
}

/// Groups values by key, keeping the order in which the keys first came.
fn grouped<K: Clone + Eq + std::hash::Hash, V>(
    pairs: impl IntoIterator<Item = (K, V)>,
) -> Vec<(K, Vec<V>)> {
    let mut positions = FxHashMap::default();
    let mut groups: Vec<(K, Vec<V>)> = Vec::new();
    for (key, value) in pairs {
        let position = *positions.entry(key.clone()).or_insert(groups.len());
        match groups.get_mut(position) {
            Some((_, group)) => group.push(value),
            None => groups.push((key, vec![value])),
        }
    }
    groups
}

impl Elaborator<'_> {
    pub(super) fn module_statements(&mut self) {
        let body = self.frame.body;
        let mut instances = body
            .components
            .iter()
            .filter(|component| matches!(component.kind, ComponentKind::Instance { .. }))
            .peekable();
        for statement in &body.statements {
            while let Some(instance) =
                instances.next_if(|instance| instance.range.start() <= statement.range.start())
            {
                self.instance(instance);
            }
            let mut effects = Effects::default();
            self.effects(statement, false, &mut effects);
            if let StatementKind::Choice(choice) = statement.kind {
                let mut driven = effects.wires.iter().map(|(target, _)| *target).collect();
                self.add_unreached_wires(choice, &mut driven, &mut effects);
            }
            self.realise(effects, self.frame.at(statement.range));
        }
        instances.for_each(|instance| self.instance(instance));
    }

    /// A wire that is driven only in arms that are never taken is undefined, and must not be left to float.
    fn add_unreached_wires(
        &self,
        choice: ChoiceId,
        driven: &mut FxHashSet<NetId>,
        effects: &mut Effects,
    ) {
        for statement in self.frame.body[choice].arms.iter().flat_map(|arm| arm.body.statements()) {
            match &statement.kind {
                StatementKind::Choice(inner) => self.add_unreached_wires(*inner, driven, effects),
                StatementKind::Drive(drive)
                    if self.frame.body[drive.target].kind.is_combinational() =>
                {
                    let target = NetId(drive.target.index());
                    if self.frame.nets[target.0].width > 0 && driven.insert(target) {
                        effects
                            .wires
                            .push((target, Logic { body: Vec::new(), reach: Reach::Partial }));
                    }
                }
                _ => {}
            }
        }
    }

    fn realise(&mut self, effects: Effects, origin: Origin) {
        for (target, Logic { mut body, reach }) in effects.wires {
            match (reach, &mut body[..]) {
                (Reach::Total, _) => {}
                (
                    Reach::LacksElse,
                    [
                        Statement::If { otherwise: rest, .. }
                        | Statement::Case { default: rest, .. },
                    ],
                ) => {
                    *rest = self.leave_undefined(target, None, origin);
                }
                _ => _ = body.splice(..0, self.leave_undefined(target, None, origin)),
            }
            self.define_wire(target, body, origin);
        }
        for (clock, mut body) in effects.clocked {
            match self.frame.parts.last_mut() {
                Some((whole, Part::Clocked { clock: same, body: earlier })) if *same == clock => {
                    whole.range = whole.range.cover(origin.range);
                    earlier.append(&mut body);
                }
                _ => self.frame.parts.push((origin, Part::Clocked { clock, body })),
            }
        }
        for LineDriver { target, enable, value, is_weak, origin } in effects.lines {
            let floating = Expr { width: value.width, kind: ExprKind::Floating };
            self.frame.parts.push((
                origin,
                Part::Assign { target, value: Expr::mux(enable, value, floating), is_weak },
            ));
        }
    }

    fn effects(&mut self, statement: &hir::Statement, in_arm: bool, effects: &mut Effects) {
        let origin = self.frame.at(statement.range);
        self.frame.origin = origin;
        match &statement.kind {
            StatementKind::Drive(drive) => self.drive(drive, in_arm, effects),
            StatementKind::Choice(choice) => self.choice_effects(*choice, origin, effects),
            StatementKind::Let(locals) => self.bind(locals),
            StatementKind::Join(one, other) if self.frame.nets[one.index()].width > 0 => {
                self.frame
                    .parts
                    .push((origin, Part::Join(NetId(one.index()), NetId(other.index()))));
            }
            StatementKind::Join(..) | StatementKind::Depend(..) => {}
        }
    }

    fn drive(&mut self, drive: &Drive, in_arm: bool, effects: &mut Effects) {
        let (signal, target, origin) =
            (&self.frame.body[drive.target], NetId(drive.target.index()), self.frame.origin);
        if self.frame.nets[target.0].width == 0 {
            return;
        }
        self.frame.feeds = signal.path.clone();
        let is_choice = matches!(self.frame.body[drive.value].kind, Hir::Choice(_) | Hir::Let(..));
        self.frame.hoists_reads = signal.kind.is_combinational() && (in_arm || is_choice);
        if signal.kind == SignalKind::Line {
            let (value, is_weak) = (self.value(drive.value), drive.symbol == DriveSymbol::Weak);
            effects.lines.push(LineDriver {
                target,
                enable: Expr::bit(true),
                value,
                is_weak,
                origin,
            });
        } else if let Some(clock) = self.clocks[target.0].clone() {
            let address = drive.address.map(|address| self.address(address));
            let address = address
                .map(|address| if is_choice { self.shared(address, "address") } else { address });
            effects
                .clocked
                .push((clock, self.assignment(target, address.as_ref(), drive.value, origin)));
        } else {
            effects.wires.push((
                target,
                Logic {
                    body: self.assignment(target, None, drive.value, origin),
                    reach: Reach::Total,
                },
            ));
        }
        self.frame.hoists_reads = false;
    }

    /// The first signal that a choice drives, to name its temporaries after.
    fn first_target(&self, choice: ChoiceId) -> Option<hir::SignalId> {
        self.frame.body[choice].arms.iter().flat_map(|arm| arm.body.statements()).find_map(
            |statement| match &statement.kind {
                StatementKind::Drive(drive) => Some(drive.target),
                StatementKind::Choice(inner) => self.first_target(*inner),
                _ => None,
            },
        )
    }

    fn choice_effects(&mut self, id: ChoiceId, origin: Origin, effects: &mut Effects) {
        let body = self.frame.body;
        let Some(target) = self.first_target(id) else { return };
        self.frame.feeds = body[target].path.clone();
        let decision = self.decide(id, origin);
        let (mut wires, mut clocked, mut missed) = (Vec::new(), Vec::new(), (0, Vec::new()));
        for (at, (position, _)) in decision.arms.iter().enumerate() {
            let mut own = Effects::default();
            body[id].arms[*position]
                .body
                .statements()
                .iter()
                .for_each(|statement| self.effects(statement, true, &mut own));
            wires.extend(own.wires.into_iter().map(|(target, logic)| (target, (at, logic))));
            clocked.extend(own.clocked.into_iter().map(|(clock, body)| (clock, (at, body))));
            let enabled = |line: LineDriver| LineDriver {
                enable: Expr::joined(
                    BinaryOp::And,
                    [self.takes(&decision, at, &mut missed), line.enable],
                ),
                ..line
            };
            effects.lines.extend(own.lines.into_iter().map(enabled));
        }
        let takes_every_value = !self.frame.coverage.has_gap(id);
        for (target, arms) in grouped(wires) {
            let strays = (takes_every_value && arms.len() == decision.arms.len())
                .then(|| self.leave_undefined(target, None, origin));
            effects.wires.push((target, wire_logic(&decision, arms, strays)));
        }
        effects.clocked.extend(
            grouped(clocked)
                .into_iter()
                .map(|(clock, arms)| (clock, clocked_logic(&decision, arms))),
        );
    }
}

/// Where the arm that is taken does not drive the wire, the next one that fits and drives it does. `strays` is for
/// codes that are no value, if the arms leave nothing else over.
fn wire_logic(
    decision: &Decision,
    arms: Vec<(usize, Logic)>,
    strays: Option<Vec<Statement>>,
) -> Logic {
    let ends_in_else = arms.last().is_some_and(|(at, _)| decision.arms[*at].1.is_none());
    if arms.iter().all(|(_, logic)| logic.reach == Reach::Total) {
        let reach = if ends_in_else || strays.is_some() { Reach::Total } else { Reach::LacksElse };
        return Logic {
            body: decision.statement(
                arms.into_iter().map(|(at, logic)| (at, logic.body)),
                strays.unwrap_or_default(),
            ),
            reach,
        };
    }
    // In reverse order, each arm overrides the later ones wherever it has a value.
    let has_fallback =
        ends_in_else && arms.last().is_some_and(|(_, logic)| logic.reach == Reach::Total);
    let body =
        arms.into_iter().rev().flat_map(|(at, logic)| decision.guarded(at, logic.body)).collect();
    Logic { body, reach: if has_fallback { Reach::Total } else { Reach::Partial } }
}

/// An arm that drives no register of this clock stays, empty, so that the later ones are not taken in its place.
fn clocked_logic(decision: &Decision, arms: Vec<(usize, Vec<Statement>)>) -> Vec<Statement> {
    let count = arms.last().map_or(0, |(at, _)| at + 1);
    let mut bodies: Vec<Vec<Statement>> = std::iter::repeat_with(Vec::new).take(count).collect();
    arms.into_iter().for_each(|(at, mut body)| bodies[at].append(&mut body));
    decision.statement(bodies.into_iter().enumerate(), Vec::new())
}
