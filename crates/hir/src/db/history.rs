//! What the database remembers of earlier edits, outside salsa.
//!
//! A query cannot see its own previous result, but two things are much cheaper with a memory of
//! the past. Neither changes an answer: they decide only how much work an edit costs.

use std::sync::{Mutex, MutexGuard};

use rustc_hash::FxHashMap;
use virdant_syntax::Parse;

use super::{File, lock};
use crate::item::ItemSlots;

#[derive(Default)]
pub struct History {
    item_slots: Mutex<FxHashMap<File, ItemSlots>>,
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

    /// Notes that `file` is the one that is being typed in.
    pub(super) fn note_edit(&self, file: File) {
        let mut last_edited = lock(&self.last_edited);
        if last_edited.as_ref().is_none_or(|edited| edited.file != file) {
            *last_edited = Some(EditedFile { file, last_parse: None });
        }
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
