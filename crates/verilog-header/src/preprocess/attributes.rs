//! Removes attributes such as `(* keep *)`, which may stand almost anywhere.

use astli_syntax::SyntaxKind::*;

use crate::token::Token;

/// Only `force_downto` and `force_upto` leave a trace, on the token after them.
pub(super) fn remove(tokens: Vec<Token<'_>>) -> Vec<Token<'_>> {
    let mut kept: Vec<Token<'_>> = Vec::with_capacity(tokens.len());
    // The index in `kept` of the `(` of an attribute that is not closed yet.
    let mut opening = None;
    let mut has_forced_order = false;
    for token in tokens {
        let previous = kept.last().map(|previous| previous.kind);
        match (previous, token.kind) {
            (Some(L_PAREN), STAR) if !token.follows_space => opening = Some(kept.len() - 1),
            (_, SEMICOLON) => opening = None,
            (Some(STAR), R_PAREN) => {
                // An attribute needs two stars: `@(*)` is none.
                if let Some(start) = opening.take()
                    && start + "(*".len() < kept.len()
                {
                    has_forced_order = kept[start..].iter().any(forces_order);
                    kept.truncate(start);
                    continue;
                }
            }
            _ => {}
        }
        kept.push(Token { has_forced_order, ..token });
        has_forced_order = false;
    }
    kept
}

/// The mark is passed on through an attribute that follows another.
fn forces_order(token: &Token<'_>) -> bool {
    token.has_forced_order || matches!(token.text, "force_downto" | "force_upto")
}
