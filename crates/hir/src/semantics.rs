//! The front door of this crate: all that an editor feature may ask about a design.
//!
//! The queries behind it are cut for incrementality. They count offsets from an item's start, and
//! refer to things by their position in a list. A feature should not have to know that. So
//! [`Semantics`] takes files, file offsets and syntax nodes, and answers with file ranges, small
//! handles and plain data:
//!
//! ```text
//! let sema = Semantics::new(db);
//! let occurrence = sema.occurrence_at(file, offset)?;   // The name under the cursor,
//! let clock = occurrence.signal()?.clock()?;            // the register that it names, its clock,
//! let range = clock.component().name_range();           // and where that is declared.
//! ```
//!
//! Questions about the inside of one item go to a [`CheckedItem`]. If a feature needs a rule of
//! the language, add a method here that asks the checker, so that the rule is written once.

mod builtins;
mod checked;
mod components;
mod connections;
mod dataflow;
mod details;
mod ext_ports;
mod inference;
mod locals;
mod lookup;
mod members;
mod occurrences;
mod statements;
mod symbols;
#[cfg(test)]
mod tests;
mod variants;
mod verilog;

use std::path::{Path, PathBuf};

use virdant_syntax::{
    Parse, SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode},
};

pub use self::{
    checked::{CheckedItem, DraftItem, Typed},
    components::{
        Component, ComponentKind, JoinCandidates, Signal, declared_signal_kind, declares_port,
    },
    connections::{Connection, LinkEnd},
    dataflow::Flow,
    details::MistakenBinding,
    inference::constant_width,
    locals::{Local, LocalKind},
    occurrences::Occurrence,
    statements::LinkedPair,
    verilog::{ExtUse, ParameterInForce, ParameterName},
};
pub use crate::lookup::Wanted;
use crate::{Db, Diagnostic, Edition, File, Item, Rules};

/// Answers questions about the files of a database. It holds no state, so copy it freely.
#[derive(Clone, Copy)]
pub struct Semantics<'db> {
    pub db: &'db dyn Db,
}

impl<'db> Semantics<'db> {
    pub fn new(db: &'db dyn Db) -> Self {
        Semantics { db }
    }

    /// The file's tree with its syntax errors.
    pub fn parse(self, file: File) -> &'db Parse {
        crate::parse(self.db, file)
    }

    pub fn root(self, file: File) -> SyntaxNode {
        self.parse(file).root()
    }

    pub fn edition(self, file: File) -> Edition {
        crate::edition(self.db, file)
    }

    pub fn rules(self, file: File) -> &'static Rules {
        crate::rules(self.db, file)
    }

    pub fn diagnostics(self, file: File) -> &'db [Diagnostic] {
        crate::diagnostics(self.db, file)
    }

    /// Whether the file comes with the language, and so cannot be edited.
    pub fn is_library(self, file: File) -> bool {
        self.db.library().contains(file)
    }

    /// Whether the file's manifest is spelled `virdant.toml`, as in later projects.
    pub fn has_lower_case_manifest(self, file: File) -> bool {
        file.folder(self.db).config(self.db).lower_case
    }

    /// The settings under which a copy of some of the files beside `file` is checked as they are.
    pub fn config_for_a_copy(self, file: File) -> crate::Config {
        let mut config = file.folder(self.db).config(self.db).clone();
        // The file that makes the project later may not be among the copies. A top module does too.
        if config.is_project && crate::later::has_a_later_file(self.db, file.folder(self.db)) {
            config.top.get_or_insert_default();
        }
        config
    }

    /// `path` as the user would name it: from the root of the project that holds `file`.
    pub fn path_from_root(self, file: File, path: &Path) -> PathBuf {
        let root = file.folder(self.db).config(self.db).root.as_ref();
        let short = root.and_then(|root| path.strip_prefix(root).ok());
        short.unwrap_or(path).to_owned()
    }

    /// The file's items, in source order.
    pub fn items(self, file: File) -> &'db [Item] {
        crate::items(self.db, file)
    }

    /// The last item that starts at or before `offset`. It may end before `offset`, since
    /// half-typed text often lies just past an item's end.
    pub fn item_at(self, file: File, offset: TextSize) -> Option<Item> {
        Item::at(self.db, file, offset)
    }

    /// The first item that starts after `offset`.
    pub fn item_after(self, file: File, offset: TextSize) -> Option<Item> {
        let items = self.items(file);
        let position = items.partition_point(|item| item.range(self.db).start() <= offset);
        items.get(position).copied()
    }

    /// The item's position among [`Semantics::items`].
    pub fn item_position(self, item: Item) -> usize {
        item.position(self.db)
    }

    /// The item that holds all of `range`.
    pub fn item_around(self, file: File, range: TextRange) -> Option<Item> {
        self.item_at(file, range.start()).filter(|item| item.range(self.db).contains_range(range))
    }

    /// The items that touch `range`, in source order.
    pub fn items_touching(self, file: File, range: TextRange) -> impl Iterator<Item = Item> {
        let items = self.items(file).iter().copied();
        items.filter(move |item| item.range(self.db).intersect(range).is_some())
    }

    /// The item's node in the tree of its file.
    pub fn item_syntax(self, item: Item) -> Option<ast::Item> {
        let root = self.root(item.file(self.db));
        ast::Item::cast(root.child_or_token_at_range(item.range(self.db))?.into_node()?)
    }

    /// The item's source text, with its doc comment.
    pub fn item_text(self, item: Item) -> &'db str {
        &item.file(self.db).text(self.db)[item.range(self.db)]
    }

    /// Whether parts of the item may be missing from its tree.
    pub fn has_syntax_errors(self, item: Item) -> bool {
        crate::has_syntax_errors(self.db, item)
    }
}
