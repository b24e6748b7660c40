//! Cuts a list of ports, parameters or signals into its names.
//!
//! An entry inherits what it leaves out from the entry before it. In `input [7:0] a, b, [1:0] c`,
//! `b` is an input of 8 bits, and `c` is an input of 2.

use std::sync::Arc;

use astli_syntax::SyntaxKind::*;

use crate::{
    Unknown, Width,
    expr::Type,
    grammar,
    outline::broken_header,
    token::{Token, Tokens, find_outermost, first_doubt, outermost, source_text, split_at_commas},
};

/// One name of a list, with all that applies to it.
pub(crate) struct Declarator<'t> {
    /// The direction, `parameter` or `localparam` that it has or inherits, or a gap that may hold
    /// that keyword.
    pub(crate) keyword: Option<&'t Token<'t>>,
    pub(crate) width: Width,
    pub(crate) name: &'t Token<'t>,
    /// What follows its `=`. Empty if there is none.
    pub(crate) default: Tokens<'t>,
}

pub(crate) struct List<'t> {
    pub(crate) declarators: Vec<Declarator<'t>>,
    /// Why the real list may have other names.
    pub(crate) incomplete: Option<Unknown>,
}

pub(crate) fn list<'t>(source: &str, tokens: Tokens<'t>) -> List<'t> {
    let mut reader = ListReader {
        source,
        keyword: None,
        width: Width { text: "".into(), ty: Ok(Arc::default()) },
        list: List { declarators: Vec::new(), incomplete: doubt_about_entries(tokens) },
    };
    for between_commas in split_at_commas(tokens) {
        // A keyword starts a new entry even if the comma before it is missing.
        let entries = between_commas.chunk_by(|_, next| !next.starts_port_or_parameter());
        for (index, entry) in entries.enumerate() {
            if entry.iter().all(Token::is_gap) {
                continue;
            }
            if index > 0 {
                reader.list.incomplete.get_or_insert_with(broken_header);
            }
            reader.read_entry(entry);
        }
    }
    reader.list
}

/// The first doubt that could add or remove entries. One inside brackets or right after a `=`
/// cannot: it only makes a width or a value unknown.
fn doubt_about_entries(tokens: Tokens<'_>) -> Option<Unknown> {
    for (index, token) in outermost(tokens) {
        let is_value = index > 0 && tokens[index - 1].kind == EQ;
        let shapes_list = token.kind == COMMA || (token.is_gap() && !is_value);
        if shapes_list && let Some(doubt) = token.doubt {
            return Some(doubt.into());
        }
    }
    None
}

struct ListReader<'s, 't> {
    source: &'s str,
    /// With `width`, what the next entry inherits.
    keyword: Option<&'t Token<'t>>,
    width: Width,
    list: List<'t>,
}

impl<'t> ListReader<'_, 't> {
    fn read_entry(&mut self, tokens: Tokens<'t>) {
        let first = &tokens[0];
        let has_keyword = first.starts_port_or_parameter();
        // A gap may hold the keyword that this entry inherits.
        if has_keyword || first.is_gap() {
            self.keyword = Some(first);
        }
        let Some(entry) = Entry::split(if has_keyword { &tokens[1..] } else { tokens }) else {
            self.list.incomplete.get_or_insert_with(broken_header);
            self.width.ty = Err(broken_header());
            return;
        };
        if has_keyword || !entry.ty.is_empty() {
            self.width = declared_width(self.source, first, entry.ty);
        }
        if !has_keyword && entry.may_be_interface() {
            self.keyword.take_if(|keyword| keyword.is_direction());
        }
        self.push(&entry);
    }

    fn push(&mut self, entry: &Entry<'t>) {
        let name = entry.name;
        let keyword = self.keyword;
        let mut width = self.width.clone();
        if entry.is_array {
            width.ty = Err(Unknown::new(format!("`{}` is an unpacked array", name.name())));
        }
        if let Some(doubt) = name.doubt {
            self.list.incomplete.get_or_insert_with(|| doubt.into());
        }
        let keyword_doubt = keyword.and_then(|keyword| keyword.doubt);
        if let Some(doubt) = name.doubt.or(keyword_doubt) {
            width.ty = Err(doubt.into());
        }
        self.list.declarators.push(Declarator { keyword, width, name, default: entry.default });
    }
}

/// One entry of a list, after its keyword: `type name [unpacked] = default`.
struct Entry<'t> {
    ty: Tokens<'t>,
    name: &'t Token<'t>,
    is_array: bool,
    default: Tokens<'t>,
}

impl<'t> Entry<'t> {
    /// `None` if there is no name.
    fn split(tokens: Tokens<'t>) -> Option<Entry<'t>> {
        let (declared, default) = match find_outermost(tokens, EQ) {
            Some(equals) => (&tokens[..equals], &tokens[equals + 1..]),
            None => (tokens, &[][..]),
        };
        // The name is the last word outside brackets.
        let is_word =
            |token: &Token<'_>| !token.is_gap() && !matches!(token.kind, L_BRACK | R_BRACK);
        let (index, name) = outermost(declared).filter(|(_, token)| is_word(token)).last()?;
        let is_array = declared[index + 1..].iter().any(|token| !token.is_gap());
        // `logic` is a name in plain Verilog, but in `logic [3:0]` the name is yet to be typed.
        if !name.can_be_name() || (is_array && name.kind.is_keyword()) {
            return None;
        }
        Some(Entry { ty: &declared[..index], name, is_array, default })
    }

    /// Whether it may be an interface port or a reference. Those inherit no direction.
    fn may_be_interface(&self) -> bool {
        let Some(first) = self.ty.first() else { return false };
        first.is_identifier() || matches!(first.kind, INTERFACE_KW | REF_KW)
    }
}

/// The width that `tokens` declare, in an entry that starts with the token `entry_start`.
fn declared_width(source: &str, entry_start: &Token<'_>, mut tokens: Tokens<'_>) -> Width {
    while let [first, rest @ ..] = tokens
        && is_storage_keyword(first)
    {
        tokens = rest;
    }
    let ty = match first_doubt(tokens) {
        Some(doubt) => Err(doubt),
        None => grammar::data_type(tokens),
    };
    let has_forced_order = entry_start.has_forced_order;
    Width {
        text: source_text(source, tokens).into(),
        ty: ty.map(|ty| Arc::new(Type { has_forced_order, ..ty })),
    }
}

/// Words such as `wire` and `reg`, which say nothing about the width.
fn is_storage_keyword(token: &Token<'_>) -> bool {
    token.kind.is_net_type() || matches!(token.kind, VAR_KW | REG_KW | VECTORED_KW | SCALARED_KW)
}
