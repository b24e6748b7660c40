//! Whether the new name is a name at all, and is free where the symbol is declared.

use virdant_hir::{Item, Symbol};
use virdant_syntax::{NameError, check_name};

use super::{Renaming, Result, file_and_line};
use crate::{Edit, references, text::mentions};

impl Renaming<'_> {
    /// The editions have different keywords, so the name must suit each file that will spell it.
    pub(super) fn check_spelling(&self, edits: &[Edit]) -> Result<()> {
        let new = self.new;
        let mut files = vec![self.home];
        files.extend(edits.iter().map(|edit| edit.file));
        files.dedup();
        for file in files {
            let edition = self.sema.edition(file);
            let package = file.name(self.sema.db);
            check_name(new, edition).map_err(|error| match error {
                NameError::NotAWord => format!(
                    "`{new}` is no name: use ASCII letters, digits and `_`, and no digit first"
                ),
                NameError::Keyword => format!(
                    "`{new}` is a keyword in edition {edition}, which {package}.vir is written in"
                ),
            })?;
        }
        Ok(())
    }

    pub(super) fn check_clashes(&self, symbol: &Symbol) -> Result<()> {
        let Renaming { sema, new, home, .. } = *self;
        let mut rival = sema.rival_named(symbol, new);
        match *symbol {
            Symbol::Package(_) => return self.check_package(),
            Symbol::Item(_) if sema.is_hidden_by_builtin(home, new) => {
                return Err(format!("`{new}` is a builtin, and would hide this item"));
            }
            Symbol::Item(item) if rival.is_none() => {
                rival = self.rival_export(item).map(|other| other.name_location(sema.db));
            }
            _ => {}
        }
        match rival {
            Some(at) => Err(format!("`{new}` is already declared at {}", file_and_line(sema, at))),
            None => Ok(()),
        }
    }

    /// An exported module keeps its bare name in Verilog, so two in one design must differ.
    fn rival_export(&self, item: Item) -> Option<Item> {
        let Renaming { sema, new, home, .. } = *self;
        if !item.info(sema.db).is_export {
            return None;
        }
        for &file in &self.files {
            if mentions(file.text(sema.db), new)
                && let Some(other) = sema.find_item(file, new)
                && other.info(sema.db).is_export
                && sema.share_a_design(home, file)
            {
                return Some(other);
            }
        }
        None
    }

    /// A package may have the name of one in the library, if nothing uses that one.
    fn check_package(&self) -> Result<()> {
        let Renaming { sema, new, home, .. } = *self;
        if sema.packages_beside(home).any(|package| package.name(sema.db) == new) {
            return Err(format!("this folder already has a package `{new}`"));
        }
        let Some(hidden) = sema.library_package(new) else { return Ok(()) };
        match references::find(sema, &[Symbol::Package(hidden)], &self.files).first() {
            Some(reference) => {
                let place = file_and_line(sema, reference.location);
                Err(format!("it would hide the library's `{new}`, named at {place}"))
            }
            None => Ok(()),
        }
    }
}
