//! Hover on a signal, instance, socket, channel, field or variant.

use virdant_hir::{
    Applied, Item, ItemKind, Member, SignalKind, Symbol, Ty,
    semantics::{Occurrence, declared_signal_kind, declares_port},
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode,
    ast::{self, AstNode},
};

use super::{
    facts,
    items::{bit_range, variant_line, with_members},
};
use crate::{Markup, printer::Printer};

/// A name that means a member of some item.
struct MemberUse<'a> {
    printer: Printer<'a>,
    occurrence: Occurrence<'a>,
    /// The item in which the name stands.
    context: Item,
    /// The item that declares the member.
    owner: Item,
    name: &'a str,
}

/// `occurrence` stands in the item `context`.
pub(super) fn describe(
    printer: Printer<'_>,
    context: Item,
    occurrence: Occurrence<'_>,
) -> Option<Markup> {
    let Symbol::Member(owner, name) = occurrence.symbol else { return None };
    let member = MemberUse { printer, occurrence, context, owner: *owner, name };
    let declaration = printer.sema.declaration(occurrence.symbol)?;
    let facts = match declaration.kind() {
        SyntaxKind::Variant => return member.variant(),
        SyntaxKind::Instance | SyntaxKind::SocketDecl => return Some(member.instance_or_socket()),
        SyntaxKind::Field => member.field_facts(),
        SyntaxKind::Channel => member.channel_facts(&declaration),
        _ => member.signal_facts(&ast::Component::cast(declaration)?),
    };
    Some(Markup::default().code(member.code()).note(facts))
}

impl MemberUse<'_> {
    fn code(&self) -> String {
        self.printer.member(self.owner, self.name, self.occurrence.ty)
    }

    fn width(&self) -> Option<String> {
        self.printer.width(self.occurrence.ty)
    }

    /// Such as "Field of `Pixel`".
    fn of_owner(&self, noun: &str) -> String {
        format!("{noun} of `{}`", self.printer.item_name(self.owner))
    }

    fn variant(&self) -> Option<Markup> {
        let MemberUse { printer, occurrence: Occurrence { ty, .. }, name, .. } = *self;
        let sema = printer.sema;
        let owner = ty.applied()?;
        let Member::Variant(position) = sema.member(owner.item, name)? else { return None };
        let layout = sema.layout(printer.file, ty);
        let line = variant_line(printer, owner, layout.as_deref(), position);
        let noun = if owner.item.kind(sema.db) == ItemKind::Enum { "Enumerant" } else { "Variant" };
        let role = format!("{noun} of `{}`", printer.ty(ty));
        let facts = facts([Some(role), self.width(), line.comment]);
        Some(Markup::default().code(line.code).note(facts))
    }

    fn instance_or_socket(&self) -> Markup {
        let sema = self.printer.sema;
        let Some(definition) = self.occurrence.ty.applied() else {
            return Markup::default().code(self.code());
        };
        let markup = Markup::default().code(with_members(self.printer, self.code(), definition));
        // One that says nothing about itself is best explained by its module or definition.
        if Markup::default().docs(sema, self.occurrence.symbol).is_empty() {
            return markup.docs(sema, &Symbol::Item(definition.item));
        }
        markup
    }

    fn field_facts(&self) -> String {
        facts([Some(self.of_owner("Field")), self.width(), self.field_bits()])
    }

    /// Where the field lies in its struct.
    fn field_bits(&self) -> Option<String> {
        let Printer { sema, file } = self.printer;
        let structure = if self.owner.info(sema.db).generics.is_empty() {
            Ty::Named(Applied::plain(self.owner))
        } else {
            // The layout depends on the arguments, which only the expression around the name has.
            let name = sema.root(file).covering_element(self.occurrence.range).into_token()?;
            sema.checked(self.context).struct_of_field(&name)?.clone()
        };
        let layout = sema.layout(file, &structure)?;
        let field =
            layout.fields.iter().find(|field| field.name == self.name && field.width > 0)?;
        Some(format!("in {}", bit_range(field.offset, field.width)))
    }

    fn channel_facts(&self, channel: &SyntaxNode) -> String {
        let role = format!("{} {}", self.of_owner("Channel"), channel_flow(channel));
        let duty = match self.occurrence.signal() {
            Some(signal) if signal.kind().is_sink() => Some("driven here".to_owned()),
            Some(_) => Some("read here".to_owned()),
            None => None,
        };
        facts([Some(role), self.width(), duty])
    }

    fn signal_facts(&self, declaration: &ast::Component) -> String {
        let noun = signal_noun(declaration);
        if self.owner != self.context {
            return facts([Some(self.of_owner(noun)), self.width()]);
        }
        let mut width = self.width();
        if declaration.syntax().kind() == SyntaxKind::Memory {
            width = width.map(|bits| bits + " a word");
        }
        // The declaration may leave the clock out.
        let clock = self.occurrence.signal().and_then(|signal| signal.clock());
        let clock = clock.map(|clock| format!("clocked by `{}`", clock.path()));
        facts([Some(noun.to_owned()), width, clock])
    }
}

fn signal_noun(declaration: &ast::Component) -> &'static str {
    match declared_signal_kind(declaration) {
        Some(SignalKind::Incoming) => "Input",
        Some(SignalKind::Outgoing | SignalKind::OutgoingWire) => "Output",
        Some(SignalKind::OutgoingReg) => "Output register",
        Some(SignalKind::Reg) => "Register",
        Some(SignalKind::Memory) => "Memory",
        Some(SignalKind::Line) if declares_port(declaration) => "Tristate port",
        Some(SignalKind::Line) => "Tristate line",
        _ => "Wire",
    }
}

/// The channel's direction, in the words that go with its keyword.
fn channel_flow(channel: &SyntaxNode) -> &'static str {
    match ast::tokens(channel).next().map(|token| token.kind()) {
        Some(SyntaxKind::MosiKw) => "from master to slave",
        Some(SyntaxKind::MisoKw) => "from slave to master",
        Some(SyntaxKind::CosiKw) => "from client to server",
        Some(SyntaxKind::SociKw | SyntaxKind::CisoKw) => "from server to client",
        Some(SyntaxKind::OutgoingKw) => "from the forward end",
        _ => "from the reverse end",
    }
}
