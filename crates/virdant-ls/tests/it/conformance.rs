//! The cases and the one-file examples in `test-data`, whose README gives their format.

use std::{
    collections::BTreeMap,
    fmt::Write,
    fs, panic,
    path::{Path, PathBuf},
};

use rayon::prelude::*;
use serde_json::Value;

use crate::{folder::Folder, tools};

/// A case, copied to a folder of its own.
struct Case {
    folder: Folder,
    entry: String,
    directives: Vec<String>,
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn file_name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

/// Runs `test` on every case, and fails with the names of all that fail. `test` says whether the case was for it.
fn each_case(test: impl Fn(&Case) -> bool + Sync + panic::RefUnwindSafe) {
    let editions =
        entries(&tools::test_data().join("conformance")).into_iter().filter(|path| path.is_dir());
    let examples =
        entries(&tools::test_data().join("examples")).into_iter().filter(|path| path.is_file());
    let paths: Vec<PathBuf> =
        editions.flat_map(|edition| entries(&edition)).chain(examples).collect();
    let results: Vec<_> =
        paths.par_iter().map(|path| panic::catch_unwind(|| test(&Case::load(path))).ok()).collect();
    let failed: Vec<_> = paths
        .iter()
        .zip(&results)
        .filter(|(_, result)| result.is_none())
        .map(|(path, _)| file_name(path))
        .collect();
    assert!(failed.is_empty(), "these cases failed: {failed:?}");
    assert!(
        results.iter().filter(|result| **result == Some(true)).count() > 100,
        "the cases were not found"
    );
}

impl Case {
    fn load(path: &Path) -> Case {
        let folder = Folder::new("");
        for file in if path.is_dir() { entries(path) } else { vec![path.to_owned()] } {
            folder.write(file_name(&file), fs::read(&file).unwrap());
        }
        let entry = if path.is_dir() { "top.vir" } else { file_name(path) }.to_owned();
        let directives = folder
            .read(&entry)
            .lines()
            .filter_map(|line| Some(line.trim().strip_prefix("//=")?.trim().to_owned()))
            .collect();
        Case { folder, entry, directives }
    }

    fn directive(&self, word: &str) -> Option<&str> {
        self.directives.iter().find_map(|directive| directive.strip_prefix(word)).map(str::trim)
    }

    fn check_diagnostics(&self) {
        let ran = self.folder.run(&["check", "--format", "json", &self.entry]);
        let mut found: Vec<Value> =
            ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!(
            ran.status,
            i32::from(found.iter().any(|one| one["severity"] == "error")),
            "{}: {ran:?}",
            self.entry
        );
        for file in self.folder.list("").into_iter().filter(|name| name.ends_with(".vir")) {
            for (text, line) in self.folder.read(&file).lines().zip(1..) {
                for expectation in text.split("//~").skip(1) {
                    let [severity, codes] = expectation
                        .trim_start_matches('?')
                        .split_whitespace()
                        .take(2)
                        .collect::<Vec<_>>()[..]
                    else {
                        panic!("{file}:{line}: a `//~` needs a severity and a code");
                    };
                    let is_here = |one: &Value| {
                        one["file"] == *file && one["line"] == line && one["severity"] == severity
                    };
                    match found.iter().position(|one| {
                        is_here(one) && codes.split('|').any(|code| one["code"] == code)
                    }) {
                        Some(position) => drop(found.remove(position)),
                        None => assert!(
                            expectation.starts_with('?'),
                            "{file}:{line}: expected {severity} {codes}, found {found:#?}"
                        ),
                    }
                }
            }
        }
        found.retain(|one| one["severity"] == "error" || self.directive("quiet").is_some());
        assert!(found.is_empty(), "{}: unexpected {found:#?}", self.entry);
    }

    fn build(&self) -> Vec<String> {
        let ran = self.folder.run(&["build", &self.entry, "-o", "out"]);
        assert_eq!(ran.status, 0, "{}: {ran:?}", self.entry);
        self.folder.list("out").iter().map(|name| format!("out/{name}")).collect()
    }

    /// The width of each port, read from the module's header.
    fn ports(&self, top: &str, sources: &[String]) -> BTreeMap<String, u32> {
        let text: String = sources.iter().map(|source| self.folder.read(source)).collect();
        let header = text
            .lines()
            .skip_while(|line| *line != format!("module {top} ("))
            .skip(1)
            .take_while(|line| *line != ");");
        let port = |line: &str| {
            let top_bit = line.split(['[', ':']).nth(1).map_or(0, |bit| bit.parse().unwrap());
            (
                line.trim_end_matches(',')
                    .split_whitespace()
                    .last()
                    .unwrap()
                    .trim_start_matches('\\')
                    .to_owned(),
                top_bit + 1,
            )
        };
        header.filter(|line| !line.trim().starts_with("//")).map(port).collect()
    }

    fn testbench(&self, top: &str, widths: &BTreeMap<String, u32>) -> String {
        let sides = |row: &'_ str| -> [Vec<String>; 2] {
            <[&str; 2]>::from(row.split_once("->").unwrap())
                .map(|side| side.split_whitespace().map(str::to_owned).collect())
        };
        let value = |port: &str, text: &str| match text.split_at_checked(2) {
            Some(("0x", digits)) => format!("{}'h{digits}", widths[port] + 64),
            Some(("0b", digits)) => format!("{}'b{digits}", widths[port] + 64),
            _ => format!("{}'d{text}", widths[port] + 64),
        };
        let [inputs, outputs] = sides(self.directive("ports").unwrap());
        let mut text = "module testbench;\nreg tick = 0;\n".to_owned();
        let mut pins = Vec::new();
        for (kind, port) in
            inputs.iter().map(|port| ("reg", port)).chain(outputs.iter().map(|port| ("wire", port)))
        {
            writeln!(text, "{kind} [{}:0] \\_{port} ;", widths[port] - 1).unwrap();
            pins.push(format!(".\\{port} (\\_{port} )"));
        }
        if widths.contains_key("clock") && !inputs.iter().any(|port| port == "clock") {
            pins.push(".clock(tick)".to_owned());
        }
        writeln!(text, "{top} dut({});\ninitial begin\n#1;", pins.join(", ")).unwrap();
        for row in
            self.directives.iter().filter(|row| row.contains("->") && !row.starts_with("ports"))
        {
            let [given, wanted] = sides(row);
            assert_eq!(
                (given.len(), wanted.len()),
                (inputs.len(), outputs.len()),
                "{}: {row}",
                self.entry
            );
            inputs.iter().zip(&given).for_each(|(port, given)| {
                writeln!(text, "\\_{port} = {};", value(port, given)).unwrap()
            });
            text += "#1;\n";
            for (port, wanted) in outputs.iter().zip(&wanted).filter(|(_, wanted)| *wanted != "x") {
                writeln!(
                    text,
                    "if (\\_{port} !== {}) $display(\"at {row}: {port} is %0d\", \\_{port} );",
                    value(port, wanted)
                )
                .unwrap();
            }
            text += "tick = 1; #1; tick = 0; #1;\n";
        }
        text + "$display(\"done\");\nend\nendmodule\n"
    }
}

#[test]
fn diagnostics_are_those_that_the_cases_name() {
    each_case(|case| {
        case.check_diagnostics();
        true
    });
}

#[test]
#[ignore = "needs Icarus Verilog, Verilator and Yosys; run by `cargo xtask test`"]
fn verilog_simulates_to_the_tables_and_passes_lint() {
    each_case(|case| {
        let Some(top) = case.directive("top ") else { return false };
        let mut sources = case.build();
        tools::lint(&case.folder.root, top, &sources);
        case.folder.write("testbench.v", case.testbench(top, &case.ports(top, &sources)));
        sources.push("testbench.v".to_owned());
        assert_eq!(
            tools::simulate(&case.folder.root, "testbench", &sources),
            "done\n",
            "{}",
            case.entry
        );
        true
    });
}

#[test]
fn examples_are_formatted_and_free_of_warnings() {
    let (folder, examples) = (Folder::new(""), tools::test_data().join("examples"));
    for command in [["check", "--deny-warnings"], ["fmt", "--check"]] {
        let ran = folder.run(&[command[0], command[1], examples.to_str().unwrap()]);
        assert_eq!(ran.status, 0, "{ran:?}");
    }
}
