//! What must hold for the body and source map of any item, with or without errors.

use crate::{Body, Database, Item, Name, body, check::check_draft, items, source_map};

/// Calls `test` with each item of each source in `test-data`. Each source is also tried with some
/// of its words deleted, one at a time.
fn for_each_item(test: impl Fn(&Database, Item)) {
    let (mut db, files) = Database::with_sources(&[("top", "")]);
    for source in test_support::sources_in(&test_support::test_data()) {
        let mut texts = vec![source.text.clone()];
        for seed in test_support::seeds(0..3) {
            texts.push(without_one_word(&source.text, seed));
        }
        for text in texts {
            db.set_text(files[0], text);
            for &item in items(&db, files[0]) {
                test(&db, item);
            }
        }
    }
}

fn without_one_word(text: &str, seed: u64) -> String {
    let mut words: Vec<&str> = text.split_inclusive([' ', ',', '(', ')']).collect();
    words.remove(fastrand::Rng::with_seed(seed).usize(..words.len()));
    words.concat()
}

/// The editor's check of an item types wrong calls differently. Its occurrences still refer to the
/// signals and locals of the stored body by id, so those must be the same.
#[test]
fn the_editor_and_the_compiler_agree_on_signals_and_locals() {
    fn names(body: &Body) -> Vec<&Name> {
        let signals = body.signals.values().map(|signal| &signal.path);
        signals.chain(body.locals.values().map(|local| &local.name)).collect()
    }
    for_each_item(|db, item| {
        let for_editor = check_draft(db, item, &item.node(db).unwrap());
        assert_eq!(names(&for_editor.body), names(body(db, item)), "{}", item.file(db).text(db));
    });
}

#[test]
fn every_expression_has_a_range_in_its_item() {
    for_each_item(|db, item| {
        let whole = item.own_range(db);
        for (id, _) in body(db, item).exprs.iter() {
            let range = source_map(db, item).expr(id);
            assert_eq!(whole.cover(range), whole, "{}", item.file(db).text(db));
        }
    });
}
