//! What is offered, and in what order.

use expect_test::expect;

use super::{OPEN_2024, OPEN_2026, check_files, check_lines, labels};

#[test]
fn an_arrow_brings_the_fields_and_methods_of_its_receiver() {
    let lines = [
        "out := a->$0",
        "flag := a[3..0]->$0",
        "flag := flag->n$0ot",
        "flag := pixel->$0",
        "flag := state->$0",
        "out := a->add(sub.out->inc()->$0",
        "out := nothing->$0",
    ];
    check_lines(
        OPEN_2024,
        &lines,
        expect![[r#"
        out := a->$0
            [add, sub, inc, dec, not, and, or, xor, sll, srl, eq, neq, lt, lte, gt, gte, all, any, get]
        flag := a[3..0]->$0
            [eq, neq, lt, lte, gt, gte, all, any, add, sub, inc, dec, not, and, or, xor, sll, srl]
        flag := flag->n$0ot
            [not, and, or, xor, eq, neq]
        flag := pixel->$0
            [lit, eq, neq, red]
        flag := state->$0
            [eq, neq, value]
        out := a->add(sub.out->inc()->$0
            [add, sub, inc, dec, not, and, or, xor, sll, srl, eq, neq, lt, lte, gt, gte, all, any, get]
        out := nothing->$0
            []
    "#]],
    );
    check_lines(
        OPEN_2026,
        &["flag := pair->$0", "state <= pair->$0", "out := a->$0"],
        expect![[r#"
        flag := pair->$0
            [lit, first]
        state <= pair->$0
            [first, lit]
        out := a->$0
            []
    "#]],
    );
}

#[test]
fn a_dot_brings_ports_and_channels() {
    let lines = [
        "sub.$0",
        "out := sub.$0",
        "sub.bus.$0",
        "flag := bus.$0",
        "bus :=: sub.$0",
        "wire broken\n    sub.$0",
        "out := a.$0",
    ];
    check_lines(
        OPEN_2024,
        &lines,
        expect![[r#"
        sub.$0
            [clock, inp, bus, out]
        out := sub.$0
            [out, bus, clock, inp]
        sub.bus.$0
            [addr, ack]
        flag := bus.$0
            [ack, addr]
        bus :=: sub.$0
            [bus, clock, inp, out]
        wire broken\n    sub.$0
            [clock, inp, bus, out]
        out := a.$0
            []
    "#]],
    );
    let lines = [
        "sub.clock := clock\n    sub.$0",
        "flag := sub.pipe.$0",
        "mod other of Sub[1] {\n        it.$0",
        "unused sub.$0",
    ];
    check_lines(
        OPEN_2026,
        &lines,
        expect![[r#"
        sub.clock := clock\n    sub.$0
            [inp, clock, pipe, out]
        flag := sub.pipe.$0
            [ready, data]
        mod other of Sub[1] {\n        it.$0
            [clock, inp, pipe, out]
        unused sub.$0
            [out, pipe, clock, inp]
    "#]],
    );
}

#[test]
fn a_sigil_brings_the_members_of_the_expected_type() {
    let lines = [
        "state <= #$0",
        "flag := state == #$0",
        "flag := pick(#$0",
        "flag := pick(#Idle, @$0",
        "flag := op == @Set(#$0",
        "state <= if flag { #$0",
        "state <= @$0",
        "out := #$0",
    ];
    check_lines(
        OPEN_2024,
        &lines,
        expect![[r#"
        state <= #$0
            [Idle, Busy]
        flag := state == #$0
            [Idle, Busy]
        flag := pick(#$0
            [Idle, Busy]
        flag := pick(#Idle, @$0
            [Nop, Set]
        flag := op == @Set(#$0
            [Idle, Busy]
        state <= if flag { #$0
            [Idle, Busy]
        state <= @$0
            []
        out := #$0
            []
    "#]],
    );
    let lines = [
        "state <= mux(flag, #$0",
        "flag := op == #$0",
        "sub.pipe.data := @$0",
        "initial state <= #B$0",
        "flag := #$0 == state",
        "state <= when {\n        case flag => #$0",
    ];
    check_lines(
        OPEN_2026,
        &lines,
        expect![[r#"
        state <= mux(flag, #$0
            [Idle, Busy]
        flag := op == #$0
            [Nop]
        sub.pipe.data := @$0
            [Invalid, Valid]
        initial state <= #B$0
            [Idle, Busy]
        flag := #$0 == state
            [Idle, Busy]
        state <= when {\n        case flag => #$0
            [Idle, Busy]
    "#]],
    );
}

#[test]
fn arms_and_patterns_put_missing_variants_first() {
    let lines = [
        "out := match op {\n        $0",
        "out := match op {\n        @Nop() => 0;\n        @$0",
        "out := match op { @Set($0",
        "out := match op { @Set(s, v) => v->add($0",
        "out := if flag { a } $0",
    ];
    check_lines(
        OPEN_2024,
        &lines,
        expect![[r#"
        out := match op {\n        $0
            [@Nop, @Set, else]
        out := match op {\n        @Nop() => 0;\n        @$0
            [Set, Nop]
        out := match op { @Set($0
            [#Idle, #Busy, else]
        out := match op { @Set(s, v) => v->add($0
            [v, a, sub, word, zext, sext, lib::double, s, clock, pixel, op, flag, state, bus, pick, lib, true, false, if, match, out]
        out := if flag { a } $0
            [else]
    "#]],
    );
    let lines = [
        "match state {\n        case #Idle {}\n        $0",
        "out := match state { case #Idle => 0 case $0",
        "out := match op {\n        case @Set(#$0",
        "out := match flag { case $0",
        "out := match flag { case true $0",
        "out := if {\n        $0",
        "out := if {\n        when flag => a\n        $0",
    ];
    check_lines(
        OPEN_2026,
        &lines,
        expect![[r#"
            match state {\n        case #Idle {}\n        $0
                [case #Busy, case, else]
            out := match state { case #Idle => 0 case $0
                [#Busy, #Idle, dontcare]
            out := match op {\n        case @Set(#$0
                [Idle, Busy]
            out := match flag { case $0
                [true, false, dontcare]
            out := match flag { case true $0
                [when, match, let]
            out := if {\n        $0
                [when, else]
            out := if {\n        when flag => a\n        $0
                [when, else]
        "#]],
    );
}

#[test]
fn values_of_the_expected_type_come_first() {
    check_lines(
        OPEN_2024,
        &["out := $0", "state <= $0", "reg r : Bit on $0", "out := lib::$0"],
        expect![[r#"
        out := $0
            [a, sub, word, zext, sext, lib::double, clock, pixel, op, flag, state, bus, pick, lib, true, false, if, match, out]
        state <= $0
            [state, #Idle, #Busy, clock, a, pixel, op, flag, sub, bus, pick, lib::double, word, zext, sext, lib, true, false, if, match, out]
        reg r : Bit on $0
            [clock, a, pixel, op, flag, state, sub, bus, r, pick, lib::double, word, zext, sext, lib, true, false, if, match, out]
        out := lib::$0
            [double]
    "#]],
    );
    let lines = [
        "out := a + $0",
        "flag := !$0",
        "out := let a = flag, b = pair => $0",
        "out := ram[$0",
        "out := ram[dyn $0",
        "flag := tap $0",
        "flag := pair == (${ lit = true, $0",
    ];
    check_lines(
        OPEN_2026,
        &lines,
        expect![[r#"
        out := a + $0
            [a, ram, sub, word, zext, sext, trunc, k, clock, pair, op, flag, state, line, cast, mux, any, all, trycast, asclock, true, false, dontcare, out]
        flag := !$0
            [line, sub, any, all, true, false, k, clock, a, pair, op, state, ram, word, zext, sext, trunc, cast, mux, trycast, asclock, dontcare, out, flag]
        out := let a = flag, b = pair => $0
            [ram, sub, word, zext, sext, trunc, b, a, k, clock, pair, op, flag, state, line, cast, mux, any, all, trycast, asclock, true, false, dontcare, when, match, let, out]
        out := ram[$0
            [k, dyn]
        out := ram[dyn $0
            [word, zext, sext, trunc, k, clock, a, pair, op, flag, state, ram, line, sub, cast, mux, any, all, trycast, asclock, true, false, dontcare, when, match, let, out]
        flag := tap $0
            [line]
        flag := pair == (${ lit = true, $0
            [first]
    "#]],
    );
}

#[test]
fn a_statement_starts_with_an_undriven_signal_or_a_keyword() {
    check_lines(
        OPEN_2024,
        &["out := a;\n    $0", "out := a\n    fl$0", "reg r : Bit $0", "slave $0", "mod m $0"],
        expect![[r#"
            out := a;\n    $0
                [flag, state, sub, bus, out, incoming, outgoing, wire, reg, mod, master, slave]
            out := a\n    fl$0
                [flag, state, sub, bus, out, incoming, outgoing, wire, reg, mod, master, slave]
            reg r : Bit $0
                [on]
            slave $0
                [socket]
            mod m $0
                [of]
        "#]],
    );
    let lines = [
        "out := a\n    $0",
        "when {\n        case flag { state <= #Idle }\n        else {\n            $0",
        "wire w : Bit {\n        $0",
        "mod m of Sync { it.clock := clock  it.$0",
        "mod m of Sync { it.clock := clock  i$0",
        "@parameter(\"P\", 1) $0",
        "initial $0",
        "outgoing o : Bit $0",
        "outgoing $0",
        "@$0",
    ];
    check_lines(
        OPEN_2026,
        &lines,
        expect![[r#"
            out := a\n    $0
                [flag, state, ram, line, sub, out, incoming, outgoing, wire, reg, mod, client, server, memory, bus, net, when, match, let, unused, initial]
            when {\n        case flag { state <= #Idle }\n        else {\n            $0
                [out, flag, state, ram, line, sub, when, match, let, unused]
            wire w : Bit {\n        $0
                [it, out, flag, state, ram, line, sub, when, match, let, unused, initial, w]
            mod m of Sync { it.clock := clock  it.$0
                [inp, clock, out]
            mod m of Sync { it.clock := clock  i$0
                [it, out, flag, state, ram, line, sub, when, match, let, unused, initial, m]
            @parameter("P", 1) $0
                [out, flag, state, ram, line, sub, incoming, outgoing, wire, reg, mod, client, server, memory, bus, net, when, match, let, unused, initial]
            initial $0
                [state]
            outgoing o : Bit $0
                [on, async, dependson]
            outgoing $0
                [wire, reg]
            @$0
                [parameter, image, image_hex, image_inline, memory_style]
        "#]],
    );
}

#[test]
fn items_are_of_the_sort_that_the_place_needs() {
    let lines = [
        "wire w : $0",
        "mod m of $0",
        "mod m of lib::$0",
        "slave socket s of $0",
        "flag := pixel == $$0",
    ];
    check_lines(
        OPEN_2024,
        &lines,
        expect![[r#"
        wire w : $0
            [Bit, Clock, Word, Pixel, State, Op, lib]
        mod m of $0
            [Sub, Sub with drivers, lib::Far, lib::Far with drivers, lib]
        mod m of lib::$0
            [Far, Far with drivers]
        slave socket s of $0
            [Bus, lib]
        flag := pixel == $$0
            [Pixel, lib]
    "#]],
    );
    let lines = [
        "wire w :$0",
        "wire w : lib::$0",
        "wire w : Word[$0",
        "wire w : Valid[$0",
        "client socket s of $0",
        "mod m of $0",
    ];
    check_lines(
        OPEN_2026,
        &lines,
        expect![[r#"
            wire w :$0
                [Bit, Clock, Reset, Word, Valid, Pair, State, Op, lib::Shown, lib]
            wire w : lib::$0
                [Shown]
            wire w : Word[$0
                [k]
            wire w : Valid[$0
                [Bit, Clock, Reset, Word, Valid, Pair, State, Op, lib::Shown, lib]
            client socket s of $0
                [Pipe, lib]
            mod m of $0
                [Sub, Sub with drivers, Sync, Sync with drivers, lib, ice40, virt::Hello, virt::Hello with drivers, virt, xilinx]
        "#]],
    );
}

#[test]
fn outside_modules() {
    let files = [
        "$0",
        "mod A { wire w : Bit; }\n$0",
        "pub ex$0",
        "struct $0",
        "import ice40\nimport $0\n//- lib.vir\n",
        "import $0\nmod A { wire w : Bit; }\n//- lib.vir\n",
        "mod Top $0",
        "mod Top for $0",
        "mod Top for ice40::IceSugar {\n    incoming clock : Clock\n    incoming $0\n}",
        "mod Top[n : $0",
        "@$0\next mod Cell {}",
        "mod Top {\n    @$0\n    memory m[2] : Word[8]\n}",
        "struct type S[T : Type] {\n    a : $0\n    b : Bit\n}",
        "socket S {\n    outgoing a : Bit\n    $0\n}",
        "socket S {\n    cosi a : Bit\n    soci b : Bit dependson $0\n}",
        "platform P {\n    $0\n}",
        "struct type S { a : Bit; }\nfn f(s : S, t : Bit) -> Bit { $0",
    ];
    check_files(
        &files,
        expect![[r#"
        $0
            [mod, export, ext, struct, union, enum, socket, platform, import, pub]
        mod A { wire w : Bit; }\n$0
            [mod, ext, struct, union, enum, socket, fn, import]
        pub ex$0
            [mod, export, ext, struct, union, enum, socket, platform]
        struct $0
            [type]
        import ice40\nimport $0\n//- lib.vir\n
            [lib, virt, xilinx]
        import $0\nmod A { wire w : Bit; }\n//- lib.vir\n
            [lib]
        mod Top $0
            [for]
        mod Top for $0
            [ice40::IceStick, ice40::IceSugar, ice40::Fomu, ice40, virt::Virt, virt::VirtVga, virt, xilinx::ArtyA7, xilinx::ArtyA7_100T, xilinx]
        mod Top for ice40::IceSugar {\n    incoming clock : Clock\n    incoming $0\n}
            [switch0, uart_rx, flash_miso]
        mod Top[n : $0
            [Type, Nat]
        @$0\next mod Cell {}
            [cell, parameter, noinitial, fpga, part]
        mod Top {\n    @$0\n    memory m[2] : Word[8]\n}
            [image, image_hex, image_inline, memory_style]
        struct type S[T : Type] {\n    a : $0\n    b : Bit\n}
            [T, Bit, Clock, Reset, Word, Valid]
        socket S {\n    outgoing a : Bit\n    $0\n}
            [outgoing, incoming]
        socket S {\n    cosi a : Bit\n    soci b : Bit dependson $0\n}
            [a, b]
        platform P {\n    $0\n}
            [incoming, outgoing]
        struct type S { a : Bit; }\nfn f(s : S, t : Bit) -> Bit { $0
            [t, true, false, s, word, zext, sext, if, match]
    "#]],
    );
}

#[test]
fn nothing_is_offered_in_text_in_new_names_or_after_an_operator() {
    let lines = [
        "// sub.$0",
        "flag := a >$0",
        "out :$0",
        "out := 0x$0",
        "wire $0",
        "wire w $0",
        "out := a[3..$0",
        "out := a $0",
        "mod m of lib:$0",
        "out := match op { else =>$0",
    ];
    let more_2024 = ["/* sub.$0 */", "out := lib:$0"];
    let more_2026 =
        ["//> a->$0", "@image(\"rom.$0\")", "out := a +.$0", "line #$0", "sub.pipe :=:$0"];
    for (open, more) in [(OPEN_2024, &more_2024[..]), (OPEN_2026, &more_2026)] {
        for line in lines.iter().chain(more) {
            let offered = labels(&format!("{open}    {line}\n}}"));
            assert!(offered.is_empty(), "`{line}` offers {offered:?}");
        }
    }
}

#[test]
fn old_spellings_are_completed_inside_but_never_offered() {
    check_files(
        &[
            "mod M { incoming go : Bit\n drop $0 }",
            "mod M { incoming go : Bit\n outgoing y : Bit\n if go { } $0\n}",
            "mod M { incoming go : Bit\n outgoing y : Bit\n if go { } else $0\n}",
            "mod M { incoming go : Bit\n outgoing y : Bit\n if go { }\n $0\n}",
            "mod M { incoming go : Bit\n outgoing y : Bit\n if $0\n}",
            "enum type E width 1 { A = 0 }\nmod M { outgoing y : E\n y := if true { #$0 } }",
            "mod M { outgoing y : Bit\n match true { else => { $0 } } }",
            "socket S { $0 }",
        ],
        expect![[r#"
            mod M { incoming go : Bit\n drop $0 }
                [go]
            mod M { incoming go : Bit\n outgoing y : Bit\n if go { } $0\n}
                [else]
            mod M { incoming go : Bit\n outgoing y : Bit\n if go { } else $0\n}
                [if]
            mod M { incoming go : Bit\n outgoing y : Bit\n if go { }\n $0\n}
                [y, incoming, outgoing, wire, reg, mod, client, server, memory, bus, net, when, match, let, unused, initial]
            mod M { incoming go : Bit\n outgoing y : Bit\n if $0\n}
                [go, any, all, true, false, word, zext, sext, trunc, cast, mux, trycast, asclock, dontcare, when, match, let, y]
            enum type E width 1 { A = 0 }\nmod M { outgoing y : E\n y := if true { #$0 } }
                [A]
            mod M { outgoing y : Bit\n match true { else => { $0 } } }
                [y, when, match, let, unused]
            socket S { $0 }
                [cosi, soci]
        "#]],
    );
}
