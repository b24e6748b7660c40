//! The manual is true: its examples check, its links lead somewhere, and its tables are the product's own.

use std::{
    fmt::Write,
    fs,
    path::{Path, PathBuf},
};

use expect_test::expect_file;
use virdant_hir::{
    Code,
    builtins::{FUNCTIONS, METHODS},
};

use crate::folder::Folder;

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")]);
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn examples_check_without_warnings() {
    let folder = Folder::new("");
    for (path, text) in pages() {
        for (number, example) in text.split("```virdant\n").skip(1).enumerate() {
            folder.write(
                &format!("{}_{number}/top.vir", path.file_stem().unwrap().display()),
                example.split("```").next().unwrap(),
            );
        }
    }
    assert!(folder.list("").len() >= 10);
    let ran = folder.run(&["check", "--deny-warnings"]);
    assert_eq!(ran.status, 0, "{}", ran.stdout);
}

#[test]
fn links_lead_to_files() {
    for (path, text) in pages() {
        let prose = text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2));
        for link in prose
            .flat_map(|part| part.split("](").skip(1))
            .filter(|link| !link.starts_with("https:"))
        {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                target.is_empty() || path.with_file_name(target).exists(),
                "{} links to {target}",
                path.display()
            );
        }
    }
}

const MADE_FROM: &str =
    "<!-- Made from a table in the source. `UPDATE_EXPECT=1 cargo test manual` makes it again. -->";

#[test]
fn diagnostics_page_is_current() {
    let mut page = format!(
        "{MADE_FROM}

# Diagnostics

Each mistake is reported once, where it was made. A value with an error fits anywhere, and a faulty driver still counts as
a driver. In edition 2026 an item with a syntax error gets no further checks; in 2024 its other statements still do.

| Code | Severity | Meaning |
| --- | --- | --- |
"
    );
    for code in Code::ALL {
        writeln!(page, "| `{}` | {} | {} |", code.name(), code.severity().name(), code.meaning())
            .unwrap();
    }
    expect_file!["../../../../docs/diagnostics.md"].assert_eq(&page);
}

#[test]
fn builtins_page_is_current() {
    let mut page = format!(
        "{MADE_FROM}

# Builtins

## Methods

Only edition 2024 has methods, and a design cannot add any. In `a->add(b)`, the argument has the receiver's type.
Comparisons, `all`, `any` and `get` give a `Bit`, `value` gives a `Word`, and the rest give the receiver's type.

| Method | Receiver | Result |
| --- | --- | --- |
"
    );
    for method in METHODS {
        writeln!(page, "| `{}` | {} | {} |", method.name, method.receiver.described(), method.docs)
            .unwrap();
    }
    page += "
## Functions

A result of `Word[m]`, `U`, `T` or `Valid[E]` is the type that the place expects. In edition 2026, `zext`, `sext` and
`trunc` also take a `Bit`, `Reset` or `Clock` as one bit.

| Function | Editions | Result |
| --- | --- | --- |
";
    for function in FUNCTIONS {
        writeln!(
            page,
            "| `{}` | {} | {} |",
            function.display(),
            if function.in_2024 { "both" } else { "2026" },
            function.docs
        )
        .unwrap();
    }
    expect_file!["../../../../docs/builtins.md"].assert_eq(&page);
}
