mod edits;
mod lists;

use std::fmt::Write;

use expect_test::Expect;
use virdant_hir::{Access, File, Severity, diagnostics, parse};
use virdant_syntax::{SyntaxKind, SyntaxToken, TextSize, tokenize};

use super::{Completions, Trigger, completions};
use crate::{
    Edit, Position,
    definition::{definition, type_definition},
    fixture::Fixture,
    hover::hover,
    signature_help::signature_help,
};

/// Each ends inside a module.
const OPEN_2024: &str = "
//- lib.vir
fn double(x : Word[8]) -> Word[8] { x->add(x) }
mod Far { incoming i : Bit; }
//- top.vir
import lib;
struct type Pixel { red : Word[8]; lit : Bit; }
enum type State width 1 { Idle = 0; Busy = 1; }
union type Op { Nop(); Set(state : State, value : Word[8]); }
socket Bus { mosi addr : Word[8]; miso ack : Bit; }
fn pick(state : State, op : Op) -> Bit { true }
mod Sub { incoming clock : Clock; incoming inp : Word[8]; outgoing out : Word[8]; slave socket bus of Bus; }
mod Top {
    incoming clock : Clock;
    incoming a : Word[8];
    incoming pixel : Pixel;
    incoming op : Op;
    outgoing out : Word[8];
    wire flag : Bit;
    reg state : State on clock;
    mod sub of Sub;
    master socket bus of Bus;
";

const OPEN_2026: &str = "
//- lib.vir
pub struct type Shown { x : Bit }
struct type Hidden { x : Bit }
//- top.vir
import lib
struct type Pair[T : Type] { first : T  lit : Bit }
enum type State { Idle Busy }
union type Op { Nop Set(state : State, value : Word[8]) }
mod Sub[n : Nat] { incoming clock : Clock  incoming inp : Word[n]  outgoing out : Word[n + 1]  server socket pipe of Pipe[Word[n]] }
mod Top[k : Nat] {
    incoming clock : Clock
    incoming a : Word[8]
    incoming pair : Pair[State]
    incoming op : Op
    outgoing out : Word[8]
    wire flag : Bit
    reg state : State
    memory ram[16] : Word[8]
    net line : Bit
    mod sub of Sub[7]
";

fn complete(fixture: &Fixture, trigger: Trigger) -> Option<Completions> {
    completions(&fixture.db, fixture.position(), trigger)
}

fn labels(text: &str, trigger: Trigger) -> String {
    let items = complete(&Fixture::new(text), trigger).map(|found| found.items).unwrap_or_default();
    items.iter().map(|item| item.label.as_str()).collect::<Vec<_>>().join(", ")
}

/// Shows the labels for each line. They must be the same whatever follows the line.
fn check_lines(open: &str, lines: &[&str], expect: Expect) {
    let end = if open == OPEN_2024 { ";" } else { "" };
    let next = |statement: &str| format!("\n    {statement}{end}\n}}\n");
    let endings = [
        "\n}\n".into(),
        next("sub.inp := a"),
        next("unknown <= a"),
        "\nmod Next {}\n".into(),
        String::new(),
    ];
    let mut shown = String::new();
    for line in lines {
        let found = endings
            .each_ref()
            .map(|ending| labels(&format!("{open}    {line}{ending}"), Trigger::Character));
        let sorted = |labels: &str| {
            let mut labels: Vec<String> = labels.split(", ").map(str::to_owned).collect();
            labels.retain(|label| !label.starts_with("Next"));
            labels.sort();
            labels
        };
        for (other, ending) in found.iter().zip(&endings) {
            assert_eq!(sorted(other), sorted(&found[0]), "`{line}` before {ending:?}");
        }
        writeln!(shown, "{}\n    [{}]", line.replace('\n', "\\n"), found[0]).unwrap();
    }
    expect.assert_eq(&shown);
}

/// Shows the labels for each whole file.
fn check_files(files: &[&str], expect: Expect) {
    let show = |text: &&str| {
        format!("{}\n    [{}]\n", text.replace('\n', "\\n"), labels(text, Trigger::Character))
    };
    expect.assert_eq(&files.iter().map(show).collect::<String>());
}

/// Shows the text after accepting an item without snippets, then the item's snippet.
fn check_edit(text: &str, label: &str, expect: Expect) {
    let mut fixture = Fixture::new(text);
    let found = complete(&fixture, Trigger::Request).expect("a list");
    let item =
        found.items.into_iter().find(|item| item.label == label).expect("an item with the label");
    let edit = Edit { file: fixture.position().file, range: found.range, text: item.text };
    fixture.apply(&std::iter::once(edit).chain(item.import).collect::<Vec<_>>());
    let snippet = item.snippet.map(|snippet| format!("snippet: {snippet:?}\n")).unwrap_or_default();
    expect.assert_eq(&format!("{}\n{snippet}", fixture.position().file.text(&fixture.db).trim()));
}

#[test]
fn a_long_list_is_cut_to_what_fits_the_word() {
    let wires: String = (0..1500).map(|number| format!("wire w{number} : Bit\n")).collect();
    let list = |word: &str| {
        complete(&Fixture::new(&format!("mod Top {{\n{wires}w0 := {word}$0\n}}")), Trigger::Request)
    };
    let (all, few) = (list("").unwrap(), list("w1499").unwrap());
    assert!(all.is_partial && few.is_partial);
    assert_eq!((all.items.len(), few.items.len()), (super::MAX_ITEMS, 1));
}

fn ask_everything(fixture: &Fixture, position: Position) {
    let db = &fixture.db;
    let holds_cursor = |range: virdant_syntax::TextRange| range.contains_inclusive(position.offset);
    assert!(
        completions(db, position, Trigger::Request).is_none_or(|found| holds_cursor(found.range))
    );
    assert!(signature_help(db, position).is_none_or(|help| help.label.is_ascii()));
    assert!(hover(db, position).is_none_or(|hover| !hover.markup.markdown().is_empty()));
    let targets = [definition(db, position), type_definition(db, position)].into_iter().flatten();
    assert!(
        targets
            .flat_map(|found| found.targets)
            .all(|target| target.extent.contains_range(target.name.range))
    );
}

#[test]
fn every_request_is_answered_at_every_token_of_a_design_and_of_its_prefixes() {
    for (_, mut fixture) in Fixture::test_data().step_by(61) {
        let file = *fixture.files.last().unwrap();
        let text = file.text(&fixture.db).to_owned();
        let ends: Vec<TextSize> =
            tokenize(&text).iter().map(|(_, range)| range.end()).take(400).collect();
        ends.iter().for_each(|&offset| ask_everything(&fixture, Position { file, offset }));
        for offset in ends {
            fixture.db.set_text(file, text[..offset.into()].to_owned());
            ask_everything(&fixture, Position { file, offset });
        }
    }
}

/// The words of a file that use a name, and that completion does not offer there.
fn words_not_offered(fixture: &Fixture, file: File) -> Vec<String> {
    let db = &fixture.db;
    let tokens =
        parse(db, file).root().descendants_with_tokens().filter_map(|element| element.into_token());
    let is_missing = |token: &SyntaxToken| {
        let position = Position { file, offset: token.text_range().end() };
        let is_use = token.kind() == SyntaxKind::Ident
            && position.occurrence(db).is_some_and(|found| {
                found.access != Access::Declare
                    && found.symbol != virdant_hir::Symbol::Package(file)
            });
        let offers =
            |found: Completions| found.items.iter().any(|item| item.filter == token.text());
        // Two legal oddities are not offered: a package's own name, and an `ext` module's input as a target.
        let is_external = position.in_item(db).is_some_and(|(item, _)| item.info(db).is_ext);
        is_use && !is_external && !completions(db, position, Trigger::Request).is_some_and(offers)
    };
    let line = |token: SyntaxToken| {
        let (text, at) = (file.text(db), usize::from(token.text_range().start()));
        format!(
            "{}$0{}",
            text[..at].rsplit('\n').next().unwrap().trim_start(),
            text[at..].lines().next().unwrap()
        )
    };
    tokens.filter(is_missing).map(line).collect()
}

#[test]
fn every_name_that_a_sound_design_uses_is_offered_where_it_stands() {
    let mut missing = Vec::new();
    // Completion takes a statement to start its line.
    let by_lines = Fixture::test_data()
        .filter(|(path, _)| !path.ends_with("layout_newlines_mean_nothing.vir"));
    for (path, fixture) in by_lines.step_by(7) {
        let is_sound = |file: &&File| {
            diagnostics(&fixture.db, **file).iter().all(|found| found.severity != Severity::Error)
        };
        for &file in fixture.files.iter().filter(is_sound) {
            missing.extend(
                words_not_offered(&fixture, file)
                    .iter()
                    .map(|word| format!("{}: {word}", path.display())),
            );
        }
    }
    assert!(missing.is_empty(), "{missing:#?}");
}
