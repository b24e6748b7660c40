//! The signature of a module or platform: its ports and sockets, and none of its logic.

use rustc_hash::FxHashSet;
use smol_str::format_smolstr;
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
};

use super::platforms;
use crate::{
    Applied, Db, Direction, Domain, ItemKind, Member, Name, Port, SignalKind, Signature, SocketUse,
    Ty,
    check::{context::Context, resolve::TypeResolver, scope::Scope},
    declarations::{Declaration, Placement, SignalKeywords, declarations, is_client_socket},
    item::name_of,
    signature,
};

pub(in crate::check) fn ports(cx: &mut Context<'_>, node: &ast::Item) -> Signature {
    let mut signature = Signature::default();
    let mut names = FxHashSet::default();
    let mut clock_clauses = Vec::new();
    for declaration in declarations(node) {
        let name = name_of(&declaration.node);
        let has_own_name = names.insert(name.clone()) && !name.is_empty();
        if !has_own_name || misplacement(cx, &declaration).is_some() {
            continue;
        }
        match declaration.node.syntax().kind() {
            SyntaxKind::Signal => {
                let position = signature.ports.len();
                add_port(cx, &mut signature, &declaration.node, name);
                let is_clock = signature.ports.get(position).is_some_and(|it| it.ty == Ty::Clock);
                if is_clock && let Some(clause) = declaration.node.depends() {
                    clock_clauses.push((position, clause));
                }
            }
            SyntaxKind::SocketDecl => add_socket(cx, &mut signature, &declaration.node, name),
            _ => {}
        }
    }
    // A clause may name a port that is declared further down.
    for (position, clause) in clock_clauses {
        signature.ports[position].depends_on = ports_named_by(&signature, &clause);
    }
    platforms::add_omitted_ports(cx, node, &mut signature);
    signature
}

/// The positions of the ports that a `dependson` clause lists.
fn ports_named_by(signature: &Signature, clause: &ast::DependsClause) -> Vec<usize> {
    let mut positions = Vec::new();
    for path in clause.paths() {
        let name = path_text(&path);
        positions.extend(signature.ports.iter().position(|port| port.name == name));
    }
    positions
}

/// A path without any white space or comments in it.
fn path_text(path: &ast::Path) -> Name {
    let segments: Vec<String> = path.segments().map(|name| name.text().to_owned()).collect();
    segments.join(".").into()
}

/// Why a declaration may not stand where it does. Such a declaration makes no port.
#[derive(Clone, Copy)]
pub(in crate::check) enum Misplacement {
    Nested,
    InPlatform,
    InExtModule,
}

pub(super) fn misplacement(cx: &Context<'_>, declaration: &Declaration) -> Option<Misplacement> {
    if declaration.placement == Placement::Nested {
        return Some(Misplacement::Nested);
    }
    if !cx.holds_only_ports() {
        return None;
    }
    let node = &declaration.node;
    let is_plain_port = node.syntax().kind() == SyntaxKind::Signal
        && matches!(SignalKeywords::of(node).kind, SignalKind::Incoming | SignalKind::Outgoing);
    if is_plain_port {
        None
    } else if cx.info.kind == ItemKind::Platform {
        Some(Misplacement::InPlatform)
    } else if node.syntax().kind() == SyntaxKind::SocketDecl {
        None
    } else {
        Some(Misplacement::InExtModule)
    }
}

fn add_port(cx: &mut Context<'_>, signature: &mut Signature, node: &ast::Component, name: Name) {
    let Some(direction) = SignalKeywords::of(node).direction else { return };
    let ty = TypeResolver::new(cx, &Scope::default()).ty(node.ty());
    signature.members.insert(name.clone(), Member::Port(signature.ports.len()));
    signature.ports.push(Port {
        domain: declared_domain(node, node.on()),
        has_default: node.has(SyntaxKind::DefaultClause),
        ..Port::new(name, ty, direction)
    });
}

fn add_socket(cx: &mut Context<'_>, signature: &mut Signature, node: &ast::Component, name: Name) {
    let is_client = is_client_socket(node);
    let definition =
        TypeResolver::new(cx, &Scope::default()).definition(node.ty(), ItemKind::Socket);
    let first_port = signature.ports.len();
    if let Some(definition) = &definition {
        signature.ports.extend(socket_ports(cx.db, node, &name, definition));
    }
    let ports = first_port..signature.ports.len();
    signature.members.insert(name.clone(), Member::Socket(signature.sockets.len()));
    signature.sockets.push(SocketUse { name, definition, is_client, ports });
}

/// The ports that a module gets by declaring the socket `node`: one for each channel.
pub(super) fn socket_ports(
    db: &dyn Db,
    node: &ast::Component,
    name: &str,
    definition: &Applied,
) -> Vec<Port> {
    let mut ports = ports_under(db, name, definition);
    if !is_client_socket(node) {
        for port in &mut ports {
            port.direction = port.direction.flipped();
        }
    }
    ports
}

/// The ports of a module, or the channels of a socket definition, as seen through an instance or
/// socket called `name`. The port `x : T on clock` becomes `name.x : Bit on name.clock`.
pub(super) fn ports_under(db: &dyn Db, name: &str, owner: &Applied) -> Vec<Port> {
    let declared = &signature(db, owner.item).ports;
    let mut ports = Vec::with_capacity(declared.len());
    for port in declared {
        let path = format_smolstr!("{name}.{}", port.name);
        let ty = port.ty.substitute(owner.args());
        let domain = match &port.domain {
            Domain::On(clock) => Domain::On(format_smolstr!("{name}.{clock}")),
            other => other.clone(),
        };
        ports.push(Port { domain, ..Port::new(path, ty, port.direction) });
    }
    ports
}

/// What the `on` or `async` clause of a port or channel says.
pub(super) fn declared_domain(node: &impl AstNode, on: Option<ast::OnClause>) -> Domain<Name> {
    if let Some(ast::Expr::Path(clock)) = on.and_then(|on| on.clock()) {
        return Domain::On(path_text(&clock));
    }
    if node.has(SyntaxKind::AsyncClause) { Domain::Async } else { Domain::Unstated }
}

/// What a channel of one of its own sockets is to a module.
pub(super) fn kind_of_own_channel(direction: Direction) -> SignalKind {
    if direction == Direction::Out { SignalKind::Sink } else { SignalKind::Source }
}

/// What an instance's port is to the module that holds the instance.
pub(super) fn kind_of_instance_port(direction: Direction) -> SignalKind {
    match direction {
        Direction::In => SignalKind::Sink,
        Direction::Out => SignalKind::Source,
        Direction::InOut => SignalKind::Line,
    }
}
