//! The patterns of a `match`.

use super::{TrailingComma, list, number, operands};
use crate::{Expected, Form, SyntaxKind::*, parser::Parser};

/// The pattern after `case` or `with`. In a 2024 file that word has been reported, so a literal
/// here is not reported again.
pub(super) fn pattern_after_keyword(p: &mut Parser<'_>) {
    if !p.may_nest() {
        return;
    }
    match p.current() {
        At | Hash => p.node(ConstructorPattern, constructor),
        Number => p.node(LiteralPattern, number),
        TrueKw | FalseKw => p.node(LiteralPattern, Parser::bump),
        _ if p.nth_is_name(0) => p.node(BindingPattern, |p| p.bump_as(Ident)),
        DontcareKw => p.node(WildcardPattern, Parser::bump),
        Question if p.is_2026() => {
            p.note_later_form();
            p.node(WildcardPattern, Parser::bump);
        }
        _ => p.expected(Expected::Pattern),
    }
}

/// A pattern that starts an arm, or is an argument of another.
pub(super) fn pattern(p: &mut Parser<'_>) {
    if !p.may_nest() {
        return;
    }
    if p.at(ElseKw) {
        p.check_edition(Form::ElseAsArgument);
        p.node(WildcardPattern, Parser::bump);
        return;
    }
    if matches!(p.current(), Number | TrueKw | FalseKw) {
        p.check_edition(Form::LiteralPattern);
    }
    pattern_after_keyword(p);
}

/// `#name`, `@Name` or `@Name(patterns)`
fn constructor(p: &mut Parser<'_>) {
    let has_payload = operands::constructor_name(p);
    if has_payload {
        list(p, RParen, TrailingComma::Allowed, pattern);
    }
}
