//! Expressions, other than choices.

use super::{
    LastComma, choices, forbid_gap, item_ref, list, lookahead, name, number, path, recovery,
    signed_name, types,
};
use crate::{
    Edition::{E2024, E2026},
    SyntaxKind,
    SyntaxKind::*,
    literal,
    parser::Parser,
};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Any,
    Or,
    And,
    Compare,
    Sum,
}

fn level(p: &Parser<'_>) -> Option<Level> {
    Some(match p.current() {
        AmpAmp if p.is_2024() => Level::And,
        AmpAmp | PipePipe | CaretCaret => Level::Or,
        EqEq | BangEq | Lt | LtEq | Gt | GtEq => Level::Compare,
        Plus | Minus | PlusDot | MinusDot | Amp | Pipe | Caret => Level::Sum,
        _ => return None,
    })
}

pub(super) fn expression(p: &mut Parser<'_>) {
    if lookahead::at_choice(p) {
        choices::value(p);
    } else if at_bare_struct(p) {
        struct_literal(p);
    } else {
        return binary(p, Level::Any);
    }
    if level(p).is_some() || matches!(p.current(), Arrow | LBracket) {
        p.error_at(
            p.range(),
            format!("what stands before `{}` needs parentheses around it", p.text()),
            None,
        );
    }
}

/// Whether a 2026 struct literal starts here, which is no operand.
fn at_bare_struct(p: &Parser<'_>) -> bool {
    p.at(Dollar) && !p.is_2024() && !p.nth_is_name(1)
}

/// Parses operands joined by operators that bind more tightly than `above`.
fn binary(p: &mut Parser<'_>, above: Level) {
    if !at_operand(p) {
        return p.expected("an expression");
    }
    let start = p.checkpoint();
    operand(p);
    let mut last = None;
    while let Some(level) = level(p).filter(|level| *level > above) {
        if !p.may_chain() {
            return;
        }
        if p.is_2024() && level == Level::Compare && last == Some(level) {
            p.error_at(
                p.range(),
                "comparisons do not chain",
                Some("add parentheses, or join two comparisons with `&&`"),
            );
        }
        last = Some(level);
        p.wrap(start, Binary, |p| {
            operator(p);
            binary(p, level);
        });
    }
}

fn operator(p: &mut Parser<'_>) {
    let method = match p.current() {
        Plus => "add",
        Minus => "sub",
        Amp => "and",
        Pipe => "or",
        Caret | CaretCaret => "xor",
        PlusDot | MinusDot => {
            p.later_form("a widening operator");
            return p.bump();
        }
        Lt | Gt if p.nth(1) == p.current() => {
            let help = if p.is_2024() {
                "use `->sll(n)` or `->srl(n)`"
            } else {
                "use a slice and `word(...)`"
            };
            p.error_at(p.range(), "Virdant has no shift operator", Some(help));
            return p.bump();
        }
        _ => return p.bump(),
    };
    if p.is_2024() {
        p.only_in(
            E2026,
            &format!("the operator `{}`", p.text()),
            &format!("write `a->{method}(b)`"),
        );
    }
    p.bump();
}

fn at_operand(p: &Parser<'_>) -> bool {
    match p.current() {
        Number | Str | TrueKw | FalseKw | Question | Hash | Dollar | LParen | Bang | Minus
        | Tilde | WordKw | ZextKw | SextKw => !lookahead::at_next_driver(p),
        // An annotated declaration follows an unfinished line.
        At => !(p.starts_line() && p.failed()),
        DontcareKw if !p.is_2024() => true,
        _ => {
            (lookahead::starts_path(p, 0) && !lookahead::at_next_driver(p))
                || (lookahead::at_choice(p) && !p.starts_line())
        }
    }
}

fn operand(p: &mut Parser<'_>) {
    if !p.may_nest() {
        return;
    }
    match p.current() {
        Bang if p.is_2024() => p.node(Prefix, |p| {
            p.bump();
            if lookahead::at_choice(p) { choices::value(p) } else { binary(p, Level::And) }
        }),
        Bang | Minus | Tilde => p.node(Prefix, |p| {
            let help = if p.at(Minus) { "write `a->not()->inc()`" } else { "write `a->not()`" };
            p.only_in(
                E2026,
                if p.at(Minus) { "the operator `-`" } else { "the operator `~`" },
                help,
            );
            p.bump();
            if at_operand(p) { operand(p) } else { p.expected("an expression") }
        }),
        TapKw if lookahead::at_tap(p) => p.node(Tap, |p| {
            p.later_form("`tap`");
            p.bump();
            path(p);
            if matches!(p.current(), LBracket | Arrow) {
                p.error_at(
                    p.range(),
                    "a `tap` needs parentheses to take a suffix",
                    Some("write `(tap line)[0]`"),
                );
            }
        }),
        _ => postfix(p),
    }
}

fn postfix(p: &mut Parser<'_>) {
    let start = p.checkpoint();
    atom(p);
    while matches!(p.current(), Arrow | LBracket) && p.may_chain() {
        if p.at(Arrow) {
            p.wrap(start, Member, member);
        } else if p.is_2024() && p.nth_is_name(1) && !at_dyn(p, 1) {
            p.wrap(start, Ascription, |p| {
                p.bump();
                types::ty(p);
                recovery::close(p, RBracket);
            });
        } else {
            p.wrap(start, Index, index);
        }
    }
    // In edition 2024 a colon after a subject belongs to the `match`, and one that ends a line is a slip for `;`.
    if p.at(Colon)
        && !(p.is_2024() && (p.context.in_condition || p.nth_starts_line(1)))
        && p.may_chain()
    {
        p.wrap(start, Ascription, |p| {
            p.only_in(E2026, "the ascription `e : T`", "write `e[T]`");
            p.bump();
            types::ty(p);
        });
    }
}

fn member(p: &mut Parser<'_>) {
    p.bump();
    if name(p, if p.is_2024() { "a method or field" } else { "a field" }) && p.at(LParen) {
        p.only_in_at(
            E2024,
            p.previous_range(),
            "a method call",
            "use an operator, or a function such as `any(a)`",
        );
        arguments(p);
    }
}

fn at_dyn(p: &Parser<'_>, at: usize) -> bool {
    p.nth(at) == DynKw
        && !(p.is_2024() && matches!(p.nth(at + 1), RBracket | LBracket | ColonColon))
}

pub(super) fn index(p: &mut Parser<'_>) {
    p.bump();
    if at_dyn(p, 0) {
        p.only_in(E2026, "`[dyn i]`", "write `a->get(i)`");
        p.bump();
        expression(p);
    } else {
        if lookahead::starts_path(p, 0) && !p.context.item_is_generic {
            p.expected_with(
                "a number",
                Some("to index by a signal, write `[dyn i]`; to state a type, write `e : T`"),
            );
        }
        types::width(p);
        if p.at(Colon) {
            p.expected_with(
                "`..` or `]`",
                Some("a slice is written `[8..4]`, and leaves out its upper bound"),
            );
        }
        if p.eat(DotDot) {
            types::width(p);
        }
    }
    recovery::close(p, RBracket);
}

/// Returns how many there are.
pub(super) fn arguments(p: &mut Parser<'_>) -> usize {
    p.node(ArgList, |p| enclosed(p, |p| list(p, RParen, LastComma::Allowed, expression)))
}

/// Parses what stands between brackets, where the rules of a condition no longer hold.
pub(super) fn enclosed<T>(p: &mut Parser<'_>, content: impl FnOnce(&mut Parser<'_>) -> T) -> T {
    let outer = (p.context.in_condition, p.context.is_enclosed);
    (p.context.in_condition, p.context.is_enclosed) = (false, true);
    let result = content(p);
    (p.context.in_condition, p.context.is_enclosed) = outer;
    result
}

fn atom(p: &mut Parser<'_>) {
    match p.current() {
        Number => p.node(Literal, number),
        TrueKw | FalseKw => p.node(Literal, Parser::bump),
        DontcareKw if !p.is_2024() => p.node(Literal, Parser::bump),
        Question => p.node(Literal, |p| {
            p.only_in(E2026, "the hole `?`", "");
            p.bump();
        }),
        Str => p.node(Literal, string),
        LParen => p.node(Paren, |p| {
            p.bump();
            enclosed(p, expression);
            recovery::close(p, RParen);
        }),
        At | Hash => constructor(p, Constructor, |p| _ = arguments(p)),
        // No expression starts after an operator, so in a subject this is a signal named `if`, then the arms.
        IfKw if !p.is_2024() && p.context.in_condition && p.nth(1) == LBrace => path(p),
        _ if lookahead::at_choice(p) || at_bare_struct(p) => {
            p.error_at(
                p.range(),
                "a choice or a struct literal needs parentheses to be an operand",
                None,
            );
            if p.at(Dollar) { struct_literal(p) } else { choices::value(p) }
        }
        Dollar => struct_literal(p),
        _ if !p.at(ItKw) || p.is_2024() => {
            match matches!(p.nth(1), LParen | ColonColon) || !p.nth_is_name(0) {
                true => call(p),
                false => path(p),
            }
        }
        _ => path(p),
    }
}

fn call(p: &mut Parser<'_>) {
    p.node(Call, |p| {
        let (takes_one, name) = (p.is_2024() && matches!(p.current(), ZextKw | SextKw), p.range());
        item_ref(p);
        if !p.at(LParen) {
            p.expected("`(`");
        } else if (arguments(p) != 1 || p.before_previous() == Comma) && takes_one {
            p.error_at(name, "an extension takes exactly one value in its parentheses", None);
        }
    });
}

/// `#name`, `@name` or `@name(...)`, as an expression or as a pattern.
pub(super) fn constructor(p: &mut Parser<'_>, kind: SyntaxKind, payload: fn(&mut Parser<'_>)) {
    p.node(kind, |p| {
        let takes_payload = p.at(At);
        if signed_name(p, if takes_payload { "a variant" } else { "an enumerant" }) && p.at(LParen)
        {
            if !takes_payload {
                p.error_at(
                    p.range(),
                    "a name after `#` takes no arguments",
                    Some("write `@` before a variant with a payload"),
                );
            }
            payload(p);
        }
    });
}

fn string(p: &mut Parser<'_>) {
    match literal::unescape(p.text()) {
        Ok(text) if text.has_later_escape => p.later_form("a string"),
        Ok(_) => p.only_in(E2026, "a string", ""),
        Err(fault) => p.error_at(p.range(), fault, None),
    }
    p.bump();
}

fn struct_literal(p: &mut Parser<'_>) {
    if !p.may_nest() {
        return;
    }
    p.node(StructLiteral, |p| {
        if p.nth(1) == LBrace {
            p.only_in(
                E2026,
                "a struct literal without a name",
                "write the struct's name after the `$`",
            );
            p.bump();
        } else {
            if p.nth_is_name(1) {
                p.only_in(E2024, "a struct literal with a name", "write `${ ... }`");
            }
            p.bump();
            forbid_gap(p);
            if lookahead::at_name(p) {
                item_ref(p)
            } else {
                p.expected(if p.is_2024() { "the name of a struct" } else { "`{`" })
            }
        }
        if p.at(LBrace) {
            enclosed(p, |p| _ = list(p, RBrace, LastComma::Allowed, field_init))
        } else {
            p.expected("`{`")
        }
    });
}

fn field_init(p: &mut Parser<'_>) {
    if !lookahead::at_name(p) {
        return p.expected("the name of a field");
    }
    p.node(FieldInit, |p| {
        p.bump_as(Ident);
        if p.at(Eq) {
            p.bump();
            expression(p);
        } else {
            p.expected_with("`=`", Some("each field is given as `name = value`"));
        }
    });
}
