//! Renaming a symbol everywhere, or saying why that would change the design.
//!
//! Clashes are found from the declarations. Whatever depends on the rules of parsing, lookup and linking is found by
//! making the change in a scratch database and comparing, so those rules are not written down a second time.

mod clashes;
mod ports;
#[cfg(test)]
mod tests;
mod trial;

use rustc_hash::FxHashSet;
use virdant_hir::{
    Db, File, Item, Location, Member, Name, Symbol, TextRange, dialect, has_syntax_errors,
    signature,
};
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
    is_name,
};

use crate::{
    Edit, Position,
    references::{self, home, items_mentioning, scope},
};

/// The error is the reason, for the user.
type Result<T> = std::result::Result<T, String>;

#[derive(Debug, Default)]
pub struct Change {
    pub edits: Vec<Edit>,
    /// The package whose file must get the new name too.
    pub package: Option<File>,
    /// Tells the user where uses may be left.
    pub warning: Option<String>,
}

/// The range under the cursor and the name that it stands for, which differs from its text for `it`.
pub fn prepare(db: &dyn Db, position: Position) -> Result<(TextRange, Name)> {
    let (range, symbol) = symbol_at(db, position)?;
    Ok((range, Renaming::new(db, symbol, "")?.old))
}

pub fn rename(db: &dyn Db, position: Position, name: &str) -> Result<Change> {
    let renaming = Renaming::new(db, symbol_at(db, position)?.1, name)?;
    let edits = renaming.checked_edits()?;
    Ok(Change {
        package: renaming.package().filter(|_| !edits.is_empty()),
        warning: renaming.warning(&edits),
        edits,
    })
}

/// The edits that follow a package's file to a new name. A file that nothing names may have any name.
pub fn rename_file(db: &dyn Db, file: File, name: &str) -> Result<Vec<Edit>> {
    Renaming::new(db, Symbol::Package(file), name)?.checked_edits()
}

fn symbol_at(db: &dyn Db, position: Position) -> Result<(TextRange, Symbol)> {
    let found = position.occurrence(db).ok_or("there is no declared name here")?;
    Ok((found.range, found.symbol))
}

struct Renaming<'a> {
    db: &'a dyn Db,
    /// One, or a platform's port with its namesakes in the modules for that platform.
    symbols: Vec<Symbol>,
    old: Name,
    new: &'a str,
    home: File,
    /// The files that can see the symbols.
    files: Vec<File>,
}

impl<'a> Renaming<'a> {
    fn new(db: &'a dyn Db, symbol: Symbol, new: &'a str) -> Result<Self> {
        let old = references::name(db, &symbol);
        let platform = platform_of(db, &symbol);
        let home = platform.map_or_else(|| home(db, &symbol), |platform| platform.file(db));
        if db.library().contains(home) {
            return Err(match platform {
                Some(platform) => {
                    format!(
                        "`{old}` is a port of `{}`, which cannot be edited",
                        platform.display(db, None)
                    )
                }
                None => format!("`{old}` comes with the language, so it cannot be renamed"),
            });
        }
        let files = scope(db, home, Vec::new);
        let symbols = match platform {
            Some(platform) => {
                let users =
                    files.iter().flat_map(|&file| items_mentioning(db, file, platform.name(db)));
                let ports = users.map(|item| Symbol::Member(item, old.clone()));
                ports.filter(|port| platform_of(db, port) == Some(platform)).collect()
            }
            None => vec![symbol],
        };
        Ok(Renaming { db, symbols, old, new, home, files })
    }

    fn package(&self) -> Option<File> {
        matches!(self.symbols[..], [Symbol::Package(_)]).then_some(self.home)
    }

    fn edits(&self) -> Vec<Edit> {
        let found = references::find(self.db, &self.symbols, &self.files)
            .into_iter()
            .map(|found| found.location);
        // `it` means the symbol without spelling it.
        let spelled = found.filter(|place| {
            self.old != self.new && self.old == place.file.text(self.db)[place.range]
        });
        spelled
            .map(|Location { file, range }| Edit { file, range, text: self.new.to_owned() })
            .collect()
    }

    fn checked_edits(&self) -> Result<Vec<Edit>> {
        let edits = self.edits();
        if !edits.is_empty() {
            self.check_spelling(&edits)?;
            self.symbols.iter().try_for_each(|symbol| self.check_clashes(symbol))?;
            let trial = trial::Trial::new(self, &edits);
            trial.check_names()?;
            trial.check_ports()?;
        }
        Ok(edits)
    }

    /// Names the lines where the parser skipped the old name, in the items that `edits` touch.
    fn warning(&self, edits: &[Edit]) -> Option<String> {
        const MAX_LINES: usize = 5;
        let (db, mut seen) = (self.db, FxHashSet::default());
        let touched = edits.iter().filter_map(|edit| Item::at(db, edit.file, edit.range.start()));
        let broken = touched.filter(|&item| seen.insert(item) && has_syntax_errors(db, item));
        let mut lines: Vec<String> = Vec::new();
        for at in broken.flat_map(|item| self.skipped_in(item)) {
            let line = place(db, at);
            if lines.last() == Some(&line) {
                continue;
            }
            if lines.len() == MAX_LINES {
                lines.push("and more".to_owned());
                break;
            }
            lines.push(line);
        }
        let (old, list) = (&self.old, lines.join(", "));
        (!lines.is_empty()).then(|| {
            format!("`{old}` was not renamed where a syntax error hides its meaning: {list}")
        })
    }

    fn skipped_in(&self, item: Item) -> Vec<Location> {
        let nodes = item.node(self.db).into_iter().flat_map(|node| node.syntax().descendants());
        let tokens = nodes
            .filter(|node| node.kind() == SyntaxKind::Error)
            .flat_map(|node| ast::tokens(&node));
        tokens
            .filter(|token| self.old == token.text())
            .map(|token| item.locate(self.db, token.text_range()))
            .collect()
    }

    fn check_spelling(&self, edits: &[Edit]) -> Result<()> {
        let new = self.new;
        let mut files: Vec<File> =
            std::iter::once(self.home).chain(edits.iter().map(|edit| edit.file)).collect();
        files.dedup();
        for file in files {
            let edition = dialect(self.db, file).edition;
            if new.is_empty() || !is_name(&format!("{new}_"), edition) {
                return Err(format!(
                    "`{new}` is no name: use ASCII letters, digits and `_`, and no digit first"
                ));
            }
            if !is_name(new, edition) {
                let package = file.name(self.db);
                return Err(format!(
                    "`{new}` is a keyword in edition {edition}, which {package}.vir is written in"
                ));
            }
        }
        Ok(())
    }
}

/// Such as "top.vir:3".
fn place(db: &dyn Db, Location { file, range }: Location) -> String {
    format!(
        "{}.vir:{}",
        file.name(db),
        file.text(db)[..range.start().into()].matches('\n').count() + 1
    )
}

/// The platform that has this port, or that this port of a module stands for.
fn platform_of(db: &dyn Db, symbol: &Symbol) -> Option<Item> {
    let Symbol::Member(item, name) = symbol else { return None };
    let declares = |item: Item| {
        let signature = signature(db, item);
        matches!(signature.member(name), Some(Member::Port(position)) if !signature.ports[position].is_added)
    };
    let platform = match item.kind(db) {
        virdant_hir::ItemKind::Platform => *item,
        _ => signature(db, *item).platform?,
    };
    (declares(*item) && declares(platform)).then_some(platform)
}
