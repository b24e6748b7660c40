//! The client's names for files, which files it has open, and how it edits them.

use std::path::{self, Path, PathBuf};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};
use virdant_hir::File;
use virdant_project::{
    lines::{self, ColumnUnit, Lines},
    paths::{self, normalize},
};

use super::positions::Positions;

/// One path for all spellings of a `file:` URL. `None` for any other scheme.
pub(super) fn path_of(url: &Url) -> Option<PathBuf> {
    if url.scheme() != "file" {
        return None;
    }
    let path = normalize(&url.to_file_path().ok()?);
    // Editors differ on whether it is `c:` or `C:`.
    if cfg!(windows)
        && let Some((drive, rest)) = path.to_str().and_then(|text| text.split_once(':'))
        && drive.len() == 1
    {
        return Some(format!("{}:{rest}", drive.to_uppercase()).into());
    }
    Some(path)
}

/// The `url` crate follows the browsers' standard, which leaves characters such as `[` and `|` in a
/// path. LSP follows RFC 3986, and strict clients refuse those, so they are percent-encoded here.
pub(super) fn url_of(path: &Path) -> Url {
    const FORBIDDEN: [char; 5] = ['[', ']', '|', '^', '\\'];
    let absolute = path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut url = Url::from_file_path(normalize(&absolute)).expect("an absolute path has a URL");
    for character in FORBIDDEN {
        if url.path().contains(character) {
            let escape = format!("%{:02X}", u32::from(character));
            url.set_path(&url.path().replace(character, &escape));
        }
    }
    url
}

/// What a document is known by. That is its path, if it has one. Otherwise it is a relative path
/// that is made up: `untitled:Untitled-1` gives `untitled:Untitled-1/Untitled_1`.
pub(super) fn key_of(url: &Url) -> PathBuf {
    if let Some(path) = path_of(url) {
        return path;
    }
    let stem = Path::new(url.path()).file_stem().and_then(|stem| stem.to_str());
    // The file's name becomes the package's, so it has to be a valid one.
    let name = stem.unwrap_or("untitled").replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    Path::new(url.as_str()).join(name)
}

/// Whether a document is Verilog or TOML. Clients name languages as they please, so the file's
/// name counts too.
pub(super) fn is_foreign(key: &Path, language_id: &str) -> bool {
    const EXTENSIONS: [&str; 3] = ["vh", "svh", "toml"];
    const LANGUAGE_IDS: [&str; 3] = ["verilog", "systemverilog", "toml"];
    if paths::is_source(key) {
        return false;
    }
    let extension = key.extension().unwrap_or_default();
    paths::is_verilog(key)
        || EXTENSIONS.iter().any(|foreign| extension == *foreign)
        || LANGUAGE_IDS.contains(&language_id)
}

/// Counts the openings and edits of all documents. The client's versions cannot serve for this,
/// since they start again when a document is reopened.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct EditNumber(u64);

#[derive(Clone, Copy)]
pub(super) struct OpenDocument {
    /// The client's.
    pub(super) version: i32,
    pub(super) last_edit: EditNumber,
}

#[derive(Clone, Default)]
pub(super) struct Documents {
    open: FxHashMap<File, OpenDocument>,
    open_by_key: FxHashMap<PathBuf, File>,
    /// How the client spelled each file that it ever opened.
    urls: FxHashMap<File, Url>,
    last_edit: EditNumber,
}

impl Documents {
    pub(super) fn open(&mut self, url: Url, file: File, version: i32) {
        self.open_by_key.insert(key_of(&url), file);
        self.urls.insert(file, url);
        self.note_edit(file, version);
    }

    pub(super) fn note_edit(&mut self, file: File, version: i32) {
        self.last_edit.0 += 1;
        self.open.insert(file, OpenDocument { version, last_edit: self.last_edit });
    }

    /// `None` if the document was not open.
    pub(super) fn close(&mut self, url: &Url) -> Option<File> {
        let file = self.open_by_key.remove(&key_of(url))?;
        self.open.remove(&file);
        Some(file)
    }

    /// The open file with this [key](key_of).
    pub(super) fn file(&self, key: &Path) -> Option<File> {
        self.open_by_key.get(key).copied()
    }

    /// `None` unless the file is open.
    pub(super) fn get(&self, file: File) -> Option<OpenDocument> {
        self.open.get(&file).copied()
    }

    pub(super) fn is_open(&self, file: File) -> bool {
        self.open.contains_key(&file)
    }

    pub(super) fn all_open(&self) -> impl ExactSizeIterator<Item = (File, OpenDocument)> {
        self.open.iter().map(|(file, document)| (*file, *document))
    }

    pub(super) fn clients_url(&self, file: File) -> Option<&Url> {
        self.urls.get(&file)
    }
}

/// Each change applies to the text that the one before left.
///
/// Finding the lines again after each change would be slow for a batch of thousands. But a change
/// leaves the lines above it where they were, and editors list changes from the bottom up. So one
/// index of the lines usually serves the whole batch.
pub(super) fn apply_changes(
    text: &mut String,
    changes: Vec<TextDocumentContentChangeEvent>,
    unit: ColumnUnit,
) {
    let mut index = lines::index("");
    // The index is right for this many lines, from the top.
    let mut valid_lines = 0;
    for change in changes {
        let Some(range) = change.range else {
            *text = change.text;
            valid_lines = 0;
            continue;
        };
        if range.start.line.max(range.end.line) >= valid_lines {
            index = lines::index(text);
        }
        let positions = Positions { lines: Lines::new(text, &index), unit };
        let replaced = positions.text_range(range);
        valid_lines = positions.position(replaced.start()).line;
        // A `\n` that is put after a lone `\r` joins it, and so changes the line above too.
        if text[..replaced.start().into()].ends_with('\r') {
            valid_lines = valid_lines.saturating_sub(1);
        }
        text.replace_range(std::ops::Range::<usize>::from(replaced), &change.text);
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use tower_lsp::lsp_types::{Position, Range};

    use super::*;

    fn random_text(random: &mut Rng, max_length: usize) -> String {
        const CHARACTERS: [char; 6] = ['a', 'é', '😀', '\n', '\n', '\r'];
        let length = random.usize(..max_length);
        (0..length).map(|_| CHARACTERS[random.usize(..CHARACTERS.len())]).collect()
    }

    fn random_change(random: &mut Rng) -> TextDocumentContentChangeEvent {
        let start = Position::new(random.u32(..10), random.u32(..5));
        let end = Position::new(random.u32(..10), random.u32(..5));
        TextDocumentContentChangeEvent {
            range: Some(Range::new(start, end)),
            range_length: None,
            text: random_text(random, 5),
        }
    }

    #[test]
    fn a_batch_equals_its_changes_one_by_one() {
        for seed in test_support::seeds(1..2) {
            let mut random = Rng::with_seed(seed);
            for _ in 0..2000 {
                let mut batched = random_text(&mut random, 30);
                let mut one_by_one = batched.clone();
                let changes: Vec<_> = (0..5).map(|_| random_change(&mut random)).collect();
                for change in &changes {
                    apply_changes(&mut one_by_one, vec![change.clone()], ColumnUnit::Utf16);
                }
                apply_changes(&mut batched, changes, ColumnUnit::Utf16);
                assert_eq!(batched, one_by_one, "seed {seed}");
            }
        }
    }
}
