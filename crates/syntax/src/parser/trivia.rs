//! Where white space and comments go. They stay outside nodes, except for a declaration's doc comment.

use super::{Parser, errors::describe_char};
use crate::{SyntaxErrorKind, SyntaxKind, SyntaxKind::*, TextRange, TextSize};

fn is_open(block_comment: &str) -> bool {
    !block_comment[2..].ends_with("*/")
}

impl Parser<'_> {
    pub(super) fn ends_in_open_comment(&self) -> bool {
        self.pending
            .last()
            .is_some_and(|&(kind, range)| kind == BlockComment && is_open(&self.text[range]))
    }

    fn trivia_ahead(&self) -> usize {
        self.pending.iter().take_while(|(kind, _)| kind.is_trivia()).count()
    }

    pub(super) fn flush_trivia(&mut self) {
        while self.pending.first().is_some_and(|(kind, _)| kind.is_trivia()) {
            self.emit_trivia(None);
        }
    }

    /// Takes the `//!` lines that open a file.
    pub(super) fn package_docs(&mut self) {
        let ahead = &self.pending[..self.trivia_ahead()];
        let count =
            ahead.iter().rposition(|(kind, _)| *kind == PackageDoc).map_or(0, |last| last + 1);
        for _ in 0..count {
            self.emit_trivia(Some(PackageDoc));
        }
    }

    /// Builds a node that takes in the doc comment before it. Edition 2024 has no doc comments, so there the `//`
    /// lines right above a declaration serve as one.
    pub(crate) fn documented_node(&mut self, kind: SyntaxKind, content: impl FnOnce(&mut Self)) {
        let count = self.trivia_ahead();
        let first_doc = match self.is_2024() {
            true => self.comment_lines_above(count),
            false => self.pending[..count]
                .iter()
                .position(|(kind, _)| *kind == DocComment)
                .unwrap_or(count),
        };
        for _ in 0..first_doc {
            self.emit_trivia(None);
        }
        let start = self.builder.checkpoint();
        for _ in first_doc..count {
            self.emit_trivia(Some(DocComment));
        }
        self.build(start, kind, 0, content);
    }

    /// Where, in the next `count` trivia, the run of whole-line comments starts that touches the current token.
    fn comment_lines_above(&self, count: usize) -> usize {
        let mut first = count;
        while let [.., (LineComment | DocComment, comment), (Whitespace, gap)] =
            self.pending[..first]
        {
            let before =
                self.text[..comment.start().into()].trim_end_matches([' ', '\t', '\u{feff}']);
            if self.text[gap].matches('\n').count() != 1
                || !(before.is_empty() || before.ends_with('\n'))
            {
                break;
            }
            first -= 2;
        }
        first
    }

    /// Moves one piece of trivia into the tree. `allowed` is the sort of doc comment that may stand here.
    fn emit_trivia(&mut self, allowed: Option<SyntaxKind>) {
        let (mut kind, range) = self.pending[0];
        let text = &self.text[range];
        match kind {
            Whitespace if text.as_bytes()[0].is_ascii() => {}
            Whitespace => self.false_blank(text, range),
            BlockComment if is_open(text) => {
                self.trivia_error(range, 2, "this comment has no closing `*/`", None);
            }
            BlockComment if !self.is_2024() => {
                self.trivia_error(
                    range,
                    2,
                    "edition 2026 has no block comments",
                    Some("start each line with `//`"),
                );
            }
            BlockComment => {}
            _ if self.is_2024() => {
                kind = if allowed == Some(DocComment) { DocComment } else { LineComment }
            }
            LineComment => {}
            _ if allowed == Some(kind) => {
                if text[3..].starts_with(|c: char| !c.is_whitespace()) {
                    let message = format!("a space should follow `{}`", &text[..3]);
                    self.push(
                        SyntaxErrorKind::CrampedDoc,
                        TextRange::at(range.start(), 3.into()),
                        message,
                        None,
                    );
                }
            }
            _ => self.stray_doc(kind, range),
        }
        self.emit_pending(kind);
    }

    fn stray_doc(&mut self, kind: SyntaxKind, range: TextRange) {
        let message = match kind {
            PackageDoc => "a `//!` comment must stand at the start of the file",
            _ => "this doc comment has no declaration to attach to",
        };
        // The lines of one comment are one mistake.
        let same_gap =
            |start: TextSize| self.position == 0 || start > self.previous_range().start();
        if !self.failed && !self.errors.last().is_some_and(|last| same_gap(last.range.start())) {
            self.trivia_error(
                range,
                range.len().into(),
                message,
                Some("use `//` for a plain comment"),
            );
        }
    }

    fn false_blank(&mut self, text: &str, range: TextRange) {
        let c = text.chars().next().unwrap_or_default();
        if c == '\u{feff}' && range.start() == 0.into() {
            return;
        }
        let message = format!("this is {}, not a plain space", describe_char(c));
        match self.errors.last_mut() {
            Some(last) if last.message == message && last.range.end() == range.start() => {
                last.range = last.range.cover(range);
            }
            _ => self.trivia_error(
                range,
                range.len().into(),
                &message,
                Some("replace it with a space"),
            ),
        }
    }

    fn trivia_error(&mut self, token: TextRange, len: u32, message: &str, help: Option<&str>) {
        self.push(
            SyntaxErrorKind::Syntax,
            TextRange::at(token.start(), len.into()),
            message.to_owned(),
            help,
        );
    }
}
