//! Replaces the `always @*` blocks that a simulator might not run when it should.
//!
//! Such a block first runs when something that it reads changes. A register's power-up is such a
//! change. An input that a SystemVerilog testbench initialises is not, and would leave the wire at
//! `x`. Nor does a block see its own writes. Where either matters, the statements go in a function
//! that an `assign` calls, which has neither fault.

use std::mem;

use la_arena::Arena;
use virdant_hir::queries::BinaryOp;

use crate::{
    style::Style,
    tree::{
        Expr, ExprKind, Module, PartKind, Statement, StatementKind, Storage, Variable, VariableSet,
    },
};

pub(super) fn replace_unreliable_blocks(module: &mut Module) {
    for part in &mut module.parts {
        let PartKind::Combinational { target, body } = &mut part.kind else { continue };
        let target = *target;
        let mut reads = VariableSet::default();
        for statement in body.iter() {
            statement.collect_reads(&mut reads);
        }
        // The target of a block is a `reg`, and in this style only a register's port may be one.
        let must_stay_wire = module.variables[target].is_port && module.style == Style::Escaped;
        let is_reliable = !reads.contains(&target) && wakes_at_power_up(&module.variables, body);
        if is_reliable && !must_stay_wire {
            module.variables[target].storage = Storage::Procedural;
        } else {
            let inputs = reads.into_iter().collect();
            part.kind = PartKind::Computed { target, inputs, body: mem::take(body) };
        }
    }
}

/// What an expression is sure to be sensitive to, from least to most.
///
/// A simulator may fold constants before it works out what a block waits for. So a register that
/// is read only in `1'b0 && r`, or after `if (1'b1)`, may wake nothing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sensitivity {
    /// It may fold to a constant.
    PerhapsNothing,
    Signal,
    /// A register that changes at power-up.
    Register,
}

fn wakes_at_power_up(variables: &Arena<Variable>, body: &[Statement]) -> bool {
    body.iter().any(|statement| statement_wakes(variables, statement))
}

fn statement_wakes(variables: &Arena<Variable>, statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Assign { value, .. } => {
            sensitivity(variables, value) == Sensitivity::Register
        }
        StatementKind::If { branches, otherwise } => {
            for branch in branches {
                match sensitivity(variables, &branch.test) {
                    // This branch, or all those after it, may be folded away.
                    Sensitivity::PerhapsNothing => return false,
                    Sensitivity::Register => return true,
                    Sensitivity::Signal if wakes_at_power_up(variables, &branch.body) => {
                        return true;
                    }
                    Sensitivity::Signal => {}
                }
            }
            wakes_at_power_up(variables, otherwise)
        }
        StatementKind::Case { subject, branches, otherwise } => {
            match sensitivity(variables, subject) {
                Sensitivity::PerhapsNothing => false,
                Sensitivity::Register => true,
                Sensitivity::Signal => {
                    branches.iter().any(|branch| wakes_at_power_up(variables, &branch.body))
                        || wakes_at_power_up(variables, otherwise)
                }
            }
        }
    }
}

fn sensitivity(variables: &Arena<Variable>, expr: &Expr) -> Sensitivity {
    let mut highest = match expr.variable() {
        Some(variable) if changes_at_power_up(&variables[variable]) => Sensitivity::Register,
        Some(_) => Sensitivity::Signal,
        None => Sensitivity::PerhapsNothing,
    };
    for (position, operand) in expr.operands().iter().enumerate() {
        let own = sensitivity(variables, operand);
        if own == Sensitivity::PerhapsNothing && may_hide_other_operands(expr, position) {
            return Sensitivity::PerhapsNothing;
        }
        highest = highest.max(own);
    }
    highest
}

/// Every variable starts as `x`, so a power-up value of `x` is no change.
fn changes_at_power_up(variable: &Variable) -> bool {
    match &variable.storage {
        Storage::Register(power_up) => power_up.value.kind != ExprKind::Undefined,
        _ => false,
    }
}

/// Whether a constant as the operand at `position` might let a simulator drop another operand. For
/// example, `1'b1 ? a : r` and `1'b0 && r` need not read `r`.
fn may_hide_other_operands(expr: &Expr, position: usize) -> bool {
    match &expr.kind {
        ExprKind::Mux(_) => position == 0,
        ExprKind::Binary(op, operands) => may_decide_alone(*op, &operands[position]),
        _ => false,
    }
}

fn may_decide_alone(op: BinaryOp, constant: &Expr) -> bool {
    match (op, &constant.kind) {
        (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Xor | BinaryOp::Eq | BinaryOp::Ne, _) => false,
        (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, _) => true,
        // For `&`, `|` and `<`, only all zeros or all ones can.
        (_, ExprKind::Literal { value, .. }) => {
            let ones = value.count_ones();
            ones == 0 || ones == u64::from(constant.width)
        }
        _ => true,
    }
}
