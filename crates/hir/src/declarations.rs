//! The declarations in a module's syntax, before any name is resolved.

use virdant_syntax::{
    SyntaxKind, SyntaxNode, TextRange,
    ast::{self, AstNode},
};

use crate::{Direction, ItemRange, SignalKind, source_map::NodeInItem};

pub(crate) struct Declaration {
    pub(crate) node: ast::Component,
    pub(crate) placement: Placement,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Placement {
    InModule,
    /// In an `it` block or an arm. That is an error, but the name is still declared.
    Nested,
}

/// Every declaration in a module or platform, in source order.
pub(crate) fn declarations(item: &ast::Item) -> Vec<Declaration> {
    let mut declarations = Vec::new();
    if let Some(block) = item.block() {
        collect(block.syntax(), Placement::InModule, &mut declarations);
    }
    declarations
}

fn collect(parent: &SyntaxNode, placement: Placement, declarations: &mut Vec<Declaration>) {
    for node in parent.children().by_kind(may_hold_declarations) {
        if holds_statements(node.kind()) {
            collect(&node, Placement::Nested, declarations);
        } else if let Some(component) = ast::Component::cast(node) {
            let block = component.block();
            declarations.push(Declaration { node: component, placement });
            if let Some(block) = block {
                collect(block.syntax(), Placement::Nested, declarations);
            }
        }
    }
}

/// Whether a module may declare an instance. This is much faster than listing its declarations,
/// because it reads the stored tree directly, and makes no `SyntaxNode`s.
pub(crate) fn may_have_instances(module: &ast::Item) -> bool {
    let module = module.syntax().green();
    let mut pending = vec![&*module];
    while let Some(parent) = pending.pop() {
        for child in parent.children().filter_map(|child| child.into_node()) {
            let kind = SyntaxKind::from(child.kind());
            if kind == SyntaxKind::Instance {
                return true;
            }
            if may_hold_declarations(kind) {
                pending.push(child);
            }
        }
    }
    false
}

fn may_hold_declarations(kind: SyntaxKind) -> bool {
    holds_statements(kind) || ast::Component::can_cast(kind)
}

fn holds_statements(kind: SyntaxKind) -> bool {
    use SyntaxKind::{Arm, Block, Let, Match, OnBlock, When};
    matches!(kind, When | Match | Let | OnBlock | Arm | Block)
}

/// A declaration without its doc comment, annotations and block.
pub(crate) fn head_range(node: &ast::Component) -> ItemRange {
    let mut offset = node.range().start();
    let mut head: Option<TextRange> = None;
    for child in node.syntax().green().children() {
        let range = TextRange::at(offset, child.text_len());
        offset = range.end();
        let kind = SyntaxKind::from(child.kind());
        if kind == SyntaxKind::Block {
            break;
        }
        if !kind.is_trivia() && kind != SyntaxKind::Annotation {
            head = Some(head.unwrap_or(range).cover(range));
        }
    }
    match head {
        Some(head) => ItemRange::new(head),
        None => node.item_range(),
    }
}

/// What the keywords of a port, wire, register or tristate line declare.
#[derive(Clone, Copy)]
pub(crate) struct SignalKeywords {
    pub(crate) kind: SignalKind,
    /// `None` if the signal is no port.
    pub(crate) direction: Option<Direction>,
}

impl SignalKeywords {
    pub(crate) fn of(node: &ast::Component) -> SignalKeywords {
        use SyntaxKind::{BusKw, ImplicitKw, IncomingKw, NetKw, OutgoingKw, RegKw, WireKw};
        let port = |kind, direction| SignalKeywords { kind, direction: Some(direction) };
        let internal = |kind| SignalKeywords { kind, direction: None };
        match node.first_token().map(|keyword| keyword.kind()) {
            Some(IncomingKw | ImplicitKw) => port(SignalKind::Incoming, Direction::In),
            Some(OutgoingKw) if node.has(WireKw) => port(SignalKind::OutgoingWire, Direction::Out),
            Some(OutgoingKw) if node.has(RegKw) => port(SignalKind::OutgoingReg, Direction::Out),
            Some(OutgoingKw) => port(SignalKind::Outgoing, Direction::Out),
            Some(BusKw) => port(SignalKind::Line, Direction::InOut),
            Some(NetKw) => internal(SignalKind::Line),
            Some(RegKw) => internal(SignalKind::Reg),
            _ => internal(SignalKind::Wire),
        }
    }
}

/// Whether a socket is declared as `client`, `master` or `forward`.
pub(crate) fn is_client_socket(node: &ast::Component) -> bool {
    node.has(SyntaxKind::ClientKw)
        || node.has(SyntaxKind::MasterKw)
        || node.has(SyntaxKind::ForwardKw)
}
