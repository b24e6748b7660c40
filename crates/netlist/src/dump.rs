//! Prints a netlist as text, for tests and for debugging.
//!
//! A value is written `%3`, a choice `c0` and an arm `a1`, after their ids. Constants, nets and
//! names are written in place of their ids, and get no line of their own.

use std::fmt::{self, Write};

use virdant_hir::{
    Db, Direction,
    queries::{ArenaId, BinaryOp},
};

use crate::{
    ArmId, BindingId, BitTest, Choice, ChoiceId, ChoiceKind, Choose, Constant, Expected, Function,
    Instance, Logic, Memory, Module, Net, NetId, NetKind, Pattern, Port, Strength, Test, TypeId,
    UnaryOp, ValueId, ValueKind,
};

/// The text of a valid netlist.
pub fn dump(db: &dyn Db, module: &Module) -> String {
    let mut text = String::new();
    let dumper = Dumper { db, module, logic: &module.logic };
    dumper.module(&mut text).expect("writing to a string cannot fail");
    text
}

#[derive(Clone, Copy)]
struct Dumper<'a> {
    db: &'a dyn Db,
    module: &'a Module,
    /// The module's, or that of the function being printed.
    logic: &'a Logic,
}

impl Dumper<'_> {
    fn module(self, out: &mut String) -> fmt::Result {
        let module = self.module;
        let name = module.applied.display(self.db, None);
        writeln!(out, "module {name}({})", self.ports(&module.ports))?;
        for net in module.nets.values() {
            self.net(out, net)?;
        }
        for instance in module.instances.values() {
            self.instance(out, instance)?;
        }
        for join in &module.joins {
            writeln!(out, "  join {}, {}", self.path(join.lines[0]), self.path(join.lines[1]))?;
        }
        for dependency in &module.dependencies {
            let net = self.path(dependency.net);
            writeln!(out, "  {net} depends on {}", self.path(dependency.on))?;
        }
        for statement in &module.lets {
            writeln!(
                out,
                "  let {}{}",
                self.bindings(&statement.bindings),
                within(statement.within)
            )?;
        }
        self.logic(out)?;
        for function in module.functions.values() {
            Dumper { logic: &function.logic, ..self }.function(out, function)?;
        }
        Ok(())
    }

    fn ports(self, ports: &[Port]) -> String {
        let mut texts = Vec::new();
        for port in ports {
            let direction = match port.direction {
                Direction::In => "in",
                Direction::Out => "out",
                Direction::InOut => "inout",
            };
            texts.push(format!("{direction} {}", self.path(port.net)));
        }
        texts.join(", ")
    }

    fn net(self, out: &mut String, net: &Net) -> fmt::Result {
        let declared = format!("{} : {}", net.path, self.ty(net.ty));
        match &net.kind {
            NetKind::Input => writeln!(out, "  input {declared}"),
            NetKind::InstanceOutput(instance) => {
                writeln!(out, "  output {declared} of {}", self.module.instances[*instance].name)
            }
            NetKind::Wire(value) => writeln!(out, "  wire {declared} = {}", self.operand(*value)),
            NetKind::Register(register) => {
                let clock = self.operand(register.clock);
                let next = self.operand(register.next);
                let power_up = self.operand(register.power_up);
                writeln!(out, "  register {declared} on {clock}, next {next}, power-up {power_up}")
            }
            NetKind::Memory(memory) => {
                write!(out, "  memory {declared}")?;
                self.memory(out, memory)
            }
            NetKind::Line(drivers) => {
                writeln!(out, "  line {declared}")?;
                for driver in drivers {
                    let strength = match driver.strength {
                        Strength::Strong => "strong",
                        Strength::Weak => "weak",
                    };
                    let value = self.operand(driver.value);
                    writeln!(out, "    {strength} {value}{}", within(driver.within))?;
                }
                Ok(())
            }
        }
    }

    fn memory(self, out: &mut String, memory: &Memory) -> fmt::Result {
        if let Some(clock) = memory.clock {
            write!(out, " on {}", self.operand(clock))?;
        }
        writeln!(out, ", depth {}", memory.depth)?;
        if let Some(image) = &memory.image {
            writeln!(out, "    image {image:?}")?;
        }
        for &port in &memory.read_ports {
            writeln!(out, "    read {}", self.operand(port))?;
        }
        for port in &memory.write_ports {
            let address = self.operand(port.address);
            let value = self.operand(port.value);
            writeln!(out, "    write {value} at {address}{}", within(port.within))?;
        }
        Ok(())
    }

    fn instance(self, out: &mut String, instance: &Instance) -> fmt::Result {
        let module = instance.module.display(self.db, None);
        writeln!(out, "  instance {} of {module}({})", instance.name, self.ports(&instance.ports))?;
        for (name, value) in &instance.parameters {
            writeln!(out, "    parameter {name} = {value:?}")?;
        }
        Ok(())
    }

    fn function(self, out: &mut String, function: &Function) -> fmt::Result {
        let parameters = self.bindings(&function.parameters);
        let result = self.operand(function.result);
        writeln!(out, "function {}({parameters}) = {result}", function.name)?;
        self.logic(out)
    }

    fn logic(self, out: &mut String) -> fmt::Result {
        for (id, choice) in self.logic.choices.iter() {
            self.choice(out, id, choice)?;
        }
        for (id, value) in self.logic.values.iter() {
            if !is_written_in_place(&value.kind) {
                let ty = self.ty(value.ty);
                writeln!(out, "  %{} : {ty} = {}", id.index(), self.value(id))?;
            }
        }
        Ok(())
    }

    fn choice(self, out: &mut String, id: ChoiceId, choice: &Choice) -> fmt::Result {
        let kind = match choice.kind {
            ChoiceKind::Expression => "expression",
            ChoiceKind::Statement => "statement",
        };
        write!(out, "  choice c{}, {kind}", id.index())?;
        if let Some(subject) = choice.subject {
            write!(out, " on {}", self.operand(subject))?;
        }
        write!(out, "{}", within(choice.within))?;
        writeln!(out, "{}", if choice.is_exhaustive { "" } else { ", not exhaustive" })?;

        for id in choice.arms.clone() {
            let arm = &self.logic.arms[id];
            let test = match &arm.test {
                Test::Guard(guard) => format!("if {}", self.operand(*guard)),
                Test::Pattern(pattern) => self.pattern(pattern),
            };
            let note = if arm.is_reachable { "" } else { ", unreachable" };
            writeln!(out, "    a{}: {test}{note}", id.index())?;
        }
        Ok(())
    }

    fn pattern(self, pattern: &Pattern) -> String {
        let tests: Vec<String> = pattern.tests.iter().map(|test| self.bit_test(test)).collect();
        let mut text = if tests.is_empty() { "else".to_owned() } else { tests.join(" and ") };
        if !pattern.bindings.is_empty() {
            text += &format!(", binds {}", self.bindings(&pattern.bindings));
        }
        text
    }

    fn bit_test(self, test: &BitTest) -> String {
        let expected = match &test.expected {
            Expected::Constant(value) => constant(value),
            Expected::Tag { ty, position } => self.variant(*ty, *position),
        };
        format!("[{}..{}] is {expected}", test.bits.end(), test.bits.low)
    }

    fn operand(self, id: ValueId) -> String {
        if is_written_in_place(&self.logic.values[id].kind) {
            self.value(id)
        } else {
            format!("%{}", id.index())
        }
    }

    fn operands(self, ids: &[ValueId]) -> String {
        let texts: Vec<String> = ids.iter().map(|&id| self.operand(id)).collect();
        texts.join(", ")
    }

    fn value(self, id: ValueId) -> String {
        let value = &self.logic.values[id];
        match value.kind {
            ValueKind::Undefined => "undefined".to_owned(),
            ValueKind::Constant(ref value) => constant(value),
            ValueKind::Net(net) => self.path(net),
            ValueKind::Read { memory, address } => {
                format!("read {} at {}", self.path(memory), self.operand(address))
            }
            ValueKind::Parameter(position) => format!("parameter {position}"),
            ValueKind::Binding(binding) => format!("'{}", self.logic.bindings[binding].name),
            ValueKind::Let { ref bindings, value } => {
                format!("let {} in {}", self.bindings(bindings), self.operand(value))
            }
            ValueKind::Driven(value) => format!("driven({})", self.operand(value)),
            ValueKind::Unary(op, operand) => self.operation(unary_name(op), &[operand]),
            ValueKind::Binary(op, left, right) => self.operation(binary_name(op), &[left, right]),
            ValueKind::Equivalent(left, right) => self.operation("equivalent", &[left, right]),
            ValueKind::Mux { condition, if_true, if_false } => {
                self.operation("mux", &[condition, if_true, if_false])
            }
            ValueKind::Choose(ref choose) => self.choose(choose),
            ValueKind::Call { function, ref arguments } => {
                let name = &self.module.functions[function].name;
                format!("call {name}({})", self.operands(arguments))
            }
            ValueKind::Slice { base, low } => {
                let end = low + self.module.types[value.ty].width;
                format!("{}[{end}..{low}]", self.operand(base))
            }
            ValueKind::Select { base, index } => self.operation("select", &[base, index]),
            ValueKind::Concat(ref parts) => self.operation("concat", parts),
            ValueKind::Resize(operand) => self.operation("resize", &[operand]),
            ValueKind::SignExtend(operand) => self.operation("sign-extend", &[operand]),
            ValueKind::Variant { position, ref fields } => {
                format!("{}({})", self.variant(value.ty, position), self.operands(fields))
            }
            ValueKind::TryCast(operand) => self.operation("try-cast", &[operand]),
        }
    }

    fn operation(self, name: &str, operands: &[ValueId]) -> String {
        format!("{name} {}", self.operands(operands))
    }

    fn choose(self, choose: &Choose) -> String {
        let mut text = format!("choose c{} {{ ", choose.choice.index());
        for case in &choose.cases {
            text += &format!("a{}: {}, ", case.arm.index(), self.operand(case.value));
        }
        text + &format!("otherwise: {} }}", self.operand(choose.otherwise))
    }

    /// A binding's name starts with `'`, to tell it from a net's.
    fn bindings(self, ids: &[BindingId]) -> String {
        let mut texts = Vec::new();
        for &id in ids {
            let binding = &self.logic.bindings[id];
            texts.push(format!("'{} = {}", binding.name, self.operand(binding.value)));
        }
        texts.join(", ")
    }

    fn path(self, net: NetId) -> String {
        self.module.nets[net].path.to_string()
    }

    fn ty(self, ty: TypeId) -> String {
        let file = self.module.applied.item.file(self.db);
        self.module.types[ty].ty.display(self.db, Some(file))
    }

    fn variant(self, ty: TypeId, position: usize) -> String {
        format!("@{}", self.module.types[ty].variants[position].name)
    }
}

fn is_written_in_place(kind: &ValueKind) -> bool {
    matches!(
        kind,
        ValueKind::Undefined
            | ValueKind::Constant(_)
            | ValueKind::Net(_)
            | ValueKind::Binding(_)
            | ValueKind::Driven(_)
    )
}

fn within(arm: Option<ArmId>) -> String {
    match arm {
        Some(arm) => format!(" within a{}", arm.index()),
        None => String::new(),
    }
}

fn constant(constant: &Constant) -> String {
    match constant.radix {
        2 => format!("{:#b}", *constant.value),
        16 => format!("{:#x}", *constant.value),
        _ => constant.value.to_string(),
    }
}

fn unary_name(op: UnaryOp) -> &'static str {
    match op {
        UnaryOp::Not => "not",
        UnaryOp::Negate => "negate",
        UnaryOp::Any => "any",
        UnaryOp::All => "all",
    }
}

fn binary_name(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "add",
        BinaryOp::Sub => "sub",
        BinaryOp::And => "and",
        BinaryOp::Or => "or",
        BinaryOp::Xor => "xor",
        BinaryOp::ShiftLeft => "shift-left",
        BinaryOp::ShiftRight => "shift-right",
        BinaryOp::Eq => "eq",
        BinaryOp::Ne => "ne",
        BinaryOp::Lt => "lt",
        BinaryOp::Le => "le",
        BinaryOp::Gt => "gt",
        BinaryOp::Ge => "ge",
    }
}
