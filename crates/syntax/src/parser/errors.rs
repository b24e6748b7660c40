//! Reporting what does not fit.
//!
//! One typo should cost one error. So a statement's first error makes it *fail*, and the errors
//! in the rest of it are suppressed. Members and items count as statements here.

use super::Parser;
use crate::{
    Actual, Expected, Form, Hint, OldForm, Reason, SyntaxError, SyntaxKind, SyntaxKind::*,
    TextRange, TextSize,
};

#[derive(Default)]
pub(super) struct Errors {
    /// In the order of reporting, which is only roughly that of the source.
    pub(super) list: Vec<SyntaxError>,
    /// The greatest offset at which an error starts.
    pub(super) last_start: Option<TextSize>,
    /// The position of the current statement's first token.
    statement_start: usize,
    statement_has_failed: bool,
    failed_statements: usize,
}

impl Parser<'_> {
    /// Starts a statement at the current token, so that the next error is reported.
    pub(crate) fn begin_statement(&mut self) {
        self.errors.statement_has_failed = false;
        self.errors.statement_start = self.position;
    }

    /// Suppresses errors until the next statement, since they would stem from an earlier one.
    pub(crate) fn suppress_errors(&mut self) {
        self.errors.statement_has_failed = true;
    }

    /// Whether the current statement has had its error.
    pub(crate) fn failed(&self) -> bool {
        self.errors.statement_has_failed
    }

    /// How many statements have failed so far.
    pub(crate) fn failed_statements(&self) -> usize {
        self.errors.failed_statements
    }

    fn is_inside_statement(&self) -> bool {
        self.position > self.errors.statement_start
    }

    /// Records an error, whether or not the statement has failed, and does not make it fail.
    pub(crate) fn report(&mut self, range: TextRange, reason: Reason) {
        // Nested rules that stop at one token would each blame it. A warning must not hide an
        // error, such as that of a file that ends in `ciso`.
        if self.errors.list.last().is_some_and(|last| last.range == range && !last.is_warning()) {
            return;
        }
        // The current token may belong to the next statement, but the previous one is surely ours.
        let anchor = if range == self.range() && self.is_inside_statement() {
            self.previous_range().start()
        } else {
            range.start()
        };
        self.errors.last_start = self.errors.last_start.max(Some(range.start()));
        self.errors.list.push(SyntaxError { reason, range, anchor });
    }

    /// Makes the statement fail at the current token, unless it has failed already.
    pub(crate) fn error(&mut self, reason: Reason) {
        self.error_at(self.range(), reason);
    }

    /// Makes the statement fail at `range`, unless it has failed already.
    pub(crate) fn error_at(&mut self, range: TextRange, reason: Reason) {
        if self.failed() {
            return;
        }
        self.errors.statement_has_failed = true;
        self.errors.failed_statements += 1;
        self.report(range, reason);
    }

    /// Takes a token of this kind, or reports that it is missing. Says whether it was there.
    pub(crate) fn expect(&mut self, kind: SyntaxKind) -> bool {
        if self.eat(kind) {
            return true;
        }
        self.expected(Expected::Token(kind));
        false
    }

    /// Reports that the current token is not what was expected.
    pub(crate) fn expected(&mut self, expected: Expected) {
        self.expected_with(expected, None);
    }

    /// Like `expected`. Without a hint, the token itself may suggest one.
    pub(crate) fn expected_with(&mut self, expected: Expected, hint: Option<Hint>) {
        // A comment that never closes has swallowed the rest, and is reported itself.
        if self.at(Eof) && self.ends_in_unclosed_comment() {
            self.suppress_errors();
        }
        if self.failed() {
            return;
        }
        // In edition 2024 an unfinished line is at fault, not the next one. In edition 2026 a
        // statement has no terminator, so the parser cannot tell that a line is unfinished.
        let line_is_unfinished = self.is_2024() && self.starts_line() && self.is_inside_statement();
        let range =
            if line_is_unfinished || self.at(Eof) { self.previous_range() } else { self.range() };
        let hint = hint.or_else(|| self.hint_for_current());
        self.error_at(range, Reason::Expected { expected, actual: self.actual(), hint });
    }

    /// Reports `form` at the current token, unless the file is in the edition that has it.
    pub(crate) fn check_edition(&mut self, form: Form) {
        self.check_edition_at(self.range(), form);
    }

    /// The statement does not fail, since the grammar can parse the forms of both editions.
    pub(crate) fn check_edition_at(&mut self, range: TextRange, form: Form) {
        if self.edition != form.edition() && !self.failed() {
            self.report(range, Reason::WrongEdition(form));
        }
    }

    /// Takes the token that marks `form`, with a warning in edition 2026.
    pub(crate) fn bump_old_form(&mut self, form: OldForm) {
        self.bump();
        if self.is_2026() {
            self.report(self.previous_range(), Reason::OldSyntax(form));
        }
    }

    /// Like `check_edition`, for one of the later additions to edition 2026.
    pub(crate) fn later_form(&mut self, form: Form) {
        self.note_later_form();
        self.check_edition(form);
    }

    /// Notes that the file uses something that the original compiler's 0.4 lacks.
    pub(crate) fn note_later_form(&mut self) {
        self.tally.later_forms += 1;
    }

    fn actual(&self) -> Actual {
        match self.current() {
            Eof => Actual::EndOfFile,
            Str => Actual::String,
            Number => Actual::Number(self.text().into()),
            UnknownChar => Actual::Character(self.text().chars().next().unwrap_or_default()),
            kind if self.edition.allows_as_name(kind) => Actual::Name(self.text().into()),
            kind if kind.is_keyword() => Actual::Keyword(kind),
            kind => Actual::Symbol(kind),
        }
    }

    /// Recognises habits from other languages, and characters from word processors.
    fn hint_for_current(&self) -> Option<Hint> {
        let hint = match self.text() {
            "*" | "/" | "%" => Hint::Multiplication,
            "?" if self.follows_value() => Hint::Ternary(self.edition),
            "'" if self.previous() == Number && self.touches_previous() => Hint::VerilogNumber,
            "=" => Hint::Assignment,
            "\u{201c}" | "\u{201d}" | "\u{201e}" => Hint::CurlyQuote,
            "\u{2010}" | "\u{2013}" | "\u{2014}" | "\u{2212}" => Hint::TypographicDash,
            _ => return None,
        };
        Some(hint)
    }

    fn follows_value(&self) -> bool {
        matches!(self.previous(), Number | TrueKw | FalseKw | RParen | RBracket)
            || self.edition.allows_as_name(self.previous())
    }
}
