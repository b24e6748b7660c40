//! A database for a test, made from one text.
//!
//! In that text, `//- name.vir` starts another file. `$0` marks the cursor, or twice a selection.

use std::path::PathBuf;

use virdant_hir::{Database, File, Location};
use virdant_syntax::{TextRange, TextSize, edit};

use crate::{Edit, Position};

pub(crate) struct Fixture {
    pub(crate) db: Database,
    /// Text before any `//-` line is the package `top`.
    pub(crate) files: Vec<File>,
    pub(crate) markers: Vec<Position>,
}

impl Fixture {
    pub(crate) fn new(text: &str) -> Fixture {
        let parsed = test_support::parse_fixture(text);
        let mut sources = Vec::new();
        for file in &parsed {
            sources.push((file.path.trim_end_matches(".vir"), file.text.as_str()));
        }
        let (db, files) = Database::with_sources(&sources);
        let mut markers = Vec::new();
        for (&file, parsed) in files.iter().zip(&parsed) {
            for &offset in &parsed.markers {
                markers.push(Position { file, offset: TextSize::new(offset as u32) });
            }
        }
        Fixture { db, files, markers }
    }

    /// Every design in `test-data`, with the path of its first file.
    pub(crate) fn test_data() -> impl Iterator<Item = (PathBuf, Fixture)> {
        test_support::designs().into_iter().map(|design| {
            let sources: Vec<(&str, &str)> =
                design.files.iter().map(|file| (file.package(), file.text.as_str())).collect();
            let (db, files) = Database::with_sources(&sources);
            (design.files[0].path.clone(), Fixture { db, files, markers: Vec::new() })
        })
    }

    pub(crate) fn position(&self) -> Position {
        self.markers[0]
    }

    /// From the first marker to the last.
    pub(crate) fn selection(&self) -> Location {
        let first = self.position();
        let last = self.markers[self.markers.len() - 1];
        Location { file: first.file, range: TextRange::new(first.offset, last.offset) }
    }

    /// Panics if edits overlap. Those in the library's files are left out.
    pub(crate) fn apply(&mut self, edits: &[Edit]) {
        for &file in &self.files {
            let mut own: Vec<&Edit> = edits.iter().filter(|edit| edit.file == file).collect();
            own.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
            let replacements = own.iter().map(|edit| (edit.range, edit.text.as_str()));
            let text = edit::apply(file.text(&self.db), replacements);
            self.db.set_text(file, text);
        }
    }

    /// Inserts each label at its offset, as `«label»`.
    pub(crate) fn mark(&mut self, file: File, labels: impl Iterator<Item = (TextSize, String)>) {
        let mut edits = Vec::new();
        for (offset, label) in labels {
            edits
                .push(Edit { file, range: TextRange::empty(offset), text: format!("«{label}»") });
        }
        self.apply(&edits);
    }

    /// The files as they are now, in the form that `new` reads.
    pub(crate) fn text(&self) -> String {
        let mut text = String::new();
        for file in &self.files {
            if self.files.len() > 1 {
                text += &format!("//- {}.vir\n", file.name(&self.db));
            }
            text += file.text(&self.db);
        }
        text
    }
}
