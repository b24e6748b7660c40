//! Typing expressions. Each is checked against a type that its place supplies, or infers its own.

use virdant_syntax::{
    MAX_DEPTH, SyntaxKind, SyntaxToken, TextRange,
    ast::{self, AstNode},
    literal::Number,
};

use super::{Checker, Goal, paths::Place};
use crate::{
    Access, Code, Detail, Edition, ExprId, ExprKind, Literal, SignalKind, Ty, Typed, Width,
    conditions::Condition, diagnostic::Problem,
};

impl Checker<'_> {
    pub(super) fn check(&mut self, node: Option<ast::Expr>, expected: &Ty) -> ExprId {
        self.expression(node, Some(expected))
    }

    pub(super) fn infer(&mut self, node: Option<ast::Expr>) -> ExprId {
        self.expression(node, None)
    }

    /// Goes through expressions whose place has an error, so that their names still resolve and count as read.
    pub(super) fn skim(&mut self, nodes: impl IntoIterator<Item = ast::Expr>) -> ExprId {
        nodes.into_iter().for_each(|node| _ = self.check(Some(node), &Ty::Unknown));
        self.unknown()
    }

    /// Goes through too few or too many arguments. Only the index pairs them with the parameters: the list may be
    /// half typed, but a wrong pairing must not add errors.
    pub(super) fn skim_arguments(
        &mut self,
        args: Vec<ast::Expr>,
        parameters: impl IntoIterator<Item = Ty>,
    ) -> ExprId {
        let mut parameters =
            parameters.into_iter().take(if self.goal == Goal::Index { args.len() } else { 0 });
        args.into_iter()
            .for_each(|arg| _ = self.check(Some(arg), &parameters.next().unwrap_or_default()));
        self.unknown()
    }

    pub(super) fn expression(&mut self, node: Option<ast::Expr>, expected: Option<&Ty>) -> ExprId {
        let Some(node) = node else { return self.unknown() };
        let range = node.range();
        // Only `let` values that are checked at their first use can lead deeper than the tree is.
        if self.depth > 2 * MAX_DEPTH {
            self.error(
                Code::LimitExceeded,
                range,
                "this chain of `let` bindings is too long: state some of their types",
            );
            return self.unknown();
        }
        self.depth += 1;
        let id = self.form(&node, expected);
        self.depth -= 1;
        self.record_type(range, id, expected);
        match expected {
            Some(expected) if !self.body[id].ty.fits(expected) => {
                self.mismatch(range, expected, &self.ty(id));
                self.add(ExprKind::Resize(id), Ty::Unknown)
            }
            _ => id,
        }
    }

    pub(super) fn record_type(&mut self, range: TextRange, id: ExprId, expected: Option<&Ty>) {
        if self.goal == Goal::Index {
            self.index.typed.push(Typed { range, ty: self.ty(id), expected: expected.cloned() });
        }
    }

    fn form(&mut self, node: &ast::Expr, expected: Option<&Ty>) -> ExprId {
        use ast::Expr::*;
        match node {
            Literal(literal) => match literal.first_token() {
                Some(token) => self.literal(&token, expected),
                None => self.unknown(),
            },
            Path(path) => self.path_value(path, expected),
            Paren(paren) => self.expression(paren.inner(), expected),
            Ascription(ascription) => {
                let ty = self.resolve_type(ascription.ty());
                let value = self.check(ascription.value(), &ty);
                if self.body[value].ty == ty {
                    value
                } else {
                    self.add(ExprKind::Resize(value), ty)
                }
            }
            Prefix(prefix) => self.prefix(prefix),
            Binary(binary) => self.binary(binary),
            Index(index) => self.index(index),
            Member(member) => self.member_access(member),
            Call(call) => self.call(call, expected),
            Constructor(constructor) => self.constructor(constructor, expected),
            Struct(literal) => self.struct_literal(literal, expected),
            Tap(tap) => self.tap(tap),
            When(choice) => self.when_value(choice, expected),
            Match(choice) => self.match_value(choice, expected),
            Let(binding) => self.with_bindings(binding, |this, locals| {
                let value = this.value_body(binding.body(), expected);
                this.add(ExprKind::Let(locals.into(), value), this.ty(value))
            }),
        }
    }

    /// Whether the expression has a type of its own.
    pub(super) fn infers(&self, node: &ast::Expr) -> bool {
        use ast::Expr::*;
        let infers = |node: Option<ast::Expr>| node.is_none_or(|node| self.infers(&node));
        let body_infers = |body| matches!(body, Some(ast::Body::Value(value) | ast::Body::Choice(value)) if self.infers(&value));
        match node {
            Literal(literal) => literal.first_token().is_some_and(|token| match token.kind() {
                SyntaxKind::Number => token.text().contains('w'),
                kind => matches!(kind, SyntaxKind::TrueKw | SyntaxKind::FalseKw),
            }),
            Path(path) => {
                path.first_token().is_none_or(|first| match self.local_named(first.text()) {
                    Some(local) => !self.waits_for_a_type(local),
                    None => {
                        self.components.contains_key(first.text())
                            || self.generic_named(first.text()).is_none()
                    }
                })
            }
            Paren(paren) => infers(paren.inner()),
            Call(call) => self.call_infers(call),
            Constructor(constructor) => {
                self.wrapped_value(constructor).is_some_and(|value| self.infers(&value))
            }
            Struct(literal) => literal.name().is_some(),
            When(_) => false,
            Match(choice) => {
                self.rules.infers_from_any_side
                    && choice.arms().next().is_some()
                    && choice.arms().all(|arm| body_infers(arm.body()))
            }
            Let(binding) => body_infers(binding.body()),
            Ascription(_) | Prefix(_) | Binary(_) | Index(_) | Member(_) | Tap(_) => true,
        }
    }

    pub(super) fn mismatch(&mut self, range: TextRange, expected: &Ty, found: &Ty) {
        let message =
            format!("expected a `{}`, found a `{}`", self.show(expected), self.show(found));
        let problem = Problem::new(Code::TypeMismatch, range, message);
        let help = match (expected, found) {
            (Ty::Word(wanted), Ty::Word(have)) if wanted.is_at_least(have) => {
                Some("widen it with `zext` or `sext`".to_owned())
            }
            (Ty::Word(wanted), Ty::Word(have)) if have.is_at_least(wanted) => {
                Some(format!("keep the low bits with the slice `[{wanted}..0]`"))
            }
            (Ty::Bit | Ty::Reset, Ty::Word(_)) => {
                Some("pick one bit with `[0]`, or compare the word".to_owned())
            }
            (Ty::Word(_), Ty::Bit | Ty::Reset) => {
                Some("`word(...)` makes a `Word[1]` of a bit".to_owned())
            }
            _ => None,
        };
        self.report(
            Problem { help, ..problem }
                .detail(Detail::Mismatch { expected: expected.clone(), found: found.clone() }),
        );
    }

    /// Reports an operand of the wrong sort of type, unless its type is unknown.
    pub(super) fn wrong_operand(&mut self, range: TextRange, needs: &str, found: &Ty) -> ExprId {
        if !found.is_unknown() {
            self.error(
                Code::TypeMismatch,
                range,
                format!("{needs}, but this is a `{}`", self.show(found)),
            );
        }
        self.unknown()
    }

    /// The type that a form without one of its own is checked against. It is unknown if there is none.
    pub(super) fn expected_type(
        &mut self,
        expected: Option<&Ty>,
        range: TextRange,
        what: &str,
    ) -> Ty {
        expected.cloned().unwrap_or_else(|| {
            let help = match (what, self.dialect.edition) {
                ("a number", _) => "give it a width, as in `5w8`",
                (_, Edition::E2024) => "state it, as in `(value)[Type]`",
                (_, Edition::E2026) => "state it, as in `(value) : Type`",
            };
            self.report(
                Problem::new(
                    Code::CannotInfer,
                    range,
                    format!("{what} has no type of its own, and nothing here supplies one"),
                )
                .help(help),
            );
            Ty::Unknown
        })
    }

    /// Reports a form that cannot have the expected type, unless that is unknown.
    pub(super) fn wrong_form(&mut self, range: TextRange, expected: &Ty, what: &str) {
        if !expected.is_unknown() {
            let problem = Problem::new(
                Code::TypeMismatch,
                range,
                format!("expected a `{}`, found {what}", self.show(expected)),
            );
            self.report(if expected.is_bit() && what == "a number" {
                problem.help("a bit is `true` or `false`")
            } else {
                problem
            });
        }
    }

    pub(super) fn expected_word(
        &mut self,
        expected: Option<&Ty>,
        range: TextRange,
        what: &str,
    ) -> Option<Width> {
        match self.expected_type(expected, range, what) {
            Ty::Word(width) => Some(width),
            other => {
                self.wrong_form(range, &other, what);
                None
            }
        }
    }

    /// A number or a bit, and its type. Patterns use this too.
    pub(super) fn literal_value(
        &mut self,
        token: &SyntaxToken,
        expected: Option<&Ty>,
    ) -> Option<(Literal, Ty)> {
        let range = token.text_range();
        if token.kind() != SyntaxKind::Number {
            return Some((
                Literal { value: u8::from(token.kind() == SyntaxKind::TrueKw).into(), radix: 2 },
                Ty::Bit,
            ));
        }
        let Number { value, radix, width } = Number::parse(token.text())?;
        let width = match width.map(|width| Width::from(i64::try_from(width).unwrap_or(i64::MAX))) {
            Some(width) => {
                self.require(range, Condition::WordWidth(width.clone())).then_some(width)?
            }
            None => self.expected_word(expected, range, "a number")?,
        };
        let fits = width.constant().is_some_and(|bits| value.bits() as i64 <= bits);
        let is_sound = fits
            || self.require(range, Condition::Fits { value: value.clone(), width: width.clone() });
        is_sound.then_some((Literal { value, radix }, Ty::Word(width)))
    }

    fn literal(&mut self, token: &SyntaxToken, expected: Option<&Ty>) -> ExprId {
        let range = token.text_range();
        match token.kind() {
            SyntaxKind::DontcareKw => {
                let ty = self.expected_type(expected, range, "`dontcare`");
                self.add(ExprKind::Undefined, ty)
            }
            SyntaxKind::Question => {
                let ty = self.expected_type(expected, range, "`?`");
                if !ty.is_unknown() {
                    self.error(
                        Code::UnfilledHole,
                        range,
                        format!("a `{}` is still to be written here", self.show(&ty)),
                    );
                }
                self.add(ExprKind::Undefined, ty)
            }
            SyntaxKind::Str => {
                self.error(
                    Code::TypeMismatch,
                    range,
                    "a string is no value: it can only be an annotation's argument",
                );
                self.unknown()
            }
            _ => match self.literal_value(token, expected) {
                Some((literal, ty)) => self.add(ExprKind::Literal(Box::new(literal)), ty),
                None => self.unknown(),
            },
        }
    }

    fn tap(&mut self, node: &ast::Tap) -> ExprId {
        let Some(path) = node.path() else { return self.unknown() };
        match self.place(&path, Access::Read) {
            Place::Signal(line) if self.body[line].kind == SignalKind::Line => {
                return self.read(line);
            }
            Place::Faulty => {}
            other => {
                if let Place::Signal(signal) = other {
                    self.read(signal);
                }
                self.error(
                    Code::WrongKind,
                    path.range(),
                    format!("`tap` reads a tristate line, and `{}` is none", path.syntax()),
                );
            }
        }
        self.unknown()
    }
}
