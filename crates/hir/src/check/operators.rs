//! Prefix and infix operators, indexes and slices.

use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode},
};

use super::{Checker, paths::Place};
use crate::{
    Access, BinaryOp, ExprId, ExprKind, SignalKind, Ty, UnaryOp, Width, conditions::Condition,
};

fn range_of(node: &Option<ast::Expr>) -> TextRange {
    node.as_ref().map(AstNode::range).unwrap_or_default()
}

impl Checker<'_> {
    pub(super) fn prefix(&mut self, node: &ast::Prefix) -> ExprId {
        let (operand, symbol) = (node.operand(), node.first_token().map(|token| token.kind()));
        let range = range_of(&operand);
        let is_logical = symbol == Some(SyntaxKind::Bang);
        let value =
            self.expression(operand, (is_logical && self.rules.checks_negated).then_some(&Ty::Bit));
        match (symbol, self.ty(value)) {
            (_, Ty::Bit | Ty::Reset | Ty::Unknown) if is_logical => {
                self.add(ExprKind::Unary(UnaryOp::Not, value), Ty::Bit)
            }
            (_, other) if is_logical => {
                self.wrong_operand(range, "`!` takes a `Bit` (`~` inverts a word)", &other)
            }
            (Some(SyntaxKind::Minus), ty @ Ty::Word(_)) => {
                self.add(ExprKind::Unary(UnaryOp::Negate, value), ty)
            }
            (Some(SyntaxKind::Minus), other) => {
                self.wrong_operand(range, "`-` takes a `Word`", &other)
            }
            (_, ty @ Ty::Word(_)) => self.add(ExprKind::Unary(UnaryOp::Not, value), ty),
            (_, other) => {
                self.wrong_operand(range, "`~` takes a `Word` (`!` inverts a bit)", &other)
            }
        }
    }

    pub(super) fn binary(&mut self, node: &ast::Binary) -> ExprId {
        use SyntaxKind::*;
        let mut operands = node.operands();
        let (left, right) = (operands.next(), operands.next());
        let symbol = node.first_token().map_or(Plus, |token| token.kind());
        let op = match symbol {
            Minus | MinusDot => BinaryOp::Sub,
            Amp | AmpAmp => BinaryOp::And,
            Pipe | PipePipe => BinaryOp::Or,
            Caret | CaretCaret => BinaryOp::Xor,
            EqEq => BinaryOp::Eq,
            BangEq => BinaryOp::Ne,
            Lt => BinaryOp::Lt,
            LtEq => BinaryOp::Le,
            Gt => BinaryOp::Gt,
            GtEq => BinaryOp::Ge,
            _ => BinaryOp::Add,
        };
        if matches!(symbol, AmpAmp | PipePipe | CaretCaret) {
            let kind =
                ExprKind::Binary(op, self.check(left, &Ty::Bit), self.check(right, &Ty::Bit));
            return self.add(kind, Ty::Bit);
        }
        let (left, right, ty) = self.of_one_type(left, right);
        if !matches!(symbol, PlusDot | MinusDot) {
            return self
                .add(ExprKind::Binary(op, left, right), if op.compares() { Ty::Bit } else { ty });
        }
        let wider = match ty {
            Ty::Word(width) => self.word_type(width.plus(&1.into()), node.range()),
            Ty::Bit | Ty::Reset => Ty::word(2),
            other => {
                return self.wrong_operand(
                    node.range(),
                    "`+.` and `-.` take words or bits",
                    &other,
                );
            }
        };
        let [left, right] =
            [left, right].map(|operand| self.add(ExprKind::Resize(operand), wider.clone()));
        self.add(ExprKind::Binary(op, left, right), wider)
    }

    /// Infers the type of the first and checks the second against it, or the other way round where that is allowed.
    pub(super) fn of_one_type(
        &mut self,
        first: Option<ast::Expr>,
        second: Option<ast::Expr>,
    ) -> (ExprId, ExprId, Ty) {
        let infers = |node: &Option<ast::Expr>| node.as_ref().is_some_and(|node| self.infers(node));
        if self.rules.infers_from_any_side && !infers(&first) && infers(&second) {
            let second = self.infer(second);
            let ty = self.ty(second);
            return (self.check(first, &ty), second, ty);
        }
        let first = self.infer(first);
        let ty = self.ty(first);
        (first, self.check(second, &ty), ty)
    }

    pub(super) fn index(&mut self, node: &ast::Index) -> ExprId {
        let base = node.base();
        let range = range_of(&base);
        let value = match &base {
            Some(ast::Expr::Path(path)) => match self.place(path, Access::Read) {
                Place::Signal(memory) if self.body[memory].kind == SignalKind::Memory => {
                    let word = self.read(memory);
                    let kind = ExprKind::Read(memory, self.address(memory, node));
                    return self.add(kind, self.ty(word));
                }
                place => {
                    let value = self.value_of(place, path, None);
                    self.record_type(range, value, None);
                    value
                }
            },
            _ => self.infer(base),
        };
        let Ty::Word(width) = self.ty(value) else {
            self.skim(node.dynamic());
            node.bounds().for_each(|bound| _ = self.resolve_width(&bound));
            return self.wrong_operand(range, "only a `Word` has bits to pick", &self.ty(value));
        };
        if node.has(SyntaxKind::DynKw) {
            return self.dynamic_index(value, width, range, node.dynamic());
        }
        let bounds: Vec<Option<Width>> =
            node.bounds().map(|bound| self.resolve_width(&bound)).collect();
        let brackets = TextRange::new(
            node.first_token().map_or(range.end(), |open| open.text_range().start()),
            node.range().end(),
        );
        match &bounds[..] {
            [Some(index)] if !node.has(SyntaxKind::DotDot) => {
                self.require(
                    brackets,
                    Condition::Index { index: index.clone(), count: width, noun: "bit" },
                );
                self.add(ExprKind::Slice(value, index.clone()), Ty::Bit)
            }
            [Some(high), Some(low)]
                if self.require(
                    brackets,
                    Condition::Slice { high: high.clone(), low: low.clone(), width },
                ) =>
            {
                self.add(ExprKind::Slice(value, low.clone()), Ty::Word(high.minus(low)))
            }
            _ => self.unknown(),
        }
    }

    fn dynamic_index(
        &mut self,
        value: ExprId,
        width: Width,
        range: TextRange,
        index: Option<ast::Expr>,
    ) -> ExprId {
        if let Some(bits) = width.constant() {
            let is_sound = self.require(range, Condition::Selects { width, index: None });
            let index = self.check(
                index,
                &if is_sound { Ty::word(bits.trailing_zeros()) } else { Ty::Unknown },
            );
            return self.add(ExprKind::Select(value, index), Ty::Bit);
        }
        // The index's width is no sum of parameters, so the index must say it, unless it is a plain number.
        let index_range = range_of(&index);
        let number = index
            .as_ref()
            .filter(|index| !self.infers(index))
            .and_then(|index| index.token(SyntaxKind::Number));
        if let Some(position) = number.as_ref().and_then(super::types::small_number) {
            self.require(range, Condition::Selects { width: width.clone(), index: None });
            self.require(
                index_range,
                Condition::Index { index: position.into(), count: width, noun: "bit" },
            );
            return self.add(ExprKind::Slice(value, position.into()), Ty::Bit);
        }
        let index = self.infer(index);
        let Ty::Word(index_width) = self.ty(index) else {
            return self.wrong_operand(index_range, "an index is a `Word`", &self.ty(index));
        };
        self.require(index_range, Condition::Selects { width, index: Some(index_width) });
        self.add(ExprKind::Select(value, index), Ty::Bit)
    }
}
