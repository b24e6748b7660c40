//! A module's declarations: its signals, sockets and instances, and the ports that they make.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    SyntaxKind, SyntaxNode, TextRange,
    ast::{self, AstNode, Declared},
};

use super::{Checker, Goal, members::repeated, statements::Position};
use crate::{
    Access, Applied, Code, Component, ComponentId, ComponentKind, Direction, ItemKind, Member,
    Name, Port, Signal, SignalId, SignalKind, SocketUse, Ty,
    diagnostic::{Problem, Site},
    item::{name_of, name_range},
    signature,
};

pub(crate) struct Declaration {
    pub(crate) node: ast::Component,
    /// It stands in an `it` block or an arm, where it is a mistake but still declares its name.
    is_nested: bool,
}

/// Every declaration in a module or platform, in source order.
pub(crate) fn declarations(item: &ast::Item) -> Vec<Declaration> {
    fn search(parent: &SyntaxNode, is_nested: bool, found: &mut Vec<Declaration>) {
        use SyntaxKind::*;
        for node in parent.children() {
            match ast::Component::cast(node.clone()) {
                Some(component) => {
                    let block = component.has(Block).then(|| component.block()).flatten();
                    found.push(Declaration { node: component, is_nested });
                    block.into_iter().for_each(|block| search(block.syntax(), true, found));
                }
                None if matches!(node.kind(), When | Match | Let | OnBlock | Arm | Block) => {
                    search(&node, true, found)
                }
                None => {}
            }
        }
    }
    let mut found = Vec::new();
    item.block().into_iter().for_each(|block| search(block.syntax(), false, &mut found));
    found
}

/// A declaration without its doc comment, annotations and block.
fn head_range(node: &ast::Component) -> TextRange {
    let green = node.syntax().green();
    let mut offset = node.range().start();
    let mut head: Option<TextRange> = None;
    for child in green.children() {
        let range = TextRange::at(offset, child.text_len());
        offset = range.end();
        match SyntaxKind::from(child.kind()) {
            SyntaxKind::Block => break,
            kind if kind.is_trivia() || kind == SyntaxKind::Annotation => {}
            _ => head = Some(head.map_or(range, |head| head.cover(range))),
        }
    }
    head.unwrap_or(node.range())
}

pub(crate) fn signal_kind(node: &ast::Component) -> (SignalKind, Option<Direction>) {
    use SyntaxKind::*;
    match node.first_token().map(|keyword| keyword.kind()) {
        Some(IncomingKw | ImplicitKw) => (SignalKind::Incoming, Some(Direction::In)),
        Some(OutgoingKw) if node.has(WireKw) => (SignalKind::OutgoingWire, Some(Direction::Out)),
        Some(OutgoingKw) if node.has(RegKw) => (SignalKind::OutgoingReg, Some(Direction::Out)),
        Some(OutgoingKw) => (SignalKind::Outgoing, Some(Direction::Out)),
        Some(RegKw) => (SignalKind::Reg, None),
        Some(BusKw) => (SignalKind::Line, Some(Direction::InOut)),
        Some(NetKw) => (SignalKind::Line, None),
        _ => (SignalKind::Wire, None),
    }
}

impl Checker<'_> {
    pub(super) fn module(&mut self, node: &ast::Item) {
        let declarations = declarations(node);
        for declaration in &declarations {
            self.declare(declaration);
        }
        for id in self.ambiguous.clone() {
            self.excuse(self.body[id].signals.clone());
        }
        self.conform_to_platform(node);
        if self.goal == Goal::Signature {
            return;
        }
        if self.rules.has_plain_names && !self.signature.sockets.is_empty() {
            self.clashing_ports();
        }
        self.external_annotations(node);
        let nodes = || {
            declarations
                .iter()
                .enumerate()
                .map(|(index, declaration)| (ComponentId::new(index), &declaration.node))
        };
        nodes().for_each(|(id, node)| self.clock_of(id, node));
        let mut statements = Vec::new();
        if let Some(block) = node.block() {
            self.block(&block, Position::default(), &mut statements);
        }
        self.body.statements = statements;
        nodes().for_each(|(id, node)| self.clock_of_memory(id, node));
    }

    fn declare(&mut self, declaration: &Declaration) {
        let node = &declaration.node;
        let id = ComponentId::new(self.body.components.len());
        let (name, start) = (name_of(node), self.body.signals.len());
        let is_sound = self.claim_name(declaration, &name, id);
        let (kind, ty) = match node.syntax().kind() {
            SyntaxKind::Signal => self.declare_signal(node, &name, is_sound),
            SyntaxKind::SocketDecl => self.declare_socket(node, &name, is_sound),
            _ if self.goal == Goal::Signature => (ComponentKind::Signal, Ty::Unknown),
            SyntaxKind::Memory => self.declare_memory(node, &name),
            _ => self.declare_instance(node, &name),
        };
        let signals = start..self.body.signals.len();
        if !is_sound {
            self.excuse(signals.clone());
        }
        if let Some(token) = (self.goal == Goal::Index).then(|| node.name()).flatten() {
            self.record_member(&token, Access::Declare, &ty, self.item);
            if matches!(kind, ComponentKind::Signal | ComponentKind::Memory(_)) {
                self.record_signal(SignalId::new(start));
            }
        }
        let docs = node.has(SyntaxKind::DocComment).then(|| node.docs()).flatten().map(Into::into);
        self.body.components.push(Component {
            name,
            name_range: name_range(node),
            range: head_range(node),
            docs,
            kind,
            signals,
        });
    }

    /// Returns whether the declaration stands where it may, under a name of its own.
    fn claim_name(&mut self, declaration: &Declaration, name: &Name, id: ComponentId) -> bool {
        let node = &declaration.node;
        let first = *self.components.entry(name.clone()).or_insert(id);
        if first != id || name.is_empty() {
            self.ambiguous.extend((first != id).then_some(first));
            let problem = node.name().map(|token| {
                repeated("signal, instance or socket", &token, self.body[first].name_range)
            });
            self.body.problems.extend(problem);
            return false;
        }
        let port = (node.syntax().kind() == SyntaxKind::Signal).then(|| signal_kind(node));
        let message = match port {
            _ if declaration.is_nested => {
                "a declaration belongs directly in the module, not in a block or an arm"
            }
            Some((SignalKind::Incoming | SignalKind::Outgoing, _)) => return true,
            _ if self.info.kind == ItemKind::Platform => {
                "a platform holds only plain `incoming` and `outgoing` ports"
            }
            _ if self.holds_only_ports() && node.syntax().kind() != SyntaxKind::SocketDecl => {
                "an `ext mod` holds only ports and sockets"
            }
            _ => return true,
        };
        self.error(Code::MisplacedStatement, head_range(node), message);
        false
    }

    pub(super) fn holds_only_ports(&self) -> bool {
        self.info.kind == ItemKind::Platform
            || (self.info.is_ext && self.rules.ext_holds_only_ports)
    }

    pub(super) fn add_signal(&mut self, path: Name, ty: Ty, kind: SignalKind) -> SignalId {
        let component = ComponentId::new(self.body.components.len());
        self.body.signals.push(Signal {
            path,
            ty,
            kind,
            component,
            clock: None,
            initial: None,
            is_read: false,
            is_excused: false,
        });
        SignalId::new(self.body.signals.len() - 1)
    }

    pub(super) fn excuse(&mut self, signals: std::ops::Range<usize>) {
        self.body.signals[signals].iter_mut().for_each(|signal| signal.is_excused = true);
    }

    fn declare_signal(
        &mut self,
        node: &ast::Component,
        name: &Name,
        is_sound: bool,
    ) -> (ComponentKind, Ty) {
        let (kind, direction) = signal_kind(node);
        let is_needed = self.goal != Goal::Signature || direction.is_some();
        let ty = if is_needed { self.resolve_type(node.ty()) } else { Ty::Unknown };
        let signal = self.add_signal(name.clone(), ty.clone(), kind);
        if let Some(direction) = direction.filter(|_| is_sound) {
            self.signature.members.insert(name.clone(), Member::Port(self.signature.ports.len()));
            let has_default = node.has(SyntaxKind::DefaultClause);
            self.signature
                .ports
                .push(Port { has_default, ..Port::new(name.clone(), ty.clone(), direction) });
            self.body.ports.push(signal);
        }
        (ComponentKind::Signal, ty)
    }

    fn declare_socket(
        &mut self,
        node: &ast::Component,
        name: &Name,
        is_sound: bool,
    ) -> (ComponentKind, Ty) {
        let is_client = [SyntaxKind::ClientKw, SyntaxKind::MasterKw, SyntaxKind::ForwardKw]
            .into_iter()
            .any(|word| node.has(word));
        let definition = self.resolve_definition(node.ty(), ItemKind::Socket);
        let first_port = self.signature.ports.len();
        for (channel, ty) in self.ports_of(definition.as_ref()) {
            let direction = if is_client { channel.direction } else { channel.direction.flipped() };
            let path = smol_str::format_smolstr!("{name}.{}", channel.name);
            let kind =
                if direction == Direction::Out { SignalKind::Sink } else { SignalKind::Source };
            let signal = self.add_signal(path.clone(), ty.clone(), kind);
            if is_sound {
                self.signature.ports.push(Port::new(path, ty, direction));
                self.body.ports.push(signal);
            }
        }
        if is_sound {
            let ports = first_port..self.signature.ports.len();
            self.signature
                .members
                .insert(name.clone(), Member::Socket(self.signature.sockets.len()));
            self.signature.sockets.push(SocketUse {
                name: name.clone(),
                definition: definition.clone(),
                is_client,
                ports,
            });
        }
        (
            ComponentKind::Socket { definition: definition.clone(), is_client },
            definition.map_or(Ty::Unknown, Ty::Named),
        )
    }

    fn declare_instance(&mut self, node: &ast::Component, name: &Name) -> (ComponentKind, Ty) {
        let module = self.resolve_definition(node.ty(), ItemKind::Module);
        let first = self.body.signals.len();
        for (port, ty) in self.ports_of(module.as_ref()) {
            let kind = match port.direction {
                Direction::In => SignalKind::Sink,
                Direction::Out => SignalKind::Source,
                Direction::InOut => SignalKind::Line,
            };
            self.add_signal(smol_str::format_smolstr!("{name}.{}", port.name), ty, kind);
        }
        let db = self.db;
        // An instance that holds its own parent has no meaning, so its ports need no drivers.
        if module.as_ref().is_some_and(|module| module.item == self.item) {
            self.excuse(first..self.body.signals.len());
        }
        let may_be_ext = module.as_ref().is_none_or(|module| module.item.info(db).is_ext);
        let parameters = if may_be_ext { self.parameters(node).into() } else { Box::default() };
        (
            ComponentKind::Instance { module: module.clone(), parameters },
            module.map_or(Ty::Unknown, Ty::Named),
        )
    }

    fn clashing_ports(&mut self) {
        let mut owners = FxHashMap::default();
        for &port in &self.body.ports {
            let flat = self.body[port].path.replace('.', "__");
            let first = *owners.entry(flat.clone()).or_insert(port);
            if first != port {
                let place = |signal: SignalId| self.body[self.body[signal].component].name_range;
                let message = format!(
                    "`{}` and `{}` would both be the Verilog port `{flat}`",
                    self.body[first].path, self.body[port].path
                );
                let problem = Problem::new(Code::DuplicateName, place(port), message)
                    .related(Site::Here(place(first)), "the first is here");
                self.body.problems.push(problem);
            }
        }
    }
}

impl<'db> Checker<'db> {
    /// The ports of a module or socket definition, each with its type under the arguments.
    fn ports_of(&self, owner: Option<&Applied>) -> Vec<(&'db Port, Ty)> {
        let Some(owner) = owner else { return Vec::new() };
        signature(self.db, owner.item)
            .ports
            .iter()
            .map(|port| (port, port.ty.substitute(owner.args())))
            .collect()
    }
}
