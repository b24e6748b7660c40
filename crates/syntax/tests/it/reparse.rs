//! A reparse must equal a full parse, and must reuse the old tree for ordinary keystrokes.

use std::{collections::HashSet, ops::Range};

use fastrand::Rng;
use virdant_syntax::{
    Edition, Parse, SyntaxKind, SyntaxNode, make::terminator, parse, parse_detecting, tokenize,
};

/// A text, and its parses in each edition and by detection. Each edit reparses all three from the
/// last ones, so that a fault in what a reparse leaves behind shows in a later one.
struct Document {
    text: String,
    by_edition: [Parse; 2],
    detected: Option<Parse>,
}

impl Document {
    fn new(text: &str) -> Document {
        Document {
            text: text.to_owned(),
            by_edition: [parse(text, Edition::E2024), parse(text, Edition::E2026)],
            detected: parse_detecting(text),
        }
    }

    /// Changes the text, and checks each reparse that gives a result against a full parse.
    fn set_text(&mut self, text: &str) {
        let mut fresh = Document::new(text);
        for (old, new) in self.by_edition.iter().zip(&mut fresh.by_edition) {
            if let Some(reparsed) = old.reparse(&self.text, text) {
                self.assert_same(Some(&reparsed), Some(new), text);
                *new = reparsed;
            }
        }
        if let Some(old) = &self.detected
            && let Some(reparsed) = old.reparse_detecting(&self.text, text)
        {
            self.assert_same(Some(&reparsed), fresh.detected.as_ref(), text);
            fresh.detected = Some(reparsed);
        }
        *self = fresh;
    }

    fn assert_same(&self, reparsed: Option<&Parse>, full: Option<&Parse>, new_text: &str) {
        assert!(
            reparsed == full,
            "the reparse differs\n--- before\n{}\n--- after\n{new_text}\n--- errors\n{:?}\n{:?}",
            self.text,
            reparsed.map(|parse| &parse.errors),
            full.map(|parse| &parse.errors),
        );
    }
}

/// Checks the edit from `before` to `after`, and the one back.
fn check(before: &str, after: &str) {
    let mut document = Document::new(before);
    document.set_text(after);
    document.set_text(before);
}

/// Statements that put more text between two places than a reparse reads past an edit.
fn filler() -> String {
    "    a := b\n".repeat(100)
}

#[test]
fn an_edit_that_changes_distant_text() {
    let filler = filler();
    let module = |first: &str, last: &str| format!("mod M {{\n{first}\n{filler}{last}\n}}\n");
    // A quote closes a string far above, or opens one.
    check(&module("x := \"a", "y := b"), &module("x := \"a", "y := b\""));
    check(&module("x := a", "y := \"b\""), &module("x := \"a", "y := \"b\""));
    check(&module("x := a", "// */"), &module("x := a /*", "// */"));
    // A signal named `async` makes that word a name in the whole module.
    let port = "incoming p : Bit\nasync dependson q";
    check(&module(port, "wire asyn : Bit"), &module(port, "wire async : Bit"));
    check(&module("wire asyn : Bit", port), &module("wire async : Bit", port));
    // Text after a module is reported only if the module has no error.
    check(&(module("x := a", "") + " }"), &(module("x := )", "") + " }"));
    // A header decides whether a name may be an index, and whether an import comes late.
    let generic = module("", "y := a[n]").replace("mod M", "mod M[n : Nat]");
    check(&generic, &module("", "y := a[n]"));
    let imports = "import p;\n".repeat(100);
    check(&imports, &format!("mod M {{}}\n{imports}"));
}

#[test]
fn an_edit_that_changes_the_whole_file() {
    // The last use of a later form goes.
    check("mod M {\n a := b\n c := d +. e\n}", "mod M {\n a := b\n c := d + e\n}");
    // The vote is tied, and then goes the other way.
    let mut document = Document::new("mod M {\n a := b;\n c := d;\n}");
    document.set_text("mod M {\n a := b;\n c := d\n}");
    document.set_text("mod M {\n a := b\n c := d\n}");
    check("", "mod M {}");
}

/// A module of `pairs` wires and their drivers.
fn long_module(edition: Edition, pairs: usize) -> String {
    let end = terminator(edition);
    let mut text = String::from("mod Top {\n");
    for n in 0..pairs {
        text += &format!("    wire w{n} : Word[8]{end}\n    w{n} := w{}[7..0]{end}\n", n + 1);
    }
    text + "}\n"
}

/// How many nodes of these kinds in `new` are not shared with `old`.
fn count_rebuilt(old: &Parse, new: &Parse, kinds: &[SyntaxKind]) -> usize {
    let address = |node: SyntaxNode| std::ptr::from_ref(&*node.green());
    let old_nodes: HashSet<_> = old.root().descendants().map(address).collect();
    let new_nodes = new.root().descendants().filter(|node| kinds.contains(&node.kind()));
    new_nodes.map(address).filter(|node| !old_nodes.contains(node)).count()
}

/// Types `typed` at `offset`, key by key. No key may rebuild more than three nodes of `kinds`.
fn check_typing(text: &str, offset: usize, typed: &str, kinds: &[SyntaxKind]) {
    let mut text = text.to_owned();
    let mut old = parse_detecting(&text).unwrap();
    for (index, key) in typed.char_indices() {
        let mut new_text = text.clone();
        new_text.insert(offset + index, key);
        let Some(new) = old.reparse_detecting(&text, &new_text) else {
            panic!("no reparse after `{}`", &typed[..=index]);
        };
        assert!(Some(&new) == parse_detecting(&new_text).as_ref(), "{new_text}");
        assert!(count_rebuilt(&old, &new, kinds) <= 3, "after `{}`", &typed[..=index]);
        text = new_text;
        old = new;
    }
}

#[test]
fn typing_a_statement_rebuilds_only_its_neighbours() {
    for edition in [Edition::E2024, Edition::E2026] {
        let text = long_module(edition, 40);
        let end = terminator(edition);
        let typed = format!("\n    // Sum.\n    reg r : Word[8] on c{end}\n    r <= f(w1){end}");
        let first = text.find('\n').unwrap();
        let middle = text.find("\n    wire w20 ").unwrap();
        let last = text.rfind("\n}").unwrap();
        for offset in [first, middle, last] {
            check_typing(&text, offset, &typed, &[SyntaxKind::Signal, SyntaxKind::Driver]);
        }
    }
}

#[test]
fn typing_old_forms_gives_what_a_full_parse_does() {
    let typed =
        "\n if a <= b { drop c } else if d { match e { else => { f := if -g { 1 } else { 2 } } } }";
    let text = long_module(Edition::E2026, 40);
    let (before, after) = text.split_at(text.find("\n    wire w20 ").unwrap());
    let mut document = Document::new(&text);
    for end in 1..=typed.len() {
        document.set_text(&format!("{before}{}{after}", &typed[..end]));
    }
}

#[test]
fn typing_an_item_rebuilds_only_its_neighbours() {
    for edition in [Edition::E2024, Edition::E2026] {
        let text = long_module(edition, 2).repeat(20);
        let typed = format!("struct type S {{ f : Bit{} }}\n", terminator(edition));
        for offset in [0, text.len() / 2, text.len()] {
            check_typing(&text, offset, &typed, &[SyntaxKind::Module]);
        }
    }
}

/// Text that changes how its surroundings are lexed or parsed.
const DISRUPTIVE: &[&str] = &[
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    ";",
    ",",
    ":",
    "=",
    "<",
    ".",
    "+",
    "@",
    "#",
    "?",
    "'",
    "\"",
    "\\",
    "/",
    "//",
    "//>",
    "//!",
    "/*",
    "*/",
    " ",
    "\n",
    "\r",
    "\u{a0}",
    "\u{feff}",
    "1",
    "a",
    "if ",
    "drop ",
    "=> ",
    "mod ",
    "else ",
    "match ",
    "tap ",
    "async ",
    "dependson ",
    "import ",
    "pub ",
];

/// A few tokens in a row, or none.
fn random_tokens(text: &str, random: &mut Rng) -> Range<usize> {
    let tokens = tokenize(text);
    if tokens.is_empty() {
        return 0..0;
    }
    let first = random.usize(..tokens.len());
    let last = (first + random.usize(..4)).min(tokens.len() - 1);
    tokens[first].1.cover(tokens[last].1).into()
}

fn random_edit(text: &str, sources: &[String], random: &mut Rng) -> String {
    let cursor = text.floor_char_boundary(random.usize(..=text.len()));
    let removed = match random.u8(..4) {
        0 => random_tokens(text, random),
        1 => cursor..text.ceil_char_boundary(cursor + 1),
        _ => cursor..cursor,
    };
    let source = random.choice(sources).unwrap();
    let inserted = match random.u8(..5) {
        0 => "",
        1 => &source[random_tokens(source, random)],
        2 => random.choice(source.split_inclusive('\n').collect::<Vec<_>>()).unwrap_or(""),
        _ => random.choice(DISRUPTIVE).unwrap(),
    };
    let mut edited = text.to_owned();
    edited.replace_range(removed, inserted);
    edited
}

#[test]
fn random_edits_of_the_test_data() {
    let sources = test_support::sources_in(&test_support::test_data());
    let sources: Vec<String> = sources.into_iter().map(|source| source.text).collect();
    for seed in test_support::seeds(0..1) {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        for source in &sources {
            let mut document = Document::new(source);
            for _ in 0..6 {
                let before = document.text.clone();
                document.set_text(&random_edit(&before, &sources, &mut random));
                // Undoing some edits keeps the text near to valid, as real text is.
                if random.u8(..3) == 0 {
                    document.set_text(&before);
                }
            }
        }
    }
}
