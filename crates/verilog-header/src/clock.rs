//! Tells which ports are evidently clocks, by their names and by how the module uses them.

use astli_syntax::SyntaxKind::*;
use rustc_hash::FxHashSet;

use crate::{
    Direction, Port, eval,
    token::{Token, Tokens},
};

/// Words that show that a signal is about a clock and is not one, as in `clk_en`.
const QUALIFIERS: &[&str] = &[
    "ack", "active", "bypass", "ce", "clear", "clr", "cnt", "count", "dis", "disable", "div", "e",
    "edge", "en", "ena", "enable", "enb", "fail", "fall", "gate", "good", "inv", "invert", "lock",
    "locked", "lost", "mode", "off", "ok", "on", "phase", "pol", "polarity", "rdy", "ready", "req",
    "reset", "resetn", "rise", "rst", "rstn", "sel", "select", "stable", "status", "stb", "stop",
    "stopped", "stretch", "strobe", "switch", "tick", "use", "valid", "we",
];

/// What may follow `clk` within the word that names a clock, as in `clka` or `clkin`.
const CLOCK_SUFFIXES: &[&str] = &["", "a", "b", "i", "in", "n", "p", "r", "w"];

pub(crate) fn mark_clocks(ports: &mut [Port], body: Tokens<'_>) {
    let used_as_clocks = used_as_clocks(body);
    for port in ports {
        port.is_clock = port.direction == Ok(Direction::Input)
            && (used_as_clocks.contains(port.name.as_str()) || is_clock_name(&port.name))
            && eval::is_always_one_bit(&port.width);
    }
}

fn is_clock_name(name: &str) -> bool {
    let words = words(name);
    words.iter().any(|word| is_clock_word(word))
        && !words.iter().any(|word| QUALIFIERS.contains(&word.as_str()))
}

/// True for `clk`, `aclk` and `clkin`. False for `enclk` and `clken`.
fn is_clock_word(word: &str) -> bool {
    match word.rsplit_once("clk").or_else(|| word.rsplit_once("clock")) {
        Some((prefix, suffix)) => !QUALIFIERS.contains(&prefix) && CLOCK_SUFFIXES.contains(&suffix),
        None => word == "ck",
    }
}

/// The runs of letters in a name, in lower case. `sysClk` is two words.
fn words(name: &str) -> Vec<String> {
    let words = name.as_bytes().chunk_by(are_in_one_word);
    words.map(|word| String::from_utf8_lossy(word).to_ascii_lowercase()).collect()
}

fn are_in_one_word(left: &u8, right: &u8) -> bool {
    let is_camel_case = left.is_ascii_lowercase() && right.is_ascii_uppercase();
    left.is_ascii_alphabetic() && right.is_ascii_alphabetic() && !is_camel_case
}

/// The signals whose edges trigger an `always` block, but for those that a block uses as a reset.
fn used_as_clocks<'t>(body: Tokens<'t>) -> FxHashSet<&'t str> {
    let mut clocks = FxHashSet::default();
    let mut resets = FxHashSet::default();
    for tokens in body.split(|token| matches!(token.kind, ALWAYS_KW | ALWAYS_FF_KW)).skip(1) {
        let Some(block) = AlwaysBlock::read(tokens) else { continue };
        let possible_resets = block.possible_resets();
        for name in block.events.into_iter().filter_map(edge_signal) {
            if possible_resets.contains(name) {
                resets.insert(name);
            } else {
                clocks.insert(name);
            }
        }
    }
    &clocks - &resets
}

/// `always @(event or event) statement`
struct AlwaysBlock<'t> {
    events: Vec<Tokens<'t>>,
    statement: Tokens<'t>,
}

impl<'t> AlwaysBlock<'t> {
    /// `tokens` start after the `always`.
    fn read(tokens: Tokens<'t>) -> Option<AlwaysBlock<'t>> {
        let [Token { kind: AT, .. }, Token { kind: L_PAREN, .. }, rest @ ..] = tokens else {
            return None;
        };
        let close = rest.iter().position(|token| token.kind == R_PAREN)?;
        Some(AlwaysBlock {
            events: rest[..close].split(|token| matches!(token.kind, OR_KW | COMMA)).collect(),
            statement: first_statement(&rest[close + 1..]),
        })
    }

    fn possible_resets(&self) -> FxHashSet<&'t str> {
        // Among several edges, the clock is the one that the block never looks at.
        if self.events.len() > 1 {
            return self.statement.iter().map(Token::name).collect();
        }
        // A single edge is a reset only if the first `if` tests it first.
        let mut from_first_if = self.statement.iter().skip_while(|token| token.kind != IF_KW);
        let first_tested = from_first_if.find(|token| token.is_identifier());
        first_tested.map(Token::name).into_iter().collect()
    }
}

/// The `c` of `posedge c` or `negedge c iff enable`. The edge of a mere part, `c[0]`, has none.
fn edge_signal<'t>(event: Tokens<'t>) -> Option<&'t str> {
    let [edge, signal, rest @ ..] = event else { return None };
    let is_edge = matches!(edge.kind, POSEDGE_KW | NEGEDGE_KW);
    let is_whole_signal = rest.first().is_none_or(|next| next.kind == IFF_KW);
    if is_edge && is_whole_signal { Some(signal.name()) } else { None }
}

/// The one statement that `tokens` start with, without its last token.
fn first_statement(tokens: Tokens<'_>) -> Tokens<'_> {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        depth += match token.kind {
            BEGIN_KW | CASE_KW | CASEX_KW | CASEZ_KW => 1,
            END_KW | ENDCASE_KW => -1,
            _ => token.nesting(),
        };
        let ends_statement = depth <= 0 && matches!(token.kind, SEMICOLON | END_KW | ENDCASE_KW);
        if ends_statement && tokens.get(index + 1).is_some_and(|next| next.kind != ELSE_KW) {
            return &tokens[..index];
        }
    }
    tokens
}
