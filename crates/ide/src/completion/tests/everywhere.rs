//! Completion and its neighbours, at every token of a sample of `test-data`.

use virdant_hir::{Access, File, Semantics, Severity, Symbol};
use virdant_syntax::{SyntaxKind, SyntaxToken, TextSize, edit::all_tokens, tokenize};

use crate::{
    Position,
    completion::{Trigger, completions},
    definition::{definition, type_definition},
    fixture::Fixture,
    hover::hover,
    signature_help::signature_help,
    text::{first_line, last_line},
};

/// Every design would take too long, so a test takes one in `usual`. A long run takes more.
fn sampling_step(usual: usize) -> usize {
    usual.div_ceil(test_support::length_factor())
}

fn ask_everything(fixture: &Fixture, position: Position) {
    let db = &fixture.db;
    if let Some(list) = completions(db, position, Trigger::Request) {
        assert!(list.range.contains_inclusive(position.offset));
    }
    if let Some(help) = signature_help(db, position) {
        assert!(help.label.is_ascii());
    }
    if let Some(hover) = hover(db, position) {
        assert!(!hover.markup.markdown().is_empty());
    }
    for navigation in definition(db, position).into_iter().chain(type_definition(db, position)) {
        for target in navigation.targets {
            assert!(target.extent.contains_range(target.name.range));
        }
    }
}

#[test]
fn every_request_is_answered_at_every_token_of_a_design_and_of_its_prefixes() {
    const MAX_TOKENS: usize = 400;
    for (_, mut fixture) in Fixture::test_data().step_by(sampling_step(61)) {
        let file = *fixture.files.last().unwrap();
        let text = file.text(&fixture.db).to_owned();
        let ends: Vec<TextSize> =
            tokenize(&text).iter().map(|(_, range)| range.end()).take(MAX_TOKENS).collect();
        for &offset in &ends {
            ask_everything(&fixture, Position { file, offset });
        }
        for offset in ends {
            fixture.db.set_text(file, text[..offset.into()].to_owned());
            ask_everything(&fixture, Position { file, offset });
        }
    }
}

/// Whether the token uses a name, and so should be offered where it stands.
fn should_be_offered(sema: Semantics<'_>, file: File, token: &SyntaxToken) -> bool {
    let offset = token.text_range().end();
    let Some(occurrence) = sema.occurrence_at(file, offset) else { return false };
    // Two legal oddities are not offered: a package's own name, and an input of an `ext` module as
    // the target of a driver.
    let is_own_package = *occurrence.symbol == Symbol::Package(file);
    let is_in_ext = sema.item_at(file, offset).is_some_and(|item| item.info(sema.db).is_ext);
    token.kind() == SyntaxKind::Ident
        && occurrence.access != Access::Declare
        && !is_own_package
        && !is_in_ext
}

/// The line of each name that completion does not offer where it stands, with a `$0` there.
fn names_not_offered(sema: Semantics<'_>, file: File) -> Vec<String> {
    let mut lines = Vec::new();
    for token in all_tokens(&sema.root(file)) {
        if !should_be_offered(sema, file, &token) {
            continue;
        }
        let position = Position { file, offset: token.text_range().end() };
        let list = completions(sema.db, position, Trigger::Request);
        if !list.is_some_and(|list| list.items.iter().any(|item| item.filter == token.text())) {
            let (before, after) = file.text(sema.db).split_at(token.text_range().start().into());
            lines.push(format!("{}$0{}", last_line(before).trim_start(), first_line(after)));
        }
    }
    lines
}

#[test]
fn every_name_that_a_valid_design_uses_is_offered_where_it_stands() {
    // Completion takes a statement to start its line.
    let designs = Fixture::test_data()
        .filter(|(path, _)| !path.ends_with("layout_newlines_mean_nothing.vir"));
    let mut missing = Vec::new();
    for (path, fixture) in designs.step_by(sampling_step(7)) {
        let sema = Semantics::new(&fixture.db);
        for &file in &fixture.files {
            let diagnostics = sema.diagnostics(file);
            if diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
                continue;
            }
            for line in names_not_offered(sema, file) {
                missing.push(format!("{}: {line}", path.display()));
            }
        }
    }
    assert!(missing.is_empty(), "{missing:#?}");
}
