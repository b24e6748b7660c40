//! An item's contents, with every name resolved and every expression typed.
//!
//! Both editions lower to this. A body holds no offsets, only [`SourceId`]s, so an edit that
//! changes nothing but white space gives an equal body, and the checks that read it do not rerun.

mod components;
mod expressions;
mod statements;

use std::ops::{Index, Range};

pub use components::*;
pub use expressions::*;
use la_arena::{Arena, Idx, IdxRange, RawIdx};
pub use statements::*;

use crate::Name;

pub type ComponentId = Idx<Component>;
pub type SignalId = Idx<Signal>;
pub type ExprId = Idx<Expr>;
pub type ChoiceId = Idx<Choice>;
pub type LocalId = Idx<Local>;

/// Signals that were declared together, such as the ports of one instance.
pub type SignalRange = IdxRange<Signal>;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Body {
    /// A module's declarations, in source order.
    pub components: Arena<Component>,
    pub signals: Arena<Signal>,
    /// The signal of each port in the signature. The ports that a platform adds have none.
    pub ports: Vec<SignalId>,
    /// The statements of `it` blocks and `let` statements are listed in line, and a link is
    /// spelled out as one driver for each channel.
    pub statements: Vec<Statement>,
    pub exprs: Arena<Expr>,
    pub choices: Arena<Choice>,
    /// A function's parameters come first.
    pub locals: Arena<Local>,
    /// A function's value.
    pub value: Option<ExprId>,
    /// An `ext` module's `@cell`.
    pub cell: Option<Name>,
    /// An `ext` module's `@parameter`s.
    pub parameters: Vec<Parameter>,
}

macro_rules! index_by {
    ($element:ty, $arena:ident) => {
        impl Index<Idx<$element>> for Body {
            type Output = $element;

            fn index(&self, id: Idx<$element>) -> &$element {
                &self.$arena[id]
            }
        }
    };
}

index_by!(Component, components);
index_by!(Signal, signals);
index_by!(Expr, exprs);
index_by!(Choice, choices);
index_by!(Local, locals);

/// Converts between an id and its position in the arena, for tables that are kept beside a body.
pub trait ArenaId {
    fn from_index(index: usize) -> Self;

    fn index(self) -> usize;
}

impl<T> ArenaId for Idx<T> {
    fn from_index(index: usize) -> Self {
        Idx::from_raw(RawIdx::from_u32(index as u32))
    }

    fn index(self) -> usize {
        self.into_raw().into_u32() as usize
    }
}

/// The signal at a position in a range, such as the third port of an instance.
pub fn nth_signal(signals: &SignalRange, position: usize) -> SignalId {
    SignalId::from_index(signals.start().index() + position)
}

/// The signals at some positions in a range, such as the channels of one socket of an instance.
pub fn signals_at(signals: &SignalRange, positions: &Range<usize>) -> SignalRange {
    SignalRange::new(nth_signal(signals, positions.start)..nth_signal(signals, positions.end))
}

impl Body {
    /// The declaration that a signal belongs to.
    pub fn component_of(&self, signal: SignalId) -> &Component {
        &self[self[signal].component]
    }

    /// The Verilog parameters that one instance of this `ext` module passes, given those that are
    /// written on the instance. The parameters that the module declares come first.
    pub fn parameter_values(&self, on_instance: &[Parameter]) -> Vec<(Name, ParameterValue)> {
        let mut values = Vec::new();
        for declared in &self.parameters {
            let overriding = on_instance.iter().find(|given| given.name == declared.name);
            let given_value = overriding.and_then(|given| given.value.as_ref());
            if let Some(value) = given_value.or(declared.value.as_ref()) {
                values.push((declared.name.clone(), value.clone()));
            }
        }
        for given in on_instance {
            let is_declared = self.parameters.iter().any(|declared| declared.name == given.name);
            if !is_declared && let Some(value) = &given.value {
                values.push((given.name.clone(), value.clone()));
            }
        }
        values
    }

    /// Calls `visit` with each expression directly inside `expr`, from left to right.
    pub fn each_operand(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        match &self[expr].kind {
            ExprKind::Undefined
            | ExprKind::Literal(_)
            | ExprKind::Nat(_)
            | ExprKind::Signal(_)
            | ExprKind::Local(_) => {}
            ExprKind::Unary(_, operand)
            | ExprKind::Slice(operand, _)
            | ExprKind::Read(_, operand)
            | ExprKind::Field(operand, _)
            | ExprKind::Resize(operand)
            | ExprKind::SignExtend(operand)
            | ExprKind::TryCast(operand)
            | ExprKind::Let(_, operand) => visit(*operand),
            ExprKind::Binary(_, left, right) | ExprKind::Select(left, right) => {
                visit(*left);
                visit(*right);
            }
            ExprKind::Mux(condition, if_true, if_false) => {
                visit(*condition);
                visit(*if_true);
                visit(*if_false);
            }
            ExprKind::Concat(operands)
            | ExprKind::Variant(_, operands)
            | ExprKind::Struct(operands)
            | ExprKind::Call(_, operands) => {
                for &operand in operands {
                    visit(operand);
                }
            }
            ExprKind::Choice(choice) => self[*choice].each_operand(visit),
        }
    }
}
