//! Checks nets, and that ports, instances and logic together give each exactly one driver.

use la_arena::ArenaMap;
use virdant_hir::{Direction, Ty};

use super::{Invalid, Result, Validator, get, require, require_same_type, values::require_address};
use crate::{
    ArmId, ChoiceKind, InstanceId, Memory, Net, NetId, NetKind, Port, Register, Type, ValueId,
    ValueKind, module::net_of,
};

/// A port through which a net is driven.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PortDriver {
    Input,
    InstanceOutput(InstanceId),
}

type PortDrivers = ArenaMap<NetId, PortDriver>;

impl Validator<'_> {
    pub(super) fn check_nets(&self) -> Result {
        let port_drivers = self.check_ports()?;
        for (id, net) in self.module.nets.iter() {
            self.check_net(id, net, port_drivers.get(id).copied())
                .map_err(|invalid| invalid.inside(format_args!("net `{}`", net.path)))?;
        }
        self.check_other_statements()
    }

    fn check_ports(&self) -> Result<PortDrivers> {
        let mut drivers = PortDrivers::default();
        for port in &self.module.ports {
            self.check_port(port, Direction::In, PortDriver::Input, &mut drivers)
                .map_err(|invalid| invalid.inside(format_args!("port `{}`", port.name)))?;
        }
        for (id, instance) in self.module.instances.iter() {
            for port in &instance.ports {
                self.check_port(port, Direction::Out, PortDriver::InstanceOutput(id), &mut drivers)
                    .map_err(|invalid| {
                        invalid.inside(format_args!("port `{}.{}`", instance.name, port.name))
                    })?;
            }
        }
        Ok(drivers)
    }

    /// Records `driver` for the port's net if the port has the direction `driving`.
    fn check_port(
        &self,
        port: &Port,
        driving: Direction,
        driver: PortDriver,
        drivers: &mut PortDrivers,
    ) -> Result {
        let net = get(&self.module.nets, port.net)?;
        require(!matches!(net.kind, NetKind::Memory(_)), "its net is a memory")?;
        let is_line = matches!(net.kind, NetKind::Line(_));
        let flows_both_ways = port.direction == Direction::InOut;
        require(is_line == flows_both_ways, "tristate lines, and only they, flow both ways")?;
        if port.direction == driving {
            let earlier = drivers.insert(port.net, driver);
            require(earlier.is_none(), "another port drives its net already")?;
        }
        Ok(())
    }

    fn check_net(&self, id: NetId, net: &Net, port_driver: Option<PortDriver>) -> Result {
        let ty = get(&self.module.types, net.ty)?;
        if let Some(signal) = net.signal {
            require(net_of(signal) == id, "it is not at the position of its signal")?;
        }
        let expected_driver = match net.kind {
            NetKind::Input => Some(PortDriver::Input),
            NetKind::InstanceOutput(instance) => Some(PortDriver::InstanceOutput(instance)),
            _ => None,
        };
        if expected_driver.is_some() {
            return require(port_driver == expected_driver, "it has no driver");
        }
        require(port_driver.is_none(), "it has two drivers: a port, and logic of its own")?;

        match &net.kind {
            NetKind::Input | NetKind::InstanceOutput(_) => Ok(()),
            NetKind::Wire(value) => self.check_drivers(id, *value, None),
            NetKind::Register(register) => self.check_register(id, register, ty),
            NetKind::Memory(memory) => self.check_memory(id, memory, ty),
            NetKind::Line(drivers) => {
                for driver in drivers {
                    self.check_within(driver.within)?;
                    self.check_driven_type(driver.value, ty)?;
                }
                Ok(())
            }
        }
    }

    /// Checks that `value` is a driver, or a choice between drivers. It stands in the arm `within`.
    fn check_drivers(&self, net: NetId, value: ValueId, within: Option<ArmId>) -> Result {
        self.check_driven_type(value, &self.module.types[self.module.nets[net].ty])?;
        let choose = match &self.logic.values[value].kind {
            ValueKind::Driven(_) => return Ok(()),
            ValueKind::Choose(choose) => choose,
            _ => return Err(Invalid::new("its value comes from no driver")),
        };
        let choice = &self.logic.choices[choose.choice];
        require(choice.kind == ChoiceKind::Statement, "its value comes from no driver")?;
        require(choice.within == within, "a choice between its drivers stands in another arm")?;
        for case in &choose.cases {
            self.check_drivers(net, case.value, Some(case.arm))?;
        }
        let has_right_default = self.is_value_without_driver(net, choose.otherwise);
        require(
            has_right_default,
            "where no driver acts, a register must hold and a wire be undefined",
        )
    }

    fn is_value_without_driver(&self, net: NetId, value: ValueId) -> bool {
        let kind = &self.logic.values[value].kind;
        match self.module.nets[net].kind {
            NetKind::Register(_) => matches!(*kind, ValueKind::Net(held) if held == net),
            _ => matches!(kind, ValueKind::Undefined),
        }
    }

    fn check_register(&self, net: NetId, register: &Register, ty: &Type) -> Result {
        self.check_clock(register.clock)?;
        self.check_driven_type(register.power_up, ty)?;
        self.check_driven_type(register.next, ty)?;
        if self.is_value_without_driver(net, register.next) {
            return Ok(());
        }
        self.check_drivers(net, register.next, None)
    }

    fn check_memory(&self, net: NetId, memory: &Memory, word: &Type) -> Result {
        require(memory.depth.is_power_of_two(), "its depth is not a power of two")?;
        require(
            memory.image.as_ref().map_or(0, Vec::len) <= memory.depth as usize,
            "its image has too many words",
        )?;
        match memory.clock {
            Some(clock) => self.check_clock(clock)?,
            None => require(memory.write_ports.is_empty(), "it is written, but has no clock")?,
        }
        for &port in &memory.read_ports {
            let kind = &get(&self.logic.values, port)?.kind;
            let is_own = matches!(*kind, ValueKind::Read { memory, .. } if memory == net);
            require(is_own, "one of its read ports does not read it")?;
        }
        for port in &memory.write_ports {
            self.check_within(port.within)?;
            require_address(memory, self.type_of(port.address)?)?;
            self.check_driven_type(port.value, word)?;
        }
        Ok(())
    }

    fn check_clock(&self, clock: ValueId) -> Result {
        require(self.type_of(clock)?.ty == Ty::Clock, "its clock is not a `Clock`")
    }

    fn check_driven_type(&self, value: ValueId, net_type: &Type) -> Result {
        require_same_type(self.type_of(value)?, net_type, "it is given a value of another type")
    }

    fn check_other_statements(&self) -> Result {
        let nets = &self.module.nets;
        for statement in &self.module.lets {
            self.check_within(statement.within)?;
            for &binding in &statement.bindings {
                get(&self.logic.bindings, binding)?;
            }
        }
        for join in &self.module.joins {
            let one = get(nets, join.lines[0])?;
            let other = get(nets, join.lines[1])?;
            let are_lines =
                matches!((&one.kind, &other.kind), (NetKind::Line(_), NetKind::Line(_)));
            require(are_lines, "a join has an end that is no tristate line")?;
            let types = &self.module.types;
            require_same_type(&types[one.ty], &types[other.ty], "a join has ends of two types")?;
        }
        for dependency in &self.module.dependencies {
            self.check_within(dependency.within)?;
            get(nets, dependency.net)?;
            get(nets, dependency.on)?;
        }
        Ok(())
    }
}
