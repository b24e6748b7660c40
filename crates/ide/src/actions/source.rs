//! A file's text, tree and analysis, all in offsets from the start of the file.

use std::cell::OnceCell;

use virdant_hir::{
    Body, Db, Detail, Diagnostic, Edition, File, Item, Occurrence, Severity, Signal, SignalId,
    Symbol, Ty, Typed, body, diagnostics, index, parse,
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode},
};

use crate::{Edit, spelling::Spelling};

pub(crate) struct Source<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) file: File,
    pub(super) text: &'db str,
    pub(super) root: SyntaxNode,
    pub(super) edition: Edition,
    /// Finding it out takes a walk over the file, which most requests can do without.
    spelling: OnceCell<Spelling>,
}

impl<'db> Source<'db> {
    pub(crate) fn new(db: &'db dyn Db, file: File) -> Self {
        let parse = parse(db, file);
        Source {
            db,
            file,
            text: file.text(db),
            root: parse.root(),
            edition: parse.edition,
            spelling: OnceCell::new(),
        }
    }

    pub(crate) fn spelling(&self) -> &Spelling {
        self.spelling.get_or_init(|| Spelling::of(self.db, self.file))
    }

    pub(super) fn is_2024(&self) -> bool {
        self.edition == Edition::E2024
    }

    pub(super) fn diagnostics(&self) -> &'db [Diagnostic] {
        diagnostics(self.db, self.file)
    }

    /// Whether no error touches `range`.
    pub(super) fn is_sound(&self, range: TextRange) -> bool {
        let overlaps =
            |other: TextRange| other.start() < range.end() && range.start() < other.end();
        self.diagnostics()
            .iter()
            .all(|found| found.severity != Severity::Error || !overlaps(found.range))
            && parse(self.db, self.file)
                .errors
                .iter()
                .all(|error| error.is_warning() || !range.contains(error.anchor))
    }

    pub(super) fn replace(&self, range: TextRange, text: impl Into<String>) -> Edit {
        Edit { file: self.file, range, text: text.into() }
    }

    pub(super) fn insert(&self, offset: TextSize, text: impl Into<String>) -> Edit {
        self.replace(TextRange::empty(offset), text)
    }

    /// The token that has the byte at `offset`.
    pub(super) fn token(&self, offset: TextSize) -> Option<SyntaxToken> {
        let is_inside = self.root.text_range().contains(offset);
        is_inside
            .then(|| self.root.covering_element(TextRange::at(offset, 1.into())).into_token())?
    }

    /// The token of this kind that holds all of `range`, at whose either end a cursor may stand.
    pub(super) fn touched(&self, range: TextRange, kind: SyntaxKind) -> Option<SyntaxToken> {
        let offsets = [Some(range.start()), range.start().checked_sub(1.into())];
        let mut tokens = offsets.into_iter().filter_map(|offset| self.token(offset?));
        tokens.find(|token| token.kind() == kind && token.text_range().contains_range(range))
    }

    /// The innermost node of a sort around `range`.
    pub(super) fn around<N: AstNode>(&self, range: TextRange) -> Option<N> {
        let mut holders = self.token(range.start())?.parent_ancestors();
        holders.find_map(|node| N::cast(node).filter(|node| node.range().contains_range(range)))
    }

    pub(super) fn item(&self, range: TextRange) -> Option<Item> {
        Item::at(self.db, self.file, range.start())
            .filter(|item| item.range(self.db).contains_range(range))
    }

    pub(super) fn body(&self, range: TextRange) -> Option<&'db Body> {
        Some(body(self.db, self.item(range)?))
    }

    pub(super) fn typed(&self, node: &impl AstNode) -> Option<&'db Typed> {
        let item = self.item(node.range())?;
        index(self.db, item).typed(node.range() - item.range(self.db).start())
    }

    /// An expression's own type, if it is known.
    pub(super) fn type_of(&self, node: &impl AstNode) -> Option<&'db Ty> {
        self.typed(node).map(|typed| &typed.ty).filter(|ty| !ty.is_unknown())
    }

    /// The type that an expression's place supplies, if it is known.
    pub(super) fn expected(&self, node: &impl AstNode) -> Option<&'db Ty> {
        self.typed(node)?.expected.as_ref().filter(|ty| !ty.is_unknown())
    }

    /// The resolved names in a part of one item, each with its range in the file.
    pub(super) fn names_in(
        &self,
        range: TextRange,
    ) -> impl Iterator<Item = (TextRange, &'db Occurrence)> + use<'db> {
        let item = self.item(range);
        let start = item.map(|item| item.range(self.db).start()).unwrap_or_default();
        let all = item.map_or(&[][..], |item| &index(self.db, item).occurrences);
        let first = all.partition_point(|name| name.range.start() + start < range.start());
        let placed = all[first..].iter().map(move |name| (name.range + start, name));
        placed.take_while(move |(place, _)| place.end() <= range.end())
    }

    /// The signal that a path names.
    pub(super) fn signal(&self, path: &ast::Path) -> Option<&'db Signal> {
        let (_, name) = self.names_in(path.segments().last()?.text_range()).next()?;
        Some(&self.body(path.range())?[name.signal?])
    }

    /// The signal that a diagnostic is about.
    pub(super) fn blamed_signal(&self, found: &Diagnostic) -> Option<(SignalId, &'db Signal)> {
        let Detail::Signal(id) = *found.detail.as_deref()? else { return None };
        Some((id, &self.body(found.range)?[id]))
    }

    /// Whether `range` names a binding or parameter that is declared outside it.
    pub(super) fn needs_bindings(&self, range: TextRange) -> bool {
        let is_outside = |symbol: &Symbol| {
            symbol.location(self.db).is_none_or(|at| !range.contains_range(at.range))
        };
        self.names_in(range)
            .any(|(_, name)| matches!(name.symbol, Symbol::Local(..)) && is_outside(&name.symbol))
    }

    /// `wanted`, with a number after it if `item` already has the name.
    pub(super) fn fresh_name(&self, item: Item, wanted: &str) -> Option<String> {
        let tokens = item
            .node(self.db)?
            .syntax()
            .descendants_with_tokens()
            .filter_map(|element| element.into_token());
        let in_scope = |token: &SyntaxToken| {
            token.parent().is_some_and(|node| node.kind() != SyntaxKind::FieldInit)
        };
        let alike = tokens.filter(|token| token.text().starts_with(wanted) && in_scope(token));
        let taken: rustc_hash::FxHashSet<String> =
            alike.map(|token| token.text().to_owned()).collect();
        let mut names = std::iter::once(wanted.to_owned())
            .chain((2..).map(|number| format!("{wanted}_{number}")));
        names.find(|name| !taken.contains(name) && virdant_syntax::is_name(name, self.edition))
    }
}

/// The statement directly in a module that holds `node`.
pub(super) fn top_statement(node: &SyntaxNode) -> Option<SyntaxNode> {
    let is_module = |node: SyntaxNode| node.kind() == SyntaxKind::Module;
    let is_body =
        |node: SyntaxNode| node.kind() == SyntaxKind::Block && node.parent().is_some_and(is_module);
    node.ancestors().find(|node| node.parent().is_some_and(is_body))
}

pub(super) fn tokens_in(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|element| element.into_token())
}
