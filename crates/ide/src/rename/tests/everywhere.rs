//! Renames over all of `test-data`.

use rustc_hash::FxHashSet;
use virdant_hir::{Code, Database, diagnostics, index, items};

use super::*;
use crate::cursor::import_occurrences;

/// How many symbols of each design get a name that is in use.
const SAMPLE: usize = 5;

/// One position for each symbol that the design declares.
fn symbols(fixture: &Fixture, random: &mut fastrand::Rng) -> Vec<(Position, Symbol)> {
    let (db, mut all) = (&fixture.db, Vec::new());
    for &file in &fixture.files {
        let mut add = |range: TextRange, symbol: &Symbol| {
            all.push((Position { file, offset: range.start() }, symbol.clone()))
        };
        import_occurrences(db, file).for_each(|found| add(found.range, &found.symbol));
        for &item in items(db, file) {
            index(db, item)
                .occurrences
                .iter()
                .for_each(|found| add(item.locate(db, found.range).range, &found.symbol));
        }
    }
    random.shuffle(&mut all);
    let mut seen = FxHashSet::default();
    all.retain(|(_, symbol)| {
        fixture.files.contains(&home(db, symbol)) && seen.insert(symbol.clone())
    });
    all
}

/// The file, line and code of each diagnostic.
fn findings(db: &dyn Db, files: &[File]) -> Vec<(usize, usize, Code)> {
    let of_file = |(number, &file): (usize, &File)| {
        let line =
            move |range: TextRange| file.text(db)[..range.start().into()].matches('\n').count() + 1;
        diagnostics(db, file).iter().map(move |found| (number, line(found.range), found.code))
    };
    files.iter().enumerate().flat_map(of_file).collect()
}

fn findings_after(fixture: &mut Fixture, change: &Change, name: &str) -> Vec<(usize, usize, Code)> {
    let texts: Vec<String> =
        fixture.files.iter().map(|file| file.text(&fixture.db).to_owned()).collect();
    fixture.apply(&change.edits);
    let db = &fixture.db;
    let found = match change.package {
        None => findings(db, &fixture.files),
        Some(package) => {
            let source =
                |&file: &File| (if file == package { name } else { file.name(db) }, file.text(db));
            let (db, files) =
                Database::with_sources(&fixture.files.iter().map(source).collect::<Vec<_>>());
            findings(&db, &files)
        }
    };
    fixture.files.iter().zip(texts).for_each(|(&file, text)| fixture.db.set_text(file, text));
    found
}

/// The messages that fault a name itself, which a rename then mends.
fn complaints(db: &dyn Db, files: &[File]) -> String {
    let all = files.iter().flat_map(|&file| diagnostics(db, file));
    let about_names = all.filter(|found| {
        matches!(
            found.code,
            Code::DuplicateName | Code::ShadowedBuiltin | Code::BadPackageName | Code::SyntaxError
        )
    });
    about_names
        .flat_map(|found| {
            [found.message.clone(), found.message.replace("__", "` `").replace('.', "` `")]
        })
        .collect()
}

#[test]
fn a_fresh_name_leaves_the_diagnostics_the_same() {
    let mut random = fastrand::Rng::with_seed(3);
    let (mut count, mut refusals, mut faults) = (0, Vec::new(), Vec::new());
    for (path, mut fixture) in Fixture::test_data() {
        let (before, complaints) =
            (findings(&fixture.db, &fixture.files), complaints(&fixture.db, &fixture.files));
        for (position, symbol) in symbols(&fixture, &mut random) {
            let old = references::name(&fixture.db, &symbol);
            // The start stays: a `_` there excuses an unused signal, and the later of two packages gets the blame.
            let name = format!("{}_{}", &old[..1], random.u32(1000..));
            count += 1;
            match rename(&fixture.db, position, &name) {
                Err(reason) => refusals.push(format!("{}: {old}: {reason}", path.display())),
                Ok(_) if complaints.contains(&format!("`{old}`")) => {}
                Ok(change) => {
                    assert!(!change.edits.is_empty());
                    let after = findings_after(&mut fixture, &change, &name);
                    if after != before {
                        faults.push(format!(
                            "{}: {old}: {before:?} became {after:?}",
                            path.display()
                        ));
                    }
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(count > 2_000 && refusals.len() * 200 < count, "refused, of {count}: {refusals:#?}");
    println!("refused, of {count}: {refusals:#?}");
}

#[test]
fn a_name_in_use_is_refused_or_harmless() {
    const WORDS: &str = "Valid Invalid Pipe Word mux zext async tap let if with initial memory default where pub _ ice40";
    let mut random = fastrand::Rng::with_seed(4);
    let (mut accepted, mut refused) = (0, 0);
    for (path, mut fixture) in Fixture::test_data() {
        let is_sound =
            |&file: &File| diagnostics(&fixture.db, file).iter().all(|found| !found.blocks_build());
        if !fixture.files.iter().all(is_sound) {
            continue;
        }
        let (before, symbols) =
            (findings(&fixture.db, &fixture.files), symbols(&fixture, &mut random));
        let names: Vec<Name> =
            symbols.iter().map(|(_, symbol)| references::name(&fixture.db, symbol)).collect();
        for ((position, _), old) in symbols.iter().zip(&names).take(SAMPLE) {
            let name = match random.bool() {
                true => random.choice(&names).unwrap().as_str(),
                false => random.choice(WORDS.split(' ').collect::<Vec<_>>()).unwrap(),
            };
            let Ok(change) = rename(&fixture.db, *position, name) else {
                refused += 1;
                continue;
            };
            accepted += 1;
            let mut after = findings_after(&mut fixture, &change, name);
            after.retain(|found| !before.contains(found) && found.2 != Code::UnusedSignal);
            assert_eq!(after, [], "{}: `{old}` to `{name}`", path.display());
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}
