//! What accepting an item writes.

use expect_test::expect;

use super::{Fixture, Trigger, check_edit, complete};

#[test]
fn a_whole_word_is_replaced_but_not_one_that_only_starts_at_the_cursor() {
    check_edit(
        "mod M { wire first : Bit  wire b : Bit  b := fi$0xed }",
        "first",
        expect![[r#"
        mod M { wire first : Bit  wire b : Bit  b := first }
    "#]],
    );
    check_edit(
        "mod M { wire first : Bit  wire b : Bit  b := $0b }",
        "first",
        expect![[r#"
        mod M { wire first : Bit  wire b : Bit  b := firstb }
    "#]],
    );
    check_edit(
        "mod M { wire b :$0 }",
        "Word",
        expect![[r#"
        mod M { wire b : Word }
        snippet: " Word[${1:n}]"
    "#]],
    );
}

#[test]
fn calls_get_parentheses_unless_they_have_them() {
    check_edit(
        "mod M { wire a : Word[8]; a := a->$0; }",
        "add",
        expect![[r#"
        mod M { wire a : Word[8]; a := a->add; }
        snippet: "add(${1:b})"
    "#]],
    );
    check_edit(
        "mod M { wire a : Word[8]; a := a->$0; }",
        "inc",
        expect![[r#"
        mod M { wire a : Word[8]; a := a->inc(); }
    "#]],
    );
    check_edit(
        "mod M { wire a : Word[8]; a := a->s$0ub(1); }",
        "add",
        expect![[r#"
        mod M { wire a : Word[8]; a := a->add(1); }
    "#]],
    );
    check_edit(
        "mod M { wire a : Valid[Bit]  a := $0 }",
        "@Valid",
        expect![[r#"
        mod M { wire a : Valid[Bit]  a := @Valid }
        snippet: "@Valid(${1:value})"
    "#]],
    );
}

#[test]
fn values_are_written_in_the_form_that_reads_them() {
    check_edit(
        "struct type S { a : Bit; b : Bit; }\nmod M { wire s : S; s := $0; }",
        "$S { ... }",
        expect![[r#"
        struct type S { a : Bit; b : Bit; }
        mod M { wire s : S; s := $S { a = a, b = b }; }
        snippet: "\\$S { a = ${1:a}, b = ${2:b} }"
    "#]],
    );
    check_edit(
        "struct type S { a : Bit }\nmod M { wire s : S  s := $0 }",
        "${ ... }",
        expect![[r#"
        struct type S { a : Bit }
        mod M { wire s : S  s := ${ a = a } }
        snippet: "\\${ a = ${1:a} }"
    "#]],
    );
    check_edit(
        "mod M { net n : Bit  wire w : Bit  w := $0 }",
        "n",
        expect![[r#"
        mod M { net n : Bit  wire w : Bit  w := tap n }
    "#]],
    );
    check_edit(
        "mod M { memory m[2] : Word[8]  wire w : Word[8]  w := $0 }",
        "m",
        expect![[r#"
        mod M { memory m[2] : Word[8]  wire w : Word[8]  w := m }
        snippet: "m[dyn ${1:address}]"
    "#]],
    );
}

#[test]
fn a_package_is_imported_with_its_item() {
    check_edit(
        "//! Blinks.\n\n//> The top.\nmod Top for $0 {}",
        "ice40::Fomu",
        expect![[r#"
        //! Blinks.

        import ice40

        //> The top.
        mod Top for ice40::Fomu {}
    "#]],
    );
    check_edit(
        "import a; // First.\nmod Top { mod m of b::$0; }\n//- a.vir\n//- b.vir\nmod B {}",
        "B",
        expect![[r#"
        import a; // First.
        import b;
        mod Top { mod m of b::B; }
    "#]],
    );
}

#[test]
fn a_module_can_come_with_drivers_for_its_inputs() {
    let text = "
socket Bus { mosi addr : Word[8]; miso ack : Bit; }
mod Sub { incoming clock : Clock; incoming go : Bit; outgoing out : Bit; slave socket bus of Bus; }
mod Top {
    incoming clk : Clock;
    incoming go : Bit;
    mod sub of $0;
}";
    check_edit(
        text,
        "Sub with drivers",
        expect![[r#"
        socket Bus { mosi addr : Word[8]; miso ack : Bit; }
        mod Sub { incoming clock : Clock; incoming go : Bit; outgoing out : Bit; slave socket bus of Bus; }
        mod Top {
            incoming clk : Clock;
            incoming go : Bit;
            mod sub of Sub;
            sub.clock := clk;
            sub.go := go;
            sub.bus.addr := 0;
        }
        snippet: "Sub;\nsub.clock := ${1:clk};\nsub.go := ${2:go};\nsub.bus.addr := ${3:0}"
    "#]],
    );
    let text = "
mod Sub[n : Nat] { incoming go : Bit  incoming inp : Word[n] }
mod Top {
    incoming go : Bit
    mod sync of Sync {}
    mod sub of S$0
}";
    check_edit(
        text,
        "Sub with drivers",
        expect![[r#"
        mod Sub[n : Nat] { incoming go : Bit  incoming inp : Word[n] }
        mod Top {
            incoming go : Bit
            mod sync of Sync {}
            mod sub of Sub[n] {
                it.go := go
                it.inp := ?
            }
        }
        snippet: "Sub[${1:n}] {\n\tit.go := ${2:go}\n\tit.inp := ${3:?}\n}"
    "#]],
    );
}

#[test]
fn snippets_follow_the_spelling_of_the_file() {
    check_edit(
        "mod M {\n    incoming clk : Clock;\n    re$0\n}",
        "reg",
        expect![[r#"
        mod M {
            incoming clk : Clock;
            reg
        }
        snippet: "reg ${1:name} : ${2:Bit} on ${3:clk};"
    "#]],
    );
    check_edit(
        "mod M {\n    when { else {} }\n    $0\n}",
        "match",
        expect![[r#"
        mod M {
            when { else {} }
            match
        }
        snippet: "match ${1:value} {\n\tcase ${2:pattern} {\n\t\t$0\n\t}\n}"
    "#]],
    );
    check_edit(
        "mod M {\n    if { else {} }\n    $0\n}",
        "match",
        expect![[r#"
        mod M {
            if { else {} }
            match
        }
        snippet: "match ${1:value} {\n\twith ${2:pattern} {\n\t\t$0\n\t}\n}"
    "#]],
    );
    check_edit(
        "mod M {\n    if { else {} }\n    $0\n}",
        "forward",
        expect![[r#"
        mod M {
            if { else {} }
            forward
        }
        snippet: "forward socket ${1:name} of $0"
    "#]],
    );
    check_edit(
        "mod M {\n    wire v : Valid[Bit]\n    match v {\n        with @Invalid {}\n        $0\n    }\n}",
        "with @Valid",
        expect![[r#"
            mod M {
                wire v : Valid[Bit]
                match v {
                    with @Invalid {}
                    with @Valid
                }
            }
            snippet: "with @Valid(${1:value}) {\n\t$0\n}"
        "#]],
    );
}

#[test]
fn plain_text_keeps_the_tabs_and_line_ends_of_the_file() {
    let fixture = Fixture::new("mod Top {\r\n\tmod a of Sync {}\r\n\tmod b of $0\r\n}\r\n");
    let items = complete(&fixture, Trigger::Request).unwrap().items;
    let item = items.iter().find(|item| item.label == "Sync with drivers").unwrap();
    assert_eq!(item.text, "Sync {\r\n\t\tit.inp := ?\r\n\t\tit.clock := ?\r\n\t}");
}

#[test]
fn a_generic_module_is_joined_only_to_signals_that_may_fit() {
    let fixture = Fixture::new(
        "mod G[n : Nat, T : Type] {
    incoming en : Bit  incoming a : Word[n]  incoming b : Word[n]  incoming c : Word[4]
    incoming t : T  incoming v : Valid[Word[n]]  incoming w : Valid[Word[n]]
}
mod Top {
    incoming en : Word[8]  incoming a : Word[8]  incoming b : Bit  incoming c : Word[8]
    incoming t : Bit  incoming v : Valid[Word[8]]  incoming w : Valid[Bit]
    mod g of $0
}",
    );
    let items = complete(&fixture, Trigger::Request).unwrap().items;
    let item = items.iter().find(|item| item.label == "G with drivers").unwrap();
    let drivers: Vec<&str> = item.text.lines().skip(1).map(str::trim).collect();
    assert_eq!(
        drivers,
        ["g.en := ?", "g.a := a", "g.b := ?", "g.c := ?", "g.t := t", "g.v := v", "g.w := ?"]
    );
}
