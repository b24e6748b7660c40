//! Reporting what does not fit, once for each statement.

use super::Parser;
use crate::{Edition, SyntaxError, SyntaxErrorKind, SyntaxKind, SyntaxKind::*, TextRange};

impl Parser<'_> {
    /// Lets the next error be reported.
    pub(crate) fn begin_statement(&mut self) {
        self.failed = false;
        self.statement_start = self.position;
    }

    /// Keeps what comes next from being reported, as part of an earlier mistake.
    pub(crate) fn continue_failed(&mut self) {
        self.failed = true;
    }

    /// How many statements have failed so far.
    pub(crate) fn syntax_errors(&self) -> usize {
        self.failures
    }

    pub(crate) fn failed(&self) -> bool {
        self.failed
    }

    pub(super) fn push(
        &mut self,
        kind: SyntaxErrorKind,
        range: TextRange,
        message: String,
        help: Option<&str>,
    ) {
        let follows_statement = range == self.range() && self.position > self.statement_start;
        let anchor = if follows_statement { self.previous_range().start() } else { range.start() };
        // Nested rules that stop at one token would each blame it.
        if self.errors.last().is_none_or(|last| last.range != range) {
            self.errors.push(SyntaxError {
                kind,
                range,
                anchor,
                message,
                help: help.map(str::to_owned),
            });
        }
    }

    fn fail(
        &mut self,
        kind: SyntaxErrorKind,
        range: TextRange,
        message: String,
        help: Option<&str>,
    ) {
        if !std::mem::replace(&mut self.failed, true) {
            self.failures += 1;
            self.push(kind, range, message, help);
        }
    }

    pub(crate) fn error_at(
        &mut self,
        range: TextRange,
        message: impl Into<String>,
        help: Option<&str>,
    ) {
        self.fail(SyntaxErrorKind::Syntax, range, message.into(), help);
    }

    pub(crate) fn limit(&mut self, message: String, help: &str) {
        self.fail(SyntaxErrorKind::Limit, self.range(), message, Some(help));
    }

    pub(crate) fn unsupported(&mut self, message: &str) {
        self.push(SyntaxErrorKind::Unsupported, self.range(), message.to_owned(), None);
    }

    pub(crate) fn expected(&mut self, what: &str) {
        self.expected_with(what, None);
    }

    pub(crate) fn expected_with(&mut self, what: &str, help: Option<&str>) {
        // A comment that never closes has swallowed the rest, and is reported itself.
        self.failed |= self.at(Eof) && self.ends_in_open_comment();
        if self.failed {
            return;
        }
        // In edition 2024 an unfinished line is at fault, not the next one. Edition 2026 has no such notion.
        let unfinished = self.at(Eof)
            || (self.is_2024() && self.starts_line() && self.position > self.statement_start);
        let range = if unfinished { self.previous_range() } else { self.range() };
        let help = help.or_else(|| self.hint());
        self.error_at(range, format!("expected {what}, found {}", self.found()), help);
    }

    pub(crate) fn expect(&mut self, kind: SyntaxKind) -> bool {
        let found = self.eat(kind);
        if !found && !self.failed {
            self.expected(&format!("`{}`", kind.text().unwrap_or_default()));
        }
        found
    }

    /// Reports `what`, at the current token, unless the file is in the edition that has it.
    pub(crate) fn only_in(&mut self, edition: Edition, what: &str, help: &str) {
        self.only_in_at(edition, self.range(), what, help);
    }

    pub(crate) fn only_in_at(
        &mut self,
        edition: Edition,
        range: TextRange,
        what: &str,
        help: &str,
    ) {
        if self.edition != edition && !self.failed {
            let message = format!(
                "{what} belongs to edition {edition}, but this file is edition {}",
                self.edition
            );
            self.push(
                SyntaxErrorKind::WrongEdition,
                range,
                message,
                Some(help).filter(|help| !help.is_empty()),
            );
        }
    }

    /// Notes one of the additions to edition 2026, at the current token.
    pub(crate) fn later_form(&mut self, what: &str) {
        self.note_later_form();
        self.only_in(Edition::E2026, what, "");
    }

    pub(crate) fn note_later_form(&mut self) {
        self.uses_later_forms = true;
    }

    fn found(&self) -> String {
        let text = self.text();
        match self.current() {
            Eof => "the end of the file".to_owned(),
            Str => "a string".to_owned(),
            Stray => describe_char(text.chars().next().unwrap_or_default()),
            kind if kind.is_keyword() && !self.nth_is_name(0) => format!("the keyword `{text}`"),
            _ if text.len() > 40 => format!("`{}...`", &text[..40]),
            _ => format!("`{text}`"),
        }
    }

    fn follows_value(&self) -> bool {
        matches!(self.previous(), Number | TrueKw | FalseKw | RParen | RBracket)
            || self.edition.allows_as_name(self.previous())
    }

    fn hint(&self) -> Option<&'static str> {
        match self.text() {
            "*" | "/" | "%" => Some("Virdant has no multiplication or division"),
            "?" if self.follows_value() && self.is_2024() => {
                Some("for `c ? a : b`, write `if c { a } else { b }`")
            }
            "?" if self.follows_value() => Some("for `c ? a : b`, write `mux(c, a, b)`"),
            "'" if self.previous() == Number
                && self.previous_range().end() == self.range().start() =>
            {
                Some("a number's base comes first and its width last: for `8'hff`, write `0xffw8`")
            }
            "ciso" => Some("that direction is now spelled `soci`"),
            "=" => Some("a wire is driven with `:=`, a register with `<=`, and `==` compares"),
            "\u{201c}" | "\u{201d}" | "\u{201e}" => Some("write a plain `\"`"),
            "\u{2010}" | "\u{2013}" | "\u{2014}" | "\u{2212}" => Some("write a plain `-`"),
            _ => None,
        }
    }
}

/// Names the characters that word processors and web pages put in, since they look like plain ones.
pub(super) fn describe_char(c: char) -> String {
    let code = u32::from(c);
    let name = match c {
        '\u{a0}' | '\u{202f}' | '\u{2007}' => "a no-break space",
        '\u{2018}'..='\u{201f}' => "a curly quote",
        '\u{2010}'..='\u{2015}' | '\u{2212}' => "a typographic dash",
        '\u{feff}' => "a byte-order mark",
        '\u{fffd}' => "a byte that is not valid text",
        _ if c.is_control() => "a control character",
        _ if c.is_whitespace() => "an unusual space",
        _ if crate::lexer::is_false_blank(c) => "an invisible character",
        _ if c.is_ascii() => return format!("`{c}`"),
        _ => return format!("`{c}` (U+{code:04X}), which is not ASCII"),
    };
    format!("{name} (U+{code:04X})")
}
