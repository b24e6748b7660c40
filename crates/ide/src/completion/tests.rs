//! The designs and the `check` functions that the tests of completion share.

mod edits;
mod everywhere;
mod lists;

use expect_test::Expect;

use super::{Completions, MAX_ITEMS, Trigger, completions};
use crate::{Edit, fixture::Fixture};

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

fn labels(text: &str) -> Vec<String> {
    match complete(&Fixture::new(text), Trigger::Character) {
        Some(list) => list.items.into_iter().map(|item| item.label).collect(),
        None => Vec::new(),
    }
}

fn show_labels(input: &str, labels: &[String]) -> String {
    format!("{}\n    [{}]\n", input.replace('\n', "\\n"), labels.join(", "))
}

/// Shows the labels for each line, typed after `open`. They must be the same whatever follows the
/// line: the end of the module, a statement, another module or nothing.
fn check_lines(open: &str, lines: &[&str], expect: Expect) {
    /// What follows may change the order, and adds the module `Next`.
    fn comparable(mut labels: Vec<String>) -> Vec<String> {
        labels.retain(|label| !label.starts_with("Next"));
        labels.sort();
        labels
    }
    let terminator = if open == OPEN_2024 { ";" } else { "" };
    let other_endings = [
        format!("\n    sub.inp := a{terminator}\n}}\n"),
        format!("\n    unknown <= a{terminator}\n}}\n"),
        "\nmod Next {}\n".to_owned(),
        String::new(),
    ];
    let mut shown = String::new();
    for line in lines {
        let usual = labels(&format!("{open}    {line}\n}}\n"));
        for ending in &other_endings {
            let other = labels(&format!("{open}    {line}{ending}"));
            assert_eq!(comparable(other), comparable(usual.clone()), "`{line}` before {ending:?}");
        }
        shown += &show_labels(line, &usual);
    }
    expect.assert_eq(&shown);
}

/// Shows the labels for each whole file.
fn check_files(files: &[&str], expect: Expect) {
    let shown: String = files.iter().map(|text| show_labels(text, &labels(text))).collect();
    expect.assert_eq(&shown);
}

/// Shows the text after accepting an item without snippets, then the item's snippet.
fn check_edit(text: &str, label: &str, expect: Expect) {
    let mut fixture = Fixture::new(text);
    let file = fixture.position().file;
    let list = complete(&fixture, Trigger::Request).expect("a list");
    let item = list.items.into_iter().find(|item| item.label == label).expect("the label");
    let mut edits = vec![Edit { file, range: list.range, text: item.text }];
    edits.extend(item.import);
    fixture.apply(&edits);

    let mut shown = format!("{}\n", file.text(&fixture.db).trim());
    if let Some(snippet) = item.snippet {
        shown += &format!("snippet: {snippet:?}\n");
    }
    expect.assert_eq(&shown);
}

#[test]
fn a_long_list_is_cut_to_what_fits_the_word() {
    let wires: String = (0..1500).map(|number| format!("wire w{number} : Bit\n")).collect();
    for (word, count) in [("", MAX_ITEMS), ("w1499", 1)] {
        let fixture = Fixture::new(&format!("mod Top {{\n{wires}w0 := {word}$0\n}}"));
        let list = complete(&fixture, Trigger::Request).unwrap();
        assert!(list.is_partial);
        assert_eq!(list.items.len(), count);
    }
}
