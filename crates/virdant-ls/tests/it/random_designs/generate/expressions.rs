//! Expressions of a given type.

use super::{
    super::{
        bits,
        design::{Binary, Expr, Form, Unary},
        types::{Type, Width},
    },
    Generator,
};

impl Generator {
    /// An expression for a place that supplies its type.
    pub(super) fn checked(&mut self, ty: &Type, depth: usize) -> Expr {
        if depth == 0 || self.one_in(8) {
            return self.leaf(ty);
        }
        loop {
            let form = match ty {
                Type::Bit if !self.one_in(4) => self.bit_form(depth - 1),
                Type::Word(width) if !self.one_in(4) => self.word_form(*width, depth - 1),
                _ => self.general_form(ty, depth - 1),
            };
            if let Some(form) = form {
                return Expr::new(ty, form);
            }
        }
    }

    /// An expression for a place that supplies no type.
    pub(super) fn inferred(&mut self, ty: &Type, depth: usize) -> Expr {
        let expr = self.checked(ty, depth);
        self.made_to_infer(expr)
    }

    fn made_to_infer(&self, expr: Expr) -> Expr {
        if expr.infers(self.design.dialect) {
            expr
        } else {
            Expr::new(&expr.ty.clone(), Form::Ascribe(expr))
        }
    }

    /// A `Bit`, or a `Reset` standing in for one.
    pub(super) fn condition(&mut self, depth: usize) -> Expr {
        let ty = self.type_where(|ty| *ty == Type::Reset).filter(|_| self.one_in(4));
        self.checked(&ty.unwrap_or(Type::Bit), depth)
    }

    fn leaf(&mut self, ty: &Type) -> Expr {
        if !self.one_in(6)
            && let Some(found) =
                self.variable_where(|variable| variable.ty == *ty).or_else(|| self.resized_word(ty))
        {
            return found;
        }
        let form = match ty {
            Type::Bit => Form::Literal { value: vec![self.rng.bool()], sized: true },
            Type::Reset => Form::Ascribe(self.leaf(&Type::Bit)),
            Type::Word(width) => {
                let sized = width.times_n == 0 && self.rng.bool();
                Form::Literal { value: bits::random(&mut self.rng, width.plus), sized }
            }
            Type::Parameter => Form::Unary(Unary::Cast, self.inferred(&Type::word(8), 0)),
            Type::Valid(_) | Type::Declared(..) => self.construct(ty, 0),
        };
        Expr::new(ty, form)
    }

    /// A word in scope, cut or extended to `ty`.
    fn resized_word(&mut self, ty: &Type) -> Option<Expr> {
        let word = self.variable_where(|variable| matches!(variable.ty, Type::Word(_)))?;
        let (Type::Word(wanted), &Type::Word(width)) = (ty, &word.ty) else { return None };
        let form = match width.minus(*wanted) {
            Some(spare) => Form::Slice(word, self.up_to(spare)),
            None => wanted
                .minus(width)
                .map(|_| Form::Unary(self.pick(&[Unary::ZeroExtend, Unary::SignExtend]), word))?,
        };
        Some(Expr::new(ty, form))
    }

    fn up_to(&mut self, most: Width) -> Width {
        let between =
            Width { times_n: self.rng.usize(..=most.times_n), plus: self.rng.usize(..=most.plus) };
        self.pick(&[Width::fixed(0), most, between, between, between])
    }

    fn construct(&mut self, ty: &Type, depth: usize) -> Form {
        let variants = ty.variants();
        let variant = self.rng.usize(..variants.len());
        Form::Construct(
            variant,
            variants[variant].iter().map(|ty| self.checked(ty, depth)).collect(),
        )
    }

    /// The forms that can have any type. `None` if the one drawn is not to be had here.
    fn general_form(&mut self, ty: &Type, depth: usize) -> Option<Form> {
        Some(match self.rng.u8(..16) {
            0..=3 => Form::Choice(self.choice(depth, true, |this| this.checked(ty, depth))),
            4 | 5 if ty.sort().is_some() => self.construct(ty, depth),
            6 | 7 => {
                let owner =
                    self.type_where(|owner| owner.is_struct() && owner.variants()[0].contains(ty))?;
                let fields = owner
                    .variants()
                    .remove(0)
                    .into_iter()
                    .enumerate()
                    .filter(|(_, field)| field == ty);
                let (field, _) = self.pick(&fields.collect::<Vec<_>>());
                Form::Field(self.inferred(&owner, depth), field)
            }
            8..=10 if self.is_2024() => {
                let fitting: Vec<_> =
                    self.design.functions.iter().filter(|f| f.body.ty == *ty).cloned().collect();
                let function = self.rng.choice(fitting)?;
                let arguments =
                    function.parameters.iter().map(|(_, ty)| self.checked(ty, depth)).collect();
                Form::Call(function, arguments)
            }
            _ if self.is_2024() => return None,
            8 => Form::Mux(self.condition(depth), self.checked(ty, depth), self.checked(ty, depth)),
            9 => {
                let source = self.any_type();
                Form::Unary(Unary::Cast, self.inferred(&source, depth))
            }
            10 => self.arithmetic(ty, depth),
            11..=13 => {
                let fitting: Vec<_> =
                    self.memories.iter().filter(|(_, word, _)| word == ty).cloned().collect();
                let (memory, _, words) = self.rng.choice(fitting)?;
                Form::Read(memory, self.address(words, depth))
            }
            14 if self.one_in(20) => Form::DontCare,
            _ => match ty {
                Type::Valid(payload)
                    if self.is_later() && payload.is_plain_enum() && payload.is_concrete() =>
                {
                    Form::Unary(
                        Unary::TryCast,
                        self.inferred(&Type::word(self.design.dialect.width(payload)), depth),
                    )
                }
                _ => return None,
            },
        })
    }

    pub(super) fn address(&mut self, words: usize, depth: usize) -> Expr {
        self.checked(&Type::word(words.ilog2() as usize), depth)
    }

    fn binary(&mut self, operators: &[Binary], operands: &Type, depth: usize) -> Form {
        let (left, right) = (self.checked(operands, depth), self.checked(operands, depth));
        let right_supplies_type = self.is_later() && right.infers(self.design.dialect);
        Form::Binary(
            self.pick(operators),
            if right_supplies_type { left } else { self.made_to_infer(left) },
            right,
        )
    }

    fn arithmetic(&mut self, ty: &Type, depth: usize) -> Form {
        use Binary::{Add, And, Or, ShiftLeft, ShiftRight, Subtract, Xor};
        let operators: &[Binary] = match ty {
            Type::Bit if self.is_2024() => &[And, Or, Xor],
            _ if self.is_2024() => &[Add, Subtract, And, Or, Xor, ShiftLeft, ShiftRight],
            _ => &[Add, Subtract, And, Or, Xor],
        };
        self.binary(operators, ty, depth)
    }

    fn bit_form(&mut self, depth: usize) -> Option<Form> {
        use Binary::*;
        let word = Type::Word(self.word_width());
        let any = self.any_type();
        Some(match self.rng.u8(..12) {
            0 => Form::Unary(Unary::Not, self.inferred(&Type::Bit, depth)),
            1 | 2 => {
                let operators =
                    &[LogicalAnd, LogicalOr, LogicalXor][..if self.is_2024() { 2 } else { 3 }];
                Form::Binary(self.pick(operators), self.condition(depth), self.condition(depth))
            }
            3 => self.arithmetic(&Type::Bit, depth),
            // Shallow operands are equal more often.
            4 | 11 => {
                let union = self.type_where(|ty| ty.is_tagged() && !ty.is_plain_enum());
                self.binary(&[Equal, NotEqual], &union.unwrap_or(any), 0)
            }
            5 => self.binary(&[Equal, NotEqual], &any, depth),
            6 => self.binary(&[Less, LessOrEqual, Greater, GreaterOrEqual], &any, depth),
            7 => self.binary(
                &[Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual],
                &word,
                depth,
            ),
            8 => {
                let operand = if self.is_2024() { word } else { any };
                Form::Unary(self.pick(&[Unary::Any, Unary::All]), self.inferred(&operand, depth))
            }
            9 => {
                let words = self.pick(&[1, 2, 4, 8, 32, 128]);
                Form::DynamicIndex(
                    self.inferred(&Type::word(words), depth),
                    self.address(words, depth),
                )
            }
            _ => {
                let width = self.word_width();
                let index = self.up_to(width.minus(Width::fixed(1))?);
                Form::Index(self.inferred(&Type::Word(width), depth), index)
            }
        })
    }

    fn word_form(&mut self, width: Width, depth: usize) -> Option<Form> {
        let ty = Type::Word(width);
        let other = self.word_width();
        Some(match self.rng.u8(..14) {
            0..=3 => self.arithmetic(&ty, depth),
            4 | 5 => {
                let operators: &[Unary] = match self.is_2024() {
                    true => &[Unary::Invert, Unary::Increment, Unary::Decrement],
                    false => &[Unary::Invert, Unary::Negate],
                };
                Form::Unary(self.pick(operators), self.inferred(&ty, depth))
            }
            6 | 7 => {
                let spare = other.minus(width).unwrap_or(other);
                Form::Slice(self.inferred(&Type::Word(width.add(spare)), depth), self.up_to(spare))
            }
            8 | 9 => {
                let narrow = if width.minus(other).is_some() { other } else { self.up_to(width) };
                let operand = self.word_or_bit(narrow, !self.is_2024());
                Form::Unary(
                    self.pick(&[Unary::ZeroExtend, Unary::SignExtend]),
                    self.inferred(&operand, depth),
                )
            }
            10 | 11 => Form::Concat(self.parts(width, depth)),
            _ if self.is_2024() => {
                let dialect = self.design.dialect;
                let operand =
                    self.type_where(|ty| ty.is_plain_enum() && dialect.width(ty) == width.plus)?;
                Form::Unary(Unary::EnumValue, self.inferred(&operand, depth))
            }
            12 if self.is_later() => {
                let operands = self.word_or_bit(width.minus(Width::fixed(1))?, true);
                self.binary(&[Binary::AddWithCarry, Binary::SubtractWithBorrow], &operands, depth)
            }
            _ => {
                let operand =
                    self.word_or_bit(other.minus(width).map_or(width.add(other), |_| other), true);
                Form::Unary(Unary::Truncate, self.inferred(&operand, depth))
            }
        })
    }

    fn word_or_bit(&mut self, width: Width, bit_allowed: bool) -> Type {
        if bit_allowed && width == Width::fixed(1) && self.rng.bool() {
            Type::Bit
        } else {
            Type::Word(width)
        }
    }

    /// The arguments of a `word` of this width.
    fn parts(&mut self, mut left: Width, depth: usize) -> Vec<Expr> {
        let mut types = Vec::new();
        for ty in self.several(0, 4, Generator::any_type) {
            let is_scalar = ty.sort().is_none() || ty.is_plain_enum();
            let width = match ty {
                Type::Word(width) => width,
                _ if ty.is_concrete() && (is_scalar || self.is_later()) => {
                    Width::fixed(self.design.dialect.width(&ty))
                }
                _ => continue,
            };
            if let Some(rest) = left.minus(width) {
                left = rest;
                types.push(ty);
            }
        }
        if left != Width::fixed(0) {
            types.push(self.word_or_bit(left, true));
        }
        self.rng.shuffle(&mut types);
        types.iter().map(|ty| self.inferred(ty, depth)).collect()
    }
}
