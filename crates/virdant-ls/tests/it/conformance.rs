//! Runs the cases and the one-file examples in `test-data`, whose README gives their format.

mod table;

use std::panic::{self, RefUnwindSafe};

use rayon::prelude::*;
use test_support::{Design, designs_in, test_data};

use self::table::Table;
use crate::{
    folder::{Folder, JsonDiagnostic},
    tools,
};

struct Case {
    design: Design,
    /// The codes after each `//= allow`: warnings that the case need not name.
    allowed_warnings: Vec<String>,
    table: Option<Table>,
}

/// A comment such as `//~ error type-mismatch`.
#[derive(Debug)]
struct Expectation<'a> {
    file: &'a str,
    line: usize,
    severity: &'a str,
    code: &'a str,
}

impl Expectation<'_> {
    fn is_met_by(&self, diagnostic: &JsonDiagnostic) -> bool {
        diagnostic.file == self.file
            && diagnostic.line == self.line
            && diagnostic.severity == self.severity
            && diagnostic.code == self.code
    }
}

impl Case {
    /// Reads the directives, which are the lines of the entry file that start with `//=`.
    fn new(design: Design) -> Case {
        let mut allowed_warnings = Vec::new();
        let mut table_lines = Vec::new();
        for line in design.entry().text.lines() {
            let Some(directive) = line.trim().strip_prefix("//=") else { continue };
            match directive.trim().strip_prefix("allow ") {
                Some(codes) => allowed_warnings.extend(codes.split_whitespace().map(String::from)),
                None => table_lines.push(directive.trim()),
            }
        }
        let table = match Table::parse(&table_lines) {
            Ok(table) => table,
            Err(reason) => panic!("{}: {reason}", design.path.display()),
        };
        Case { design, allowed_warnings, table }
    }

    fn entry_name(&self) -> &str {
        self.design.entry().name()
    }

    /// Copies the case to a folder of its own, where no neighbour can affect its edition.
    fn copy(&self) -> Folder {
        if self.design.path.is_dir() {
            return Folder::copy_of(&self.design.path);
        }
        let folder = Folder::empty();
        folder.write(self.entry_name(), &self.design.entry().text);
        folder
    }

    fn expectations(&self) -> Vec<Expectation<'_>> {
        let mut expectations = Vec::new();
        for source in &self.design.files {
            let file = source.name();
            for (line, text) in (1..).zip(source.text.lines()) {
                for comment in text.split("//~").skip(1) {
                    let words: Vec<&str> = comment.split_whitespace().collect();
                    let [severity @ ("error" | "warning"), code, ..] = words[..] else {
                        panic!("{file}:{line}: a `//~` needs `error` or `warning`, and a code");
                    };
                    expectations.push(Expectation { file, line, severity, code });
                }
            }
        }
        expectations
    }

    fn check_diagnostics(&self) {
        let name = self.design.path.display();
        let output = self.copy().run(&["check", "--format", "json", self.entry_name()]);
        let mut diagnostics = output.diagnostics();
        let expected_status = if diagnostics.iter().any(JsonDiagnostic::is_error) { 1 } else { 0 };
        assert_eq!(output.status, expected_status, "{name}: {output:?}");

        for expectation in self.expectations() {
            let index = diagnostics.iter().position(|actual| expectation.is_met_by(actual));
            let Some(index) = index else {
                panic!("{name}: {expectation:?} is not among {diagnostics:#?}");
            };
            diagnostics.remove(index);
        }
        for code in &self.allowed_warnings {
            let count_before = diagnostics.len();
            diagnostics.retain(|actual| actual.is_error() || actual.code != *code);
            assert!(diagnostics.len() < count_before, "{name}: `allow {code}` is not needed");
        }
        assert!(diagnostics.is_empty(), "{name}: the case does not name {diagnostics:#?}");
    }

    fn check_verilog(&self) {
        let table = self.table.as_ref().unwrap();
        let folder = self.copy();
        let mut files = folder.build(self.entry_name());
        tools::lint(&folder.root, &table.top, &files);

        let verilog: String = files.iter().map(|file| folder.read(file)).collect();
        folder.write("testbench.v", table.testbench(&verilog));
        files.push("testbench.v".to_owned());
        let printed = tools::simulate(&folder.root, "testbench", &files);
        assert_eq!(printed, "done\n", "{}", self.design.path.display());
    }
}

fn cases() -> Vec<Case> {
    let mut designs = designs_in(&test_data().join("conformance"));
    for example in designs_in(&test_data().join("examples")) {
        // The examples that are whole projects have tests of their own.
        if example.path.is_file() {
            designs.push(example);
        }
    }
    designs.into_iter().map(Case::new).collect()
}

/// Runs `test` on every case, even after one has failed, and then names all that failed.
fn test_each(cases: &[Case], test: impl Fn(&Case) + Sync + RefUnwindSafe) {
    let failed: Vec<_> = cases
        .par_iter()
        .filter(|case| panic::catch_unwind(|| test(case)).is_err())
        .map(|case| case.design.path.file_name().unwrap())
        .collect();
    assert!(failed.is_empty(), "these cases failed: {failed:?}");
}

#[test]
fn diagnostics_are_those_that_the_cases_name() {
    test_each(&cases(), Case::check_diagnostics);
}

#[test]
#[ignore = "needs Icarus Verilog, Verilator and Yosys; run by `cargo xtask test`"]
fn verilog_simulates_to_the_tables_and_passes_lint() {
    let mut cases = cases();
    cases.retain(|case| case.table.is_some());
    test_each(&cases, Case::check_verilog);
}

/// A `//= top` that the tests overlook, say in a file that is no entry, would check nothing.
#[test]
fn every_table_belongs_to_a_case() {
    let mut tables_written = 0;
    for source in test_support::sources_in(&test_data()) {
        tables_written += source.text.matches("//= top ").count();
    }
    let tables_read = cases().iter().filter(|case| case.table.is_some()).count();
    assert_eq!(tables_read, tables_written);
    assert_ne!(tables_read, 0);
}

#[test]
fn examples_are_formatted_and_free_of_warnings() {
    let folder = Folder::empty();
    let examples = test_data().join("examples");
    let examples = examples.to_str().unwrap();
    folder.run_ok(&["check", "--deny-warnings", examples]);
    folder.run_ok(&["fmt", "--check", examples]);
}
