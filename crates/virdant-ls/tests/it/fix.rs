//! `virdant-ls fix`, which applies the fixes that cannot change the hardware.

use std::fs;

use expect_test::{Expect, expect};
use test_support::{designs_in, test_data};

use crate::folder::Folder;

const OLD: &str = "// Grüße
mod Top {
    incoming a : Bit
    incoming b : Bit
    outgoing y : Bit
    if a {
        y := if a { false } else { true }
    } else {
        y := a
    }
    drop b
    drop b
}
";

const NEW: &str = "// Grüße
mod Top {
    incoming a : Bit
    incoming b : Bit
    outgoing y : Bit
    when {
        case a {
            y := when { case a => false else => true }
        }
        else {
            y := a
        }
    }
    unused b
}
";

#[test]
fn check_lists_the_files_that_fix_then_changes() {
    let folder = Folder::new(&format!("//- new.vir\n{NEW}//- old.vir\n{OLD}//- other.vir\n{OLD}"));
    folder.assert_prints(
        "fix --check",
        expect![[r#"
        old.vir needs fixing
        other.vir needs fixing
        exit 1
    "#]],
    );
    assert_eq!(folder.read("old.vir"), OLD);

    folder.run_ok(&["fix", "old.vir", "new.vir", "old.vir"]);
    assert_eq!(folder.read("old.vir"), NEW);
    assert_eq!(folder.read("other.vir"), OLD);

    folder.run_ok(&["fix"]);
    folder.run_ok(&["fix", "--check"]);
    folder.run_ok(&["check", "--deny-warnings"]);
}

#[test]
fn the_verilog_of_the_cases_stays_the_same() {
    let mut designs = designs_in(&test_data().join("conformance/2026-newest"));
    designs.retain(|design| design.entry().name().starts_with("old_"));
    assert!(designs.len() >= 5);
    for design in designs {
        let folder = Folder::new(&design.entry().text);
        let verilog = || -> Vec<String> {
            folder.build("top.vir").iter().map(|file| folder.read(file)).collect()
        };
        let before = verilog();
        folder.run_ok(&["fix"]);
        folder.run_ok(&["check", "--deny-warnings"]);
        assert_eq!(verilog(), before, "{}", design.path.display());
    }
}

#[test]
fn encodings_and_line_endings_are_kept() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|latin_1| latin_1 as u8).collect(),
    ];
    for encode in encodings {
        let folder = Folder::empty();
        folder.write("top.vir", encode(OLD));
        folder.run_ok(&["fix"]);
        assert_eq!(fs::read(folder.path("top.vir")).unwrap(), encode(NEW));
    }
}

#[cfg(unix)]
#[test]
fn all_names_of_a_file_are_fixed_as_one() {
    let folder = Folder::new(OLD);
    fs::hard_link(folder.path("top.vir"), folder.path("hard.vir")).unwrap();
    std::os::unix::fs::symlink("top.vir", folder.path("soft.vir")).unwrap();
    assert_eq!(folder.run_ok(&["fix"]).stderr, "");
    assert!(folder.path("soft.vir").is_symlink());
    for name in folder.list("") {
        assert_eq!(folder.read(&name), NEW);
    }
}

#[test]
fn errors_are_left_to_the_designer() {
    let with_errors = |text: &str| text.replace("y := a\n", "y <= aa\n");
    let folder = Folder::new(&with_errors(OLD));
    folder.run_ok(&["fix"]);
    assert_eq!(folder.read("top.vir"), with_errors(NEW));
}

#[test]
fn what_cannot_be_fixed_is_named_and_the_rest_is_fixed() {
    let folder = Folder::new(
        "//- broken.vir
mod M {
    drop a
    y := if a { 1 }
}
//- empty.vir
socket S { ciso a : Bit }
enum type E width 2 {}
",
    );
    folder.assert_prints("fix", expect![[r#"
        error: broken.vir:4:1: cannot fix the text around a syntax error: expected `else`, found `}`
        error: empty.vir:2:13: `width` on an enum is an old spelling, but this one must be rewritten by hand
        exit 1
    "#]]);
    assert_eq!(folder.read("broken.vir"), "mod M {\n    unused a\n    y := if a { 1 }\n}\n");
    assert_eq!(folder.read("empty.vir"), "socket S { soci a : Bit }\nenum type E width 2 {}\n");
}

#[track_caller]
fn assert_is_refused(text: &str, expected: Expect) {
    let folder = Folder::new(text);
    folder.assert_prints("fix", expected);
    assert_eq!(folder.read("top.vir"), text);
}

#[test]
fn a_result_with_a_new_error_is_not_written() {
    // With a width of its own, the number would disagree with its ascription too.
    assert_is_refused(
        "enum type E width 2 { A = 1 : Word[3] }\n",
        expect![[r#"
        error: cannot fix top.vir: it would get a new `type-mismatch` error
        exit 1
    "#]],
    );
}

#[test]
fn a_result_in_another_edition_is_not_written() {
    // With two `unused` fewer, most statements would end in `;`.
    let text = "mod M { incoming a : Bit; incoming b : Bit; unused a  unused a  unused a }\n";
    assert_is_refused(
        text,
        expect![[r#"
        error: cannot fix top.vir: it would no longer be read as edition 2026
        exit 1
    "#]],
    );
}
