//! Files, imports and items.

use super::{
    Context, LastComma, choices, expressions, item_ref, list, lookahead, name, natural, number,
    recovery, statements, types,
};
use crate::{
    Edition::{E2024, E2026},
    SyntaxKind,
    SyntaxKind::*,
    parser::Parser,
};

pub(crate) fn source_file(p: &mut Parser<'_>) {
    let mut seen_item = false;
    let mut is_broken = false;
    while !p.at(Eof) {
        let errors = p.syntax_errors();
        // What follows a broken item, up to the next one, is most likely the rest of it.
        let starts_afresh =
            item_kind(p).is_some() || (p.indent() == 0 && p.current().is_word() && !p.failed());
        if is_broken && !starts_afresh {
            p.continue_failed()
        } else {
            p.begin_statement()
        }
        p.context = Context { item_indent: p.indent(), ..Context::default() };
        match item_kind(p) {
            Some(Import) => import(p, seen_item),
            Some(kind) => {
                seen_item = true;
                p.documented_node(kind, |p| item(p, kind));
            }
            None if p.at(Semicolon) && !p.is_2024() => p.node(Error, recovery::terminator),
            None => not_an_item(p),
        }
        is_broken = p.failed() || p.syntax_errors() > errors;
    }
}

fn item_kind(p: &Parser<'_>) -> Option<SyntaxKind> {
    let at = lookahead::item_keyword(p);
    Some(match p.nth(at) {
        ImportKw if at == 0 => Import,
        ModKw if p.nth(at + 2) != OfKw => Module,
        StructKw => Struct,
        UnionKw => Union,
        EnumKw => Enum,
        BuiltinKw => BuiltinType,
        SocketKw if p.nth(at + 2) != OfKw => Socket,
        PlatformKw if p.nth_is_name(at + 1) => Platform,
        FnKw if p.is_2024() || p.nth_is_name(at + 1) => Function,
        _ => return None,
    })
}

fn not_an_item(p: &mut Parser<'_>) {
    let keyword = lookahead::item_keyword(p);
    if p.at(At) && p.nth_is_name(1) && matches!(p.nth(keyword), Eof | ImportKw) {
        p.error_at(p.range(), "this annotation has no item to attach to", None);
    }
    p.node(Error, |p| {
        (0..keyword).for_each(|_| p.bump_unparsed());
        let help = lookahead::starts_statement(p, 0)
            .then_some("statements belong inside a `mod`; is there a `}` too many?");
        p.expected_with("an item, such as `mod` or `struct type`", help);
        if keyword == 0 {
            p.bump_unparsed();
        }
        while !p.at(Eof) && !lookahead::at_item(p) {
            p.bump_unparsed();
        }
    });
}

fn import(p: &mut Parser<'_>, seen_item: bool) {
    p.node(Import, |p| {
        if seen_item {
            p.only_in(E2026, "an import after an item", "move it to the top of the file");
        }
        p.bump();
        name(p, "the name of a package");
        recovery::terminator(p);
    });
}

fn item(p: &mut Parser<'_>, kind: SyntaxKind) {
    annotations(p);
    modifiers(p, kind);
    p.bump();
    let is_type = matches!(kind, Struct | Union | Enum | BuiltinType);
    if is_type && !p.expect(TypeKw) && p.at(Ident) && p.nth(1) == Ident {
        p.node(Error, Parser::bump);
    }
    name(p, "a name");
    match kind {
        Function => return function(p),
        Module if p.at(ForKw) => platform_clause(p),
        _ => {}
    }
    if p.at(LBracket) && kind != Platform {
        generics(p, kind);
    }
    if kind == Enum {
        enum_width(p);
    }
    if !p.at(LBrace) {
        p.expected("`{`");
        recovery::skip_until(p, |p| p.at(LBrace) || p.starts_line());
        if !p.at(LBrace) {
            return;
        }
    }
    body(p, kind);
}

fn modifiers(p: &mut Parser<'_>, kind: SyntaxKind) {
    if p.at(PubKw) {
        p.later_form("`pub`");
        p.bump();
    }
    if p.at(BuiltinKw) && kind != BuiltinType {
        match p.is_2024() {
            true => p.error_at(p.range(), "only a `type` can be `builtin`", None),
            false => p.unsupported("`builtin` has no established meaning before this sort of item"),
        }
        p.bump();
    }
    if kind == Module {
        p.eat(ExtKw);
        if p.at(ExportKw) {
            p.only_in(
                E2026,
                "`export`",
                "remove it: a module of edition 2024 keeps its name in Verilog",
            );
            p.bump();
        }
    }
    while lookahead::item_keyword(p) > 0 {
        let help = "a module's modifiers go in the order `pub ext export`, and other items take only `pub`";
        p.error_at(p.range(), format!("`{}` cannot stand here", p.text()), Some(help));
        p.bump();
    }
    match kind {
        Platform => p.later_form("`platform`"),
        Function => p.only_in(E2024, "a `fn` item", "write a module, or name the value with `let`"),
        _ => {}
    }
}

fn platform_clause(p: &mut Parser<'_>) {
    p.later_form("`for`");
    p.bump();
    if lookahead::at_name(p) { item_ref(p) } else { p.expected("the name of a platform") }
}

fn generics(p: &mut Parser<'_>, kind: SyntaxKind) {
    p.context.item_is_generic = true;
    if kind != BuiltinType {
        p.later_form("a generic item");
    }
    let parameter = |p: &mut Parser<'_>| {
        p.node(GenericParam, |p| {
            name(p, "the name of a parameter");
            p.expect(Colon);
            let is_kind =
                matches!(p.current(), NatKindKw | TypeKindKw) || (!p.is_2024() && p.nth_is_name(0));
            if is_kind { p.bump_as(Ident) } else { p.expected("`Type` or `Nat`") }
        });
    };
    match p.node(GenericList, |p| list(p, RBracket, LastComma::Only2024, parameter)) {
        0 if !p.is_2024() => {
            p.error_at(p.previous_range(), "expected a parameter, found `]`", None)
        }
        0 | 1 => {}
        _ => p.note_later_form(),
    }
}

fn enum_width(p: &mut Parser<'_>) {
    if p.at(WidthKw) {
        p.only_in(E2024, "`width` on an enum", "give one value a width instead, as in `0w2`");
        p.bump();
        if p.at(Number) { natural(p) } else { p.expected("a number") }
    } else if p.at(LBrace) {
        p.only_in_at(
            E2026,
            p.previous_range(),
            "an enum without `width`",
            "add one, as in `width 2`",
        );
    }
}

fn body(p: &mut Parser<'_>, kind: SyntaxKind) {
    if matches!(kind, Module | Platform) {
        p.context.item_declares_async = !p.is_2024() && lookahead::declares_async(p);
        return statements::block(p);
    }
    let at_named = |p: &Parser<'_>| p.current().is_word() || p.at(At);
    let member = |p: &mut Parser<'_>, kind, rule: &dyn Fn(&mut Parser<'_>)| {
        if at_named(p) {
            p.documented_node(kind, |p| {
                annotations(p);
                rule(p);
                recovery::terminator(p);
            });
        }
    };
    p.node(MemberList, |p| match kind {
        Struct => {
            recovery::sequence(p, "a field", at_named, |p| member(p, Field, &member_with_type))
        }
        Union => {
            recovery::sequence(p, "a variant", at_named, |p| member(p, Variant, &union_variant))
        }
        Enum => recovery::sequence(p, "an enumerant", at_named, |p| member(p, Variant, &enumerant)),
        Socket => recovery::sequence(p, "a channel", at_named, |p| member(p, Channel, &channel)),
        _ => recovery::sequence(p, "`}`", |_| false, |_| {}),
    });
}

pub(super) fn annotations(p: &mut Parser<'_>) {
    while p.at(At) {
        p.node(Annotation, |p| {
            p.only_in(E2026, "an annotation", "");
            p.bump();
            name(p, "the name of an annotation");
            if p.at(LParen) {
                if !(matches!(p.nth(1), Number | Str) && p.nth(2) == RParen) {
                    p.note_later_form();
                }
                expressions::arguments(p);
            }
        });
    }
}

/// A member's name may start a line, so a keyword there is taken for it too.
fn member_name(p: &mut Parser<'_>) {
    if p.current().is_keyword() && !p.nth_is_name(0) {
        super::keyword_as_name(p);
    } else {
        name(p, "a name");
    }
}

fn member_with_type(p: &mut Parser<'_>) {
    member_name(p);
    types::annotation(p);
}

fn parameters(p: &mut Parser<'_>) -> usize {
    p.node(ParamList, |p| {
        list(p, RParen, LastComma::Only2024, |p| match p.current().is_word() || p.at(At) {
            true => p.documented_node(Field, |p| {
                annotations(p);
                member_with_type(p);
            }),
            false => p.expected("a parameter"),
        })
    })
}

fn union_variant(p: &mut Parser<'_>) {
    member_name(p);
    if p.at(LParen) {
        parameters(p);
    } else {
        p.only_in_at(E2026, p.previous_range(), "a variant without parentheses", "add `()`");
    }
}

fn enumerant(p: &mut Parser<'_>) {
    member_name(p);
    if p.at(LParen) {
        p.later_form("an enumerant with a payload");
        parameters(p);
    }
    if p.at(Number) {
        return p.expected("`=`");
    }
    if !p.at(Eq) {
        p.note_later_form();
        p.only_in_at(
            E2026,
            p.previous_range(),
            "an enumerant without a value",
            "add one, as in `= 0`",
        );
        return;
    }
    p.bump();
    match p.current() {
        _ if !p.is_2024() => expressions::expression(p),
        Number => p.node(Literal, number),
        _ => p.expected("a number"),
    }
}

fn channel(p: &mut Parser<'_>) {
    match p.current() {
        MosiKw | MisoKw => p.only_in(
            E2024,
            "a `mosi` or `miso` channel",
            "write `cosi` for `mosi`, and `soci` for `miso`",
        ),
        CosiKw | SociKw => p.only_in(
            E2026,
            "a `cosi` or `soci` channel",
            "write `mosi` for `cosi`, and `miso` for `soci`",
        ),
        OutgoingKw | IncomingKw => p.later_form("an `outgoing` or `incoming` channel"),
        _ => return p.expected(if p.is_2024() { "`mosi` or `miso`" } else { "`cosi` or `soci`" }),
    }
    p.bump();
    name(p, "the name of a channel");
    types::annotation(p);
    if p.at(OnKw) {
        p.later_form("a channel's clock domain");
    }
    statements::domain(p);
    statements::depends_clause(p);
}

fn function(p: &mut Parser<'_>) {
    if p.at(LParen) {
        _ = parameters(p)
    } else {
        p.expected("`(`")
    }
    if p.expect(Arrow) {
        types::ty(p);
    }
    choices::braced_value(p);
}
