//! What a rename changes, and why one is refused.

mod everywhere;
mod skipped;

use expect_test::{Expect, expect};

use super::*;
use crate::fixture::Fixture;

/// Shows the lines that change, or the reason for a refusal.
fn check(text: &str, name: &str, expected: Expect) {
    let mut fixture = Fixture::new(text);
    let before = fixture.text();
    match rename(&fixture.db, fixture.position(), name) {
        Ok(change) => fixture.apply(&change.edits),
        Err(reason) => return expected.assert_eq(&format!("refused: {reason}")),
    }
    let after = fixture.text();
    let changed = before.lines().zip(after.lines()).filter(|(old, new)| old != new);
    expected.assert_eq(&changed.map(|(_, new)| format!("{}\n", new.trim())).collect::<String>());
}

/// Puts the cursor at the start of the first `before`.
fn at(text: &str, before: &str) -> String {
    assert!(text.contains(before));
    text.replacen(before, &format!("$0{before}"), 1)
}

const MIXED: &str = "
//- old.vir
struct type Pair { low : Bit; high : Bit; }
union type Step { Stay(); Move(by : Bit, to : Bit); }
socket Bus { mosi ask : Bit; miso answer : Bit; }
fn pick(pair : Pair, first : Bit) -> Bit { if first { pair->low } else { pair->high } }
mod Leaf {
    incoming inp : Pair;
    outgoing s__taken : Bit;
    slave socket s of Bus;
    s.answer := pick(inp, s.ask);
    s__taken := s.ask;
}
//- top.vir
import old
mod Top {
    incoming inp : old::Pair
    incoming step : old::Step
    outgoing out : Bit
    mod leaf of old::Leaf {
        it.inp := inp
        it.s.ask := inp->low
    }
    out := match step {
        case @Move(x, y) => x & leaf.s.answer
        case @Stay() => leaf.s__taken
    }
}
";

#[test]
fn every_sort_of_name_across_editions() {
    check(
        &at(MIXED, "inp : Pair"),
        "pair",
        expect![[r#"
        incoming pair : Pair;
        s.answer := pick(pair, s.ask);
        it.pair := inp
    "#]],
    );
    check(
        &at(MIXED, "low : Bit"),
        "bottom",
        expect![[r#"
        struct type Pair { bottom : Bit; high : Bit; }
        fn pick(pair : Pair, first : Bit) -> Bit { if first { pair->bottom } else { pair->high } }
        it.s.ask := inp->bottom
    "#]],
    );
    check(
        &at(MIXED, "ask := "),
        "request",
        expect![[r#"
        socket Bus { mosi request : Bit; miso answer : Bit; }
        s.answer := pick(inp, s.request);
        s__taken := s.request;
        it.s.request := inp->low
    "#]],
    );
    check(
        &at(MIXED, "s of Bus"),
        "port",
        expect![[r#"
        slave socket port of Bus;
        port.answer := pick(inp, port.ask);
        s__taken := port.ask;
        it.port.ask := inp->low
        case @Move(x, y) => x & leaf.port.answer
    "#]],
    );
    check(
        &at(MIXED, "Pair\n"),
        "Couple",
        expect![[r#"
        struct type Couple { low : Bit; high : Bit; }
        fn pick(pair : Couple, first : Bit) -> Bit { if first { pair->low } else { pair->high } }
        incoming inp : Couple;
        incoming inp : old::Couple
    "#]],
    );
    check(
        &at(MIXED, "Move(x"),
        "Go",
        expect![[r#"
        union type Step { Stay(); Go(by : Bit, to : Bit); }
        case @Go(x, y) => x & leaf.s.answer
    "#]],
    );
    check(
        &at(MIXED, "pick(inp"),
        "choose",
        expect![[r#"
        fn choose(pair : Pair, first : Bit) -> Bit { if first { pair->low } else { pair->high } }
        s.answer := choose(inp, s.ask);
    "#]],
    );
    check(
        &at(MIXED, "x & "),
        "out",
        expect![[r#"
        case @Move(out, y) => out & leaf.s.answer
    "#]],
    );
    check(
        &at(MIXED, "old\n"),
        "parts",
        expect![[r#"
        import parts
        incoming inp : parts::Pair
        incoming step : parts::Step
        mod leaf of parts::Leaf {
    "#]],
    );
    check(&at(MIXED, "out :="), "out", expect![]);
}

#[test]
fn it_stays() {
    let text = at(MIXED, "it.inp");
    check(
        &text,
        "inner",
        expect![[r#"
        mod inner of old::Leaf {
        case @Move(x, y) => x & inner.s.answer
        case @Stay() => inner.s__taken
    "#]],
    );
    let fixture = Fixture::new(&text);
    assert_eq!(prepare(&fixture.db, fixture.position()).unwrap().1, "leaf");
}

#[test]
fn an_error_elsewhere_is_no_obstacle() {
    check(
        "mod Top {\n    wire a$0 : Bit\n    wire := +\n    b := a\n}\n",
        "c",
        expect![[r#"
        wire c : Bit
        b := c
    "#]],
    );
}

#[test]
fn a_name_must_suit_every_edition_that_spells_it() {
    check(
        &at(MIXED, "low : Bit"),
        "when",
        expect!["refused: `when` is a keyword in edition 2026, which top.vir is written in"],
    );
    check(
        &at(MIXED, "low\n"),
        "width",
        expect!["refused: `width` is a keyword in edition 2024, which old.vir is written in"],
    );
    check(
        &at(MIXED, "high : Bit"),
        "when",
        expect![[r#"
        struct type Pair { low : Bit; when : Bit; }
        fn pick(pair : Pair, first : Bit) -> Bit { if first { pair->low } else { pair->when } }
    "#]],
    );
    for name in ["", "1a", "a b", "a.b", "é", "a//"] {
        let fixture = Fixture::new(&at(MIXED, "out :="));
        assert!(
            rename(&fixture.db, fixture.position(), name).unwrap_err().contains("is no name"),
            "{name}"
        );
    }
}

#[test]
fn clashes() {
    check(
        &at(MIXED, "out :="),
        "leaf",
        expect!["refused: `leaf` is already declared at top.vir:6"],
    );
    check(&at(MIXED, "Pair {"), "Bus", expect!["refused: `Bus` is already declared at old.vir:3"]);
    check(&at(MIXED, "by :"), "to", expect!["refused: `to` is already declared at old.vir:2"]);
    check(
        &at(MIXED, "first :"),
        "pair",
        expect!["refused: `pair` is already declared at old.vir:4"],
    );
    check(&at(MIXED, "y) =>"), "x", expect!["refused: `x` is already declared at top.vir:11"]);
    check(&at(MIXED, "old\n"), "top", expect!["refused: this folder already has a package `top`"]);
    check(
        &at(MIXED, "ask : Bit"),
        "taken",
        expect!["refused: `Leaf` would have two Verilog ports `s__taken`"],
    );
    check(
        "mod M[a$0 : Nat, b : Nat] {}",
        "b",
        expect!["refused: `b` is already declared at top.vir:1"],
    );
}

#[test]
fn exported_modules_clash_only_within_a_design() {
    let text = "export mod A$0 {}\n//- other.vir\nexport mod B {}\n";
    check(
        text,
        "B",
        expect![[r#"
        export mod B {}
    "#]],
    );
    check(
        &format!("import other\n{text}"),
        "B",
        expect!["refused: `B` is already declared at other.vir:1"],
    );
}

#[test]
fn captures_in_both_directions() {
    let text = "
struct type Data {}
mod Top[T : Type, n : Nat] {
    incoming a : Word[8]
    wire d : Data
    wire t : T
    wire w : Word[8]
    client socket pipe of Pipe[Bit]
    w := let b = a => b + a + n
    unused ghost
}
";
    check(
        &at(text, "b = a"),
        "a",
        expect!["refused: it would capture the `a` at top.vir:9, which means something else now"],
    );
    check(
        &at(text, "a : Word"),
        "b",
        expect!["refused: at top.vir:9, `b` would mean the one declared at top.vir:9"],
    );
    check(
        &at(text, "T : Type"),
        "Data",
        expect![
            "refused: it would capture the `Data` at top.vir:5, which means something else now"
        ],
    );
    check(
        &at(text, "Data {"),
        "T",
        expect!["refused: at top.vir:5, `T` would mean the one declared at top.vir:3"],
    );
    check(
        &at(text, "n : Nat"),
        "w",
        expect!["refused: at top.vir:9, `w` would mean the one declared at top.vir:7"],
    );
    check(
        &at(text, "Data {"),
        "Pipe",
        expect![
            "refused: it would capture the `Pipe` at top.vir:8, which means something else now"
        ],
    );
    check(
        &at(text, "Data {"),
        "Sync",
        expect!["refused: `Sync` is a builtin, and would hide this item"],
    );
    check(
        &at(text, "d : Data"),
        "ghost",
        expect!["refused: it would capture the `ghost` at top.vir:10, which names nothing now"],
    );
}

#[test]
fn builtin_constructors_and_functions_capture() {
    check(
        &at(MIXED, "Stay();"),
        "Invalid",
        expect!["refused: at top.vir:12, `Invalid` would mean the builtin of that name"],
    );
    let text = "import old\nmod Top {\n    wire w : Bit\n    w := old::f$0()\n}\n//- old.vir\nimport old;\nfn f() -> Bit { true }\n";
    check(text, "mux", expect!["refused: at top.vir:4, `mux` would mean the builtin of that name"]);
}

#[test]
fn a_contextual_word_is_refused_only_where_it_acts() {
    let text = "mod Top {\n    incoming a : Bit\n    wire b$0 : Bit\n    outgoing y : Bit async dependson a\n    b := a\n}\n";
    check(
        text,
        "memory",
        expect![[r#"
        wire memory : Bit
        memory := a
    "#]],
    );
    check(
        text,
        "async",
        expect!["refused: with `async` as the name, the code at top.vir:4 would parse differently"],
    );
}

#[test]
fn a_keyword_that_is_declared_by_mistake_can_be_renamed() {
    check(
        "mod Top {\n    wire server$0 : Bit\n}\n",
        "host",
        expect![[r#"
        wire host : Bit
    "#]],
    );
}

#[test]
fn the_library_is_left_alone() {
    let text = "import ice40\nmod Top for ice40::IceStick {\n    outgoing led1 : Bit\n    led1 := any(0w1)\n}\n";
    check(
        &at(text, "ice40\n"),
        "board",
        expect!["refused: `ice40` comes with the language, so it cannot be renamed"],
    );
    check(
        &at(text, "Bit"),
        "Bool",
        expect!["refused: `Bit` comes with the language, so it cannot be renamed"],
    );
    check(
        &at(text, "any"),
        "some",
        expect!["refused: `any` comes with the language, so it cannot be renamed"],
    );
    check(
        &at(text, "led1"),
        "led",
        expect!["refused: `led1` is a port of `ice40::IceStick`, which cannot be edited"],
    );
    check(&at(text, "outgoing"), "x", expect!["refused: there is no declared name here"]);
    check(
        &format!("{text}//- user.vir\nimport top$0\n"),
        "ice40",
        expect!["refused: it would hide the library's `ice40`, named at top.vir:1"],
    );
}

#[test]
fn a_platform_and_its_modules_share_a_port_name() {
    let text = "
import board
mod Blink for board::Board {
    outgoing led$0 : Bit
    led := true
}
mod Dark for board::Board {}
mod Other { outgoing led : Bit }
mod Bench {
    mod dark of Dark
    unused dark.led
}
//- board.vir
platform Board {
    outgoing led : Bit default false
    outgoing spare : Bit default false
}
";
    check(
        text,
        "lamp",
        expect![[r#"
        outgoing lamp : Bit
        lamp := true
        unused dark.lamp
        outgoing lamp : Bit default false
    "#]],
    );
    check(text, "spare", expect!["refused: `spare` is already declared at board.vir:3"]);
}

#[test]
fn links_must_pair_the_same_signals() {
    let text = "
socket Narrow { cosi data : Bit  cosi extra : Bit }
socket Wide { cosi data : Bit  cosi more : Bit }
socket Alone { cosi only : Bit }
mod Source { incoming clock : Clock  outgoing value : Bit }
mod Sink { incoming clock : Clock  incoming value : Bit }
mod Top {
    server socket a of Narrow
    client socket b of Wide
    server socket c of Alone
    client socket d of Alone
    mod source of Source
    mod sink of Sink
    a :=: b
    c :=: d
    source :=: sink
}
";
    check(
        &at(text, "data"),
        "payload",
        expect![
            "refused: the `:=:` at top.vir:14 pairs signals by name, and would no longer drive `b.data` from `a.data`"
        ],
    );
    check(
        &at(text, "extra"),
        "more",
        expect![
            "refused: the `:=:` at top.vir:14 pairs signals by name, and would also drive `b.more` from `a.more`"
        ],
    );
    check(
        &at(text, "value"),
        "result",
        expect![
            "refused: the `:=:` at top.vir:16 pairs signals by name, and would no longer drive `sink.value` from `source.value`"
        ],
    );
    check(
        &at(text, "clock"),
        "clk",
        expect![[r#"
        mod Source { incoming clk : Clock  outgoing value : Bit }
    "#]],
    );
    check(
        &at(text, "only"),
        "sole",
        expect![[r#"
        socket Alone { cosi sole : Bit }
    "#]],
    );
}
