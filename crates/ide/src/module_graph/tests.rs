use expect_test::{Expect, expect};

use super::*;
use crate::fixture::Fixture;

fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let graph = module_graph(&fixture.db, fixture.position()).unwrap();
    let node = |node: &Node| {
        let pins =
            node.pins.iter().map(|pin| format!("  {} {:?} {}\n", pin.name, pin.direction, pin.ty));
        format!("{} {:?} {}\n{}", node.id, node.kind, node.detail, pins.collect::<String>())
    };
    let edge = |edge: &Edge| {
        let [from, to] = [&edge.from, &edge.to].map(|end| end.pin.as_ref().unwrap_or(&end.node));
        format!("{from} {} {to} ({})\n", if edge.is_clock { "~>" } else { "->" }, edge.label)
    };
    expected.assert_eq(
        &graph.nodes.iter().map(node).chain(graph.edges.iter().map(edge)).collect::<String>(),
    );
}

#[test]
fn edges_run_through_wires_bindings_and_guards() {
    check(
        "
mod Top {$0
    incoming clock : Clock
    incoming enable : Bit
    incoming step : Valid[Word[8]]
    outgoing reg count : Word[8]
    outgoing wire full : Bit
    outgoing late : Bit
    wire amount : Word[8]
    wire next : Word[8]
    mod sync of Sync

    amount := match step {
        case @Valid(n) => n
        else => 0
    }
    next := count + amount
    when {
        case enable { count <= next }
        else { count <= 0 }
    }
    full := let top = count[7] => top
    sync.clock := clock
    sync.inp := full
    late := sync.out
}
",
        expect![[r#"
            clock Port(In) Clock
            enable Port(In) Bit
            step Port(In) Valid[Word[8]]
            count Register Word[8]
            count:out Port(Out) Word[8]
            full Port(Out) Bit
            late Port(Out) Bit
            sync Instance Sync
              inp In Bit
              clock In Clock
              out Out Bit
            count -> count:out (Word[8])
            clock ~> count (Clock)
            enable -> count (Bit)
            step -> count (next)
            count -> count (next)
            count -> full (Word[8])
            clock ~> sync.clock (Clock)
            count -> sync.inp (full)
            sync.out -> late (Bit)
        "#]],
    );
}

#[test]
fn sockets_are_ports_and_pins() {
    check(
        "
socket Bus { mosi ask : Word[4]; miso answer : Bit; }
ext mod Device { slave socket bus of Bus; }
mod Top {
    slave socket bus of Bus;
    mod device of Device;
    device.bus :=: bus;
}
$0",
        expect![[r#"
            bus.ask Port(In) Word[4]
            bus.answer Port(Out) Bit
            device Instance Device
              bus.ask In Word[4]
              bus.answer Out Bit
            bus.ask -> device.bus.ask (Word[4])
            device.bus.answer -> bus.answer (Bit)
        "#]],
    );
}

#[test]
fn memories_and_tristate_lines() {
    check(
        "
ext mod Pad { bus pin : Bit }
mod Top {$0
    incoming clock : Clock
    incoming address : Word[2]
    incoming data : Word[8]
    outgoing read : Word[8]
    bus sda : Bit
    net line : Bit
    memory words[4] : Word[8]
    mod pad of Pad

    words[dyn address] <= data
    read := words[0]
    line #=# pad.pin
    line #=# sda
    line #= data[0]
}
",
        expect![[r#"
            clock Port(In) Clock
            address Port(In) Word[2]
            data Port(In) Word[8]
            read Port(Out) Word[8]
            sda Port(InOut) Bit
            words Memory Word[8]
            pad Instance Pad
              pin InOut Bit
            clock ~> words (Clock)
            address -> words (Word[2])
            data -> words (Word[8])
            words -> read (Word[8])
            data -> pad.pin (line)
            sda -> pad.pin (line)
            data -> sda (line)
        "#]],
    );
}

#[test]
fn a_loop_of_wires_ends() {
    let text = "mod Top {$0\nincoming a : Bit\noutgoing y : Bit\nwire v : Bit\nwire w : Bit\nv := w\nw := v & a\ny := v\n}";
    check(
        text,
        expect![[r#"
        a Port(In) Bit
        y Port(Out) Bit
        a -> y (v)
    "#]],
    );
}

#[test]
fn a_file_with_no_module_has_no_graph() {
    let fixture = Fixture::new("struct type S {$0}");
    assert!(module_graph(&fixture.db, fixture.position()).is_none());
}
