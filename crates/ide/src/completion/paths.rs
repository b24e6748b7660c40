//! The segments of a path: bindings, signals, instances, sockets, ports and channels.

use rustc_hash::FxHashSet;
use virdant_hir::{
    Direction, GenericKind, Item, ItemKind, Name, SignalKind, Symbol, Ty,
    semantics::{Component, ComponentKind, Signal},
};
use virdant_syntax::{
    Form, SyntaxKind, SyntaxToken,
    ast::{self, AstNode},
};

use super::{
    Completer, CompletionKind,
    offer::{Offer, Rank},
    place::PathRole,
};

/// What a path is wanted for, which decides the rank of each signal.
struct Purpose<'a> {
    role: PathRole,
    expected: Option<&'a Ty>,
    /// The signals that would be a mistake here. For a target, these have a driver already. For a
    /// value, it is the signal that the value drives, which would make a loop.
    unwanted: FxHashSet<Signal<'a>>,
}

impl Purpose<'_> {
    /// `None` if the signal cannot stand here at all.
    fn rank(&self, signal: Signal<'_>) -> Option<Rank> {
        let kind = signal.kind();
        let is_unwanted = self.unwanted.contains(&signal);
        Some(match self.role {
            PathRole::Value if kind.is_sink() || is_unwanted => Rank::Remote,
            PathRole::Value => Rank::of_value(signal.ty(), self.expected),
            PathRole::Target if !kind.is_source() => Rank::expected_if(!is_unwanted),
            PathRole::Initial if kind.is_register() => Rank::expected_if(!signal.has_initial()),
            PathRole::Line if kind == SignalKind::Line => Rank::Expected,
            PathRole::Mention if kind.is_sink() => Rank::Remote,
            PathRole::Mention => Rank::Usual,
            _ => return None,
        })
    }
}

impl<'a> Completer<'a> {
    pub(super) fn path(&mut self, path: &ast::Path, role: PathRole) {
        if self.is_in(ItemKind::Socket) {
            self.sibling_channels();
            return;
        }
        let unwanted = match role {
            PathRole::Target => self.driven_signals(),
            _ => FxHashSet::from_iter(self.signal_driven_by(path)),
        };
        let purpose = Purpose { role, expected: self.type_that_fits(path.syntax()), unwanted };
        let earlier: Vec<SyntaxToken> =
            path.segments().take_while(|segment| *segment != self.draft.stand_in).collect();
        if !earlier.is_empty() {
            self.offers.extend(self.after_dot(&earlier, &purpose).unwrap_or_default());
            return;
        }
        if role == PathRole::Value {
            self.bindings(purpose.expected);
        }
        self.components(&purpose);
        // If a dot follows the cursor, the name can only be an instance or a socket.
        if role == PathRole::Value && path.segments().count() == 1 {
            self.values_of(purpose.expected);
            self.functions(purpose.expected);
            self.expression_keywords(path.syntax(), purpose.expected);
        }
    }

    /// The signals that a statement can start with.
    pub(super) fn driver_targets(&mut self) {
        let unwanted = self.driven_signals();
        self.components(&Purpose { role: PathRole::Target, expected: None, unwanted });
    }

    /// The pins of the module's platform that it has not declared yet.
    pub(super) fn platform_ports(&mut self, direction: Direction) {
        let Some(item) = self.draft.item() else { return };
        let Some(platform) = self.sema.platform_of(item) else { return };
        let Some(module) = self.checked() else { return };
        let declared: FxHashSet<&Name> = module.components().map(Component::name).collect();
        for port in self.sema.ports(platform) {
            if port.direction != direction || declared.contains(&port.name) {
                continue;
            }
            let mut offer = Offer::new(port.name.as_str(), CompletionKind::Port, Rank::Expected)
                .with_symbol(Symbol::Member(platform, port.name.clone()))
                .with_type(port.ty.clone());
            if self.ends_line() {
                offer = offer.append(&format!(" : {}", self.printer.ty(&port.ty)));
            }
            self.offers.push(offer);
        }
    }

    fn driven_signals(&self) -> FxHashSet<Signal<'a>> {
        match self.checked() {
            Some(module) => module.signals_driven_beside(self.draft.stand_in.text_range()),
            None => FxHashSet::default(),
        }
    }

    /// The target of the `:=` around `path`. A register may well read itself, so `<=` has none.
    fn signal_driven_by(&self, path: &ast::Path) -> Option<Signal<'a>> {
        let driver = path.syntax().ancestors().find_map(ast::Driver::cast)?;
        match driver.target()? {
            ast::Expr::Path(target) if driver.has(SyntaxKind::ColonEq) => {
                self.checked()?.signal_of(&target)
            }
            _ => None,
        }
    }

    /// The locals and the `Nat` parameters in scope.
    fn bindings(&mut self, expected: Option<&Ty>) {
        let Some(item) = self.checked() else { return };
        for local in item.locals_visible_at(self.draft.stand_in.text_range()) {
            let rank = Rank::of_value(local.ty(), expected);
            let offer = Offer::new(local.name().as_str(), CompletionKind::Binding, rank);
            self.offers.push(offer.with_type(local.ty().clone()));
        }
        self.generics(GenericKind::Nat, Rank::Usual);
    }

    /// `it`, then what the module declares.
    fn components(&mut self, purpose: &Purpose<'_>) {
        let Some(module) = self.checked() else { return };
        // A binding hides a component, and the first of two components hides the second.
        let mut taken: FxHashSet<Name> =
            self.offers.iter().map(|offer| Name::new(&offer.label)).collect();
        let mut it = None;
        if self.allows(Form::BlockAfterDeclaration) {
            it = module.it_at(&self.draft.stand_in);
        }
        if let Some(it) = it
            && taken.insert("it".into())
        {
            self.offers.extend(self.component_offer(module.item(), "it", it, purpose));
        }
        for component in module.components() {
            let name = component.name();
            if name.is_empty() || !taken.insert(name.clone()) {
                continue;
            }
            let Some(mut offer) = self.component_offer(module.item(), name, component, purpose)
            else {
                continue;
            };
            // In its own block, a component is driven as `it`.
            if Some(component) == it && purpose.role != PathRole::Value {
                offer.rank = Rank::Remote;
            }
            self.offers.push(offer);
        }
    }

    /// `label` is the component's name, or `it`.
    fn component_offer(
        &self,
        module: Item,
        label: &str,
        component: Component<'_>,
        purpose: &Purpose<'_>,
    ) -> Option<Offer> {
        let symbol = Symbol::Member(module, component.name().clone());
        let kind = match component.kind() {
            ComponentKind::Instance => CompletionKind::Instance,
            ComponentKind::Socket => CompletionKind::Socket,
            ComponentKind::Signal | ComponentKind::Memory => {
                let signal = component.signals().next()?;
                let offer = self.signal_offer(label, signal, purpose.role, purpose.rank(signal)?);
                return Some(offer.with_symbol(symbol));
            }
        };
        // An instance or a socket is as useful as the best signal that it leads to.
        let best = component.signals().filter_map(|signal| purpose.rank(signal)).min();
        let rank = match purpose.role {
            PathRole::Link if kind == CompletionKind::Socket => Rank::Expected,
            PathRole::Initial | PathRole::Line if best.is_none() => return None,
            PathRole::Target if label == "it" => Rank::Expected,
            _ if best == Some(Rank::Expected) => Rank::Likely,
            _ => Rank::Usual,
        };
        let ty = component.definition().cloned().map_or(Ty::Unknown, Ty::Named);
        Some(Offer::new(label, kind, rank).with_symbol(symbol).with_type(ty))
    }

    /// A signal in the form that uses it: a memory with an address, and a line with `tap`.
    fn signal_offer(&self, label: &str, signal: Signal<'_>, role: PathRole, rank: Rank) -> Offer {
        use SignalKind::{Line, Memory, Reg, Wire};
        let kind = match signal.kind() {
            Wire | Reg | Memory | Line => CompletionKind::Signal,
            _ => CompletionKind::Port,
        };
        let offer = Offer::new(label, kind, rank).with_type(signal.ty().clone());
        match signal.kind() {
            Memory if role != PathRole::Mention && !self.line_after.starts_with('[') => {
                offer.append_snippet("[dyn ${1:address}]")
            }
            Line if role == PathRole::Value && !self.line_before.ends_with('.') => {
                Offer { text: format!("tap {label}"), ..offer }
            }
            _ => offer,
        }
    }

    /// The ports, sockets or channels of what the `earlier` segments of a path name.
    fn after_dot(&self, earlier: &[SyntaxToken], purpose: &Purpose<'_>) -> Option<Vec<Offer>> {
        let sema = self.sema;
        let module = self.checked()?;
        let Symbol::Member(_, head) = module.occurrence_of(earlier.first()?)?.symbol else {
            return None;
        };
        let component = module.component_named(head)?;
        let owner = module.occurrence_of(earlier.last()?)?.ty.applied()?;
        let signals: Vec<Signal<'_>> = match earlier {
            [_instance, socket] => component.signals_of_socket(socket.text())?.collect(),
            _ => component.signals().collect(),
        };

        let mut offers = Vec::new();
        for (port, signal) in sema.ports(owner.item).iter().zip(signals) {
            if port.is_channel() {
                continue;
            }
            let mut rank = purpose.rank(signal).unwrap_or(Rank::Remote);
            let mut declarer = owner.item;
            // The platform adds this port, and the module does not declare it. So the user is
            // unlikely to mean it.
            if port.is_added {
                rank = Rank::Remote;
                declarer = sema.platform_of(owner.item).unwrap_or(owner.item);
            }
            let offer = self.signal_offer(&port.name, signal, purpose.role, rank);
            offers.push(offer.with_symbol(Symbol::Member(declarer, port.name.clone())));
        }
        for socket in sema.sockets(owner.item) {
            let rank = Rank::expected_if(purpose.role == PathRole::Link);
            let offer = Offer::new(socket.name.as_str(), CompletionKind::Socket, rank)
                .with_symbol(Symbol::Member(owner.item, socket.name.clone()))
                .with_type(socket.ty().substitute(owner.args()));
            offers.push(offer);
        }
        Some(offers)
    }

    /// In a socket definition, a channel depends on channels that flow the other way.
    fn sibling_channels(&mut self) {
        let Some(socket) = self.draft.item() else { return };
        let channel = self.draft.stand_in.parent_ancestors().find_map(ast::Channel::cast);
        let own_direction = channel
            .map(|channel| if channel.is_forward() { Direction::Out } else { Direction::In });
        for port in self.sema.ports(socket) {
            let rank = Rank::expected_if(Some(port.direction) != own_direction);
            let offer = Offer::new(port.name.as_str(), CompletionKind::Port, rank)
                .with_symbol(Symbol::Member(socket, port.name.clone()))
                .with_type(port.ty.clone());
            self.offers.push(offer);
        }
    }
}
