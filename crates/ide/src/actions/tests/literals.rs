use expect_test::expect;

use super::check_refactors as check;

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
