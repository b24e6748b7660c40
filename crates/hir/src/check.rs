//! Resolution and typing: one pass from an item's syntax to its [`Body`].
//!
//! The same pass serves three queries, so they cannot disagree. [`signature`] stops after the declarations and keeps
//! no offsets. [`body`] runs it whole. [`index`] runs it again and records every name and type, which only editor
//! features need, and which would double the memory if it were kept for a whole workspace.

mod annotations;
mod calls;
mod choices;
mod clauses;
mod components;
mod constructors;
mod expressions;
mod links;
mod members;
mod memories;
mod names;
mod operators;
mod paths;
mod platforms;
mod scopes;
mod statements;
mod types;

pub(crate) use annotations::annotated;
pub(crate) use components::{declarations, signal_kind};
pub use names::lookup_item;
use rustc_hash::{FxHashMap, FxHashSet};
use virdant_syntax::{SyntaxToken, TextRange, ast};

use crate::{
    Access, Body, Code, ComponentId, Db, Dialect, Expr, ExprId, ExprKind, File, Index, Item,
    ItemInfo, ItemKind, Layouts, Name, Occurrence, Rules, SignalId, Signature, Symbol, Ty,
    conditions::{Condition, Obligation, Undecided},
    diagnostic::Problem,
    dialect, has_syntax_errors,
};

/// Reruns when the item's text changes, but dependants rerun only if the result does.
#[salsa::tracked]
pub fn signature(db: &dyn Db, item: Item) -> Signature {
    Checker::run(db, item, Goal::Signature).signature
}

/// Reruns when the item's text changes, or the signature of an item that it names.
#[salsa::tracked]
pub fn body(db: &dyn Db, item: Item) -> Body {
    let mut body = Checker::run(db, item, Goal::Body).body;
    body.exprs.shrink_to_fit();
    body.signals.shrink_to_fit();
    body.components.shrink_to_fit();
    body.statements.shrink_to_fit();
    body
}

/// The capacity is a guess: a few large files' worth of items.
#[salsa::tracked(lru = 1024)]
pub fn index(db: &dyn Db, item: Item) -> Index {
    item.node(db).map(|node| analyze_draft(db, item, &node).1).unwrap_or_default()
}

/// Checks `node` as if it were the text of `item`, and remembers nothing. Completion tries out a name this way.
/// Ranges are those of the node's tree.
pub fn analyze_draft(db: &dyn Db, item: Item, node: &ast::Item) -> (Body, Index) {
    let Checker { body, mut index, .. } = Checker::run_on(db, item, Some(node), Goal::Index);
    index.occurrences.sort_by_key(|occurrence| occurrence.range.start());
    index.occurrences.dedup_by_key(|occurrence| occurrence.range);
    index.typed.sort_by_key(|typed| (typed.range.start(), typed.range.end()));
    (body, index)
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Signature,
    Body,
    Index,
}

struct Checker<'db> {
    db: &'db dyn Db,
    item: Item,
    file: File,
    info: &'db ItemInfo,
    dialect: Dialect,
    rules: &'static Rules,
    goal: Goal,
    layouts: Layouts<'db>,
    signature: Signature,
    body: Body,
    index: Index,
    components: FxHashMap<Name, ComponentId>,
    /// The components whose name is declared again, so that it may mean either.
    ambiguous: FxHashSet<ComponentId>,
    scopes: scopes::Scopes,
    /// What `it` stands for.
    it: Option<ComponentId>,
    marked_unused: FxHashSet<SignalId>,
    written_memories: FxHashSet<SignalId>,
    /// How many reads of signals there have been. If an expression adds none, it is constant.
    reads: usize,
    depth: usize,
    clock_sources: Option<Vec<SignalId>>,
}

impl<'db> Checker<'db> {
    fn run(db: &'db dyn Db, item: Item, goal: Goal) -> Self {
        Self::run_on(db, item, item.node(db).as_ref(), goal)
    }

    fn run_on(db: &'db dyn Db, item: Item, node: Option<&ast::Item>, goal: Goal) -> Self {
        let file = item.file(db);
        let dialect = dialect(db, file);
        let mut checker = Checker {
            db,
            item,
            file,
            info: item.info(db),
            dialect,
            rules: dialect.rules(),
            goal,
            layouts: Layouts::new(db, file),
            signature: Signature::default(),
            body: Body::default(),
            index: Index::default(),
            components: FxHashMap::default(),
            ambiguous: FxHashSet::default(),
            scopes: scopes::Scopes::default(),
            it: None,
            marked_unused: FxHashSet::default(),
            written_memories: FxHashSet::default(),
            reads: 0,
            depth: 0,
            clock_sources: None,
        };
        if let Some(node) = node {
            checker.item(node);
        }
        checker
    }

    fn item(&mut self, node: &ast::Item) {
        self.header(node);
        match self.info.kind {
            ItemKind::Module | ItemKind::Platform => self.module(node),
            ItemKind::Struct => self.structure(node),
            ItemKind::Union | ItemKind::Enum => self.variants(node),
            ItemKind::Socket => self.socket(node),
            ItemKind::Function => self.function(node),
            ItemKind::BuiltinType => {}
        }
    }

    fn report(&mut self, problem: Problem) {
        use Code::*;
        // The body of an `ext` module is not built, so it gets no driver checks.
        let is_about_drivers =
            matches!(problem.code, NotDrivable | NotReadable | WrongDriverKind | RedundantDriver);
        if !(self.info.is_ext && is_about_drivers) {
            self.body.problems.push(problem);
        }
    }

    fn error(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        self.report(Problem::new(code, range, message));
    }

    /// Reports that `other` lacks something, unless a syntax error in it could be the cause.
    fn report_lack(&mut self, other: Item, problem: Problem) {
        if self.goal == Goal::Body && !has_syntax_errors(self.db, other) {
            self.report(problem);
        }
    }

    /// Whether to search for a near spelling, which takes time in step with the number of names.
    fn suggests(&self) -> bool {
        self.goal == Goal::Body && self.body.problems.len() < 100
    }

    /// Decides a condition now, or keeps it for when the arguments are known. Returns whether no error stands.
    fn require(&mut self, range: TextRange, condition: Condition) -> bool {
        match condition.decide(range, self.rules, &mut self.layouts) {
            Ok(None) => true,
            Ok(Some(problem)) => {
                let is_warning = !problem.blocks_build();
                self.report(problem);
                is_warning
            }
            Err(Undecided) => {
                self.body.obligations.push(Obligation { range, condition });
                true
            }
        }
    }

    fn record(
        &mut self,
        token: &SyntaxToken,
        access: Access,
        ty: &Ty,
        symbol: impl FnOnce() -> Symbol,
    ) {
        if self.goal == Goal::Index {
            let occurrence = Occurrence {
                range: token.text_range(),
                symbol: symbol(),
                access,
                ty: ty.clone(),
                signal: None,
            };
            self.index.occurrences.push(occurrence);
        }
    }

    fn record_member(&mut self, token: &SyntaxToken, access: Access, ty: &Ty, owner: Item) {
        self.record(token, access, ty, || Symbol::Member(owner, token.text().into()));
    }

    /// Notes that the name just recorded is this signal.
    fn record_signal(&mut self, signal: SignalId) {
        if let Some(occurrence) = self.index.occurrences.last_mut() {
            occurrence.signal = Some(signal);
        }
    }

    fn add(&mut self, kind: ExprKind, ty: Ty) -> ExprId {
        self.body.exprs.push(Expr { ty, kind });
        ExprId::new(self.body.exprs.len() - 1)
    }

    fn unknown(&mut self) -> ExprId {
        self.add(ExprKind::Undefined, Ty::Unknown)
    }

    fn ty(&self, expr: ExprId) -> Ty {
        self.body[expr].ty.clone()
    }

    fn show(&self, ty: &Ty) -> String {
        ty.display(self.db, Some(self.file))
    }
}
