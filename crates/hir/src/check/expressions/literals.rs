//! Numbers, bits, `dontcare` and `?`.

use virdant_syntax::{
    SyntaxKind, SyntaxToken,
    ast::{self, AstNode},
    literal::Number,
};

use super::ExprChecker;
use crate::{
    ExprId, ExprKind, Literal, Ty, Width,
    check::messages::expressions::{self as messages, Untyped},
    conditions::Condition,
    source_map::TokenInItem,
};

impl ExprChecker<'_, '_> {
    pub(super) fn literal(&mut self, node: &ast::Literal, expected: Option<&Ty>) -> ExprId {
        let Some(token) = node.first_token() else { return self.unknown() };
        let range = token.item_range();
        match token.kind() {
            SyntaxKind::DontcareKw => {
                let ty = self.expected_type(expected, range, Untyped::DontCare);
                self.add(ExprKind::Undefined, ty)
            }
            SyntaxKind::Question => {
                let ty = self.expected_type(expected, range, Untyped::Hole);
                if !ty.is_unknown() {
                    self.cx.report(messages::unfilled_hole(self.cx, range, &ty));
                }
                self.add(ExprKind::Undefined, ty)
            }
            SyntaxKind::Str => {
                self.cx.report(messages::string_as_a_value(range));
                self.unknown()
            }
            _ => match self.number_or_bit(&token, expected) {
                Some((literal, ty)) => self.add(ExprKind::Literal(Box::new(literal)), ty),
                None => self.unknown(),
            },
        }
    }

    /// The value and type of a literal in an expression or a pattern.
    pub(super) fn number_or_bit(
        &mut self,
        token: &SyntaxToken,
        expected: Option<&Ty>,
    ) -> Option<(Literal, Ty)> {
        if token.kind() == SyntaxKind::Number {
            return self.number(token, expected);
        }
        let value: u8 = match token.kind() {
            SyntaxKind::TrueKw => 1,
            SyntaxKind::FalseKw => 0,
            _ => return None,
        };
        Some((Literal { value: value.into(), radix: 2 }, Ty::Bit))
    }

    fn number(&mut self, token: &SyntaxToken, expected: Option<&Ty>) -> Option<(Literal, Ty)> {
        let range = token.item_range();
        // The parser has already reported a malformed number.
        let Number { value, radix, width: suffix } = Number::parse(token.text())?;
        let width = match suffix {
            Some(suffix) => {
                // A suffix that overflows is far too wide, and is reported as such just below.
                let width = Width::from(i64::try_from(suffix).unwrap_or(i64::MAX));
                if !self.cx.require(range, Condition::WordWidth(width.clone())) {
                    return None;
                }
                width
            }
            None => self.expected_width(expected, range, Untyped::Number)?,
        };
        // `require` needs its own copy of the number. Most numbers plainly fit a known width, and
        // for those it is not called.
        let surely_fits = width.constant().is_some_and(|bits| value.bits() as i64 <= bits);
        if !surely_fits {
            let fits = Condition::Fits { value: value.clone(), width: width.clone() };
            if !self.cx.require(range, fits) {
                return None;
            }
        }
        Some((Literal { value, radix }, Ty::Word(width)))
    }
}
