//! The promises of every action, over the designs in `test-data` and over damaged copies of them.

use std::{collections::BTreeSet, path::PathBuf, sync::LazyLock};

use fastrand::Rng;
use test_support::seeds;
use virdant_hir::{
    Code, Config, Edition, File, Location, Severity,
    queries::{diagnostics, parse},
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode, Declared},
    edit,
};

use super::{meaning::Meanings, promises::Baseline};
use crate::{
    actions::{Action, ActionKind, fixes, refactors},
    fixture::Fixture,
};

/// The places of the diagnostics of `file`, each once.
pub(super) fn reported_places(fixture: &Fixture, file: File) -> Vec<Location> {
    let diagnostics = diagnostics(&fixture.db, file).iter();
    let mut places: Vec<Location> =
        diagnostics.map(|diagnostic| Location { file, range: diagnostic.range }).collect();
    places.dedup();
    places
}

fn all_fixes(fixture: &Fixture) -> Vec<Action> {
    let places = fixture.files.iter().flat_map(|&file| reported_places(fixture, file));
    places.flat_map(|place| fixes(&fixture.db, place)).collect()
}

pub(super) fn has_errors(fixture: &Fixture) -> bool {
    let mut all = fixture.files.iter().flat_map(|&file| diagnostics(&fixture.db, file));
    all.any(|diagnostic| diagnostic.severity == Severity::Error)
}

/// The designs without errors. Several tests need them, so they are picked out only once.
pub(super) fn valid_designs() -> impl Iterator<Item = (PathBuf, Fixture)> {
    static VALID: LazyLock<Vec<(PathBuf, String)>> = LazyLock::new(|| {
        let valid = Fixture::test_data().filter(|(_, fixture)| !has_errors(fixture));
        valid.map(|(path, fixture)| (path, fixture.text())).collect()
    });
    VALID.iter().map(|(path, text)| (path.clone(), Fixture::new(text)))
}

/// The valid designs of one file, which the parser can also read as the other edition. That leaves
/// out those with old spellings, since `drop a` is a plain syntax error in edition 2024.
pub(super) fn designs_for_either_edition() -> impl Iterator<Item = (PathBuf, Fixture)> {
    valid_designs().filter(|(_, fixture)| {
        let [file] = fixture.files[..] else { return false };
        !diagnostics(&fixture.db, file).iter().any(|it| it.code == Code::OldSyntax)
    })
}

/// Makes the checker read a one-file design as the edition that it is not written in.
pub(super) fn switch_edition(fixture: &mut Fixture) {
    let file = fixture.files[0];
    let other = match parse(&fixture.db, file).edition {
        Edition::E2024 => Edition::E2026,
        Edition::E2026 => Edition::E2024,
    };
    let config = Config { edition: Some(other), ..Config::default() };
    fixture.db.set_config(file.folder(&fixture.db), config);
}

/// The generator for one of a test's seeds. The test runner shows the seed if the test fails.
pub(super) fn rng(seed: u64) -> Rng {
    println!("VIRDANT_SEED={seed}");
    Rng::with_seed(seed)
}

fn random_file(fixture: &Fixture, random: &mut Rng) -> File {
    fixture.files[random.usize(..fixture.files.len())]
}

#[test]
fn every_fix_in_the_test_data_keeps_its_promises() {
    let mut codes = BTreeSet::new();
    for (_, mut fixture) in Fixture::test_data() {
        let baseline = Baseline::of(&fixture);
        for action in all_fixes(&fixture) {
            codes.insert(action.fixes[0].code);
            baseline.try_action(&mut fixture, &action, |_| ());
        }
    }
    assert!(codes.len() >= 20, "{codes:?}");
}

/// Whether the text still parses without `node`.
fn can_be_lost(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;

    match node.kind() {
        Driver | Link | Import | Unused => true,
        Arm => node.parent().is_some_and(|choice| choice.kind() == Match),
        _ => false,
    }
}

#[test]
fn what_a_lost_line_breaks_is_fixed_without_new_errors() {
    let mut applied = 0;
    for seed in seeds(3..4) {
        let mut random = rng(seed);
        for (_, mut fixture) in valid_designs() {
            let file = random_file(&fixture, &mut random);
            let nodes = parse(&fixture.db, file).root().descendants().filter(can_be_lost);
            let Some(lost) = random.choose_multiple(nodes, 1).pop() else { continue };
            let damaged = edit::apply(file.text(&fixture.db), [(lost.text_range(), "")]);
            fixture.db.set_text(file, damaged);

            let baseline = Baseline::of(&fixture);
            for action in random.choose_multiple(all_fixes(&fixture), 2) {
                baseline.try_action(&mut fixture, &action, |_| ());
                applied += 1;
            }
        }
    }
    assert!(applied > 100, "{applied}");
}

/// A random expression to extract, and two random wires to inline.
fn places_to_refactor(root: &SyntaxNode, random: &mut Rng) -> Vec<TextRange> {
    let expressions = root.descendants().filter_map(ast::Expr::cast);
    let expressions = expressions.filter(|expr| !matches!(expr, ast::Expr::Path(_)));
    let mut places = random.choose_multiple(expressions.map(|expr| expr.range()), 1);

    let declarations = root.descendants().filter_map(ast::Component::cast);
    let wires = declarations.filter(|declaration| declaration.has(SyntaxKind::WireKw));
    let names = wires.filter_map(|wire| Some(wire.name()?.text_range()));
    places.extend(random.choose_multiple(names, 2));
    places
}

#[test]
fn refactors_keep_the_meaning() {
    let mut applied = Vec::new();
    for seed in seeds(7..8) {
        let mut random = rng(seed);
        for (_, mut fixture) in valid_designs() {
            let file = random_file(&fixture, &mut random);
            let mut actions = Vec::new();
            for range in places_to_refactor(&parse(&fixture.db, file).root(), &mut random) {
                actions.extend(refactors(&fixture.db, Location { file, range }));
            }
            if actions.is_empty() {
                continue;
            }
            let baseline = Baseline::of(&fixture);
            let before = Meanings::of(&fixture, file);
            for action in actions {
                baseline.try_action(&mut fixture, &action, |changed| {
                    let is_same = before.is_same_as(&Meanings::of(changed, file));
                    assert!(is_same, "\"{}\" gives\n{}", action.title, changed.text());
                });
                applied.push(action.kind);
            }
        }
    }
    for kind in [ActionKind::Extract, ActionKind::Inline, ActionKind::Rewrite] {
        assert!(applied.iter().filter(|applied| **applied == kind).count() > 30, "{kind:?}");
    }
}

/// How much of a file is missing while its author types.
#[derive(Clone, Copy)]
enum Cut {
    RestOfFile,
    RestOfLine,
}

impl Cut {
    fn apply(self, text: &str, cursor: usize) -> String {
        let rest = match (self, text[cursor..].find('\n')) {
            (Cut::RestOfLine, Some(line_end)) => &text[cursor + line_end..],
            (Cut::RestOfLine, None) | (Cut::RestOfFile, _) => "",
        };
        format!("{}{rest}", &text[..cursor])
    }
}

/// The refactors for each short selection that ends at `cursor`, and for a cursor at its start.
fn refactors_before(fixture: &Fixture, file: File, cursor: usize) -> Vec<Action> {
    let text = file.text(&fixture.db);
    let end = TextSize::new(cursor as u32);
    let mut actions = Vec::new();
    for start in (cursor.saturating_sub(12)..=cursor).filter(|&at| text.is_char_boundary(at)) {
        let start = TextSize::new(start as u32);
        for range in [TextRange::empty(start), TextRange::new(start, end)] {
            actions.extend(refactors(&fixture.db, Location { file, range }));
        }
    }
    actions
}

#[test]
fn half_typed_text_gets_edits_that_can_be_applied() {
    for seed in seeds(11..12) {
        let mut random = rng(seed);
        for (path, mut fixture) in Fixture::test_data() {
            let file = fixture.files[0];
            let whole = file.text(&fixture.db).to_owned();
            for cut in [Cut::RestOfFile, Cut::RestOfLine] {
                let cursor = whole.floor_char_boundary(random.usize(..=whole.len()));
                let text = cut.apply(&whole, cursor);
                fixture.db.set_text(file, text.clone());
                let mut actions = all_fixes(&fixture);
                actions.extend(refactors_before(&fixture, file, cursor));
                for action in actions {
                    let context = || format!("\"{}\" in {}:\n{text}", action.title, path.display());
                    let edits = action.change.edits(&fixture.db);
                    let edits = edits.unwrap_or_else(|error| panic!("{error}: {}", context()));
                    assert!(!edits.is_empty(), "nothing changes: {}", context());
                    let own = edits.iter().filter(|edit| edit.file == file);
                    // This panics if the edits overlap, or split a character.
                    let new = edit::apply(&text, own.map(|edit| (edit.range, edit.text.as_str())));
                    let changes_others = edits.iter().any(|edit| edit.file != file);
                    assert!(changes_others || new != text, "nothing changes: {}", context());
                }
            }
        }
    }
}

/// The places of the constructs of the other edition.
///
/// A token gets only one diagnostic, so one on the last token of a line hides that a `;` is missing
/// there. A rewrite would uncover that syntax error, so such lines are left out.
pub(super) fn foreign_constructs(fixture: &Fixture, file: File) -> Vec<Location> {
    let text = file.text(&fixture.db);
    let diagnostics = diagnostics(&fixture.db, file).iter();
    let mut ranges: Vec<TextRange> =
        diagnostics.filter(|it| it.code == Code::WrongEdition).map(|it| it.range).collect();
    let ends: BTreeSet<TextSize> = ranges.iter().map(|range| range.end()).collect();
    ranges
        .retain(|&range| &text[range] != ";" && !ends.contains(&end_of_code(text, range.start())));
    ranges.into_iter().map(|range| Location { file, range }).collect()
}

/// Where the code ends on the line that `offset` is on.
fn end_of_code(text: &str, offset: TextSize) -> TextSize {
    let rest_of_line = text[offset.into()..].lines().next().unwrap_or_default();
    let code = rest_of_line.split("//").next().unwrap_or_default();
    offset + TextSize::of(code.trim_end())
}

#[test]
fn designs_read_as_the_other_edition_are_rewritten_without_syntax_errors() {
    let mut applied = 0;
    for seed in seeds(5..6) {
        let mut random = rng(seed);
        for (_, mut fixture) in designs_for_either_edition() {
            switch_edition(&mut fixture);
            let places = foreign_constructs(&fixture, fixture.files[0]);
            let Some(place) = random.choose_multiple(places, 1).pop() else { continue };
            let baseline = Baseline::of(&fixture);
            for action in fixes(&fixture.db, place) {
                baseline.try_action(&mut fixture, &action, |_| ());
                applied += 1;
            }
        }
    }
    assert!(applied > 50, "{applied}");
}
