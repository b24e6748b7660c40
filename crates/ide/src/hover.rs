//! Hover: a declaration as code, a line of facts, then the doc comment.

mod expressions;
mod items;
mod members;
#[cfg(test)]
mod tests;

use virdant_hir::{
    Db, GenericKind, Item, Semantics, Symbol, Ty,
    annotations::Annotation,
    semantics::{LocalKind, Occurrence},
};
use virdant_syntax::{
    SyntaxKind, SyntaxToken, TextRange,
    ast::{self, AstNode, Declared},
};

use crate::{
    Markup, Position,
    cursor::TypedNode,
    printer::{self, Printer},
    verilog,
};

#[derive(Debug)]
pub struct Hover {
    pub range: TextRange,
    pub markup: Markup,
}

pub fn hover(db: &dyn Db, position: Position) -> Option<Hover> {
    let sema = Semantics::new(db);
    let printer = Printer { sema, file: position.file };
    let token = position.token(sema)?;
    if let Some(occurrence) = position.occurrence_or_sigil(sema) {
        let markup = describe_name(printer, position, &token, occurrence)?;
        let markup = markup.docs(sema, occurrence.symbol);
        let markup = verilog::hover::extend(sema, position, occurrence, markup);
        return Some(Hover { range: occurrence.range, markup });
    }
    if token.kind() == SyntaxKind::Str
        && let Some(parameter) = verilog::hover::parameter(sema, position)
    {
        return Some(parameter);
    }
    if let Some(node) = token.parent().and_then(ast::Annotation::cast) {
        let annotation = Annotation::of(&node)?;
        let markup = Markup::default().code(annotation.display()).note(annotation.docs);
        return Some(Hover { range: node.range(), markup });
    }
    match token.kind() {
        // A name that means nothing has no type, even if the expression around it has one.
        SyntaxKind::Ident => None,
        SyntaxKind::Number => {
            // The `3` of `a[3]` is a position, and the expression around it is all of `a[3]`.
            let is_value = token.parent()?.kind() != SyntaxKind::Width;
            let value = if is_value { known_expression(sema, position, &token) } else { None };
            expressions::number(printer, &token, value.map(|value| value.ty))
        }
        _ => Some(expressions::describe(printer, &known_expression(sema, position, &token)?)),
    }
}

/// The expression that `token` is a part of, if its type is known.
fn known_expression<'db>(
    sema: Semantics<'db>,
    position: Position,
    token: &SyntaxToken,
) -> Option<TypedNode<'db>> {
    position.expression(sema, token).filter(|expression| !expression.ty.is_unknown())
}

/// The declaration and the facts, without the doc comment.
fn describe_name(
    printer: Printer<'_>,
    position: Position,
    token: &SyntaxToken,
    occurrence: Occurrence<'_>,
) -> Option<Markup> {
    let sema = printer.sema;
    let ty = occurrence.ty;
    match occurrence.symbol {
        Symbol::Package(file) => {
            Some(Markup::default().code(format!("import {}", file.name(sema.db))))
        }
        Symbol::Item(item) => Some(items::describe(printer, *item, ty)),
        Symbol::Member(..) => {
            let context = sema.item_at(position.file, position.offset)?;
            members::describe(printer, context, occurrence)
        }
        Symbol::Generic(item, index) => describe_generic(sema, *item, *index),
        Symbol::Payload(item, variant, index) => {
            let variant = sema.item_syntax(*item)?.variants().nth(*variant)?;
            let name = variant.params().nth(*index)?.name()?;
            let role = format!("Payload of `{}`", variant.name()?.text());
            Some(describe_value(printer, name.text(), ty, role))
        }
        Symbol::Local(item, _) => {
            let local = sema.local(occurrence.symbol)?;
            let role = match local.kind() {
                LocalKind::Parameter => format!("Parameter of `{}`", item.name(sema.db)),
                LocalKind::Pattern => "Bound by a pattern".to_owned(),
                LocalKind::Let => "Bound by `let`".to_owned(),
            };
            Some(describe_value(printer, local.name(), ty, role))
        }
        Symbol::Function(function) => {
            let markup = Markup::default().code(function.display());
            Some(match known_expression(sema, position, token) {
                Some(call) => markup.note(format!("Here it gives a `{}`.", printer.ty(call.ty))),
                None => markup,
            })
        }
        Symbol::Method(method) => {
            let signature = method.display(sema.db, &method.signature(sema.db, ty)?, printer.file);
            Some(Markup::default().code(format!("(a : {})->{signature}", printer.ty(ty))))
        }
    }
}

fn describe_generic(sema: Semantics<'_>, item: Item, index: usize) -> Option<Markup> {
    let generic = item.info(sema.db).generics.get(index)?;
    let sort = if generic.kind == GenericKind::Nat { "Number" } else { "Type" };
    let role = format!("{sort} parameter of `{}`", item.name(sema.db));
    Some(Markup::default().code(printer::generic(generic)).note(role))
}

fn describe_value(printer: Printer<'_>, name: &str, ty: &Ty, role: String) -> Markup {
    Markup::default().code(printer.typed(name, ty)).note(facts([Some(role), printer.width(ty)]))
}

/// Those of the facts that are known, as one line: "Register, 8 bits, clocked by `clock`".
fn facts(facts: impl IntoIterator<Item = Option<String>>) -> String {
    facts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
