//! Constant expressions and data types as plain trees. `grammar` keeps them shallow enough to walk
//! recursively.

use astli_syntax::SyntaxKind;

use crate::{
    Unknown,
    value::{Constant, Shape},
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Expr {
    Constant(Constant),
    /// `'0` or `'1`, which fills whatever width it is given with that bit.
    Fill(bool),
    /// A literal that has a size but no numeric value, such as `4'bx`.
    Undefined(Shape, Unknown),
    /// Something of which not even the size is known, such as a call. That matters only if it is
    /// evaluated: `0 && f(1)` is 0.
    Opaque(Unknown),
    Name(String),
    Unary {
        operator: SyntaxKind,
        operand: Box<Expr>,
    },
    Binary(Box<Binary>),
    Conditional {
        condition: Box<Expr>,
        if_true: Box<Expr>,
        if_false: Box<Expr>,
    },
    /// `{a, b}`
    Concat(Vec<Expr>),
    /// `{count{pattern}}`
    Repeat {
        count: Box<Expr>,
        pattern: Box<Expr>,
    },
    Select(Box<Select>),
    Call(Function, Box<Expr>),
    /// `width'(operand)`
    Resize {
        width: Box<Expr>,
        operand: Box<Expr>,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Binary {
    pub(crate) operator: SyntaxKind,
    pub(crate) left: Expr,
    pub(crate) right: Expr,
}

/// Some bits of a parameter.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Select {
    pub(crate) name: String,
    /// The index that comes first in the brackets.
    pub(crate) first: Expr,
    pub(crate) extent: Extent,
}

/// What follows the first index of a [`Select`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Extent {
    /// `[first : last]`
    To(Expr),
    /// `[first +: width]`
    Up(Expr),
    /// `[first -: width]`
    Down(Expr),
}

/// The system functions that are evaluated.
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
    /// `None` if the type does not say.
    pub(crate) signed: Option<bool>,
    /// The packed dimensions.
    pub(crate) dimensions: Vec<Bounds<Expr>>,
    /// Whether it has Yosys's attribute `force_downto` or `force_upto`. Yosys then takes `[-1:0]`
    /// for an empty range, where other tools see two bits.
    pub(crate) has_forced_order: bool,
}

/// `[left:right]`. `left` is the index of the most significant bit, and may be the smaller one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Bounds<T> {
    pub(crate) left: T,
    pub(crate) right: T,
}

impl Type {
    /// Whether it leaves the width open. A port then has one bit, and a parameter has the width of
    /// its value.
    pub(crate) fn is_implicit(&self) -> bool {
        self.base.is_none() && self.dimensions.is_empty()
    }
}

impl Expr {
    pub(crate) fn binary(operator: SyntaxKind, left: Expr, right: Expr) -> Expr {
        Expr::Binary(Box::new(Binary { operator, left, right }))
    }

    /// Adds the names that it uses, from left to right.
    pub(crate) fn collect_names<'e>(&'e self, names: &mut Vec<&'e str>) {
        match self {
            Expr::Constant(_) | Expr::Fill(_) | Expr::Undefined(..) | Expr::Opaque(_) => {}
            Expr::Name(name) => names.push(name),
            Expr::Unary { operand, .. } | Expr::Call(_, operand) => operand.collect_names(names),
            Expr::Binary(binary) => {
                binary.left.collect_names(names);
                binary.right.collect_names(names);
            }
            Expr::Conditional { condition, if_true, if_false } => {
                condition.collect_names(names);
                if_true.collect_names(names);
                if_false.collect_names(names);
            }
            Expr::Concat(parts) => {
                for part in parts {
                    part.collect_names(names);
                }
            }
            Expr::Repeat { count, pattern } => {
                count.collect_names(names);
                pattern.collect_names(names);
            }
            Expr::Select(select) => {
                names.push(&select.name);
                select.first.collect_names(names);
                let (Extent::To(second) | Extent::Up(second) | Extent::Down(second)) =
                    &select.extent;
                second.collect_names(names);
            }
            Expr::Resize { width, operand } => {
                width.collect_names(names);
                operand.collect_names(names);
            }
        }
    }
}
