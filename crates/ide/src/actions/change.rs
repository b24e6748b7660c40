//! The changes of an action, which may lie in several files.

use indexmap::IndexMap;
use virdant_hir::{Db, File};
use virdant_syntax::edit::{Conflict, Editor};

use crate::Edit;

/// An editor for each file that changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    editors: IndexMap<File, Editor>,
}

impl Change {
    pub(super) fn of(file: File, editor: Editor) -> Change {
        Change { editors: IndexMap::from([(file, editor)]) }
    }

    pub(super) fn editor(&mut self, file: File) -> &mut Editor {
        self.editors.entry(file).or_default()
    }

    /// Adds the changes of `other`. If they conflict with these, [`Change::edits`] will say so.
    pub(super) fn extend(&mut self, other: &Change) {
        for (&file, editor) in &other.editors {
            self.editor(file).extend(editor);
        }
    }

    /// Adds the changes of `other`, unless they conflict with these. Then it adds none of them.
    pub fn merge(&mut self, db: &dyn Db, other: &Change) -> Result<(), Conflict> {
        let mut merged = Vec::new();
        for (&file, addition) in &other.editors {
            let mut editor = self.editors.get(&file).cloned().unwrap_or_default();
            editor.merge(addition, file.text(db))?;
            merged.push((file, editor));
        }
        self.editors.extend(merged);
        Ok(())
    }

    /// Whether some change is recorded more than once.
    pub(super) fn has_duplicates(&self) -> bool {
        self.editors.values().any(Editor::has_duplicates)
    }

    /// The text edits, by offset. `db` must still hold the text that the action was made for.
    pub fn edits(&self, db: &dyn Db) -> Result<Vec<Edit>, Conflict> {
        let mut edits = Vec::new();
        for (&file, editor) in &self.editors {
            for edit in editor.finish(file.text(db))? {
                edits.push(Edit { file, range: edit.range, text: edit.text });
            }
        }
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        Ok(edits)
    }
}
