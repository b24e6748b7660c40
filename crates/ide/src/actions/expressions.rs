//! Moving expressions: where they need their type stated, and whether they keep their meaning.
//!
//! Some expressions, such as `a + b`, *infer* a type of their own. Others, such as `0`, take the
//! type that their place supplies, as `x := 0` supplies that of `x`. Where the place supplies none,
//! they need an ascription, or a width as in `0w8`.

use virdant_hir::{Symbol, Ty, semantics::Occurrence};
use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode},
    edit::{Editor, all_tokens},
    literal::Number,
    make::{self, Expr},
};

use super::{Source, naming};

/// An expression on its way into a file.
#[derive(Clone)]
pub(super) struct Value {
    pub(super) expr: Expr,
    /// It surely has a type of its own.
    pub(super) infers: bool,
}

impl Value {
    /// A form that has a type of its own.
    pub(super) fn inferred(expr: Expr) -> Value {
        Value { expr, infers: true }
    }

    /// A form that takes its type from its place.
    pub(super) fn untyped(expr: Expr) -> Value {
        Value { expr, infers: false }
    }

    /// Reuses an expression of the file.
    pub(super) fn copy(source: &Source<'_>, expr: &ast::Expr) -> Value {
        Value { expr: source.make.copy(expr), infers: always_infers(source, expr) }
    }

    /// Reuses an expression of the file, with changes to its operands.
    pub(super) fn edited_copy(
        source: &Source<'_>,
        expr: &ast::Expr,
        changes: &Editor,
    ) -> Option<Value> {
        let copy = source.make.edited_copy(expr, changes, source.text).ok()?;
        Some(Value { expr: copy, infers: always_infers(source, expr) })
    }
}

/// Whether `expr` has a type of its own, whatever its parts are.
///
/// A form that infers only if its parts do counts as not inferring, since a later fix may change
/// those parts. That costs no more than a needless ascription.
pub(super) fn always_infers(source: &Source<'_>, expr: &ast::Expr) -> bool {
    source.item_around(expr.range()).is_some_and(|item| item.always_infers(expr))
}

pub(super) fn without_parentheses(mut expr: ast::Expr) -> ast::Expr {
    while let ast::Expr::Paren(paren) = &expr
        && let Some(inner) = paren.inner()
    {
        expr = inner;
    }
    expr
}

/// Whether whatever stands in the place of `expr` needs a type of its own.
pub(super) fn must_infer(source: &Source<'_>, expr: &impl AstNode) -> bool {
    if source.typed(expr).is_none_or(|typed| typed.expected.is_none()) {
        return true;
    }
    // A `match` that must infer its type needs one from every arm.
    let mut matches = expr.syntax().ancestors().filter_map(ast::Match::cast);
    matches.any(|choice| source.typed(&choice).is_some_and(|typed| typed.expected.is_none()))
}

/// States the type of `value`. Adds the imports that this takes to `editor`.
///
/// `site` is the range of the file where the result will stand. It decides whether the type can be
/// named, since a generic parameter of the item there may hide it.
pub(super) fn ascribe(
    source: &Source<'_>,
    value: &Expr,
    ty: &Ty,
    site: TextRange,
    editor: &mut Editor,
) -> Option<Expr> {
    // A number takes a width in place of an ascription: `5w8`.
    let text = value.to_text(source.text);
    if Number::parse(&text).is_some_and(|number| number.width.is_none())
        && let Ty::Word(width) = ty
        && let Some(width) = width.constant()
    {
        return Some(source.make.atom(make::sized_number(text, width)));
    }
    Some(source.make.ascription(value, naming::type_name(source, ty, site, editor)?))
}

/// `value`, of type `ty`, with the ascription that it needs in the place of `old`. Adds the imports
/// that this takes.
pub(super) fn typed_for_place(
    source: &Source<'_>,
    old: &impl AstNode,
    value: &Value,
    ty: &Ty,
    editor: &mut Editor,
) -> Option<Expr> {
    if value.infers || !must_infer(source, old) {
        return Some(value.expr.clone());
    }
    ascribe(source, &value.expr, ty, old.range(), editor)
}

/// Puts `value`, of type `ty`, in the place of `old`, with the ascription that it needs there.
pub(super) fn substitute(
    source: &Source<'_>,
    old: &impl AstNode,
    value: &Value,
    ty: &Ty,
    editor: &mut Editor,
) -> Option<()> {
    let new = typed_for_place(source, old, value, ty, editor)?;
    editor.replace_expr(old.syntax(), &new);
    Some(())
}

/// `expr` as it must be written at the top level of its module: with each `it` spelled out. `None`
/// if it has its meaning only where it stands.
pub(super) fn for_module_level(source: &Source<'_>, expr: &ast::Expr) -> Option<Value> {
    let occurrences = source.occurrences_in(expr.range());
    let locals: Vec<Occurrence<'_>> = occurrences.filter(is_local).collect();
    for local in &locals {
        let declaration = source.sema.location(local.symbol)?;
        let is_bound_outside = !expr.range().contains_range(declaration.range);
        if is_bound_outside {
            return None;
        }
    }
    let mut spelled_out = Editor::new();
    for it in all_tokens(expr.syntax()).filter(|token| token.kind() == SyntaxKind::ItKw) {
        let Symbol::Member(_, name) = source.occurrence_of(&it)?.symbol else { return None };
        if locals.iter().any(|local| source.text[local.range] == **name) {
            // A binding in the expression could hide the name.
            return None;
        }
        spelled_out.replace(&it, name.as_str());
    }
    Value::edited_copy(source, expr, &spelled_out)
}

/// Whether the name is a binding or a function's parameter.
pub(super) fn is_local(occurrence: &Occurrence<'_>) -> bool {
    matches!(occurrence.symbol, Symbol::Local(..))
}
