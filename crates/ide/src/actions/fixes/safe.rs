//! Applying at once all the fixes that cannot change the hardware.
//!
//! These only respell a design that means something already. A fix for an error is never among
//! them, however plain it looks, and nor is one that hides a warning, as `unused a` does.

use virdant_hir::{Code, Db, Diagnostic, File, semantics::Semantics};
use virdant_syntax::{
    Reason, SyntaxKind,
    ast::{self, AstNode},
};

use super::{old_forms, removals, suggestions, syntax_errors};
use crate::actions::{Action, ActionKind, Change, Source};

/// One action for all the safe fixes of `file`, nested ones too. `None` if there are none.
///
/// A fix that conflicts with another is left out, so asking again afterwards may give more.
pub fn safe_fixes(db: &dyn Db, file: File) -> Option<Action> {
    let source = Source::new(Semantics::new(db), file);
    let mut fixes = Vec::new();
    // A file's diagnostics are cut off at a limit, but the parser's list is whole.
    for error in &source.sema.parse(file).errors {
        if let Reason::OldSyntax(form) = error.reason {
            fixes.extend(old_forms::rewrite(&source, form, error.range));
        }
    }
    for diagnostic in source.diagnostics() {
        fixes.extend(safe_fix(&source, diagnostic));
    }
    // This drops the removals that would take a comment with them, since those are not preferred.
    fixes.retain(|fix| fix.is_preferred);

    let mut all = Change::default();
    merge_what_fits(db, &mut all, &fixes);
    if all == Change::default() {
        return None;
    }
    Some(Action::new(ActionKind::FixAll, "Apply the fixes that keep the hardware", all))
}

fn safe_fix(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    match diagnostic.code {
        Code::DocCommentFormat => syntax_errors::fix(source, diagnostic),
        Code::PreferIt => suggestions::apply(source, diagnostic),
        Code::EmptyBlock if precedes_an_on_block(source, diagnostic) => None,
        Code::RedundantUnused | Code::EmptyBlock => removals::remove_redundant(source, diagnostic),
        _ => None,
    }
}

/// In `reg r : Bit {}  on c { ... }`, the `on` is an error. Without the empty block it would give
/// the register a clock, and that is a guess.
fn precedes_an_on_block(source: &Source<'_>, empty_block: &Diagnostic) -> bool {
    let Some(declaration) = source.node_around::<ast::Component>(empty_block.range) else {
        return false;
    };
    declaration.syntax().next_sibling().is_some_and(|next| next.kind() == SyntaxKind::OnBlock)
}

/// Adds to `all` each fix that does not conflict with those before it.
///
/// A merge goes over all that is merged so far, so adding thousands of fixes singly would take
/// quadratic time. Conflicts are rare, so this tries all together, and halves them if that fails.
fn merge_what_fits(db: &dyn Db, all: &mut Change, fixes: &[Action]) {
    let mut together = Change::default();
    for fix in fixes {
        together.extend(&fix.change);
    }
    if all.merge(db, &together).is_err() && fixes.len() > 1 {
        let (first_half, second_half) = fixes.split_at(fixes.len() / 2);
        merge_what_fits(db, all, first_half);
        merge_what_fits(db, all, second_half);
    }
}
