//! Tokens that remember where they were written and whether every build sees them.

use std::ops::Range;

use astli_syntax::{KeywordVersion, Lexer, SyntaxKind, SyntaxKind::*};

use crate::Unknown;

/// The kind of a token that stands for a branch of an `` `ifdef `` that was left out.
pub(crate) const SKIPPED: SyntaxKind = CONDITIONAL_BRANCH;
/// The kind of a token that stands for text that may hold anything, even parameters.
pub(crate) const OPAQUE: SyntaxKind = MACRO_CALL;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token<'a> {
    pub(crate) kind: SyntaxKind,
    pub(crate) text: &'a str,
    /// With `end`, the place in the file: for a token out of a macro, that of the macro's use.
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) follows_space: bool,
    pub(crate) starts_line: bool,
    /// How many macro expansions it came through.
    pub(crate) expansions: u8,
    pub(crate) doubt: Option<Doubt<'a>>,
    /// It follows Yosys's attribute `force_downto` or `force_upto`.
    pub(crate) fixed_order: bool,
}

/// Why a compiler may see something else in a token's place.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Doubt<'a> {
    Condition(&'a str),
    ConditionalMacro { name: &'a str, condition: &'a str },
    UndefinedMacro(&'a str),
    ComplexMacro(&'a str),
    Include(&'a str),
}

impl From<Doubt<'_>> for Unknown {
    fn from(doubt: Doubt<'_>) -> Unknown {
        Unknown::new(match doubt {
            Doubt::Condition(name) => {
                format!("it depends on whether the macro `{name}` is defined")
            }
            Doubt::ConditionalMacro { name, condition } if name == condition => {
                format!("the macro `{name}` may be defined outside this file")
            }
            Doubt::ConditionalMacro { name, condition } => {
                format!("the macro `{name}` depends on whether `{condition}` is defined")
            }
            Doubt::UndefinedMacro(name) => {
                format!("the macro `{name}` is not defined in this file")
            }
            Doubt::ComplexMacro(name) => format!("the macro `{name}` cannot be expanded"),
            Doubt::Include(file) => format!("the included file {file} is not read"),
        })
    }
}

impl<'a> Token<'a> {
    pub(crate) fn range(&self) -> Range<u32> {
        self.start..self.end
    }

    pub(crate) fn name(&self) -> &'a str {
        unescape(self.text)
    }

    /// Plain Verilog is free to use SystemVerilog's keywords, such as `do`, as names.
    pub(crate) fn can_be_name(&self) -> bool {
        let lex = || {
            Lexer::with_keyword_version(self.text, KeywordVersion::V1364_2001Noconfig).tokenize()
        };
        matches!(self.kind, IDENT | ESCAPED_IDENT)
            || (self.kind.is_keyword() && lex()[0].kind == IDENT)
    }

    pub(crate) fn is_gap(&self) -> bool {
        matches!(self.kind, SKIPPED | OPAQUE)
    }

    pub(crate) fn is_direction(&self) -> bool {
        matches!(self.kind, INPUT_KW | OUTPUT_KW | INOUT_KW)
    }

    pub(crate) fn is_parameter_keyword(&self) -> bool {
        matches!(self.kind, PARAMETER_KW | LOCALPARAM_KW)
    }

    pub(crate) fn starts_module(&self) -> bool {
        matches!(self.kind, MODULE_KW | MACROMODULE_KW | PRIMITIVE_KW)
    }

    pub(crate) fn ends_module(&self) -> bool {
        matches!(self.kind, ENDMODULE_KW | ENDPRIMITIVE_KW)
    }

    /// 1 for an opening bracket of any shape, -1 for a closing one.
    pub(crate) fn nesting(&self) -> isize {
        match self.kind {
            L_PAREN | L_BRACK | L_BRACE | APOSTROPHE_L_BRACE => 1,
            R_PAREN | R_BRACK | R_BRACE => -1,
            _ => 0,
        }
    }
}

pub(crate) fn unescape(name: &str) -> &str {
    name.strip_prefix('\\').map_or(name, str::trim_ascii_end)
}

/// The tokens of `text` without comments and white space.
pub(crate) fn lex(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let (mut follows_space, mut starts_line) = (true, true);
    // Closing a comment that is left open spares the lexer a search to the end at every `/*` inside it.
    let closed = format!("{text}\n*/");
    for raw in
        astli_syntax::tokenize(&closed).iter().take_while(|raw| (raw.start as usize) < text.len())
    {
        let (kind, start) = (raw.kind, raw.start);
        let text = &text[start as usize..text.len().min(raw.end as usize)];
        if !kind.is_trivia() && kind != LINE_CONTINUATION {
            // An escaped name takes in the white space that ends it.
            let text = text.trim_ascii_end();
            let end = start + text.len() as u32;
            tokens.push(Token {
                kind,
                text,
                start,
                end,
                follows_space,
                starts_line,
                expansions: 0,
                doubt: None,
                fixed_order: false,
            });
            (follows_space, starts_line) = (kind == ESCAPED_IDENT, false);
        } else {
            follows_space = true;
        }
        starts_line |= matches!(kind, WHITESPACE | ESCAPED_IDENT) && text.contains('\n');
    }
    tokens
}

/// Fails unless every build sees these very tokens.
pub(crate) fn certain(tokens: &[Token<'_>]) -> Result<(), Unknown> {
    tokens.iter().find_map(|token| token.doubt).map_or(Ok(()), |doubt| Err(doubt.into()))
}

pub(crate) fn source_text<'a>(text: &'a str, tokens: &[Token<'_>]) -> &'a str {
    let range = tokens
        .first()
        .zip(tokens.last())
        .map(|(first, last)| first.start as usize..last.end as usize);
    range.and_then(|range| text.get(range)).unwrap_or_default()
}

/// The tokens outside all brackets, and the outermost brackets themselves, with their indices.
pub(crate) fn outermost<'t, 'a>(
    tokens: &'t [Token<'a>],
) -> impl Iterator<Item = (usize, &'t Token<'a>)> {
    let mut depth = 0;
    tokens.iter().enumerate().filter(move |(_, token)| {
        let before = depth;
        depth = (depth + token.nesting()).max(0);
        before == 0 || depth == 0
    })
}

pub(crate) fn split_at_commas<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let commas = outermost(tokens).filter(|(_, token)| token.kind == COMMA).map(|(index, _)| index);
    let mut start = 0;
    commas
        .chain([tokens.len()])
        .map(|end| &tokens[std::mem::replace(&mut start, end + 1)..end])
        .collect()
}
