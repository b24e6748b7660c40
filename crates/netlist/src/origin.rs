//! Where a part of a netlist is written in the source.

use virdant_hir::{Db, Item, Location, TextRange};

/// A place in an item. It stays valid when edits elsewhere move the item.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    item: Item,
    range: Option<TextRange>,
}

impl Origin {
    /// The whole of an item, with its doc comment.
    pub fn of_item(item: Item) -> Origin {
        Origin { item, range: None }
    }

    pub(crate) fn in_body(item: Item, range: TextRange) -> Origin {
        Origin { item, range: Some(range) }
    }

    /// Where the place is in its file now.
    pub fn locate(self, db: &dyn Db) -> Location {
        let range = self.range.unwrap_or_else(|| self.item.own_range(db));
        self.item.locate(db, range)
    }
}
