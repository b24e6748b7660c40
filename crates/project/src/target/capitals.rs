//! Keeps a source such as `OLD.VIR` from breaking a build that does not need it.
//!
//! The first release read only `.vir` files, so a project may have a draft or a backup with the
//! extension in capitals and still build. It must keep building. So if such files are all that
//! stands in the way, and no `.vir` file imports them, a build goes without them.

use std::path::{Path, PathBuf};

use anyhow::Result;
use indexmap::IndexSet;
use virdant_hir::{File, queries::reach};

use super::Target;
use crate::paths;

impl Target {
    /// Like [`Target::load`]. It also gives the paths of the sources that had to be left out.
    pub fn load_for_build(path: Option<&Path>) -> Result<(Target, Vec<PathBuf>)> {
        let target = Target::load(path)?;
        let optional = target.optional_files();
        if optional.is_empty() || !target.has_errors(&target.files) {
            return Ok((target, Vec::new()));
        }
        let mut broken = optional.clone();
        broken.retain(|&file| target.has_errors(&reach(target.db(), &[file])));

        // The first attempt leaves out only the broken files. But a file with no errors may still
        // cause one in another, as when both export a module of one name. So the second attempt
        // leaves out every optional file.
        for files in [broken, optional] {
            let left_out = Vec::from_iter(files.iter().map(|file| file.path(target.db()).into()));
            let mut smaller = Target::load(path)?;
            smaller.leave_out(&left_out);
            if !smaller.has_errors(&smaller.files) {
                return Ok((smaller, left_out));
            }
        }
        Ok((target, Vec::new()))
    }

    /// The files whose extension has a capital, and that no `.vir` file reaches. If there is no
    /// `.vir` file, or the path named a single file, all files are needed.
    fn optional_files(&self) -> Vec<File> {
        let db = self.db();
        let (lower_case, mut optional): (Vec<File>, Vec<File>) =
            self.files.iter().partition(|file| paths::has_usual_extension(file.path(db)));
        if optional.is_empty() || lower_case.is_empty() || self.named_file.is_some() {
            return Vec::new();
        }
        let needed: IndexSet<File> = reach(db, &lower_case).into_iter().collect();
        optional.retain(|file| !needed.contains(file));
        optional
    }

    fn has_errors(&self, files: &[File]) -> bool {
        self.sources().check(files).iter().any(|entry| entry.diagnostic.blocks_build())
    }

    fn leave_out(&mut self, paths: &[PathBuf]) {
        for path in paths {
            if let Some(file) = self.sources().package_at(path) {
                self.workspace.remove_package(file);
                self.files.retain(|&other| other != file);
            }
        }
    }
}
