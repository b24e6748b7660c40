//! Parses data types and expressions with `astli-parse`, whose trees go no further than this file.

use astli_parse::SyntaxTree;
use astli_syntax::{SyntaxKind, SyntaxKind::*, SyntaxNode};

use crate::expr::{Expr, Function, Type};
use crate::token::{Token, unescape};
use crate::value::Constant;
use crate::{Unknown, literal};

/// Keeps every recursive walk over an [`Expr`] well inside a 2 MiB stack, even in a debug build.
const MAX_DEPTH: usize = 200;

pub(crate) fn data_type(tokens: &[Token<'_>]) -> Result<Type, Unknown> {
    let Some(first) = tokens.first() else { return Ok(Type::default()) };
    let (base, signed) = match first.kind {
        L_BRACK | SIGNED_KW | UNSIGNED_KW | STRING_KW => (None, None),
        TYPE_KW => return Err(Unknown::new("a type is not a number")),
        kind => builtin_type(kind).map(|(width, signed)| (Some(width), Some(signed))).ok_or_else(
            || {
                let name =
                    tokens.get(2).filter(|_| tokens[1].kind == COLON_COLON).unwrap_or(first).name();
                Unknown::new(format!("the type `{name}` has no known width"))
            },
        )?,
    };
    let declaration = declaration("parameter ", tokens, " name;")?;
    let node =
        declaration.children().find(|node| node.kind() == TYPE_REF).ok_or_else(syntax_error)?;
    let sign = own_tokens(&node).find(|kind| matches!(kind, SIGNED_KW | UNSIGNED_KW));
    let dimensions =
        node.children().map(|dimension| operands(&dimension, 0)).collect::<Result<_, _>>()?;
    Ok(Type {
        base,
        signed: sign.map(|sign| sign == SIGNED_KW).or(signed),
        dimensions,
        fixed_order: false,
    })
}

fn builtin_type(keyword: SyntaxKind) -> Option<(u32, bool)> {
    Some(match keyword {
        LOGIC_KW | BIT_KW | REG_KW => (1, false),
        BYTE_KW => (8, true),
        SHORTINT_KW => (16, true),
        INT_KW | INTEGER_KW => (32, true),
        LONGINT_KW => (64, true),
        TIME_KW => (64, false),
        _ => return None,
    })
}

pub(crate) fn expression(tokens: &[Token<'_>]) -> Result<Expr, Unknown> {
    // Most defaults in a cell library are one literal, which needs no tree.
    match tokens {
        [only] if matches!(only.kind, INT_LITERAL | STRING_LITERAL) => {
            return literal::parse(only.text);
        }
        [size, digits] if (size.kind, digits.kind) == (INT_LITERAL, BASED_LITERAL) => {
            return literal::parse(&[size.text, digits.text].concat());
        }
        _ => {}
    }
    let declaration = declaration("parameter name = ", tokens, " ;")?;
    let [value] = operands(&declaration.first_child().ok_or_else(syntax_error)?, 0)?;
    Ok(value)
}

fn syntax_error() -> Unknown {
    Unknown::new("the declaration has a syntax error")
}

fn too_deep() -> Unknown {
    Unknown::new("the expression is nested too deeply")
}

/// Parses the tokens as part of a declaration made up around them.
fn declaration(before: &str, tokens: &[Token<'_>], after: &str) -> Result<SyntaxNode, Unknown> {
    let mut text = before.to_owned();
    let mut depth = 0;
    for token in tokens {
        depth += token.nesting();
        if depth > MAX_DEPTH as isize {
            return Err(too_deep());
        }
        text.extend([if token.follows_space { " " } else { "" }, token.text]);
    }
    text.push_str(after);
    let tree = SyntaxTree::parse("", text);
    let is_whole = |node: &SyntaxNode| node.kind() == PARAM_DECL && node.next_sibling().is_none();
    // The parser passes over a missing closing bracket in silence.
    tree.root().first_child().filter(|node| depth == 0 && is_whole(node)).ok_or_else(syntax_error)
}

fn own_tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxKind> + use<> {
    node.children_with_tokens()
        .map(|child| child.kind())
        .filter(|kind| kind.is_token() && !kind.is_trivia())
}

fn text(node: &SyntaxNode) -> String {
    node.text().to_string().trim_ascii().to_owned()
}

fn children<const N: usize>(node: &SyntaxNode) -> Result<[SyntaxNode; N], Unknown> {
    node.children().collect::<Vec<_>>().try_into().map_err(|_| syntax_error())
}

fn all_operands(node: &SyntaxNode, depth: usize) -> Result<Vec<Expr>, Unknown> {
    let mut operands = Vec::new();
    for child in node.children() {
        operands.push(lower(&child, depth + 1)?);
    }
    Ok(operands)
}

fn operands<const N: usize>(node: &SyntaxNode, depth: usize) -> Result<[Expr; N], Unknown> {
    all_operands(node, depth)?.try_into().map_err(|_| syntax_error())
}

fn lower(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    if depth > MAX_DEPTH {
        return Err(too_deep());
    }
    let operator = own_tokens(node).next().unwrap_or(EOF);
    match node.kind() {
        LITERAL_EXPR => literal::parse(&text(node)),
        NAME_REF => Ok(Expr::Name(unescape(&text(node)).to_owned())),
        PAREN_EXPR => operands(node, depth).map(|[inner]| inner),
        MIN_TYP_MAX_EXPR => operands(node, depth).map(|[_, typical, _]| typical),
        UNARY_EXPR => operands(node, depth).map(|[operand]| Expr::Unary(operator, operand.into())),
        BIN_EXPR if operator == STAR_STAR => power(node, depth),
        BIN_EXPR => operands(node, depth).map(|pair| Expr::Binary(operator, pair.into())),
        TERNARY_EXPR => operands(node, depth).map(|operands| Expr::Conditional(operands.into())),
        CONCAT_EXPR => all_operands(node, depth).map(Expr::Concat),
        REPLICATION_EXPR => operands(node, depth).map(|pair| Expr::Repeat(pair.into())),
        INDEX_EXPR => select(node, depth),
        CALL_EXPR => call(node, depth),
        CAST_EXPR => cast(node, depth),
        VERBATIM => Err(syntax_error()),
        _ => Ok(Expr::Opaque(unsupported(node))),
    }
}

fn unsupported(node: &SyntaxNode) -> Unknown {
    let text = text(node);
    Unknown::new(match node.kind() {
        SCOPE_EXPR => format!("`{text}` comes from a package, which is not read"),
        _ if text.len() <= 40 => format!("`{text}` is not evaluated"),
        _ => format!("`{}...` is not evaluated", &text[..text.floor_char_boundary(40)]),
    })
}

/// The parser groups `a ** b ** c` from the right, but Verilog does from the left.
fn power(node: &SyntaxNode, mut depth: usize) -> Result<Expr, Unknown> {
    let mut chain = Vec::new();
    let mut rest = node.clone();
    while rest.kind() == BIN_EXPR && own_tokens(&rest).next() == Some(STAR_STAR) {
        let [left, right] = children(&rest)?;
        chain.push(left);
        (rest, depth) = (right, depth + 1);
    }
    let mut power = lower(&chain[0], depth)?;
    for exponent in chain[1..].iter().chain([&rest]) {
        power = Expr::Binary(STAR_STAR, Box::new([power, lower(exponent, depth)?]));
    }
    Ok(power)
}

fn number(value: u32) -> Expr {
    Expr::Constant(Constant::from_integer(value.into()))
}

fn select(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    let separator = own_tokens(node).find(|kind| matches!(kind, COLON | PLUS_COLON | MINUS_COLON));
    let mut operands = all_operands(node, depth)?.into_iter();
    match (operands.next(), operands.next(), separator, operands.next()) {
        (Some(Expr::Name(name)), Some(index), None, None) => {
            Ok(Expr::Select(name, PLUS_COLON, [index, number(1)].into()))
        }
        (Some(Expr::Name(name)), Some(a), Some(separator), Some(b)) => {
            Ok(Expr::Select(name, separator, [a, b].into()))
        }
        _ => Err(unsupported(node)),
    }
}

fn call(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    let [callee, arguments] = children(node)?;
    let function = match text(&callee).as_str() {
        "$clog2" => Function::Clog2,
        "$bits" => Function::Bits,
        "$signed" => Function::Signed,
        "$unsigned" => Function::Unsigned,
        name => {
            return Ok(Expr::Opaque(Unknown::new(format!(
                "the function `{}` is not evaluated",
                unescape(name)
            ))));
        }
    };
    let [argument] = children(&arguments)?;
    operands(&argument, depth + 1).map(|[operand]| Expr::Call(function, operand.into()))
}

fn cast(node: &SyntaxNode, depth: usize) -> Result<Expr, Unknown> {
    let [target, operand] = children(node)?;
    let operand = lower(&operand, depth + 2)?;
    let with_sign = |signed, it| {
        Expr::Call(if signed { Function::Signed } else { Function::Unsigned }, Box::new(it))
    };
    let keyword = own_tokens(&target).next().unwrap_or(EOF);
    Ok(match builtin_type(keyword) {
        Some((width, signed)) => with_sign(signed, Expr::Resize([number(width), operand].into())),
        None if matches!(keyword, SIGNED_KW | UNSIGNED_KW) => {
            with_sign(keyword == SIGNED_KW, operand)
        }
        None => Expr::Resize([lower(&target, depth + 1)?, operand].into()),
    })
}
