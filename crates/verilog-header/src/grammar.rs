//! Parses data types and expressions with `astli-parse`, and lowers its trees to ours.
//!
//! That parser reads whole files, so each piece is put in a made-up parameter declaration first.
//! Its trees go no further than this file.

use astli_parse::SyntaxTree;
use astli_syntax::{SyntaxKind, SyntaxKind::*, SyntaxNode};

use crate::{
    Unknown,
    expr::{Bounds, Expr, Extent, Function, Select, Type},
    literal,
    token::{Tokens, unescape},
    value::{Constant, Shape},
};

/// Keeps every recursive walk over an [`Expr`] well inside a 2 MiB stack, even in a debug build.
const MAX_DEPTH: usize = 200;

/// A longer expression is cut short in a message.
const MAX_QUOTED_LEN: usize = 40;

pub(crate) fn data_type(tokens: Tokens<'_>) -> Result<Type, Unknown> {
    let Some(first) = tokens.first() else { return Ok(Type::default()) };
    let base = match first.kind {
        L_BRACK | SIGNED_KW | UNSIGNED_KW | STRING_KW => None,
        TYPE_KW => return Err(Unknown::new("a type is not a number")),
        keyword => Some(builtin_type(keyword).ok_or_else(|| unknown_type(tokens))?),
    };
    let declaration = parse_declaration("parameter ", tokens, " name;")?;
    let node = declaration.children().find(|node| node.kind() == TYPE_REF);
    let node = node.ok_or_else(syntax_error)?;

    let signed = match own_tokens(&node).find(|kind| matches!(kind, SIGNED_KW | UNSIGNED_KW)) {
        Some(keyword) => Some(keyword == SIGNED_KW),
        None => base.map(|base| base.signed),
    };
    let mut dimensions = Vec::new();
    for dimension in node.children() {
        let [left, right] = operands(&dimension, 0)?;
        dimensions.push(Bounds { left, right });
    }
    Ok(Type { base: base.map(|base| base.width), signed, dimensions, has_forced_order: false })
}

fn builtin_type(keyword: SyntaxKind) -> Option<Shape> {
    let unsigned = |width| Shape { width, signed: false, is_string: false };
    let signed = |width| Shape { width, signed: true, is_string: false };
    match keyword {
        LOGIC_KW | BIT_KW | REG_KW => Some(unsigned(1)),
        BYTE_KW => Some(signed(8)),
        SHORTINT_KW => Some(signed(16)),
        INT_KW | INTEGER_KW => Some(signed(32)),
        LONGINT_KW => Some(signed(64)),
        TIME_KW => Some(unsigned(64)),
        _ => None,
    }
}

fn unknown_type(tokens: Tokens<'_>) -> Unknown {
    let name = match tokens {
        [_package, separator, name, ..] if separator.kind == COLON_COLON => name,
        _ => &tokens[0],
    };
    Unknown::new(format!("the type `{}` has no known width", name.name()))
}

pub(crate) fn expression(tokens: Tokens<'_>) -> Result<Expr, Unknown> {
    // Most defaults in a cell library are one literal, which needs no tree.
    match tokens {
        [only] if matches!(only.kind, INT_LITERAL | STRING_LITERAL) => {
            return literal::parse(only.text);
        }
        [size, digits] if size.kind == INT_LITERAL && digits.kind == BASED_LITERAL => {
            return literal::parse(&[size.text, digits.text].concat());
        }
        _ => {}
    }
    let declaration = parse_declaration("parameter name = ", tokens, " ;")?;
    let assignment = declaration.first_child().ok_or_else(syntax_error)?;
    let [value] = operands(&assignment, 0)?;
    Ok(value)
}

fn syntax_error() -> Unknown {
    Unknown::new("the declaration has a syntax error")
}

fn too_deep() -> Unknown {
    Unknown::new("the expression is nested too deeply")
}

/// Parses the parameter declaration that `before`, `tokens` and `after` make.
fn parse_declaration(before: &str, tokens: Tokens<'_>, after: &str) -> Result<SyntaxNode, Unknown> {
    let mut text = before.to_owned();
    let mut depth = 0;
    for token in tokens {
        depth += token.nesting();
        if depth > MAX_DEPTH as isize {
            return Err(too_deep());
        }
        if token.follows_space {
            text.push(' ');
        }
        text.push_str(token.text);
    }
    // The parser passes over a missing closing bracket in silence.
    if depth != 0 {
        return Err(syntax_error());
    }
    text.push_str(after);
    let tree = SyntaxTree::parse("", text);
    match tree.root().first_child() {
        Some(node) if node.kind() == PARAM_DECL && node.next_sibling().is_none() => Ok(node),
        _ => Err(syntax_error()),
    }
}

/// The kinds of the significant tokens directly in `node`.
fn own_tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxKind> + use<> {
    let kinds = node.children_with_tokens().map(|child| child.kind());
    kinds.filter(|kind| kind.is_token() && !kind.is_trivia())
}

/// The operator or keyword of `node`, or `EOF` if it has none.
fn first_own_token(node: &SyntaxNode) -> SyntaxKind {
    own_tokens(node).next().unwrap_or(EOF)
}

fn text(node: &SyntaxNode) -> String {
    node.text().to_string().trim_ascii().to_owned()
}

/// The child nodes, of which there must be `N`.
fn children<const N: usize>(node: &SyntaxNode) -> Result<[SyntaxNode; N], Unknown> {
    node.children().collect::<Vec<_>>().try_into().map_err(|_| syntax_error())
}

/// The child nodes, lowered. `depth` is that of `node`.
fn all_operands(node: &SyntaxNode, depth: usize) -> Result<Vec<Expr>, Unknown> {
    let mut operands = Vec::new();
    for child in node.children() {
        operands.push(lower(&child, depth + 1)?);
    }
    Ok(operands)
}

/// Like `all_operands`, but there must be `N`.
fn operands<const N: usize>(node: &SyntaxNode, depth: usize) -> Result<[Expr; N], Unknown> {
    all_operands(node, depth)?.try_into().map_err(|_| syntax_error())
}

// The cases are functions of their own, which keeps this recursive frame small in a debug build.
fn lower(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    if depth > MAX_DEPTH {
        return Err(too_deep());
    }
    match node.kind() {
        LITERAL_EXPR => literal::parse(&text(node)),
        NAME_REF => Ok(Expr::Name(unescape(&text(node)).to_owned())),
        PAREN_EXPR => operands(node, depth).map(|[inner]| inner),
        MIN_TYP_MAX_EXPR => operands(node, depth).map(|[_min, typical, _max]| typical),
        UNARY_EXPR => unary(node, depth),
        BIN_EXPR if is_power(node) => power(node, depth),
        BIN_EXPR => binary(node, depth),
        TERNARY_EXPR => conditional(node, depth),
        CONCAT_EXPR => all_operands(node, depth).map(Expr::Concat),
        REPLICATION_EXPR => repeat(node, depth),
        INDEX_EXPR => select(node, depth),
        CALL_EXPR => call(node, depth),
        CAST_EXPR => cast(node, depth),
        VERBATIM => Err(syntax_error()),
        _ => Ok(Expr::Opaque(not_evaluated(node))),
    }
}

fn not_evaluated(node: &SyntaxNode) -> Unknown {
    let text = text(node);
    Unknown::new(if node.kind() == SCOPE_EXPR {
        format!("`{text}` comes from a package, which is not read")
    } else if text.len() > MAX_QUOTED_LEN {
        format!("`{}...` is not evaluated", &text[..text.floor_char_boundary(MAX_QUOTED_LEN)])
    } else {
        format!("`{text}` is not evaluated")
    })
}

fn unary(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    let [operand] = operands(node, depth)?;
    Ok(Expr::Unary { operator: first_own_token(node), operand: operand.into() })
}

fn binary(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    let [left, right] = operands(node, depth)?;
    Ok(Expr::binary(first_own_token(node), left, right))
}

fn is_power(node: &SyntaxNode) -> bool {
    node.kind() == BIN_EXPR && first_own_token(node) == STAR_STAR
}

/// The parser groups `a ** b ** c` from the right, but Verilog does from the left.
fn power(node: &SyntaxNode, mut depth: usize) -> Result<Expr, Unknown> {
    let mut chain = Vec::new();
    let mut rest = node.clone();
    while is_power(&rest) {
        let [left, right] = children(&rest)?;
        chain.push(left);
        rest = right;
        depth += 1;
    }
    chain.push(rest);
    let mut power = lower(&chain[0], depth)?;
    for exponent in &chain[1..] {
        power = Expr::binary(STAR_STAR, power, lower(exponent, depth)?);
    }
    Ok(power)
}

fn conditional(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    let [condition, if_true, if_false] = operands(node, depth)?.map(Box::new);
    Ok(Expr::Conditional { condition, if_true, if_false })
}

fn repeat(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    let [count, pattern] = operands(node, depth)?.map(Box::new);
    Ok(Expr::Repeat { count, pattern })
}

fn number(value: u32) -> Expr {
    Expr::Constant(Constant::from_integer(value.into()))
}

fn select(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    let mut operands = all_operands(node, depth)?.into_iter();
    let Some(Expr::Name(name)) = operands.next() else { return Err(not_evaluated(node)) };
    let Some(first) = operands.next() else { return Err(not_evaluated(node)) };
    let separator = own_tokens(node).find(|kind| matches!(kind, COLON | PLUS_COLON | MINUS_COLON));
    let extent = match (separator, operands.next()) {
        (None, None) => Extent::Up(number(1)),
        (Some(COLON), Some(last)) => Extent::To(last),
        (Some(PLUS_COLON), Some(width)) => Extent::Up(width),
        (Some(MINUS_COLON), Some(width)) => Extent::Down(width),
        _ => return Err(not_evaluated(node)),
    };
    Ok(Expr::Select(Box::new(Select { name, first, extent })))
}

fn call(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    let [callee, arguments] = children(node)?;
    let function = match text(&callee).as_str() {
        "$clog2" => Function::Clog2,
        "$bits" => Function::Bits,
        "$signed" => Function::Signed,
        "$unsigned" => Function::Unsigned,
        name => {
            let cause = format!("the function `{}` is not evaluated", unescape(name));
            return Ok(Expr::Opaque(Unknown::new(cause)));
        }
    };
    let [argument] = children(&arguments)?;
    let [operand] = operands(&argument, depth + 1)?;
    Ok(Expr::Call(function, operand.into()))
}

/// `signed'(a)`, `int'(a)` or `8'(a)`
fn cast(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    let [target, operand] = children(node)?;
    // A cast to a type becomes two levels of the tree.
    let operand = Box::new(lower(&operand, depth + 2)?);
    let keyword = first_own_token(&target);
    if let Some(shape) = builtin_type(keyword) {
        let function = if shape.signed { Function::Signed } else { Function::Unsigned };
        let resized = Expr::Resize { width: number(shape.width).into(), operand };
        return Ok(Expr::Call(function, resized.into()));
    }
    Ok(match keyword {
        SIGNED_KW => Expr::Call(Function::Signed, operand),
        UNSIGNED_KW => Expr::Call(Function::Unsigned, operand),
        _ => Expr::Resize { width: lower(&target, depth + 1)?.into(), operand },
    })
}
