//! The grammar of both editions, one function for each rule.

mod choices;
mod expressions;
mod items;
mod lookahead;
mod recovery;
mod statements;
mod types;

pub(crate) use items::source_file;

use crate::{
    SyntaxKind,
    SyntaxKind::*,
    literal::{MAX_NUMBER_LEN, number_fault},
    parser::Parser,
};

/// What a rule needs to know about the rules around it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    /// The indentation of the item being parsed. A `mod` header that deep is the next item, whatever the braces say.
    item_indent: usize,
    /// The indentation of the module-level statement being parsed.
    body_indent: usize,
    item_is_generic: bool,
    item_declares_async: bool,
    /// In the condition of an `if` or the subject of a `match`, where a name may be followed by `{`.
    in_condition: bool,
    /// Between the brackets of an expression or a choice, where no statement can start.
    is_enclosed: bool,
    /// Below the block of the module itself. In a 2024 file that is reported once, and not for each missing `;`.
    in_nested_block: bool,
}

/// Parses a name. A keyword in its place is reported, then taken as the name.
fn name(p: &mut Parser<'_>, what: &str) -> bool {
    if lookahead::at_name(p) {
        p.bump_as(Ident);
        return true;
    }
    if p.current().is_keyword() && !p.starts_line() && !(p.at(OfKw) && p.nth_is_name(1)) {
        keyword_as_name(p);
        return true;
    }
    p.expected(what);
    false
}

fn keyword_as_name(p: &mut Parser<'_>) {
    let message =
        format!("`{}` is a keyword in edition {}, so it cannot be a name", p.text(), p.edition);
    p.error_at(p.range(), message, None);
    p.bump_as(Ident);
}

/// Edition 2024 allows no white space inside a path, a qualified name or a name with a sigil.
fn forbid_gap(p: &mut Parser<'_>) {
    if p.is_2024()
        && p.previous_range().end() != p.range().start()
        && (p.current().is_word() || !p.starts_line())
    {
        match p.current() {
            Dot | ColonColon => p.error_at(
                p.range(),
                format!("no white space may stand before `{}`", p.text()),
                None,
            ),
            _ => {
                let sign = p.previous().text().unwrap_or_default();
                p.error_at(
                    p.previous_range(),
                    format!("expected a name right after `{sign}`"),
                    None,
                );
            }
        }
    }
}

/// Parses a sign such as `.` or `@`, and the name joined to it.
fn signed_name(p: &mut Parser<'_>, what: &str) -> bool {
    p.bump();
    forbid_gap(p);
    name(p, what)
}

fn path(p: &mut Parser<'_>) {
    if !lookahead::starts_path(p, 0) {
        return p.expected("the name of a signal");
    }
    p.node(Path, |p| {
        p.bump_as(if p.nth_is_name(0) { Ident } else { ItKw });
        while p.at(Dot) {
            forbid_gap(p);
            signed_name(p, "a port or channel");
        }
    });
}

fn item_ref(p: &mut Parser<'_>) {
    p.node(ItemRef, |p| {
        p.bump_as(Ident);
        if p.at(ColonColon) {
            forbid_gap(p);
            signed_name(p, "the name of an item");
        }
    });
}

fn number(p: &mut Parser<'_>) {
    if p.text().len() > MAX_NUMBER_LEN {
        p.limit(
            format!("this number is longer than {MAX_NUMBER_LEN} characters"),
            "build the value from parts",
        );
    } else if let Some(rule) = number_fault(p.text(), p.edition) {
        p.error_at(p.range(), "this is not a valid number", Some(rule));
    }
    p.bump();
}

/// A number with no width suffix.
fn natural(p: &mut Parser<'_>) {
    if p.text().contains('w') {
        p.error_at(p.range(), "a width or an index takes no `w` suffix", None);
    }
    number(p);
}

#[derive(Clone, Copy, PartialEq)]
enum LastComma {
    Allowed,
    Only2024,
}

/// Parses an opening bracket, elements between commas, and `close`. Returns how many elements there were.
fn list(
    p: &mut Parser<'_>,
    close: SyntaxKind,
    last_comma: LastComma,
    element: impl Fn(&mut Parser<'_>),
) -> usize {
    p.bump();
    let mut count = 0;
    while !p.at(close) {
        element(p);
        count += 1;
        if !p.eat(Comma) {
            break;
        }
        if p.at(close) && last_comma == LastComma::Only2024 && !p.is_2024() {
            p.error_at(p.previous_range(), "no comma may follow the last element here", None);
        }
    }
    recovery::close(p, close);
    count
}
