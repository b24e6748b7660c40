//! Calls of declared and builtin functions.

use virdant_syntax::{
    SyntaxToken,
    ast::{self, ArgList},
};

use super::{ExprChecker, operators::Operands};
use crate::{
    Access, Arg, ExprId, ExprKind, ItemKind, ItemRange, Symbol, Ty, Width,
    builtins::{Function, FunctionKind},
    check::{
        messages::{
            expressions::{self as messages, OperandRule, Untyped},
            members::{builtin_arguments, function_arguments},
        },
        resolve::{resolve_item, word_type},
    },
    conditions::Condition,
    layout::NoWidth,
    lookup::Wanted,
    signature,
    source_map::NodeInItem,
};

/// The argument of a builtin function that takes one, after it has inferred its type.
struct Argument {
    value: ExprId,
    ty: Ty,
    range: ItemRange,
}

impl ExprChecker<'_, '_> {
    pub(super) fn call(&mut self, node: &ast::Call, expected: Option<&Ty>) -> ExprId {
        let args = ArgList::collect(node.arg_list());
        let Some(callee) = node.callee() else { return self.recover(args) };
        if let Some(name) = callee.name()
            && let Some(builtin) = Function::named(self.cx.edition, name.text())
        {
            return self.builtin_call(node, builtin, &name, args, expected);
        }
        let Some(function) = resolve_item(self.cx, &callee, Wanted::Kind(ItemKind::Function))
        else {
            return self.recover(args);
        };
        let signature = signature(self.cx.db, function);
        self.cx.recorder.item(&callee, function, &signature.result);

        let parameters: Vec<Ty> = signature.fields.iter().map(|field| field.ty.clone()).collect();
        if args.len() != parameters.len() {
            let problem = function_arguments(self.cx, callee.item_range(), function, args.len());
            self.cx.report_missing_from(function, problem);
            return self.recover_arguments(args, &parameters);
        }
        let values = self.arguments(args, &parameters);
        self.add(ExprKind::Call(function, values), signature.result.clone())
    }

    /// Checks each argument against its parameter's type.
    pub(super) fn arguments(&mut self, args: Vec<ast::Expr>, parameters: &[Ty]) -> Box<[ExprId]> {
        let mut values = Vec::with_capacity(args.len());
        for (arg, parameter) in args.into_iter().zip(parameters) {
            values.push(self.check(Some(arg), parameter));
        }
        values.into()
    }

    fn builtin_call(
        &mut self,
        node: &ast::Call,
        function: &'static Function,
        name: &SyntaxToken,
        args: Vec<ast::Expr>,
        expected: Option<&Ty>,
    ) -> ExprId {
        self.cx.recorder.name(name, Symbol::Function(function), Access::Read, &Ty::Unknown);
        let takes_any_number = function.kind == FunctionKind::Word;
        if !takes_any_number && args.len() != function.parameters.len() {
            self.cx.report(builtin_arguments(name, function, args.len()));
            if function.kind != FunctionKind::Mux {
                return self.recover(args);
            }
            let result = expected.cloned().unwrap_or(Ty::Unknown);
            return self.recover_arguments(args, &[Ty::Bit, result.clone(), result]);
        }
        match function.kind {
            FunctionKind::Word => self.concatenation(args),
            FunctionKind::Mux => self.mux(node, args, expected),
            FunctionKind::Reduce(op) => {
                let argument = self.only_argument(args);
                self.add(ExprKind::Unary(op, argument.value), Ty::Bit)
            }
            FunctionKind::AsClock => self.as_clock(args),
            FunctionKind::Cast => self.cast(args, expected),
            FunctionKind::TryCast => self.try_cast(args, expected),
            FunctionKind::Zext | FunctionKind::Sext | FunctionKind::Trunc => {
                self.resize(function, args, expected)
            }
        }
    }

    fn only_argument(&mut self, mut args: Vec<ast::Expr>) -> Argument {
        let node = args.pop();
        let range = super::range_of(&node);
        let value = self.infer(node);
        Argument { value, ty: self.type_of(value), range }
    }

    fn as_clock(&mut self, args: Vec<ast::Expr>) -> ExprId {
        let argument = self.only_argument(args);
        if !argument.ty.is_bit() {
            return self.wrong_operand(argument.range, OperandRule::AsClock, &argument.ty);
        }
        self.add(ExprKind::Resize(argument.value), Ty::Clock)
    }

    fn cast(&mut self, args: Vec<ast::Expr>, expected: Option<&Ty>) -> ExprId {
        let argument = self.only_argument(args);
        let to = self.expected_type(expected, self.range, Untyped::Cast);
        if argument.ty != to {
            self.cx.require(self.range, Condition::Cast { from: argument.ty, to: to.clone() });
        }
        self.add(ExprKind::Resize(argument.value), to)
    }

    fn try_cast(&mut self, args: Vec<ast::Expr>, expected: Option<&Ty>) -> ExprId {
        let argument = self.only_argument(args);
        let ty = self.expected_type(expected, self.range, Untyped::TryCast);
        let Some(enumeration) = self.enum_inside_valid(&ty) else {
            self.wrong_form(self.range, &ty, Untyped::TryCastResult);
            return self.unknown();
        };
        // With payloads, the word holds those too, and only its tag is looked at.
        let word = match self.cx.layouts.try_width(enumeration) {
            Ok(width) => Ty::Word(width),
            Err(NoWidth::Opaque) => {
                self.cx.report(messages::try_cast_of_unknown_width(
                    self.cx,
                    self.range,
                    enumeration,
                ));
                return self.unknown();
            }
            Err(_) => Ty::Unknown,
        };
        if !argument.ty.fits(&word) {
            self.cx.report(messages::mismatch(self.cx, argument.range, &word, &argument.ty));
        }
        self.add(ExprKind::TryCast(argument.value), ty)
    }

    /// The `E` of `Valid[E]`, if it is an enum.
    fn enum_inside_valid<'t>(&self, ty: &'t Ty) -> Option<&'t Ty> {
        let valid = ty.applied()?;
        if valid.item.is_builtin(self.cx.db, "Valid")
            && let [Arg::Type(argument @ Ty::Named(inner))] = valid.args()
            && inner.item.kind(self.cx.db) == ItemKind::Enum
        {
            return Some(argument);
        }
        None
    }

    /// `zext`, `sext` and `trunc`.
    fn resize(
        &mut self,
        function: &Function,
        args: Vec<ast::Expr>,
        expected: Option<&Ty>,
    ) -> ExprId {
        let name = function.name;
        let argument = self.only_argument(args);
        let from = match argument.ty {
            Ty::Word(width) => width,
            Ty::Bit | Ty::Reset | Ty::Clock if self.cx.rules.resizes_bits => Width::from(1),
            other => return self.wrong_operand(argument.range, OperandRule::Resize(name), &other),
        };
        let Some(to) = self.expected_width(expected, self.range, Untyped::Resize(name)) else {
            return self.unknown();
        };
        let condition = match function.kind {
            FunctionKind::Trunc => Condition::Narrows { from, to: to.clone() },
            _ => Condition::Widens { function: name, from, to: to.clone() },
        };
        self.cx.require(self.range, condition);
        let kind = match function.kind {
            FunctionKind::Sext => ExprKind::SignExtend(argument.value),
            _ => ExprKind::Resize(argument.value),
        };
        self.add(kind, Ty::Word(to))
    }

    fn mux(&mut self, node: &ast::Call, args: Vec<ast::Expr>, expected: Option<&Ty>) -> ExprId {
        let mut args = args.into_iter();
        let condition = self.check(args.next(), &Ty::Bit);
        let if_true = args.next();
        let if_false = args.next();
        let values = if expected.is_none() && self.infers(&ast::Expr::Call(node.clone())) {
            self.operands(if_true, if_false)
        } else {
            let ty = self.expected_type(expected, self.range, Untyped::Mux);
            Operands { left: self.check(if_true, &ty), right: self.check(if_false, &ty), ty }
        };
        self.add(ExprKind::Mux(condition, values.left, values.right), values.ty)
    }

    /// `word(a, b, ...)`
    fn concatenation(&mut self, args: Vec<ast::Expr>) -> ExprId {
        let mut parts = Vec::with_capacity(args.len());
        let mut total = Width::default();
        let mut has_error = false;
        for arg in args {
            let range = arg.item_range();
            let part = self.infer(Some(arg));
            parts.push(part);
            match self.width_of_part(&self.type_of(part), range) {
                Some(width) => total = total.plus(&width),
                None => has_error = true,
            }
        }
        let ty = if has_error { Ty::Unknown } else { word_type(self.cx, total, self.range) };
        self.add(ExprKind::Concat(parts.into()), ty)
    }

    fn width_of_part(&mut self, ty: &Ty, range: ItemRange) -> Option<Width> {
        let is_allowed = match ty {
            Ty::Word(_) | Ty::Bit | Ty::Reset => true,
            Ty::Named(applied) => match applied.item.kind(self.cx.db) {
                ItemKind::Enum => true,
                ItemKind::BuiltinType => false,
                _ => self.cx.is_later(),
            },
            _ => false,
        };
        if !is_allowed {
            self.wrong_operand(range, OperandRule::WordPart, ty);
            return None;
        }
        let width = self.cx.layouts.try_width(ty);
        if width == Err(NoWidth::Opaque) {
            self.wrong_operand(range, OperandRule::WordPartWidth, ty);
        }
        width.ok()
    }
}
