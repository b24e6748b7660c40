//! Extracting the selected expression to a wire.

use virdant_hir::{Access, Code, Item, SignalId};
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode},
};

use super::{
    Action, ActionKind,
    expressions::{Snippet, without_parentheses},
    source::{Source, top_statement},
};

pub(super) fn to_wire(source: &Source<'_>, selection: TextRange) -> Option<Action> {
    let selected = source.text.get(std::ops::Range::<usize>::from(selection))?;
    let start = selection.end() - TextSize::of(selected.trim_start());
    let range = Some(TextRange::at(start, TextSize::of(selected.trim())))
        .filter(|range| !range.is_empty())?;
    let expr = without_parentheses(source.around(range)?);
    let (module, statement) = (source.item(range)?, top_statement(expr.syntax())?);
    let is_movable = !matches!(expr, ast::Expr::Path(_)) && may_read_a_wire(expr.syntax());
    if !is_movable || module.info(source.db).is_ext || !source.is_sound(expr.range()) {
        return None;
    }
    let mut edits = Vec::new();
    let ty = source.type_name(source.type_of(&expr)?, expr.syntax(), &mut edits)?;
    let value =
        source.portable(&expr).filter(|_| !feeds_back(source, module, &expr, &statement))?;
    let name = source.fresh_name(module, &name_for(&expr))?;
    let lines = [source.declaration("wire", &name, &ty), source.driver(&name, ":=", &value.text)];
    edits.push(source.put_before(statement.text_range(), &lines));
    let (old, read) = source.in_place_of(expr.syntax(), &Snippet::postfix(name));
    edits.push(source.replace(old.text_range(), read));
    Some(Action::new(ActionKind::Extract, "Extract to a wire", edits))
}

/// A constant reads no signal, and a memory's `on` block must repeat the memory's clock.
fn may_read_a_wire(expr: &SyntaxNode) -> bool {
    let mut holders = expr.ancestors().skip(1);
    let statement =
        holders.find(|node| matches!(node.kind(), Block | Initial | Annotation | Memory | OnBlock));
    statement.is_some_and(|node| node.kind() == Block)
}

/// A carry chain may read its own bits, but only directly: through a wire that is a loop.
fn feeds_back(source: &Source<'_>, module: Item, expr: &ast::Expr, statement: &SyntaxNode) -> bool {
    let signals = |range, access| -> rustc_hash::FxHashSet<SignalId> {
        source
            .names_in(range)
            .filter(|(_, name)| name.access == access)
            .filter_map(|(_, name)| name.signal)
            .collect()
    };
    let whole = module.range(source.db);
    source
        .diagnostics()
        .iter()
        .any(|found| found.code == Code::BitFeedback && whole.contains_range(found.range))
        && !signals(expr.range(), Access::Read)
            .is_disjoint(&signals(statement.text_range(), Access::Write))
}

fn name_for(expr: &ast::Expr) -> String {
    let holder = expr.syntax().ancestors().skip(1).find(|node| node.kind() != Paren);
    match holder.map(|holder| (holder.kind(), ast::tokens(&holder).next())) {
        Some((FieldInit, Some(field))) => field.text().to_owned(),
        Some((Guard, _)) => "condition".to_owned(),
        Some((Match, _)) => "subject".to_owned(),
        _ => "value".to_owned(),
    }
}
