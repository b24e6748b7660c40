//! The promises of every action, over all the designs in `test-data`.

use std::{collections::BTreeSet, mem::discriminant};

use virdant_hir::{
    ArmBody, Body, Code, Config, Edition, ExprId, ExprKind, File, LocalKind, Location, Severity,
    SignalKind, Statement, StatementKind, Test, Ty, body, diagnostics, items, parse,
};
use virdant_syntax::{
    SyntaxKind, TextRange, TextSize,
    ast::{self, AstNode},
};

use super::{all_diagnostics, apply};
use crate::{
    actions::{Action, ActionKind, fixes, refactors},
    fixture::Fixture,
};

/// How many random cases each design gets. Raise it to search harder.
const ROUNDS: usize = 1;

fn all_fixes(fixture: &Fixture) -> Vec<Action> {
    let places = |&file| {
        diagnostics(&fixture.db, file)
            .iter()
            .map(move |found| Location { file, range: found.range })
    };
    let mut places: Vec<Location> = fixture.files.iter().flat_map(places).collect();
    places.dedup();
    places.into_iter().flat_map(|place| fixes(&fixture.db, place)).collect()
}

#[test]
fn every_fix_in_the_test_data_keeps_its_promises() {
    let mut codes = BTreeSet::new();
    for (_, mut fixture) in Fixture::test_data() {
        for action in all_fixes(&fixture) {
            codes.insert(action.fixes[0].code);
            apply(&mut fixture, &action, |_| ());
        }
    }
    assert!(codes.len() >= 20, "{codes:?}");
}

fn sound_designs() -> impl Iterator<Item = Fixture> {
    let is_sound = |fixture: &Fixture| {
        all_diagnostics(fixture).iter().all(|found| found.severity != Severity::Error)
    };
    Fixture::test_data().map(|(_, fixture)| fixture).filter(is_sound)
}

#[test]
fn what_a_lost_line_breaks_is_fixed_without_new_errors() {
    let (mut random, mut applied) = (fastrand::Rng::with_seed(3), 0);
    for mut fixture in sound_designs() {
        let file = fixture.files[random.usize(..fixture.files.len())];
        let text = file.text(&fixture.db).to_owned();
        let is_loseable = |node: &virdant_syntax::SyntaxNode| {
            matches!(
                node.kind(),
                SyntaxKind::Driver | SyntaxKind::Link | SyntaxKind::Import | SyntaxKind::Unused
            ) || (node.kind() == SyntaxKind::Arm
                && node.parent().is_some_and(|choice| choice.kind() == SyntaxKind::Match))
        };
        let parts = parse(&fixture.db, file)
            .root()
            .descendants()
            .filter(is_loseable)
            .map(|node| node.text_range());
        for lost in random.choose_multiple(parts, ROUNDS) {
            fixture.db.set_text(
                file,
                format!("{}{}", &text[..lost.start().into()], &text[lost.end().into()..]),
            );
            for action in random.choose_multiple(all_fixes(&fixture), 2 * ROUNDS) {
                apply(&mut fixture, &action, |_| applied += 1);
            }
        }
    }
    assert!(applied > 100, "{applied}");
}

/// Prints what a body computes, with its wires seen through, so that moving an expression leaves the text the same.
struct Meaning<'a> {
    body: &'a Body,
    /// The wires that only one side of the comparison has.
    passing: &'a BTreeSet<String>,
}

impl Meaning<'_> {
    fn expr(&self, id: ExprId) -> String {
        let (body, expr) = (self.body, &self.body[id]);
        let detail = match &expr.kind {
            ExprKind::Signal(signal) if self.passing.contains(body[*signal].path.as_str()) => {
                let value = body.statements.iter().find_map(|statement| match &statement.kind {
                    StatementKind::Drive(drive) if drive.target == *signal => Some(drive.value),
                    _ => None,
                });
                return self.expr(value.unwrap());
            }
            ExprKind::Resize(inner) if expr.ty.fits(&body[*inner].ty) => return self.expr(*inner),
            ExprKind::Signal(signal) | ExprKind::Read(signal, _) => body[*signal].path.to_string(),
            ExprKind::Local(local) => match body[*local].kind {
                LocalKind::Let(value) | LocalKind::Pattern(value) => {
                    format!("{} of {}", body[*local].name, self.expr(value))
                }
                LocalKind::Parameter => body[*local].name.to_string(),
            },
            ExprKind::Literal(literal) => literal.value.to_string(),
            ExprKind::Unary(op, _) => format!("{op:?}"),
            ExprKind::Binary(op, ..) => format!("{op:?}"),
            ExprKind::Slice(_, width) | ExprKind::Nat(width) => width.to_string(),
            ExprKind::Field(_, position) | ExprKind::Variant(position, _) => position.to_string(),
            _ => String::new(),
        };
        let ty = if expr.ty.is_bit() { &Ty::Bit } else { &expr.ty };
        let mut text = format!("({:?} {detail} {ty:?}", discriminant(&expr.kind));
        body.each_operand(id, |operand| text += &self.expr(operand));
        text + ")"
    }

    fn statements(&self, statements: &[Statement]) -> String {
        let body = self.body;
        let statement = |statement: &Statement| match &statement.kind {
            StatementKind::Drive(drive)
                if !self.passing.contains(body[drive.target].path.as_str()) =>
            {
                let address = drive.address.map(|address| self.expr(address));
                format!("{} {address:?} = {}\n", body[drive.target].path, self.expr(drive.value))
            }
            StatementKind::Choice(choice) => {
                let arms = body[*choice].arms.iter().map(|arm| {
                    let guard = if let Test::Guard(guard) = arm.test {
                        self.expr(guard)
                    } else {
                        String::new()
                    };
                    let ArmBody::Statements(inner) = &arm.body else { unreachable!() };
                    format!("{guard} {{{}}}", self.statements(inner))
                });
                body[*choice]
                    .subject
                    .map(|subject| self.expr(subject))
                    .into_iter()
                    .chain(arms)
                    .collect()
            }
            _ => String::new(),
        };
        statements.iter().map(statement).collect()
    }
}

fn bodies(fixture: &Fixture, file: File) -> impl Iterator<Item = &Body> {
    items(&fixture.db, file).iter().map(|&item| body(&fixture.db, item))
}

fn wires(fixture: &Fixture, file: File) -> Vec<BTreeSet<String>> {
    let of = |body: &Body| {
        body.signals
            .iter()
            .filter(|signal| signal.kind == SignalKind::Wire)
            .map(|wire| wire.path.to_string())
            .collect()
    };
    bodies(fixture, file).map(of).collect()
}

fn meaning(fixture: &Fixture, file: File, other_wires: &[BTreeSet<String>]) -> String {
    let one = |((body, own), others): ((&Body, BTreeSet<String>), _)| {
        let meaning = Meaning { body, passing: &(&own - others) };
        let clocks: String =
            body.signals.iter().filter_map(|signal| Some(meaning.expr(signal.clock?))).collect();
        clocks + &meaning.statements(&body.statements)
    };
    bodies(fixture, file).zip(wires(fixture, file)).zip(other_wires).map(one).collect()
}

#[test]
fn refactors_keep_the_meaning() {
    let (mut random, mut applied) = (fastrand::Rng::with_seed(7), Vec::new());
    for mut fixture in sound_designs() {
        let file = fixture.files[random.usize(..fixture.files.len())];
        let nodes = || parse(&fixture.db, file).root().descendants();
        let expressions =
            nodes().filter_map(ast::Expr::cast).filter(|expr| !matches!(expr, ast::Expr::Path(_)));
        let wire_names =
            nodes().filter_map(ast::Component::cast).filter(|node| node.has(SyntaxKind::WireKw));
        let mut places = random.choose_multiple(expressions.map(|expr| expr.range()), ROUNDS);
        places.extend(random.choose_multiple(
            wire_names.filter_map(|wire| Some(wire.token(SyntaxKind::Ident)?.text_range())),
            2 * ROUNDS,
        ));
        let old_wires = wires(&fixture, file);
        for range in places {
            for action in refactors(&fixture.db, Location { file, range }) {
                let inspect =
                    |new: &Fixture| (meaning(new, file, &old_wires), wires(new, file), new.text());
                let (new_meaning, new_wires, text) = apply(&mut fixture, &action, inspect);
                assert!(
                    meaning(&fixture, file, &new_wires) == new_meaning,
                    "\"{}\" gives\n{text}",
                    action.title
                );
                applied.push(action.kind);
            }
        }
    }
    for kind in [ActionKind::Extract, ActionKind::Inline, ActionKind::Rewrite] {
        assert!(applied.iter().filter(|applied| **applied == kind).count() > 30, "{kind:?}");
    }
}

#[test]
fn half_typed_text_gets_edits_that_can_be_applied() {
    let mut random = fastrand::Rng::with_seed(11);
    for (_, mut fixture) in Fixture::test_data() {
        let file = fixture.files[0];
        let text = file.text(&fixture.db).to_owned();
        for round in 0..ROUNDS {
            let end = text.floor_char_boundary(random.usize(..=text.len()));
            // Every other round keeps the rest of the file, and loses only the rest of the line.
            let rest = text[end..]
                .find('\n')
                .filter(|_| round % 2 == 1)
                .map_or("", |line_end| &text[end + line_end..]);
            let cut = format!("{}{rest}", &text[..end]);
            fixture.db.set_text(file, cut.clone());
            let mut actions = all_fixes(&fixture);
            for start in
                (end.saturating_sub(12)..=end).filter(|&start| text.is_char_boundary(start))
            {
                let [start, end] = [start, end].map(|offset| TextSize::new(offset as u32));
                for range in [TextRange::empty(start), TextRange::new(start, end)] {
                    actions.extend(refactors(&fixture.db, Location { file, range }));
                }
            }
            for action in
                actions.iter().filter(|action| action.edits.iter().all(|edit| edit.file == file))
            {
                fixture.apply(&action.edits);
                assert_ne!(file.text(&fixture.db), cut, "{}", action.title);
                fixture.db.set_text(file, cut.clone());
            }
        }
    }
}

#[test]
fn designs_read_as_the_other_edition_are_rewritten_without_syntax_errors() {
    let (mut random, mut applied) = (fastrand::Rng::with_seed(5), 0);
    for mut fixture in sound_designs().filter(|fixture| fixture.files.len() == 1) {
        let file = fixture.files[0];
        let other = if parse(&fixture.db, file).edition == Edition::E2024 {
            Edition::E2026
        } else {
            Edition::E2024
        };
        fixture.db.set_config(
            file.folder(&fixture.db),
            Config { edition: Some(other), ..Config::default() },
        );
        let text = file.text(&fixture.db).to_owned();
        let line_end = |at: TextSize| {
            let line = text[at.into()..].lines().next().unwrap_or_default();
            at + TextSize::of(line.split("//").next().unwrap().trim_end())
        };
        let mut foreign = all_diagnostics(&fixture);
        foreign.retain(|found| found.code == Code::WrongEdition);
        // A token gets one diagnostic, so one on the last token of a line hides that a `;` is missing there.
        let ends: Vec<TextSize> = foreign.iter().map(|found| found.range.end()).collect();
        foreign.retain(|found| {
            &text[found.range] != ";" && !ends.contains(&line_end(found.range.start()))
        });
        for found in random.choose_multiple(foreign, ROUNDS) {
            for action in fixes(&fixture.db, Location { file, range: found.range }) {
                apply(&mut fixture, &action, |_| applied += 1);
            }
        }
    }
    assert!(applied > 50, "{applied}");
}
