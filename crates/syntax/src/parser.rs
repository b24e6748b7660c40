//! The machinery under the grammar: looking at tokens, taking them, and building nodes.
//!
//! The rules in `grammar` see only significant tokens. White space and comments (trivia) wait in
//! `pending`, and go into the tree just before the next token or node.

mod boundaries;
mod builder;
mod errors;
mod trivia;

use std::cell::Cell;

pub(crate) use boundaries::{Boundary, Place, Tally};
use builder::{Builder, Checkpoint};

use crate::{
    Edition, Parse, Reason, SyntaxError, SyntaxKind, SyntaxKind::*, TextRange, TextSize, grammar,
    lexer,
};

/// The deepest tree. Every later pass recurses over it, and so does rowan when it drops or
/// compares one.
pub const MAX_DEPTH: usize = 5_000;

/// How often the grammar may ask for the current token without taking it. Past that a loop is
/// stuck, and a panic, which the server reports, is better than a hang. The honest worst case is
/// returning from `MAX_DEPTH` rules at one token, and this allows each of them 200 steps.
const MAX_STEPS: usize = 200 * MAX_DEPTH;

/// Parses a whole file, whose tokens are `tokens`.
pub(crate) fn parse_file(
    text: &str,
    tokens: &[(SyntaxKind, TextRange)],
    edition: Edition,
) -> Parse {
    parse_from(&Boundary::FILE_START, text, tokens, edition)
}

/// Parses `tokens`, which start at `boundary`, as if the file ended after them. From a boundary in
/// a module, it stops at the end of that module. What it has parsed are the root's children.
pub(crate) fn parse_from(
    boundary: &Boundary,
    text: &str,
    tokens: &[(SyntaxKind, TextRange)],
    edition: Edition,
) -> Parse {
    let mut p = Parser::new(boundary, text, tokens, edition);
    match boundary.place {
        Place::FileStart => {
            p.package_docs();
            grammar::items(&mut p, grammar::Section::Imports);
            p.end_file();
        }
        Place::Item(section) => {
            grammar::items(&mut p, section);
            p.end_file();
        }
        Place::Statement { module, .. } => {
            p.context.item = module;
            // The module and its block count towards `MAX_DEPTH`.
            p.heights.extend([0, 0]);
            grammar::module_statements(&mut p);
        }
        Place::ModuleEnd | Place::FileEnd => {}
    }
    p.finish()
}

/// A token that is not trivia.
#[derive(Clone, Copy)]
struct Token {
    kind: SyntaxKind,
    starts_line: bool,
    range: TextRange,
}

pub(crate) struct Parser<'t> {
    pub(crate) edition: Edition,
    pub(crate) context: grammar::Context,
    pub(crate) tally: Tally,

    text: &'t str,
    /// Every token but trivia, then `Eof`.
    tokens: Vec<Token>,
    /// The index of the current token.
    position: usize,
    /// How often the current token has been asked for. See [`MAX_STEPS`].
    steps: Cell<usize>,

    /// All tokens that are not in the tree yet, trivia included.
    pending: &'t [(SyntaxKind, TextRange)],
    builder: Builder<'t>,
    /// For each open node, the height of its tallest child.
    heights: Vec<usize>,
    /// The height of the node that was finished last.
    last_height: usize,

    errors: errors::Errors,
    boundaries: boundaries::Boundaries,
}

/// Setting up and finishing.
impl<'t> Parser<'t> {
    fn new(
        start: &Boundary,
        text: &'t str,
        all_tokens: &'t [(SyntaxKind, TextRange)],
        edition: Edition,
    ) -> Parser<'t> {
        let boundaries = boundaries::Boundaries::starting_at(*start);
        let mut tokens = Vec::with_capacity(all_tokens.len() * 2 / 3);
        if let Some(kind) = start.previous_token() {
            tokens.push(Token { kind, starts_line: false, range: TextRange::empty(start.offset) });
        }
        let position = tokens.len();

        let mut starts_line = tokens.is_empty();
        for &(kind, range) in all_tokens {
            if kind.is_trivia() {
                let bytes = &text.as_bytes()[range.start().into()..range.end().into()];
                starts_line = starts_line || bytes.iter().copied().any(lexer::is_line_break);
                continue;
            }
            if kind == Str && lexer::is_unclosed_string(&text[range]) {
                boundaries.note_distant_read();
            }
            tokens.push(Token { kind, starts_line, range });
            starts_line = false;
        }
        let end = all_tokens.last().map_or(start.offset, |(_, range)| range.end());
        tokens.push(Token { kind: Eof, starts_line: true, range: TextRange::empty(end) });

        Parser {
            edition,
            context: grammar::Context::default(),
            tally: start.tally,
            text,
            tokens,
            position,
            steps: Cell::new(0),
            pending: all_tokens,
            builder: Builder::new(),
            heights: Vec::new(),
            last_height: 0,
            errors: errors::Errors::default(),
            boundaries,
        }
    }

    /// Takes the trivia after the last item.
    fn end_file(&mut self) {
        self.begin_statement();
        self.flush_trivia();
        self.mark_file_end();
    }

    fn finish(self) -> Parse {
        let mut errors: Vec<SyntaxError> = self.errors.list;
        errors.sort_by_key(|error| error.range.start());
        Parse {
            green: self.builder.finish(),
            errors,
            edition: self.edition,
            uses_later_forms: self.tally.uses_later_forms(self.edition),
            tally: self.tally,
            boundaries: self.boundaries.finish(),
            other_edition: None,
        }
    }
}

/// Looking at tokens. `ahead` counts from the current token, which is 0.
impl<'t> Parser<'t> {
    pub(crate) fn is_2024(&self) -> bool {
        self.edition == Edition::E2024
    }

    pub(crate) fn is_2026(&self) -> bool {
        self.edition == Edition::E2026
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    pub(crate) fn current(&self) -> SyntaxKind {
        let steps = self.steps.get();
        assert!(steps < MAX_STEPS, "the parser is stuck");
        self.steps.set(steps + 1);
        self.tokens[self.position].kind
    }

    pub(crate) fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    pub(crate) fn range(&self) -> TextRange {
        self.tokens[self.position].range
    }

    pub(crate) fn text(&self) -> &'t str {
        &self.text[self.range()]
    }

    pub(crate) fn starts_line(&self) -> bool {
        self.tokens[self.position].starts_line
    }

    /// How many spaces and tabs stand right before the current token.
    pub(crate) fn indent(&self) -> u32 {
        let before = self.text[..self.range().start().into()].bytes().rev();
        before.take_while(|byte| matches!(byte, b' ' | b'\t')).count() as u32
    }

    fn look_ahead(&self, ahead: usize) -> Token {
        let index = (self.position + ahead).min(self.tokens.len() - 1);
        self.boundaries.note_read(index);
        self.tokens[index]
    }

    pub(crate) fn nth(&self, ahead: usize) -> SyntaxKind {
        self.look_ahead(ahead).kind
    }

    pub(crate) fn nth_is_name(&self, ahead: usize) -> bool {
        self.edition.allows_as_name(self.nth(ahead))
    }

    pub(crate) fn nth_starts_line(&self, ahead: usize) -> bool {
        self.look_ahead(ahead).starts_line
    }

    /// The kinds of all tokens from the current one on. Unlike `nth`, this does not count as
    /// reading them, so call `note_distant_read` wherever the result decides something.
    pub(crate) fn remaining_kinds(&self) -> impl Iterator<Item = SyntaxKind> + Clone {
        self.tokens[self.position..].iter().map(|token| token.kind)
    }

    /// The kind of the token `back` places before the current one. `Eof` if there is none.
    pub(crate) fn nth_back(&self, back: usize) -> SyntaxKind {
        match self.position.checked_sub(back) {
            Some(index) => self.tokens[index].kind,
            None => Eof,
        }
    }

    pub(crate) fn previous(&self) -> SyntaxKind {
        self.nth_back(1)
    }

    /// At the start of the file, this is the first token's range.
    pub(crate) fn previous_range(&self) -> TextRange {
        self.tokens[self.position.saturating_sub(1)].range
    }

    /// Whether the current token follows the previous one with no trivia between them.
    pub(crate) fn touches_previous(&self) -> bool {
        self.previous_end() == self.range().start()
    }

    fn previous_end(&self) -> TextSize {
        self.previous_range().end()
    }
}

/// Taking tokens.
impl Parser<'_> {
    /// Moves the current token into the tree.
    pub(crate) fn bump(&mut self) {
        self.bump_as(self.current());
    }

    /// Moves the current token into the tree with another kind, as for a keyword used as a name.
    pub(crate) fn bump_as(&mut self, kind: SyntaxKind) {
        match self.current() {
            Eof => return,
            Semicolon => self.tally.semicolons += 1,
            _ => {}
        }
        self.flush_trivia();
        self.emit_pending(kind);
        self.position += 1;
        self.steps.set(0);
    }

    /// Takes a token that fits no rule. A word that may be a name becomes an `Ident`, for
    /// completion to work on.
    pub(crate) fn bump_unparsed(&mut self) {
        let is_always_ident =
            matches!(self.current(), WordKw | ZextKw | SextKw | NatKindKw | TypeKindKw);
        if is_always_ident || self.nth_is_name(0) {
            self.bump_as(Ident);
        } else {
            self.bump();
        }
    }

    /// Takes the current token if it is of this kind, and says whether it was.
    pub(crate) fn eat(&mut self, kind: SyntaxKind) -> bool {
        if !self.at(kind) {
            return false;
        }
        self.bump();
        true
    }

    fn emit_pending(&mut self, kind: SyntaxKind) {
        if let [(_, range), rest @ ..] = self.pending {
            self.builder.token(kind, &self.text[*range]);
            self.pending = rest;
        }
    }
}

/// Building nodes.
impl Parser<'_> {
    /// Builds a node that starts at the current token, and holds whatever `content` parses.
    pub(crate) fn node<T>(&mut self, kind: SyntaxKind, content: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.checkpoint();
        self.build(start, kind, 0, content)
    }

    /// Marks the start of a node that may later be wrapped in another.
    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        self.flush_trivia();
        self.builder.checkpoint()
    }

    /// Builds a node whose first child is the one that was built since `start`, as when `a` turns
    /// out to be the start of `a + b`.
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
        first_child_height: usize,
        content: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.heights.push(first_child_height);
        let result = content(self);
        self.finish_node(kind, start);
        result
    }

    fn finish_node(&mut self, kind: SyntaxKind, start: Checkpoint) {
        self.builder.node(kind, start);
        self.last_height = self.heights.pop().unwrap_or(0) + 1;
        if let Some(tallest_sibling) = self.heights.last_mut() {
            *tallest_sibling = self.last_height.max(*tallest_sibling);
        }
    }

    /// Whether one more node may open here. If not, this reports it.
    pub(crate) fn may_nest(&mut self) -> bool {
        self.check_depth(self.heights.len())
    }

    /// Whether one more node may wrap the last one. If not, this reports it. A chain such as
    /// `a + b + c` needs no recursion to parse, but still makes the tree deeper.
    pub(crate) fn may_chain(&mut self) -> bool {
        self.check_depth(self.heights.len() + self.last_height)
    }

    fn check_depth(&mut self, depth: usize) -> bool {
        if depth >= MAX_DEPTH {
            self.error(Reason::TooDeep);
            return false;
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "the parser is stuck")]
    fn a_loop_that_takes_no_token_panics() {
        let tokens = lexer::tokenize("a");
        let mut p = Parser::new(&Boundary::FILE_START, "a", &tokens, Edition::E2026);
        while !p.at(Eof) {
            p.eat(Comma);
        }
    }
}
