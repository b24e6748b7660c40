//! Each fixture shows the actions at its cursor, with the lines that they change as they end up. Every action is also
//! held to the promises in [`apply`].

mod drivers;
mod editions;
mod extract;
mod inline;
mod links;
mod literals;
mod names;
mod properties;
mod removals;
mod slips;
mod typos;
mod values;

use std::fmt::Write;

use expect_test::Expect;
use virdant_hir::{Code, Diagnostic, Edition, File, Item, Location, Severity, diagnostics, parse};

use super::{Action, ActionKind, fixes, refactors};
use crate::fixture::Fixture;

fn all_diagnostics(fixture: &Fixture) -> Vec<Diagnostic> {
    fixture.files.iter().flat_map(|&file| diagnostics(&fixture.db, file)).cloned().collect()
}

fn count(all: &[Diagnostic], is_counted: impl Fn(&Diagnostic) -> bool) -> usize {
    all.iter().filter(|found| is_counted(found)).count()
}

/// Applies `action`, checks its promises, and calls `inspect` with the result. Then it restores the text.
fn apply<T>(fixture: &mut Fixture, action: &Action, inspect: impl FnOnce(&Fixture) -> T) -> T {
    let state = |fixture: &Fixture| -> Vec<(String, Edition)> {
        fixture
            .files
            .iter()
            .map(|&file| (file.text(&fixture.db).to_owned(), parse(&fixture.db, file).edition))
            .collect()
    };
    let (old, before) = (state(fixture), all_diagnostics(fixture));
    let fixed_in = |fixture: &Fixture, items: &[Option<Item>]| -> Vec<usize> {
        let left = |(fixed, item): (&Diagnostic, &Option<Item>)| {
            let is_alike = |file, found: &Diagnostic| {
                found.message == fixed.message
                    && (fixed.code != Code::UnusedSignal
                        || Item::at(&fixture.db, file, found.range.start()) == *item)
            };
            let in_file =
                |&file: &File| count(diagnostics(&fixture.db, file), |found| is_alike(file, found));
            fixture.files.iter().map(in_file).sum()
        };
        action.fixes.iter().zip(items).map(left).collect()
    };
    // Without an input of one module, an input of the same name may be unused in its parent.
    let item_of = |fixed: &Diagnostic| {
        let file =
            fixture.files.iter().find(|&&file| diagnostics(&fixture.db, file).contains(fixed));
        Item::at(&fixture.db, *file.unwrap(), fixed.range.start())
    };
    let items: Vec<Option<Item>> = action.fixes.iter().map(item_of).collect();
    let alike_before = fixed_in(fixture, &items);
    fixture.apply(&action.edits);
    let after = all_diagnostics(fixture);
    let list: Vec<_> = after.iter().map(|found| &found.message).collect();
    let context = || format!("\"{}\" gives {list:#?} in\n{}", action.title, fixture.text());
    let grows = |is_counted: &dyn Fn(&Diagnostic) -> bool| {
        count(&after, is_counted) > count(&before, is_counted)
    };
    assert!(old != state(fixture), "nothing changed: {}", context());
    assert!(!grows(&|found| found.code == Code::SyntaxError), "it parses worse: {}", context());
    assert_eq!(action.fixes.is_empty(), action.kind != ActionKind::Fix);
    let stays = fixed_in(fixture, &items)
        .into_iter()
        .zip(alike_before)
        .any(|(after, before)| after >= before);
    assert!(!stays, "the diagnostic stays: {}", context());
    // Until the text parses and the name resolves, the errors behind them cannot be seen.
    let uncovers = |fixed: &Diagnostic| {
        matches!(fixed.code, Code::SyntaxError | Code::WrongEdition)
            || action.title.starts_with("Change") && fixed.help.is_some()
    };
    if !action.fixes.iter().any(uncovers) {
        for &code in Code::ALL {
            assert!(
                !grows(&|found| found.code == code && found.severity == Severity::Error),
                "a new error: {}",
                context()
            );
        }
    }
    for ((text, _), (new_text, _)) in old.iter().zip(state(fixture)) {
        let has_lone_line_feed =
            |text: &str| text.matches('\n').count() > text.matches("\r\n").count();
        assert!(
            !text.contains('\n') || has_lone_line_feed(text) || !has_lone_line_feed(&new_text),
            "{}",
            context()
        );
    }
    let result = inspect(fixture);
    fixture
        .files
        .clone()
        .into_iter()
        .zip(old)
        .for_each(|(file, (text, _))| fixture.db.set_text(file, text));
    result
}

/// The new lines from the first change to the last, with one more on each side.
fn changed_lines(old: &str, new: &str) -> String {
    let (old, new): (Vec<_>, Vec<_>) = (old.lines().collect(), new.lines().collect());
    let start = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let same_end = old[start..]
        .iter()
        .rev()
        .zip(new[start..].iter().rev())
        .take_while(|(old, new)| old == new)
        .count();
    let shown = &new[start.saturating_sub(1)..(new.len() - same_end + 1).min(new.len())];
    shown.iter().map(|line| format!("| {line}").trim_end().to_owned() + "\n").collect()
}

fn show(text: &str, find: fn(&dyn virdant_hir::Db, Location) -> Vec<Action>) -> String {
    let [plain, with_returns] = [text.to_owned(), text.replace('\n', "\r\n")].map(|text| {
        let mut fixture = Fixture::new(&text);
        let mut shown = String::new();
        for action in find(&fixture.db, fixture.selection()) {
            let new = apply(&mut fixture, &action, Fixture::text);
            let mark = if action.is_preferred { " (preferred)" } else { "" };
            write!(shown, "{}{mark}\n{}", action.title, changed_lines(&fixture.text(), &new))
                .unwrap();
        }
        shown
    });
    assert_eq!(plain, with_returns);
    plain
}

#[track_caller]
fn check(text: &str, expect: Expect) {
    expect.assert_eq(&show(text, fixes));
}

#[track_caller]
fn check_refactors(text: &str, expect: Expect) {
    expect.assert_eq(&show(text, refactors));
}
