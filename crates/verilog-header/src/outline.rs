//! Finds each module's header and declarations.
//!
//! This goes by keywords and brackets alone, and parses no statement. So a broken statement hides
//! nothing around it.

use astli_syntax::{SyntaxKind, SyntaxKind::*};

use crate::{
    Unknown,
    token::{OPAQUE, Token, Tokens, find_outermost, first_doubt},
};

/// The parts of one module.
pub(crate) struct Outline<'t> {
    pub(crate) name: &'t Token<'t>,
    pub(crate) is_primitive: bool,
    /// What is inside `#( )`. Empty if there is no such list.
    pub(crate) parameter_list: Tokens<'t>,
    /// What is inside the parentheses after that.
    pub(crate) port_list: Tokens<'t>,
    /// Why the two lists may not be all of the header.
    pub(crate) header_incomplete: Option<Unknown>,
    pub(crate) body: Tokens<'t>,
    /// The port, parameter and signal declarations at the top level of the body, without their
    /// `;`. None is empty.
    pub(crate) declarations: Vec<Tokens<'t>>,
    /// Why the body may declare more than that.
    pub(crate) body_incomplete: Option<Unknown>,
}

pub(crate) fn outlines<'t>(tokens: Tokens<'t>) -> Vec<Outline<'t>> {
    let mut outlines = Vec::new();
    for (index, keyword) in tokens.iter().enumerate() {
        let is_prototype = index > 0 && tokens[index - 1].kind == EXTERN_KW;
        if !keyword.starts_module() || is_prototype {
            continue;
        }
        let rest = &tokens[index + 1..];
        let len = len_before(rest, |token| token.starts_module() || token.ends_module());
        let Some(mut outline) = read_header(keyword, &rest[..len]) else { continue };
        outline.find_declarations();
        if !rest.get(len).is_some_and(Token::ends_module) {
            outline.body_incomplete = Some(Unknown::new("the module has no `endmodule`"));
        }
        outlines.push(outline);
    }
    outlines
}

pub(crate) fn broken_header() -> Unknown {
    Unknown::new("the module's header has a syntax error")
}

/// `tokens` are those between `keyword` and `endmodule`. `None` if the module has no name.
fn read_header<'t>(keyword: &Token<'t>, tokens: Tokens<'t>) -> Option<Outline<'t>> {
    let mut reader = HeaderReader { rest: tokens, incomplete: None };
    if !reader.eat(AUTOMATIC_KW) {
        reader.eat(STATIC_KW);
    }
    let name = reader.rest.split_off_first()?;
    // Yosys lets a name start with `$` even if it is not escaped.
    if !name.can_be_name() && name.kind != SYSTEM_IDENT {
        return None;
    }
    while reader.eat(IMPORT_KW) {
        reader.advance(len_through(reader.rest, SEMICOLON));
    }
    let parameter_list = if reader.eat(HASH) { reader.list() } else { &[] };
    let port_list = reader.list();
    reader.expect(SEMICOLON);
    Some(Outline {
        name,
        is_primitive: keyword.kind == PRIMITIVE_KW,
        parameter_list,
        port_list,
        header_incomplete: reader.incomplete,
        body: reader.rest,
        declarations: Vec::new(),
        body_incomplete: None,
    })
}

struct HeaderReader<'t> {
    rest: Tokens<'t>,
    /// The first doubt or syntax error outside the lists.
    incomplete: Option<Unknown>,
}

impl<'t> HeaderReader<'t> {
    fn advance(&mut self, count: usize) -> Tokens<'t> {
        let (taken, rest) = self.rest.split_at(count);
        self.rest = rest;
        taken
    }

    /// Passes any gaps, then takes a token of this kind if one is next. Says whether one was.
    fn eat(&mut self, kind: SyntaxKind) -> bool {
        let gaps = len_before(self.rest, |token| !token.is_gap());
        let is_next = self.rest.get(gaps).is_some_and(|token| token.kind == kind);
        let taken = self.advance(if is_next { gaps + 1 } else { gaps });
        if self.incomplete.is_none() {
            self.incomplete = first_doubt(taken);
        }
        is_next
    }

    fn expect(&mut self, kind: SyntaxKind) {
        if !self.eat(kind) {
            self.incomplete.get_or_insert_with(broken_header);
        }
    }

    /// The inside of the parentheses that come next, if any do.
    fn list(&mut self) -> Tokens<'t> {
        if !self.eat(L_PAREN) {
            return &[];
        }
        let list = self.advance(list_len(self.rest));
        self.expect(R_PAREN);
        list
    }
}

/// How many tokens come before the `)` of a list whose `(` has been taken. An unclosed list ends
/// at a `;`, but not at one in the braces of a struct type.
fn list_len(tokens: Tokens<'_>) -> usize {
    let mut parentheses = 1;
    let mut braces = 0;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            L_PAREN | R_PAREN => parentheses += token.nesting(),
            L_BRACE | APOSTROPHE_L_BRACE | R_BRACE => braces += token.nesting(),
            _ => {}
        }
        if parentheses == 0 || (token.kind == SEMICOLON && braces <= 0) {
            return index;
        }
    }
    tokens.len()
}

/// How many tokens come before the first one that passes `test`. All do, if none passes.
fn len_before(tokens: Tokens<'_>, test: impl Fn(&Token<'_>) -> bool) -> usize {
    tokens.iter().position(test).unwrap_or(tokens.len())
}

/// How many tokens there are up to and including the first one of the kind `last`.
fn len_through(tokens: Tokens<'_>, last: SyntaxKind) -> usize {
    (len_before(tokens, |token| token.kind == last) + 1).min(tokens.len())
}

/// What is open at some place in a module's body.
#[derive(Default)]
struct Nesting {
    blocks: usize,
    brackets: isize,
}

impl Nesting {
    /// Whether a declaration here, after a token of the kind `previous`, is the module's own.
    fn is_top_level(&self, previous: SyntaxKind) -> bool {
        // After `if (...)`, `else` or a case label, a declaration belongs to a generate branch.
        let starts_branch = matches!(previous, R_PAREN | ELSE_KW | COLON);
        self.blocks == 0 && self.brackets == 0 && !starts_branch
    }

    fn starts_declaration(&self, token: &Token<'_>, previous: SyntaxKind) -> bool {
        // No block declares ports, so one in a block means that an `end` is missing.
        if token.is_direction() {
            return self.brackets == 0;
        }
        let is_signal_type = token.kind.is_net_type()
            || matches!(token.kind, REG_KW | LOGIC_KW | INTEGER_KW | TIME_KW);
        let starts_signal = is_signal_type && !matches!(previous, TYPEDEF_KW | ENUM_KW);
        self.is_top_level(previous) && (token.is_parameter_keyword() || starts_signal)
    }

    /// Passes the first of `tokens`, or the whole construct that it starts if that has a scope of
    /// its own. Returns how many tokens it has passed.
    fn pass(&mut self, tokens: Tokens<'_>, previous: SyntaxKind) -> usize {
        let first_of = |kind| tokens.iter().position(|token| token.kind == kind);
        let last_token = match tokens[0].kind {
            IMPORT_KW | EXPORT_KW => return len_through(tokens, SEMICOLON),
            STRUCT_KW | UNION_KW => find_outermost(tokens, R_BRACE),
            FUNCTION_KW => first_of(ENDFUNCTION_KW),
            TASK_KW => first_of(ENDTASK_KW),
            _ => {
                self.count(&tokens[0], previous);
                return 1;
            }
        };
        let Some(last_token) = last_token else {
            self.blocks += 1;
            return tokens.len();
        };
        last_token + 1
    }

    fn count(&mut self, token: &Token<'_>, previous: SyntaxKind) {
        match token.kind {
            // `typedef class C;` opens nothing.
            BEGIN_KW | CLASS_KW if previous != TYPEDEF_KW => self.blocks += 1,
            END_KW | ENDCLASS_KW => self.blocks = self.blocks.saturating_sub(1),
            // A bracket that is never closed costs only its own statement.
            SEMICOLON => self.brackets = 0,
            _ => self.brackets = (self.brackets + token.nesting()).max(0),
        }
    }
}

impl Outline<'_> {
    fn find_declarations(&mut self) {
        let mut nesting = Nesting::default();
        let mut rest = self.body;
        let mut previous = SEMICOLON;
        while let Some(token) = rest.first() {
            let may_hide_declarations = token.kind == OPAQUE && nesting.is_top_level(previous);
            if may_hide_declarations && self.body_incomplete.is_none() {
                self.body_incomplete = token.doubt.map(Unknown::from);
            }
            let len = if nesting.starts_declaration(token, previous) {
                let declaration = first_declaration(rest);
                self.declarations.push(declaration);
                declaration.len()
            } else {
                nesting.pass(rest, previous)
            };
            previous = rest[len - 1].kind;
            rest = &rest[len..];
        }
        if nesting.blocks > 0 {
            self.body_incomplete = Some(Unknown::new("a block in the module is not closed"));
        }
    }
}

/// The declaration that `tokens` start with. It ends before its `;`. If that is missing, it ends
/// before what cannot be part of it.
fn first_declaration(tokens: Tokens<'_>) -> Tokens<'_> {
    let len_after_keyword = len_before(&tokens[1..], |token| match token.kind {
        SEMICOLON | ASSIGN_KW | ALWAYS_KW | INITIAL_KW | BEGIN_KW | FUNCTION_KW | TASK_KW => true,
        _ => token.starts_port_or_parameter(),
    });
    &tokens[..1 + len_after_keyword]
}
