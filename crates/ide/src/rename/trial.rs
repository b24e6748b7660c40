//! The folder as it would be after a rename, in a scratch database.
//!
//! Queries are lazy, so only what is compared gets analysed. A file, item or symbol of the real
//! database has a counterpart in the scratch one.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{
    Content, Database, File, Item, Location, Semantics, Symbol, semantics::Occurrence,
};
use virdant_syntax::{GreenNode, NodeOrToken, TextRange, TextSize, edit};

use super::{Renaming, Result, file_and_line};
use crate::{Edit, text::mentions};

pub(super) struct Trial<'a> {
    pub(super) renaming: &'a Renaming<'a>,
    scratch: Database,
    /// The same as in `renaming`.
    renamed: FxHashSet<&'a Symbol>,
    /// Each file's counterpart, the library's too.
    counterparts: FxHashMap<File, File>,
    /// Where the old name is replaced, in the order of the text.
    edits: FxHashMap<File, Vec<TextRange>>,
}

/// A name that would mean something else after the rename.
struct Capture<'a> {
    before: Occurrence<'a>,
    /// Its new meaning, in the scratch database.
    after: Option<&'a Symbol>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(renaming: &'a Renaming<'a>, all_edits: &[Edit]) -> Self {
        let Renaming { sema: Semantics { db }, new, home, .. } = *renaming;
        let mut edits: FxHashMap<File, Vec<TextRange>> = FxHashMap::default();
        for edit in all_edits {
            edits.entry(edit.file).or_default().push(edit.range);
        }
        for ranges in edits.values_mut() {
            ranges.sort_by_key(|range| range.start());
        }

        let mut scratch =
            Database::new(|_| Content::Unreadable("a trial reads no files".to_owned()));
        let folder = scratch.add_folder(renaming.sema.config_for_a_copy(home));
        let mut counterparts = FxHashMap::default();
        for &file in &renaming.files {
            let name = if renaming.package() == Some(file) { new } else { file.name(db) };
            let ranges = edits.get(&file).into_iter().flatten();
            let text = edit::apply(file.text(db), ranges.map(|&range| (range, new)));
            let copy = scratch.add_file(folder, file.path(db).to_owned(), name, text);
            counterparts.insert(file, copy);
        }
        scratch.set_packages(folder, counterparts.values().copied());
        let library = renaming.sema.library_packages();
        counterparts.extend(library.zip(Semantics::new(&scratch).library_packages()));

        Trial { renaming, scratch, renamed: renaming.symbols.iter().collect(), counterparts, edits }
    }

    /// The design as it is.
    pub(super) fn before(&self) -> Semantics<'a> {
        self.renaming.sema
    }

    /// The design as it would be.
    pub(super) fn after(&self) -> Semantics<'_> {
        Semantics::new(&self.scratch)
    }

    /// It goes by position, since the item's name may be the one that changes. `None` if the file
    /// would parse into fewer items, which [`Trial::check_names`] refuses.
    pub(super) fn counterpart(&self, item: Item) -> Option<Item> {
        let file = self.counterparts[&item.file(self.before().db)];
        self.after().items(file).get(self.before().item_position(item)).copied()
    }

    /// What a name that means `symbol` now must mean afterwards.
    fn counterpart_of_symbol(&self, symbol: &Symbol) -> Option<Symbol> {
        Some(match *symbol {
            Symbol::Package(file) => Symbol::Package(self.counterparts[&file]),
            Symbol::Item(item) => Symbol::Item(self.counterpart(item)?),
            Symbol::Member(item, _) if self.renamed.contains(symbol) => {
                Symbol::Member(self.counterpart(item)?, self.renaming.new.into())
            }
            Symbol::Member(item, ref name) => Symbol::Member(self.counterpart(item)?, name.clone()),
            Symbol::Generic(item, position) => Symbol::Generic(self.counterpart(item)?, position),
            Symbol::Payload(item, variant, position) => {
                Symbol::Payload(self.counterpart(item)?, variant, position)
            }
            Symbol::Local(item, local) => Symbol::Local(self.counterpart(item)?, local),
            Symbol::Function(_) | Symbol::Method(_) => symbol.clone(),
        })
    }

    /// Where the token that starts at `offset` of an edited file starts afterwards.
    fn shifted(&self, file: File, offset: TextSize) -> TextSize {
        let earlier_edits = self.edits[&file].partition_point(|range| range.start() < offset);
        let added = earlier_edits * self.renaming.new.len();
        let removed = earlier_edits * self.renaming.old.len();
        TextSize::new((usize::from(offset) + added - removed) as u32)
    }

    /// Each edited file must parse as before, and each name in it must mean what it did.
    pub(super) fn check_names(&self) -> Result<()> {
        for &file in &self.renaming.files {
            if !self.edits.contains_key(&file) {
                continue;
            }
            self.check_syntax(file)?;
            for &item in self.before().items(file) {
                if self.may_be_affected(item) {
                    self.check_meanings(item)?;
                }
            }
        }
        Ok(())
    }

    fn may_be_affected(&self, item: Item) -> bool {
        let Renaming { old, new, symbols, .. } = self.renaming;
        if let Some(only) = symbols.first().and_then(Symbol::confined_to)
            && only != item
        {
            return false;
        }
        let text = self.before().item_text(item);
        mentions(text, old) || mentions(text, new)
    }

    /// Some words, such as `tap`, are names in one place and keywords in another. As keywords they
    /// may also change the file's edition, or whether it uses the later forms.
    fn check_syntax(&self, file: File) -> Result<()> {
        let before = self.before().parse(file);
        let after = self.after().parse(self.counterparts[&file]);
        let is_read_alike = before.edition == after.edition
            && before.uses_later_forms == after.uses_later_forms
            && after.errors.len() <= before.errors.len();
        let offset = match first_difference(&before.green, &after.green) {
            Some(offset) => offset,
            None if is_read_alike => return Ok(()),
            None => self.edits[&file][0].start(),
        };
        let new = self.renaming.new;
        let location = Location { file, range: TextRange::empty(offset) };
        let place = file_and_line(self.before(), location);
        Err(format!("with `{new}` as the name, the code at {place} would parse differently"))
    }

    fn check_meanings(&self, item: Item) -> Result<()> {
        let file = item.file(self.before().db);
        let Some(counterpart) = self.counterpart(item) else { return Ok(()) };
        // What each name means after the rename, by its offset. Each name from before the rename
        // removes its own entry, so what is left are names that had no meaning before.
        let mut unmatched: FxHashMap<TextSize, &Symbol> = FxHashMap::default();
        for occurrence in self.after().checked(counterpart).occurrences() {
            unmatched.insert(occurrence.range.start(), occurrence.symbol);
        }
        let mut captures = Vec::new();
        for before in self.before().checked(item).occurrences() {
            let after = unmatched.remove(&self.shifted(file, before.range.start()));
            if after.is_none() || after != self.counterpart_of_symbol(before.symbol).as_ref() {
                captures.push(Capture { before, after });
            }
        }

        let new = self.renaming.new;
        let place_of = |capture: &Capture<'_>| {
            file_and_line(self.before(), Location { file, range: capture.before.range })
        };
        // A capture of the renamed name is reported first, since the other changes of meaning may
        // only follow from it.
        if let Some(capture) = captures.iter().find(|it| self.renamed.contains(it.before.symbol)) {
            let meaning = self.describe(capture.after);
            return Err(format!("at {}, `{new}` would mean {meaning}", place_of(capture)));
        }
        if let Some(capture) = captures.first() {
            let place = place_of(capture);
            return Err(format!(
                "it would capture the `{new}` at {place}, which means something else now"
            ));
        }
        if let Some(offset) = unmatched.into_keys().min() {
            let file = self.counterparts[&file];
            let location = Location { file, range: TextRange::empty(offset) };
            let place = file_and_line(self.after(), location);
            return Err(format!(
                "it would capture the `{new}` at {place}, which names nothing now"
            ));
        }
        Ok(())
    }

    /// Words for a symbol of the scratch database.
    fn describe(&self, symbol: Option<&Symbol>) -> String {
        let after = self.after();
        match symbol.and_then(|symbol| after.location(symbol)) {
            Some(location) if !after.is_library(location.file) => {
                format!("the one declared at {}", file_and_line(after, location))
            }
            _ => "the builtin of that name".to_owned(),
        }
    }
}

/// The offset in `before` of the first node or token whose kind is not that of its counterpart.
fn first_difference(before: &GreenNode, after: &GreenNode) -> Option<TextSize> {
    use NodeOrToken::{Node, Token};
    let mut offset = TextSize::new(0);
    // For each pair of nodes on the way down, the children that are still to be compared.
    let mut stack = vec![(before.children(), after.children())];
    while let Some((before, after)) = stack.last_mut() {
        match (before.next(), after.next()) {
            (None, None) => {
                stack.pop();
            }
            (Some(Node(old)), Some(Node(new))) if old.kind() == new.kind() => {
                stack.push((old.children(), new.children()));
            }
            (Some(Token(old)), Some(Token(new))) if old.kind() == new.kind() => {
                offset += old.text_len();
            }
            _ => return Some(offset),
        }
    }
    None
}
