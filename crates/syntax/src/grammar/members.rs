//! The members of structs, unions, enums and sockets, and parameter lists.

use super::{
    TrailingComma, declarations, expressions, items, keyword_as_name, list, name, number,
    recovery::{self, Sequence},
    types,
};
use crate::{Expected, Form, OldForm, SyntaxKind, SyntaxKind::*, parser::Parser};

/// The braces of an item of this kind, and the members between them.
pub(super) fn member_list(p: &mut Parser<'_>, item_kind: SyntaxKind) {
    let members = |expected, element| Sequence { expected, element, starts_element: at_member };
    let sequence = match item_kind {
        Struct => members(Expected::Field, |p| member(p, Field, name_and_type)),
        Union => members(Expected::Variant, |p| member(p, Variant, union_variant)),
        Enum => members(Expected::Enumerant, |p| member(p, Variant, enumerant)),
        Socket => members(Expected::Channel, |p| member(p, Channel, channel)),
        // A `builtin type` has no members.
        _ => Sequence {
            expected: Expected::Token(RBrace),
            element: |_| {},
            starts_element: |_| false,
        },
    };
    p.node(MemberList, |p| sequence.parse(p));
}

fn at_member(p: &Parser<'_>) -> bool {
    p.current().is_word() || p.at(At)
}

/// Parses what all members have, around the `content` of one kind of member.
fn member(p: &mut Parser<'_>, kind: SyntaxKind, content: fn(&mut Parser<'_>)) {
    if !at_member(p) {
        return;
    }
    p.documented_node(kind, |p| {
        items::annotations(p);
        content(p);
        recovery::terminator(p);
    });
}

/// Unlike other names, a member's usually starts a line. So a keyword is taken for it even there.
fn member_name(p: &mut Parser<'_>) {
    if p.current().is_keyword() && !p.nth_is_name(0) {
        keyword_as_name(p);
    } else {
        name(p, Expected::Name);
    }
}

/// `x : Word[8]`
fn name_and_type(p: &mut Parser<'_>) {
    member_name(p);
    types::colon_and_type(p);
}

/// `(a : Bit, b : Bit)`
pub(super) fn parameters(p: &mut Parser<'_>) {
    p.node(ParamList, |p| list(p, RParen, TrailingComma::OnlyIn2024, parameter));
}

fn parameter(p: &mut Parser<'_>) {
    if !at_member(p) {
        p.expected(Expected::Parameter);
        return;
    }
    p.documented_node(Field, |p| {
        items::annotations(p);
        name_and_type(p);
    });
}

/// `Valid(value : Bit)`
fn union_variant(p: &mut Parser<'_>) {
    member_name(p);
    if p.at(LParen) {
        parameters(p);
    } else {
        p.check_edition_at(p.previous_range(), Form::VariantWithoutParentheses);
    }
}

/// `Idle = 0`
fn enumerant(p: &mut Parser<'_>) {
    member_name(p);
    if p.at(LParen) {
        p.later_form(Form::EnumerantWithPayload);
        parameters(p);
    }
    if p.eat(Eq) {
        enumerant_value(p);
    } else if p.at(Number) {
        p.expected(Expected::Token(Eq));
    } else {
        p.note_later_form();
        p.check_edition_at(p.previous_range(), Form::EnumerantWithoutValue);
    }
}

fn enumerant_value(p: &mut Parser<'_>) {
    if p.is_2026() {
        expressions::expression(p);
    } else if p.at(Number) {
        p.node(Literal, number);
    } else {
        p.expected(Expected::Number);
    }
}

/// `cosi data : Word[8]`
fn channel(p: &mut Parser<'_>) {
    match p.current() {
        MosiKw | MisoKw => p.check_edition(Form::MosiOrMiso),
        CosiKw | SociKw => p.check_edition(Form::CosiOrSoci),
        CisoKw if p.is_2026() => {}
        OutgoingKw | IncomingKw => p.later_form(Form::OutgoingOrIncomingChannel),
        _ if p.is_2024() => return p.expected(Expected::Either(MosiKw, MisoKw)),
        _ => return p.expected(Expected::Either(CosiKw, SociKw)),
    }
    if p.at(CisoKw) {
        p.bump_old_form(OldForm::Ciso);
    } else {
        p.bump();
    }
    name(p, Expected::ChannelName);
    types::colon_and_type(p);
    if p.at(OnKw) {
        p.later_form(Form::ChannelDomain);
    }
    declarations::domain_clause(p);
    declarations::depends_clause(p);
}
