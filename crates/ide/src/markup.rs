//! Text for the user, which can be shown as Markdown or as it is.

use virdant_hir::{Semantics, Symbol};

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

    /// Adds a paragraph, unless it is empty.
    pub(crate) fn note(mut self, note: impl Into<String>) -> Markup {
        let note = note.into();
        if !note.is_empty() {
            self.0.push(Block::Note(note));
        }
        self
    }

    /// Adds the doc comment of a symbol, or what the language says about a builtin.
    pub(crate) fn docs(mut self, sema: Semantics<'_>, symbol: &Symbol) -> Markup {
        match symbol {
            Symbol::Function(function) => self.note(function.docs),
            Symbol::Method(method) => self.note(method.docs),
            _ => {
                if let Some(comment) = sema.doc_comment(symbol)
                    && !comment.trim().is_empty()
                {
                    self.0.push(Block::Comment(comment));
                }
                self
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn markdown(&self) -> String {
        self.0.iter().map(Block::markdown).collect::<Vec<_>>().join("\n\n")
    }

    pub fn plain(&self) -> String {
        self.0.iter().map(Block::plain).collect::<Vec<_>>().join("\n\n")
    }
}

impl Block {
    fn markdown(&self) -> String {
        match self {
            Block::Code(code) => format!("```virdant\n{code}\n```"),
            Block::Verilog(code) => format!("```verilog\n{code}\n```"),
            Block::Note(note) => note.clone(),
            Block::Comment(comment) => comment_as_markdown(comment),
        }
    }

    fn plain(&self) -> String {
        match self {
            Block::Code(text) | Block::Verilog(text) | Block::Comment(text) => text.clone(),
            Block::Note(note) => note.replace('`', ""),
        }
    }
}

/// Markdown would join a comment's lines. Two spaces at the end of a line keep its break.
fn comment_as_markdown(comment: &str) -> String {
    let lines: Vec<String> = comment.trim().lines().map(escape_line).collect();
    let paragraphs = lines.split(String::is_empty).filter(|paragraph| !paragraph.is_empty());
    paragraphs.map(|paragraph| paragraph.join("  \n")).collect::<Vec<_>>().join("\n\n")
}

/// Escapes no more than it must, since some editors show the backslashes. Code in backticks is
/// left alone, if the line's backticks pair up.
fn escape_line(line: &str) -> String {
    let line = line.trim();
    let backticks_pair_up = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
    let leading_digits = line.bytes().take_while(u8::is_ascii_digit).count();
    let mut escaped = String::new();
    let mut is_in_code = false;
    for (at, c) in line.char_indices() {
        if c == '`' && backticks_pair_up {
            is_in_code = !is_in_code;
        } else if !is_in_code {
            let has_meaning = match c {
                '\\' | '`' | '*' | '[' | ']' | '<' | '&' | '~' | '|' | '$' => true,
                // Inside a word, as in `read_data`, it starts no emphasis.
                '_' => {
                    !line[..at].ends_with(char::is_alphanumeric)
                        || !line[at + 1..].starts_with(char::is_alphanumeric)
                }
                // A heading, a quotation, a list or a rule.
                '#' | '>' | '-' | '+' | '=' | ':' => at == 0,
                // A numbered list.
                '.' | ')' => at > 0 && at == leading_digits,
                _ => false,
            };
            if has_meaning {
                escaped.push('\\');
            }
        }
        escaped.push(c);
    }
    escaped
}
