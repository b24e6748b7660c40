//! The files that a simulation makes: its own folder below `build/sim/`, and the waveforms.

use std::{
    fs,
    path::{self, Path, PathBuf},
};

use anyhow::{Result, bail};

use crate::{
    disk::{self, cannot},
    manifest, paths,
};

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

fn is_printable_ascii(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}
