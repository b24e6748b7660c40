//! Imports every cell library that comes with Yosys, and compares the result with what Yosys reads.
//! Run with `--nocapture` to see the counts.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::Value;

use super::import::round_trip;
use crate::{folder::Folder, tools};

/// For each module, the direction and width of each port.
type Modules = BTreeMap<String, BTreeMap<String, (String, usize)>>;

/// Each kind of miss, by words that its message has.
const MISSES: [&str; 9] = [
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

fn libraries() -> Vec<PathBuf> {
    let log = tools::run("yosys", ["-p", "read_verilog -lib +/simcells.v"], Path::new("."));
    let sample = log
        .split("frontend: ")
        .nth(1)
        .and_then(|rest| rest.lines().next())
        .expect("the library's path");
    let entries = ignore::Walk::new(Path::new(sample).parent().unwrap())
        .map(|entry| entry.unwrap().into_path());
    entries.filter(|path| path.extension() == Some("v".as_ref())).collect()
}

/// `None` for a file that needs macros from a synthesis script.
fn as_yosys_reads(file: &Path) -> Option<Modules> {
    let output = Command::new("yosys")
        .args(["-q", "-f", "verilog -lib -nowb -overwrite -DSIMLIB_NOCHECKS", "-p", "write_json"])
        .arg(file)
        .output();
    let json: Value = serde_json::from_slice(&output.unwrap().stdout).ok()?;
    let port = |(name, port): (&String, &Value)| {
        (
            name.clone(),
            (
                port["direction"].as_str().unwrap().to_owned(),
                port["bits"].as_array().unwrap().len(),
            ),
        )
    };
    let module = |(name, module): (&String, &Value)| {
        (
            name.trim_start_matches('\\').to_owned(),
            module["ports"].as_object().unwrap().iter().map(port).collect(),
        )
    };
    Some(json["modules"].as_object()?.iter().map(module).collect())
}

fn as_imported(text: &str) -> Modules {
    let port = |line: &str| {
        let [keyword, name, ":", ty] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        let direction = [("incoming", "input"), ("outgoing", "output"), ("bus", "inout")]
            .iter()
            .find(|it| it.0 == keyword)?
            .1;
        let width = ty.split(['[', ']']).nth(1).map_or(1, |width| width.parse().unwrap());
        Some((name.to_owned(), (direction.to_owned(), width)))
    };
    let module = |text: &str| {
        let own = text.split(" {").next().unwrap().rsplit(' ').next().unwrap();
        (text.split('"').nth(1).unwrap_or(own).to_owned(), text.lines().filter_map(port).collect())
    };
    text.split_terminator("}\n").map(module).collect()
}

#[test]
#[ignore = "needs Yosys; run by `cargo xtask test`"]
fn imported_cells_are_as_yosys_reads_them() {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    let mut add = |what: &str, count: usize| *counts.entry(what.to_owned()).or_default() += count;
    for file in libraries() {
        let folder = Folder::new("");
        folder.write("ext/cells.v", fs::read(&file).unwrap());
        let ((ran, bound), theirs) = (round_trip(&folder, &[]), as_yosys_reads(&file));
        let ours = as_imported(&ran.stdout);
        let may_have_more =
            |name: &str| ran.stderr.contains(&format!("warning: `{name}` may have other ports"));
        assert_eq!(bound, ours.keys().filter(|name| !may_have_more(name)).count(), "{file:?}");
        add("files", 1);
        add("files that Yosys rejects", theirs.is_none().into());
        add("modules imported", ours.len());
        for line in ran.stderr.lines() {
            match MISSES
                .iter()
                .find(|words| line.contains(*words))
                .filter(|_| line.starts_with("error: cannot import"))
            {
                Some(kind) => add(&format!("modules refused: {kind}"), 1),
                None if line.starts_with("warning: ") => add("modules imported with a warning", 1),
                None if line.contains("there is no module in") => add("files with no module", 1),
                None => panic!("{file:?}: {line}"),
            }
        }
        for (name, ports) in theirs.iter().flatten() {
            match ours.get(name) {
                Some(own) if own == ports => {
                    add("modules as Yosys reads them", 1);
                    add("ports as Yosys reads them", ports.len());
                }
                Some(own)
                    if may_have_more(name)
                        && own.iter().all(|(name, port)| ports.get(name) == Some(port)) =>
                {
                    add("modules with fewer ports than Yosys reads, as warned", 1);
                }
                Some(own) => panic!("{file:?}: `{name}` has {own:?}, but Yosys reads {ports:?}"),
                None if ran.stderr.contains(&format!("cannot import `{name}`")) => {}
                None => add("modules that Yosys finds through an include or a macro", 1),
            }
        }
    }
    counts.iter().for_each(|(what, count)| println!("{count:6} {what}"));
    let refused: usize =
        counts.iter().filter(|(what, _)| what.starts_with("modules refused")).map(|it| it.1).sum();
    assert!(counts["modules as Yosys reads them"] > 20 * refused.max(10));
}
