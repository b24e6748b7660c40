//! Which queries run again after an edit, read from salsa's event log.
//!
//! Every query is listed, so a new one that runs too often shows up here.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use expect_test::{Expect, expect};
use salsa::{Database as _, DatabaseKeyIndex, EventKind, plumbing::AsId};

use crate::{Config, Content, Database, File, diagnostics, items};

const PARTS: &str = "
mod Stage {
    incoming a : Word[4]
    incoming b : Word[4]
    outgoing y : Word[4]
    unused b
    y := a + 1
}

mod Other {
    outgoing y : Bit
    y := true
}
";

const TOP: &str = "
import parts
mod Top {
    incoming a : Word[4]
    outgoing y : Word[4]
    mod stage of parts::Stage { it.a := a  it.b := a }
    y := stage.y
}
";

/// A folder whose first file is the one that is edited.
struct Logged {
    db: Database,
    files: Vec<File>,
    /// The queries that ran.
    log: Arc<Mutex<Vec<DatabaseKeyIndex>>>,
    /// The queries whose old result salsa looked at, and kept.
    verified: Arc<Mutex<Vec<DatabaseKeyIndex>>>,
}

impl Logged {
    fn new(sources: &[(&str, &str)]) -> Logged {
        let log: Arc<Mutex<Vec<DatabaseKeyIndex>>> = Arc::default();
        let verified: Arc<Mutex<Vec<DatabaseKeyIndex>>> = Arc::default();
        let writer = log.clone();
        let verified_writer = verified.clone();
        let no_disk = |_: &_| Content::Unreadable(String::new());
        let mut db = Database::with_event_callback(no_disk, move |event| match event.kind {
            EventKind::WillExecute { database_key } => writer.lock().unwrap().push(database_key),
            EventKind::DidValidateMemoizedValue { database_key } => {
                verified_writer.lock().unwrap().push(database_key)
            }
            _ => {}
        });
        let files = db.add_sources(Config::default(), sources);
        let logged = Logged { db, files, log, verified };
        logged.check_all();
        logged
    }

    /// Does what an editor's opening of the first file does.
    fn open(&mut self) {
        self.db.expect_edits(self.files[0]);
        self.check_all();
    }

    fn check_all(&self) {
        for &file in &self.files {
            diagnostics(&self.db, file);
        }
    }

    /// Makes the edit, and lists the queries that then run, by the file or item that they are for.
    fn edit(&mut self, from: &str, to: &str) -> String {
        let text = self.files[0].text(&self.db);
        assert!(text.contains(from));
        let edited = text.replace(from, to);
        self.log.lock().unwrap().clear();
        self.db.set_text(self.files[0], edited);
        self.check_all();

        let runs = std::mem::take(&mut *self.log.lock().unwrap());
        let mut queries: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for run in runs {
            let query = self.db.ingredient_debug_name(run.ingredient_index()).into_owned();
            queries.entry(self.describe(run.key_index())).or_default().push(query);
        }
        let mut listing = String::new();
        for (key, mut names) in queries {
            names.sort();
            listing += &format!("{key}: {}\n", names.join(" "));
        }
        listing
    }

    fn describe(&self, key: salsa::Id) -> String {
        for &file in &self.files {
            if file.as_id() == key {
                return format!("{}.vir", file.name(&self.db));
            }
            if let Some(item) = items(&self.db, file).iter().find(|item| item.as_id() == key) {
                return item.name(&self.db).to_string();
            }
        }
        "(other keys)".to_owned()
    }
}

/// The edit is the first one that `parts` gets after it is opened.
fn check(top: &str, from: &str, to: &str, expected: Expect) {
    let mut logged = Logged::new(&[("parts", PARTS), ("top", top)]);
    logged.open();
    expected.assert_eq(&logged.edit(from, to));
}

#[test]
fn the_first_edit_in_a_body_reruns_nothing_in_another_module() {
    check(
        TOP,
        "y := a + 1",
        "wire sum : Word[4]\n sum := a + b\n y := sum",
        expect![[r#"
        Other: item_green
        Stage: body checked coverage driver_problems foreign_problems instantiation_problems item_green item_info item_problems loop_problems references signature
        parts.vir: broken_items diagnostics edition item_nodes own_parse package
    "#]],
    );
}

#[test]
fn a_typo_in_a_body_reruns_nothing_in_another_module() {
    check(
        TOP,
        "y := a + 1",
        "y := a +",
        expect![[r#"
        Other: item_green
        Stage: body checked coverage driver_problems foreign_problems instantiation_problems item_green item_info item_problems loop_problems references signature
        parts.vir: broken_items diagnostics edition item_nodes own_parse package
    "#]],
    );
}

#[test]
fn white_space_in_a_body_reruns_no_check_of_drivers_coverage_or_loops() {
    check(
        TOP,
        "y := a + 1",
        "y  :=  a+1 // Wraps around.",
        expect![[r#"
        Other: item_green
        Stage: body checked instantiation_problems item_green item_info item_problems references signature
        parts.vir: broken_items diagnostics edition item_nodes own_parse package
    "#]],
    );
}

#[test]
fn moving_items_down_checks_none_of_them_again() {
    check(
        TOP,
        "mod Stage",
        "// A comment.\n\nmod Stage",
        expect![[r#"
        Other: item_green
        Stage: item_green
        parts.vir: broken_items diagnostics edition item_nodes own_parse package
    "#]],
    );
}

#[test]
fn a_letter_in_the_name_of_an_unused_item_checks_only_that_item() {
    check(
        TOP,
        "mod Other",
        "mod Others",
        expect![[r#"
        (other keys): item_named
        Others: body checked driver_problems foreign_problems instantiation_problems item_green item_info item_problems references
        Stage: item_green
        parts.vir: broken_items diagnostics edition has_pub_items item_nodes own_parse package
    "#]],
    );
}

#[test]
fn a_new_item_at_the_top_checks_only_that_item() {
    check(
        TOP,
        "mod Stage",
        "mod New {}\n\nmod Stage",
        expect![[r#"
        (other keys): item_named
        New: body checked coverage driver_problems foreign_problems instantiation_problems item_green item_info item_problems loop_problems reaches_cycle recursion_problems references
        Other: item_green
        Stage: item_green
        parts.vir: broken_items diagnostics edition has_pub_items item_nodes own_parse package
    "#]],
    );
}

#[test]
fn renaming_a_used_item_checks_its_users() {
    check(
        TOP,
        "mod Stage",
        "mod Step",
        expect![[r#"
        (other keys): item_named
        Other: item_green
        Step: body checked driver_problems foreign_problems instantiation_problems item_green item_info item_problems references
        Top: body checked coverage driver_problems foreign_problems instantiation_problems item_problems loop_problems reaches_cycle references
        parts.vir: broken_items diagnostics edition item_nodes own_parse package unparsed_names
        top.vir: diagnostics
    "#]],
    );
}

#[test]
fn a_changed_port_checks_the_modules_that_use_it() {
    check(
        TOP,
        "incoming b : Word[4]",
        "incoming b : Word[5]",
        expect![[r#"
        Other: item_green
        Stage: body checked coverage driver_problems foreign_problems instantiation_problems item_green item_info item_problems loop_problems references signature
        Top: body checked coverage driver_problems foreign_problems instantiation_problems item_problems loop_problems
        parts.vir: broken_items diagnostics edition item_nodes own_parse package
        top.vir: diagnostics
    "#]],
    );
}

#[test]
fn feedback_through_an_instance_follows_only_its_port_dependencies() {
    let feedback = TOP.replace("it.b := a", "it.b := it.y");
    check(
        &feedback,
        "y := a + 1",
        "y := a + 2",
        expect![[r#"
        Other: item_green
        Stage: body checked coverage driver_problems foreign_problems instantiation_problems item_green item_info item_problems loop_problems port_dependencies references signature
        parts.vir: broken_items diagnostics edition item_nodes own_parse package
    "#]],
    );
    check(
        &feedback,
        "y := a + 1",
        "y := a + b",
        expect![[r#"
        Other: item_green
        Stage: body checked coverage driver_problems foreign_problems instantiation_problems item_green item_info item_problems loop_problems port_dependencies references signature
        Top: item_problems loop_problems
        parts.vir: broken_items diagnostics edition item_nodes own_parse package
        top.vir: diagnostics
    "#]],
    );
}

/// A change on disk, as from `git checkout`, comes with no warning.
#[test]
fn a_change_to_a_file_that_is_not_open_reruns_nothing_in_another_module() {
    let mut logged = Logged::new(&[("parts", PARTS), ("top", TOP)]);
    let queries = logged.edit("a + 1", "a + 2");
    assert!(queries.contains("Stage:") && !queries.contains("Top:"), "{queries}");
}

/// Opening a file has a price, which `Database::expect_edits` explains. This is the gain.
#[test]
fn an_edit_in_an_open_file_does_not_even_look_at_unrelated_items() {
    let unrelated = "mod Unrelated { outgoing y : Bit  y := true }";
    let mut logged = Logged::new(&[("parts", PARTS), ("top", TOP), ("unrelated", unrelated)]);
    logged.open();
    logged.verified.lock().unwrap().clear();
    logged.edit("a + 1", "a + 2");

    let verified = std::mem::take(&mut *logged.verified.lock().unwrap());
    let keys: Vec<String> = verified.iter().map(|key| logged.describe(key.key_index())).collect();
    assert!(
        keys.contains(&"Top".to_owned()) && !keys.contains(&"Unrelated".to_owned()),
        "{keys:?}"
    );
}
