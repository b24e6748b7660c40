//! Turns expressions into values.

use std::sync::Arc;

use virdant_hir::{
    Item, Ty, Width,
    queries::{self as hir, ArenaId, BinaryOp, ExprId, ExprKind, LocalKind, rules},
};

use super::Builder;
use crate::{
    BindingId, Constant, FunctionId, Origin, TypeId, UnaryOp, ValueId, ValueKind, module::net_of,
};

impl Builder<'_, '_> {
    pub(super) fn value(&mut self, expr: ExprId) -> ValueId {
        let ty = self.ty(&self.scope.body[expr].ty);
        let origin = Origin::of_expr(self.scope.item, expr);
        let kind = self.value_kind(expr, ty, origin);
        self.add(kind, ty, origin)
    }

    fn values(&mut self, exprs: &[ExprId]) -> Box<[ValueId]> {
        exprs.iter().map(|&expr| self.value(expr)).collect()
    }

    fn value_kind(&mut self, expr: ExprId, ty: TypeId, origin: Origin) -> ValueKind {
        match &self.scope.body[expr].kind {
            ExprKind::Undefined => ValueKind::Undefined,
            ExprKind::Literal(literal) => ValueKind::Constant(constant(literal)),
            ExprKind::Nat(number) => ValueKind::Constant(decimal(self.number(number))),
            ExprKind::Signal(signal) => ValueKind::Net(net_of(*signal)),
            ExprKind::Read(memory, address) => {
                ValueKind::Read { memory: net_of(*memory), address: self.value(*address) }
            }
            ExprKind::Local(local) => {
                let binding = self.scope.bindings.get(local);
                ValueKind::Binding(*binding.expect("a name is bound before it is used"))
            }
            ExprKind::Let(locals, value) => {
                let bindings = self.let_bindings(locals);
                ValueKind::Let { bindings, value: self.value(*value) }
            }
            ExprKind::Unary(op, operand) => self.unary(*op, *operand, origin),
            ExprKind::Binary(op, left, right) => self.binary(*op, *left, *right, origin),
            ExprKind::Mux(condition, if_true, if_false) => ValueKind::Mux {
                condition: self.value(*condition),
                if_true: self.value(*if_true),
                if_false: self.value(*if_false),
            },
            ExprKind::Choice(choice) => self.choice_expression(*choice, ty, origin),
            ExprKind::Call(function, arguments) => ValueKind::Call {
                function: self.callee(*function),
                arguments: self.values(arguments),
            },
            ExprKind::Slice(base, low) => {
                let low = u32::try_from(self.number(low)).expect("a slice starts inside its word");
                ValueKind::Slice { base: self.value(*base), low }
            }
            ExprKind::Field(base, position) => self.field(*base, *position),
            ExprKind::Select(base, index) => {
                ValueKind::Select { base: self.value(*base), index: self.value(*index) }
            }
            ExprKind::Concat(parts) => ValueKind::Concat(self.values(parts)),
            ExprKind::Struct(fields) => {
                // A struct's first field is its lowest, but the first part here is the highest.
                let mut parts = self.values(fields);
                parts.reverse();
                ValueKind::Concat(parts)
            }
            ExprKind::Resize(operand) => ValueKind::Resize(self.value(*operand)),
            ExprKind::SignExtend(operand) => ValueKind::SignExtend(self.value(*operand)),
            ExprKind::Variant(position, fields) => {
                ValueKind::Variant { position: *position, fields: self.values(fields) }
            }
            ExprKind::TryCast(operand) => ValueKind::TryCast(self.value(*operand)),
        }
    }

    pub(super) fn let_bindings(&mut self, locals: &[hir::LocalId]) -> Box<[BindingId]> {
        let mut bindings = Vec::with_capacity(locals.len());
        for &local in locals {
            let LocalKind::Let(expr) = self.scope.body[local].kind else {
                panic!("a `let` lists `{}`, but does not bind it", self.scope.body[local].name);
            };
            let value = self.value(expr);
            bindings.push(self.bind(local, value));
        }
        bindings.into()
    }

    /// The number that a sum of `Nat` parameters comes to under the generic arguments.
    pub(super) fn number(&self, sum: &Width) -> u64 {
        let number = sum.substitute(self.scope.args).constant();
        let number = number.expect("substitution leaves no parameter");
        u64::try_from(number).expect("the checks refuse a negative `Nat`")
    }

    /// A constant that the source does not spell out, such as the 1 of `a->inc()`. In a type of no
    /// bits, any number wraps around to 0.
    pub(super) fn implied_constant(&mut self, number: u8, ty: TypeId, origin: Origin) -> ValueId {
        let number = if self.shared.types[ty].width == 0 { 0 } else { number };
        self.add(ValueKind::Constant(decimal(number.into())), ty, origin)
    }

    fn unary(&mut self, op: hir::UnaryOp, operand: ExprId, origin: Origin) -> ValueKind {
        let operand = self.value(operand);
        match op {
            hir::UnaryOp::Not => ValueKind::Unary(UnaryOp::Not, operand),
            hir::UnaryOp::Negate => ValueKind::Unary(UnaryOp::Negate, operand),
            hir::UnaryOp::Any => ValueKind::Unary(UnaryOp::Any, operand),
            hir::UnaryOp::All => ValueKind::Unary(UnaryOp::All, operand),
            hir::UnaryOp::Increment => self.step_by_one(BinaryOp::Add, operand, origin),
            hir::UnaryOp::Decrement => self.step_by_one(BinaryOp::Sub, operand, origin),
        }
    }

    fn step_by_one(&mut self, op: BinaryOp, operand: ValueId, origin: Origin) -> ValueKind {
        let one = self.implied_constant(1, self.logic.values[operand].ty, origin);
        ValueKind::Binary(op, operand, one)
    }

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, origin: Origin) -> ValueKind {
        let left = self.value(left);
        let right = self.value(right);
        match op {
            BinaryOp::Eq if self.must_ignore_padding(left) => ValueKind::Equivalent(left, right),
            BinaryOp::Ne if self.must_ignore_padding(left) => {
                let bit = self.ty(&Ty::Bit);
                let equivalent = self.add(ValueKind::Equivalent(left, right), bit, origin);
                ValueKind::Unary(UnaryOp::Not, equivalent)
            }
            _ => ValueKind::Binary(op, left, right),
        }
    }

    /// Whether comparing `operand` for equality means something other than comparing its bits.
    fn must_ignore_padding(&self, operand: ValueId) -> bool {
        let ty = &self.shared.types[self.logic.values[operand].ty];
        if !ty.has_padding {
            return false;
        }
        rules(self.db, self.scope.item.file(self.db)).equality_ignores_padding
    }

    fn field(&mut self, base: ExprId, position: usize) -> ValueKind {
        let base = self.value(base);
        let structure = &self.shared.types[self.logic.values[base].ty];
        ValueKind::Slice { base, low: structure.fields[position].bits.low }
    }

    /// The id that `function` will have, once the module's own logic is done.
    fn callee(&mut self, function: Item) -> FunctionId {
        let (position, _) = self.shared.callees.insert_full(function);
        FunctionId::from_index(position)
    }
}

pub(super) fn constant(literal: &hir::Literal) -> Constant {
    Constant { value: Arc::new(literal.value.clone()), radix: literal.radix }
}

fn decimal(number: u64) -> Constant {
    Constant { value: Arc::new(number.into()), radix: 10 }
}
