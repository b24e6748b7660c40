//! Makes modules, with their signals, instances and drivers.
//!
//! A combinational signal comes into scope only after its driver is made. So no driver can read
//! its own target, however indirectly, and the design has no combinational loop.

use std::rc::Rc;

use super::{Generator, Memory, Variable, choices::Coverage};
use crate::random_designs::{
    design::{Block, Instance, Module, Signal, SignalIndex, SignalKind, Statement},
    types::{Genericity, Type},
};

/// How deep choice statements nest.
const MAX_NESTING: usize = 2;

impl Generator {
    pub(super) fn add_modules(&mut self) {
        for _ in 0..self.rng.usize(..3) {
            let name = self.fresh_name("M");
            let is_generic = self.has_later_forms() && !self.one_in(3);
            self.add_module(name, if is_generic { Genericity::Generic } else { Genericity::Plain });
        }
        self.add_module("Top".to_owned(), Genericity::Plain);
    }

    fn add_module(&mut self, name: String, genericity: Genericity) {
        let mut module = Module {
            name,
            genericity,
            signals: Vec::new(),
            instances: Vec::new(),
            statements: Vec::new(),
        };
        self.in_item(genericity, |this| this.fill_module(&mut module));
        self.design.modules.push(Rc::new(module));
    }

    fn fill_module(&mut self, module: &mut Module) {
        self.scope.clear();
        self.memories.clear();
        // An initial value must be constant, so registers are made while the scope is empty.
        module.signals = self.several(0, 4, Generator::register);
        if self.has_later_forms() {
            module.signals.extend(self.several(0, 2, Generator::memory));
        }
        let mut undriven: Vec<SignalIndex> = (0..module.signals.len()).collect();
        self.add_inputs(module);
        self.bring_into_scope(&module.signals);

        for _ in 0..self.rng.usize(1..6) {
            self.add_wires(module, &mut undriven);
            if !self.design.modules.is_empty() && module.instances.len() < 2 {
                self.add_instance(module);
            }
        }

        // The machine runs an instance when it needs an output, so every module must have one.
        let name = self.fresh_name("out");
        let ty = self.any_type();
        undriven.push(module.signals.len());
        module.signals.push(Signal { name, ty, kind: SignalKind::Outgoing, is_output: true });
        self.add_drivers(module, undriven);
    }

    fn bring_into_scope(&mut self, signals: &[Signal]) {
        for signal in signals {
            let name = signal.name.clone();
            let ty = signal.ty.clone();
            match signal.kind {
                SignalKind::Outgoing | SignalKind::InstanceInput => {}
                SignalKind::Memory { depth, .. } => {
                    self.memories.push(Memory { name, word_type: ty, depth });
                }
                SignalKind::Incoming | SignalKind::Wire => {
                    self.scope.push(Variable { name, ty, can_be_shadowed: true });
                }
                SignalKind::Register { .. } | SignalKind::InstanceOutput { .. } => {
                    self.scope.push(Variable { name, ty, can_be_shadowed: false });
                }
            }
        }
    }

    fn register(&mut self) -> Signal {
        let ty = self.any_type();
        let has_initial = self.has_later_forms() && !self.one_in(3);
        let initial = if has_initial { Some(self.expr(&ty, 3)) } else { None };
        let is_output = !self.is_2024() && self.one_in(3);
        Signal { name: self.fresh_name("r"), ty, kind: SignalKind::Register { initial }, is_output }
    }

    fn memory(&mut self) -> Signal {
        let depth = self.pick(&[1, 2, 4, 8]);
        let width: usize = self.pick(&[1, 2, 4, 8, 16, 32, 64, 128]);
        // Only words of up to 64 bits can have an image. It is full, or one byte short.
        let full_size = if width > 64 { 0 } else { depth * width.div_ceil(8) };
        let image = self.several(full_size.saturating_sub(1), full_size, |this| this.rng.u8(..));
        // With its type in the palette, the memory stands a chance of being read.
        let ty = Type::word(width);
        self.palette.push(ty.clone());
        let kind = SignalKind::Memory { depth, image };
        Signal { name: self.fresh_name("m"), ty, kind, is_output: false }
    }

    /// Adds an input of each type. Many types get a second, which gives `==` something to compare.
    fn add_inputs(&mut self, module: &mut Module) {
        let mut types = self.palette.clone();
        for ty in &self.palette {
            if ty.is_tagged() || self.rng.bool() {
                types.push(ty.clone());
            }
        }
        for ty in types {
            let name = self.fresh_name("in");
            module.signals.push(Signal { name, ty, kind: SignalKind::Incoming, is_output: false });
        }
    }

    /// Adds a few wires with their drivers.
    ///
    /// Some of the registers and memories in `undriven` are driven along with them, so that one
    /// choice statement can hold both kinds of driver.
    fn add_wires(&mut self, module: &mut Module, undriven: &mut Vec<SignalIndex>) {
        let first_new = module.signals.len();
        module.signals.extend(self.several(1, 3, Generator::wire));
        let mut targets: Vec<SignalIndex> = undriven.extract_if(.., |_| self.one_in(5)).collect();
        targets.extend(first_new..module.signals.len());
        self.add_drivers(module, targets);
        self.bring_into_scope(&module.signals[first_new..]);
    }

    /// An `outgoing`, an `outgoing wire` or a `wire`.
    fn wire(&mut self) -> Signal {
        let (kind, is_output) = match self.rng.u8(..4) {
            0 => (SignalKind::Outgoing, true),
            1 if !self.is_2024() => (SignalKind::Wire, true),
            _ => (SignalKind::Wire, false),
        };
        Signal { name: self.fresh_name("w"), ty: self.any_type(), kind, is_output }
    }

    fn add_instance(&mut self, module: &mut Module) {
        let inner = self.pick(&self.design.modules.clone());
        let name = self.fresh_name("u");
        let arguments = self.arguments_for(inner.genericity);
        let instance = Instance { name, module: inner, arguments };

        let first_input = module.signals.len();
        for input in instance.module.inputs() {
            module.signals.push(instance_port(&instance, input, SignalKind::InstanceInput));
        }
        let first_output = module.signals.len();
        self.add_drivers(module, (first_input..first_output).collect());

        for output in instance.module.outputs() {
            let port = output.name.clone();
            let kind = SignalKind::InstanceOutput { instance: module.instances.len(), port };
            module.signals.push(instance_port(&instance, output, kind));
        }
        self.bring_into_scope(&module.signals[first_output..]);
        module.instances.push(instance);
    }

    fn add_drivers(&mut self, module: &mut Module, mut targets: Vec<SignalIndex>) {
        self.rng.shuffle(&mut targets);
        let statements = self.block(&module.signals, &targets, 0);
        module.statements.extend(statements);
    }

    /// Statements that drive each of `targets`. `nesting` counts the choices around them.
    fn block(&mut self, signals: &[Signal], targets: &[SignalIndex], nesting: usize) -> Block {
        // Edition 2024 has choices only as expressions.
        let may_nest = !self.is_2024() && nesting < MAX_NESTING;
        let mut block = Block::new();
        let mut remaining = targets;
        while let Some(&target) = remaining.first() {
            let choice_odds = if signals[target].is_clocked() { 2 } else { 5 };
            if may_nest && self.one_in(choice_odds) {
                let count = self.rng.usize(1..=remaining.len().min(3));
                block.push(self.choice_statement(signals, &remaining[..count], nesting + 1));
                remaining = &remaining[count..];
            } else {
                block.push(self.driver(&signals[target], target, nesting));
                remaining = &remaining[1..];
            }
        }
        block
    }

    fn driver(&mut self, signal: &Signal, target: SignalIndex, nesting: usize) -> Statement {
        // Arms and the inputs of instances are many, so their values stay small.
        let stays_small = nesting > 0 || matches!(signal.kind, SignalKind::InstanceInput);
        let depth_limit = if stays_small { 2 } else { 5 };
        let depth = self.rng.usize(..depth_limit);
        let address = match signal.kind {
            SignalKind::Memory { depth: word_count, .. } => Some(self.address(word_count, 1)),
            _ => None,
        };
        let value = match &signal.ty {
            Type::Bit => self.condition(depth),
            ty => self.expr(ty, depth),
        };
        Statement::Drive { target, address, value }
    }

    /// A choice whose arms drive `targets`. An arm may leave some of them out.
    fn choice_statement(
        &mut self,
        signals: &[Signal],
        targets: &[SignalIndex],
        nesting: usize,
    ) -> Statement {
        // Only registers and memories may go without an arm, since they hold their values.
        let all_are_clocked = targets.iter().all(|&target| signals[target].is_clocked());
        let must_cover = !all_are_clocked || self.rng.bool();
        let coverage = if must_cover { Coverage::Exhaustive } else { Coverage::MayHaveGaps };

        let mut driven = Vec::new();
        let choice = self.choice(1, coverage, |this| {
            let kept = this.omit_some(signals, targets);
            driven.extend_from_slice(&kept);
            this.block(signals, &kept, nesting)
        });
        if targets.iter().all(|target| driven.contains(target)) {
            return Statement::Choice(choice);
        }
        // A signal that every arm left out would have no driver. Start again, and omit nothing.
        Statement::Choice(self.choice(1, coverage, |this| this.block(signals, targets, nesting)))
    }

    /// The targets that one arm drives.
    ///
    /// A wire is seldom left out, since it is then undefined, and cannot be compared.
    fn omit_some(&mut self, signals: &[Signal], targets: &[SignalIndex]) -> Vec<SignalIndex> {
        let mut kept = Vec::new();
        for &target in targets {
            let omission_odds = if signals[target].is_clocked() { 3 } else { 25 };
            if !self.one_in(omission_odds) {
                kept.push(target);
            }
        }
        kept
    }
}

/// A port of an instance, as a signal of the module around it.
fn instance_port(instance: &Instance, port: &Signal, kind: SignalKind) -> Signal {
    Signal {
        name: format!("{}.{}", instance.name, port.name),
        ty: port.ty.substitute(&instance.arguments),
        kind,
        is_output: false,
    }
}
