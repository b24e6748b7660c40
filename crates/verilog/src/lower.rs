//! Turns a netlist into a Verilog tree.
//!
//! The Verilog is meant to be read beside the source, so it follows the source: its parts come in
//! the same order, and its choices are `if` and `case` where the source has statements. The tree
//! is built by walking the netlist in that order, and whatever is named by first use, such as
//! temporaries, constants and functions, is numbered as the walk meets it.
//!
//! | File | Job |
//! | --- | --- |
//! | `declarations` | variables, power-up values, ports and instances |
//! | `cell_pins` | joining a line to an I/O cell |
//! | `schedule` | the order of the source's statements, recovered from the netlist |
//! | `statements` | splitting those statements by what they drive |
//! | `wires` | statements that give a wire a value in every case |
//! | `decisions`, `patterns` | the tests of a choice |
//! | `assignments` | choices as values |
//! | `values`, `bits`, `variants` | expressions, and the temporaries that they need |
//! | `functions`, `equality` | the functions that the module calls |
//! | `waking` | where an `always @*` block would not start |

mod assignments;
mod bits;
mod cell_pins;
mod decisions;
mod declarations;
mod equality;
mod functions;
mod patterns;
mod schedule;
mod statements;
mod values;
mod variants;
mod waking;
mod wires;

use std::mem;

use indexmap::IndexSet;
use la_arena::{Arena, ArenaMap};
use rustc_hash::FxBuildHasher;
use virdant_hir::{Db, Location, Name};
use virdant_netlist::{
    self as netlist, BindingId, Locator, Logic, NetId, Origin, Strength, Type, ValueId,
};

use self::{functions::Callee, schedule::Schedule, variants::Localparams};
use crate::{
    module_names::ModuleNames,
    style::Style,
    tree::{Expr, Module, Part, PartKind, Variable, VariableId},
};

pub(crate) fn lower(db: &dyn Db, module: &netlist::Module, names: &ModuleNames) -> Module {
    let item = module.applied.item;
    let locator = Locator::new(db, item);
    let source = locator.locate(Origin::of_item(item));
    let schedule = Schedule::new(module, &locator);
    let mut lowerer = Lowerer {
        db,
        module,
        locator,
        module_names: names,
        style: Style::of(db, source.file),
        frame: Frame::new(&module.logic, Name::default(), source),
        clocks: ArenaMap::default(),
        localparams: Localparams::default(),
        callees: IndexSet::default(),
    };
    lowerer.declare_nets();
    let ports = lowerer.ports();
    lowerer.module_statements(&schedule);
    let functions = lowerer.functions();

    let mut tree = Module {
        name: names.of(db, &module.applied),
        style: lowerer.style,
        docs: item.docs(db),
        source,
        ports,
        variables: lowerer.frame.variables,
        localparams: lowerer.localparams.finish(),
        functions,
        parts: lowerer.frame.parts,
    };
    waking::replace_unreliable_blocks(&mut tree);
    tree
}

struct Lowerer<'a> {
    db: &'a dyn Db,
    module: &'a netlist::Module,
    /// For the module or function that is being built.
    locator: Locator<'a>,
    module_names: &'a ModuleNames,
    style: Style,
    frame: Frame<'a>,
    /// The clock of each register and memory that has one.
    clocks: ArenaMap<NetId, Expr>,
    localparams: Localparams,
    /// The functions that are called. A position here is a [`crate::tree::FunctionId`].
    callees: IndexSet<Callee, FxBuildHasher>,
}

/// The module or function that is being built.
struct Frame<'a> {
    logic: &'a Logic,
    /// What each name stands for, once the walk has passed its `let` or pattern.
    bindings: ArenaMap<BindingId, Expr>,
    /// A module's first variables are its nets, in the same order.
    variables: Arena<Variable>,
    parts: Vec<Part>,
    /// The signal or `let` name whose value is being lowered. New temporaries are named after it:
    /// while `total` is driven, a sum goes in `total$sum`.
    feeds: Name,
    /// The statement that new temporaries are mapped to.
    source: Location,
    /// Set while a power-up value is lowered. That goes in an `initial` block, which may run before
    /// a temporary wire has its value. So as much of it as possible is folded to a literal.
    folds_constants: bool,
    memory_reads: MemoryReads,
}

/// An `always @*` block that read a memory would be sensitive to every word of it. So where an
/// expression may end up in one, each read gets a wire of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MemoryReads {
    InPlace,
    Hoisted,
}

impl<'a> Frame<'a> {
    fn new(logic: &'a Logic, feeds: Name, source: Location) -> Self {
        Frame {
            logic,
            bindings: ArenaMap::default(),
            variables: Arena::new(),
            parts: Vec::new(),
            feeds,
            source,
            folds_constants: false,
            memory_reads: MemoryReads::InPlace,
        }
    }
}

fn variable_of(net: NetId) -> VariableId {
    VariableId::from_raw(net.into_raw())
}

impl<'a> Lowerer<'a> {
    fn locate(&self, origin: Origin) -> Location {
        self.locator.locate(origin)
    }

    fn type_of(&self, value: ValueId) -> &'a Type {
        &self.module.types[self.frame.logic.values[value].ty]
    }

    fn width_of(&self, variable: VariableId) -> u32 {
        self.frame.variables[variable].width
    }

    fn add_part(&mut self, kind: PartKind, source: Location) {
        self.frame.parts.push(Part { kind, source });
    }

    fn add_assign(&mut self, target: VariableId, value: Expr, source: Location) {
        self.add_part(PartKind::Assign { target, value, strength: Strength::Strong }, source);
    }

    fn with_memory_reads<T>(
        &mut self,
        reads: MemoryReads,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = mem::replace(&mut self.frame.memory_reads, reads);
        let result = lower(self);
        self.frame.memory_reads = outer;
        result
    }
}
