//! Runs a module and its instances, one clock cycle at a time.

use std::{collections::HashMap, rc::Rc};

use super::{
    bits::{self, Bits},
    design::{Module, Role, Statement},
    evaluate::{Bindings, Evaluator, Taken, Value},
    types::{self, Arguments, Dialect},
};

pub(super) struct Machine {
    module: Rc<Module>,
    state: Evaluator,
    instances: Vec<Machine>,
}

enum Driven {
    /// A register then holds, and a wire is undefined.
    Nothing,
    To {
        address: usize,
        value: Value,
    },
}

impl Machine {
    pub(super) fn power_up(module: &Rc<Module>, arguments: Arguments, dialect: Dialect) -> Machine {
        let instances = (module.instances.iter())
            .map(|inner| {
                Machine::power_up(
                    &inner.module,
                    types::substituted(&inner.arguments, &arguments),
                    dialect,
                )
            })
            .collect();
        let mut state =
            Evaluator { dialect, arguments, signals: HashMap::new(), memories: HashMap::new() };
        for signal in &module.signals {
            let (name, width) = (signal.name.clone(), state.width(&signal.ty));
            if let Role::Register { initial } = &signal.role {
                let unset = bits::from_number((dialect == Dialect::Edition2024).into(), width);
                let value = initial
                    .as_ref()
                    .map_or(Some(unset), |initial| state.value(initial, &Vec::new()));
                state.signals.insert(name, value);
            } else if let Role::Memory { depth, image } = &signal.role {
                let words =
                    image.chunks(width.div_ceil(8)).map(|bytes| Some(image_word(bytes, width)));
                state
                    .memories
                    .insert(name, words.chain(std::iter::repeat(None)).take(*depth).collect());
            }
        }
        Machine { module: module.clone(), state, instances }
    }

    pub(super) fn set(&mut self, input: &str, value: Value) {
        self.state.signals.insert(input.to_owned(), value);
    }

    /// Brings the combinational signals in line with the inputs and the registers.
    pub(super) fn settle(&mut self) {
        let module = self.module.clone();
        let mut settled = None;
        for (target, signal) in module.signals.iter().enumerate() {
            let value = match &signal.role {
                Role::Incoming | Role::Register { .. } | Role::Memory { .. } => continue,
                Role::InstanceOutput { instance, port } => {
                    if settled.replace(instance) != Some(instance) {
                        self.settle_instance(*instance);
                    }
                    self.instances[*instance].state.signals[port].clone()
                }
                _ => match self.driven(&module.statements, target, &Vec::new()) {
                    Some(Driven::To { value, .. }) => value,
                    _ => None,
                },
            };
            self.set(&signal.name, value);
        }
    }

    fn settle_instance(&mut self, index: usize) {
        let (instance, machine) = (&self.module.instances[index], &mut self.instances[index]);
        for port in
            instance.module.signals.iter().filter(|signal| matches!(signal.role, Role::Incoming))
        {
            machine.set(
                &port.name,
                self.state.signals[&format!("{}.{}", instance.name, port.name)].clone(),
            );
        }
        machine.settle();
    }

    /// A rising edge of the clock.
    pub(super) fn tick(&mut self) {
        self.instances.iter_mut().for_each(Machine::tick);
        let clocked =
            self.module.signals.iter().enumerate().filter(|(_, signal)| signal.is_clocked());
        let updates: Vec<_> = clocked
            .map(|(target, signal)| {
                (&signal.name, self.driven(&self.module.statements, target, &Vec::new()))
            })
            .collect();
        for (name, driven) in updates {
            let words = match self.state.memories.get_mut(name) {
                Some(words) => words,
                None => std::slice::from_mut(self.state.signals.get_mut(name).unwrap()),
            };
            match driven {
                Some(Driven::To { address, value }) => words[address] = value,
                Some(Driven::Nothing) => {}
                None => words.fill(None),
            }
        }
    }

    /// What `block` does to a signal, or `None` if that hangs on an undefined value.
    fn driven(&self, block: &[Statement], target: usize, bindings: &Bindings) -> Option<Driven> {
        match block.iter().find(|statement| drives(statement, target)) {
            None => Some(Driven::Nothing),
            Some(Statement::Drive { address, value, .. }) => {
                let address = address
                    .as_ref()
                    .map_or(Some(Vec::new()), |address| self.state.value(address, bindings))?;
                Some(Driven::To {
                    address: bits::to_number(&address),
                    value: self.state.value(value, bindings),
                })
            }
            Some(Statement::Choice(choice)) => match self.state.choose(choice, bindings)? {
                Taken::Arm(arm, bindings) => self.driven(arm, target, &bindings),
                Taken::Nothing => Some(Driven::Nothing),
            },
        }
    }

    /// Each port, wire and register that has bits, here and below, by its hierarchical name in Verilog.
    pub(super) fn observe(&self, scope: &str, found: &mut Vec<(String, Value)>) {
        for signal in &self.module.signals {
            let is_own = matches!(
                signal.role,
                Role::Incoming | Role::Sink | Role::Wire | Role::Register { .. }
            );
            if is_own && self.state.width(&signal.ty) > 0 {
                found.push((
                    format!("{scope}.\\{} ", signal.name),
                    self.state.signals[&signal.name].clone(),
                ));
            }
        }
        for (instance, machine) in self.module.instances.iter().zip(&self.instances) {
            machine.observe(&format!("{scope}.\\{} ", instance.name), found);
        }
    }
}

fn drives(statement: &Statement, signal: usize) -> bool {
    match statement {
        Statement::Drive { target, .. } => *target == signal,
        Statement::Choice(choice) => {
            choice.bodies().into_iter().flatten().any(|inner| drives(inner, signal))
        }
    }
}

fn image_word(bytes: &[u8], width: usize) -> Bits {
    let bits: Bits =
        bytes.iter().rev().flat_map(|&byte| bits::from_number(byte.into(), 8)).collect();
    bits::resized(&bits, width, false)
}
