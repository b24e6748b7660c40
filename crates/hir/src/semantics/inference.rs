//! What a fix must know before it moves an expression, or writes a type for one.

use virdant_syntax::{
    SyntaxKind, SyntaxToken,
    ast::{self, AstNode},
};

use super::CheckedItem;
use crate::{
    Symbol, Ty, UnaryOp,
    builtins::{Method, Operation},
    check::{Inference, written_width},
};

/// How an operation relates the type of one operand to the other types in it.
struct OperandRule {
    /// The other operand, which has the same type.
    partner: Option<ast::Expr>,
    /// Whether the result has the operand's type.
    keeps_type: bool,
}

impl<'db> CheckedItem<'db> {
    /// Whether the expression has a type of its own, whatever its parts are. A `match` or a `mux`
    /// may have one as it stands, and lose it when one of its values is edited.
    pub fn always_infers(self, expr: &ast::Expr) -> bool {
        let file = self.item().file(self.db);
        let name_infers = &|name: &SyntaxToken| {
            !self.occurrence_of(name).is_some_and(|it| matches!(it.symbol, Symbol::Generic(..)))
        };
        Inference { db: self.db, file, edition: crate::edition(self.db, file), name_infers }
            .always_infers(expr)
    }

    /// The type that `expr` would need in order to fit, also where the checker infers its type and
    /// so expects none. In `y := a + b`, that is the type of `b` for `a`, or else the type of `y`.
    pub fn type_that_fits(self, expr: &ast::Expr) -> Option<&'db Ty> {
        if let Some(expected) = self.expected_type_of(expr.syntax()) {
            return Some(expected);
        }
        let parent = expr.syntax().parent()?;
        if parent.kind() == SyntaxKind::OnClause {
            return Some(&Ty::Clock);
        }
        let parent = ast::Expr::cast(parent)?;
        let rule = match &parent {
            ast::Expr::Prefix(prefix) if prefix.has(SyntaxKind::Bang) => return Some(&Ty::Bit),
            ast::Expr::Paren(_) | ast::Expr::Prefix(_) => {
                OperandRule { partner: None, keeps_type: true }
            }
            ast::Expr::Binary(binary) => operator_rule(binary, expr)?,
            ast::Expr::Member(call) => receiver_rule(call)?,
            _ => return None,
        };
        if let Some(partner) = rule.partner
            && let Some(ty) = self.type_of(partner.syntax())
        {
            return Some(ty);
        }
        if rule.keeps_type { self.type_that_fits(&parent) } else { None }
    }
}

fn operator_rule(binary: &ast::Binary, operand: &ast::Expr) -> Option<OperandRule> {
    use SyntaxKind::*;

    Some(OperandRule {
        partner: binary.operands().find(|other| other != operand),
        keeps_type: matches!(binary.first_token()?.kind(), Plus | Minus | Amp | Pipe | Caret),
    })
}

/// `None` if the method says nothing about its receiver's type.
fn receiver_rule(call: &ast::Member) -> Option<OperandRule> {
    let name = call.name()?;
    let method = Method::named(name.text())?;
    let keeps_type = match method.operation {
        Operation::Unary(UnaryOp::Any | UnaryOp::All) | Operation::Get | Operation::Value => {
            return None;
        }
        Operation::Unary(_) => true,
        Operation::Binary(operation) => !operation.compares(),
    };
    Some(OperandRule { partner: call.arg_list()?.args().next(), keeps_type })
}

/// The value of a width such as `8 + 1`. `None` if it names a parameter, or is negative.
pub fn constant_width(width: &ast::Width) -> Option<u64> {
    let sum = written_width(width, |_parameter| None)?;
    u64::try_from(sum.constant()?).ok()
}
