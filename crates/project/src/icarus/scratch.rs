//! The files that a simulation makes: its own folder below `build/sim/`, and the waveforms.

use std::{
    fs,
    io::{Read, Write},
    path::{self, Path, PathBuf},
};

use anyhow::{Result, bail};
use virdant_verilog::HEADER;

use crate::{
    disk::{self, cannot},
    links, manifest,
    output::{Backup, Origin, has_text, is_generated},
    paths,
};

const TESTBENCH_NAME: &str = "testbench.v";

/// The formats that Icarus can dump in.
const WAVEFORM_EXTENSIONS: [&str; 5] = ["vcd", "fst", "lxt", "lxt2", "lx2"];

/// The folder for one simulation's own files.
pub(super) struct Scratch {
    /// The design's root. The compiler runs there, so that `` `include `` finds the project's files.
    pub(super) root: PathBuf,
    /// From the root, so that it is plain ASCII whatever the project's folder is called.
    pub(super) folder: PathBuf,
}

impl Scratch {
    pub(super) fn create(root: &Path, name: &str) -> Result<Scratch> {
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let folder = Path::new(manifest::OUTPUT_FOLDER).join("sim").join(name);
        let absolute = root.join(&folder);
        fs::create_dir_all(&absolute).map_err(cannot("create", &absolute))?;
        Ok(Scratch { root: root.to_owned(), folder })
    }

    /// The folder's path from `base`, which is the root or its `build/`.
    pub(super) fn seen_from(&self, base: &Path) -> PathBuf {
        let absolute = self.root.join(&self.folder);
        absolute.strip_prefix(base).unwrap_or(&absolute).to_owned()
    }

    /// Users like to edit the generated testbench, and [`Scratch::write_testbench`] would destroy
    /// their work. So a testbench that lacks our header is moved to a backup, unless it equals
    /// `text`, the one that is about to be written.
    pub(super) fn keep_edited_testbench(&self, text: &str, warnings: &mut dyn Write) -> Result<()> {
        let path = self.root.join(&self.folder).join(TESTBENCH_NAME);
        if path.is_file() && !is_generated(&path) && !has_text(&path, text) {
            Backup::make(&path, Origin::NotGenerated)?.warn(warnings);
        }
        Ok(())
    }

    pub(super) fn write_testbench(&self, text: &str) -> Result<PathBuf> {
        let header =
            format!("{HEADER}. Edits here will be lost; `virdant-ls testbench` prints a copy.");
        self.write(TESTBENCH_NAME, &format!("{header}\n{text}"))
    }

    /// Writes a file in the folder, and gives its absolute path. `name` may include subfolders.
    pub(super) fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.root.join(&self.folder).join(name);
        disk::create_parent(&path).map_err(cannot("write", &path))?;
        disk::replace(&path, text.as_bytes()).map_err(cannot("write", &path))?;
        Ok(path)
    }
}

/// The waveform file.
///
/// Icarus takes only ASCII in `$dumpfile`, and some versions add an extension to a name that has
/// none. For such a destination it writes to the scratch folder, and we move the file afterwards.
pub(super) struct Waveforms {
    destination: PathBuf,
    /// The folder that the simulation runs in, and so the one that `dump_path` counts from.
    working_folder: PathBuf,
    dump_path: String,
}

impl Waveforms {
    pub(super) fn new(scratch: &Scratch, working_folder: &Path, given: &Path) -> Result<Waveforms> {
        let destination = path::absolute(given).map_err(cannot("write", given))?;
        if destination.is_dir() {
            bail!("cannot write {}: it is a folder", given.display());
        }
        if paths::is_source(&destination)
            || paths::is_verilog(&destination)
            || manifest::is_manifest(&destination)
        {
            bail!("cannot write waveforms to {}: that is the name of a source", given.display());
        }
        disk::create_parent(&destination).map_err(cannot("write", given))?;

        let relative = destination.strip_prefix(working_folder).unwrap_or(&destination);
        let dump_path = match relative.to_str() {
            Some(path) if is_printable_ascii(path) && destination.extension().is_some() => {
                path.to_owned()
            }
            _ => scratch.seen_from(working_folder).join("waves.vcd").display().to_string(),
        };
        Ok(Waveforms { destination, working_folder: working_folder.to_owned(), dump_path })
    }

    /// Moves aside what the dump would destroy, such as a memory image or a link to a source.
    pub(super) fn keep_other_content(&self, warnings: &mut dyn Write) -> Result<()> {
        let path = &self.destination;
        if path.is_file() && !holds_waveforms(path) {
            Backup::make(path, Origin::NotWaveforms)?.warn(warnings);
        }
        Ok(())
    }

    /// What `$dumpfile` is given.
    pub(super) fn dump_path(&self) -> &str {
        &self.dump_path
    }

    pub(super) fn move_into_place(&self) -> Result<()> {
        let dumped = self.working_folder.join(&self.dump_path);
        if dumped != self.destination && dumped.exists() {
            // A rename would fail if the destination is on another file system.
            fs::copy(&dumped, &self.destination).map_err(cannot("write", &self.destination))?;
            fs::remove_file(&dumped).map_err(cannot("write", &self.destination))?;
        }
        Ok(())
    }
}

/// Whether a dump may overwrite the file. It may if the file has a waveform's extension, is empty,
/// or starts like a VCD file, with a word such as `$date`.
fn holds_waveforms(path: &Path) -> bool {
    let real_path = links::real_path(path);
    let extension = real_path.extension().unwrap_or_default();
    if WAVEFORM_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) {
        return true;
    }
    let Ok(mut file) = fs::File::open(path) else { return false };
    let mut first_byte = [0];
    match file.read(&mut first_byte) {
        Ok(0) => true,
        Ok(_) => first_byte == *b"$",
        Err(_) => false,
    }
}

fn is_printable_ascii(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}
