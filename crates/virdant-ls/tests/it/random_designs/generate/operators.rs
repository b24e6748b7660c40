//! Makes the operations that give a `Bit` or a `Word`.
//!
//! As in `expressions`, `None` means that the form drawn is impossible here.

use super::Generator;
use crate::random_designs::{
    design::{Binary, Expr, ExprKind, Unary},
    types::{Type, Width},
};

const EQUALITIES: [Binary; 2] = [Binary::Equal, Binary::NotEqual];
const ORDERINGS: [Binary; 4] =
    [Binary::Less, Binary::LessOrEqual, Binary::Greater, Binary::GreaterOrEqual];

impl Generator {
    pub(super) fn bit_operation(&mut self, depth: usize) -> Option<ExprKind> {
        let word_type = Type::Word(self.word_width());
        let any_type = self.any_type();
        let kind = match self.rng.u8(..12) {
            0 => ExprKind::Unary(Unary::Not, self.inferring_expr(&Type::Bit, depth)),
            1 | 2 => self.logical_operation(depth),
            3 => self.arithmetic(&Type::Bit, depth),
            // The editions differ in how they compare payloads. The operands are leaves, since
            // those are equal more often than deep expressions are.
            4 | 11 => {
                let with_payload = self.type_where(|ty| ty.is_tagged() && !ty.is_plain_enum());
                self.binary(&EQUALITIES, &with_payload.unwrap_or(any_type), 0)
            }
            5 => self.binary(&EQUALITIES, &any_type, depth),
            6 => self.binary(&ORDERINGS, &any_type, depth),
            7 => self.binary(&[&EQUALITIES[..], &ORDERINGS].concat(), &word_type, depth),
            8 => {
                let operand_type = if self.is_2024() { word_type } else { any_type };
                self.unary(&[Unary::Any, Unary::All], &operand_type, depth)
            }
            9 => {
                let width = self.pick(&[1, 2, 4, 8, 32, 128]);
                let word = self.inferring_expr(&Type::word(width), depth);
                ExprKind::DynamicIndex { word, index: self.address(width, depth) }
            }
            _ => {
                let width = self.word_width();
                let top_bit = width.minus(Width::fixed(1))?;
                let index = self.width_up_to(top_bit);
                ExprKind::Index { word: self.inferring_expr(&Type::Word(width), depth), index }
            }
        };
        Some(kind)
    }

    pub(super) fn word_operation(&mut self, width: Width, depth: usize) -> Option<ExprKind> {
        let ty = Type::Word(width);
        // Forms that change the width prefer this one for their operand, if it suits them.
        let other = self.word_width();
        let kind = match self.rng.u8(..14) {
            0..=3 => self.arithmetic(&ty, depth),
            4 | 5 if self.is_2024() => {
                self.unary(&[Unary::Invert, Unary::Increment, Unary::Decrement], &ty, depth)
            }
            4 | 5 => self.unary(&[Unary::Invert, Unary::Negate], &ty, depth),
            6 | 7 => {
                let excess = other.minus(width).unwrap_or(other);
                let word = self.inferring_expr(&Type::Word(width.add(excess)), depth);
                ExprKind::Slice { word, low: self.width_up_to(excess) }
            }
            8 | 9 => {
                let narrow = if width.is_at_least(other) { other } else { self.width_up_to(width) };
                let operand_type =
                    if self.is_2024() { Type::Word(narrow) } else { self.word_or_bit(narrow) };
                self.unary(&[Unary::ZeroExtend, Unary::SignExtend], &operand_type, depth)
            }
            10 | 11 => ExprKind::Concat(self.concatenated_parts(width, depth)),
            _ if self.is_2024() => self.enum_value(width.value(), depth)?,
            12 if self.has_later_forms() => {
                let operand_type = self.word_or_bit(width.minus(Width::fixed(1))?);
                let operators = [Binary::AddWithCarry, Binary::SubtractWithBorrow];
                self.binary(&operators, &operand_type, depth)
            }
            _ => {
                let wide = if other.is_at_least(width) { other } else { width.add(other) };
                let operand_type = self.word_or_bit(wide);
                ExprKind::Unary(Unary::Truncate, self.inferring_expr(&operand_type, depth))
            }
        };
        Some(kind)
    }

    /// An operation whose operands and result all have the type `ty`.
    pub(super) fn arithmetic(&mut self, ty: &Type, depth: usize) -> ExprKind {
        use Binary::{Add, And, Or, ShiftLeft, ShiftRight, Subtract, Xor};
        let operators: &[Binary] = if !self.is_2024() {
            &[Add, Subtract, And, Or, Xor]
        } else if *ty == Type::Bit {
            &[And, Or, Xor]
        } else {
            &[Add, Subtract, And, Or, Xor, ShiftLeft, ShiftRight]
        };
        self.binary(operators, ty, depth)
    }

    fn logical_operation(&mut self, depth: usize) -> ExprKind {
        let operator = if self.is_2024() {
            self.pick(&[Binary::LogicalAnd, Binary::LogicalOr])
        } else {
            self.pick(&[Binary::LogicalAnd, Binary::LogicalOr, Binary::LogicalXor])
        };
        ExprKind::Binary(operator, self.condition(depth), self.condition(depth))
    }

    /// One of `operators`, applied to an operand of the given type.
    fn unary(&mut self, operators: &[Unary], operand_type: &Type, depth: usize) -> ExprKind {
        ExprKind::Unary(self.pick(operators), self.inferring_expr(operand_type, depth))
    }

    /// One of `operators`, applied to two operands of the given type.
    fn binary(&mut self, operators: &[Binary], operand_type: &Type, depth: usize) -> ExprKind {
        let mut left = self.expr(operand_type, depth);
        let right = self.expr(operand_type, depth);
        // The left operand supplies the type of both. With the later forms, either of them can.
        let right_supplies_type = self.has_later_forms() && right.infers(self.design.dialect);
        if !right_supplies_type {
            left = self.ascribe_if_needed(left);
        }
        ExprKind::Binary(self.pick(operators), left, right)
    }

    /// The code of an enum whose codes have this width.
    fn enum_value(&mut self, width: usize, depth: usize) -> Option<ExprKind> {
        let dialect = self.design.dialect;
        let enum_type = self.type_where(|ty| ty.is_plain_enum() && dialect.width(ty) == width)?;
        Some(ExprKind::Unary(Unary::EnumValue, self.inferring_expr(&enum_type, depth)))
    }

    /// A type of this width, for a place that takes a `Bit` as well as a `Word[1]`.
    fn word_or_bit(&mut self, width: Width) -> Type {
        if width == Width::fixed(1) && self.rng.bool() { Type::Bit } else { Type::Word(width) }
    }

    /// The arguments of a `word(...)` of this width.
    fn concatenated_parts(&mut self, width: Width, depth: usize) -> Vec<Expr> {
        let mut types = Vec::new();
        let mut remaining = width;
        for ty in self.several(0, 4, Generator::any_type) {
            if let Some(part_width) = self.width_as_part(&ty)
                && let Some(rest) = remaining.minus(part_width)
            {
                types.push(ty);
                remaining = rest;
            }
        }
        if remaining != Width::fixed(0) {
            types.push(self.word_or_bit(remaining));
        }
        self.rng.shuffle(&mut types);
        types.iter().map(|ty| self.inferring_expr(ty, depth)).collect()
    }

    /// `None` if `word(...)` does not take the type.
    fn width_as_part(&self, ty: &Type) -> Option<Width> {
        if let Type::Word(width) = ty {
            return Some(*width);
        }
        // Structs, and variants with a payload, need the later forms.
        let is_allowed = !ty.is_composite() || ty.is_plain_enum() || self.has_later_forms();
        if !is_allowed || !ty.is_concrete() {
            return None;
        }
        Some(Width::fixed(self.design.dialect.width(ty)))
    }
}
