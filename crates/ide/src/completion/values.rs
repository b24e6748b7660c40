//! Signals, bindings, ports, channels, fields, methods and functions.

use rustc_hash::FxHashSet;
use virdant_hir::{
    Applied, ArmBody, Component, ComponentKind, Direction, GenericKind, Item, ItemKind, Name,
    Signal, SignalId, SignalKind, Statement, StatementKind, Symbol, Ty,
    builtins::{Function, Method},
    signature,
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken,
    ast::{self, AstNode, Declared},
};

use super::{
    Completer, CompletionKind,
    offer::{Offer, Rank},
    place::{Role, Wanted},
};

/// What a path is wanted for.
struct Purpose<'a> {
    role: Role,
    expected: Option<&'a Ty>,
    /// Signals that have their driver, if a target is wanted. If a value is, the signal that it feeds directly.
    taken: FxHashSet<SignalId>,
}

impl Purpose<'_> {
    /// `None` if the signal cannot stand here at all.
    fn rank(&self, id: SignalId, signal: &Signal) -> Option<Rank> {
        let (kind, is_taken) = (signal.kind, self.taken.contains(&id));
        Some(match self.role {
            Role::Value if kind.is_sink() || is_taken => Rank::Remote,
            Role::Value => self.rank_type(&signal.ty),
            Role::Target if !kind.is_source() => Rank::expected_if(!is_taken),
            Role::Initial if kind.is_register() => Rank::expected_if(signal.initial.is_none()),
            Role::Line if kind == SignalKind::Line => Rank::Expected,
            Role::Mention => {
                if kind.is_sink() {
                    Rank::Remote
                } else {
                    Rank::Usual
                }
            }
            _ => return None,
        })
    }

    fn rank_type(&self, ty: &Ty) -> Rank {
        Rank::expected_if(
            !ty.is_unknown() && self.expected.is_some_and(|expected| ty.fits(expected)),
        )
    }
}

impl<'a> Completer<'a> {
    pub(super) fn path(&mut self, path: &ast::Path, role: Role) {
        let earlier: Vec<SyntaxToken> =
            path.segments().take_while(|segment| *segment != self.draft.token).collect();
        let purpose = self.purpose(path.syntax(), role);
        match earlier.last() {
            _ if self.is_in(ItemKind::Socket) => self.sibling_channels(),
            Some(_) => _ = self.members(&earlier, &purpose),
            None if role == Role::Value => {
                self.bindings(&purpose);
                self.components(&purpose);
                // A name before a dot is an instance or a socket.
                if path.segments().count() == 1 {
                    self.values_of(purpose.expected);
                    self.functions(purpose.expected);
                    self.expression_keywords(path.syntax(), purpose.expected);
                }
            }
            None => self.components(&purpose),
        }
    }

    /// The signals that a statement can start with.
    pub(super) fn targets(&mut self) {
        self.components(&Purpose { role: Role::Target, expected: None, taken: self.driven() });
    }

    pub(super) fn callee(&mut self, call: &SyntaxNode) {
        self.functions(self.expected(call));
    }

    fn purpose(&self, path: &SyntaxNode, role: Role) -> Purpose<'a> {
        let fed = || {
            let driver = path
                .ancestors()
                .find_map(ast::Driver::cast)
                .filter(|it| it.has(SyntaxKind::ColonEq))?;
            let ast::Expr::Path(target) = driver.target()? else { return None };
            self.draft.occurrence(&target.segments().last()?)?.signal
        };
        let taken = if role == Role::Target { self.driven() } else { fed().into_iter().collect() };
        Purpose { role, expected: self.expected(path), taken }
    }

    /// The type that the checker wants, or where it infers one, the type that would make the whole fit.
    pub(super) fn expected(&self, node: &SyntaxNode) -> Option<&'a Ty> {
        use SyntaxKind::*;
        self.draft.expected_of(node).or_else(|| {
            let parent = node.parent()?;
            match (parent.kind(), ast::tokens(&parent).next()?.kind()) {
                (OnClause, _) => Some(&Ty::Clock),
                (Prefix, Bang) => Some(&Ty::Bit),
                (Paren, _) | (Prefix | Binary, Plus | Minus | Amp | Pipe | Caret | Tilde) => {
                    self.expected(&parent)
                }
                _ => None,
            }
        })
    }

    /// The signals that have a driver which acts together with one at the cursor, so not in another arm.
    fn driven(&self) -> FxHashSet<SignalId> {
        let (body, cursor) = (self.draft.body(), self.draft.token.text_range());
        let mut pending: Vec<&Statement> = body.statements.iter().collect();
        let mut driven = FxHashSet::default();
        while let Some(statement) = pending.pop() {
            match &statement.kind {
                StatementKind::Drive(drive) => _ = driven.insert(drive.target),
                StatementKind::Choice(choice) => {
                    let arms = &body[*choice].arms;
                    let own = arms.partition_point(|arm| arm.head.start() < cursor.start());
                    let arms = match statement.range.contains_range(cursor) {
                        true => &arms[own.saturating_sub(1)..own],
                        false => arms,
                    };
                    pending.extend(arms.iter().map(|arm| &arm.body).flat_map(ArmBody::statements));
                }
                _ => {}
            }
        }
        driven
    }

    fn bindings(&mut self, purpose: &Purpose<'_>) {
        let cursor = self.draft.token.text_range();
        let mut seen = FxHashSet::default();
        for local in
            self.draft.body().locals.iter().rev().filter(|local| local.scope.contains_range(cursor))
        {
            if local.name != "_" && seen.insert(&local.name) {
                let offer =
                    Offer::new(&*local.name, CompletionKind::Binding, purpose.rank_type(&local.ty));
                self.offers.push(offer.typed(local.ty.clone()));
            }
        }
        self.generics(GenericKind::Nat, Rank::Usual);
    }

    fn components(&mut self, purpose: &Purpose<'_>) {
        let Some(item) = self.draft.item() else { return };
        let body = self.draft.body();
        let it = self.it();
        // A binding hides a signal, and the first of two declarations the second.
        let mut seen: FxHashSet<Name> =
            self.offers.iter().map(|offer| Name::new(&offer.label)).collect();
        let its_own = body
            .components
            .iter()
            .find(|component| it.as_ref().is_some_and(|it| it.text() == component.name));
        let all = body.components.iter().filter(|component| !component.name.is_empty());
        for (name, component) in
            its_own.map(|own| ("it", own)).into_iter().chain(all.map(|one| (&*one.name, one)))
        {
            if seen.insert(name.into()) {
                let is_spelled_out =
                    name != "it" && its_own == Some(component) && purpose.role != Role::Value;
                self.component(item, name, component, purpose, is_spelled_out);
            }
        }
    }

    /// The name that `it` stands for.
    fn it(&self) -> Option<SyntaxToken> {
        let is_inner =
            |node: &SyntaxNode| matches!(node.kind(), SyntaxKind::Block | SyntaxKind::WhereClause);
        let mut inner =
            self.draft.token.parent_ancestors().filter(is_inner).filter(|_| !self.is_2024());
        inner.find_map(|node| ast::Component::cast(node.parent()?))?.name()
    }

    fn component(
        &mut self,
        item: Item,
        name: &str,
        component: &Component,
        purpose: &Purpose<'_>,
        is_remote: bool,
    ) {
        let body = self.draft.body();
        let symbol = Symbol::Member(item, component.name.clone());
        let lowest = if is_remote { Rank::Remote } else { Rank::Expected };
        let (kind, applied) = match &component.kind {
            ComponentKind::Instance { module, .. } => (CompletionKind::Instance, module),
            ComponentKind::Socket { definition, .. } => (CompletionKind::Socket, definition),
            ComponentKind::Signal | ComponentKind::Memory(_) => {
                let id = SignalId::new(component.signals.start);
                let offer = purpose
                    .rank(id, &body[id])
                    .map(|rank| self.signal(name, &body[id], purpose, rank.max(lowest)));
                return self.offers.extend(offer.map(|offer| offer.of(symbol)));
            }
        };
        let best = component.signal_ids().filter_map(|id| purpose.rank(id, &body[id])).min();
        let rank = match purpose.role {
            Role::Link if kind == CompletionKind::Socket => Rank::Expected,
            Role::Initial | Role::Line if best.is_none() => return,
            Role::Target if name == "it" => Rank::Expected,
            _ if best == Some(Rank::Expected) => Rank::Likely,
            _ => Rank::Usual,
        };
        let ty = applied.clone().map_or(Ty::Unknown, Ty::Named);
        self.offers.push(Offer::new(name, kind, rank.max(lowest)).of(symbol).typed(ty));
    }

    fn signal(&self, name: &str, signal: &Signal, purpose: &Purpose<'_>, rank: Rank) -> Offer {
        use SignalKind::*;
        let kind = if matches!(signal.kind, Wire | Reg | Memory | Line) {
            CompletionKind::Signal
        } else {
            CompletionKind::Port
        };
        let offer = Offer::new(name, kind, rank).typed(signal.ty.clone());
        match signal.kind {
            Memory if purpose.role != Role::Mention && !self.line_after.starts_with('[') => {
                offer.then_snippet("[dyn ${1:address}]")
            }
            Line if purpose.role == Role::Value && !self.line_before.ends_with('.') => {
                Offer { text: format!("tap {name}"), ..offer }
            }
            _ => offer,
        }
    }

    /// The ports, sockets or channels of what the path so far names.
    fn members(&mut self, earlier: &[SyntaxToken], purpose: &Purpose<'_>) -> Option<()> {
        let (db, body) = (self.db, self.draft.body());
        let Symbol::Member(_, name) = &self.draft.occurrence(earlier.first()?)?.symbol else {
            return None;
        };
        let component = body.components.iter().find(|component| component.name == *name)?;
        let owner: &Applied = self.draft.occurrence(earlier.last()?)?.ty.applied()?;
        let signature = signature(db, owner.item);
        let first = match earlier {
            [_, socket] => match &component.kind {
                ComponentKind::Instance { module, .. } => {
                    let sockets = &virdant_hir::signature(db, module.as_ref()?.item).sockets;
                    sockets.iter().find(|used| used.name == socket.text())?.ports.start
                }
                _ => return None,
            },
            _ => 0,
        };
        let ids = component.signal_ids().skip(first);
        for (port, id) in
            signature.ports.iter().zip(ids).filter(|(port, _)| !port.name.contains('.'))
        {
            let rank =
                purpose.rank(id, &body[id]).filter(|_| !port.is_added).unwrap_or(Rank::Remote);
            let declarer = signature.platform.filter(|_| port.is_added).unwrap_or(owner.item);
            let offer = self.signal(&port.name, &body[id], purpose, rank);
            self.offers.push(offer.of(Symbol::Member(declarer, port.name.clone())));
        }
        for socket in &signature.sockets {
            let ty =
                socket.definition.clone().map_or(Ty::Unknown, Ty::Named).substitute(owner.args());
            let offer = Offer::new(
                &*socket.name,
                CompletionKind::Socket,
                Rank::expected_if(purpose.role == Role::Link),
            );
            self.offers.push(offer.of(Symbol::Member(owner.item, socket.name.clone())).typed(ty));
        }
        Some(())
    }

    fn sibling_channels(&mut self) {
        let Some(item) = self.draft.item() else { return };
        let channel = self.draft.token.parent_ancestors().find_map(ast::Channel::cast);
        let own = channel
            .map(|channel| if channel.is_forward() { Direction::Out } else { Direction::In });
        for port in &signature(self.db, item).ports {
            let offer = Offer::new(
                &*port.name,
                CompletionKind::Port,
                Rank::expected_if(Some(port.direction) != own),
            );
            self.offers
                .push(offer.of(Symbol::Member(item, port.name.clone())).typed(port.ty.clone()));
        }
    }

    pub(super) fn fields_and_methods(&mut self, member: &ast::Member) {
        let Some(receiver) =
            member.receiver().and_then(|receiver| self.draft.type_of(receiver.syntax()))
        else {
            return;
        };
        let purpose = self.purpose(member.syntax(), Role::Value);
        if let Some(applied) = receiver.applied() {
            for field in &signature(self.db, applied.item).fields {
                let ty = field.ty.substitute(applied.args());
                let offer = Offer::new(&*field.name, CompletionKind::Field, purpose.rank_type(&ty));
                self.offers
                    .push(offer.of(Symbol::Member(applied.item, field.name.clone())).typed(ty));
            }
        }
        for (method, signature) in Method::of(self.db, receiver).filter(|_| self.rules.has_methods)
        {
            let offer = Offer::new(
                method.name,
                CompletionKind::Method,
                purpose.rank_type(&signature.result),
            );
            let offer = offer.of(Symbol::Method(method)).detail(method.display(
                self.db,
                &signature,
                self.draft.file,
            ));
            self.offers.push(
                self.called(
                    offer.typed(signature.result),
                    signature.parameter.map(|(name, _)| name),
                ),
            );
        }
    }

    fn functions(&mut self, expected: Option<&Ty>) {
        for function in Function::of(self.draft.edition) {
            let is_likely = expected.is_some_and(|expected| match function.result {
                "T" | "U" => false,
                result => result.split('[').next() == self.printer.ty(expected).split('[').next(),
            });
            let offer = Offer::new(
                function.name,
                CompletionKind::Function,
                if is_likely { Rank::Likely } else { Rank::Keyword },
            );
            let names = function
                .parameters
                .iter()
                .filter_map(|parameter| parameter.split([' ', '.']).next());
            self.offers.push(
                self.called(offer.of(Symbol::Function(function)).detail(function.display()), names),
            );
        }
        if self.is_2024() {
            self.reachable_items(Wanted::Kind(ItemKind::Function), expected);
        }
    }

    /// The pins of the module's platform that it has not declared yet.
    pub(super) fn platform_ports(&mut self, direction: Direction) {
        let Some(module) = self.draft.item() else { return };
        let Some(platform) = signature(self.db, module).platform else { return };
        let declared: FxHashSet<&Name> =
            self.draft.body().components.iter().map(|component| &component.name).collect();
        for port in &signature(self.db, platform).ports {
            if port.direction == direction && !declared.contains(&port.name) {
                let offer = Offer::new(&*port.name, CompletionKind::Port, Rank::Expected)
                    .typed(port.ty.clone());
                let ty = if self.ends_line() {
                    format!(" : {}", self.printer.ty(&port.ty))
                } else {
                    String::new()
                };
                self.offers.push(offer.of(Symbol::Member(platform, port.name.clone())).then(&ty));
            }
        }
    }
}
