//! The names and port layouts that hand-written Verilog may rely on.

use expect_test::expect;

use super::check;

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn names_of_edition_2024() {
    let folder = check(
        r#"
//- virdant.toml
//- src/top.vir
import parts;

mod Stage { outgoing id : Word[4]; id := 1; }

mod Top {
    incoming clock : Clock;
    incoming nothing : Word[0];
    slave socket bus of parts::Bus;
    outgoing begin : Word[4];

    wire _unread : Word[4];
    reg count : Word[4] on clock;
    mod own of Stage;
    mod far of parts::Stage;
    mod hand of parts::Hand;
    wire own__id : Word[4];

    far.bus :=: bus;
    _unread := 9;
    own__id := 12;
    hand.a := own.id;
    count <= count->add(own__id);
    begin := hand.y;
}
//- src/parts.vir
socket Bus { mosi ask : Word[4]; miso answer : Word[4]; }
mod Stage { slave socket bus of Bus; bus.answer := bus.ask->inc(); }
ext mod Hand { incoming a : Word[4]; outgoing y : Word[4]; }
//- ext/Hand.v
module Hand (output [3:0] y, input [3:0] a);
    assign y = ~a;
endmodule
//- tb.v
module tb;
    reg clock = 0;
    wire [3:0] answer, first;
    Top dut (clock, 4'd5, answer, first);
    Stage own_stage ();
    parts__Stage far_stage (.bus__ask(4'd2));
    initial begin
        #1 $display("ports %0d %0d", answer, first);
        $display("by name %0d %0d %0d", dut.bus__ask, dut.bus__answer, dut.\begin );
        $display("wires %0d %0d", dut._unread, dut.own__id);
        $display("instances %0d %0d %0d %0d", dut.hand__a, dut.far__bus__ask, dut.far.bus__answer, dut.own.id);
        $display("modules %0d %0d", own_stage.id, far_stage.bus__answer);
        $display("power-up %0d", dut.count);
        clock = 1;
        #1 $display("after an edge %0d", dut.count);
    end
endmodule
"#,
        expect![[r#"
            ports 6 14
            by name 5 6 14
            wires 9 12
            instances 1 5 6 1
            modules 1 3
            power-up 1
            after an edge 13
        "#]],
    );
    assert_eq!(folder.list("build"), ["parts.v", "top.v"]);
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn names_of_edition_2026() {
    let folder = check(
        r#"
//- Virdant.toml
//- src/top.vir
import parts

export mod Top {
    incoming clock : Clock
    incoming nothing : Word[0]
    server socket bus of parts::Bus
    outgoing reg logic : Word[4] on clock

    wire unread : Word[4] { it := 9 }
    mod far of parts::Stage { it.bus :=: bus }
    mod hand of parts::Hand { it.a := 1 }
    mod wide of parts::Tagged[parts::Color, 3] { it.tag := #Green }
    mod sync of Sync { it.clock := clock it.inp := true }
    logic <= hand.y
}
//- src/parts.vir
socket Bus { cosi ask : Word[4] soci answer : Word[4] }
enum type Color { Red = 1w2 Green = 2 }
mod Stage { server socket bus of Bus bus.answer := bus.ask + 1 }
mod Tagged[T : Type, n : Nat] { incoming tag : T outgoing size : Word[n] size := n }
ext mod Hand { incoming a : Word[4] outgoing y : Word[4] }
//- tb.v
module \parts::Hand (output [3:0] y, input [3:0] a);
    assign y = ~a;
endmodule

module tb;
    reg clock = 0;
    wire [3:0] answer, held;
    Top dut (clock, 1'b0, 4'd5, answer, held);
    \parts::Stage stage (.\bus.ask (4'd2));
    \parts::Tagged#parts::Color,3 generic (.tag(2'd1));
    \builtin::Sync sync (1'b1, clock, );
    initial begin
        #1 $display("ports %0d %0d", answer, held);
        $display("by name %0d %0d %0d", dut.\bus.ask , dut.\bus.answer , dut.unread);
        $display("instances %0d %0d %0d", dut.\wide.tag , dut.\far.bus.ask , dut.far.\bus.answer );
        $display("modules %0d %0d", stage.\bus.answer , generic.size);
        clock = 1;
        #1 $display("after an edge %0d %b%b %b%b", dut.\logic , dut.sync.meta, dut.sync.out, sync.meta, sync.out);
    end
endmodule
"#,
        expect![[r#"
            ports 6 0
            by name 5 6 9
            instances 2 5 6
            modules 3 3
            after an edge 14 10 10
        "#]],
    );
    assert_eq!(folder.list("build"), ["builtin.sv", "parts.sv", "top.sv"]);
}

/// Each edition builds and takes apart the other's types, and instantiates the other's modules.
#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn in_a_mixed_project_an_item_keeps_the_layout_and_names_of_its_file() {
    let folder = check(
        r#"
//- Virdant.toml
//- src/top.vir
import old

union type Move { A B(p : Bit, q : Word[2]) C(r : Bit) }
socket Link { cosi ask : Word[2] }

mod Leaf { server socket link of Link outgoing echo : Word[2] echo := link.ask }

export mod Top {
    incoming clock : Clock
    outgoing lamp : old::Lamp
    outgoing level : Word[3]
    reg fresh : old::Lamp on clock { it <= lamp }

    mod inner of old::Inner {
        it.clock := clock
        it.move := @B(true, 1)
        it.bus.ask := 2
    }
    lamp := @Dim(5, false)
    level := match inner.lamp { case @Dim(value, _) => value else => 0 }
}
//- src/old.vir
import top;

union type Lamp { Off(); Dim(level : Word[3], warm : Bit); Blink(fast : Bit); }
socket Bus { mosi ask : Word[2]; }

mod Inner {
    incoming clock : Clock;
    incoming move : top::Move;
    slave socket bus of Bus;
    outgoing lamp : Lamp;
    outgoing made : top::Move;
    reg fresh : top::Move on clock;

    mod leaf of top::Leaf;
    leaf.link.ask := bus.ask;
    fresh <= move;
    lamp := match move { @B(p, q) => @Dim(word(p, q), true); else => @Off(); };
    made := @C(false);
}
//- tb.v
module tb;
    Top dut (.clock(1'b0));
    Inner inner (.bus__ask(2'd1));
    \top::Leaf leaf (.\link.ask (2'd3));
    initial #1 begin
        $display("2024 type %b %b %0d", dut.lamp, dut.inner.lamp, dut.level);
        $display("2026 type %b %b", dut.inner.move, dut.inner.made);
        $display("power-up %0d %0d", dut.fresh, dut.inner.fresh);
        $display("2026 parent %0d %0d", dut.\inner.bus.ask , dut.inner.bus__ask);
        $display("2024 parent %0d %0d", dut.inner.leaf__link__ask, dut.inner.leaf.\link.ask );
        $display("modules %0d %0d", inner.leaf__echo, leaf.echo);
    end
endmodule
"#,
        expect![[r#"
            2024 type 010101 110101 5
            2026 type 101010 110100
            power-up 0 1
            2026 parent 2 2
            2024 parent 2 2
            modules 1 3
        "#]],
    );
    assert_eq!(folder.list("build"), ["builtin.sv", "old.v", "top.sv"]);
}

/// A project under a manifest of this name, whose testbench prints the bits of each kind of type.
fn layouts(manifest: &str) -> String {
    format!(
        r#"
//- {manifest}
//- src/top.vir
struct type Pair {{ low : Word[2] high : Word[3] }}
enum type Hot {{ A B C }}
enum type Coded {{ Short = 1w2 Long(p : Bit, q : Word[2]) = 2 }}

export mod Top {{
    outgoing some : Valid[Word[3]] {{ it := @Valid(4) }}
    outgoing none : Valid[Word[3]] {{ it := @Invalid }}
    outgoing pair : Pair {{ it := ${{ high = 6, low = 1 }} }}
    outgoing hot : Hot {{ it := #B }}
    outgoing brief : Coded {{ it := #Short }}
    outgoing full : Coded {{ it := @Long(false, 1) }}
}}
//- tb.v
module tb;
    Top dut ();
    initial $strobe("%b %b, %b, %b, %b %b", dut.some, dut.none, dut.pair, dut.hot, dut.brief, dut.full);
endmodule
"#
    )
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn the_manifest_decides_the_layout_of_valid_alone() {
    check(&layouts("Virdant.toml"), expect!["1100 0111, 11001, 010, 11101 00110\n"]);
    check(&layouts("virdant.toml"), expect!["10010 11101, 11001, 010, 11101 00110\n"]);
}
