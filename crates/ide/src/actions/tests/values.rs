use expect_test::expect;

use super::check;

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
fn a_value_among_statement_arms_becomes_a_driver_of_it() {
    check(
        "
mod M {
    incoming clock : Clock
    incoming clear : Bit
    outgoing reg count : Word[8] on clock {
        when {
            case clear => $00
            else { it <= it + 1 }
        }
    }
}
",
        expect![[r#"
            Drive `it` with this value (preferred)
            |         when {
            |             case clear { it <= 0 }
            |             else { it <= it + 1 }
        "#]],
    );
}
