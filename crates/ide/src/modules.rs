//! What an editor shows of a module in a tree or a diagram.

use virdant_hir::{Applied, Db, File, Item, Location, Name, TextRange, semantics::Semantics};

pub struct ModuleSummary {
    pub name: Name,
    /// With its package and any arguments, as in `uart::Fifo[Word[8]]`.
    pub qualified_name: String,
    /// It is an `ext mod`.
    pub is_external: bool,
    pub name_location: Location,
    /// The whole declaration, in the file of `name_location`.
    pub range: TextRange,
}

impl ModuleSummary {
    pub fn of(db: &dyn Db, module: Item) -> ModuleSummary {
        ModuleSummary {
            name: module.name(db).clone(),
            qualified_name: module.display(db, None),
            is_external: module.info(db).is_ext,
            name_location: module.name_location(db),
            range: module.range(db),
        }
    }

    pub fn with_arguments(db: &dyn Db, module: &Applied) -> ModuleSummary {
        let qualified_name = module.display(db, None);
        ModuleSummary { qualified_name, ..ModuleSummary::of(db, module.item) }
    }
}

/// Finds a module again from its summary's file and name, which an editor may keep across edits.
pub fn find(db: &dyn Db, file: File, name: &str) -> Option<Item> {
    Semantics::new(db).find_item(file, name)
}
