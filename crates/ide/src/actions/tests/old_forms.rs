//! The fixes for old spellings, one at a time and all at once.

use expect_test::{Expect, expect};
use virdant_hir::{Code, queries::diagnostics};

use super::{check, meaning::Meanings, properties::valid_designs, with_both_line_endings};
use crate::{actions::safe_fixes, fixture::Fixture};

/// Applies the one action for all safe fixes. Says whether there was one.
fn fix_all(fixture: &mut Fixture) -> bool {
    let Some(action) = safe_fixes(&fixture.db, fixture.files[0]) else { return false };
    fixture.apply(&action.change.edits(&fixture.db).unwrap());
    true
}

#[track_caller]
fn check_all(text: &str, expect: Expect) {
    expect.assert_eq(&with_both_line_endings(text.trim_start(), |text| {
        let mut fixture = Fixture::new(text);
        fix_all(&mut fixture);
        fixture.text()
    }));
}

#[test]
fn a_word_is_changed_alone_or_throughout() {
    check(
        "mod M {\n incoming a : Bit\n incoming b : Bit\n $0drop a\n drop b\n}",
        expect![[r#"
        Change `drop` to `unused` (preferred)
        |  incoming b : Bit
        |  unused a
        |  drop b
        Change `drop` to `unused`, and 1 more like it
        |  incoming b : Bit
        |  unused a
        |  unused b
        | }
    "#]],
    );
    check(
        "socket S {\n $0ciso a : Bit // Back.\n}",
        expect![[r#"
        Change `ciso` to `soci` (preferred)
        | socket S {
        |  soci a : Bit // Back.
        | }
    "#]],
    );
}

#[test]
fn an_if_follows_the_spelling_of_its_file() {
    let head = "mod M {\n incoming a : Bit\n outgoing y : Bit\n outgoing z : Bit\n";
    check(
        &format!("{head} y := $0if a {{ false }} else {{ true }}\n z := a\n}}"),
        expect![[r#"
        Rewrite as `when { case ... }` (preferred)
        |  outgoing z : Bit
        |  y := when { case a => false else => true }
        |  z := a
    "#]],
    );
    check(
        &format!("{head} $0if a {{ y := a }} else {{ y := a }}\n z := if {{ else => a }}\n}}"),
        expect![[r#"
            Rewrite as `if { when ... }` (preferred)
            |  outgoing z : Bit
            |  if { when a { y := a } else { y := a } }
            |  z := if { else => a }
        "#]],
    );
}

#[test]
fn an_if_with_a_syntax_error_has_no_fix() {
    check("mod M {\n y := $0if a { 1 }\n}", expect![""]);
    check("mod M {\n $0if a { y := 1 +  }\n}", expect![""]);
    // The block has taken the module's brace.
    check("mod M {\n $0if a {\n y := 1\n z := 2\n}", expect![""]);
}

#[test]
fn nested_forms_are_rewritten_in_one_step() {
    check_all(
        "
mod M {
    if a {
        r <= if b { 1 } else { if c { 2 } else { 3 } }

        if d {
            drop e
        }
    } else if (if f { g } else { h }) {
        match i {
            case 0  => { drop j }
            case 10 => {
                if k { r <= 4 }
            }
            case 2=>{ }
            else =>
            { }
        }
    }
}
",
        expect![[r#"
            mod M {
                when {
                    case a {
                        r <= when { case b => 1 else => when { case c => 2 else => 3 } }

                        when {
                            case d {
                                unused e
                            }
                        }
                    }
                    case (when { case f => g else => h }) {
                        match i {
                            case 0  { unused j }
                            case 10 {
                                when { case k { r <= 4 } }
                            }
                            case 2{ }
                            else
                            { }
                        }
                    }
                }
            }
        "#]],
    );
}

#[test]
fn comments_stay_beside_their_code() {
    check_all(
        "
mod M {
    y := if a { // Opens a.
        // Above 1.
        1 // Beside 1.
        // Below 1.
    } // Closes a.
    // Above b.
    else if b // Inside
        && c { 2 } // Beside 2.
    else {
        3 // Beside 3.
    } // After all.

    if a { // Opens a.
        r <= 1
    } // Closes a.
    else // Before the block.
    {
        // Nothing.
    }
}
",
        expect![[r#"
            mod M {
                y := when {
                    // Opens a.
                    // Above 1.
                    case a => 1 // Beside 1.
                    // Below 1.
                    // Closes a.
                    // Above b.
                    case b // Inside
                        && c => 2 // Beside 2.
                    else => 3 // Beside 3.
                } // After all.

                when {
                    case a { // Opens a.
                        r <= 1
                    } // Closes a.
                    // Before the block.
                    else {
                        // Nothing.
                    }
                }
            }
        "#]],
    );
}

#[test]
fn an_enum_keeps_its_width() {
    check_all(
        "
enum type Plain width 2 { A = 1  B = 2 }
enum type Hex width 0x10 { A = (0xff) }
enum type Stated width 2 { A = 1w2 }
enum type Commented width // Bits.
    3 { A = 1 }
enum type Disagrees width 2 { A = 1w3 }
enum type NoValues width 2 { A B }
enum type Empty width 2 {}
",
        expect![[r#"
            enum type Plain { A = 1w2  B = 2 }
            enum type Hex { A = (0xffw16) }
            enum type Stated { A = 1w2 }
            enum type Commented // Bits.
                { A = 1w3 }
            enum type Disagrees width 2 { A = 1w3 }
            enum type NoValues width 2 { A B }
            enum type Empty width 2 {}
        "#]],
    );
}

#[test]
fn only_fixes_that_keep_the_hardware_are_safe() {
    check_all(
        "
//>Cramped.
mod M {
    incoming a : Word[8] {}
    incoming b : Bit { // Kept.
    }
    incoming never_read : Bit
    outgoing narrow : Word[4] { narrow := a }
    outgoing undriven : Bit
    unused b
    unused b
    reg r : Bit {}  on b { }
    z := bb
}
",
        expect![[r#"
            //> Cramped.
            mod M {
                incoming a : Word[8]
                incoming b : Bit { // Kept.
                }
                incoming never_read : Bit
                outgoing narrow : Word[4] { it := a }
                outgoing undriven : Bit
                unused b
                reg r : Bit {}  on b { }
                z := bb
            }
        "#]],
    );
}

#[test]
fn a_fix_that_conflicts_waits_for_the_next_step() {
    let mut fixture = Fixture::new("mod M {\n incoming a : Bit\n drop a\n drop a\n}");
    assert!(fix_all(&mut fixture) && fix_all(&mut fixture) && !fix_all(&mut fixture));
    assert_eq!(fixture.text(), "mod M {\n incoming a : Bit\n unused a\n}");
}

#[test]
fn more_forms_than_a_file_shows_diagnostics_are_rewritten_at_once() {
    let channels = |word: &str| {
        let lines: String = (0..1_500).map(|n| format!("{word} c{n} : Bit\n")).collect();
        format!("socket S {{\n{lines}}}")
    };
    let mut fixture = Fixture::new(&channels("ciso"));
    fix_all(&mut fixture);
    assert_eq!(fixture.text(), channels("soci"));
}

#[test]
fn safe_fixes_keep_the_meaning_of_the_test_data() {
    let mut fixed = 0;
    for (path, mut fixture) in valid_designs() {
        let file = fixture.files[0];
        let before = Meanings::of(&fixture, file);
        if !fix_all(&mut fixture) {
            continue;
        }
        fixed += 1;
        assert!(before.is_same_as(&Meanings::of(&fixture, file)), "{}", path.display());
        assert!(
            !diagnostics(&fixture.db, file).iter().any(|it| it.code == Code::OldSyntax),
            "{}",
            path.display()
        );
    }
    assert!(fixed >= 5, "{fixed}");
}
