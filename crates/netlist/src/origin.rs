//! Where a part of a netlist is written in the source.

use virdant_hir::{Db, ExprId, Item, Location, SourceId, source_map};

/// A place in an item. It holds no offset, so it stays valid when an edit only moves text.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    item: Item,
    part: Part,
}

#[derive(Clone, Copy, Debug)]
enum Part {
    Whole,
    Source(SourceId),
    Expr(ExprId),
}

impl Origin {
    /// The whole of an item, with its doc comment.
    pub fn of_item(item: Item) -> Origin {
        Origin { item, part: Part::Whole }
    }

    pub(crate) fn in_body(item: Item, source: SourceId) -> Origin {
        Origin { item, part: Part::Source(source) }
    }

    pub(crate) fn of_expr(item: Item, expr: ExprId) -> Origin {
        Origin { item, part: Part::Expr(expr) }
    }

    /// Where the place is in its file now.
    pub fn locate(self, db: &dyn Db) -> Location {
        let range = match self.part {
            Part::Whole => self.item.own_range(db),
            Part::Source(source) => source_map(db, self.item)[source],
            Part::Expr(expr) => source_map(db, self.item).expr(expr),
        };
        self.item.locate(db, range)
    }
}
