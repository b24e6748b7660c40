//! Files, imports, and the headers of items.

use super::{
    Context, ItemContext, TrailingComma, choices, item_ref, list, lookahead, members, name,
    natural, operands, recovery, statements, types,
};
use crate::{
    Expected, Form, Hint, OldForm, Reason, SyntaxKind,
    SyntaxKind::*,
    parser::{Parser, Place},
};

/// The part of a file that the parser is in. Edition 2024 wants all imports before the first item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Imports,
    Items,
}

/// Parses imports and items up to the end of the file.
pub(crate) fn items(p: &mut Parser<'_>, mut section: Section) {
    let mut previous_is_broken = false;
    while !p.at(Eof) {
        let failures_before = p.failed_statements();
        let kind = item_kind(p);
        if kind.is_some() {
            p.mark_boundary(Place::Item(section));
        }
        // What follows a broken item, up to the next one, is most likely the rest of it. But a
        // word at the margin, after an item that ended well, is a misspelt keyword.
        let is_misspelt_item = p.indent() == 0 && p.current().is_word() && !p.failed();
        if previous_is_broken && kind.is_none() && !is_misspelt_item {
            p.suppress_errors();
        } else {
            p.begin_statement();
        }
        let item_context = ItemContext { indent: p.indent(), is_generic: false };
        p.context = Context { item: item_context, ..Context::default() };
        match kind {
            Some(Import) => import(p, section),
            Some(kind) => {
                section = Section::Items;
                p.documented_node(kind, |p| item(p, kind));
            }
            None if p.at(Semicolon) && p.is_2026() => p.node(Error, recovery::terminator),
            None => skip_to_next_item(p),
        }
        previous_is_broken = p.failed() || p.failed_statements() > failures_before;
    }
}

/// The kind of node for the import or item that starts here.
fn item_kind(p: &Parser<'_>) -> Option<SyntaxKind> {
    let keyword = lookahead::item_keyword(p);
    // `mod m of M` and `socket s of S` are statements.
    let has_of = || p.nth(keyword + 2) == OfKw;
    let kind = match p.nth(keyword) {
        ImportKw if keyword == 0 => Import,
        ModKw if !has_of() => Module,
        StructKw => Struct,
        UnionKw => Union,
        EnumKw => Enum,
        BuiltinKw => BuiltinType,
        SocketKw if !has_of() => Socket,
        PlatformKw if p.nth_is_name(keyword + 1) => Platform,
        FnKw if p.is_2024() || p.nth_is_name(keyword + 1) => Function,
        _ => return None,
    };
    Some(kind)
}

fn skip_to_next_item(p: &mut Parser<'_>) {
    // How many tokens of annotations and modifiers there are.
    let prefix_len = lookahead::item_keyword(p);
    if p.at(At) && p.nth_is_name(1) && matches!(p.nth(prefix_len), Eof | ImportKw) {
        p.error(Reason::AnnotationWithoutItem);
    }
    p.node(Error, |p| {
        for _ in 0..prefix_len {
            p.bump_unparsed();
        }
        if lookahead::starts_statement(p, 0) {
            p.expected_with(Expected::Item, Some(Hint::StatementOutsideModule));
        } else {
            p.expected(Expected::Item);
        }
        if prefix_len == 0 {
            p.bump_unparsed();
        }
        while !p.at(Eof) && !lookahead::at_item(p) {
            p.bump_unparsed();
        }
    });
}

fn import(p: &mut Parser<'_>, section: Section) {
    p.node(Import, |p| {
        if section == Section::Items {
            p.check_edition(Form::ImportAfterItem);
        }
        p.bump();
        name(p, Expected::PackageName);
        recovery::terminator(p);
    });
}

fn item(p: &mut Parser<'_>, kind: SyntaxKind) {
    annotations(p);
    modifiers(p, kind);
    keywords(p, kind);
    name(p, Expected::Name);
    if kind == Function {
        function(p);
        return;
    }
    if kind == Module && p.at(ForKw) {
        for_clause(p);
    }
    if kind != Platform && p.at(LBracket) {
        generics(p, kind);
    }
    if kind == Enum {
        enum_width(p);
    }
    if !p.at(LBrace) {
        p.expected(Expected::Token(LBrace));
        recovery::skip_until(p, |p| p.at(LBrace) || p.starts_line());
        if !p.at(LBrace) {
            return;
        }
    }
    match kind {
        Module | Platform => statements::module_block(p),
        _ => members::member_list(p, kind),
    }
}

/// Any number of `@name` and `@name(arguments)`.
pub(super) fn annotations(p: &mut Parser<'_>) {
    while p.at(At) {
        p.node(Annotation, annotation);
    }
}

fn annotation(p: &mut Parser<'_>) {
    p.check_edition(Form::Annotation);
    p.bump();
    name(p, Expected::AnnotationName);
    if p.at(LParen) {
        // The original compiler takes exactly one number or string.
        let has_one_literal = matches!(p.nth(1), Number | Str) && p.nth(2) == RParen;
        if !has_one_literal {
            p.note_later_form();
        }
        operands::arguments(p);
    }
}

/// `pub`, `builtin`, `ext` and `export`, before an item of this kind.
fn modifiers(p: &mut Parser<'_>, kind: SyntaxKind) {
    if p.at(PubKw) {
        p.later_form(Form::Pub);
        p.bump();
    }
    if p.at(BuiltinKw) && kind != BuiltinType {
        if p.is_2024() {
            p.error(Reason::BuiltinWithoutType);
        } else {
            p.report(p.range(), Reason::UnsupportedBuiltin);
        }
        p.bump();
    }
    if kind == Module {
        p.eat(ExtKw);
        if p.at(ExportKw) {
            p.check_edition(Form::Export);
            p.bump();
        }
    }
    while lookahead::item_keyword(p) > 0 {
        p.error(Reason::MisplacedModifier(p.current()));
        p.bump();
    }
}

/// The words that say what kind of item this is, such as `mod` or `struct type`.
fn keywords(p: &mut Parser<'_>, kind: SyntaxKind) {
    match kind {
        Platform => p.later_form(Form::Platform),
        Function => p.check_edition(Form::Function),
        _ => {}
    }
    p.bump();
    if !matches!(kind, Struct | Union | Enum | BuiltinType) || p.expect(TypeKw) {
        return;
    }
    // In `struct tpye Point`, the first of the two names is the misspelt keyword.
    if p.at(Ident) && p.nth(1) == Ident {
        p.node(Error, Parser::bump);
    }
}

/// `for Board`
fn for_clause(p: &mut Parser<'_>) {
    p.later_form(Form::ForClause);
    p.bump();
    if lookahead::at_name(p) {
        item_ref(p);
    } else {
        p.expected(Expected::PlatformName);
    }
}

/// `[n : Nat, T : Type]`
fn generics(p: &mut Parser<'_>, item_kind: SyntaxKind) {
    p.context.item.is_generic = true;
    if item_kind != BuiltinType {
        p.later_form(Form::GenericItem);
    }
    let count =
        p.node(GenericList, |p| list(p, RBracket, TrailingComma::OnlyIn2024, generic_parameter));
    types::check_generic_count(p, count, Expected::Parameter);
}

fn generic_parameter(p: &mut Parser<'_>) {
    p.node(GenericParam, |p| {
        name(p, Expected::ParameterName);
        p.expect(Colon);
        // Edition 2026 does not reserve the two words, so there the checker reports other names.
        if matches!(p.current(), NatKindKw | TypeKindKw) || (p.is_2026() && p.nth_is_name(0)) {
            p.bump_as(Ident);
        } else {
            p.expected(Expected::Either(TypeKindKw, NatKindKw));
        }
    });
}

/// The `width 2` of an enum. Edition 2024 needs it, and in 2026 it is an old spelling.
fn enum_width(p: &mut Parser<'_>) {
    if p.at(LBrace) {
        p.check_edition_at(p.previous_range(), Form::EnumWithoutWidth);
    } else if p.at(WidthKw) {
        p.bump_old_form(OldForm::EnumWidth);
        if p.at(Number) {
            natural(p);
        } else {
            p.expected(Expected::Number);
        }
    }
}

/// What follows a function's name: `(a : Bit) -> Bit { a }`.
fn function(p: &mut Parser<'_>) {
    if p.at(LParen) {
        members::parameters(p);
    } else {
        p.expected(Expected::Token(LParen));
    }
    if p.expect(Arrow) {
        types::ty(p);
    }
    choices::braced_value(p);
}
