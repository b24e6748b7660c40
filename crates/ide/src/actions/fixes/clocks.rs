//! Adding the `on` clause that a declaration lacks.

use virdant_hir::{Diagnostic, Ty, semantics::CheckedItem};
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
    edit::Editor,
    make,
};

use super::MAX_ALTERNATIVES;
use crate::actions::{Action, Source, naming, placement::add_port};

/// Offers each clock of the module, or a new input if it has none.
pub(super) fn add(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Vec<Action>> {
    let declaration: ast::Component = source.node_around(diagnostic.range)?;
    let module = source.item_around(diagnostic.range)?;
    let own_name = &source.text[diagnostic.range];
    let mut clocks = module.clocks();
    clocks.retain(|&clock| clock.path() != own_name && naming::can_name(source, clock));
    if clocks.is_empty() {
        return Some(vec![declare_clock(source, module, &declaration)?]);
    }
    let mut actions = Vec::new();
    for &clock in clocks.iter().take(MAX_ALTERNATIVES) {
        let mut editor = Editor::new();
        let path = naming::signal_path(clock, &mut editor);
        set_clock(&declaration, path, &mut editor)?;
        let action = Action::fix(source, format!("Add `on {path}`"), editor);
        actions.push(action.preferred_if(clocks.len() == 1));
    }
    Some(actions)
}

fn declare_clock(
    source: &Source<'_>,
    module: CheckedItem<'_>,
    declaration: &ast::Component,
) -> Option<Action> {
    let mut editor = Editor::new();
    let name = naming::fresh_name(source, module, "clock")?;
    let ty = naming::type_name(source, &Ty::Clock, declaration.range(), &mut editor)?;
    set_clock(declaration, &name, &mut editor)?;
    let port = source.make.signal(SyntaxKind::IncomingKw, &name, ty);
    add_port(declaration.syntax(), port, &mut editor)?;
    Some(Action::fix(source, format!("Declare the input `{name}` and add `on {name}`"), editor))
}

/// The clause follows the type, or takes the place of `async`.
fn set_clock(declaration: &ast::Component, clock: &str, editor: &mut Editor) -> Option<()> {
    let ty = declaration.ty()?;
    let clause = make::on_clause(clock);
    match declaration.async_clause() {
        Some(old) => editor.replace(&old, clause),
        None => editor.attach_after(&ty, format!(" {clause}")),
    }
    Some(())
}
