//! Renaming in a file that several folders share through links.
//!
//! Such a file is in the database once for each folder, and we call those its *copies*. An edit to
//! one copy changes them all. So if projects `a` and `b` both link `lib.vir`, and a port in it is
//! renamed from `a`, then the uses in `b` have to be renamed too. Those may be in further shared
//! files, so this goes on until it finds nothing new.

use rustc_hash::FxHashSet;
use virdant_hir::{Db, File, Semantics};

use super::{Change, Result, rename};
use crate::{Edit, Position};

/// One rename, in all folders that it reaches.
#[derive(Debug, Default)]
pub struct LinkedChange {
    /// An edit to a shared file may be listed for each copy, but must be applied only once.
    pub edits: Vec<Edit>,
    /// The packages whose files must get the new name too.
    pub packages: Vec<File>,
    pub warning: Option<String>,
}

/// Extends a rename to the folders that have a copy of an edited file. If one of them refuses it,
/// then all of it is refused. `copies` lists the copies of a file, and may include the file.
pub fn extend_to_copies(
    db: &dyn Db,
    change: Change,
    copies: impl Fn(File) -> Vec<File>,
) -> Result<LinkedChange> {
    let mut all = LinkedChange::default();
    let mut is_edited = FxHashSet::default();
    let mut pending = vec![change];
    while let Some(change) = pending.pop() {
        is_edited.extend(change.edits.iter().map(|edit| (edit.file, edit.range)));
        for edit in &change.edits {
            for copy in copies(edit.file) {
                if !is_edited.insert((copy, edit.range)) {
                    continue;
                }
                let in_copy = rename_in_copy(db, edit, copy)?;
                is_edited.extend(in_copy.edits.iter().map(|edit| (edit.file, edit.range)));
                pending.push(in_copy);
            }
        }
        all.edits.extend(change.edits);
        all.packages.extend(change.package);
        all.warning = all.warning.or(change.warning);
    }
    Ok(all)
}

/// Renames, in the folder of `copy`, whatever the name that `edit` replaces means there.
fn rename_in_copy(db: &dyn Db, edit: &Edit, copy: File) -> Result<Change> {
    let path = edit.file.path(db).display();
    let copys_path = copy.path(db).display();
    if copy.text(db) != edit.file.text(db) {
        return Err(format!(
            "{path} and {copys_path} are one file, but the editor has two texts for it. \
             Save or close one of them first"
        ));
    }
    let position = Position { file: copy, offset: edit.range.start() };
    match position.occurrence(Semantics::new(db)) {
        Some(occurrence) if occurrence.range == edit.range => {}
        // The name means nothing in that folder, perhaps because it lacks an imported package.
        _ => return Ok(Change::default()),
    }
    rename(db, position, &edit.text).map_err(|reason| {
        format!("{path} is also used as {copys_path}, and in that folder {reason}")
    })
}
