//! Lowers values to expressions.

use std::{mem, rc::Rc};

use virdant_netlist::{BindingId, BitRange, NetId, ValueId, ValueKind};

use super::{Lowerer, MemoryReads, variable_of};
use crate::tree::{Expr, ExprKind};

impl Lowerer<'_> {
    /// The expression for a value. Any temporaries that it needs are added to the frame.
    pub(super) fn value(&mut self, id: ValueId) -> Expr {
        let width = self.type_of(id).width;
        if width == 0 {
            return Expr::NO_BITS;
        }
        let expr = self.unfolded_value(id, width);
        // A concatenation is left as it is, since it shows the names of tags.
        if self.frame.folds_constants && !matches!(expr.kind, ExprKind::Concat(_)) {
            return expr.folded();
        }
        expr
    }

    pub(super) fn values(&mut self, ids: &[ValueId]) -> Vec<Expr> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    fn unfolded_value(&mut self, id: ValueId, width: u32) -> Expr {
        match self.frame.logic.values[id].kind {
            ValueKind::Undefined => Expr::undefined(width),
            ValueKind::Constant(ref constant) => {
                Expr::literal(width, constant.value.clone(), constant.radix)
            }
            ValueKind::Net(net) => self.read(variable_of(net)),
            ValueKind::Read { memory, address } => self.memory_word(memory, address, width),
            ValueKind::Parameter(_) => panic!("a parameter is read other than by its name"),
            ValueKind::Binding(binding) => self.bound_value(binding),
            ValueKind::Let { ref bindings, value } => {
                self.bind(bindings);
                self.value(value)
            }
            ValueKind::Driven(value) => self.value(value),
            ValueKind::Unary(op, operand) => Expr::unary(op, self.value(operand)),
            ValueKind::Binary(op, left, right) => {
                Expr::binary(op, self.value(left), self.value(right))
            }
            ValueKind::Equivalent(left, right) => self.equivalent(left, right),
            ValueKind::Mux { condition, if_true, if_false } => {
                Expr::mux(self.value(condition), self.value(if_true), self.value(if_false))
            }
            ValueKind::Choose(ref choose) => self.choice_operand(choose, width),
            ValueKind::Call { function, ref arguments } => self.call(function, arguments, width),
            ValueKind::Slice { base, low } => {
                let base = self.value(base);
                self.slice(base, BitRange { low, width })
            }
            ValueKind::Select { base, index } => {
                let base = self.value(base);
                let index = self.value(index);
                self.select(base, index)
            }
            ValueKind::Concat(ref parts) => Expr::concat(self.values(parts)),
            ValueKind::Resize(operand) => {
                let operand = self.value(operand);
                self.resize(operand, width)
            }
            ValueKind::SignExtend(operand) => {
                let operand = self.value(operand);
                self.sign_extend(operand, width)
            }
            ValueKind::Variant { position, ref fields } => {
                let fields = self.values(fields);
                self.variant(self.type_of(id), position, fields)
            }
            ValueKind::TryCast(operand) => self.try_cast(self.type_of(id), operand),
        }
    }

    fn memory_word(&mut self, memory: NetId, address: ValueId, width: u32) -> Expr {
        let address = Rc::new(self.address(address));
        let word = Expr { width, kind: ExprKind::Index(variable_of(memory), address) };
        match self.frame.memory_reads {
            MemoryReads::InPlace => word,
            MemoryReads::Hoisted => self.temporary(word, "word"),
        }
    }

    /// A memory of one word has an address of no bits, which Verilog cannot write. It gets `1'b0`.
    pub(super) fn address(&mut self, address: ValueId) -> Expr {
        self.value(address).widened(1)
    }

    /// Gives each name of a `let` a wire, unless its value is as simple as a wire.
    pub(super) fn bind(&mut self, bindings: &[BindingId]) {
        for &id in bindings {
            let binding = &self.frame.logic.bindings[id];
            let outer_feeds = mem::replace(&mut self.frame.feeds, binding.name.clone());
            let value = self.value(binding.value);
            let value = self.shared(value, "let");
            self.frame.bindings.insert(id, value);
            self.frame.feeds = outer_feeds;
        }
    }

    fn bound_value(&mut self, id: BindingId) -> Expr {
        if let Some(value) = self.frame.bindings.get(id) {
            return value.clone();
        }
        // Power-up values are lowered first, before any `let` statement around them. So in
        // `let start = 5 { initial count <= start }`, `start` is not bound yet.
        let value = self.value(self.frame.logic.bindings[id].value).folded();
        self.frame.bindings.insert(id, value.clone());
        value
    }
}
