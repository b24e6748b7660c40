//! Finds each module's header and declarations by keywords and brackets alone, so that broken code stays contained.

use astli_syntax::{SyntaxKind, SyntaxKind::*};

use crate::Unknown;
use crate::token::{OPAQUE, Token, certain, outermost};

type Tokens<'t> = &'t [Token<'t>];

pub(crate) struct Outline<'t> {
    pub(crate) name: &'t Token<'t>,
    pub(crate) is_primitive: bool,
    /// Like `port_list`, without the parentheses.
    pub(crate) parameter_list: Option<Tokens<'t>>,
    pub(crate) port_list: Tokens<'t>,
    /// Why the two lists may not be all of the header.
    pub(crate) header_fault: Option<Unknown>,
    pub(crate) body: Tokens<'t>,
    /// The port, parameter and signal declarations at the top level of the body, without their `;`.
    pub(crate) declarations: Vec<Tokens<'t>>,
    /// Why the body may declare more parameters.
    pub(crate) body_fault: Option<Unknown>,
}

pub(crate) fn outlines<'t>(tokens: Tokens<'t>) -> impl Iterator<Item = Outline<'t>> {
    let is_prototype = |index: usize| index > 0 && tokens[index - 1].kind == EXTERN_KW;
    (0..tokens.len())
        .filter(move |&index| tokens[index].starts_module() && !is_prototype(index))
        .filter_map(|index| {
            let rest = &tokens[index + 1..];
            let end = rest.iter().position(|token| token.starts_module() || token.ends_module());
            let mut outline = header(&tokens[index], &rest[..end.unwrap_or(rest.len())])?;
            outline.find_declarations();
            if !end.is_some_and(|end| rest[end].ends_module()) {
                outline.body_fault = Some(Unknown::new("the module has no `endmodule`"));
            }
            Some(outline)
        })
}

fn header<'t>(keyword: &Token<'t>, tokens: Tokens<'t>) -> Option<Outline<'t>> {
    let mut cursor = Cursor { rest: tokens, fault: None };
    let _ = cursor.eat(AUTOMATIC_KW) || cursor.eat(STATIC_KW);
    // Yosys lets a name start with `$` even if it is not escaped.
    let (name, rest) = cursor
        .rest
        .split_first()
        .filter(|(name, _)| name.can_be_name() || name.kind == SYSTEM_IDENT)?;
    cursor.rest = rest;
    while cursor.eat(IMPORT_KW) {
        cursor.rest = &cursor.rest[length_through(cursor.rest, SEMICOLON)..];
    }
    let parameter_list = cursor.eat(HASH).then(|| cursor.list());
    let port_list = cursor.list();
    if !cursor.eat(SEMICOLON) {
        cursor.fault.get_or_insert_with(broken_header);
    }
    Some(Outline {
        name,
        is_primitive: keyword.kind == PRIMITIVE_KW,
        parameter_list,
        port_list,
        header_fault: cursor.fault,
        body: cursor.rest,
        declarations: Vec::new(),
        body_fault: None,
    })
}

pub(crate) fn broken_header() -> Unknown {
    Unknown::new("the module's header has a syntax error")
}

struct Cursor<'t> {
    rest: Tokens<'t>,
    fault: Option<Unknown>,
}

impl<'t> Cursor<'t> {
    fn eat(&mut self, kind: SyntaxKind) -> bool {
        let gaps = self.rest.iter().take_while(|token| token.is_gap()).count();
        let found = self.rest.get(gaps).is_some_and(|token| token.kind == kind);
        let (eaten, rest) = self.rest.split_at(gaps + usize::from(found));
        self.fault = self.fault.take().or(certain(eaten).err());
        self.rest = rest;
        found
    }

    /// The inside of the parentheses that come next, if any do. An unclosed list ends at a `;`.
    fn list(&mut self) -> Tokens<'t> {
        if !self.eat(L_PAREN) {
            return &[];
        }
        let (mut parentheses, mut braces) = (1, 0);
        let end = self.rest.iter().position(|token| {
            match token.kind {
                L_PAREN | R_PAREN => parentheses += token.nesting(),
                L_BRACE | APOSTROPHE_L_BRACE | R_BRACE => braces += token.nesting(),
                _ => {}
            }
            parentheses == 0 || (token.kind == SEMICOLON && braces <= 0)
        });
        let list;
        (list, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        if !self.eat(R_PAREN) {
            self.fault.get_or_insert_with(broken_header);
        }
        list
    }
}

fn length_through(tokens: Tokens<'_>, end: SyntaxKind) -> usize {
    tokens.iter().position(|token| token.kind == end).map_or(tokens.len(), |index| index + 1)
}

impl Outline<'_> {
    fn find_declarations(&mut self) {
        let (mut index, mut blocks, mut brackets) = (0, 0usize, 0);
        while let Some(token) = self.body.get(index) {
            let rest = &self.body[index..];
            let previous =
                index.checked_sub(1).map_or(SEMICOLON, |previous| self.body[previous].kind);
            // After `if (...)`, `else` or a case label, a declaration belongs to a generate branch.
            let at_top =
                blocks == 0 && brackets == 0 && !matches!(previous, R_PAREN | ELSE_KW | COLON);
            let mut length = 1;
            match token.kind {
                IMPORT_KW | EXPORT_KW => length = length_through(rest, SEMICOLON),
                STRUCT_KW | UNION_KW => {
                    let end = outermost(rest).find(|(_, it)| it.kind == R_BRACE);
                    length = end.map_or(rest.len(), |(end, _)| end + 1);
                    blocks += usize::from(end.is_none());
                }
                FUNCTION_KW | TASK_KW => {
                    let end = if token.kind == TASK_KW { ENDTASK_KW } else { ENDFUNCTION_KW };
                    length = length_through(rest, end);
                    blocks += usize::from(rest[length - 1].kind != end);
                }
                BEGIN_KW | CLASS_KW if previous != TYPEDEF_KW => blocks += 1,
                END_KW | ENDCLASS_KW => blocks = blocks.saturating_sub(1),
                SEMICOLON => brackets = 0,
                OPAQUE if at_top => {
                    self.body_fault = self.body_fault.take().or(token.doubt.map(Unknown::from))
                }
                _ if (token.is_direction() && brackets == 0)
                    || (at_top && starts_declaration(token, previous)) =>
                {
                    length = declaration_length(rest);
                    self.declarations.push(&rest[..length]);
                }
                _ => brackets = (brackets + token.nesting()).max(0),
            }
            index += length;
        }
        if blocks > 0 {
            self.body_fault = Some(Unknown::new("a block in the module is not closed"));
        }
    }
}

fn starts_declaration(token: &Token<'_>, previous: SyntaxKind) -> bool {
    let is_signal =
        token.kind.is_net_type() || matches!(token.kind, REG_KW | LOGIC_KW | INTEGER_KW | TIME_KW);
    token.is_parameter_keyword() || (is_signal && !matches!(previous, TYPEDEF_KW | ENUM_KW))
}

/// Up to the `;`, or to what cannot be part of a declaration if that is missing.
fn declaration_length(tokens: Tokens<'_>) -> usize {
    let ends = |token: &Token<'_>| {
        token.is_direction()
            || token.is_parameter_keyword()
            || matches!(
                token.kind,
                SEMICOLON | ASSIGN_KW | ALWAYS_KW | INITIAL_KW | BEGIN_KW | FUNCTION_KW | TASK_KW
            )
    };
    tokens[1..].iter().position(ends).map_or(tokens.len(), |index| index + 1)
}
