use expect_test::expect;

use super::check_refactors as check;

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
