//! Hover on a signal, instance, socket, channel, field or variant.

use virdant_hir::{
    Applied, ExprKind, Item, ItemKind, Layouts, Member, Occurrence, SignalId, Symbol, Ty, body,
    index, signature,
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, TextRange,
    ast::{self, AstNode},
};

use super::{
    Printer, facts,
    items::{bits, variant_line, with_members},
};
use crate::{Markup, definition::declaration};

/// `found` stands in the item `context`, and names the member `name` of `owner`.
pub(super) fn describe(
    printer: Printer<'_>,
    context: Item,
    owner: Item,
    name: &str,
    found: &Occurrence,
) -> Option<Markup> {
    let (db, ty) = (printer.db, &found.ty);
    let node = declaration(db, &found.symbol)?;
    let of_owner = |noun: &str| format!("{noun} of `{}`", owner.display(db, Some(printer.viewer)));
    let mut code = printer.member(owner, name, ty);
    let facts = match node.kind() {
        SyntaxKind::Variant => return variant(printer, name, ty),
        SyntaxKind::Instance | SyntaxKind::SocketDecl => {
            code = ty
                .applied()
                .map(|applied| with_members(printer, code.clone(), applied))
                .unwrap_or(code);
            String::new()
        }
        SyntaxKind::Field => facts([
            Some(of_owner("Field")),
            printer.width(ty),
            field_place(printer, context, owner, name, found.range),
        ]),
        SyntaxKind::Channel => {
            let role = |signal: SignalId| {
                if body(db, context)[signal].kind.is_sink() { "driven here" } else { "read here" }
            };
            let flow = format!("{} {}", of_owner("Channel"), flow(&node));
            facts([
                Some(flow),
                printer.width(ty),
                found.signal.map(|signal| role(signal).to_owned()),
            ])
        }
        _ if owner != context => facts([Some(of_owner(signal_noun(&node))), printer.width(ty)]),
        kind => {
            let width = printer
                .width(ty)
                .map(|width| if kind == SyntaxKind::Memory { width + " a word" } else { width });
            facts([Some(signal_noun(&node).to_owned()), width, clock(printer, context, found)])
        }
    };
    let markup = Markup::default().code(code).note(facts);
    // An instance or socket that says nothing about itself is best explained by what it is of.
    let is_bare = matches!(node.kind(), SyntaxKind::Instance | SyntaxKind::SocketDecl)
        && Markup::default().docs(db, &found.symbol).is_empty();
    Some(match ty.applied().filter(|_| is_bare) {
        Some(applied) => markup.docs(db, &Symbol::Item(applied.item)),
        None => markup,
    })
}

fn signal_noun(node: &SyntaxNode) -> &'static str {
    use SyntaxKind::*;
    let mut keywords = ast::tokens(node).map(|token| token.kind());
    match (keywords.next(), keywords.next()) {
        (Some(IncomingKw | ImplicitKw), _) => "Input",
        (Some(OutgoingKw), Some(RegKw)) => "Output register",
        (Some(OutgoingKw), _) => "Output",
        (Some(RegKw), _) => "Register",
        (Some(MemoryKw), _) => "Memory",
        (Some(BusKw), _) => "Tristate port",
        (Some(NetKw), _) => "Tristate line",
        _ => "Wire",
    }
}

fn flow(channel: &SyntaxNode) -> &'static str {
    match ast::tokens(channel).next().map(|token| token.kind()) {
        Some(SyntaxKind::MosiKw) => "from master to slave",
        Some(SyntaxKind::MisoKw) => "from slave to master",
        Some(SyntaxKind::CosiKw) => "from client to server",
        Some(SyntaxKind::SociKw) => "from server to client",
        Some(SyntaxKind::OutgoingKw) => "from the forward end",
        _ => "from the reverse end",
    }
}

/// Names the clock, which the declaration may leave out.
fn clock(printer: Printer<'_>, module: Item, found: &Occurrence) -> Option<String> {
    let body = body(printer.db, module);
    let signal = &body[found.signal?];
    match body[signal.clock?].kind {
        ExprKind::Signal(clock) => Some(format!("clocked by `{}`", body[clock].path)),
        _ => None,
    }
}

fn variant(printer: Printer<'_>, name: &str, ty: &Ty) -> Option<Markup> {
    let (db, owner) = (printer.db, ty.applied()?);
    let Member::Variant(position) = signature(db, owner.item).member(name)? else { return None };
    let layout = Layouts::new(db, printer.viewer).layout(ty);
    let (code, place) = variant_line(printer, owner, layout.as_deref(), position);
    let noun = if owner.item.kind(db) == ItemKind::Enum { "Enumerant" } else { "Variant" };
    let facts = facts([Some(format!("{noun} of `{}`", printer.ty(ty))), printer.width(ty), place]);
    Some(Markup::default().code(code).note(facts))
}

/// Where a field lies in its struct. If that is generic, the expression around the name says with what arguments.
fn field_place(
    printer: Printer<'_>,
    context: Item,
    owner: Item,
    name: &str,
    range: TextRange,
) -> Option<String> {
    let db = printer.db;
    let ty = match owner.info(db).generics.is_empty() {
        true => Ty::Named(Applied::plain(owner)),
        false => {
            let parent = context
                .node(db)?
                .syntax()
                .covering_element(range - context.range(db).start())
                .parent()?;
            let whole = match ast::Member::cast(parent.clone()) {
                Some(member) => member.receiver()?.range(),
                None => parent.parent()?.text_range(),
            };
            index(db, context).typed(whole)?.ty.clone()
        }
    };
    let layout = Layouts::new(db, printer.viewer).layout(&ty)?;
    let field = layout.fields.iter().find(|field| field.name == name && field.width > 0)?;
    Some(format!("in {}", bits(field.offset, field.width)))
}
