//! The client's names for files, and which files it has open.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};
use virdant_hir::File;

use crate::{
    lines::{self, Lines, Unit},
    workspace::normalize,
};

/// One path for all spellings of a `file:` URL.
pub(crate) fn path_of(url: &Url) -> Option<PathBuf> {
    let path = normalize(&url.to_file_path().ok().filter(|_| url.scheme() == "file")?);
    Some(match path.to_str().and_then(|text| text.split_once(':')) {
        Some((drive, rest)) if cfg!(windows) && drive.len() == 1 => {
            format!("{}:{rest}", drive.to_uppercase()).into()
        }
        _ => path,
    })
}

/// What a document is known by: its path, or for a buffer with none, a relative one made of its URL.
pub(super) fn key_of(url: &Url) -> PathBuf {
    path_of(url).unwrap_or_else(|| {
        let name =
            Path::new(url.path()).file_stem().and_then(|stem| stem.to_str()).unwrap_or("untitled");
        // The file's name becomes the package's, so it has to be a sound one.
        Path::new(url.as_str()).join(name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"))
    })
}

#[derive(Clone, Copy)]
pub(super) struct Document {
    pub(super) version: i32,
    /// Grows with each opening or edit of any document, whatever versions the client counts.
    pub(super) tick: u64,
}

#[derive(Clone, Default)]
pub(super) struct Documents {
    pub(super) open: FxHashMap<File, Document>,
    pub(super) by_key: FxHashMap<PathBuf, File>,
    /// How the client spelled each file that it ever opened.
    pub(super) urls: FxHashMap<File, Url>,
}

/// Each change applies to the text that the one before left.
pub(super) fn apply_changes(
    text: &mut String,
    changes: Vec<TextDocumentContentChangeEvent>,
    unit: Unit,
) {
    // Editors list changes from the bottom up, and an index stays right for the lines above a change.
    let (mut index, mut sound_lines) = (lines::index(""), 0);
    for change in changes {
        let Some(range) = change.range else {
            (*text, sound_lines) = (change.text, 0);
            continue;
        };
        if range.start.line.max(range.end.line) >= sound_lines {
            index = lines::index(text);
        }
        let lines = Lines::new(text, &index, unit);
        let replaced = lines.text_range(range);
        // A `\n` put after a lone `\r` joins the line break before it.
        sound_lines = lines
            .position(replaced.start())
            .line
            .saturating_sub(text[..replaced.start().into()].ends_with('\r').into());
        text.replace_range(std::ops::Range::<usize>::from(replaced), &change.text);
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::lsp_types::{Position, Range};

    use super::*;

    #[test]
    fn a_batch_equals_its_changes_one_by_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let text = |random: &mut fastrand::Rng, length| -> String {
            (0..random.usize(..length))
                .map(|_| ['a', 'é', '😀', '\n', '\n', '\r'][random.usize(..6)])
                .collect()
        };
        for _ in 0..2000 {
            let mut batched = text(&mut random, 30);
            let mut stepped = batched.clone();
            let changes: Vec<_> = (0..5)
                .map(|_| {
                    let [start, end] =
                        [(); 2].map(|()| Position::new(random.u32(..10), random.u32(..5)));
                    let range = Some(Range::new(start, end));
                    TextDocumentContentChangeEvent {
                        range,
                        range_length: None,
                        text: text(&mut random, 5),
                    }
                })
                .collect();
            let unit = Some(line_index::WideEncoding::Utf16);
            changes
                .iter()
                .for_each(|change| apply_changes(&mut stepped, vec![change.clone()], unit));
            apply_changes(&mut batched, changes, unit);
            assert_eq!(batched, stepped);
        }
    }
}
