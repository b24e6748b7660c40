//! A checked module as typed hardware, with no target in mind.
//!
//! [`elaborate`] turns one module, under its generic arguments, into a [`Module`]:
//!
//! - Each signal of the source is a [`Net`], whose [`NetKind`] says where its value comes from.
//! - The logic between the nets is a graph of [`Value`]s. Each has a [`Type`] and an [`Origin`].
//! - The drivers of a signal, however deep in `when` and `match` statements, become one value.
//! - Instances are not flattened. Each names a module, which has a netlist of its own.
//!
//! Nothing is optimised. A simulator must be able to show every name of the source, count the arms
//! that are taken, and tell an undefined value from a zero. In this statement, for example, `y`
//! stays undefined while `p` holds, although synthesis is free to give it 7 or 9:
//!
//! ```text
//! when {
//!     case p { x := 1 }
//!     case q { x := 2  y := 7 }
//!     else   { x := 3  y := 9 }
//! }
//! ```
//!
//! [`validate`] checks a netlist's ids, types, widths and drivers, and [`dump`] prints it.

mod dump;
mod elaborate;
mod hierarchy;
mod logic;
mod module;
mod origin;
#[cfg(test)]
mod tests;
mod types;
mod validate;

pub use crate::{
    dump::dump,
    elaborate::elaborate,
    hierarchy::submodules,
    logic::{
        Arm, ArmId, Binding, BindingId, BitTest, Case, Choice, ChoiceId, ChoiceKind, Choose,
        Constant, Expected, Logic, Pattern, Test, UnaryOp, Value, ValueId, ValueKind,
    },
    module::{
        Dependency, Function, FunctionId, Instance, InstanceId, Join, LetStatement, LineDriver,
        Memory, Module, Net, NetId, NetKind, Port, Register, Strength, WritePort,
    },
    origin::{Locator, Origin},
    types::{BitRange, Field, Type, TypeId, Variant},
    validate::{Invalid, validate},
};
