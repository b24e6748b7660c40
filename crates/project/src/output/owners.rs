//! Which project built which file of an output folder.
//!
//! The Verilog does not say, since one design must give the same bytes wherever it is built. A
//! folder that only the project around it builds into, such as its `build/`, needs no record. Any
//! other folder gets one, in `.virdant-ls/outputs.toml`:
//!
//! ```toml
//! version = 1
//!
//! [[project]]
//! root = "../spi"
//! name = "spi"
//! files = ["builtin.sv", "spi.sv"]
//! ```

use std::{
    collections::BTreeSet,
    fs, io,
    path::{Path, PathBuf},
};

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

use crate::disk::{self, cannot};

/// The record has a folder of its own so that there is something to lock while it is replaced.
/// Locking the output folder itself would hang a script that runs `flock out virdant-ls build`.
const RECORD_FOLDER: &str = ".virdant-ls";
const RECORD_NAME: &str = "outputs.toml";
const VERSION: i64 = 1;
const RECORD_COMMENT: &str = "# Which project built which file in the folder above.\n";

/// A project, and the files that it built in one folder. Several projects may list one file, if
/// each of them would give it the same text.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Owner {
    /// From the output folder, with `/` between its parts. `None` for the files that were there
    /// before any record, until a project shows that they are its own.
    pub(super) root: Option<String>,
    /// The name in the project's manifest.
    pub(super) name: Option<String>,
    pub(super) files: BTreeSet<String>,
}

#[derive(Serialize, Deserialize)]
struct RecordText {
    version: i64,
    #[serde(default, rename = "project")]
    owners: Vec<Owner>,
}

/// The record of one output folder. No other build can open it until this is dropped.
pub(super) struct Record {
    path: PathBuf,
    _lock: Option<fs::File>,
}

impl Record {
    pub(super) fn exists_in(output_folder: &Path) -> bool {
        output_folder.join(RECORD_FOLDER).is_dir()
    }

    /// Waits for any other build that has the record open.
    pub(super) fn open(output_folder: &Path) -> Result<Record> {
        let folder = output_folder.join(RECORD_FOLDER);
        match fs::create_dir(&folder) {
            Ok(()) => copy_access(output_folder, &folder),
            Err(_) if folder.is_dir() => {}
            Err(error) => return Err(cannot("create", &folder)(error)),
        }
        // Windows and some network file systems cannot lock a folder, and there we go without.
        let lock = fs::File::open(&folder).ok();
        if let Some(lock) = &lock {
            let _ = lock.lock();
        }
        Ok(Record { path: folder.join(RECORD_NAME), _lock: lock })
    }

    pub(super) fn read(&self) -> Result<Vec<Owner>> {
        let text = match disk::read_text(&self.path, disk::MAX_SOURCE_SIZE) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            text => text.map_err(cannot("read", &self.path))?,
        };
        let reason = match toml::from_str::<RecordText>(&text) {
            Ok(record) if record.version == VERSION => return Ok(record.owners),
            Ok(record) => format!("it has version {}, from a newer virdant-ls", record.version),
            Err(error) => error.message().to_owned(),
        };
        bail!(
            "cannot tell from {} which project built which file: {reason}\n  \
             delete it, and build each project again",
            self.path.display()
        )
    }

    pub(super) fn write(&self, owners: &[Owner]) -> Result<()> {
        let mut owners = owners.to_vec();
        owners.retain(|owner| !owner.files.is_empty());
        owners.sort();
        let table = toml::to_string(&RecordText { version: VERSION, owners })?;
        let text = format!("{RECORD_COMMENT}{table}");
        if super::has_text(&self.path, &text) {
            return Ok(());
        }
        disk::replace(&self.path, text.as_bytes()).map_err(cannot("write", &self.path))
    }
}

/// Whoever may build into an output folder must be able to replace its record, even if the first
/// build was someone else's, such as root's in a container. This does as much as the system allows.
fn copy_access(from: &Path, to: &Path) {
    let Ok(metadata) = fs::metadata(from) else { return };
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, chown};
        // Anyone may choose among their own groups, but only the superuser may change the owner.
        let _ = chown(to, None, Some(metadata.gid()));
        let _ = chown(to, Some(metadata.uid()), None);
    }
    let _ = fs::set_permissions(to, metadata.permissions());
}

/// The way from `folder` to `root`, such as `../spi`. Both are absolute and free of links.
pub(super) fn relative_root(folder: &Path, root: &Path) -> String {
    let mut parts = Vec::new();
    for ancestor in folder.ancestors() {
        if let Ok(rest) = root.strip_prefix(ancestor) {
            parts.extend(rest.iter().map(|part| part.to_string_lossy()));
            return if parts.is_empty() { ".".to_owned() } else { parts.join("/") };
        }
        parts.push("..".into());
    }
    // On Windows, no relative path leads to another drive.
    root.to_string_lossy().into_owned()
}
