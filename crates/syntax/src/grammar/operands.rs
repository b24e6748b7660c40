//! The operands of operators: literals, paths, calls and constructors, and the suffixes after them.

use super::{
    TrailingComma, choices,
    expressions::{expression, in_brackets},
    forbid_space, item_ref, list, lookahead, name, number, path, recovery, symbol_and_name, types,
};
use crate::{Expected, Form, Hint, Reason, SyntaxKind::*, literal, parser::Parser};

/// An atom, then any number of `->member` and `[index]`, then perhaps `: Type`.
pub(super) fn postfix(p: &mut Parser<'_>) {
    let start = p.checkpoint();
    atom(p);
    while matches!(p.current(), Arrow | LBracket) && p.may_chain() {
        if p.at(Arrow) {
            p.wrap(start, Member, member);
        } else if p.is_2024() && p.nth_is_name(1) && !lookahead::starts_dynamic_index(p, 1) {
            p.wrap(start, Ascription, bracket_ascription);
        } else {
            p.wrap(start, Index, index);
        }
    }
    if at_colon_ascription(p) && p.may_chain() {
        p.wrap(start, Ascription, colon_ascription);
    }
}

/// `->field` or `->method(arguments)`
fn member(p: &mut Parser<'_>) {
    p.bump();
    let expected = if p.is_2024() { Expected::MethodOrField } else { Expected::Field };
    if name(p, expected) && p.at(LParen) {
        p.check_edition_at(p.previous_range(), Form::MethodCall);
        arguments(p);
    }
}

/// `[Type]`
fn bracket_ascription(p: &mut Parser<'_>) {
    p.bump();
    types::ty(p);
    recovery::close(p, RBracket);
}

fn at_colon_ascription(p: &Parser<'_>) -> bool {
    if !p.at(Colon) {
        return false;
    }
    // In edition 2024, the colon of `match e : U` belongs to the `match`, and a colon that ends a
    // line is a typo for `;`.
    p.is_2026() || !(p.context.in_condition || p.nth_starts_line(1))
}

/// `: Type`
fn colon_ascription(p: &mut Parser<'_>) {
    p.check_edition(Form::ColonAscription);
    p.bump();
    types::ty(p);
}

/// `[3]`, `[8..4]` or `[dyn i]`
pub(super) fn index(p: &mut Parser<'_>) {
    p.bump();
    if lookahead::starts_dynamic_index(p, 0) {
        p.check_edition(Form::DynamicIndex);
        p.bump();
        expression(p);
    } else {
        static_bounds(p);
    }
    recovery::close(p, RBracket);
}

/// `3` or `8..4`
fn static_bounds(p: &mut Parser<'_>) {
    // Only a generic parameter can stand here by name.
    if lookahead::starts_path(p, 0) && !p.context.item.is_generic {
        p.expected_with(Expected::Number, Some(Hint::NameAsIndex));
    }
    types::width(p);
    if p.at(Colon) {
        p.expected_with(Expected::Either(DotDot, RBracket), Some(Hint::VerilogSlice));
    }
    if p.eat(DotDot) {
        types::width(p);
    }
}

/// `(a, b)`. Returns how many arguments there are.
pub(super) fn arguments(p: &mut Parser<'_>) -> usize {
    p.node(ArgList, |p| in_brackets(p, |p| list(p, RParen, TrailingComma::Allowed, expression)))
}

fn atom(p: &mut Parser<'_>) {
    match p.current() {
        Number => p.node(Literal, number),
        TrueKw | FalseKw => p.node(Literal, Parser::bump),
        DontcareKw if p.is_2026() => p.node(Literal, Parser::bump),
        Question => p.node(Literal, hole),
        Str => p.node(Literal, string),
        LParen => p.node(Paren, parenthesized),
        At | Hash => p.node(Constructor, constructor),
        // No choice can follow an operator, so in `match a + if { ...` the `if` is a signal.
        IfKw if p.is_2026() && p.context.in_condition && p.nth(1) == LBrace => path(p),
        Dollar => {
            if lookahead::at_unnamed_struct(p) {
                p.error(Reason::UnparenthesizedOperand);
            }
            struct_literal(p);
        }
        _ if lookahead::at_choice(p) => {
            p.error(Reason::UnparenthesizedOperand);
            choices::value(p);
        }
        ItKw if p.is_2026() => path(p),
        // The only reserved words that get here are functions, such as the `zext` of edition 2024.
        _ if !p.nth_is_name(0) || matches!(p.nth(1), LParen | ColonColon) => p.node(Call, call),
        _ => path(p),
    }
}

fn hole(p: &mut Parser<'_>) {
    p.check_edition(Form::Hole);
    p.bump();
}

fn string(p: &mut Parser<'_>) {
    match literal::unescape(p.text()) {
        Ok(text) if text.has_later_escape => p.later_form(Form::String),
        Ok(_) => p.check_edition(Form::String),
        Err(reason) => p.error(reason),
    }
    p.bump();
}

fn parenthesized(p: &mut Parser<'_>) {
    p.bump();
    in_brackets(p, expression);
    recovery::close(p, RParen);
}

/// `name(arguments)` or `package::name(arguments)`
fn call(p: &mut Parser<'_>) {
    // In edition 2024 these two are part of the grammar, and not functions.
    let is_extension = p.is_2024() && matches!(p.current(), ZextKw | SextKw);
    let name_range = p.range();
    item_ref(p);
    if !p.at(LParen) {
        p.expected(Expected::Token(LParen));
        return;
    }
    let count = arguments(p);
    let has_trailing_comma = p.nth_back(2) == Comma;
    if is_extension && (count != 1 || has_trailing_comma) {
        p.error_at(name_range, Reason::ExtensionArguments);
    }
}

/// `#name`, `@Name` or `@Name(arguments)`
fn constructor(p: &mut Parser<'_>) {
    let has_payload = constructor_name(p);
    if has_payload {
        arguments(p);
    }
}

/// Parses `#name` or `@Name`, in an expression or a pattern. Says whether a payload follows.
pub(super) fn constructor_name(p: &mut Parser<'_>) -> bool {
    let is_enumerant = p.at(Hash);
    let expected = if is_enumerant { Expected::Enumerant } else { Expected::Variant };
    let has_payload = symbol_and_name(p, expected) && p.at(LParen);
    if has_payload && is_enumerant {
        p.error(Reason::EnumerantArguments);
    }
    has_payload
}

/// `${ x = 1 }`, or `$Point { x = 1 }` in edition 2024.
pub(super) fn struct_literal(p: &mut Parser<'_>) {
    if !p.may_nest() {
        return;
    }
    p.node(StructLiteral, |p| {
        struct_literal_head(p);
        if p.at(LBrace) {
            in_brackets(p, |p| list(p, RBrace, TrailingComma::Allowed, field_init));
        } else {
            p.expected(Expected::Token(LBrace));
        }
    });
}

/// `$` or `$Point`
fn struct_literal_head(p: &mut Parser<'_>) {
    if p.nth(1) == LBrace {
        p.check_edition(Form::UnnamedStructLiteral);
        p.bump();
        return;
    }
    if p.nth_is_name(1) {
        p.check_edition(Form::NamedStructLiteral);
    }
    p.bump();
    forbid_space(p);
    if lookahead::at_name(p) {
        item_ref(p);
    } else if p.is_2024() {
        p.expected(Expected::StructName);
    } else {
        p.expected(Expected::Token(LBrace));
    }
}

/// `x = 1`
fn field_init(p: &mut Parser<'_>) {
    if !lookahead::at_name(p) {
        p.expected(Expected::FieldName);
        return;
    }
    p.node(FieldInit, |p| {
        p.bump_as(Ident);
        if p.eat(Eq) {
            expression(p);
        } else {
            p.expected_with(Expected::Token(Eq), Some(Hint::FieldWithoutValue));
        }
    });
}
