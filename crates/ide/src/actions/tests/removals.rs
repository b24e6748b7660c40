use expect_test::expect;

use super::check;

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
fn removes_what_is_redundant() {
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
