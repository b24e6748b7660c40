use expect_test::expect;

use super::check_refactors as check;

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
    incoming clock : Clock
    reg r : Bit
    let start = $0!true$0 { initial r <= start }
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

/// Outside parentheses, `line <= limit` would be read as the next driver.
#[test]
fn a_compared_tap_keeps_its_parentheses() {
    check(
        "
mod M {
    incoming limit : Word[2]
    outgoing y : Bit
    bus line : Word[2]
    y := ($0tap line <= limit$0)
}
",
        expect![[r#"
            Extract to a wire
            |     bus line : Word[2]
            |     wire value : Bit
            |     value := (tap line <= limit)
            |     y := value
            | }
        "#]],
    );
}

#[test]
fn a_choice_takes_its_braces_along_but_leaves_their_comments() {
    check(
        "
mod M {
    incoming a : Bit
    incoming b : Bit
    outgoing y : Word[2]
    y := match a {
        with true { /* rare */ $0if { when b => 3 else => 2 }$0 }
        else => 0
    }
}
",
        expect![[r#"
            Extract to a wire
            |     outgoing y : Word[2]
            |     wire value : Word[2]
            |     value := if { when b => 3 else => 2 }
            |     y := match a {
            |         with true /* rare */
            |         => value
            |         else => 0
        "#]],
    );
}
