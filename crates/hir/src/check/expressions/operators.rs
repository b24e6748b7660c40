//! Prefix and infix operators.

use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
};

use super::{ExprChecker, range_of};
use crate::{
    BinaryOp, ExprId, ExprKind, Ty, UnaryOp,
    check::{messages::expressions::OperandRule, resolve::word_type},
    source_map::NodeInItem,
};

/// Two values of one type.
pub(super) struct Operands {
    pub(super) left: ExprId,
    pub(super) right: ExprId,
    pub(super) ty: Ty,
}

impl ExprChecker<'_, '_> {
    pub(super) fn prefix(&mut self, node: &ast::Prefix) -> ExprId {
        let operand = node.operand();
        match node.first_token().map(|token| token.kind()) {
            Some(SyntaxKind::Bang) => self.logical_not(operand),
            Some(SyntaxKind::Minus) => {
                self.word_prefix(operand, UnaryOp::Negate, OperandRule::Negate)
            }
            _ => self.word_prefix(operand, UnaryOp::Not, OperandRule::Invert),
        }
    }

    fn logical_not(&mut self, operand: Option<ast::Expr>) -> ExprId {
        let range = range_of(&operand);
        let value = if self.cx.rules.checks_negated {
            self.check(operand, &Ty::Bit)
        } else {
            self.infer(operand)
        };
        match self.type_of(value) {
            Ty::Bit | Ty::Reset | Ty::Unknown => {
                self.add(ExprKind::Unary(UnaryOp::Not, value), Ty::Bit)
            }
            other => self.wrong_operand(range, OperandRule::LogicalNot, &other),
        }
    }

    fn word_prefix(
        &mut self,
        operand: Option<ast::Expr>,
        op: UnaryOp,
        rule: OperandRule,
    ) -> ExprId {
        let range = range_of(&operand);
        let value = self.infer(operand);
        match self.type_of(value) {
            word @ Ty::Word(_) => self.add(ExprKind::Unary(op, value), word),
            other => self.wrong_operand(range, rule, &other),
        }
    }

    pub(super) fn binary(&mut self, node: &ast::Binary) -> ExprId {
        let mut operands = node.operands();
        let left = operands.next();
        let right = operands.next();
        let symbol = node.first_token().map_or(SyntaxKind::Plus, |token| token.kind());
        let op = operation(symbol);
        match symbol {
            SyntaxKind::AmpAmp | SyntaxKind::PipePipe | SyntaxKind::CaretCaret => {
                let left = self.check(left, &Ty::Bit);
                let right = self.check(right, &Ty::Bit);
                self.add(ExprKind::Binary(op, left, right), Ty::Bit)
            }
            SyntaxKind::PlusDot | SyntaxKind::MinusDot => {
                let operands = self.operands(left, right);
                self.keeping_the_carry(node, op, operands)
            }
            _ => {
                let Operands { left, right, ty } = self.operands(left, right);
                let result = if op.compares() { Ty::Bit } else { ty };
                self.add(ExprKind::Binary(op, left, right), result)
            }
        }
    }

    /// `+.` and `-.` widen both operands by one bit first.
    fn keeping_the_carry(
        &mut self,
        node: &ast::Binary,
        op: BinaryOp,
        operands: Operands,
    ) -> ExprId {
        let range = node.item_range();
        let wider = match operands.ty {
            Ty::Word(width) => word_type(self.cx, width.plus(&1.into()), range),
            Ty::Bit | Ty::Reset => Ty::word(2),
            other => return self.wrong_operand(range, OperandRule::WithCarry, &other),
        };
        let left = self.add(ExprKind::Resize(operands.left), wider.clone());
        let right = self.add(ExprKind::Resize(operands.right), wider.clone());
        self.add(ExprKind::Binary(op, left, right), wider)
    }

    /// Infers the type of the left, and checks the right against it. In `1 + a` only the right has
    /// a type, so it goes first, if the file is later.
    pub(super) fn operands(
        &mut self,
        left: Option<ast::Expr>,
        right: Option<ast::Expr>,
    ) -> Operands {
        let infers = |node: &Option<ast::Expr>| node.as_ref().is_some_and(|node| self.infers(node));
        if !infers(&left) && infers(&right) && self.cx.is_later() {
            let right = self.infer(right);
            let ty = self.type_of(right);
            let left = self.check(left, &ty);
            return Operands { left, right, ty };
        }
        let left = self.infer(left);
        let ty = self.type_of(left);
        let right = self.check(right, &ty);
        Operands { left, right, ty }
    }
}

fn operation(symbol: SyntaxKind) -> BinaryOp {
    match symbol {
        SyntaxKind::Minus | SyntaxKind::MinusDot => BinaryOp::Sub,
        SyntaxKind::Amp | SyntaxKind::AmpAmp => BinaryOp::And,
        SyntaxKind::Pipe | SyntaxKind::PipePipe => BinaryOp::Or,
        SyntaxKind::Caret | SyntaxKind::CaretCaret => BinaryOp::Xor,
        SyntaxKind::EqEq => BinaryOp::Eq,
        SyntaxKind::BangEq => BinaryOp::Ne,
        SyntaxKind::Lt => BinaryOp::Lt,
        SyntaxKind::LtEq => BinaryOp::Le,
        SyntaxKind::Gt => BinaryOp::Gt,
        SyntaxKind::GtEq => BinaryOp::Ge,
        _ => BinaryOp::Add,
    }
}
