//! Cuts a comma-separated list of ports, parameters or signals into its names, each with the type that applies to it.

use astli_syntax::SyntaxKind::*;

use crate::expr::Type;
use crate::outline::broken_header;
use crate::token::{Token, certain, outermost, source_text, split_at_commas};
use crate::{Unknown, Width, grammar};

pub(crate) struct Declarator<'t> {
    /// The direction, `parameter` or `localparam` that it has or inherits.
    pub(crate) keyword: Option<&'t Token<'t>>,
    pub(crate) width: Width,
    pub(crate) name: &'t Token<'t>,
    pub(crate) default: Option<&'t [Token<'t>]>,
}

#[derive(Default)]
pub(crate) struct List<'t> {
    pub(crate) declarators: Vec<Declarator<'t>>,
    /// Why the real list may have other names.
    pub(crate) fault: Option<Unknown>,
}

/// One entry of a list: `head name unpacked = default`.
struct Entry<'t> {
    head: &'t [Token<'t>],
    name: &'t Token<'t>,
    is_array: bool,
    default: Option<&'t [Token<'t>]>,
}

pub(crate) fn list<'t>(text: &str, tokens: &'t [Token<'t>]) -> List<'t> {
    let mut list = List { fault: structural_doubt(tokens), ..List::default() };
    let (mut keyword, mut width) = (None, declared_width(text, &[], false));
    for tokens in split_at_commas(tokens) {
        // A keyword inside an entry means that a comma is missing.
        for (index, tokens) in tokens.chunk_by(|_, next| !starts_entry(next)).enumerate() {
            if tokens.iter().all(Token::is_gap) {
                continue;
            }
            if index > 0 {
                list.fault.get_or_insert_with(broken_header);
            }
            let own_keyword = tokens.first().filter(|first| starts_entry(first));
            // A gap may hold the keyword that this entry inherits.
            keyword = own_keyword.or(tokens.first().filter(|first| first.is_gap())).or(keyword);
            let Some(entry) = entry(&tokens[usize::from(own_keyword.is_some())..]) else {
                list.fault.get_or_insert_with(broken_header);
                width.ty = Err(broken_header());
                continue;
            };
            if own_keyword.is_some() || !entry.head.is_empty() {
                width = declared_width(text, entry.head, tokens[0].fixed_order);
            }
            if own_keyword.is_none()
                && keyword.is_some_and(Token::is_direction)
                && entry.head.first().is_some_and(is_no_signal)
            {
                keyword = None;
            }
            list.push(keyword, width.clone(), &entry);
        }
    }
    list
}

impl<'t> List<'t> {
    fn push(&mut self, keyword: Option<&'t Token<'t>>, mut width: Width, entry: &Entry<'t>) {
        let name = entry.name;
        if entry.is_array {
            width.ty = Err(Unknown::new(format!("`{}` is an unpacked array", name.name())));
        }
        if let Some(doubt) = name.doubt {
            self.fault.get_or_insert_with(|| doubt.into());
        }
        if let Some(doubt) = name.doubt.or(keyword.and_then(|keyword| keyword.doubt)) {
            width.ty = Err(doubt.into());
        }
        self.declarators.push(Declarator { keyword, width, name, default: entry.default });
    }
}

fn starts_entry(token: &Token<'_>) -> bool {
    token.is_direction() || token.is_parameter_keyword()
}

/// Whether a port that starts this way may be an interface or a reference, which inherit no direction.
fn is_no_signal(first: &Token<'_>) -> bool {
    matches!(first.kind, IDENT | ESCAPED_IDENT | INTERFACE_KW | REF_KW)
}

/// A doubt that could add or remove entries, unlike one inside brackets or just after a `=`.
fn structural_doubt(tokens: &[Token<'_>]) -> Option<Unknown> {
    let is_value = |index: usize| index > 0 && tokens[index - 1].kind == EQ;
    let mut doubtful = outermost(tokens)
        .filter(|&(index, it)| it.kind == COMMA || (it.is_gap() && !is_value(index)));
    doubtful.find_map(|(_, token)| token.doubt).map(Unknown::from)
}

fn entry<'t>(tokens: &'t [Token<'t>]) -> Option<Entry<'t>> {
    let equals = outermost(tokens).find(|(_, token)| token.kind == EQ).map(|(index, _)| index);
    let declared = &tokens[..equals.unwrap_or(tokens.len())];
    let words = outermost(declared)
        .filter(|(_, token)| !token.is_gap() && !matches!(token.kind, L_BRACK | R_BRACK));
    let (index, name) = words.last()?;
    let is_array = declared[index + 1..].iter().any(|token| !token.is_gap());
    // In `logic [3:0]`, the name is yet to be typed.
    let is_name = name.can_be_name() && !(is_array && name.kind.is_keyword());
    is_name.then(|| Entry {
        head: &declared[..index],
        name,
        is_array,
        default: equals.map(|at| &tokens[at + 1..]),
    })
}

fn declared_width(text: &str, head: &[Token<'_>], fixed_order: bool) -> Width {
    let is_kind = |it: &&Token<'_>| {
        it.kind.is_net_type() || matches!(it.kind, VAR_KW | REG_KW | VECTORED_KW | SCALARED_KW)
    };
    let tokens = &head[head.iter().take_while(is_kind).count()..];
    let ty = certain(tokens).and_then(|()| grammar::data_type(tokens));
    Width {
        text: source_text(text, tokens).into(),
        ty: ty.map(|ty| Type { fixed_order, ..ty }.into()),
    }
}
