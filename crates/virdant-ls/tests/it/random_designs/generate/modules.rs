//! Modules, their signals and their drivers.

use super::{
    super::{
        design::{Block, Instance, Module, Role, Signal, Statement},
        types::Type,
    },
    Generator, Variable,
};

impl Generator {
    pub(super) fn add_modules(&mut self) {
        for _ in 0..self.rng.usize(..3) {
            let (name, generic) = (self.name("M"), self.is_later() && !self.one_in(3));
            self.add_module(name, generic);
        }
        self.add_module("Top".to_owned(), false);
    }

    fn add_module(&mut self, name: String, generic: bool) {
        let mut module = Module {
            name,
            generic,
            signals: Vec::new(),
            instances: Vec::new(),
            statements: Vec::new(),
        };
        self.in_item(generic, |this| this.fill(&mut module));
        self.design.modules.push(module.into());
    }

    fn fill(&mut self, module: &mut Module) {
        self.scope.clear();
        self.memories.clear();
        // Registers come first, while nothing is in scope that their initial values could read.
        module.signals = self.several(0, 4, Generator::register);
        if self.is_later() {
            module.signals.extend(self.several(0, 2, Generator::memory));
        }
        let mut clocked: Vec<usize> = (0..module.signals.len()).collect();
        // Two inputs of a type give its comparisons something to compare.
        let mut inputs = self.palette.clone();
        inputs.extend(self.palette.iter().filter(|ty| ty.is_tagged() || self.rng.bool()).cloned());
        for ty in inputs {
            module.signals.push(Signal {
                name: self.name("in"),
                ty,
                role: Role::Incoming,
                outgoing: false,
            });
        }
        self.bring_into_scope(&module.signals);
        for _ in 0..self.rng.usize(1..6) {
            self.add_wires(module, &mut clocked);
            if !self.design.modules.is_empty() && module.instances.len() < 2 {
                self.add_instance(module);
            }
        }
        // Every module has an output, so that each instance is run.
        let last = module.signals.len();
        module.signals.push(Signal {
            name: self.name("out"),
            ty: self.any_type(),
            role: Role::Sink,
            outgoing: true,
        });
        clocked.push(last);
        self.add_drivers(module, clocked);
    }

    fn bring_into_scope(&mut self, signals: &[Signal]) {
        for Signal { name, ty, role, .. } in signals {
            let (name, ty) = (name.clone(), ty.clone());
            match role {
                Role::Sink | Role::InstanceInput => {}
                Role::Memory { depth, .. } => self.memories.push((name, ty, *depth)),
                _ => self.scope.push(Variable {
                    name,
                    ty,
                    hideable: matches!(role, Role::Incoming | Role::Wire),
                }),
            }
        }
    }

    fn register(&mut self) -> Signal {
        let ty = self.any_type();
        let initial = (self.is_later() && !self.one_in(3)).then(|| self.checked(&ty, 3));
        let outgoing = !self.is_2024() && self.one_in(3);
        Signal { name: self.name("r"), ty, role: Role::Register { initial }, outgoing }
    }

    fn memory(&mut self) -> Signal {
        let (depth, width) =
            (self.pick(&[1, 2, 4, 8]), self.pick(&[1_usize, 2, 4, 8, 16, 32, 64, 128]));
        let full = if width > 64 { 0 } else { depth * width.div_ceil(8) };
        let image = self.several(full.saturating_sub(1), full, |this| this.rng.u8(..));
        self.palette.push(Type::word(width));
        Signal {
            name: self.name("m"),
            ty: Type::word(width),
            role: Role::Memory { depth, image },
            outgoing: false,
        }
    }

    /// Some of the registers and memories in `undriven` share the wires' statements.
    fn add_wires(&mut self, module: &mut Module, undriven: &mut Vec<usize>) {
        let first = module.signals.len();
        module.signals.extend(self.several(1, 3, |this| {
            let (role, outgoing) = match this.rng.u8(..4) {
                0 => (Role::Sink, true),
                1 => (Role::Wire, !this.is_2024()),
                _ => (Role::Wire, false),
            };
            Signal { name: this.name("w"), ty: this.any_type(), role, outgoing }
        }));
        let targets = undriven
            .extract_if(.., |_| self.one_in(5))
            .chain(first..module.signals.len())
            .collect();
        self.add_drivers(module, targets);
        self.bring_into_scope(&module.signals[first..]);
    }

    fn add_instance(&mut self, module: &mut Module) {
        let inner = self.pick(&self.design.modules.clone());
        let (name, arguments) = (self.name("u"), self.arguments(inner.generic));
        let pin = |port: &Signal, role| Signal {
            name: format!("{name}.{}", port.name),
            ty: port.ty.with(&arguments),
            role,
            outgoing: false,
        };
        let first = module.signals.len();
        let inputs = inner.signals.iter().filter(|port| matches!(port.role, Role::Incoming));
        module.signals.extend(inputs.map(|port| pin(port, Role::InstanceInput)));
        self.add_drivers(module, (first..module.signals.len()).collect());
        for port in inner.signals.iter().filter(|port| port.outgoing) {
            let role =
                Role::InstanceOutput { instance: module.instances.len(), port: port.name.clone() };
            module.signals.push(pin(port, role));
        }
        self.bring_into_scope(&module.signals[first..]);
        module.instances.push(Instance { name, module: inner, arguments });
    }

    fn add_drivers(&mut self, module: &mut Module, mut targets: Vec<usize>) {
        self.rng.shuffle(&mut targets);
        let nesting = if self.is_2024() { 0 } else { 2 };
        module.statements.extend(self.drivers(&module.signals, &targets, nesting, true));
    }

    /// Drives each of `targets`, in choices up to `nesting` deep.
    fn drivers(
        &mut self,
        signals: &[Signal],
        mut targets: &[usize],
        nesting: usize,
        is_top: bool,
    ) -> Block {
        let mut block = Vec::new();
        while let Some(&target) = targets.first() {
            let signal = &signals[target];
            let mut count = 1;
            if nesting > 0 && self.one_in(if signal.is_clocked() { 2 } else { 5 }) {
                count = self.rng.usize(1..=targets.len().min(3));
                block.push(self.choice_statement(signals, &targets[..count], nesting - 1));
            } else {
                let is_roomy = is_top && !matches!(signal.role, Role::InstanceInput);
                let depth = self.rng.usize(..if is_roomy { 5 } else { 2 });
                let address = match signal.role {
                    Role::Memory { depth: words, .. } => Some(self.address(words, 1)),
                    _ => None,
                };
                let value = if signal.ty == Type::Bit {
                    self.condition(depth)
                } else {
                    self.checked(&signal.ty, depth)
                };
                block.push(Statement::Drive { target, address, value });
            }
            targets = &targets[count..];
        }
        block
    }

    fn choice_statement(
        &mut self,
        signals: &[Signal],
        targets: &[usize],
        nesting: usize,
    ) -> Statement {
        let exhaustive =
            targets.iter().any(|&target| !signals[target].is_clocked()) || self.rng.bool();
        let mut undriven = targets.to_vec();
        let mut choice = self.choice(1, exhaustive, |this| {
            let omission_odds = |target: usize| if signals[target].is_clocked() { 3 } else { 25 };
            let kept: Vec<_> = targets
                .iter()
                .copied()
                .filter(|&target| !this.one_in(omission_odds(target)))
                .collect();
            undriven.retain(|target| !kept.contains(target));
            this.drivers(signals, &kept, nesting, false)
        });
        if !undriven.is_empty() {
            choice =
                self.choice(1, exhaustive, |this| this.drivers(signals, targets, nesting, false));
        }
        Statement::Choice(choice)
    }
}
