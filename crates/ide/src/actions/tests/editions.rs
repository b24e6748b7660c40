//! Here the first fix of an error or an old spelling is applied until none is left, and no error
//! may remain.

use expect_test::{Expect, expect};
use virdant_hir::{Code, File, Location, Severity, queries::diagnostics};

use super::{promises::Baseline, properties::has_errors, with_both_line_endings};
use crate::{
    actions::{Action, fixes},
    fixture::Fixture,
};

/// Ends the search if two fixes undo each other.
const MAX_FIXES: usize = 100;

fn first_fix_of_an_error(fixture: &Fixture, file: File) -> Option<Action> {
    let errors = diagnostics(&fixture.db, file)
        .iter()
        .filter(|it| it.severity == Severity::Error || it.code == Code::OldSyntax);
    errors.flat_map(|error| fixes(&fixture.db, Location { file, range: error.range })).next()
}

fn rewritten(text: &str) -> String {
    let mut fixture = Fixture::new(text);
    let file = fixture.files[0];
    for _ in 0..MAX_FIXES {
        let Some(action) = first_fix_of_an_error(&fixture, file) else { break };
        Baseline::of(&fixture).apply(&mut fixture, &action);
    }
    assert!(!has_errors(&fixture), "{:#?} in\n{}", diagnostics(&fixture.db, file), fixture.text());
    fixture.text()
}

#[track_caller]
fn check(text: &str, expect: Expect) {
    expect.assert_eq(&with_both_line_endings(text.trim_start(), rewritten));
}

/// Shows what the value in each case, such as `Bit = p && q`, is rewritten to. `end` is what ends a
/// statement, and so decides the edition.
fn values(end: &str, cases: &[&str]) -> String {
    let mut head = format!("struct type S {{ f : Bit{end} }}\nmod M {{\n");
    for port in ["a : Word[8]", "b : Word[8]", "i : Word[3]", "p : Bit", "q : Bit"] {
        head += &format!("incoming {port}{end}\n");
    }
    let tail = format!("{end}\n}}");
    let mut shown = String::new();
    for case in cases {
        let (ty, value) = case.split_once(" = ").unwrap();
        let new_text = rewritten(&format!("{head}outgoing y : {ty}{end}\ny := {value}{tail}"));
        let (_, new_value) = new_text.strip_suffix(&tail).unwrap().split_once("y := ").unwrap();
        shown += &format!("{value}  becomes  {new_value}\n");
    }
    shown
}

#[track_caller]
fn in_2024(cases: &[&str], expect: Expect) {
    expect.assert_eq(&values(";", cases));
}

#[track_caller]
fn in_2026(cases: &[&str], expect: Expect) {
    expect.assert_eq(&values("", cases));
}

#[test]
fn methods_become_operators() {
    in_2026(
        &[
            "Word[8] = a->add(b)->and(a->sub(1))",
            "Word[8] = a->inc()->inc()->not()",
            "Bit = p->and(q->or(p->not()))->xor(q)",
            "Bit = a->lte(b)->neq(a->dec()->any())",
            "Bit = a->add(b)->get(i)",
            "Word[8] = a->sll(3)->or(b->srl(9))",
            "Word[8] = a->add(if p { 1 } else { 2 })",
        ],
        expect![[r#"
            a->add(b)->and(a->sub(1))  becomes  (a + b) & (a - 1)
            a->inc()->inc()->not()  becomes  ~(a + 1 + 1)
            p->and(q->or(p->not()))->xor(q)  becomes  (p && (q || !p)) ^^ q
            a->lte(b)->neq(a->dec()->any())  becomes  (a <= b) != any(a - 1)
            a->add(b)->get(i)  becomes  (a + b)[dyn i]
            a->sll(3)->or(b->srl(9))  becomes  word(a[5..0], 0w3) | word(0w8, b[8..8])
            a->add(if p { 1 } else { 2 })  becomes  a + (when { case p => 1 else => 2 })
        "#]],
    );
}

#[test]
fn operators_become_methods() {
    in_2024(
        &[
            "Word[8] = a + b - 1 & (a | b)",
            "Word[8] = 1 + ~a ^ -b",
            "Word[9] = a +. 1",
            "Bit = p ^^ q",
            "Bit = a[dyn i] && a + b == 0",
            "Word[8] = zext(i) : Word[8] + ?",
            "Word[3] = mux(all(a), trunc(b), i)",
            "Word[3] = a[1 + 2..0]",
        ],
        expect![[r#"
            a + b - 1 & (a | b)  becomes  a->add(b)->sub(1)->and(a->or(b))
            1 + ~a ^ -b  becomes  1w8->add(a->not())->xor(b->not()->inc())
            a +. 1  becomes  word(false, a)->add(word(false, 1w8))
            p ^^ q  becomes  p->xor(q)
            a[dyn i] && a + b == 0  becomes  a->get(i) && a->add(b) == 0
            zext(i) : Word[8] + ?  becomes  zext(i)[Word[8]]->add(0)
            mux(all(a), trunc(b), i)  becomes  if a->all() { b[3..0] } else { i }
            a[1 + 2..0]  becomes  a[3..0]
        "#]],
    );
}

#[test]
fn struct_literals_gain_and_lose_their_name() {
    in_2024(
        &["S = ${ f = p }"],
        expect![[r#"
        ${ f = p }  becomes  $S { f = p }
    "#]],
    );
    in_2026(
        &["S = $S { f = p }", "Bit = ($S { f = p })->f"],
        expect![[r#"
        $S { f = p }  becomes  ${ f = p }
        ($S { f = p })->f  becomes  ((${ f = p }) : S)->f
    "#]],
    );
}

#[test]
fn choices_on_one_line() {
    in_2026(
        &["Bit = if p { q } else if q { p } else { false }"],
        expect![[r#"
        if p { q } else if q { p } else { false }  becomes  when { case p => q case q => p else => false }
    "#]],
    );
    in_2024(
        &[
            "Bit = when { case p => q case q => p else => false }",
            "Bit = if { when p if { when q => p else => q } else => false }",
            "Bit = match i { case 0 => p case 1 => q else => false }",
            "Bit = match p { true => p; false => q; }",
            "Word[8] = let s = a->inc(), t : Word[8] = 2 => t->add(s)",
        ],
        expect![[r#"
            when { case p => q case q => p else => false }  becomes  if p { q } else if q { p } else { false }
            if { when p if { when q => p else => q } else => false }  becomes  if p { if q { p } else { q } } else { false }
            match i { case 0 => p case 1 => q else => false }  becomes  if i == 0 { p } else if i == 1 { q } else { false }
            match p { true => p; false => q; }  becomes  if p == true { p } else { q }
            let s = a->inc(), t : Word[8] = 2 => t->add(s)  becomes  2w8->add(a->inc())
        "#]],
    );
}

#[test]
fn a_2026_file_with_2024_forms() {
    check(
        "
socket Bus {
    mosi request : Bit
    miso reply : Bit
}
enum type E width 2 { A = 0  B = 1 }
mod M {
    implicit e : E;
    slave socket bus of Bus
    incoming v : Valid[Bit]
    outgoing y : Bit
    y := match v { @Valid(else) => true else => false }
    bus.reply := if bus.request {
        // Only on request.
        match e {
            #A => true;
            #B => false;
        }
    } else {
        false
    }
}
",
        expect![[r#"
            socket Bus {
                cosi request : Bit
                soci reply : Bit
            }
            enum type E { A = 0w2  B = 1 }
            mod M {
                incoming e : E
                server socket bus of Bus
                incoming v : Valid[Bit]
                outgoing y : Bit
                y := match v { case @Valid(dontcare) => true else => false }
                bus.reply := when {
                    // Only on request.
                    case bus.request => match e {
                        case #A => true
                        case #B => false
                    }
                    else => false
                }
            }
        "#]],
    );
}

#[test]
fn rewrites_take_the_later_spelling_of_the_file() {
    check(
        "
mod M {
    forward socket one of Pipe[Bit]
    slave socket other of Pipe[Bit]
    one :=: other
    outgoing y : Bit
    y := if true { true } else { false }
}
",
        expect![[r#"
            mod M {
                forward socket one of Pipe[Bit]
                reverse socket other of Pipe[Bit]
                one :=: other
                outgoing y : Bit
                y := if { when true => true else => false }
            }
        "#]],
    );
}

#[test]
fn a_2024_file_with_2026_items() {
    check(
        "
socket Bus { cosi request : Bit; incoming reply : Bit; }
enum type Sized { A = 0w3; B = 1; }
enum type OneHot { A; B; C }
union type U { None; Some(x : Bit); }
import top;
@keep
pub export mod M {
    server socket bus of Bus;
    incoming spare : Bit async;
    unused spare;
    bus.reply := bus.request;
    bus.reply dependson bus.request;
}
",
        expect![[r#"
            import top;

            socket Bus { mosi request : Bit; miso reply : Bit; }
            enum type Sized width 3 { A = 0w3; B = 1; }
            enum type OneHot width 3 { A = 1; B = 2; C = 4; }
            union type U { None(); Some(x : Bit); }
            // @keep
            mod M {
                slave socket bus of Bus;
                incoming _spare : Bit;
                bus.reply := bus.request;
            }
        "#]],
    );
}

#[test]
fn a_2024_file_with_2026_statements() {
    check(
        "
union type U { None(); Some(x : Bit); }
mod M {
    incoming clock : Clock;
    incoming u : U;
    incoming go : Bit;
    outgoing reg seen : Bit on clock;
    outgoing y : Bit;
    outgoing z : Bit;
    wire w : Bit {
        // Inverted.
        it := !go // Here.
    }
    when {
        case go {
            seen <= w
            y := true
        }
        else { y := false }
    }
    z := match u {
        case @Some(dontcare) => true
        else => false
    };
}
",
        expect![[r#"
            union type U { None(); Some(x : Bit); }
            mod M {
                incoming clock : Clock;
                incoming u : U;
                incoming go : Bit;
                outgoing seen : Bit;
                reg seen_reg : Bit on clock;
                seen := seen_reg;
                outgoing y : Bit;
                outgoing z : Bit;
                wire w : Bit;
                // Inverted.
                w := !go; // Here.
                seen_reg <= if go {
                    w
                } else {
                    seen_reg
                };
                y := if go {
                    true
                } else {
                    false
                };
                z := match u {
                    @Some(else) => true;
                    else => false;
                };
            }
        "#]],
    );
    check(
        "
union type U { None(); Some(x : Bit); }
mod M {
    incoming clock : Clock;
    incoming u : U;
    reg r : Bit on clock;
    match u {
        case @Some(x) when { case x { r <= !r } }
    }
}
",
        expect![[r#"
            union type U { None(); Some(x : Bit); }
            mod M {
                incoming clock : Clock;
                incoming u : U;
                reg r : Bit on clock;
                r <= match u {
                    @Some(x) => if x { !r } else { r };
                    else => r;
                };
            }
        "#]],
    );
}

#[test]
fn comments_stay_with_their_arms() {
    check(
        "
mod M {
    incoming a : Bit;
    outgoing y : Word[2];
    y := when {
        // Busy.
        case a => 1 // One.
        else => 2
    };
}
",
        expect![[r#"
            mod M {
                incoming a : Bit;
                outgoing y : Word[2];
                y := if a {
                    // Busy.
                    // One.
                    1
                } else {
                    2
                };
            }
        "#]],
    );
}
