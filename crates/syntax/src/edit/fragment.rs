//! Syntax on its way into a file.

use super::{Target, render::Renderer};
use crate::{SyntaxToken, TextRange, make::Operand};

/// New text, mixed with references to the parts of the file that it reuses.
///
/// A fragment does not know where it will stand. Its lines end in `\n`, and are indented as if the
/// first line were at the left margin. The editor adds the indentation and line endings of the
/// place where it puts the fragment.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fragment {
    pub(super) pieces: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Piece {
    Text(String),
    /// A part of the file, with any edits that are made inside it.
    Copy(TextRange),
    /// Like `Copy`, for an expression. Its parentheses are decided last, since another edit may
    /// replace it with an expression of another precedence.
    Operand(Operand),
    /// Finished text that was made of these parts of the file.
    Edited {
        text: String,
        sources: Vec<TextRange>,
    },
    /// Whole lines that are indented by one more level.
    Indented(Fragment),
}

impl Fragment {
    /// Reuses a part of the file.
    pub fn copy(target: impl Target) -> Fragment {
        Fragment::of(Piece::Copy(target.target_range()))
    }

    pub(crate) fn operand(operand: Operand) -> Fragment {
        Fragment::of(Piece::Operand(operand))
    }

    pub(super) fn edited(text: String, mut sources: Vec<TextRange>) -> Fragment {
        // An edited copy may hold another many times over.
        sources.sort_by_key(|range| (range.start(), range.end()));
        sources.dedup();
        Fragment::of(Piece::Edited { text, sources })
    }

    fn of(piece: Piece) -> Fragment {
        Fragment { pieces: vec![piece] }
    }

    pub fn push(&mut self, next: impl Into<Fragment>) {
        self.pieces.extend(next.into().pieces);
    }

    /// This fragment followed by `next`.
    pub fn then(mut self, next: impl Into<Fragment>) -> Fragment {
        self.push(next);
        self
    }

    pub fn join(parts: impl IntoIterator<Item = Fragment>, separator: &str) -> Fragment {
        let mut joined = Fragment::default();
        for (index, part) in parts.into_iter().enumerate() {
            if index > 0 {
                joined.push(separator);
            }
            joined.push(part);
        }
        joined
    }

    /// Braces around the entries, each of which gets a line of its own.
    pub fn block(entries: Vec<Fragment>) -> Fragment {
        if entries.is_empty() {
            return Fragment::from("{}");
        }
        let lines = Fragment::of(Piece::Indented(Fragment::join(entries, "\n")));
        Fragment::from("{\n").then(lines).then("\n}")
    }

    /// Puts in front those comments among `tokens` that the fragment does not hold yet.
    pub fn with_comments(self, tokens: impl IntoIterator<Item = SyntaxToken>) -> Fragment {
        self.missing_comments(tokens).then(self)
    }

    /// Those comments among `tokens` that the fragment does not hold, each on its own line.
    pub(super) fn missing_comments(
        &self,
        tokens: impl IntoIterator<Item = SyntaxToken>,
    ) -> Fragment {
        let mut comments = tokens.into_iter().filter(|token| token.kind().is_comment()).peekable();
        let mut missing = Fragment::default();
        if comments.peek().is_none() {
            return missing;
        }
        let sources = self.sources();
        for comment in comments {
            if !sources.iter().any(|source| source.contains_range(comment.text_range())) {
                missing.push(Fragment::copy(&comment).then("\n"));
            }
        }
        missing
    }

    /// The parts of the file that the fragment reuses.
    pub(super) fn sources(&self) -> Vec<TextRange> {
        let mut all = Vec::new();
        for piece in &self.pieces {
            match piece {
                Piece::Text(_) => {}
                Piece::Copy(range) => all.push(*range),
                Piece::Operand(operand) => all.push(operand.range),
                Piece::Edited { sources, .. } => all.extend(sources),
                Piece::Indented(inner) => all.extend(inner.sources()),
            }
        }
        all
    }

    /// The fragment as plain text. `file` is the text of the file whose parts it reuses.
    pub fn to_text(&self, file: &str) -> String {
        Renderer::new(file, &[]).render_fragment(self).expect("without edits there is no conflict")
    }
}

impl From<String> for Fragment {
    fn from(text: String) -> Fragment {
        Fragment::of(Piece::Text(text))
    }
}

impl From<&str> for Fragment {
    fn from(text: &str) -> Fragment {
        Fragment::from(text.to_owned())
    }
}
