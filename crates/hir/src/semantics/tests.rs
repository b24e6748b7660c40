//! The answers of [`Semantics`] that no editor feature shows directly. Each design has an item
//! before the one that is asked about, so that a range counted from the wrong start would show.

use expect_test::expect;
use virdant_syntax::{
    TextRange, TextSize,
    ast::{self, AstNode},
};

use super::Semantics;
use crate::{Database, Item, Ty};

const DESIGN: &str = "
mod Leaf { incoming a : Bit  server socket s of Pipe[Bit] }
mod Top {
    incoming clock : Clock
    server socket into of Pipe[Bit]
    reg count : Word[8] { it <= let one = 1w8 => it + one }
    mod leaf of Leaf
    leaf.a := count[0]
    leaf.s :=: into
}
";

/// The range of `word` in the first `context` of `text`.
fn range_of(text: &str, context: &str, word: &str) -> TextRange {
    let start = text.find(context).unwrap() + context.find(word).unwrap();
    TextRange::at(TextSize::new(start as u32), TextSize::of(word))
}

fn names(db: &Database, items: Vec<Item>) -> String {
    items.iter().map(|item| item.name(db).as_str()).collect::<Vec<_>>().join(" ")
}

#[test]
fn ranges_count_from_the_start_of_the_file() {
    let (db, files) = Database::with_sources(&[("top", DESIGN)]);
    let sema = Semantics::new(&db);
    let read = range_of(DESIGN, "count[0]", "count");
    let occurrence = sema.occurrence_at(files[0], read.start()).unwrap();
    assert_eq!(occurrence.range, read);

    let clock = occurrence.signal().unwrap().clock().unwrap().component();
    assert_eq!(clock.name_range(), range_of(DESIGN, "clock :", "clock"));
    assert_eq!(&DESIGN[clock.range()], "incoming clock : Clock");

    let top = sema.checked_around(files[0], read).unwrap();
    assert_eq!(sema.item_syntax(top.item()).unwrap().range(), top.item().range(&db));
    let local = top.locals().next().unwrap();
    assert_eq!(local.range(), range_of(DESIGN, "let one", "one"));
    assert!(local.scope().contains_range(range_of(DESIGN, "it + one", "one")));
}

#[test]
fn a_node_of_the_file_has_its_type() {
    let (db, files) = Database::with_sources(&[("top", DESIGN)]);
    let sema = Semantics::new(&db);
    let index = sema.root(files[0]).descendants().find_map(ast::Index::cast).unwrap();
    let top = sema.checked_around(files[0], index.range()).unwrap();
    assert_eq!(top.type_of(index.syntax()), Some(&Ty::Bit));
    assert_eq!(top.type_of(index.base().unwrap().syntax()), Some(&Ty::word(8)));

    let leaf = sema.checked(sema.items(files[0])[0]);
    assert_eq!(leaf.type_of(index.syntax()), None, "the node is in another item");
}

#[test]
fn each_component_has_its_signals() {
    let (db, files) = Database::with_sources(&[("top", DESIGN)]);
    let sema = Semantics::new(&db);
    let mut shown = String::new();
    for component in sema.checked(sema.items(files[0])[1]).components() {
        let paths: Vec<&str> = component.signals().map(|signal| signal.path().as_str()).collect();
        shown += &format!("{:?}: {}\n", component.kind(), paths.join(" "));
        assert!(component.signals().all(|signal| signal.component() == component));
    }
    expect![[r#"
        Signal: clock
        Socket: into.data into.ready
        Signal: count
        Instance: leaf.a leaf.s.data leaf.s.ready
    "#]]
    .assert_eq(&shown);
}

#[test]
fn only_the_drivers_of_a_link_are_linked_pairs() {
    let (db, files) = Database::with_sources(&[("top", DESIGN)]);
    let sema = Semantics::new(&db);
    let mut shown = String::new();
    for pair in sema.checked(sema.items(files[0])[1]).linked_pairs() {
        let target = pair.target.path();
        let source = pair.source.path();
        shown += &format!("`{}` drives {target} from {source}\n", &DESIGN[pair.range]);
    }
    expect![[r#"
        `leaf.s :=: into` drives leaf.s.data from into.data
        `leaf.s :=: into` drives into.ready from leaf.s.ready
    "#]]
    .assert_eq(&shown);
}

#[test]
fn a_draft_is_checked_in_its_own_tree_and_leaves_the_item_alone() {
    let (db, files) = Database::with_sources(&[("top", DESIGN)]);
    let sema = Semantics::new(&db);
    let top = sema.items(files[0])[1];
    let text = "\nmod Top { mod drafted of Leaf }";
    let root = virdant_syntax::parse(text, sema.edition(files[0])).root();
    let draft = sema.draft(top, &root.children().find_map(ast::Item::cast).unwrap());

    let drafted = sema.checked_draft(&draft).component_named("drafted").unwrap();
    assert_eq!(&text[drafted.name_range()], "drafted");
    assert_eq!(drafted.definition().unwrap().item.name(&db), "Leaf");
    assert!(sema.checked(top).component_named("drafted").is_none());
}

#[test]
fn the_items_that_are_listed_are_those_that_lookup_finds() {
    let own = "import lib\nmod Own {}\nmod Own {}\nmod Sync {}\nsocket Pipe {}";
    let lib = "pub mod Shown {}\nmod Private {}\nexport mod Exported {}";
    let (db, files) = Database::with_sources(&[("top", own), ("lib", lib)]);
    let sema = Semantics::new(&db);
    let top = files[0];
    assert_eq!(names(&db, sema.builtins_in_scope(top)), "Bit Clock Reset Word Valid Sync");
    assert_eq!(names(&db, sema.visible_items(top, top)), "Own Pipe");
    assert_eq!(names(&db, sema.visible_items(top, files[1])), "Shown Exported");
    for item in sema.visible_items(top, top) {
        assert_eq!(sema.lookup_item(top, None, item.name(&db)), Some(item));
    }
}
