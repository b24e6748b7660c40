//! The inside of one item as the checker understood it, and the types of its expressions.
//!
//! This is the one place where ranges that count from an item's start become file ranges.

use virdant_syntax::{
    SyntaxNode, SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode},
};

use super::Semantics;
use crate::{
    Body, Db, File, Item, ItemRange, SourceId, SourceMap, Ty,
    check::{self, CheckedDraft},
    uses::Uses,
};

/// Answers questions about the inside of one item. It is as complete as the text allows, whatever
/// errors the item has. Making one is cheap: the item is checked only when a question needs it.
#[derive(Clone, Copy)]
pub struct CheckedItem<'db> {
    pub(super) db: &'db dyn Db,
    item: Item,
    /// Where the item starts in its file.
    start: TextSize,
    draft: Option<&'db DraftItem>,
}

/// Other syntax for an item, checked in its place. Completion tries out a name this way.
/// The database remembers nothing of it, and other items still see the real item.
pub struct DraftItem {
    item: Item,
    analysis: CheckedDraft,
}

/// The types at an expression or a pattern.
#[derive(Clone, Copy, Debug)]
pub struct Typed<'db> {
    /// Its own type, even where that is not the expected one.
    pub ty: &'db Ty,
    /// The type that its place supplies. `None` where the type is inferred.
    pub expected: Option<&'db Ty>,
}

impl<'db> Semantics<'db> {
    pub fn checked(self, item: Item) -> CheckedItem<'db> {
        CheckedItem { db: self.db, item, start: item.range(self.db).start(), draft: None }
    }

    /// The item that [`Semantics::item_at`] finds.
    pub fn checked_at(self, file: File, offset: TextSize) -> Option<CheckedItem<'db>> {
        Some(self.checked(self.item_at(file, offset)?))
    }

    /// The item that holds all of `range`.
    pub fn checked_around(self, file: File, range: TextRange) -> Option<CheckedItem<'db>> {
        Some(self.checked(self.item_around(file, range)?))
    }

    /// Checks `node` as if it were the syntax of `item`.
    pub fn draft(self, item: Item, node: &ast::Item) -> DraftItem {
        DraftItem { item, analysis: check::check_draft(self.db, item, node) }
    }

    /// The nodes and ranges that the result takes and gives are those of the draft's own tree.
    pub fn checked_draft(self, draft: &'db DraftItem) -> CheckedItem<'db> {
        CheckedItem { db: self.db, item: draft.item, start: TextSize::new(0), draft: Some(draft) }
    }
}

impl<'db> CheckedItem<'db> {
    pub fn item(self) -> Item {
        self.item
    }

    pub(super) fn body(self) -> &'db Body {
        match self.draft {
            Some(draft) => &draft.analysis.body,
            None => crate::body(self.db, self.item),
        }
    }

    pub(super) fn uses(self) -> &'db Uses {
        match self.draft {
            Some(draft) => &draft.analysis.uses,
            None => check::uses(self.db, self.item),
        }
    }

    pub(super) fn source_map(self) -> &'db SourceMap {
        match self.draft {
            Some(draft) => &draft.analysis.source_map,
            None => crate::source_map(self.db, self.item),
        }
    }

    /// Places a range that counts from the item's start.
    pub(super) fn in_file(self, range: ItemRange) -> TextRange {
        range.in_file(self.start)
    }

    /// Where a part of the body stands in the file.
    pub(super) fn range_of(self, source: SourceId) -> TextRange {
        self.in_file(self.source_map()[source])
    }

    /// The reverse of [`CheckedItem::in_file`]. `None` for a range that starts before the item.
    pub(super) fn in_item(self, range: TextRange) -> Option<ItemRange> {
        range.checked_sub(self.start).map(ItemRange::new)
    }

    /// `None` if the node is no expression or pattern, or the checker never came to it.
    pub fn typed(self, node: &SyntaxNode) -> Option<Typed<'db>> {
        let typed = self.uses().typed(self.in_item(node.text_range())?)?;
        Some(Typed { ty: &typed.ty, expected: typed.expected.as_ref() })
    }

    /// The own type of an expression or a pattern, if it is known.
    pub fn type_of(self, node: &SyntaxNode) -> Option<&'db Ty> {
        known(self.typed(node)?.ty)
    }

    /// The type that the place of an expression or a pattern supplies, if it is known.
    pub fn expected_type_of(self, node: &SyntaxNode) -> Option<&'db Ty> {
        known(self.typed(node)?.expected?)
    }

    /// The struct that has the field which `name` stands in, with its arguments: the type of `p`
    /// in `p->x`, or of the whole literal in `${ x = 0 }`.
    pub fn struct_of_field(self, name: &SyntaxToken) -> Option<&'db Ty> {
        let parent = name.parent()?;
        let whole = match ast::Member::cast(parent.clone()) {
            Some(member) => member.receiver()?.syntax().clone(),
            None => parent.parent()?,
        };
        Some(self.typed(&whole)?.ty)
    }
}

fn known(ty: &Ty) -> Option<&Ty> {
    if ty.is_unknown() { None } else { Some(ty) }
}
