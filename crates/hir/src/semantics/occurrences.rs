//! The places where something is named, and what each name means.

use virdant_syntax::{
    SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode, Declared},
};

use super::{CheckedItem, Semantics, Signal};
use crate::{Access, Db, File, SignalId, Symbol, Ty, find_package, parse, uses::NameUse};

/// One name token that resolves, or one `it`.
#[derive(Clone, Copy)]
pub struct Occurrence<'db> {
    pub range: TextRange,
    pub symbol: &'db Symbol,
    pub access: Access,
    /// The type that the name has or is, with the arguments in force here. For a variant or a
    /// method, it is the type that has it. For an instance, a socket or the item after `of`, it is
    /// that item as a `Ty::Named`.
    pub ty: &'db Ty,
    signal: Option<(CheckedItem<'db>, SignalId)>,
}

impl<'db> Occurrence<'db> {
    /// The signal that the path names up to here. In `fifo.full`, only `full` has one.
    pub fn signal(self) -> Option<Signal<'db>> {
        let (checked, id) = self.signal?;
        Some(checked.signal(id))
    }
}

impl<'db> Semantics<'db> {
    /// The name under or right before the cursor.
    pub fn occurrence_at(self, file: File, offset: TextSize) -> Option<Occurrence<'db>> {
        if let Some(checked) = self.checked_at(file, offset)
            && let Some(occurrence) = checked.occurrence_at(offset)
        {
            return Some(occurrence);
        }
        self.import_occurrences(file).find(|import| import.range.contains_inclusive(offset))
    }

    /// The packages that the file's imports name. They are in no item.
    pub fn import_occurrences(self, file: File) -> impl Iterator<Item = Occurrence<'db>> {
        imported_packages(self.db, file).iter().map(|(range, symbol)| Occurrence {
            range: *range,
            symbol,
            access: Access::Read,
            ty: &Ty::Unknown,
            signal: None,
        })
    }
}

/// Each name after `import` that resolves. It reruns with every edit to the file.
#[salsa::tracked(returns(deref))]
fn imported_packages(db: &dyn Db, file: File) -> Vec<(TextRange, Symbol)> {
    let mut packages = Vec::new();
    for import in parse(db, file).root().children().filter_map(ast::Import::cast) {
        if let Some(name) = import.name()
            && let Some(package) = find_package(db, file, name.text())
        {
            packages.push((name.text_range(), Symbol::Package(package)));
        }
    }
    packages
}

impl<'db> CheckedItem<'db> {
    /// Every name in the item, in source order.
    pub fn occurrences(self) -> impl Iterator<Item = Occurrence<'db>> {
        self.uses().names.iter().map(move |recorded| self.occurrence(recorded))
    }

    /// The names that mean one of `symbols`, in source order.
    pub fn occurrences_meaning(self, symbols: &[Symbol]) -> Vec<Occurrence<'db>> {
        let mut occurrences = Vec::new();
        for recorded in &self.uses().names {
            if symbols.contains(&recorded.symbol) {
                occurrences.push(self.occurrence(recorded));
            }
        }
        occurrences
    }

    /// The names that lie wholly in `range`, in source order.
    pub fn occurrences_in(self, range: TextRange) -> impl Iterator<Item = Occurrence<'db>> {
        let all = &self.uses().names;
        let first = all.partition_point(|name| self.in_file(name.range).start() < range.start());
        let from_start = all[first..].iter().map(move |recorded| self.occurrence(recorded));
        from_start.take_while(move |occurrence| occurrence.range.end() <= range.end())
    }

    /// What a name token means.
    pub fn occurrence_of(self, name: &SyntaxToken) -> Option<Occurrence<'db>> {
        let range = name.text_range();
        self.occurrence_at(range.start()).filter(|occurrence| occurrence.range == range)
    }

    /// The signal that a whole path names.
    pub fn signal_of(self, path: &ast::Path) -> Option<Signal<'db>> {
        self.occurrence_of(&path.segments().last()?)?.signal()
    }

    fn occurrence_at(self, offset: TextSize) -> Option<Occurrence<'db>> {
        let cursor = self.in_item(TextRange::empty(offset))?;
        Some(self.occurrence(self.uses().name_at(cursor)?))
    }

    fn occurrence(self, recorded: &'db NameUse) -> Occurrence<'db> {
        Occurrence {
            range: self.in_file(recorded.range),
            symbol: &recorded.symbol,
            access: recorded.access,
            ty: &recorded.ty,
            signal: recorded.signal.map(|id| (self, id)),
        }
    }
}
