//! Constant expressions and data types as plain trees, shallow enough to walk recursively.

use astli_syntax::SyntaxKind;

use crate::Unknown;
use crate::value::{Constant, Shape};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Expr {
    Constant(Constant),
    /// `'0` or `'1`, which fills whatever width it is given.
    Fill(bool),
    /// A literal that has a size but no numeric value, such as `4'bx`.
    Undefined(Shape, Unknown),
    /// Something of which not even the size is known, such as a call. It matters only if it is evaluated.
    Opaque(Unknown),
    Name(String),
    Unary(SyntaxKind, Box<Expr>),
    Binary(SyntaxKind, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    Concat(Vec<Expr>),
    /// The count, then what is repeated.
    Repeat(Box<[Expr; 2]>),
    /// `name[a:b]`, `name[a+:b]` or `name[a-:b]`, by the kind of the separator.
    Select(String, SyntaxKind, Box<[Expr; 2]>),
    Call(Function, Box<Expr>),
    /// A cast: the width, then the operand.
    Resize(Box<[Expr; 2]>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Clog2,
    Bits,
    Signed,
    Unsigned,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Type {
    /// The width that a keyword such as `integer` gives.
    pub(crate) base: Option<u32>,
    pub(crate) signed: Option<bool>,
    /// The bounds of each packed dimension.
    pub(crate) dimensions: Vec<[Expr; 2]>,
    /// Yosys then takes `[-1:0]` for an empty range, where other tools see two bits.
    pub(crate) fixed_order: bool,
}

impl Type {
    /// Whether it leaves the width open: a port then has one bit, and a parameter the width of its value.
    pub(crate) fn is_implicit(&self) -> bool {
        self.base.is_none() && self.dimensions.is_empty()
    }
}

impl Expr {
    pub(crate) fn collect_names<'e>(&'e self, names: &mut Vec<&'e str>) {
        if let Expr::Name(name) | Expr::Select(name, ..) = self {
            names.push(name);
        }
        let operands: &[Expr] = match self {
            Expr::Constant(_)
            | Expr::Fill(_)
            | Expr::Undefined(..)
            | Expr::Opaque(_)
            | Expr::Name(_) => &[],
            Expr::Unary(_, operand) | Expr::Call(_, operand) => std::slice::from_ref(operand),
            Expr::Binary(_, pair)
            | Expr::Repeat(pair)
            | Expr::Select(_, _, pair)
            | Expr::Resize(pair) => &**pair,
            Expr::Conditional(operands) => &**operands,
            Expr::Concat(operands) => operands,
        };
        operands.iter().for_each(|operand| operand.collect_names(names));
    }
}
