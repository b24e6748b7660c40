//! Where a symbol is named. A search of the text says where to look, and only resolution says what counts.

use rustc_hash::FxHashSet;
use virdant_hir::{Access, Db, File, Item, ItemKind, Location, Name, Symbol, index, items};

use crate::{Position, cursor::import_occurrences};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub location: Location,
    pub access: Access,
}

/// Every use and declaration of the name at `position`. `workspace` is called only for a builtin or library symbol.
pub fn references(
    db: &dyn Db,
    position: Position,
    workspace: impl FnOnce() -> Vec<File>,
) -> Vec<Reference> {
    let Some(found) = position.occurrence(db) else { return Vec::new() };
    let files = scope(db, home(db, &found.symbol), workspace);
    find(db, &[found.symbol], &files)
}

/// The same, in the cursor's file alone.
pub fn highlights(db: &dyn Db, position: Position) -> Vec<Reference> {
    position
        .occurrence(db)
        .map(|found| find(db, &[found.symbol], &[position.file]))
        .unwrap_or_default()
}

/// The item that is or declares the symbol.
pub(crate) fn owner(symbol: &Symbol) -> Option<Item> {
    match *symbol {
        Symbol::Item(item)
        | Symbol::Member(item, _)
        | Symbol::Generic(item, _)
        | Symbol::Payload(item, ..)
        | Symbol::Local(item, _) => Some(item),
        Symbol::Package(_) | Symbol::Function(_) | Symbol::Method(_) => None,
    }
}

/// The file that is or declares the symbol.
pub(crate) fn home(db: &dyn Db, symbol: &Symbol) -> File {
    match symbol {
        Symbol::Package(file) => *file,
        _ => owner(symbol).map_or(db.library().builtin, |item| item.file(db)),
    }
}

pub(crate) fn name(db: &dyn Db, symbol: &Symbol) -> Name {
    match symbol {
        Symbol::Package(file) => file.name(db).clone(),
        Symbol::Member(_, name) => name.clone(),
        Symbol::Function(function) => function.name.into(),
        Symbol::Method(method) => method.name.into(),
        _ => symbol
            .location(db)
            .map(|place| place.file.text(db)[place.range].into())
            .unwrap_or_default(),
    }
}

/// The files that can name what `home` declares.
pub(crate) fn scope(db: &dyn Db, home: File, workspace: impl FnOnce() -> Vec<File>) -> Vec<File> {
    let mut files = match db.library().contains(home) {
        true => workspace(),
        false => home.folder(db).packages(db).values().copied().collect(),
    };
    if !files.contains(&home) {
        files.insert(0, home);
    }
    files
}

/// Whether `text` has `word` with no letter, digit or `_` joined to it.
pub(crate) fn mentions(text: &str, word: &str) -> bool {
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let is_whole =
        |at: usize| !text[..at].ends_with(in_word) && !text[at + word.len()..].starts_with(in_word);
    // `contains` is several times faster, and most texts fail it.
    text.contains(word) && text.match_indices(word).any(|(at, _)| is_whole(at))
}

pub(crate) fn text_of(db: &dyn Db, item: Item) -> &str {
    &item.file(db).text(db)[item.range(db)]
}

/// The items of `file` whose text has `word`. A file that lacks it is not even parsed.
pub(crate) fn items_mentioning<'a>(
    db: &'a dyn Db,
    file: File,
    word: &'a str,
) -> impl Iterator<Item = Item> + 'a {
    let all = if mentions(file.text(db), word) { items(db, file) } else { &[] };
    all.iter().copied().filter(move |&item| mentions(text_of(db, item), word))
}

/// Whether `file` could name an item of `home`, which takes the package's name unless it is builtin.
pub(crate) fn may_use(db: &dyn Db, file: File, home: File) -> bool {
    file == home || home == db.library().builtin || mentions(file.text(db), home.name(db))
}

/// The one item that can name the symbol, if no other can.
pub(crate) fn confined_to(symbol: &Symbol) -> Option<Item> {
    owner(symbol).filter(|_| !matches!(symbol, Symbol::Item(_) | Symbol::Member(..)))
}

/// An item that must be named wherever the symbol is: itself, or the module whose instance leads to it.
fn gateway(db: &dyn Db, symbol: &Symbol) -> Option<Item> {
    owner(symbol)
        .filter(|item| matches!(symbol, Symbol::Item(_)) || item.kind(db) == ItemKind::Module)
}

/// The references to `symbols`, which are all of one name and sort, in the order of `files` and then of the text.
pub(crate) fn find(db: &dyn Db, symbols: &[Symbol], files: &[File]) -> Vec<Reference> {
    let Some(symbol) = symbols.first() else { return Vec::new() };
    let wanted: FxHashSet<&Symbol> = symbols.iter().collect();
    let (name, home) = (name(db, symbol), home(db, symbol));
    let in_item = |item: Item| {
        let same =
            index(db, item).occurrences.iter().filter(|found| wanted.contains(&found.symbol));
        same.map(move |found| Reference {
            location: item.locate(db, found.range),
            access: found.access,
        })
    };
    if let Some(item) = confined_to(symbol) {
        return in_item(item).collect();
    }
    let gateway = gateway(db, symbol).filter(|_| symbols.len() == 1);
    let passes = |item: &Item| {
        gateway.is_none_or(|gateway| {
            gateway == *item || mentions(text_of(db, *item), gateway.name(db))
        })
    };
    let mut found = Vec::new();
    for &file in files.iter().filter(|&&file| gateway.is_none() || may_use(db, file, home)) {
        if matches!(symbol, Symbol::Package(_)) && mentions(file.text(db), &name) {
            let imports = import_occurrences(db, file).filter(|import| import.symbol == *symbol);
            found.extend(imports.map(|import| Reference {
                location: Location { file, range: import.range },
                access: import.access,
            }));
        }
        found.extend(items_mentioning(db, file, &name).filter(passes).flat_map(in_item));
    }
    found
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::{Edit, fixture::Fixture};

    /// Shows the lines that have a reference, each marked `«R:…»`, `«W:…»` or `«D:…»`.
    fn check(text: &str, expected: Expect) {
        let mut fixture = Fixture::new(text);
        let (db, position) = (&fixture.db, fixture.position());
        let found = references(db, position, || fixture.files.clone());
        let here = found.iter().copied().filter(|found| found.location.file == position.file);
        assert_eq!(highlights(db, position), here.collect::<Vec<_>>());
        let mark = |&Reference { location: Location { file, range }, access }: &Reference| Edit {
            file,
            range,
            text: format!("«{}:{}»", &format!("{access:?}")[..1], &file.text(db)[range]),
        };
        let found = found.iter().filter(|found| fixture.files.contains(&found.location.file));
        let edits: Vec<Edit> = found.map(mark).collect();
        fixture.apply(&edits);
        let text = fixture.text();
        let marked = text.split_inclusive('\n').filter(|line| line.contains('«'));
        expected.assert_eq(&marked.map(str::trim_start).collect::<String>());
    }

    #[test]
    fn a_port_is_found_through_instances_but_not_by_its_text() {
        check(
            "
//- leaf.vir
mod Leaf {
    incoming a$0 : Bit
    outgoing y : Bit
    y := a // a
}
//- top.vir
import leaf
mod Top {
    incoming a : Bit
    mod one of leaf::Leaf { it.a := a }
    mod two of leaf::Leaf
    two.a := one.y
    broken := := a
}
",
            expect![[r#"
                    incoming «D:a» : Bit
                    y := «R:a» // a
                    mod one of leaf::Leaf { it.«W:a» := a }
                    two.«W:a» := one.y
            "#]],
        );
    }

    #[test]
    fn it_is_a_reference() {
        check(
            "mod Top {\n    reg r$0 : Bit {\n        it <= !it\n    }\n}\n",
            expect![[r#"
                reg «D:r» : Bit {
                «W:it» <= !«R:it»
            "#]],
        );
    }

    #[test]
    fn a_field_is_found_in_a_file_that_never_names_its_package() {
        check(
            "
//- point.vir
struct type Point { x$0 : Bit; }
//- source.vir
import point;
mod Source { outgoing p : point::Point; p := $point::Point { x = true }; }
//- top.vir
import source;
mod Top { outgoing x : Bit; mod s of source::Source; x := s.p->x; }
",
            expect![[r#"
                struct type Point { «D:x» : Bit; }
                mod Source { outgoing p : point::Point; p := $point::Point { «W:x» = true }; }
                mod Top { outgoing x : Bit; mod s of source::Source; x := s.p->«R:x»; }
            "#]],
        );
    }

    #[test]
    fn packages_and_builtins() {
        let text = "//- a.vir\nmod A { wire w : Bit }\n//- b.vir\nimport a\nmod B {\n    mod a of a::A\n    wire v : Bit\n}\n";
        check(
            &text.replace("import a", "import a$0"),
            expect![[r#"
                import «R:a»
                mod a of «R:a»::A
            "#]],
        );
        check(
            &text.replace("w : Bit", "w : Bit$0"),
            expect![[r#"
                mod A { wire w : «R:Bit» }
                wire v : «R:Bit»
            "#]],
        );
    }

    #[test]
    fn a_binding_hides_a_signal() {
        check(
            "mod Top {\n    wire x : Bit\n    wire y : Bit\n    y := let x$0 = !x => x\n    unused x\n}\n",
            expect![[r#"
                    y := let «D:x» = !x => «R:x»
            "#]],
        );
    }
}
