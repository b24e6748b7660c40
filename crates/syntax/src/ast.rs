//! Typed views of the tree. Every accessor allows for its part to be missing, since half-typed code is normal.
//!
//! Names are bare `Ident` tokens. A declaration's node includes its doc comment, its annotations and its `;`.

mod expressions;
mod items;
mod statements;

pub use expressions::*;
pub use items::*;
pub use statements::*;

use crate::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

pub trait AstNode: Sized {
    fn cast(node: SyntaxNode) -> Option<Self>;

    fn syntax(&self) -> &SyntaxNode;

    fn range(&self) -> TextRange {
        self.syntax().text_range()
    }

    /// The first token of this kind directly in the node.
    fn token(&self, kind: SyntaxKind) -> Option<SyntaxToken> {
        tokens(self.syntax()).find(|token| token.kind() == kind)
    }

    /// Whether a token or node of this kind is directly in the node.
    fn has(&self, kind: SyntaxKind) -> bool {
        self.syntax().green().children().any(|child| child.kind().0 == kind as u16)
    }

    /// The first token directly in the node that is no comment or white space: its keyword or operator.
    fn first_token(&self) -> Option<SyntaxToken> {
        tokens(self.syntax()).next()
    }
}

/// Something that may have a doc comment and annotations, and that declares a name.
pub trait Declared: AstNode {
    fn name(&self) -> Option<SyntaxToken> {
        self.token(SyntaxKind::Ident)
    }

    /// The doc comment's lines without their markers. In edition 2024, the `//` lines right above.
    fn docs(&self) -> Option<String> {
        comment_text(self.syntax(), SyntaxKind::DocComment)
    }

    fn annotations(&self) -> impl Iterator<Item = Annotation> {
        children(self.syntax())
    }
}

fn comment_text(node: &SyntaxNode, kind: SyntaxKind) -> Option<String> {
    let green = node.green();
    let comments = green
        .children()
        .filter_map(|child| child.into_token())
        .filter(|token| token.kind().0 == kind as u16);
    let lines: Vec<&str> = comments
        .map(|token| {
            let text = token.text().trim_start_matches('/');
            let text = text.strip_prefix(['>', '!']).unwrap_or(text);
            text.strip_prefix(' ').unwrap_or(text).trim_end()
        })
        .collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// The tokens directly in `node`, without comments and white space.
pub fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens()
        .filter_map(|child| child.into_token())
        .filter(|token| !token.kind().is_trivia())
}

fn children<N: AstNode>(node: &SyntaxNode) -> impl Iterator<Item = N> + use<N> {
    node.children().filter_map(N::cast)
}

fn child<N: AstNode>(node: &SyntaxNode) -> Option<N> {
    children(node).next()
}

/// Declares a view for each name, of the node kind of that name or of the kinds listed.
macro_rules! nodes {
    ($($(#[$meta:meta])* $name:ident $(= $($kind:ident)|+)?;)*) => {$(
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(SyntaxNode);

        impl AstNode for $name {
            fn cast(node: SyntaxNode) -> Option<Self> {
                nodes!(@fits node, $name $(= $($kind)|+)?).then_some(Self(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }
    )*};
    (@fits $node:ident, $name:ident) => { $node.kind() == SyntaxKind::$name };
    (@fits $node:ident, $name:ident = $($kind:ident)|+) => { matches!($node.kind(), $(SyntaxKind::$kind)|+) };
}

/// Declares an enum of views.
macro_rules! alternatives {
    ($(#[$meta:meta])* $name:ident: $($variant:ident($view:ident)),* $(,)?) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant($view)),* }

        impl AstNode for $name {
            fn cast(node: SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(SyntaxKind::$view => $view::cast(node).map(Self::$variant),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &SyntaxNode {
                match self { $(Self::$variant(view) => view.syntax()),* }
            }
        }
    };
}

/// Declares accessors for the first child of a sort, or with `[]` for all of them.
macro_rules! parts {
    ($($owner:ident { $($(#[$meta:meta])* $part:ident: $view:ident $([$($many:tt)?])?),* $(,)? })*) => {$(
        impl $owner { $(parts!(@part $(#[$meta])* $part $view $([$($many)?])?);)* }
    )*};
    (@part $(#[$meta:meta])* $part:ident $view:ident) => {
        $(#[$meta])*
        pub fn $part(&self) -> Option<$view> {
            child(&self.0)
        }
    };
    (@part $(#[$meta:meta])* $part:ident $view:ident []) => {
        $(#[$meta])*
        pub fn $part(&self) -> impl Iterator<Item = $view> + use<> {
            children(&self.0)
        }
    };
}

use {alternatives, nodes, parts};
