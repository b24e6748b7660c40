//! The signature, and its active parameter, while arguments are typed.

use expect_test::{Expect, expect};

use super::signature_help;
use crate::fixture::Fixture;

/// Types each line after `open`, and shows the signature with its active parameter marked.
fn check(open: &str, lines: &[&str], expect: Expect) {
    let mut shown = String::new();
    for line in lines {
        let fixture = Fixture::new(&format!("{open}\n    {line}\n    w <= w\n}}"));
        let Some(mut help) = signature_help(&fixture.db, fixture.position()) else {
            shown += "nothing\n";
            continue;
        };
        if let Some(active) = help.parameters.get(help.active) {
            help.label.insert(active.end, '»');
            help.label.insert(active.start, '«');
        }
        shown += format!("{}  {}", help.label, help.docs.plain()).trim();
        shown += "\n";
    }
    expect.assert_eq(&shown);
}

#[test]
fn methods_functions_and_constructors() {
    let open = "
union type U { Both(a : Bit, b : Word[8]); }
// Picks.
fn f(u : U, b : Bit) -> Word[8] { 0 }
mod Top {
    wire u : U;
    wire w : Word[8];";
    let lines = [
        "w := w->add($0",
        "w := f($0",
        "w := f(@Both(true, $0",
        "w := f(@Both(true, 1), tr$0ue);",
        "w := f(u, w->get(1$0));",
        "w := f(u, w->any()$0);",
        "w := f(u, true, $0);",
        "w := word(w, w, $0",
        "w := match u { @Both(a, $0",
        "w := f(u, true)$0;",
        "w := f$0(u);",
        "w := f( // $0",
    ];
    check(
        open,
        &lines,
        expect![[r#"
        add(«b : Word[8]») -> Word[8]  a + b, wrapping around at the width.
        f(«u : U», b : Bit) -> Word[8]  Picks.
        @Both(a : Bit, «b : Word[8]») -> U
        f(u : U, «b : Bit») -> Word[8]  Picks.
        get(«i : Word[3]») -> Bit  The bit at position i, chosen at run time.
        f(u : U, «b : Bit») -> Word[8]  Picks.
        f(u : U, b : Bit) -> Word[8]  Picks.
        word(«parts...») -> Word[n]  Joins words, bits and enums into one word, with the first on top.
        @Both(a : Bit, «b : Word[8]») -> U
        nothing
        nothing
        nothing
    "#]],
    );
}

#[test]
fn later_forms() {
    let open = "mod Fifo[T : Type, n : Nat] {}\nmod Top {\n    wire w : Valid[Word[8]]";
    let lines = [
        "w := mux(true, $0",
        "w := mux(true, @Valid($0",
        "mod f of Fifo[Word[8], $0",
        "@parameter(\"P\", $0)\n    mod f of Sync",
    ];
    check(
        open,
        &lines,
        expect![[r#"
        mux(condition : Bit, «a : T», b : T) -> T  a if the condition is true, else b.
        @Valid(«value : Word[8]») -> Valid[Word[8]]  There is a value.
        Fifo[T : Type, «n : Nat»]
        @parameter("name", «value»)  Declares a Verilog parameter of an ext module, where the value is optional, or sets one on an instance.
    "#]],
    );
}
