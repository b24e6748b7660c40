//! Where a name, and the type of a name, lead.

use expect_test::{Expect, expect};
use virdant_hir::Db;

use super::{Navigation, Target, definition, type_definition};
use crate::{Position, fixture::Fixture, text::last_line};

/// Shows, for each `$0`, the text there and the declarations that it leads to.
fn check(request: fn(&dyn Db, Position) -> Option<Navigation>, text: &str, expect: Expect) {
    let fixture = Fixture::new(text);
    let db = &fixture.db;
    let mut shown = String::new();
    for &position in &fixture.markers {
        let Some(Navigation { origin, targets }) = request(db, position) else {
            shown += "nothing\n";
            continue;
        };
        let targets: Vec<String> = targets.iter().map(|target| show_target(db, target)).collect();
        shown += &format!("{} -> {}\n", &position.file.text(db)[origin], targets.join(", "));
    }
    expect.assert_eq(&shown);
}

/// Such as `lib: mod <Sub>`: the package, then the declaration's line up to its name.
fn show_target(db: &dyn Db, Target { name, extent }: &Target) -> String {
    let text = name.file.text(db);
    let keywords = last_line(&text[extent.start().into()..name.range.start().into()]).trim_start();
    format!("{}: {keywords}<{}>", name.file.name(db), &text[name.range])
}

#[test]
fn each_segment_of_a_path_leads_to_its_own_declaration() {
    check(
        definition,
        "
import $0lib;
mod Top {
    mod inst of $0lib::$0Sub;
    $0inst.$0bus.addr$0 := lib::$0f(0);
    inst.$0nothing :=
}
//- lib.vir
socket Bus { mosi addr : Word[8]; }
mod Sub { slave socket bus of Bus; }
fn f(x : Word[8]) -> Word[8] { $0x }",
        expect![[r#"
            lib -> lib: <>
            lib -> lib: <>
            Sub -> lib: mod <Sub>
            inst -> top: mod <inst>
            bus -> lib: slave socket <bus>
            addr -> lib: mosi <addr>
            f -> lib: fn <f>
            nothing
            x -> lib: <x>
        "#]],
    );
}

#[test]
fn members_bindings_and_it() {
    check(
        definition,
        "
struct type S { field : E }
enum type E { A B }
union type U { Some(s : $0S) }
mod Top[n : Nat] {
    wire u : U { $0it := $0@Some(${ $0field = #$0A }) }
    wire w : Word[$0n]
    wire e : E
    e := match u { case @$0Some(w) => let e = $0w->$0field => $0e }
}",
        expect![[r#"
            S -> top: struct type <S>
            it -> top: wire <u>
            Some -> top: <Some>
            field -> top: <field>
            A -> top: <A>
            n -> top: <n>
            Some -> top: <Some>
            w -> top: <w>
            field -> top: <field>
            e -> top: <e>
        "#]],
    );
}

#[test]
fn the_library_has_definitions_too() {
    check(
        definition,
        "
import ice40
mod Top for ice40::$0Fomu {
    outgoing $0led_red : $0Bit
    client socket p of $0Pipe[Bit]
    p.$0data := @$0Valid($0any(1w1))
}",
        expect![[r#"
            Fomu -> ice40: pub platform <Fomu>
            led_red -> ice40: outgoing <led_red>
            Bit -> builtin: builtin type <Bit>
            Pipe -> builtin: socket <Pipe>
            data -> builtin: cosi <data>
            Valid -> builtin: <Valid>
            nothing
        "#]],
    );
}

#[test]
fn the_type_of_a_name_or_an_expression() {
    check(
        type_definition,
        "
enum type E { A }
mod Top[T : Type] {
    mod $0sync of Sync
    wire $0t : T
    wire $0v : Valid[E]
    v := $0mux(sync.$0out, @Valid(#$0A), v)
    $0wire $0w : Missing
}",
        expect![[r#"
            sync -> builtin: mod <Sync>
            t -> top: <T>
            v -> builtin: union type <Valid>, top: enum type <E>
            mux -> builtin: union type <Valid>, top: enum type <E>
            out -> builtin: builtin type <Bit>
            A -> top: enum type <E>
            nothing
            nothing
        "#]],
    );
}
