//! Whether the new name is taken where the symbol is declared.

use virdant_hir::{
    Item, LocalId, LocalKind, Location, Symbol, body, dialect, find_item, share_a_design,
};
use virdant_syntax::ast::Declared;

use super::{Renaming, Result, place};
use crate::references::{find, mentions};

impl Renaming<'_> {
    pub(super) fn check_clashes(&self, symbol: &Symbol) -> Result<()> {
        let (db, new) = (self.db, self.new);
        let rival = match *symbol {
            Symbol::Package(_) => return self.check_package(),
            Symbol::Item(_) if dialect(db, self.home).rules().builtins_first.contains(&new) => {
                return Err(format!("`{new}` is a builtin, and would hide this item"));
            }
            Symbol::Item(item) => self.rival_item(item).map(|rival| rival.name_location(db)),
            Symbol::Member(item, _) => item.member_location(db, new),
            Symbol::Generic(item, _) => {
                item.node(db).and_then(|node| self.namesake(item, node.generics()))
            }
            Symbol::Payload(item, variant, _) => item
                .node(db)
                .and_then(|node| self.namesake(item, node.variants().nth(variant)?.params())),
            Symbol::Local(item, local) => self.rival_local(item, local),
            Symbol::Function(_) | Symbol::Method(_) => None,
        };
        rival.map_or(Ok(()), |rival| {
            Err(format!("`{new}` is already declared at {}", place(db, rival)))
        })
    }

    fn namesake(
        &self,
        item: Item,
        siblings: impl Iterator<Item = impl Declared>,
    ) -> Option<Location> {
        let name =
            siblings.filter_map(|sibling| sibling.name()).find(|name| name.text() == self.new)?;
        Some(item.locate(self.db, name.text_range()))
    }

    /// An item of the same package, or an exported module that would have the same Verilog name.
    fn rival_item(&self, item: Item) -> Option<Item> {
        let db = self.db;
        let others = self
            .files
            .iter()
            .filter(|file| item.info(db).is_export && mentions(file.text(db), self.new));
        let mut exports = others
            .filter_map(|&file| find_item(db, file, self.new))
            .filter(|it| it.info(db).is_export);
        find_item(db, self.home, self.new)
            .or_else(|| exports.find(|it| share_a_design(db, self.home, it.file(db))))
    }

    /// Another parameter of the function, or another binding of the pattern. A `let` may hide any name.
    fn rival_local(&self, item: Item, local: LocalId) -> Option<Location> {
        let body = body(self.db, item);
        let own = &body[local];
        let may_repeat = match own.kind {
            LocalKind::Let(_) => true,
            LocalKind::Pattern(_) => self.new == "_",
            LocalKind::Parameter => false,
        };
        let mut siblings =
            body.locals.iter().filter(|other| other.kind == own.kind && other.scope == own.scope);
        Some(
            item.locate(
                self.db,
                siblings.find(|other| other.name == self.new && !may_repeat)?.range,
            ),
        )
    }

    fn check_package(&self) -> Result<()> {
        let (db, new) = (self.db, self.new);
        if self.home.folder(db).packages(db).contains_key(new) {
            return Err(format!("this folder already has a package `{new}`"));
        }
        let library = db.library().files().filter(|file| file.name(db) == new).map(Symbol::Package);
        match find(db, &Vec::from_iter(library), &self.files).first() {
            Some(found) => Err(format!(
                "it would hide the library's `{new}`, named at {}",
                place(db, found.location)
            )),
            None => Ok(()),
        }
    }
}
