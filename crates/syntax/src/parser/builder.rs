//! Builds the green tree, and shares its equal parts.
//!
//! rowan's own builder does the same, but hashes every token to do so. Most tokens are a symbol,
//! a keyword or one space, which this one finds in a table by their kind.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxHashMap;

use crate::SyntaxKind;

type GreenElement = NodeOrToken<GreenNode, GreenToken>;

/// Only nodes with at most this many children are shared, as in rowan. That covers `Word[8]` and
/// most paths, and larger nodes seldom repeat.
const MAX_SHARED_CHILDREN: usize = 3;

/// Where a node starts: how many finished elements come before it.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint(usize);

/// A node's kind and the addresses of its children. Equal children are shared, so equal nodes have
/// equal keys.
#[derive(PartialEq, Eq, Hash)]
struct NodeKey {
    kind: SyntaxKind,
    children: [usize; MAX_SHARED_CHILDREN],
}

pub(super) struct Builder<'t> {
    /// The finished elements that have no parent yet.
    elements: Vec<GreenElement>,
    /// For each kind, the token with its usual text.
    fixed_tokens: Vec<Option<GreenToken>>,
    other_tokens: FxHashMap<(SyntaxKind, &'t str), GreenToken>,
    nodes: FxHashMap<NodeKey, GreenNode>,
}

impl<'t> Builder<'t> {
    pub(super) fn new() -> Builder<'t> {
        Builder {
            elements: Vec::new(),
            fixed_tokens: vec![None; SyntaxKind::SourceFile as usize],
            other_tokens: FxHashMap::default(),
            nodes: FxHashMap::default(),
        }
    }

    pub(super) fn token(&mut self, kind: SyntaxKind, text: &'t str) {
        let new_token = || GreenToken::new(kind.into(), text);
        let token = if kind.text().is_some() || text == " " {
            self.fixed_tokens[kind as usize].get_or_insert_with(new_token)
        } else {
            self.other_tokens.entry((kind, text)).or_insert_with(new_token)
        };
        self.elements.push(token.clone().into());
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.elements.len())
    }

    /// Makes the elements since `start` the children of a new node.
    pub(super) fn node(&mut self, kind: SyntaxKind, Checkpoint(start): Checkpoint) {
        let key = NodeKey::new(kind, &self.elements[start..]);
        let mut new_node = || GreenNode::new(kind.into(), self.elements.drain(start..));
        let node = match key {
            Some(key) => self.nodes.entry(key).or_insert_with(new_node).clone(),
            None => new_node(),
        };
        self.elements.truncate(start);
        self.elements.push(node.into());
    }

    /// Makes all elements the children of the root.
    pub(super) fn finish(self) -> GreenNode {
        GreenNode::new(SyntaxKind::SourceFile.into(), self.elements)
    }
}

impl NodeKey {
    /// `None` if the node is too large to share.
    fn new(kind: SyntaxKind, children: &[GreenElement]) -> Option<NodeKey> {
        if children.len() > MAX_SHARED_CHILDREN {
            return None;
        }
        let mut key = NodeKey { kind, children: [0; MAX_SHARED_CHILDREN] };
        for (address, child) in key.children.iter_mut().zip(children) {
            *address = match child {
                NodeOrToken::Node(node) => std::ptr::from_ref(&**node).addr(),
                NodeOrToken::Token(token) => std::ptr::from_ref(&**token).addr(),
            };
        }
        Some(key)
    }
}
