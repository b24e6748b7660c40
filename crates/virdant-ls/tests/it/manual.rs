//! The manual is true: its examples check, its links lead somewhere, and its tables are the
//! product's own.

use std::{fs, path::PathBuf};

use expect_test::expect_file;
use test_support::{entries, repository};
use virdant_hir::{
    Code,
    builtins::{FUNCTIONS, METHODS},
};

use crate::folder::Folder;

struct Page {
    path: PathBuf,
    text: String,
}

impl Page {
    /// The text of each code block that is marked as Virdant.
    fn examples(&self) -> Vec<&str> {
        let starts = self.text.split("```virdant\n").skip(1);
        starts.map(|rest| rest.split("```").next().unwrap()).collect()
    }

    /// The target of each link that is not inside code.
    fn link_targets(&self) -> Vec<&str> {
        let mut targets = Vec::new();
        // Splitting at a delimiter of code leaves the text outside it in every second piece.
        for outside_blocks in self.text.split("```").step_by(2) {
            for prose in outside_blocks.split('`').step_by(2) {
                for rest in prose.split("](").skip(1) {
                    targets.push(rest.split(')').next().unwrap());
                }
            }
        }
        targets
    }
}

/// The README and the pages in `docs`.
fn pages() -> Vec<Page> {
    let mut paths = entries(&repository().join("docs"));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.push(repository().join("README.md"));
    paths.into_iter().map(|path| Page { text: fs::read_to_string(&path).unwrap(), path }).collect()
}

#[test]
fn examples_check_without_warnings() {
    let folder = Folder::empty();
    let mut block_count = 0;
    for page in pages() {
        let page_name = page.path.file_stem().unwrap().display();
        for (number, example) in page.examples().into_iter().enumerate() {
            folder.write(&format!("{page_name}_{number}/top.vir"), example);
        }
        block_count += page.text.lines().filter(|line| line.trim() == "```virdant").count();
    }
    let summary = folder.run_ok(&["check", "--deny-warnings"]).stderr;
    assert_eq!(summary, format!("Checked {block_count} files: no problems\n"));
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        for target in page.link_targets() {
            let is_elsewhere = target.starts_with("https:");
            let is_on_this_page = target.starts_with('#');
            if is_elsewhere || is_on_this_page {
                continue;
            }
            let file = target.split('#').next().unwrap();
            let exists = page.path.with_file_name(file).exists();
            assert!(exists, "{} links to {target}", page.path.display());
        }
    }
}

const GENERATED_NOTICE: &str =
    "<!-- Made from a table in the source. `UPDATE_EXPECT=1 cargo test manual` makes it again. -->";

fn table_row(name: &str, second: &str, third: &str) -> String {
    format!("| `{name}` | {second} | {third} |\n")
}

#[test]
fn diagnostics_page_is_current() {
    let mut page = format!(
        "{GENERATED_NOTICE}

# Diagnostics

Each mistake is reported once, where it was made. A value with an error fits anywhere, and a faulty driver still counts as
a driver. In edition 2026 an item with a syntax error gets no further checks; in 2024 its other statements still do.

| Code | Severity | Meaning |
| --- | --- | --- |
"
    );
    for code in Code::ALL {
        page += &table_row(code.name(), code.severity().name(), code.meaning());
    }
    expect_file!["../../../../docs/diagnostics.md"].assert_eq(&page);
}

#[test]
fn builtins_page_is_current() {
    let mut page = format!(
        "{GENERATED_NOTICE}

# Builtins

## Methods

Only edition 2024 has methods, and a design cannot add any. In `a->add(b)`, the argument has the receiver's type.
Comparisons, `all`, `any` and `get` give a `Bit`, `value` gives a `Word`, and the rest give the receiver's type.

| Method | Receiver | Result |
| --- | --- | --- |
"
    );
    for method in METHODS {
        page += &table_row(method.name, method.receiver.described(), method.docs);
    }
    page += "
## Functions

A result of `Word[m]`, `U`, `T` or `Valid[E]` is the type that the place expects. In edition 2026, `zext`, `sext` and
`trunc` also take a `Bit`, `Reset` or `Clock` as one bit.

| Function | Editions | Result |
| --- | --- | --- |
";
    for function in FUNCTIONS {
        let editions = if function.in_2024 { "both" } else { "2026" };
        page += &table_row(&function.display(), editions, function.docs);
    }
    expect_file!["../../../../docs/builtins.md"].assert_eq(&page);
}
