//! Text for the user, which can be shown as Markdown or as it is.

use virdant_hir::{Db, Symbol, package_docs};
use virdant_syntax::ast::{self, AstNode, Declared};

use crate::definition::declaration;

#[derive(Clone, Debug, Default)]
pub struct Markup(Vec<Block>);

#[derive(Clone, Debug)]
enum Block {
    Code(String),
    Verilog(String),
    /// Our own words, with code in backticks.
    Note(String),
    /// A user's words, in which nothing but code in backticks has a meaning.
    Comment(String),
}

impl Markup {
    pub(crate) fn code(mut self, code: impl Into<String>) -> Markup {
        self.0.push(Block::Code(code.into()));
        self
    }

    pub(crate) fn verilog(mut self, code: String) -> Markup {
        self.0.push(Block::Verilog(code));
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Markup {
        self.0.extend(Some(note.into()).filter(|note| !note.is_empty()).map(Block::Note));
        self
    }

    /// Adds the doc comment of a symbol, or what the language says about a builtin.
    pub(crate) fn docs(mut self, db: &dyn Db, symbol: &Symbol) -> Markup {
        let comment = match symbol {
            Symbol::Function(function) => return self.note(function.docs),
            Symbol::Method(method) => return self.note(method.docs),
            Symbol::Package(file) => package_docs(db, *file),
            _ => declaration(db, symbol).and_then(|node| {
                (ast::Component::cast(node.clone()).and_then(|node| node.docs()))
                    .or_else(|| ast::Item::cast(node.clone())?.docs())
                    .or_else(|| ast::Field::cast(node.clone())?.docs())
                    .or_else(|| ast::Variant::cast(node.clone())?.docs())
                    .or_else(|| ast::Channel::cast(node)?.docs())
            }),
        };
        self.0.extend(comment.filter(|comment| !comment.trim().is_empty()).map(Block::Comment));
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn markdown(&self) -> String {
        self.join(|block| match block {
            Block::Code(code) => format!("```virdant\n{code}\n```"),
            Block::Verilog(code) => format!("```verilog\n{code}\n```"),
            Block::Note(note) => note.clone(),
            Block::Comment(comment) => {
                let lines: Vec<String> = comment.trim().lines().map(escape_line).collect();
                let paragraphs = lines.split(String::is_empty).filter(|lines| !lines.is_empty());
                paragraphs.map(|lines| lines.join("  \n")).collect::<Vec<_>>().join("\n\n")
            }
        })
    }

    pub fn plain(&self) -> String {
        self.join(|block| match block {
            Block::Code(text) | Block::Verilog(text) | Block::Comment(text) => text.clone(),
            Block::Note(note) => note.replace('`', ""),
        })
    }

    fn join(&self, show: impl Fn(&Block) -> String) -> String {
        self.0.iter().map(show).collect::<Vec<_>>().join("\n\n")
    }
}

/// Escapes no more than it must, since some editors show the backslashes.
fn escape_line(line: &str) -> String {
    let line = line.trim();
    let has_spans = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
    let after_digits = line.len() - line.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let is_alphanumeric = |c: char| c.is_alphanumeric();
    let (mut escaped, mut in_span) = (String::new(), false);
    for (at, c) in line.char_indices() {
        let is_special = match c {
            '`' if has_spans => {
                in_span = !in_span;
                false
            }
            _ if in_span => false,
            '\\' | '`' | '*' | '[' | ']' | '<' | '&' | '~' | '|' | '$' => true,
            '_' => {
                !(line[..at].ends_with(is_alphanumeric)
                    && line[at + 1..].starts_with(is_alphanumeric))
            }
            '#' | '>' | '-' | '+' | '=' | ':' => at == 0,
            '.' | ')' => at > 0 && at == after_digits,
            _ => false,
        };
        if is_special {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
