//! Where a symbol is named.
//!
//! Resolving every name in a workspace would be slow. So a search of the text says where to look,
//! and only resolution says what counts.

use virdant_hir::{
    Access, Db, File, Item, ItemKind, Location, Semantics, Symbol, semantics::Occurrence,
};

use crate::{Position, text::mentions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub location: Location,
    pub access: Access,
}

impl Reference {
    fn new(file: File, occurrence: Occurrence<'_>) -> Reference {
        let location = Location { file, range: occurrence.range };
        Reference { location, access: occurrence.access }
    }
}

/// Every use and declaration of the name at `position`. `workspace` lists every file, and is called
/// only for a symbol that comes with the language.
pub fn references(
    db: &dyn Db,
    position: Position,
    workspace: impl FnOnce() -> Vec<File>,
) -> Vec<Reference> {
    let sema = Semantics::new(db);
    let Some(occurrence) = position.occurrence(sema) else { return Vec::new() };
    let files = scope(sema, sema.symbol_home(occurrence.symbol), workspace);
    find(sema, std::slice::from_ref(occurrence.symbol), &files)
}

/// The same, in the cursor's file alone.
pub fn highlights(db: &dyn Db, position: Position) -> Vec<Reference> {
    let sema = Semantics::new(db);
    let Some(occurrence) = position.occurrence(sema) else { return Vec::new() };
    find(sema, std::slice::from_ref(occurrence.symbol), &[position.file])
}

/// The files that can name what `home` declares.
pub(crate) fn scope(
    sema: Semantics<'_>,
    home: File,
    workspace: impl FnOnce() -> Vec<File>,
) -> Vec<File> {
    let mut files =
        if sema.is_library(home) { workspace() } else { sema.packages_beside(home).collect() };
    if !files.contains(&home) {
        files.insert(0, home);
    }
    files
}

/// The items of `file` whose text has `word`. A file that lacks it is not even parsed.
pub(crate) fn items_mentioning(sema: Semantics<'_>, file: File, word: &str) -> Vec<Item> {
    if !mentions(file.text(sema.db), word) {
        return Vec::new();
    }
    let items = sema.items(file).iter().copied();
    items.filter(|&item| mentions(sema.item_text(item), word)).collect()
}

/// Whether `file` could name an item of `home`. That takes the name of the package, unless it is
/// the file's own or the builtin one.
pub(crate) fn may_use(sema: Semantics<'_>, file: File, home: File) -> bool {
    file == home
        || sema.is_builtin_package(home)
        || mentions(file.text(sema.db), home.name(sema.db))
}

/// The references to `symbols`, which are all of one name and one sort, in the order of `files`
/// and then of the text.
pub(crate) fn find(sema: Semantics<'_>, symbols: &[Symbol], files: &[File]) -> Vec<Reference> {
    let Some(symbol) = symbols.first() else { return Vec::new() };
    if let Some(item) = symbol.confined_to() {
        return find_in_item(sema, symbols, item);
    }

    let name = sema.symbol_name(symbol);
    let home = sema.symbol_home(symbol);
    let required = if symbols.len() == 1 { required_item(sema, symbol) } else { None };
    let mut references = Vec::new();
    for &file in files {
        if required.is_some() && !may_use(sema, file, home) {
            continue;
        }
        if matches!(symbol, Symbol::Package(_)) && mentions(file.text(sema.db), &name) {
            let imports = sema.import_occurrences(file).filter(|import| import.symbol == symbol);
            references.extend(imports.map(|import| Reference::new(file, import)));
        }
        for item in items_mentioning(sema, file, &name) {
            if required.is_none_or(|required| may_name(sema, item, required)) {
                references.extend(find_in_item(sema, symbols, item));
            }
        }
    }
    references
}

fn find_in_item(sema: Semantics<'_>, symbols: &[Symbol], item: Item) -> Vec<Reference> {
    let file = item.file(sema.db);
    let occurrences = sema.checked(item).occurrences_meaning(symbols);
    occurrences.into_iter().map(|occurrence| Reference::new(file, occurrence)).collect()
}

/// An item that must be named wherever the symbol is, which narrows the search. A port such as
/// `clock` is everywhere, but only an instance of its module leads to this one. A struct's field
/// has no such item, since a value can come from a port without its type being named.
fn required_item(sema: Semantics<'_>, symbol: &Symbol) -> Option<Item> {
    match *symbol {
        Symbol::Item(item) => Some(item),
        Symbol::Member(item, _) if item.kind(sema.db) == ItemKind::Module => Some(item),
        _ => None,
    }
}

fn may_name(sema: Semantics<'_>, item: Item, other: Item) -> bool {
    item == other || mentions(sema.item_text(item), other.name(sema.db))
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::{Edit, fixture::Fixture};

    /// Shows the lines that have a reference, each marked `«R:…»`, `«W:…»` or `«D:…»`.
    fn check(text: &str, expected: Expect) {
        let mut fixture = Fixture::new(text);
        let position = fixture.position();
        let all = references(&fixture.db, position, || fixture.files.clone());

        let mut in_this_file = all.clone();
        in_this_file.retain(|reference| reference.location.file == position.file);
        assert_eq!(highlights(&fixture.db, position), in_this_file);

        let mut marks = Vec::new();
        for Reference { location: Location { file, range }, access } in all {
            let letter = match access {
                Access::Declare => 'D',
                Access::Read => 'R',
                Access::Write => 'W',
            };
            let text = format!("«{letter}:{}»", &file.text(&fixture.db)[range]);
            marks.push(Edit { file, range, text });
        }
        fixture.apply(&marks);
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
        let text = "
//- a.vir
mod A { wire w : Bit }
//- b.vir
import a
mod B {
    mod a of a::A
    wire v : Bit
}
";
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
            "
mod Top {
    wire x : Bit
    wire y : Bit
    y := let x$0 = !x => x
    unused x
}
",
            expect![[r#"
                    y := let «D:x» = !x => «R:x»
            "#]],
        );
    }
}
