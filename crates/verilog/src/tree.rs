//! A Verilog module as a tree, with only the constructs that we write.
//!
//! It has widths but no types. Verilog silently widens and cuts values, so the tree never relies
//! on that: the operands of an operator are equally wide, and so are the sides of an assignment.

mod evaluate;
mod expr;

use la_arena::{Arena, Idx};
use rustc_hash::FxBuildHasher;
use virdant_hir::{Direction, Location, Name};
use virdant_netlist::{Constant, Strength};

pub(crate) use self::expr::{Expr, ExprKind};
use crate::style::Style;

/// A variable of the module, or of the function in which it is used.
pub(crate) type VariableId = Idx<Variable>;
pub(crate) type LocalparamId = Idx<Localparam>;
pub(crate) type FunctionId = Idx<Function>;

pub(crate) struct Module {
    /// Not yet escaped.
    pub(crate) name: String,
    pub(crate) style: Style,
    pub(crate) docs: Option<String>,
    pub(crate) source: Location,
    pub(crate) ports: Vec<Port>,
    pub(crate) variables: Arena<Variable>,
    pub(crate) localparams: Arena<Localparam>,
    pub(crate) functions: Arena<Function>,
    /// In source order. A temporary is defined before it is used.
    pub(crate) parts: Vec<Part>,
}

pub(crate) struct Port {
    pub(crate) variable: VariableId,
    pub(crate) direction: Direction,
}

/// A `wire` or a `reg`.
pub(crate) struct Variable {
    /// A signal's path. For a temporary, the path of the signal that it feeds.
    pub(crate) path: Name,
    /// For a temporary, a word for what it holds, such as the `sum` in `total$sum`.
    pub(crate) purpose: Option<&'static str>,
    /// Verilog has no vector of no bits. Such a variable is not written, unless it is a
    /// [`Storage::Placeholder`].
    pub(crate) width: u32,
    pub(crate) storage: Storage,
    pub(crate) is_port: bool,
    pub(crate) docs: Option<Box<str>>,
    pub(crate) source: Location,
}

impl Variable {
    pub(crate) fn wire(path: Name, width: u32, source: Location) -> Variable {
        let storage = Storage::Wire;
        Variable { path, purpose: None, width, storage, is_port: false, docs: None, source }
    }
}

pub(crate) enum Storage {
    Wire,
    /// A wire that an `always @*` block sets, which Verilog wants declared as a `reg`.
    Procedural,
    Register(Box<PowerUp>),
    Memory(Box<Memory>),
    /// A port of no bits, or what connects to one, kept as one bit that means nothing.
    Placeholder,
}

pub(crate) struct PowerUp {
    pub(crate) value: Expr,
    pub(crate) source: Location,
}

pub(crate) struct Memory {
    pub(crate) depth: u32,
    /// The value of the `ram_style` attribute.
    pub(crate) style: Option<&'static str>,
    /// The first words at power-up. The others are zero. With no image, all are undefined.
    pub(crate) image: Option<Vec<u64>>,
}

impl Memory {
    /// The address just after the image, if there is an image and it does not fill the memory.
    pub(crate) fn first_word_to_clear(&self) -> Option<u32> {
        let words = self.image.as_ref()?.len() as u32;
        if words < self.depth { Some(words) } else { None }
    }
}

/// The tag of a variant, as a named constant.
pub(crate) struct Localparam {
    pub(crate) type_name: Name,
    pub(crate) variant_name: Name,
    pub(crate) width: u32,
    pub(crate) value: Constant,
    pub(crate) docs: Option<String>,
    /// The constants of one type are written together. Types are numbered as they are first used.
    pub(crate) group: usize,
    /// The variant's position in its type.
    pub(crate) position: usize,
}

pub(crate) struct Function {
    pub(crate) name: Name,
    pub(crate) docs: Option<String>,
    pub(crate) source: Location,
    /// The result, the inputs and the temporaries.
    pub(crate) variables: Arena<Variable>,
    pub(crate) result: VariableId,
    pub(crate) inputs: Vec<VariableId>,
    pub(crate) body: Vec<Statement>,
}

/// What stands directly in a module, after the declarations.
pub(crate) struct Part {
    pub(crate) kind: PartKind,
    pub(crate) source: Location,
}

pub(crate) enum PartKind {
    /// `assign target = value;`
    Assign {
        target: VariableId,
        value: Expr,
        strength: Strength,
    },
    /// `always @*`, with statements that give `target` a value in every case and read no memory.
    Combinational {
        target: VariableId,
        body: Vec<Statement>,
    },
    /// The same statements in a function of `inputs`, and an `assign` that calls it.
    Computed {
        target: VariableId,
        inputs: Vec<VariableId>,
        body: Vec<Statement>,
    },
    /// `always @(posedge clock)`
    Clocked {
        clock: Expr,
        body: Vec<Statement>,
    },
    Instance(Box<Instance>),
    /// `tran` gates, which make one tristate line of two.
    Join(VariableId, VariableId),
}

pub(crate) struct Instance {
    pub(crate) name: Name,
    pub(crate) docs: Option<Box<str>>,
    /// Not yet escaped.
    pub(crate) module: String,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) connections: Vec<Connection>,
}

pub(crate) struct Parameter {
    pub(crate) name: Name,
    /// A Verilog literal.
    pub(crate) value: String,
}

pub(crate) struct Connection {
    /// As the other module spells it, but not yet escaped.
    pub(crate) port: Name,
    pub(crate) variable: VariableId,
}

pub(crate) struct Statement {
    pub(crate) kind: StatementKind,
    pub(crate) source: Location,
}

pub(crate) enum StatementKind {
    /// `<=` in a clocked block, and `=` anywhere else.
    Assign { target: Target, value: Expr },
    /// `if`, any number of `else if`, and `else`.
    If { branches: Vec<Branch>, otherwise: Vec<Statement> },
    /// The branches' tests are distinct constants. `otherwise` is the `default`.
    Case { subject: Expr, branches: Vec<Branch>, otherwise: Vec<Statement> },
}

/// A variable, or a word of a memory.
#[derive(Clone)]
pub(crate) struct Target {
    pub(crate) variable: VariableId,
    pub(crate) address: Option<Expr>,
}

impl From<VariableId> for Target {
    fn from(variable: VariableId) -> Target {
        Target { variable, address: None }
    }
}

pub(crate) struct Branch {
    /// The condition of an `if`, or the label of a `case`.
    pub(crate) test: Expr,
    pub(crate) body: Vec<Statement>,
}

/// Variables in the order in which they were first added.
pub(crate) type VariableSet = indexmap::IndexSet<VariableId, FxBuildHasher>;

impl Statement {
    pub(crate) fn assign(target: Target, value: Expr, source: Location) -> Statement {
        Statement { kind: StatementKind::Assign { target, value }, source }
    }

    /// Adds the variables that the statement reads, in the order of its text.
    pub(crate) fn collect_reads(&self, reads: &mut VariableSet) {
        match &self.kind {
            StatementKind::Assign { target, value } => {
                if let Some(address) = &target.address {
                    address.collect_reads(reads);
                }
                value.collect_reads(reads);
            }
            StatementKind::If { branches, otherwise } => {
                collect_branch_reads(branches, otherwise, reads);
            }
            StatementKind::Case { subject, branches, otherwise } => {
                subject.collect_reads(reads);
                collect_branch_reads(branches, otherwise, reads);
            }
        }
    }
}

fn collect_branch_reads(branches: &[Branch], otherwise: &[Statement], reads: &mut VariableSet) {
    for branch in branches {
        branch.test.collect_reads(reads);
        for statement in &branch.body {
            statement.collect_reads(reads);
        }
    }
    for statement in otherwise {
        statement.collect_reads(reads);
    }
}
