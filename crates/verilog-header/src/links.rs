//! What a file gives to other files and takes from them, by its tokens alone.

use astli_syntax::SyntaxKind::*;

use crate::token::{self, Token};

/// Every branch of an `` `ifdef `` counts, so there may be more here than any one build sees.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Links<'a> {
    /// Modules, primitives, interfaces and programs.
    pub modules: Vec<&'a str>,
    /// Macros and packages, which a compiler must read before their use.
    pub preludes: Vec<&'a str>,
    /// The paths after `` `include ``.
    pub includes: Vec<&'a str>,
    /// The names that stand where a module could be instantiated.
    pub module_uses: Vec<&'a str>,
    /// The macros that are used, and the names before `::`.
    pub prelude_uses: Vec<&'a str>,
}

pub fn links(text: &str) -> Links<'_> {
    let tokens = token::lex(text);
    let mut links = Links::default();
    for (at, token) in tokens.iter().enumerate() {
        let rest = &tokens[at + 1..];
        let before = at.checked_sub(1).map(|at| tokens[at].kind);
        let next_name = || {
            let next = rest.iter().find(|next| !matches!(next.kind, AUTOMATIC_KW | STATIC_KW));
            next.filter(|next| next.can_be_name()).map(Token::name)
        };
        match (token.kind, token.text) {
            (TICK_IDENT, "`include") => {
                links.includes.extend(rest.first().map(|path| path.text.trim_matches('"')))
            }
            (TICK_IDENT, "`define") | (PACKAGE_KW, _) => links.preludes.extend(next_name()),
            (TICK_IDENT, text) => links.prelude_uses.push(&text[1..]),
            _ if token.starts_module() || matches!(token.kind, INTERFACE_KW | PROGRAM_KW) => {
                links.modules.extend(next_name());
            }
            (IDENT | ESCAPED_IDENT, _) if rest.first().is_some_and(|next| next.text == "::") => {
                links.prelude_uses.push(token.name());
            }
            (IDENT | ESCAPED_IDENT, _)
                if !follows_a_header_keyword(before) && starts_instance(rest) =>
            {
                links.module_uses.push(token.name());
            }
            _ => {}
        }
    }
    links
}

fn follows_a_header_keyword(before: Option<astli_syntax::SyntaxKind>) -> bool {
    matches!(
        before,
        Some(MODULE_KW | MACROMODULE_KW | PRIMITIVE_KW | INTERFACE_KW | PROGRAM_KW | DOT | COLON)
    )
}

/// Whether these can follow a module's name in an instance: parameters, the instance's name, or a primitive's ports.
fn starts_instance(rest: &[Token<'_>]) -> bool {
    rest.first().is_some_and(|next| {
        matches!(next.text, "#" | "(") || next.kind == TICK_IDENT || next.can_be_name()
    })
}
