//! Quick fixes and refactors.
//!
//! An [`Action`] holds changes to the tree, built with `virdant_syntax::make` and recorded in an
//! editor from `virdant_syntax::edit`. The changes of many actions can be merged.
//!
//! To add a fix, write a function from the [`Source`] and the diagnostic to an [`Action`] in a
//! file under `fixes`, and name it in `fixes::fixes_for`. It reads the diagnostic's code and
//! detail, and never its message. If it can never change the hardware, name it in `fixes::safe`
//! too, and `virdant-ls fix` will apply it.

mod change;
mod expressions;
mod fixes;
mod naming;
mod placeholders;
mod placement;
mod refactors;
mod source;
#[cfg(test)]
mod tests;

use virdant_hir::{Diagnostic, File, Location, Ty, semantics::Semantics};
use virdant_syntax::edit::Editor;

use self::source::Source;
pub(crate) use self::source::make_for;
pub use self::{
    change::Change,
    fixes::{fixes, safe_fixes},
    refactors::refactors,
};
use crate::Edit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    Fix,
    /// Every fix of a file that cannot change the hardware.
    FixAll,
    Extract,
    Inline,
    Rewrite,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub title: String,
    pub kind: ActionKind,
    pub change: Change,
    /// The diagnostics that it removes, all in the file that was asked about.
    pub fixes: Vec<Diagnostic>,
    /// It is so plainly right that an editor may apply it without showing a menu.
    pub is_preferred: bool,
}

impl Action {
    fn new(kind: ActionKind, title: impl Into<String>, change: Change) -> Action {
        Action { title: title.into(), kind, change, fixes: Vec::new(), is_preferred: false }
    }

    /// A fix that changes only the file of `source`.
    fn fix(source: &Source<'_>, title: impl Into<String>, editor: Editor) -> Action {
        Action::new(ActionKind::Fix, title, Change::of(source.file, editor))
    }

    fn preferred(self) -> Action {
        self.preferred_if(true)
    }

    fn preferred_if(self, is_preferred: bool) -> Action {
        Action { is_preferred, ..self }
    }

    fn fixing(self, diagnostics: &[&Diagnostic]) -> Action {
        Action { fixes: diagnostics.iter().copied().cloned().collect(), ..self }
    }
}

/// The edit that adds `import package` to `file`.
pub(crate) fn import_edit(sema: Semantics<'_>, file: File, package: &str) -> Option<Edit> {
    let mut editor = Editor::new();
    naming::add_import(&Source::new(sema, file), package, &mut editor)?;
    Change::of(file, editor).edits(sema.db).ok()?.pop()
}

/// A value of type `ty` to stand at `place` until the designer writes the real one. `None` if
/// there is none, or it would need an import.
pub(crate) fn placeholder_text(sema: Semantics<'_>, place: Location, ty: &Ty) -> Option<String> {
    let source = Source::new(sema, place.file);
    let mut imports = Editor::new();
    let value = placeholders::placeholder(&source, ty, place.range, &mut imports)?;
    if !imports.is_empty() {
        return None;
    }
    Some(value.expr.to_text(source.text))
}
