//! Function parameters, and the names that patterns and `let` bind.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    MAX_DEPTH, SyntaxToken, TextRange,
    ast::{self, AstNode, Declared},
};

use super::Checker;
use crate::{
    Access, Code, ExprId, ExprKind, Local, LocalId, LocalKind, Symbol, Ty, diagnostic::Problem,
};

#[derive(Default)]
pub(super) struct Scopes {
    /// The innermost name in scope. Each links to the one before it, so a scope is saved by copying this.
    innermost: Option<LocalId>,
    links: Vec<Link>,
    /// The `let` values that wait for the name's first use to give them a type.
    waiting: FxHashMap<LocalId, ast::Expr>,
}

struct Link {
    outer: Option<LocalId>,
    depth: usize,
    reads_a_signal: bool,
}

impl Checker<'_> {
    pub(super) fn bind(
        &mut self,
        token: &SyntaxToken,
        ty: Ty,
        kind: LocalKind,
        scope: TextRange,
    ) -> LocalId {
        let (id, item, outer) =
            (LocalId::new(self.body.locals.len()), self.item, self.scopes.innermost);
        self.record(token, Access::Declare, &ty, || Symbol::Local(item, id));
        let depth = outer.map_or(0, |outer| self.scopes.links[outer.index()].depth + 1);
        if depth == MAX_DEPTH {
            self.error(
                Code::LimitExceeded,
                token.text_range(),
                format!("more than {MAX_DEPTH} names are bound here at once"),
            );
        }
        self.body.locals.push(Local {
            name: token.text().into(),
            range: token.text_range(),
            scope,
            ty,
            kind,
        });
        self.scopes.links.push(Link { outer, depth, reads_a_signal: false });
        self.scopes.innermost = Some(id);
        id
    }

    pub(super) fn scoped<T>(&mut self, content: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scopes.innermost;
        let result = content(self);
        self.scopes.innermost = outer;
        result
    }

    pub(super) fn locals_in_scope(&self) -> impl Iterator<Item = LocalId> {
        std::iter::successors(self.scopes.innermost, |local| self.scopes.links[local.index()].outer)
            .take(MAX_DEPTH)
    }

    pub(super) fn local_named(&self, name: &str) -> Option<LocalId> {
        self.locals_in_scope().find(|&local| self.body[local].name == name)
    }

    pub(super) fn waits_for_a_type(&self, local: LocalId) -> bool {
        self.scopes.waiting.contains_key(&local)
    }

    pub(super) fn use_local(
        &mut self,
        local: LocalId,
        token: &SyntaxToken,
        expected: Option<&Ty>,
    ) -> ExprId {
        self.settle(local, expected);
        self.reads += usize::from(self.scopes.links[local.index()].reads_a_signal);
        let (item, ty) = (self.item, self.body[local].ty.clone());
        self.record(token, Access::Read, &ty, || Symbol::Local(item, local));
        self.add(ExprKind::Local(local), ty)
    }

    /// Brings the bindings of a `let` into scope for `content`.
    pub(super) fn with_bindings<T>(
        &mut self,
        node: &ast::Let,
        content: impl FnOnce(&mut Self, &[LocalId]) -> T,
    ) -> T {
        self.scoped(|this| {
            let locals: Vec<LocalId> = node
                .bindings()
                .filter_map(|binding| this.let_binding(&binding, node.range()))
                .collect();
            let result = content(this, &locals);
            locals.iter().rev().for_each(|&local| this.settle(local, None));
            result
        })
    }

    fn let_binding(&mut self, binding: &ast::LetBinding, whole: TextRange) -> Option<LocalId> {
        let (reads, written) = (self.reads, binding.value());
        let waiting = written.clone().filter(|value| binding.ty().is_none() && !self.infers(value));
        let (value, ty) = match binding.ty() {
            _ if waiting.is_some() => (self.unknown(), Ty::Unknown),
            None => {
                let value = self.infer(written);
                (value, self.ty(value))
            }
            declared => {
                let ty = self.resolve_type(declared);
                (self.check(written, &ty), ty)
            }
        };
        let local = self.bind(
            &binding.name()?,
            ty,
            LocalKind::Let(value),
            TextRange::new(binding.range().end(), whole.end()),
        );
        self.scopes.links[local.index()].reads_a_signal = self.reads != reads;
        self.scopes.waiting.extend(waiting.map(|value| (local, value)));
        Some(local)
    }

    /// Checks a waiting value, in the scope where it is written.
    fn settle(&mut self, local: LocalId, expected: Option<&Ty>) {
        let Some(written) = self.scopes.waiting.remove(&local) else { return };
        let Local { name, range, .. } = &self.body[local];
        let range = *range;
        if expected.is_none() {
            let problem = Problem::new(
                Code::CannotInfer,
                range,
                format!("nothing says what type `{name}` has"),
            );
            self.report(problem.help(format!("state it: `{name} : T = ...`")));
        }
        let (ty, reads) = (expected.cloned().unwrap_or_default(), self.reads);
        let value = self.scoped(|this| {
            this.scopes.innermost = this.scopes.links[local.index()].outer;
            this.check(Some(written), &ty)
        });
        self.scopes.links[local.index()].reads_a_signal = self.reads != reads;
        if let Some(declared) =
            self.index.occurrences.iter_mut().rfind(|occurrence| occurrence.range == range)
        {
            declared.ty = ty.clone();
        }
        let entry = &mut self.body.locals[local.index()];
        (entry.ty, entry.kind) = (ty, LocalKind::Let(value));
    }
}
