//! What a file gives to other files and takes from them, by its tokens alone. A simulator's
//! driver uses this to find the files that a design needs.

use astli_syntax::SyntaxKind::*;

use crate::token::{self, Token, Tokens};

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
    for (index, token) in tokens.iter().enumerate() {
        let previous = tokens[..index].last();
        let rest = &tokens[index + 1..];
        let next = rest.first();
        if token.text == "`include" {
            links.includes.extend(next.map(|path| path.text.trim_matches('"')));
        } else if token.text == "`define" || token.kind == PACKAGE_KW {
            links.preludes.extend(declared_name(rest));
        } else if token.kind == TICK_IDENT {
            links.prelude_uses.push(&token.text[1..]);
        } else if declares_module(token) {
            links.modules.extend(declared_name(rest));
        } else if token.is_identifier() {
            if next.is_some_and(|next| next.text == "::") {
                links.prelude_uses.push(token.name());
            } else if previous.is_none_or(can_precede_instance) && starts_instance(rest) {
                links.module_uses.push(token.name());
            }
        }
    }
    links
}

fn declares_module(token: &Token<'_>) -> bool {
    token.starts_module() || matches!(token.kind, INTERFACE_KW | PROGRAM_KW)
}

/// The name in `tokens`, which follow a keyword such as `module`.
fn declared_name<'a>(tokens: &[Token<'a>]) -> Option<&'a str> {
    let name = tokens.iter().find(|token| !matches!(token.kind, AUTOMATIC_KW | STATIC_KW))?;
    if name.can_be_name() { Some(name.name()) } else { None }
}

/// The name in `module m (`, `.port (` or `begin : label` is not that of an instantiated module.
fn can_precede_instance(token: &Token<'_>) -> bool {
    !declares_module(token) && !matches!(token.kind, DOT | COLON)
}

/// Whether `tokens` can follow a module's name in an instance. What comes there is the parameters,
/// the instance's name, or the ports of a primitive.
fn starts_instance(tokens: Tokens<'_>) -> bool {
    let Some(first) = tokens.first() else { return false };
    matches!(first.text, "#" | "(") || first.kind == TICK_IDENT || first.can_be_name()
}

/// The strings that seem to name a file which a simulation reads, without their quotes.
///
/// A path often reaches `$readmemh` through a parameter, so any string may be one. Left out are the
/// files that are included, and those that are plainly written.
pub fn data_paths(text: &str) -> Vec<&str> {
    let tokens = token::lex(text);
    let mut paths = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let Some(path) = string_contents(token) else { continue };
        let is_read = match &tokens[..index] {
            [.., previous] if previous.text == "`include" => false,
            [.., task, open] if open.text == "(" && task.text == "$fopen" => {
                let mode = tokens.get(index + 2).and_then(string_contents);
                mode.is_some_and(|mode| mode.starts_with('r'))
            }
            [.., task, open] if open.text == "(" && task.text.starts_with('$') => {
                task.text.starts_with("$readmem")
            }
            _ => !path.ends_with(".vcd"),
        };
        if is_read {
            paths.push(path);
        }
    }
    paths
}

fn string_contents<'a>(token: &Token<'a>) -> Option<&'a str> {
    token.text.strip_prefix('"')?.strip_suffix('"')
}
