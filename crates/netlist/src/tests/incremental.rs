//! Which edits make elaboration run again, as salsa's event log shows.

use std::sync::{Arc, Mutex};

use salsa::{Database as _, DatabaseKeyIndex, Event, EventKind};
use virdant_hir::{Config, Content, Database};

use super::elaborate_top;

const PARTS: &str = "
struct type Pair { low : Word[4]; high : Word[4]; }
fn twice(a : Word[4]) -> Word[4] { a->add(a) }
mod Stage { incoming a : Word[4]; outgoing y : Word[4]; y := a->inc(); }
";

const TOP: &str = "
import parts;
mod Neighbour { outgoing y : Bit; y := true; }
mod Top {
    incoming pair : parts::Pair;
    outgoing y : Word[4];
    mod stage of parts::Stage;
    stage.a := parts::twice(pair->low);
    y := stage.y;
}
";

/// Whether `Top` is elaborated again after `from` becomes `to`, in whichever file has it.
fn reruns_after(from: &str, to: &str) -> bool {
    assert!(PARTS.contains(from) != TOP.contains(from), "`{from}` must be in one file");
    let log: Arc<Mutex<Vec<DatabaseKeyIndex>>> = Arc::default();
    let log_writer = log.clone();
    let on_event = move |event: Event| {
        if let EventKind::WillExecute { database_key } = event.kind {
            log_writer.lock().unwrap().push(database_key);
        }
    };
    let no_disk = |_: &_| Content::Unreadable(String::new());
    let mut db = Database::with_event_callback(no_disk, on_event);
    let files = db.add_sources(Config::default(), &[("parts", PARTS), ("top", TOP)]);
    let [parts, top] = files[..] else { unreachable!() };

    // A file's first edit may lower its durability, which reruns whatever reads it, once.
    db.set_text(parts, format!("{PARTS}\n"));
    db.set_text(top, format!("{TOP}\n"));
    elaborate_top(&db, top);
    log.lock().unwrap().clear();

    db.set_text(parts, PARTS.replace(from, to));
    db.set_text(top, TOP.replace(from, to));
    elaborate_top(&db, top);
    let runs = std::mem::take(&mut *log.lock().unwrap());
    runs.iter().any(|key| db.ingredient_debug_name(key.ingredient_index()) == "netlist")
}

#[test]
fn an_edit_in_the_body_of_a_submodule_does_not_rerun_it() {
    assert!(!reruns_after("y := a->inc();", "wire w : Word[4]; w := a; y := w;"));
}

#[test]
fn an_edit_in_another_module_of_the_file_does_not_rerun_it() {
    assert!(!reruns_after("y := true;", "y := false || true;"));
}

#[test]
fn white_space_in_the_module_does_not_rerun_it() {
    assert!(!reruns_after("y := stage.y;", "y   :=   stage.y;"));
}

#[test]
fn an_edit_in_the_module_reruns_it() {
    assert!(reruns_after("pair->low", "pair->high"));
}

#[test]
fn an_edit_in_a_function_or_type_that_it_uses_reruns_it() {
    assert!(reruns_after("a->add(a)", "a->sub(a)"));
    assert!(reruns_after("high : Word[4]", "high : Word[5]"));
}
