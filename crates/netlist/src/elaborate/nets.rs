//! Builds a module's nets, ports and instances, once its statements are known.

use std::mem;

use la_arena::Arena;
use virdant_hir::{
    Direction, SignalKind,
    queries::{self as hir, ComponentKind, SignalId, body, rules, signature},
};

use super::{Builder, Scope, statements::Statements};
use crate::{
    Instance, InstanceId, Logic, Memory, Net, NetKind, Origin, Port, Register, ValueId, ValueKind,
    module::net_of,
};

impl Builder<'_, '_> {
    pub(super) fn instances(&self) -> Arena<Instance> {
        let mut instances = Arena::new();
        for component in self.scope.body.components.values() {
            if let ComponentKind::Instance { module, parameters } = &component.kind {
                let module = module.as_ref().and_then(|module| module.substitute(self.scope.args));
                let Some(module) = module else {
                    panic!("the module of the instance `{}` is not known", component.name);
                };
                instances.alloc(self.instance(component, module, parameters));
            }
        }
        instances
    }

    fn instance(
        &self,
        component: &hir::Component,
        module: virdant_hir::Applied,
        own_parameters: &[hir::Parameter],
    ) -> Instance {
        let mut ports = Vec::new();
        for (signal, port) in component.signal_ids().zip(&signature(self.db, module.item).ports) {
            let net = net_of(signal);
            ports.push(Port { name: port.name.clone(), direction: port.direction, net });
        }
        let parameters = if module.item.info(self.db).is_ext {
            body(self.db, module.item).parameter_values(own_parameters)
        } else {
            Vec::new()
        };
        Instance {
            name: component.name.clone(),
            module,
            ports,
            parameters,
            docs: component.docs.clone(),
            origin: self.origin(component.source),
        }
    }

    /// A net for each signal. Their drivers are taken out of `statements`.
    pub(super) fn nets(
        &mut self,
        statements: &mut Statements,
        instances: &Arena<Instance>,
    ) -> Arena<Net> {
        let body = self.scope.body;
        let mut nets = Arena::with_capacity(body.signals.len());
        // The instances are in the order of their components.
        let mut instances = instances.iter().map(|(instance, _)| instance);
        for component in body.components.values() {
            let (instance, mut docs) = match component.kind {
                ComponentKind::Instance { .. } => (instances.next(), None),
                _ => (None, component.docs.clone()),
            };
            for signal in component.signal_ids() {
                nets.alloc(Net {
                    path: body[signal].path.clone(),
                    ty: self.ty(&body[signal].ty),
                    kind: self.net_kind(signal, instance, statements),
                    signal: Some(signal),
                    docs: docs.take(),
                    origin: self.origin(component.source),
                });
            }
        }
        nets
    }

    /// `instance` is the one that the signal is a port of, if any.
    fn net_kind(
        &mut self,
        id: SignalId,
        instance: Option<InstanceId>,
        statements: &mut Statements,
    ) -> NetKind {
        let signal = &self.scope.body[id];
        let net = net_of(id);
        let value = statements.values.get(net).copied();
        match signal.kind {
            SignalKind::Incoming | SignalKind::Source => match instance {
                Some(instance) => NetKind::InstanceOutput(instance),
                None => NetKind::Input,
            },
            SignalKind::Outgoing
            | SignalKind::OutgoingWire
            | SignalKind::Wire
            | SignalKind::Sink => NetKind::Wire(value.unwrap_or_else(|| self.undriven_clock(id))),
            SignalKind::Reg | SignalKind::OutgoingReg => {
                NetKind::Register(self.register(id, value))
            }
            SignalKind::Memory => NetKind::Memory(Box::new(self.memory(id, statements))),
            SignalKind::Line => {
                NetKind::Line(statements.line_drivers.remove(&net).unwrap_or_default())
            }
        }
    }

    /// A `Clock` output is the one wire that the checks allow to have no driver. In a netlist every
    /// wire has one, so its declaration drives it with an undefined value.
    fn undriven_clock(&mut self, id: SignalId) -> ValueId {
        let body = self.scope.body;
        assert!(body[id].ty == virdant_hir::Ty::Clock, "`{}` has no driver", body[id].path);
        let declaration = self.origin(body.component_of(id).source);
        let undefined = self.without_driver(id, declaration);
        self.add(ValueKind::Driven(undefined), self.logic.values[undefined].ty, declaration)
    }

    /// `next` is `None` for a register that nothing drives.
    fn register(&mut self, id: SignalId, next: Option<ValueId>) -> Register {
        let body = self.scope.body;
        let signal = &body[id];
        let declaration = self.origin(body[signal.component].source);
        let Some(clock) = signal.clock else { panic!("`{}` has no clock", signal.path) };
        let power_up = match signal.initial {
            Some(initial) => self.driven(initial.value, self.origin(initial.source)),
            None => {
                let rules = rules(self.db, self.scope.item.file(self.db));
                let ty = self.ty(&signal.ty);
                self.implied_constant(rules.power_up_value, ty, declaration)
            }
        };
        Register {
            clock: self.value(clock),
            next: next.unwrap_or_else(|| self.without_driver(id, declaration)),
            power_up,
        }
    }

    fn memory(&mut self, id: SignalId, statements: &mut Statements) -> Memory {
        let body = self.scope.body;
        let signal = &body[id];
        let ComponentKind::Memory(memory) = &body[signal.component].kind else {
            panic!("`{}` is not declared as a memory", signal.path);
        };
        let address_width =
            memory.address_width.as_ref().expect("a memory without errors has a depth");
        let image = memory.image.as_ref().map(|image| image.words.clone());
        Memory {
            depth: 1 << self.number(address_width),
            clock: signal.clock.map(|clock| self.value(clock)),
            image,
            read_ports: Vec::new(),
            write_ports: statements.write_ports.remove(&net_of(id)).unwrap_or_default(),
            style: memory.style,
        }
    }

    /// The module's ports. Those that only its platform declares get their nets here.
    pub(super) fn ports(&mut self, nets: &mut Arena<Net>) -> Vec<Port> {
        let mut ports = Vec::new();
        for (position, port) in signature(self.db, self.scope.item).ports.iter().enumerate() {
            let net = if port.is_added {
                nets.alloc(self.added_net(port))
            } else {
                net_of(self.scope.body.ports[position])
            };
            ports.push(Port { name: port.name.clone(), direction: port.direction, net });
        }
        ports
    }

    fn added_net(&mut self, port: &virdant_hir::Port) -> Net {
        let kind = match port.direction {
            Direction::In => NetKind::Input,
            Direction::Out => NetKind::Wire(self.platform_default(port)),
            Direction::InOut => NetKind::Line(Vec::new()),
        };
        Net {
            path: port.name.clone(),
            ty: self.ty(&port.ty),
            kind,
            signal: None,
            docs: None,
            origin: Origin::of_item(self.scope.item),
        }
    }

    /// The value that the platform gives to an output that the module leaves out.
    fn platform_default(&mut self, port: &virdant_hir::Port) -> ValueId {
        let platform = signature(self.db, self.scope.item).platform;
        let platform = platform.expect("only a platform adds ports");
        let module_scope = mem::replace(&mut self.scope, Scope::new(self.db, platform, &[]));
        let declared = self.scope.body.signals.values().find(|signal| signal.path == port.name);
        let Some(default) = declared.and_then(|signal| signal.initial) else {
            panic!("the platform has no default for `{}`", port.name);
        };
        let value = self.driven(default.value, self.origin(default.source));
        self.scope = module_scope;
        value
    }
}

/// Lists each read with its memory. This comes last, since even a clock may read a memory.
pub(super) fn add_read_ports(nets: &mut Arena<Net>, logic: &Logic) {
    for (id, value) in logic.values.iter() {
        if let ValueKind::Read { memory, .. } = value.kind
            && let NetKind::Memory(memory) = &mut nets[memory].kind
        {
            memory.read_ports.push(id);
        }
    }
}
