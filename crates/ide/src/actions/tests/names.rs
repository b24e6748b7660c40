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
fn declares_no_signal_that_a_clause_names_too() {
    check(
        "mod M {
    outgoing y : Bit dependson input
    y := $0input
}",
        expect![""],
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
