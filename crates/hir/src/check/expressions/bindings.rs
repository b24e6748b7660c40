//! Function parameters, and the names that patterns and `let` bind.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_syntax::{
    MAX_DEPTH, SyntaxToken,
    ast::{self, Declared},
};

use super::ExprChecker;
use crate::{
    Access, ExprId, ExprKind, ItemRange, Local, LocalId, LocalKind, Name, Symbol, Ty,
    check::messages::expressions as messages,
    source_map::{NodeInItem, TokenInItem},
};

#[derive(Default)]
pub(super) struct Lets {
    /// In `let x = 5 => a + x`, nothing at the binding says how wide `5` is. Such a value waits
    /// here, and is checked against the type that is expected at the first use of the name.
    waiting: FxHashMap<LocalId, ast::Expr>,
    /// The bindings whose value reads a signal, and so is no constant.
    not_constant: FxHashSet<LocalId>,
}

impl Lets {
    pub(super) fn has_no_type_yet(&self, local: LocalId) -> bool {
        self.waiting.contains_key(&local)
    }
}

/// The bindings of a `let` that is being checked.
pub(in crate::check) struct OpenLet {
    pub(in crate::check) locals: Box<[LocalId]>,
    outer: Option<LocalId>,
}

impl ExprChecker<'_, '_> {
    /// Brings a name into scope. `scope` is the text in which it has this meaning.
    pub(super) fn bind(
        &mut self,
        token: &SyntaxToken,
        ty: Ty,
        kind: LocalKind,
        scope: ItemRange,
    ) -> LocalId {
        let name = Name::new(token.text());
        let source = self.builder.source(token.item_range());
        let scope = self.builder.source(scope);
        let local =
            self.builder.body.locals.alloc(Local { name: name.clone(), source, scope, ty, kind });
        let symbol = Symbol::Local(self.cx.item, local);
        self.cx.recorder.name(token, symbol, Access::Declare, &self.builder[local].ty);
        let earlier_bindings = self.scope.bind(name, local);
        if earlier_bindings == MAX_DEPTH {
            self.cx.report(messages::too_many_bindings(token.item_range()));
        }
        local
    }

    pub(in crate::check) fn use_local(
        &mut self,
        local: LocalId,
        token: &SyntaxToken,
        expected: Option<&Ty>,
    ) -> ExprId {
        self.check_waiting_value(local, expected);
        let ty = self.builder[local].ty.clone();
        self.cx.recorder.name(token, Symbol::Local(self.cx.item, local), Access::Read, &ty);
        self.builder.add_expr(ExprKind::Local(local), ty, token.item_range())
    }

    pub(super) fn let_value(&mut self, node: &ast::Let, expected: Option<&Ty>) -> ExprId {
        let bindings = self.open_let(node);
        let value = self.value_body(node.body(), expected);
        let whole = self.add(ExprKind::Let(bindings.locals.clone(), value), self.type_of(value));
        self.close_let(bindings);
        whole
    }

    /// Brings the bindings of a `let` into scope, until [`Self::close_let`].
    pub(in crate::check) fn open_let(&mut self, node: &ast::Let) -> OpenLet {
        let outer = self.scope.innermost;
        let mut locals = Vec::new();
        for binding in node.bindings() {
            let scope = ItemRange::between(binding.item_range().end(), node.item_range().end());
            locals.extend(self.let_binding(&binding, scope));
        }
        OpenLet { locals: locals.into(), outer }
    }

    pub(in crate::check) fn close_let(&mut self, bindings: OpenLet) {
        // A value that still waits was never used. It may use an earlier binding, so go backwards.
        for &local in bindings.locals.iter().rev() {
            self.check_waiting_value(local, None);
        }
        self.scope.innermost = bindings.outer;
    }

    fn let_binding(&mut self, binding: &ast::LetBinding, scope: ItemRange) -> Option<LocalId> {
        if binding.ty().is_none()
            && let Some(written) = binding.value()
            && !self.infers(&written)
        {
            let placeholder = LocalKind::Let(self.unknown());
            let local = self.bind(&binding.name()?, Ty::Unknown, placeholder, scope);
            self.lets.waiting.insert(local, written);
            return Some(local);
        }

        let first_expr = self.builder.next_expr();
        let stated = binding.ty().map(|ty| self.types().ty(Some(ty)));
        let value = self.check_or_infer(binding.value(), stated.as_ref());
        let ty = stated.unwrap_or_else(|| self.type_of(value));
        let local = self.bind(&binding.name()?, ty, LocalKind::Let(value), scope);
        if self.reads_a_signal_since(first_expr) {
            self.lets.not_constant.insert(local);
        }
        Some(local)
    }

    /// If the binding's value is waiting for a type, checks it now, in the scope where it stands.
    fn check_waiting_value(&mut self, local: LocalId, expected: Option<&Ty>) {
        let Some(written) = self.lets.waiting.remove(&local) else { return };
        let name_range = self.builder.range(self.builder[local].source);
        if expected.is_none() {
            self.cx.report(messages::binding_without_type(name_range, &self.builder[local].name));
        }
        let ty = expected.cloned().unwrap_or(Ty::Unknown);

        let first_expr = self.builder.next_expr();
        let at_use = self.scope.innermost;
        self.scope.innermost = self.scope.outer(local);
        let value = self.check(Some(written), &ty);
        self.scope.innermost = at_use;
        if self.reads_a_signal_since(first_expr) {
            self.lets.not_constant.insert(local);
        }

        self.cx.recorder.set_type_of_name(name_range, &ty);
        let binding = &mut self.builder.body.locals[local];
        binding.ty = ty;
        binding.kind = LocalKind::Let(value);
    }

    /// Whether an expression that was added since `first` reads a signal, itself or through a `let`.
    pub(in crate::check) fn reads_a_signal_since(&self, first: ExprId) -> bool {
        self.builder.exprs_since(first).iter().any(|expr| match expr.kind {
            ExprKind::Signal(_) => true,
            ExprKind::Local(local) => self.lets.not_constant.contains(&local),
            _ => false,
        })
    }
}
