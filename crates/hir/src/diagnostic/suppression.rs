//! Hides the problems that a syntax error may have caused.
//!
//! If `y := a +` does not parse, `y` seems to have no driver and `b` seems to be unread. Those
//! would be three diagnostics for one typo, so only the syntax error is shown.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    SyntaxError, SyntaxErrorKind, SyntaxKind, SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode},
};

use super::Code;
use crate::{Db, Edition, File, Item, ItemRange, edition, parse, source_map::NodeInItem};

/// Whether parts of an item may be missing from its tree.
///
/// Ask this only when about to report something that it could explain. A query that asks depends on
/// the answer, and would otherwise rerun for each typo in the other item.
#[salsa::tracked(returns(copy))]
pub(crate) fn has_syntax_errors(db: &dyn Db, item: Item) -> bool {
    broken_items(db, item.file(db)).contains_key(&item)
}

/// The items that have syntax errors, each with the character that each error is anchored at.
#[salsa::tracked]
fn broken_items(db: &dyn Db, file: File) -> FxHashMap<Item, Vec<ItemRange>> {
    let parse = parse(db, file);
    let mut broken: FxHashMap<Item, Vec<ItemRange>> = FxHashMap::default();
    for error in &parse.errors {
        if !loses_text(error, parse.edition) {
            continue;
        }
        let Some(item) = Item::at(db, file, error.anchor) else { continue };
        let range = item.range(db);
        if range.contains(error.anchor) || is_rest_of_an_item(&parse.root(), error.anchor) {
            let anchor = TextRange::at(error.anchor - range.start(), 1.into());
            broken.entry(item).or_default().push(ItemRange::new(anchor));
        }
    }
    broken
}

/// Whether the tree may lack something that the author meant.
fn loses_text(error: &SyntaxError, edition: Edition) -> bool {
    match error.kind() {
        SyntaxErrorKind::Syntax | SyntaxErrorKind::Limit => true,
        // A 2024 form in a 2026 file is read as it was meant. The reverse is not sure, because
        // words such as `it` and `mux` are plain names in 2024.
        SyntaxErrorKind::WrongEdition => edition == Edition::E2024,
        SyntaxErrorKind::Unsupported | SyntaxErrorKind::CrampedDoc | SyntaxErrorKind::OldSyntax => {
            false
        }
    }
}

/// Whether unparsed text starts at `offset` and closes more braces than it opens. It then belongs
/// to the item before it, which one `}` too many has cut short.
fn is_rest_of_an_item(root: &SyntaxNode, offset: TextSize) -> bool {
    if !root.text_range().contains(offset) {
        return false;
    }
    let element = root.child_or_token_at_range(TextRange::at(offset, 1.into()));
    let Some(unparsed) = element.and_then(|element| element.into_node()) else { return false };
    let count = |kind| ast::tokens(&unparsed).filter(|token| token.kind() == kind).count();
    unparsed.text_range().start() == offset && count(SyntaxKind::RBrace) > count(SyntaxKind::LBrace)
}

/// The parts of an item in which a problem may come from a syntax error, in source order.
pub(super) struct BrokenParts(Vec<ItemRange>);

impl BrokenParts {
    /// `None` if the item has no syntax error.
    pub(super) fn of(db: &dyn Db, item: Item) -> Option<BrokenParts> {
        let file = item.file(db);
        let errors = broken_items(db, file).get(&item)?;
        let node = item.node(db)?;
        // Edition 2024 ends each statement with `;`, so one broken statement leaves the next whole.
        if edition(db, file) == Edition::E2024
            && let Some(statements) = statements_around(&node, errors)
        {
            return Some(BrokenParts(statements));
        }
        Some(BrokenParts(vec![node.item_range()]))
    }

    /// Whether a syntax error may be the cause of a problem that starts at `start`.
    pub(super) fn may_cause(&self, code: Code, start: TextSize) -> bool {
        // A broken statement anywhere may be the driver, reader or declaration that is missing.
        if matches!(
            code,
            Code::NoDriver | Code::UndrivenClock | Code::UnusedSignal | Code::UnresolvedName
        ) {
            return true;
        }
        let started = self.0.partition_point(|part| part.start() <= start);
        self.0[..started].last().is_some_and(|part| start <= part.end())
    }
}

/// The statement of a module that holds each error. `None` if some error is in no statement.
fn statements_around(module: &ast::Item, errors: &[ItemRange]) -> Option<Vec<ItemRange>> {
    let block = module.block()?;
    let mut statements = Vec::new();
    for error in errors {
        if !block.range().contains(error.start()) {
            return None;
        }
        let statement = block.syntax().child_or_token_at_range(error.in_item())?;
        statements.push(ItemRange::new(statement.text_range()));
    }
    statements.sort_by_key(|statement| statement.start());
    Some(statements)
}
