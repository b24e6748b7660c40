//! What every part of the checker needs: the item, its rules, and where results go.

use rustc_hash::FxHashMap;
use virdant_syntax::GreenNode;

use super::{recorder::Recorder, reporter::Reporter};
use crate::{
    Code, Db, Edition, File, Item, ItemInfo, ItemKind, ItemRange, Layouts, Rules, Ty,
    conditions::{Condition, Obligation, Verdict},
    diagnostic::Problem,
    edition, has_syntax_errors, is_later,
};

pub(super) struct Context<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) item: Item,
    pub(super) file: File,
    pub(super) info: &'db ItemInfo,
    pub(super) edition: Edition,
    pub(super) rules: &'static Rules,
    pub(super) layouts: Layouts<'db>,
    pub(super) reporter: Reporter,
    pub(super) recorder: Recorder,
    /// The conditions that cannot be decided until the item's generic arguments are known.
    pub(super) obligations: Vec<Obligation>,
    /// The written types that have been resolved with no problem and no obligation.
    pub(super) known_types: FxHashMap<GreenNode, Ty>,
}

impl<'db> Context<'db> {
    pub(super) fn new(db: &'db dyn Db, item: Item, reporter: Reporter, recorder: Recorder) -> Self {
        let file = item.file(db);
        let edition = edition(db, file);
        Context {
            db,
            item,
            file,
            info: item.info(db),
            edition,
            rules: Rules::of(edition),
            layouts: Layouts::new(db, file),
            reporter,
            recorder,
            obligations: Vec::new(),
            known_types: FxHashMap::default(),
        }
    }

    pub(super) fn report(&mut self, problem: Problem) {
        use Code::{NotDrivable, NotReadable, RedundantDriver, WrongDriverKind};
        // The body of an `ext` module is never built, so its drivers do not matter.
        let is_about_drivers =
            matches!(problem.code, NotDrivable | NotReadable | WrongDriverKind | RedundantDriver);
        if !(self.info.is_ext && is_about_drivers) {
            self.reporter.report(problem);
        }
    }

    /// Reports that the item `other` lacks something, such as a field. If that item has a syntax
    /// error, the field may just not have been parsed, so nothing is reported.
    pub(super) fn report_missing_from(&mut self, other: Item, problem: Problem) {
        if self.reporter.is_on() && !has_syntax_errors(self.db, other) {
            self.report(problem);
        }
    }

    /// Checks a condition now, or saves it until the generic arguments are known. Returns `false`
    /// if it gave an error.
    pub(super) fn require(&mut self, range: ItemRange, condition: Condition) -> bool {
        match condition.decide(range, self.rules, &mut self.layouts) {
            Verdict::Holds => true,
            Verdict::Fails(problem) => {
                let is_only_a_warning = !problem.blocks_build();
                self.report(*problem);
                is_only_a_warning
            }
            Verdict::Undecided => {
                self.obligations.push(Obligation { range, condition });
                true
            }
        }
    }

    /// Ask this last, when a diagnostic hangs on it. [`crate::later`] says why.
    pub(super) fn is_later(&self) -> bool {
        is_later(self.db, self.file)
    }

    /// Whether the item may declare ports and sockets, but no logic.
    pub(super) fn holds_only_ports(&self) -> bool {
        self.info.kind == ItemKind::Platform
            || (self.info.is_ext && self.rules.ext_holds_only_ports)
    }

    /// A type as this item's file writes it.
    pub(super) fn show(&self, ty: &Ty) -> String {
        ty.display(self.db, Some(self.file))
    }
}
