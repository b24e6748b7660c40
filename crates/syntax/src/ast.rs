//! Typed views of the tree.
//!
//! Every accessor allows for its part to be missing, since half-typed code is normal. Names are
//! bare `Ident` tokens. A declaration's node includes its doc comment, its annotations and its `;`.
//!
//! rowan allocates a `SyntaxNode` or `SyntaxToken` for each child that an iterator passes, and the
//! checker calls these accessors for every node. So they search by kind, which allocates only for
//! the child that fits.

mod docs;
mod expressions;
mod items;
mod macros;
mod statements;

pub use expressions::*;
pub use items::*;
pub use statements::*;

use crate::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

/// A view of a node. rowan has a trait like this one, but its users would have to import a second
/// trait for the helpers below.
pub trait AstNode: Sized {
    /// Whether a node of this kind has this view.
    fn can_cast(kind: SyntaxKind) -> bool;

    fn cast(node: SyntaxNode) -> Option<Self>;

    fn syntax(&self) -> &SyntaxNode;

    fn range(&self) -> TextRange {
        self.syntax().text_range()
    }

    /// The first token of this kind directly in the node.
    fn token(&self, kind: SyntaxKind) -> Option<SyntaxToken> {
        token(self.syntax(), kind)
    }

    /// Whether a token or node of this kind is directly in the node.
    fn has(&self, kind: SyntaxKind) -> bool {
        self.syntax().green().children().any(|child| child.kind() == kind.into())
    }

    /// The first token directly in the node that is not trivia: its keyword or operator.
    fn first_token(&self) -> Option<SyntaxToken> {
        self.syntax().first_child_or_token_by_kind(&SyntaxKind::is_significant_token)?.into_token()
    }
}

/// Something that declares a name, and may have a doc comment and annotations.
pub trait Declared: AstNode {
    fn name(&self) -> Option<SyntaxToken> {
        self.token(SyntaxKind::Ident)
    }

    /// The doc comment's lines without their markers. In edition 2024, the `//` lines right above.
    fn docs(&self) -> Option<String> {
        docs::of_declaration(self.syntax())
    }

    fn annotations(&self) -> impl Iterator<Item = Annotation> {
        children(self.syntax())
    }
}

/// The tokens directly in `node`, without comments and white space.
pub fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    let significant = node.children_with_tokens().by_kind(SyntaxKind::is_significant_token);
    significant.filter_map(|child| child.into_token())
}

/// The first token of this kind directly in `node`.
pub fn token(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    node.first_child_or_token_by_kind(&|child| child == kind)?.into_token()
}

fn children<N: AstNode>(node: &SyntaxNode) -> impl Iterator<Item = N> + use<N> {
    node.children().by_kind(N::can_cast).filter_map(N::cast)
}

fn child<N: AstNode>(node: &SyntaxNode) -> Option<N> {
    N::cast(node.first_child_by_kind(&N::can_cast)?)
}
