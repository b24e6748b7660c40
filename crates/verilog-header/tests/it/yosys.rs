//! Compares every header in the cell libraries that come with Yosys with what Yosys itself reads.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::Value as Json;
use verilog_header::{Module, Unknown, parse};

use crate::run;

/// What a synthesis script would define. No answer that we give as known may depend on it.
const MACROS: &str = "-DSIMLIB_NOCHECKS -DLUT_WIDTH=4 -DLUT_SIZE=6 -DMIN_MUX_INPUTS=5 -Dcyclonev \
    -DDSP_A_MAXWIDTH=18 -DDSP_B_MAXWIDTH=18 -DDSP_NAME=dsp";

/// A module's ports in Yosys's JSON, by name.
type YosysPorts = serde_json::Map<String, Json>;

#[test]
#[ignore = "needs Yosys; run by `cargo xtask test`"]
fn cell_libraries_agree() {
    let mut report = Report::default();
    for file in verilog_files(&data_folder()) {
        report.compare_file(&file);
    }
    for (what, count) in &report.counts {
        println!("{count:6} {what}");
    }
    assert!(report.wrong.is_empty(), "{}", report.wrong.join("\n"));
    assert!(report.total("files compared") > 10 * report.total("files that Yosys rejects"));
    // "Unknown" is never wrong, so it must be rare.
    for what in ["port lists", "widths"] {
        let right = report.total(&format!("{what} right"));
        assert!(right * 100 > report.total(what) * 98, "too few {what} right");
    }
}

/// Yosys logs the real path behind `+/`, its name for its data folder.
fn data_folder() -> PathBuf {
    let log = run(Command::new("yosys").args(["-p", "read_verilog -lib +/simcells.v"])).unwrap();
    let line = log.lines().find_map(|line| line.split_once("frontend: "));
    let (_, path) = line.expect("a line that names the file");
    Path::new(path).parent().unwrap().to_owned()
}

fn verilog_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in test_support::entries(folder) {
        if path.is_dir() {
            files.extend(verilog_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "v") {
            files.push(path);
        }
    }
    files
}

fn read_with_yosys(file: &Path) -> Result<Json, String> {
    let frontend = format!("verilog -lib -nowb -overwrite {MACROS}");
    let json =
        run(Command::new("yosys").args(["-q", "-f", &frontend, "-p", "write_json"]).arg(file))?;
    Ok(serde_json::from_str(&json).unwrap())
}

#[derive(Default)]
struct Report {
    /// How often each outcome came, such as "widths right".
    counts: BTreeMap<String, usize>,
    wrong: Vec<String>,
}

impl Report {
    fn count(&mut self, what: impl Into<String>) {
        *self.counts.entry(what.into()).or_default() += 1;
    }

    /// The sum of the counts whose names start with `prefix`.
    fn total(&self, prefix: &str) -> usize {
        let matching = self.counts.iter().filter(|(what, _)| what.starts_with(prefix));
        matching.map(|(_, count)| count).sum()
    }

    fn compare_file(&mut self, file: &Path) {
        let modules = parse(&String::from_utf8_lossy(&std::fs::read(file).unwrap()));
        let json = match read_with_yosys(file) {
            Ok(json) => json,
            Err(error) => return self.count(format!("files that Yosys rejects: {}", error.trim())),
        };
        self.count("files compared");
        for (name, theirs) in json["modules"].as_object().unwrap() {
            let place = format!("{}: {name}", file.display());
            // Yosys gives each module's source as `file:line.column-line.column`.
            let source = theirs["attributes"]["src"].as_str().unwrap();
            if let Some(module) = modules.iter().find(|module| module.name == unescape(name)) {
                self.compare_module(&place, module, theirs["ports"].as_object().unwrap());
            } else if source.starts_with(&format!("{}:", file.display())) {
                self.wrong.push(format!("{place} is not found"));
            } else {
                self.count("modules of included files");
            }
        }
    }

    fn compare_module(&mut self, place: &str, module: &Module, theirs: &YosysPorts) {
        self.compare("port lists", place, &our_port_list(module, theirs), &port_list(theirs));
        for (port, width) in module.ports.iter().zip(module.evaluate(&[]).widths) {
            let Some(their_port) = port_named(theirs, &port.name) else { continue };
            let place = format!("{place}.{}", port.name);
            let their_direction = their_port["direction"].as_str().unwrap();
            self.compare("directions", &place, &port.direction, their_direction);
            let their_width = their_port["bits"].as_array().unwrap().len();
            self.compare("widths", &place, &width, &their_width.to_string());
        }
    }

    fn compare(
        &mut self,
        what: &str,
        place: &str,
        ours: &Result<impl ToString, Unknown>,
        theirs: &str,
    ) {
        match ours.as_ref().map(ToString::to_string) {
            Ok(ours) if ours == theirs => self.count(format!("{what} right")),
            Ok(ours) => {
                self.wrong.push(format!("{place}: {what} {ours}, but Yosys reads {theirs}"))
            }
            Err(reason) => self.count(format!("{what} unknown: {reason}")),
        }
    }
}

/// The names of the ports, in order. The JSON does not keep the order, but Yosys numbers the bits
/// in it. Ports that have no bits come first, by name.
fn port_list(ports: &YosysPorts) -> String {
    let mut names: Vec<&str> = ports.keys().map(|name| unescape(name)).collect();
    names.sort_by_key(|&name| (port_named(ports, name).and_then(first_bit), name));
    names.join(" ")
}

/// The names of our ports, with those that have no bits in Yosys moved as in `port_list`.
fn our_port_list(module: &Module, theirs: &YosysPorts) -> Result<String, Unknown> {
    if let Some(reason) = &module.ports_incomplete {
        return Err(reason.clone());
    }
    let has_no_bits =
        |name: &&str| port_named(theirs, name).is_some_and(|port| first_bit(port).is_none());
    let all_names = module.ports.iter().map(|port| port.name.as_str());
    let (mut names, with_bits): (Vec<&str>, Vec<&str>) = all_names.partition(has_no_bits);
    names.sort();
    names.extend(with_bits);
    Ok(names.join(" "))
}

fn first_bit(port: &Json) -> Option<u64> {
    port["bits"][0].as_u64()
}

fn port_named<'a>(ports: &'a YosysPorts, name: &str) -> Option<&'a Json> {
    ports.get(name).or_else(|| ports.get(&format!("\\{name}")))
}

fn unescape(name: &str) -> &str {
    name.strip_prefix('\\').unwrap_or(name)
}
