//! Each test shows the actions at a fixture's cursor, with the changed lines as they end up. Every
//! action is also held to the [`promises`], and is tried with both kinds of line ending.

mod drivers;
mod editions;
mod extract;
mod inline;
mod links;
mod literals;
mod meaning;
mod merging;
mod names;
mod old_forms;
mod promises;
mod properties;
mod removals;
mod suggestions;
mod syntax_errors;
mod values;

use expect_test::Expect;
use virdant_hir::{Db, Location};

use self::promises::Baseline;
use super::{Action, fixes, refactors};
use crate::fixture::Fixture;

#[track_caller]
fn check(text: &str, expect: Expect) {
    expect.assert_eq(&with_both_line_endings(text, |text| show(text, fixes)));
}

#[track_caller]
fn check_refactors(text: &str, expect: Expect) {
    expect.assert_eq(&with_both_line_endings(text, |text| show(text, refactors)));
}

/// Runs `test` on `text` as it is, and with `\r\n`. The results must agree but for their `\r`s.
#[track_caller]
fn with_both_line_endings(text: &str, test: impl Fn(&str) -> String) -> String {
    let result = test(text);
    assert_eq!(test(&text.replace('\n', "\r\n")).replace("\r\n", "\n"), result);
    result
}

fn show(text: &str, find_actions: fn(&dyn Db, Location) -> Vec<Action>) -> String {
    let mut fixture = Fixture::new(text);
    let old = fixture.text();
    let baseline = Baseline::of(&fixture);
    let mut shown = String::new();
    for action in find_actions(&fixture.db, fixture.selection()) {
        let new = baseline.try_action(&mut fixture, &action, Fixture::text);
        let mark = if action.is_preferred { " (preferred)" } else { "" };
        shown += &format!("{}{mark}\n{}", action.title, changed_lines(&old, &new));
    }
    shown
}

/// The new lines from the first change to the last, with one more on each side.
fn changed_lines(old: &str, new: &str) -> String {
    let old: Vec<&str> = old.lines().collect();
    let new: Vec<&str> = new.lines().collect();
    let same_at_start = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let from_end = old[same_at_start..].iter().rev().zip(new[same_at_start..].iter().rev());
    let same_at_end = from_end.take_while(|(old, new)| old == new).count();

    let start = same_at_start.saturating_sub(1);
    let end = new.len() - same_at_end.saturating_sub(1);
    let mut shown = String::new();
    for line in &new[start..end] {
        shown += format!("| {line}").trim_end();
        shown.push('\n');
    }
    shown
}
