//! Renaming a symbol everywhere, or saying why that would change the design.
//!
//! A rename is refused if the new name is misspelt or taken ([`clashes`]). It can also change a
//! design in subtler ways: a `let` may capture the name, or a `:=:` may pair other signals. Those
//! are found by making the change in a scratch database and comparing ([`trial`], [`ports`]), so
//! that the rules of parsing, lookup and linking are not written down a second time.

mod clashes;
mod linked;
mod ports;
#[cfg(test)]
mod tests;
mod trial;

use rustc_hash::FxHashSet;
use virdant_hir::{Db, File, Item, Location, Name, Semantics, Symbol, TextRange};
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
};

pub use self::linked::{LinkedChange, extend_to_copies};
use self::trial::Trial;
use crate::{
    Edit, Position,
    references::{self, items_mentioning},
    text::line_number,
};

/// The error is the reason for a refusal, worded for the user.
type Result<T> = std::result::Result<T, String>;

/// A warning names no more lines than this.
const MAX_WARNED_LINES: usize = 5;

#[derive(Debug, Default)]
pub struct Change {
    pub edits: Vec<Edit>,
    /// The package whose file must get the new name too.
    pub package: Option<File>,
    /// Tells the user where uses may be left.
    pub warning: Option<String>,
}

/// The range under the cursor, and the name that it stands for. For `it`, that is not its text.
pub fn prepare(db: &dyn Db, position: Position) -> Result<(TextRange, Name)> {
    let sema = Semantics::new(db);
    let occurrence = position.occurrence(sema).ok_or(NO_NAME)?;
    let renaming = Renaming::new(sema, occurrence.symbol, "")?;
    Ok((occurrence.range, renaming.old))
}

pub fn rename(db: &dyn Db, position: Position, name: &str) -> Result<Change> {
    let sema = Semantics::new(db);
    let occurrence = position.occurrence(sema).ok_or(NO_NAME)?;
    let renaming = Renaming::new(sema, occurrence.symbol, name)?;
    let edits = renaming.checked_edits()?;
    if edits.is_empty() {
        return Ok(Change::default());
    }
    Ok(Change { package: renaming.package(), warning: renaming.warning(&edits), edits })
}

/// The edits that follow a package's file to a new name. If no source names the package, there are
/// none, and the new name is not checked.
pub fn rename_file(db: &dyn Db, file: File, name: &str) -> Result<Vec<Edit>> {
    Renaming::new(Semantics::new(db), &Symbol::Package(file), name)?.checked_edits()
}

const NO_NAME: &str = "there is no declared name here";

struct Renaming<'a> {
    sema: Semantics<'a>,
    /// There is one, except for a port of a platform. The modules for that platform declare ports
    /// of the same name, which are matched to it by name, so those are renamed too.
    symbols: Vec<Symbol>,
    old: Name,
    new: &'a str,
    /// The file that declares the symbol, or the platform.
    home: File,
    /// The files that can name the symbols.
    files: Vec<File>,
}

impl<'a> Renaming<'a> {
    fn new(sema: Semantics<'a>, symbol: &Symbol, new: &'a str) -> Result<Self> {
        let old = sema.symbol_name(symbol);
        if let Some(platform) = sema.platform_of_port(symbol) {
            return Renaming::of_platform_port(sema, platform, old, new);
        }
        let home = sema.symbol_home(symbol);
        if sema.is_library(home) {
            return Err(format!("`{old}` comes with the language, so it cannot be renamed"));
        }
        let files = references::scope(sema, home, Vec::new);
        Ok(Renaming { sema, symbols: vec![symbol.clone()], old, new, home, files })
    }

    fn of_platform_port(
        sema: Semantics<'a>,
        platform: Item,
        old: Name,
        new: &'a str,
    ) -> Result<Self> {
        let home = platform.file(sema.db);
        if sema.is_library(home) {
            let platform = platform.display(sema.db, None);
            return Err(format!("`{old}` is a port of `{platform}`, which cannot be edited"));
        }
        let files = references::scope(sema, home, Vec::new);
        let mut symbols = Vec::new();
        for &file in &files {
            for item in items_mentioning(sema, file, platform.name(sema.db)) {
                let port = Symbol::Member(item, old.clone());
                if sema.platform_of_port(&port) == Some(platform) {
                    symbols.push(port);
                }
            }
        }
        Ok(Renaming { sema, symbols, old, new, home, files })
    }

    /// The package that is renamed, if the symbol is one.
    fn package(&self) -> Option<File> {
        match self.symbols[..] {
            [Symbol::Package(file)] => Some(file),
            _ => None,
        }
    }

    fn checked_edits(&self) -> Result<Vec<Edit>> {
        let edits = self.edits();
        if edits.is_empty() {
            return Ok(edits);
        }
        self.check_spelling(&edits)?;
        for symbol in &self.symbols {
            self.check_clashes(symbol)?;
        }
        let trial = Trial::new(self, &edits);
        trial.check_names()?;
        trial.check_ports()?;
        Ok(edits)
    }

    fn edits(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        if self.old == self.new {
            return edits;
        }
        for reference in references::find(self.sema, &self.symbols, &self.files) {
            let Location { file, range } = reference.location;
            // `it` means the symbol without spelling it, and stays.
            if self.old == file.text(self.sema.db)[range] {
                edits.push(Edit { file, range, text: self.new.to_owned() });
            }
        }
        edits
    }

    /// The parser skips text after a syntax error, so a use of the old name there is not renamed.
    /// This names those lines, in the items that `edits` touch.
    fn warning(&self, edits: &[Edit]) -> Option<String> {
        let mut lines: Vec<String> = Vec::new();
        for location in self.skipped_uses(edits) {
            let line = file_and_line(self.sema, location);
            if lines.last() == Some(&line) {
                continue;
            }
            if lines.len() == MAX_WARNED_LINES {
                lines.push("and more".to_owned());
                break;
            }
            lines.push(line);
        }
        if lines.is_empty() {
            return None;
        }
        let old = &self.old;
        let list = lines.join(", ");
        Some(format!("`{old}` was not renamed where a syntax error hides its meaning: {list}"))
    }

    fn skipped_uses(&self, edits: &[Edit]) -> Vec<Location> {
        let sema = self.sema;
        let mut seen = FxHashSet::default();
        let mut uses = Vec::new();
        for &Edit { file, range, .. } in edits {
            let Some(item) = sema.item_at(file, range.start()) else { continue };
            if !seen.insert(item) || !sema.has_syntax_errors(item) {
                continue;
            }
            let Some(node) = sema.item_syntax(item) else { continue };
            let errors = node.syntax().descendants().filter(|it| it.kind() == SyntaxKind::Error);
            for token in errors.flat_map(|error| ast::tokens(&error)) {
                if self.old == token.text() {
                    uses.push(Location { file, range: token.text_range() });
                }
            }
        }
        uses
    }
}

/// Such as "top.vir:3".
fn file_and_line(sema: Semantics<'_>, Location { file, range }: Location) -> String {
    format!("{}.vir:{}", file.name(sema.db), line_number(file.text(sema.db), range.start()))
}
