//! Where a part of a netlist is written in the source.

use virdant_hir::{
    Db, Item, Location,
    queries::{ExprId, SourceId, SourceMap, source_map},
};

/// A place in an item. It holds no offset, so it stays valid when an edit only moves text.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    item: Item,
    place: Place,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Whole,
    Source(SourceId),
    Expr(ExprId),
}

impl Origin {
    /// The whole of an item, with its doc comment.
    pub fn of_item(item: Item) -> Origin {
        Origin { item, place: Place::Whole }
    }

    pub(crate) fn in_body(item: Item, source: SourceId) -> Origin {
        Origin { item, place: Place::Source(source) }
    }

    pub(crate) fn of_expr(item: Item, expr: ExprId) -> Origin {
        Origin { item, place: Place::Expr(expr) }
    }

    /// Where the place is in its file now. For many places in one item, a [`Locator`] is faster.
    pub fn locate(self, db: &dyn Db) -> Location {
        Locator::new(db, self.item).locate(self)
    }
}

/// Locates origins, and asks the database only for those outside one item.
pub struct Locator<'db> {
    db: &'db dyn Db,
    item: Item,
    whole: Location,
    source_map: &'db SourceMap,
}

impl<'db> Locator<'db> {
    pub fn new(db: &'db dyn Db, item: Item) -> Self {
        let whole = Location { file: item.file(db), range: item.range(db) };
        Locator { db, item, whole, source_map: source_map(db, item) }
    }

    pub fn locate(&self, origin: Origin) -> Location {
        if origin.item != self.item {
            return origin.locate(self.db);
        }
        let in_item = match origin.place {
            Place::Whole => return self.whole,
            Place::Source(source) => self.source_map[source],
            Place::Expr(expr) => self.source_map.expr(expr),
        };
        Location { file: self.whole.file, range: in_item.in_file(self.whole.range.start()) }
    }
}
