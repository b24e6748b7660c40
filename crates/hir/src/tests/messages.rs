use std::fmt::Write;

use expect_test::{Expect, expect};

use crate::{Code, Database, MAX_DIAGNOSTICS, Related, Severity, diagnostics};

fn check(text: &str, expected: Expect) {
    let (db, files) = Database::with_sources(&[("top", text)]);
    let mut actual = String::new();
    for diagnostic in diagnostics(&db, files[0]) {
        if diagnostic.code == Code::UnusedSignal {
            continue;
        }
        let code = diagnostic.code.name();
        writeln!(actual, "{code} at `{}`: {}", &text[diagnostic.range], diagnostic.message)
            .unwrap();
        for Related { place, message } in &diagnostic.related {
            writeln!(actual, "  at `{}`: {message}", &place.file.text(&db)[place.range]).unwrap();
        }
        if let Some(help) = &diagnostic.help {
            writeln!(actual, "  help: {help}").unwrap();
        }
    }
    expected.assert_eq(&actual);
}

#[test]
fn near_spellings_are_offered() {
    check(
        "enum type Mode width 1 { idle = 0; busy = 1; }
        mod Top {
            incoming count : Word[8];
            outgoing a : Word[8];
            outgoing b : Word[8];
            outgoing c : Mode;
            outgoing d : Wrod[8];
            a := cuont;
            b := count->icn();
            c := #bussy;
            d := 0;
        }",
        expect![[r#"
            unresolved-name at `Wrod`: there is no type `Wrod`
              help: did you mean `Word`?
            unresolved-name at `cuont`: there is no signal `cuont`
              help: did you mean `count`?
            unknown-member at `icn`: a `Word[8]` has no method `icn`
              help: did you mean `inc`?
            unknown-member at `bussy`: `Mode` has no enumerant `bussy`
              help: did you mean `busy`?
        "#]],
    );
}

#[test]
fn drivers_point_to_their_target_and_to_each_other() {
    check(
        "mod Top {
            incoming a : Word[8]
            outgoing total : Word[16]
            outgoing idle : Bit
            total := a + a
            total <= 0
        }",
        expect![[r#"
            no-driver at `idle`: `idle` has no driver
              help: add `idle := ...`
            type-mismatch at `a + a`: `total` is a `Word[16]`, but this value is a `Word[8]`
              at `total`: declared here
              help: widen it with `zext` or `sext`
            multiple-drivers at `total`: `total` already has a driver
              at `total`: first driven here
              help: a later driver does not override an earlier one: join them in one choice
            wrong-driver-kind at `<=`: `total` is no register, so it is driven with `:=`
        "#]],
    );
}

#[test]
fn a_loop_lists_its_steps() {
    check(
        "mod Invert { incoming x : Bit  outgoing y : Bit  y := !x }
        mod Top {
            wire ring : Bit
            mod gate of Invert
            gate.x := ring
            ring := gate.y
        }",
        expect![[r#"
            combinational-loop at `gate.x := ring`: `gate.x` depends on itself, through `ring` and `gate.y`
              at `gate.x := ring`: `gate.x` depends on `ring`
              at `ring := gate.y`: `ring` depends on `gate.y`
              at `gate`: `gate.y` depends on `gate.x` inside this instance
              help: put a register on the way
        "#]],
    );
}

#[test]
fn missing_values_are_named() {
    check(
        "union type Op { Nop  Load(wide : Bit, slot : Word[1]) }
        mod Top {
            incoming op : Valid[Op]
            outgoing y : Bit
            y := match op { case @Valid(@Load(true, 0)) => true }
        }",
        expect![[r#"
            non-exhaustive-match at `match`: this `match` has no arm for `@Valid(@Load(true, 1))`, `@Valid(@Load(false, _))`, `@Valid(@Nop)` and `@Invalid`
              help: add the missing arms, or an `else`
        "#]],
    );
}

#[test]
fn a_generic_fault_points_into_the_body() {
    check(
        "mod Ninth[n : Nat] { incoming a : Word[n]  outgoing y : Bit  y := a[8] }
        mod Twice[n : Nat] { mod inner of Ninth[2 * n] { it.a := 0 } }
        mod Top { mod fine of Twice[5]  mod short of Twice[4] }",
        expect![[r#"
            index-out-of-range at `Twice[4]`: in `Twice[4]`, there is no bit 8 among 8 bits
              at `[8]`: with these arguments, it fails here
              help: they are numbered from 0 to 7
        "#]],
    );
}

#[test]
fn a_broken_2024_statement_hides_only_its_own_faults() {
    check(
        "mod Top {
            incoming a : Word[8];
            outgoing x : Word[8];
            outgoing y : Bit;
            x := a->;
            y := a;
        }",
        expect![[r#"
            syntax-error at `;`: expected a method or field, found `;`
            type-mismatch at `a`: `y` is a `Bit`, but this value is a `Word[8]`
              at `y`: declared here
              help: pick one bit with `[0]`, or compare the word
        "#]],
    );
}

#[test]
fn a_flood_is_cut_short_and_keeps_its_errors() {
    let wires: String =
        (0..2 * MAX_DIAGNOSTICS).map(|n| format!("incoming w{n} : Bit\n")).collect();
    let (db, files) =
        Database::with_sources(&[("top", &format!("mod Top {{ {wires} outgoing y : Bit }}"))]);
    let found = diagnostics(&db, files[0]);
    assert_eq!(found.len(), MAX_DIAGNOSTICS + 1);
    let errors: Vec<_> = found
        .iter()
        .filter(|found| found.severity == Severity::Error)
        .map(|found| found.code)
        .collect();
    assert_eq!(errors, [Code::NoDriver]);
}

#[test]
fn slips_are_named() {
    check(
        "enum type E width 1 { a = 0; b = 1; }
struct type P { x : Bit; }
mod M {
    incoming e : E;
    incoming p : P;
    outgoing y : Bit;
    y := match e { a => p->x(); b => true; };
}",
        expect![[r#"
            unknown-member at `x`: `x` is a field of `P`, not a method
              help: read it without parentheses
            unreachable-arm at `b`: this arm is never taken: the `a` before it binds a name, so it takes every value
              at `a`: this binds a name
              help: to take only the value `a`, write `#a`
        "#]],
    );
}

#[test]
fn verilog_habits_get_a_help_line() {
    check(
        "mod M {
    incoming c : Bit;
    outgoing y : Word[8];
    y := c ? 1 : 0;
    y := c
        ? 1 : 0;
    y := 8'hff;
    wire w : Word[8];
    w := 0xffw8;
}",
        expect![[r#"
            syntax-error at `?`: expected `;`, found `?`
              help: for `c ? a : b`, write `if c { a } else { b }`
            syntax-error at `c`: expected `;`, found `?`
              help: for `c ? a : b`, write `if c { a } else { b }`
            syntax-error at `'`: expected `;`, found `'`
              help: a number's base comes first and its width last: for `8'hff`, write `0xffw8`
        "#]],
    );
    check(
        "mod M {
    incoming c : Bit
    outgoing y : Word[8]
    y := c ? 1 : 0
    y := 8'hff
    y := 0xffw8
}",
        expect![[r#"
            syntax-error at `?`: expected a statement, found `?`
              help: for `c ? a : b`, write `mux(c, a, b)`
            syntax-error at `'`: expected a statement, found `'`
              help: a number's base comes first and its width last: for `8'hff`, write `0xffw8`
        "#]],
    );
}
