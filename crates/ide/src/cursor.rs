//! What is under the cursor.

use virdant_hir::{Access, Db, File, Item, Occurrence, Symbol, Ty, find_package, index, parse};
use virdant_syntax::{
    TextSize,
    ast::{self, AstNode, Declared},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub file: File,
    pub offset: TextSize,
}

/// The packages that a file's imports name. They are in no item, so no item's index has them.
pub(crate) fn import_occurrences(db: &dyn Db, file: File) -> impl Iterator<Item = Occurrence> {
    let names = parse(db, file)
        .root()
        .children()
        .filter_map(ast::Import::cast)
        .filter_map(|import| import.name());
    names.filter_map(move |name| {
        let symbol = Symbol::Package(find_package(db, file, name.text())?);
        Some(Occurrence {
            range: name.text_range(),
            symbol,
            access: Access::Read,
            ty: Ty::Unknown,
            signal: None,
        })
    })
}

impl Position {
    /// The item that the cursor is in or after, and the cursor's offset from that item's start.
    pub fn in_item(self, db: &dyn Db) -> Option<(Item, TextSize)> {
        let item = Item::at(db, self.file, self.offset)?;
        Some((item, self.offset - item.range(db).start()))
    }

    /// The resolved name under or right before the cursor. Its range counts from the start of the file.
    pub fn occurrence(self, db: &dyn Db) -> Option<Occurrence> {
        let in_item = self.in_item(db).and_then(|(item, offset)| {
            let found = index(db, item).occurrence_at(offset)?;
            Some(Occurrence { range: item.locate(db, found.range).range, ..found.clone() })
        });
        in_item.or_else(|| {
            import_occurrences(db, self.file)
                .find(|import| import.range.contains_inclusive(self.offset))
        })
    }
}
