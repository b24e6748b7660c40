use expect_test::{Expect, expect};

use super::show;
use crate::actions::refactors;

#[track_caller]
fn check(text: &str, expect: Expect) {
    expect.assert_eq(&show(text, refactors));
}

#[test]
fn extracts_an_expression() {
    check(
        "
mod M {
    incoming a : Word[8]
    incoming b : Word[8]
    outgoing y : Word[8]
    y := a & ($0a + b$0)
}
",
        expect![[r#"
            Extract to a wire
            |     outgoing y : Word[8]
            |     wire value : Word[8]
            |     value := a + b
            |     y := a & value
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[8];
    incoming b : Word[8];
    outgoing y : Word[8];
    wire value : Bit;
    value := true;
    y := a->add($0if value {
        b // Chosen.
    } else {
        1
    }$0);
}
",
        expect![[r#"
            Extract to a wire
            |     value := true;
            |     wire value_2 : Word[8];
            |     value_2 := if value {
            |         b // Chosen.
            |     } else {
            |         1
            |     };
            |     y := a->add(value_2);
            | }
        "#]],
    );
}

#[test]
fn extracts_from_an_arm_and_spells_out_it() {
    check(
        "
mod M[n : Nat] {
    incoming clock : Clock
    outgoing reg r : Word[n] on clock {
        when { case $0 it != 0$0 { it <= it - 1 } }
    }
}
",
        expect![[r#"
            Extract to a wire
            |     incoming clock : Clock
            |     wire condition : Bit
            |     condition := r != 0
            |     outgoing reg r : Word[n] on clock {
            |         when { case  condition { it <= it - 1 } }
            |     }
        "#]],
    );
}

#[test]
fn extracts_with_the_import_that_the_type_needs() {
    check(
        "
//- types.vir
enum type E { A = 0w1 }
//- lib.vir
import types
ext mod Sub { incoming e : types::E }
//- top.vir
import lib
mod M {
    mod sub of lib::Sub
    sub.e := $0#A$0
}
",
        expect![[r#"
            Extract to a wire
            | import lib
            | import types
            | mod M {
            |     mod sub of lib::Sub
            |     wire value : types::E
            |     value := #A
            |     sub.e := value
            | }
        "#]],
    );
}

#[test]
fn does_not_extract_what_cannot_move() {
    check(
        "
mod M {
    incoming a : Bit
    incoming v : Valid[Bit]
    outgoing y : Bit
    y := match v { case @Valid(x) => $0x && a$0 else => a }
}
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming clock : Clock
    reg r : Bit
    initial r <= $0!true$0
}
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming a : Bit
    outgoing wire c : Word[2]
    c := word($0c[0] && a$0, a)
}
",
        expect![[""]],
    );
    check(
        "
fn f(a : Bit) -> Bit { $0!a$0 }
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming clock : Clock
    memory m[2] : Word[8]
    $0m[0]$0 <= 1
}
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming a : Word[8]
    incoming b : Word[8]
    outgoing y : Word[8]
    y := $0a + nothing$0
}
",
        expect![[""]],
    );
}

#[test]
fn extracts_a_choice_with_its_own_bindings() {
    check(
        "
mod M {
    incoming a : Bit
    incoming v : Valid[Bit]
    outgoing y : Bit
    y := !($0match v { with @Valid(x) => x else => a }$0)
}
",
        expect![[r#"
            Extract to a wire
            |     outgoing y : Bit
            |     wire value : Bit
            |     value := match v { with @Valid(x) => x else => a }
            |     y := !value
            | }
        "#]],
    );
}

#[test]
fn inlines_with_the_parentheses_that_each_place_needs() {
    check(
        "
mod M {
    incoming a : Word[8]
    incoming b : Word[8]
    outgoing y : Word[8]
    outgoing z : Bit

    //> The sum.
    wire $0sum : Word[8]
    sum := a + b

    y := sum + a - sum
    z := sum[0] && any(sum) && sum == a
}
",
        expect![[r#"
            Inline the wire `sum`
            |
            |     y := a + b + a - (a + b)
            |     z := (a + b)[0] && any(a + b) && a + b == a
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Bit;
    outgoing y : Bit;
    wire w : Bit;
    w := !a;
    y := w$0 == a;
}
",
        expect![[r#"
            Inline the wire `w`
            |     outgoing y : Bit;
            |     y := (!a) == a;
            | }
        "#]],
    );
}

#[test]
fn inlines_with_a_type_where_one_is_inferred() {
    check(
        "
mod M {
    incoming a : Word[8]
    incoming b : Word[8]
    outgoing y : Word[8]
    wire $0k : Word[8] { it := 3 }
    y := k + a + k
}
",
        expect![[r#"
            Inline the wire `k`
            |     outgoing y : Word[8]
            |     y := 3w8 + a + 3
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[4];
    outgoing y : Word[8];
    wire $0w : Word[8];
    w := zext(a);
    y := w->add(w);
}
",
        expect![[r#"
            Inline the wire `w`
            |     outgoing y : Word[8];
            |     y := zext(a)[Word[8]]->add(zext(a));
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming r : Reset
    incoming v : Valid[Bit]
    outgoing y : Bit
    wire $0w : Bit
    w := r
    y := @Valid(w) == v
}
",
        expect![[r#"
            Inline the wire `w`
            |     outgoing y : Bit
            |     y := @Valid(r : Bit) == v
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[8]
    incoming b : Word[8]
    outgoing y : Word[8]
    wire $0w : Word[8]
    w := zext(a[0])
    y := (match a { with 0 => b else => w }) + 1
}
",
        expect![[r#"
            Inline the wire `w`
            |     outgoing y : Word[8]
            |     y := (match a { with 0 => b else => zext(a[0]) : Word[8] }) + 1
            | }
        "#]],
    );
}

#[test]
fn inlines_out_of_an_it_block() {
    check(
        "
mod M {
    incoming clock : Clock
    outgoing y : Bit { it := w }
    wire $0w : Bit
    reg r : Bit on clock {
        w := !it
    }
    r <= w
}
",
        expect![[r#"
            Inline the wire `w`
            |     incoming clock : Clock
            |     outgoing y : Bit { it := !r }
            |     reg r : Bit on clock
            |     r <= !r
            | }
        "#]],
    );
}

#[test]
fn inlines_in_a_module_with_a_syntax_error_elsewhere() {
    check(
        "
mod M {
    incoming a : Word[8]
    incoming b : Word[8]
    outgoing y : Word[8]
    wire $0w : Word[8]
    w := a
    y := w
    wire : :
}
",
        expect![[r#"
            Inline the wire `w`
            |     outgoing y : Word[8]
            |     y := a
            |     wire : :
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[8]
    incoming b : Word[8]
    outgoing y : Word[8]
    wire $0w : Word[8]
    w := a
    y := w
    wire * w
}
",
        expect![[""]],
    );
}

#[test]
fn does_not_inline_what_would_change() {
    check(
        "
mod M {
    incoming a : Bit
    incoming v : Valid[Bit]
    outgoing y : Bit
    wire $0w : Bit
    w := a
    y := match v { case @Valid(a) => w else => a }
}
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming a : Bit
    incoming v : Valid[Bit]
    outgoing y : Bit
    wire $0w : Bit
    when { case a { w := a } else { w := true } }
    y := w
}
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming a : Bit
    incoming v : Valid[Bit]
    outgoing y : Bit
    wire $0w : Bit
    let x = a { w := x }
    y := w
}
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming a : Bit
    incoming v : Valid[Bit]
    outgoing y : Bit
    wire $0w : Word[2]
    w := word(w[0], a)
    y := w[1]
}
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming a : Bit
    incoming v : Valid[Bit]
    outgoing y : Bit
    wire $0w : Bit
    w := a
    unused w
}
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming a : Bit
    incoming v : Valid[Bit]
    outgoing y : Bit
    outgoing wire $0w : Bit
    w := a
    y := w
}
",
        expect![[""]],
    );
    check(
        "
mod M {
    incoming a : Bit
    incoming v : Valid[Bit]
    outgoing y : Bit
    wire $0w : Bit
    w := a
    y := w
    y dependson w
}
",
        expect![[""]],
    );
}

#[test]
fn changes_the_base_of_a_number() {
    check(
        "
mod M {
    outgoing y : Word[12];
    y := 0x2a$0w12;
}
",
        expect![[r#"
            Write in decimal: `42w12`
            |     outgoing y : Word[12];
            |     y := 42w12;
            | }
            Write in binary: `0b0000_0010_1010w12`
            |     outgoing y : Word[12];
            |     y := 0b0000_0010_1010w12;
            | }
        "#]],
    );
    check(
        "
mod M {
    incoming a : Word[8]
    incoming b : Word[8]
    outgoing y : Word[8]
    y := match a { case 1$00 => a else => b }
}
",
        expect![[r#"
            Write in hexadecimal: `0xa`
            |     outgoing y : Word[8]
            |     y := match a { case 0xa => a else => b }
            | }
            Write in binary: `0b1010`
            |     outgoing y : Word[8]
            |     y := match a { case 0b1010 => a else => b }
            | }
        "#]],
    );
    check(
        "
mod M {
    outgoing y : Word[$08]
}
",
        expect![[""]],
    );
}
