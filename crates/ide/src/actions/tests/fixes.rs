use expect_test::expect;

use super::check;

#[test]
fn nothing_is_offered_away_from_a_diagnostic() {
    check(
        "
mod M {
    $0incoming a : Bit
    outgoing y : Bit
}
",
        expect![[""]],
    );
}

#[test]
fn takes_the_nearest_spelling() {
    check(
        "
mod M {
    incoming count : Word[8]
    outgoing y : Word[8]
    y := cou$0tn
}
",
        expect![[r#"
            Change `coutn` to `count` (preferred)
            |     outgoing y : Word[8]
            |     y := count
            | }
            Declare `wire coutn : Word[8]`
            |     outgoing y : Word[8]
            |     wire coutn : Word[8]
            |     coutn := ?
            |     y := coutn
            Declare `incoming coutn : Word[8]`
            |     outgoing y : Word[8]
            |     incoming coutn : Word[8]
            |     y := coutn
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[8];
    outgoing y : Word[8];
    y := a->in$0c;
}
",
        expect![[r#"
            Change `inc` to `inc()` (preferred)
            |     outgoing y : Word[8];
            |     y := a->inc();
            | }
        "#]],
    );
}

#[test]
fn offers_no_spelling_that_cannot_stand_there() {
    check(
        "
mod M {
    tru$0 := 1
}
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming a : Word[8];
    outgoing y : Word[8];
    y := a->ad$0d;
}
",
        expect![[""]],
    );
}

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
fn indents_as_the_file_does() {
    check(
        "
enum type E {
	A = 0w1
	B = 1
}
mod M {
	incoming e : E
	outgoing y : Bit
	y := $0match e {}
}
",
        expect![[r#"
            Add the missing arms (preferred)
            | 	outgoing y : Bit
            | 	y := match e {
            | 		case #A => ?
            | 		case #B => ?
            | 	}
            | }
            Add an `else` arm
            | 	outgoing y : Bit
            | 	y := match e {
            | 		else => ?
            | 	}
            | }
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

#[test]
fn adds_an_import() {
    check(
        "
//- lib.vir
struct type T {}
//- top.vir
//! The top.

// About M.
ext mod M {
    incoming a : $0lib::T
}
",
        expect![[r#"
            Import `lib` (preferred)
            |
            | import lib
            |
            | // About M.
        "#]],
    );
    check(
        "
//- lib.vir
struct type T { x : Bit; }
//- other.vir
mod T {}
//- top.vir
import other; // First.
ext mod M {
    incoming a : $0T;
}
",
        expect![[r#"
            Import `lib` and write `lib::T` (preferred)
            | import other; // First.
            | import lib;
            | ext mod M {
            |     incoming a : lib::T;
            | }
        "#]],
    );
}

#[test]
fn makes_an_item_public() {
    check(
        "
//- lib.vir
pub struct type S {}
//> Hidden.
struct type T {}
//- top.vir
import lib
ext mod M {
    incoming a : lib::$0T
}
",
        expect![[r#"
            Make `lib::T` public
            | //> Hidden.
            | pub struct type T {}
            | //- top.vir
        "#]],
    );
}

#[test]
fn adds_arms() {
    check(
        "
union type U { A(); B(x : Bit); C(); }
mod M {
    incoming u : U;
    outgoing y : Word[2];
    y := $0match u {
        @A() => 1; // One.
    };
}
",
        expect![[r#"
            Add the missing arms (preferred)
            |         @A() => 1; // One.
            |         @B(_) => 0;
            |         @C() => 0;
            |     };
            Add an `else` arm
            |         @A() => 1; // One.
            |         else => 0;
            |     };
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[2]
    outgoing y : Bit
    $0match a {
        with 0 { y := true }
        with 1 { y := false }
    }
}
",
        expect![[r#"
            Add the missing arms (preferred)
            |         with 1 { y := false }
            |         with 2 {
            |             y := ?
            |         }
            |         with 3 {
            |             y := ?
            |         }
            |     }
            Add an `else` arm
            |         with 1 { y := false }
            |         else {
            |             y := ?
            |         }
            |     }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Bit
    outgoing y : Bit
    y := $0when { case a => true }
}
",
        expect![[r#"
            Add an `else` arm (preferred)
            |     outgoing y : Bit
            |     y := when { case a => true else => ? }
            | }
        "#]],
    );
}

#[test]
fn states_the_type_of_an_arm_that_must_infer() {
    check(
        "
mod M {
    incoming a : Bit
    outgoing y : Bit
    y := !($0match a { with true => a })
}
",
        expect![[r#"
            Add an arm for `false` (preferred)
            |     outgoing y : Bit
            |     y := !(match a { with true => a with false => ? : Bit })
            | }
            Add an `else` arm
            |     outgoing y : Bit
            |     y := !(match a { with true => a else => ? : Bit })
            | }
        "#]],
    );
}

#[test]
fn adds_fields() {
    check(
        "
struct type S { a : Bit  b : Bit }
mod M {
    outgoing y : S
    y := $0${}
}
",
        expect![[r#"
            Add the missing fields (preferred)
            |     outgoing y : S
            |     y := ${ a = ?, b = ? }
            | }
        "#]],
    );
    check(
        "
struct type S { a : Bit  b : Bit }
mod M {
    outgoing y : S
    y := $0${ a = true }
}
",
        expect![[r#"
            Add the field `b` (preferred)
            |     outgoing y : S
            |     y := ${ a = true, b = ? }
            | }
        "#]],
    );
    check(
        "
struct type S { a : Bit  b : Bit }
mod M {
    outgoing y : S
    y := $0${
        a = true // Set.
    }
}
",
        expect![[r#"
            Add the field `b` (preferred)
            |     y := ${
            |         a = true, // Set.
            |         b = ?,
            |     }
        "#]],
    );
    check(
        "
enum type E width 1 { X = 0; }
struct type S { a : Bit; e : E; }
mod M {
    outgoing y : S;
    y := $0$S { a = true, };
}
",
        expect![[r#"
            Add the field `e` (preferred)
            |     outgoing y : S;
            |     y := $S { a = true, e = #X, };
            | }
        "#]],
    );
}

#[test]
fn fills_a_hole() {
    check(
        "
mod M {
    outgoing y : Valid[Bit]
    y := $0?
}
",
        expect![[r#"
            Fill the hole with `@Invalid`
            |     outgoing y : Valid[Bit]
            |     y := @Invalid
            | }
        "#]],
    );
}

#[test]
fn declares_an_unknown_signal() {
    check(
        "
mod M[n : Nat] {
    incoming a : Word[n]
    outgoing y : Word[n]
    y := $0offset + a
}
",
        expect![[r#"
            Declare `wire offset : Word[n]`
            |     outgoing y : Word[n]
            |     wire offset : Word[n]
            |     offset := ?
            |     y := offset + a
            Declare `incoming offset : Word[n]`
            |     outgoing y : Word[n]
            |     incoming offset : Word[n]
            |     y := offset + a
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[8];
    $0doubled := a->add(a);
}
",
        expect![[r#"
            Declare `wire doubled : Word[8]`
            |     incoming a : Word[8];
            |     wire doubled : Word[8];
            |     doubled := a->add(a);
            Declare `outgoing doubled : Word[8]`
            |     incoming a : Word[8];
            |     outgoing doubled : Word[8];
            |     doubled := a->add(a);
        "#]],
    );
    check(
        "
mod M {
    incoming clock : Clock
    incoming a : Bit
    outgoing y : Bit
    y := seen
    when { case a { $0seen <= a } }
}
",
        expect![[r#"
            Declare `reg seen : Bit on clock`
            |     outgoing y : Bit
            |     reg seen : Bit on clock
            |     y := seen
        "#]],
    );
}

#[test]
fn converts_widths() {
    check(
        "
mod M {
    incoming a : Word[4]
    outgoing y : Word[8]
    y := $0a + 1
}
",
        expect![[r#"
            Widen with `zext` (preferred)
            |     outgoing y : Word[8]
            |     y := zext(a + 1)
            | }
            Widen with `sext`
            |     outgoing y : Word[8]
            |     y := sext(a + 1)
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[8]
    outgoing y : Word[4]
    y := $0a + 1
}
",
        expect![[r#"
            Keep the low bits with `[4..0]`
            |     outgoing y : Word[4]
            |     y := (a + 1)[4..0]
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[8]
    outgoing y : Word[4]
    y := $0zext(a)
}
",
        expect![[r#"
            Keep the low bits with `[4..0]`
            |     outgoing y : Word[4]
            |     y := a[4..0]
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[8]
    outgoing y : Bit
    y := !true || $0a
}
",
        expect![[r#"
            Keep the lowest bit with `[0]`
            |     outgoing y : Bit
            |     y := !true || a[0]
            | }
            Compare with zero
            |     outgoing y : Bit
            |     y := !true || a != 0
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[8]
    outgoing y : Word[8]
    y := a + $00xfw4
}
",
        expect![[r#"
            Write `0xfw8` (preferred)
            |     outgoing y : Word[8]
            |     y := a + 0xfw8
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Bit
    outgoing y : Bit
    y := a && $01
}
",
        expect![[r#"
            Write `true` (preferred)
            |     outgoing y : Bit
            |     y := a && true
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Bit;
    outgoing y : Word[4];
    y := $0a;
}
",
        expect![[r#"
            Widen with `zext` (preferred)
            |     outgoing y : Word[4];
            |     y := zext(word(a));
            | }
        "#]],
    );
    check(
        "
mod M[n : Nat] {
    incoming a : Word[n + 1]
    outgoing y : Word[n]
    y := $0a
}
",
        expect![[r#"
            Keep the low bits with `[n..0]`
            |     outgoing y : Word[n]
            |     y := a[n..0]
            | }
        "#]],
    );
}

#[test]
fn removes_or_marks_an_unused_signal() {
    check(
        "
mod M {
    incoming clock : Clock
    incoming a : Bit

    //> Spare.
    reg $0r : Bit on clock
    initial r <= true

    when { case a { r <= a } }
}
",
        expect![[r#"
            Mark as unused: add `unused r`
            |     reg r : Bit on clock
            |     unused r
            |     initial r <= true
            Remove `r` and its drivers
            |
            |     when { case a { } }
            | }
        "#]],
    );
    check(
        "
//- lib.vir
mod Sub {
    incoming $0a : Bit;
    outgoing y : Bit;
    y := true;
}
//- top.vir
import lib
mod M {
    mod sub of lib::Sub {
        it.a := true
    }
    unused sub.y
}
",
        expect![[r#"
            Mark as unused: rename to `_a`
            | mod Sub {
            |     incoming _a : Bit;
            |     outgoing y : Bit;
            |     y := true;
            | }
            | //- top.vir
            | import lib
            | mod M {
            |     mod sub of lib::Sub {
            |         it._a := true
            |     }
            Remove `a` and its driver
            | mod Sub {
            |     outgoing y : Bit;
            |     y := true;
            | }
            | //- top.vir
            | import lib
            | mod M {
            |     mod sub of lib::Sub
            |     unused sub.y
        "#]],
    );
}

#[test]
fn keeps_a_signal_whose_block_drives_another() {
    check(
        "
mod M {
    outgoing y : Bit
    wire $0w : Bit {
        it := true
        y := true
    }
}
",
        expect![[r#"
            Mark as unused: add `unused w`
            |     }
            |     unused w
            | }
        "#]],
    );
}

#[test]
fn removes_what_is_needless() {
    check(
        "
//- lib.vir
//- top.vir
import lib
import $0lib
",
        expect![[r#"
            Remove the duplicate import (preferred)
            | import lib
        "#]],
    );
    check(
        "
mod M {
    incoming a : Bit
    outgoing y : Bit
    y := match a {
        case true => false
        $0case true => true
        else => true
    }
}
",
        expect![[r#"
            Remove the unreachable arm (preferred)
            |         case true => false
            |         else => true
        "#]],
    );
    check(
        "
mod M {
    incoming clock : Clock
    incoming a : Bit
    reg r : Bit on clock
    when { case a { $0r <= r } else { r <= a } }
}
",
        expect![[r#"
            Remove the redundant driver (preferred)
            |     reg r : Bit on clock
            |     when { case a { } else { r <= a } }
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Bit
    unused a
    unused $0a
}
",
        expect![[r#"
            Remove the redundant `unused` (preferred)
            |     unused a
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Bit $0{ }
}
",
        expect![[r#"
            Remove the empty block (preferred)
            | mod M {
            |     incoming a : Bit
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming clock : Clock;
    wire _w : Bit $0on clock;
    _w := true;
}
",
        expect![[r#"
            Remove the `on` clause (preferred)
            |     incoming clock : Clock;
            |     wire _w : Bit;
            |     _w := true;
        "#]],
    );
}

#[test]
fn keeps_the_arm_that_has_the_only_driver() {
    check(
        "
mod M {
    incoming a : Bit
    outgoing y : Bit
    match a {
        case _ {}
        $0case true { y := a }
    }
}
",
        expect![[""]],
    );
}

#[test]
fn uses_it() {
    check(
        "
mod M {
    outgoing y : Bit { $0y := true }
}
",
        expect![[r#"
            Change `y` to `it` (preferred)
            | mod M {
            |     outgoing y : Bit { it := true }
            | }
        "#]],
    );
}

#[test]
fn makes_an_output_readable() {
    check(
        "
mod M {
    outgoing y : Bit
    outgoing z : Bit
    y := true
    z := $0y
}
",
        expect![[r#"
            Declare `y` as `outgoing wire` (preferred)
            | mod M {
            |     outgoing wire y : Bit
            |     outgoing z : Bit
        "#]],
    );
}

#[test]
fn mends_comments() {
    check(
        "
$0//>Cramped.
ext mod M { incoming a : Bit }
",
        expect![[r#"
            Add a space (preferred)
            |
            | //> Cramped.
            | ext mod M { incoming a : Bit }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Bit
    $0/* One,
     * two. */ unused a
}
",
        expect![[r#"
            Write it with `//` (preferred)
            |     incoming a : Bit
            |     // One,
            |     // two.
            |     unused a
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Bit
    $0//> One,
    //> two.
    unused a
}
",
        expect![[r#"
            Make it a plain comment
            |     incoming a : Bit
            |     // One,
            |     // two.
            |     unused a
        "#]],
    );
}

#[test]
fn adds_a_semicolon() {
    check(
        "
mod M {
    incoming a : Bit;
    incoming b : Bit;
    outgoing y : Bit$0 // Out.
    outgoing z : Bit;
    y := a;
    z := b
}
",
        expect![[r#"
            Add `;` (preferred)
            |     incoming b : Bit;
            |     outgoing y : Bit; // Out.
            |     outgoing z : Bit;
            Add `;`, and 1 more like it
            |     incoming b : Bit;
            |     outgoing y : Bit; // Out.
            |     outgoing z : Bit;
            |     y := a;
            |     z := b;
            | }
        "#]],
    );
}

#[test]
fn replaces_false_blanks() {
    check(
        "
mod M {
    incoming$0\u{a0}a : Bit
    unused\u{a0}a
}
",
        expect![[r#"
            Replace with a plain space (preferred)
            | mod M {
            |     incoming a : Bit
            |     unused a
            Replace with a plain space, and 1 more like it
            | mod M {
            |     incoming a : Bit
            |     unused a
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Bit
    unused a$0\u{200b}
}
",
        expect![[r#"
            Remove the invisible character (preferred)
            |     incoming a : Bit
            |     unused a
            | }
        "#]],
    );
}

#[test]
fn changes_an_equals_sign() {
    check(
        "
mod M {
    outgoing y : Bit
    y $0= true
}
",
        expect![[r#"
            Change `=` to `:=` (preferred)
            |     outgoing y : Bit
            |     y := true
            | }
        "#]],
    );
}
