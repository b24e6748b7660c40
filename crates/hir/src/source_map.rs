//! Where the parts of a body stand in the text.
//!
//! Positions come in three forms, so that an edit reruns as little as it can:
//!
//! - A [`SourceId`] is a number in a body. It stays the same when only white space changes.
//! - An [`ItemRange`] counts from the item's start. It stays the same when other items change.
//! - A `TextRange` counts from the file's start. It is worked out last, by [`crate::Item::locate`].

use std::ops::Index;

use la_arena::{Arena, Idx};
use virdant_syntax::{SyntaxToken, TextRange, TextSize, ast::AstNode};

use crate::{ArenaId, ExprId};

pub type SourceId = Idx<ItemRange>;

/// The range of each [`SourceId`] and each expression of one body.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    pub(crate) ranges: Arena<ItemRange>,
    /// One for each expression of the body, in the same order.
    pub(crate) exprs: Vec<ItemRange>,
}

impl SourceMap {
    /// An expression that is not written out, such as an implicit clock, has the range of the
    /// syntax that implies it.
    pub fn expr(&self, expr: ExprId) -> ItemRange {
        self.exprs[expr.index()]
    }
}

impl Index<SourceId> for SourceMap {
    type Output = ItemRange;

    fn index(&self, id: SourceId) -> &ItemRange {
        &self.ranges[id]
    }
}

/// A range that counts from the start of an item. It is a type of its own, so that it cannot be
/// used on the file's text by mistake.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ItemRange(TextRange);

impl ItemRange {
    /// `range` must come from the item's own tree, which [`crate::Item::node`] gives.
    pub(crate) fn new(range: TextRange) -> ItemRange {
        ItemRange(range)
    }

    /// The range in the item's own tree.
    pub(crate) fn in_item(self) -> TextRange {
        self.0
    }

    /// The range in a file where the item starts at `item_start`.
    pub fn in_file(self, item_start: TextSize) -> TextRange {
        self.0 + item_start
    }

    /// The smallest range that holds both.
    pub fn cover(self, other: ItemRange) -> ItemRange {
        ItemRange(self.0.cover(other.0))
    }

    pub(crate) fn start(self) -> TextSize {
        self.0.start()
    }

    pub(crate) fn end(self) -> TextSize {
        self.0.end()
    }

    pub(crate) fn between(start: TextSize, end: TextSize) -> ItemRange {
        ItemRange(TextRange::new(start, end))
    }

    /// Just the first character, such as the `{` of a block.
    pub(crate) fn first_character(self) -> ItemRange {
        ItemRange(TextRange::at(self.start(), 1.into()))
    }
}

/// A node of an item's own tree.
pub(crate) trait NodeInItem {
    fn item_range(&self) -> ItemRange;
}

impl<N: AstNode> NodeInItem for N {
    fn item_range(&self) -> ItemRange {
        ItemRange(self.range())
    }
}

/// A token of an item's own tree.
pub(crate) trait TokenInItem {
    fn item_range(&self) -> ItemRange;
}

impl TokenInItem for SyntaxToken {
    fn item_range(&self) -> ItemRange {
        ItemRange(self.text_range())
    }
}
