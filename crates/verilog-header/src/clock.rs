//! Tells which ports are evidently clocks.

use astli_syntax::SyntaxKind::*;
use rustc_hash::FxHashSet;

use crate::token::Token;
use crate::{Direction, Port, eval};

/// Words that make a name one of something about a clock, as in `clk_en`.
const QUALIFIERS: &[&str] = &[
    "ack", "active", "bypass", "ce", "clear", "clr", "cnt", "count", "dis", "disable", "div", "e",
    "edge", "en", "ena", "enable", "enb", "fail", "fall", "gate", "good", "inv", "invert", "lock",
    "locked", "lost", "mode", "off", "ok", "on", "phase", "pol", "polarity", "rdy", "ready", "req",
    "reset", "resetn", "rise", "rst", "rstn", "sel", "select", "stable", "status", "stb", "stop",
    "stopped", "stretch", "strobe", "switch", "tick", "use", "valid", "we",
];

pub(crate) fn mark_clocks(ports: &mut [Port], body: &[Token<'_>]) {
    let used_as_clock = used_as_clocks(body);
    for port in ports.iter_mut().filter(|port| port.direction == Ok(Direction::Input)) {
        let is_evident = used_as_clock.contains(port.name.as_str()) || is_clock_name(&port.name);
        port.is_clock = is_evident && eval::is_always_one_bit(&port.width);
    }
}

fn is_clock_name(name: &str) -> bool {
    let words = words(name);
    words.iter().any(|word| is_clock_word(word))
        && !words.iter().any(|word| QUALIFIERS.contains(&word.as_str()))
}

fn is_clock_word(word: &str) -> bool {
    let around = word.rsplit_once("clk").or_else(|| word.rsplit_once("clock"));
    word == "ck"
        || around.is_some_and(|(before, after)| {
            !QUALIFIERS.contains(&before)
                && ["", "a", "b", "i", "in", "n", "p", "r", "w"].contains(&after)
        })
}

/// The runs of letters in lower case, also split where `camelCase` starts a word.
fn words(name: &str) -> Vec<String> {
    let joined = |a: &u8, b: &u8| {
        a.is_ascii_alphabetic()
            && b.is_ascii_alphabetic()
            && !(a.is_ascii_lowercase() && b.is_ascii_uppercase())
    };
    name.as_bytes()
        .chunk_by(joined)
        .map(|word| String::from_utf8_lossy(word).to_ascii_lowercase())
        .collect()
}

fn used_as_clocks<'t>(body: &[Token<'t>]) -> FxHashSet<&'t str> {
    let (mut clocks, mut resets) = (FxHashSet::default(), FxHashSet::default());
    for block in body.split(|token| matches!(token.kind, ALWAYS_KW | ALWAYS_FF_KW)).skip(1) {
        let [at, open, rest @ ..] = block else { continue };
        let Some(close) = rest.iter().position(|token| token.kind == R_PAREN) else { continue };
        if (at.kind, open.kind) != (AT, L_PAREN) {
            continue;
        }
        let events: Vec<_> =
            rest[..close].split(|token| matches!(token.kind, OR_KW | COMMA)).collect();
        let statement = statement(&rest[close + 1..]);
        // Among several edges, the clock is the one that the block never looks at.
        let tested: FxHashSet<_> = match events.len() {
            1 => tested_first(statement).into_iter().collect(),
            _ => statement.iter().map(Token::name).collect(),
        };
        for name in events.into_iter().filter_map(edge_signal) {
            if tested.contains(name) { &mut resets } else { &mut clocks }.insert(name);
        }
    }
    &clocks - &resets
}

fn edge_signal<'t>(event: &[Token<'t>]) -> Option<&'t str> {
    let [edge, signal, rest @ ..] = event else { return None };
    let is_whole = rest.first().is_none_or(|next| next.kind == IFF_KW);
    (matches!(edge.kind, POSEDGE_KW | NEGEDGE_KW) && is_whole).then(|| signal.name())
}

/// The first name in the condition of the statement's first `if`.
fn tested_first<'t>(statement: &[Token<'t>]) -> Option<&'t str> {
    let mut condition = statement.iter().skip_while(|token| token.kind != IF_KW);
    condition.find(|token| matches!(token.kind, IDENT | ESCAPED_IDENT)).map(Token::name)
}

/// The one statement that `tokens` start with.
fn statement<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let mut depth = 0;
    let end = tokens.windows(2).position(|pair| {
        depth += match pair[0].kind {
            BEGIN_KW | CASE_KW | CASEX_KW | CASEZ_KW => 1,
            END_KW | ENDCASE_KW => -1,
            _ => pair[0].nesting(),
        };
        depth <= 0
            && matches!(pair[0].kind, SEMICOLON | END_KW | ENDCASE_KW)
            && pair[1].kind != ELSE_KW
    });
    &tokens[..end.unwrap_or(tokens.len())]
}
