//! What every action promises: it changes something, removes the diagnostics that it names, adds
//! no error, and keeps the file's line endings.

use std::collections::BTreeMap;

use virdant_hir::{Code, Diagnostic, File, Item, Severity, semantics::Semantics};

use crate::{
    actions::{Action, ActionKind},
    fixture::Fixture,
};

/// A fixture's state before any action. Keeping it saves checking that text again for each action.
pub(super) struct Baseline {
    texts: Vec<(File, String)>,
    diagnostics: Diagnostics,
}

impl Baseline {
    pub(super) fn of(fixture: &Fixture) -> Baseline {
        let texts = fixture.files.iter().map(|&file| (file, file.text(&fixture.db).to_owned()));
        Baseline { texts: texts.collect(), diagnostics: Diagnostics::of(fixture) }
    }

    /// Applies `action`, checks its promises, and calls `inspect`. Then it restores the text.
    pub(super) fn try_action<T>(
        &self,
        fixture: &mut Fixture,
        action: &Action,
        inspect: impl FnOnce(&Fixture) -> T,
    ) -> T {
        self.apply(fixture, action);
        let result = inspect(fixture);
        self.restore(fixture);
        result
    }

    /// Applies `action`, and checks its promises.
    pub(super) fn apply(&self, fixture: &mut Fixture, action: &Action) {
        let edits = action.change.edits(&fixture.db).expect(&action.title);
        fixture.apply(&edits);
        let after = Diagnostics::of(fixture);
        if let Err(failure) = self.check_promises(fixture, action, &after) {
            let messages: Vec<&String> = after.0.iter().map(|it| &it.diagnostic.message).collect();
            panic!("{failure}: \"{}\" gives {messages:#?} in\n{}", action.title, fixture.text());
        }
    }

    pub(super) fn restore(&self, fixture: &mut Fixture) {
        for (file, text) in &self.texts {
            if file.text(&fixture.db) != text {
                fixture.db.set_text(*file, text.clone());
            }
        }
    }

    fn check_promises(
        &self,
        fixture: &Fixture,
        action: &Action,
        after: &Diagnostics,
    ) -> Result<(), &'static str> {
        let before = &self.diagnostics;
        if self.texts.iter().all(|(file, old)| file.text(&fixture.db) == old) {
            return Err("nothing changed");
        }
        if after.syntax_errors() > before.syntax_errors() {
            return Err("it parses worse");
        }
        if action.fixes.is_empty() == (action.kind == ActionKind::Fix) {
            return Err("a fix must name a diagnostic, and a refactor must not");
        }
        for fixed in &action.fixes {
            let fixed = before.0.iter().find(|it| it.diagnostic == *fixed).unwrap();
            if after.count_like(fixed) >= before.count_like(fixed) {
                return Err("the diagnostic stays");
            }
        }
        if !may_uncover_errors(action) {
            let errors_before = before.errors_by_code();
            for (code, count) in after.errors_by_code() {
                if count > errors_before.get(&code).copied().unwrap_or(0) {
                    return Err("there is a new error");
                }
            }
        }
        for (file, old) in &self.texts {
            let was_all_crlf = old.contains('\n') && !has_lone_line_feed(old);
            if was_all_crlf && has_lone_line_feed(file.text(&fixture.db)) {
                return Err("the line endings are mixed");
            }
        }
        Ok(())
    }
}

/// Until the text parses and the name resolves, the errors behind them cannot be seen.
fn may_uncover_errors(action: &Action) -> bool {
    action.fixes.iter().any(|fixed| {
        let takes_a_suggestion = action.title.starts_with("Change") && fixed.help.is_some();
        takes_a_suggestion || matches!(fixed.code, Code::SyntaxError | Code::WrongEdition)
    })
}

fn has_lone_line_feed(text: &str) -> bool {
    text.matches('\n').count() > text.matches("\r\n").count()
}

/// The diagnostics of all files of a fixture.
struct Diagnostics(Vec<Reported>);

struct Reported {
    diagnostic: Diagnostic,
    item: Option<Item>,
}

impl Diagnostics {
    fn of(fixture: &Fixture) -> Diagnostics {
        let sema = Semantics::new(&fixture.db);
        let mut all = Vec::new();
        for &file in &fixture.files {
            for diagnostic in sema.diagnostics(file) {
                let item = sema.item_at(file, diagnostic.range.start());
                all.push(Reported { diagnostic: diagnostic.clone(), item });
            }
        }
        Diagnostics(all)
    }

    fn syntax_errors(&self) -> usize {
        self.0.iter().filter(|it| it.diagnostic.code == Code::SyntaxError).count()
    }

    fn errors_by_code(&self) -> BTreeMap<Code, usize> {
        let mut counts = BTreeMap::new();
        for Reported { diagnostic, .. } in &self.0 {
            if diagnostic.severity == Severity::Error {
                *counts.entry(diagnostic.code).or_default() += 1;
            }
        }
        counts
    }

    /// How many say the same as `fixed`.
    fn count_like(&self, fixed: &Reported) -> usize {
        // Once an input of one module is removed, the input of the same name may be unused in its
        // parent. So those are told apart by their item.
        let is_per_item = fixed.diagnostic.code == Code::UnusedSignal;
        let alike = self.0.iter().filter(|it| it.diagnostic.message == fixed.diagnostic.message);
        alike.filter(|it| !is_per_item || it.item == fixed.item).count()
    }
}
