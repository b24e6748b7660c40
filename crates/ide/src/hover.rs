//! Hover: a declaration as code, a line of facts, then the doc comment.

mod items;
mod members;
mod printer;
#[cfg(test)]
mod tests;

pub(crate) use printer::Printer;
use virdant_hir::{Db, GenericKind, LocalKind, Occurrence, Symbol, Ty, body};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextRange,
    ast::{self, AstNode, Declared},
    literal::Number,
};

use crate::{
    Markup, Position,
    annotations::Annotation,
    definition::{expression_of, name_at, token_at},
    verilog,
};

#[derive(Debug)]
pub struct Hover {
    pub range: TextRange,
    pub markup: Markup,
}

pub fn hover(db: &dyn Db, position: Position) -> Option<Hover> {
    let printer = Printer { db, viewer: position.file };
    let token = token_at(db, position)?;
    let item = position.in_item(db).map(|(item, _)| item);
    let expression = || expression_of(db, item?, &token).filter(|(_, ty)| !ty.is_unknown());
    if let Some(found) = name_at(db, position) {
        let markup = match (&found.symbol, item) {
            (Symbol::Function(function), _) => {
                let result =
                    expression().map(|(_, ty)| format!("Here it gives a `{}`.", printer.ty(&ty)));
                Markup::default().code(function.display()).note(result.unwrap_or_default())
            }
            (Symbol::Member(owner, name), Some(item)) => {
                members::describe(printer, item, *owner, name, &found)?
            }
            _ => describe(printer, &found)?,
        };
        let markup = verilog::hover::extend(db, position, &found, markup.docs(db, &found.symbol));
        return Some(Hover { range: found.range, markup });
    }
    if token.kind() == SyntaxKind::Str
        && let Some(parameter) = verilog::hover::parameter(db, position)
    {
        return Some(parameter);
    }
    if let Some(node) = token.parent().and_then(ast::Annotation::cast) {
        let known = Annotation::named(node.name()?.text())?;
        return Some(Hover {
            range: node.range(),
            markup: Markup::default().code(known.display()).note(known.docs),
        });
    }
    if token.kind() == SyntaxKind::Number {
        let is_value = token.parent().is_some_and(|parent| parent.kind() != SyntaxKind::Width);
        return number(printer, &token, expression().filter(|_| is_value).map(|(_, ty)| ty));
    }
    // A name that means nothing has no type, even if the expression around it has one.
    let (node, ty) = expression().filter(|_| token.kind() != SyntaxKind::Ident)?;
    let markup = Markup::default().code(printer.ty(&ty)).note(facts([printer.width(&ty)]));
    Some(Hover {
        range: node.text_range(),
        markup: markup.note(meaning(&node).unwrap_or_default()),
    })
}

fn describe(printer: Printer<'_>, found: &Occurrence) -> Option<Markup> {
    let (db, ty) = (printer.db, &found.ty);
    let value = |name: &str, what: String| {
        Markup::default().code(printer.typed(name, ty)).note(facts([Some(what), printer.width(ty)]))
    };
    Some(match found.symbol {
        Symbol::Package(file) => Markup::default().code(format!("import {}", file.name(db))),
        Symbol::Item(item) => items::describe(printer, item, ty),
        Symbol::Generic(item, position) => {
            let generic = item.info(db).generics.get(position)?;
            let sort = if generic.kind == GenericKind::Nat { "Number" } else { "Type" };
            Markup::default()
                .code(printer::generic(generic))
                .note(format!("{sort} parameter of `{}`", item.name(db)))
        }
        Symbol::Payload(item, variant, position) => {
            let variant = item.node(db)?.variants().nth(variant)?;
            value(
                variant.params().nth(position)?.name()?.text(),
                format!("Payload of `{}`", variant.name()?.text()),
            )
        }
        Symbol::Local(item, local) => {
            let local = body(db, item).locals.get(local.index())?;
            let what = match local.kind {
                LocalKind::Parameter => format!("Parameter of `{}`", item.name(db)),
                LocalKind::Pattern(_) => "Bound by a pattern".to_owned(),
                LocalKind::Let(_) => "Bound by `let`".to_owned(),
            };
            value(&local.name, what)
        }
        Symbol::Method(method) => {
            let signature = method.display(db, &method.signature(db, ty)?, printer.viewer);
            Markup::default().code(format!("(a : {})->{signature}", printer.ty(ty)))
        }
        Symbol::Member(..) | Symbol::Function(_) => return None,
    })
}

fn facts(facts: impl IntoIterator<Item = Option<String>>) -> String {
    facts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn number(printer: Printer<'_>, token: &SyntaxToken, ty: Option<Ty>) -> Option<Hover> {
    /// Longer binary numbers are unreadable, and padding to a huge width would be all zeros.
    const MAX_BINARY: u64 = 256;
    let Number { value, width, .. } = Number::parse(token.text())?;
    let bits = match &ty {
        Some(Ty::Word(width)) => width.constant().and_then(|bits| u64::try_from(bits).ok()),
        _ => width,
    };
    let bits = bits.filter(|&bits| bits <= MAX_BINARY).unwrap_or(0) as usize;
    let bases = facts([
        Some(format!("decimal `{value}`")),
        Some(format!("hex `0x{}`", in_fours(&format!("{value:00$x}", bits.div_ceil(4))))),
        (value.bits() <= MAX_BINARY)
            .then(|| format!("binary `0b{}`", in_fours(&format!("{value:0bits$b}")))),
    ]);
    let markup = match ty {
        Some(ty) => Markup::default().code(printer.typed(token.text(), &ty)),
        None => Markup::default(),
    };
    Some(Hover { range: token.text_range(), markup: markup.note(bases) })
}

fn in_fours(digits: &str) -> String {
    let groups: Vec<_> = digits.as_bytes().rchunks(4).rev().map(String::from_utf8_lossy).collect();
    groups.join("_")
}

/// What an operator or a special value does, where its spelling leaves a doubt.
fn meaning(node: &SyntaxNode) -> Option<&'static str> {
    use SyntaxKind::*;
    let mut tokens = ast::tokens(node).map(|token| token.kind());
    tokens.find_map(|token| {
        Some(match (node.kind(), token) {
            (Binary, Plus) => "Adds, wrapping around at the width.",
            (Binary, Minus) => "Subtracts, wrapping around at the width.",
            (Binary, PlusDot) => "Adds, with the carry as a new top bit.",
            (Binary, MinusDot) => "Subtracts, with the borrow as a new top bit.",
            (Binary, Lt | LtEq | Gt | GtEq) => "Compares as unsigned numbers.",
            (Binary, CaretCaret) => "Whether exactly one of the two is true.",
            (Prefix, Minus) => "The two's complement.",
            (Prefix, Tilde) => "Every bit inverted.",
            (Index, DotDot) => {
                "The bits from the lower bound up to the upper one, which is left out."
            }
            (Index, DynKw) => "The position is chosen at run time.",
            (Literal, DontcareKw) => "Any value will do. It is `x` in Verilog.",
            (Literal, Question) => "A value that is still to be written. It is `x` in Verilog.",
            (Tap, TapKw) => "The value on a tristate line.",
            _ => return None,
        })
    })
}
