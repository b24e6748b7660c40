//! Many fixes can be applied to a file at once, with the same result as one after the other.

use expect_test::{Expect, expect};
use rustc_hash::FxHashSet;
use test_support::seeds;
use virdant_hir::{Code, Diagnostic, File, Location, queries::parse};
use virdant_syntax::{Reason, SyntaxErrorKind, TextRange, TextSize};

use super::{
    properties::{designs_for_either_edition, reported_places, rng, switch_edition},
    with_both_line_endings,
};
use crate::{
    Edit,
    actions::{Action, Change, fixes},
    fixture::Fixture,
};

/// Each fix that is applied alone costs a check of the file, so only this many are compared.
const MAX_COMPARED: usize = 4;

/// The first fix for each diagnostic of `file`. The other fixes are alternatives to it.
fn first_fixes(fixture: &Fixture, file: File) -> Vec<Action> {
    let mut chosen: Vec<Action> = Vec::new();
    for place in reported_places(fixture, file) {
        for action in fixes(&fixture.db, place) {
            let is_covered = |fixed: &Diagnostic| chosen.iter().any(|it| it.fixes.contains(fixed));
            if action.fixes[0].range == place.range && !action.fixes.iter().any(is_covered) {
                chosen.push(action);
            }
        }
    }
    chosen
}

/// Merges `actions`, and drops from them each that conflicts with the earlier ones.
fn merge(fixture: &Fixture, actions: &mut Vec<Action>) -> Vec<Edit> {
    let mut all = Change::default();
    actions.retain(|action| all.merge(&fixture.db, &action.change).is_ok());
    all.edits(&fixture.db).unwrap()
}

/// The fixture's text after `edits`. The fixture itself stays as it is.
fn text_after(fixture: &mut Fixture, edits: &[Edit]) -> String {
    with_edits(fixture, edits, Fixture::text)
}

fn with_edits<T>(fixture: &mut Fixture, edits: &[Edit], inspect: impl FnOnce(&Fixture) -> T) -> T {
    let old: Vec<String> = fixture.files.iter().map(|it| it.text(&fixture.db).to_owned()).collect();
    fixture.apply(edits);
    let result = inspect(fixture);
    for (&file, text) in fixture.files.iter().zip(old) {
        fixture.db.set_text(file, text);
    }
    result
}

/// Where `offset` of `file` is after `edits`. `None` if they replace it.
fn moved(offset: TextSize, file: File, edits: &[Edit]) -> Option<TextSize> {
    let mut new = offset;
    for edit in edits.iter().filter(|edit| edit.file == file) {
        if edit.range.contains(offset) {
            return None;
        }
        if edit.range.end() <= offset {
            new = new + TextSize::of(&edit.text) - edit.range.len();
        }
    }
    Some(new)
}

/// Applies the first action, asks again for the second, and so on. `None` if an action is no longer
/// offered when its turn comes, or its diagnostic is in text that an earlier action rewrote.
fn apply_in_turn(fixture: &mut Fixture, file: File, actions: &[Action]) -> Option<String> {
    let mut offsets: Vec<TextSize> = actions.iter().map(|it| it.fixes[0].range.start()).collect();
    for (turn, old) in actions.iter().enumerate() {
        let offset = offsets[turn];
        let offered = fixes(&fixture.db, Location { file, range: TextRange::empty(offset) });
        let action = offered.into_iter().find(|new| {
            new.title == old.title
                && new.fixes[0].code == old.fixes[0].code
                && new.fixes[0].range.start() == offset
        })?;
        let edits = action.change.edits(&fixture.db).unwrap();
        for later in &mut offsets[turn + 1..] {
            *later = moved(*later, file, &edits)?;
        }
        fixture.apply(&edits);
    }
    Some(fixture.text())
}

struct SyntaxErrors {
    count: usize,
    /// The text parses, once it has its semicolons.
    are_only_semicolons: bool,
}

impl SyntaxErrors {
    fn of(fixture: &Fixture, file: File) -> SyntaxErrors {
        let mut errors: Vec<_> = parse(&fixture.db, file).errors.iter().collect();
        errors.retain(|error| error.kind() == SyntaxErrorKind::Syntax);
        let are_only_semicolons = errors.iter().all(|it| it.reason == Reason::MissingSemicolon);
        SyntaxErrors { count: errors.len(), are_only_semicolons }
    }

    /// The count alone would let many added semicolons hide a new error.
    fn is_worse_than(&self, before: &SyntaxErrors) -> bool {
        self.count > before.count || (before.are_only_semicolons && !self.are_only_semicolons)
    }
}

/// Whether two actions insert at the same place. Applied in turn, the second may then go before
/// the first, since it goes directly after its anchor.
fn insert_at_one_place(fixture: &Fixture, actions: &[Action]) -> bool {
    let mut places = FxHashSet::default();
    let mut edits = actions.iter().flat_map(|action| action.change.edits(&fixture.db).unwrap());
    edits.any(|edit| edit.range.is_empty() && !places.insert((edit.file, edit.range)))
}

fn sorted_words(text: &str) -> Vec<&str> {
    let mut words: Vec<&str> = text.split_whitespace().collect();
    words.sort_unstable();
    words
}

#[derive(Debug, Default)]
struct Counts {
    merged: usize,
    conflicts: usize,
    compared: usize,
}

/// Merges all fixes of `file`, and compares a random run of them with applying them in turn.
fn check_file(fixture: &mut Fixture, file: File, random: &mut fastrand::Rng, counts: &mut Counts) {
    let mut actions = first_fixes(fixture, file);
    let offered = actions.len();
    if offered < 2 {
        return;
    }
    let edits = merge(fixture, &mut actions);
    counts.merged += actions.len();
    counts.conflicts += offered - actions.len();
    let errors_before = SyntaxErrors::of(fixture, file);
    with_edits(fixture, &edits, |fixed| {
        let is_worse = SyntaxErrors::of(fixed, file).is_worse_than(&errors_before);
        assert!(!is_worse, "it parses worse:\n{}", fixed.text());
    });

    let start = random.usize(..=actions.len().saturating_sub(MAX_COMPARED));
    let mut run: Vec<Action> = actions.into_iter().skip(start).take(MAX_COMPARED).collect();
    // An inner fix goes before the fix around it, which would rewrite its diagnostic's text.
    run.sort_by_cached_key(|action| {
        let edits = action.change.edits(&fixture.db).unwrap();
        edits.iter().map(|edit| edit.range.len()).sum::<TextSize>()
    });
    let edits = merge(fixture, &mut run);
    let at_once = text_after(fixture, &edits);
    let order_is_open = insert_at_one_place(fixture, &run);
    let old = fixture.text();
    if let Some(in_turn) = apply_in_turn(fixture, file, &run) {
        let is_same = at_once == in_turn
            || (order_is_open && sorted_words(&at_once) == sorted_words(&in_turn));
        assert!(is_same, "from\n{old}\nat once:\n{at_once}\nin turn:\n{in_turn}");
        counts.compared += 1;
    }
}

#[test]
fn the_fixes_in_the_test_data_can_be_merged() {
    let mut counts = Counts::default();
    for seed in seeds(1..2) {
        let mut random = rng(seed);
        for (_, mut fixture) in Fixture::test_data() {
            for file in fixture.files.clone() {
                check_file(&mut fixture, file, &mut random, &mut counts);
            }
        }
    }
    assert!(counts.compared > 30, "{counts:?}");
}

#[test]
fn the_rewrites_for_the_other_edition_can_be_merged() {
    let mut counts = Counts::default();
    for seed in seeds(2..3) {
        let mut random = rng(seed);
        for (_, mut fixture) in designs_for_either_edition() {
            switch_edition(&mut fixture);
            let file = fixture.files[0];
            check_file(&mut fixture, file, &mut random, &mut counts);
        }
    }
    assert!(counts.compared > 30 && counts.merged > 10 * counts.conflicts, "{counts:?}");
}

/// Applies at once the first fix for each construct of the other edition. None may conflict.
#[track_caller]
fn check(text: &str, expect: Expect) {
    let rewritten = with_both_line_endings(text, |text| {
        let mut fixture = Fixture::new(text);
        let mut actions = first_fixes(&fixture, fixture.files[0]);
        actions
            .retain(|action| matches!(action.fixes[0].code, Code::WrongEdition | Code::OldSyntax));
        let offered = actions.len();
        let edits = merge(&fixture, &mut actions);
        assert_eq!(actions.len(), offered);
        text_after(&mut fixture, &edits)
    });
    expect.assert_eq(&rewritten);
}

#[test]
fn nested_rewrites_are_made_in_one_step() {
    check(
        "mod M {
    incoming a : Word[8]
    incoming c : Bit
    outgoing x : Word[8]
    outgoing y : Word[8]
    x := a->sub(a->add(a))->not();
    y := if c->and(a->any()) {
        // Count.
        a->inc()
    } else {
        (a->or(a))->and(a)
    }
}
",
        expect![[r#"
            mod M {
                incoming a : Word[8]
                incoming c : Bit
                outgoing x : Word[8]
                outgoing y : Word[8]
                x := ~(a - (a + a))
                y := when {
                    // Count.
                    case c && any(a) => a + 1
                    else => (a | a) & a
                }
            }
        "#]],
    );
}
