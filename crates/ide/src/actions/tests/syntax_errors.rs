use expect_test::expect;

use super::check;

#[test]
fn fixes_comments() {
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
