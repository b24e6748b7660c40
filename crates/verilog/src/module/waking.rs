//! Whether a register's power-up is sure to wake an `always @*` block.
//!
//! A simulator may fold constants before it works out what a block waits for. So a register that is read only in
//! `1'b0 && r`, or after `if (1'b1)`, may wake nothing.

use virdant_netlist::{BinaryOp, Expr, ExprKind, Module, NetId, Statement, Storage};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reads {
    /// It may fold to a constant.
    PerhapsNothing,
    Signal,
    Register,
}

pub(super) fn wakes_at_power_up(module: &Module, body: &[Statement]) -> bool {
    let wakes = |body: &Vec<Statement>| wakes_at_power_up(module, body);
    body.iter().any(|statement| match statement {
        Statement::Assign { value, .. } => reads(module, value) == Reads::Register,
        Statement::If { branches, otherwise, .. } => {
            let verdict = |(condition, body): &(Expr, _)| match reads(module, condition) {
                Reads::PerhapsNothing => Some(false),
                Reads::Signal => wakes(body).then_some(true),
                Reads::Register => Some(true),
            };
            branches.iter().find_map(verdict).unwrap_or_else(|| wakes(otherwise))
        }
        Statement::Case { subject, arms, default, .. } => match reads(module, subject) {
            Reads::PerhapsNothing => false,
            Reads::Signal => arms.iter().any(|(_, body)| wakes(body)) || wakes(default),
            Reads::Register => true,
        },
    })
}

fn reads(module: &Module, expr: &Expr) -> Reads {
    let of_net = |net: &NetId| match &module.nets[net.0].storage {
        Storage::Register { power_up, .. } if power_up.kind != ExprKind::Undefined => {
            Reads::Register
        }
        _ => Reads::Signal,
    };
    let of_all = |operands: &[Expr]| {
        operands.iter().map(|one| reads(module, one)).max().unwrap_or(Reads::PerhapsNothing)
    };
    match &expr.kind {
        ExprKind::Literal { .. }
        | ExprKind::Constant(..)
        | ExprKind::Undefined
        | ExprKind::Floating => Reads::PerhapsNothing,
        ExprKind::Net(net) | ExprKind::Slice(net, _) => of_net(net),
        ExprKind::Index(net, index) => of_net(net).max(reads(module, index)),
        ExprKind::Concat(operands) | ExprKind::Call(_, operands) => of_all(operands),
        ExprKind::Repeat(operand) | ExprKind::Unary(_, operand) => reads(module, operand),
        ExprKind::Binary(operator, operands) => {
            let each = operands.each_ref().map(|operand| reads(module, operand));
            let decides_alone = |at: usize| {
                each[at] == Reads::PerhapsNothing && can_decide(*operator, &operands[at])
            };
            if decides_alone(0) || decides_alone(1) {
                Reads::PerhapsNothing
            } else {
                each[0].max(each[1])
            }
        }
        ExprKind::Mux(operands) => match reads(module, &operands[0]) {
            Reads::PerhapsNothing => Reads::PerhapsNothing,
            condition => condition.max(of_all(&operands[1..])),
        },
    }
}

/// Whether this constant operand might fix the result, whatever the other is.
fn can_decide(operator: BinaryOp, constant: &Expr) -> bool {
    match (operator, &constant.kind) {
        (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Xor | BinaryOp::Eq | BinaryOp::Ne, _) => false,
        (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, _) => true,
        (_, ExprKind::Literal { value, .. }) => {
            [0, u64::from(constant.width)].contains(&value.count_ones())
        }
        _ => true,
    }
}
