use expect_test::expect;

use super::check;

#[test]
fn swaps_the_driver_symbol() {
    check(
        "
mod M {
    incoming clock : Clock
    outgoing reg r : Bit on clock
    r $0:= !r
}
",
        expect![[r#"
            Change `:=` to `<=` (preferred)
            |     outgoing reg r : Bit on clock
            |     r <= !r
            | }
        "#]],
    );
    check(
        "
mod M {
    outgoing y : Bit;
    y <$0= true;
}
",
        expect![[r#"
            Change `<=` to `:=` (preferred)
            |     outgoing y : Bit;
            |     y := true;
            | }
        "#]],
    );
}

#[test]
fn adds_a_driver() {
    check(
        "
mod M {
    outgoing $0y : Bit
    outgoing z : Bit

    z := true // Always.
}
",
        expect![[r#"
            Add a driver for `y` (preferred)
            |     z := true // Always.
            |     y := ?
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming clock : Clock
    outgoing reg $0r : Bit on clock {}
}
",
        expect![[r#"
            Add a driver for `r` (preferred)
            |     incoming clock : Clock
            |     outgoing reg r : Bit on clock {
            |         it <= ?
            |     }
            | }
        "#]],
    );
    check(
        "
mod M { outgoing $0y : Word[4]; }
",
        expect![[r#"
            Add a driver for `y` (preferred)
            |
            | mod M { outgoing y : Word[4]; y := 0; }
        "#]],
    );
}

#[test]
fn drives_the_inputs_of_an_instance() {
    check(
        "
mod Sub {
    incoming clock : Clock
    incoming a : Word[8]
    incoming b : Bit
    outgoing y : Word[8]
    y := a
}
mod M {
    incoming clk : Clock
    incoming a : Word[8]
    incoming b : Word[2]
    mod $0sub of Sub
    unused sub.y
}
",
        expect![[r#"
            Add all missing drivers of `sub` (preferred)
            |     mod sub of Sub
            |     sub.clock := clk
            |     sub.a := a
            |     sub.b := ?
            |     unused sub.y
            Add a driver for `sub.clock`
            |     mod sub of Sub
            |     sub.clock := clk
            |     unused sub.y
            Add a driver for `sub.a`
            |     mod sub of Sub
            |     sub.a := a
            |     unused sub.y
            Add a driver for `sub.b`
            |     mod sub of Sub
            |     sub.b := ?
            |     unused sub.y
        "#]],
    );
    check(
        "
//- lib.vir
union type U { A(x : Bit); B(); }
struct type Pair { u : U; n : Word[2]; }
ext mod Sub {
    incoming clk : Clock;
    incoming a : Word[8];
    incoming p : Pair;
}
//- top.vir
import lib;
mod M {
    incoming clock : Clock;
    mod $0sub of lib::Sub;
    sub.a := 1;
}
",
        expect![[r#"
            Add all missing drivers of `sub` (preferred)
            |     sub.a := 1;
            |     sub.clk := clock;
            |     sub.p := $lib::Pair { u = @B(), n = 0 };
            | }
            Add a driver for `sub.clk`
            |     sub.a := 1;
            |     sub.clk := clock;
            | }
            Add a driver for `sub.p`
            |     sub.a := 1;
            |     sub.p := $lib::Pair { u = @B(), n = 0 };
            | }
        "#]],
    );
}

#[test]
fn joins_no_sink_and_closes_no_loop() {
    check(
        "
mod Sub {
    incoming clock : Clock
    incoming a : Word[8]
    incoming b : Bit
    outgoing y : Word[8]
    y := a
}
mod M {
    incoming clock : Clock
    outgoing b : Bit
    wire a : Word[8]
    mod $0sub of Sub {
        it.clock := clock
        a := it.y
    }
    b := true
}
",
        expect![[r#"
            Add all missing drivers of `sub` (preferred)
            |         a := it.y
            |         it.a := ?
            |         it.b := ?
            |     }
            Add a driver for `sub.a`
            |         a := it.y
            |         it.a := ?
            |     }
            Add a driver for `sub.b`
            |         a := it.y
            |         it.b := ?
            |     }
        "#]],
    );
}

#[test]
fn adds_a_clock() {
    check(
        "
mod M {
    incoming clock : Clock;
    reg $0_r : Bit;
    _r <= true;
}
",
        expect![[r#"
            Add `on clock` (preferred)
            |     incoming clock : Clock;
            |     reg _r : Bit on clock;
            |     _r <= true;
        "#]],
    );
    check(
        "
mod M {
    incoming fast : Clock
    incoming slow : Clock
    outgoing reg $0r : Bit { it <= !it }
}
",
        expect![[r#"
            Add `on fast`
            |     incoming slow : Clock
            |     outgoing reg r : Bit on fast { it <= !it }
            | }
            Add `on slow`
            |     incoming slow : Clock
            |     outgoing reg r : Bit on slow { it <= !it }
            | }
        "#]],
    );
    check(
        "
mod M {
    outgoing reg $0r : Bit
    r <= !r
}
",
        expect![[r#"
            Declare the input `clock` and add `on clock`
            | mod M {
            |     outgoing reg r : Bit on clock
            |     incoming clock : Clock
            |     r <= !r
        "#]],
    );
}
