//! What a module is made of.

use num_bigint::BigUint;
use virdant_hir::{
    Applied, Db, Direction, File, Item, Location, Name, ParameterValue, TextRange, dialect,
};

use crate::Expr;

/// How a package's hierarchy is spelled in Verilog. Existing testbenches rely on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// `M` and `inst__port`, in `p.v`. Ports of no bits are left out.
    Plain,
    /// `\p::M ` and `\inst.port `, in `p.sv`. Ports of no bits stay, and only a register's port is a `reg`.
    Escaped,
}

impl Style {
    pub fn of(db: &dyn Db, file: File) -> Style {
        if dialect(db, file).rules().has_plain_names { Style::Plain } else { Style::Escaped }
    }
}

/// The source of a part of the netlist. The range counts from the item's start.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub(crate) item: Item,
    pub(crate) range: TextRange,
}

impl Origin {
    pub fn locate(self, db: &dyn Db) -> Location {
        self.item.locate(db, self.range)
    }
}

#[derive(Debug)]
pub struct Module {
    pub style: Style,
    pub docs: Option<String>,
    pub origin: Origin,
    pub ports: Vec<(NetId, Direction)>,
    pub nets: Vec<Net>,
    pub constants: Vec<Constant>,
    pub functions: Vec<Function>,
    /// In source order, each temporary before its use.
    pub parts: Vec<(Origin, Part)>,
}

/// A position in the nets of the module or function at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NetId(pub usize);

#[derive(Debug)]
pub struct Net {
    /// A signal's path. For a temporary, the path of the signal that it feeds.
    pub path: Name,
    /// Set for a temporary: a word for what it holds.
    pub purpose: Option<&'static str>,
    /// Zero only for a port that stays, and for a signal that is to be left out.
    pub width: u32,
    pub storage: Storage,
    pub docs: Option<Box<str>>,
    pub origin: Origin,
}

#[derive(Debug)]
pub enum Storage {
    Wire,
    Register {
        power_up: Expr,
        origin: Origin,
    },
    Memory {
        depth: u32,
        style: Option<&'static str>,
        image: Vec<u64>,
    },
    /// A port of no bits, or what connects to one, kept as one bit that means nothing.
    Placeholder,
}

/// An enumerant or a union's tag.
#[derive(Debug)]
pub struct Constant {
    pub owner: Name,
    pub name: Name,
    pub width: u32,
    pub value: BigUint,
    pub radix: u32,
    pub docs: Option<String>,
    /// Constants sort by this: their types in the order of first use, then as they are declared.
    pub order: (usize, usize),
}

#[derive(Debug)]
pub struct Function {
    pub name: Name,
    pub docs: Option<String>,
    pub origin: Origin,
    /// The result, then the inputs, then temporaries.
    pub nets: Vec<Net>,
    pub inputs: usize,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub enum Part {
    Assign {
        target: NetId,
        value: Expr,
        is_weak: bool,
    },
    /// Statements that give one wire a value in every case. They read no memory.
    Select {
        target: NetId,
        body: Vec<Statement>,
    },
    /// What happens at a rising edge.
    Clocked {
        clock: Expr,
        body: Vec<Statement>,
    },
    Instance(Box<Instance>),
    /// Two tristate lines become one.
    Join(NetId, NetId),
}

#[derive(Debug)]
pub struct Instance {
    pub name: Name,
    pub docs: Option<Box<str>>,
    pub module: Applied,
    /// The style of the module's own package, which spells its ports.
    pub style: Style,
    pub parameters: Vec<(Name, ParameterValue)>,
    pub connections: Vec<(Name, NetId)>,
}

#[derive(Debug)]
pub enum Statement {
    Assign {
        target: NetId,
        address: Option<Expr>,
        value: Expr,
        origin: Origin,
    },
    If {
        branches: Vec<(Expr, Vec<Statement>)>,
        otherwise: Vec<Statement>,
        origin: Origin,
    },
    /// The labels are distinct constants.
    Case {
        subject: Expr,
        arms: Vec<(Expr, Vec<Statement>)>,
        default: Vec<Statement>,
        origin: Origin,
    },
}

impl Statement {
    /// Calls `visit` with each net that is read, perhaps more than once.
    pub fn each_read(&self, visit: &mut impl FnMut(NetId)) {
        let (arms, rest) = match self {
            Statement::Assign { address, value, .. } => {
                return address.iter().chain([value]).for_each(|expr| expr.each_read(visit));
            }
            Statement::If { branches, otherwise, .. } => (branches, otherwise),
            Statement::Case { subject, arms, default, .. } => {
                subject.each_read(visit);
                (arms, default)
            }
        };
        for (test, body) in arms {
            test.each_read(visit);
            body.iter().for_each(|statement| statement.each_read(visit));
        }
        rest.iter().for_each(|statement| statement.each_read(visit));
    }
}
