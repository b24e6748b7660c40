//! The machinery under the grammar: lookahead, tree building, and errors.

mod errors;
mod trivia;

use rowan::{Checkpoint, GreenNodeBuilder, Language};

use crate::{
    Edition, Parse, SyntaxError, SyntaxKind, SyntaxKind::*, TextRange, TextSize, Virdant,
    edition::Endings, grammar,
};

/// The deepest tree. Every later pass recurses over it, and so does rowan when it drops or compares one.
pub const MAX_DEPTH: usize = 5_000;

#[derive(Clone, Copy)]
struct Token {
    kind: SyntaxKind,
    starts_line: bool,
    range: TextRange,
}

pub(crate) struct Parser<'t> {
    text: &'t str,
    /// Every token but white space and comments, then `Eof`.
    tokens: Vec<Token>,
    position: usize,
    /// All tokens that are not in the tree yet.
    pending: &'t [(SyntaxKind, TextRange)],
    builder: GreenNodeBuilder<'static>,
    /// For each open node, the height of its tallest child.
    heights: Vec<usize>,
    last_height: usize,
    errors: Vec<SyntaxError>,
    /// Set by a statement's first error, so that one typo costs one error.
    failed: bool,
    failures: usize,
    statement_start: usize,
    uses_later_forms: bool,
    pub(crate) edition: Edition,
    pub(crate) endings: Endings,
    pub(crate) context: grammar::Context,
}

pub(crate) fn run(
    text: &str,
    all: &[(SyntaxKind, TextRange)],
    edition: Edition,
) -> (Parse, Endings) {
    let mut tokens = Vec::with_capacity(all.len() * 2 / 3);
    let mut starts_line = true;
    for &(kind, range) in all {
        if !kind.is_trivia() {
            tokens.push(Token { kind, starts_line, range });
            starts_line = false;
        } else if !starts_line {
            starts_line = text[range].bytes().any(|byte| matches!(byte, b'\n' | b'\r'));
        }
    }
    tokens.push(Token {
        kind: Eof,
        starts_line: true,
        range: TextRange::empty(TextSize::of(text)),
    });
    let mut p = Parser {
        text,
        tokens,
        position: 0,
        pending: all,
        builder: GreenNodeBuilder::new(),
        heights: Vec::new(),
        last_height: 0,
        errors: Vec::new(),
        failed: false,
        failures: 0,
        statement_start: 0,
        uses_later_forms: false,
        edition,
        endings: Endings::default(),
        context: grammar::Context::default(),
    };
    p.builder.start_node(Virdant::kind_to_raw(SourceFile));
    p.package_docs();
    grammar::source_file(&mut p);
    p.begin_statement();
    p.flush_trivia();
    p.builder.finish_node();
    p.errors.sort_by_key(|error| error.range.start());
    let uses_later_forms = p.uses_later_forms && edition == Edition::E2026;
    (Parse { green: p.builder.finish(), errors: p.errors, edition, uses_later_forms }, p.endings)
}

impl<'t> Parser<'t> {
    fn token(&self, ahead: usize) -> Token {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub(crate) fn nth(&self, ahead: usize) -> SyntaxKind {
        self.token(ahead).kind
    }

    pub(crate) fn current(&self) -> SyntaxKind {
        self.nth(0)
    }

    pub(crate) fn previous(&self) -> SyntaxKind {
        self.position.checked_sub(1).map_or(Eof, |index| self.tokens[index].kind)
    }

    pub(crate) fn before_previous(&self) -> SyntaxKind {
        self.position.checked_sub(2).map_or(Eof, |index| self.tokens[index].kind)
    }

    pub(crate) fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    pub(crate) fn nth_is_name(&self, ahead: usize) -> bool {
        self.edition.allows_as_name(self.nth(ahead))
    }

    pub(crate) fn is_2024(&self) -> bool {
        self.edition == Edition::E2024
    }

    pub(crate) fn nth_starts_line(&self, ahead: usize) -> bool {
        self.token(ahead).starts_line
    }

    pub(crate) fn starts_line(&self) -> bool {
        self.nth_starts_line(0)
    }

    /// How many blanks stand right before the current token.
    pub(crate) fn indent(&self) -> usize {
        let before = &self.text[..self.range().start().into()];
        before.len() - before.trim_end_matches([' ', '\t']).len()
    }

    pub(crate) fn range(&self) -> TextRange {
        self.token(0).range
    }

    pub(crate) fn previous_range(&self) -> TextRange {
        self.tokens[self.position.saturating_sub(1)].range
    }

    pub(crate) fn text(&self) -> &'t str {
        &self.text[self.range()]
    }

    pub(crate) fn previous_text(&self) -> &'t str {
        &self.text[self.previous_range()]
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    pub(crate) fn bump(&mut self) {
        self.bump_as(self.current());
    }

    pub(crate) fn bump_as(&mut self, kind: SyntaxKind) {
        if !self.at(Eof) {
            self.flush_trivia();
            self.emit_pending(kind);
            self.position += 1;
        }
    }

    /// Takes a token that fits no rule. A word that may be a name is kept as one, for completion to work on.
    pub(crate) fn bump_unparsed(&mut self) {
        let is_name = self.nth_is_name(0)
            || matches!(self.current(), WordKw | ZextKw | SextKw | NatKindKw | TypeKindKw);
        self.bump_as(if is_name { Ident } else { self.current() });
    }

    pub(crate) fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn emit_pending(&mut self, kind: SyntaxKind) {
        if let Some((&(_, range), rest)) = self.pending.split_first() {
            self.builder.token(Virdant::kind_to_raw(kind), &self.text[range]);
            self.pending = rest;
        }
    }

    /// Builds a node that starts at the current token.
    pub(crate) fn node<T>(&mut self, kind: SyntaxKind, content: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.checkpoint();
        self.build(start, kind, 0, content)
    }

    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        self.flush_trivia();
        self.builder.checkpoint()
    }

    /// Builds a node whose first child is the one that was built since `start`.
    pub(crate) fn wrap<T>(
        &mut self,
        start: Checkpoint,
        kind: SyntaxKind,
        content: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.build(start, kind, self.last_height, content)
    }

    fn build<T>(
        &mut self,
        start: Checkpoint,
        kind: SyntaxKind,
        height: usize,
        content: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.builder.start_node_at(start, Virdant::kind_to_raw(kind));
        self.heights.push(height);
        let result = content(self);
        self.builder.finish_node();
        self.last_height = self.heights.pop().unwrap_or(0) + 1;
        if let Some(tallest) = self.heights.last_mut() {
            *tallest = (*tallest).max(self.last_height);
        }
        result
    }

    /// Whether one more node may open here. If not, this reports it.
    pub(crate) fn may_nest(&mut self) -> bool {
        self.within_depth(0)
    }

    /// Whether one more node may wrap the last one. If not, this reports it.
    pub(crate) fn may_chain(&mut self) -> bool {
        self.within_depth(self.last_height)
    }

    fn within_depth(&mut self, below: usize) -> bool {
        let fits = self.heights.len() + below < MAX_DEPTH;
        if !fits {
            self.limit(
                format!("this is nested or chained more than {MAX_DEPTH} levels deep"),
                "split it with wires",
            );
        }
        fits
    }
}
