//! The grammar of both editions, one function for each rule.
//!
//! Every rule takes the parser as `p`. A rule that starts with `p.bump()` relies on its caller to
//! have checked that token. This file has the small rules that all the others use.

mod choices;
mod declarations;
mod expressions;
mod items;
mod lookahead;
mod members;
mod old_forms;
mod operands;
mod patterns;
mod recovery;
mod statements;
mod types;

pub(crate) use items::{Section, items};
pub(crate) use statements::module_statements;

use crate::{Expected, Reason, SyntaxKind, SyntaxKind::*, literal::check_number, parser::Parser};

/// What a rule needs to know about the rules around it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    pub(crate) item: ItemContext,
    /// Whether the module has a signal named `async`. See `lookahead::at_clause`.
    module_declares_async: bool,
    /// The indentation of the statement, directly in the module, that is being parsed.
    statement_indent: u32,
    /// In the condition of an `if` or the subject of a `match`, where `{` may follow a name.
    in_condition: bool,
    /// Between the brackets of an expression or a choice, where no statement can start.
    in_brackets: bool,
    /// In a block below the module's own. In a 2024 file such a block is reported once, and not
    /// for each `;` that it lacks.
    in_nested_block: bool,
}

/// What the header of an item decides for its body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ItemContext {
    /// A header that is indented no further than this starts the next item, even if a `}` is
    /// still due.
    indent: u32,
    is_generic: bool,
}

/// Parses a name, and says whether there was one. A keyword in its place is reported, and then
/// taken as the name.
fn name(p: &mut Parser<'_>, expected: Expected) -> bool {
    if lookahead::at_name(p) {
        p.bump_as(Ident);
        return true;
    }
    // The name is missing if the keyword starts the next line, or is the `of` in `mod of Counter`.
    let keyword_has_own_role = p.starts_line() || (p.at(OfKw) && p.nth_is_name(1));
    if p.current().is_keyword() && !keyword_has_own_role {
        keyword_as_name(p);
        return true;
    }
    p.expected(expected);
    false
}

fn keyword_as_name(p: &mut Parser<'_>) {
    p.error(Reason::KeywordAsName(p.current(), p.edition));
    p.bump_as(Ident);
}

/// Reports white space before the current token, in edition 2024. That edition allows none inside
/// `a.b`, `p::X`, `@Name`, `#name` or `$Name`.
fn forbid_space(p: &mut Parser<'_>) {
    if p.is_2026() || p.touches_previous() {
        return;
    }
    // Then the line before is unfinished, which the caller reports.
    if p.starts_line() && !p.current().is_word() {
        return;
    }
    match p.current() {
        symbol @ (Dot | ColonColon) => p.error(Reason::SpaceBefore(symbol)),
        _ => p.error_at(p.previous_range(), Reason::SpaceAfter(p.previous())),
    }
}

/// Parses a symbol such as `.` or `@`, and the name joined to it. Says whether there was a name.
fn symbol_and_name(p: &mut Parser<'_>, expected: Expected) -> bool {
    p.bump();
    forbid_space(p);
    name(p, expected)
}

/// `a`, `instance.port` or `it.socket.channel`
fn path(p: &mut Parser<'_>) {
    if !lookahead::starts_path(p, 0) {
        p.expected(Expected::SignalName);
        return;
    }
    p.node(Path, |p| {
        p.bump_as(if p.nth_is_name(0) { Ident } else { ItKw });
        while p.at(Dot) {
            forbid_space(p);
            symbol_and_name(p, Expected::PortOrChannel);
        }
    });
}

/// `Name` or `package::Name`
fn item_ref(p: &mut Parser<'_>) {
    p.node(ItemRef, |p| {
        p.bump_as(Ident);
        if p.at(ColonColon) {
            forbid_space(p);
            symbol_and_name(p, Expected::ItemName);
        }
    });
}

fn number(p: &mut Parser<'_>) {
    if let Err(reason) = check_number(p.text(), p.edition) {
        p.error(reason);
    }
    p.bump();
}

/// A number with no width suffix.
fn natural(p: &mut Parser<'_>) {
    if p.text().contains('w') {
        p.error(Reason::SuffixOnWidth);
    }
    number(p);
}

/// Whether a comma may follow the last element of a list.
#[derive(Clone, Copy, PartialEq)]
enum TrailingComma {
    Allowed,
    OnlyIn2024,
}

/// Parses an opening bracket, elements between commas, and `close`. Returns how many elements
/// there were.
fn list(
    p: &mut Parser<'_>,
    close: SyntaxKind,
    trailing_comma: TrailingComma,
    element: fn(&mut Parser<'_>),
) -> usize {
    p.bump();
    let mut count = 0;
    while !p.at(close) {
        element(p);
        count += 1;
        if !p.eat(Comma) {
            break;
        }
        if p.at(close) && trailing_comma == TrailingComma::OnlyIn2024 && p.is_2026() {
            p.error_at(p.previous_range(), Reason::TrailingComma);
        }
    }
    recovery::close(p, close);
    count
}
