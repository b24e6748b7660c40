//! Each test breaks a valid netlist in one way, and requires the validator to refuse it.

use std::sync::Arc;

use expect_test::{Expect, expect};
use la_arena::Idx;

use super::{elaborate_top, load};
use crate::{
    Choose, Memory, Module, NetId, NetKind, Register, Test, TypeId, Value, ValueId, ValueKind,
    validate,
};

const DESIGN: &str = "
mod Inner { incoming a : Bit  outgoing y : Bit { it := a } }
mod Top {
    incoming clock : Clock
    incoming p : Bit
    incoming a : Word[4]
    incoming maybe : Valid[Word[4]]
    outgoing sum : Word[4]
    outgoing low : Word[2]
    outgoing both : Word[5]
    outgoing partial : Word[4]
    outgoing matched : Word[4]
    reg count : Word[4] on clock
    memory store[16] : Word[4] on clock
    net line : Bit
    bus pin : Bit
    mod inner of Inner { it.a := p }

    sum := a + 9
    low := store[dyn a][2..0]
    both := word(p, a)
    matched := match maybe { case @Valid(value) => value  else => 0 }
    when {
        case p { partial := a  count <= a }
        else { store[dyn a] <= count  line #= p }
    }
    line #=# pin
}";

const FUNCTIONS: &str = "
fn pick(a : Word[4], p : Bit) -> Word[4] { if p { a } else { 0 } }
mod Top { incoming a : Word[4]; outgoing y : Word[4]; y := pick(a, true); }";

#[track_caller]
fn check(damage: impl FnOnce(&mut Module), expected: Expect) {
    check_in(DESIGN, damage, expected);
}

#[track_caller]
fn check_in(source: &str, damage: impl FnOnce(&mut Module), expected: Expect) {
    let (db, file) = load(source);
    let mut module = elaborate_top(&db, file).clone();
    damage(&mut module);
    let invalid = validate(&module).expect_err("the validator accepts the broken netlist");
    expected.assert_eq(&invalid.to_string());
}

fn missing<T>() -> Idx<T> {
    Idx::from_raw(999.into())
}

fn net_id(module: &Module, path: &str) -> NetId {
    let (id, _) = module.nets.iter().find(|(_, net)| net.path == path).unwrap();
    id
}

fn kind_of<'a>(module: &'a mut Module, path: &str) -> &'a mut NetKind {
    let id = net_id(module, path);
    &mut module.nets[id].kind
}

fn type_of(module: &Module, path: &str) -> TypeId {
    module.nets[net_id(module, path)].ty
}

fn wire_value(module: &Module, wire: &str) -> ValueId {
    let NetKind::Wire(value) = module.nets[net_id(module, wire)].kind else { panic!("no wire") };
    value
}

/// The right side of a wire's only driver.
fn right_side<'a>(module: &'a mut Module, wire: &str) -> &'a mut Value {
    let driven = &module.logic.values[wire_value(module, wire)];
    let ValueKind::Driven(value) = driven.kind else { panic!("no single driver") };
    &mut module.logic.values[value]
}

fn choose_of<'a>(module: &'a mut Module, wire: &str) -> &'a mut Choose {
    let value = wire_value(module, wire);
    let ValueKind::Choose(choose) = &mut module.logic.values[value].kind else {
        panic!("no choice")
    };
    choose
}

fn register(module: &mut Module) -> &mut Register {
    let NetKind::Register(register) = kind_of(module, "count") else { panic!("no register") };
    register
}

fn memory(module: &mut Module) -> &mut Memory {
    let NetKind::Memory(memory) = kind_of(module, "store") else { panic!("no memory") };
    memory
}

/// The first value that reads this net.
fn read_of(module: &Module, path: &str) -> ValueId {
    let net = net_id(module, path);
    let reads_net = |value: &Value| matches!(value.kind, ValueKind::Net(read) if read == net);
    let (id, _) = module.logic.values.iter().find(|(_, value)| reads_net(value)).unwrap();
    id
}

#[test]
fn ids_must_be_in_range() {
    check(
        |module| *kind_of(module, "sum") = NetKind::Wire(missing()),
        expect!["net `sum`: there is no Value with the id 999"],
    );
    check(
        |module| right_side(module, "sum").kind = ValueKind::Net(missing()),
        expect!["value %4: there is no Net with the id 999"],
    );
    check(
        |module| right_side(module, "sum").kind = ValueKind::Binding(missing()),
        expect!["value %4: there is no Binding with the id 999"],
    );
    check(
        |module| right_side(module, "sum").ty = missing(),
        expect!["value %4: there is no Type with the id 999"],
    );
    check(
        |module| choose_of(module, "partial").choice = missing(),
        expect!["value %30: there is no Choice with the id 999"],
    );
    check(
        |module| module.ports[0].net = missing(),
        expect!["port `clock`: there is no Net with the id 999"],
    );
    check(
        |module| memory(module).write_ports[0].within = Some(missing()),
        expect!["net `store`: there is no Arm with the id 999"],
    );
}

#[test]
fn values_must_not_form_a_cycle() {
    check(
        |module| right_side(module, "sum").kind = ValueKind::Resize(wire_value(module, "sum")),
        expect!["value %4: an operand does not come before it"],
    );
}

#[test]
fn a_guard_must_come_before_the_values_that_it_chooses() {
    check(
        |module| {
            let late = module.logic.values.alloc(module.logic.values[read_of(module, "p")].clone());
            let arm = choose_of(module, "partial").cases[0].arm;
            module.logic.arms[arm].test = Test::Guard(late);
        },
        expect!["value %30: an operand does not come before it"],
    );
}

#[test]
fn operands_must_have_the_right_types() {
    check(
        |module| {
            let bit = read_of(module, "p");
            let ValueKind::Binary(_, left, _) = &mut right_side(module, "sum").kind else {
                panic!()
            };
            *left = bit;
        },
        expect!["value %4: an operand has another type"],
    );
    check(
        |module| {
            let arm = choose_of(module, "partial").cases[0].arm;
            module.logic.arms[arm].test = Test::Guard(read_of(module, "a"));
        },
        expect!["choice c1: a guard is not a bit"],
    );
    check(
        |module| register(module).clock = read_of(module, "p"),
        expect!["net `count`: its clock is not a `Clock`"],
    );
    check(
        |module| register(module).power_up = read_of(module, "p"),
        expect!["net `count`: it is given a value of another type"],
    );
    check(
        |module| *kind_of(module, "low") = NetKind::Wire(wire_value(module, "sum")),
        expect!["net `low`: it is given a value of another type"],
    );
}

#[test]
fn widths_must_add_up() {
    check(
        |module| {
            let ValueKind::Slice { low, .. } = &mut right_side(module, "low").kind else {
                panic!()
            };
            *low = 3;
        },
        expect!["value %8: the slice lies outside its base"],
    );
    check(
        |module| right_side(module, "both").ty = type_of(module, "a"),
        expect!["value %12: the parts do not add up to the width"],
    );
    check(
        |module| memory(module).depth = 8,
        expect!["value %7: an address does not count exactly the words of its memory"],
    );
    check(
        |module| {
            for value in module.logic.values.values_mut() {
                if let ValueKind::Constant(constant) = &mut value.kind {
                    constant.value = Arc::new(16u8.into());
                }
            }
        },
        expect!["value %3: a constant does not fit its width"],
    );
    check(
        |module| {
            let valid = type_of(module, "maybe");
            module.types[valid].variants[1].fields[0].bits.low = 2;
        },
        expect!["type 4: a field lies outside the type"],
    );
}

#[test]
fn a_pattern_must_stay_inside_its_subject() {
    check(
        |module| {
            let first_arm = module.logic.arms.values_mut().next().unwrap();
            let Test::Pattern(pattern) = &mut first_arm.test else { panic!() };
            pattern.tests[0].bits.low = 5;
        },
        expect!["choice c0: a pattern tests bits outside the subject"],
    );
}

#[test]
fn a_net_must_have_a_driver() {
    check(
        |module| *kind_of(module, "sum") = NetKind::Input,
        expect!["net `sum`: it has no driver"],
    );
    check(
        |module| {
            let instance = module.instances.values_mut().next().unwrap();
            instance.ports.pop();
        },
        expect!["net `inner.y`: it has no driver"],
    );
    check(
        |module| *kind_of(module, "sum") = NetKind::Wire(read_of(module, "a")),
        expect!["net `sum`: its value comes from no driver"],
    );
}

#[test]
fn a_net_must_not_have_two_drivers() {
    check(
        |module| *kind_of(module, "a") = NetKind::Wire(wire_value(module, "sum")),
        expect!["net `a`: it has two drivers: a port, and logic of its own"],
    );
    check(
        |module| {
            let input = net_id(module, "p");
            let instance = module.instances.values_mut().next().unwrap();
            instance.ports[1].net = input;
        },
        expect!["port `inner.y`: another port drives its net already"],
    );
    check(
        |module| {
            let choose = choose_of(module, "partial");
            choose.cases = [choose.cases[0], choose.cases[0]].into();
        },
        expect!["value %30: an arm has two cases, or the cases are out of order"],
    );
}

/// This is the refinement that synthesis may make, and that a simulator must not inherit.
#[test]
fn an_undefined_case_must_not_be_given_a_value() {
    check(
        |module| {
            let choose = choose_of(module, "partial");
            choose.otherwise = choose.cases[0].value;
        },
        expect![
            "net `partial`: where no driver acts, a register must hold and a wire be undefined"
        ],
    );
}

#[test]
fn a_memory_must_match_its_ports() {
    check(
        |module| memory(module).clock = None,
        expect!["net `store`: it is written, but has no clock"],
    );
    check(
        |module| memory(module).read_ports.clear(),
        expect!["value %7: the memory does not list this read port"],
    );
    check(
        |module| right_side(module, "sum").kind = ValueKind::Net(net_id(module, "store")),
        expect!["value %4: a memory is read without an address"],
    );
}

#[test]
fn only_lines_are_joined() {
    check(
        |module| module.joins[0].lines[0] = net_id(module, "p"),
        expect!["a join has an end that is no tristate line"],
    );
    check(
        |module| *kind_of(module, "pin") = NetKind::Input,
        expect!["port `pin`: tristate lines, and only they, flow both ways"],
    );
}

#[test]
fn a_call_must_match_its_function() {
    check_in(
        FUNCTIONS,
        |module| {
            let ValueKind::Call { arguments, .. } = &mut right_side(module, "y").kind else {
                panic!()
            };
            arguments.reverse();
        },
        expect!["value %2: an argument has another type"],
    );
    check_in(
        FUNCTIONS,
        |module| {
            let net = net_id(module, "a");
            let function = module.functions.values_mut().next().unwrap();
            function.logic.values[function.result].kind = ValueKind::Net(net);
        },
        expect!["function `pick`: value %6: a function reads a net"],
    );
}
