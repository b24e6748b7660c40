use std::sync::{Arc, Mutex};

use expect_test::{Expect, expect};
use salsa::{Database as _, DatabaseKeyIndex, Event, EventKind, plumbing::FromId};

use crate::{Config, Content, Database, Item, diagnostics};

const PARTS: &str = "
mod Stage {
    incoming a : Word[4]
    incoming b : Word[4]
    outgoing y : Word[4]
    y := a + 1
}

mod Other {
    outgoing y : Bit
    y := true
}
";

const CHAIN: &str = "
import parts
mod Top {
    incoming a : Word[4]
    outgoing y : Word[4]
    mod stage of parts::Stage { it.a := a  it.b := a }
    y := stage.y
}
";

/// Edits `parts`, and lists the queries that run again for each item.
fn check(top: &str, from: &str, to: &str, expected: Expect) {
    let log: Arc<Mutex<Vec<DatabaseKeyIndex>>> = Arc::default();
    let writer = log.clone();
    let storage = salsa::Storage::new(Some(Box::new(move |event: Event| {
        if let EventKind::WillExecute { database_key } = event.kind {
            writer.lock().unwrap().push(database_key);
        }
    })));
    let mut db = Database::with_storage(storage, Arc::new(|_| Content::Unreadable(String::new())));
    let files = db.add_sources(Config::default(), &[("parts", PARTS), ("top", top)]);
    // The first change makes a file volatile, which reruns everything that reads it once.
    for text in [format!("{PARTS}\n"), PARTS.replace(from, to)] {
        files.iter().for_each(|&file| _ = diagnostics(&db, file));
        log.lock().unwrap().clear();
        db.set_text(files[0], text);
    }
    files.iter().for_each(|&file| _ = diagnostics(&db, file));

    let per_item =
        ["signature", "body", "coverage", "driver_problems", "loop_problems", "port_dependencies"];
    let runs = std::mem::take(&mut *log.lock().unwrap());
    let mut lines: Vec<String> =
        (runs.iter().map(|key| (db.ingredient_debug_name(key.ingredient_index()), key)))
            .filter(|(query, _)| per_item.contains(&&**query))
            .map(|(query, key)| format!("{} {query}\n", Item::from_id(key.key_index()).name(&db)))
            .collect();
    lines.sort();
    expected.assert_eq(&lines.concat());
}

#[test]
fn an_edit_in_a_body_reruns_nothing_in_another_module() {
    check(
        CHAIN,
        "y := a + 1",
        "wire sum : Word[4]\n sum := a + b\n y := sum",
        expect![[r#"
        Stage body
        Stage coverage
        Stage driver_problems
        Stage loop_problems
        Stage signature
    "#]],
    );
}

#[test]
fn a_typo_in_a_body_reruns_nothing_in_another_module() {
    check(
        CHAIN,
        "y := a + 1",
        "y := a +",
        expect![[r#"
        Stage body
        Stage coverage
        Stage driver_problems
        Stage loop_problems
        Stage signature
    "#]],
    );
}

#[test]
fn moving_items_down_reruns_nothing() {
    check(CHAIN, "mod Stage", "// A comment.\n\nmod Stage", expect![[r#""#]]);
}

#[test]
fn a_changed_port_reruns_the_modules_that_use_it() {
    check(
        CHAIN,
        "incoming b : Word[4]",
        "incoming b : Word[5]",
        expect![[r#"
        Stage body
        Stage coverage
        Stage driver_problems
        Stage loop_problems
        Stage signature
        Top body
        Top coverage
        Top driver_problems
        Top loop_problems
    "#]],
    );
}

#[test]
fn feedback_through_an_instance_follows_only_its_port_dependencies() {
    let feedback = CHAIN.replace("it.b := a", "it.b := it.y");
    check(
        &feedback,
        "y := a + 1",
        "y := a + 2",
        expect![[r#"
        Stage body
        Stage coverage
        Stage driver_problems
        Stage loop_problems
        Stage port_dependencies
        Stage signature
    "#]],
    );
    check(
        &feedback,
        "y := a + 1",
        "y := a + b",
        expect![[r#"
        Stage body
        Stage coverage
        Stage driver_problems
        Stage loop_problems
        Stage port_dependencies
        Stage signature
        Top loop_problems
    "#]],
    );
}
