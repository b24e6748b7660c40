//! Building expressions. Operands get parentheses where they need them, and nowhere else.

use std::fmt::Display;

use super::{
    Make, Operand, constructors,
    parentheses::{Shape, Slot},
    text_of,
};
use crate::{
    Edition, Precedence, SyntaxKind, TextRange,
    ast::{self, AstNode},
    edit::{Conflict, Editor, Fragment},
};

/// An expression on its way into a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expr {
    origin: Origin,
    pub(super) shape: Shape,
    pub(super) edition: Edition,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Origin {
    /// The expression that the file has in this range.
    Copied(TextRange),
    Built(Fragment),
}

impl Expr {
    /// The expression with the parentheses that it needs in `slot`.
    pub(crate) fn in_slot(&self, slot: Slot) -> Fragment {
        match &self.origin {
            Origin::Copied(range) => {
                Fragment::operand(Operand { range: *range, slot, shape: self.shape })
            }
            Origin::Built(fragment) if slot.admits(self.shape) => fragment.clone(),
            Origin::Built(fragment) => Fragment::from("(").then(fragment.clone()).then(")"),
        }
    }

    /// The expression as plain text. `file` is the text of the file whose parts it reuses.
    pub fn to_text(&self, file: &str) -> String {
        Fragment::from(self).to_text(file)
    }
}

/// The expression for a place that needs no parentheses.
impl From<&Expr> for Fragment {
    fn from(expr: &Expr) -> Fragment {
        expr.in_slot(Slot::ANY)
    }
}

impl Make {
    pub(super) fn expr(&self, precedence: Precedence, fragment: Fragment) -> Expr {
        self.shaped(
            Shape { precedence, operator: None, compares_a_tap: false },
            Origin::Built(fragment),
        )
    }

    fn shaped(&self, shape: Shape, origin: Origin) -> Expr {
        Expr { origin, shape, edition: self.edition }
    }

    /// Reuses an expression of the file.
    pub fn copy(&self, expr: &ast::Expr) -> Expr {
        self.shaped(Shape::of(expr, self.edition), Origin::Copied(expr.range()))
    }

    /// Reuses an expression of the file, with changes to its operands: see [`Editor::copy`].
    pub fn edited_copy(
        &self,
        expr: &ast::Expr,
        changes: &Editor,
        file: &str,
    ) -> Result<Expr, Conflict> {
        if changes.is_empty() {
            return Ok(self.copy(expr));
        }
        let fragment = changes.copy(expr, file)?;
        Ok(self.shaped(Shape::of(expr, self.edition), Origin::Built(fragment)))
    }

    /// An expression that never needs parentheses: a path, a literal or a variant.
    pub fn atom(&self, text: impl Into<Fragment>) -> Expr {
        self.expr(Precedence::Postfix, text.into())
    }

    /// `?`
    pub fn hole(&self) -> Expr {
        self.atom("?")
    }

    /// `value` as a single term: in parentheses if it has an operator or is a choice.
    pub fn term(&self, value: &Expr) -> Expr {
        self.atom(value.in_slot(Slot::BEFORE_SUFFIX))
    }

    /// `!operand`, `~operand` or `-operand`
    pub fn prefix(&self, operator: SyntaxKind, operand: &Expr) -> Expr {
        let precedence = Precedence::of_prefix(operator, self.edition);
        let operand = operand.in_slot(Slot::AFTER_PREFIX);
        self.expr(precedence, Fragment::from(text_of(operator)).then(operand))
    }

    /// `left + right`, or the same with another operator.
    pub fn binary(&self, left: &Expr, operator: SyntaxKind, right: &Expr) -> Expr {
        let left = left.in_slot(Slot::left_of(operator, self.edition));
        let right = right.in_slot(Slot::right_of(operator, self.edition));
        let fragment = left.then(format!(" {} ", text_of(operator))).then(right);
        self.shaped(Shape::binary(operator, self.edition), Origin::Built(fragment))
    }

    /// `function(args)`
    pub fn call(&self, function: &str, args: &[&Expr]) -> Expr {
        self.atom(Fragment::from(function).then(arg_list(args)))
    }

    /// `receiver->method(args)`
    pub fn method_call(&self, receiver: &Expr, method: &str, args: &[&Expr]) -> Expr {
        self.suffixed(receiver, Fragment::from(format!("->{method}")).then(arg_list(args)))
    }

    /// `word[position]`
    pub fn index(&self, word: &Expr, position: impl Display) -> Expr {
        self.suffixed(word, format!("[{position}]").into())
    }

    /// `word[high..low]`
    pub fn slice(&self, word: &Expr, high: impl Display, low: impl Display) -> Expr {
        self.suffixed(word, format!("[{high}..{low}]").into())
    }

    /// `word[dyn position]`
    pub fn dynamic_index(&self, word: &Expr, position: &Expr) -> Expr {
        self.suffixed(word, Fragment::from("[dyn ").then(position).then("]"))
    }

    /// `value[ty]` in edition 2024, and `value : ty` in edition 2026.
    pub fn ascription(&self, value: &Expr, ty: impl Into<Fragment>) -> Expr {
        let value = value.in_slot(Slot::BEFORE_SUFFIX);
        match self.edition {
            Edition::E2024 => self.atom(value.then("[").then(ty).then("]")),
            Edition::E2026 => self.expr(Precedence::Ascription, value.then(" : ").then(ty)),
        }
    }

    /// A literal of the struct `name`, on one line. Each of `fields` is a name and its value.
    pub fn struct_literal(&self, name: &str, fields: &[(&str, String)]) -> Expr {
        self.as_struct_literal(constructors::struct_literal(self.edition, name, fields).into())
    }

    /// A literal of the struct `name`, with the braces and fields of `old`.
    pub fn struct_literal_from(&self, name: &str, old: &ast::StructLiteral) -> Option<Expr> {
        let open = old.token(SyntaxKind::LBrace)?.text_range();
        let braces = Fragment::copy(open.cover_offset(old.range().end()));
        let prefix = constructors::struct_prefix(self.edition, name);
        Some(self.as_struct_literal(Fragment::from(prefix).then(braces)))
    }

    /// In edition 2026 a struct literal cannot be an operand.
    fn as_struct_literal(&self, fragment: Fragment) -> Expr {
        match self.edition {
            Edition::E2024 => self.atom(fragment),
            Edition::E2026 => self.expr(Precedence::Open, fragment),
        }
    }

    fn suffixed(&self, base: &Expr, suffix: Fragment) -> Expr {
        self.atom(base.in_slot(Slot::BEFORE_SUFFIX).then(suffix))
    }
}

fn arg_list(args: &[&Expr]) -> Fragment {
    let args = args.iter().map(|&arg| Fragment::from(arg));
    Fragment::from("(").then(Fragment::join(args, ", ")).then(")")
}
