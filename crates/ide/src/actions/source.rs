//! The file that an action is for, and finding nodes, types and names in it by range.

use virdant_hir::{
    Diagnostic, Edition, File, Severity, Ty,
    semantics::{CheckedItem, Occurrence, Semantics, Signal, Typed},
};
use virdant_syntax::{
    SyntaxError, SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode},
    make::{Make, Vocabulary},
};

pub(super) struct Source<'db> {
    pub(super) sema: Semantics<'db>,
    pub(super) file: File,
    pub(super) text: &'db str,
    pub(super) root: SyntaxNode,
    pub(super) edition: Edition,
    pub(super) make: Make,
}

/// What builds syntax in the edition and spelling of `file`.
pub(crate) fn make_for(sema: Semantics<'_>, file: File) -> Make {
    let vocabulary =
        if sema.has_lower_case_manifest(file) { Vocabulary::Later } else { Vocabulary::Original };
    Make::new(sema.parse(file), vocabulary)
}

impl<'db> Source<'db> {
    pub(super) fn new(sema: Semantics<'db>, file: File) -> Self {
        let parse = sema.parse(file);
        Source {
            sema,
            file,
            text: file.text(sema.db),
            root: parse.root(),
            edition: parse.edition,
            make: make_for(sema, file),
        }
    }

    pub(super) fn is_2024(&self) -> bool {
        self.edition == Edition::E2024
    }

    pub(super) fn diagnostics(&self) -> &'db [Diagnostic] {
        self.sema.diagnostics(self.file)
    }

    /// Whether an error overlaps `range`, or a syntax error breaks something in it.
    pub(super) fn has_errors_in(&self, range: TextRange) -> bool {
        let overlaps =
            |other: TextRange| other.start() < range.end() && range.start() < other.end();
        let mut diagnostics = self.diagnostics().iter();
        diagnostics.any(|other| other.severity == Severity::Error && overlaps(other.range))
            || self.syntax_errors_in(range).any(|error| !error.is_warning())
    }

    /// The parser's errors and warnings about the constructs in `range`.
    pub(super) fn syntax_errors_in(
        &self,
        range: TextRange,
    ) -> impl Iterator<Item = &'db SyntaxError> {
        let all = &self.sema.parse(self.file).errors;
        // An error is on its anchor or on the token after it, so the anchors are in order too.
        let first = all.partition_point(|error| error.range.start() < range.start());
        let nearby = all[first..].iter().take_while(move |error| error.anchor < range.end());
        nearby.filter(move |error| range.contains(error.anchor))
    }

    /// The token that has the byte at `offset`.
    pub(super) fn token_at(&self, offset: TextSize) -> Option<SyntaxToken> {
        if !self.root.text_range().contains(offset) {
            return None;
        }
        self.root.covering_element(TextRange::at(offset, 1.into())).into_token()
    }

    /// The token of this kind that holds all of `selection`. A cursor may stand at either end.
    pub(super) fn selected_token(
        &self,
        selection: TextRange,
        kind: SyntaxKind,
    ) -> Option<SyntaxToken> {
        let start = selection.start();
        let offsets = [Some(start), start.checked_sub(1.into())];
        let mut tokens = offsets.into_iter().filter_map(|offset| self.token_at(offset?));
        tokens.find(|token| token.kind() == kind && token.text_range().contains_range(selection))
    }

    /// The innermost node of a sort that holds all of `range`.
    pub(super) fn node_around<N: AstNode>(&self, range: TextRange) -> Option<N> {
        let ancestors = self.token_at(range.start())?.parent_ancestors();
        ancestors.filter_map(N::cast).find(|node| node.range().contains_range(range))
    }

    /// The item that holds all of `range`.
    pub(super) fn item_around(&self, range: TextRange) -> Option<CheckedItem<'db>> {
        self.sema.checked_around(self.file, range)
    }

    /// `None` if the checker did not take the node as an expression or a pattern.
    pub(super) fn typed(&self, node: &impl AstNode) -> Option<Typed<'db>> {
        self.item_around(node.range())?.typed(node.syntax())
    }

    /// An expression's own type, if it is known.
    pub(super) fn type_of(&self, node: &impl AstNode) -> Option<&'db Ty> {
        self.item_around(node.range())?.type_of(node.syntax())
    }

    /// The type that an expression's place supplies, if it is known.
    pub(super) fn expected_type_of(&self, node: &impl AstNode) -> Option<&'db Ty> {
        self.item_around(node.range())?.expected_type_of(node.syntax())
    }

    /// The resolved names in a part of one item.
    pub(super) fn occurrences_in(
        &self,
        range: TextRange,
    ) -> impl Iterator<Item = Occurrence<'db>> + use<'db> {
        self.item_around(range).into_iter().flat_map(move |item| item.occurrences_in(range))
    }

    pub(super) fn occurrence_of(&self, name: &SyntaxToken) -> Option<Occurrence<'db>> {
        self.item_around(name.text_range())?.occurrence_of(name)
    }

    /// The signal that a whole path names.
    pub(super) fn signal_of(&self, path: &ast::Path) -> Option<Signal<'db>> {
        self.item_around(path.range())?.signal_of(path)
    }
}
