//! What is under the cursor.

use virdant_hir::{File, Semantics, Ty, semantics::Occurrence};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextSize,
    ast::{self, AstNode},
};

use crate::text::is_word_char;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub file: File,
    pub offset: TextSize,
}

/// An expression or a pattern, with its own type.
pub(crate) struct TypedNode<'db> {
    pub(crate) node: SyntaxNode,
    pub(crate) ty: &'db Ty,
}

impl Position {
    /// The resolved name under or right before the cursor.
    pub(crate) fn occurrence(self, sema: Semantics<'_>) -> Option<Occurrence<'_>> {
        sema.occurrence_at(self.file, self.offset)
    }

    /// The same, but the `#`, `@` or `$` before a name counts as part of it.
    pub(crate) fn occurrence_or_sigil(self, sema: Semantics<'_>) -> Option<Occurrence<'_>> {
        if let Some(occurrence) = self.occurrence(sema) {
            return Some(occurrence);
        }
        let token = self.token(sema)?;
        if !matches!(token.kind(), SyntaxKind::Hash | SyntaxKind::At | SyntaxKind::Dollar) {
            return None;
        }
        sema.occurrence_at(self.file, token.text_range().end())
    }

    /// The token under or right before the cursor, unless it is white space or a comment. Between
    /// a word and a symbol, it is the word.
    pub(crate) fn token(self, sema: Semantics<'_>) -> Option<SyntaxToken> {
        let root = sema.root(self.file);
        let touching = root.token_at_offset(self.offset.min(root.text_range().end()));
        touching
            .filter(|token| !token.kind().is_trivia())
            .max_by_key(|token| token.text().starts_with(is_word_char))
    }

    /// The expression or pattern that `token`, the cursor's token, is directly a part of.
    pub(crate) fn expression<'db>(
        self,
        sema: Semantics<'db>,
        token: &SyntaxToken,
    ) -> Option<TypedNode<'db>> {
        use SyntaxKind::*;
        let node = token
            .parent_ancestors()
            .find(|node| !matches!(node.kind(), ArgList | ItemRef | FieldInit | Arm | Width))?;
        if ast::Expr::cast(node.clone()).is_none() && ast::Pattern::cast(node.clone()).is_none() {
            return None;
        }
        let ty = sema.checked_at(self.file, self.offset)?.typed(&node)?.ty;
        Some(TypedNode { node, ty })
    }
}
