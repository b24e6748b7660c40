//! The item around the cursor, parsed and checked again with a name where the cursor is.
//!
//! Half-typed code often has nothing at the cursor, and then the parser takes the next line for the missing part. With
//! a name there, the tree says what sort of place it is, and the checker says what type is expected.

use std::cell::OnceCell;

use virdant_hir::{
    Body, Db, Edition, File, Index, Item, Occurrence, Ty, analyze_draft, dialect, items,
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode},
    tokenize,
};

use crate::Position;

/// No design is likely to declare this.
const STAND_IN: &str = "name__at__cursor";

pub(crate) struct Draft<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) file: File,
    pub(crate) edition: Edition,
    /// The word around the cursor in the file, which may be empty.
    pub(crate) word: TextRange,
    /// The name that stands in for that word.
    pub(crate) token: SyntaxToken,
    /// Where its line starts in the draft.
    line_start: TextSize,
    /// The item that holds it, and that item's new syntax.
    item: Option<(Item, ast::Item)>,
    analysis: OnceCell<(Body, Index)>,
}

impl<'db> Draft<'db> {
    /// `None` in a comment or a string.
    pub(crate) fn new(db: &'db dyn Db, position: Position) -> Option<Draft<'db>> {
        let Position { file, offset } = position;
        let (text, edition) = (file.text(db), dialect(db, file).edition);
        let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let (before, after) = text.split_at_checked(offset.into())?;
        let (before, after) = (before.trim_end_matches(in_word), after.trim_start_matches(in_word));
        let word = TextRange::new(TextSize::of(before), TextSize::of(text) - TextSize::of(after));

        let item = Item::at(db, file, word.start());
        let next = items(db, file).get(item.map_or(0, |item| item.position(db) as usize + 1));
        let start = item.map(|item| item.range(db).start()).unwrap_or_default();
        let end = next.map_or(TextSize::of(text), |next| next.range(db).start()).max(word.end());
        let (before, after) =
            (&text[TextRange::new(start, word.start())], &text[TextRange::new(word.end(), end)]);
        let attempt = |more: &str| {
            let root =
                virdant_syntax::parse(&format!("{before}{STAND_IN}{more}{after}"), edition).root();
            let token =
                root.covering_element(TextRange::at(TextSize::of(before), TextSize::of(STAND_IN)));
            token.into_token().filter(|token| token.kind() == SyntaxKind::Ident)
        };
        let is_in =
            |token: &SyntaxToken, kind| token.parent().is_some_and(|parent| parent.kind() == kind);
        let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let line_start = TextSize::of(before) - TextSize::of(line);
        let mut token = attempt("")?;
        // After a broken line the parser skips to what is surely a statement, so make this line one.
        if is_in(&token, SyntaxKind::Error) && is_start_of_a_path(line) {
            let in_block = token.parent_ancestors().find(|node| node.kind() != SyntaxKind::Error);
            let is_statement = in_block.is_some_and(|node| node.kind() == SyntaxKind::Block);
            token = is_statement.then(|| attempt(" := 0")).flatten().unwrap_or(token);
        }
        let node = token.parent_ancestors().find_map(ast::Item::cast);
        let is_first = |node: &ast::Item| node.syntax().prev_sibling().is_none();
        let item = item.zip(node.filter(is_first));
        Some(Draft { db, file, edition, word, token, line_start, item, analysis: OnceCell::new() })
    }

    /// Whether a token before the cursor is on the cursor's line.
    pub(crate) fn is_on_its_line(&self, token: &SyntaxToken) -> bool {
        token.text_range().end() > self.line_start
    }

    pub(crate) fn item(&self) -> Option<Item> {
        self.item.as_ref().map(|(item, _)| *item)
    }

    fn analysis(&self) -> &(Body, Index) {
        let analyze = |(item, node): &(Item, ast::Item)| analyze_draft(self.db, *item, node);
        self.analysis.get_or_init(|| self.item.as_ref().map(analyze).unwrap_or_default())
    }

    pub(crate) fn body(&self) -> &Body {
        &self.analysis().0
    }

    pub(crate) fn index(&self) -> &Index {
        &self.analysis().1
    }

    /// What a name of the draft means.
    pub(crate) fn occurrence(&self, name: &SyntaxToken) -> Option<&Occurrence> {
        self.index()
            .occurrence_at(name.text_range().start())
            .filter(|found| found.range == name.text_range())
    }

    pub(crate) fn type_of(&self, node: &SyntaxNode) -> Option<&Ty> {
        Some(&self.index().typed(node.text_range())?.ty).filter(|ty| !ty.is_unknown())
    }

    pub(crate) fn expected_of(&self, node: &SyntaxNode) -> Option<&Ty> {
        self.index().typed(node.text_range())?.expected.as_ref().filter(|ty| !ty.is_unknown())
    }
}

/// Whether a line holds nothing but names and dots.
fn is_start_of_a_path(line: &str) -> bool {
    tokenize(line.trim_start())
        .iter()
        .all(|(kind, _)| matches!(kind, SyntaxKind::Ident | SyntaxKind::Dot) || kind.is_keyword())
}
