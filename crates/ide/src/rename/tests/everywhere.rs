//! Renames over all of `test-data`. One that is accepted must leave the diagnostics as they were.

use std::collections::BTreeSet;

use expect_test::expect;
use fastrand::Rng;
use rustc_hash::FxHashSet;
use virdant_hir::{Code, Database, Db, File, Name, Semantics, Symbol};

use crate::{
    Position,
    fixture::Fixture,
    rename::{Change, rename},
    text::line_number,
};

/// A symbol of the design, and one of the places where it is named.
struct Candidate {
    position: Position,
    name: Name,
}

/// What a rename should leave the same of a diagnostic. Its columns and its message may change.
#[derive(Debug, PartialEq)]
struct Outline {
    /// The position of its file in the design.
    file: usize,
    line: usize,
    code: Code,
}

/// Each symbol that the design declares, in random order and at a random one of its occurrences.
fn candidates(fixture: &Fixture, random: &mut Rng) -> Vec<Candidate> {
    let sema = Semantics::new(&fixture.db);
    let mut all: Vec<(Position, &Symbol)> = Vec::new();
    for &file in &fixture.files {
        let in_items = sema.items(file).iter().flat_map(|&item| sema.checked(item).occurrences());
        for occurrence in sema.import_occurrences(file).chain(in_items) {
            all.push((Position { file, offset: occurrence.range.start() }, occurrence.symbol));
        }
    }
    random.shuffle(&mut all);
    let mut seen = FxHashSet::default();
    let mut candidates = Vec::new();
    for (position, symbol) in all {
        if fixture.files.contains(&sema.symbol_home(symbol)) && seen.insert(symbol) {
            candidates.push(Candidate { position, name: sema.symbol_name(symbol) });
        }
    }
    candidates
}

fn diagnostics(db: &dyn Db, files: &[File]) -> Vec<Outline> {
    let mut outlines = Vec::new();
    for (position, &file) in files.iter().enumerate() {
        for diagnostic in Semantics::new(db).diagnostics(file) {
            let line = line_number(file.text(db), diagnostic.range.start());
            outlines.push(Outline { file: position, line, code: diagnostic.code });
        }
    }
    outlines
}

/// Makes the change, and undoes it again.
fn diagnostics_after(fixture: &mut Fixture, change: &Change, new_name: &str) -> Vec<Outline> {
    let old_texts: Vec<String> =
        fixture.files.iter().map(|file| file.text(&fixture.db).to_owned()).collect();
    fixture.apply(&change.edits);
    let outlines = match change.package {
        None => diagnostics(&fixture.db, &fixture.files),
        // A file cannot change its name, so this takes a new database.
        Some(package) => {
            let mut sources = Vec::new();
            for &file in &fixture.files {
                let name = if file == package { new_name } else { file.name(&fixture.db) };
                sources.push((name, file.text(&fixture.db)));
            }
            let (db, files) = Database::with_sources(&sources);
            diagnostics(&db, &files)
        }
    };
    for (&file, text) in fixture.files.iter().zip(old_texts) {
        fixture.db.set_text(file, text);
    }
    outlines
}

/// The names that a diagnostic finds fault with. Renaming one rightly removes that diagnostic.
fn faulty_names(fixture: &Fixture) -> FxHashSet<String> {
    use Code::{BadPackageName, DuplicateName, ShadowedBuiltin, SyntaxError};
    let sema = Semantics::new(&fixture.db);
    let mut names = FxHashSet::default();
    for diagnostic in fixture.files.iter().flat_map(|&file| sema.diagnostics(file)) {
        if ![DuplicateName, ShadowedBuiltin, BadPackageName, SyntaxError].contains(&diagnostic.code)
        {
            continue;
        }
        for quoted in diagnostic.message.split('`').skip(1).step_by(2) {
            names.insert(quoted.to_owned());
            // A clash of Verilog ports quotes `s.c` and `s__c`, and either part may be renamed.
            names.extend(quoted.replace("__", ".").split('.').map(str::to_owned));
        }
    }
    names
}

#[test]
fn a_fresh_name_leaves_the_diagnostics_the_same() {
    for seed in test_support::seeds(3..4) {
        let mut random = Rng::with_seed(seed);
        let mut count = 0;
        let mut refusals = BTreeSet::new();
        for (path, mut fixture) in Fixture::test_data() {
            let path = path.strip_prefix(test_support::test_data()).unwrap().display().to_string();
            let before = diagnostics(&fixture.db, &fixture.files);
            let faulty_names = faulty_names(&fixture);
            for Candidate { position, name: old } in candidates(&fixture, &mut random) {
                // The first letter stays. A `_` there suppresses the warning of an unused signal,
                // and of two packages that clash, the later in the alphabet gets the diagnostic.
                let new = format!("{}_{}", &old[..1], random.u32(1000..));
                count += 1;
                match rename(&fixture.db, position, &new) {
                    Err(reason) => {
                        let reason = reason.replace(&new, "NEW");
                        refusals.insert(format!("{}: {old}: {reason}\n", path.replace('\\', "/")));
                    }
                    Ok(_) if faulty_names.contains(old.as_str()) => {}
                    Ok(change) => {
                        assert!(!change.edits.is_empty());
                        let after = diagnostics_after(&mut fixture, &change, &new);
                        assert_eq!(after, before, "seed {seed}: {path}: `{old}` to `{new}`");
                    }
                }
            }
        }
        assert!(count > 2_000, "seed {seed}: only {count} renames");
        // A fresh name can clash with nothing. These names are tied to others that would stay.
        expect![[r#"
            conformance/2026/socket_link_of_whole_instances.vir: ahead: the `:=:` at socket_link_of_whole_instances.vir:20 pairs signals by name, and would no longer drive `right.ahead` from `left.ahead`
            conformance/2026/socket_link_of_whole_instances.vir: back: the `:=:` at socket_link_of_whole_instances.vir:20 pairs signals by name, and would no longer drive `left.back` from `right.back`
            examples/cpu/src/cpu.vir: clock: `clock` is a port of `ice40::IceStick`, which cannot be edited
            examples/cpu/src/cpu.vir: led1: `led1` is a port of `ice40::IceStick`, which cannot be edited
            examples/cpu/src/cpu.vir: uart_tx: `uart_tx` is a port of `ice40::IceStick`, which cannot be edited
        "#]].assert_eq(&String::from_iter(refusals));
    }
}

#[test]
fn a_name_in_use_is_refused_or_harmless() {
    /// How many symbols of each design are renamed.
    const SAMPLE: usize = 5;
    /// Builtins, words that are keywords only in places, and a package of the library.
    const RISKY_WORDS: &[&str] = &[
        "Valid", "Invalid", "Pipe", "Word", "mux", "zext", "async", "tap", "let", "if", "with",
        "initial", "memory", "default", "where", "pub", "_", "ice40",
    ];
    for seed in test_support::seeds(4..5) {
        let mut random = Rng::with_seed(seed);
        let mut accepted = 0;
        let mut refused = 0;
        for (path, mut fixture) in Fixture::test_data() {
            if !is_valid(&fixture) {
                continue;
            }
            let before = diagnostics(&fixture.db, &fixture.files);
            let candidates = candidates(&fixture, &mut random);
            for Candidate { position, name: old } in candidates.iter().take(SAMPLE) {
                let new = if random.bool() {
                    random.choice(&candidates).unwrap().name.as_str()
                } else {
                    random.choice(RISKY_WORDS).unwrap()
                };
                let Ok(change) = rename(&fixture.db, *position, new) else {
                    refused += 1;
                    continue;
                };
                accepted += 1;
                // A signal that loses its leading `_` is rightly reported as unused.
                let mut added = diagnostics_after(&mut fixture, &change, new);
                added.retain(|it| !before.contains(it) && it.code != Code::UnusedSignal);
                assert_eq!(added, [], "seed {seed}: {}: `{old}` to `{new}`", path.display());
            }
        }
        assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
    }
}

fn is_valid(fixture: &Fixture) -> bool {
    let sema = Semantics::new(&fixture.db);
    let mut all = fixture.files.iter().flat_map(|&file| sema.diagnostics(file));
    all.all(|diagnostic| !diagnostic.blocks_build())
}
