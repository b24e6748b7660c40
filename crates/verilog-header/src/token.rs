//! Tokens that remember where they were written, and whether every build sees them.

use std::ops::Range;

use astli_syntax::{KeywordVersion, Lexer, SyntaxKind, SyntaxKind::*};

use crate::Unknown;

// A *gap* is a token that stands for text that was not read. astli has no kinds for these, so two
// of its node kinds serve, which its lexer never gives.

/// A gap for a branch of an `` `ifdef `` that was left out, and that declares no parameter.
pub(crate) const SKIPPED: SyntaxKind = CONDITIONAL_BRANCH;
/// A gap for text that may hold anything, even parameters.
pub(crate) const OPAQUE: SyntaxKind = MACRO_CALL;

pub(crate) type Tokens<'t> = &'t [Token<'t>];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token<'a> {
    pub(crate) kind: SyntaxKind,
    pub(crate) text: &'a str,
    /// With `end`, the place in the file. A token out of a macro has that of the macro's use.
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) follows_space: bool,
    pub(crate) starts_line: bool,
    /// How many macro expansions it came through.
    pub(crate) expansions: u8,
    pub(crate) doubt: Option<Doubt<'a>>,
    /// Whether it follows Yosys's attribute `force_downto` or `force_upto`.
    pub(crate) has_forced_order: bool,
}

/// Why a compiler may see something else in a token's place.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Doubt<'a> {
    /// The token is under an `` `ifdef `` of this macro.
    Condition(&'a str),
    /// It comes from the macro `name`, which is defined under an `` `ifdef `` of `condition`.
    ConditionalMacro {
        name: &'a str,
        condition: &'a str,
    },
    UndefinedMacro(&'a str),
    /// The macro is recursive, too large, or uses a feature such as token pasting.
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

    pub(crate) fn is_identifier(&self) -> bool {
        matches!(self.kind, IDENT | ESCAPED_IDENT)
    }

    /// Plain Verilog is free to use SystemVerilog's keywords, such as `do`, as names.
    pub(crate) fn can_be_name(&self) -> bool {
        if !self.kind.is_keyword() {
            return self.is_identifier();
        }
        let plain_verilog = KeywordVersion::V1364_2001Noconfig;
        Lexer::with_keyword_version(self.text, plain_verilog).tokenize()[0].kind == IDENT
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

    pub(crate) fn starts_port_or_parameter(&self) -> bool {
        self.is_direction() || self.is_parameter_keyword()
    }

    pub(crate) fn starts_module(&self) -> bool {
        matches!(self.kind, MODULE_KW | MACROMODULE_KW | PRIMITIVE_KW)
    }

    pub(crate) fn ends_module(&self) -> bool {
        matches!(self.kind, ENDMODULE_KW | ENDPRIMITIVE_KW)
    }

    /// 1 for an opening bracket of any shape, -1 for a closing one, and otherwise 0.
    pub(crate) fn nesting(&self) -> isize {
        match self.kind {
            L_PAREN | L_BRACK | L_BRACE | APOSTROPHE_L_BRACE => 1,
            R_PAREN | R_BRACK | R_BRACE => -1,
            _ => 0,
        }
    }
}

/// `a[0]`, given the escaped identifier `\a[0] `.
pub(crate) fn unescape(name: &str) -> &str {
    match name.strip_prefix('\\') {
        Some(escaped) => escaped.trim_ascii_end(),
        None => name,
    }
}

/// The tokens of `source`, without comments and white space.
pub(crate) fn lex(source: &str) -> Vec<Token<'_>> {
    // If a comment is left open, the lexer searches to the end of the file at every `/*` inside
    // it. Closing it prevents that.
    let closed = format!("{source}\n*/");
    let mut tokens = Vec::new();
    let mut follows_space = true;
    let mut starts_line = true;
    for raw in astli_syntax::tokenize(&closed).iter() {
        if raw.start as usize >= source.len() {
            break;
        }
        let text = &source[raw.start as usize..source.len().min(raw.end as usize)];
        if raw.kind.is_trivia() || raw.kind == LINE_CONTINUATION {
            follows_space = true;
            starts_line |= raw.kind == WHITESPACE && text.contains('\n');
            continue;
        }
        let trimmed = text.trim_ascii_end();
        tokens.push(Token {
            kind: raw.kind,
            text: trimmed,
            start: raw.start,
            end: raw.start + trimmed.len() as u32,
            follows_space,
            starts_line,
            expansions: 0,
            doubt: None,
            has_forced_order: false,
        });
        // The lexer's token for an escaped name takes in the white space that ends it.
        follows_space = raw.kind == ESCAPED_IDENT;
        starts_line = raw.kind == ESCAPED_IDENT && text.contains('\n');
    }
    tokens
}

/// Why some build may not see these very tokens. `None` if every build does.
pub(crate) fn first_doubt(tokens: &[Token<'_>]) -> Option<Unknown> {
    tokens.iter().find_map(|token| token.doubt).map(Unknown::from)
}

/// The text from the first of `tokens` to the last.
pub(crate) fn source_text<'a>(source: &'a str, tokens: &[Token<'_>]) -> &'a str {
    let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else { return "" };
    source.get(first.start as usize..last.end as usize).unwrap_or_default()
}

/// The tokens outside all brackets, and the outermost brackets themselves, with their indices.
pub(crate) fn outermost<'t, 'a>(
    tokens: &'t [Token<'a>],
) -> impl Iterator<Item = (usize, &'t Token<'a>)> {
    let mut depth = 0;
    tokens.iter().enumerate().filter(move |(_, token)| {
        let depth_before = depth;
        depth = (depth + token.nesting()).max(0);
        depth_before == 0 || depth == 0
    })
}

/// The index of the first token of this kind among the `outermost`.
pub(crate) fn find_outermost(tokens: &[Token<'_>], kind: SyntaxKind) -> Option<usize> {
    let (index, _) = outermost(tokens).find(|(_, token)| token.kind == kind)?;
    Some(index)
}

/// Splits a list at the commas outside all brackets.
pub(crate) fn split_at_commas<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let mut parts = Vec::new();
    let mut rest = tokens;
    while let Some(comma) = find_outermost(rest, COMMA) {
        parts.push(&rest[..comma]);
        rest = &rest[comma + 1..];
    }
    parts.push(rest);
    parts
}
