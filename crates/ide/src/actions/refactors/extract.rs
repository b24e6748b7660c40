//! Extracting the selected expression to a wire.
//!
//! ```text
//! y := (a + b)[0]      wire value : Word[8]
//!                      value := a + b
//!                      y := value[0]
//! ```

use rustc_hash::FxHashSet;
use virdant_hir::{
    Access, Code,
    semantics::{CheckedItem, Signal},
};
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode},
    edit::Editor,
};

use crate::actions::{
    Action, ActionKind, Change, Source,
    expressions::{for_module_level, without_parentheses},
    naming,
    placement::top_statement,
};

pub(super) fn to_wire(source: &Source<'_>, selection: TextRange) -> Option<Action> {
    let selection = trimmed(source.text, selection)?;
    let expr = without_parentheses(source.node_around(selection)?);
    let module = source.item_around(selection)?;
    let statement = top_statement(expr.syntax())?;
    if matches!(expr, ast::Expr::Path(_))
        || !may_read_a_wire(expr.syntax())
        || module.item().info(source.sema.db).is_ext
        || source.has_errors_in(expr.range())
    {
        return None;
    }
    let mut editor = Editor::new();
    let ty = naming::type_name(source, source.type_of(&expr)?, expr.range(), &mut editor)?;
    let value = for_module_level(source, &expr)?;
    if would_close_a_loop(source, module, &expr, &statement) {
        return None;
    }
    let name = naming::fresh_name(source, module, &name_for(&expr))?;

    let make = &source.make;
    let declaration = make.signal(WireKw, &name, ty);
    let driver = make.driver(name.as_str(), ColonEq, &value.expr);
    editor.insert_before(&statement, vec![declaration, driver]);
    editor.replace_moved_expr(expr.syntax(), &make.atom(name));
    Some(Action::new(ActionKind::Extract, "Extract to a wire", Change::of(source.file, editor)))
}

/// The selection without the white space at its ends. `None` if nothing is left.
fn trimmed(text: &str, selection: TextRange) -> Option<TextRange> {
    let selected = text.get(std::ops::Range::<usize>::from(selection))?;
    if selected.trim().is_empty() {
        return None;
    }
    let start = selection.end() - TextSize::of(selected.trim_start());
    Some(TextRange::at(start, TextSize::of(selected.trim())))
}

/// Whether a wire's name could stand in the place of `expr`. It cannot in an `initial` value or an
/// annotation, which must be constant. Nor can it in the clock of a memory or of its `on` block,
/// since the block must repeat the memory's clock.
fn may_read_a_wire(expr: &SyntaxNode) -> bool {
    for ancestor in expr.ancestors() {
        match ancestor.kind() {
            Block => return true,
            Initial | Annotation | Memory | OnBlock => return false,
            // In `let start = 5 { initial count <= start }`, the binding must stay constant too.
            Let if ancestor.descendants().any(|node| node.kind() == Initial) => return false,
            _ => {}
        }
    }
    false
}

/// A signal may be built from its own lower bits, as a carry chain is, but only if its driver reads
/// them directly. With a new wire in between, the checker would report a loop.
fn would_close_a_loop(
    source: &Source<'_>,
    module: CheckedItem<'_>,
    expr: &ast::Expr,
    statement: &SyntaxNode,
) -> bool {
    let module_range = module.item().range(source.sema.db);
    let mut diagnostics = source.diagnostics().iter();
    if !diagnostics.any(|it| it.code == Code::BitFeedback && module_range.contains_range(it.range))
    {
        return false;
    }
    let read: FxHashSet<Signal<'_>> = module.signals_in(expr.range(), Access::Read).collect();
    module.signals_in(statement.text_range(), Access::Write).any(|signal| read.contains(&signal))
}

/// A name that says what the expression is used for.
fn name_for(expr: &ast::Expr) -> String {
    let mut ancestors = expr.syntax().ancestors().skip(1);
    let Some(user) = ancestors.find(|node| node.kind() != Paren) else { return "value".to_owned() };
    match (user.kind(), ast::tokens(&user).next()) {
        (FieldInit, Some(field)) => field.text().to_owned(),
        (Guard, _) => "condition".to_owned(),
        (Match, _) => "subject".to_owned(),
        _ => "value".to_owned(),
    }
}
