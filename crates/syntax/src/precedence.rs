//! How tightly each operator binds. The parser and the code that builds expressions share this.

use crate::{
    Edition, SyntaxKind,
    SyntaxKind::*,
    ast::{AstNode, Expr},
};

/// How tightly an expression holds together, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Precedence {
    /// A choice, or a 2026 struct literal. It needs parentheses to be any operand.
    Open,
    /// `||` and `^^`. In edition 2026, `&&` too.
    Or,
    /// The `&&` of edition 2024.
    And,
    /// The `!` of edition 2024, which takes a whole comparison: `!a == b` is `!(a == b)`.
    Not,
    Compare,
    /// `+` and `-`, and also the bitwise `&`, `|` and `^`.
    Sum,
    Prefix,
    /// `e : T`
    Ascription,
    /// Names, literals, calls, indexes, members and whatever is in parentheses.
    Postfix,
}

impl Precedence {
    /// `None` if the token is no binary operator. All of them group from the left.
    pub fn of_binary(operator: SyntaxKind, edition: Edition) -> Option<Precedence> {
        match operator {
            AmpAmp if edition == Edition::E2024 => Some(Precedence::And),
            AmpAmp | PipePipe | CaretCaret => Some(Precedence::Or),
            EqEq | BangEq | Lt | LtEq | Gt | GtEq => Some(Precedence::Compare),
            Plus | Minus | PlusDot | MinusDot | Amp | Pipe | Caret => Some(Precedence::Sum),
            _ => None,
        }
    }

    pub fn of_prefix(operator: SyntaxKind, edition: Edition) -> Precedence {
        if operator == Bang && edition == Edition::E2024 {
            Precedence::Not
        } else {
            Precedence::Prefix
        }
    }

    pub fn of(expr: &Expr, edition: Edition) -> Precedence {
        let operator = || expr.first_token().map_or(Plus, |token| token.kind());
        match expr {
            Expr::When(_) | Expr::Match(_) | Expr::Let(_) => Precedence::Open,
            Expr::Struct(_) if edition == Edition::E2026 => Precedence::Open,
            Expr::Binary(_) => Self::of_binary(operator(), edition).unwrap_or(Precedence::Sum),
            Expr::Prefix(_) => Self::of_prefix(operator(), edition),
            Expr::Tap(_) => Precedence::Prefix,
            Expr::Ascription(_) if expr.has(Colon) => Precedence::Ascription,
            _ => Precedence::Postfix,
        }
    }

    /// The next level. The right operand of a binary operator needs at least this.
    pub fn tighter(self) -> Precedence {
        match self {
            Precedence::Open => Precedence::Or,
            Precedence::Or => Precedence::And,
            Precedence::And => Precedence::Not,
            Precedence::Not => Precedence::Compare,
            Precedence::Compare => Precedence::Sum,
            Precedence::Sum => Precedence::Prefix,
            Precedence::Prefix => Precedence::Ascription,
            Precedence::Ascription | Precedence::Postfix => Precedence::Postfix,
        }
    }
}
