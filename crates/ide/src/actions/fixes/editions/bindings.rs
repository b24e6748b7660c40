//! Edition 2024 has no `let`, so each value is written where its name was.
//!
//! `let x = a + b => x == x` becomes `a + b == a + b`.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{Access, Symbol, Ty};
use virdant_syntax::{
    ast::{self, AstNode, Declared},
    edit::Editor,
};

use crate::actions::{
    Source,
    expressions::{Value, substitute, typed_for_place, without_parentheses},
};

/// In bytes. Each binding of a `let` can double the text.
const MAX_EXPANSION: usize = 10_000;

struct Binding<'db> {
    /// With the earlier bindings expanded in it.
    value: Value,
    ty: &'db Ty,
}

type Bindings<'db> = FxHashMap<&'db Symbol, Binding<'db>>;

pub(super) fn expand(source: &Source<'_>, node: &ast::Let) -> Option<Editor> {
    let (ast::Body::Value(body) | ast::Body::Choice(body)) = node.body()? else { return None };
    let mut editor = Editor::new();
    let mut bindings = Bindings::default();
    // What the values name, other than the bindings of this `let`.
    let mut free_names = FxHashSet::default();
    for binding in node.bindings() {
        let declared = source.occurrence_of(&binding.name()?)?;
        let written = binding.value()?;
        for occurrence in source.occurrences_in(written.range()) {
            if !bindings.contains_key(occurrence.symbol) {
                free_names.insert(&source.text[occurrence.range]);
            }
        }
        let value = with_values(source, written, &bindings, &mut editor)?;
        bindings.insert(declared.symbol, Binding { value, ty: declared.ty });
    }
    // An inner pattern or `let` could capture a name in a value that moves into its scope.
    let may_capture = source.occurrences_in(node.range()).any(|occurrence| {
        occurrence.access == Access::Declare
            && !bindings.contains_key(occurrence.symbol)
            && free_names.contains(&source.text[occurrence.range])
    });
    if may_capture {
        return None;
    }
    let value = with_values(source, body, &bindings, &mut editor)?;
    substitute(source, node, &value, source.typed(node)?.ty, &mut editor)?;
    Some(editor)
}

/// `expr` with each of `bindings` replaced by its value. Adds the imports that this takes.
fn with_values(
    source: &Source<'_>,
    expr: ast::Expr,
    bindings: &Bindings<'_>,
    imports: &mut Editor,
) -> Option<Value> {
    let expr = without_parentheses(expr);
    let mut changes = Editor::new();
    for occurrence in source.occurrences_in(expr.range()) {
        let Some(binding) = bindings.get(occurrence.symbol) else { continue };
        if occurrence.range == expr.range() {
            return Some(binding.value.clone());
        }
        let path: ast::Path = source.node_around(occurrence.range)?;
        let value = typed_for_place(source, &path, &binding.value, binding.ty, imports)?;
        changes.replace_expr(path.syntax(), &value);
    }
    let value = Value::edited_copy(source, &expr, &changes)?;
    if value.expr.to_text(source.text).len() > MAX_EXPANSION {
        return None;
    }
    Some(value)
}
