//! Runs a module and its instances, one clock cycle at a time.
//!
//! A cycle is: `set` each input, `propagate`, `observe` the signals, and `tick`.

use std::{collections::HashMap, rc::Rc};

use super::{
    bits::{self, Bits},
    design::{Expr, Module, SignalIndex, SignalKind, Statement},
    evaluate::{Bindings, Decision, Evaluator, Value},
    types::{Arguments, Dialect, substitute_arguments},
};

pub(super) struct Machine {
    module: Rc<Module>,
    state: Evaluator,
    /// In the order of `module.instances`.
    instances: Vec<Machine>,
}

/// The value of one signal in one cycle.
pub(super) struct Observation {
    /// The signal's hierarchical name in Verilog.
    pub(super) path: String,
    pub(super) value: Value,
}

/// What a module's statements do to one signal in one cycle.
enum Effect {
    /// No driver is reached. A register then keeps its value, and a wire is undefined.
    Undriven,
    /// The address is 0 unless the signal is a memory.
    Driven { address: usize, value: Value },
    /// Which driver is reached, or which word it writes, depends on an undefined value.
    Unknown,
}

impl Machine {
    pub(super) fn power_up(module: &Rc<Module>, arguments: Arguments, dialect: Dialect) -> Machine {
        let mut instances = Vec::new();
        for instance in &module.instances {
            let instance_arguments = substitute_arguments(&instance.arguments, &arguments);
            instances.push(Machine::power_up(&instance.module, instance_arguments, dialect));
        }
        let mut state =
            Evaluator { dialect, arguments, signals: HashMap::new(), memories: HashMap::new() };
        for signal in &module.signals {
            let width = state.width(&signal.ty);
            match &signal.kind {
                SignalKind::Register { initial } => {
                    let value = power_up_value(&state, initial.as_ref(), width);
                    state.signals.insert(signal.name.clone(), value);
                }
                SignalKind::Memory { depth, image } => {
                    let words = power_up_words(image, *depth, width);
                    state.memories.insert(signal.name.clone(), words);
                }
                _ => {}
            }
        }
        Machine { module: module.clone(), state, instances }
    }

    pub(super) fn set(&mut self, signal: &str, value: Value) {
        self.state.signals.insert(signal.to_owned(), value);
    }

    /// Computes the combinational signals from the inputs, the registers and the memories.
    pub(super) fn propagate(&mut self) {
        let module = self.module.clone();
        let mut last_propagated = None;
        for (index, signal) in module.signals.iter().enumerate() {
            let value = match &signal.kind {
                SignalKind::Incoming | SignalKind::Register { .. } | SignalKind::Memory { .. } => {
                    continue;
                }
                SignalKind::InstanceOutput { instance, port } => {
                    // The outputs of an instance come together, after all its inputs.
                    if last_propagated != Some(*instance) {
                        self.propagate_instance(*instance);
                        last_propagated = Some(*instance);
                    }
                    self.instances[*instance].state.signals[port].clone()
                }
                SignalKind::Outgoing | SignalKind::Wire | SignalKind::InstanceInput => {
                    match self.effect_on(index) {
                        Effect::Driven { value, .. } => value,
                        Effect::Undriven | Effect::Unknown => None,
                    }
                }
            };
            self.set(&signal.name, value);
        }
    }

    fn propagate_instance(&mut self, index: usize) {
        let instance = &self.module.instances[index];
        let machine = &mut self.instances[index];
        for input in instance.module.inputs() {
            let outer_name = format!("{}.{}", instance.name, input.name);
            machine.set(&input.name, self.state.signals[&outer_name].clone());
        }
        machine.propagate();
    }

    /// A rising edge of the clock.
    pub(super) fn tick(&mut self) {
        for instance in &mut self.instances {
            instance.tick();
        }
        // Every driver reads the values from before the edge, so nothing is written until all
        // are evaluated.
        let module = self.module.clone();
        let mut updates = Vec::new();
        for (index, signal) in module.signals.iter().enumerate() {
            if signal.is_clocked() {
                updates.push((&signal.name, self.effect_on(index)));
            }
        }
        for (name, effect) in updates {
            match (self.state.memories.get_mut(name), effect) {
                (_, Effect::Undriven) => {}
                (Some(words), Effect::Driven { address, value }) => words[address] = value,
                (Some(words), Effect::Unknown) => words.fill(None),
                (None, Effect::Driven { value, .. }) => self.set(name, value),
                (None, Effect::Unknown) => self.set(name, None),
            }
        }
    }

    fn effect_on(&self, target: SignalIndex) -> Effect {
        self.effect_of_block(&self.module.statements, target, &Bindings::default())
    }

    fn effect_of_block(
        &self,
        block: &[Statement],
        target: SignalIndex,
        bindings: &Bindings,
    ) -> Effect {
        // At most one statement of a block drives a given signal.
        let Some(statement) = block.iter().find(|statement| drives(statement, target)) else {
            return Effect::Undriven;
        };
        match statement {
            Statement::Drive { address: None, value, .. } => {
                Effect::Driven { address: 0, value: self.state.value(value, bindings) }
            }
            Statement::Drive { address: Some(address), value, .. } => {
                let Some(address) = self.state.value(address, bindings) else {
                    return Effect::Unknown;
                };
                let value = self.state.value(value, bindings);
                Effect::Driven { address: bits::to_number(&address), value }
            }
            Statement::Choice(choice) => match self.state.decide(choice, bindings) {
                Decision::Arm(arm, arm_bindings) => {
                    self.effect_of_block(arm, target, &arm_bindings)
                }
                Decision::NoArm => Effect::Undriven,
                Decision::Undefined => Effect::Unknown,
            },
        }
    }

    /// Each port, wire and register that has any bits, here and in the instances below.
    ///
    /// `scope` is this instance's hierarchical name in Verilog.
    pub(super) fn observe(&self, scope: &str) -> Vec<Observation> {
        let mut observations = Vec::new();
        for signal in &self.module.signals {
            let is_observed = matches!(
                signal.kind,
                SignalKind::Incoming
                    | SignalKind::Outgoing
                    | SignalKind::Wire
                    | SignalKind::Register { .. }
            );
            if is_observed && self.state.width(&signal.ty) > 0 {
                let path = format!("{scope}.\\{} ", signal.name);
                let value = self.state.signals[&signal.name].clone();
                observations.push(Observation { path, value });
            }
        }
        for (instance, machine) in self.module.instances.iter().zip(&self.instances) {
            observations.extend(machine.observe(&format!("{scope}.\\{} ", instance.name)));
        }
        observations
    }
}

/// Whether the statement is, or holds, a driver of `signal`.
fn drives(statement: &Statement, signal: SignalIndex) -> bool {
    match statement {
        Statement::Drive { target, .. } => *target == signal,
        Statement::Choice(choice) => {
            choice.bodies().into_iter().flatten().any(|inner| drives(inner, signal))
        }
    }
}

/// Without an `initial`, a register starts at 1 in edition 2024 and at 0 in edition 2026.
fn power_up_value(state: &Evaluator, initial: Option<&Expr>, width: usize) -> Value {
    match initial {
        Some(initial) => state.value(initial, &Bindings::default()),
        None if state.dialect == Dialect::Edition2024 => Some(bits::from_number(1, width)),
        None => Some(bits::from_number(0, width)),
    }
}

/// A word takes whole bytes of the image, the highest first. Words past its end are undefined.
fn power_up_words(image: &[u8], depth: usize, width: usize) -> Vec<Value> {
    let mut words = Vec::new();
    for bytes in image.chunks(width.div_ceil(8)) {
        let mut word = Bits::new();
        for &byte in bytes.iter().rev() {
            word.extend(bits::from_number(byte.into(), 8));
        }
        words.push(Some(bits::resized(&word, width)));
    }
    words.resize(depth, None);
    words
}
