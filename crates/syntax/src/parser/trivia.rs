//! Where white space and comments (trivia) go in the tree, and what can be wrong with them.
//!
//! Trivia stay outside the nodes next to them, so a node starts and ends with a significant token.
//! The exception is a declaration's doc comment, which is part of its node.

use super::Parser;
use crate::{
    Reason, SyntaxKind,
    SyntaxKind::*,
    TextRange, TextSize,
    lexer::{BYTE_ORDER_MARK, is_unclosed_comment},
};

/// The length of `//>` and of `//!`.
const DOC_MARKER_LEN: TextSize = TextSize::new(3);

/// What the comments at some place are about.
#[derive(Clone, Copy, PartialEq)]
enum Documents {
    Nothing,
    Package,
    Declaration,
}

impl Parser<'_> {
    pub(super) fn ends_in_unclosed_comment(&self) -> bool {
        match self.pending.last() {
            Some(&(BlockComment, range)) => is_unclosed_comment(&self.text[range]),
            _ => false,
        }
    }

    /// The trivia before the current token that are not in the tree yet.
    fn pending_trivia(&self) -> &[(SyntaxKind, TextRange)] {
        let count = self.pending.iter().take_while(|(kind, _)| kind.is_trivia()).count();
        &self.pending[..count]
    }

    /// Moves the trivia before the current token into the tree.
    #[inline]
    pub(super) fn flush_trivia(&mut self) {
        while self.pending.first().is_some_and(|(kind, _)| kind.is_trivia()) {
            self.emit_trivia(Documents::Nothing);
        }
    }

    /// Takes the `//!` lines that open a file.
    pub(super) fn package_docs(&mut self) {
        let last_doc = self.pending_trivia().iter().rposition(|(kind, _)| *kind == PackageDoc);
        let Some(last_doc) = last_doc else { return };
        for _ in 0..=last_doc {
            self.emit_trivia(Documents::Package);
        }
    }

    /// Like `node`, but the node takes in the doc comment before it.
    pub(crate) fn documented_node(&mut self, kind: SyntaxKind, content: impl FnOnce(&mut Self)) {
        let trivia_count = self.pending_trivia().len();
        let doc_start = self.doc_start();
        for _ in 0..doc_start {
            self.emit_trivia(Documents::Nothing);
        }
        let start = self.builder.checkpoint();
        for _ in doc_start..trivia_count {
            self.emit_trivia(Documents::Declaration);
        }
        self.build(start, kind, 0, content);
    }

    /// How many of the pending trivia come before the doc comment. All do, if there is none.
    fn doc_start(&self) -> usize {
        let mut trivia = self.pending_trivia();
        if self.is_2026() {
            return trivia.iter().take_while(|(kind, _)| *kind != DocComment).count();
        }
        // Edition 2024 has no doc comments, so the `//` lines right above a declaration serve.
        while let [before @ .., (LineComment | DocComment, comment), (Whitespace, gap)] = trivia {
            let is_right_above = self.text[*gap].matches('\n').count() == 1;
            if !is_right_above || !self.is_first_on_line(*comment) {
                break;
            }
            trivia = before;
        }
        trivia.len()
    }

    fn is_first_on_line(&self, token: TextRange) -> bool {
        let before = &self.text[..token.start().into()];
        let before = before.trim_end_matches([' ', '\t', BYTE_ORDER_MARK]);
        before.is_empty() || before.ends_with('\n')
    }

    /// Checks the next piece of trivia, and moves it into the tree.
    fn emit_trivia(&mut self, documents: Documents) {
        let (mut kind, range) = self.pending[0];
        match kind {
            Whitespace => self.check_whitespace(range),
            BlockComment => self.check_block_comment(range),
            // In edition 2024 a comment's place says whether it documents, and its marker does not.
            _ if self.is_2024() && documents == Documents::Declaration => kind = DocComment,
            _ if self.is_2024() => kind = LineComment,
            LineComment => {}
            _ => self.check_doc_comment(kind, range, documents),
        }
        self.emit_pending(kind);
    }

    fn check_whitespace(&mut self, range: TextRange) {
        // A false blank is a character outside ASCII that looks like white space, such as a
        // no-break space. The lexer gives each a token of its own, so the first byte tells.
        if self.text.as_bytes()[usize::from(range.start())].is_ascii() {
            return;
        }
        let character = self.text[range].chars().next().unwrap_or_default();
        if character == BYTE_ORDER_MARK && range.start() == TextSize::new(0) {
            return;
        }
        let reason = Reason::FalseBlank(character);
        // A run of one character, as in pasted indentation, is one error.
        if let Some(last) = self.errors.list.last_mut()
            && last.reason == reason
            && last.range.end() == range.start()
        {
            last.range = last.range.cover(range);
            return;
        }
        self.report(range, reason);
    }

    fn check_block_comment(&mut self, range: TextRange) {
        let opening = TextRange::at(range.start(), TextSize::of("/*"));
        if is_unclosed_comment(&self.text[range]) {
            self.report(opening, Reason::UnclosedComment);
        } else if self.is_2026() {
            self.report(opening, Reason::BlockCommentIn2026);
        }
    }

    fn check_doc_comment(&mut self, kind: SyntaxKind, range: TextRange, documents: Documents) {
        let is_in_place = matches!(
            (kind, documents),
            (PackageDoc, Documents::Package) | (DocComment, Documents::Declaration)
        );
        if is_in_place {
            let content = &self.text[range][DOC_MARKER_LEN.into()..];
            if content.starts_with(|character: char| !character.is_whitespace()) {
                let marker = TextRange::at(range.start(), DOC_MARKER_LEN);
                self.report(marker, Reason::CrampedDoc(kind));
            }
            return;
        }
        // Each line of a misplaced doc comment is a token. Report only the first of them.
        if self.failed() || self.has_error_since_previous_token() {
            return;
        }
        match kind {
            PackageDoc => self.report(range, Reason::MisplacedPackageDoc),
            _ => self.report(range, Reason::UnattachedDoc),
        }
    }

    fn has_error_since_previous_token(&self) -> bool {
        let Some(last) = self.errors.list.last() else { return false };
        self.position == 0 || last.range.start() >= self.previous_end()
    }
}
