//! Compares every header in the cell libraries that come with Yosys with what Yosys itself reads.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value as Json;
use verilog_header::{Module, Unknown, parse};

use crate::run;

/// Yosys logs the real path behind `+/`, its name for its data folder.
fn data_folder() -> PathBuf {
    let log = run(Command::new("yosys").args(["-p", "read_verilog -lib +/simcells.v"])).unwrap();
    let path = log
        .lines()
        .find_map(|line| line.split_once("frontend: "))
        .expect("a line that names the file")
        .1;
    Path::new(path).parent().unwrap().to_owned()
}

fn verilog_files(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| verilog_files(entry.unwrap().path())).collect(),
        Err(_) => {
            path.extension().is_some_and(|it| it == "v").then_some(path).into_iter().collect()
        }
    }
}

/// What a synthesis script would define. No answer that we give as known may depend on it.
const MACROS: &str = "-DSIMLIB_NOCHECKS -DLUT_WIDTH=4 -DLUT_SIZE=6 -DMIN_MUX_INPUTS=5 -Dcyclonev \
    -DDSP_A_MAXWIDTH=18 -DDSP_B_MAXWIDTH=18 -DDSP_NAME=dsp";

fn read_with_yosys(file: &Path) -> Result<Json, String> {
    let frontend = format!("verilog -lib -nowb -overwrite {MACROS}");
    let json =
        run(Command::new("yosys").args(["-q", "-f", &frontend, "-p", "write_json"]).arg(file))?;
    Ok(serde_json::from_str(&json).unwrap())
}

#[derive(Default)]
struct Tally {
    counts: BTreeMap<String, usize>,
    wrong: Vec<String>,
}

impl Tally {
    fn count(&mut self, what: impl Into<String>) {
        *self.counts.entry(what.into()).or_default() += 1;
    }

    fn compare(&mut self, what: &str, place: &str, ours: Result<String, &Unknown>, theirs: String) {
        match ours {
            Ok(ours) if ours == theirs => self.count(format!("{what} right")),
            Ok(ours) => {
                self.wrong.push(format!("{place}: {what} {ours}, but Yosys reads {theirs}"))
            }
            Err(reason) => self.count(format!("{what} unknown: {reason}")),
        }
    }

    fn compare_module(
        &mut self,
        place: &str,
        module: &Module,
        theirs: &serde_json::Map<String, Json>,
    ) {
        // Yosys numbers the bits in port order, which says nothing of where a port without bits is.
        let first_bit = |name: &str| port_of(theirs, name).map(|port| port["bits"][0].as_u64());
        let mut their_names: Vec<_> = theirs.keys().map(|name| unescape(name)).collect();
        their_names.sort_by_key(|&name| (first_bit(name), name));
        let mut names: Vec<_> = module.ports.iter().map(|port| port.name.as_str()).collect();
        names.sort_by_key(|&name| if first_bit(name) == Some(None) { (0, name) } else { (1, "") });
        let names = module.ports_incomplete.as_ref().map_or(Ok(names.join(" ")), Err);
        self.compare("port lists", place, names, their_names.join(" "));
        for (port, width) in module.ports.iter().zip(module.evaluate(&[]).widths) {
            let Some(their) = port_of(theirs, &port.name) else { continue };
            let place = format!("{place}.{}", port.name);
            let direction = their["direction"].as_str().unwrap().to_owned();
            self.compare(
                "directions",
                &place,
                port.direction.as_ref().map(ToString::to_string),
                direction,
            );
            let bits = their["bits"].as_array().unwrap().len();
            self.compare(
                "widths",
                &place,
                width.as_ref().map(ToString::to_string),
                bits.to_string(),
            );
        }
    }
}

fn port_of<'a>(ports: &'a serde_json::Map<String, Json>, name: &str) -> Option<&'a Json> {
    ports.get(name).or_else(|| ports.get(&format!("\\{name}")))
}

fn unescape(name: &str) -> &str {
    name.strip_prefix('\\').unwrap_or(name)
}

#[test]
#[ignore = "needs Yosys; run by `cargo xtask test`"]
fn cell_libraries_agree() {
    let mut tally = Tally::default();
    for file in verilog_files(data_folder()) {
        let text = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
        let modules = parse(&text);
        let json = match read_with_yosys(&file) {
            Ok(json) => json,
            Err(error) => {
                tally.count(format!("files that Yosys rejects: {}", error.trim()));
                continue;
            }
        };
        tally.count("files compared");
        for (name, theirs) in json["modules"].as_object().unwrap() {
            let place = format!("{}: {name}", file.display());
            // Yosys gives each module's place as `file:line.column-line.column`.
            let is_here = theirs["attributes"]["src"]
                .as_str()
                .unwrap()
                .starts_with(&format!("{}:", file.display()));
            match modules.iter().find(|module| module.name == unescape(name)) {
                Some(module) => {
                    tally.compare_module(&place, module, theirs["ports"].as_object().unwrap())
                }
                None if is_here => tally.wrong.push(format!("{place} is not found")),
                None => tally.count("modules of included files"),
            }
        }
    }
    tally.counts.iter().for_each(|(what, count)| println!("{count:6} {what}"));
    assert!(tally.wrong.is_empty(), "{}", tally.wrong.join("\n"));
    let total = |prefix| {
        tally
            .counts
            .iter()
            .filter(|(what, _)| what.starts_with(prefix))
            .map(|it| it.1)
            .sum::<usize>()
    };
    assert!(total("files compared") > 10 * total("files that Yosys rejects"));
    for (right, all) in [("port lists right", "port lists"), ("widths right", "widths")] {
        assert!(total(right) * 100 > total(all) * 98, "too few {right}");
    }
}
