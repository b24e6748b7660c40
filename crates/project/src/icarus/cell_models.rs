//! Models of FPGA cells, such as `SB_LUT4`, from the libraries that are installed with Yosys.

use std::{
    io,
    process::{Command, Stdio},
};

use anyhow::{Result, anyhow, bail};
use verilog_header::Module;

use super::{inputs::Inputs, scratch::Scratch};
use crate::disk::{self, cannot};

/// One of Yosys's files of models.
struct Family {
    /// Its folder among Yosys's data.
    name: &'static str,
    /// Whether a module of this name is taken from the file.
    has_cell: fn(&str) -> bool,
}

const FAMILIES: [Family; 2] = [
    Family { name: "ice40", has_cell: |name| name.starts_with("SB_") },
    // Some of the other Xilinx cells have timing but no behaviour, and nothing marks them. With
    // those, a simulation would run and be wrong. So we take just the cells of our own library.
    Family { name: "xilinx", has_cell: |name| matches!(name, "LUT6_2" | "FDRE" | "FDCE" | "BUFG") },
];

/// The models give some ports default values, which Icarus 11 cannot parse. They also declare
/// ports with no `wire`, which an earlier file's `` `default_nettype none `` would forbid.
const PREAMBLE: &str = "`define NO_ICE40_DEFAULT_ASSIGNMENTS\n`default_nettype wire\n";

/// Adds models for the cells that `inputs` use and do not define. Returns a line to show for each
/// cell that is still left without behaviour.
pub(super) fn add_cell_models(inputs: &mut Inputs, scratch: &Scratch) -> Result<Vec<String>> {
    let mut messages = Vec::new();
    for family in &FAMILIES {
        let mut needed = inputs.undefined_modules.clone();
        needed.retain(|name| (family.has_cell)(name));
        let Some(first_needed) = needed.first() else { continue };

        let file_name = format!("{}_cells.v", family.name);
        let text = match read_from_yosys(family, scratch, &file_name) {
            Ok(text) => text,
            Err(reason) => {
                messages.push(format!(
                    "help: a model of `{first_needed}` can come from ext/ or from Yosys, \
                     but {reason}"
                ));
                continue;
            }
        };
        let models = verilog_header::parse(&text);
        for model in &models {
            if needed.contains(&model.name) && is_black_box(&text, model) {
                messages.push(format!(
                    "warning: Yosys has no behaviour for `{}`, so its outputs float; \
                     put a model of your own in ext/",
                    model.name
                ));
            }
        }

        let is_wanted = |name: &str| (family.has_cell)(name) && !inputs.defined.contains(name);
        let path = scratch.write(&file_name, &adapt_for_icarus(&text, &models, is_wanted))?;
        // It goes last, so that its macros reach no other file.
        inputs.files_to_compile.push(path.clone());
        inputs.all_files.insert(path);
    }
    Ok(messages)
}

/// Where Yosys keeps its data depends on how it was installed, so we have it copy the file. In its
/// scripts, `+/` stands for that folder.
fn read_from_yosys(family: &Family, scratch: &Scratch, file_name: &str) -> Result<String> {
    let _span = tracing::debug_span!("yosys").entered();
    let copy = scratch.folder.join(file_name);
    let script = format!("write_file {} +/{}/cells_sim.v", copy.display(), family.name);
    let mut command = Command::new("yosys");
    command.current_dir(&scratch.root).args(["-q", "-p", &script]).stdin(Stdio::null());
    let output = command.output().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => anyhow!("`yosys` is not on the PATH"),
        _ => anyhow!("`yosys` cannot be started: {}", disk::reason(&error)),
    })?;
    if !output.status.success() {
        bail!("`yosys` failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    let copy = scratch.root.join(copy);
    disk::read_text(&copy, disk::MAX_RESOURCE_SIZE).map_err(cannot("read", &copy))
}

/// Whether an attribute such as `(* blackbox *)` stands before the module. It then has only ports.
fn is_black_box(text: &str, module: &Module) -> bool {
    let before_name = text[..module.name_range.start as usize].trim_end();
    let before_module = before_name.trim_end_matches("module").trim_end();
    let Some(inside) = before_module.strip_suffix("*)") else { return false };
    inside.rsplit_once("(*").is_some_and(|(_, attributes)| attributes.contains("blackbox"))
}

/// The text to compile. `models` are the modules in `text`.
fn adapt_for_icarus(text: &str, models: &[Module], is_wanted: impl Fn(&str) -> bool) -> String {
    // A model that the user has too would be defined twice, so Yosys's gets another name.
    let mut renamed = text.to_owned();
    for model in models.iter().rev() {
        if !is_wanted(&model.name) {
            renamed.insert_str(model.name_range.end as usize, "$unused");
        }
    }

    // The models have no delays, but their `timescale` would make the whole simulation count in
    // picoseconds. A testbench with no `timescale` counts in seconds, and its time would overflow.
    let mut adapted = PREAMBLE.to_owned();
    for line in renamed.split_inclusive('\n') {
        if !line.starts_with("`timescale") {
            adapted += line;
        }
    }
    adapted
}
