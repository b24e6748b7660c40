//! Whether a file is *later*: meant for a compiler that came after the original's 0.4.
//!
//! A later file may do a few things that 0.4 refuses, such as `1 + a`, and gets no warning about
//! what 0.4 would build. That is all. It never changes the hardware.
//!
//! The answer can depend on every file of a project. A query that asks must be checked again after
//! any edit, and makes the first check of one file parse all the others. So ask last, when a
//! diagnostic hangs on the answer.

use crate::{Db, Edition, File, Folder, edition, parse};

pub(crate) fn is_later(db: &dyn Db, file: File) -> bool {
    if edition(db, file) != Edition::E2026 {
        return false;
    }
    let folder = file.folder(db);
    let config = folder.config(db);
    if config.top.is_some() || is_later_by_itself(db, file) {
        return true;
    }
    config.is_project && has_a_later_file(db, folder)
}

/// Whether the file uses a later form, or has a manifest that is spelled in lower case.
pub(crate) fn is_later_by_itself(db: &dyn Db, file: File) -> bool {
    file.folder(db).config(db).lower_case || uses_later_forms(db, file)
}

#[salsa::tracked(returns(copy))]
fn uses_later_forms(db: &dyn Db, file: File) -> bool {
    parse(db, file).uses_later_forms
}

#[salsa::tracked(returns(copy))]
pub(crate) fn has_a_later_file(db: &dyn Db, folder: Folder) -> bool {
    folder.packages(db).values().any(|&file| uses_later_forms(db, file))
}
