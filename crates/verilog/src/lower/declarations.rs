//! Lowers what a module declares: its nets with their clocks and power-up values, its ports and
//! its instances.

use virdant_hir::Direction;
use virdant_netlist::{self as netlist, Net, NetId, NetKind, ValueId};

use super::{Lowerer, variable_of};
use crate::{
    style::Style,
    tree::{
        Connection, Expr, ExprKind, Instance, Memory, Parameter, PartKind, Port, PowerUp, Storage,
        Variable, VariableId,
    },
};

impl Lowerer<'_> {
    /// Adds a variable for each net.
    pub(super) fn declare_nets(&mut self) {
        let module = self.module;
        for net in module.nets.values() {
            let width = module.types[net.ty].width;
            let wire = Variable::wire(net.path.clone(), width, self.locate(net.origin));
            self.frame.variables.alloc(Variable { docs: net.docs.clone(), ..wire });
        }
        // This may add temporaries, so it waits until each net has its position.
        for (id, net) in module.nets.iter() {
            if self.width_of(variable_of(id)) > 0 {
                self.add_storage(id, net);
            }
        }
    }

    /// Makes a register or memory of the net's variable, if the net is one.
    fn add_storage(&mut self, id: NetId, net: &Net) {
        let variable = variable_of(id);
        self.frame.feeds = net.path.clone();
        self.frame.source = self.frame.variables[variable].source;
        match &net.kind {
            NetKind::Register(register) => {
                let value = self.constant_value(register.power_up);
                let source = self.locate(self.frame.logic.values[register.power_up].origin);
                let power_up = Box::new(PowerUp { value, source });
                self.frame.variables[variable].storage = Storage::Register(power_up);
                self.add_clock(id, register.clock);
            }
            NetKind::Memory(memory) => {
                let image = memory.image.clone();
                let declared = Box::new(Memory { depth: memory.depth, style: memory.style, image });
                self.frame.variables[variable].storage = Storage::Memory(declared);
                if let Some(clock) = memory.clock {
                    self.add_clock(id, clock);
                }
            }
            NetKind::Input | NetKind::InstanceOutput(_) | NetKind::Wire(_) | NetKind::Line(_) => {}
        }
    }

    /// A clock that is more than a variable or one of its bits gets a wire of its own.
    fn add_clock(&mut self, net: NetId, clock: ValueId) {
        let mut clock = self.value(clock);
        if !matches!(clock.kind, ExprKind::Variable(_) | ExprKind::Slice { .. }) {
            clock = self.temporary(clock, "clock");
        }
        self.clocks.insert(net, clock);
    }

    fn constant_value(&mut self, value: ValueId) -> Expr {
        self.frame.folds_constants = true;
        let value = self.value(value);
        self.frame.folds_constants = false;
        value
    }

    pub(super) fn ports(&mut self) -> Vec<Port> {
        let mut ports = Vec::new();
        for port in &self.module.ports {
            let variable = variable_of(port.net);
            if self.width_of(variable) > 0 {
                self.add_platform_default(port.net);
            } else if self.style == Style::Escaped {
                self.make_placeholder(variable, port.direction);
            } else {
                // Edition 2024 leaves out a port of no bits.
                continue;
            }
            self.frame.variables[variable].is_port = true;
            ports.push(Port { variable, direction: port.direction });
        }
        ports
    }

    /// Drives the net if it is an output that the module leaves to its platform.
    fn add_platform_default(&mut self, id: NetId) {
        let net = &self.module.nets[id];
        if let (NetKind::Wire(default), None) = (&net.kind, net.signal) {
            let variable = variable_of(id);
            self.frame.feeds = net.path.clone();
            self.frame.source = self.frame.variables[variable].source;
            let value = self.constant_value(*default);
            self.add_assign(variable, value, self.frame.source);
        }
    }

    /// Keeps a port of no bits as one bit. It is driven with 0 if it flows `Out` of this module.
    fn make_placeholder(&mut self, variable: VariableId, direction: Direction) {
        self.frame.variables[variable].storage = Storage::Placeholder;
        if direction == Direction::Out {
            self.add_assign(variable, Expr::bit(false), self.frame.variables[variable].source);
        }
    }

    pub(super) fn instance(&mut self, instance: &netlist::Instance) -> PartKind {
        // The ports are spelled as the other module's package spells them.
        let style = Style::of(self.db, instance.module.item.file(self.db));
        let mut connections = Vec::new();
        for port in &instance.ports {
            let variable = variable_of(self.net_to_connect(port.net));
            if self.width_of(variable) == 0 {
                match style {
                    Style::Plain => continue,
                    Style::Escaped => self.make_placeholder(variable, port.direction.flipped()),
                }
            }
            connections.push(Connection { port: style.path_name(&port.name), variable });
        }
        let mut parameters = Vec::new();
        for (name, value) in &instance.parameters {
            parameters.push(Parameter { name: name.clone(), value: value.verilog() });
        }
        PartKind::Instance(Box::new(Instance {
            name: instance.name.clone(),
            docs: instance.docs.clone(),
            module: self.module_names.of(self.db, &instance.module),
            parameters,
            connections,
        }))
    }
}
