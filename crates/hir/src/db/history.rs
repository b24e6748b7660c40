//! What the database remembers of earlier edits, outside salsa.
//!
//! A query cannot see its own previous result, but three things are much cheaper with a memory of
//! the past. None of them changes an answer: they decide only how much work an edit costs.

use std::sync::{Mutex, MutexGuard};

use rustc_hash::FxHashMap;
use salsa::Durability;
use virdant_syntax::Parse;

use super::{Db, File, lock};
use crate::item::ItemSlots;

#[derive(Default)]
pub struct History {
    item_slots: Mutex<FxHashMap<File, ItemSlots>>,
    /// The durability of each file that has been edited.
    durabilities: Mutex<FxHashMap<File, Durability>>,
    last_edited: Mutex<Option<EditedFile>>,
}

struct EditedFile {
    file: File,
    last_parse: Option<PreviousParse>,
}

/// A tree and its text, from which the tree of a slightly different text can be made quickly.
pub(crate) struct PreviousParse {
    pub(crate) text: String,
    pub(crate) parse: Parse,
}

impl History {
    pub(crate) fn item_slots(&self) -> MutexGuard<'_, FxHashMap<File, ItemSlots>> {
        lock(&self.item_slots)
    }

    /// Notes that `file` is about to change, and returns the durability that it should get.
    pub(super) fn note_edit(&self, db: &dyn Db, file: File) -> Durability {
        let mut last_edited = lock(&self.last_edited);
        if last_edited.as_ref().is_none_or(|edited| edited.file != file) {
            *last_edited = Some(EditedFile { file, last_parse: None });
        }
        *lock(&self.durabilities).entry(file).or_insert_with(|| durability_when_edited(db, file))
    }

    /// Only the file that is being typed in has a previous parse.
    pub(crate) fn take_previous_parse(&self, file: File) -> Option<PreviousParse> {
        match lock(&self.last_edited).as_mut() {
            Some(edited) if edited.file == file => edited.last_parse.take(),
            _ => None,
        }
    }

    pub(crate) fn keep_parse(&self, file: File, text: &str, parse: &Parse) {
        if let Some(edited) = lock(&self.last_edited).as_mut()
            && edited.file == file
        {
            edited.last_parse = Some(PreviousParse { text: text.to_owned(), parse: parse.clone() });
        }
    }
}

/// Checking a file again costs about this many times as much as finding that it needs no check.
const COST_OF_A_RECHECK: usize = 8;

/// Every file starts with medium durability. Lowering that has a gain and a price.
///
/// The gain is that after each later edit salsa skips, without a look, all that does not depend on
/// the file. The price is paid once: salsa runs again all that does depend on it, even if the edit
/// changed nothing that they use.
///
/// So a file that few others use gets low durability. A file that many use keeps its own, because
/// the price would be high, and most of the folder must be looked at after each edit anyway.
fn durability_when_edited(db: &dyn Db, file: File) -> Durability {
    let packages = file.folder(db).packages(db);
    let max_users = packages.len() / COST_OF_A_RECHECK;
    // An estimate from the text is enough, and does not have to wait for other files to be parsed.
    let qualifier = format!("{}::", file.name(db));
    let mut users = 0;
    for &other in packages.values() {
        if other != file && other.text(db).contains(&qualifier) {
            users += 1;
        }
        if users > max_users {
            return Durability::MEDIUM;
        }
    }
    Durability::LOW
}
