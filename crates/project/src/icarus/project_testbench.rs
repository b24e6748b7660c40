//! `verilog/tb.sv`, which is where the original compiler expects a project's testbench.
//!
//! The original starts the simulation in `build/`, so a testbench that was written for it has paths
//! such as `../data/rom.hex`. One that was written for us counts from the root, as in
//! `data/rom.hex`. Both must work, so we look from which of the two folders its files are found.

use std::path::{Path, PathBuf};

use anyhow::Result;
use verilog_header::data_paths;

use super::inputs::{AvailableFiles, Inputs};
use crate::{manifest, paths};

/// The `verilog/tb.sv` below a design's root, if there is one.
pub fn project_testbench(root: &Path) -> Option<PathBuf> {
    let path = root.join("verilog").join("tb.sv");
    if path.is_file() { Some(path) } else { None }
}

/// The folder to run `testbench` in: the root, unless it is the project's testbench and the files
/// that it reads are found only from `build/`.
pub(super) fn working_folder(
    available: &AvailableFiles<'_>,
    root: &Path,
    testbench: &Path,
) -> Result<PathBuf> {
    let conventional = project_testbench(root).and_then(|path| paths::resolve(&path).ok());
    if conventional.as_deref() != Some(testbench) {
        return Ok(root.to_owned());
    }

    let build = root.join(manifest::OUTPUT_FOLDER);
    let mut needs_root = false;
    let mut needs_build = false;
    for file in &Inputs::gather(available, testbench)?.all_files {
        for path in data_paths(available.text(file)) {
            let is_found_from_root = root.join(path).is_file();
            let is_found_from_build = build.join(path).is_file();
            needs_root |= is_found_from_root && !is_found_from_build;
            needs_build |= is_found_from_build && !is_found_from_root;
        }
    }
    Ok(if needs_build && !needs_root { build } else { root.to_owned() })
}
