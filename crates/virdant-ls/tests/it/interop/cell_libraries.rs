//! Imports every cell library that comes with Yosys, and compares the result with what Yosys reads.
//!
//! Run with `--nocapture` to see the counts.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use serde_json::Value;

use super::import::import_and_check;
use crate::{
    client::{elements, string},
    folder::Folder,
    tools,
};

#[derive(Debug, PartialEq)]
struct Port {
    /// `input`, `output` or `inout`.
    direction: String,
    width: usize,
}

/// By name.
type Ports = BTreeMap<String, Port>;

/// By their names in Verilog.
type Modules = BTreeMap<String, Ports>;

/// The reasons for which `import-verilog` may refuse a module, by words that its message has.
const REFUSALS: [&str; 9] = [
    "it is a primitive",
    "is a keyword",
    "is no Virdant name",
    "cannot give a module this name",
    "its ports cannot be read",
    "the direction of",
    "the width of",
    "bits, and edition",
    "an `inout`",
];

/// How often each outcome was met.
#[derive(Default)]
struct Tally(BTreeMap<String, usize>);

impl Tally {
    fn add(&mut self, outcome: &str, count: usize) {
        *self.0.entry(outcome.to_owned()).or_default() += count;
    }

    /// The sum over the outcomes that start with `prefix`.
    fn total(&self, prefix: &str) -> usize {
        let matching = self.0.iter().filter(|(outcome, _)| outcome.starts_with(prefix));
        matching.map(|(_, count)| count).sum()
    }
}

/// The Verilog files in Yosys's data folder.
fn libraries() -> Vec<PathBuf> {
    // In a Yosys script `+/` means that folder, and the log gives the real path of what was read.
    let log = tools::run(Path::new("."), "yosys", &["-p"], &["read_verilog -lib +/simcells.v"]);
    let (_, rest) = log.split_once("frontend: ").expect("the log names the file");
    let data_folder = Path::new(rest.lines().next().unwrap()).parent().unwrap();
    let mut files = Vec::new();
    for entry in ignore::Walk::new(data_folder) {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|extension| extension == "v") {
            files.push(path);
        }
    }
    files
}

/// `None` for a file that Yosys rejects, since it needs macros from a synthesis script.
fn modules_that_yosys_reads(file: &Path) -> Option<Modules> {
    let frontend = "verilog -lib -nowb -overwrite -DSIMLIB_NOCHECKS";
    let options = ["-q", "-f", frontend, "-p", "write_json"];
    let output = tools::try_run(Path::new("."), "yosys", &options, &[file.to_str().unwrap()]);
    let json: Value = serde_json::from_str(&output.stdout).ok()?;
    let mut modules = Modules::new();
    for (module_name, module) in json["modules"].as_object()? {
        let mut ports = Ports::new();
        for (port_name, port) in module["ports"].as_object().unwrap() {
            let direction = string(&port["direction"]).to_owned();
            ports.insert(
                port_name.clone(),
                Port { direction, width: elements(&port["bits"]).len() },
            );
        }
        modules.insert(module_name.trim_start_matches('\\').to_owned(), ports);
    }
    Some(modules)
}

/// Reads the `ext mod`s that `import-verilog` printed.
fn modules_declared_in(virdant: &str) -> Modules {
    let mut modules = Modules::new();
    for declaration in virdant.split_terminator("}\n") {
        modules.insert(verilog_name(declaration).to_owned(), ports_declared_in(declaration));
    }
    modules
}

/// The name in `@cell("...")` if the declaration has one, or else the module's own.
fn verilog_name(declaration: &str) -> &str {
    if let Some(cell_name) = declaration.split('"').nth(1) {
        return cell_name;
    }
    let head = declaration.split(" {").next().unwrap();
    head.rsplit(' ').next().unwrap()
}

/// Reads the lines such as `incoming a : Word[8]`.
fn ports_declared_in(declaration: &str) -> Ports {
    let mut ports = Ports::new();
    for line in declaration.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        let [keyword, name, ":", ty] = words[..] else { continue };
        let direction = match keyword {
            "incoming" => "input",
            "outgoing" => "output",
            "bus" => "inout",
            _ => continue,
        };
        let width = match ty.split(['[', ']']).nth(1) {
            Some(width) => width.parse().unwrap(),
            None => 1,
        };
        ports.insert(name.to_owned(), Port { direction: direction.to_owned(), width });
    }
    ports
}

/// Whether `import-verilog` warned that a module's ports depend on a macro from elsewhere.
fn may_have_other_ports(stderr: &str, module: &str) -> bool {
    stderr.contains(&format!("warning: `{module}` may have other ports"))
}

/// Counts what `import-verilog` said about a file. Any other kind of message fails the test.
fn count_messages(file: &Path, stderr: &str, tally: &mut Tally) {
    for line in stderr.lines() {
        if line.starts_with("error: cannot import")
            && let Some(reason) = REFUSALS.iter().find(|words| line.contains(*words))
        {
            tally.add(&format!("modules refused: {reason}"), 1);
        } else if line.starts_with("warning: ") {
            tally.add("modules imported with a warning", 1);
        } else if line.contains("there is no module in") {
            tally.add("files with no module", 1);
        } else {
            panic!("{file:?}: {line}");
        }
    }
}

fn compare_library(file: &Path, tally: &mut Tally) {
    let folder = Folder::empty();
    folder.write("ext/cells.v", fs::read(file).unwrap());
    let import = import_and_check(&folder, &[]);
    let stderr = &import.output.stderr;
    let ours = modules_declared_in(&import.output.stdout);
    // A module whose ports are in doubt gets no warning of an extra one, so it cannot be counted.
    let certain_count = ours.keys().filter(|name| !may_have_other_ports(stderr, name)).count();
    assert_eq!(import.bound_count, certain_count, "{file:?}");
    tally.add("files", 1);
    tally.add("modules imported", ours.len());
    count_messages(file, stderr, tally);

    let Some(theirs) = modules_that_yosys_reads(file) else {
        tally.add("files that Yosys rejects", 1);
        return;
    };
    for (name, their_ports) in &theirs {
        let Some(our_ports) = ours.get(name) else {
            if !stderr.contains(&format!("cannot import `{name}`")) {
                tally.add("modules that Yosys finds through an include or a macro", 1);
            }
            continue;
        };
        if our_ports == their_ports {
            tally.add("modules as Yosys reads them", 1);
            tally.add("ports as Yosys reads them", their_ports.len());
            continue;
        }
        let is_subset = our_ports.iter().all(|(name, port)| their_ports.get(name) == Some(port));
        assert!(
            is_subset && may_have_other_ports(stderr, name),
            "{file:?}: `{name}` has {our_ports:?}, but Yosys reads {their_ports:?}"
        );
        tally.add("modules with fewer ports than Yosys reads, as warned", 1);
    }
}

#[test]
#[ignore = "needs Yosys; run by `cargo xtask test`"]
fn imported_cells_are_as_yosys_reads_them() {
    let mut tally = Tally::default();
    for file in libraries() {
        compare_library(&file, &mut tally);
    }
    for (outcome, count) in &tally.0 {
        println!("{count:6} {outcome}");
    }
    // The libraries differ between versions of Yosys, so the counts cannot be exact.
    let agreeing = tally.total("modules as Yosys reads them");
    assert!(agreeing > 200);
    assert!(agreeing > 20 * tally.total("modules refused"));
}
