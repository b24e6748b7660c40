//! The folder as it would be after a rename. Queries are lazy, so only what is compared is analysed.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{
    Content, Database, Db, File, Item, Location, Occurrence, Symbol, index, items, parse,
};
use virdant_syntax::{GreenNode, NodeOrToken, TextRange, TextSize};

use super::{Renaming, Result, place};
use crate::{
    Edit,
    references::{confined_to, mentions, text_of},
};

pub(super) struct Trial<'a> {
    pub(super) renaming: &'a Renaming<'a>,
    pub(super) scratch: Database,
    renamed: FxHashSet<&'a Symbol>,
    /// Each file's counterpart in `scratch`, the library's too.
    twins: FxHashMap<File, File>,
    /// In the order of the text.
    edits: FxHashMap<File, Vec<TextRange>>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(renaming: &'a Renaming<'a>, all: &[Edit]) -> Self {
        let db = renaming.db;
        let mut edits: FxHashMap<File, Vec<TextRange>> = FxHashMap::default();
        all.iter().for_each(|edit| edits.entry(edit.file).or_default().push(edit.range));
        edits.values_mut().for_each(|ranges| ranges.sort_by_key(|range| range.start()));
        let mut scratch =
            Database::new(|_| Content::Unreadable("a trial reads no files".to_owned()));
        let folder = scratch.add_folder(renaming.home.folder(db).config(db).clone());
        let copy = |&file: &File| {
            let name = if renaming.package() == Some(file) { renaming.new } else { file.name(db) };
            let text =
                replace(file.text(db), edits.get(&file).map_or(&[], Vec::as_slice), renaming.new);
            (file, scratch.add_file(folder, file.path(db).to_owned(), name, text))
        };
        let mut twins: FxHashMap<File, File> = renaming.files.iter().map(copy).collect();
        scratch.set_packages(folder, twins.values().copied());
        twins.extend(db.library().files().zip(scratch.library().files()));
        Trial { renaming, scratch, renamed: renaming.symbols.iter().collect(), twins, edits }
    }

    pub(super) fn twin(&self, item: Item) -> Item {
        let db = self.renaming.db;
        Item::new(&self.scratch, self.twins[&item.file(db)], item.position(db))
    }

    /// What a name that means `symbol` now must mean afterwards.
    fn twin_symbol(&self, symbol: &Symbol) -> Symbol {
        match *symbol {
            Symbol::Package(file) => Symbol::Package(self.twins[&file]),
            Symbol::Item(item) => Symbol::Item(self.twin(item)),
            Symbol::Member(item, _) if self.renamed.contains(symbol) => {
                Symbol::Member(self.twin(item), self.renaming.new.into())
            }
            Symbol::Member(item, ref name) => Symbol::Member(self.twin(item), name.clone()),
            Symbol::Generic(item, position) => Symbol::Generic(self.twin(item), position),
            Symbol::Payload(item, variant, position) => {
                Symbol::Payload(self.twin(item), variant, position)
            }
            Symbol::Local(item, local) => Symbol::Local(self.twin(item), local),
            Symbol::Function(_) | Symbol::Method(_) => symbol.clone(),
        }
    }

    /// Where the token that starts at `offset` starts afterwards.
    fn shifted(&self, file: File, offset: TextSize) -> usize {
        let earlier = self.edits[&file].partition_point(|range| range.start() < offset);
        usize::from(offset) + earlier * self.renaming.new.len() - earlier * self.renaming.old.len()
    }

    /// Each edited file must parse as before, and each name in it must mean what it did.
    pub(super) fn check_names(&self) -> Result<()> {
        let Renaming { db, old, new, files, symbols, .. } = self.renaming;
        let only = symbols.first().and_then(confined_to);
        let is_touched = |item: &&Item| {
            only.is_none_or(|only| only == **item)
                && [old, *new].iter().any(|name| mentions(text_of(*db, **item), name))
        };
        for &file in files.iter().filter(|file| self.edits.contains_key(file)) {
            self.check_syntax(file)?;
            items(*db, file)
                .iter()
                .filter(is_touched)
                .try_for_each(|&item| self.check_meanings(item))?;
        }
        Ok(())
    }

    fn check_syntax(&self, file: File) -> Result<()> {
        let (before, after) =
            (parse(self.renaming.db, file), parse(&self.scratch, self.twins[&file]));
        let reading = |parse: &virdant_syntax::Parse| (parse.edition, parse.uses_later_forms);
        let is_same =
            reading(before) == reading(after) && after.errors.len() <= before.errors.len();
        let change = first_difference(&before.green, &after.green);
        let Some(offset) = change.or((!is_same).then(|| self.edits[&file][0].start())) else {
            return Ok(());
        };
        let place = place(self.renaming.db, Location { file, range: TextRange::empty(offset) });
        Err(format!(
            "with `{}` as the name, the code at {place} would parse differently",
            self.renaming.new
        ))
    }

    fn check_meanings(&self, item: Item) -> Result<()> {
        let (db, twin, file) = (self.renaming.db, self.twin(item), item.file(self.renaming.db));
        let (start, twin_start) = (item.range(db).start(), twin.range(&self.scratch).start());
        let key = |found: &Occurrence| usize::from(found.range.start() + twin_start);
        let after = &index(&self.scratch, twin).occurrences;
        let mut meanings: FxHashMap<usize, &Symbol> =
            after.iter().map(|found| (key(found), &found.symbol)).collect();
        let new = self.renaming.new;
        let changed = index(db, item).occurrences.iter().filter_map(|found| {
            let meaning = meanings.remove(&self.shifted(file, found.range.start() + start));
            (meaning != Some(&self.twin_symbol(&found.symbol))).then_some((found, meaning))
        });
        // When a renamed name is captured, the changes around it only follow from that.
        if let Some((found, meaning)) =
            changed.min_by_key(|(found, _)| !self.renamed.contains(&found.symbol))
        {
            let place = place(db, item.locate(db, found.range));
            return Err(match self.renamed.contains(&found.symbol) {
                true => format!("at {place}, `{new}` would mean {}", self.describe(meaning)),
                false => format!(
                    "it would capture the `{new}` at {place}, which means something else now"
                ),
            });
        }
        match meanings.into_keys().min() {
            Some(offset) => {
                let twin_file = twin.file(&self.scratch);
                let place = place(
                    &self.scratch,
                    Location { file: twin_file, range: TextRange::empty((offset as u32).into()) },
                );
                Err(format!("it would capture the `{new}` at {place}, which names nothing now"))
            }
            None => Ok(()),
        }
    }

    fn describe(&self, meaning: Option<&Symbol>) -> String {
        let declared = meaning.and_then(|symbol| symbol.location(&self.scratch));
        match declared.filter(|place| !self.scratch.library().contains(place.file)) {
            Some(declared) => format!("the one declared at {}", place(&self.scratch, declared)),
            None => "the builtin of that name".to_owned(),
        }
    }
}

fn replace(text: &str, ranges: &[TextRange], name: &str) -> String {
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for range in ranges {
        result.extend([&text[done..range.start().into()], name]);
        done = range.end().into();
    }
    result + &text[done..]
}

/// The offset in `before` of the first node or token whose kind is not that of its counterpart.
fn first_difference(before: &GreenNode, after: &GreenNode) -> Option<TextSize> {
    let (mut offset, mut pending) = (TextSize::new(0), vec![(before.children(), after.children())]);
    while let Some((before, after)) = pending.last_mut() {
        match (before.next(), after.next()) {
            (None, None) => drop(pending.pop()),
            (Some(NodeOrToken::Node(one)), Some(NodeOrToken::Node(other)))
                if one.kind() == other.kind() =>
            {
                pending.push((one.children(), other.children()));
            }
            (Some(NodeOrToken::Token(one)), Some(NodeOrToken::Token(other)))
                if one.kind() == other.kind() =>
            {
                offset += one.text_len();
            }
            _ => return Some(offset),
        }
    }
    None
}
