//! Expressions.

use std::sync::Arc;

use virdant_hir::{self as hir, ExprId, ExprKind as Hir, LocalId, LocalKind, Width};

use super::Elaborator;
use crate::{BinaryOp, Expr, ExprKind, NetId, UnaryOp};

impl Elaborator<'_> {
    pub(super) fn value(&mut self, id: ExprId) -> Expr {
        let expr = &self.frame.body[id];
        let width = self.bits(&expr.ty);
        if width == 0 {
            return Expr::EMPTY;
        }
        let value = self.form(id, width);
        // Concatenations are left as they are, since they show the names of tags.
        if self.frame.folds && !matches!(value.kind, ExprKind::Concat(_)) {
            value.folded()
        } else {
            value
        }
    }

    fn form(&mut self, id: ExprId, width: u32) -> Expr {
        let expr = &self.frame.body[id];
        match &expr.kind {
            Hir::Undefined => Expr::undefined(width),
            Hir::Literal(literal) => Expr::literal(width, literal.value.clone(), literal.radix),
            Hir::Nat(value) => Expr::number(width, self.natural(value)),
            Hir::Signal(signal) => self.net(NetId(signal.index())),
            Hir::Local(local) => self.local(*local),
            Hir::Unary(op, operand) => unary(*op, self.value(*operand)),
            Hir::Binary(op, left, right) => self.binary(*op, *left, *right),
            Hir::Slice(base, low) => {
                let (base, low) = (self.value(*base), self.natural(low));
                self.slice(base, low.try_into().unwrap_or(u32::MAX), width)
            }
            Hir::Select(base, index) => {
                let (base, index) = (self.value(*base), self.value(*index));
                self.select(base, index)
            }
            Hir::Read(memory, address) => {
                let word = Expr {
                    width,
                    kind: ExprKind::Index(NetId(memory.index()), Arc::new(self.address(*address))),
                };
                if self.frame.hoists_reads { self.temporary(word, "word") } else { word }
            }
            Hir::Concat(parts) => Expr::concat(parts.iter().map(|part| self.value(*part))),
            Hir::Resize(operand) => {
                let operand = self.value(*operand);
                self.resize(operand, width)
            }
            Hir::SignExtend(operand) => {
                let operand = self.value(*operand);
                self.sign_extend(operand, width)
            }
            Hir::Field(base, position) => self.field(*base, *position),
            Hir::Struct(fields) => {
                Expr::concat(fields.iter().rev().map(|field| self.value(*field)))
            }
            Hir::Variant(position, args) => {
                let args = args.iter().map(|arg| self.value(*arg)).collect();
                self.variant(&self.type_of(id), *position, args)
            }
            Hir::TryCast(bits) => self.try_cast(&self.type_of(id), *bits),
            Hir::Call(function, args) => self.call(*function, args, width),
            Hir::Mux(condition, yes, no) => {
                Expr::mux(self.value(*condition), self.value(*yes), self.value(*no))
            }
            Hir::Choice(choice) => self.choice_operand(*choice, width),
            Hir::Let(locals, value) => {
                self.bind(locals);
                self.value(*value)
            }
        }
    }

    fn local(&mut self, id: LocalId) -> Expr {
        // Power-up values are worked out before the `let` statements around them are reached.
        if let LocalKind::Let(value) = self.frame.body[id].kind
            && self.frame.locals[id.index()].width == 0
        {
            self.frame.locals[id.index()] = self.value(value).folded();
        }
        self.frame.locals[id.index()].clone()
    }

    pub(super) fn type_of(&self, id: ExprId) -> hir::Ty {
        self.frame.body[id].ty.substitute(&self.frame.args)
    }

    fn natural(&self, value: &Width) -> u64 {
        value.substitute(&self.frame.args).constant().unwrap_or(0).unsigned_abs()
    }

    /// A memory of one word has an address of no bits, which Verilog cannot write.
    pub(super) fn address(&mut self, id: ExprId) -> Expr {
        self.value(id).widened(1)
    }

    /// Gives each `let` binding a wire of its name, unless its value is as simple as one.
    pub(super) fn bind(&mut self, locals: &[LocalId]) {
        let feeds = self.frame.feeds.clone();
        for &id in locals {
            let local = &self.frame.body[id];
            let LocalKind::Let(value) = local.kind else { continue };
            self.frame.feeds = local.name.clone();
            let value = self.value(value);
            self.frame.locals[id.index()] = self.shared(value, "let");
        }
        self.frame.feeds = feeds;
    }

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> Expr {
        if matches!(op, BinaryOp::Eq | BinaryOp::Ne)
            && let Some(equal) = self.equal_but_for_padding(left, right)
        {
            return if op == BinaryOp::Eq { equal } else { equal.not() };
        }
        Expr::binary(op, self.value(left), self.value(right))
    }
}

fn unary(op: hir::UnaryOp, operand: Expr) -> Expr {
    let width = operand.width;
    match op {
        hir::UnaryOp::Not => operand.not(),
        hir::UnaryOp::Negate => Expr::unary(UnaryOp::Negate, operand),
        hir::UnaryOp::Any => Expr::unary(UnaryOp::Any, operand),
        hir::UnaryOp::All => Expr::unary(UnaryOp::All, operand),
        hir::UnaryOp::Increment => Expr::binary(BinaryOp::Add, operand, Expr::number(width, 1u8)),
        hir::UnaryOp::Decrement => Expr::binary(BinaryOp::Sub, operand, Expr::number(width, 1u8)),
    }
}
