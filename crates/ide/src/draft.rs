//! The item around the cursor, parsed and checked again with a name where the cursor is.
//!
//! Half-typed code often has nothing at the cursor, and then the parser takes the next line for the
//! missing part. With a name there, the tree says what sort of place it is, and the checker says
//! what type is expected. The name is called the stand-in.

use std::cell::OnceCell;

use virdant_hir::{
    File, Item, Semantics, Ty,
    semantics::{CheckedItem, DraftItem, Occurrence},
};
use virdant_syntax::{
    Edition, Form, SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode},
    tokenize,
};

use crate::{
    Position,
    text::{is_word_char, last_line, run_around},
};

/// No design is likely to declare this.
const STAND_IN: &str = "name__at__cursor";

/// Its tree holds one item only, so offsets in that tree are not offsets in the file.
pub(crate) struct Draft<'db> {
    pub(crate) sema: Semantics<'db>,
    pub(crate) file: File,
    pub(crate) edition: Edition,
    /// The word around the cursor in the file, which may be empty.
    pub(crate) word: TextRange,
    /// The name that replaces that word in the draft's tree.
    pub(crate) stand_in: SyntaxToken,
    /// Where the stand-in's line starts in the draft's tree.
    line_start: TextSize,
    /// The item that holds the cursor, and its node in the draft's tree. `None` between items, and
    /// in an item that the file does not have yet.
    item: Option<(Item, ast::Item)>,
    /// That node is checked only when needed, since the syntax alone answers many requests.
    checked: OnceCell<DraftItem>,
}

impl<'db> Draft<'db> {
    /// `None` in a comment or a string.
    pub(crate) fn new(sema: Semantics<'db>, position: Position) -> Option<Draft<'db>> {
        let Position { file, offset } = position;
        let text = file.text(sema.db);
        let word = run_around(text, offset, is_word_char)?;

        // The draft reaches from the start of this item to the start of the next.
        let item = sema.item_at(file, word.start());
        let start = item.map(|item| item.range(sema.db).start()).unwrap_or_default();
        let end = match sema.item_after(file, word.start()) {
            Some(next) => next.range(sema.db).start().max(word.end()),
            None => TextSize::of(text),
        };
        let before = &text[TextRange::new(start, word.start())];
        let after = &text[TextRange::new(word.end(), end)];

        let edition = sema.edition(file);
        let line = last_line(before);
        let mut stand_in = parse_with_stand_in(edition, before, after)?;
        // After a broken line, the parser skips all that is not surely a statement, and a lone path
        // is not. So we parse again with ` := 0` after the stand-in, which makes its line a driver.
        if is_skipped_in_a_block(&stand_in) && is_start_of_a_path(line) {
            let as_driver = parse_with_stand_in(edition, before, &format!(" := 0{after}"));
            stand_in = as_driver.unwrap_or(stand_in);
        }

        let node = stand_in.parent_ancestors().find_map(ast::Item::cast);
        // If another node comes before the stand-in's, then the cursor is in a new item, which
        // follows `item` and is not in the file yet.
        let item = match (item, node) {
            (Some(item), Some(node)) if node.syntax().prev_sibling().is_none() => {
                Some((item, node))
            }
            _ => None,
        };
        let line_start = TextSize::of(before) - TextSize::of(line);
        let checked = OnceCell::new();
        Some(Draft { sema, file, edition, word, stand_in, line_start, item, checked })
    }

    /// Whether the file may use this construct. The tree does not say, since the parser reads the
    /// constructs of both editions everywhere.
    pub(crate) fn allows(&self, form: Form) -> bool {
        form.edition() == self.edition
    }

    /// Whether a token before the cursor is on the cursor's line.
    pub(crate) fn is_on_cursor_line(&self, token: &SyntaxToken) -> bool {
        token.text_range().end() > self.line_start
    }

    /// The item that holds the cursor, with the stand-in in it.
    pub(crate) fn checked(&self) -> Option<CheckedItem<'_>> {
        let (item, node) = self.item.as_ref()?;
        let draft = self.checked.get_or_init(|| self.sema.draft(*item, node));
        Some(self.sema.checked_draft(draft))
    }

    pub(crate) fn item(&self) -> Option<Item> {
        self.item.as_ref().map(|(item, _)| *item)
    }

    pub(crate) fn occurrence_of(&self, name: &SyntaxToken) -> Option<Occurrence<'_>> {
        self.checked()?.occurrence_of(name)
    }

    pub(crate) fn type_of(&self, node: &SyntaxNode) -> Option<&Ty> {
        self.checked()?.type_of(node)
    }

    /// Which argument of `list` holds the cursor, from 0.
    pub(crate) fn argument_position(&self, list: &SyntaxNode) -> usize {
        let cursor = self.stand_in.text_range().start();
        let before = ast::tokens(list).take_while(|token| token.text_range().end() <= cursor);
        before.filter(|token| token.kind() == SyntaxKind::Comma).count()
    }
}

/// Parses `before`, the stand-in and `after`. `None` if the stand-in is then no name of its own.
fn parse_with_stand_in(edition: Edition, before: &str, after: &str) -> Option<SyntaxToken> {
    let text = format!("{before}{STAND_IN}{after}");
    let root = virdant_syntax::parse(&text, edition).root();
    let range = TextRange::at(TextSize::of(before), TextSize::of(STAND_IN));
    root.covering_element(range).into_token().filter(|token| token.kind() == SyntaxKind::Ident)
}

/// Whether the parser skipped the token while it looked for the next statement.
fn is_skipped_in_a_block(token: &SyntaxToken) -> bool {
    let mut kinds = token.parent_ancestors().map(|node| node.kind());
    kinds.next() == Some(SyntaxKind::Error)
        && kinds.find(|kind| *kind != SyntaxKind::Error) == Some(SyntaxKind::Block)
}

/// Whether a line holds nothing but names and dots.
fn is_start_of_a_path(line: &str) -> bool {
    tokenize(line.trim_start())
        .iter()
        .all(|(kind, _)| matches!(kind, SyntaxKind::Ident | SyntaxKind::Dot) || kind.is_keyword())
}
