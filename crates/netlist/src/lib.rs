//! Elaboration of checked modules to sized bit vectors, choices and registers.
//!
//! A netlist has no types, only widths, and keeps to what Verilog can say: the operands of an operator are equally
//! wide, bits are selected only from nets, and nothing has zero bits but a port.

mod design;
mod elaborate;
mod expr;
mod ir;

pub use design::{Design, ModuleNames, Unit};
pub use elaborate::elaborate;
pub use expr::{Expr, ExprKind, UnaryOp};
pub use ir::*;
pub use virdant_hir::{
    Applied, BinaryOp, Database, Db, Direction, File, Location, Name, ParameterValue,
    foreign::verilog_port_name,
};
