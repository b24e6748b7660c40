//! `word[3]`, `word[8..4]`, `word[dyn i]`, and the words of a memory.

use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
};

use super::{ExprChecker, range_of};
use crate::{
    Access, ComponentKind, ExprId, ExprKind, ItemRange, SignalId, SignalKind, Ty, Width,
    check::{
        messages::{expressions::OperandRule, memories as messages},
        resolve::{Place, small_number},
    },
    conditions::Condition,
    source_map::{NodeInItem, TokenInItem},
};

/// The word that an index picks bits from.
struct Base {
    value: ExprId,
    width: Width,
    range: ItemRange,
}

impl ExprChecker<'_, '_> {
    pub(super) fn index(&mut self, node: &ast::Index) -> ExprId {
        let base = node.base();
        let range = range_of(&base);
        let value = match &base {
            // A memory is no value, so it must be recognised before the path is typed.
            Some(ast::Expr::Path(path)) => match self.place(path, Access::Read) {
                Place::Signal(signal) if self.builder[signal].kind == SignalKind::Memory => {
                    return self.memory_word(signal, range, node);
                }
                place => self.resolved_path(place, path, None),
            },
            _ => self.infer(base),
        };
        let ty = self.type_of(value);
        let Ty::Word(width) = ty else {
            self.recover(node.dynamic());
            for bound in node.bounds() {
                self.types().width(&bound);
            }
            return self.wrong_operand(range, OperandRule::PickBits, &ty);
        };
        let base = Base { value, width, range };
        if !node.has(SyntaxKind::DynKw) {
            return self.constant_index(base, node);
        }
        match base.width.constant() {
            Some(bits) => self.dynamic_index(base, bits, node.dynamic()),
            None => self.dynamic_index_of_generic_word(base, node.dynamic()),
        }
    }

    fn constant_index(&mut self, base: Base, node: &ast::Index) -> ExprId {
        let bounds: Vec<Option<Width>> = node.bounds().map(|it| self.types().width(&it)).collect();
        let open = node.first_token().map_or(base.range.end(), |it| it.item_range().start());
        let brackets = ItemRange::between(open, node.item_range().end());
        match &bounds[..] {
            [Some(index)] if !node.has(SyntaxKind::DotDot) => {
                let in_range = Condition::Index { index: index.clone(), width: base.width };
                self.cx.require(brackets, in_range);
                self.add(ExprKind::Slice(base.value, index.clone()), Ty::Bit)
            }
            [Some(high), Some(low)] => {
                let in_range =
                    Condition::Slice { high: high.clone(), low: low.clone(), width: base.width };
                if !self.cx.require(brackets, in_range) {
                    return self.unknown();
                }
                self.add(ExprKind::Slice(base.value, low.clone()), Ty::Word(high.minus(low)))
            }
            _ => self.unknown(),
        }
    }

    /// The index into a word of 2^k bits is a `Word[k]`.
    fn dynamic_index(&mut self, base: Base, bits: i64, index: Option<ast::Expr>) -> ExprId {
        let is_power_of_two = Condition::Selects { width: base.width, index: None };
        let index_type = if self.cx.require(base.range, is_power_of_two) {
            Ty::word(bits.trailing_zeros())
        } else {
            Ty::Unknown
        };
        let index = self.check(index, &index_type);
        self.add(ExprKind::Select(base.value, index), Ty::Bit)
    }

    /// The index into a `Word[n]` has log2(n) bits, and no width can say that. So the index must
    /// have a type of its own, which is compared at each instance, or else be a plain number.
    fn dynamic_index_of_generic_word(&mut self, base: Base, index: Option<ast::Expr>) -> ExprId {
        let index_range = range_of(&index);
        if let Some(index) = &index
            && !self.infers(index)
            && let Some(number) = index.token(SyntaxKind::Number)
            && let Some(position) = small_number(&number)
        {
            let position = Width::from(position);
            self.cx
                .require(base.range, Condition::Selects { width: base.width.clone(), index: None });
            let in_range = Condition::Index { index: position.clone(), width: base.width };
            self.cx.require(index_range, in_range);
            return self.add(ExprKind::Slice(base.value, position), Ty::Bit);
        }
        let index = self.infer(index);
        let index_type = self.type_of(index);
        let Ty::Word(index_width) = index_type else {
            return self.wrong_operand(index_range, OperandRule::Index, &index_type);
        };
        self.cx.require(
            index_range,
            Condition::Selects { width: base.width, index: Some(index_width) },
        );
        self.add(ExprKind::Select(base.value, index), Ty::Bit)
    }

    fn memory_word(&mut self, memory: SignalId, name: ItemRange, node: &ast::Index) -> ExprId {
        let whole = self.builder.read(memory, name);
        let address = self.address(memory, node);
        self.add(ExprKind::Read(memory, address), self.type_of(whole))
    }

    /// The address in `m[dyn i]` or `m[3]`.
    pub(in crate::check) fn address(&mut self, memory: SignalId, node: &ast::Index) -> ExprId {
        let address_width = match &self.builder.body.component_of(memory).kind {
            ComponentKind::Memory(memory) => memory.address_width.clone(),
            _ => None,
        };
        let ty = address_width.clone().map_or(Ty::Unknown, Ty::Word);
        if node.has(SyntaxKind::DynKw) {
            return self.check(node.dynamic(), &ty);
        }
        if node.has(SyntaxKind::DotDot) {
            self.cx.report(messages::slice_of_a_memory(node.item_range()));
            return self.unknown();
        }
        if let Some(address_width) = address_width
            && let Some(bound) = node.bounds().next()
            && let Some(index) = self.types().width(&bound)
        {
            let in_range = Condition::Address { address: index.clone(), address_width };
            self.cx.require(bound.item_range(), in_range);
            return self.add(ExprKind::Nat(index), ty);
        }
        self.unknown()
    }
}
