//! Gives each expression its type.
//!
//! An expression is either *checked* against the type that its place asks for, or it *infers* a
//! type of its own. In `a + 1` the signal `a` infers, and `1` is checked against the result.
//! Whatever has an error gets the unknown type, which fits anywhere, so one mistake gives one error.

mod bindings;
mod calls;
mod choices;
mod constructors;
mod indexes;
mod inference;
mod items;
mod literals;
mod members;
mod operators;
mod patterns;
mod values;

pub(super) use choices::{ChoiceHead, ChoiceKind};
pub(super) use constructors::WrittenVariant;
use virdant_syntax::{MAX_DEPTH, SyntaxToken, ast};

use self::bindings::Lets;
pub(crate) use self::inference::Inference;
use super::{
    builder::BodyBuilder,
    context::Context,
    messages::expressions::{self as messages, OperandRule, Untyped},
    resolve::TypeResolver,
    scope::Scope,
    statements::ModuleState,
};
use crate::{ExprId, ExprKind, ItemRange, Ty, Width, source_map::NodeInItem};

pub(super) struct ExprChecker<'a, 'db> {
    pub(super) cx: &'a mut Context<'db>,
    pub(super) scope: Scope,
    pub(super) builder: BodyBuilder,
    /// This belongs to the statement checker. It is kept here because an expression can hold a
    /// block of statements by mistake, and checking that block needs it.
    pub(super) module: ModuleState,
    lets: Lets,
    /// The range of the innermost expression or statement that is being checked. The expressions
    /// that are added for it get this range in the source map.
    pub(super) range: ItemRange,
    /// How many expressions are being checked, one inside the other.
    depth: usize,
}

impl<'a, 'db> ExprChecker<'a, 'db> {
    pub(super) fn new(cx: &'a mut Context<'db>, scope: Scope, builder: BodyBuilder) -> Self {
        ExprChecker {
            cx,
            scope,
            builder,
            module: ModuleState::default(),
            lets: Lets::default(),
            range: ItemRange::default(),
            depth: 0,
        }
    }

    pub(super) fn finish(self) -> BodyBuilder {
        self.builder
    }

    pub(super) fn check(&mut self, node: Option<ast::Expr>, expected: &Ty) -> ExprId {
        self.check_or_infer(node, Some(expected))
    }

    fn infer(&mut self, node: Option<ast::Expr>) -> ExprId {
        self.check_or_infer(node, None)
    }

    fn check_or_infer(&mut self, node: Option<ast::Expr>, expected: Option<&Ty>) -> ExprId {
        let Some(node) = node else { return self.unknown() };
        let value = self.unchecked(&node, expected);
        match expected {
            Some(expected) if !self.builder[value].ty.fits(expected) => {
                let actual = &self.builder[value].ty;
                self.cx.report(messages::mismatch(self.cx, node.item_range(), expected, actual));
                self.with_unknown_type(value)
            }
            _ => value,
        }
    }

    /// Types an expression. A form with no type of its own takes `expected`, but whether the result
    /// fits is left to the caller.
    pub(super) fn unchecked(&mut self, node: &ast::Expr, expected: Option<&Ty>) -> ExprId {
        let range = node.item_range();
        // The parser limits the depth of the tree. But a `let` with no type is checked at its first
        // use, so a chain of them leads deeper than the tree is.
        if self.depth > 2 * MAX_DEPTH {
            self.cx.report(messages::let_chain_too_long(range));
            return self.unknown();
        }
        let outer_range = std::mem::replace(&mut self.range, range);
        self.depth += 1;
        let value = self.dispatch(node, expected);
        self.depth -= 1;
        self.range = outer_range;
        self.cx.recorder.typed(range, &self.builder[value].ty, expected);
        value
    }

    fn dispatch(&mut self, node: &ast::Expr, expected: Option<&Ty>) -> ExprId {
        match node {
            ast::Expr::Literal(literal) => self.literal(literal, expected),
            ast::Expr::Path(path) => self.path(path, expected),
            ast::Expr::Paren(paren) => self.check_or_infer(paren.inner(), expected),
            ast::Expr::Ascription(ascription) => self.ascription(ascription),
            ast::Expr::Prefix(prefix) => self.prefix(prefix),
            ast::Expr::Binary(binary) => self.binary(binary),
            ast::Expr::Index(index) => self.index(index),
            ast::Expr::Member(member) => self.member(member),
            ast::Expr::Call(call) => self.call(call, expected),
            ast::Expr::Constructor(constructor) => self.constructor(constructor, expected),
            ast::Expr::Struct(literal) => self.struct_literal(literal, expected),
            ast::Expr::Tap(tap) => self.tap(tap),
            ast::Expr::When(choice) => self.when_value(choice, expected),
            ast::Expr::Match(choice) => self.match_value(choice, expected),
            ast::Expr::Let(binding) => self.let_value(binding, expected),
        }
    }

    fn ascription(&mut self, node: &ast::Ascription) -> ExprId {
        let ty = self.types().ty(node.ty());
        let value = self.check(node.value(), &ty);
        // The types can fit without being equal, as `Bit` and `Reset` do.
        if self.builder[value].ty == ty { value } else { self.add(ExprKind::Resize(value), ty) }
    }

    /// Goes through expressions whose place has an error, so that their names still resolve and
    /// count as read. Returns a value of unknown type to stand in that place.
    pub(super) fn recover(&mut self, nodes: impl IntoIterator<Item = ast::Expr>) -> ExprId {
        for node in nodes {
            self.check(Some(node), &Ty::Unknown);
        }
        self.unknown()
    }

    /// Like [`Self::recover`], for a call with too few or too many arguments.
    ///
    /// Nobody knows which argument is missing, so pairing them with the parameters could give false
    /// errors. But while `f(a, ` is being typed, completion needs the type that is expected next.
    /// So they are paired only when uses are recorded, which is when no problems are reported.
    fn recover_arguments(&mut self, args: Vec<ast::Expr>, parameters: &[Ty]) -> ExprId {
        if !self.cx.recorder.is_on() {
            return self.recover(args);
        }
        for (position, arg) in args.into_iter().enumerate() {
            self.check(Some(arg), parameters.get(position).unwrap_or(&Ty::Unknown));
        }
        self.unknown()
    }

    /// Whether the expression has a type of its own.
    fn infers(&self, node: &ast::Expr) -> bool {
        let name_infers = &|name: &SyntaxToken| match self.scope.local_named(name.text()) {
            Some(local) => !self.lets.has_no_type_yet(local),
            // A `Nat` parameter is a number like any other, and takes the expected width.
            None => {
                self.scope.component_named(name.text()).is_some()
                    || self.cx.info.generic_named(name.text()).is_none()
            }
        };
        let Context { db, file, edition, .. } = *self.cx;
        Inference { db, file, edition, name_infers }.infers(node)
    }

    /// The type for a form that has none of its own. If none is expected, that is an error.
    fn expected_type(&mut self, expected: Option<&Ty>, range: ItemRange, form: Untyped) -> Ty {
        match expected {
            Some(expected) => expected.clone(),
            None => {
                self.cx.report(messages::cannot_infer(self.cx, range, form));
                Ty::Unknown
            }
        }
    }

    /// The width for a form that can only be a word.
    fn expected_width(
        &mut self,
        expected: Option<&Ty>,
        range: ItemRange,
        form: Untyped,
    ) -> Option<Width> {
        match self.expected_type(expected, range, form) {
            Ty::Word(width) => Some(width),
            other => {
                self.wrong_form(range, &other, form);
                None
            }
        }
    }

    /// Reports a form that cannot have the expected type, such as a number where a struct is due.
    fn wrong_form(&mut self, range: ItemRange, expected: &Ty, form: Untyped) {
        if !expected.is_unknown() {
            self.cx.report(messages::wrong_form(self.cx, range, expected, form));
        }
    }

    /// Reports an operand that breaks a rule, such as "`-` takes a `Word`".
    fn wrong_operand(&mut self, range: ItemRange, rule: OperandRule, actual: &Ty) -> ExprId {
        if !actual.is_unknown() {
            self.cx.report(messages::wrong_operand(self.cx, range, rule, actual));
        }
        self.unknown()
    }

    fn types(&mut self) -> TypeResolver<'_, 'db> {
        TypeResolver::new(self.cx, &self.scope)
    }

    fn add(&mut self, kind: ExprKind, ty: Ty) -> ExprId {
        self.builder.add_expr(kind, ty, self.range)
    }

    /// A value to stand in for one that is missing or has an error.
    pub(super) fn unknown(&mut self) -> ExprId {
        self.add(ExprKind::Undefined, Ty::Unknown)
    }

    /// Hides the type of a value that does not fit its place, but keeps what the value reads.
    pub(super) fn with_unknown_type(&mut self, value: ExprId) -> ExprId {
        self.add(ExprKind::Resize(value), Ty::Unknown)
    }

    fn type_of(&self, expr: ExprId) -> Ty {
        self.builder[expr].ty.clone()
    }
}

/// The range of an operand. One that is missing has the unknown type, so its range is never shown.
fn range_of(operand: &Option<ast::Expr>) -> ItemRange {
    operand.as_ref().map(NodeInItem::item_range).unwrap_or_default()
}
