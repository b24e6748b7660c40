//! Adding the arms that a choice lacks, and the sigils that its patterns lack.

use rustc_hash::FxHashSet;
use virdant_hir::{Access, Detail, Diagnostic, quoted_list, semantics::Local};
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
    edit::{Editor, Fragment},
    is_name,
    make::ArmBody,
    tokenize,
};

use crate::actions::{
    Action, Source,
    expressions::{ascribe, is_local, must_infer},
    placeholders::placeholder,
};

/// Offers an arm for each missing pattern, if the file can spell them all, and an `else` arm.
pub(super) fn add(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Vec<Action>> {
    let Detail::MissingArms { patterns, complete } = diagnostic.detail.as_deref()? else {
        return None;
    };
    let choice: ast::Expr = source.node_around(diagnostic.range)?;
    let make = &source.make;
    let mut imports = Editor::new();
    let body = arm_body(source, &choice, &mut imports)?;

    let mut editor = imports.clone();
    editor.append(choice.syntax(), vec![make.else_arm(&body)])?;
    let add_else = Action::fix(source, "Add an `else` arm", editor);
    let can_spell_all = patterns.iter().all(|pattern| can_spell(source, pattern));
    if !complete || !can_spell_all || patterns == &["_"] {
        return Some(vec![add_else.preferred()]);
    }

    let mut arms = Vec::new();
    for pattern in patterns {
        arms.push(make.pattern_arm(choice.syntax(), pattern.as_str().into(), &body));
    }
    let mut editor = imports;
    editor.append(choice.syntax(), arms)?;
    let title = match &patterns[..] {
        [only] => format!("Add an arm for `{only}`"),
        _ => "Add the missing arms".to_owned(),
    };
    Some(vec![Action::fix(source, title, editor).preferred(), add_else])
}

/// Edition 2024 has no literal patterns. And a variant that is declared in the other edition may
/// have a name that is a keyword in this one.
fn can_spell(source: &Source<'_>, pattern: &str) -> bool {
    tokenize(pattern).into_iter().all(|(kind, range)| match kind {
        SyntaxKind::Number | SyntaxKind::TrueKw | SyntaxKind::FalseKw => !source.is_2024(),
        _ => !kind.is_keyword() || is_name(&pattern[range], source.edition),
    })
}

/// What follows the pattern of a new arm. Adds the imports that this takes.
fn arm_body(source: &Source<'_>, choice: &ast::Expr, editor: &mut Editor) -> Option<ArmBody> {
    let Some(typed) = source.typed(choice) else { return statement_arm_body(source, choice) };
    let value = placeholder(source, typed.ty, choice.range(), editor)?;
    if !value.infers && must_infer(source, choice) && !typed.ty.is_unknown() {
        return ascribe(source, &value.expr, typed.ty, choice.range(), editor).map(ArmBody::Value);
    }
    Some(ArmBody::Value(value.expr))
}

/// A new arm of a statement drives each wire that the other arms drive.
fn statement_arm_body(source: &Source<'_>, choice: &ast::Expr) -> Option<ArmBody> {
    if source.is_2024() {
        return None;
    }
    let make = &source.make;
    let mut seen = FxHashSet::default();
    let mut drivers = Vec::new();
    for driver in choice.syntax().descendants().filter_map(ast::Driver::cast) {
        if driver.has(SyntaxKind::ColonEq)
            && let Some(ast::Expr::Path(path)) = driver.target()
            && let Some(wire) = source.signal_of(&path)
            && wire.kind().is_combinational()
            && seen.insert(wire.path())
        {
            drivers.push(make.driver(Fragment::copy(&path), SyntaxKind::ColonEq, &make.hole()));
        }
    }
    Some(ArmBody::Block(Fragment::block(drivers)))
}

/// Turns each binding that is named like a variant into that variant: `Idle` becomes `#Idle`.
pub(super) fn add_sigils(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let item = source.item_around(diagnostic.range)?;
    let mistakes = item.bindings_named_like_variants(diagnostic)?;
    let mut editor = Editor::new();
    for mistake in &mistakes {
        editor.replace(mistake.binding.range(), mistake.pattern.as_str());
    }
    let names = quoted_list(mistakes.iter().map(|mistake| mistake.binding.name()));
    let patterns = quoted_list(mistakes.iter().map(|mistake| &mistake.pattern));
    // An arm that reads the name may have meant a binding after all.
    let is_certain = !mistakes.iter().any(|mistake| is_read(source, mistake.binding));

    let item_range = item.item().range(source.sema.db);
    let fixed: Vec<&Diagnostic> = source
        .diagnostics()
        .iter()
        .filter(|other| other.detail == diagnostic.detail && item_range.contains_range(other.range))
        .collect();
    let action = Action::fix(source, format!("Change {names} to {patterns}"), editor);
    Some(action.preferred_if(is_certain).fixing(&fixed))
}

fn is_read(source: &Source<'_>, binding: Local<'_>) -> bool {
    source.occurrences_in(binding.scope()).any(|occurrence| {
        occurrence.access == Access::Read
            && is_local(&occurrence)
            && *binding.name() == source.text[occurrence.range]
    })
}

/// `case c { it <= value }` for `case c => value`, in a statement in a declaration's block.
pub(super) fn drive_it(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let Detail::ValueForIt(symbol) = diagnostic.detail.as_deref()? else { return None };
    let arm: ast::Arm = source.node_around(diagnostic.range)?;
    let ast::Body::Value(value) = arm.body()? else { return None };
    let arrow = arm.token(virdant_syntax::SyntaxKind::FatArrow)?;
    let mut editor = Editor::new();
    editor.replace(&arrow, format!("{{ it {}", symbol.text()));
    editor.attach_after(value.syntax(), " }");
    Some(Action::fix(source, "Drive `it` with this value", editor).preferred())
}
