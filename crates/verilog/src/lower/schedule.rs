//! Puts what a netlist holds back in the order of the source.
//!
//! A netlist says, net by net, what drives it. Verilog written that way would scatter the drivers
//! that the source keeps together in one `when`. So each driver, choice and instance becomes a
//! step, and the steps are grouped by the arm that they stand in, in source order.

use virdant_hir::Location;
use virdant_netlist::{
    ArmId, ChoiceId, ChoiceKind, Instance, Join, LetStatement, LineDriver, Locator, Module, NetId,
    NetKind, Origin, ValueId, ValueKind,
};

pub(super) struct Schedule<'a> {
    module: &'a Module,
    /// Sorted, so that the steps of one arm are adjacent and in source order.
    steps: Vec<Step<'a>>,
}

pub(super) struct Step<'a> {
    pub(super) kind: StepKind<'a>,
    pub(super) source: Location,
    within: Option<ArmId>,
}

pub(super) enum StepKind<'a> {
    /// A driver of a wire or a register, or a write port of a memory.
    Drive {
        net: NetId,
        address: Option<ValueId>,
        value: ValueId,
    },
    DriveLine(NetId, &'a LineDriver),
    Choice(ChoiceId),
    Let(&'a LetStatement),
    Join(&'a Join),
    Instance(&'a Instance),
    /// `dependson` is a statement of the source, but it has no Verilog.
    Dependency,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(module: &'a Module, locator: &Locator<'_>) -> Self {
        let mut collector = Collector { module, locator, steps: Vec::new() };
        collector.add_all();
        let mut steps = collector.steps;
        steps.sort_unstable_by_key(|step| {
            // One `a :=: b` gives many drivers, all with the same place in the source. The ids of
            // their values are in the right order, so those break the tie.
            let value = match step.kind {
                StepKind::Drive { value, .. } => Some(value),
                _ => None,
            };
            (step.within, step.source.range.start(), value)
        });
        Schedule { module, steps }
    }

    /// The steps that stand directly in `arm`, or directly in the module if that is `None`.
    pub(super) fn steps_in(&self, arm: Option<ArmId>) -> &[Step<'a>] {
        let start = self.steps.partition_point(|step| step.within < arm);
        let end = self.steps.partition_point(|step| step.within <= arm);
        &self.steps[start..end]
    }

    /// The net of the first driver in a choice, however deep it stands.
    pub(super) fn first_target(&self, choice: ChoiceId) -> Option<NetId> {
        self.steps_in_arms(choice).find_map(|step| match step.kind {
            StepKind::Drive { net, .. } | StepKind::DriveLine(net, _) => Some(net),
            StepKind::Choice(inner) => self.first_target(inner),
            _ => None,
        })
    }

    /// Adds the wire of each driver in a choice, however deep it stands.
    pub(super) fn collect_wires(&self, choice: ChoiceId, wires: &mut Vec<NetId>) {
        for step in self.steps_in_arms(choice) {
            match step.kind {
                StepKind::Drive { net, .. } => {
                    if let NetKind::Wire(_) = self.module.nets[net].kind {
                        wires.push(net);
                    }
                }
                StepKind::Choice(inner) => self.collect_wires(inner, wires),
                _ => {}
            }
        }
    }

    fn steps_in_arms(&self, choice: ChoiceId) -> impl Iterator<Item = &Step<'a>> {
        let arms = self.module.logic.choices[choice].arms.clone();
        arms.flat_map(|arm| self.steps_in(Some(arm)))
    }
}

struct Collector<'a, 'l> {
    module: &'a Module,
    locator: &'l Locator<'l>,
    steps: Vec<Step<'a>>,
}

impl<'a> Collector<'a, '_> {
    fn add(&mut self, kind: StepKind<'a>, within: Option<ArmId>, origin: Origin) {
        self.steps.push(Step { kind, source: self.locator.locate(origin), within });
    }

    fn add_all(&mut self) {
        let module = self.module;
        for (id, net) in module.nets.iter() {
            // A port that a platform adds has no statement in this module.
            if net.signal.is_some() {
                self.add_net(id, &net.kind);
            }
        }
        for (id, choice) in module.logic.choices.iter() {
            if choice.kind == ChoiceKind::Statement {
                self.add(StepKind::Choice(id), choice.within, choice.origin);
            }
        }
        for statement in &module.lets {
            self.add(StepKind::Let(statement), statement.within, statement.origin);
        }
        for join in &module.joins {
            self.add(StepKind::Join(join), None, join.origin);
        }
        for instance in module.instances.values() {
            self.add(StepKind::Instance(instance), None, instance.origin);
        }
        for dependency in &module.dependencies {
            self.add(StepKind::Dependency, dependency.within, dependency.origin);
        }
    }

    fn add_net(&mut self, net: NetId, kind: &'a NetKind) {
        match kind {
            NetKind::Input | NetKind::InstanceOutput(_) => {}
            NetKind::Wire(value) => self.add_drivers(net, *value, None),
            NetKind::Register(register) => self.add_drivers(net, register.next, None),
            NetKind::Memory(memory) => {
                for port in &memory.write_ports {
                    let address = Some(port.address);
                    let drive = StepKind::Drive { net, address, value: port.value };
                    self.add(drive, port.within, port.origin);
                }
            }
            NetKind::Line(drivers) => {
                for driver in drivers {
                    self.add(StepKind::DriveLine(net, driver), driver.within, driver.origin);
                }
            }
        }
    }

    /// Takes the value of a wire or register apart into its drivers.
    ///
    /// The cases in which no driver acts need no step. A Verilog register holds there by itself,
    /// and `wires` makes a wire undefined.
    fn add_drivers(&mut self, net: NetId, value: ValueId, within: Option<ArmId>) {
        let node = &self.module.logic.values[value];
        match &node.kind {
            &ValueKind::Driven(value) => {
                self.add(StepKind::Drive { net, address: None, value }, within, node.origin);
            }
            ValueKind::Choose(choose) => {
                for case in &choose.cases {
                    self.add_drivers(net, case.value, Some(case.arm));
                }
            }
            // A register with no driver at all.
            ValueKind::Net(held) if *held == net => {}
            other => panic!("`{}` gets {other:?} from no driver", self.module.nets[net].path),
        }
    }
}
