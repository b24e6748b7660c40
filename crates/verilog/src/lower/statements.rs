//! Lowers a module's statements.
//!
//! One statement may drive wires, registers and tristate lines at once, and each of those needs
//! its own kind of Verilog. So a statement is split by what it drives:
//!
//! - Each wire gets logic of its own. A block that set several wires would tie them together, and
//!   tools would see loops that the design does not have.
//! - The registers and memories of one clock share an `always @(posedge clock)` block.
//! - Each driver of a line is an `assign` that floats while the driver's arm is not taken.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use virdant_hir::Location;
use virdant_netlist::{ChoiceId, NetId, NetKind, Strength, ValueId, ValueKind};

use super::{
    Lowerer, MemoryReads,
    decisions::{Decision, InArm},
    schedule::{Schedule, Step, StepKind},
    variable_of,
    wires::WireLogic,
};
use crate::tree::{Expr, ExprKind, Part, PartKind, Statement, Target, VariableId};

/// The driver of a line is enabled only if no earlier arm fits: `!a && !b && c` in the third arm.
/// Past this many terms, the `!a && !b` part gets a wire. Otherwise the text of a choice with many
/// such drivers would grow with the square of its length.
const MAX_MISS_TERMS: usize = 8;

/// What some statements do.
#[derive(Default)]
struct Effects {
    wires: Vec<WireLogic>,
    clocked: Vec<ClockedLogic>,
    lines: Vec<LineLogic>,
}

struct ClockedLogic {
    clock: Expr,
    body: Vec<Statement>,
}

struct LineLogic {
    line: VariableId,
    enable: Expr,
    value: Expr,
    strength: Strength,
    source: Location,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Nesting {
    InModule,
    InArm,
}

/// The condition that none of the first few arms of a decision fits.
#[derive(Default)]
struct Misses {
    /// How many arms `terms` accounts for.
    arm_count: usize,
    /// The condition holds if all of these do.
    terms: Vec<Expr>,
}

/// What the arms of one choice give to each key, with the keys in the order of their first use.
type ByArm<Key, Content> = IndexMap<Key, Vec<InArm<Content>>, FxBuildHasher>;

impl Lowerer<'_> {
    pub(super) fn module_statements(&mut self, schedule: &Schedule<'_>) {
        for step in schedule.steps_in(None) {
            let mut effects = Effects::default();
            self.step(schedule, step, Nesting::InModule, &mut effects);
            if let StepKind::Choice(choice) = step.kind {
                self.add_unreached_wires(schedule, choice, &mut effects);
            }
            self.add_effects(effects, step.source);
        }
    }

    /// Arms that can never be taken are dropped, and a wire may have all its drivers in those. With
    /// no logic it would float at `z`, so this makes it undefined.
    fn add_unreached_wires(
        &self,
        schedule: &Schedule<'_>,
        choice: ChoiceId,
        effects: &mut Effects,
    ) {
        let mut has_logic: FxHashSet<_> = effects.wires.iter().map(|logic| logic.wire).collect();
        let mut nets = Vec::new();
        schedule.collect_wires(choice, &mut nets);
        for net in nets {
            let wire = variable_of(net);
            if self.width_of(wire) > 0 && has_logic.insert(wire) {
                effects.wires.push(WireLogic::undriven(wire));
            }
        }
    }

    /// Adds the effects of a whole statement to the module.
    fn add_effects(&mut self, effects: Effects, source: Location) {
        for logic in effects.wires {
            self.add_wire_logic(logic, source);
        }
        for logic in effects.clocked {
            self.add_clocked_logic(logic, source);
        }
        for logic in effects.lines {
            let floating = Expr { width: logic.value.width, kind: ExprKind::Floating };
            let value = Expr::mux(logic.enable, logic.value, floating);
            let assign = PartKind::Assign { target: logic.line, value, strength: logic.strength };
            self.add_part(assign, logic.source);
        }
    }

    /// Statements in a row that have one clock share one block.
    fn add_clocked_logic(&mut self, logic: ClockedLogic, source: Location) {
        if let Some(Part { kind, source: block_source }) = self.frame.parts.last_mut()
            && let PartKind::Clocked { clock, body } = kind
            && *clock == logic.clock
        {
            block_source.range = block_source.range.cover(source.range);
            body.extend(logic.body);
        } else {
            self.add_part(PartKind::Clocked { clock: logic.clock, body: logic.body }, source);
        }
    }

    fn step(
        &mut self,
        schedule: &Schedule<'_>,
        step: &Step<'_>,
        nesting: Nesting,
        effects: &mut Effects,
    ) {
        let source = step.source;
        self.frame.source = source;
        match step.kind {
            // A signal of no bits has no Verilog.
            StepKind::Drive { net, .. } | StepKind::DriveLine(net, _) if self.has_no_bits(net) => {}
            StepKind::Join(join) if self.has_no_bits(join.lines[0]) => {}

            StepKind::Drive { net, address, value } => {
                self.frame.feeds = self.module.nets[net].path.clone();
                match self.module.nets[net].kind {
                    NetKind::Wire(_) => effects.wires.push(self.drive_wire(net, value, nesting)),
                    _ => effects.clocked.push(self.drive_clocked(net, address, value)),
                }
            }
            StepKind::DriveLine(net, driver) => {
                self.frame.feeds = self.module.nets[net].path.clone();
                effects.lines.push(LineLogic {
                    line: variable_of(net),
                    enable: Expr::bit(true),
                    value: self.value(driver.value),
                    strength: driver.strength,
                    source,
                });
            }
            StepKind::Choice(choice) => self.choice_statement(schedule, choice, effects),
            StepKind::Let(statement) => self.bind(&statement.bindings),
            StepKind::Join(join) => {
                if let Some(direct) = self.as_direct_join(join) {
                    let line = self.read(variable_of(direct.line));
                    self.add_assign(variable_of(direct.pin), line, source);
                } else {
                    let [one, other] = join.lines.map(variable_of);
                    self.add_part(PartKind::Join(one, other), source);
                }
            }
            StepKind::Instance(instance) => {
                let instance = self.instance(instance);
                self.add_part(instance, source);
            }
            StepKind::Dependency => {}
        }
    }

    fn has_no_bits(&self, net: NetId) -> bool {
        self.width_of(variable_of(net)) == 0
    }

    /// Whether assigning `value` may take an `if` or a `case`.
    fn may_become_statements(&self, value: ValueId) -> bool {
        matches!(self.frame.logic.values[value].kind, ValueKind::Choose(_) | ValueKind::Let { .. })
    }

    fn drive_wire(&mut self, net: NetId, value: ValueId, nesting: Nesting) -> WireLogic {
        let reads = if nesting == Nesting::InArm || self.may_become_statements(value) {
            MemoryReads::Hoisted
        } else {
            MemoryReads::InPlace
        };
        let wire = variable_of(net);
        let source = self.frame.source;
        let body =
            self.with_memory_reads(reads, |this| this.assignment(&wire.into(), value, source));
        WireLogic::driven(wire, body)
    }

    fn drive_clocked(
        &mut self,
        net: NetId,
        address: Option<ValueId>,
        value: ValueId,
    ) -> ClockedLogic {
        let mut target = Target::from(variable_of(net));
        if let Some(address) = address {
            let mut address = self.address(address);
            // Each arm would repeat the address.
            if self.may_become_statements(value) {
                address = self.shared(address, "address");
            }
            target.address = Some(address);
        }
        let body = self.assignment(&target, value, self.frame.source);
        ClockedLogic { clock: self.clocks[net].clone(), body }
    }

    fn choice_statement(
        &mut self,
        schedule: &Schedule<'_>,
        choice: ChoiceId,
        effects: &mut Effects,
    ) {
        // A choice that drives nothing has no Verilog.
        let Some(first_target) = schedule.first_target(choice) else { return };
        self.frame.feeds = self.module.nets[first_target].path.clone();
        let decision = self.decide(choice, self.frame.source);

        let mut wires: ByArm<VariableId, WireLogic> = ByArm::default();
        let mut clocked: ByArm<Expr, Vec<Statement>> = ByArm::default();
        let mut misses = Misses::default();
        for (position, arm) in decision.arms.iter().enumerate() {
            let mut own = Effects::default();
            for step in schedule.steps_in(Some(arm.id)) {
                self.step(schedule, step, Nesting::InArm, &mut own);
            }
            for logic in own.wires {
                wires.entry(logic.wire).or_default().push(InArm { position, content: logic });
            }
            for ClockedLogic { clock, body } in own.clocked {
                clocked.entry(clock).or_default().push(InArm { position, content: body });
            }
            for logic in own.lines {
                let is_taken = self.is_taken(&decision, position, &mut misses);
                let enable = Expr::all_of(vec![is_taken, logic.enable]);
                effects.lines.push(LineLogic { enable, ..logic });
            }
        }

        for (wire, arms) in wires {
            effects.wires.push(self.merge_wire_logic(wire, choice, &decision, arms));
        }
        for (clock, arms) in clocked {
            effects
                .clocked
                .push(ClockedLogic { clock, body: merge_clocked_logic(&decision, arms) });
        }
    }

    /// The condition that the arm at `position` is the one taken: it fits, and none before it does.
    ///
    /// `misses` carries the second half from one call to the next, so the arms must come in order.
    fn is_taken(&mut self, decision: &Decision, position: usize, misses: &mut Misses) -> Expr {
        let fits = decision.condition(position);
        // The labels of a `case` are distinct, so no earlier arm can fit as well.
        if decision.is_case()
            && let Some(fits) = fits
        {
            return fits;
        }

        for earlier in misses.arm_count..position {
            let earlier_fits = decision.condition(earlier).expect("only the last arm has no test");
            misses.terms.push(earlier_fits.not());
        }
        misses.arm_count = position;
        if misses.terms.len() > MAX_MISS_TERMS {
            let none_fits = Expr::all_of(std::mem::take(&mut misses.terms));
            misses.terms.push(self.shared(none_fits, "missed"));
        }

        let mut terms = misses.terms.clone();
        terms.extend(fits);
        Expr::all_of(terms)
    }
}

/// One `if` or `case` for the registers of one clock.
///
/// An arm that drives none of them stays, with an empty body. Otherwise a later arm would be taken
/// in its place. Only the arms after the last driver are left out.
fn merge_clocked_logic(decision: &Decision, arms: Vec<InArm<Vec<Statement>>>) -> Vec<Statement> {
    let mut bodies: Vec<InArm<Vec<Statement>>> = Vec::new();
    for arm in arms {
        for position in bodies.len()..=arm.position {
            bodies.push(InArm { position, content: Vec::new() });
        }
        bodies[arm.position].content.extend(arm.content);
    }
    decision.statement(bodies, Vec::new())
}
